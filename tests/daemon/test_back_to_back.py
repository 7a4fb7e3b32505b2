"""Two daemons: `home` controls a prearranged and a chat group, and `away` participates in them."""
from tests.rig.case import Case
from tests.rig.daemon import GATEWAY_ID, GATEWAY_PSI, PEER_PSI, RADIO, TALKGROUP, Config
from tests.rig.ports import host_port

PREARRANGED, CHAT = TALKGROUP, TALKGROUP + 1
RIGHTS = ["alert", "cancel_alert", "emergency", "cancel_emergency",
          "imminent_peril", "cancel_imminent_peril"]


def user(daemon, radio=RADIO):
    return f"sip:{radio}@{daemon.config['gateway']['domain']}"


class OneMemberSpeaksForTheRadios(Case):
    transport = "udp"
    users = [{"id": GATEWAY_ID, "speaks_for": "radio.example"}]

    def setUp(self):
        super().setUp()
        home = Config(self.ports, 0, transport=self.transport, groups=2, calls=8)
        away = Config(self.ports, home.sip[1], transport=self.transport, groups=2, calls=8)
        home["gateway"]["domain"] = "county.example"
        home["sip"].update(participating_psi="sip:pf@county.example", controlling_psi=PEER_PSI)
        home["peer"][0].update(name="away", address=host_port(*away.sip),
                               participating_psi=GATEWAY_PSI,
                               controlling_psi="sip:controlling@radio.example")
        home["user"] = [{"peer": "away", "allow": RIGHTS} | one for one in self.users]
        for group in home["group"]:
            group.update(home="local", members=[one["id"] for one in self.users],
                         affiliated=[GATEWAY_ID])
        home["group"][1]["type"] = away["group"][1]["type"] = "chat"
        self.home = self.launch(home).connect()
        self.away = self.launch(away).connect()

    def ask(self, daemon, event, **fields):
        daemon.radios.send(event, talkgroup=self.talkgroup, **fields)
        daemon.radios.result(event, talkgroup=self.talkgroup)
        if event == "ptt":
            daemon.radios.send("release", talkgroup=self.talkgroup,
                               radio=fields.get("radio", RADIO))

    def hears(self, daemon, event, **fields):
        daemon.radios.expect(event, talkgroup=self.talkgroup, **fields)

    def agree(self, priority=None, alerts=(), **more):
        """Both radio systems hear of the new priority, and both daemons show the state."""
        if priority:
            self.priority = priority
        for daemon in (self.home, self.away):
            if priority:
                self.hears(daemon, "priority", priority=priority)
            daemon.status.reaches(
                self.talkgroup, alerts=list(alerts), undelivered=0, **more,
                emergency="in-progress" if self.priority == "emergency" else "no-emergency",
                imminent_peril=("in-progress" if self.priority == "imminent_peril"
                                else "no-imminent-peril"))

    def incident(self, near, far):
        """Every kind of event, raised by the radios of `near`."""
        self.ask(near, "alert", latitude=48.5, longitude=2.25)
        self.hears(far, "alert", user=user(near), active=True)
        self.agree(alerts=[user(near)])
        self.ask(near, "cancel_alert")
        self.hears(far, "alert", user=user(near), active=False)
        self.agree()

        for canceller in (near, far):
            self.ask(near, "ptt", priority="imminent_peril")
            self.agree("imminent_peril", call=True)
            self.ask(canceller, "cancel_imminent_peril")
            self.agree("normal")
        self.ask(near, "ptt")
        self.agree(call=True)

        self.ask(near, "ptt", priority="imminent_peril", radio=1002)
        self.agree("imminent_peril")
        self.ask(near, "ptt", priority="emergency", alert=True)
        self.hears(far, "alert", user=user(near), active=True)
        self.agree("emergency", [user(near)])
        self.ask(near, "cancel_emergency", alert=True)
        self.hears(far, "alert", user=user(near), active=False)
        self.agree("normal")

        self.ask(near, "ptt", priority="emergency")
        self.agree("emergency")
        self.ask(far, "cancel_emergency")
        self.agree("normal", call=True)

    def play(self, first, second):
        for self.talkgroup in (PREARRANGED, CHAT):
            self.priority = "normal"
            self.incident(first, second)
            self.incident(second, first)

    def test_when_the_participating_side_begins_then_every_event_crosses_both_ways(self):
        self.play(self.away, self.home)

    def test_when_the_controlling_side_begins_then_every_event_crosses_both_ways(self):
        self.play(self.home, self.away)


class OverTcp(OneMemberSpeaksForTheRadios):
    transport = "tcp"


class EachRadioIsAMember(OneMemberSpeaksForTheRadios):
    users = [{"id": GATEWAY_ID}, {"id": "sip:1001@radio.example"}, {"id": "sip:1002@radio.example"}]
