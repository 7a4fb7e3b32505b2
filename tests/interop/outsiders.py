"""SIP software that others wrote: SIPp, Kamailio and tshark."""
import pathlib
import re
import socket
import struct
import subprocess

from tests.rig.process import Process, program
from tests.rig.sip import Message
from tests.rig.waiting import LIMIT, until

HERE = pathlib.Path(__file__).parent
HOST = "127.0.0.1"


class Outsider(Process):
    def listening(self, port):
        """Reads the kernel's table, since a trial bind could take the port away."""
        def is_bound():
            if not self.running():
                self.wait()
                raise AssertionError(f"{self.name} ended:\n{self.output}")
            table = pathlib.Path("/proc/net/udp").read_text()
            return re.search(rf"^ *\d+: \w+:{port:04X} ", table, re.M)

        until(f"{self.name} to listen", is_bound)
        return self

    def close(self):
        self.stop()


class Kamailio(Outsider):
    def __init__(self, folder, port, gateway_port, server_port, **members):
        ports = {"GATEWAY": gateway_port, "SERVER": server_port, **members}
        super().__init__([program("kamailio"), "-DD", "-E", "-f", HERE / "proxy.cfg", "-m", 16,
                          "-Y", folder, "-w", folder, "-l", f"udp:{HOST}:{port}",
                          *(f"-A{name}={number}" for name, number in ports.items())], folder)


class Sipp(Outsider):
    """Plays a named scenario or a Script once. It takes `port` and the seven above it."""

    def __init__(self, folder, scenario, port, next_hop):
        self._folder = folder
        if isinstance(scenario, str):
            path = HERE / "scenarios" / f"{scenario}.xml"
        else:
            path = folder / "scenario.xml"
            path.write_text(scenario.xml())
        # On a loaded machine a repeated message may come late, so those are passed over.
        super().__init__([
            program("sipp"), f"{HOST}:{next_hop}", "-sf", path,
            "-m", 1, "-r", 100, "-nostdin", "-default_behaviors", "none", "-i", HOST, "-p", port,
            "-bind_local", "-ci", HOST, "-cp", port + 1, "-mi", HOST, "-mp", port + 4,
            "-key", "floor_port", port + 2,
            "-trace_msg", "-message_file", "messages", "-trace_err", "-error_file", "errors",
        ], folder)

    def close(self):
        """Its errors say more than its screens, so they become its output."""
        self.stop()
        if (errors := self._folder / "errors").exists():
            self.lines = errors.read_text(errors="replace").splitlines()

    def finish(self):
        """Fails unless every check held. Returns what it sent and received, byte for byte."""
        if self.wait() != 0:
            raise AssertionError(f"SIPp ended with {self.wait()}")
        log = (self._folder / "messages").read_bytes()
        heads = re.finditer(rb"UDP message (sent|received) [(\[](\d+)\]? bytes\)? ?:\n\n", log)
        return [(head[1] == b"received", log[head.end():head.end() + int(head[2])])
                for head in heads]


def dissect(folder, payloads):
    """For each datagram: the protocols that tshark finds, and what it warns of."""
    raw_ip = 101
    capture = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 1 << 16, raw_ip)
    address = socket.inet_aton(HOST)
    for number, payload in enumerate(payloads):
        udp = struct.pack("!4H", 5060, 5060, 8 + len(payload), 0) + payload
        packet = struct.pack("!BBHHHBBH4s4s", 0x45, 0, 20 + len(udp), number, 0, 64,
                             socket.IPPROTO_UDP, 0, address, address) + udp
        capture += struct.pack("<4I", number, 0, len(packet), len(packet)) + packet
    path = folder / "wire.pcap"
    path.write_bytes(capture)
    fields = ("frame.protocols", "_ws.malformed", "_ws.expert.severity", "_ws.expert.message")
    run = subprocess.run([program("tshark"), "-n", "-r", path, "-T", "fields",
                          *(f"-e{field}" for field in fields)],
                         capture_output=True, text=True, check=True, timeout=3 * LIMIT)
    warning = 0x600000  # Below it are notes, such as that of a header it has no field for.
    frames = []
    for line in run.stdout.splitlines():
        protocols, malformed, levels, notes = line.split("\t")
        serious = any(int(level) >= warning for level in levels.split(",") if level)
        frames.append((protocols.split(":"), malformed + notes if malformed or serious else ""))
    return frames


def check_wire(case, wire, proxied):
    """Our requests came the intended way, and tshark finds no fault in what Sipp.finish() gave."""
    messages = [Message.cut(data)[0] for ours, data in wire if ours]
    requests = [message for message in messages if message.method not in (None, "ACK")]
    case.assertEqual({len(request.words("Via")) for request in requests}, {1 + proxied})

    # The last datagram is broken, to show that tshark would tell.
    broken = b"MESSAGE sip:a@b SIP/2.0\r\nCSeq: 1 MESSAGE\r\nno colon\r\n\r\n"
    *frames, control = dissect(case.new_folder(), [data for _, data in wire] + [broken])
    case.assertTrue(control[1])
    case.assertEqual([("sip" in layers, fault) for layers, fault in frames],
                     [(True, "")] * len(wire))
    case.assertLessEqual({"sdp", "xml", "mime_multipart"},
                         {layer for layers, _ in frames for layer in layers})
