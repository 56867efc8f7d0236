"""Finding a few entries in a large .bib without parsing the rest."""

import marshal
import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from lilybank.basics.files import decode
from lilybank.basics.lazy_re import lazy_re
from lilybank.bibtex.grammar import ENTRY_TYPE, FILLS_LABEL, RawEntry, entries

# A comment may stand before the key, and a key may be several words: `@book{Lind 2001,`.
_KEY = rb"(?:\s++|%[^\n]*+)*+(?P<key>[^\s,}]*+(?:(?:[ \t]++[^\s,}=%@]++)++(?=\s*+,))?)"
_START = ENTRY_TYPE.encode() + rb"[{(](?=" + _KEY + rb")"
# What stands before an entry that is commented out: at the start of its line, or after the end of another.
_COMMENT_SIGN = lazy_re(r"^%|[})][ \t,]*+%[% \t]*+$")
_DEFINITION = rb"(?i)@[ \t]*(comment|string|preamble)\s*+[{(]\s*+([^\s=]*+)"
_IDS = rb"""(?:ids|IDS|Ids)(?<![\w-]...)\s*+=\s*+[{"]([^{}"]*+)"""
_FILLS = FILLS_LABEL.encode()
_HEAD = 20_000
_NEWLINE = ord("\n")
_LONGEST_ENTRY = 1 << 24
_NOT_PLAIN_UTF8 = lazy_re(r"\0|\r(?!\n|\Z)")


def _to_text(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        return decode(data, "The .bib").text


class EntryIndex:
    """Where each entry of a .bib starts. Offsets count bytes, so that the file as a whole is never decoded."""

    def __init__(self, data: bytes, name: str, saved: bytes = b"") -> None:
        """Index a file's bytes. `saved` is what `save` returned for the same bytes, and spares the search."""
        if _NOT_PLAIN_UTF8.search(data[:4096].decode("latin-1")):
            data = decode(data, name).unix_text.encode()
        self._data = data
        self._starts: list[int] = []
        self._keys: dict[bytes, int] = {}
        self._strings: dict[str, list[int]] = {}
        self.preambles: list[int] = []
        """The preambles, and the comments that Lilybank reads."""
        if saved:
            self._starts, self._keys, self._strings, self.preambles = marshal.loads(saved)
        else:
            self._find_starts()

    def save(self) -> bytes:
        return marshal.dumps((self._starts, self._keys, self._strings, self.preambles))

    @property
    def head(self) -> str:
        """Return the start of the file, which is enough to tell its kind."""
        return self._data[:_HEAD].decode("latin-1")

    def _find_starts(self) -> None:
        data, starts, keys = self._data, self._starts, self._keys
        definitions = {found.start(): found for found in re.finditer(_DEFINITION, data)}
        within_lines: dict[bytes, int] = {}  # Such an entry may be only quoted in a value, so any other comes first.
        skip_to = 0
        for found in re.finditer(_START, data):
            start = found.start()
            before = b"" if data[start - 1] == _NEWLINE else self._text_before(start)
            if start < skip_to or (before and _COMMENT_SIGN.search(before.decode("latin-1"))):
                continue
            starts.append(start)
            if start in definitions:
                skip_to = self._add_definition(definitions[start])
            elif before:
                within_lines.setdefault(found["key"].lower(), start)
            else:
                keys.setdefault(found["key"].lower(), start)
        keys |= {key: start for key, start in within_lines.items() if key not in keys}
        for key in [key for key in keys if not key.isascii()]:
            start, folded = keys.pop(key), _to_text(key).strip().casefold().encode()
            keys[folded] = min(start, keys.get(folded, start))
        keys.pop(b"", None)

    def _text_before(self, start: int) -> bytes:
        """Return what stands before an offset on its line, from the first sign that is not blank."""
        return self._data[max(0, start - 500) : start].rpartition(b"\n")[2].lstrip(b" \t,\xef\xbb\xbf")

    def _add_definition(self, found: re.Match[bytes]) -> int:
        """Record a @string, @preamble or @comment. Return the offset up to which no entry can start."""
        kind, start = found[1].lower(), found.start()
        if kind == b"string":
            self._strings.setdefault(_to_text(found[2]).casefold(), []).append(start)
        elif kind == b"preamble" or found[2].startswith(_FILLS):
            self.preambles.append(start)
        elif kind == b"comment":
            return start + len(self._cut(start))
        return start

    def __len__(self) -> int:
        return len(self._keys)

    @property
    def has_definitions(self) -> bool:
        return bool(self._strings or self.preambles)

    @cached_property
    def keys(self) -> list[str]:
        """List the entries' keys, case-folded, in the file's order."""
        return [key.decode() for key in self._keys]

    @cached_property
    def _other_keys(self) -> dict[bytes, int]:
        """Map each key in an `ids` field to the start of its entry."""
        others: dict[bytes, int] = {}
        for found in re.finditer(_IDS, self._data) if self._starts else ():
            for key in _to_text(found[1]).casefold().split(","):
                others.setdefault(key.strip().encode(errors="replace"), self._start_before(found.start()))
        return others

    def _start_before(self, offset: int) -> int:
        return self._starts[max(0, bisect_right(self._starts, offset) - 1)]

    def find(self, key: str, *, by_ids: bool = True) -> int | None:
        """Return the start of the entry with this key, in any letter case."""
        folded = key.casefold().encode(errors="replace")
        start = self._keys.get(folded)
        return self._other_keys.get(folded) if start is None and by_ids else start

    def find_strings(self, names: Iterable[str]) -> list[int]:
        """Return the start of each definition of these abbreviations."""
        return [start for name in names for start in self._strings.get(name.casefold(), ())]

    @cached_property
    def _lowered(self) -> bytes:
        return self._data.lower()

    def find_words(self, words: Sequence[str], most: int) -> Iterator[int]:
        """Yield the starts of the first few entries whose text holds all of these words."""
        wanted = sorted((word.lower().encode(errors="replace") for word in words), key=len)
        text, at = self._lowered, 0
        while wanted and self._starts and most and (at := text.find(wanted[-1], at)) >= 0:
            following = bisect_right(self._starts, at)
            start = self._start_before(at)
            at = self._starts[following] if following < len(self._starts) else len(text)
            if all(text.find(word, start, at) >= 0 for word in wanted):
                most -= 1
                yield start

    def _cut(self, start: int) -> bytes:
        """Return the bytes of the entry that starts here. The parser says where it ends, as a value may hold an @."""
        size = 2048
        while True:
            piece = self._data[start : start + size]
            entry = next(entries(piece.decode("latin-1")), None)
            may_be_cut_off = entry is not None and bool(entry.fault)
            if not may_be_cut_off or len(piece) < size or size >= _LONGEST_ENTRY:
                return piece[: entry.end] if entry else b""
            size *= 8

    def read(self, start: int) -> tuple[str, RawEntry | None]:
        """Return the text of the entry that starts here, with plain line ends, and the entry as parsed."""
        text = _to_text(self._cut(start)).replace("\r\n", "\n")
        return text, next(entries(text), None)

    def line_at(self, start: int) -> int:
        return self._data.count(b"\n", 0, start) + 1
