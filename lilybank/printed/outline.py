"""Choosing among the likeliest readings of a reference, by what each is like as a whole.

The model that labels words sees only neighbouring labels, so it cannot know that a reading has two titles, or a
journal of twenty words. Weights for such traits are learnt from its mistakes. After any change to the traits, they have
to be learnt again.
"""

import math
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from itertools import combinations, groupby, pairwise
from operator import itemgetter

from lilybank.printed.features import describe_token
from lilybank.printed.lexicon import shipped_lexicon
from lilybank.printed.values import YEAR

ODDITY = "oddity"
_MAIN = {"author", "editor", "title", "journal", "container-title", "publisher", "location", "volume", "pages", "date"}

Parts = Mapping[str, str]
"""The text of a reference under each label."""

_REPEATED = {"author": 5, "title": 4, "journal": 5, "container-title": 3, "pages": 4, "editor": 2, "publisher": 1}
_CUT_IN_PHRASE = 2
_WORDY = ("author", "editor", "title", "journal", "container-title", "publisher", "location")
_CONTAINERS = {"journal", "container-title", "collection-title"}
_PLACES = {*_CONTAINERS, "publisher", "location", "genre"}
_LONGEST_JOURNAL = 7
"""In words. A longer journal, in a reference with no title, has probably swallowed the title."""

_UNCLOSED = r"\([^)]*$|“[^”\"]*$|^‘[^’']*$"
# What each part seldom holds.
_PATTERNS = {
    "author": [
        (r": \S", 5),  # Alanen, Morgan Park: Duluth
        (r"\b[A-Z]\.[A-Z]\. \w{3,} [A-Z]:$", 3),  # Weiler, H.A. Vitamin D:
        # "Kane TR, Lind P. Dynamics," but not "James R. Thompson".
        (r"^[^.,]+ (?:[A-Z-]{2,3}|[A-Z-]{1,3}, [^.]+ [A-Z-]{1,3})\. (?!and |et |Jr|\w+ [A-Z]{1,3}\b)[^\s.]{3,}", 6),
        (r"^\S+,$", 2),  # A family name without its initials.
        (r"^(?:[A-Z]\. ?)+$", 6),  # The U.S. of U.S. Army.
        (r"[.,] [‘“\"«][A-Z]", 6),  # Kurtz. ‘Mary Rogers,
        (r"^[\w-]+, \w{3,}, \w{3,} \w{3,}[.,]?$", 3),  # Beetz, Manfred, Frühmoderne Höflichkeit.
    ],
    "title": [
        (_UNCLOSED, 5),
        (r"^[“«\"].*(?:[,.] ?[”»\"]|[”»\"][,.]|[?!]”) \w", 5),  # It goes on past its quotes.
        (r"^(?:and|&) |:$", 3),  # It begins or ends in the middle of a phrase.
        (r"^(?:a|an|the|of) ", 3),
        (r"^\((?:n\. ?d|in press|in prep|forthcoming)", 8),
        (r"\. (?:Eds?\.|Edited by|Trans\.|Translated by|In:?) [A-Z]", 4),  # Stories. Ed. P. Lind
        (r", in:? [A-Z]|\. To appear|[,.] (?:pages?|pp?\.|[Vv]ols?\.) ?\d", 3),
        # Why access matters (Policy Brief 2012-01)
        (r"\([^()]*(?:[Rr]eport|[Tt]hesis|[Dd]issertation|Paper|Brief|No\.|Vol\.| ed\.)[^()]*\)\W*$", 4),
    ],
    "journal": [
        (r"^[^“]*”|^[^(]*\)|’[.,] ", 4),  # The end of a title's quotes or brackets.
        (_UNCLOSED, 4),
        (r"(?:^|[.,] )(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)(?:uary|ruary|ch|il|e|y|ust|\w*ber)?\W*$", 5),
    ],
    "publisher": [(r"^[^(]+\([^)]*$", 3)],  # Orfeo (Cambridge University Press,
    "location": [(r"^(?:[A-Z]\.? ?){2}:$", 2)],  # The D.C. of Washington, D.C.
    "volume": [(r"^(?!Vol|Num|Iss|Band|Tome|Heft|Sup|Part|Jahr)[A-Z][a-z]{3,} ", 3)],  # Crafts no. 211.
    "date": [(r"^\D*:$", 4)],  # (Brussels:
}
_ODD = {label: [(re.compile(text), weight) for text, weight in rows] for label, rows in _PATTERNS.items()}


def probabilities(readings: Sequence[Mapping[str, float]], weights: Mapping[str, float]) -> list[float]:
    """Return the probability of each reading of a reference, from the weighted sum of its traits."""
    scores = [sum(weights.get(trait, 0) * count for trait, count in one.items()) for one in readings]
    best = max(scores)
    odds = [math.exp(score - best) for score in scores]
    return [one / sum(odds) for one in odds]


def reading_traits(words: Sequence[str], labels: Sequence[str], likelihoods: Mapping[str, float]) -> dict[str, float]:
    """Count the traits of one way to label a reference's words, such as the order of its parts, for ranking it."""
    runs = groupby(zip(labels, words, strict=True), itemgetter(0))
    parts = [(label, " ".join(word for _, word in run)) for label, run in runs]
    order = [label for label, _ in parts]
    present = sorted(_MAIN.intersection(order))
    found = [trait for part in parts for trait in part_traits(*part)]
    found += [f"{a}>{b}>{c}" for (a, b), (_, c) in pairwise(pairwise(["start", *order, "end"]))]
    found += [f"{a}{describe_token(text.split()[-1]).closing[-1:]}>{b}" for (a, text), (b, _) in pairwise(parts)]
    found += [f"again={label}" for at, label in enumerate(order) if label in order[:at]]
    found += [f"has={label}" for label in present]
    found += [f"has={a}+{b}" for a, b in combinations(present, 2)]
    return {**Counter(found), ODDITY: score_oddity(parts) / 4, **likelihoods}


@lru_cache(maxsize=1024)
def part_traits(label: str, text: str) -> list[str]:
    """List the traits of one labelled part: its length, its first and last words, its punctuation and so on."""
    tokens = [describe_token(word) for word in text.split()]
    inner = {token.closing[-1:] for token in tokens[:-1] if token.form != "initials"}
    is_unclosed = text.count("(") != text.count(")") or len(re.findall('[“”"«»„]', text)) % 2 == 1
    found = [
        f"length={len(tokens).bit_length()}",
        f"first={tokens[0].opening[:1]}{tokens[0].cue or tokens[0].form}",
        f"last={tokens[-1].cue or tokens[-1].form}{tokens[-1].closing[-1:]}",
        f"known={shipped_lexicon().kinds_of(text)}",
        f"unclosed={is_unclosed}",
        *(f"inner={sign}|{tokens[-1].closing[-1:]}" for sign in inner if sign),
        *{f"holds={token.cue or token.form}" for token in tokens},
    ]
    return [f"{label}:{trait}" for trait in found]


def _lacks_title(parts: Parts) -> bool:
    """Tell whether a reading wrongly has no title. Physics prints none, but then a journal and no publisher."""
    is_brief = "journal" in parts and len(parts["journal"].split()) <= _LONGEST_JOURNAL
    return "title" not in parts and not (is_brief and not parts.keys() & {"publisher", "location"})


def _hides_journal(parts: Parts) -> bool:
    """Tell whether a reading's publisher or note is really a journal: a known title, or an acronym such as JAIR."""
    if parts.keys() & {*_CONTAINERS, "location", "genre", "editor", "edition"}:
        return False
    text = parts.get("publisher") or parts.get("note", "").partition(",")[0]
    is_known = "j" in shipped_lexicon().kinds_of(text)
    return is_known or bool(re.fullmatch(r"(?!IEEE|SIAM|OECD)[A-Z]{4,6}[,.]", text))


def _hides_place(parts: Parts) -> bool:
    """Tell whether a reading has a title of two sentences and no journal or publisher, so may have joined the two."""
    return not parts.keys() & _PLACES and bool(re.search(r"[^\sA-Z]{2}\. [A-Z]", parts.get("title", "")))


_OUTLINES: Sequence[tuple[Callable[[Parts], object], int]] = (
    (_lacks_title, 6),
    (_hides_journal, 4),
    (_hides_place, 3),
    (lambda parts: not parts.keys() & {"author", "editor"}, 2),
    (lambda parts: "journal" in parts and "container-title" in parts, 3),
    (lambda parts: "date" not in parts and any(map(YEAR.search, parts.values())), 4),
    (lambda parts: "volume" in parts and not parts.keys() & _PLACES, 4),  # A volume, but no journal or book.
)


def score_oddity(parts: Sequence[tuple[str, str]]) -> int:
    """Score how unlike a real reference some labelled parts are. Most readings score 0."""
    counts = Counter(label for label, _ in parts)
    weight = sum(_REPEATED.get(label, 0) * (count - 1) for label, count in counts.items())
    by_label = dict(parts)
    weight += sum(cost for is_odd, cost in _OUTLINES if is_odd(by_label))
    for label, text in parts:
        weight += sum(cost for pattern, cost in _ODD.get(label, ()) if pattern.search(text))
    for (label, text), (next_label, next_text) in pairwise(parts):
        if label in _WORDY and next_label in _WORDY and not _is_break(text, next_text.partition(" ")[0]):
            weight += _CUT_IN_PHRASE
    return weight


def _is_break(before: str, word: str) -> bool:
    """Tell whether a new phrase may begin at `word`, given the text before it."""
    return not (before[-1].isalnum() and word[0].isalnum()) or word.lower() in ("in", "in:")
