"""Text for the screen. All of it passes through here, so that none can be markup or steer the terminal."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol

from rich.cells import cell_len, set_cell_size
from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual.strip import Strip
from textual.widget import Widget

from lilybank.basics.folding import fold, printable
from lilybank.layout.spans import Span
from lilybank.tui.runtime.bases import current_app

Piece = tuple[str, str]
"""A text, and its roles separated by spaces: those of themes/dark.toml, `bold`, `italic`, or `label`.

When a line starts with a `label`, the rest of the line wraps to the right of it."""
Line = str | Sequence[Piece]

# Terminals disagree about the width of joined emoji, so their parts are shown apart.
_UNSHOWN = str.maketrans({"\t": "    ", "\u200d": None, "\ufe0f": None})
# A text without line breaks, such as a PDF's, is cut up so that no line is slow to wrap.
_LONGEST_LINE = 4000
_ESCAPES = {"3": "italic", "1": "bold"}


class Lines(Protocol):
    def __len__(self) -> int: ...
    def __getitem__(self, index: int, /) -> Line: ...


@dataclass(frozen=True)
class LazyLines:
    """Lines that are made only when they are looked at."""

    count: int
    line: Callable[[int], Line]

    def __len__(self) -> int:
        return self.count

    def __getitem__(self, index: int) -> Line:
        return self.line(index)


def pieces_of(line: Line) -> Sequence[Piece]:
    return [(line, "")] if isinstance(line, str) else line


def plain_text(line: Line) -> str:
    return "".join(text for text, _ in pieces_of(line))


def sanitize(text: str) -> str:
    """Replace control characters with visible signs and tabs with spaces, and drop emoji joiners."""
    if text.isascii() and text.isprintable():
        return text
    return printable(text).translate(_UNSHOWN)


def style_of(roles: str) -> Style:
    """Return the current theme's combined style for roles that are separated by spaces."""
    console = current_app().console
    return Style.combine([Style(), *map(console.get_style, roles.split())])


def to_rich_text(line: Line) -> Text:
    """Convert a line to Rich `Text`. Give widgets this and never a string, which they would read as markup."""
    return Text.assemble(*((sanitize(text), style_of(roles)) for text, roles in pieces_of(line)), end="")


def strip_of(line: Line, width: int, under: Style, over: Style | None = None) -> Strip:
    """Render a line padded or cut to `width` cells, on the style `under`. `over` covers every role but `match`."""
    segments = []
    for text, roles in pieces_of(line):
        style = under + over + style_of(roles) if roles == "match" else under + style_of(roles) + over
        segments.append(Segment(sanitize(text[: width * 4]).replace("\n", " "), style))
    strip = Strip(segments)
    if strip.cell_length > width > 0 and cell_len(strip.text.rstrip()) > width:
        return Strip([*strip.crop(0, width - 1), Segment("…", under + over)], width)
    return strip.adjust_cell_length(width, under + over)


def width_of(line: Line) -> int:
    return cell_len(sanitize(plain_text(line)))


def fit_to_width(text: str, width: int) -> str:
    text = sanitize(text[: width * 4 + 4]).replace("\n", " ")
    if cell_len(text) > width > 0:
        return set_cell_size(text, width - 1) + "…"
    return set_cell_size(text, max(0, width))


def wrap_line(line: Line, width: int, hang: int = 0) -> list[list[Piece]]:
    """Break a line between words into rows of at most `width` cells. Rows after the first are indented by `hang`."""
    parts = list(pieces_of(line))
    label = ("", "")
    if parts and parts[0][1] == "label":
        label, hang = parts.pop(0), 0
    indent = width_of([label])
    if width_of(parts) + indent <= width and "\n" not in plain_text(parts):
        return [[label, *parts]]
    # Rich does the wrapping. The roles are passed as names of styles, which it does not look up here.
    text = Text.assemble(*((sanitize(words), roles) for words, roles in parts))
    console, hang = current_app().console, min(indent or hang, width // 2)
    first = text.wrap(console, max(4, width - indent))[0]
    rest = text[len(first) :]
    rest = rest[len(rest) - len(rest.plain.lstrip(" ").removeprefix("\n")) :]
    others = rest.wrap(console, max(4, width - hang)) if rest else ()
    return [[label, *_split_rich_text(first)], *([(" " * hang, ""), *_split_rich_text(row)] for row in others)]


def _split_rich_text(text: Text) -> Iterable[Piece]:
    done = 0
    for span in sorted(text.spans):
        yield from ((text.plain[done : span.start], ""), (text.plain[span.start : span.end], str(span.style)))
        done = span.end
    yield text.plain[done:], ""


def spans_to_line(spans: Iterable[Span]) -> list[Piece]:
    return [(span.text, " ".join(role for role in ("italic", "bold") if getattr(span, role))) for span in spans]


def highlight(text: str, sought: Iterable[str], role: str = "", at_start: bool = False) -> list[Piece]:
    """Give the first occurrence of each folded `sought` word the `match` role; with `at_start`, at a word's start."""
    folded = fold(text) if text.isascii() else "".join(fold(letter)[:1] or " " for letter in text)
    made, done = [], 0
    for start, word in sorted((_find_word(word, folded, at_start), word) for word in sought if word):
        if start >= done:
            made += [(text[done:start], role), (text[start : start + len(word)], "match")]
            done = start + len(word)
    return [*made, (text[done:], role)]


def _find_word(word: str, text: str, at_start: bool) -> int:
    at = text.find(word)
    # Scripts without spaces have no word starts to go by.
    while at_start and at > 0 and text[at - 1].isascii() and text[at - 1].isalnum():
        at = text.find(word, at + 1)
    return at


def lines_of(text: str, styled: bool = False) -> Lines:
    """Split text into lines for a pager. With `styled`, terminal escapes for bold and italic become roles."""
    lines = text.replace("\f", "").rstrip("\n").split("\n")
    if max(map(len, lines)) > _LONGEST_LINE:
        lines = [line[at : at + _LONGEST_LINE] for line in lines for at in range(0, len(line) or 1, _LONGEST_LINE)]
    return LazyLines(len(lines), lambda index: _parse_escapes(lines[index])) if styled else lines


def _parse_escapes(line: str) -> list[Piece]:
    first, *rest = line.split("\x1b[")
    parts = (part.partition("m") for part in rest)
    return [(first, ""), *((text, _ESCAPES.get(code, "")) for code, _, text in parts)]


def colour_differences(lines: Sequence[str]) -> Lines:
    roles = {"  +": "added", "  -": "removed"}
    return LazyLines(len(lines), lambda index: [(lines[index], roles.get(lines[index][:3], "title"))])


def draw_progress_bar(done: int, total: int, width: int) -> list[Piece]:
    """Return a bar of `width` cells, filled in proportion. It is empty while the total is not known."""
    filled = min(width, width * done // total) if total else 0
    return [("━" * filled, "accent"), ("─" * (width - filled), "border")]


def set_titles(box: Widget, title: Line = "", note: Line = "") -> None:
    """Write `title` on a box's top border and `note` on its bottom border. Neither is read as markup."""
    if getattr(box, "_titles_set", None) != (title, note, box.app.theme):
        box._titles_set = (title, note, box.app.theme)  # type: ignore[attr-defined]
        box.border_title = to_rich_text(title) if width_of(title) else None
        box.border_subtitle = to_rich_text(note) if width_of(note) else None
