"""Speech through real daemons: two back to back, and one against the scripted peer."""
import os
import pathlib
import re
import struct
import unittest

from tests.rig import bodies
from tests.rig.case import Case
from tests.rig.clients import Status
from tests.rig.daemon import (GATEWAY_ID, GATEWAY_PSI, GROUP, PEER_PSI, RADIO, RADIO_ID, TALKGROUP,
                              USER, Config, group_id)
from tests.rig.media import IDLE, RELEASE, SSRC, TAKEN, Media, Stream, floor_message, rtp
from tests.rig.relay import Relay
from tests.rig.speech import hear, say, sentence, voiced
from tests.rig.waiting import until

OUTWARD, INWARD = TALKGROUP, TALKGROUP + 1
SENDER_REPORT, GOODBYE = 200, 203


def counter(daemon, name):
    rows = daemon.status.ask("counters")["counters"]
    return next(row["value"] for row in rows if row["name"] == name)


def reports_in(data):
    """The packets of a compound RTCP packet, by type."""
    size = 4 + 4 * int.from_bytes(data[2:4])
    return {data[1]: data[:size]} | reports_in(data[size:]) if data else {}


class SpeechCase(Case):
    def watch(self, daemon):
        watcher = self.closing(Status(daemon.socket_path, TALKGROUP))
        watcher.ask("watch")
        return watcher


class BackToBack(SpeechCase):
    """`home` controls two groups. Its radios talk on one, and those of `away` on the other."""

    def cross(self, frames, delay_ms=0, lose_every=0):
        """Returns what each side heard, and sets `records` to those of the listening sides."""
        home, away = (Config(self.ports, 0, groups=2) for _ in range(2))
        self.relay = self.closing(Relay(self.ports, (home, away), delay_ms / 1000, lose_every))
        home["gateway"]["domain"] = "county.example"
        home["sip"].update(participating_psi="sip:pf@county.example", controlling_psi=PEER_PSI)
        home["peer"][0].update(name="away", participating_psi=GATEWAY_PSI,
                               controlling_psi="sip:controlling@radio.example")
        home["user"] = [{"id": GATEWAY_ID, "speaks_for": "radio.example", "peer": "away"}]
        for group in home["group"]:
            group.update(home="local", members=[GATEWAY_ID], affiliated=[GATEWAY_ID])
        for near, far in ((home, away), (away, home)):
            near["peer"][0]["address"] = f"127.0.0.1:{self.relay.stand_in[far.sip[1]]}"
            near["adapter"][0]["open_delay"] = f"{delay_ms}ms"
        self.daemons = home, away = [self.launch(config).connect() for config in (home, away)]
        routes = [(home, away, OUTWARD), (away, home, INWARD)]
        watchers = [self.watch(listener) for _, listener, _ in routes]

        for talker, _, talkgroup in routes:
            say(talker.radios, frames, talkgroup=talkgroup)
        heard, self.records = [], []
        for (talker, listener, talkgroup), watcher in zip(routes, watchers):
            user = f"sip:{RADIO}@{talker.config['gateway']['domain']}"
            listener.radios.expect("talker", talkgroup=talkgroup, user=user)
            heard.append(hear(listener.radios, talkgroup))
            self.records.append(watcher.read(kind="transmission", group=group_id(talkgroup)))
        return heard

    def total(self, name):
        return sum(counter(daemon, name) for daemon in self.daemons)

    def check_whole(self, delay_ms):
        said = sentence("alarm river nine")
        heard = self.cross(said, delay_ms)
        for frames, record in zip(heard, self.records):
            # The codec's delay keeps back half of the last frame.
            self.assertGreaterEqual(voiced(frames), voiced(said) - 1)
            self.assertGreaterEqual(record["access_ms"], delay_ms)
            self.assert_has(record, frames_dropped=0, ended="released")
        # Every frame came out, but for those of pauses that were shortened.
        until("each frame to be accounted for",
              lambda: sum(map(len, heard)) + self.total("frames_skipped") >= 2 * len(said))
        self.assertEqual(self.total("frames_dropped"), 0)

    def test_when_the_call_is_set_up_at_once_then_every_word_is_whole(self):
        self.check_whole(0)

    def test_when_the_call_and_the_channel_each_take_650_ms_then_every_word_is_whole(self):
        self.check_whole(650)

    def test_when_the_call_and_the_channel_each_take_1500_ms_then_every_word_is_whole(self):
        self.check_whole(1500)

    def test_when_3_percent_of_packets_are_lost_then_the_speech_has_no_hole(self):
        said = (sentence("alarm river nine", pause=0) * 4)[:110]
        for frames, record in zip(self.cross(said, lose_every=33), self.records):
            self.assertGreaterEqual(len(frames), len(said))
            # A concealed frame is quieter than the one that it stands for, but is not silence.
            self.assertGreaterEqual(voiced(frames, above=-50), len(said) - 1)
            self.assertGreaterEqual(record["frames_lost"], 3)
        self.assertEqual(self.relay.lost, 6)


class Threads(SpeechCase):
    def waits(self):
        """How often each media thread has gone to sleep."""
        tasks = pathlib.Path(f"/proc/{self.daemon.pid}/task").glob("*/status")
        return {task: int(re.search(r"^voluntary_ctxt_switches:\s*(\d+)", text, re.M)[1])
                for task in tasks if (text := task.read_text()).startswith("Name:\tmedia\n")}

    @unittest.skipIf(len(os.sched_getaffinity(0)) < 2, "one core has one media thread")
    def test_when_groups_are_on_different_threads_then_each_carries_its_own_speech(self):
        self.prepare(groups=4, calls=5)
        self.start()
        before, ends = self.waits(), {}
        # Each group's number of frames is its own, so that speech in the wrong group shows.
        lengths = {TALKGROUP + at: 5 + 3 * at for at in range(4)}
        for talkgroup in lengths:
            ports = self.new_peer()
            ends[talkgroup], self.peer.sdp = self.closing(Media(ports)), ports.sdp
            dialog = self.peer.call(group=group_id(talkgroup))
            ends[talkgroup].aim(dialog.response.parts[bodies.SDP])

        for talkgroup, length in lengths.items():
            say(self.radios, sentence("alarm")[:length], talkgroup=talkgroup, radio=talkgroup)
        for media in ends.values():
            media.grant()
        for talkgroup, media in ends.items():
            packets = [media.speech.receive().data for _ in range(lengths[talkgroup])]
            self.assertEqual(len({packet[8:12] for packet in packets}), 1)
            media.expect(RELEASE)

        for talkgroup, media in ends.items():
            media.floor.send(floor_message(TAKEN, USER))
            self.radios.expect("talker", user=USER, talkgroup=talkgroup)
        for talkgroup, media in ends.items():
            for number in range(lengths[talkgroup]):
                media.speech.send(rtp(number))
            media.floor.send(floor_message(IDLE))
        for talkgroup, length in lengths.items():
            self.assertGreaterEqual(len(hear(self.radios, talkgroup)), length)
        self.assertEqual(counter(self.daemon, "packets_out"), sum(lengths.values()))
        busy = [task for task, count in self.waits().items() if count > before.get(task, 0) + 2]
        self.assertGreaterEqual(len(busy), 2)


class OneDaemon(SpeechCase):
    def setUp(self):
        super().setUp()
        self.prepare(groups=3, calls=2)
        self.media = self.closing(Media(self.peer))

    def radio_talks(self, frames=5):
        """Up to the Floor Request, which the test may grant."""
        say(self.radios, sentence("alarm")[:frames])
        dialog = self.peer.accept()
        self.media.aim(bodies.split(dialog.invite.body)[bodies.SDP])
        return dialog

    def peer_calls(self):
        dialog = self.peer.call()
        self.media.aim(bodies.split(dialog.response.body)[bodies.SDP])
        return dialog

    def user_talks(self, stream, numbers=range(5)):
        self.media.floor.send(floor_message(TAKEN, USER))
        self.radios.expect("talker", user=USER)
        for number in numbers:
            stream.send(rtp(number))
        self.media.floor.send(floor_message(IDLE))
        return hear(self.radios, TALKGROUP)

    def other_stream(self, host="127.0.0.1"):
        return self.closing(Stream(self.ports.take(), self.media.speech.remote, host))

    def reaches(self, name, value):
        until(f"{name} to be {value}", lambda: counter(self.daemon, name) == value)

    def test_when_the_sdp_did_not_name_the_source_then_its_packets_are_dropped_and_counted(self):
        self.start()
        self.peer_calls()
        self.assertEqual(self.user_talks(self.other_stream()), [])
        self.reaches("packets_from_strangers", 5)
        self.assertEqual(counter(self.daemon, "packets_in"), 0)
        self.assertGreaterEqual(len(self.user_talks(self.media.speech)), 5)

    def test_when_the_peer_latches_then_speech_goes_to_its_first_source_and_no_other(self):
        self.config["peer"][0]["latch"] = True
        self.start()
        self.peer_calls()
        self.other_stream("127.0.0.2").send(rtp(0))
        self.reaches("packets_from_strangers", 1)
        behind_nat = self.other_stream()
        self.assertGreaterEqual(len(self.user_talks(behind_nat)), 5)
        self.other_stream().send(rtp(5))
        self.reaches("packets_from_strangers", 2)
        say(self.radios, sentence("alarm")[:5])
        self.media.grant()
        self.assertEqual(behind_nat.receive().data[1] & 127, 97)

    def check_marking(self, dscp):
        self.start()
        dialog = self.radio_talks()
        sent = [self.media.grant(), self.media.speech.receive()]
        dialog.ask("BYE")
        sent.append(self.media.reports.receive())
        self.assertEqual([datagram.dscp for datagram in sent], [dscp] * 3)

    def test_when_no_dscp_is_set_then_media_is_marked_for_expedited_forwarding(self):
        self.check_marking(46)

    def test_when_a_dscp_is_set_then_all_media_has_it(self):
        self.config["media"]["dscp"] = 34
        self.check_marking(34)

    def test_when_both_sides_have_talked_then_rtcp_reports_each_stream_and_the_end(self):
        self.start()
        dialog = self.radio_talks()
        self.media.grant()
        packets = [self.media.speech.receive().data for _ in range(5)]
        self.media.expect(RELEASE)
        self.user_talks(self.media.speech, (0, 1, 3, 4))

        def is_complete(data):
            return data[0] & 31 == 1 and data[16:20] != bytes(4) and data[39] == 4

        report = reports_in(self.media.reports.receive(is_complete).data)[SENDER_REPORT]
        self.assertEqual(report[4:8], packets[0][8:12])
        count, octets, source, loss = struct.unpack("!4I", report[20:36])
        self.assertEqual((count, octets, source, loss & 0xFFFFFF),
                         (5, sum(len(packet) - 12 for packet in packets), SSRC, 1))
        dialog.ask("BYE")
        last = self.media.reports.receive(lambda data: GOODBYE in reports_in(data)).data
        self.assertIn(GATEWAY_ID.encode(), last)

    def test_when_the_ports_run_out_then_only_an_emergency_gets_those_kept_back(self):
        self.start()
        first = self.radio_calls()
        self.radios.send("ptt", talkgroup=TALKGROUP + 1, radio=1002)
        self.assertIn("no media ports", self.radios.result("ptt", False, radio=1002)["reason"])
        call = bodies.multipart(self.peer.sdp, bodies.notice(group=group_id(TALKGROUP + 1)))
        refusal = self.peer.ask("INVITE", body=call)
        self.assertGreaterEqual(refusal.status, 500)
        self.assertIn("no media ports", refusal["Warning"])
        self.assertEqual(counter(self.daemon, "calls_without_ports"), 2)

        urgent = self.radio_calls(talkgroup=TALKGROUP + 2, radio=1003, priority="emergency")
        ports = [bodies.read_ports(bodies.split(dialog.invite.body)[bodies.SDP])["audio"]
                 for dialog in (first, urgent)]
        self.assertEqual(ports, list(self.config.media[::4]))

    def test_when_a_transmission_ends_then_watch_and_the_log_have_its_record(self):
        self.start()
        watcher = self.watch(self.daemon)
        self.radio_talks(frames=10)
        self.media.grant()
        record = watcher.read(kind="transmission")
        self.assert_has(record, user=RADIO_ID, radio=RADIO, group=GROUP, priority="normal",
                        length_ms=200, frames_lost=0, frames_dropped=0, ended="released")
        self.assertEqual((record["from"], type(record["access_ms"])), ("radio", int))
        self.daemon.logged(f"{RADIO_ID} at normal priority for 200 ms")

        self.media.expect(RELEASE)
        self.user_talks(self.media.speech, (0, 1, 3, 4))
        record = watcher.read(kind="transmission")
        self.assert_has(record, user=USER, radio=None, group=GROUP, ended="released")
        self.assertEqual(record["from"], "mcptt")
        self.assertGreaterEqual(record["frames_lost"], 1)

    def test_when_a_call_at_a_peer_is_idle_then_the_gateway_leaves_after_the_last_frame(self):
        self.start(idle_leave="1s")
        said = (sentence("alarm", pause=0) * 10)[:75]
        say(self.radios, said)
        self.media.aim(bodies.split(self.peer.accept().invite.body)[bodies.SDP])
        self.media.grant()
        self.peer.respond(self.peer.expect("BYE"), 200)
        self.assertEqual(counter(self.daemon, "packets_out"), len(said))
        self.status.reaches(call=False)

    def test_when_a_call_homed_here_is_idle_then_it_is_released(self):
        self.config["user"] = [{"id": USER, "peer": "county"}]
        self.config["group"][0].update(id="sip:rescue@radio.example", home="local", members=[USER],
                                       affiliated=[USER])
        self.start(idle_call="1s")
        self.radio_calls()
        self.radios.send("release")
        self.peer.respond(self.peer.expect("BYE"), 200)
        self.status.reaches(call=False)
