"""The installed man pages and completion cover all that --help shows."""
import re

from .trees import PROGRAMS, InstalledCase, run

COMPLETE = """source "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
read -ra spec < <(complete -p "$1"); "${spec[2]}"; printf '%s\\n' "${COMPREPLY[@]}" """


def options_in(text):
    return [name for names in re.findall(r"^  (-[-\w,]+)", text, re.M) for name in names.split(",")]


class Manuals(InstalledCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.helps = {(name,): run(cls.bin / name, "--help") for name in PROGRAMS}
        cls.commands = re.findall(r"^  ([a-z][a-z-]*) ", cls.helps["iwfctl",], re.M)
        for command in cls.commands:
            cls.helps["iwfctl", command] = run(cls.bin / "iwfctl", command, "--help")

    def complete(self, *words):
        script = self.prefix / "share/bash-completion/completions" / words[0]
        return run("bash", "-c", COMPLETE, "-", script, *words, cwd=self.folder).split()

    def test_man_pages_have_each_command_and_option_and_draw_no_warning(self):
        pages = {}
        for name in PROGRAMS:
            (path,) = self.prefix.glob(f"share/man/man?/{name}.?.gz")
            pages[name] = run("bash", "-c", 'zcat "$0" | groff -man -ww -Tascii -P-cbou', path)
            self.assertNotRegex(pages[name], "troff:|@[A-Z]+@")
        self.assertIn("cancel", self.commands)
        for words, text in self.helps.items():
            with self.subTest(words):
                page = pages[words[0]]
                if words[1:]:
                    page = re.search(rf"^ +iwfctl {words[1]}\s.*?(?=^ {{7}}iwfctl |^\S)",
                                     page.partition("\nCOMMANDS\n")[2], re.M | re.S)[0]
                for option in set(options_in(text)) - {"-h", "--help"}:
                    self.assertRegex(page, rf"(?m)^ +(-\S+, )*{option}\b")

    def test_bash_completes_each_command_and_option(self):
        self.assertEqual(self.complete("iwfctl", ""), self.commands)
        for words, text in self.helps.items():
            with self.subTest(words):
                self.assertEqual(set(self.complete(*words, "-")),
                                 {*options_in(text), *options_in(self.helps[words[:1]])})

    def test_bash_completes_values_by_their_place(self):
        (self.folder / "site.toml").touch()
        for line, expected in {
                "iwfd --config s": ["site.toml"],
                "iwfd --config = s": ["site.toml"],
                "iwfd --log-level w": ["warning"],
                "iwf-lab --timeout 3 s": ["site.toml"],
                "iwf-lab --timeout s": [],
                "iwfctl --socket groups canc": ["cancel"],
                "iwfctl cancel e": [],
                "iwfctl cancel --user 7 101 e": ["emergency"],
                "iwfctl --json cancel sip : fire @ mcptt.example a": ["alert"]}.items():
            with self.subTest(line):
                self.assertEqual(self.complete(*line.split()), expected)

    def test_zsh_completion_has_each_command_and_option(self):
        for words, text in self.helps.items():
            path = self.prefix / "share/zsh/site-functions" / f"_{words[0]}"
            run("zsh", "--no-rcs", "--no-exec", path)
            script = path.read_text()
            for word in [*(f"'{each}:" for each in words[1:]),
                         *(f"'{each}[" for each in options_in(text))]:
                self.assertIn(word, script)
