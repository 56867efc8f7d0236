"""Reading plain-text fields out of the parts of a printed reference: its journal, date and edition.

Text that a function cannot place is returned as `note`, so that no word is lost."""

import re

from lilybank.basics.lazy_re import lazy_re
from lilybank.model.dates import month_named
from lilybank.tex.html import strip_style_tags

Values = dict[str, str]

YEAR = re.compile(r"(?<!\d)(?:1[4-9]|20)\d\d(?!\d)")
_PAIRS = [
    tuple(pair) for pair in """() [] “” ‘’ «» „“ „” „" “" "” ”” ‚‘ »« "" '' `' <> 「」 『』 《》 （） ** __""".split()
]
LOOSE = " ,;:，。：；．–—/"
NO_DATE = re.compile(r"(?i)n\.? ?d|s\.? ?[df]|o\.? ?j|no date|undated")
MEETING = re.compile(
    r"(?i)\b(?:proc\b|proceedings|conf\b|confer[eê]n|symp|workshop|congr[eè]s|meeting|colloqu|actes|tagung|presented"
    r"|конф|симпоз|конгресс)"
)
_EDITION_WORD = re.compile(
    r"(?i)\s*\b(?:[eé]d|edn|[eé]dition|aufl|auflage|edición|edizione)\b\.?$|^第\s*|(?<=\d)(?:\s*版|-е изд\.?)$"
)

_MONTH_NUMBER, _DAY_NUMBER = "(?P<month>0?[1-9]|1[0-2])", r"(?P<day>0?[1-9]|[12]\d|3[01])"
_LATE_DAY = r"(?P<day>1[3-9]|2\d|3[01])"
# With slashes, 7/3/2020 may be in March or in July, so only a day after the twelfth shows which number is which.
_NUMERIC_DATES = tuple(
    lazy_re(rf"\W*{shape}\W*")
    for shape in (
        rf"\d{{4}}[-./]{_MONTH_NUMBER}[-./]{_DAY_NUMBER}",
        rf"{_DAY_NUMBER}\. ?{_MONTH_NUMBER}\. ?\d{{4}}",
        rf"{_LATE_DAY}[-/]{_MONTH_NUMBER}[-/]\d{{4}}",
        rf"{_MONTH_NUMBER}[-/.]{_LATE_DAY}[-/.]\d{{4}}",
    )
)
# A reprint's date gives the original's year too: "[1912] 1965", "1965 [1912]" and "1912/1965".
_REPRINT_DATES = tuple(
    lazy_re(shape.format(original=f"(?P<original>{YEAR.pattern})", year=f"(?P<year>{YEAR.pattern})[a-z]?"))
    for shape in (r"\W*\[{original}\] ?{year}\W*", r"\W*{year} ?\[{original}\W*", r"\W*{original}/{year}\W*")
)


def trim_part(text: str) -> str:
    """Remove the punctuation that stood between a part and its neighbours, and any quotes around the whole."""
    text = strip_style_tags(text).replace("``", "“").replace("''", "”")
    before = ""
    while text != before:
        before = text
        text = _strip_full_stop(text.strip(LOOSE).lstrip(". ").removesuffix(" -").removeprefix("- "))
        text = _strip_brackets(text)
    return text


def _strip_full_stop(text: str) -> str:
    # The last stop of U.S.A., Inc. and an ellipsis is their own.
    is_own = re.search(r"(?:\b[A-Z]\. ?[A-Z]|\b(?:Inc|Ltd|Co|Jr|etc|Mass|Calif|М|Л|СПб)|\.\.)\.$", text)
    return text if is_own else text.removesuffix(".")


def _strip_brackets(text: str) -> str:
    """Remove one pair of brackets or quotes from around text, or a lone one from either end."""
    if len(text) < 2:
        return text
    for opening, closing in _PAIRS:
        if text[0] == opening and text[-1] == closing and _encloses(text[1:-1], opening, closing):
            return text[1:-1]
    # The partner of a bracket or quote may have gone to another part: "(Cambridge:" and "MIT Press)."
    for opening, closing in ("()", "[]", "“”", "«»", "（）"):
        if text[0] == opening and text.count(opening) > text.count(closing):
            return text[1:]
        if text[-1] == closing and text.count(closing) > text.count(opening):
            return text[:-1]
    return text.strip('"') if text.count('"') == 1 else text


def _encloses(inside: str, opening: str, closing: str) -> bool:
    """Tell whether the quotes or brackets around `inside` are a pair, unlike those around “Tides” and “bores”."""
    if closing in "'’" or closing not in inside:  # These are apostrophes too.
        return True
    if opening == closing:
        return bool(re.search(rf"(?:^|\s){re.escape(opening)}", inside.partition(closing)[0] + closing))
    return 0 <= inside.find(opening) < inside.find(closing)


def read_journal(text: str) -> Values:
    """Read a printed journal's title into the `journal` field, keeping a last stop that ends an abbreviation."""
    name = trim_part(re.sub(r"^(?:[Ii]n:|in|In(?= (?!Vi[tv]|Si[lt]|Pra|These)[A-Z]))\s+", "", text))
    # J. Fluid Mech. keeps its last stop, and so does a title whose stop stood before a comma or ends a short form.
    is_short = "." in name or re.search(r"\.[,;]$|\b(?:Lett|Rev|Res|Sci|Phys|Chem|Biol|Math|J)\.$", text)
    is_medline = "." not in name and len(name.split()) > 2
    had_stop = f"{name}." in text
    return {"journal": f"{name}." if had_stop and is_short and not is_medline else name}


def read_date(text: str) -> Values:
    """Read a printed date into `year`, `month` (a number) and `day`. Other words go to `pubdate` or `note`."""
    for shape in _REPRINT_DATES:
        reprint = shape.fullmatch(text)
        if reprint and int(reprint["year"]) - int(reprint["original"]) > 1:  # 1999/2000 is one winter or session.
            return {"year": reprint["year"]} | note_original_year(reprint["original"])
    year = YEAR.search(text)
    values, rest = {}, text
    if year:
        values["year"] = year[0]
        rest = text[: year.start()] + " " + re.sub(r"^[a-z](?![a-z])", "", text[year.end() :])  # The b of 1992b
    for shape in _NUMERIC_DATES:
        numeric = shape.fullmatch(text)
        if numeric:
            return values | {"month": str(int(numeric["month"])), "day": str(int(numeric["day"]))}
    unplaced = []
    words = re.findall(r"\w+", rest)
    months = [month_named(word) if month_named(rest) else 0 for word in words]
    for word, month in zip(words, months, strict=True):
        day = re.fullmatch(r"0?([1-9]|[12]\d|3[01])(?:st|nd|rd|th|er)?", word)
        if month and "month" not in values:
            values["month"] = str(month)
        elif day and any(months) and "day" not in values:
            values["day"] = day[1]
        elif word not in ("de", "c", "cop", "年"):
            unplaced.append(word)
    if unplaced and not NO_DATE.fullmatch(trim_part(text)):
        values["pubdate" if year else "note"] = trim_part(text)
    return values


def note_original_year(year: str) -> Values:
    """Put the year of a reprint's original in `note`, since BibTeX's styles print no field for it."""
    return {"note": f"Original work published {year}"}


def read_edition(text: str) -> Values:
    """Read text such as `2nd ed.` into `edition`, without the word for edition."""
    return {"edition": trim_part(_EDITION_WORD.sub("", trim_part(text)))}
