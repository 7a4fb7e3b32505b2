"""The media of the scripted peer: RTP, RTCP and just enough floor control to talk and listen."""
import collections
import socket
import struct

from . import bodies
from .ports import bound
from .waiting import LIMIT

SSRC = 0x1234
REQUEST, GRANTED, TAKEN, RELEASE, IDLE = 0, 1, 2, 4, 5
# One frame at 6.6 kbit/s in the bandwidth-efficient packing (RFC 4867 4.3).
ANY_FRAME = b"\xf0\x40" + bytes(16)

Datagram = collections.namedtuple("Datagram", "data dscp")


def rtp(number, payload=ANY_FRAME):
    return struct.pack("!BBHII", 0x80, 97, number, 320 * number, SSRC) + payload


def floor_message(kind, granted_party=""):
    """TS 24.380 8.2."""
    field = bytes([4, len(granted_party)]) + granted_party.encode() if granted_party else b""
    field += bytes(-len(field) % 4)
    return struct.pack("!BBHI4s", 0x80 | kind, 204, 2 + len(field) // 4, SSRC, b"MCPT") + field


class Stream:
    """One UDP socket on loopback, and the gateway's port that it talks to."""

    def __init__(self, port, remote=None, host="127.0.0.1"):
        self.remote = remote
        self.socket = bound(host, port)
        self.socket.settimeout(LIMIT)
        self.socket.setsockopt(socket.IPPROTO_IP, socket.IP_RECVTOS, 1)

    def close(self):
        self.socket.close()

    def send(self, data):
        self.socket.sendto(data, ("127.0.0.1", self.remote))

    def receive(self, wanted=lambda data: True):
        while True:
            data, [(_, _, tos)], _, _ = self.socket.recvmsg(2048, 64)
            if wanted(data):
                return Datagram(data, tos[0] >> 2)


class Media:
    """The sockets that the peer's SDP names. Bind them before the call, and then aim() them."""

    def __init__(self, peer):
        self.speech, self.reports, self.floor = (Stream(peer.port + at) for at in (2, 3, 4))

    def close(self):
        for stream in (self.speech, self.reports, self.floor):
            stream.close()

    def aim(self, sdp):
        """At the ports of the gateway's offer or answer."""
        ports = bodies.read_ports(sdp)
        self.speech.remote, self.reports.remote = ports["audio"], ports["audio"] + 1
        self.floor.remote = ports["application"]

    def expect(self, kind):
        return self.floor.receive(lambda data: data[0] & 15 == kind)

    def grant(self):
        """Answers the next Floor Request, and returns it."""
        request = self.expect(REQUEST)
        self.floor.send(floor_message(GRANTED))
        return request
