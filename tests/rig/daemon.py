"""iwfd, and the configuration that it runs on."""
import json
import os
import pathlib

from .clients import Radios, Status
from .ports import host_port
from .process import Process

RADIO = 1001
TALKGROUP = 11
RADIO_ID = f"sip:{RADIO}@radio.example"
GATEWAY_ID = "sip:gateway@radio.example"
GATEWAY_PSI = "sip:participating@radio.example"
PEER_PSI = "sip:cf@county.example"
USER = "sip:dispatch@county.example"


def group_id(talkgroup):
    return f"sip:group{talkgroup}@county.example"


GROUP = group_id(TALKGROUP)


def built(*path):
    if "IWF_BUILD_DIR" not in os.environ:
        raise AssertionError("set IWF_BUILD_DIR to the build folder, or run the tests by ctest")
    return pathlib.Path(os.environ["IWF_BUILD_DIR"]).resolve().joinpath(*path)


class Config(dict):
    """TOML as data: a dict is a table, a list of dicts an array of tables. Edit it freely."""

    def __init__(self, ports, peer_port, host="127.0.0.1", transport="udp", groups=1, calls=4):
        self.sip = (host, ports.take())
        self.sim_port = ports.take()
        first = ports.take(4 * calls)
        self.media = range(first, first + 4 * calls)
        super().__init__(
            gateway={"domain": "radio.example"},
            sip={"listen": host_port(*self.sip)},
            media={"ports": f"{self.media[0]}-{self.media[-1]}"},
            status={"socket": "iwfd.sock"},
            timers={},
            peer=[{"name": "county", "address": host_port(host, peer_port), "transport": transport,
                   "participating_psi": "sip:pf@county.example", "controlling_psi": PEER_PSI,
                   "affiliate": False}],
            adapter=[{"name": "hill", "plugin": "sim", "listen": f"127.0.0.1:{self.sim_port}"}],
            group=[{"id": group_id(talkgroup), "home": "county", "type": "prearranged",
                    "adapter": "hill", "talkgroup": talkgroup}
                   for talkgroup in range(TALKGROUP, TALKGROUP + groups)])

    def toml(self):
        lines = []
        for name, value in self.items():
            many = isinstance(value, list)
            for table in value if many else [value]:
                lines.append(f"[[{name}]]" if many else f"[{name}]")
                lines += (f"{key} = {json.dumps(item)}" for key, item in table.items())
        return "\n".join(lines) + "\n"


class Daemon(Process):
    def __init__(self, config, folder, *options):
        self.config = config
        self.socket_path = folder / config["status"]["socket"]
        self.radios = self.status = None
        path = folder / "iwfd.toml"
        path.write_text(config.toml())
        super().__init__([built("bin", "iwfd"), "--config", path, *options], folder)

    def connect(self):
        """Waits until it serves, then joins its status socket and its first adapter."""
        self.logged(r"\| iwfd .* is serving")
        # The adapter takes clients a moment before the roles learn of its link.
        self.logged(r"\| adapter .* is up")
        self.status = Status(self.socket_path, TALKGROUP)
        self.radios = Radios(self.config.sim_port, RADIO, TALKGROUP)
        return self

    def close(self):
        """Fails the test if the daemon met an internal error, or does not stop cleanly."""
        for client in filter(None, (self.radios, self.status)):
            client.close()
        if not self.waited and self.stop() != 0 or "| internal error" in self.output:
            raise AssertionError(f"iwfd ended with {self.wait()}:\n{self.output}")
