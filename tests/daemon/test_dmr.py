"""The dmr adapter in the running daemon, between a scripted master and a scripted MCPTT system."""
import pathlib

from tests.rig import bodies, dmr
from tests.rig.case import Case
from tests.rig.clients import Status
from tests.rig.daemon import GROUP, RADIO, RADIO_ID, TALKGROUP, USER, built
from tests.rig.media import IDLE, RELEASE, REQUEST, TAKEN, Media, floor_message, rtp
from tests.rig.process import Process
from tests.rig.waiting import until

PASSWORD = "correct-horse"
REPEATER = 310001


class DmrCase(Case):
    def setUp(self):
        super().setUp()
        self.prepare()
        self.master = self.closing(dmr.Master(self.ports.take(), PASSWORD))
        self.media = self.closing(Media(self.peer))
        self.adapter = {"name": "hill", "plugin": "dmr", "master": self.master.address,
                        "password": PASSWORD, "repeater_id": REPEATER, "slot": 2}
        self.config["adapter"] = [self.adapter]

    def start(self, until_logged="logged in to", **keys):
        self.adapter.update(keys)
        self.daemon = self.launch(self.config)
        self.daemon.logged(r"\| iwfd .* is serving")
        self.status = self.closing(Status(self.daemon.socket_path, TALKGROUP))
        self.daemon.logged(until_logged)

    def accept(self):
        dialog = self.peer.accept()
        self.media.aim(bodies.split(dialog.invite.body)[bodies.SDP])
        return dialog

    def user_talks(self, radio, packets):
        self.media.floor.send(floor_message(TAKEN, USER))
        # On a slow machine, an emergency is announced before its talker begins.
        while (header := self.master.expect()).source != radio:
            pass
        for packet in packets:
            self.media.speech.send(packet)
        self.media.floor.send(floor_message(IDLE))
        return [header] + self.master.hear_call()


class Link(DmrCase):
    def test_when_the_master_restarts_then_the_gateway_logs_in_again_and_leaves_at_its_stop(self):
        self.start()
        self.daemon.logged("is up: .*; no audio: no vocoder is set")
        self.master.end_session()
        self.daemon.logged("the master at .* is closing")
        until("a second login", lambda: self.daemon.output.count("logged in to") == 2)
        self.assertEqual(self.daemon.stop(), 0)
        until("the logout", lambda: "RPTCL" in self.master.commands)

    def test_when_the_password_is_refused_then_the_status_says_so_and_does_not_show_it(self):
        self.master.password = "another"
        self.start(until_logged="refused the password")
        alarms = str(self.status.ask("alarms"))
        self.assertIn("refused the password", alarms)
        self.assertNotIn(PASSWORD, alarms + self.daemon.output)

    def test_when_settings_are_wrong_then_each_is_named_and_the_password_is_not_shown(self):
        self.adapter.update(slot=3, pasword=PASSWORD, password_file=PASSWORD)
        daemon = self.launch(self.config, "--check")
        self.assertNotEqual(daemon.wait(), 0)
        for mistake in ("slot must be", "pasword", "not both"):
            self.assertIn(mistake, daemon.output)
        self.assertNotIn(PASSWORD, daemon.output)

    def test_when_the_example_is_checked_then_it_is_sound(self):
        example = pathlib.Path(__file__).resolve().parents[2] / "config/dmr.toml"
        check = Process([built("bin", "iwfd"), "--config", example, "--check"], self.new_folder())
        self.assertEqual(check.wait(), 0, check.output)


class Emergencies(DmrCase):
    def check_emergency_call(self, framed):
        self.start()
        self.master.call(RADIO, TALKGROUP, dmr.EMERGENCY, framed)
        self.assert_has(self.accept().invite.info, to=GROUP, user=RADIO_ID, emergency=True)
        self.status.reaches(emergency="in-progress")
        self.media.grant()
        self.media.speech.receive()
        self.media.expect(RELEASE)

    def test_when_a_radio_makes_an_emergency_call_then_the_invite_is_one_under_its_id(self):
        self.check_emergency_call(framed=True)

    def test_when_its_header_and_terminator_are_lost_then_it_is_the_same(self):
        self.check_emergency_call(framed=False)

    def test_when_a_radio_sends_an_alarm_then_it_is_acknowledged_only_after_mcptt_accepts(self):
        self.start()
        self.master.alarm(RADIO, TALKGROUP)
        alert = self.peer.expect("MESSAGE")
        self.assert_has(alert.info, user=RADIO_ID, alert=True)
        self.peer.repeated(alert)
        self.assertTrue(self.master.traffic.empty())
        self.peer.respond(alert, 200)
        self.assertEqual(self.master.expect(), (REPEATER, RADIO, True, dmr.CSBK,
                                                dmr.csbk_burst(0x20, 0xA7, RADIO, REPEATER)))

    def test_when_a_radio_keys_the_cancel_talkgroup_then_and_only_then_the_emergency_ends(self):
        self.start(cancel_emergency=f"talkgroup 9011 for {TALKGROUP}")
        self.master.call(RADIO, TALKGROUP, dmr.EMERGENCY)
        self.accept()
        self.master.call(RADIO, TALKGROUP)
        for _ in range(2):
            self.media.grant()
            self.media.expect(RELEASE)
        self.assertEqual(self.peer.unread(), [])
        self.assert_has(self.status.group(), emergency="in-progress")
        self.master.call(RADIO, 9011)
        self.assert_has(self.peer.accept().invite.info, user=RADIO_ID, emergency=False)
        self.status.reaches(emergency="no-emergency")

    def test_when_an_mcptt_user_talks_in_an_emergency_then_it_has_the_bit_and_the_radio_id(self):
        self.config["user"] = [{"id": USER, "peer": "county", "radio_id": 5001}]
        self.start()
        dialog = self.peer.call(emergency=True)
        self.media.aim(bodies.split(dialog.response.body)[bodies.SDP])
        header, *voice, terminator = self.user_talks(5001, map(rtp, range(5)))
        lc = dmr.link_control(5001, TALKGROUP, dmr.EMERGENCY)
        self.assertEqual(header, (5001, TALKGROUP, False, dmr.HEADER, dmr.lc_burst(lc, dmr.HEADER)))
        self.assertEqual([packet.burst for packet in voice[:6]],
                         [dmr.voice_burst(lc, phase, dmr.SILENCE) for phase in range(6)])
        self.assertEqual(terminator.burst, dmr.lc_burst(lc, dmr.TERMINATOR))

    def test_when_an_mcptt_user_with_no_radio_id_alerts_then_the_alarm_has_the_default_id(self):
        self.start(default_radio_id=9000)
        self.peer.ask("MESSAGE", body=bodies.notice(alert=True))
        self.assertEqual(self.master.expect().burst, dmr.csbk_burst(0x27, 1, TALKGROUP, 9000))


class Speech(DmrCase):
    def test_when_a_radios_speech_is_played_back_to_it_then_it_has_crossed_both_ways(self):
        self.start(vocoder=self.closing(dmr.Vocoder(self.ports.take())).address)
        self.daemon.logged("logged in to .*, slot 2$")
        self.master.call(RADIO, TALKGROUP, frame=dmr.LOUD)
        self.accept()
        self.media.grant()
        packets = [self.media.speech.receive().data for _ in range(18)]
        self.media.expect(RELEASE)
        self.media.floor.send(floor_message(IDLE))
        heard = self.user_talks(REPEATER, (rtp(at, data[12:]) for at, data in enumerate(packets)))
        self.assertGreaterEqual(sum(packet.burst.startswith(dmr.LOUD) for packet in heard), 4)


class PrivateCalls(DmrCase):
    NUMBER = 5001
    LENT = 16776000

    def start_with_speech(self):
        self.start(private_numbers="5001-5009, 16776000-16776415",
                   vocoder=self.closing(dmr.Vocoder(self.ports.take())).address)
        self.daemon.logged("logged in to .*, slot 2$")

    def check_radio_hears(self, number, options, packets, last_word):
        """Plays `packets` back until the radio hears sound, then ends the talk burst."""
        lc = dmr.link_control(number, RADIO, options, private=True)
        self.assertEqual(self.master.expect(),
                         (number, RADIO, True, dmr.HEADER, dmr.lc_burst(lc, dmr.HEADER)))
        for at, data in enumerate(packets):
            self.media.speech.send(rtp(at, data[12:]))
        while not (packet := self.master.expect()).burst.startswith(dmr.LOUD):
            self.assertNotEqual(packet.kind, dmr.TERMINATOR)
        self.media.floor.send(floor_message(last_word))
        self.assertEqual(self.master.hear_call()[-1].burst, dmr.lc_burst(lc, dmr.TERMINATOR))

    def test_when_a_radio_makes_an_emergency_private_call_then_speech_crosses_both_ways(self):
        self.config["user"] = [{"id": USER, "peer": "county", "radio_id": self.NUMBER}]
        self.start_with_speech()
        self.master.call(RADIO, self.NUMBER, dmr.EMERGENCY, frame=dmr.LOUD, private=True)
        info = self.accept().invite.info
        self.assert_has(info, to=USER, user=RADIO_ID, emergency=True)
        self.assertEqual(info["session-type"], "private")
        packets = [self.media.speech.receive().data for _ in range(18)]
        self.media.expect(IDLE)
        self.media.floor.send(floor_message(REQUEST))
        self.check_radio_hears(self.NUMBER, dmr.EMERGENCY, packets, RELEASE)

    def test_when_a_user_with_no_radio_id_rings_a_radio_then_they_talk_under_a_lent_number(self):
        self.start_with_speech()
        info = bodies.info(to=RADIO_ID, user=USER).text.replace(
            "<mcptt-Params>", "<mcptt-Params><session-type>private</session-type>")
        dialog = self.peer.dial({"Answer-Mode": "Manual"},
                                bodies.multipart(self.peer.sdp, bodies.Body(bodies.INFO, info)))
        dialog.ack(dialog.response)
        self.media.aim(bodies.split(dialog.response.body)[bodies.SDP])
        self.master.call(RADIO, self.LENT, frame=dmr.LOUD, private=True)
        self.media.grant()
        packets = [self.media.speech.receive().data for _ in range(18)]
        self.media.expect(RELEASE)
        self.media.floor.send(floor_message(IDLE))
        self.media.floor.send(floor_message(TAKEN, USER))
        self.check_radio_hears(self.LENT, 0, packets, IDLE)
