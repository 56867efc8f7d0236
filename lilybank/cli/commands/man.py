"""The command `man`, which writes the manual page in troff from the table of commands."""

import re
from argparse import SUPPRESS, Action, ArgumentParser, Namespace
from collections.abc import Iterator, Mapping

from lilybank.cli import output
from lilybank.cli.command import Command
from lilybank.cli.command_table import JOBS
from lilybank.version import VERSION

_DESCRIPTION = (
    "Lilybank keeps a library of references, checks the citations in a paper, and writes its bibliography. With no "
    "command it opens its screen, where ? lists what can be done. A command writes its results to standard output and "
    "its messages to standard error, and makes at most one update, which undo reverses."
)
_SECTIONS = {
    "OPTIONS": {
        "--library DIR": "The library's folder, or a .bib to work on in place. Every command takes it.",
        "--help": "Explain the command, or list the everyday commands.",
        "--commands": "List all the commands, with those of plug-ins.",
        "--version": "Print the version.",
    },
    "EXIT STATUS": {
        "0": "Done, perhaps with warnings.",
        "1": "Something was not found or not read, or only part was done.",
        "2": "Refused, and nothing changed.",
    },
    "ENVIRONMENT": {
        "LILYBANK_LIBRARY": "The library, unless --library is given. It overrides the settings.",
        "LILYBANK_USER": "Your name in the history; by default your login.",
        "LILYBANK_NOTEFILES": "The folders where note files are looked for.",
        "LILYBANK_OFFLINE": "If 1, nothing goes online.",
        "LILYBANK_OPENALEX_KEY": "Your key for OpenAlex.",
        "VISUAL, EDITOR": "Your own editor.",
        "ESCDELAY": "The milliseconds to wait after Esc for the rest of a key.",
        "NO_COLOR": "If set, no colours are used.",
        "XDG_CONFIG_DIRS": "Where a lab's settings are, in place of /etc/xdg.",
    },
    "FILES": {
        "/etc/xdg/lilybank/settings.toml": "A lab's settings, for everyone on the machine.",
        "~/.config/lilybank/settings.toml": "Your own settings, each of which overrides the lab's.",
        "~/.local/share/lilybank/": "Your private notes, and the library if no other is named.",
        "~/.local/state/lilybank/": "Your drafts.",
        "~/.cache/lilybank/": "Indexes, which may be deleted.",
    },
}
# Troff would print the last five as typographic marks, which a shell does not take when they are copied.
_ESCAPES = {"\\": r"\e", '"': r"\(dq", "-": r"\-", "'": r"\(aq", "`": r"\(ga", "~": r"\(ti", "^": r"\(ha"}


def describe_man(parser: ArgumentParser) -> None:
    """Add nothing, as the command has no arguments."""


def run_man(options: Namespace, library: object) -> int:
    output.lines(_write_page())
    return 0


def _write_page() -> Iterator[str]:
    yield f'.TH LILYBANK 1 "" "Lilybank {VERSION}" "User Commands"'
    yield from (".nh", ".ds AD l", ".ad l")  # An option must not be hyphenated, nor a usage stretched.
    yield from (".SH NAME", r"lilybank \- a reference manager for the terminal")
    yield from (".SH SYNOPSIS", ".B lilybank", _escape("[--library DIR | FILE.bib] [FOLDER | PAPER | COMMAND ...]"))
    yield from (".SH DESCRIPTION", _escape(_DESCRIPTION))
    for job, commands in JOBS.items():
        yield f'.SH "COMMANDS: {job.upper()}"'
        for command in commands:
            yield from _write_command(command)
    for heading, terms in _SECTIONS.items():
        yield f'.SH "{heading}"'
        yield from _write_terms(terms)


def _write_command(command: Command) -> Iterator[str]:
    parser = command.parser()
    shown = [one for one in parser._actions if one.help != SUPPRESS and one.dest not in ("help", "library")]
    operands = [_name_argument(parser, one) for one in shown if not one.option_strings]
    yield f".SS {_escape(' '.join([command.name, *operands]))}"
    yield _escape(parser.description or "")
    yield from _write_terms({_name_argument(parser, one): (one.help or "").replace("%%", "%") for one in shown})
    yield from (".PP", "Example:", f".B {_escape(f'lilybank {command.name} {command.example}'.rstrip())}")


def _name_argument(parser: ArgumentParser, argument: Action) -> str:
    """Return an argument as a usage line has it, such as `--topic T` or `[QUERY ...]`."""
    values = parser._get_formatter()._format_args(argument, argument.dest.upper()) if argument.nargs != 0 else ""
    return f"{', '.join(argument.option_strings)} {values}".strip()


def _write_terms(terms: Mapping[str, str]) -> Iterator[str]:
    for term, meaning in terms.items():
        yield from (".TP", f".B {_escape(term)}", _escape(meaning))


def _escape(text: str) -> str:
    """Return text as ASCII that troff prints as it is, and never takes for a request."""
    escaped = re.sub(r"""[\\"'`~^-]|[^ -~]""", lambda found: _ESCAPES.get(found[0], rf"\[u{ord(found[0]):04X}]"), text)
    return rf"\&{escaped}" if escaped.startswith(".") else escaped
