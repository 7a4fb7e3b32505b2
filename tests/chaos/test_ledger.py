"""The chaos tool must be able to fail."""
import shlex
import subprocess
import sys
from pathlib import Path

from tests.rig.case import Case
from tests.rig.daemon import built

CHAOS = Path(__file__).resolve().parents[2] / "tools/chaos"


class Ledger(Case):
    def test_when_the_daemons_forget_at_each_start_then_the_run_fails(self):
        forgetful = self.new_folder() / "iwfd"
        forgetful.write_text('#!/bin/sh\nrm -rf "$(dirname "$2")/state"\n'
                             f'exec {shlex.quote(str(built("bin", "iwfd")))} "$@"\n')
        forgetful.chmod(0o755)
        run = subprocess.run(
            [sys.executable, CHAOS, "--iwfd", forgetful, "--kills", "12", "--length", "6",
             "--loss", "0", "--seed", "1"], capture_output=True, text=True, timeout=300)
        self.assertEqual(run.returncode, 1, run.stdout + run.stderr)
        self.assertRegex(run.stdout, r"\n(lost|falsely acknowledged): .* on talkgroup")
