"""Reading printed references: one that was pasted, or each of a list in turn."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field

from lilybank.model.reference import NAME_FIELDS, UNCHECKED, Reference, encode_value
from lilybank.names.plain_text import take_organisations
from lilybank.printed.checks import find_doubts, find_gaps, is_unread
from lilybank.printed.fields import encode_fields, infer_type, read_fields
from lilybank.printed.labelling import Part, PrintedModel, label_parts
from lilybank.printed.links import take_links
from lilybank.printed.recognition import (
    DITTO,
    could_be_reference,
    is_dated,
    opens_with_names,
    part_slashed_names,
    strip_list_number,
)
from lilybank.printed.recutting import recut_titles
from lilybank.printed.risk import doubt_risky_reading, risk_signs
from lilybank.printed.splitting import split_list
from lilybank.printed.standards import StandardReading, read_standard
from lilybank.printed.values import Values
from lilybank.printed.wrapping import join_lines

_LONGEST = 20_000
"""In characters. A thousand authors fit, and anything longer is not one reference."""
_LIGATURES = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFB00, 0xFB07)}
_UNSEEN = dict.fromkeys(map(ord, "\0\u00ad\u200b\ufeff"))
_STAND_IN = "Okafor, N."
"""A name that replaces the dashes that stand for the previous author, so that the model sees a name there."""


@dataclass(frozen=True)
class PrintedReference:
    reference: Reference
    doubts: tuple[str, ...]
    """The reasons why a person should check the reference, if there are any."""
    signs: Mapping[str, float] = field(default_factory=dict)
    """The signs from which the risk of a mistake was reckoned. There are none if the model was not used."""


def read_reference(text: str, previous: Reference | None = None, model: PrintedModel | None = None) -> PrintedReference:
    """Read one printed reference into fields, with any doubts. Dashes for its author mean the people of `previous`."""
    line = " ".join(unicodedata.normalize("NFC", text).translate(_LIGATURES | _UNSEEN).split())
    if len(line) > _LONGEST or (not is_dated(line) and len(re.findall(r"[.,;:(，。]", line)) < 2):
        return _keep_unread(text)
    # One dash before names is a bullet; before anything else it stands for the names.
    bare = strip_list_number(line)
    opens_with_author = opens_with_names(bare) and not re.match(r"(?:The|An?|On) ", bare)
    is_ditto = previous and DITTO.match(line) and not opens_with_author
    links, line = take_links(line if is_ditto else bare)
    line, ditto = DITTO.subn(_STAND_IN, line, count=1)
    standard = read_standard(line)
    parts, fields = _read_standard_parts(standard) if standard else _read_with_model(line, model)
    notes = [one["note"] for one in (fields, links) if "note" in one]
    fields |= links
    if notes:
        fields["note"] = ". ".join(notes)
    signs = {} if standard else risk_signs(parts, fields)
    reasons = [*standard.doubts, *find_gaps(parts, fields)] if standard else doubt_risky_reading(parts, fields, signs)
    reasons += find_doubts(parts, fields)
    if ditto and _replace_stand_in(fields, _people_of(previous)):
        reasons.append("the authors are taken from the reference before")
    elif ditto:
        reasons.append("its dashes follow no author")
    has_stray_stand_in = ditto and not previous and any(_STAND_IN[:-1] in value for value in fields.values())
    if is_unread(fields) or has_stray_stand_in:
        return _keep_unread(text, links)
    type_ = standard.type if standard and standard.type else infer_type(fields)
    flag = {UNCHECKED: encode_value(UNCHECKED, text)} if reasons else {}
    reference = Reference(type_, "", encode_fields(type_, fields) | flag, is_from_text=True)
    return PrintedReference(reference, tuple(dict.fromkeys(reasons)), signs)


def read_pasted_reference(text: str) -> Reference | None:
    """Read pasted text as one printed reference, or return None if it is a name, a title, prose or a list."""
    found = split_list(text).entries
    if len(found) != 1 or not could_be_reference(" ".join(found[0].lines)):
        return None
    reference = read_reference(join_lines(found[0].lines)).reference
    said = reference.fields.keys() - {UNCHECKED, "year", "month", "day", "pubdate", "note"}
    return reference if len(said) > 1 else None


def _keep_unread(text: str, links: dict[str, str] | None = None) -> PrintedReference:
    """Make a flagged `misc` reference of text that could not be read.

    The whole text is its title, so that it shows in lists and is still there once the flag is removed."""
    fields = {"title": text, **(links or {}), UNCHECKED: text}
    reference = Reference("misc", "", encode_fields("misc", fields), is_from_text=True)
    return PrintedReference(reference, ("it could not be read",))


def _read_standard_parts(standard: StandardReading) -> tuple[list[Part], Values]:
    parts = [part for part in standard.parts if re.search(r"\w", part.text)]
    return parts, read_fields(parts) | standard.fields


def _read_with_model(line: str, model: PrintedModel | None) -> tuple[list[Part], Values]:
    """Label a reference's parts and read their fields, after simplifying names that would mislead the model."""
    organisations, rest = take_organisations(line)
    if organisations:
        parts = recut_titles(label_parts(f"{_STAND_IN} {rest.lstrip('.,: ')}", model))
        if (parts[0].label, parts[0].text) == ("author", _STAND_IN):
            return parts, read_fields(parts) | {"author": " and ".join(organisations)}
    parted = part_slashed_names(line)
    parts = label_parts(parted, model)
    # The slash of "Schools in Wreck Bay/Jervis Bay" proves to part no names.
    if parted != line and any(part.text not in line for part in parts if part.label not in NAME_FIELDS):
        parts = label_parts(line, model)
    parts = recut_titles(parts)
    return parts, read_fields(parts)


def _people_of(reference: Reference | None) -> str:
    return (reference.fields.get("author") or reference.fields.get("editor", "")) if reference else ""


def _replace_stand_in(fields: Values, people: str) -> bool:
    """Replace the stand-in name in `fields` with `people`, and tell whether there were any."""
    for name in ("author", "editor"):
        if fields.get(name, "").startswith(_STAND_IN):
            fields[name] = re.sub("^ and ", "", people + fields[name].removeprefix(_STAND_IN))
            if not fields[name]:
                del fields[name]
            break
    return bool(people)
