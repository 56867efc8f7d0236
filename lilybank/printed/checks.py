"""Rules that find fault with the fields of a printed reference, however sure the model was of its parts."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from lilybank.model.dates import UNDATED
from lilybank.names.bibtex import Name, parse_names
from lilybank.names.parts import CJK, PARTICLES
from lilybank.printed.labelling import Part
from lilybank.printed.values import NO_DATE, Values, trim_part

MAIN_PARTS = {"author": "the authors", "title": "the title", "journal": "the journal", "container-title": "the book"}
NO_AUTHOR, NO_YEAR, NO_PLACE = "no author was found", "no year was found", "nothing says where it appeared"

_PLACES = {"journal", "booktitle", "publisher", "address", "type", "url", "doi", "eprint", "isbn", "series", "note"}
# An organisation may have one pair of brackets: {World Health Organization (WHO)}.
_ORGANISATION = re.compile(r"\{[^{}():\d]+\([^():\d]+\)\}")
# Initials or a degree that stand alone, and the end of "et al. (Belle Collaboration)". WHO has no stops.
_NO_ORGANISATION = re.compile(r"(?:\w|(?:\w\.-?)+)$|al\.")
_NOT_IN_A_NAME = re.compile(r"[^\w .'’ʻ`·・‐-]|[\d_]|(?<!\w)[.-]|^See ")
_JOINING_WORDS = {"y", "e", "i", "d'", "v.", "auf", "na"}  # Ortega y Gasset, and Meyer auf der Heide
_NUMBERS_IN_JOURNAL = re.compile(r"[.,;] ?\d{4}\b|\d[-–]\d|\d ?\(\d|\b[Vv]ol\. ?\d")  # Nature, 2005
# A title that took in the numbers after it: 12(3), pp. 4-9.
_NUMBERS_IN_TITLE = re.compile(r"\d\s?\(\d+\)|\bpp\. ?\d|\b[Vv]ol\. ?\d+, ")
# A first page such as 12, S12, e1002, A-349 or xii, unless a scanner has read a digit as a letter: 3O1, 66l.
_FIRST_PAGE = re.compile(r"(?!.*(?:\d[lO]|\bl\d))(?:[A-Za-z]{0,5}[-.]?\d(?!\d* \d)|[ivxlc]+\b|[IVXLC]+\b)")
_NUMBERED = re.compile(r"\d|\b(?:[IVXLC]+|[ivxlc]+|[A-Z])\b|^Ier$|^Suppl|[^\x00-\u2e7f]")


def is_unread(fields: Values) -> bool:
    """Tell whether so few fields were found in a printed reference that they are of no use."""
    found = (fields.keys() & {"author", "editor"}, "title" in fields, "year" in fields, fields.keys() & _PLACES)
    return sum(map(bool, found)) < 2


def find_gaps(parts: Sequence[Part], fields: Values) -> Iterator[str]:
    """Yield what a reading lacks. The printed line often lacks it too, so a gap is only a sign of a mistake."""
    if not fields.keys() & {"author", "editor"}:
        yield NO_AUTHOR
    dates = [trim_part(part.text) for part in parts if part.label == "date"]
    if "year" not in fields and not any(NO_DATE.match(date) or UNDATED.search(date) for date in dates):
        yield NO_YEAR
    if not fields.keys() & {*_PLACES, "number"}:
        yield NO_PLACE


def find_doubts(parts: Sequence[Part], fields: Values) -> Iterator[str]:
    """Yield the reasons to check a reading however sure the model is of it."""
    counts = Counter(part.label for part in parts)
    for label, name in MAIN_PARTS.items():
        if counts[label] > 1:
            yield f"two parts look like {name}"
    # Physics and chemistry print no titles, but then a journal and its numbers.
    if "title" not in fields and not ("journal" in fields and fields.keys() & {"volume", "pages"}):
        yield "no title was found"
    yield from _check_people(parts, fields)
    yield from _check_numbers(fields)
    for name in ("title", "journal", "booktitle", "publisher", "address"):
        if _has_lone_bracket(fields.get(name, "")):
            yield "a bracket has lost its partner"


def _has_lone_bracket(text: str) -> bool:
    # A closing round bracket may follow an item's letter: "a) mud".
    return text.count("(") > text.count(")") or text.count("[") != text.count("]")


def _check_people(parts: Sequence[Part], fields: Values) -> Iterator[str]:
    if (fields.get("author") or fields.get("editor", "")).endswith(" and others"):
        yield "the authors are cut short by “et al.”"
    if any(part.label == "author" and re.search(r"(?:\. ?){3}|…", part.text) for part in parts):
        yield "an ellipsis hides some of the authors"
    if any(part.label in ("author", "note") and re.match(r"\(?[Ww]ith [A-Z]", part.text) for part in parts):
        yield "“with” shows that some authors are missing"
    if re.search(r"\d\d|[“”\"():]|^\W*$", _ORGANISATION.sub("name", fields.get("author", "none"))):
        yield "the authors hold more than names"
        return
    for role in ("author", "editor", "translator"):
        if not all(map(_is_whole_name, parse_names(fields.get(role, "")))):
            yield f"the {role}s may be wrongly divided"


def _is_whole_name(name: Name) -> bool:
    """Tell whether a name is more than initials, and holds no signs or ordinary words if it is a person's."""
    if name.others or CJK.search(name.family):
        return True
    if name.literal:
        return not _NO_ORGANISATION.match(name.family)
    small_words = {word for word in f"{name.given} {name.surname}".split() if word.islower()}
    if small_words - PARTICLES - _JOINING_WORDS or re.fullmatch(r"\w\.?", name.family):
        return False
    return not any(_NOT_IN_A_NAME.search(part.replace(".-", "")) for part in (name.family, name.given))


def _check_numbers(fields: Values) -> Iterator[str]:
    if _NUMBERS_IN_TITLE.search(fields.get("title", "")):
        yield "the title holds a volume or pages"
    if _NUMBERS_IN_JOURNAL.search(fields.get("journal", "")):
        yield "the journal holds a year, a volume or pages"
    volume = fields.get("volume", "1")
    if len(volume.split()) > 2 or not _NUMBERED.search(volume) or not _FIRST_PAGE.match(fields.get("pages", "1")):
        yield "the volume or pages are not numbers"
    # Some law reviews print an article's first page as "546 pp.".
    if "pagetotal" in fields and "journal" in fields and "pages" not in fields:
        yield "the number of pages may be the first page"
