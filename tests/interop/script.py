"""Writes SIPp scenarios whose steps differ in little. None of the gateway's code has a part."""
from xml.sax.saxutils import escape

INFO = "application/vnd.3gpp.mcptt-info+xml"
LOCATION = "application/vnd.3gpp.mcptt-location-info+xml"
OURS = "<sip:sipp@county.example>;tag=sipp"
SDP = ("application/sdp", """v=0
o=- 1 1 IN IP4 [local_ip]
s=-
c=IN IP4 [local_ip]
t=0 0
m=audio [media_port] RTP/AVP 97
a=rtpmap:97 AMR-WB/16000
m=application [floor_port] udp MCPTT
""")
SDP_WITHOUT_FLOOR = (SDP[0], SDP[1].partition("m=application")[0])


def info(session=None, to=None, user=None, group=None, emergency=None, alert=None, broadcast=False):
    """In the order of TS 24.379 F.1.2."""
    text = f"<session-type>{session}</session-type>" if session else ""
    for name, uri in (("request-uri", to), ("calling-user-id", user), ("calling-group-id", group)):
        if uri:
            text += f"<mcptt-{name}><mcpttURI>{uri}</mcpttURI></mcptt-{name}>"
    for name, flag in (("emergency-ind", emergency), ("alert-ind", alert)):
        if flag is not None:
            text += f"<{name}><mcpttBoolean>{str(flag).lower()}</mcpttBoolean></{name}>"
    text += "<broadcast-ind>true</broadcast-ind>" * broadcast
    return INFO, ('<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0">'
                  f"<mcptt-Params>{text}</mcptt-Params></mcpttinfo>")


def recipients(user):
    return "application/resource-lists+xml", (
        '<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists">'
        f'<list><entry uri="{user}"/></list></resource-lists>')


def location(inner):
    return LOCATION, (
        f'<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0">{inner}</location-info>')


def element(name, value):
    """A pattern for an element with this text, wrapped or not."""
    return f"{name}[^>]*>(<[^>]*>)?{str(value).lower()}<"


def quoted(pattern):
    """SIPp ends an attribute at the first double quote, whichever quote began it."""
    return escape(pattern, {'"': "&quot;"})


class Script:
    """`has` and `lacks` are regular expressions for the whole of a received message."""

    def __init__(self, focus=False):
        self._steps = []
        self._contact = "Contact: <sip:sipp@[local_ip]:[local_port]>" + ";isfocus" * focus
        self._cseq = 0
        self._psi = self._target = self._theirs = self._first = None

    def xml(self):
        return "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', '<scenario name="script">',
                          *self._steps, '<Reference variables="x"/>', "</scenario>", ""])

    def _send(self, lines, parts=()):
        body = ""
        if len(parts) == 1:
            lines, body = [*lines, f"Content-Type: {parts[0][0]}"], parts[0][1]
        elif parts:
            lines = [*lines, "Content-Type: multipart/mixed;boundary=cut"]
            body = "".join(f"--cut\nContent-Type: {kind}\n\n{text}\n" for kind, text in parts)
            body += "--cut--"
        head = "\n".join([*lines, "Content-Length: [len]"])
        self._steps.append(f"<send><![CDATA[\n{head}\n\n{body}\n]]></send>")
        return self

    def _receive(self, what, has, lacks):
        checks = [f'<ereg search_in="msg" regexp="{quoted(pattern)}" {how}="true" assign_to="x"/>'
                  for how, patterns in (("check_it", ["SIP/2.0", *has]),
                                        ("check_it_inverse", lacks))
                  for pattern in patterns]
        self._steps.append(f"<recv {what}><action>{''.join(checks)}</action></recv>")
        return self

    def gets(self, method, *has, lacks=()):
        self._first = not self._steps or (self._first and method == "CANCEL")
        return self._receive(f'request="{method}"' + ' rrs="true"' * (not self._steps), has, lacks)

    def replies(self, status, *parts, headers=(), to_invite=False):
        """`to_invite` answers the INVITE after its CANCEL."""
        return self._send([
            f"SIP/2.0 {status}", "[last_Via:]", "[last_From:]",
            "[last_To:]" + ";tag=sipp" * bool(self._first), "[last_Call-ID:]",
            "CSeq: [last_cseq_number] INVITE" if to_invite else "[last_CSeq:]",
            self._contact, *headers], parts)

    def accepts(self):
        return self.replies("200 OK", SDP).gets("ACK")

    def refuses(self, status, warning=None):
        headers = [f'Warning: 399 county.example "{warning}"'] if warning else []
        return self.replies(status, headers=headers).gets("ACK")

    def is_hung_up_on(self):
        return self.gets("BYE").replies("200 OK")

    def _request(self, method, target, to, branch=""):
        return [f"{method} {target} SIP/2.0",
                f"Via: SIP/2.0/UDP [local_ip]:[local_port];branch=z9hG4bK[pid]{branch}"
                f"-{self._cseq}",
                "Max-Forwards: 70", f"From: {OURS}", f"To: {to}", "Call-ID: [call_id]",
                f"CSeq: {self._cseq} {method}"]

    def sends(self, method, *parts, to=None, headers=()):
        """To a PSI, or else in the dialog that the script began."""
        self._cseq += 1
        self._psi = to or self._psi
        self._theirs = f"<{self._psi}>" + ("" if to else "[peer_tag_param]")
        self._target = to or "[next_url]"
        service = ["Accept-Contact: *;+g.3gpp.mcptt;require;explicit",
                   'Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"'
                   ";require;explicit"] if to else []
        self._send([*self._request(method, self._target, self._theirs), *service,
                    *[self._contact] * (method == "INVITE"), *headers], parts)
        if method == "INVITE":
            self._steps.append('<recv response="100" optional="true"/>')
        return self

    def hears(self, status, *has, lacks=()):
        return self._receive(f'response="{status}"', has, lacks)

    def is_answered(self, status, *has, lacks=()):
        """The final response to its INVITE, and the ACK."""
        to = f"<{self._psi}>[peer_tag_param]"
        if status != 200:
            return self.hears(status, *has, lacks=lacks)._send(
                self._request("ACK", self._target, to))
        self._receive('response="200" rrs="true"', has, lacks)
        return self._send(self._request("ACK", "[next_url]", to, "-ack"))

    def cancels(self):
        self._send(self._request("CANCEL", self._target, self._theirs))
        # RFC 3261 9.2 leaves the order of the two responses open.
        self._steps.append('<recv response="200" optional="true"/>')
        return self.is_answered(487)

    def hangs_up(self):
        return self.sends("BYE").hears(200)
