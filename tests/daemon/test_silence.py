"""SIP's own time-out, 64 times T1. It cannot be set, so one test holds all that waits for it."""
from tests.rig import bodies
from tests.rig.case import Case


class Silence(Case):
    def test_when_the_peer_falls_silent_then_the_call_ends_and_the_alert_is_sent_anew(self):
        self.start(first_retry="100ms")
        self.radios.send("alert")
        unanswered = self.peer.expect("MESSAGE")
        dialog = self.peer.dial(None, bodies.multipart(self.peer.sdp, bodies.notice()))

        self.assertEqual(self.peer.expect("BYE", limit=60)["Call-ID"], dialog.call_id)
        self.assertGreater(dialog.response.copies, 1)
        self.assertFalse(self.status.group()["call"])

        again = self.peer.expect("MESSAGE")
        self.assertGreater(unanswered.copies, 1)
        self.assertEqual(again.info, unanswered.info)
        self.peer.respond(again, 200)
        self.radios.result("alert")
