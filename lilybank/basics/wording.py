"""Small pieces of English that messages share."""

from collections.abc import Sequence


def counted(number: int, noun: str) -> str:
    """Put a number before a noun, in the plural where needed: `1 reference`, `15,204 references`."""
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def name_some(names: Sequence[object], most: int) -> str:
    """List the first `most` names, and count the rest: "a, b and 3 more"."""
    named = ", ".join(map(str, names[:most]))
    return f"{named} and {len(names) - most:,} more" if len(names) > most else named


def sentence(text: str, key: str = "") -> str:
    """Give text a capital and a full stop. If it begins with the citation key `key`, that keeps its letter case."""
    if key and text.startswith(f"{key} "):
        return f"{text}."
    return f"{text[:1].upper()}{text[1:]}."


def clipped(text: str, length: int) -> str:
    """Put text on one line, and shorten it with an ellipsis to at most `length` characters."""
    text = " ".join(text[: length * 4].split())
    return text if len(text) <= length else text[: length - 1] + "…"


def ordinal(digits: str) -> str:
    """Add the English ordinal ending to a number: 1st, 12th, 23rd."""
    return digits + ("th" if digits[-2:-1] == "1" else {"1": "st", "2": "nd", "3": "rd"}.get(digits[-1], "th"))
