"""Mending the model's parts where a title plainly runs on into another part."""

import re
from collections.abc import Sequence
from dataclasses import replace

from lilybank.model.abbreviations import MONTHS
from lilybank.model.dates import month_named
from lilybank.model.reference import NAME_FIELDS
from lilybank.names.parts import is_organisation
from lilybank.printed.conventions import MEDIA, apply_conventions
from lilybank.printed.labelling import Part
from lilybank.printed.values import YEAR

_ORDINAL = r"\d\d?(?:st|nd|rd|th)|second|third|fourth|fifth|revised"
# The label of each ending that is no part of a title. The pattern's group is the ending.
_TITLE_ENDINGS = tuple(
    (label, re.compile(pattern, re.IGNORECASE))
    for label, pattern in (
        ("genre", rf" (\[(?:{MEDIA})\][.,]?)$"),  # Mud [Motion picture].
        ("edition", rf"(?<=[.,]) ((?:{_ORDINAL}) (?:ed|edn|edition)[.,]*)$"),  # Mud, 3rd edn,
        ("genre", r"(?<=[a-z]{3}\.) ((?:\w+ ){1,2}report (?:no\. )?\S*\d[.,]?)$"),  # Mud. Harbour Report 2007/08.
        ("volume", r"(?<=[.,:]) (vol(?:\.|ume) ?(?:\d\w*|[IVX]+)[.,]?)$"),  # Mud: Vol.3
        ("collection-title", r"(?<=[.,]) (ser\.)$"),  # Mud, ser. Shore Studies
        ("container-title", r"(?<=,) ((?-i:in [A-Z]).+)$"),  # Mud, in Essays,
        ("container-title", r"(?<=[a-z]{3}\.) ((?:\w+ ){0,3}encyclop(?:a?e|é)di[ae](?: \w+){0,4}[.,]?)$"),
    )
)
_QUOTED_THEN_MORE = re.compile(r'([“"][^“”"]+\.[”"]) ([A-Z][^“”"]+)')  # “Mud.” Dictionary of the Sea.
_SOURCES = {"journal", "container-title"}
_SPECIAL_ISSUE = re.compile(r"(?i)(?<=[,.:]) (special issue\b.*)$")  # Computer, Special Issue on Tides,
_LAST_DATE = re.compile(rf"(?<=[^\W\d]{{2}}|\w[.,]) ((?:[A-Z][a-z]+ )?{YEAR.pattern}[.,]?)$")  # Mud June 1992,
_FIRST_SENTENCE = re.compile(r"([^.:,?]{3,}[^\W_A-Z]\.) ([A-Z].+)")


def recut_titles(parts: Sequence[Part]) -> list[Part]:
    """Return the parts, cut by their style's conventions and without what a title or a journal has plainly taken in."""
    parts = apply_conventions(parts)
    labels = {part.label for part in parts}
    recut = []
    for part in parts:
        pieces = [(part.label, part.text)]
        if part.label == "journal":
            pieces = _cut_journal(part.text)
        elif part.label == "title":
            if part is parts[0] and labels.isdisjoint(NAME_FIELDS):
                pieces = _cut_author(part.text)
            # In a journal or a book, an ending such as "3rd edn" may be the title's own, as in a review.
            if labels.isdisjoint(_SOURCES):
                _, title = pieces.pop()
                pieces += _cut_title(title, "date" in labels)
        recut += [replace(part, label=label, text=text) for label, text in pieces]
    return recut


def _cut_ending(label: str, text: str, ending_label: str, pattern: re.Pattern[str]) -> list[tuple[str, str]]:
    ending = pattern.search(text)
    return [(label, text[: ending.start()]), (ending_label, ending[1])] if ending else [(label, text)]


def _cut_journal(text: str) -> list[tuple[str, str]]:
    name, _, last = text.rpartition(" ")
    if name and last.strip(".,") in MONTHS and not re.search(r"\b(?:of|in|the|The)$", name):  # Marxism Today June,
        return [("journal", name), ("date", last)]
    return _cut_ending("journal", text, "note", _SPECIAL_ISSUE)


def _cut_author(title: str) -> list[tuple[str, str]]:
    """Cut an organisation or a lone name from the start of a title: "Ovid. Metamorphoses"."""
    found = _FIRST_SENTENCE.fullmatch(title)
    if found and (" " not in found[1] or (is_organisation(found[1]) and not re.search(" (?:of|on|for) ", found[1]))):
        return [("author", found[1]), ("title", found[2])]
    return [("title", title)]


def _cut_title(text: str, is_dated: bool) -> list[tuple[str, str]]:
    quoted = _QUOTED_THEN_MORE.fullmatch(text)
    if quoted:
        return [("title", quoted[1]), ("container-title", quoted[2])]
    for label, pattern in _TITLE_ENDINGS:
        pieces = _cut_ending("title", text, label, pattern)
        if len(pieces) > 1:
            return pieces
    date = None if is_dated else _LAST_DATE.search(text)
    if date and month_named(date[1]):
        return _cut_ending("title", text, "date", _LAST_DATE)
    return [("title", text)]
