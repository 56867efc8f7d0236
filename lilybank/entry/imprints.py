"""Telling a place from the publisher, school or meeting that is printed beside it."""

import re

from lilybank.printed.lexicon import bare_word, shipped_lexicon
from lilybank.printed.values import YEAR, Values

IMPRINT = re.compile(r"\W*(?P<address>[^\W\d][^:\d]{1,40}?) ?: (?P<publisher>[^:]+?)(?:[,;] ?(?P<year>\d{4}))?[ .,;)]*")
"""Matches a place, a publisher and perhaps a year: "New York: Knopf, 1961"."""
_COUNTRIES = (
    "Argentina|Australia|Austria|Bangladesh|Belgium|Brazil|Bulgaria|Canada|Chile|China|Colombia|Croatia|Cyprus"
    "|Czech Republic|Denmark|Egypt|England|Estonia|Ethiopia|Finland|France|Germany|Ghana|Greece|Hungary|Iceland|India"
    "|Indonesia|Iran|Ireland|Israel|Italy|Japan|Kenya|(?:South )?Korea|Latvia|Lithuania|Malaysia|Malta|Mexico|Morocco"
    "|(?:[Tt]he )?Netherlands|New Zealand|Nigeria|Norway|Pakistan|Peru|Philippines|Poland|Portugal|Romania|Russia"
    "|Saudi Arabia|Scotland|Serbia|Slovakia|Slovenia|South Africa|Spain|Sweden|Switzerland|Taiwan|Tanzania|Thailand"
    "|Turkey|UAE|Uganda|Ukraine|United Kingdom|United States|Vietnam|Wales"
)
# What is printed after a town: MA, N.J., UK, Portugal.
_REGION = re.compile(rf"[A-Z]\.? ?[A-Z]\.?|U\.?S\.?A\.?|Mass\.?|Calif\.?|Conn\.?|Ill\.?|{_COUNTRIES}")
_BODY = re.compile(
    r"(?i)\b(?:press|books|publish\w*|\w*verlag|[eé]ditions?|presses|univ\w*|\w*institut\w*|college|school|[eé]cole"
    r"|\w*hochschule|dep(?:t|artment)|society|association|organi[sz]ation|office|bureau|agency|council|cent(?:er|re)"
    r"|laborator\w+|bank|foundation|ministry|commission|sons|up|inc|ltd"
    r"|vintage|verso|penguin|norton|bloomsbury|palgrave|pantheon|harper\w*|faber|gallimard|seuil|little, brown)\b"
)
# The place after these is part of the name: University of California, Berkeley.
_CAMPUSES = re.compile(r"Univ\S+ of (?:California|Texas|Wisconsin|Illinois|Maryland|Massachusetts|Colorado|Nevada)$")


def is_known_journal(text: str) -> bool:
    return "j" in shipped_lexicon().kinds_of(text)


def is_known_publisher(text: str) -> bool:
    return "p" in shipped_lexicon().kinds_of(text)


def is_known_place(text: str) -> bool:
    is_title_word = shipped_lexicon().usual.get(bare_word(text), "").startswith("t")  # Such as Reading
    return "l" in shipped_lexicon().kinds_of(text) and not is_title_word


def is_place(text: str) -> bool:
    if _REGION.fullmatch(text) or is_known_place(text) or re.fullmatch(rf"[\w .]+ \((?:{_REGION.pattern})\)", text):
        return True
    town = re.sub(r"(?:/| a\. ?| am )(?:M\.?|Main)$", "", text)  # Frankfurt a. M.
    places = re.split(r" ?/ ?| and | & | ", town)  # Berlin Heidelberg
    return all(is_known_place(place) for place in places)


def is_body(text: str) -> bool:
    """Tell whether text looks like the name of a publisher, a school or an institution."""
    return bool(_BODY.search(text)) or (is_known_publisher(text) and not is_place(text))


def is_imprint(text: str) -> bool:
    """Tell whether text is surely a publisher, a place or both, though nothing says so."""
    found = read_imprint("publisher", text)
    return "publisher" not in found or is_body(found["publisher"]) or is_place(found["address"].split(", ")[0] or text)


def opens_with_place(text: str) -> bool:
    """Tell whether text is a place, or a place and a publisher. "London: a biography" is neither."""
    place, _, rest = text.partition(":")
    return is_place(place.split(", ")[0].strip()) and (not rest or is_body(rest))


def take_place(text: str) -> tuple[str, str]:
    """Split "Springer, Cham, Switzerland" into the name and the place after it, which may be empty."""
    bracketed = re.fullmatch(r"(.+) [(\[]([^()]+)[)\]]", text)
    if bracketed:
        return (bracketed[1], bracketed[2]) if is_place(bracketed[2].split(", ")[-1]) else (text, "")
    pieces = text.split(", ")
    start = len(pieces)
    while start > 1 and is_place(pieces[start - 1]) and not _CAMPUSES.search(pieces[start - 2]):
        start -= 1
    # Whatever stands before a state or a country is a town, known or not.
    if 1 < start < len(pieces) and _REGION.fullmatch(pieces[start]):
        town = pieces[start - 1]
        if not (is_body(town) or town.isupper() or re.search(r"\d|\w{2}\.$", town)):
            start -= 1
    return ", ".join(pieces[:start]), ", ".join(pieces[start:])


def read_imprint(asked: str, text: str) -> Values:
    """Read a place, a body or both, in either order. The body goes to `asked`, or else is the publisher."""
    dated = re.fullmatch(rf"(.*\D)[,;]? ({YEAR.pattern})", text)
    if dated:
        return read_imprint(asked, dated[1].rstrip(",;")) | {"year": dated[2]}
    body = "publisher" if asked == "address" else asked
    found = IMPRINT.fullmatch(text)
    if found:
        address, name = found["address"], text[found.start("publisher") :]
        return (
            {"address": name, body: address}
            if is_body(address) and is_place(name)
            else {"address": address, body: name}
        )
    first, _, rest = text.partition(", ")
    is_town = is_place(first) or (_REGION.fullmatch(rest) and not is_body(first) and " " not in first)  # Leeds, UK
    if rest and is_town and all(map(is_place, rest.split(", "))):
        return {"address": text}
    if rest and is_place(first) and (asked != "address" or is_body(rest)):  # Paris, Gallimard
        return {"address": first, body: rest}
    name, place = take_place(text)
    if asked == "address" and not (place and is_body(name)):
        return {"address": text}
    return {body: name, "address": place}
