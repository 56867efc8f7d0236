"""The model's word lists: the parts in which each word is usual, and known journals, publishers and places."""

import gzip
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

LEXICON = Path(__file__).with_name("lexicon.gz")
_NOT_LETTERS = re.compile(r"[\W_]+")
_LONGEST_JOURNAL = 12
"""The most words in a title that is looked up. A longer title can be told by its words alone."""


def bare_word(word: str) -> str:
    """Return a word without its case, accents and punctuation."""
    return _NOT_LETTERS.sub("", unicodedata.normalize("NFKD", word).lower())


@dataclass(frozen=True)
class Lexicon:
    usual: Mapping[str, str]
    """For each bare word, a letter for each part that it is usual in, the commonest first."""
    names: Mapping[str, str]
    """For each name's bare words, run together: whether it is a journal (j), a publisher (p) or a place (l)."""

    @classmethod
    def unpack(cls, data: bytes) -> "Lexicon":
        usual, names = map(_read_table, gzip.decompress(data).decode().split("\n\n"))
        return cls(usual, names)

    def pack(self) -> bytes:
        return gzip.compress(f"{_write_table(self.usual)}\n\n{_write_table(self.names)}".encode(), mtime=0)

    def kinds_of(self, name: str) -> str:
        """Return the letters for what a printed name is known as: j for a journal, p for a publisher, l for a place."""
        return self.names.get(bare_word(name), "")

    def journal_length(self, words: Sequence[str], start: int) -> int:
        """Count the bare words from `start` that spell a known journal's title, or return 0."""
        length, title = 0, ""
        for count, word in enumerate(words[start : start + _LONGEST_JOURNAL], 1):
            title += word
            if word and "j" in self.names.get(title, ""):
                length = count
        return length


def _write_table(table: Mapping[str, str]) -> str:
    """Write a mapping as text, with a line for each value that holds the value and then its keys."""
    grouped: dict[str, list[str]] = {}
    for key, value in sorted(table.items()):
        grouped.setdefault(value, [value]).append(key)
    return "\n".join(map(" ".join, grouped.values()))


def _read_table(lines: str) -> dict[str, str]:
    return {key: value for value, *keys in map(str.split, lines.split("\n")) for key in keys}


@cache
def shipped_lexicon() -> Lexicon:
    return Lexicon.unpack(LEXICON.read_bytes())
