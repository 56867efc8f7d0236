"""Cutting a printed reference again where a convention of its style settles the parts better than the model can."""

import re
from collections.abc import Sequence
from dataclasses import replace

from lilybank.basics.lazy_re import lazy_re
from lilybank.printed.labelling import Part

MEDIA = (
    r"motion picture|film|dvd|video(?: file)?|audio podcast|data ?set|computer software|brochure|press release"
    r"|blog post"
)
"""Matches what APA prints in square brackets after the title of a work that is no book or article."""

# Each matches the text from the title to the end. A group is named for the label of the part that it holds.
_FROM_THE_TITLE = (
    # APA: Mud (Version 5) [Data set]. Quay Archive.
    lazy_re(
        rf"(?P<title>.+?)(?: (?P<version>\(Version [^()]+\)))? (?P<genre>\[(?i:{MEDIA})\]\.?)"
        r"(?: (?P<publisher>[^\d:]+))?"
    ),
    # APA: Mud (Publication No. 12) [Doctoral dissertation, Quay University]. Quay Repository.
    lazy_re(
        r"(?P<title>.+?)(?: \(Publication No\. (?P<number>\w+)\))? "
        r"(?P<genre>\[[^\[\],]*(?i:thesis|dissertation|tesis|thèse)[^\[\],]*)"
        r"(?:\]\.|,) (?P<publisher>[^\[\]]+(?:\]\.?|$))(?: (?P<note>.+))?"
    ),
    # Law reviews put the volume first: The New Property, 73 Yale L.J. 733, 740 (1964).
    lazy_re(
        r"(?P<title>.+,[”\"’']?) (?P<volume>\d{1,3}) (?P<journal>(?=[^\d,]*\b(?:L\.|Law\b|Rev\b|J\.))[A-Z][^\d,]+) "
        r"(?P<pages>\d+(?:[-–]\d+)?[.,]?)(?: (?P<note>\d[\d–-]*))?(?: (?P<date>\(\d{4}\)\.?))?"
    ),
)
_ACRONYM = lazy_re(r"\([A-Z][A-Za-z]*[A-Z][\d ’']*\)[.,]?")  # (CVPR), and (NeurIPS 2020)


def apply_conventions(parts: Sequence[Part]) -> list[Part]:
    """Return the parts, cut as APA, law reviews, ACS and IEEE mean them if the reference is in one of those styles."""
    mended: list[Part] = []
    for part in _recut_from_title(parts):
        if mended and mended[-1].label == "container-title" and _ACRONYM.fullmatch(part.text):
            mended[-1] = replace(mended[-1], text=f"{mended[-1].text} {part.text}")
        elif mended and _has_taken_initial(part, mended[-1]):
            initial, _, journal = part.text.partition(" ")
            mended[-1] = replace(mended[-1], text=f"{mended[-1].text} {initial}")
            mended.append(replace(part, text=journal))
        else:
            mended.append(part)
    return mended


def _recut_from_title(parts: Sequence[Part]) -> list[Part]:
    start = next((at for at, part in enumerate(parts) if part.label == "title"), None)
    if start is None:
        return list(parts)
    text = " ".join(part.text for part in parts[start:])
    for pattern in _FROM_THE_TITLE:
        found = pattern.fullmatch(text)
        # A year that the model found must not vanish into a title, a publisher or a note.
        if found and (found.groupdict().get("date") or all(part.label != "date" for part in parts[start:])):
            title = replace(parts[start], text=found["title"])
            others = [Part(label, piece) for label, piece in found.groupdict().items() if piece and label != "title"]
            return [*parts[:start], title, *others]
    return list(parts)


def _has_taken_initial(part: Part, before: Part) -> bool:
    """Tell whether a journal begins with the only initial of its last author: "Lind, P.; Sato, J. Phys. Rev. B"."""
    if (before.label, part.label) != ("author", "journal"):
        return False
    return bool(re.search(r"\.; [^.,;]+,$", before.text) and re.match(r"[A-Z]\. \w", part.text))
