"""iwf-lab against the real daemon: wrong expectations, and requests that no step mentions."""

import contextlib
import socket
import subprocess

from tests.lab.rig import BIN, DaemonTest

CALL = "radio 1001 keys up\nmcptt accepts\n"
PERIL = "radio 1001 keys up in imminent peril\n"

# The steps, of which the last is wrong; what it expected; what it saw.
WRONG_AT_ONCE = [
    (PERIL + "expect MESSAGE", "MESSAGE", "INVITE user=sip:1001@lmr.example"),
    (PERIL + "expect INVITE user=1002", "user=sip:1002@", "user=sip:1001@"),
    (PERIL + "expect INVITE emergency-ind=true", "emergency-ind=true", "emergency-ind=none"),
    (PERIL + "expect INVITE priority=normal", "priority=normal", "priority=imminent_peril"),
    ("radio 1001 alerts at 1,2\nexpect MESSAGE location=1,-2", "1.0000,-2.0000", "1.0000,2.0000"),
    (PERIL + "mcptt refuses\nexpect radio 1001 accepted", "1001 accepted", "1001 refused"),
    (CALL + "expect radio 1001 accepted\nexpect radio 1001 waiting", "waiting", "1001 accepted"),
    (CALL + "expect radio 1002 accepted", "1002 accepted", "asked for nothing"),
    ("user alice calls and gets 403", "the response 403", "200 OK"),
    ("user alice hangs up", "can be played", "has no call"),
    ("mcptt confirms", "can be played", "awaits a receipt"),
]
WRONG_IN_THE_END = [
    ("expect INVITE", "INVITE", "nothing in 1 s"),
    ("mcptt accepts", "a request to answer", "nothing in 1 s"),
    ("radio 1001 keys up\nexpect radio 1001 accepted", "1001 accepted", "no result in 1 s"),
    ("expect radios hear emergency", "priority=emergency", "nothing in 1 s"),
    ("expect group emergency=in-progress", "emergency=in-progress", "emergency=no-emergency"),
    ("expect radio 1001 alert=no-alert", "alert=no-alert", "no such radio"),
]


class Playing(DaemonTest):
    def test_when_an_expectation_is_wrong_then_the_lab_says_what_it_expected_and_saw(self):
        for cases, timeout in ((WRONG_AT_ONCE, 20), (WRONG_IN_THE_END, 1)):
            for steps, expected, saw in cases:
                with self.subTest(steps):
                    done = self.play(steps + "\nsay Never reached", timeout)
                    self.assertEqual(done.returncode, 1, done.stdout + done.stderr)
                    lines = steps.splitlines()
                    report = done.stderr.strip().splitlines()
                    self.assertIn(f"test.txt:{len(lines) + 1}: failed: {lines[-1]}", report[0])
                    self.assertIn(expected, report[1])
                    self.assertIn(saw, report[2])
                    self.assertNotIn("Never reached", done.stdout)

    def test_when_an_event_came_before_the_last_action_then_it_does_not_count(self):
        done = self.play("user bob calls in emergency\nexpect radios hear emergency\n"
                         "user bob cancels emergency\nexpect radios hear emergency", timeout=3)
        self.assertIn("test.txt:5: failed", done.stderr)

    def test_when_a_request_is_left_unanswered_then_it_fails_and_is_not_acknowledged(self):
        done = self.play("radio 1001 alerts\nexpect MESSAGE")
        self.assertEqual(done.returncode, 1)
        self.assertIn("failed after the last step", done.stderr)
        self.assertIn("<- 480", done.stdout)
        self.assertNotIn("accepted", done.stdout)

    def test_when_the_gateway_cancels_a_held_invite_then_the_next_request_takes_its_place(self):
        done = self.play("radio 1001 keys up\nexpect INVITE\nradio 1002 keys up in emergency\n"
                         "expect group emergency=confirm-pending\n"
                         "expect INVITE user=1002\nmcptt accepts",
                         edit=lambda text: text + '[timers]\nemergency_wait = "100ms"\n')
        self.assert_passes(done)
        self.assertRegex(done.stdout, r"(?s)-- CANCEL .*<- 487 ")

    def test_when_a_call_is_left_then_the_lab_ends_it(self):
        done = self.play(CALL)
        self.assert_passes(done)
        self.assertRegex(done.stdout, r"(?s)<- BYE .*-- 200 OK ")

    def test_when_the_peer_is_on_tcp_and_has_other_priorities_then_the_ladder_shows_them(self):
        done = self.play(PERIL + "expect INVITE priority=imminent_peril\nmcptt accepts\n"
                         "user bob upgrades to emergency\nexpect group emergency=in-progress",
                         edit=lambda text: text.replace('transport = "udp"', 'transport = "tcp"')
                         .replace('# imminent_peril = "mcpttp.10"', 'imminent_peril = "mcpttq.7"'))
        self.assert_passes(done)
        self.assertIn("Resource-Priority: mcpttq.7", done.stdout)

    def test_when_the_gateway_refreshes_the_session_then_no_step_need_answer(self):
        timers = '[timers]\nsession_interval = "4s"\nmin_session_interval = "2s"\n'
        done = self.play(CALL + "wait 5 seconds\nexpect group call=true",
                         edit=lambda text: text + timers)
        self.assert_passes(done)
        self.assertRegex(done.stdout, "-- (UPDATE|re-INVITE) ")

    def test_when_the_gateway_affiliates_and_joins_by_itself_then_no_step_need_answer(self):
        done = self.play(PERIL + "expect re-INVITE user=1001\nmcptt accepts", talkgroup=102,
                         edit=lambda text: text.replace("auto_join = false", "auto_join = true"))
        self.assert_passes(done)
        self.assertRegex(done.stdout, r"(?s)-- INVITE .*user=sip:gateway@.*-- re-INVITE ")
        self.assertNotIn("PUBLISH", done.stdout)

    def test_when_the_peers_address_is_taken_then_nothing_is_played(self):
        config = self.start_daemon()
        with socket.socket(type=socket.SOCK_DGRAM) as holder:
            with contextlib.suppress(OSError):  # Then it is taken already.
                holder.bind(("127.0.0.1", self.peer_port))
            done = self.lab(config, "talkgroup 101\n" + CALL)
        self.assertEqual((done.returncode, done.stdout), (2, ""))
        self.assertIn("cannot stand in for peer core", done.stderr)

    def waiting_lab(self):
        """A lab that has begun a long wait on talkgroup 101."""
        scenario = self.write("test.txt", "talkgroup 101\nsay Waiting\nwait 60 seconds")
        for _ in range(20):
            lab = self.enterContext(subprocess.Popen(
                [BIN / "iwf-lab", "--config", self.start_daemon(), scenario], text=True,
                stdout=subprocess.PIPE, stderr=subprocess.STDOUT))
            self.addCleanup(lab.kill)
            if "Waiting\n" in iter(lab.stdout.readline, ""):
                return lab
            self.stop_daemon()
        self.fail("the lab did not start")

    def test_when_the_daemon_dies_then_the_lab_stops_waiting(self):
        lab = self.waiting_lab()
        self.stop_daemon()
        self.assertIn("adapter site: ", lab.stdout.read())
        self.assertEqual(lab.wait(), 1)

    def test_when_a_signal_comes_then_the_lab_stops_waiting(self):
        lab = self.waiting_lab()
        lab.terminate()
        self.assertIn("a signal to stop", lab.stdout.read())
        self.assertEqual(lab.wait(), 1)

    def test_when_an_alert_comes_for_another_group_then_it_is_not_acknowledged(self):
        lab = self.waiting_lab()
        with socket.create_connection(("127.0.0.1", self.peer_port + 2)) as radios:
            radios.sendall(b'{"event":"alert","radio":1001,"talkgroup":102}\n')
            answer = next(line for line in lab.stdout if "|<- " in line)
        self.assertIn("<- 480", answer)
