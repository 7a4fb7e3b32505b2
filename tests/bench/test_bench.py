"""The benchmark runs, and counts only work that is right. No figure is judged here."""
import pathlib
import subprocess
import tempfile
import unittest

from tests.rig.daemon import built
from tools.bench_parts import report, signalling
from tools.bench_parts.figures import Row
from tools.bench_parts.wire import Fault, Packet


def alert(member, call, raised="true", length=0):
    body = ('<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>'
            f"<mcptt-request-uri>sip:m{member}@county.example</mcptt-request-uri>"
            "<mcptt-calling-user-id>sip:7@radio.example</mcptt-calling-user-id>"
            "<mcptt-calling-group-id>sip:g1@radio.example</mcptt-calling-group-id>"
            f"<alert-ind>{raised}</alert-ind></mcptt-Params></mcpttinfo>")
    return Packet(0, f"MESSAGE sip:pf SIP/2.0\r\nCall-ID: {call}\r\n"
                     f"Content-Length: {length or len(body)}\r\n\r\n{body}".encode(), 0)


class Bench(unittest.TestCase):
    def test_when_it_runs_briefly_then_each_job_has_rows_and_there_is_a_plot(self):
        with tempfile.TemporaryDirectory() as folder:
            plot = pathlib.Path(folder, "it's.png")
            done = subprocess.run(["tools/bench", "--brief", "--rounds", "1", "--plot", plot,
                                   "--programs", built("bin")],
                                  capture_output=True, text=True, timeout=240)
            self.assertEqual(done.returncode, 0, done.stderr)
            self.assertTrue(plot.read_bytes().startswith(b"\x89PNG"))
        for words in ("Radio event", "One alert", "upgrade", "rtpengine", "send loop",
                      "Floor request", "named radios", "settled dialog"):
            self.assertIn(words, done.stdout)

    def test_when_a_fan_out_is_wrong_then_it_does_not_count(self):
        signalling.check_fan_out([alert(0, "a"), alert(1, "b")], "MESSAGE", alert="true")
        for second, cause in ((alert(0, "b"), "left out"), (alert(1, "a"), "share a Call-ID"),
                              (alert(1, "b", "false"), "wrong request"),
                              (alert(1, "b", length=9), "wrong length"),
                              (alert(1, "b", "<"), "no mcptt-info")):
            with self.subTest(cause), self.assertRaisesRegex(Fault, cause):
                signalling.check_fan_out([alert(0, "a"), second], "MESSAGE", alert="true")

    def test_when_rows_are_judged_then_the_median_counts_but_any_loss_does(self):
        rows = [Row("near", "ms", [6, 7, 30], "peer", [9, 10, 11], most_ratio=0.7),
                Row("far", "ms", [8, 8, 1], "peer", [9, 10, 11], most_ratio=0.7),
                Row("lost", "", [0, 0, 1], most=0, always=True)]
        self.assertEqual([row.missed for row in rows], [False, True, True])
        self.assertRegex(report.table(rows),
                         r"near +\| 7.00 ms \(6.50–18.5\) .*\| 0.70 +\| 0.7 times \| yes")
