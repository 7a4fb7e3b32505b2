"""What the lab's tests share: the programs, the example, a folder for each test, and a daemon."""

import os
import random
import shutil
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("IWF_BUILD_DIR", ROOT / "build")).resolve() / "bin"
EXAMPLE = ROOT / "config/iwfd.toml"
SCENARIOS = sorted((ROOT / "config/scenarios").glob("*.txt"))


class LabTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="lab")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, content):
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def lab(self, config, scenario, *options):
        return subprocess.run(
            [BIN / "iwf-lab", "--config", config, *options, self.write("test.txt", scenario)],
            capture_output=True, encoding="utf-8", timeout=120)


class DaemonTest(LabTest):
    def start_daemon(self, edit=lambda text: text):
        """Starts one with the example on other ports, and returns its configuration."""
        status = self.folder / "iwfd.sock"
        for _ in range(20):
            self.peer_port = random.randrange(10000, 19990)
            text = edit(EXAMPLE.read_text())
            for offset, port in enumerate((5070, 5060, 7000)):
                text = text.replace(f':{port}"', f':{self.peer_port + offset}"')
            config = self.write("iwfd.toml", text)
            status.unlink(missing_ok=True)
            shutil.rmtree(self.folder / "state", ignore_errors=True)
            with open(self.folder / "log", "w") as log:
                self.daemon = subprocess.Popen([BIN / "iwfd", "--config", config], stderr=log)
            self.addCleanup(self.daemon.wait)
            self.addCleanup(self.daemon.kill)
            deadline = time.monotonic() + 30
            while self.daemon.poll() is None and time.monotonic() < deadline:
                if status.exists():
                    return config
                time.sleep(0.01)
        self.fail((self.folder / "log").read_text())

    def stop_daemon(self):
        self.daemon.kill()
        self.daemon.wait()

    def play(self, steps, timeout=20, edit=lambda text: text, talkgroup=101, options=()):
        """Plays against a fresh daemon; again if another test holds the peer's port."""
        for _ in range(20):
            config = self.start_daemon(edit)
            done = self.lab(config, f"talkgroup {talkgroup}\n{steps}", "--timeout", str(timeout),
                            *options)
            self.stop_daemon()
            if "already in use" not in done.stderr:
                break
        return done

    def assert_passes(self, done):
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
