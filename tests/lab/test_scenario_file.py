"""Reading a scenario, which needs no daemon."""

import re
import subprocess

from tests.lab.rig import BIN, EXAMPLE, ROOT, SCENARIOS, LabTest

MISTAKES = [
    ("radoi 1001 keys up", 'did you mean "radio"?'),
    ("radio 1001 kyes up", 'did you mean "keys"?'),
    ("radio 1001 keys up in emergancy", 'did you mean "emergency"?'),
    ("radio 1001 cancels", 'after "cancels", expected alert, imminent or emergency'),
    ("radio 1001 releases now", "expected the end of the line"),
    ("radio one keys up", '"one" is not a radio\'s number'),
    ("radio 4294967296 keys up", "is not a radio's number"),
    ("radio 1001 alerts at 51.5", "is not a location"),
    ("radio 1001 alerts at 91,0", "90"),
    ("radio 1001 alerts at nan,0", "90"),
    ("mcptt refuses with 200", "is not a SIP status from 400 to 699"),
    ("mcptt refuses user=alice", 'unknown field "user"'),
    ("user <alice> calls", "names no user"),
    ("expect INVITE emergncy-ind=true", 'did you mean "emergency-ind"?'),
    ("expect INVITE user=", "user has no value"),
    ("expect group emergency=in-progres", 'did you mean "in-progress"?'),
    ("expect group call=true call=false", "call is given twice"),
    ("expect radio 1001 acepted", 'did you mean "accepted"?'),
    ("wait nan seconds", "is not a number above 0"),
    ("talkgroup 101 on sight", 'adapter "sight"'),
    ("talkgroup 999", "belongs to no [[group]]"),
]


class ScenarioFile(LabTest):
    def check(self, scenario, config=EXAMPLE):
        return self.lab(config, scenario, "--check")

    def test_when_a_file_has_mistakes_then_all_are_reported_before_anything_runs(self):
        done = self.lab(EXAMPLE, "talkgroup 101\n" + "\n".join(line for line, _ in MISTAKES))
        self.assertEqual((done.returncode, done.stdout), (2, ""))
        reports = done.stderr.splitlines()
        self.assertEqual(len(reports), len(MISTAKES), done.stderr)
        for number, (report, (_, message)) in enumerate(zip(reports, MISTAKES), 2):
            self.assertIn(f"test.txt:{number}: ", report)
            self.assertIn(message, report)

    def test_when_a_line_has_two_bad_values_then_both_are_reported(self):
        done = self.check("talkgroup 101\nexpect group call=yes emergency=on")
        self.assertEqual(done.stderr.count("test.txt:2: "), 2, done.stderr)

    def test_when_no_group_is_chosen_then_that_is_said_once(self):
        done = self.check("radio 1001 keys up\nmcptt accepts")
        self.assertEqual(done.stderr.count("no group is chosen"), 1, done.stderr)

    def test_when_there_is_nothing_to_play_then_it_is_a_mistake(self):
        for text in ("", "# only this\n", "talkgroup 101\nsay Hello\n"):
            self.assertIn("has no steps", self.check(text).stderr)

    def test_when_a_group_cannot_be_played_then_the_cause_is_named(self):
        example = EXAMPLE.read_text()
        group = '[[group]]\nid = "sip:g@{}"\nhome = "{}"\ntype = "chat"\nadapter = "{}"\n'
        second = '[[adapter]]\nname = "hill"\nplugin = "other"\n'
        second += group.format("mcptt.example", "core", "hill") + "talkgroup = 101\n"
        for line, cause in (("talkgroup 101", "is on several adapters"),
                            ("talkgroup 101 on hill", 'is not "sim"')):
            done = self.check(line + "\nradio 1 alerts", self.write("iwfd.toml", example + second))
            self.assertIn(cause, done.stderr)

    def test_when_a_step_does_not_suit_the_group_or_its_users_then_that_is_said_once(self):
        namesake = '[[user]]\nid = "sip:bob@other.example"\npeer = "core"\n'
        config = self.write("iwfd.toml", EXAMPLE.read_text() + namesake)
        for talkgroup, line, cause in (
                (101, "member alice joins", "is homed at a peer"),
                (101, "expect member alice gets receipt", "is homed at a peer"),
                (103, "user alice calls", 'say which "member"'),
                (103, "expect mcptt hears speech", 'say which "member"'),
                (101, "member alice says hello", "is homed at a peer"),
                (103, "mcptt accepts", 'say which "member"'),
                (103, "expect INVITE", 'say which "member"'),
                (103, "member alise joins", 'did you mean "alice"?'),
                (103, "member 1001 accepts", "sip:1001@lmr.example has no [[user]]"),
                (103, "member bob leaves", 'several users are named "bob"')):
            with self.subTest(line):
                done = self.check(f"talkgroup {talkgroup}\n{line}", config)
                self.assertEqual((done.returncode, done.stderr.count("\n")), (2, 1), done.stderr)
                self.assertIn(cause, done.stderr)

    def test_when_a_file_was_saved_another_way_then_it_reads_the_same(self):
        text = "talkgroup 101\nsay Car #3 – café\n\n RADIO\t1001\u00a0Alerts # why\nmcptt acepts"
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be"):
            for end in ("\n", "\r\n", "\r"):
                done = self.check(text.replace("\n", end).encode(encoding))
                self.assertRegex(done.stderr, r'\A\S+:5: unknown word "acepts"[^\n]*\n\Z')

    def test_when_a_mistake_has_control_characters_then_they_are_shown_as_text(self):
        self.assertNotIn("\x1b", self.check("\x1b[2J").stderr)

    def test_when_a_file_is_missing_then_it_is_named(self):
        for config, scenario in ((EXAMPLE, "absent"), ("absent", SCENARIOS[0])):
            done = subprocess.run([BIN / "iwf-lab", "--config", config, scenario], cwd=self.folder,
                                  capture_output=True, text=True, timeout=60)
            self.assertEqual(done.returncode, 2)
            self.assertIn("absent: cannot read", done.stderr)

    def test_when_no_daemon_runs_then_the_lab_says_so(self):
        done = self.lab(self.write("iwfd.toml", EXAMPLE.read_text()), SCENARIOS[0].read_text())
        self.assertEqual(done.returncode, 2)
        self.assertIn("is iwfd running?", done.stderr)

    def test_when_the_examples_are_checked_then_they_have_no_mistakes(self):
        manual = re.findall(r"```lab\n(.*?)```", (ROOT / "docs/lab.md").read_text(), re.S)
        self.assertTrue(manual)
        for text in manual + [path.read_text() for path in SCENARIOS]:
            done = self.check(text)
            self.assertEqual((done.returncode, done.stderr), (0, ""))
