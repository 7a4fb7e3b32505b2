"""Broadcast calls and positions between two daemons."""
from tests.rig.daemon import RADIO, TALKGROUP
from tests.rig.pair import TARGET, Pair, user
from tests.rig.speech import to_pcm, word

GROUP = {"talkgroup": TALKGROUP}
# The four quadrants, the poles, and both sides of the date line.
PLACES = [(48.8566, 2.3522), (40.7128, -74.006), (-33.8688, 151.2093), (-22.9068, -43.1729),
          (90, 0), (-90, 0), (-16.5, 179.9999), (-16.5, -180)]


class Broadcast(Pair):
    def broadcast(self, talker, listener):
        self.ask(talker, "ptt", broadcast=True)
        listener.radios.expect("call", active=True, broadcast=True, user=user(talker))
        for daemon, role in ((self.home, "controlling"), (self.away, "participating")):
            self.shows(daemon, type="broadcast", state="up", role=role, caller=user(talker))
            self.assertIn("broadcast", self.ask(daemon, "ptt", False, radio=1002)["reason"])
            daemon.radios.send("release", radio=1002)
        said = word("evacuate")
        for frame in said:
            talker.radios.send("voice", pcm=to_pcm(frame))
        talker.radios.send("release")
        self.assert_heard(said, talker, listener, **GROUP)

    def test_when_the_controlling_side_broadcasts_then_it_is_heard_and_nobody_may_reply(self):
        self.start(talker_silence="6s")
        self.broadcast(self.home, self.away)

    def test_when_the_participating_side_broadcasts_then_it_is_heard_and_nobody_may_reply(self):
        self.start(talker_silence="6s")
        self.broadcast(self.away, self.home)


class Location(Pair):
    def assert_at(self, actual, place):
        for axis, degrees in zip(("latitude", "longitude"), place):
            self.assertAlmostEqual(actual[axis], degrees, 4)

    def report(self, daemon, place):
        daemon.radios.write(event="location", radio=RADIO, latitude=place[0], longitude=place[1])

    def test_when_a_radio_has_reported_then_its_later_alert_shows_the_other_side_where(self):
        self.start()
        for near, far in ((self.home, self.away), (self.away, self.home)):
            for place in PLACES:
                self.report(near, place)
                self.ask(near, "alert")
                self.assert_at(far.radios.expect("alert", user=user(near), active=True), place)
                self.assert_at(far.status.group()["alert_details"][0], place)
                self.assert_at(near.status.shows("locations", radio=RADIO), place)
                self.ask(near, "cancel_alert")
                far.radios.expect("alert", user=user(near), active=False)

    def test_when_a_private_emergency_has_an_alert_then_the_report_goes_with_the_speech(self):
        self.start()
        self.report(self.home, PLACES[2])
        self.talk(self.home, self.away, {"priority": "emergency", "alert": True}, target=TARGET)
        self.assert_at(self.away.radios.expect("alert", active=True, target=TARGET), PLACES[2])
        for daemon, command in ((self.home, "locations"), (self.away, "calls")):
            self.assertRegex(" ".join(self.iwfctl(daemon, command)[0]), r"-33\.868[78].*151\.209")
