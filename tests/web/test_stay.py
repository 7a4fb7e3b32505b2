"""tools/demo --stay, on programs that it need not build."""
import json
import re
import socket
import urllib.request
from pathlib import Path

from tests.rig.case import Case
from tests.rig.daemon import built
from tests.rig.process import Process
from tests.rig.waiting import LIMIT, until

DEMO = Path(__file__).resolve().parents[2] / "tools/demo"


class Stay(Case):
    def demo(self, *words):
        self.folder = self.new_folder()
        demo = Process(["env", "-u", "IWF_BUILD_DIR", f"IWF_BIN={built('bin')}",
                        f"TMPDIR={self.folder}", DEMO, *words], self.folder)
        self._processes.append(demo)
        self.addCleanup(demo.stop)
        return demo

    def port_of(self, demo):
        """The last address counts, since a port that was taken costs another attempt."""
        return int(re.findall(r"display is at http://127.0.0.1:(\d+)/", demo.output)[-1])

    def state(self, port):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(f"http://127.0.0.1:{port}/page/state", timeout=LIMIT) as answer:
            return json.load(answer)

    def test_when_it_stays_then_the_page_has_the_incident_until_it_is_stopped(self):
        demo = self.demo("--stay")
        demo.logged("Engine 1 reaches")
        port = self.port_of(demo)
        until("the talker", lambda: "Engine 1" in self.state(port)["names"].values())
        self.assertEqual(demo.stop(), 143)
        self.assertEqual(list(self.folder.iterdir()), [])
        with self.assertRaises(ConnectionRefusedError):
            socket.create_connection(("127.0.0.1", port)).close()

    def test_when_a_scenario_is_given_then_what_it_leaves_stays_on_the_page(self):
        scenario = self.new_folder() / "own.txt"
        scenario.write_text("talkgroup 101\nradio 1001 alerts\nmcptt accepts\n"
                            "expect radio 1001 accepted")
        demo = self.demo(scenario, "--stay")
        demo.logged("The daemon stays")
        self.assert_has(self.state(self.port_of(demo))["incidents"][0], radio=1001, delivered=True)

    def test_when_an_option_is_unknown_then_it_is_named(self):
        demo = self.demo("--stays")
        self.assertEqual(demo.wait(), 2)
        self.assertIn("no option --stays", demo.output)
