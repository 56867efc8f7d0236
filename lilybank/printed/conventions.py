"""Cutting a printed reference again where a convention of its style settles the parts better than the model can."""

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
# For two neighbouring labels, a pattern whose groups are the right parts. A line feed stands where the model cut.
_MISPLACED_CUTS = {
    ("author", "journal"): lazy_re(r"(.*\.; [^.,;]+,\n[A-Z]\.) (\w.*)"),  # Lind, P.; Sato, J. Phys. Rev. B
    ("editor", "container-title"): lazy_re(r"(.*\w.* \([Ee]ds?\.?\)[,.:]?) ((?:[A-Z]\. ?)+\n.+)"),  # (eds.), E. P. Lind
    ("publisher", "location"): lazy_re(r"(.*, Univ\.\n[^,]+,) (.+)"),  # Dept. Eng., Univ. Michigan, Ann Arbor
}
_REPRINT = lazy_re(r"\(?(?:Repr(?:\.|int(?:ed)?\b)|Also in\b)")


def apply_conventions(parts: Sequence[Part]) -> list[Part]:
    """Return the parts, cut again wherever the punctuation of a well-known style shows that the model was wrong."""
    mended: list[Part] = []
    for part in _recut_from_title(_gather_reprint(parts)):
        mended += _mend_cut(mended.pop(), part) if mended else [part]
    return mended


def _mend_cut(before: Part, after: Part) -> list[Part]:
    """Move or remove the cut between two neighbouring parts, if it is misplaced."""
    if before.label == "container-title" and _ACRONYM.fullmatch(after.text):
        return [replace(before, text=f"{before.text} {after.text}")]
    pattern = _MISPLACED_CUTS.get((before.label, after.label))
    found = pattern.fullmatch(f"{before.text}\n{after.text}") if pattern else None
    if not found:
        return [before, after]
    first, second = (text.replace("\n", " ") for text in found.groups())
    return [replace(before, text=first), replace(after, text=second)]


def _gather_reprint(parts: Sequence[Part]) -> list[Part]:
    """Make one note of a reprint that follows a whole reference, so that its details do not mix with the original's."""
    for at, part in enumerate(parts):
        earlier = {one.label for one in parts[:at]}
        is_whole = "date" in earlier and earlier & {"journal", "container-title", "publisher", "location"}
        if is_whole and _REPRINT.match(part.text):
            return [*parts[:at], Part("note", " ".join(one.text for one in parts[at:]))]
    return list(parts)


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
