"""The daemon under load, with its configuration and its radio side."""
import json
import pathlib
import socket
import subprocess
import time

CALL_GROUPS = 1000
EMERGENCY_GROUPS = 200
REMOTE_TALKGROUP = 9999


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


class Site:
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
            tables.append(f'[[group]]\nid = "sip:g{number}@radio.example"\ntype = "chat"\n'
                          f'adapter = "hill"\ntalkgroup = {number}\n{home}')
        (folder / "iwfd.toml").write_text("\n".join(tables))
        self.process = subprocess.Popen([iwfd, "--config", folder / "iwfd.toml"],
                                        stderr=subprocess.DEVNULL)
        deadline = time.monotonic() + 30
        while not (folder / "iwfd.sock").exists():
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.close()
                raise SystemExit(f"{iwfd} did not start")
            time.sleep(0.02)
        self.radios = socket.create_connection(("127.0.0.1", sim_port))
        self.radios.setblocking(False)
        self._unread = b""

    def alert(self, radio: int) -> None:
        event = {"event": "alert", "radio": radio, "talkgroup": REMOTE_TALKGROUP}
        self.radios.sendall(json.dumps(event).encode() + b"\n")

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
        process = pathlib.Path("/proc", str(self.process.pid))
        pages = int((process / "statm").read_text().split()[1])
        return pages * 4096 / 1e6, len(list((process / "fd").iterdir()))

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
