"""The troubleshooting page quotes only messages and commands that the product has."""
import re
import subprocess

from tests.metrics.scraped import ROOT, Scraped
from tests.rig.daemon import built
from tests.rig.waiting import LIMIT

PAGE = (ROOT / "docs/troubleshooting.md").read_text()


def first_cells(heading, text=PAGE):
    """What is in backticks in the first column of each table that has this heading there."""
    tables = re.findall(rf"^\| {heading} \|.*\n((?:\|.*\n)+)", text, re.M)
    return re.findall(r"`(.*?)`", "".join(re.findall(r"^\|[^|]*", "".join(tables), re.M)))


def sources():
    folders = ("iwf", "lmr-adapters", "mcptt-core/src", "tools/iwfctl")
    text = "".join(file.read_text() for folder in folders for file in (ROOT / folder).rglob("*pp"))
    # Long messages are broken into adjacent string literals.
    return re.sub(r'"\s*\n\s*"', "", text)


class Troubleshooting(Scraped):
    def output(self, program, *words):
        return subprocess.run([built("bin", program), *words], text=True, timeout=LIMIT,
                              check=False, stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout

    def ctl(self, *words):
        return self.output("iwfctl", "--socket", self.daemon.socket_path, *words)

    def assert_explains(self, section, output):
        """One of the section's messages is in the output."""
        text = PAGE.partition(f"\n## {section}\n")[2].partition("\n## ")[0]
        patterns = [".*".join(map(re.escape, message.split("…")))
                    for message in first_cells("Message", text)]
        self.assertTrue(any(re.search(pattern, output) for pattern in patterns), output)

    def test_when_the_page_quotes_a_message_then_the_sources_have_its_words(self):
        messages, text = first_cells("Message"), sources()
        self.assertGreater(len(messages), 50)
        pieces = {piece.strip() for message in messages for piece in message.split("…")}
        self.assertEqual({piece for piece in pieces if piece not in text}, set())

    def test_when_the_page_names_a_command_then_iwfctl_has_it_and_its_options(self):
        options = {}
        for command, rest in re.findall(r"(?:`|^)iwfctl ([a-z-]+)([^`\n]*)", PAGE, re.M):
            options.setdefault(command, set()).update(re.findall(r"--[a-z-]+", rest))
        self.assertGreater(len(options), 10)
        common = self.output("iwfctl", "--help")
        for command, used in options.items():
            with self.subTest(command):
                self.assertRegex(common, rf"(?m)^ +{command} ")
                known = re.findall(r"--[a-z-]+", common + self.output("iwfctl", command, "--help"))
                self.assertLessEqual(used, set(known))

    def test_when_common_mistakes_are_made_then_their_sections_explain_what_is_seen(self):
        self.serve()
        counters = {row["name"] for row in self.status.ask("counters")["counters"]}
        self.assertLess(set(first_cells("Counter")), counters)
        file = self.daemon.socket_path.parent / "iwfd.toml"
        self.assert_explains("The daemon does not start", self.output("iwfd", "--config", file))
        self.assert_explains("The wall display or Prometheus is refused",
                             self.get("/metrics", Host="wall.example").text)

        self.radios.send("ptt", talkgroup=99)
        self.assert_explains("A radio keys up and no call starts", self.daemon.logged("refused"))
        self.new_peer("127.0.0.2", gateway=self.config.sip).ask("MESSAGE")
        self.assert_explains("MCPTT calls or alerts do not reach the radios",
                             self.daemon.logged("answered MESSAGE"))
        self.radios.send("alert")
        self.peer.respond(self.peer.expect("MESSAGE"), 503)
        self.daemon.logged("undelivered")
        self.assert_explains("A call for help is undelivered",
                             self.ctl("history", "--since", "1h"))

        self.config["media"]["dscp"] = 10
        file.write_text(self.config.toml())
        self.ctl("reload")
        self.assert_explains("A change to the configuration has no effect", self.ctl("status"))
        self.peer.close()
        self.assertEqual(self.daemon.stop(), 0)
        self.assert_explains("iwfctl cannot reach the daemon", self.ctl("status"))
