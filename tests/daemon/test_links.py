"""Peers with several addresses, and addresses that die and return."""
import socket

from tests.rig.case import Case
from tests.rig.daemon import USER, built
from tests.rig.peer import Peer
from tests.rig.process import Process
from tests.rig.waiting import until


class Links(Case):
    def prepare_two(self, transport="udp"):
        """`first` is the preferred address. A peer that the test does not read is silent."""
        self.prepare(transport=transport)
        self.first, self.second = self.peer, self.new_peer("127.0.0.1", transport, self.config.sip)
        self.config["peer"][0]["address"] = [self.first.address, self.second.address]

    def home_here(self):
        self.config["user"] = [{"id": USER, "peer": "county"}]
        self.config["group"][0].update(home="local", members=[USER], affiliated=[USER])

    def states(self):
        return [row["state"] for row in self.status.ask("peers")["peers"]]

    def alarms(self):
        return [row["name"] for row in self.status.ask("alarms")["alarms"]]


class FailOver(Links):
    def alert_past_a_dead_address(self, transport, refusing):
        self.prepare_two(transport)
        if refusing:
            self.first.close()
        self.start()
        self.radios.send("alert")
        self.second.respond(self.second.expect("MESSAGE"), 200)
        self.radios.result("alert")
        self.assertEqual(self.states(), ["down", "up"])
        self.assertEqual(self.alarms(), [])
        self.assertNotIn("not delivered", self.daemon.output)

    def test_when_the_first_address_is_silent_on_udp_then_an_alert_takes_the_second(self):
        self.alert_past_a_dead_address("udp", refusing=False)

    def test_when_the_first_address_is_silent_on_tcp_then_an_alert_takes_the_second(self):
        self.alert_past_a_dead_address("tcp", refusing=False)

    def test_when_the_first_address_refuses_udp_then_an_alert_takes_the_second(self):
        self.alert_past_a_dead_address("udp", refusing=True)

    def test_when_the_first_address_refuses_tcp_then_an_alert_takes_the_second(self):
        self.alert_past_a_dead_address("tcp", refusing=True)

    def test_when_a_request_has_moved_then_the_first_address_gets_no_more_copies(self):
        self.prepare_two()
        self.start()
        self.radios.send("alert")
        moved = self.second.expect("MESSAGE")
        self.first.probe_status = None
        self.first.unread()
        left = self.first.expect("MESSAGE")
        copies = left.copies
        # The first's next copy would be due before the second's third.
        self.second.repeated(moved, 3)
        self.first.unread()
        self.assertEqual(left.copies, copies)
        self.assertNotEqual(moved["CSeq"], left["CSeq"])

    def test_when_the_first_address_accepts_a_call_late_then_that_call_is_ended(self):
        self.prepare_two()
        self.start()
        self.radios.send("ptt", priority="emergency")
        dialog = self.second.accept()
        self.radios.result("ptt")
        self.first.probe_status = None
        late = self.first.accept()
        bye = self.first.expect("BYE")
        self.assertEqual(bye["From"], late.invite["From"])
        self.assertGreater(bye.sequence, late.invite.sequence)
        self.assertNotEqual(bye["From"], dialog.invite["From"])
        self.assertEqual(dialog.ask("BYE").status, 200)

    def test_when_the_first_address_dies_after_its_100_then_the_call_takes_the_second(self):
        self.prepare_two()
        self.start()
        self.radios.send("ptt", priority="emergency")
        self.first.respond(self.first.expect("INVITE"), 100)
        self.second.accept()
        self.radios.result("ptt")

    def upgrade_past_a_dead_address(self):
        self.start()
        self.radios.send("ptt")
        old = self.first.accept()
        self.radios.result("ptt")
        self.radios.send("ptt", priority="emergency")
        new = self.second.accept()
        self.assertNotEqual(new.call_id, old.call_id)
        self.assertTrue(new.invite.info["emergency"])
        self.radios.result("ptt")

    def test_when_a_calls_address_dies_then_the_upgrade_becomes_a_new_call(self):
        self.prepare_two()
        self.upgrade_past_a_dead_address()

    def test_when_a_members_address_dies_then_it_is_invited_anew_to_the_emergency(self):
        self.prepare_two()
        self.home_here()
        self.upgrade_past_a_dead_address()

    def test_when_the_first_address_returns_then_requests_go_there_again(self):
        self.prepare_two()
        self.first.close()
        self.start(longest_retry="500ms")
        self.radios.send("alert")
        self.second.respond(self.second.expect("MESSAGE"), 200)
        self.radios.result("alert")
        first = self.closing(Peer(self.first.port))
        first.serve_until("its return", lambda: self.states()[0] == "up")
        self.radios.send("alert", radio=7)
        self.assertEqual(first.expect("MESSAGE").info["user"], "sip:7@radio.example")

    def test_when_the_second_address_calls_then_it_counts_as_the_peer(self):
        self.prepare()
        second = self.new_peer("127.0.0.2", gateway=self.config.sip)
        self.config["peer"][0]["address"] = [self.peer.address, second.address]
        self.start()
        second.uri = "sip:session@sbc.example"
        dialog = second.call()
        self.radios.send("ptt", priority="emergency")
        self.assertEqual(second.accept().call_id, dialog.call_id)


class OneAddress(Links):
    def test_when_a_probe_gets_any_response_then_the_address_is_up(self):
        self.prepare()
        self.peer.probe_status = 503
        self.start(probe_interval="200ms")
        self.peer.serve_until("a probe", lambda: self.states() == ["up"])
        self.assertEqual(self.peer.probes[0].uri, f"sip:{self.peer.address}")

    def test_when_no_address_is_alive_then_an_alarm_stands_until_one_returns(self):
        self.prepare(transport="tcp")
        self.peer.close()
        self.start(probe_interval="200ms")
        until("the alarm", lambda: self.alarms() == ["peer county"])
        shown = Process([built("bin", "iwfctl"), "--socket", self.daemon.socket_path, "peers"], "/")
        self.assertEqual(shown.wait(), 0)
        self.assertRegex(shown.output, r"county .* tcp +down +yes +it cannot be reached")
        peer = self.closing(Peer(self.peer.port, transport="tcp"))
        peer.serve_until("the alarm's end", lambda: not self.alarms())

    def test_when_a_connection_stalls_then_the_alert_is_sent_on_a_new_one(self):
        self.prepare(transport="tcp")
        self.peer.close()
        with socket.create_server((self.peer.host, self.peer.port)) as listener:
            listener.settimeout(20)
            self.start(first_retry="100ms")
            self.radios.send("alert")
            self.closing(listener.accept()[0])
        self.daemon.logged("alert is not delivered.*no answer")
        peer = self.closing(Peer(self.peer.port, transport="tcp"))
        peer.respond(peer.expect("MESSAGE"), 200)
        self.radios.result("alert")

    def test_when_an_invite_stays_unanswered_then_it_is_repeated_as_often_as_a_retry(self):
        self.start(first_retry="100ms", longest_retry="100ms")
        self.radios.send("ptt", priority="emergency")
        invite = self.peer.expect("INVITE")
        # SIP by itself sends seven.
        self.peer.repeated(invite, 8)
        self.peer.accept(invite)
        self.radios.result("ptt")
