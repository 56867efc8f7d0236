"""Reckoning the risk that the model has misread a printed reference.

The risk is learnt from the model's mistakes, so after any change to `risk_signs` it has to be learnt again."""

import gzip
import json
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path

from lilybank.printed.checks import MAIN_PARTS, NO_AUTHOR, NO_PLACE, NO_YEAR, find_doubts, find_gaps
from lilybank.printed.labelling import Part
from lilybank.printed.outline import score_oddity
from lilybank.printed.values import Values

RISK_WEIGHTS = Path(__file__).with_name("risk.json.gz")
BIAS = "bias"

_WEIGHED = MAIN_PARTS | {"date": "the date", "pages": "the pages", "volume": "the volume", "editor": "the editors"}
_MAY_BE_WRONG = {label: f"{name} may be wrong" for label, name in _WEIGHED.items()}
RISK_DOUBTS = frozenset({*_MAY_BE_WRONG.values(), NO_AUTHOR, NO_YEAR, NO_PLACE})
"""The reasons that are given for a model's reading only if its risk is too great."""

_ODDEST = 8
"""An oddity above this adds no more risk."""
_PRESENT = 0.6
"""The value of a sign that is only there or not. It is under 1 so that the probabilities count for more."""
# What a part may hold if it was cut in the wrong place.
_SUSPECT = tuple(
    (label, re.compile(pattern))
    for label, pattern in (
        ("author", r"[a-z]{3}\. \w|\(|\w\. \w+ \w:"),  # J. Bing. Novalis.
        ("title", r"[^\sA-Z]{2}[.?!] \S"),  # Mud. A report.
        ("title", r"\d"),
        ("title", r"\w, "),
        ("title", r"\b(?:Report|Vol|Volume|Edition|Thesis|Series)\b"),
        ("title", r"[^.,?!”\"’']$"),  # No punctuation ends it.
        ("journal", r"[,:] \w|[a-z]{7}\. \w"),  # Special Issue, Mud Letters
        ("volume", r"\d[-–]\d+\W*$|[A-Z]{3}"),  # 13 27-39
        ("container-title", r"\bpp?\. ?\d|[a-z]{6}\. \w"),
        ("note", r"\d"),  # sec. 4, 1+.
    )
)


def risk_signs(parts: Sequence[Part], fields: Values) -> dict[str, float]:
    """Measure what makes a mistake likelier: unsure parts, oddities, and what a wrong cut leaves in a field."""
    signs = {BIAS: 1.0, "oddity": min(score_oddity([(part.label, part.text) for part in parts]), _ODDEST) / _ODDEST}
    for part in parts:
        signs[f"has {part.label}"] = _PRESENT
        groups = [part.label if part.label in _WEIGHED else "other", "any"]
        if part.label in ("author", "title", "journal"):
            groups.append("main")
        for sign, value in _measure_unsureness(part, groups):
            signs[sign] = max(value, signs.get(sign, 0))
    for label, pattern in _SUSPECT:
        if any(part.label == label and pattern.search(part.text) for part in parts):
            signs[f"{label} holds {pattern.pattern}"] = _PRESENT
    if not fields.keys() & {"journal", "booktitle", "publisher"}:
        signs["no source"] = _PRESENT
    return signs | dict.fromkeys([*find_doubts(parts, fields), *find_gaps(parts, fields)], _PRESENT)


def _measure_unsureness(part: Part, groups: Sequence[str]) -> Iterator[tuple[str, float]]:
    """Yield measures from 0 to 1 of how unsure a part is, named for each group of parts that it is in."""
    chances = [(f"{group} marginal", 1 - part.marginal) for group in groups]
    chances += [(f"{group} missed", share) for rival, share in part.rivals.items() for group in (rival, "any")]
    for name, chance in chances:
        if chance > 1e-4:
            yield name, chance
            # This scale tells 1% from 0.1% as well as the plain one tells 50% from 20%.
            yield f"log {name}", 1 + math.log10(chance) / 4
    for group in groups:
        yield f"{group} certainty", math.sqrt(max(1 - part.certainty, 0))


def doubt_risky_reading(parts: Sequence[Part], fields: Values, signs: Mapping[str, float]) -> list[str]:
    """Name the gaps of a reading, or else its least sure part, if its signs show too great a risk of a mistake."""
    weights = _shipped_weights()
    if sum(weights.get(sign, 0) * value for sign, value in signs.items()) <= 0:
        return []
    weighed = [part for part in parts if part.label in _WEIGHED]
    weighed.sort(key=lambda part: part.certainty * part.marginal)
    return list(find_gaps(parts, fields)) or [_MAY_BE_WRONG[part.label] for part in weighed[:1]]


@cache
def _shipped_weights() -> Mapping[str, float]:
    return dict(json.loads(gzip.decompress(RISK_WEIGHTS.read_bytes())))
