"""SIPp as three members of a group homed in the gateway, behind a record-routing Kamailio."""
from tests.interop.outsiders import Kamailio, Sipp, check_wire
from tests.rig.case import Case
from tests.rig.daemon import RADIO_ID, Config

ALICE, BOB, CAROL = MEMBERS = [f"sip:{name}@county.example" for name in ("alice", "bob", "carol")]


class Members(Case):
    def setUp(self):
        super().setUp()
        self.port_of = {member: self.ports.take(8) for member in MEMBERS}
        self.proxy_port = self.ports.take()
        self.config = Config(self.ports, self.proxy_port)
        self.config["group"][0].update(id="sip:rescue@radio.example", home="local", type="chat",
                                       members=MEMBERS, affiliated=[BOB])
        self.config["user"] = [{"id": member, "peer": "county"} for member in MEMBERS]
        self.config["user"][-1].update(allow=["alert", "cancel_emergency"],
                                       organisation="County Rescue")
        proxy = Kamailio(self.new_folder(), self.proxy_port, self.config.sip[1],
                         self.port_of[ALICE], BOB=self.port_of[BOB], CAROL=self.port_of[CAROL])
        self.closing(proxy).listening(self.proxy_port)
        # So that on a loaded machine the gateway does not go past a slow SIPp.
        self.start(emergency_wait="32s")

    def play(self, scenario, port):
        return self.closing(Sipp(self.new_folder(), scenario, port, self.proxy_port))

    def serve(self, scenario, member):
        return self.play(scenario, self.port_of[member]).listening(self.port_of[member])

    def test_when_the_group_has_an_incident_then_sipp_and_tshark_accept_each_step(self):
        bob = self.serve("member_invited", BOB)
        alice = self.play("member_joined", self.port_of[ALICE])
        self.daemon.logged(f"{ALICE} joined")

        self.radios.send("ptt", priority="emergency")
        self.radios.result("ptt")
        self.daemon.logged(f"{BOB} joined")
        self.assert_has(self.status.group(), emergency="in-progress", initiators=[RADIO_ID])

        carol = self.play("member_corrected", self.port_of[CAROL])
        wire = carol.finish() + alice.finish() + bob.finish()
        self.radios.expect("priority", priority="normal")
        self.status.reaches(call=False, emergency="no-emergency")

        # A SIPp follows one Call-ID, so Carol sends with one and takes her receipt with another.
        told = [self.serve("member_alerted", ALICE), self.serve("member_alerted", BOB),
                self.serve("member_receipt", CAROL)]
        for sipp in [self.play("member_alert", self.ports.take(8)), *told]:
            wire += sipp.finish()
        self.radios.expect("alert", user=CAROL, active=True)
        self.assert_has(self.status.group(), alerts=[CAROL])
        check_wire(self, wire, proxied=True)
