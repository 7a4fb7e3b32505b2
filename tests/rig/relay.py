"""A network between two daemons that delays INVITEs and loses speech."""
import re
import select
import socket
import struct
import threading
import time

from .ports import bound

SO_TIMESTAMPNS = 35
PORT = re.compile(rb"(127\.0\.0\.1:|m=\w+ |a=rtcp:)(\d+)")


class Relay:
    """Each SIP and media port of the daemons has a stand-in here, which is all the other one sees.

    Each INVITE waits `delay` seconds. Of each RTP stream, every `lose_every`th packet is lost.
    """

    def __init__(self, ports, configs, delay=0.0, lose_every=0):
        self.stand_in = {}
        self.lost = 0
        self._delay, self._lose_every = delay, lose_every
        self._sip = {config.sip[1] for config in configs}
        self._counts = {port: 0 for config in configs for port in config.media[::4]}
        for config in configs:
            self.stand_in[config.sip[1]] = ports.take()
            first = ports.take(len(config.media))
            self.stand_in |= {port: first + at for at, port in enumerate(config.media)}
        self._sockets = {real: bound("127.0.0.1", port) for real, port in self.stand_in.items()}
        for sock in self._sockets.values():
            sock.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
        self._swaps = self.stand_in | {port: real for real, port in self.stand_in.items()}
        self._waiting = []
        self._open = True
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def close(self):
        self._open = False
        self._thread.join()
        for sock in self._sockets.values():
            sock.close()

    def _run(self):
        while self._open:
            select.select(self._sockets.values(), [], [], 0.01)
            # In order of arrival, so that speech and floor control do not overtake each other.
            for _, *datagram in sorted(self._arrivals()):
                self._take(*datagram)
            while self._waiting and self._waiting[0][0] <= time.monotonic():
                self._send(*self._waiting.pop(0)[1:])

    def _arrivals(self):
        while ready := select.select(self._sockets.values(), [], [], 0)[0]:
            for sock in ready:
                data, [(_, _, stamp)], _, (_, source) = sock.recvmsg(1 << 16, 64)
                yield struct.unpack("ll", stamp), data, source, self._swaps[sock.getsockname()[1]]

    def _take(self, data, source, target):
        if target in self._sip:
            data = PORT.sub(self._swap, data)
            if data.startswith(b"INVITE "):
                return self._waiting.append((time.monotonic() + self._delay, data, source, target))
        elif target in self._counts and self._lose_every:
            self._counts[target] += 1
            if self._counts[target] % self._lose_every == 0:
                self.lost += 1
                return
        self._send(data, source, target)

    def _swap(self, found):
        port = int(found[2])
        return b"%s%d" % (found[1], self._swaps.get(port, port))

    def _send(self, data, source, target):
        if source in self._sockets:
            self._sockets[source].sendto(data, ("127.0.0.1", target))
