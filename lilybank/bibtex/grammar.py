"""Parse the grammar that BibTeX and Scribe share: find a text's entries, valid or broken, and their fields.

The loaders and the syntax tree both read through `entries`, so they cannot disagree."""

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from lilybank.basics.errors import Problem
from lilybank.basics.lazy_re import lazy_re
from lilybank.model.abbreviations import FIELD_LIMIT, Link, join, literal

DEPTH_LIMIT = 200
CLOSERS = {"{": "}", "(": ")", "[": "]", "<": ">", '"': '"', "'": "'", "`": "'"}
FILLS_LABEL = "lilybank-fills:"
"""Opens the comment in which Lilybank keeps the fields that an abbreviation fills."""

Value = list[str | Link]
"""The parts that stood between `#` signs, without their delimiters."""

# `@book{` at the start of a line, and so probably the next entry.
LINE_OF_ENTRY = lazy_re(r"""(?m)^[ \t]*(?=@[ \t]*[A-Za-z][\w-]*+\s*+[{(\[<"'`])""")

LINE_END = lazy_re(r"\r\n|\r|\n")
ENTRY_TYPE = r"@[ \t]*([A-Za-z][\w-]*+)\s*+"
"""What stands before an entry's opening bracket. The one group is the type."""
# `@book{`, `@ book (`; and in Scribe, any bracket or quote.
_START = lazy_re(ENTRY_TYPE + r"([{(])")
_SCRIBE_START = lazy_re(ENTRY_TYPE + r"""([{(\[<"'`])""")
# After a broken entry: a line that begins another, or `@book{sato, title =` within a line.
_NEXT_START = lazy_re(rf"{LINE_OF_ENTRY.pattern}|(?<=[\s}})])(?=@[A-Za-z]++[{{(][^\s,=]{{0,500}}+,\s*+[\w-]++\s*+=)")
# What was meant for an entry, and lacks a proper start: `@{lind, title =`, `@book lind, title =`.
_BAD_START = lazy_re(r"(?im)^[ \t]*(@(?!comment)[^@=,\n]{0,200}?([^\s@=,{(]*+)),\s*+[\w-]++\s*+=")
# `, year = 2001` after an entry's end.
STRAY_FIELD = lazy_re(r"""[\s,]*+([\w-]++)\s*+=\s*+[{"\w]""")

_SPACE_AND_COMMENTS = lazy_re(r"(?:\s++|%[^\n]*+)*+")
# A macro, a number or a field's name: anything up to a sign of the grammar.
_WORD = lazy_re(r"""[^\s=,{}()\[\]<>"'#%@]++""")
# `title =`, and Scopus's `funding_text 1=`, whose space may be a no-break one.
_NAME = lazy_re(rf"({_WORD.pattern}(?:[ \t\xa0]++[\w.-]++){{0,4}})\s*+=")
# bibtex allows signs such as @ and [ in a name, and people switch a field off with them: `@address =`.
_BIBTEX_WORD = r"""[^\s=,{}()"'#%]++"""
_ODD_NAME = lazy_re(rf"({_BIBTEX_WORD})\s*+=")
# `email = ana@shore.org,`
_ODD_WORD = lazy_re(rf"(?!@value\[){_BIBTEX_WORD}(?=\s*+[,#}})])", re.IGNORECASE)
# `journal = Shore Letters,`
_SEVERAL_WORDS = lazy_re(rf"{_WORD.pattern}(?: ++{_WORD.pattern})++(?= *[,}})\r\n])")
# `title = {On {DNA}},`: nearly every field is like this, and is read in one step.
_SIMPLE_FIELD = lazy_re(r"\s*+([\w-]++)\s*+=\s*+\{((?:[^{}]++|\{[^{}]*+\})*+)\}\s*+(?:,|(?=\}))")
_UP_TO_COMMA = lazy_re(r"[^,\n]{0,500}")
# A field where only a key should be: `lind title = {`, `year=2001`, `journal = jtm`. But `page?id=3` is a key.
_FIELD_IN_KEY = lazy_re(r"""(?<!\S)[\w-]++(?:\s++=|=\s|=[{"<\[(]|=\d++\s*+(?:[})]|$))""")
_SCRIBE_COMMENT = lazy_re(r"""(?i)@comment\s*([{(\[<"'`])""")
# Scribe's `@value[CJ]`, in any brackets.
_VALUE_CALL = lazy_re(r"(?i)@value\s*[\[({<]\s*([^\s\])}>@]+)\s*[\])}>]")
# The quote in `M\"uller`.
_UMLAUT = lazy_re(r'\\"[\w{\\]')
_HAS_COMMENT = "a % comment inside it was passed over"


class FieldSpan(NamedTuple):
    """Where a field's name and its value, delimiters included, stand in the text."""

    name_start: int
    name_end: int
    value_start: int
    value_end: int


@dataclass(slots=True)
class RawEntry:
    """Anything that begins with `@`, as written. Positions are offsets into the text that it was read from."""

    type: str
    """The entry's type in lower case."""
    line: int
    start: int = 0
    end: int = 0
    key: str = ""
    """The entry's key, or the text of a comment."""
    key_start: int = 0
    fields: list[tuple[str, Value]] = field(default_factory=list)
    """Each field's name and value, in order. A preamble has one field, with no name."""
    spans: list[FieldSpan] = field(default_factory=list)
    """The position of each field, if positions were asked for. A preamble always has one."""
    warnings: list[str] = field(default_factory=list)
    """What bibtex would fail on although the meaning is plain, such as a missing comma."""
    fault: str = ""
    """Why the entry could not be read. Its key and fields are then only those that came before the fault."""


class _BrokenEntryError(Exception):
    """An entry cannot be read, for the reason given."""


class _EntryReader:
    """Reads the inside of entries. Each method starts at the offset `at`, and moves that past what it has read."""

    def __init__(self, text: str, scribe: bool, spans: bool) -> None:
        self.text, self.scribe, self.keeps_spans = text, scribe, spans
        self.at = 0

    def read(self, entry: RawEntry, opener: str) -> None:
        """Fill in an entry whose opening bracket has just been passed."""
        if entry.type == "comment":
            entry.key_start = self.at
            entry.key = self._read_to_closer(opener, "the comment")
            return
        if entry.type == "preamble":
            name_at = self.at
            value, start, end = self._read_value(entry, "the preamble")
            entry.fields.append(("", value))
            entry.spans.append(FieldSpan(name_at, name_at, start, end))
        elif entry.type != "string":
            self._read_key(entry, CLOSERS[opener])
        self._read_fields(entry, CLOSERS[opener])

    def _read_key(self, entry: RawEntry, closer: str) -> None:
        """Read the entry's key, if it has one, and warn if no comma follows."""
        entry.key_start = self.at
        self._skip_blanks(entry)
        found = _UP_TO_COMMA.match(self.text, self.at)
        assert found
        key = found[0].partition(" %")[0]
        if "=" in key and (first_field := _FIELD_IN_KEY.search(key)):
            key = key[: first_field.start()]
        if closer in key:
            key = key[: _end_of_key(key, closer)]
        entry.key = key.rstrip()
        if not entry.key:
            return
        entry.key_start = self.at
        self.at += len(entry.key)
        if self._skip_blanks(entry) not in (",", closer):
            entry.warnings.append("a comma is missing after its key")

    def _read_fields(self, entry: RawEntry, closer: str) -> None:
        """Read fields into the entry, up to and including its closing bracket."""
        after_comma = True
        while True:
            if after_comma and not self.scribe:
                self._read_simple_fields(entry)
            sign = self._skip_blanks(entry)
            if sign == closer:
                self.at += 1
                return
            if sign == ",":
                self.at += 1
                after_comma = True
            elif name := _NAME.match(self.text, self.at) or _ODD_NAME.match(self.text, self.at):
                if not after_comma:
                    entry.warnings.append(f"a comma is missing before {name[1]}")
                self._read_field(entry, name)
                after_comma = False
            elif sign in ("", "@"):
                raise _BrokenEntryError(f"its closing {closer} is missing, or a brace in it is never closed")
            else:
                seen = self.text[self.at : self.at + 30].splitlines()[0]
                raise _BrokenEntryError(f"a field's name and = were expected at “{seen}”")

    def _read_simple_fields(self, entry: RawEntry) -> None:
        text, at = self.text, self.at
        while found := _SIMPLE_FIELD.match(text, at):
            if found.end() - at > FIELD_LIMIT:
                break
            entry.fields.append((found[1], [found[2]]))
            if self.keeps_spans:
                entry.spans.append(FieldSpan(*found.span(1), found.start(2) - 1, found.end(2) + 1))
            at = found.end()
        self.at = at

    def _read_field(self, entry: RawEntry, name: re.Match[str]) -> None:
        """Read the value that follows a matched `name =`, and add the field to the entry."""
        self.at = name.end()
        value, start, end = self._read_value(entry, name[1])
        entry.fields.append(("-".join(name[1].split()), value))
        if self.keeps_spans:
            entry.spans.append(FieldSpan(*name.span(1), start, end))

    def _read_value(self, entry: RawEntry, name: str) -> tuple[Value, int, int]:
        """Read a field's value, and return its parts with its start and end offsets."""
        after_equals = self.at
        sign = self._skip_blanks(entry)
        if sign in (",", "}", ")"):
            return [], after_equals, after_equals
        start = self.at
        parts: Value = []
        while True:
            parts.append(self._read_part(entry, name, sign))
            end = self.at
            if self._skip_blanks(entry) != "#":
                return parts, start, end
            self.at += 1
            sign = self._skip_blanks(entry)

    def _read_part(self, entry: RawEntry, name: str, sign: str) -> str | Link:
        """Read one part of a value, which starts with `sign`: delimited text, a macro, or bare words."""
        if sign in ("{", '"') or (self.scribe and sign in CLOSERS):
            self.at += 1
            return self._read_to_closer(sign, name)
        if call := _VALUE_CALL.match(self.text, self.at):
            self.at = call.end()
            return Link(call[1])
        if words := _SEVERAL_WORDS.match(self.text, self.at):
            self.at = words.end()
            entry.warnings.append(f"the words of {name} have no quotes or brackets around them")
            return words[0]
        odd = None if self.scribe else _ODD_WORD.match(self.text, self.at)
        if odd and not _WORD.fullmatch(odd[0]):
            self.at = odd.end()
            entry.warnings.append(f"the value of {name} has no quotes or brackets around it")
            return odd[0]
        if bare := _WORD.match(self.text, self.at):
            self.at = bare.end()
            word = bare[0].rstrip(".") if self.scribe else bare[0]
            is_macro = word[:1].isalpha() and "://" not in word
            return Link(word) if is_macro else word
        raise _BrokenEntryError(f"{name} has no value")

    def _read_to_closer(self, opener: str, name: str) -> str:
        """Read and return the text up to the bracket or quote that closes `opener`. `name` is for errors."""
        start, closer = self.at, CLOSERS[opener]
        deeper, shallower = self._nesting(opener)
        signs = re.compile(f"[{re.escape(deeper + shallower + closer)}]")
        never_closed = f"the {opener} that opens {name} is never closed"
        depth = 0
        for found in signs.finditer(self.text, start, start + FIELD_LIMIT + 1):
            if found[0] == closer and depth == 0 and not self._is_umlaut(found.start()):
                self.at = found.end()
                return self.text[start : found.start()]
            if found[0] == deeper:
                depth += 1
            elif found[0] == shallower:
                depth -= 1
            if depth < 0:
                raise _BrokenEntryError(f"{name} has a }} too many, or its quotes are never closed")
            if depth >= DEPTH_LIMIT:
                if LINE_OF_ENTRY.search(self.text, start, found.start()):
                    raise _BrokenEntryError(never_closed)
                raise _BrokenEntryError(f"{name} nests braces past the limit of {DEPTH_LIMIT} deep")
        if len(self.text) - start > FIELD_LIMIT and not LINE_OF_ENTRY.search(self.text, start, start + FIELD_LIMIT):
            raise _BrokenEntryError(f"{name} is over the limit of 16 MiB a field")
        raise _BrokenEntryError(never_closed)

    def _nesting(self, opener: str) -> tuple[str, str]:
        """Return the pair of brackets that nests inside `opener`. Inside Scribe's quotes, none does."""
        if opener in "{([<":
            return opener, CLOSERS[opener]
        return ("", "") if self.scribe else ("{", "}")

    def _is_umlaut(self, place: int) -> bool:
        """Return whether the quote at this offset is plainly an accent, although BibTeX would end the value there."""
        return not self.scribe and bool(_UMLAUT.match(self.text, place - 1))

    def _skip_blanks(self, entry: RawEntry) -> str:
        """Move past white space and comments, and return the next character."""
        while True:
            passed = _SPACE_AND_COMMENTS.match(self.text, self.at)
            assert passed
            self.at = passed.end()
            if "%" in passed[0] and _HAS_COMMENT not in entry.warnings:
                entry.warnings.append(_HAS_COMMENT)
            comment = _SCRIBE_COMMENT.match(self.text, self.at) if self.scribe else None
            if not comment:
                return self.text[self.at : self.at + 1]
            self.at = comment.end()
            self._read_to_closer(comment[1], "a comment")


def _end_of_key(text: str, closer: str) -> int:
    """Return where a key ends: at the entry's closing bracket, but not at a pair of its own, as in `Lind(2001)`."""
    depth = 0
    for place, sign in enumerate(text):
        if sign == closer and depth == 0:
            return place
        if closer == ")" and sign in "()":
            depth += 1 if sign == "(" else -1
    return len(text)


def entries(text: str, scribe: bool = False, spans: bool = False) -> Iterator[RawEntry]:
    """Yield each entry of a text in order. A broken entry has a `fault`, and reaches up to the next one.

    Text between entries is comment. Lines end in a newline, with or without a carriage return before it. With `spans`,
    the position of each field is recorded."""
    line, counted = 1, 0
    for entry in find_entries(text, scribe, spans):
        line += text.count("\n", counted, entry.start)
        counted = entry.start
        entry.line = line
        yield entry


def find_entries(text: str, scribe: bool = False, spans: bool = False, start: int = 0) -> Iterator[RawEntry]:
    """Yield each entry of a text without its line number, skipping at-signs in comments and prose.

    `start` may be the end of a valid entry."""
    reader = _EntryReader(text, scribe, spans)
    starts = _SCRIBE_START if scribe else _START
    last_end = reader.at = start
    while found := starts.search(text, reader.at):
        line_start = max(text.rfind("\n", last_end, found.start()) + 1, last_end)
        before = text[line_start : found.start()].strip(" \t\r\ufeff,")
        if before.startswith("%"):
            line_end = text.find("\n", found.start())
            reader.at = len(text) if line_end < 0 else line_end
            continue
        entry = _read_entry(reader, found)
        is_prose = bool(before) and not entry.fields and not _NEXT_START.match(text, entry.start)
        has_words_for_key = " " in entry.key and entry.type != "comment"
        if is_prose and (entry.fault or has_words_for_key):  # Such as `write to ana@shore (not Per)`.
            continue
        if entry.start - last_end > 2:
            yield from _find_bad_starts(text, last_end, entry.start)
        yield entry
        last_end = entry.end
    yield from _find_bad_starts(text, last_end, len(text))


def _read_entry(reader: _EntryReader, start: re.Match[str]) -> RawEntry:
    """Read the entry whose opening was matched. If it is broken, record why and move on to the next entry."""
    text = reader.text
    entry = RawEntry(sys.intern(start[1].lower()), 0, start.start())
    reader.at = start.end()
    try:
        reader.read(entry, start[2])
    except _BrokenEntryError as broken:
        following = _NEXT_START.search(text, start.end())
        reader.at = following.end() if following else len(text)
        entry.fault = str(broken)
        entry.end = entry.start + len(text[entry.start : reader.at].rstrip())
        return entry
    entry.end = reader.at
    if entry.type != "comment" and text.find("\n@", entry.start, entry.end) >= 0:
        inner = _START.search(text, text.find("\n@", entry.start), entry.end)
        if inner:
            entry.warnings.append(f"a value in it holds “{inner[0]}”; if that is another entry, a brace is missing")
    return entry


def _find_bad_starts(text: str, start: int, end: int) -> Iterator[RawEntry]:
    """Yield a broken entry for each place between two offsets where an entry begins wrongly, as `@{lind,` does."""
    found = list(_BAD_START.finditer(text, start, end))
    for number, bad in enumerate(found, 1):
        limit = found[number].start() if number < len(found) else end
        entry = RawEntry("", 0, bad.start(1), key=bad[2], key_start=bad.start(2))
        entry.end = entry.start + len(text[entry.start : limit].rstrip())
        entry.fault = "it does not begin with @, a type of one word, and an opening brace"
        yield entry


def problems_of(entry: RawEntry) -> list[Problem]:
    """List why an entry could not be read, or else the warnings about it."""
    name = entry.key or f"this @{entry.type}"
    if entry.type == "comment":
        return []
    if entry.fault:
        return [Problem(f"{name} was not read: {entry.fault}", line=entry.line, failed=True)]
    return [Problem(f"{name}: {warning}", line=entry.line) for warning in entry.warnings]


def as_tex(name: str, value: Value) -> str:
    """Convert a field's raw parts to the value that a library stores, with macros as abbreviation links."""
    if len(value) == 1 and isinstance(value[0], str):
        return literal(value[0])
    return join(value)
