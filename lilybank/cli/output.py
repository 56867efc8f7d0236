"""A command's use of the terminal: printing results, messages and progress, or opening the full-screen app."""

import gc
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

import orjson

from lilybank.basics.errors import LilybankError
from lilybank.basics.folding import printable, printable_json
from lilybank.library.library import Library
from lilybank.word.detection import ZIP

if TYPE_CHECKING:
    from lilybank.tui.app import Lilybank


class _ProgressBar:
    """A progress bar on standard error. It appears only on a terminal, and only once the work has taken a moment."""

    def __init__(self) -> None:
        self._next, self._shown = time.monotonic() + 0.4, False

    def __call__(self, stage: str, done: int, total: int) -> None:
        if time.monotonic() > self._next and sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
            self._next, self._shown = time.monotonic() + 0.1, True
            bar = f" [{'#' * (20 * done // total):20}] {done / total:.0%}" if total else "…"
            print(f"\r\x1b[K{printable(stage)[:48]}{bar}", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._shown:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
            self._shown = False


progress = _ProgressBar()


def say(*messages: object) -> None:
    """Print each message as a line on standard error, with control characters made harmless."""
    progress.clear()
    sys.stderr.writelines(f"{printable(str(message))}\n" for message in messages)


def can_ask() -> bool:
    """Return whether someone is at a terminal, to read a question and answer it."""
    return sys.stdin.isatty() and sys.stderr.isatty()


def ask_choice(question: str, choices: Sequence[str], is_optional: bool = False) -> str:
    """Ask until the user types the start of a choice, and return that choice.

    Return an empty string if the input ends, or if the question `is_optional` and the user types Enter alone."""
    while True:
        say(question)
        line = sys.stdin.readline()
        answer = line.strip().lower()
        if not line or (is_optional and not answer):
            return ""
        for choice in choices:
            if answer and choice.startswith(answer):
                return choice


def ask_which(question: str, choices: Sequence[object]) -> int:
    """List the choices by number, ask until one is picked, and return its index. An empty answer is an error."""
    indexes = {str(index + 1): index for index in range(len(choices))}
    say(*(f"{number}. {choices[index]}" for number, index in indexes.items()))
    while True:
        say(f"{question} 1 to {len(choices)}, or Enter for none:")
        answer = sys.stdin.readline().strip()
        if not answer:
            raise LilybankError("None was chosen.")
        if answer in indexes:
            return indexes[answer]


def lines(texts: Iterable[str]) -> None:
    """Print each text as a line on standard output, with control characters made harmless."""
    progress.clear()
    sys.stdout.writelines(f"{printable(text)}\n" for text in texts)


def as_json(value: object) -> None:
    progress.clear()
    sys.stdout.write(json_text(value))


def json_text(value: object) -> str:
    """Return the value as indented JSON that is safe to show on a terminal."""
    try:
        return printable_json(orjson.dumps(value, option=orjson.OPT_INDENT_2).decode()) + "\n"
    except orjson.JSONEncodeError:  # A file's name need not be text.
        import json

        return json.dumps(value, indent=2) + "\n"


def write(data: str | bytes | Iterable[str], styled: bool = False) -> None:
    """Write a result to standard output. On a terminal, only `styled` text keeps its control characters."""
    progress.clear()
    if isinstance(data, str | bytes):
        data = _pack_word_file(b"".join(_encode_pieces(data)))
    if sys.stdout.isatty() and not styled:
        sys.stdout.writelines(printable(piece.decode(errors="replace")) for piece in _encode_pieces(data))
    else:
        sys.stdout.flush()
        sys.stdout.buffer.writelines(_encode_pieces(data))
    sys.stdout.flush()


def _pack_word_file(data: bytes) -> bytes:
    """Pack the data into a Word file if the docx medium wrote it. Refuse to send a Word file to a terminal."""
    if data.startswith(b"<!--"):  # Only then is it worth loading the media.
        from lilybank.layout.media.docx import to_docx

        data = to_docx(data)
    if data.startswith(ZIP) and sys.stdout.isatty():
        raise LilybankError("A Word file cannot be shown on a terminal; -o FILE.docx writes it.")
    return data


def _encode_pieces(data: str | bytes | Iterable[str]) -> Iterator[bytes]:
    pieces = [data] if isinstance(data, str | bytes) else data
    return (piece if isinstance(piece, bytes) else piece.encode(errors="replace") for piece in pieces)


class Destination:
    """The file that `-o` names, or else standard output. A bad name is refused at once, before the work is done."""

    def __init__(self, library: Library, path: str | None, *, formatted: bool = False) -> None:
        self._library, self._formatted = library, formatted
        self.path = "" if path in (None, "-") else str(path)
        if self.path:
            library.output_files.check(self.path, formatted=formatted)

    def default_medium(self) -> str:
        """Choose a medium by the file's name, or else styled text for a terminal and plain text for a pipe."""
        if self.path:
            from lilybank.library.output.output_files import promised_medium  # Slow to import.

            return promised_medium(self.path) or "text"
        shows_styles = sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
        return "screen" if shows_styles else "text"

    def write(self, data: str | bytes | Iterable[str], *, empty: bool = False, styled: bool = False) -> None:
        """Write a result to the file or to standard output. One that is `empty` of references replaces no file."""
        if self.path:
            whole = b"".join(_encode_pieces(data))
            self._library.output_files.write(self.path, whole, empty=empty, formatted=self._formatted)
        else:
            write(data, styled)


def require_terminal() -> None:
    if not can_ask() or os.environ.get("TERM", "dumb") == "dumb":
        raise LilybankError(
            "The screen needs a terminal that can move its cursor; `lilybank --help` lists the commands."
        )


def open_app(library: Library, start: "Callable[[Lilybank], None]") -> int:
    """Run the full-screen app, calling `start` to open its first screen, and return the exit status."""
    require_terminal()
    gc.disable()  # Starting the app creates many objects and little garbage. The app enables it again.
    from lilybank.tui.app import run_app

    progress.clear()
    return run_app(library, start)
