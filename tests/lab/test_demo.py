"""tools/demo, and through it every example scenario against the real daemon."""

import contextlib
import os
import socket
import subprocess
from pathlib import Path

from tests.lab.rig import BIN, ROOT, SCENARIOS, LabTest


class Demo(LabTest):
    def start(self, *arguments):
        (self.folder / "tmp").mkdir(exist_ok=True)
        environment = {**os.environ, "IWF_BUILD_DIR": BIN.parent, "TMPDIR": self.folder / "tmp"}
        demo = subprocess.Popen([ROOT / "tools/demo", *arguments], env=environment, text=True,
                                stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        self.addCleanup(demo.communicate)
        self.addCleanup(demo.terminate)
        return demo

    def finish(self, demo, status):
        output = demo.communicate(timeout=120)[0]
        self.assertEqual(demo.returncode, status, output)
        return output

    def assert_nothing_is_left(self):
        """But for recordings."""
        for left in (self.folder / "tmp").iterdir():
            self.assertEqual({path.suffix for path in left.iterdir()}, {".wav"})
        for command in Path("/proc").glob("[0-9]*/cmdline"):
            with contextlib.suppress(OSError):
                self.assertNotIn(bytes(self.folder), command.read_bytes())

    def test_when_each_example_is_played_then_it_passes_within_100_columns(self):
        self.assertGreater(len(SCENARIOS), 2)
        for scenario in SCENARIOS:
            with self.subTest(scenario.name):
                output = self.finish(self.start(scenario), 0)
                ladder = output.partition("What each side heard")[0]
                self.assertLessEqual(max(map(len, ladder.splitlines())), 100)
        self.assert_nothing_is_left()

    def test_when_the_examples_ports_are_taken_then_two_demos_still_run_at_once(self):
        for port in (5060, 5070, 7000):
            holder = self.enterContext(socket.socket())
            with contextlib.suppress(OSError):  # Then it is taken already.
                holder.bind(("127.0.0.1", port))
                holder.listen()
        for demo in [self.start(), self.start()]:
            output = self.finish(demo, 0)
            for drawn in ("user=sip:1002@lmr.example", "imminentperil-ind=true", "403 Forbidden",
                          "1003 cancel_imminent_peril REFUSED", "Resource-Priority: mcpttp.15",
                          "location=51.5074,-0.1278", "MIG cancel-pending", "MEG in-progress",
                          "1 undelivered", "-- bob: re-INVITE ", "<- dispatcher: 486",
                          "originated-by=sip:1004@lmr.example", "(alice, bob, dispatcher)"):
                self.assertIn(drawn, output)
            recordings = Path(output.rpartition("WAV files in ")[2].strip())
            self.assertLessEqual({"1001-to-mcptt", "dispatcher-to-radios", "1004-to-dispatcher"},
                                 {path.stem[3:] for path in recordings.iterdir()})
        self.assert_nothing_is_left()

    def test_when_a_step_goes_wrong_then_the_demo_fails(self):
        scenario = self.write("wrong.txt", "talkgroup 101\nradio 1001 alerts\nexpect INVITE")
        self.assertIn("wrong.txt:3: failed", self.finish(self.start(scenario), 1))
        self.assert_nothing_is_left()

    def test_when_the_demo_is_stopped_then_nothing_is_left(self):
        demo = self.start(self.write("long.txt", "talkgroup 101\nsay Waiting\nwait 60 seconds"))
        self.assertIn("Waiting\n", iter(demo.stdout.readline, ""))
        demo.terminate()
        self.finish(demo, 143)
        self.assert_nothing_is_left()
