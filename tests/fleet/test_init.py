"""iwfctl init, and the file that it writes."""
import json
import pathlib
import re
import shutil
import subprocess
import tomllib

from tests.rig.case import Case
from tests.rig.daemon import built
from tests.rig.process import Process

SAMPLES = pathlib.Path(__file__).resolve().parents[2] / "config"


class Init(Case):
    def setUp(self):
        super().setUp()
        self.folder = self.new_folder()
        self.file = self.folder / "iwfd.toml"

    def call(self, program, *words, status=0):
        done = subprocess.run([built("bin", program), *words], cwd=self.folder, text=True,
                              capture_output=True, timeout=60)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done.stdout + done.stderr

    def check(self):
        return self.call("iwfd", "--config", "iwfd.toml", "--check")

    def test_when_the_file_is_run_then_an_emergency_crosses(self):
        self.assertIn("Wrote iwfd.toml", self.call("iwfctl", "init"))
        text = self.file.read_text()
        for port in (5060, 5070, 7000):
            text = text.replace(f':{port}"', f':{self.ports.take()}"')
        self.file.write_text(text)
        daemon = Process([built("bin", "iwfd"), "--config", self.file], self.folder)
        self.addCleanup(daemon.stop)
        daemon.logged("is serving")
        daemon.logged(r"adapter .* is up")
        (self.folder / "steps").write_text(
            "talkgroup 101\nradio 1001 keys up in emergency\n"
            "expect INVITE user=1001 emergency-ind=true\nmcptt accepts\n"
            "expect radio 1001 accepted\n")
        self.call("iwf-lab", "--config", "iwfd.toml", "--timeout", "30", "steps")

    def test_when_the_commented_keys_are_switched_on_then_the_file_still_has_no_mistakes(self):
        for sample in SAMPLES.glob("*.csv"):
            shutil.copy(sample, self.folder)
        for adapter in ("sim", "analog", "dmr"):
            with self.subTest(adapter):
                text = self.call("iwfctl", "init", "-", "--adapter", adapter)
                self.assertEqual(tomllib.loads(text)["adapter"][0]["plugin"], adapter)
                whole, count = re.subn(r"(?m)^# (?=\w+ = |\[)", "", text)
                self.assertGreater(count, 5)
                for version in (text, whole):
                    self.file.write_text(version)
                    self.assertEqual(self.check(), "iwfd.toml: no mistakes\n")

    def test_when_options_are_given_then_the_file_has_them(self):
        self.call("iwfctl", "--config", "site.toml", "init", "--domain", "Town.example",
                  "--service")
        written = tomllib.loads((self.folder / "site.toml").read_text())
        self.assertEqual(written["gateway"],
                         {"domain": "town.example", "state_dir": "/var/lib/iwfd"})
        self.assertEqual(written["status"], {"socket": "/run/iwfd/iwfd.sock"})

    def test_when_a_file_exists_then_its_text_is_never_lost(self):
        self.file.write_text("mine")
        self.file.chmod(0o640)
        self.assertIn("--force", self.call("iwfctl", "init", status=1))
        self.assertEqual(self.file.read_text(), "mine")
        for backup in ("iwfd.toml.bak", "iwfd.toml.bak2"):
            reply = json.loads(self.call("iwfctl", "init", "--force", "--json"))
            self.assertEqual(reply, {"file": "iwfd.toml", "backup": backup})
        self.assertEqual((self.folder / "iwfd.toml.bak").read_text(), "mine")
        for path in self.folder.iterdir():
            self.assertEqual(path.stat().st_mode & 0o777, 0o640)
        self.check()

    def test_when_it_cannot_be_done_then_the_cause_is_named_and_nothing_is_written(self):
        for words, status, cause in ((["--domain", 'a"b'], 2, "--domain"),
                                     (["--adapter", "p25"], 2, "--adapter"),
                                     (["a", "--config", "b"], 2, "not both"),
                                     (["none/a.toml"], 1, "No such file or directory"),
                                     ([".", "--force"], 1, "not an ordinary file")):
            self.assertIn(cause, self.call("iwfctl", "init", *words, status=status))
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_when_the_folder_is_too_deep_for_a_socket_then_that_is_said_at_once(self):
        (self.folder / ("d" * 100)).mkdir()
        self.assertIn("too long for a socket",
                      self.call("iwfctl", "init", "d" * 100 + "/iwfd.toml", status=1))

    def test_when_an_adapters_key_is_misspelt_then_the_right_one_is_offered(self):
        text = self.call("iwfctl", "init", "-")
        for wrong, right in (("answer_mod", "answer_mode"), ("Callees", "callees"),
                             ("radois", "radios"), ("lisen", "listen")):
            self.file.write_text(text.replace('plugin = "sim"', f'plugin = "sim"\n{wrong} = "1"'))
            self.assertIn(f'unknown key "{wrong}"; did you mean "{right}"?',
                          self.call("iwfd", "--config", "iwfd.toml", "--check", status=1))
