"""iwfctl cancel, and the adapters' links."""
import subprocess

from tests.rig.case import Case
from tests.rig.daemon import TALKGROUP, built


class Operator(Case):
    def iwfctl(self, *words):
        command = [built("bin", "iwfctl"), "--socket", self.daemon.socket_path, *words]
        return self.enterContext(subprocess.Popen(command, stdout=subprocess.PIPE,
                                                  stderr=subprocess.STDOUT, text=True))

    def ends(self, process, status, text):
        self.assertIn(text, process.communicate(timeout=60)[0])
        self.assertEqual(process.returncode, status)

    def test_when_the_operator_cancels_then_it_learns_what_the_peer_answered(self):
        self.start()
        self.radios.send("alert")
        self.peer.respond(self.peer.expect("MESSAGE"), 200)
        self.radios.result("alert")
        for status, code, text in (403, 1, "alert cancel refused: 403"), (200, 0, "accepted"):
            cancel = self.iwfctl("cancel", str(TALKGROUP))
            self.peer.respond(self.peer.expect("MESSAGE"), status)
            self.ends(cancel, code, text)
        self.radios.expect("alert", active=False)
        self.status.reaches(alerts=[])
        self.ends(self.iwfctl("cancel", str(TALKGROUP)), 0, "nothing")

    def test_when_the_order_makes_no_sense_then_the_cause_is_named(self):
        self.start()
        self.ends(self.iwfctl("cancel", "77"), 1, 'no group has the ID or talkgroup "77"')
        self.ends(self.iwfctl("cancel", str(TALKGROUP), "fire"), 2, "fire")
        self.ends(self.iwfctl("cancel", str(TALKGROUP), "emergency", "--user", "7"), 1, "user")

    def test_when_adapters_are_listed_then_each_has_its_link(self):
        self.start()
        self.daemon.logged("adapter hill is up")
        self.ends(self.iwfctl("adapters"), 0, "hill")
        self.assertTrue(self.status.ask("adapters")["adapters"][0]["up"])
