"""Stand-ins for a Homebrew master and an AMBEserver. They share no code with the dmr plugin."""
import collections
import functools
import hashlib
import itertools
import math
import queue
import select
import struct
import threading

from .ports import bound
from .waiting import Deadline

HEADER, TERMINATOR, CSBK = 0x21, 0x22, 0x23
EMERGENCY = 0x80
SILENCE = bytes.fromhex("B9E881526173002A6B")
#: The stand-in vocoder's only other frame, which it decodes as a tone.
LOUD = b"\x55" * 9

Packet = collections.namedtuple("Packet", "source destination private kind burst")


def _bits(data):
    return "".join(f"{byte:08b}" for byte in data)


def _bytes(bits):
    return int(bits, 2).to_bytes(len(bits) // 8)


def _checked(bits, generator):
    degree = generator.bit_length() - 1
    rest = int(bits, 2) << degree
    while rest >> degree:
        rest ^= generator << (rest.bit_length() - 1 - degree)
    return bits + f"{rest:0{degree}b}"


def _even(bits):
    return bits + str(bits.count("1") % 2)


def _transposed(rows):
    return ["".join(column) for column in zip(*rows)]


def _times(left, right):
    return functools.reduce(
        lambda product, bit: product << 1 ^ 0x11D * (product >> 7) ^ left * int(bit),
        f"{right:08b}", 0)


def _data_burst(payload, kind):
    bits = "000" + _bits(payload)
    rows = [_checked(bits[at:at + 11], 0x13) for at in range(0, 99, 11)]
    block = "0" + "".join(_transposed(_checked(column, 0x13) for column in _transposed(rows)))
    sent = "".join(block[13 * at % 196] for at in range(196))
    slot_type = _even(_checked(f"0001{kind & 15:04b}", 0xC75))
    return _bytes(f"{sent[:98]}{slot_type[:10]}{0xDFF57D75DF5D:048b}{slot_type[10:]}{sent[98:]}")


def link_control(source, destination, options=0, private=False):
    return bytes([3 if private else 0, 0, options]) + destination.to_bytes(3) + source.to_bytes(3)


def lc_burst(lc, kind):
    parity = [0, 0, 0]
    for byte in lc:
        feedback = byte ^ parity[0]
        parity = [old ^ _times(feedback, term) for old, term in zip(parity[1:] + [0], (14, 56, 64))]
    return _data_burst(lc + bytes(byte ^ (0x96 if kind == HEADER else 0x99) for byte in parity),
                       kind)


def voice_burst(lc, phase, frame):
    bits, checksum = _bits(lc), f"{sum(lc) % 31:05b}"
    rows = [bits[:11], bits[11:22]] + [bits[22 + 10 * at:][:10] + checksum[at] for at in range(5)]
    columns = _transposed(_even(_checked(row, 0x13)) for row in rows)
    block = "".join(map(_even, columns)) + "0" * 32
    emb = _even(_checked(f"00010{(0, 1, 3, 3, 2, 0)[phase]:02b}", 0x139))
    sync = f"{0x755FD7DF75F7:048b}"
    centre = emb[:8] + block[32 * (phase - 1):][:32] + emb[8:] if phase else sync
    speech = _bits(frame * 3)
    return _bytes(speech[:108] + centre + speech[108:])


def csbk_burst(opcode, service, destination, source):
    body = bytes([0x80 | opcode, 0x10, service, 0]) + destination.to_bytes(3) + source.to_bytes(3)
    crc = int(_checked(_bits(body), 0x11021)[-16:], 2) ^ 0xFFFF ^ 0xA5A5
    return _data_burst(body + crc.to_bytes(2), CSBK)


class Server:
    """Answers datagrams on loopback from a thread of its own."""

    def __init__(self, port):
        self.address = f"127.0.0.1:{port}"
        self._socket = bound("127.0.0.1", port)
        self._client = None
        self._stopping = False
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def _serve(self):
        while not self._stopping:
            if select.select([self._socket], [], [], 0.02)[0]:
                data, self._client = self._socket.recvfrom(2048)
                if answer := self.answer(data):
                    self.send(answer)

    def send(self, data):
        self._socket.sendto(data, self._client)

    def close(self):
        self._stopping = True
        self._thread.join()
        self._socket.close()


class Master(Server):
    """Logs a peer in by itself. Its radios, on slot 2, do what the test says."""

    SALT = b"salt"

    def __init__(self, port, password):
        self.password = password
        self.commands = []
        self.traffic = queue.SimpleQueue()
        self._streams = itertools.count(1)
        self._id = bytes(4)
        super().__init__(port)

    def answer(self, data):
        if data.startswith(b"DMRD"):
            return self.traffic.put(Packet(int.from_bytes(data[5:8]), int.from_bytes(data[8:11]),
                                           bool(data[15] & 0x40), data[15] & 0x3F, data[20:53]))
        tag = next(tag for tag in (b"RPTPING", b"RPTCL", data[:4]) if data.startswith(tag))
        self.commands.append(tag.decode())
        self._id = data[len(tag):][:4]
        key = hashlib.sha256(self.SALT + self.password.encode()).digest()
        if tag == b"RPTL":
            return b"RPTACK" + self.SALT
        if tag == b"RPTK" and data[8:] == key or tag == b"RPTC" and len(data) == 302:
            return b"RPTACK" + self._id
        return (b"MSTPONG" if tag == b"RPTPING" else b"MSTNAK") + self._id

    def end_session(self):
        self.send(b"MSTCL" + self._id)

    def expect(self):
        deadline = Deadline("a burst from the gateway")
        while True:
            try:
                return self.traffic.get(timeout=deadline.left())
            except queue.Empty:
                continue

    def hear_call(self):
        """Every burst up to the next terminator."""
        packets = [self.expect()]
        while packets[-1].kind != TERMINATOR:
            packets.append(self.expect())
        return packets

    def _stream(self, radio, destination, bursts, private=False):
        flags = 0xC0 if private else 0x80
        stream = next(self._streams).to_bytes(4)
        for number, (kind, burst) in enumerate(bursts):
            self.send(b"DMRD" + bytes([number]) + radio.to_bytes(3) + destination.to_bytes(3)
                      + self._id + bytes([flags | kind]) + stream + burst + bytes(2))

    def call(self, radio, destination, options=0, framed=True, frame=SILENCE, private=False):
        """One superframe, all at once. Unless `framed`, it has no header and no terminator."""
        lc = link_control(radio, destination, options, private)
        bursts = [(phase or 0x10, voice_burst(lc, phase, frame)) for phase in range(6)]
        if framed:
            bursts = [(HEADER, lc_burst(lc, HEADER)), *bursts,
                      (TERMINATOR, lc_burst(lc, TERMINATOR))]
        self._stream(radio, destination, bursts, private)

    def alarm(self, radio, talkgroup):
        self._stream(radio, talkgroup, [(CSBK, csbk_burst(0x27, 1, talkgroup, radio))])


class Vocoder(Server):
    """It has two frames: LOUD for sound, and SILENCE."""

    TONE = struct.pack("!160h", *(round(8000 * math.sin(at * math.pi / 8)) for at in range(160)))

    def answer(self, data):
        kind, fields = data[3], data[4:]
        if kind == 0:
            fields = {b"\x33": b"\x39", b"\x09\x21": b"\x09\x00"}[fields]
        elif kind == 1:
            kind, fields = 2, b"\x00\xa0" + (self.TONE if fields[2:] == LOUD else bytes(320))
        else:
            # Only samples in the right byte order peak within these bounds.
            peak = max(struct.unpack("!160h", fields[2:]))
            kind, fields = 1, b"\x01\x48" + (LOUD if 2000 < peak < 16000 else SILENCE)
        return struct.pack("!BHB", 0x61, len(fields), kind) + fields
