"""iwfctl against the running daemon: its status, its orders and the history."""
import csv
import io
import json
import subprocess

from tests.rig.case import Case
from tests.rig.daemon import GROUP, RADIO, RADIO_ID, TALKGROUP, USER, built, group_id
from tests.rig.process import Process
from tests.rig.waiting import LIMIT, until

POSITION = {"latitude": -33.8688, "longitude": 151.2093}


class Iwfctl(Case):
    def command(self, *words):
        place = [] if "--config" in words else ["--socket", self.daemon.socket_path]
        return [built("bin", "iwfctl"), *map(str, [*place, *words])]

    def run_it(self, *words):
        return subprocess.run(self.command(*words), capture_output=True, text=True, timeout=LIMIT)

    def begin(self, *words):
        process = Process(self.command(*words), "/")
        self.addCleanup(process.stop)
        return process

    def says(self, *words, code=0):
        done = self.run_it(*words)
        self.assertEqual(done.returncode, code, done)
        return done.stdout + done.stderr

    def json_of(self, *words):
        return json.loads(self.run_it(*words, "--json").stdout)

    def texts(self, *words):
        return [entry["text"] for entry in self.json_of("history", *words)["history"]]

    def alert(self, **fields):
        self.radios.send("alert", **fields)
        self.peer.respond(self.peer.expect("MESSAGE"), 200)
        self.radios.result("alert")

    def test_when_nothing_is_wrong_then_status_says_so_and_every_list_has_both_forms(self):
        self.start()
        self.assertRegex(self.says("status"), r"(?s)^All is well.*hill up.*radio\.example")
        self.assert_has(self.json_of("status"), well=True, faults=[], groups=1, calls=0)
        for name in ("alerts groups radios calls locations peers adapters alarms counters history"
                     .split()):
            self.assertRegex(self.says(name), r"^[A-Z]+  ")
            self.assertIsInstance(self.json_of(name)[name], list)

    def test_when_an_alert_is_not_answered_then_status_fails_until_it_is(self):
        self.prepare()
        self.config["radio"] = [{"number": RADIO, "name": "Engine 7"}]
        self.start()
        self.radios.send("alert", **POSITION)
        message = self.peer.expect("MESSAGE")
        until("the fault", lambda: self.status.ask("status")["faults"])
        self.assertRegex(self.says("status", code=1),
                         rf"(?s)^CALLS FOR HELP: 1.*\nalert +{RADIO} +Engine 7 +{GROUP} +-33\.868.*"
                         rf" NO\n.*FAULTS: 1\n  group {GROUP}")
        self.peer.respond(message, 200)
        self.radios.result("alert")
        self.assertRegex(self.says("status"), r"(?s)^CALLS FOR HELP: 1.* yes\n.*has no fault")
        self.assert_has(self.json_of("alerts")["alerts"][0], kind="alert", radio=RADIO,
                        user=RADIO_ID, group=GROUP, delivered=True)

    def test_when_a_call_for_help_is_delivered_late_then_its_age_goes_on(self):
        self.start()
        self.radios.send("ptt", priority="emergency", alert=True)
        invite = self.peer.expect("INVITE")

        def ages():
            return {row["kind"]: row["since"] for row in self.json_of("alerts")["alerts"]}

        waiting = ages()
        self.assertEqual(set(waiting), {"alert", "emergency"})
        self.peer.accept(invite)
        self.radios.result("ptt")
        self.assertEqual(ages(), waiting)

    def test_when_a_call_is_for_help_then_only_force_releases_it_and_the_emergency_stays(self):
        self.start()
        self.assertIn("there is no call", self.says("release", TALKGROUP))
        self.assertIn("no private line", self.says("release", "--private", USER, code=1))
        self.radio_calls(priority="emergency")
        self.assertIn("that is a call for help", self.says("release", TALKGROUP, code=1))
        self.assertIn("1 call released", self.says("release", GROUP, "--force"))
        self.peer.respond(self.peer.expect("BYE"), 200)
        self.assertRegex(self.says("alerts"), rf"emergency +{RADIO} ")
        self.assertIn("the operator releases the call, by force", self.texts("--group", TALKGROUP))

    def test_when_draining_then_the_wait_ends_with_the_last_call(self):
        self.start()
        dialog = self.radio_calls()
        self.assertIn("1 ordinary call left after 1 s",
                      self.says("drain", "--wait", "--timeout", 1, code=1))
        self.assertIn("DRAINING", self.says("status", code=1))
        waiting = self.begin("drain", "--wait")
        waiting.logged("draining: 1 ordinary call left")
        dialog.ask("BYE")
        self.assertEqual(waiting.wait(), 0)
        self.assertIn("drained", waiting.output)
        self.assert_has(self.json_of("drain", "--off"), ok=True, draining=False, calls=0)
        self.says("status")
        self.assertRegex("|".join(self.texts()), "operator drains.*ends the draining")

    def test_when_a_drain_is_called_off_then_who_waits_for_it_fails(self):
        self.start()
        self.radio_calls()
        waiting = self.begin("drain", "--wait")
        waiting.logged("draining")
        self.says("drain", "--off")
        self.assertEqual(waiting.wait(), 1)
        self.assertIn("called off", waiting.output)

    def test_when_reloading_then_the_changes_or_the_mistakes_are_listed(self):
        self.start()
        file = self.daemon.socket_path.parent / "iwfd.toml"
        self.assertEqual(self.says("reload"), "reloaded: no change\n")
        self.config["group"].append(self.config["group"][0] | {"id": group_id(5), "talkgroup": 5})
        self.config["sip"]["listen"] = f"127.0.0.1:{self.ports.take()}"
        file.write_text(self.config.toml())
        self.assertRegex(self.says("reload"), "applied: groups.*\nneeds a restart: sip.listen")
        self.assertIn("need a restart: 1\n  sip.listen", self.says("status"))

        file.write_text(self.config.toml() + "[gateway")
        self.assertRegex(self.says("--config", file, "reload", code=1),
                         r"iwfd.toml:\d+.*\niwfctl: nothing has changed")
        self.assertEqual(len(self.json_of("reload")["mistakes"]), 1)
        self.assertIn("the configuration has mistakes", self.says("--config", file, "status"))
        self.assertIn("the reload is refused, and nothing has changed", self.texts())

    def test_when_the_log_level_is_set_then_the_log_follows_and_the_history_tells(self):
        self.start()
        self.assertEqual(self.says("log-level"), "info\n")
        self.assertEqual(self.json_of("log-level", "debug"), {"ok": True, "level": "debug"})
        self.alert()
        self.daemon.logged("debug +sip .*MESSAGE")
        self.assertIn("loud", self.says("log-level", "loud", code=2))
        self.assertIn("the operator sets the log level to debug", self.texts("--since", "1h"))

    def test_when_the_history_is_searched_then_only_what_was_asked_for_comes(self):
        self.prepare(groups=2)
        self.start()
        self.alert(**POSITION)
        self.alert(radio=RADIO * 10, talkgroup=TALKGROUP + 1)
        first = self.texts("--group", TALKGROUP)
        self.assertRegex("|".join(first), r"^alert at -33[^|]*\|alert accepted$")
        for words in ("--radio", RADIO), ("--radio", RADIO_ID), ("--group", GROUP):
            self.assertEqual(self.texts(*words), first)
        self.assertEqual(self.texts("--since", "1h"), self.texts())
        self.assertEqual(self.texts("--until", "1h"), [])
        self.assertEqual(self.texts("--limit", 2), self.texts()[-2:])

        rows = list(csv.DictReader(io.StringIO(self.says("history", "--csv"))))
        self.assertEqual([row["text"] for row in rows], self.texts())
        request = next(row for row in rows if row["kind"] == "request")
        self.assert_has(request, group=GROUP, radio=str(RADIO), request="alert")
        for name, degrees in POSITION.items():
            self.assertAlmostEqual(float(request[name]), degrees, 3)

    def test_when_the_history_is_longer_than_a_page_then_all_of_it_is_exported(self):
        self.start()
        for _ in range(600):
            self.status.write(command="log_level", level="error")
            self.status.read()
        self.assertEqual(len(self.texts()), 200)
        self.assertEqual(self.says("history", "--csv").count("sets the log level"), 600)
        self.assertEqual(len(self.texts("--limit", 555)), 555)

    def test_when_a_search_makes_no_sense_then_the_cause_is_named(self):
        self.start()
        for words, code, cause in [(("--since", "yesterday"), 2, "--since: \"yesterday\" is no"),
                                   (("--since", "1h", "--until", "2h"), 2, "later than"),
                                   (("--limit", 0), 2, "--limit"),
                                   (("--csv", "--json"), 2, "excludes"),
                                   (("--group", 77), 1, "no group has"),
                                   (("--radio", "Bob"), 1, "neither a radio's number"),
                                   (("--radio", ""), 1, "radio")]:
            with self.subTest(words):
                self.assertIn(cause, self.says("history", *words, code=code))
        self.assertFalse(self.json_of("history", "--group", 77)["ok"])
