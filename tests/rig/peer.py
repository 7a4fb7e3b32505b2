"""A SIP peer that does what the test says, one step at a time."""
import collections
import contextlib
import secrets
import select
import socket
import ssl
import time

from . import bodies
from .daemon import GATEWAY_PSI, PEER_PSI
from .ports import bound, family, host_port
from .sip import Message, tag_of, uri_of
from .waiting import LIMIT, Deadline, take

T1 = 0.5
Link = collections.namedtuple("Link", "transport socket address")


def token():
    return secrets.token_hex(8)


class Peer:
    """Listens on UDP and TCP, and starts its own requests on `transport`.

    By itself it only repeats what UDP may have lost, acknowledges refusals, and answers probes with
    `probe_status`. A message that comes again is counted in the first one's `copies`. With `tls`,
    a context for the server and one for the client, its connections are TLS.
    """

    def __init__(self, port, host="127.0.0.1", transport="udp"):
        self.host, self.port, self.transport = host, port, transport
        self.address = host_port(host, self.port)
        self.uri = f"sip:session@{self.address};transport={transport}"
        self.sdp = bodies.sdp(host, self.port + 2)
        self.gateway = None
        self.inbox, self.probes = [], []
        self.probe_status, self.tls = 200, None
        self._udp = bound(host, self.port)
        self._udp.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4 << 20)
        self._listener = bound(host, self.port, socket.SOCK_STREAM)
        self._listener.listen()
        self._streams, self._seen, self._answers, self._sent, self._repeat_at = {}, {}, {}, {}, {}
        self._connection = None

    def close(self):
        self.hang_up()
        self._udp.close()
        self._listener.close()

    def hang_up(self):
        """Closes every TCP connection."""
        while self._streams:
            self._streams.popitem()[0].close()

    def write(self, data, link=None):
        link = link or self._own_link()
        if link.transport == "udp":
            link.socket.sendto(data, link.address)
        else:
            link.socket.sendall(data)

    def build(self, method, headers=None, body=None, uri=GATEWAY_PSI):
        via = f"SIP/2.0/{self.transport.upper()} {self.address};branch=z9hG4bK{token()}"
        return Message(f"{method} {uri} SIP/2.0", {
            "Via": via, "Max-Forwards": 70, "From": f"<{PEER_PSI}>;tag={token()}",
            "To": f"<{uri}>", "Call-ID": token(), "CSeq": f"1 {method}",
            "Contact": f"<{self.uri}>" if method in ("INVITE", "UPDATE") else None,
        } | (headers or {}), body)

    def send(self, request):
        self.write(bytes(request))
        if request.method != "ACK":
            self._sent[request.transaction] = request
            if self.transport == "udp":
                self._repeat_at[request.transaction] = time.monotonic() + T1
        return request

    def ask(self, method, headers=None, body=None, uri=GATEWAY_PSI):
        """Sends a request outside a dialog, and returns its final response."""
        return self.response(self.send(self.build(method, headers, body, uri)))

    def cancel_of(self, invite):
        return self._companion("CANCEL", invite, invite["To"])

    def respond(self, request, status, headers=None, body=None, tag="peer"):
        opens = request.method in ("INVITE", "UPDATE") and 100 < status < 300
        response = Message(f"SIP/2.0 {status} Scripted", {
            "Via": request.all("Via"), "From": request["From"],
            "To": request["To"] + ("" if tag_of(request["To"]) else f";tag={tag}"),
            "Call-ID": request["Call-ID"], "CSeq": request["CSeq"],
            "Contact": f"<{self.uri}>" if opens else None,
        } | (headers or {}), body)
        self._answers[request.transaction] = response
        self.write(bytes(response), request.link)
        return response

    def expect(self, method, limit=LIMIT):
        return self._take(method, lambda message: message.method == method, limit)

    def response(self, request, provisional=False):
        return self._take(f"a response to {request}", lambda message: (
            message.status and (message.status < 200) == provisional
            and message.transaction == request.transaction))

    def repeated(self, message, copies=2):
        """Waits until `message` has come so many times."""
        self._wait(f"{message} again", lambda: message.copies >= copies)

    def serve_until(self, what, probe):
        """Goes on answering probes until `probe` gives a true value."""
        return self._wait(what, probe, step=0.02)

    def unread(self):
        """The requests that came before the answer to a probe, and that the test has not taken."""
        self.ask("OPTIONS")
        return [message for message in self.inbox if message.method]

    def call(self, headers=None, **values):
        """Calls the gateway's group, and returns the established dialog."""
        body = bodies.multipart(self.sdp, bodies.notice(**values))
        dialog = self.dial(headers, body)
        dialog.ack(dialog.response)
        return dialog

    def dial(self, headers, body):
        """As call(), but up to the 200 only."""
        invite = self.send(self.build("INVITE", headers, body))
        response = self.response(invite)
        if response.status != 200:
            raise AssertionError(f"the call got {response} {response.all('Warning')}")
        return Dialog(self, invite, response)

    def accept(self, invite=None, headers=None):
        """Accepts an INVITE, by default the next, and returns the dialog once it has the ACK."""
        invite = invite or self.expect("INVITE")
        dialog = Dialog(self, invite, self.respond(invite, 200, headers, self.sdp))
        dialog.acknowledgement = self._take(f"the ACK of {invite}", lambda message: (
            message.method == "ACK" and message["Call-ID"] == invite["Call-ID"]
            and message.sequence == invite.sequence))
        return dialog

    def _companion(self, method, invite, to):
        same = {name: invite[name] for name in ("Via", "From", "Call-ID")}
        number = (invite["CSeq"] or "1").split()[0]
        return self.build(method, same | {"To": to, "CSeq": f"{number} {method}"}, uri=invite.uri)

    def _own_link(self):
        if self.transport == "udp":
            return Link("udp", self._udp, self.gateway)
        if self._connection not in self._streams:
            stream = socket.socket(family(self.host))
            self._connection = self._adopt(self.tls[1].wrap_socket(stream) if self.tls else stream)
            self._connection.bind((self.host, 0))
            self._connection.connect(self.gateway)
        return Link("tcp", self._connection, self.gateway)

    def _adopt(self, stream):
        stream.settimeout(LIMIT)
        stream.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._streams[stream] = b""
        return stream

    def _take(self, what, wanted, limit=LIMIT):
        return self._wait(what, lambda: take(self.inbox, wanted), limit)

    def _wait(self, what, probe, limit=LIMIT, step=T1):
        deadline = Deadline(what, limit)
        while not (found := probe()):
            deadline.what = f"{what}; there is only {self.inbox[:10]}"
            sockets = [self._udp, self._listener, *self._streams]
            ready = select.select(sockets, [], [], min(step, deadline.left()))[0]
            for sock in ready:
                self._read(sock)
            if not ready:
                self._repeat()
        return found

    def _repeat(self):
        now = time.monotonic()
        for transaction, due in self._repeat_at.items():
            if due <= now:
                self.write(bytes(self._sent[transaction]))
                self._repeat_at[transaction] = now + T1

    def _read(self, sock):
        if sock is self._listener:
            self._accept(sock.accept()[0])
        elif sock is self._udp:
            data, source = sock.recvfrom(1 << 16)
            self._receive(Message.cut(data)[0], Link("udp", sock, source))
        else:
            self._read_stream(sock)

    def _accept(self, stream):
        stream.settimeout(LIMIT)
        try:
            self._adopt(self.tls[0].wrap_socket(stream, server_side=True) if self.tls else stream)
        except (ssl.SSLError, ConnectionError):
            stream.close()

    def _read_stream(self, stream):
        try:
            data = stream.recv(1 << 16)
        except (ConnectionResetError, ssl.SSLError):
            data = b""
        if not data:
            del self._streams[stream]
            return stream.close()
        message, rest = Message.cut(self._streams[stream] + data)
        while message:
            self._receive(message, Link("tcp", stream, None))
            message, rest = Message.cut(rest)
        self._streams[stream] = rest

    def _receive(self, message, link):
        message.link = link
        transaction = message.transaction
        if message.status:
            self._repeat_at.pop(transaction, None)
            request = self._sent.get(transaction)
            if request and request.method == "INVITE" and message.status >= 300:
                self.send(self._companion("ACK", request, message["To"]))
        key = (transaction, message.line, message["To"], message["RSeq"])
        first = self._seen.setdefault(key, message)
        if first is message and message.method == "OPTIONS":
            self.probes.append(message)
            if self.probe_status:
                with contextlib.suppress(OSError):
                    self.respond(message, self.probe_status)
            return None
        if first is message:
            return self.inbox.append(message)
        first.copies += 1
        if message.method not in (None, "ACK") and transaction in self._answers:
            self.write(bytes(self._answers[transaction]), link)


class Dialog:
    """The peer's end of a dialog, whichever side began it."""

    def __init__(self, peer, invite, response):
        self.peer, self.invite, self.response = peer, invite, response
        self.call_id = invite["Call-ID"]
        self.acknowledgement = None
        if invite.link:
            ours, theirs, contact, self.sequence = response["To"], invite["From"], invite, 0
        else:
            ours, theirs, contact, self.sequence = invite["From"], response["To"], response, 1
        self.target = uri_of(contact["Contact"])
        self.headers = {"From": ours, "To": theirs, "Call-ID": self.call_id}

    def build(self, method, headers=None, body=None):
        self.sequence += method != "ACK"
        own = self.headers | {"CSeq": f"{self.sequence} {method}"}
        return self.peer.build(method, own | (headers or {}), body, self.target)

    def ask(self, method, headers=None, body=None):
        """Sends a request and returns its final response. A 2xx to an INVITE still needs ack()."""
        return self.peer.response(self.peer.send(self.build(method, headers, body)))

    def ack(self, response, body=None):
        self.peer.send(self.build("ACK", {"CSeq": f"{response.sequence} ACK"}, body))

    def reinvite(self, headers=None, **values):
        parts = [self.peer.sdp] + [bodies.notice(**values)] * bool(values)
        response = self.ask("INVITE", headers, bodies.multipart(*parts))
        if response.status == 200:
            self.ack(response)
        return response
