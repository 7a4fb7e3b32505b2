"""The MCPTT system, which answers every request and keeps the first copy of each."""
import re
import time
from xml.etree import ElementTree

from .gateway import DOMAIN, group_id, user_id
from .wire import HOST, Fault, Inlet, Packet, require, wait

INFO_TYPE = "application/vnd.3gpp.mcptt-info+xml"
ECHOED = re.compile(rb"^(?:Via|From|To|Call-ID|CSeq): .*\n", re.M)
TAGS = ("Accept-Contact: *;+g.3gpp.mcptt;require;explicit\r\nAccept-Contact: *;+g.3gpp.icsi-ref="
        '"urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit\r\n')


def header(message: bytes, name: str) -> str:
    found = re.search(rf"\n{name}: ([^\r]*)".encode(), message)
    return found[1].decode() if found else ""


def info_of(message: bytes) -> dict[str, str]:
    """Checks the framing, and reads mcptt-info."""
    body = message.partition(b"\r\n\r\n")[2]
    require(header(message, "Content-Length") == str(len(body)), f"wrong length in {message!r}")
    try:
        root = ElementTree.fromstring(body[body.index(b"<mcpttinfo"):body.index(b"</mcpttinfo>")]
                                      + b"</mcpttinfo>")
    except (ValueError, ElementTree.ParseError) as error:
        raise Fault(f"no mcptt-info in {message!r}") from error
    return {item.tag.partition("}")[2]: "".join(item.itertext()) for item in root[0]}


def _content(kind: str, body: str) -> str:
    return (f"Content-Type: {kind}\r\n" if body else "") + \
        f"Content-Length: {len(body)}\r\n\r\n{body}"


def _info(to: str, user: str, more: str = "") -> str:
    return ('<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>'
            f"<mcptt-request-uri>{to}</mcptt-request-uri><mcptt-calling-user-id>{user}"
            f"</mcptt-calling-user-id>{more}</mcptt-Params></mcpttinfo>")


def sdp(speech: int, floor: int) -> str:
    return (f"v=0\r\no=- 1 1 IN IP4 {HOST}\r\ns=-\r\nc=IN IP4 {HOST}\r\nt=0 0\r\n"
            f"m=audio {speech} RTP/AVP 97\r\na=rtpmap:97 AMR-WB/16000\r\na=rtcp:{floor}\r\n"
            f"m=application {floor} udp MCPTT\r\n")


def ports_of(text: bytes) -> list[int]:
    return [int(port) for port in re.findall(rb"^m=\w+ (\d+)", text, re.M)]


class System:
    def __init__(self) -> None:
        self.sip = Inlet()
        self.sink = Inlet()  # For the media that no job reads.
        self._seen: set[bytes] = set()
        self._requests: list[Packet] = []
        self._responses: dict[str, bytes] = {}
        self._serial = 0
        contact = f"Contact: <sip:pf@{HOST}:{self.sip.port}>\r\n"
        self._contact = contact + TAGS
        self._answer = (contact + _content("application/sdp", sdp(self.sink.port, self.sink.port)))

    def close(self) -> None:
        self.sip.close()
        self.sink.close()

    def serve(self, most: int = 1 << 20) -> int:
        """Returns how many datagrams had come."""
        packets = self.sip.read(most)
        self._answer_all(packets)
        return len(packets)

    def _answer_all(self, packets: list[Packet]) -> None:
        for at, packet in enumerate(packets):
            head = packet.data.partition(b"\r\n\r\n")[0] + b"\r\n"
            if head.startswith(b"SIP/2.0 ") and head[8:9] != b"1":
                self._responses[header(head, "Call-ID")] = packet.data
            if head.startswith((b"SIP/2.0 ", b"ACK ")):
                continue
            echoed = b"".join(ECHOED.findall(head))
            rest = self._answer if head.startswith(b"INVITE ") else _content("", "")
            self.sip.send(b"SIP/2.0 200 OK\r\n" + echoed + rest.encode(), packet.port)
            if echoed not in self._seen and not head.startswith(b"OPTIONS "):
                self._seen.add(echoed)
                self._requests.append(packet)
            if at % 500 == 499:
                time.sleep(0.02)  # So that the answers fit the sender's buffer.

    def take(self, count: int) -> list[Packet]:
        """The next requests, of which there must be just so many. Answers wait for the last."""
        held: list[Packet] = []

        def all_came() -> bool:
            time.sleep(0.01)
            held.extend(self.sip.read())
            if len(held) + len(self._requests) >= count:
                self._answer_all(held)
                held.clear()
            return len(self._requests) >= count

        wait(all_came, f"{count} requests", nap=0)
        time.sleep(0.1)
        while self.serve():
            time.sleep(0.1)
        requests, self._requests = self._requests, []
        require(len(requests) == count, f"{len(requests)} requests came, not {count}")
        return requests

    def _head(self, method: str, target: str, call: str, tag: str = "") -> str:
        return (f"{method} sip:{target}@{DOMAIN} SIP/2.0\r\nVia: SIP/2.0/UDP {HOST}:"
                f"{self.sip.port};branch=z9hG4bK{call}{method}\r\nMax-Forwards: 70\r\n"
                f"From: <sip:pf@county.example>;tag=1\r\nTo: <sip:{target}@{DOMAIN}>{tag}\r\n"
                f"Call-ID: {call}\r\nCSeq: 1 {method}\r\n")

    def _new_call(self) -> str:
        self._serial += 1
        return f"call{self._serial}"

    def alert(self, target: str, radio: int, more_headers: str = "") -> bytes:
        """A radio's alert as a MESSAGE, which is how it would reach Kamailio."""
        info = _info(group_id(1), f"sip:{radio}@{DOMAIN}", "<alert-ind>true</alert-ind>")
        return (self._head("MESSAGE", target, self._new_call()) + TAGS + more_headers
                + _content(INFO_TYPE, info)).encode()

    def join(self, port: int, group: int, member: int, speech: int = 0, floor: int = 0
             ) -> list[int]:
        """Returns the gateway's ports for speech and floor control."""
        call = self._new_call()
        offer = sdp(speech or self.sink.port, floor or self.sink.port)
        body = (f"--b\r\nContent-Type: application/sdp\r\n\r\n{offer}\r\n--b\r\nContent-Type: "
                f"{INFO_TYPE}\r\n\r\n{_info(group_id(group), user_id(member))}\r\n--b--\r\n")
        self.sip.send((self._head("INVITE", "controlling", call) + self._contact
                       + "Resource-Priority: mcpttp.0\r\n"
                       + _content("multipart/mixed;boundary=b", body)).encode(), port)
        wait(lambda: self.serve() and call in self._responses, "the answer to a join", 0.0002)
        answer = self._responses.pop(call)
        require(answer.startswith(b"SIP/2.0 200"), f"a join got {answer!r}")
        tag = header(answer, "To").partition(">")[2]
        self.sip.send((self._head("ACK", "controlling", call, tag) + _content("", "")).encode(),
                      port)
        return ports_of(answer)
