"""Build a reference from the plain-text values of a database's record, and break one into such values."""

import re
from collections.abc import Iterable, Iterator, Mapping

from lilybank.basics.errors import Problem
from lilybank.formats.records import Omissions, Record
from lilybank.model.abbreviations import link_to_month
from lilybank.model.fields import SUBTITLES, TO_BIBTEX
from lilybank.model.identifiers import SERIAL_LENGTHS, leading_serial, split_doi
from lilybank.model.inference import date_parts, type_from
from lilybank.model.pages import with_dash
from lilybank.model.reading import Reading
from lilybank.model.reference import NAME_FIELDS, Reference, encode_value, spare_name
from lilybank.names.bibtex import Name
from lilybank.names.plain_text import encode_database_list, encode_database_name
from lilybank.tex.capitals import protect_field
from lilybank.tex.text import to_plain

Pair = tuple[str, str]
Pairs = Iterable[Pair]
"""Fields and their plain text, in order. Besides the real fields, `assemble` accepts `authors` and `editors` (a list
in one text), `=author` and the like (a value that is ready to store), `firstpage`, `lastpage`, `when` (any date),
`container` (journal, book or series, by type) and `serial` (ISSN or ISBN)."""

_PEOPLE = NAME_FIELDS | {"serieseditor", "supervisor"}
# A second value of one of these fields is stored under a spare name. Other fields' values are joined.
_SINGLE = frozenset(
    {"title", "journal", "booktitle", "volume", "number", "pages", "doi", "url", "year", "month", "day"}
)
_CONTAINERS = {"incollection": "booktitle", "inproceedings": "booktitle", "book": "series", "report": "series"}
_PUBLISHERS = {
    **dict.fromkeys(("thesis", "phdthesis", "mastersthesis"), "school"),
    **dict.fromkeys(("report", "techreport"), "institution"),
}

# Dates that say no more than a year, a month and a day: 1992/03/14/, 14 March 1992, Mar. 14, 1992, 1992 Mar 14.
_PLAIN_DATE = re.compile(r"(?i)[\d/-]*|(?:\d+ )?(?:[a-z]{3,9}\.?)(?: \d+,?)?(?: \d{4})?|\d{4} [a-z]{3}(?: \d+)?")


def assemble(type_: str, pairs: Pairs, line: int, key: str = "", topics: tuple[str, ...] = ()) -> Record | Problem:
    """Build a record from plain-text fields, protecting the capitals in titles. An empty type is inferred."""
    values: dict[str, list[str]] = {}
    for name, raw in pairs:
        text = " ".join(raw.replace("\0", " ").split())  # Fixed-width exports pad a value with NULs.
        if text:
            for field, value in _stored_fields(name, text, type_):
                values.setdefault(field, []).append(protect_field(field, value))
    if not values:
        return Problem("the record is empty", line=line, failed=True)
    if "firstpage" in values:
        first = values.pop("firstpage")[0]
        last = values.pop("lastpage", [first])[0]
        pages = first if last == first or "-" in first else f"{first}-{last}"
        values.setdefault("pages", []).append(encode_value("pages", pages.replace("-{}", "-")))
    fields = _join_values(values)
    return Record(Reference(type_ or type_from(fields), key, fields, topics, is_from_text=True), line)


def _join_values(values: Mapping[str, list[str]]) -> dict[str, str]:
    """Reduce each field's list of values to one: people are joined by "and", and most others by semicolons."""
    fields: dict[str, str] = {}
    for name, texts in values.items():
        if name in _PEOPLE:
            fields[name] = " and ".join(filter(None, texts))
        elif name in _SINGLE:
            for text in dict.fromkeys(texts):
                fields[spare_name(name, fields)] = text
        else:
            fields[name] = "; ".join(dict.fromkeys(texts))
    return fields


def _stored_fields(name: str, text: str, type_: str) -> Iterator[tuple[str, str]]:
    """Yield the real fields that one of `Pairs` stands for, with their values as they are stored."""
    if name[0] == "=":
        yield name[1:], text
    elif name in _PEOPLE:
        yield name, encode_database_list(text) if ";" in text else encode_database_name(text)
    elif name in ("authors", "editors"):
        yield name[:-1], encode_database_list(text)
    elif name == "when":
        yield from _date_fields(text)
    elif name == "doi":
        yield from _doi_fields(text)
    else:
        field = field_by_type(name, text, type_)
        yield field, encode_value(field, text)


def _date_fields(text: str) -> Iterator[tuple[str, str]]:
    """Yield a date's year, month and day. One that says more, such as `1992 Mar-Apr`, is also kept as `pubdate`."""
    year, month, day = date_parts(text)
    if year:
        yield "year", year
    if month:
        yield "month", link_to_month(month)
    if day:
        yield "day", str(day)
    is_only_a_year = not text.replace(year, "").strip("/-0")
    if not (_PLAIN_DATE.fullmatch(text) and (month or is_only_a_year)):
        yield "pubdate", encode_value("pubdate", text)


def _doi_fields(text: str) -> Iterator[tuple[str, str]]:
    doi, remark = split_doi(text)
    yield "doi", encode_value("doi", doi or text)
    if remark:
        yield "doi-note", encode_value("doi-note", remark)


def field_by_type(name: str, text: str, type_: str) -> str:
    """Return the real field that `container`, `publisher` or `serial` means in a reference of this type."""
    if name == "container":
        return _CONTAINERS.get(type_, "journal")
    if name == "publisher":
        return _PUBLISHERS.get(type_, name)
    if name == "serial":
        length = len(leading_serial(text))
        if length in SERIAL_LENGTHS["issn"]:  # Even a book may have one, which is that of its series.
            return "issn"
        return "isbn" if length or "ISBN" in text or type_ in ("book", "incollection") else "issn"
    return name


def person_text(name: Name) -> str:
    """Write a name as plain text that `stored_person` reads back as the same name."""
    return f"{name.family}," if name.literal and " " in name.family else name.inverted


def tagged_fields(reading: Reading, tags: Mapping[str, str], omissions: Omissions) -> Iterator[tuple[str, str]]:
    """Yield a reference's values in plain text, each with the tag that `tags` gives its field.

    A field with no tag is noted as omitted. A field whose tag is empty is left for the caller to write."""
    omissions.note_attachments(reading.reference)
    joined = {subtitle for title, subtitle in SUBTITLES.items() if title in tags and reading.plain(title)}
    for field in reading.field_names:
        classic = TO_BIBTEX.get(field, field)
        tag = tags.get(field, tags.get(classic))
        if field in joined or tag == "" or not reading.plain(field):
            continue
        if tag is None:
            omissions.note(f"the field {field}")
        else:
            yield from ((tag, " ".join(text.split())) for text in _plain_values(reading, field))


def _plain_values(reading: Reading, field: str) -> list[str]:
    if field in _PEOPLE:
        return [person_text(name) for name in reading.names(field)]
    if field == "keywords":
        return reading.keywords
    if field == "pages":
        return [with_dash(reading.plain(field), "-")]
    return [to_plain(reading.whole_tex(field)) if field in SUBTITLES else reading.plain(field)]
