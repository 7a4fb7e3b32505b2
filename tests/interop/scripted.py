"""The base of the tests in which SIPp plays a Script."""
from tests.interop.outsiders import Sipp, check_wire
from tests.rig.case import Case
from tests.rig.daemon import USER, Config

CONTROLLING_PSI = "sip:controlling@radio.example"
TARGET = 501


class Scripted(Case):
    def setUp(self):
        super().setUp()
        self.server_port = self.ports.take(8)
        self.config = Config(self.ports, self.server_port)
        self.config["user"] = [{"id": USER, "peer": "county", "radio_id": TARGET, "allow": [
            "alert", "cancel_alert", "emergency_private", "cancel_emergency_private"]}]
        # So that on a loaded machine the gateway does not go past a slow SIPp.
        self.config["timers"]["emergency_wait"] = "32s"
        self.wire = []

    def play(self, script, port=None):
        """From a port of its own, since one SIPp follows one Call-ID."""
        return self.closing(
            Sipp(self.new_folder(), script, port or self.ports.take(8), self.config.sip[1]))

    def serve(self, script):
        return self.play(script, self.server_port).listening(self.server_port)

    def finish(self, *players):
        for sipp in players:
            self.wire += sipp.finish()

    def step(self, event, accepted=True, **fields):
        self.radios.send(event, **fields)
        return self.radios.result(event, accepted)

    def check_wire(self):
        check_wire(self, self.wire, proxied=False)
