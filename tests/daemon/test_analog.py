"""The analog adapter in the running daemon, between a scripted radio site and a scripted peer."""
import math
import pathlib
import select
import struct
import subprocess
import time

from tests.rig import bodies, media, speech
from tests.rig.case import Case
from tests.rig.clients import Status
from tests.rig.daemon import GATEWAY_ID, TALKGROUP, USER, built
from tests.rig.ports import bound
from tests.rig.waiting import LIMIT, Deadline

UNIT = 0x1234
UNIT_ID = "sip:4660@radio.example"
OWN_UNIT = 0x0911
CANCEL = 7


def mdc_bits(op, arg, unit):
    """Written apart from the adapter's modem, so that the two check each other."""
    head = bytes([op, arg]) + unit.to_bytes(2, "big")
    crc = 0
    for byte in head:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0x8408 * (crc & 1)
    data = [byte >> at & 1 for byte in head + (crc ^ 0xFFFF).to_bytes(3, "little")
            for at in range(8)]
    data += [sum(data[at - back] for back in (0, 2, 5, 6) if at >= back) % 2 for at in range(56)]
    heading = [byte >> 7 - at & 1 for byte in bytes.fromhex("55" * 7 + "07092a446f")
               for at in range(8)]
    return heading + [bit for row in range(7) for bit in data[row::7]]


def burst(op, arg, unit=UNIT):
    """As frames. The phase is summed at 24 kHz, where a bit is 20 steps."""
    bits = mdc_bits(op, arg, unit)
    cycles, wave = 0, []
    for before, bit in zip([1] + bits, bits):
        for _ in range(20):
            wave.append(round(20000 * math.sin(2 * math.pi * cycles)))
            cycles += (1200 if bit == before else 1800) / 24000
    return list(zip(*[iter(wave[::3] + [0] * 320)] * 160))


def holds(frames, wanted):
    """Whether these frames have the wanted ones among them, each closely alike."""
    def alike(one, other):
        return sum((a - b) ** 2 for a, b in zip(one, other)) < 160 * 4000 ** 2
    return any(all(map(alike, frames[at:], wanted)) for at in range(len(frames) - len(wanted) + 1))


class UsrpSite:
    protocol = "usrp"

    def __init__(self, port, gateway):
        self.socket = bound("127.0.0.1", port)
        self.gateway = ("127.0.0.1", gateway)
        self.sequence = 0

    def close(self):
        self.socket.close()

    def packet(self, frame):
        header = struct.pack("!4sIII16x", b"USRP", self.sequence, 0, bool(frame))
        return header + (speech.FRAME.pack(*frame) if frame else b"")

    def frame(self, packet):
        return packet[32:] and speech.FRAME.unpack(packet[32:])

    def over(self, frames):
        """Faster than a radio talks, so that a slow test leaves no gap, but not in one flood."""
        packets = []
        for frame in [*frames, None]:
            self.sequence += 1
            packets.append(self.packet(frame))
        for packet in filter(None, packets):
            self.socket.sendto(packet, self.gateway)
            time.sleep(0.001)

    def has_heard(self):
        return bool(select.select([self.socket], [], [], 0)[0])

    def hear(self, enough):
        """Collects frames until they are enough."""
        frames, deadline = [], Deadline("the radios to hear it")
        while not enough(frames):
            if select.select([self.socket], [], [], deadline.left())[0]:
                frames += filter(None, [self.frame(self.socket.recv(2048))])
        return frames

    def hear_burst(self, *message):
        wanted = burst(*message)[:8]
        self.hear(lambda frames: holds(frames[-8:], wanted))


class RtpSite(UsrpSite):
    protocol = "rtp"
    # The magnitudes of mu-law, by code.
    levels = [((33 + 2 * (code & 15)) << (code >> 4) + 2) - 132 for code in range(128)]

    def code(self, sample):
        biased = min(abs(sample) + 132, 32767)
        segment = biased.bit_length() - 8
        return 0xFF ^ ((sample < 0) << 7 | segment << 4 | biased >> segment + 3 & 15)

    def packet(self, frame):
        header = struct.pack("!BBHII", 0x80, 0, self.sequence, 160 * self.sequence, 99)
        return frame and header + bytes(map(self.code, frame))

    def frame(self, packet):
        return [self.levels[~code & 127] * (1 if code & 128 else -1) for code in packet[12:]]


class Analog(Case):
    site_class = UsrpSite

    def open(self, **keys):
        self.prepare()
        port = self.ports.take(2)
        self.site = self.closing(self.site_class(port + 1, port))
        self.media = self.closing(media.Media(self.peer))
        self.config["adapter"] = [{
            "name": "hill", "plugin": "analog", "protocol": self.site.protocol,
            "listen": f"127.0.0.1:{port}", "remote": f"127.0.0.1:{port + 1}",
            "talkgroup": TALKGROUP, "hang_time": "1s", "tail": "0ms"} | keys]
        self.daemon = self.launch(self.config)
        self.daemon.logged(r"\| iwfd .* is serving")
        self.status = self.closing(Status(self.daemon.socket_path, TALKGROUP))

    def raise_alert(self):
        self.site.over(burst(0x00, 0x80))
        message = self.peer.expect("MESSAGE")
        self.assert_has(message.info, alert=True, user=UNIT_ID)
        return message


class OverUsrp(Analog):
    def test_when_a_radio_sends_an_emergency_then_one_alert_goes_and_is_then_acknowledged(self):
        # Duplex, since the radio keys up before the acknowledgement's last packet has gone.
        self.open(duplex=True)
        message = self.raise_alert()
        self.site.over(burst(0x00, 0x80) + burst(0x46, 99))
        self.daemon.logged(r"MDC status 99 from radio 4660 \(MDC 1234\)")
        self.assertFalse(self.site.has_heard())
        self.peer.respond(message, 200)
        self.site.hear_burst(0x20, 0x00)
        self.assertEqual(self.peer.unread(), [])

        self.site.over(burst(0x01, 0x80) + speech.word("help"))
        self.assert_has(self.peer.expect("INVITE").info, emergency=True, user=UNIT_ID)

    def test_when_each_side_talks_then_the_other_hears_all_of_it(self):
        self.open()
        self.media.aim(bodies.split(self.peer.call().response.body)[bodies.SDP])
        words = speech.sentence("alarm river", pause=0)
        self.site.over(burst(0x01, 0x80) + words)
        self.assertIn(UNIT_ID.encode(), self.media.grant().data)
        self.media.expect(media.RELEASE)
        self.media.floor.send(media.floor_message(media.IDLE))
        payloads = []
        while select.select([self.media.speech.socket], [], [], 0)[0]:
            payloads.append(self.media.speech.receive().data[12:])

        self.media.floor.send(media.floor_message(media.TAKEN, USER))
        self.site.hear(len)
        for number, payload in enumerate(payloads):
            self.media.speech.send(media.rtp(number, payload))
        self.media.floor.send(media.floor_message(media.IDLE))
        heard = self.site.hear(lambda frames: speech.voiced(frames) >= len(words) - 1)
        heard += self.site.hear(lambda frames: len(frames) == 2)
        # More would be the burst.
        self.assertLessEqual(speech.voiced(heard), len(words) + 2)
        self.assertLess(len(payloads), len(words) + 12)


class OverRtp(OverUsrp):
    site_class = RtpSite


class Signalling(Analog):
    def test_when_the_alert_is_refused_then_the_radio_gets_no_acknowledgement(self):
        self.open()
        self.peer.respond(self.raise_alert(), 403)
        self.daemon.logged(r"the emergency of radio 4660 \(MDC 1234\) was refused")
        self.assertFalse(self.site.has_heard())

    def test_when_a_radio_has_no_id_then_it_calls_as_the_gateway(self):
        self.open()
        self.site.over(speech.word("river"))
        self.assert_has(self.peer.expect("INVITE").info, user=GATEWAY_ID)

    def test_when_a_status_cancels_the_alert_then_it_is_acknowledged(self):
        self.open(status_cancel_alert=CANCEL)
        self.peer.respond(self.raise_alert(), 200)
        self.site.hear_burst(0x20, 0x00)
        self.site.over(burst(0x46, CANCEL))
        cancel = self.peer.expect("MESSAGE")
        self.assert_has(cancel.info, alert=False, user=UNIT_ID)
        self.peer.respond(cancel, 200)
        self.site.hear_burst(0x23, 0x00)
        self.status.reaches(alerts=[])

    def test_when_a_status_means_peril_then_a_peril_call_begins(self):
        self.open(status_imminent_peril=3)
        self.site.over(burst(0x46, 3))
        self.assert_has(self.peer.accept().invite.info, peril=True, user=UNIT_ID)
        self.site.hear_burst(0x23, 0x00)

    def test_when_mcptt_calls_in_an_emergency_then_the_radios_get_a_burst(self):
        self.open(emergency_signal="mdc", unit_id=OWN_UNIT)
        self.peer.call(emergency=True)
        self.site.hear_burst(0x00, 0x80, OWN_UNIT)

    def test_when_nothing_listens_at_remote_then_the_link_goes_down(self):
        self.open()
        self.site.close()
        self.peer.call(emergency=True)
        self.daemon.logged(r"its link is down: cannot send to .*: Connection refused")

    def test_when_the_example_is_checked_then_it_is_sound(self):
        example = pathlib.Path(__file__).parents[2] / "config" / "analog.toml"
        subprocess.run([built("bin", "iwfd"), "--config", example, "--check"], check=True,
                       stdout=subprocess.DEVNULL, timeout=LIMIT)
