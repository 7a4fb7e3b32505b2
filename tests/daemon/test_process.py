"""The daemon as a process: start, --check, media ports, the log and stopping."""
import re
import signal
import socket

from tests.rig import bodies
from tests.rig.case import Case
from tests.rig.daemon import GROUP, RADIO, Config
from tests.rig.ports import bound, is_free
from tests.rig.waiting import until


class ProcessCase(Case):
    def setUp(self):
        super().setUp()
        self.prepare()

    def occupy(self, port, kind=socket.SOCK_DGRAM):
        sock = self.closing(bound("127.0.0.1", port, kind))
        if kind == socket.SOCK_STREAM:
            sock.listen()
        return sock


class Starting(ProcessCase):
    def fails(self, pattern):
        daemon = self.launch(self.config)
        self.assertEqual(daemon.wait(), 1)
        self.assertRegex(daemon.output, pattern)
        self.assertFalse(daemon.socket_path.exists())

    def test_when_the_sip_port_is_in_use_then_the_error_names_it(self):
        for name, kind in (("UDP", socket.SOCK_DGRAM), ("TCP", socket.SOCK_STREAM)):
            with self.occupy(self.config.sip[1], kind):
                self.fails(rf"{self.config.sip[1]} \({name}\).*in use")

    def test_when_the_adapters_port_is_in_use_then_the_error_names_it(self):
        self.occupy(self.config.sim_port, socket.SOCK_STREAM)
        self.fails(f"hill.*{self.config.sim_port}.*in use")

    def test_when_the_plugin_is_missing_then_the_error_names_it(self):
        self.config["adapter"][0]["plugin"] = "smoke-signals"
        self.fails(r"iwfd\.toml:\d+: .*smoke-signals")

    def test_when_a_second_daemon_wants_the_socket_then_it_leaves_the_first_alone(self):
        self.start()
        config = Config(self.ports, self.peer.port)
        config["status"]["socket"] = str(self.daemon.socket_path)
        second = self.launch(config)
        self.assertEqual(second.wait(), 1)
        self.assertIn(str(self.daemon.socket_path), second.output)
        self.assertTrue(self.daemon.socket_path.is_socket())
        self.radio_calls()

    def test_when_the_last_daemon_was_killed_then_the_next_starts_in_its_place(self):
        self.prepare(transport="tcp")
        self.start()
        self.peer.call()
        self.daemon.stop(signal.SIGKILL)
        self.peer.hang_up()
        daemon = self.launch(self.config, folder=self.daemon.socket_path.parent).connect()
        self.peer.call(emergency=True)
        daemon.radios.expect("priority", priority="emergency")

    def test_when_a_running_daemons_file_is_checked_then_nothing_is_bound(self):
        self.start()
        check = self.launch(self.config, "--check")
        self.assertEqual(check.wait(), 0, check.output)
        self.assertEqual([path.name for path in check.socket_path.parent.iterdir()], ["iwfd.toml"])

    def test_when_a_file_has_mistakes_then_check_lists_each_with_its_line(self):
        self.config["timers"]["invite_limti"] = "5s"
        self.config["group"][0]["home"] = "conty"
        lines = ["", *self.config.toml().splitlines()]
        check = self.launch(self.config, "--check")
        self.assertEqual(check.wait(), 1)
        for line, meant in (('invite_limti = "5s"', "invite_limit"), ('home = "conty"', "county")):
            self.assertRegex(check.output, f'toml:{lines.index(line)}: .*did you mean "{meant}"')


class MediaPorts(ProcessCase):
    def test_when_a_call_is_up_then_the_ports_in_its_sdp_are_bound_until_it_ends(self):
        self.start()
        for begin, ours in ((self.radio_calls, "invite"), (self.peer.call, "response")):
            dialog = begin()
            offered = getattr(dialog, ours).media_ports
            ports = [offered["audio"], offered["audio"] + 1, offered["application"]]
            self.assertEqual(offered["audio"] % 2, 0)
            self.assertLessEqual(set(ports), set(self.config.media))
            self.assertEqual([is_free("127.0.0.1", port) for port in ports], [False] * 3)
            dialog.ask("BYE")
            until("the ports to close", lambda: all(is_free("127.0.0.1", port) for port in ports))

    def test_when_ports_are_in_use_then_they_are_skipped(self):
        for offset in (0, 5, 10):
            self.occupy(self.config.media[offset])
        self.config["media"]["reserved_percent"] = 0
        self.start()
        self.assertEqual(self.radio_calls().invite.media_ports["audio"], self.config.media[12])

    def test_when_no_port_is_free_then_calls_are_refused_and_emergencies_are_kept(self):
        taken = [self.occupy(port) for port in self.config.media]
        self.start(first_retry="100ms")
        self.radios.send("ptt")
        self.assertIn("no media ports", self.radios.result("ptt", False)["reason"])
        body = bodies.multipart(self.peer.sdp, bodies.notice(peril=True))
        self.assertEqual(self.peer.ask("INVITE", body=body).status, 500)
        self.radios.expect("priority", priority="imminent_peril")
        self.radios.send("ptt", priority="emergency")
        self.daemon.logged("emergency key-up is not delivered: no media ports")
        for sock in taken:
            sock.close()
        self.peer.accept()
        self.radios.result("ptt")


class Logging(ProcessCase):
    def test_when_a_radio_acts_then_the_log_names_radio_group_and_call_id(self):
        self.start()
        fields = f"radio={RADIO} group={GROUP} call_id={self.radio_calls().call_id} | key-up"
        for event in ("sent by INVITE", "accepted"):
            self.assertRegex(self.daemon.logged(re.escape(f"{fields} {event}")),
                             r"^\d{4}-\d\d-\d\dT[\d:.]+Z info ")

    def test_when_a_peers_text_has_control_characters_then_the_log_has_none(self):
        self.start()
        self.radios.send("ptt")
        self.peer.respond(self.peer.expect("INVITE"), 403, {"Warning": '399 cf "no\x1b[2Jway"'})
        self.daemon.logged("key-up refused")
        self.assertNotIn("\x1b", self.daemon.output)


class Stopping(ProcessCase):
    def test_when_told_to_stop_then_calls_end_and_radios_get_their_results(self):
        self.prepare(groups=2)
        self.start()
        dialog = self.peer.call()
        self.radios.send("ptt", talkgroup=12)
        invite = self.peer.expect("INVITE")
        self.peer.respond(invite, 180)
        self.peer.unread()
        self.daemon.send_signal()
        bye, cancel = self.peer.expect("BYE"), self.peer.expect("CANCEL")
        self.assertEqual((bye["Call-ID"], cancel["Call-ID"]), (dialog.call_id, invite["Call-ID"]))
        for request, status in ((bye, 200), (cancel, 200), (invite, 487)):
            self.peer.respond(request, status)
        self.assertIn("stopping", self.radios.result("ptt", False)["reason"])
        self.assertEqual(self.daemon.wait(), 0)
        self.assertFalse(self.daemon.socket_path.exists())

    def test_when_the_last_bye_gets_no_answer_then_the_daemon_still_stops(self):
        self.start()
        self.radio_calls()
        self.assertEqual(self.daemon.stop(signal.SIGINT), 0)
        self.peer.expect("BYE")
