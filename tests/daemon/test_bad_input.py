"""Requests that are wrong get the status that says why. Ones that are only odd are served."""
from tests.rig import bodies
from tests.rig.bodies import Body, multipart, notice
from tests.rig.case import Case
from tests.rig.daemon import USER

ALARM = notice(emergency=True, alert=True)


def edited(body, old, new):
    assert old in body.text
    return Body(body.type, body.text.replace(old, new))


class Refusals(Case):
    def setUp(self):
        super().setUp()
        self.start()
        self.good = multipart(self.peer.sdp, ALARM)

    def refused(self, cases, ask=None):
        before = self.status.group()
        for name, (status, *request) in cases.items():
            with self.subTest(name):
                self.assertEqual((ask or self.peer.ask)(*request).status, status)
                self.assertEqual(self.status.group(), before)
        self.assertEqual(self.peer.unread(), [])

    def bad_bodies(self):
        good = self.good
        entity = '<!DOCTYPE mcpttinfo [<!ENTITY word "true">]><mcpttinfo'
        return {name: (status, "INVITE", None, body) for name, (status, body) in {
            "no boundary": (400, Body("multipart/mixed", good.text)),
            "another boundary": (400, Body("multipart/mixed;boundary=other", good.text)),
            "XML cut short": (400, edited(good, "</mcpttinfo>", "")),
            "XML not in UTF-8": (400, edited(good, "dispatch", "disp\udcffatch")),
            "a DOCTYPE": (400, edited(good, "<mcpttinfo", entity)),
            "not a boolean": (400, edited(good, ">true<", ">perhaps<")),
            "contradicting parts": (400, multipart(self.peer.sdp, ALARM, notice(emergency=False))),
            "not SDP": (400, multipart(Body(bodies.SDP, "hello"), ALARM)),
            "no AMR-WB": (488, multipart(edited(self.peer.sdp, "AMR-WB/16000", "G729/8000"),
                                         notice())),
        }.items()}

    def test_when_a_body_is_bad_then_no_call_begins(self):
        self.refused(self.bad_bodies())

    def test_when_a_reinvites_body_is_bad_then_the_call_stays_as_it_was(self):
        dialog = self.peer.call()
        self.refused(self.bad_bodies(), dialog.ask)
        self.assertEqual(dialog.reinvite(emergency=True).status, 200)

    def test_when_a_header_is_bad_then_no_call_begins(self):
        self.refused({name: (status, "INVITE", headers, self.good) for name, (status, headers) in {
            "no Contact": (400, {"Contact": None}),
            "a Contact of *": (400, {"Contact": "*"}),
            "a Contact that is no SIP URI": (400, {"Contact": "<tel:+15550100>"}),
            "a broken Contact": (400, {"Contact": "<sip:"}),
            "a broken Record-Route": (400, {"Record-Route": "<sip:"}),
            "another method's CSeq": (400, {"CSeq": "1 BYE"}),
            "Session-Expires": (400, {"Session-Expires": "soon"}),
            "a body cut short": (400, {"Content-Length": 5000}),
            "no Content-Type": (400, {"Content-Type": None}),
            "Content-Encoding": (415, {"Content-Encoding": "gzip"}),
            "Content-Type": (415, {"Content-Type": "text/plain"}),
            "Require": (420, {"Require": "timer, telepathy"}),
        }.items()})

    def test_when_a_request_is_not_for_us_then_the_status_says_why(self):
        self.refused({
            "a known method": (405, "REGISTER"),
            "an event": (489, "SUBSCRIBE", {"Event": "dialog", "Expires": 4294967295}),
            "an unknown method": (501, "YODEL"),
            "a scheme": (416, "MESSAGE", None, ALARM, "tel:+15550100"),
            "a target": (404, "MESSAGE", None, ALARM, "sip:nobody@elsewhere.example"),
            "a user": (404, "MESSAGE", None, notice(to=USER, alert=True)),
            "a group": (404, "MESSAGE", None, notice(group="sip:no@county.example", alert=True)),
            "a kind of MESSAGE": (403, "MESSAGE", None, Body("text/plain", "hello")),
        })

    def test_when_a_request_is_refused_then_the_headers_name_the_cause(self):
        self.assertEqual(self.peer.ask("OPTIONS", {"Require": "timer, x"})["Unsupported"], "x")
        self.assertIn("INVITE", self.peer.ask("REGISTER").words("Allow"))
        response = self.peer.ask("MESSAGE", body=edited(ALARM, ">true<", ">perhaps<"))
        self.assertRegex(response["Warning"], r'^399 \S+ ".*emergency-ind.*"$')

    def test_when_datagrams_are_not_sip_then_the_daemon_goes_on(self):
        before = self.status.group()
        for data in (b"", b"\r\n\r\n", b"\0" * 40, b"\xff" * 99, b"INVITE", b"SIP/2.0 200\r\n\r\n"):
            self.peer.write(data)
        self.assertEqual(self.peer.unread(), [])
        self.assertEqual(self.status.group(), before)

    def test_when_a_body_would_stop_sofias_own_parsers_then_it_is_answered(self):
        plain = multipart(self.peer.sdp, notice())
        for body in (edited(plain, "Content-Type: application/sdp", "X: \0\r\nContent-Type: a/b"),
                     edited(plain, "udp MCPTT", 'udp "MCPTT"'),
                     edited(plain, "--part--", "--part\r\nContent-Type: text/plain\r\n--part--")):
            self.assertIn(self.peer.ask("INVITE", body=body).status, (200, 400))


class Oddities(Case):
    def setUp(self):
        super().setUp()
        self.start()

    def test_when_multipart_is_unusual_but_valid_then_the_emergency_is_taken(self):
        good = multipart(self.peer.sdp, ALARM)
        for name, body in {
            "a quoted boundary": Body('Multipart/Mixed; boundary="part"', good.text),
            "a preamble and an epilogue": Body(good.type, f"before\r\n{good.text}after"),
            "bare line feeds": edited(good, "\r\n", "\n"),
            "a line like the boundary": multipart(Body("text/plain", "--partly"), ALARM,
                                                  self.peer.sdp),
            "a broken location": multipart(self.peer.sdp, ALARM, Body(bodies.LOCATION, "<")),
        }.items():
            with self.subTest(name):
                dialog = self.peer.dial(None, body)
                dialog.ack(dialog.response)
                self.assertEqual(set(dialog.response.media_ports), {"audio", "application"})
                self.assert_has(self.status.group(), emergency="in-progress", alerts=[USER])
                dialog.reinvite(emergency=False, alert=False)
                dialog.ask("BYE")
                self.assert_has(self.status.group(), emergency="no-emergency", alerts=[])

    def test_when_headers_are_ones_that_sofia_misreads_then_the_emergency_is_taken(self):
        self.peer.call({
            "Accept-Contact": "*;+g.3gpp.mcptt;require;explicit, *;+g.3gpp.icsi-ref="
                              '"urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit',
            "P-Asserted-Identity": '<tel:+15550100>, "Control" <sip:cf@county.example>',
            "Warning": '399 "no agent"', "Expires": 4294967295, "Answer-Mode": "Auto",
            "resource-PRIORITY": "mcpttp.15", "Require": "resource-priority",
        }, emergency=True)
        self.radios.expect("priority", priority="emergency")

    def test_when_a_bye_carries_rubbish_then_the_call_still_ends(self):
        self.assertEqual(self.peer.call().ask("BYE", body=Body(bodies.INFO, "<")).status, 200)
        self.assertFalse(self.status.group()["call"])

    def test_when_our_call_is_answered_with_no_usable_sdp_then_it_is_ended(self):
        self.radios.send("ptt")
        self.peer.respond(self.peer.expect("INVITE"), 200, body=Body(bodies.SDP, "hello"))
        self.peer.expect("ACK")
        self.peer.expect("BYE")
        self.radios.result("ptt", False)

    def test_when_our_call_is_answered_with_no_contact_then_the_dialog_still_works(self):
        dialog = self.radio_calls({"Contact": None})
        self.assertEqual(self.radio_calls(priority="emergency").call_id, dialog.call_id)
