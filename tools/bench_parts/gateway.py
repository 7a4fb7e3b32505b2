"""The real daemon, with its journal and log on, and the radio side of its sim adapter."""
import contextlib
import http.client
import json
import socket
import tempfile
import time
from pathlib import Path
from typing import Any

from .process import Process
from .wire import HOST, free_port, require

DOMAIN = "radio.example"


def group_id(number: int) -> str:
    return f"sip:g{number}@{DOMAIN}"


def user_id(number: int) -> str:
    return f"sip:m{number}@county.example"


def users(count: int) -> str:
    return "".join(f'[[user]]\nid = "{user_id(at)}"\npeer = "county"\n' for at in range(count))


def group(number: int, keys: str) -> str:
    return f'[[group]]\nid = "{group_id(number)}"\nadapter = "hill"\ntalkgroup = {number}\n{keys}\n'


def chat(number: int, members: range) -> str:
    """Homed here, with every member affiliated."""
    ids = json.dumps([user_id(at) for at in members])
    return group(number, f'home = "local"\ntype = "chat"\nmembers = {ids}\naffiliated = {ids}')


def event(name: str, radio: int, talkgroup: int, **fields: object) -> bytes:
    line = {"event": name, "radio": radio, "talkgroup": talkgroup} | fields
    return json.dumps(line).encode() + b"\n"


class Gateway(Process):
    def __init__(self, programs: Path, folder: Path, peer_port: int, tables: str) -> None:
        home = Path(tempfile.mkdtemp(dir=folder))
        self.port, radio_port, self._web_port = free_port(), free_port(), free_port()
        (home / "iwfd.toml").write_text(f"""
            [gateway]
            domain = "{DOMAIN}"
            [sip]
            listen = "{HOST}:{self.port}"
            [status]
            http = "{HOST}:{self._web_port}"
            [media]
            ports = "10000-27999"
            [timers]
            talk_limit = "off"
            [[peer]]
            name = "county"
            address = "{HOST}:{peer_port}"
            participating_psi = "sip:pf@county.example"
            controlling_psi = "sip:cf@county.example"
            affiliate = false
            [[adapter]]
            name = "hill"
            plugin = "sim"
            listen = "{HOST}:{radio_port}"
            {tables}""")
        self._status = str(home / "iwfd.sock")
        launched = time.monotonic()
        super().__init__([programs / "iwfd", "--config", home / "iwfd.toml"], home / "iwfd.log")
        self.await_ready(self._has_link, nap=0.002)
        self.start_time = time.monotonic() - launched
        self._radios = socket.create_connection((HOST, radio_port))
        self._radios.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._heard = bytearray()

    def close(self) -> None:
        super().close()
        if hasattr(self, "_radios"):
            self._radios.close()

    def _has_link(self) -> bool:
        with contextlib.suppress(FileNotFoundError, ConnectionRefusedError):
            return all(row["up"] for row in self.ask("adapters")["adapters"])
        return False

    def ask(self, command: str) -> dict[str, Any]:
        with socket.socket(socket.AF_UNIX) as status:
            status.settimeout(20)
            status.connect(self._status)
            status.sendall(json.dumps({"command": command}).encode() + b"\n")
            with status.makefile("rb") as reply:
                return dict(json.loads(reply.readline()))

    def metric(self, name: str) -> float:
        with contextlib.closing(http.client.HTTPConnection(HOST, self._web_port, 20)) as web:
            web.request("GET", "/metrics")
            return float(web.getresponse().read().decode().partition(f"\n{name} ")[2].split()[0])

    def tell(self, lines: bytes) -> int:
        """Returns the time just before."""
        before = time.time_ns()
        self._radios.sendall(lines)
        return before

    def heard(self, name: str = "") -> int:
        """How many events of that name the radios have had. A refusal is a fault."""
        with contextlib.suppress(BlockingIOError):
            while data := self._radios.recv(1 << 16, socket.MSG_DONTWAIT):
                self._heard += data
        if not name:
            return 0
        for sign in b'"accepted":false', b'"event":"error"':
            at = self._heard.find(sign)
            require(at < 0, f"the radios were told {self._heard[max(at - 80, 0):at + 160]!r}")
        return self._heard.count(f'"event":"{name}"'.encode())
