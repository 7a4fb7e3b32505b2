"""The daemon through kills, full disks and damaged journals."""
import contextlib
import resource
import signal
import sqlite3
import subprocess

from tests.rig.case import Case
from tests.rig.clients import Radios
from tests.rig.daemon import GROUP, RADIO, RADIO_ID, TALKGROUP, USER, Config, built
from tests.rig.waiting import LIMIT, until

UNHEARD = f"group {GROUP}"


class Survival(Case):
    def setUp(self):
        super().setUp()
        self.prepare()
        self.folder = self.new_folder()
        self.state = self.folder / "state"
        self.journal = self.state / "journal.db"
        self.start()

    def start(self):
        self.daemon = self.launch(self.config, folder=self.folder).connect()
        self.radios, self.status = self.daemon.radios, self.daemon.status

    def crash(self):
        self.daemon.stop(signal.SIGKILL)
        self.start()

    def alert(self, radio=RADIO):
        self.radios.send("alert", radio=radio)
        self.peer.respond(self.peer.expect("MESSAGE"), 200)
        self.radios.result("alert")

    def home_here(self, affiliated):
        """Stops the daemon, and starts it as the group's home."""
        self.assertEqual(self.daemon.stop(), 0)
        self.config["group"][0].update(
            home="local", type="chat", members=[USER], affiliated=affiliated)
        self.config["user"] = [{"id": USER, "peer": "county"}]
        self.start()

    def alarms_are(self, *names, among=("journal", "journal damage")):
        until(f"the alarms {names}", lambda: list(names) == [
            alarm["name"] for alarm in self.status.ask("alarms")["alarms"]
            if alarm["name"] in among])

    def test_when_killed_in_an_emergency_then_the_radios_are_told_and_the_call_returns(self):
        self.peer.call(emergency=True, alert=True)
        self.crash()
        self.radios.expect("priority", priority="emergency")
        self.radios.expect("alert", user=USER, active=True)
        self.peer.accept()
        self.status.reaches(emergency="in-progress", alerts=[USER], call=True)

    def test_when_killed_with_an_alert_undelivered_then_it_is_sent_and_answered(self):
        self.radios.send("alert", latitude=48.5, longitude=2.25)
        first = self.peer.expect("MESSAGE")
        with contextlib.closing(sqlite3.connect(f"file:{self.journal}?mode=ro", uri=True)) as file:
            query = "SELECT radio, request, round(latitude, 3) FROM undelivered"
            rows = until("the commit", lambda: self.stored(file, query))
        self.assertEqual(rows, [(RADIO, "alert", 48.5)])
        self.crash()
        again = self.peer.expect("MESSAGE")
        self.assertNotEqual(again["Call-ID"], first["Call-ID"])
        self.peer.respond(again, 200)
        self.radios.result("alert")

    @staticmethod
    def stored(file, query):
        with contextlib.suppress(sqlite3.OperationalError):
            return file.execute(query).fetchall()

    def test_when_stopped_with_a_cancel_under_way_then_its_only_result_follows_the_restart(self):
        self.radio_calls(priority="emergency")
        self.radios.send("cancel_emergency")
        self.peer.expect("INVITE")
        self.assertEqual(self.daemon.stop(), 0)
        self.assertNotIn("emergency cancel refused", self.daemon.output)
        self.start()
        self.daemon.logged("emergency cancel refused: the gateway restarted")
        self.status.reaches(emergency="in-progress")

    def test_when_a_group_is_homed_here_anew_then_its_undelivered_alert_is_taken_up(self):
        self.radios.send("alert")
        self.peer.expect("MESSAGE")
        self.home_here([USER])
        self.status.reaches(role="controlling", alerts=[RADIO_ID])
        self.peer.expect("MESSAGE")

    def test_when_no_member_takes_a_radios_alert_then_an_alarm_shows_until_one_does(self):
        self.home_here([USER])
        self.radios.send("alert")
        self.radios.result("alert")
        self.peer.respond(self.peer.expect("MESSAGE"), 503)
        self.alarms_are(UNHEARD, among=[UNHEARD])
        self.peer.respond(self.peer.expect("MESSAGE"), 200)
        self.alarms_are(among=[UNHEARD])

    def test_when_nobody_is_affiliated_then_a_radios_emergency_shows_an_alarm_until_it_ends(self):
        self.home_here([])
        self.radios.send("ptt", priority="emergency")
        self.radios.result("ptt")
        self.alarms_are(UNHEARD, among=[UNHEARD])
        self.crash()
        self.alarms_are(UNHEARD, among=[UNHEARD])
        self.radios.send("cancel_emergency")
        self.radios.result("cancel_emergency")
        self.alarms_are(among=[UNHEARD])

    def test_when_stopped_then_the_states_and_the_history_stay(self):
        self.alert()
        self.assertEqual(self.daemon.stop(), 0)
        self.start()
        self.status.reaches(alerts=[RADIO_ID])
        request, result = (entry for entry in self.status.ask("history")["history"]
                           if entry["kind"] != "alarm")
        self.assert_has(request, kind="request", request="alert", radio=RADIO)
        self.assert_has(result, kind="result", text="alert accepted")
        table = subprocess.run(
            [built("bin", "iwfctl"), "--socket", self.daemon.socket_path, "history"],
            capture_output=True, text=True, check=True, timeout=LIMIT).stdout
        self.assertRegex(table, rf"(?s)^TIME .*{result['time']} +result .* alert accepted\n")

    def test_when_a_client_connects_then_it_alone_is_told_what_stands(self):
        # The link's coming up tells every client the states again.
        self.daemon.logged("adapter hill is up")
        dialog = self.peer.call(emergency=True, alert=True)
        self.radios.expect("priority", priority="emergency")
        self.radios.expect("alert", active=True)
        late = self.closing(Radios(self.config.sim_port, RADIO, TALKGROUP))
        self.assertEqual([line["event"] for line in late.inbox], ["priority", "alert"])
        dialog.reinvite(emergency=False, alert=False)
        self.radios.expect("priority", priority="normal")
        self.radios.expect("alert", active=False)
        self.assertFalse({"priority", "alert"} & {line["event"] for line in self.radios.inbox})
        self.assertEqual(self.closing(Radios(self.config.sim_port, RADIO, TALKGROUP)).inbox, [])

    def test_when_the_disk_is_full_then_alerts_pass_and_are_stored_later(self):
        limits = resource.prlimit(self.daemon.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(self.daemon.pid, resource.RLIMIT_FSIZE, (0, limits[1]))
        self.alert()
        self.alarms_are("journal")
        resource.prlimit(self.daemon.pid, resource.RLIMIT_FSIZE, limits)
        self.alarms_are()
        self.crash()
        self.status.reaches(alerts=[RADIO_ID])

    def test_when_the_file_is_rubbish_then_it_is_kept_aside_and_alerts_pass(self):
        self.daemon.stop()
        self.journal.write_text("rubbish" * 1000)
        self.start()
        self.alert()
        self.alarms_are("journal damage")
        self.crash()
        self.status.reaches(alerts=[RADIO_ID])
        aside = self.state / "journal.db.damaged-1"
        self.assertEqual(aside.read_text(), "rubbish" * 1000)
        self.alarms_are("journal damage")
        aside.unlink()
        self.alarms_are()

    def test_when_the_format_is_newer_then_the_daemon_refuses_to_start(self):
        self.daemon.stop()
        with contextlib.closing(sqlite3.connect(self.journal)) as file:
            file.execute("PRAGMA user_version = 999")
        before = self.journal.read_bytes()
        refused = self.launch(self.config, folder=self.folder)
        self.assertEqual(refused.wait(), 1)
        self.assertIn("has format version 999", refused.output)
        self.assertEqual([file.read_bytes() for file in self.state.iterdir()], [before])

    def test_when_a_second_daemon_has_the_same_folder_then_it_is_refused(self):
        other = Config(self.ports, self.peer.port)
        other["gateway"]["state_dir"] = str(self.state)
        second = self.launch(other)
        self.assertEqual(second.wait(), 1)
        self.assertIn(f"another iwfd is using {self.state}", second.output)
        self.alert()
