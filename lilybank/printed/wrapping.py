"""Joining the lines of a wrapped reference, and mending the words and addresses that were broken over them."""

import gzip
import json
import re
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

from lilybank.printed.features import LINK
from lilybank.printed.lexicon import bare_word

HYPHENS = Path(__file__).with_name("hyphens.json.gz")
# Text that was copied from a PDF keeps the hyphens of lines that have since been joined: "impair- ment".
_OLD_BREAK = re.compile(r"\b([^\W\d]{2,})- ([a-zà-ÿ]{2,})\b")


def join_lines(lines: Sequence[str]) -> str:
    """Join the lines of a wrapped reference into one, mending words and addresses that were broken."""
    words: list[str] = []
    for first, *rest in filter(None, map(str.split, lines)):
        words += _join_across_break(words.pop(), first) if words else [first]
        words += rest
    return _OLD_BREAK.sub(_mend_old_break, " ".join(words))


def _mend_old_break(halves: re.Match[str]) -> str:
    """Join the halves if they spell a long, known word, which those of "pre- or post-war" and "re- in Latin" do not."""
    word = halves[1] + halves[2]
    return word if len(word) > 6 and bare_word(word) in _hyphen_usage()["words"] else halves[0]


def _join_across_break(last: str, first: str) -> list[str]:
    """Return a line's last word and the next line's first, joined if they are one word or address."""
    if LINK.search(last):
        # An address is broken after its own punctuation. After a stop, only more of an address continues it.
        goes_on = last[-1] in "-_=" or (last[-1] in "/." and re.match(r"[a-z\d~]\S*[/._-]\w|html?\b|pdf\b", first))
        return [last + first] if goes_on and not re.match(r"(?i)doi:|https?:", first) else [last, first]
    if last.endswith("\u00ad"):
        return [last[:-1] + first]
    if len(last) < 2 or last[-1] not in "-‐–" or first in ("and", "or", "und"):  # pre- and post-war
        return [last, first]
    if last[-1] != "–" and last[-2].isalpha() and first[0].islower() and _is_one_word(last[:-1], first):
        return [last[:-1] + first]
    return [last + first]


def _is_one_word(start: str, end: str) -> bool:
    """Tell whether a hyphen at a line's end only breaks a word, as in engineer-ing but not in long-term."""
    usage = _hyphen_usage()
    head, tail = bare_word(start.rpartition("-")[2]), bare_word(end.partition("-")[0])
    if f"{head}-{tail}" in usage["compounds"]:
        return False
    if head + tail in usage["words"]:
        return True
    # A short end is a suffix, as in self-ish.
    if (head in usage["heads"] and len(tail) > 3) or (tail in usage["tails"] and len(head) > 2):
        return False
    return not all(len(half) > 3 and half in usage["words"] for half in (head, tail))


@cache
def _hyphen_usage() -> Mapping[str, frozenset[str]]:
    """Load the solid `words`, the hyphenated `compounds`, and the usual `heads` and `tails` of compounds."""
    lists = json.loads(gzip.decompress(HYPHENS.read_bytes()))
    return {name: frozenset(words.split()) for name, words in lists.items()}
