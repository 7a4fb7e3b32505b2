"""One daemon with its radio system, seen only through the sim protocol and the status socket."""
import asyncio
import dataclasses
import json
import signal
import socket
import subprocess
import time
from pathlib import Path
from typing import Any

from .network import LIBC, Link

HOME, AWAY = 0, 1
NAMES = ("home", "away")
TALKGROUPS = range(1, 7)
PR_SET_PDEATHSIG = 1
START_LIMIT = 30

Json = dict[str, Any]


class Fault(Exception):
    """The run cannot go on."""


@dataclasses.dataclass
class View:
    """What somebody believes of one group."""

    priority: str = "normal"
    alerts: set[str] = dataclasses.field(default_factory=set)
    busy: bool = False
    emergencies: int = dataclasses.field(default=0, compare=False, repr=False)


def configuration(end: int, link: Link, status: Path) -> str:
    own, other = NAMES[end], NAMES[1 - end]
    member = "sip:gateway@away.example"
    tables: list[tuple[str, Json]] = [
        ("[gateway]", {"domain": f"{own}.example"}),
        ("[sip]", {"listen": "%s:%d" % link.sip[end]}),
        ("[status]", {"socket": str(status)}),
        ("[[peer]]", {"name": other, "address": "%s:%d" % link.seen_as[1 - end],
                      "transport": "udp",
                      "participating_psi": f"sip:participating@{other}.example",
                      "controlling_psi": f"sip:controlling@{other}.example",
                      "affiliate": end == AWAY}),
        ("[[adapter]]", {"name": "radios", "plugin": "sim", "listen": "%s:%d" % link.sim[end]})]
    if end == HOME:
        rights = [prefix + right for right in ("alert", "emergency", "imminent_peril")
                  for prefix in ("", "cancel_")]
        tables.append(("[[user]]", {"id": member, "peer": other, "speaks_for": "away.example",
                                    "allow": rights}))
    for talkgroup in TALKGROUPS:
        homed: Json = {"home": "local", "members": [member]} if end == HOME else {"home": other}
        tables.append(("[[group]]", homed | {
            "id": f"sip:group{talkgroup}@home.example", "adapter": "radios",
            "talkgroup": talkgroup, "type": "chat" if talkgroup % 2 else "prearranged"}))
    return "".join(f"{heading}\n" + "".join(f"{key} = {json.dumps(value)}\n"
                                            for key, value in table.items())
                   for heading, table in tables)


class Site:
    def __init__(self, end: int, link: Link, iwfd: Path, folder: Path, sockets: Path) -> None:
        self.name = NAMES[end]
        # What the radios have been told since they last connected.
        self.heard = {talkgroup: View() for talkgroup in TALKGROUPS}
        self.start_times: list[float] = []
        self.up = asyncio.Event()
        self.asked = asyncio.Event()
        self.log = folder / self.name / "log"
        self._end, self._link, self._iwfd = end, link, iwfd
        self._config = folder / self.name / "iwfd.toml"
        self._status = sockets / f"{self.name}.sock"
        self._config.parent.mkdir()
        self._config.write_text(configuration(end, link, self._status))
        self._process: subprocess.Popen[bytes] | None = None
        self._radios: asyncio.StreamWriter | None = None
        self._listener: asyncio.Task[None] | None = None
        self._waiting: dict[tuple[int, int, str], asyncio.Future[Json | None]] = {}

    def user(self, radio: int) -> str:
        return f"sip:{radio}@{self.name}.example"

    def check_alive(self) -> None:
        if self._process and (status := self._process.poll()) is not None:
            last = self.log.read_text(errors="replace").splitlines()[-10:]
            raise Fault("\n".join([f"{self.name} ended by itself, with status {status}:", *last]))

    async def start(self) -> None:
        began = time.monotonic()
        self._link.enter(self._end)
        with self.log.open("a") as log:
            self._process = subprocess.Popen(
                [self._iwfd, "--config", self._config], stderr=log,
                preexec_fn=lambda: LIBC.prctl(PR_SET_PDEATHSIG, int(signal.SIGKILL)))
        while await self._query("groups") is None:
            self.check_alive()
            if time.monotonic() > began + START_LIMIT:
                raise Fault(f"{self.name} did not serve within {START_LIMIT} s")
            await asyncio.sleep(0.002)
        self.start_times.append(time.monotonic() - began)
        self._link.enter(self._end)
        reader, self._radios = await asyncio.open_connection(
            sock=socket.create_connection(self._link.sim[self._end]))
        self._listener = asyncio.create_task(self._listen(reader))
        self.up.set()

    async def kill(self) -> None:
        self.check_alive()
        self.stop()
        # What the daemon said before it died still counts.
        if self._listener:
            await self._listener
        if self._radios:
            self._radios.close()
        for waiter in self._waiting.values():
            waiter.set_result(None)
        self._waiting.clear()
        self.heard = {talkgroup: View() for talkgroup in TALKGROUPS}

    def stop(self) -> None:
        self.up.clear()
        if self._process:
            self._process.kill()
            self._process.wait()
        self._process = None

    async def _listen(self, reader: asyncio.StreamReader) -> None:
        try:
            while (line := await reader.readline()).endswith(b"\n"):
                self._take(json.loads(line))
        except ConnectionError:
            pass

    def _take(self, event: Json) -> None:
        if event["event"] == "priority":
            self.heard[event["talkgroup"]].priority = event["priority"]
            self.heard[event["talkgroup"]].emergencies += event["priority"] == "emergency"
        elif event["event"] == "alert":
            alerts = self.heard[event["talkgroup"]].alerts
            (alerts.add if event["active"] else alerts.discard)(event["user"])
        elif event["event"] == "result":
            key = event["talkgroup"], event["radio"], event["request"]
            if waiter := self._waiting.pop(key, None):
                waiter.set_result(event)

    async def ask(self, talkgroup: int, radio: int, event: str, fields: Json) -> Json | None:
        """The request's result, or None if the daemon was killed first."""
        while not self.up.is_set():
            await self.up.wait()
        assert self._radios
        waiter = self._waiting[talkgroup, radio, event] = asyncio.Future()
        lines = [fields | {"event": event}] + [{"event": "release"}] * (event == "ptt")
        sender = {"talkgroup": talkgroup, "radio": radio}
        self._radios.write("".join(json.dumps(line | sender) + "\n" for line in lines).encode())
        self.asked.set()
        return await asyncio.shield(waiter)

    async def _query(self, command: str) -> list[Json] | None:
        try:
            reader, writer = await asyncio.open_unix_connection(self._status, limit=1 << 22)
        except OSError:
            return None
        try:
            writer.write(json.dumps({"command": command}).encode() + b"\n")
            line = await reader.readline()
            return list(json.loads(line)[command]) if line.endswith(b"\n") else None
        except OSError:
            return None
        finally:
            writer.close()

    async def view(self, talkgroup: int) -> View:
        """What the daemon says now, or as soon as it runs again."""
        while (rows := await self._query("groups")) is None:
            await asyncio.sleep(0.02)
        row = next(row for row in rows if row["talkgroup"] == talkgroup)
        levels = ("emergency", "imminent_peril")
        held = [level for level in levels if row[level] in ("in-progress", "cancel-pending")]
        pending = any(row[level].endswith("-pending") for level in levels)
        return View(held[0] if held else "normal", set(row["alerts"]),
                    pending or row["undelivered"] > 0)
