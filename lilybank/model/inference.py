"""Guess which field, type or date a person or another program meant."""

import re
from collections.abc import Collection, Sequence

from lilybank.model.dates import month_named
from lilybank.model.reference import NAME_FIELDS

_SYNONYMS = {
    "issue": "number", "city": "address", "place": "address", "notes": "note", "bpages": "pagetotal",
    "authors": "author", "editors": "editor", "keyword": "keywords", "page": "pages", "vol": "volume",
    "book": "booktitle", "btitle": "booktitle", "university": "school", "periodical": "journal",
}  # fmt: skip
# A label means the first type whose pattern it matches.
_TYPE_WORDS = (
    ("incollection", "section|chap"),
    ("inproceedings", "conf|cpaper|^proceedings?.?(article|paper)|meeting"),
    ("article", "jour|article|review|magazine|mgzn|news|letter|editorial|jfull"),
    ("book", "book|monograph"),
    ("thesis", "thes|dissertation"),
    ("report", "report|rprt"),
    ("patent", "^pat"),
    ("software", "software|program|^comp$"),
    ("dataset", "^data"),
    ("online", "web|^elec$|blog|online"),
    ("unpublished", "unp|manuscript|manscpt"),
    ("misc", "^gen|^misc|^document"),
)
DEGREE_NAMES = {"phdthesis": "PhD thesis", "mastersthesis": "Master’s thesis"}
_DEGREES = (
    ("phdthesis", re.compile(r"(?i)\b(?:ph\.? ?d|d\.? ?phil|ed\.?d|do[ck]tor)")),
    ("mastersthesis", re.compile(r"(?i)\b(?:master|mathesis|m\.? ?(?:sc?|a|phil|eng|ed)\b)")),
)
# 1992-03-14, 1992/03/14/ or 1992/3
_NUMBERED_DATE = re.compile(r"\s*(\d{4})[-/](\d\d?)(?!\d)(?:[-/](\d\d?)(?!\d))?")
_YEAR = re.compile(r"(?<!\d)\d{4}(?!\d)")
# The 14 of "14 March", but neither end of "23-27 May".
_DAY = re.compile(r"(?<![\d-])(?:0?[1-9]|[12]\d|3[01])(?![\d-])")


def field_for(label: str) -> str:
    """Return the field that a typed label such as `Authors` or `vol` means."""
    return _SYNONYMS.get(label.lower(), label.lower())


def type_for(label: str) -> str:
    """Return the reference type that another program's label means, or an empty string."""
    return next((type_ for type_, words in _TYPE_WORDS if re.search(words, label.lower())), "")


def thesis_type(degree: str) -> str:
    """Return the reference type for a thesis described as, for example, `Ph.D. Dissertation` or `MSc`."""
    return next((type_ for type_, words in _DEGREES if words.search(degree)), "thesis")


def type_from(fields: Collection[str]) -> str:
    """Guess a reference's type from the names of the fields that it has."""
    if "journal" in fields:
        return "article"
    if "booktitle" in fields:
        return "incollection" if "publisher" in fields else "inproceedings"
    telling = (("school", "thesis"), ("institution", "techreport"), ("publisher", "book"), ("url", "online"))
    return next((type_ for field, type_ in telling if field in fields), "misc")


def date_parts(text: str) -> tuple[str, int, int]:
    """Extract a date's year, month and day, leaving empty or 0 any that is uncertain, as in `4/3/2024`."""
    if found := _NUMBERED_DATE.match(text):
        month, day = int(found[2]), int(found[3] or 0)
        if not 1 <= month <= 12:
            return found[1], 0, 0
        return found[1], month, day if day <= 31 else 0
    year, month = _YEAR.search(text), month_named(text)
    days = _DAY.findall(text) if month else []
    return year[0] if year else "", month, int(days[0]) if len(days) == 1 else 0


def join_subfields(field: str, subfields: Sequence[str], last_and: bool = False) -> str:
    """Join pieces of TeX into a field's value: names with `and`, others as `a; b` or, with `last_and`, `a, b and c`."""
    if field in NAME_FIELDS:
        return " and ".join(subfields)
    if last_and and len(subfields) > 1:
        return f"{', '.join(subfields[:-1])} and {subfields[-1]}"
    return "; ".join(subfields)
