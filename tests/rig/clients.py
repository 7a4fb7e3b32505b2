"""Clients of the daemon's two JSON-line sockets."""
import json
import select
import socket
import time

from .waiting import LIMIT, Deadline, take, until


class JsonLines:
    def __init__(self, family, address):
        self.inbox = []
        self._rest = b""
        self.socket = socket.socket(family)
        self.socket.settimeout(LIMIT)
        self.socket.connect(address)

    def close(self):
        self.socket.close()

    def write(self, **fields):
        self.socket.sendall(json.dumps(fields).encode() + b"\n")

    def read(self, **fields):
        """Takes the first line that has these fields. The others stay in the inbox."""
        deadline = Deadline(fields)
        while (line := take(self.inbox, lambda line: fields.items() <= line.items())) is None:
            deadline.what = f"{fields}; there is only {self.inbox}"
            if select.select([self.socket], [], [], deadline.left())[0]:
                data = self.socket.recv(1 << 16)
                if not data:
                    raise AssertionError(f"the daemon hung up before {deadline.what}")
                *lines, self._rest = (self._rest + data).split(b"\n")
                self.inbox += map(json.loads, lines)
        return line


class Radios(JsonLines):
    """The radio system behind a sim adapter."""

    def __init__(self, port, radio, talkgroup):
        super().__init__(socket.AF_INET, ("127.0.0.1", port))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._defaults = {"radio": radio, "talkgroup": talkgroup}
        # Only a client that the adapter has accepted gets events, and its error proves that.
        self.write()
        self.expect("error")

    def send(self, event, **fields):
        fields = self._defaults | fields
        if "target" in fields:
            del fields["talkgroup"]
        self.write(event=event, **fields)

    def expect(self, event, **fields):
        return self.read(event=event, **fields)

    def result(self, request, accepted=True, **fields):
        result = self.expect("result", request=request, **fields)
        if result["accepted"] != accepted:
            raise AssertionError(f"expected accepted={accepted}: {result}")
        return result


class Status(JsonLines):
    def __init__(self, path, talkgroup):
        super().__init__(socket.AF_UNIX, str(path))
        self._talkgroup = talkgroup

    def ask(self, command):
        self.write(command=command)
        return self.read()

    def group(self, talkgroup=None):
        wanted = talkgroup or self._talkgroup
        return next(row for row in self.ask("groups")["groups"] if row["talkgroup"] == wanted)

    def shows(self, command, **fields):
        """Waits until the command has a row with these fields, and returns it."""
        deadline = Deadline(fields)
        while True:
            rows = self.ask(command)[command]
            deadline.what = f"{fields}; there is only {rows}"
            if row := take(rows, lambda row: fields.items() <= row.items()):
                return row
            time.sleep(min(0.005, deadline.left()))

    def shows_call(self, **fields):
        return self.shows("calls", **fields)

    def shows_no_call(self):
        until("every call to end", lambda: not self.ask("calls")["calls"])

    def reaches(self, talkgroup=None, **fields):
        """Waits until the group's row has these fields."""
        until(f"the group to show {fields}",
              lambda: fields.items() <= self.group(talkgroup).items())
