"""iwf-lab on private lines and in broadcasts, beyond what the example scenarios play."""

import subprocess

from tests.lab.rig import BIN, EXAMPLE, ROOT, DaemonTest
from tests.rig.waiting import until

LINE = "line 1001 to alice\n"


def with_timers(**timers):
    return lambda text: text + "[timers]\n" + "".join(
        f'{name} = "{value}"\n' for name, value in timers.items())


class Lines(DaemonTest):
    def test_when_the_peer_controls_the_calls_then_the_examples_still_pass(self):
        for name in ("private", "private-emergency"):
            with self.subTest(name):
                steps = (ROOT / f"config/scenarios/{name}.txt").read_text()
                self.assert_passes(self.play(
                    steps.replace("role=controlling", "role=participating"),
                    edit=lambda text: text.replace('# home = "local" ', 'home = "peer" ')))

    def test_when_nobody_answers_then_the_call_ends_at_the_ring_limit(self):
        self.assert_passes(self.play(LINE + """
            radio 1001 keys up for manual answer
            mcptt rings
            expect CANCEL
            expect radio 1001 refused
            radio 1001 releases
            user alice rings
            expect caller gets 480
            expect radios hear end of call""", edit=with_timers(ring_limit="1s")))

    def test_when_a_call_reaches_its_length_limit_then_the_gateway_hangs_up(self):
        self.assert_passes(self.play(LINE + """
            user alice calls
            expect BYE
            expect radios hear end of call""", edit=with_timers(private_call_limit="1s")))

    def test_when_the_radio_is_in_a_call_then_only_an_emergency_reaches_it(self):
        self.assert_passes(self.play(LINE + """
            user alice calls for forced answer
            line 1001 to bob
            user bob calls and gets 486
            expect caller gets 486 with warning 124
            user bob calls in emergency
            expect call state=up priority=emergency caller=bob
            line 1001 to alice
            expect BYE"""))

    def test_when_the_daemon_is_killed_then_the_next_one_has_the_emergency(self):
        first = self.play(LINE + "radio 1001 keys up in emergency\nmcptt accepts\n"
                          "expect radio 1001 accepted")
        self.assert_passes(first)
        config, status = self.folder / "iwfd.toml", self.folder / "iwfd.sock"
        status.unlink()
        daemon = subprocess.Popen([BIN / "iwfd", "--config", config], stderr=subprocess.DEVNULL)
        self.addCleanup(daemon.wait)
        self.addCleanup(daemon.kill)
        until("the daemon to start", status.exists)
        self.assert_passes(self.lab(config, LINE + "expect call emergency=in-progress",
                                    "--timeout", "20"))

    def test_when_a_step_on_a_line_is_wrong_then_the_lab_says_what_it_saw(self):
        for steps, timeout, saw in (
                ("user alice gives up", 20, "no call rings"),
                ("user alice rings\nuser alice hangs up", 20, "the call still rings"),
                ("user alice rings\nradio 1001 hangs up\nexpect caller gets 480 with warning 124",
                 20, "110"),
                ("radio 1001 alerts\nmcptt rings", 20, "a MESSAGE cannot ring"),
                ("expect call state=up", 0.2, "only state=none"),
                ("expect CANCEL", 0.2, "nothing")):
            with self.subTest(steps):
                done = self.play(LINE + steps, timeout=timeout)
                self.assertEqual(done.returncode, 1, done.stdout + done.stderr)
                self.assertIn(saw, done.stderr.partition("saw:")[2])

    def test_when_a_step_does_not_suit_the_line_then_that_is_said_once(self):
        numberless = '[[user]]\nid = "sip:eve@mcptt.example"\npeer = "core"\n'
        config = self.write("iwfd.toml", EXAMPLE.read_text() + numberless)
        for steps, cause in (
                ("line 1001 to eve", "has no [[user]] with a radio_id"),
                ("line 1001 to alise", 'did you mean "alice"?'),
                ("line 1001 to alice on sight", 'adapter "sight"'),
                (LINE + "radio 1002 keys up", "the line is between radio 1001 and sip:alice@"),
                (LINE + "user bob calls", "the line is between"),
                (LINE + "member alice joins", "has no members"),
                (LINE + "expect group call=true", "is for a talkgroup"),
                (LINE + "expect caller gets 480 with warning x", "is not a warning's number"),
                ("talkgroup 101\nradio 1001 answers", "is for a private line")):
            with self.subTest(steps):
                done = self.lab(config, steps, "--check")
                self.assertEqual((done.returncode, done.stderr.count("\n")), (2, 1), done.stderr)
                self.assertIn(cause, done.stderr)


class BroadcastsHomedAtThePeer(DaemonTest):
    def test_when_the_radio_has_finished_then_the_gateway_ends_its_broadcast(self):
        self.assert_passes(self.play("""
            radio 1001 keys up for a broadcast
            radio 1001 says Evacuate
            radio 1001 releases
            mcptt accepts
            expect mcptt hears speech from 1001
            expect BYE""", edit=with_timers(talker_silence="1s")))


class BroadcastsHomedHere(DaemonTest):
    def play(self, steps):
        return super().play(steps, talkgroup=103, edit=lambda text: text.replace(
            'home = "local"\ntype = "chat"', 'home = "local"\ntype = "prearranged"').replace(
            'affiliated = ["', 'affiliated = ["sip:alice@mcptt.example", "'))

    def test_when_a_radio_broadcasts_then_a_member_hears_it_and_may_not_talk(self):
        self.assert_passes(self.play("""
            radio 1001 keys up for a broadcast
            expect member dispatcher gets INVITE user=1001 broadcast-ind=true
            member dispatcher accepts
            expect call type=broadcast role=controlling
            member dispatcher is denied the floor
            radio 1001 says Evacuate
            radio 1001 releases
            expect member dispatcher hears speech from 1001"""))

    def test_when_a_member_broadcasts_then_the_others_only_listen(self):
        self.assert_passes(self.play("""
            member alice joins for a broadcast
            expect radios hear broadcast
            member dispatcher accepts
            member dispatcher is denied the floor
            radio 1001 keys up
            expect radio 1001 refused
            member alice says Evacuate
            expect radios hear speech from alice
            expect member dispatcher hears speech from alice"""))
