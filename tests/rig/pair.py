"""Two daemons back to back. Each knows the other's radios as users that have numbers."""
import signal
import subprocess

from .case import Case
from .daemon import GATEWAY_ID, GATEWAY_PSI, PEER_PSI, RADIO, Config, built
from .ports import host_port
from .speech import hear, say, voiced, word
from .waiting import LIMIT

# The number under which each side knows the other's radio 1001. Radio 1002 has the next.
TARGET = 501
RIGHTS = ["alert", "cancel_alert", "emergency_private", "cancel_emergency_private"]


def user(daemon, radio=RADIO):
    return f"sip:{radio}@{daemon.config['gateway']['domain']}"


class Pair(Case):
    """`home` controls the one group, and `away` participates in it."""
    calls_home = "local"

    def start(self, **timers):
        home = Config(self.ports, 0, calls=8)
        away = Config(self.ports, home.sip[1], calls=8)
        home["gateway"]["domain"] = "county.example"
        home["sip"].update(participating_psi="sip:pf@county.example", controlling_psi=PEER_PSI)
        home["peer"][0].update(name="away", address=host_port(*away.sip),
                               participating_psi=GATEWAY_PSI,
                               controlling_psi="sip:controlling@radio.example")
        for near, far in ((home, away), (away, home)):
            near["timers"].update(timers)
            near["private_calls"] = {"home": self.calls_home}
            near["user"] = [
                {"id": f"sip:{RADIO + at}@{far['gateway']['domain']}", "radio_id": TARGET + at,
                 "peer": near["peer"][0]["name"], "allow": RIGHTS} for at in range(2)]
        home["user"].append(
            {"id": GATEWAY_ID, "speaks_for": "radio.example", "peer": "away", "allow": RIGHTS})
        home["group"][0].update(home="local", members=[GATEWAY_ID], affiliated=[GATEWAY_ID])
        self.home, self.away = (self.launch(config).connect() for config in (home, away))

    def kill(self, daemon):
        daemon.stop(signal.SIGKILL)

    def restart(self, daemon):
        return self.launch(daemon.config, folder=daemon.socket_path.parent).connect()

    def ask(self, daemon, event, accepted=True, **fields):
        daemon.radios.send(event, **fields)
        return daemon.radios.result(event, accepted)

    def talk(self, talker, listener, asks=None, **channel):
        """A word crosses whole. `asks` has the fields of the key-up."""
        said = word("alarm")
        say(talker.radios, said, asks, **channel)
        talker.radios.result("ptt")
        self.assert_heard(said, talker, listener, **channel)

    def assert_heard(self, said, talker, listener, **channel):
        listener.radios.expect("talker", user=user(talker), **channel)
        # The codec's delay keeps back half of the last frame.
        self.assertGreaterEqual(voiced(hear(listener.radios, **channel)), voiced(said) - 1)

    def iwfctl(self, daemon, command):
        """The words of each row."""
        shown = subprocess.run([built("bin", "iwfctl"), "--socket", daemon.socket_path, command],
                               capture_output=True, text=True, check=True, timeout=LIMIT)
        return [row.split() for row in shown.stdout.splitlines()[1:]]

    def shows(self, daemon, **fields):
        """The status socket has such a call, and `iwfctl calls` a row that agrees."""
        call = daemon.status.shows_call(**fields)
        words = {str(value) for name, value in fields.items()
                 if name in ("type", "state", "priority", "role", "caller", "emergency")}
        words.add(call.get("user") or call["group"])
        rows = self.iwfctl(daemon, "calls")
        self.assertTrue(any(words <= set(row) for row in rows), f"{words} in {rows}")
        return call
