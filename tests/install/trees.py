"""Installs the build under test into folders outside the checkout."""
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from tests.rig.daemon import built

ROOT = Path(__file__).resolve().parents[2]
PROGRAMS = ["iwfd", "iwfctl", "iwf-lab", "iwf-demo"]


def run(*command, status=0, cwd=None, **variables):
    """The output of a command that sees nothing of the build folder. Any status passes for None."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("IWF_")}
    environment["PATH"] += ":/usr/sbin:/sbin"
    environment.update({name: str(value) for name, value in variables.items()})
    done = subprocess.run(
        [str(word) for word in command], cwd=cwd or tempfile.gettempdir(), env=environment,
        stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
        errors="replace", timeout=240)
    if status is not None and done.returncode != status:
        raise AssertionError(f"{command} ended with {done.returncode}:\n{done.stdout}")
    return done.stdout


def cached(name):
    """A CMake variable of the build under test."""
    return re.search(rf"^{name}:\w+=(.*)$", built("CMakeCache.txt").read_text(), re.M)[1]


def install(prefix, **variables):
    return run("cmake", "--install", built(), "--prefix", prefix, **variables)


def manual_block(page, language, containing=""):
    blocks = re.findall(rf"^```{language}\n(.*?)^```", (ROOT / "docs" / page).read_text(),
                        re.M | re.S)
    return next(block for block in blocks if containing in block)


class FolderCase(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.shared = Path(tempfile.mkdtemp(prefix="iwf-install."))
        cls.addClassCleanup(shutil.rmtree, cls.shared)

    def setUp(self):
        self.folder = Path(tempfile.mkdtemp(dir=self.shared))


class InstalledCase(FolderCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.prefix = cls.shared / "a prefix"
        install(cls.prefix)
        cls.bin = cls.prefix / "bin"
