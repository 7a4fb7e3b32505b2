"""Completion for bash and zsh."""

import re
from shlex import quote

from .help_text import Argument, Command

BASH = """\
# Made from {name} --help.
{function}() {{
  local now=${{COMP_WORDS[COMP_CWORD]}} command='' option='' place=0 words='' paths='' word
  for word in "${{COMP_WORDS[@]:1:COMP_CWORD-1}}"; do
    if [[ $word == = ]]; then
      continue
    elif [[ -n $option ]]; then
      option=
    elif [[ $word == -* ]]; then
      case $command/$word in {takes_value}) option=$word ;; esac
    elif [[ $word == [:@] ]]; then
      # Bash splits sip:fire@example at the colon, and with some settings at the @.
      option=$word
    elif [[ -z $command && -n {has_commands} ]]; then
      command=$word
    else
      place=$((place + 1))
    fi
  done
  [[ $now == = ]] && now=
  [[ -z $option && $now == -* ]] && option=-
  case $command/${{option:-$place}} in
{cases}
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$now")
  if [[ -n $paths ]]; then
    compopt -o filenames 2> /dev/null
    mapfile -t COMPREPLY < <(compgen -f -- "$now")
  fi
}}
complete -F {function} {name}
"""


def bash(program: Command) -> str:
    cases, takes_value = [], []

    def offer(pattern: str, words: list[str], paths: bool = False) -> None:
        if paths or words:
            action = "paths=yes" if paths else f"words={quote(' '.join(words))}"
            cases.append(f"    {pattern}) {action} ;;")

    # The program's own options hold after a command too, so they come last and match any.
    for scope, command in [*((each.name, each) for each in program.commands), ("*", program)]:
        options = command.options + (program.options if command is not program else [])
        offer(f"{scope}/-", [name for option in options for name in option.names])
        for option in command.options:
            if option.value:
                takes_value.append("|".join(f"{scope}/{name}" for name in option.names))
                offer(takes_value[-1], option.choices, option.is_path)
        for place, positional in enumerate(command.positionals):
            offer(f"{scope}/{place}", positional.choices, positional.is_path)
    offer("/0", [command.name for command in program.commands])
    return BASH.format(
        name=program.name, function="_" + program.name.replace("-", "_"), cases="\n".join(cases),
        takes_value="|".join(takes_value) or "''", has_commands="yes" if program.commands else "''")


def zsh_text(text: str) -> str:
    return re.sub(r"([][:\\])", r"\\\1", text)


def zsh_specs(arguments: list[Argument]) -> str:
    specs: list[str] = []
    for argument in arguments:
        action = "_files" if argument.is_path else f"({' '.join(argument.choices)})"
        if argument.is_option:
            value = f":{argument.value}:{action}" if argument.value else ""
            specs += (f"{name}[{zsh_text(argument.text)}]{value}" for name in argument.names)
        else:
            specs.append(f":{zsh_text(argument.text) or argument.names[0]}:{action}")
    return " ".join(map(quote, specs))


def zsh(program: Command) -> str:
    lines = [f"#compdef {program.name}", f"# Made from {program.name} --help.",
             f"local -a common=({zsh_specs(program.options + program.positionals)})"]
    if not program.commands:
        return "\n".join([*lines, "_arguments $common", ""])
    commands = " ".join(quote(f"{each.name}:{each.text}") for each in program.commands)
    lines += [f"local -a commands=({commands})",
              "local curcontext=$curcontext state line",
              "_arguments -C $common ':command:->command' '*::argument:->argument' && return",
              "[[ $state == command ]] && { _describe command commands; return }",
              "case $words[1] in",
              *(f"  {each.name}) _arguments $common {zsh_specs(each.options + each.positionals)} ;;"
                for each in program.commands),
              "esac", ""]
    return "\n".join(lines)
