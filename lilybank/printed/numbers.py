"""Reading the numbers of a printed reference: its volume, issue and pages, and its number in a series."""

import re

from lilybank.basics.lazy_re import lazy_re
from lilybank.model.pages import whole_last_page, whole_pages
from lilybank.printed.values import LOOSE, Values, trim_part

VOLUME_WORD = r"(?:vol(?:umes?|umen|s)?|v|bd|band|tome|tomo|t|jg|jahrgang|jrg|årg|т|том)\b\.?"
ISSUE_WORD = r"(?:(?:nos?|nr|num|núm|number|issue|iss|heft|ausgabe|h|fasc|n|вып)\b\.?\s*[°º]?|n[°º]|№|#)"
_PAGE_WORD = r"(?:page\(s\)|pp?|pages?|pgs?|págs?|pag|blz|s|ss|str|seiten?|с)"

# The series of a journal that has begun its volumes again: n.s., N.F., 3rd ser., 4e série, and the (8) of "(8) 3".
_JOURNAL_SERIES = lazy_re(
    r"(?i)\(?(?P<series>n\. ?[sfr]\b\.?|ns"
    r"|(?:new|second|third|fourth|\d+(?:st|nd|r?d|th|e|\.)) s(?:[eé]ries?|[eé]r\.|\.)"
    r"|ser(?:\.|ies) ?\d+(?=,)|(?<=\()\d+(?=\) ?[\dIVXL]))\)?[, ]+(?=\w)"
)
_VOLUME_THEN_PAGES = lazy_re(r"(.*[\w)]) ?[:,] ?(\d{3,}[-–]\d+)")  # 174:5120-5127. An issue has fewer digits.
_VOLUME_SHAPES = tuple(
    lazy_re(shape, re.IGNORECASE)
    for shape in (
        r"(?P<volumes>\d+) ?(?:voll|vols?|volumes|bde|bände)",
        rf"{ISSUE_WORD}\s*(?P<number>\w+)[\s,]+{VOLUME_WORD}\s*(?P<volume>\w+)",  # n° 54, vol. 1
        # 16. Jg. H. 2, and 31e année, n° 4
        rf"(?P<volume>\d+)(?:\. ?(?:jg|jahrgang)\.?|e année)(?:[\s,]+{ISSUE_WORD}\s*(?P<number>.+))?",
        rf"{ISSUE_WORD}\s*(?P<number>.+)",
        r"\((?P<number>[^()]+)\)",
        # vol. 20, no. 5
        rf"(?:{VOLUME_WORD})?[\s-]*(?P<volume>[^,(]+?)[\s.,:;(]+{ISSUE_WORD}\s*(?P<number>(?:[^()]|\([^()]*\))+)\)?",
        # 22, Article 418, whose number stands in place of pages
        rf"(?:{VOLUME_WORD})?\s*(?P<volume>\d+)(?: ?\((?P<number>\w+)\))?, Article (?P<pages>e?\d+)",
        # 17 (2)
        rf"(?:{VOLUME_WORD})?\s*(?P<volume>[^,(]+?)[\s,.]*[(\[（]\s*(?P<number>[^()]+?)\s*[)\]）]?",
        # 24 Suppl 1
        rf"(?:{VOLUME_WORD})?\s*(?P<volume>\d+|[IVXLC]+)[\s,]+(?P<number>suppl?(?:ement)?\b.*)",
        # 45/4, 45.4 and 45, 4
        rf"(?:{VOLUME_WORD})?\s*(?P<volume>\d+|[IVXLC]+)(?:\s*[/.,:]\s*|\s)(?P<number>\d{{1,3}}(?:[-–/]\d+)?)",
        rf"(?:{VOLUME_WORD}-?)?\s*(?P<volume>.+)",
    )
)

# "1204 ss." means that page and the following ones, and 14P and 1204S are pages of a journal's supplement.
_PAGE_COUNT = lazy_re(rf"(?i)((?:[ivxl]+ ?[+,-] ?)?\d+)(?!(?-i:[A-Z])$| ?ss$) ?(?:{_PAGE_WORD}|c)")
_CHAPTER_THEN_PAGES = lazy_re(r"(?i)ch(?:ap(?:ter)?)?\.? ?(?P<chapter>\d+|[IVXL]+)(?:, (?P<pages>.+))?")
# What stands for a range's dash in French, and in text that was copied from a PDF: 11 à 24, 310e317, 231± 246.
_ODD_DASH = lazy_re(r"(\d{1,6}) ?[àe±{~_] ?(\d{1,6})")


def read_volume(text: str) -> Values:
    """Read text such as `vol. 20, no. 5` or `17 (2)` into `volume` and `number`, or `3 vols` into `volumes`."""
    # A space is put into vol.20 and no5, and the brackets of a lone (5) are what shows it to be an issue.
    text = re.sub(r"(?i)\b(vol|no|nr)(?=\d)", r"\1 ", text).strip(f"{LOOSE}.").removesuffix(" of")
    series = _JOURNAL_SERIES.match(text)
    if series:
        return {"series": series["series"]} | read_volume(text[series.end() :])
    paged = _VOLUME_THEN_PAGES.fullmatch(text)
    if paged and not re.search(r"(?:1[5-9]|20)\d\d[-–](?:19|20)?\d\d$", text):  # But "vol. 1: 1922-34" covers years.
        return read_volume(paged[1]) | read_pages(paged[2])
    text = text if re.fullmatch(r"\(\d[^()]*\)", text) else trim_part(text)
    found = next(filter(None, (shape.fullmatch(text) for shape in _VOLUME_SHAPES)), None)
    return {name: trim_part(value) for name, value in found.groupdict().items() if value} if found else {}


def read_pages(text: str) -> Values:
    """Read text such as `pp. 1477-81` into `pages`, with the last page in full, or `312 pp.` into `pagetotal`."""
    text = trim_part(text)
    count = _PAGE_COUNT.fullmatch(text)
    if count:
        return {"pagetotal": count[1]}
    chapter = _CHAPTER_THEN_PAGES.fullmatch(text)
    if chapter:
        pages = read_pages(chapter["pages"]) if chapter["pages"] else {}
        return {"chapter": chapter["chapter"]} | pages
    text = trim_part(re.sub(rf"(?i)^{_PAGE_WORD}(?:[.:]\s*|\s+)|^pp?(?=\d)|^pp-|^article (?=e?\d)", "", text, count=1))
    ends = _ODD_DASH.fullmatch(text)
    if ends and 0 < int(whole_last_page(ends[1], ends[2])) - int(ends[1]) < 100:
        text = f"{ends[1]}-{ends[2]}"
    return {"pages": whole_pages(text)}


def read_series(text: str) -> Values:
    """Read text such as `of Lecture Notes in Physics` or `LNCS 649` into `series`, and `volume` if it has one."""
    text = trim_part(re.sub(r"^\(?(?:of|in|[Cc]oll\.) ", "", text))
    numbered = re.fullmatch(rf"(?i)(\D+?)[\s,;]+(?:{VOLUME_WORD}|{ISSUE_WORD})?\s*(\d+)", text)
    return {"series": numbered[1], "volume": numbered[2]} if numbered else {"series": text}


def read_genre(text: str) -> Values:
    """Read text such as `Technical Report CS-92-1` or `Ph.D. thesis` into `type`, and `number` if it has one."""
    text = trim_part(text)
    numbered = re.fullmatch(rf"(?i)(\D+?)[\s,]+(?:{ISSUE_WORD}\s*)?(\S*\d\S*)", text)
    return {"type": numbered[1], "number": numbered[2]} if numbered else {"type": text}
