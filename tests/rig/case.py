"""The base of tests that run the daemon. Whatever a test starts through it ends with the test."""
import contextlib
import pathlib
import sys
import tempfile
import unittest

from .daemon import Config, Daemon
from .peer import Peer
from .ports import Ports
from .process import Process


class Case(unittest.TestCase):
    def run(self, result=None):
        """After a failure, shows the last that each process wrote."""
        result = result or self.defaultTestResult()
        self._processes = []
        before = len(result.failures + result.errors)
        super().run(result)
        if len(result.failures + result.errors) > before:
            for process in self._processes:
                print(f"{process.name}:", *process.lines[-40:], sep="\n  ", file=sys.stderr)
        return result

    def setUp(self):
        self.ports = self.closing(Ports())
        self._peers = []

    def closing(self, thing):
        if isinstance(thing, Process):
            self._processes.append(thing)
        return self.enterContext(contextlib.closing(thing))

    def new_folder(self):
        # Not in TMPDIR, which may be too long for the path of a Unix socket.
        return pathlib.Path(self.enterContext(tempfile.TemporaryDirectory("", "iwf-", "/tmp")))

    def new_peer(self, host="127.0.0.1", transport="udp", gateway=None):
        peer = self.closing(Peer(self.ports.take(6), host, transport))
        peer.gateway = gateway
        self._peers.append(peer)
        return peer

    def launch(self, config, *options, folder=None):
        """Starts iwfd and waits for nothing."""
        return self.closing(Daemon(config, folder or self.new_folder(), *options))

    def prepare(self, host="127.0.0.1", transport="udp", **sizes):
        """Sets `peer` and `config`, for a test to edit before start()."""
        self.peer = self.new_peer(host, transport)
        self.config = Config(self.ports, self.peer.port, host, transport, **sizes)
        self.peer.gateway = self.config.sip

    def start(self, **timers):
        """Sets `daemon`, `radios` and `status`."""
        if not hasattr(self, "config"):
            self.prepare()
        self.config["timers"].update(timers)
        self.daemon = self.launch(self.config).connect()
        self.radios, self.status = self.daemon.radios, self.daemon.status

    def tearDown(self):
        # Before the daemon stops, so that it does not wait for answers to its last BYEs.
        for peer in self._peers:
            peer.close()

    def radio_calls(self, headers=None, **fields):
        """A radio keys up and the peer accepts with these headers. Returns the peer's dialog."""
        self.radios.send("ptt", **fields)
        dialog = self.peer.accept(headers=headers)
        self.radios.result("ptt")
        return dialog

    def assert_has(self, actual, **fields):
        self.assertEqual({key: actual.get(key) for key in fields}, fields)
