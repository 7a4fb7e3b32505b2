"""A daemon whose /metrics a test reads, and promtool."""
import pathlib
import re
import subprocess

from tests.rig.process import program
from tests.rig.waiting import LIMIT, Deadline
from tests.web.served import Served

ROOT = pathlib.Path(__file__).resolve().parents[2]


def series_of(page):
    """Each value by its name and labels, as they are written."""
    pairs = (line.rpartition(" ") for line in page.splitlines() if not line.startswith("#"))
    return {series: float(value) for series, _, value in pairs}


def families_of(page):
    return set(re.findall(r"^# TYPE (\S+)", page, re.M))


class Scraped(Served):
    def promtool(self, *words, text=None):
        done = subprocess.run([program("promtool"), *words], input=text, text=True, check=False,
                              timeout=3 * LIMIT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        self.assertEqual(done.returncode, 0, done.stdout)

    def page(self):
        answer = self.get("/metrics")
        self.assertEqual(answer.status, 200)
        self.assertIn("text/plain; version=0.0.4", answer.headers["Content-Type"])
        return answer.text

    def shows(self, wanted):
        """Waits until these series have these values, and returns all. The daemon paces it."""
        deadline = Deadline(wanted)
        link = self.connection()
        while True:
            series = series_of(self.get("/metrics", link=link).text)
            found = {name: series.get(name) for name in wanted}
            if found == wanted:
                return series
            deadline.what = f"{wanted}; there is {found}"
            deadline.left()
