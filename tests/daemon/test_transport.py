"""UDP and TCP, IPv4 and IPv6, sizes, bursts, names and sources."""
import unittest

from tests.rig import bodies
from tests.rig.case import Case
from tests.rig.daemon import USER
from tests.rig.peer import Peer
from tests.rig.ports import has_ipv6

BURST = 1000


def padded(size):
    return bodies.multipart(bodies.notice(alert=True), bodies.Body("text/plain", "x" * size))


class Calls(Case):
    def calls_both_ways(self, host, transport):
        self.prepare(host, transport)
        self.start()
        outgoing = self.radio_calls(priority="emergency", alert=True)
        self.assertGreater(len(bytes(outgoing.invite)), 1300)
        self.assertIn(f"c=IN IP{6 if ':' in host else 4} {host}", outgoing.invite.parts[bodies.SDP])
        self.assertEqual(outgoing.ask("BYE").status, 200)
        self.peer.call()
        self.radios.send("cancel_emergency")
        incoming = self.peer.accept()
        self.radios.result("cancel_emergency")
        for dialog in (outgoing, incoming):
            for request in (dialog.invite, dialog.acknowledgement):
                self.assertEqual(request.link.transport, transport)
                self.assertIn(f"/{transport.upper()} ", request["Via"])

    def test_when_the_peer_is_on_udp_then_even_large_requests_stay_on_udp(self):
        self.calls_both_ways("127.0.0.1", "udp")

    def test_when_the_peer_is_on_tcp_then_calls_work_both_ways(self):
        self.calls_both_ways("127.0.0.1", "tcp")

    @unittest.skipUnless(has_ipv6(), "the machine has no ::1")
    def test_when_the_peer_is_on_udp_over_ipv6_then_calls_work_both_ways(self):
        self.calls_both_ways("::1", "udp")

    @unittest.skipUnless(has_ipv6(), "the machine has no ::1")
    def test_when_the_peer_is_on_tcp_over_ipv6_then_calls_work_both_ways(self):
        self.calls_both_ways("::1", "tcp")

    def test_when_a_cancel_comes_with_its_invite_then_they_get_200_and_487(self):
        self.prepare(transport="tcp")
        self.start()
        invite = self.peer.build("INVITE", body=bodies.multipart(self.peer.sdp, bodies.notice()))
        cancel = self.peer.cancel_of(invite)
        # In one segment, since the gateway answers an INVITE as soon as it has read it.
        self.peer.write(bytes(invite) + bytes(cancel))
        self.assertEqual([self.peer.response(request).status for request in (cancel, invite)],
                         [200, 487])
        self.assertFalse(self.status.group()["call"])

    def test_when_the_connection_closes_during_a_call_then_an_upgrade_opens_another(self):
        self.prepare(transport="tcp")
        self.start(first_retry="100ms")
        self.radio_calls()
        self.peer.hang_up()
        self.assertTrue(self.radio_calls(priority="emergency").invite.info["emergency"])

    def test_when_the_connection_closes_before_the_answer_then_an_emergency_is_sent_again(self):
        self.prepare(transport="tcp")
        self.start(first_retry="100ms")
        self.radios.send("alert")
        self.peer.expect("MESSAGE")
        self.peer.hang_up()
        self.peer.respond(self.peer.expect("MESSAGE"), 200)
        self.radios.result("alert")

        self.radios.send("ptt", priority="emergency")
        self.peer.respond(self.peer.expect("INVITE"), 100)
        self.peer.hang_up()
        self.peer.accept()
        self.radios.result("ptt")

    def test_when_the_peers_port_is_closed_then_a_call_is_refused_and_an_alert_kept(self):
        for transport in ("udp", "tcp"):
            with self.subTest(transport):
                self.prepare(transport=transport)
                self.peer.close()
                self.start(first_retry="100ms")
                self.radios.send("ptt")
                self.assertIn("cannot be reached", self.radios.result("ptt", False)["reason"])
                self.radios.send("alert")
                self.daemon.logged("alert is not delivered")
                peer = self.closing(Peer(self.peer.port, transport=transport))
                peer.respond(peer.expect("MESSAGE"), 200)
                self.radios.result("alert")


class Sizes(Case):
    def test_when_a_datagram_has_60_kb_then_it_is_read_whole(self):
        self.start()
        self.assertEqual(self.peer.ask("MESSAGE", body=padded(60000)).status, 200)
        self.radios.expect("alert", user=USER, active=True)

    def test_when_a_request_is_over_the_limit_then_it_gets_413(self):
        self.prepare(transport="tcp")
        self.start()
        self.assertEqual(self.peer.ask("MESSAGE", body=padded(70000)).status, 413)
        self.assertEqual(self.status.group()["alerts"], [])

    def test_when_large_requests_follow_each_other_on_a_connection_then_each_is_read(self):
        self.prepare(transport="tcp")
        self.start()
        requests = [self.peer.build("MESSAGE", body=padded(50000)) for _ in range(5)]
        self.peer.write(b"".join(map(bytes, requests)))
        self.assertEqual([self.peer.response(request).status for request in requests], [200] * 5)

    def test_when_a_request_comes_in_pieces_after_a_keep_alive_then_it_is_read(self):
        self.prepare(transport="tcp")
        self.start()
        request = self.peer.build("MESSAGE", body=bodies.notice(alert=True))
        data = b"\r\n\r\n" + bytes(request)
        for at in range(0, len(data), 37):
            self.peer.write(data[at:at + 37])
            self.status.group()
        self.assertEqual(self.peer.response(request).status, 200)


class Bursts(Case):
    def alerts_from_radios(self, transport):
        self.prepare(transport=transport, groups=20)
        self.start()
        for radio in range(1, BURST + 1):
            self.radios.send("alert", radio=radio, talkgroup=11 + radio % 20)
        users = set()
        for _ in range(BURST):
            message = self.peer.expect("MESSAGE")
            users.add(message.info["user"])
            self.peer.respond(message, 200)
        self.assertEqual(len(users), BURST)
        # A lost answer is given again only while the peer reads.
        while any(row["undelivered"] for row in self.status.ask("groups")["groups"]):
            self.assertEqual(self.peer.unread(), [])
        self.assertEqual(len({self.radios.result("alert")["radio"] for _ in users}), BURST)
        self.assertNotIn("not delivered", self.daemon.output)

    def alerts_from_the_peer(self, transport):
        self.prepare(transport=transport)
        self.start()
        users = {f"sip:user{number}@county.example" for number in range(BURST)}
        requests = [self.peer.build("MESSAGE", body=bodies.notice(user=user, alert=True))
                    for user in users]
        for request in requests:
            self.peer.send(request)
        self.assertEqual({self.peer.response(request).status for request in requests}, {200})
        self.assertEqual({self.radios.expect("alert")["user"] for _ in users}, users)

    def test_when_radios_alert_in_a_burst_over_udp_then_each_arrives_once(self):
        self.alerts_from_radios("udp")

    def test_when_radios_alert_in_a_burst_on_a_connection_still_opening_then_none_fails(self):
        self.alerts_from_radios("tcp")

    def test_when_a_tenth_of_a_burst_meets_a_closed_port_then_the_rest_arrives(self):
        self.prepare(groups=10)
        peers = self.config["peer"]
        peers.append(peers[0] | {"name": "down", "address": f"127.0.0.1:{self.ports.take()}"})
        self.config["group"][0]["home"] = "down"
        self.start()
        for radio in range(1, 201):
            self.radios.send("alert", radio=radio, talkgroup=11 + radio % 10)
        users = set()
        while len(users) < 180:
            message = self.peer.expect("MESSAGE")
            users.add(message.info["user"])
            self.peer.respond(message, 200)
        self.assertEqual(len({self.radios.result("alert")["radio"] for _ in users}), 180)
        self.status.reaches(undelivered=20)

    def test_when_the_peer_sends_a_burst_over_udp_then_each_reaches_the_radios(self):
        self.alerts_from_the_peer("udp")

    def test_when_the_peer_sends_a_burst_over_tcp_then_each_reaches_the_radios(self):
        self.alerts_from_the_peer("tcp")


class Names(Case):
    def test_when_the_peer_is_named_in_the_hosts_file_then_it_is_reached_and_trusted(self):
        self.prepare()
        self.config["peer"][0]["address"] = f"localhost:{self.peer.port}"
        self.start()
        self.assertEqual(self.radio_calls().ask("BYE").status, 200)

    def test_when_the_contact_has_a_host_name_then_requests_go_to_the_peers_address(self):
        self.start()
        target = f"sip:session@localhost:{self.peer.port}"
        self.assertEqual(self.radio_calls({"Contact": f"<{target}>"}).acknowledgement.uri, target)
        self.assertEqual(self.radio_calls(priority="emergency").invite.uri, target)


class Strangers(Case):
    def stranger(self, transport="udp"):
        return self.new_peer("127.0.0.2", transport, self.config.sip)

    def test_when_a_stranger_sends_then_it_gets_403_and_nothing_changes(self):
        self.start()
        before = self.status.group()
        body = bodies.multipart(self.peer.sdp, bodies.notice(emergency=True, alert=True))
        for stranger in (self.stranger("udp"), self.stranger("tcp")):
            for method in ("INVITE", "MESSAGE", "OPTIONS"):
                self.assertEqual(stranger.ask(method, body=body).status, 403)
        self.assertEqual(self.status.group(), before)
        self.daemon.logged("from 127.0.0.2:.*not a configured peer")

    def test_when_a_stranger_names_a_dialog_then_the_call_goes_on_as_before(self):
        self.start()
        route = f"<sip:{self.peer.address};lr>"
        dialog = self.radio_calls({"Record-Route": route})
        dialog.ask("INFO", {"CSeq": "1 INFO"})
        response = self.stranger().ask("BYE", dialog.headers | {"CSeq": "5000 BYE"})
        self.assertEqual(response.status, 403)
        self.assertEqual(dialog.reinvite(peril=True).status, 200)
        upgrade = self.radio_calls(priority="emergency").invite
        self.assertEqual((upgrade["From"], upgrade["To"], upgrade["Route"], upgrade.uri),
                         (dialog.invite["From"], dialog.response["To"], route, self.peer.uri))
        self.assertEqual(upgrade.sequence, dialog.invite.sequence + 1)

    def test_when_an_address_is_in_accept_from_then_it_counts_as_the_peer(self):
        self.prepare()
        self.config["peer"][0]["accept_from"] = ["127.0.0.2"]
        self.start()
        self.assertEqual(self.stranger().ask("MESSAGE", body=bodies.notice(alert=True)).status, 200)
        self.radios.expect("alert", user=USER, active=True)
