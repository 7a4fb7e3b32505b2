"""Broadcast calls and positions, with SIPp as the MCPTT server."""
from tests.interop.script import SDP, Script, element, info, location
from tests.interop.scripted import CONTROLLING_PSI, Scripted
from tests.rig.daemon import GATEWAY_ID, GATEWAY_PSI, GROUP, RADIO, RADIO_ID, USER

# By the formulas of TS 23.032 6.1.
SYDNEY = {"latitude": -33.8688, "longitude": 151.2093}
CODED_SYDNEY = element("latitude", 11545408), element("longitude", 7046864)
NEW_YORK = {"latitude": 40.7128, "longitude": -74.0060}
REPORT_FROM_NEW_YORK = location(
    '<Report ReportType="Emergency"><CurrentLocation><CurrentCoordinate>'
    '<longitude type="Normal"><threebytes>13328286</threebytes></longitude>'
    '<latitude type="Normal"><threebytes>3794707</threebytes></latitude>'
    "</CurrentCoordinate></CurrentLocation></Report>")


class BroadcastHomedAtThePeer(Scripted):
    role = "participating"

    def broadcasting(self):
        said = info("prearranged", GATEWAY_ID, USER, GROUP, broadcast=True)
        return Script(True).sends("INVITE", SDP, said, to=GATEWAY_PSI)

    def test_when_a_radio_broadcasts_then_sipp_is_told_so_and_no_other_radio_may_talk(self):
        self.start()
        sipp = self.serve(Script(self.role == "participating").gets(
            "INVITE", "<broadcast-ind>true<", element("session-type", "prearranged"),
            element("mcptt-calling-user-id", RADIO_ID)).accepts().is_hung_up_on())
        self.step("ptt", broadcast=True)
        self.status.shows_call(type="broadcast", state="up", role=self.role, caller=RADIO_ID)
        self.assertIn("broadcast", self.step("ptt", False, radio=1002)["reason"])
        self.assertEqual(self.daemon.stop(), 0)
        self.finish(sipp)
        self.check_wire()

    def test_when_sipp_broadcasts_then_the_radios_only_listen(self):
        self.start()
        sipp = self.play(self.broadcasting().is_answered(200).is_hung_up_on())
        self.radios.expect("call", active=True, broadcast=True, user=USER)
        self.status.shows_call(type="broadcast", state="up", role=self.role, caller=USER)
        self.assertIn("broadcast", self.step("ptt", False)["reason"])
        self.assertEqual(self.daemon.stop(), 0)
        self.finish(sipp)


class BroadcastHomedHere(BroadcastHomedAtThePeer):
    role = "controlling"

    def setUp(self):
        super().setUp()
        self.config["group"][0].update(home="local", members=[USER], affiliated=[USER])

    def broadcasting(self):
        said = info("prearranged", GROUP, USER, broadcast=True)
        return Script().sends("INVITE", SDP, said, to=CONTROLLING_PSI)


class Location(Scripted):
    def assert_at(self, actual, place):
        for axis, degrees in place.items():
            self.assertAlmostEqual(actual[axis], degrees, 4)

    def test_when_a_radio_has_reported_then_sipp_gets_that_on_request_and_with_an_alert(self):
        self.start()
        self.radios.write(event="location", radio=RADIO, **SYDNEY)
        self.assert_at(self.status.shows("locations", radio=RADIO), SYDNEY)

        from_radio = element("mcptt-calling-user-id", RADIO_ID), *CODED_SYDNEY
        told = self.serve(Script().gets("MESSAGE", 'ReportID="r7"', 'ReportType="NonEmergency"',
                                        *from_radio).replies("200 OK"))
        self.finish(self.play(Script().sends(
            "MESSAGE", info(to=RADIO_ID, user=USER), location('<Request RequestId="r7"/>'),
            to=GATEWAY_PSI).hears(200)), told)

        told = self.serve(Script().gets("MESSAGE", element("alert-ind", True),
                                        'ReportType="Emergency"', *from_radio).replies("200 OK"))
        self.step("alert")
        self.finish(told)

    def test_when_sipp_alerts_with_a_position_then_the_radios_and_the_status_have_degrees(self):
        self.start()
        self.finish(self.play(Script().sends(
            "MESSAGE", info(to=GATEWAY_ID, user=USER, group=GROUP, alert=True),
            REPORT_FROM_NEW_YORK, to=GATEWAY_PSI).hears(200)))
        self.assert_at(self.radios.expect("alert", user=USER, active=True), NEW_YORK)
        self.assert_at(self.status.group()["alert_details"][0], NEW_YORK)
