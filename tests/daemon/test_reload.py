"""A reload of the running daemon, and what it tells a service manager."""
import os
import signal
import socket
import unittest.mock

from tests.rig import bodies, speech
from tests.rig.case import Case
from tests.rig.daemon import TALKGROUP, group_id
from tests.rig.media import Media
from tests.rig.waiting import LIMIT, until


class Reload(Case):
    def save(self, text=None):
        (self.daemon.socket_path.parent / "iwfd.toml").write_text(text or self.config.toml())

    def reload(self):
        self.save()
        return self.status.ask("reload")

    def talkgroups(self):
        return [row["talkgroup"] for row in self.status.ask("groups")["groups"]]

    def add_group(self):
        self.config["group"].append(self.config["group"][0] | {"id": group_id(50), "talkgroup": 50})

    def test_when_a_group_is_added_by_sighup_then_it_carries_speech_and_an_emergency_stays(self):
        self.start()
        self.radio_calls(priority="emergency")
        self.add_group()
        self.save()
        self.daemon.send_signal(signal.SIGHUP)
        self.daemon.logged("reloaded. Applied: groups added")
        self.assert_has(self.status.group(), call=True, emergency="in-progress")

        media = self.closing(Media(self.peer))
        self.radios.send("ptt", radio=1002, talkgroup=50)
        invite = self.peer.expect("INVITE")
        self.peer.accept(invite)
        self.radios.result("ptt")
        media.aim(bodies.split(invite.body)[bodies.SDP])
        media.grant()
        for frame in speech.word("check")[:10]:
            self.radios.send("voice", radio=1002, talkgroup=50, pcm=speech.to_pcm(frame))
        self.assertTrue(media.speech.receive())
        self.assertIn("groups added", str(self.status.ask("history")))

    def test_when_a_position_came_before_a_reload_then_it_goes_with_an_alert_after_it(self):
        self.start()
        self.radios.send("location", latitude=48.2, longitude=16.37)
        until("the position", lambda: self.status.ask("locations")["locations"])
        self.add_group()
        self.assertTrue(self.reload()["ok"])
        self.radios.send("alert", talkgroup=50)
        self.assertIn(bodies.LOCATION, bodies.split(self.peer.expect("MESSAGE").body))

    def test_when_it_is_stopped_during_a_reload_then_it_ends_cleanly(self):
        self.start()
        for number in range(100, 400):
            self.config["group"].append(self.config["group"][0]
                                        | {"id": group_id(number), "talkgroup": number})
        self.save()
        self.daemon.send_signal(signal.SIGHUP)
        self.assertEqual(self.daemon.stop(), 0)

    def test_when_the_file_is_bad_then_nothing_changes(self):
        self.start()
        self.add_group()
        self.config["adapter"][0]["listen"] = "nowhere"
        reply = self.reload()
        self.assertFalse(reply["ok"])
        self.assertRegex(reply["mistakes"][0], r"iwfd.toml:\d+: .*nowhere")
        self.save("[gateway")
        self.assertFalse(self.status.ask("reload")["ok"])
        self.assertEqual(self.talkgroups(), [TALKGROUP])
        self.radio_calls()

    def test_when_a_listener_changes_then_a_restart_is_asked_for_until_it_is_put_back(self):
        self.start()
        before = self.config["sip"]["listen"]
        self.config["sip"]["listen"] = f"127.0.0.1:{self.ports.take()}"
        self.assert_has(self.reload(), ok=True, applied=[], needs_restart=["sip.listen"])
        self.radio_calls()
        self.config["sip"]["listen"] = before
        self.assert_has(self.reload(), ok=True, needs_restart=[])

    def test_when_a_busy_group_is_removed_then_it_goes_by_itself_after_its_call(self):
        self.prepare(groups=2)
        self.start()
        dialog = self.radio_calls()
        del self.config["group"][0]
        self.assertIn(group_id(TALKGROUP), self.reload()["waiting"][0])
        self.assertEqual(dialog.ask("BYE").status, 200)
        until("the group to go", lambda: self.talkgroups() == [TALKGROUP + 1])
        self.radios.send("ptt")
        self.assertIn("in no group", self.radios.result("ptt", accepted=False)["reason"])

    def test_when_there_is_no_call_to_release_then_the_history_claims_none(self):
        self.start()
        self.status.write(command="release", group=TALKGROUP)
        self.assertEqual(self.status.read()["released"], 0)
        self.assertIn("asks to release the call, but there is none",
                      str(self.status.ask("history")))

    def test_when_a_private_emergency_is_on_its_way_then_a_drain_does_not_wait_for_it(self):
        self.prepare()
        self.config["user"] = [{"id": "sip:alice@county.example", "peer": "county",
                                "radio_id": 501}]
        self.start()
        self.radios.send("ptt", target=501, priority="emergency")
        self.peer.expect("INVITE")
        self.status.shows("calls", state="calling", priority="emergency")
        self.assertEqual(self.status.ask("drain")["calls"], 0)

    def test_when_systemd_runs_it_then_it_is_told_each_step_and_the_watchdog_is_fed(self):
        manager = self.closing(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
        manager.bind(str(self.new_folder() / "notify"))
        manager.settimeout(LIMIT)
        with unittest.mock.patch.dict(os.environ, NOTIFY_SOCKET=manager.getsockname(),
                                      WATCHDOG_USEC="400000"):
            self.start()

        def told():
            while (words := manager.recv(4096).decode()) == "WATCHDOG=1":
                pass
            return words.split("\n")[0]

        self.assertEqual(told(), "READY=1")
        self.assertEqual([manager.recv(4096) for _ in range(2)], [b"WATCHDOG=1"] * 2)
        self.daemon.send_signal(signal.SIGHUP)
        self.assertEqual([told(), told()], ["RELOADING=1", "READY=1"])
        self.daemon.send_signal()
        self.assertEqual(told(), "STOPPING=1")
        self.assertEqual(self.daemon.wait(), 0)
