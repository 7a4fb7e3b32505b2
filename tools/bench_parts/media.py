"""The jobs whose result is speech or floor control on the wire."""
import base64
import collections
import math
import random
import struct
import time

from .figures import Outcome, Row, Stage, percentile
from .gateway import chat, event, users
from .peers import Rtpengine, SendLoop, encoder_time
from .process import Process
from .signalling import RADIO, check_fan_out
from .wire import Inlet, Packet, paced, require, wait

FRAME_TIME = 0.02
REQUEST, GRANTED, RELEASE = 0, 1, 4
RTP_SIZE = 12 + 33  # With one frame at 12.65 kbit/s, bandwidth-efficient (RFC 4867 4.3).


def _floor(kind: int) -> bytes:
    return struct.pack("!BBHI4s", 0x80 | kind, 204, 2, 1, b"MCPT")


def _is_grant(packet: Packet) -> bool:
    return packet.data[8:12] == b"MCPT" and packet.data[0] & 15 == GRANTED


def _rtp(number: int) -> bytes:
    bits = 0xF << 260 | 2 << 255 | 1 << 254 | random.Random(number).getrandbits(253) << 1
    return struct.pack("!BBHII", 0x80, 97, number % 65536, 320 * number, 1) + bits.to_bytes(33)


def _vowel(frame: int) -> list[int]:
    """A buzz that wanders in pitch and never pauses, so that every frame must be sent."""
    phases = (at / 11 + 9 * math.sin(at / 900) for at in range(160 * frame, 160 * frame + 160))
    return [int(sum(4000 / n * math.sin(n * phase) for n in range(1, 12))) for phase in phases]


def _in_sequence(packets: list[Packet]) -> bool:
    numbers = [int.from_bytes(packet.data[2:4]) for packet in packets]
    return all((after - before) % 65536 == 1 for before, after in zip(numbers, numbers[1:]))


def listeners(stage: Stage, count: int) -> Outcome:
    """A member talks to the others. The gateway also decodes the speech for its radios."""
    system, talker, floor = stage.system, stage.own(Inlet()), stage.own(Inlet())
    ears = [stage.own(Inlet()) for _ in range(count)]
    loop = stage.own(SendLoop(stage.programs, stage.folder, ears))
    engine = stage.own(Rtpengine(stage.folder, talker.port, [ear.port for ear in ears],
                                 system.sink.port))
    gateway = stage.gateway(users(count + 1) + chat(1, range(count + 1)))
    for member, ear in enumerate(ears):
        system.join(gateway.port, 1, member, speech=ear.port)
    speech_port, floor_port = system.join(gateway.port, 1, count, talker.port, floor.port)
    frames = int(stage.seconds(2) / FRAME_TIME)

    def talk(relay: Process, port: int, turn: int) -> float:
        said = [_rtp(at) for at in range(turn * frames, (turn + 1) * frames)]
        before = relay.cpu()
        for at in paced(frames + 2, FRAME_TIME):
            if at < frames:
                talker.send(said[at], port)
        spent = relay.cpu() - before
        for ear in ears:
            heard = ear.collect(frames, "the speech")
            require([packet.data[12:] for packet in heard] == [packet[12:] for packet in said]
                    and _in_sequence(heard), "a listener heard something else")
        return spent / frames / count / 1e3

    def through_gateway(turn: int) -> float:
        floor.send(_floor(REQUEST), floor_port)
        wait(lambda: any(map(_is_grant, floor.read())), "the floor")
        time.sleep(0.05)
        spent = talk(gateway, speech_port, turn)
        floor.send(_floor(RELEASE), floor_port)
        wait(lambda: gateway.heard("idle") > turn, "the end of the transmission")
        # The jitter buffer may drop a frame that this script sent late.
        require(gateway.heard("voice") >= (turn + 0.5) * frames, "the radios missed the speech")
        system.serve()
        return spent

    turns = [(through_gateway(turn), talk(engine, engine.port, turn), talk(loop, loop.port, turn))
             for turn in range(stage.rounds + 1)]
    ours, theirs, bare = (list(each) for each in zip(*turns[1:]))
    name = f"One talker to {count:,} listeners, CPU per packet"
    return Outcome([Row(name, "µs", ours, "rtpengine", theirs, most_ratio=1),
                    Row(name, "µs", ours, "send loop", bare, most_ratio=1.3)],
                   {("CPU per packet sent", "µs"): ours})


class _BusySite:
    """Group 1 is large, and gets alerts. In group 2 a member asks for the floor again and again.
    In each of the others a radio talks to one member."""

    def __init__(self, stage: Stage, talking: int) -> None:
        self.system, self.members = stage.system, 20 if stage.brief else 1000
        self.groups = range(3, 3 + talking)
        self.ear, self.floor, self.echo = (stage.own(Inlet()) for _ in range(3))
        self.loop = stage.own(SendLoop(stage.programs, stage.folder, [self.echo]))
        self.gateway = stage.gateway(users(self.members) + chat(1, range(self.members)) + "".join(
            chat(at, range(1)) for at in (2, *self.groups)))
        port = self.gateway.port
        self.floor_port = self.system.join(port, 2, 0, floor=self.floor.port)[1]
        self.group_at = {self.system.join(port, at, 0, speech=self.ear.port)[0]: at
                         for at in self.groups}
        self.speech = [_vowel(at) for at in range(25)]
        vowels = [base64.b64encode(struct.pack("<160h", *frame)).decode() for frame in self.speech]
        self.lines = {at: [event("voice", 1000 + at, at, pcm=pcm) for pcm in vowels]
                      for at in self.groups}

    def _tell_all(self, name: str) -> None:
        self.gateway.tell(b"".join(event(name, 1000 + at, at) for at in self.groups))

    def play(self, frames: int) -> dict[str, float]:
        """The talkers are spread over the 20 ms of a frame. An alert comes meanwhile."""
        gateway, granted = self.gateway, self.gateway.heard("floor") + len(self.groups)
        self._tell_all("ptt")
        wait(lambda: gateway.heard("floor") >= granted, "the radios' floors")
        sent: dict[int, list[int]] = {at: [] for at in self.groups}
        asked, echoed, alerted, heard = [], [], 0, []
        before = gateway.cpu()
        for tick in paced(20 * frames, 0.001):
            frame, slot = divmod(tick, 20)
            if talkers := self.groups[slot::20]:
                now = gateway.tell(b"".join(self.lines[at][(at + frame) % 25] for at in talkers))
                for at in talkers:
                    sent[at].append(now)
            if slot % 10 == 0:
                asked.append(self.floor.send(_floor(REQUEST), self.floor_port))
            elif slot % 10 == 2:
                echoed.append(self.echo.send(_floor(REQUEST), self.loop.port))
            elif slot % 10 == 5:
                self.floor.send(_floor(RELEASE), self.floor_port)
            if tick == 20 * frames // 3:
                alerted = gateway.tell(event("alert", RADIO, 1))
            self.system.serve(10)
            if slot == 19:
                heard += self.ear.read()
                gateway.heard()
        spent = gateway.cpu() - before
        self._tell_all("release")
        check_fan_out(self.system.take(self.members), "MESSAGE", alert="true")
        gateway.tell(event("cancel_alert", RADIO, 1))
        self.system.take(self.members)
        self.system.sink.read()

        delays, lost = self._pair(sent, heard + self.ear.read())
        return {"lost": lost, "cpu": spent / frames / len(self.groups) / 1e3,
                "delay": percentile([delay for _, delay in delays], 0.99),
                "gap": max(delay for when, delay in delays if -20e6 < when - alerted < 200e6),
                "floor": self._p99(asked, list(filter(_is_grant, self.floor.read()))),
                "echo": self._p99(echoed, self.echo.read())}

    def _pair(self, sent: dict[int, list[int]], heard: list[Packet]
              ) -> tuple[list[tuple[int, float]], int]:
        """When each frame was sent, with its delay in milliseconds; and how many were lost."""
        streams = collections.defaultdict(list)
        for packet in heard:
            streams[self.group_at[packet.port]].append(packet)
        delays, lost = [], 0
        for at, times in sent.items():
            packets = streams[at]
            require(len(packets) <= len(times) and _in_sequence(packets)
                    and all(len(packet.data) == RTP_SIZE for packet in packets), "wrong RTP")
            lost += len(times) - len(packets)
            delays += [(when, (packet.time - when) / 1e6) for when, packet in zip(times, packets)]
        # The encoder is exact, so groups that said the same must sound the same, and no others.
        sounds = {(at % 25, b"".join(packet.data[12:] for packet in packets))
                  for at, packets in streams.items()}
        require(lost or len(sounds) == len(dict(sounds)) == len({sound for _, sound in sounds}),
                "a group heard another's speech")
        return delays, lost

    @staticmethod
    def _p99(asked: list[int], answers: list[Packet]) -> float:
        require(len(asked) == len(answers), f"{len(answers)} answers to {len(asked)} requests")
        return percentile([(answer.time - at) / 1e6 for at, answer in zip(asked, answers)], 0.99)


def talkgroups(stage: Stage, count: int) -> Outcome:
    site = _BusySite(stage, count)
    plays = [site.play(int(stage.seconds(5) / FRAME_TIME))
             | {"encoder": encoder_time(site.speech)} for _ in range(stage.rounds + 1)][1:]
    of = {key: [play[key] for play in plays] for key in plays[0]}
    name = f"{count} talkgroups transcoded"
    return Outcome([
        Row(f"{name}, frames lost", "", of["lost"], most=0, always=True),
        Row(f"{name}, added delay, p99", "ms", of["delay"], most=10),
        Row(f"{name}, longest delay in a fan-out", "ms", of["gap"], most=1000 * FRAME_TIME,
            always=True),
        Row(f"{name}, CPU per frame", "µs", of["cpu"], "the encoder alone", of["encoder"]),
        Row("Floor request to grant under that load, p99", "ms", of["floor"], "send loop",
            of["echo"], most=2),
    ], {("CPU per frame transcoded", "µs"): of["cpu"]})
