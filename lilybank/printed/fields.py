"""Turning the labelled parts of a printed reference into its type and fields."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from lilybank.model.abbreviations import link_to_month
from lilybank.model.inference import thesis_type, type_for
from lilybank.model.reference import NAME_FIELDS, encode_value
from lilybank.names.cleaning import lists_editors
from lilybank.names.plain_text import read_plain_names
from lilybank.printed import numbers, values
from lilybank.printed.conventions import MEDIA
from lilybank.printed.labelling import Part
from lilybank.printed.values import MEETING, YEAR, Values, trim_part
from lilybank.tex.capitals import protect_field
from lilybank.tex.text import to_plain

_IN = re.compile(r"^\W*(?:[Ii]n|IN|[Ee]n|[Dd]ans|[Ee]m)\b\s*[:,]?\s+|^[Ii]n:|^//")
# Words that a style prints for every reference, and that say nothing of this one.
_FILLER = re.compile(
    r"(?i)(?:\W*\b(?:print|web|online|internet|retrieved|available|accessed|from|at|in|url|doi|n\.p|s\.[ln]|en ligne"
    r"|disponible|sur|en)\b)*\W*"
)
# Vancouver's word for the medium: [Internet], [serial online].
_MEDIUM = re.compile(r"(?i)\s*\[(?:\w+ (?:on the )?)?(?:internet|online)\]")
_THESIS = re.compile(r"(?i)thesis|dissert|\bdiss\b|th[eè]se\b|\btes[ie]s?\b|ph\.? ?d|doctora|master|arbeit")
_REPORT = re.compile(r"(?i)report|\brep\b|\bTR\b|memo\b|(?:working|discussion) paper|rapport|bericht|technical note")
_UNPUBLISHED = re.compile(r"(?i)unpublished|manuscript|in preparation|mimeo")
# The plain ways to say what phdthesis, mastersthesis and techreport say already.
_USUAL_GENRE = re.compile(r"(?i)(?:ph\.? ?d\.?|master['’]?s) thesis|tech(?:nical|\.) rep(?:ort)?")


def _read_people(field: str, text: str) -> Values:
    """Read a printed list of names into `field`, or into `editor` if it calls them editors."""
    listed = text if field == "author" else _IN.sub("", text)
    is_edited = field == "author" and lists_editors(text)
    return {"editor" if is_edited else field: " and ".join(read_plain_names(listed))}


def _read_edition(text: str) -> Values:
    """Read an edition, or the number of volumes, which is printed in the same place and looks like one: "4 voll."."""
    counted = numbers.read_volume(text)
    return counted if "volumes" in counted else values.read_edition(text)


_READERS: Mapping[str, Callable[[str], Values]] = {
    "author": partial(_read_people, "author"),
    "editor": partial(_read_people, "editor"),
    "translator": partial(_read_people, "translator"),
    "title": lambda text: {"title": trim_part(_MEDIUM.sub("", text))},
    "container-title": lambda text: {"booktitle": trim_part(_IN.sub("", _MEDIUM.sub("", text)))},
    "journal": lambda text: values.read_journal(_MEDIUM.sub("", text)),
    "collection-title": numbers.read_series,
    "date": values.read_date,
    "volume": numbers.read_volume,
    "number": lambda text: {"number": trim_part(text)},
    "pages": numbers.read_pages,
    "edition": _read_edition,
    "genre": numbers.read_genre,
    "publisher": lambda text: {"publisher": trim_part(text)},
    "location": lambda text: {"address": trim_part(text)},
    "version": lambda text: {"version": trim_part(text).removeprefix("Version ")},
    "citation-number": lambda text: {},
}


def read_fields(parts: Sequence[Part]) -> Values:
    """Turn parts into plain-text fields and BibTeX names. A part whose field is already filled goes to the note."""
    fields: Values = {}
    notes = []
    for part in parts:
        if part.label != "title" and _FILLER.fullmatch(part.text):
            continue
        read = _READERS.get(part.label, lambda text: {"note": trim_part(text)})(part.text)
        found = {name: value for name, value in read.items() if value}
        if part.label == "volume" and "volume" in fields and list(found) == ["volume"]:
            found = {"number": found["volume"]}  # 36 (1992) 4
        notes.append(found.pop("note", ""))
        if any(fields.get(name, value) != value for name, value in found.items()):
            notes.append(trim_part(part.text))
        else:
            fields |= found
    if "year" not in fields:
        fields |= _year_elsewhere(parts)
    if fields.get("publisher") == "Author" and fields.get("author", "").startswith("{"):  # APA's word for the same body
        fields["publisher"] = to_plain(fields["author"])
    if any(notes):
        fields["note"] = ". ".join(filter(None, notes))
    return fields


def _year_elsewhere(parts: Sequence[Part]) -> Values:
    """Find a year in a part other than the date, since a meeting's name often holds the only one: Proc. CHI 1992."""
    for part in parts:
        if part.label in ("container-title", "journal", "volume", "publisher", "location", "genre"):
            year = YEAR.search(part.text)
            if year:
                return {"year": year[0]}
    return {}


def infer_type(fields: Values) -> str:
    genre = fields.get("type", "")
    if "journal" in fields:
        return "article"
    if "booktitle" in fields:
        return "inproceedings" if _is_meeting(fields) else "incollection"
    if _THESIS.search(genre):
        return thesis_type(genre)
    if re.fullmatch(f"(?i){MEDIA}", genre):
        return type_for(genre) or ("online" if "url" in fields else "misc")
    if _REPORT.search(genre):
        return "techreport"
    if _UNPUBLISHED.search(f"{genre} {fields.get('note', '')}"):
        return "unpublished"
    if fields.keys() & {"publisher", "address", "isbn", "edition", "pagetotal", "series"}:
        return "book"
    return "online" if "url" in fields else "misc"


def _is_meeting(fields: Values) -> bool:
    """Tell whether a reference's `booktitle` is a conference's proceedings rather than an edited book."""
    # A bare acronym, such as NIPS or CHI '92, is a meeting's.
    is_acronym = re.match(r"[A-Z]{3,}\b", fields["booktitle"]) and not fields["booktitle"].isupper()
    is_published = fields.keys() & {"publisher", "editor", "address"}
    return bool(MEETING.search(fields["booktitle"]) or is_acronym or not is_published)


def encode_fields(type_: str, fields: Values) -> Values:
    """Turn plain-text fields into the TeX values to store, under the field names that the type uses."""
    renamed = {}
    if type_.endswith("thesis") or type_ == "techreport":
        renamed["publisher"] = "institution" if type_ == "techreport" else "school"
    elif "type" in fields:
        renamed["type"] = "howpublished"
    result = {}
    for name, value in fields.items():
        if name == "month":
            result[name] = link_to_month(int(value))
        elif name in NAME_FIELDS:
            result[name] = value
        elif name != "type" or name in renamed or not _USUAL_GENRE.fullmatch(value):
            result[renamed.get(name, name)] = protect_field(renamed.get(name, name), encode_value(name, value))
    return result
