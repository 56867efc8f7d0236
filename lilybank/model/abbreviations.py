"""Links to abbreviations, written `@value[short]` inside a stored value, and their expansion."""

from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache

from lilybank.basics.errors import LilybankError
from lilybank.basics.frozen import frozen
from lilybank.basics.lazy_re import lazy_re
from lilybank.model.catalogue import Abbreviation

FIELD_LIMIT = 16 * 1024**2

MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
BUILT_IN = {month[:3].lower(): month for month in MONTHS}
"""The short forms that BibTeX's styles define, and so every library knows."""

_DEPTH_LIMIT = 200
_LONGEST_KEPT = 1000
_LINK_START = "@value["
# At-signs before `value[` are doubled when they are text, so an odd run of them ends in a link.
_LINK = lazy_re(r"(?<!@)(@+)value\[([^\]@\s]+\])?")
_AT_SIGNS = lazy_re(r"(?<!@)@++(?=value\[)")


@frozen(slots=True)
class Link:
    name: str


def split(value: str) -> list[str | Link]:
    """Split a stored value into its runs of text and its links to abbreviations."""
    if _LINK_START not in value:
        return [value] if value else []
    return list(_split(value) if len(value) < _LONGEST_KEPT else _split.__wrapped__(value))


@lru_cache(maxsize=8192)
def _split(value: str) -> list[str | Link]:
    parts: list[str | Link] = []
    text, start = "", 0
    for found in _LINK.finditer(value):
        pairs, odd = divmod(len(found[1]), 2)
        text += value[start : found.start()] + "@" * pairs
        start = found.end()
        if odd and found[2]:
            parts += [text, Link(found[2][:-1])]
            text = ""
        else:
            text += "@" * odd + found[0].lstrip("@")
    return [part for part in (*parts, text + value[start:]) if part]


def join(parts: Iterable[str | Link]) -> str:
    """Build a stored value from text and links, whose names must hold no space, `@` or `]`; the reverse of `split`."""
    pieces, text = [], ""
    for part in parts:
        if isinstance(part, Link):
            pieces += [literal(text), "@" * (len(text) - len(text.rstrip("@"))), f"{_LINK_START}{part.name}]"]
            text = ""
        else:
            text += part
    return "".join(pieces) + literal(text)


def literal(text: str) -> str:
    """Escape text so that, as a stored value, no part of it is read as a link to an abbreviation."""
    return _AT_SIGNS.sub(lambda run: run[0] * 2, text) if _LINK_START in text else text


def link_to_month(number: int) -> str:
    """Return the stored value for a month, from 1 for January: a link to BibTeX's short form for it."""
    return f"@value[{list(BUILT_IN)[number - 1]}]"


def linked_names(value: str) -> list[str]:
    """List the short forms of the abbreviations that a stored value links to."""
    return [part.name for part in split(value) if isinstance(part, Link)] if _LINK_START in value else []


def relink(value: str, change: Callable[[Link], Iterable[str | Link]]) -> str:
    """Replace each abbreviation link in a stored value by the parts that `change` returns for it."""
    if _LINK_START not in value:
        return value
    return join(new for part in split(value) for new in (change(part) if isinstance(part, Link) else [part]))


def with_dependants(names: set[str], long_forms: Mapping[str, str]) -> set[str]:
    """Return these case-folded short forms, plus every abbreviation that uses one of them, even indirectly."""
    if not names:
        return set()
    users: dict[str, list[str]] = {}
    for user, text in long_forms.items():
        for name in linked_names(text):
            users.setdefault(name.casefold(), []).append(user)
    found, waiting = set(names), list(names)
    while waiting:
        fresh = set(users.get(waiting.pop(), ())) - found
        found |= fresh
        waiting += fresh
    return found


class ExpansionError(LilybankError):
    """An abbreviation refers to itself, or grows past the limit."""


class Expander:
    """Expands links against one fixed set of abbreviations. A short form that nobody defines reads as its name."""

    def __init__(self, find: Callable[[str], Abbreviation | None]) -> None:
        self.find = find
        self._known: dict[str, str] = {}

    def expand(self, value: str) -> str:
        """Replace each link in a value by its long form. If that fails, every link reads as its short form."""
        if _LINK_START not in value:
            return value
        try:
            return self.check(value)
        except ExpansionError:
            return "".join(part.name if isinstance(part, Link) else part for part in split(value))

    def check(self, value: str, path: tuple[str, ...] = ()) -> str:
        """Expand a value's links, or raise `ExpansionError`. `path` holds the abbreviations being expanded already."""
        pieces, size = [], 0
        for part in split(value):
            pieces.append(self._long_form(part.name, path) if isinstance(part, Link) else part)
            size += len(pieces[-1])
            if size > FIELD_LIMIT:
                what = f"The abbreviation {path[0]}" if path else "A value"
                raise ExpansionError(f"{what} expands past the limit of 16 MiB a field.")
        return "".join(pieces)

    def _long_form(self, name: str, path: tuple[str, ...]) -> str:
        """Return the fully expanded text of one abbreviation, or its name if nobody defines it."""
        folded = name.casefold()
        if folded not in self._known:
            if folded in path:
                raise ExpansionError(f"The abbreviation {name} refers to itself.")
            if len(path) >= _DEPTH_LIMIT:
                raise ExpansionError(f"The abbreviation {path[0]} nests past the limit of {_DEPTH_LIMIT} deep.")
            found = self.find(name)
            if found is None:
                return BUILT_IN.get(folded, name)
            self._known[folded] = self.check(found.text, (*path, folded))
        return self._known[folded]


NO_ABBREVIATIONS = Expander(lambda name: None)
