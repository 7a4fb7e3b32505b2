"""Fills in a man page's template."""

from .help_text import Argument, Command


def escaped(text: str) -> str:
    plain = text.replace("\\", r"\e").replace("-", r"\-")
    return r"\&" + "".join(each if each.isascii() else rf"\[u{ord(each):04X}]" for each in plain)


def sentence(text: str) -> str:
    return escaped(text if not text or text.endswith(".") else text + ".")


def label(argument: Argument) -> str:
    if not argument.is_option:
        return rf"\fI{escaped(argument.names[0])}\fR"
    names = ", ".join(rf"\fB{escaped(name)}\fR" for name in argument.names)
    value = "VALUE" if argument.value == "TEXT" else argument.value
    return rf"{names} \fI{escaped(value)}\fR" if value else names


def usage(command: Command, *before: str) -> str:
    words = [rf"\fB{escaped(' '.join([*before, command.name]))}\fR"]
    if not all(option.required for option in command.options):
        words.append(r"[\fIOPTIONS\fR]")
    words += (rf"\fB{escaped(option.names[-1])}\fR \fI{escaped(option.value)}\fR"
              for option in command.options if option.required)
    words += (label(each) if each.required else f"[{label(each)}]" for each in command.positionals)
    return " ".join(words + [r"\fICOMMAND\fR"] * bool(command.commands))


def arguments(command: Command) -> list[str]:
    lines = []
    for argument in command.positionals + command.options:
        lines += [".TP", label(argument), sentence(argument.text)]
        if argument.choices:
            lines.append(sentence("One of: " + ", ".join(argument.choices)))
        if argument.default:
            lines.append(sentence(f"The default is {argument.default}"))
    return lines


def page(command: Command, template: str, version: str) -> str:
    commands = []
    for each in command.commands:
        commands += [".TP", usage(each, command.name), sentence(each.text)]
        if details := arguments(each):
            commands += [".RS", *details, ".RE"]
    parts = {"VERSION": version, "SYNOPSIS": usage(command),
             "OPTIONS": "\n".join(arguments(command)), "COMMANDS": "\n".join(commands)}
    for name, text in parts.items():
        template = template.replace(f"@{name}@", text)
    return template
