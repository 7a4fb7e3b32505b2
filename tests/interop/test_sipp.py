"""The daemon against SIPp as the MCPTT server. The scenarios check our headers and bodies."""
from tests.interop.outsiders import Kamailio, Sipp, check_wire
from tests.rig.case import Case
from tests.rig.daemon import RADIO_ID, USER, Config


class Direct(Case):
    proxied = False

    def setUp(self):
        super().setUp()
        self.server_port = self.ports.take(8)
        peer_port = self.ports.take() if self.proxied else self.server_port
        self.config = Config(self.ports, peer_port)
        self.next_hop = peer_port if self.proxied else self.config.sip[1]
        if self.proxied:
            proxy = Kamailio(self.new_folder(), peer_port, self.config.sip[1], self.server_port)
            self.closing(proxy).listening(peer_port)
        self.start()
        self.wire = []

    def play(self, scenario):
        return self.closing(Sipp(self.new_folder(), scenario, self.server_port, self.next_hop))

    def serve(self, scenario):
        return self.play(scenario).listening(self.server_port)

    def step(self, event, accepted=True, **fields):
        self.radios.send(event, **fields)
        return self.radios.result(event, accepted)

    def test_when_a_radio_has_an_incident_then_sipp_and_tshark_accept_each_step(self):
        sipp = self.serve("radio_call")
        self.step("ptt")
        self.step("ptt", priority="imminent_peril")
        self.assertIn("403", self.step("cancel_imminent_peril", False)["reason"])
        self.assertEqual(self.status.group()["imminent_peril"], "in-progress")
        self.step("cancel_imminent_peril")
        self.assertEqual(self.status.group()["imminent_peril"], "no-imminent-peril")
        self.step("ptt", priority="emergency", alert=True)
        self.wire += sipp.finish()
        self.assert_has(self.status.group(), call=False, emergency="in-progress", alerts=[RADIO_ID])

        sipp = self.serve("radio_emergency_cancel")
        self.step("cancel_emergency", alert=True)
        self.wire += sipp.finish()
        self.assert_has(self.status.group(), emergency="no-emergency", alerts=[])

        sipp = self.serve("radio_alert")
        self.step("alert", latitude=48.5, longitude=9.25)
        self.wire += sipp.finish()
        check_wire(self, self.wire, self.proxied)

    def test_when_a_dispatcher_has_an_incident_then_the_radios_hear_each_step(self):
        self.wire += self.play("dispatcher_alert").finish()
        self.radios.expect("alert", user=USER, active=True)

        sipp = self.play("dispatcher_call")
        self.radios.expect("priority", priority="imminent_peril")
        self.step("ptt", priority="emergency")
        self.assert_has(self.status.group(), call=True, emergency="in-progress")
        self.assertEqual(self.daemon.stop(), 0)
        self.wire += sipp.finish()
        check_wire(self, self.wire, self.proxied)


class ThroughKamailio(Direct):
    proxied = True
