"""The daemon under load, with its configuration and its radio side."""
import json
import os
import pathlib
import socket

from bench_parts.gateway import event, group
from bench_parts.process import Process
from bench_parts.wire import Fault, free_port

CALL_GROUPS = 1000
EMERGENCY_GROUPS = 200
REMOTE_TALKGROUP = 9999


class Site(Process):
    """Chat groups homed here, each with one member, and one group homed at the peer."""

    def __init__(self, iwfd: pathlib.Path, folder: pathlib.Path, peer_port: int) -> None:
        self.sip_port, sim_port = free_port(), free_port()
        tables = [f"""
            [gateway]
            domain = "radio.example"
            [sip]
            listen = "127.0.0.1:{self.sip_port}"
            most_dialogs = 100000
            [media]
            ports = "10000-19999"
            [[peer]]
            name = "county"
            address = "127.0.0.1:{peer_port}"
            participating_psi = "sip:pf@county.example"
            controlling_psi = "sip:cf@county.example"
            affiliate = false
            request_rate = 1000000
            [[adapter]]
            name = "hill"
            plugin = "sim"
            listen = "127.0.0.1:{sim_port}"
            [[user]]
            id = "sip:user@county.example"
            peer = "county"
            allow = ["emergency"]"""]
        for number in [*range(1, CALL_GROUPS + EMERGENCY_GROUPS + 1), REMOTE_TALKGROUP]:
            home = ('home = "county"\nauto_join = false' if number == REMOTE_TALKGROUP
                    else 'home = "local"\nmembers = ["sip:user@county.example"]')
            tables.append(group(number, f'type = "chat"\n{home}'))
        (folder / "iwfd.toml").write_text("\n".join(tables))
        super().__init__([iwfd, "--config", folder / "iwfd.toml"], pathlib.Path(os.devnull))
        try:
            self.await_ready((folder / "iwfd.sock").exists)
        except Fault:
            raise SystemExit(f"{iwfd} did not start") from None
        self.radios = socket.create_connection(("127.0.0.1", sim_port))
        self.radios.setblocking(False)
        self._unread = b""

    def alert(self, radio: int) -> None:
        self.radios.sendall(event("alert", radio, REMOTE_TALKGROUP))

    def accepted_radios(self) -> list[int]:
        """The radios whose requests have been accepted since the last call."""
        try:
            self._unread += self.radios.recv(1 << 20)
        except BlockingIOError:
            return []
        *lines, self._unread = self._unread.split(b"\n")
        results = [json.loads(line) for line in lines if b'"result"' in line]
        return [result["radio"] for result in results if result["accepted"]]

    def footprint(self) -> tuple[float, int]:
        """Resident megabytes, and open descriptors."""
        return self.memory() / 1e6, len(list((self._proc / "fd").iterdir()))
