"""A child process whose output a test can wait for."""
import os
import re
import shutil
import signal
import subprocess
import threading

from .waiting import LIMIT, Deadline


def program(name):
    """A program of the system. Debian keeps some where only root's PATH looks."""
    path = shutil.which(name, path=os.environ.get("PATH", "") + ":/usr/sbin")
    if not path:
        raise AssertionError(f"{name} is not installed; tools/test installs it")
    return path


class Process:
    def __init__(self, command, folder):
        self.name = os.path.basename(command[0])
        self.lines = []
        self.waited = False
        self._ended = False
        self._changed = threading.Condition()
        self._child = subprocess.Popen(
            [str(word) for word in command], cwd=folder, stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace")
        self.pid = self._child.pid
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self):
        with self._child.stdout as output:
            for line in output:
                with self._changed:
                    self.lines.append(line.rstrip("\n"))
                    self._changed.notify_all()
        with self._changed:
            self._ended = True
            self._changed.notify_all()

    @property
    def output(self):
        return "\n".join(self.lines)

    def logged(self, pattern):
        """Waits for a line that matches, and returns it."""
        deadline = Deadline(f"{self.name} to write /{pattern}/")
        with self._changed:
            while not (found := [line for line in self.lines if re.search(pattern, line)]):
                if self._ended:
                    raise AssertionError(f"{self.name} ended without /{pattern}/:\n{self.output}")
                self._changed.wait(deadline.left())
        return found[0]

    def running(self):
        return self._child.poll() is None

    def send_signal(self, number=signal.SIGTERM):
        self._child.send_signal(number)

    def wait(self):
        """The exit status."""
        self.waited = True
        try:
            self._child.wait(LIMIT)
        except subprocess.TimeoutExpired:
            self._child.kill()
            self._child.wait()
            raise AssertionError(f"{self.name} did not end:\n{self.output}") from None
        self._reader.join(LIMIT)
        return self._child.returncode

    def stop(self, number=signal.SIGTERM):
        self.send_signal(number)
        return self.wait()
