"""Usage: python3 -m tools.manuals VERSION TEMPLATES OUTPUT PROGRAM..."""

import gzip
import shutil
import sys
from pathlib import Path

from . import completion, man
from .help_text import read_command


def write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def main(version: str, templates: str, folder: str, *programs: str) -> None:
    output = Path(folder)
    shutil.rmtree(output, ignore_errors=True)
    for program in programs:
        command = read_command(program)
        (template,) = Path(templates).glob(f"{command.name}.[1-8].in")
        page = man.page(command, template.read_text(encoding="utf-8"), version)
        write(output / "man" / f"man{template.stem[-1]}" / f"{template.stem}.gz",
              gzip.compress(page.encode(), mtime=0))
        write(output / "bash" / command.name, completion.bash(command).encode())
        write(output / "zsh" / f"_{command.name}", completion.zsh(command).encode())


main(*sys.argv[1:])
