"""Tells a preprint from a publication, and works out the edits that turn the one into the other."""

import re
from collections.abc import Sequence

from lilybank.lookups.answers import FoundWork
from lilybank.model.fields import both_names
from lilybank.model.fingerprint import fingerprint
from lilybank.model.identifiers import ARXIV_ID, identify
from lilybank.model.pair import Pair
from lilybank.model.reading import Reading
from lilybank.model.reference import Reference

# What people put in `journal` for a paper that has none.
_SERVER = re.compile(r"(?i)rxiv|preprint|e-prints?\b|^corr$|^ssrn\b|^research square$")
_PREPRINT_TYPES = ("misc", "online", "unpublished", "article", "report", "techreport", "preprint")
# These say where and when a work appeared, so a preprint's values are wrong for the published version.
_PLACE = (
    "journal", "shortjournal", "booktitle", "series", "howpublished", "publisher", "school", "address", "volume",
    "number", "issue", "pages", "eid", "elocation-id", "issn", "doi", "pmid", "pmcid", "pubstate",
)  # fmt: skip
_DATE = ("year", "month", "day", "date", "pubdate")
# Zotero's note "arXiv:1706.03762 [cs]", and the type "Preprint". A note that says anything more is the user's own.
_ONLY_SAYS_PREPRINT = re.compile(rf"(?i)(?:(?:\w*rxiv|preprint|e-print|{ARXIV_ID}|\[[\w.,: -]+\])[\s:,.]*)+")


def is_cited_as_preprint(reading: Reading) -> bool:
    place = reading.container
    return not place or bool(_SERVER.search(place))


def may_be_preprint(reading: Reading) -> bool:
    return bool(_SERVER.search(reading.plain("journal"))) or (
        reading.type in _PREPRINT_TYPES and is_cited_as_preprint(reading)
    )


def names_preprint_server(reading: Reading) -> bool:
    """Return whether the reference says itself that it is a preprint, unlike one that merely lacks its journal."""
    names = ("journal", "howpublished", "publisher", "archiveprefix", "doi", "url", "note", "type")
    has_sign = any(_SERVER.search(reading.plain(name)) for name in names) or bool(reading.plain("eprint"))
    return has_sign and may_be_preprint(reading)


def is_version_of(reading: Reading, published: Reference) -> bool:
    """Return whether a work that a preprint links to can be its published version. Authors type such links by hand.

    A title often changes in review, so an author in common is enough."""
    pair = Pair(fingerprint(reading), fingerprint(Reading(published)))
    return not pair.one_title_answers_the_other() and (pair.has_near_titles or bool(pair.shared_people()))


def list_replacements(reading: Reading, published: Reference, preprints: Sequence[FoundWork]) -> dict[str, str]:
    """Return the values that make a preprint's reference cite the published version. An empty one removes its field.

    `preprints` are the services' records of the preprint itself."""
    held, theirs = reading.reference.fields, Reading(published)
    values = {name: "" for field in _PLACE for name in both_names(field)}
    if theirs.year:
        values |= dict.fromkeys(_DATE, "")
    for name, value in _in_style_of(reading, theirs).items():
        if name != "abstract" or reading.lacks(name):
            values[next(filter(held.get, both_names(name)), name)] = value
    if fingerprint(reading).title == fingerprint(theirs).title:  # The user may have taken care over its braces.
        values.pop("title", None)
    elif theirs.title:
        values["subtitle"] = ""
    values |= dict.fromkeys(_find_leftovers(reading, preprints), "")
    if not reading.plain("eprint"):
        values |= _make_eprint(preprints)
    changed = {name: value for name, value in values.items() if value != held.get(name, "")}
    return changed if published.type == reading.type else {"entrytype": published.type} | changed


def _in_style_of(reading: Reading, theirs: Reading) -> dict[str, str]:
    """Return a record's fields, with its date as one field if the reference has biblatex's `date`."""
    fields = dict(theirs.reference.fields)
    if not (reading.reference.fields.get("date") and theirs.year):
        return fields
    parts = filter(None, (theirs.year, theirs.month, theirs.month and theirs.plain("day")))
    date = "-".join(str(part).zfill(2) for part in parts)
    return {name: value for name, value in fields.items() if name not in _DATE} | {"date": date}


def _find_leftovers(reading: Reading, preprints: Sequence[FoundWork]) -> list[str]:
    """List the fields that might hold the user's own words, but here only describe the preprint."""
    names = [name for name in ("note", "type") if _ONLY_SAYS_PREPRINT.fullmatch(reading.own(name)[:200])]
    if any(reading.own("note") == Reading(one.reference).plain("note") for one in preprints):
        names.append("note")
    linked = identify(reading.own("url"))
    if linked and any(linked == one.identifier for one in preprints):
        names += ["url", "urldate"]
    return names


def _make_eprint(preprints: Sequence[FoundWork]) -> dict[str, str]:
    """Return the fields that keep the preprint's identifier, which may have stood only in `journal` or `doi`."""
    for one in preprints:
        if one.identifier and one.identifier.scheme == "arxiv":
            return {"eprint": one.identifier.value, "archiveprefix": "arXiv"}
        if one.identifier and one.identifier.scheme == "doi":
            server = one.reference.fields.get("howpublished", "").removesuffix(" preprint")
            return {"eprint": one.identifier.value, "archiveprefix": server or "doi"}
    return {}
