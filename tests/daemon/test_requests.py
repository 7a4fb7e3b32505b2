"""Our requests as they are on the wire. Most go out before Sofia has their transactions."""
import socket
import unittest

from tests.rig.case import Case
from tests.rig.peer import Peer
from tests.rig.ports import has_ipv6, host_port


class Recorder(Peer):
    """Also keeps each datagram as it came, with its source."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.datagrams = []

    def copies_of(self, request):
        start, branch = f"{request.method} ".encode(), request.transaction[0].encode()
        return [each for each in self.datagrams if each[0].startswith(start) and branch in each[0]]

    def _read(self, sock):
        if sock is self._udp:
            self.datagrams.append(sock.recvfrom(1 << 16, socket.MSG_PEEK))
        super()._read(sock)


class RequestCase(Case):
    def start_known(self, host="127.0.0.1", transport="udp"):
        """The first request to an address is Sofia's to send, so that is put behind us."""
        self.prepare(host, transport)
        self.peer.close()
        self.peer = self.closing(Recorder(self.peer.port, host, transport))
        self.peer.gateway = self.config.sip
        self._peers.append(self.peer)
        self.start()
        self.answered("alert")
        self.answered("cancel_alert")

    def answered(self, event):
        self.radios.send(event)
        message = self.peer.expect("MESSAGE")
        self.peer.respond(message, 200)
        self.radios.result(event)
        return message


class Copies(RequestCase):
    def check_repeats(self, request):
        self.peer.repeated(request)
        [(data, source)] = set(self.peer.copies_of(request))
        self.assertEqual(source[:2], self.config.sip)
        self.assertRegex(request["Via"], r";rport;branch=z9hG4bK\w+$")
        self.assertTrue(request["Via"].startswith(f"SIP/2.0/UDP {host_port(*self.config.sip)};"))
        self.assertEqual(len(data.partition(b"\r\n\r\n")[2]), int(request["Content-Length"]))

    def unanswered_requests_are_repeated(self, host):
        self.start_known(host)
        self.radio_calls()
        self.radios.send("ptt", priority="emergency")
        self.radios.send("alert", radio=2002)
        for request in (self.peer.expect("INVITE"), self.peer.expect("MESSAGE")):
            self.check_repeats(request)

    def test_when_a_message_or_a_reinvite_is_repeated_then_each_byte_is_the_same(self):
        self.unanswered_requests_are_repeated("127.0.0.1")

    @unittest.skipUnless(has_ipv6(), "the machine has no ::1")
    def test_when_they_are_repeated_over_ipv6_then_each_byte_is_the_same(self):
        self.unanswered_requests_are_repeated("::1")

    def test_when_requests_are_answered_at_once_then_each_is_sent_once(self):
        self.start_known()
        self.radio_calls()
        copies = {"MESSAGE": [], "INVITE": []}
        for _ in range(3):
            requests = [self.answered("alert"), self.answered("cancel_alert"),
                        self.radio_calls(priority="emergency").invite]
            self.radios.send("cancel_emergency")
            requests.append(self.peer.accept().invite)
            self.radios.result("cancel_emergency")
            self.assertEqual(self.peer.unread(), [])
            for request in requests:
                copies[request.method].append(request.copies)
        # On a busy machine an answer may be late, and its request rightly repeated.
        self.assertEqual({method: min(counts) for method, counts in copies.items()},
                         {"MESSAGE": 1, "INVITE": 1})


class Companions(RequestCase):
    def check_same(self, request, invite, *names):
        self.assertEqual((request.uri, request.sequence), (invite.uri, invite.sequence))
        for name in ("Via", "From", "Call-ID", "Route", *names):
            self.assertEqual(request.words(name), invite.words(name), name)

    def test_when_an_invite_is_cancelled_then_the_cancel_and_the_ack_match_it(self):
        for transport in ("udp", "tcp"):
            with self.subTest(transport):
                self.start_known(transport=transport)
                self.radios.send("ptt")
                invite = self.peer.expect("INVITE")
                self.peer.respond(invite, 180)
                self.peer.unread()
                self.daemon.send_signal()
                cancel = self.peer.expect("CANCEL")
                self.check_same(cancel, invite, "To", "Accept-Contact")
                self.peer.respond(cancel, 200)
                refusal = self.peer.respond(invite, 487)
                ack = self.peer.expect("ACK")
                self.check_same(ack, invite)
                self.assertEqual(ack["To"], refusal["To"])
                self.assertEqual(self.daemon.wait(), 0)

    def test_when_a_routed_reinvite_is_refused_then_the_ack_matches_it(self):
        for loose in (";lr", ""):
            with self.subTest(loose=loose):
                self.start_known()
                routes = [f"<sip:{self.peer.address}{loose}>", "<sip:far.example;lr>"]
                self.peer.call({"Record-Route": routes})
                self.radios.send("ptt", priority="emergency")
                invite = self.peer.expect("INVITE")
                self.assertEqual(len(invite.words("Route")), 2)
                self.peer.respond(invite, 403)
                self.check_same(self.peer.expect("ACK"), invite, "To")


class Failures(RequestCase):
    def test_when_a_port_that_answered_closes_then_the_next_call_is_refused(self):
        self.start_known()
        self.peer.close()
        self.radios.send("ptt")
        self.assertIn("cannot be reached", self.radios.result("ptt", False)["reason"])

    def test_when_a_request_fits_no_datagram_then_it_goes_by_tcp_and_its_via_says_so(self):
        self.start_known()
        route = f"<sip:{self.peer.address};lr;state={'x' * 64400}>"
        self.radio_calls({"Record-Route": route})
        for event, fields in (("ptt", {"priority": "emergency"}), ("cancel_emergency", {})):
            self.radios.send(event, **fields)
            invite = self.peer.accept().invite
            self.assertEqual((invite.link.transport, invite["Route"]), ("tcp", route))
            self.assertEqual([via.split()[0] for via in invite.all("Via")], ["SIP/2.0/TCP"])
            self.radios.result(event)
