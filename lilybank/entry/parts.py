"""Taking off an answer the parts that say what they are, such as `pp. 3-9`, `(2nd ed.)` or `Translated by Ann Roe`."""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field

from lilybank.basics.lazy_re import lazy_re
from lilybank.model.abbreviations import link_to_month
from lilybank.model.dates import season_named
from lilybank.model.reference import NAME_FIELDS
from lilybank.names.parts import PARTICLES
from lilybank.printed import values
from lilybank.printed.links import take_links
from lilybank.printed.numbers import ISSUE_WORD, VOLUME_WORD, read_pages
from lilybank.printed.values import YEAR, Values, trim_part

NUMBERED = frozenset({"year", "volume", "number", "pages"})

_INITIALS_AT = frozenset({"author"})
"""Where the "P. 1975" of "Lind, P. 1975" is no page, and "N. 1975" no issue."""
_WORD = r"(?:[A-ZÀ-ÞĀ-Ž][^\W\d][\w'’-]*|[A-Z]['’]\w+)"
_INITIALS = r"(?:[A-ZÀ-Þ]\.[ -]?){1,6}"
_FAMILY = rf"(?:(?:{'|'.join(sorted(map(re.escape, PARTICLES)))}) )*{_WORD}"
_INITIALLED = rf"{_INITIALS}{_FAMILY}(?: {_FAMILY})?"  # H. Roe
_INVERTED = rf"{_FAMILY}(?: {_FAMILY})?(?:, (?:[A-ZÀ-Þ]\.[ -]?)*[A-ZÀ-Þ]\.(?! ?{_WORD}[,.])| [A-Z]{{1,3}}\b)"  # Roe H
_PERSON = rf"(?:{_WORD} {_INITIALS}{_FAMILY}|{_INVERTED}|(?:(?>{_INITIALS})|{_FAMILY} ){{0,4}}{_FAMILY}(?:,? Jr\.)?)"
_AND = r",? (?:and|&|und|et|y|u\.) "
# Without an "and" to close the list, what follows a comma is a person only if it has initials: "Ann Roe, Penguin".
_PEOPLE = (
    rf"{_PERSON}(?:(?:, {_PERSON}){{0,8}}{_AND}{_PERSON}|(?:, (?:{_INITIALLED}|{_INVERTED})| ?/ ?{_PERSON}){{0,8}})"
    r"(?:,? et al\.?| u\. ?a\.)?"
)
_INITIALLED_PEOPLE = rf"{_INITIALLED}(?:(?:{_AND}|, ){_INITIALLED}){{0,8}}(?:,? et al\.)?"
EDITORS = r"(?i:[eé]ds?|editors?|hrsg|hgg?|dirs?|coords?)\b"
_TRANSLATORS = r"(?i:transl?|translators?|trad|übers)\b"
_EDITED_BY = (
    r"(?i:edited by|ed\. by|eds?\.|editors?:|h(?:rs)?g\. v(?:on|\.)|herausgegeben von|sous la dir(?:ection|\.) de"
    r"|édité par|a cura di)"
)
_TRANSLATED = r"(?i:translated|transl?\.|tr\.|translation|traduit|trad\.|übersetzt|übers\.)"
_BY = r"(?i: (?:by|par|de|von|v\.))?:?"
_FROM_LANGUAGE = (
    rf"(?i:{_TRANSLATED} (?:from (?:the )?|de l['’]|du |aus dem )\w+(?: \([^()]+\))?"
    r"|aus dem \w+\.?(?: übersetzt| übers\.| übertragen)?)"
)
_FRONT_MATTER = (
    r"(?i:(?:with )?(?:an? )?(?:new )?(?:introduction|introd?\.|introduced|foreword|pr[eé]face|afterword|notes"
    r"|illustrated|commentary|(?:mit einem )?(?:vorwort|nachwort))(?: and (?:notes|commentary))?)"
)
_ORDINAL = (
    r"(?:\d\d?(?:st|nd|rd|th|d|e|ème|re|\.)?|first|second|third|(?:four|fif|six|seven|eigh|nin|ten)th|rev\.|revised"
    r"|new|expanded|updated)"
)
_THESIS = (
    r"(?i:(?:(?:unpublished|published|doctoral|master['’]?s?|bachelor['’]?s?|honou?rs|senior|undergraduate|ph\.? ?d\.?"
    r"|d\.? ?phil\.?|ed\.?d\.?|[mb]\.? ?(?:sc?|a|phil|eng)\.?) ){0,3}"
    r"(?:thesis|dissertation|diss\b\.?)(?: \(ph\.?d\.?\))?"
    r"|thèse(?: de doctorat)?(?: (?:en|de) [^,.\]]+)?|mémoire de (?:master|maîtrise)|(?:doktor|master|diplom)arbeit"
    r"|habilitationsschrift)"
)
_REPORT = (
    r"(?:[A-Z][\w.]* (?:and |of |for |& )?){0,6}?"
    r"(?i:(?<=\w )paper|tech(?:nical|\.)? (?:rep(?:ort|\.)?|note|memo(?:randum)?)|report|rep\.|\w*bericht"
    r"|(?:working|discussion|occasional|research|white|staff|professional|technical|policy|briefing) paper(?: series)?"
    r"|(?:policy|issue|data|research) brief|bulletin|circular|rapport(?: technique| de recherche)?)"
)
_CODE = r"(?:[A-Z]{2,6} )?[\w/.–-]*\d(?:[\w/.–-]*\w)?"  # CS-92-1, NCES 2020-009
_RANGE = r"[A-Za-z]?\d+(?: ?[-–—]+ ?[A-Za-z]?\d+)?"
_DAYS = r"\d\d?(?:st|nd|rd|th|er|\.)?(?: ?[-–] ?\d\d?(?:st|nd|rd|th|\.)?)?"
_MONTH = (
    r"(?i:(?:jan|feb|fév|mar|mär|apr|avr|ma[yi]|ju[nli]|aug|aoû|sep|o[ck]t|nov|d[eé][cz])"
    r"(?:uary?|ruary?|vier|rier|ch|[szeyin]|il|llet|ust|t|t?emb(?:er|re)|ob(?:er|re)|[vr])?\b\.?"
    r"|spring|summer|autumn|fall|winter)"
)
_MONTHS = rf"{_MONTH}(?: ?[-–/] ?{_MONTH})?"
_YEAR = rf"{YEAR.pattern}[a-z]?\b"
_DATE = (
    rf"(?:{_DAYS} )?{_MONTHS}(?: {_DAYS})?,? {_YEAR}|{_YEAR},? (?:{_DAYS} {_MONTHS}|{_MONTHS}(?: {_DAYS}(?!\d))?)"
    r"|\d{4}-\d\d-\d\d|\d\d?\. ?\d\d?\. ?\d{4}"
)
_DATED = r"(?i:(?:last )?(?:modified|updated|reviewed|revised|published|posted)(?: on)?:? )"
# A part stands between signs of punctuation, so "Symphony No. 5" and "A thesis on tides" hold none.
_OPENS = r"(?:^|(?<=[(\[\0])|(?<=[.,;:?!”\"»’)\]\0] )|(?<=[,;]))"
_OPENS_IN_TITLE = r"(?:(?<=[(\[\0])|(?<=[.,;?!”\"»’)\]\0] ))"
_CLOSES = r"(?:(?<=\.)|(?= ?(?:$|[,;:()\[\]\0]|\.(?!\w))))"
_IN = lazy_re(
    r"^\W*(?:(?:[Ii]n|IN|[Dd]ans)\b ?:?\s+(?!(?:[Vv]itro|[Vv]ivo|[Ss]itu)\b)|[Ii]n:"
    r"|(?i:(?:paper |poster )?presented at:?(?: the)? ))"
)


def read_date(text: str) -> Values:
    """Read a date into `year`, `month` and `day`. A season, or a range of months, is kept as the month."""
    months = re.search(_MONTHS, text)
    days = re.search(r"(?<![\d-])\d\d?\.? ?[-–] ?\d\d?(?![\d-])", text) if months else None
    found = {name: value for name, value in values.read_date(text).items() if name in ("year", "month", "day")}
    if months and (season_named(months[0]) or not re.fullmatch(_MONTH, months[0])):
        found["month"] = months[0]
    elif "month" in found:
        found["month"] = link_to_month(int(found["month"]))
    return found | ({"day": days[0]} if days else {})


def _read_report(found: re.Match[str]) -> Values:
    is_usual = re.fullmatch(r"(?i)tech(?:nical|\.)? rep(?:ort|\.)?", found["type"]) and found["number"]
    return {"type": "" if is_usual else found["type"], "number": found["number"] or ""}


def _read_groups(found: re.Match[str]) -> Values:
    return {name: value for name, value in found.groupdict().items() if value}


@dataclass(frozen=True)
class MarkedPart:
    """A part of a reference that can be told by its own words, wherever it is typed."""

    pattern: str
    read: Callable[[re.Match[str]], Values] = _read_groups
    """By default, each named group is a field."""
    not_at: Collection[str] = ()
    """The fields in whose answers the same words mean something else."""
    then: str = ""
    """The field that the words after this part belong to, if that is certain."""
    is_loose: bool = False
    """Whether it needs no punctuation around it in a journal's name or among numbers: "Shore vol. 3 no. 4"."""
    is_open_ended: bool = False
    """Whether other words may follow it with no punctuation between."""


_PARTS = (
    MarkedPart(r"(?i:(?<=\[)(?:\w+ (?:on the )?)?(?:internet|online|en ligne)(?=\])|(?<=\. )(?:print|web)(?=\.|$))"),
    MarkedPart(
        r"(?P<note>(?i:original(?: work)?(?:ly)? published|first published|reprint(?:ed)?(?: of| from)?|epub|orig\.)"
        r"[^()\[\]\0]{0,30}?\d{4}(?:[-–]\d+)?(?: [A-Z][a-z]{2}(?: \d\d?)?)?|\d+ (?:vols?|volumes|Bde)\b\.?"
        r"|Advance online publication|JSTOR|ProQuest(?: [A-Z&a][\w&]*){0,5}(?: \([A-Z]+ ?\d+\))?)"
    ),
    MarkedPart(
        rf"\[?({YEAR.pattern})(?:\] |/)(?={YEAR.pattern})",  # [1869] 2010 and 1869/2010
        lambda found: values.note_original_year(found[1]),
        is_open_ended=True,
    ),
    MarkedPart(
        rf"(?<=\d{{4}} )\[({YEAR.pattern})\]",  # 2010 [1869]
        lambda found: values.note_original_year(found[1]),
        is_loose=True,
    ),
    MarkedPart(rf"(?P<note>{_TRANSLATED},? (?:and )?{_FRONT_MATTER},?) by (?P<translator>{_PEOPLE})"),
    MarkedPart(rf"(?P<note>{_FRONT_MATTER} (?:by|de|par|von) {_PEOPLE})"),
    MarkedPart(
        rf"(?i:edited and translated|ed\. and trans\.|translated and edited)(?: by)? ({_PEOPLE})",
        lambda found: {"editor": found[1], "translator": found[1]},
    ),
    MarkedPart(
        rf"(?i:{_ORDINAL}(?:,? (?:[^\W\d]+\.|rev\w+|and|und|enl\w+|\w+te|anniversary|expanded|updated)){{0,3}} ?"
        r"(?:[eé]dn?|[eé]dition|aufl|auflage)\b\.?)",
        lambda found: values.read_edition(found[0]),
    ),
    # "In Roe H, ed. Big Book" and "Big Book, H. Roe, Ed. New York" come before "Big Book, ed. Hal Roe".
    MarkedPart(
        rf"^(?:[Ii]n:? )?(?P<editor>{_INVERTED}(?:(?:{_AND}|, ){_INVERTED}){{0,8}}|{_INITIALLED_PEOPLE})"
        rf", {EDITORS}\.(?=,? [^\W\d])(?! by)",
        not_at={"author", "title"},
        then="booktitle",
        is_open_ended=True,
    ),
    MarkedPart(rf"(?<=, )(?P<editor>{_INITIALLED_PEOPLE}), Eds?\.", not_at=NAME_FIELDS),
    MarkedPart(rf"(?P<note>{_FROM_LANGUAGE}){_BY} (?P<translator>{_PEOPLE})"),
    MarkedPart(rf"{_TRANSLATED}{_BY} (?P<translator>{_PEOPLE})"),
    MarkedPart(rf"{_EDITED_BY} (?P<editor>{_PEOPLE})(?!:)", not_at={"author"}),
    MarkedPart(rf"(?P<translator>{_INITIALLED_PEOPLE}|{_PEOPLE})(?:, {_TRANSLATORS}\.?| \({_TRANSLATORS}\.?\))"),
    MarkedPart(
        rf"(?:(?:[Ii]n|IN|[Dd]ans) ?:? |^)(?P<editor>[^\0]{{2,200}}?)"
        rf"(?:,? ?\({EDITORS}\.?\)\.?|,? (?:{EDITORS}\.|editors?\b)(?! by))(?=[.,:]? \w)",
        not_at={"author", "title"},
        then="booktitle",
        is_open_ended=True,
    ),
    MarkedPart(rf"(?P<editor>{_INITIALLED_PEOPLE}|{_PEOPLE})(?:, {EDITORS}\.?| \({EDITORS}\.?\))", not_at=NAME_FIELDS),
    MarkedPart(rf"(?P<type>{_THESIS})", not_at=NAME_FIELDS, then="school"),
    MarkedPart(
        rf"(?P<type>{_REPORT})(?:,? (?i:{ISSUE_WORD}):? ?| (?!{_YEAR}(?![-/])))(?P<number>{_CODE})",
        _read_report,
        {"journal", *NAME_FIELDS},
        then="institution",
    ),
    MarkedPart(
        r"(?P<type>(?i:tech(?:nical|\.)? rep(?:ort|\.)?|(?:working|discussion|white) paper|research report))",
        then="institution",
    ),
    MarkedPart(rf"(?:[A-Z]\w+ ){{0,2}}(?:Publication|Order|UMI|Contract) No\.:? (?P<number>{_CODE})"),
    MarkedPart(r"(?<=\[)(?P<type>Blog post|Video|Press release|Fact sheet|Data ?set|Brochure|Policy brief)(?=\])"),
    MarkedPart(r"coll\. « ?(?P<series>[^»]+?) ?»"),
    MarkedPart(r"(?<=\[)(?P<type>(?:Paper|Poster|Conference) (?:presentation|session|paper))(?=\])", then="booktitle"),
    MarkedPart(
        r"(?P<series>Lecture Notes in [A-Z][\w ]+?|LN[A-Z]{2,3})(?:,? (?:[Vv]ol\.? )?(?P<volume>\d+))?",
        not_at={"series", "journal"},
    ),
    MarkedPart(
        rf"(?:(?i:pp?|pages?|pgs?|seiten?)\b\.?|S\.|pp?(?=\d)) ?(?:{_RANGE}(?:, \d+[-–]\d+)*|[ivxl]+[-–][ivxl]+)",
        lambda found: read_pages(found[0]),
        _INITIALS_AT,
        is_loose=True,
    ),
    MarkedPart(r"(?:[ivxl]+ ?[+,] ?)?\d+ ?(?:pp?|pages|S)\b\.?(?! ?\d)", lambda found: read_pages(found[0])),
    MarkedPart(r"(?i:article(?: no\.?| number)?|art\. no\.) (?P<pages>e?\d+)", is_loose=True),
    MarkedPart(r"(?i:chap(?:ter|\.)|ch\.|kap\.) ?(?P<chapter>\d+)"),
    MarkedPart(r"(?P<volume>\d+)\. ?(?:Jg|Jahrgang)\b\.?", is_loose=True),
    MarkedPart(
        rf"(?i:{VOLUME_WORD}) ?(?P<volume>\d+[A-Z]?(?:[-–]\d+)?|[IVXLC]+\b)", not_at=_INITIALS_AT, is_loose=True
    ),
    MarkedPart(rf"(?i:{ISSUE_WORD}):? ?(?P<number>{_CODE})", not_at=_INITIALS_AT, is_loose=True),
    # German style puts the series last: "Vandenhoeck & Ruprecht 1994 (Deutsche Geschichte, 9)".
    MarkedPart(
        r"(?<=\()=? ?(?P<series>[^\W\d][^()\d:\0]{2,80}?)(?<![A-Z]{2})[,;]? (?:(?:Bd|Band|Nr|[Vv]ol|[Nn]o)\.? )?"
        rf"(?!{_YEAR})(?P<number>\d{{1,4}})(?=\))",
        not_at={"title", "journal", "school", "institution", "volume", "number", *NAME_FIELDS},
    ),
    MarkedPart(rf"(?<=\d \[)(?P<note>{_DATED}(?:{_DATE}))"),  # c2019 [updated 2020 Mar 3]
    MarkedPart(rf"{_DATED}({_DATE}|{_YEAR})", lambda found: read_date(found[1])),
    MarkedPart(_DATE, lambda found: read_date(found[0]), {"title"}, is_loose=True),
    MarkedPart(
        rf"{_MONTHS} {_DAYS}|{_DAYS} {_MONTHS}", lambda found: read_date(found[0]), {"title", "year", *NAME_FIELDS}
    ),
    # In a title, a date after a comma is the title's own: "The storm of Leith, March 1953".
    MarkedPart(
        rf"(?:(?<=[.?”\"] )|(?<=\())(?:{_DATE}|{_YEAR}(?! ?[-–:]))", lambda found: read_date(found[0]), NUMBERED
    ),
    MarkedPart(rf"(?!^)(?:[c©] ?)?(?P<year>{YEAR.pattern})[a-z]?", not_at={"title", "journal", *NUMBERED}),
    MarkedPart(r"(?<=\()(?P<year>n\.d\.|in press|forthcoming)(?=\))", not_at=NUMBERED),
    # Chicago prints a chapter's pages bare. Two years are a title's own: "Europe, 1914-1918".
    MarkedPart(
        rf"(?!^)(?!{_YEAR} ?[-–])\d+ ?[-–]+ ?\d+",
        lambda found: read_pages(found[0]),
        {"title", "journal", *NUMBERED},
    ),
)


@dataclass(frozen=True)
class Remainder:
    """A run of an answer's text that no marked part accounts for."""

    text: str
    field: str = ""
    """The field that the text before it assigns it to, if any."""
    is_first: bool = False
    """Whether the answer begins with it."""


@dataclass
class SplitAnswer:
    values: Values = field(default_factory=dict)
    unplaced: list[str] = field(default_factory=list)
    """The text whose field is not known, or was already filled."""

    def add(self, found: Values) -> None:
        for name, value in found.items():
            if value and name == "note" and name in self.values:
                self.values[name] += f". {value}"
            elif value and self.values.setdefault(name, value) != value:
                self.unplaced.append(value)


def take_parts(asked: str, text: str) -> tuple[SplitAnswer, list[Remainder]]:
    """Take the links and marked parts out of an answer for the field `asked`, and return them and the other text."""
    answer = SplitAnswer()
    links, text = take_links(text)
    # A new library has no field for these two. An arXiv id shows by its form what it is.
    links.pop("archiveprefix", "")
    answer.add({"note": f"PMCID: {links.pop('pmcid')}"} if "pmcid" in links else {})
    answer.add(links)
    text = " ".join(re.sub("[‐‑]", "-", text.replace("\0", "")).split())
    following: list[str] = []
    for part in _PARTS:
        found = None if asked in part.not_at else re.search(_in_context(part, asked), text)
        if found:
            answer.add(part.read(found))
            # The gap is filled with as many NULs as it had characters, so that other parts keep their places.
            text = text[: found.start()] + "\0" * len(found[0]) + text[found.end() :]
            following += [""] * (len(text) + 1 - len(following))
            following[found.end()] = part.then
    # A bracket that was opened before a part ends the words after that part: "[PhD thesis, Lund]. ProQuest".
    text = re.sub(r"(\0[^\0()\[\]]+)[)\]]", "\\1\0", text)
    runs = [run for run in re.finditer(r"[^\0]+", text) if re.search(r"\w", run[0])]
    return answer, [Remainder(run[0], following[run.start()] if following else "", not run.start()) for run in runs]


def compile_patterns(asked: str) -> Iterator[None]:
    """Put the patterns that `take_parts` uses for a field into the cache of `re`, yielding after each."""
    for part in _PARTS:
        if asked not in part.not_at:
            re.compile(_in_context(part, asked))
            yield


def _in_context(part: MarkedPart, asked: str) -> str:
    if part.is_loose and asked in ("journal", *NUMBERED):
        return rf"(?<![\w-])(?:{part.pattern})(?![\w-])"
    closes = "" if part.is_open_ended else _CLOSES
    return rf"{_OPENS_IN_TITLE if asked == 'title' else _OPENS}(?:{part.pattern}){closes}"


def strip_in(text: str) -> str:
    """Remove the "In" or "Paper presented at" that stands before a book or a meeting."""
    return _IN.sub("", text)


def trim_remainder(text: str) -> str:
    """Trim a run of text, with the halves of any brackets that stood around a part which was taken from beside it."""
    return trim_part(re.sub(r"^[\s.,;:)\]]+|[\s,;:(\[]+$", "", text))
