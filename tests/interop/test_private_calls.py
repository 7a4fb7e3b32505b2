"""Private calls, with SIPp as the user's MCPTT server."""
import signal

from tests.interop.script import SDP, SDP_WITHOUT_FLOOR, Script, element, info, recipients
from tests.interop.scripted import CONTROLLING_PSI, TARGET, Scripted
from tests.rig.daemon import GATEWAY_PSI, PEER_PSI, RADIO, RADIO_ID, USER

LINE = {"target": TARGET}
FROM_RADIO = element("session-type", "private"), element("mcptt-calling-user-id", RADIO_ID)
NORMAL, EMERGENCY = "Resource-Priority: mcpttp.0", "Resource-Priority: mcpttp.15"
RAISED, CANCELLED = element("emergency-ind", True), element("emergency-ind", False)


class ControlledHere(Scripted):
    home, role = "local", "controlling"
    hosts = False
    psi = "sip:pf@county.example"
    callee = "Contact: [^*]*;isfocus", element("mcptt-request-uri", USER)

    def setUp(self):
        super().setUp()
        self.config["private_calls"] = {"home": self.home}

    def called(self, *has, lacks=()):
        """SIPp as the callee."""
        return Script(self.hosts).gets(
            "INVITE", f"^INVITE {self.psi} SIP", *FROM_RADIO, *self.callee, *has,
            "m=application [1-9][0-9]* udp MCPTT", lacks=["calling-group-id", *lacks])

    def told(self, *has):
        return Script().gets("MESSAGE", f"^MESSAGE {self.psi} SIP", *FROM_RADIO, *has,
                             element("mcptt-request-uri", USER),
                             lacks=["calling-group-id"]).replies("200 OK")

    def calling(self, mode="Auto", user=USER, sdp=SDP, headers=(), **indications):
        """SIPp as the caller."""
        headers = [f"Answer-Mode: {mode}", *headers]
        if self.hosts:
            return Script(True).sends("INVITE", sdp, info("private", RADIO_ID, user, **indications),
                                      to=GATEWAY_PSI, headers=headers)
        return Script().sends("INVITE", sdp, info("private", user=user, **indications),
                              recipients(RADIO_ID), to=CONTROLLING_PSI, headers=headers)

    def key_up(self, accepted=True, **fields):
        result = self.step("ptt", accepted, **LINE, **fields)
        self.radios.send("release", **LINE)
        return result

    def shows(self, **fields):
        self.status.shows_call(type="private", radio=RADIO, target=TARGET, user=USER, **fields)

    def test_when_the_radio_calls_then_sipp_answers_declines_or_is_busy(self):
        self.start()
        sipp = self.serve(self.called("Answer-Mode: Auto", NORMAL, lacks=["Priv-Answer", "-ind"])
                          .accepts().is_hung_up_on())
        self.key_up()
        self.shows(state="up", role=self.role, caller=RADIO_ID)
        self.step("hang_up", **LINE)
        self.finish(sipp)

        sipp = self.serve(self.called("Answer-Mode: Manual").replies("180 Ringing").accepts()
                          .is_hung_up_on())
        self.key_up(answer_mode="manual")
        self.radios.expect("ringing", **LINE)
        self.step("hang_up", **LINE)
        self.finish(sipp)

        for status, warning in (("480 Unavailable", "110 user declined the call invitation"),
                                ("486 Busy Here", "124 maximum number of private calls reached")):
            sipp = self.serve(self.called().refuses(status, warning))
            self.assertIn(warning, self.key_up(False)["reason"])
            self.finish(sipp)
        self.check_wire()

    def test_when_sipp_only_rings_then_the_radio_or_the_ring_limit_cancels(self):
        for limit in ("3min", "1s"):
            self.start(ring_limit=limit)
            sipp = self.serve(self.called().replies("180 Ringing").gets("CANCEL").replies("200 OK")
                              .replies("487 Request Terminated", to_invite=True).gets("ACK"))
            self.radios.send("ptt", answer_mode="manual", **LINE)
            self.radios.expect("ringing", **LINE)
            if limit != "1s":
                self.shows(state="ringing")
                self.step("hang_up", **LINE)
            self.radios.result("ptt", False)
            self.finish(sipp)
            self.assertEqual(self.daemon.stop(), 0)

    def test_when_sipp_calls_then_the_radio_answers_declines_or_is_busy(self):
        self.start()
        self.finish(self.play(self.calling().is_answered(200, "udp MCPTT").hangs_up()))
        self.radios.expect("incoming_call", user=USER, manual=False, **LINE)
        self.radios.expect("call", active=False, **LINE)

        self.finish(self.play(self.calling("Manual").hears(180).cancels()))
        self.radios.expect("incoming_call", manual=True, **LINE)
        self.radios.expect("call", active=False, **LINE)

        sipp = self.play(self.calling("Manual").hears(180).is_answered(480, 'Warning:[^"]*"110 '))
        self.radios.expect("incoming_call", manual=True, **LINE)
        self.step("hang_up", **LINE)
        self.finish(sipp)

        self.finish(self.play(self.calling(sdp=SDP_WITHOUT_FLOOR).is_answered(403, '"181 ')))

        sipp = self.play(self.calling("Manual").hears(180).is_answered(200).is_hung_up_on())
        self.radios.expect("incoming_call", manual=True, **LINE)
        self.shows(state="ringing")
        self.step("answer", **LINE)
        self.shows(state="up", role=self.role, caller=USER)
        other = Script(True).sends("INVITE", SDP, info("private", RADIO_ID, "sip:b@county.example"),
                                   to=GATEWAY_PSI)
        self.finish(self.play(other.is_answered(486, '"124 ')))
        self.step("hang_up", **LINE)
        self.finish(sipp)
        self.check_wire()

    def test_when_a_limit_is_reached_then_sipps_call_ends(self):
        self.start(ring_limit="1s", private_call_limit="1s")
        unanswered = self.calling("Manual").hears(180).is_answered(480, lacks=['"110 '])
        self.finish(self.play(unanswered))
        self.radios.expect("call", active=False, reason="no answer", **LINE)
        self.finish(self.play(self.calling().is_answered(200).is_hung_up_on()))
        self.assertIn("limit", self.radios.expect("call", active=False, **LINE)["reason"])

    def test_when_the_radio_has_an_emergency_then_sipp_accepts_each_step(self):
        self.start()
        sipp = self.serve(self.called(RAISED, EMERGENCY).accepts()
                          .gets("INVITE", CANCELLED, NORMAL).accepts()
                          .gets("INVITE", RAISED, EMERGENCY).accepts().is_hung_up_on())
        self.key_up(priority="emergency")
        self.shows(state="up", emergency="in-progress", emergency_call="emergency-pc-granted")
        self.step("cancel_emergency", **LINE)
        self.shows(state="up", emergency="no-emergency")
        self.key_up(priority="emergency")
        self.step("hang_up", **LINE)
        self.finish(sipp)
        self.shows(state="none", emergency="in-progress")

        for event, pattern in (("cancel_emergency", CANCELLED),
                               ("alert", element("alert-ind", True)),
                               ("cancel_alert", element("alert-ind", False))):
            sipp = self.serve(self.told(pattern))
            self.step(event, **LINE)
            self.finish(sipp)
        self.status.shows_no_call()
        self.check_wire()

    def test_when_sipp_fails_and_the_daemon_is_killed_then_the_emergency_still_arrives(self):
        folder = self.new_folder()
        self.daemon = self.launch(self.config, folder=folder).connect()
        self.status = self.daemon.status
        sipp = self.serve(self.called(RAISED).refuses("500 Server Internal Error"))
        self.daemon.radios.send("ptt", priority="emergency", **LINE)
        self.finish(sipp)
        self.finish(self.serve(self.called(RAISED).refuses("500 Server Internal Error")))
        self.shows(undelivered=1)
        self.daemon.stop(signal.SIGKILL)

        sipp = self.serve(self.called(RAISED, EMERGENCY).accepts())
        self.status = self.launch(self.config, folder=folder).connect().status
        self.finish(sipp)
        self.shows(state="up", emergency="in-progress", undelivered=0)

    def test_when_sipp_has_an_emergency_then_the_radio_hears_each_step(self):
        self.start()
        script = self.calling(emergency=True, alert=False, headers=[EMERGENCY]).is_answered(200)
        for raised, priority in ((False, NORMAL), (True, EMERGENCY)):
            alert = False if raised else None
            said = info("private", RADIO_ID, USER, emergency=raised, alert=alert)
            script.sends("INVITE", SDP, said, headers=[priority]).is_answered(200)
        self.finish(self.play(script.hangs_up()))
        self.radios.expect("incoming_call", priority="emergency", **LINE)
        heard = [self.radios.expect("priority", **LINE)["priority"] for _ in range(3)]
        self.assertEqual(heard, ["emergency", "normal", "emergency"])
        self.shows(state="none", emergency="in-progress")

        for said in ({"emergency": False}, {"alert": True}, {"alert": False}):
            self.finish(self.play(Script().sends(
                "MESSAGE", info("private", RADIO_ID, USER, **said),
                to=GATEWAY_PSI if self.hosts else CONTROLLING_PSI).hears(200)))
        self.radios.expect("priority", priority="normal", **LINE)
        self.radios.expect("alert", user=USER, active=True, **LINE)
        self.radios.expect("alert", user=USER, active=False, **LINE)
        self.status.shows_no_call()


class ControlledAtThePeer(ControlledHere):
    home, role = "peer", "participating"
    hosts = True
    psi = PEER_PSI
    callee = "application/resource-lists", f'<list><entry uri="{USER}"/></list>'

    def test_when_the_caller_has_no_radio_id_then_it_is_lent_a_number(self):
        self.start()
        sipp = self.play(self.calling(user="sip:b@county.example").is_answered(200).is_hung_up_on())
        self.radios.expect("incoming_call", user="sip:b@county.example", target=16776000)
        self.step("hang_up", target=16776000)
        self.finish(sipp)
