"""The copies of SIP messages that go to a collector."""
import signal
import socket
import struct
import time

from tests.rig.ports import bound, family, has_ipv6
from tests.rig.process import Process, program
from tests.rig.waiting import LIMIT
from tests.trace.traced import SECRET, SECRET_HEADERS, Traced, secret_body

FAMILY, PROTOCOL, SOURCE_PORT, DESTINATION_PORT, SECONDS = 1, 2, 7, 8, 9
TYPE, AGENT, PASSWORD, PAYLOAD = 11, 12, 14, 15


class Hep(Traced):
    def collect(self, **settings):
        port = self.ports.take()
        self.config["hep"] = {"address": f"127.0.0.1:{port}"} | settings
        return port

    def listen(self, port):
        self.collector = self.closing(bound("127.0.0.1", port))
        self.collector.settimeout(LIMIT)

    def copy(self, start):
        """The chunks of the next copy whose message starts so."""
        while True:
            data = self.collector.recv(1 << 16)
            self.assertEqual(struct.unpack_from("!4sH", data), (b"HEP3", len(data)))
            chunks, data = {}, data[6:]
            while data:
                kind, size = struct.unpack_from("!IH", data)
                chunks[kind], data = data[6:size], data[size:]
            if chunks[PAYLOAD].startswith(start):
                return chunks

    def test_each_message_is_copied_with_its_addresses(self):
        for host, transport in [("127.0.0.1", "udp")] + [("::1", "tcp")] * has_ipv6():
            with self.subTest(host):
                self.prepare(host, transport)
                self.listen(self.collect(agent_id=77, password="key"))
                self.start()
                began = int(time.time())
                message = self.alert()
                request, response = self.copy(b"MESSAGE"), self.copy(b"SIP/2.0 200")
                self.assertEqual(request[PAYLOAD], bytes(message))
                numbers = {FAMILY: family(host), TYPE: 1, AGENT: 77,
                           PROTOCOL: socket.getprotobyname(transport),
                           SOURCE_PORT: self.config.sip[1], DESTINATION_PORT: self.peer.port}
                self.assertEqual({kind: int.from_bytes(request[kind]) for kind in numbers}, numbers)
                for kind in (5, 6) if ":" in host else (3, 4):
                    self.assertEqual(request[kind], socket.inet_pton(family(host), host))
                self.assertGreaterEqual(int.from_bytes(request[SECONDS]), began)
                self.assertEqual(request[PASSWORD], b"key")
                self.assertEqual(response[SOURCE_PORT], request[DESTINATION_PORT])

    def test_sngrep_reads_the_copies(self):
        self.prepare()
        port, folder = self.collect(), self.new_folder()
        # Given a capture to read, it listens to no network interface.
        (folder / "empty.pcap").write_bytes(struct.pack("IHH4I", 0xa1b2c3d4, 2, 4, 0, 0, 65535, 1))
        sngrep = Process([program("sngrep"), "-N", "-F", "-I", "empty.pcap",
                          "-L", f"udp:127.0.0.1:{port}"], folder)
        self.addCleanup(sngrep.stop, signal.SIGKILL)
        sngrep.logged("Dialog count: 0")
        self.start()
        self.alert()
        self.alert(radio=2002)
        sngrep.logged("Dialog count: 2")

    def test_credentials_and_keys_are_not_copied(self):
        self.prepare()
        self.listen(self.collect())
        self.start()
        self.peer.ask("MESSAGE", SECRET_HEADERS, secret_body(self.peer.sdp))
        chunks = self.copy(b"MESSAGE")
        self.assertIn(b"Authorization: xxx", chunks[PAYLOAD])
        self.assertNotIn(SECRET.encode(), chunks[PAYLOAD])
        self.assertNotIn(PASSWORD, chunks)

    def test_when_the_collector_is_dead_then_it_is_said_and_copies_resume_when_it_returns(self):
        self.prepare()
        port = self.collect()
        self.start()
        self.alert()
        self.daemon.logged(rf"warning +hep .*127.0.0.1:{port} has missed at least \d+ .*refused")
        self.listen(port)
        message = self.alert(radio=2002)
        self.assertEqual(self.copy(bytes(message))[PAYLOAD], bytes(message))
