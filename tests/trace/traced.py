"""The base of the tests of traces."""
import json
import subprocess
import time
import urllib.parse
import urllib.request

from tests.rig import bodies
from tests.rig.case import Case
from tests.rig.clients import Status
from tests.rig.daemon import TALKGROUP, built
from tests.rig.media import RELEASE, Media
from tests.rig.process import Process, program
from tests.rig.waiting import LIMIT

SECRET = "hunter2"
SECRET_HEADERS = {"Authorization": f'Digest username="cf",\r\n response="{SECRET}"',
                  "proxy-authorization": f"Bearer {SECRET}",
                  "Reply-To": f"<sip:cf:{SECRET}@county.example>"}


def secret_body(sdp):
    token = f"<mcptt-access-token><mcpttString>{SECRET}</mcpttString></mcptt-access-token>"
    info = bodies.notice(alert=True)
    keys = (f"k=clear:{SECRET}\r\na=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:{SECRET}\r\n"
            f"a=key-mgmt:mikey {SECRET}\r\n")
    return bodies.multipart(
        sdp._replace(text=sdp.text + keys), bodies.Body("application/mikey", SECRET),
        info._replace(text=info.text.replace("</mcptt-Params>", token + "</mcptt-Params>")))


def rungs(steps):
    """Each step's sender, and its text."""
    return [f"{step['from']}: {step['text']}" for step in steps]


def tshark(capture, *fields, only=""):
    # The tests' ports are random, and some are those of other protocols.
    command = [program("tshark"), "-n", "-r", capture, "-Y", only, "-T", "fields",
               "-o", "udp.try_heuristic_first:TRUE", "-o", "udp.check_checksum:TRUE",
               "-o", "ip.check_checksum:TRUE", *(f"-e{field}" for field in fields)]
    output = subprocess.run(command, capture_output=True, text=True, check=True, timeout=60).stdout
    return [dict(zip(fields, line.split("\t"))) for line in output.splitlines()]


class Follower(Status):
    def until(self, text):
        """The steps up to the first whose text starts so."""
        steps = [self.read()]
        while not steps[-1]["text"].startswith(text):
            steps.append(self.read())
        return steps


class Traced(Case):
    def follow(self, **fields):
        follower = self.closing(Follower(self.daemon.socket_path, TALKGROUP))
        follower.write(command="trace", **fields)
        self.assertEqual(follower.read(), {"ok": True})
        return follower

    def iwfctl(self, *words):
        command = [built("bin", "iwfctl"), "--socket", self.daemon.socket_path, "trace", *words]
        process = Process(command, self.daemon.socket_path.parent)
        self._processes.append(process)
        self.addCleanup(lambda: process.waited or process.stop())
        return process

    def serve_wall(self):
        self.config["status"]["http"] = f"127.0.0.1:{self.ports.take()}"

    def recent(self, **fields):
        now = int(time.time() * 1000)
        query = urllib.parse.urlencode({"from": now - 600_000, "to": now + 1000} | fields)
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(f"http://{self.config['status']['http']}/page/ladder?{query}",
                         timeout=LIMIT) as response:
            return json.load(response)

    def home_group(self, count):
        """The first group is homed here, with so many members."""
        members = [f"sip:user{number}@county.example" for number in range(count)]
        self.config["user"] = [{"id": member, "peer": "county"} for member in members]
        self.config["group"][0].update(home="local", members=members, affiliated=members)

    def alert(self, members=1, **fields):
        """A radio's alert, answered. Returns the last MESSAGE."""
        self.radios.send("alert", **fields)
        for _ in range(members):
            message = self.peer.expect("MESSAGE")
            self.peer.respond(message, 200)
        self.radios.result("alert")
        return message

    def emergency_call(self):
        """A radio calls, gets the floor and gives it up, and the peer ends the call."""
        media = self.closing(Media(self.peer))
        dialog = self.radio_calls(priority="emergency")
        media.aim(dialog.invite.parts[bodies.SDP])
        media.grant()
        self.radios.expect("floor", granted=True)
        self.radios.send("release")
        media.expect(RELEASE)
        self.assertEqual(dialog.ask("BYE").status, 200)
        return dialog

    def assert_in_order(self, lines, *starts):
        rest = iter(lines)
        for start in starts:
            self.assertTrue(any(line.startswith(start) for line in rest), f"{start!r} in {lines}")
