"""A daemon with its HTTP server on."""
import collections
import contextlib
import http.client
import json

from tests.rig.case import Case
from tests.rig.waiting import LIMIT

TOKEN = "correct-horse~battery.staple"
Answer = collections.namedtuple("Answer", "status headers text")


class Served(Case):
    def serve(self, **status):
        if not hasattr(self, "config"):
            self.prepare()
        self.port = self.ports.take()
        self.config["status"].update(http=f"127.0.0.1:{self.port}", **status)
        self.start()

    def connection(self):
        link = http.client.HTTPConnection("127.0.0.1", self.port, timeout=LIMIT)
        return self.enterContext(contextlib.closing(link))

    def get(self, path, method="GET", link=None, **headers):
        link = link or self.connection()
        link.request(method, path, headers=headers)
        response = link.getresponse()
        return Answer(response.status, response.headers, response.read().decode())

    def state(self):
        return json.loads(self.get("/page/state").text)
