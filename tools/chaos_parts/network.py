"""The bad link between the two daemons. Its ends are numbered 0 and 1."""
import abc
import asyncio
import ctypes
import fcntl
import os
import random
import shutil
import socket
import struct
import subprocess
from pathlib import Path

Address = tuple[str, int]

LIBC = ctypes.CDLL(None, use_errno=True)
CLONE_NEWUSER, CLONE_NEWNET = 0x10000000, 0x40000000
TUNSETIFF, IFF_TUN, IFF_NO_PI = 0x400454CA, 0x0001, 0x1000
IP = shutil.which("ip", path=os.environ.get("PATH", "") + ":/usr/sbin") or "ip"


def checked(result: int) -> None:
    if result != 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))


class Link(abc.ABC):
    name: str
    # Where each daemon listens for SIP and for radios, and where the other one finds it.
    sip: list[Address]
    sim: list[Address]
    seen_as: list[Address]

    def __init__(self, loss: float, seed: int) -> None:
        self.loss = loss
        self.cut = False
        self.packets = self.dropped = 0
        self._random = random.Random(seed)

    def passes(self) -> bool:
        lost = self.cut or self._random.random() < self.loss
        self.packets += 1
        self.dropped += lost
        return not lost

    @abc.abstractmethod
    def start(self) -> None:
        """Carries packets from now on, on the running event loop."""

    def enter(self, end: int) -> None:
        """The next socket or process is made at this end."""


class Namespaces(Link):
    """Each end has only a TUN device, and this process carries the IP packets between the two."""

    name = "in network namespaces"

    def __init__(self, loss: float, seed: int) -> None:
        super().__init__(loss, seed)
        user, group = os.geteuid(), os.getegid()
        checked(LIBC.unshare(CLONE_NEWUSER))
        Path("/proc/self/setgroups").write_text("deny")
        Path("/proc/self/uid_map").write_text(f"0 {user} 1")
        Path("/proc/self/gid_map").write_text(f"0 {group} 1")
        hosts = ["192.0.2.1", "192.0.2.2"]
        self.sip = self.seen_as = [(host, 5060) for host in hosts]
        self.sim = [("127.0.0.1", 7000)] * 2
        self._spaces: list[int] = []
        self._devices: list[int] = []
        for host in hosts:
            checked(LIBC.unshare(CLONE_NEWNET))
            self._spaces.append(os.open("/proc/self/ns/net", os.O_RDONLY))
            self._devices.append(os.open("/dev/net/tun", os.O_RDWR))
            fcntl.ioctl(self._devices[-1], TUNSETIFF,
                        struct.pack("16sH22x", b"chaos", IFF_TUN | IFF_NO_PI))
            # A SIP message is one packet, so that the loss is the same for all of them.
            subprocess.run([IP, "-batch", "-"], check=True, text=True, input=(
                f"link set lo up\naddress add {host}/24 dev chaos\nlink set chaos mtu 9000 up\n"))

    def start(self) -> None:
        for end, device in enumerate(self._devices):
            asyncio.get_running_loop().add_reader(device, self._carry, end)

    def _carry(self, end: int) -> None:
        packet = os.read(self._devices[end], 1 << 16)
        if self.passes():
            os.write(self._devices[1 - end], packet)

    def enter(self, end: int) -> None:
        checked(LIBC.setns(self._spaces[end], CLONE_NEWNET))


class Relay(Link):
    """Carries SIP on loopback, and rewrites its addresses so that dialogs come this way too."""

    name = "through a lossy relay, without network namespaces"

    def __init__(self, loss: float, seed: int) -> None:
        super().__init__(loss, seed)
        # Addresses of our own, so that nobody takes a port while its daemon is dead.
        net = f"127.{1 + os.getpid() // 256 % 250}.{os.getpid() % 256}"
        self.sip = [self._free(f"{net}.{host}") for host in (1, 2)]
        self.sim = [self._free(f"{net}.{host}") for host in (5, 6)]
        self._fronts = [socket.socket(type=socket.SOCK_DGRAM) for _ in self.sip]
        # The ports are the same, so rewriting keeps Content-Length true.
        self.seen_as = [(f"{net}.{3 + end}", port) for end, (_, port) in enumerate(self.sip)]
        for front, address in zip(self._fronts, self.seen_as):
            front.bind(address)

    @staticmethod
    def _free(host: str) -> Address:
        with socket.socket() as probe:
            probe.bind((host, 0))
            return host, probe.getsockname()[1]

    def start(self) -> None:
        for end, front in enumerate(self._fronts):
            asyncio.get_running_loop().add_reader(front, self._carry, end)

    def _carry(self, to: int) -> None:
        message = self._fronts[to].recv(1 << 16)
        if not self.passes():
            return
        sender = 1 - to
        swaps = (self.sip[sender], self.seen_as[sender]), (self.seen_as[to], self.sip[to])
        for old, new in swaps:
            message = message.replace(("%s:%d" % old).encode(), ("%s:%d" % new).encode())
        self._fronts[sender].sendto(message, self.sip[to])


def can_make_namespaces() -> bool:
    try:
        trial = ["unshare", "--map-root-user", "--net", IP, "tuntap", "add", "mode", "tun"]
        return subprocess.run(trial, capture_output=True).returncode == 0
    except OSError:
        return False


def make(loss: float, seed: int, relay: bool) -> Link:
    """Call this while the process has only one thread."""
    return Relay(loss, seed) if relay or not can_make_namespaces() else Namespaces(loss, seed)
