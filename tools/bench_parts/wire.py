"""Loopback sockets whose datagrams carry the time at which the kernel delivered them."""
import socket
import struct
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

HOST = "127.0.0.1"
SO_TIMESTAMPNS = 35
PATIENCE = 20.0


class Fault(Exception):
    """The work was wrong or did not come, so there is no figure."""


class Packet(NamedTuple):
    time: int  # Nanoseconds, on the clock of time.time_ns.
    data: bytes
    port: int  # The sender's.


def require(condition: object, what: str) -> None:
    if not condition:
        raise Fault(what)


def wait(done: Callable[[], object], what: str, nap: float = 0.005) -> None:
    """Naps between looks: a reader that waits on its socket makes the sender pay for waking it."""
    deadline = time.monotonic() + PATIENCE
    while not done():
        require(time.monotonic() < deadline, f"waited {PATIENCE:.0f} s for {what}")
        time.sleep(nap)


def paced(count: int, interval: float) -> Iterator[int]:
    start = time.monotonic()
    for tick in range(count):
        time.sleep(max(start + tick * interval - time.monotonic(), 0))
        yield tick


def free_port() -> int:
    """For both UDP and TCP."""
    while True:
        with socket.socket() as stream, socket.socket(type=socket.SOCK_DGRAM) as datagrams:
            stream.bind((HOST, 0))
            try:
                datagrams.bind(stream.getsockname())
            except OSError:
                continue
            return int(stream.getsockname()[1])


class Inlet:
    def __init__(self) -> None:
        self._socket = socket.socket(type=socket.SOCK_DGRAM)
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4 << 20)
        self._socket.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
        self._socket.bind((HOST, 0))
        self._socket.setblocking(False)
        self.port: int = self._socket.getsockname()[1]

    def close(self) -> None:
        self._socket.close()

    def send(self, data: bytes, port: int) -> int:
        """Returns the time just before."""
        target = HOST, port
        before = time.time_ns()
        self._socket.sendto(data, target)
        return before

    def read(self, most: int = 1 << 20) -> list[Packet]:
        packets: list[Packet] = []
        try:
            while len(packets) < most:
                data, [(_, _, stamp)], _, (_, port) = self._socket.recvmsg(4096, 64)
                seconds, nanoseconds = struct.unpack("ll", stamp)
                packets.append(Packet(seconds * 10**9 + nanoseconds, data, port))
        except BlockingIOError:
            pass
        return packets

    def collect(self, count: int, what: str) -> list[Packet]:
        packets: list[Packet] = []

        def complete() -> bool:
            packets.extend(self.read())
            return len(packets) >= count

        wait(complete, what)
        return packets
