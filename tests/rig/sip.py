"""SIP messages as text, with no more checking than a test needs to send bad ones."""
import re

from . import bodies


def tag_of(header):
    found = re.search(r";\s*tag=([^;>\s]+)", header or "")
    return found and found[1]


def uri_of(header):
    return re.search(r"<([^>]*)>", header)[1]


class Message:
    def __init__(self, line, headers, body=None):
        """A header's value is text, a list for several lines, or None to leave it out."""
        self.line = line
        self.headers = dict(headers)
        self.body = body
        self.link = None  # What it came by.
        self.copies = 1

    @classmethod
    def cut(cls, data):
        """The first whole message of `data` and the rest, or None and `data`."""
        head, found, rest = data.lstrip(b"\r\n").partition(b"\r\n\r\n")
        if not found:
            return None, data
        line, *fields = head.decode(errors="replace").split("\r\n")
        message = cls(line, {})
        for field in fields:
            name, _, value = field.partition(":")
            message.headers.setdefault(name.strip(), []).append(value.strip())
        size = int(message["Content-Length"])
        if len(rest) < size:
            return None, data
        if size:
            message.body = bodies.Body(message["Content-Type"], rest[:size].decode())
        return message, rest[size:]

    def __bytes__(self):
        content = self.body.text.encode(errors="surrogateescape") if self.body else b""
        headers = {"Content-Type": self.body and self.body.type, "Content-Length": len(content)}
        whole = Message(self.line, headers | self.headers)
        names = dict.fromkeys([*self.headers, *headers])
        lines = [f"{name}: {value}" for name in names for value in whole.all(name)]
        return "\r\n".join([self.line, *lines, "", ""]).encode() + content

    def __repr__(self):
        return f"<{self.line} ({self['CSeq']})>"

    def all(self, name):
        for key, value in self.headers.items():
            if key.lower() == name.lower() and value is not None:
                return value if isinstance(value, list) else [str(value)]
        return []

    def __getitem__(self, name):
        return next(iter(self.all(name)), None)

    def words(self, name):
        """The items of a header that is a list."""
        return [word.strip() for value in self.all(name) for word in value.split(",")]

    @property
    def status(self):
        return int(self.line.split()[1]) if self.line.startswith("SIP/") else None

    @property
    def method(self):
        return None if self.status else self.line.split()[0]

    @property
    def uri(self):
        return self.line.split()[1]

    @property
    def sequence(self):
        return int(self["CSeq"].split()[0])

    @property
    def transaction(self):
        branch = re.search(r"branch=([^;,\s]+)", self["Via"])[1]
        return branch, self.method == "CANCEL" or (self["CSeq"] or "").endswith("CANCEL")

    @property
    def parts(self):
        return bodies.split(self.body) if self.body else {}

    @property
    def info(self):
        return bodies.read_info(self.parts[bodies.INFO])

    @property
    def media_ports(self):
        return bodies.read_ports(self.parts[bodies.SDP])
