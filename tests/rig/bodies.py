"""The bodies that an MCPTT system sends, and readers for the gateway's."""
import collections
import email
import re
from xml.etree import ElementTree
from xml.sax.saxutils import escape

from .daemon import GATEWAY_ID, GROUP, USER

SDP = "application/sdp"
INFO = "application/vnd.3gpp.mcptt-info+xml"
LOCATION = "application/vnd.3gpp.mcptt-location-info+xml"

Body = collections.namedtuple("Body", "type text")

_ELEMENTS = {"to": "mcptt-request-uri", "user": "mcptt-calling-user-id",
             "group": "mcptt-calling-group-id", "emergency": "emergency-ind",
             "alert": "alert-ind", "peril": "imminentperil-ind"}


def sdp(host, port):
    """AMR-WB on `port`, and floor control two above it."""
    address = f"IN IP{6 if ':' in host else 4} {host}"
    return Body(SDP, "".join(line + "\r\n" for line in (
        "v=0", f"o=- 1 1 {address}", "s=-", f"c={address}", "t=0 0",
        f"m=audio {port} RTP/AVP 97", "a=rtpmap:97 AMR-WB/16000",
        f"m=application {port + 2} udp MCPTT", "a=fmtp:MCPTT mc_queueing;mc_priority=5")))


def info(**values):
    """mcptt-info with just these values, under the short names of _ELEMENTS."""
    text = ""
    for key, name in _ELEMENTS.items():
        if (value := values.pop(key, None)) is not None:
            flag = isinstance(value, bool)
            kind, word = ("mcpttBoolean", str(value).lower()) if flag else ("mcpttURI", value)
            text += f'<{name} type="Normal"><{kind}>{escape(word)}</{kind}></{name}>'
    if values:
        raise TypeError(f"unknown elements: {values}")
    return Body(INFO, '<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0">'
                      f"<mcptt-Params>{text}</mcptt-Params></mcpttinfo>")


def notice(**values):
    """mcptt-info as the controlling function addresses it to the gateway."""
    return info(**{"to": GATEWAY_ID, "user": USER, "group": GROUP} | values)


def multipart(*parts):
    text = "".join(f"--part\r\nContent-Type: {part.type}\r\n\r\n{part.text}\r\n" for part in parts)
    return Body("multipart/mixed;boundary=part", text + "--part--\r\n")


def split(body):
    """Each part's text by its type. Python's MIME parser must find no defect."""
    whole = email.message_from_string(f"Content-Type: {body.type}\r\n\r\n{body.text}")
    if defects := [defect for part in whole.walk() for defect in part.defects]:
        raise AssertionError(f"{defects} in {body}")
    return {part.get_content_type(): part.get_payload()
            for part in whole.walk() if not part.is_multipart()}


def read_info(text):
    """The values of mcptt-info, under short names where there are some."""
    short = {name: key for key, name in _ELEMENTS.items()}
    values = {}
    for element in ElementTree.fromstring(text).find("{*}mcptt-Params"):
        name, word = element.tag.partition("}")[2], "".join(element.itertext())
        values[short.get(name, name)] = {"true": True, "false": False}.get(word, word)
    return values


def read_ports(text):
    """The port of each m= line, by its media type."""
    return {media: int(port) for media, port in re.findall(r"^m=(\w+) (\d+)", text, re.M)}
