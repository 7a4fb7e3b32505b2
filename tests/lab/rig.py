"""What the lab's tests share: the programs, the example, and a folder for each test."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("IWF_BUILD_DIR", ROOT / "build")) / "bin"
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
