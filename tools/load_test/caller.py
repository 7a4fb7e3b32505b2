"""An MCPTT system that does as little as it can for each call, so that it can make many."""
import re
import socket
import time
from collections import Counter

from bench_parts.system import ECHOED, TAGS, sdp

from .site import CALL_GROUPS

HEAD = ("{method} sip:controlling@radio.example SIP/2.0\r\n"
        "Via: SIP/2.0/UDP 127.0.0.1:{port};branch=z9hG4bK{branch}\r\nMax-Forwards: 70\r\n"
        "From: <sip:pf@county.example>;tag=1\r\nTo: <sip:controlling@radio.example>{tag}\r\n"
        "Call-ID: {call}\r\nCSeq: {cseq} {method}\r\n")
BODY = ("--b\r\nContent-Type: application/sdp\r\n\r\n{offer}\r\n"
        "--b\r\nContent-Type: application/vnd.3gpp.mcptt-info+xml\r\n\r\n"
        '<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>'
        "<mcptt-request-uri>sip:g{group}@radio.example</mcptt-request-uri>"
        "<mcptt-calling-user-id>sip:user@county.example</mcptt-calling-user-id>{indication}"
        "</mcptt-Params></mcpttinfo>\r\n--b--\r\n")
EMPTY = "Content-Length: 0\r\n\r\n"
RESPONSE = re.compile(rb"\nTo: [^\r]*(;tag=[^\r;]+).*?\nCall-ID: (\S+).*?\nCSeq: \d+ (\w+)", re.S)


class Caller:
    def __init__(self) -> None:
        self.socket, self._media = (socket.socket(type=socket.SOCK_DGRAM) for _ in range(2))
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4 << 20)
        for one in (self.socket, self._media):
            one.bind(("127.0.0.1", 0))
            one.setblocking(False)
        self.port: int = self.socket.getsockname()[1]
        media_port = self._media.getsockname()[1]
        self._offer = sdp(media_port, media_port)
        self.counts: Counter[str] = Counter()
        # The INVITE of each unanswered emergency, with when it was first sent and is next due.
        self._emergencies: dict[str, tuple[bytes, float, float]] = {}
        self.emergency_times: list[float] = []

    def _head(self, method: str, call: str, branch: str, tag: str = "") -> str:
        return HEAD.format(method=method, port=self.port, branch=branch, tag=tag, call=call,
                           cseq=2 if method == "BYE" else 1)

    def _invite(self, call: str, group: int, emergency: bool) -> bytes:
        body = BODY.format(offer=self._offer, group=group,
                           indication="<emergency-ind>true</emergency-ind>" if emergency else "")
        return (f"{self._head('INVITE', call, call)}Contact: <sip:pf@127.0.0.1:{self.port}>\r\n"
                f"{TAGS}Resource-Priority: mcpttp.{15 if emergency else 0}\r\n"
                f"Content-Type: multipart/mixed;boundary=b\r\nContent-Length: {len(body)}\r\n\r\n"
                f"{body}").encode()

    def call(self) -> None:
        """Joins a chat, and leaves it as soon as that is answered."""
        number = self.counts["offered"]
        self.counts["offered"] += 1
        self.socket.send(self._invite(f"n{number}", 1 + number % CALL_GROUPS, False))

    def emergency(self, number: int) -> None:
        invite = self._invite(f"e{number}", CALL_GROUPS + number, True)
        self._emergencies[f"e{number}"] = invite, time.monotonic(), time.monotonic() + 0.5
        self.socket.send(invite)

    def serve(self) -> None:
        """Reads what has come, and retransmits emergencies as RFC 3261 17.1.1.2 says."""
        now = time.monotonic()
        for call, (invite, first, due) in self._emergencies.items():
            if now >= due:
                self._emergencies[call] = invite, first, now + (now - first) + 0.5
                self.socket.send(invite)
        for _ in range(256):
            try:
                message = self.socket.recv(65536)
            except BlockingIOError:
                return
            if not message.startswith(b"SIP/2.0 "):
                head = message.partition(b"\r\n\r\n")[0] + b"\r\n"
                self.socket.send(b"SIP/2.0 200 OK\r\n" + b"".join(ECHOED.findall(head))
                                 + EMPTY.encode())
            elif message[8:9] != b"1" and (found := RESPONSE.search(message)):
                tag, call, method = (part.decode() for part in found.groups())
                self._on_final(message[8:9] == b"2", tag, call, method)

    def _on_final(self, success: bool, tag: str, call: str, method: str) -> None:
        if method == "BYE":
            self.counts["completed"] += success
            return
        self.socket.send((self._head("ACK", call, call + "a" * success, tag) + EMPTY).encode())
        if call.startswith("e"):
            if (waiting := self._emergencies.pop(call, None)) and success:
                self.emergency_times.append(time.monotonic() - waiting[1])
        elif success:
            self.socket.send((self._head("BYE", call, call + "b", tag) + EMPTY).encode())
        else:
            self.counts["refused"] += 1
