"""A program under measurement, seen through /proc."""
import os
import signal
import subprocess
from collections.abc import Callable
from pathlib import Path

from .wire import Fault, wait


class Process:
    def __init__(self, command: list[str | Path], log: Path) -> None:
        self._log = log
        with log.open("wb") as out:
            self._child = subprocess.Popen(list(map(str, command)), stdin=subprocess.DEVNULL,
                                           stdout=out, stderr=out, start_new_session=True)
        self._proc = Path("/proc", str(self._child.pid))

    def close(self) -> None:
        if self._child.returncode is None:
            os.killpg(self._child.pid, signal.SIGKILL)
            self._child.wait()

    def await_ready(self, ready: Callable[[], object], nap: float = 0.05) -> None:
        def started() -> object:
            if self._child.poll() is not None:
                raise Fault(f"{self._log.stem} ended:\n{self._log.read_text()[-2000:]}")
            return ready()

        try:
            wait(started, f"{self._log.stem} to start", nap)
        except BaseException:
            self.close()
            raise

    def cpu(self) -> int:
        """Nanoseconds so far, in user and system mode, of all its threads and children."""
        children = (self._proc / "task" / self._proc.name / "children").read_text().split()
        return sum(int(task.read_text().split()[0]) for process in (self._proc.name, *children)
                   for task in Path("/proc", process).glob("task/*/schedstat"))

    def memory(self) -> int:
        """Resident bytes, with its share of libraries counted in full."""
        return int((self._proc / "statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE")
