"""Reads a program's commands and options from its --help, in CLI11's layout."""

import os
import re
import subprocess
from dataclasses import dataclass, field

TEXT_COLUMN = 30


@dataclass
class Argument:
    """An option with its spellings, or a positional argument."""

    names: list[str]
    value: str
    choices: list[str]
    default: str
    required: bool
    text: str

    @property
    def is_option(self) -> bool:
        return self.names[0].startswith("-")

    @property
    def is_path(self) -> bool:
        return bool({self.value, self.names[0]} & {"FILE", "PATH", "FOLDER", "DIR"})


@dataclass
class Command:
    name: str
    text: str
    options: list[Argument] = field(default_factory=list)
    positionals: list[Argument] = field(default_factory=list)
    commands: list["Command"] = field(default_factory=list)


def entries(block: str) -> list[tuple[str, str]]:
    """The two columns of a list. A left one that is too wide has its text on the next line."""
    found = []
    for first, rest in re.findall(rf"^  (\S.*)((?:\n {{{TEXT_COLUMN}}}.*)*)", block, re.M):
        left, _, text = first.partition("  ")
        width = TEXT_COLUMN - 2
        if not text and not rest and first[width - 1:width] == " ":
            left, text = first[:width], first[width:]
        found.append((left.strip(), " ".join((text + rest).split())))
    return found


def argument(left: str, text: str) -> Argument:
    names, _, rest = re.split(r" (?:Excludes|Needs):", left)[0].partition(" ")
    required = "REQUIRED" in rest
    rest = rest.replace("REQUIRED", "").strip()
    choices = re.search(r"\{(.*?)\}", rest)
    default = re.search(r"=(\S+)|(?<! in) \[([^]]+)\]$", rest)
    return Argument(
        names=re.sub(r"\{.*?\}", "", names).split(","), value=re.split(r"[:= ]", rest)[0],
        choices=[each.split("->")[0] for each in choices[1].split(",")] if choices else [],
        default=default[1] or default[2] if default else "", required=required, text=text)


def read_command(program: str, *words: str) -> Command:
    # The leak check of a sanitizer build fails where it may not trace, as in some containers.
    output = subprocess.run(
        [program, *words, "--help"], check=True, stdout=subprocess.PIPE, encoding="utf-8",
        env={**os.environ, "ASAN_OPTIONS": "detect_leaks=0"}, timeout=120).stdout
    head, *blocks = output.split("\n\n")
    command = Command(words[-1] if words else os.path.basename(program),
                      " ".join(head.partition("Usage:")[0].split()))
    for block in blocks:
        for left, text in entries(block):
            if block.lstrip().startswith("Positionals:"):
                command.positionals.append(argument(left, text))
            elif left.startswith("-"):
                command.options.append(argument(left, text))
            elif not words and (name := re.fullmatch(r"([a-z][a-z-]*)(, .*)?", left)):
                command.commands.append(read_command(program, name[1]))
    if not command.options:
        raise SystemExit(f"cannot read the options in the --help of {command.name}:\n{output}")
    if words:
        command.options = [each for each in command.options if "--help" not in each.names]
    return command
