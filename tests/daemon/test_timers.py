"""Session timers (RFC 4028) and the limit on an INVITE, on the real clock."""
from tests.rig import bodies
from tests.rig.case import Case


def timer(interval):
    return {"Supported": "timer", "Session-Expires": interval}


class Negotiation(Case):
    def test_when_our_interval_gets_422_then_the_invite_is_sent_again_with_the_minimum(self):
        self.start()
        self.radios.send("ptt", priority="emergency")
        first = self.peer.expect("INVITE")
        self.peer.respond(first, 422, {"Min-SE": 7200})
        second = self.peer.accept().invite
        self.assertEqual((second["Session-Expires"], second["Min-SE"]), ("7200", "7200"))
        self.assertEqual((second["Call-ID"], second.info), (first["Call-ID"], first.info))
        self.assertGreater(second.sequence, first.sequence)
        self.radios.result("ptt")

    def test_when_the_peers_interval_is_too_short_then_it_gets_422_and_may_try_again(self):
        self.start()
        body = bodies.multipart(self.peer.sdp, bodies.notice())
        for name in ("Session-Expires", "x"):
            response = self.peer.ask("INVITE", {"Supported": "timer", name: 30}, body)
            self.assertEqual((response.status, response["Min-SE"]), (422, "90"))
        response = self.peer.call(timer(90)).response
        self.assertEqual(response["Session-Expires"], "90;refresher=uas")
        self.assertIn("timer", response.words("Require"))


class Refreshing(Case):
    def setUp(self):
        super().setUp()
        self.start(min_session_interval="2s")

    def test_when_we_refresh_and_the_peer_allows_update_then_an_update_is_sent(self):
        dialog = self.radio_calls(timer("3;refresher=uac") | {"Allow": "INVITE, BYE, UPDATE"})
        update = self.peer.expect("UPDATE")
        self.assertEqual((update["Call-ID"], update["Session-Expires"]), (dialog.call_id, "3"))
        self.peer.respond(update, 481)
        self.status.reaches(call=False)

    def test_when_we_refresh_and_the_peer_lacks_update_then_a_reinvite_keeps_the_priority(self):
        self.peer.call(timer("4;refresher=uas") | {"Allow": "INVITE, ACK, BYE"}, emergency=True)
        refresh = self.peer.accept(headers=timer("1800;refresher=uac")).invite
        self.assertEqual(refresh["Resource-Priority"], "mcpttp.15")
        self.assert_has(self.status.group(), call=True, emergency="in-progress")

    def test_when_the_peer_does_not_refresh_then_the_call_ends_but_not_its_emergency(self):
        dialog = self.peer.call(emergency=True)
        response = dialog.ask("UPDATE", timer("2;refresher=uac"))
        self.assertEqual(response["Session-Expires"], "2;refresher=uac")
        self.assertEqual(self.peer.expect("BYE")["Call-ID"], dialog.call_id)
        self.assert_has(self.status.group(), call=False, emergency="in-progress")
        self.daemon.logged("call ended: the session timer expired")


class InviteLimit(Case):
    def cancelled_invite(self):
        self.start(invite_limit="1s")
        self.radios.send("ptt")
        invite = self.peer.expect("INVITE")
        self.peer.respond(invite, 180)
        cancel = self.peer.expect("CANCEL")
        self.assertEqual((cancel["Via"], cancel.sequence), (invite["Via"], invite.sequence))
        self.peer.respond(cancel, 200)
        self.radios.result("ptt", False)
        return invite

    def test_when_an_invite_only_rings_then_it_is_cancelled(self):
        invite = self.cancelled_invite()
        self.peer.respond(invite, 487)
        self.assertEqual(self.peer.expect("ACK").sequence, invite.sequence)

    def test_when_the_answer_crosses_our_cancel_then_it_gets_ack_and_bye(self):
        invite = self.cancelled_invite()
        dialog = self.peer.accept(invite)
        self.assertEqual(self.peer.expect("BYE")["Call-ID"], dialog.call_id)
        self.assertFalse(self.status.group()["call"])
