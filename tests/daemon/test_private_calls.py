"""Private calls between the radios of two daemons, with speech."""
from tests.rig.pair import TARGET, Pair, user
from tests.rig.speech import say, word

LINE = {"target": TARGET}


class ControlledByTheCaller(Pair):
    roles = "controlling", "participating"

    def both_show(self, **fields):
        for daemon in (self.home, self.away):
            self.shows(daemon, type="private", **LINE, **fields)

    def both_hear(self, event, **fields):
        return [daemon.radios.expect(event, **LINE, **fields) for daemon in (self.home, self.away)]

    def both_rest(self):
        for daemon in (self.home, self.away):
            daemon.status.shows_no_call()

    def ring(self):
        self.home.radios.send("ptt", answer_mode="manual", **LINE)
        self.away.radios.expect("incoming_call", user=user(self.home), manual=True, **LINE)
        self.home.radios.expect("ringing", **LINE)

    def comes_to_nothing(self):
        """Returns the reason that the caller is given."""
        reason = self.home.radios.result("ptt", False)["reason"]
        self.home.radios.send("release", **LINE)
        self.both_hear("call", active=False)
        self.both_rest()
        return reason

    def test_when_either_side_calls_then_the_first_word_and_the_reply_are_heard(self):
        self.start()
        for caller, callee in ((self.home, self.away), (self.away, self.home)):
            self.talk(caller, callee, **LINE)
            callee.radios.expect("incoming_call", user=user(caller), manual=False, **LINE)
            for daemon, role in zip((caller, callee), self.roles):
                self.shows(daemon, type="private", state="up", role=role, caller=user(caller))
            self.talk(callee, caller, **LINE)
            self.ask(self.home, "hang_up", **LINE)
            self.both_hear("call", active=False)
            self.both_rest()

    def test_when_a_call_rings_then_it_is_declined_cancelled_or_answered(self):
        self.start()
        self.ring()
        self.both_show(state="ringing")
        self.ask(self.away, "hang_up", **LINE)
        self.assertRegex(self.comes_to_nothing(), "480.*110")

        self.ring()
        self.ask(self.home, "hang_up", **LINE)
        self.comes_to_nothing()

        self.ring()
        self.ask(self.away, "answer", **LINE)
        self.home.radios.result("ptt")
        self.home.radios.send("release", **LINE)
        self.both_show(state="up")
        self.away.radios.expect("idle", **LINE)
        self.talk(self.away, self.home, **LINE)

    def test_when_the_callee_is_in_a_call_then_a_second_caller_is_told_that_it_is_busy(self):
        self.start()
        self.talk(self.home, self.away, **LINE)
        refused = self.ask(self.home, "ptt", False, radio=1002, **LINE)
        self.assertRegex(refused["reason"], "486.*124")
        self.both_show(state="up")

    def test_when_a_limit_is_reached_then_the_call_ends_on_both_sides(self):
        self.start(ring_limit="1s", private_call_limit="1s")
        self.ring()
        self.assertRegex(self.comes_to_nothing(), "no answer|did not answer")
        self.ask(self.home, "ptt", **LINE)
        reasons = [event["reason"] for event in self.both_hear("call", active=False)]
        self.assertIn("private_call_limit", " ".join(reasons))
        self.both_rest()

    def test_when_a_call_is_an_emergency_then_either_side_cancels_and_upgrades_it(self):
        self.start()
        for radio, other in ((self.home, self.away), (self.away, self.home)):
            self.talk(radio, other, {"priority": "emergency"}, **LINE)
            self.both_hear("priority", priority="emergency")
            self.both_show(state="up", priority="emergency", emergency="in-progress")
            self.ask(radio, "cancel_emergency", **LINE)
            self.both_hear("priority", priority="normal")
            self.both_show(state="up", priority="normal", emergency="no-emergency")

        self.talk(self.home, self.away, {"priority": "emergency"}, **LINE)
        self.both_hear("priority", priority="emergency")
        self.ask(self.away, "hang_up", **LINE)
        self.both_show(state="none", emergency="in-progress")
        self.ask(self.home, "cancel_emergency", **LINE)
        self.both_hear("priority", priority="normal")
        self.both_rest()

    def test_when_an_alert_is_aimed_at_a_user_then_that_radio_learns_who_and_where(self):
        self.start()
        self.ask(self.home, "alert", latitude=-22.9, longitude=-43.2, **LINE)
        heard = self.away.radios.expect("alert", user=user(self.home), active=True, **LINE)
        self.shows(self.home, state="none", alert="emergency-alert-initiated")
        for place in (heard, self.shows(self.away, state="none")["alerts"][0]):
            self.assertAlmostEqual(place["latitude"], -22.9, 4)
            self.assertAlmostEqual(place["longitude"], -43.2, 4)
        self.ask(self.home, "cancel_alert", **LINE)
        self.away.radios.expect("alert", user=user(self.home), active=False, **LINE)
        self.both_rest()

    def test_when_the_callee_is_down_then_the_emergency_is_retried_and_its_speech_kept(self):
        self.start(speech_hold="30s")
        self.kill(self.away)
        said = word("alarm")
        say(self.home.radios, said, {"priority": "emergency"}, **LINE)
        self.shows(self.home, undelivered=1)
        self.away = self.restart(self.away)
        self.home.radios.result("ptt")
        self.both_show(state="up", emergency="in-progress", undelivered=0)
        self.assert_heard(said, self.home, self.away, **LINE)

    def test_when_both_are_killed_then_the_emergency_stands_until_it_is_cancelled(self):
        self.start()
        self.talk(self.home, self.away, {"priority": "emergency", "alert": True}, **LINE)
        for daemon in (self.home, self.away):
            self.kill(daemon)
        self.away, self.home = self.restart(self.away), self.restart(self.home)
        self.both_show(emergency="in-progress")
        self.assertEqual([alert["user"] for alert in self.shows(self.away)["alerts"]],
                         [user(self.home)])
        self.ask(self.home, "cancel_emergency", alert=True, **LINE)
        self.away.radios.expect("priority", priority="normal", **LINE)
        self.away.radios.expect("alert", active=False, **LINE)


class ControlledByTheCallee(ControlledByTheCaller):
    calls_home = "peer"
    roles = "participating", "controlling"
