"""Taking the numbers and the imprint off the end of a reference whose punctuation follows a standard."""

import re

from lilybank.names.parts import CJK
from lilybank.printed.features import describe_token
from lilybank.printed.labelling import Part
from lilybank.printed.lexicon import shipped_lexicon
from lilybank.printed.numbers import ISSUE_WORD, VOLUME_WORD
from lilybank.printed.values import MEETING, YEAR

_PAGES = r"[A-Za-z]{0,3}\d[\w.]*(?:(?:\s?[-–—‒−+]\s?|, ?(?!\d{4}))[A-Za-z]?\d\w*)*"  # 321–330, e1002, and 1-12+45
_DATE = rf"{YEAR.pattern}(?:[-./]\d\d?){{0,2}}"
# Each part that may end a reference. The first that matches is taken off, and then they are tried on what is left.
_ENDINGS = tuple(
    (label, re.compile(f"{pattern}$"))
    for label, pattern in (
        ("note", r"[(\[]([Ii]n [A-Z][a-z]+\b[^()\[\]]*)[)\]]"),  # (in Russian)
        ("pages", rf"(?<=[\s.,])(?:[Pp]p?|[СсCcS]|[Сс]тр|Art(?:icle)?(?:\.? [Nn]o| ID)?)(?:\. ?| )({_PAGES})"),
        ("pages", r"(?<=[.,] )(\d+ ?(?:[сcps]|pp))"),  # 320 с.
        ("pages", rf"(?:: ?|(?<=\d\)), ?)(?!{YEAR.pattern}$)({_PAGES})"),  # 40(5): 1-12
        ("pages", rf"(?<=[\d)]): ?({_PAGES})"),  # 40(5): 2011
        ("pages", r"(?:(?<=\d)[.,] ?|\. (?!\d{4}-\d\d$))(\d+[-–]\d+)"),  # 1996. 468-471
        ("date", rf"\(({_DATE})\)"),
        ("pages", r"(?<=-\d\d) ?\((\w{1,4})\)"),  # A newspaper's page: 2000-11-20(15)
        ("number", rf"(?<=[\s.,])(?i:{ISSUE_WORD}) ?(\d[\w/–-]*(?: ?\(\d+\))?)"),  # № 3 (45)
        ("volume", rf"(?<=[\s.,])(?i:{VOLUME_WORD}) ?(\d[\w/–-]*|[IVXLC]+)"),
        ("number", r"(?<=[\d,]) ?\(([^()]{1,12})\)"),  # 40(5), or 2018, (增刊1)
        ("date", rf"(?:^|[.,;/] ?)(?<!\b\d{{4}}, )(?<!\b\d{{4}},)[c\[]?({_DATE}(?:\. \d\d? [^\W\d]+)?)[a-z年\]]?"),
    )
)
_BARE_VOLUME = re.compile(r"[,; ] ?(\d{1,4})$")  # 2018, 40
_BARE_ISSUE = re.compile(r"\((\d{1,2})\)$")  # 海洋学报(5)

# A stop that parts a book's title from its imprint, and is not an initial's or an abbreviation's.
_AREA_END = re.compile(
    r"(?<!\b[A-ZА-Я])(?<!\b(?:St|Co|им|ун|ин))(?<!\b(?:Int|Inc|Ltd|гос|изд|Изд|СПб))(?<!\b(?:Proc|Conf|Symp|Univ|Intl))"
    r"\.\s+(?![a-zа-я\d])|(?<=[^\x00-\u2e7f])\.\s*|(?<=\d[-е ]{3}изд)\.\s+"
    r"|\.\s+(?=(?:М|Л|M|СПб)\.(?:[:;,]| :|$))"
)
# М.: Наука, and Ames, Iowa: Blackwell
_PLACE_AND_PUBLISHER = re.compile(r"(?P<place>[^\s:\da-zа-я][^\s:\d]*(?: [^\s:\d]+){0,3}) ?: ?(?P<publisher>.+)")
_UNKNOWN = re.compile(r"(?i)\[?(?:s\. ?[ln]|б\. ?[ми]|出版[地者]不详)\.?\]?")
_COLLECTION = re.compile(r"(?i)\b(?:сб\.|сборник|материалы|тез\.|тезисы|конф)")


def take_numbers(text: str, has_volume: bool) -> tuple[str, list[Part]]:
    """Take the date, volume, issue and pages off the end of text, and return what is left with those parts.

    With `has_volume`, a number that has no word before it is a journal's volume."""
    found: dict[str, str] = {}
    while True:
        whole, text = text, text.rstrip(" .,;–—")
        endings = list(_ENDINGS)
        if has_volume and (found.keys() & {"pages", "number"} or "date" not in found):
            endings += [("volume", _BARE_VOLUME), ("number", _BARE_ISSUE)]
        matches = ((label, pattern.search(text)) for label, pattern in endings if label not in found)
        label, match = next(((label, match) for label, match in matches if match), ("", None))
        if not match:
            # The stop of an abbreviation, as in "М., 2005" or "J. Fluid Mech. 2005", stays with it.
            kept = text + "." if whole.startswith(f"{text}.") and text else text
            return kept, [Part(*part) for part in reversed(found.items())]
        found[label] = match[1]
        text = text[: match.start(1)].removesuffix("c") if label == "date" else text[: match.start()]
        text = text.rstrip("([") if label == "date" else text


def find_imprint(text: str, alone: str, after_title: bool = False) -> tuple[str, list[Part]]:
    """Take `Place: Publisher` off the end of text, and return what is left with those parts.

    `alone` is the label for a name that stands by itself. With `after_title`, the first sentence is never taken."""
    text = text.lstrip(". ").rstrip()
    starts = [end.end() for end in _AREA_END.finditer(text) if end.end() < len(text)]
    if not after_title:
        starts.insert(0, 0)
    for start in reversed(starts):
        both = _PLACE_AND_PUBLISHER.fullmatch(text, start)
        if both:
            parts = [Part("location", both["place"]), Part("publisher", both["publisher"])]
            return text[:start], [part for part in parts if not _UNKNOWN.fullmatch(part.text.rstrip(". "))]
    if not starts or not text or re.search(r"\d|版$|译\W*$", text[starts[-1] :]):
        return text, []
    name = text[starts[-1] :]
    if any(describe_token(word).cue in ("publisher", "school") for word in name.split()):
        return text[: starts[-1]], [Part("publisher", name)]
    is_place = shipped_lexicon().kinds_of(name.partition(",")[0]) == "l"
    is_short_chinese = CJK.search(name) and len(name.rstrip(".")) == 2  # 北京
    return text[: starts[-1]], [Part("location" if is_place or is_short_chinese else alone, name)]


def is_journal(host: str, numbers: list[Part], is_before_comma: bool) -> bool:
    """Tell whether what follows GOST's `//` is a journal, not a book. A book's imprint has a comma before its year."""
    labels = {part.label for part in numbers}
    if "j" in shipped_lexicon().kinds_of(host):
        return True
    _, imprint = find_imprint(host, alone="location", after_title=True)
    if not numbers or " / " in host or (is_before_comma and len(imprint) == 2):
        return False
    if labels & {"volume", "number"}:
        return not (is_before_comma and _COLLECTION.search(host))
    return not (MEETING.search(host) or _COLLECTION.search(host) or (is_before_comma and imprint))
