"""Telling the year, volume, issue and pages among bare numbers by their order, as in `2020;382(11):1018-28`."""

import re
from datetime import date

from lilybank.printed.numbers import read_pages
from lilybank.printed.values import YEAR, Values

# A number or range with the sign before it, or whatever stands in brackets: 382, :1018-28, e1234, (Suppl 2).
_NUMBER = re.compile(
    r"(?P<sign>[\s.,;:/()]*?)(?:[(\[](?P<inside>[^()]*\d[^()]*)[)\]]"
    r"|(?P<bare>(?:[A-Za-z]{0,2}\d+[A-Za-z]?\d*|[IVXLC]+)(?: ?[-–—]+ ?[A-Za-z]?\d+)?)(?!\w))"
)
_DASH = re.compile("[-–—]")


def read_numbers(asked: str, text: str, known: Values) -> Values | None:
    """Read bare numbers typed for `asked`, beside the `known` fields. Return None unless each finds a place."""
    numbers = list(_NUMBER.finditer(text))
    if re.search(r"\w", _NUMBER.sub("", text)):
        return None
    found: Values = {}
    year = None if "year" in known else next((one for one in numbers if _is_year(asked, one, numbers, known)), None)
    if year:
        found["year"] = (year["inside"] or year["bare"])[:4]
        numbers.remove(year)
    issue = next((one for one in numbers if one["inside"]), None)
    if issue:
        found["number"] = issue["inside"]
        numbers.remove(issue)
    free = [name for name in ("volume", "number", "pages") if name not in known and name not in found]
    if numbers and "pages" in free and _ends_with_pages(asked, numbers, free, bool(year or "year" in known)):
        found |= read_pages(numbers.pop()["bare"] or "")
    free = [name for name in free if name != "pages"]
    if asked == "number" and len(numbers) == 1 and "number" in free:
        free = ["number"]
    if len(numbers) > len(free) or any(one["inside"] for one in numbers):
        return None
    return found | {name: one["bare"] for name, one in zip(free, numbers, strict=False)}


def _is_year(asked: str, number: re.Match[str], numbers: list[re.Match[str]], known: Values) -> bool:
    text = number["inside"] or number["bare"]
    if not re.fullmatch(rf"{YEAR.pattern}[a-z]?", text):
        return False
    is_alone = len(numbers) == 1 and not known and not number["inside"]
    # The 2015 of "12:2015" is a page, and so is the 1503 of "12, 1503".
    is_likely = 1800 < int(text[:4]) <= date.today().year + 1 and ":" not in number["sign"]
    return asked == "year" or (is_likely and not is_alone)


def _ends_with_pages(asked: str, numbers: list[re.Match[str]], free: list[str], is_dated: bool) -> bool:
    """Tell whether the last of some bare numbers is the pages, and not a volume or an issue."""
    last = numbers[-1]["bare"] or ""
    if asked == "pages" or len(numbers) >= len(free) or (len(numbers) == 1 and ":" in numbers[0]["sign"]):
        return True
    if len(numbers) == 1 and "volume" in free:  # A volume may be 19-21, and an issue 3-4.
        return bool(_DASH.search(last)) and (asked not in ("volume", "number") or "number" not in free)
    # 45.4, 45/4 and 12:3 are issues, unless the year came with them, as it does in 2020;12:3.
    is_short = last.isdigit() and len(last) < 3
    return not is_short or (is_dated and numbers[-1]["sign"].strip() in (":", ","))
