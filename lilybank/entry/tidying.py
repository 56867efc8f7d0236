"""Tidying an answer that was copied from a page, and sending each part of it to its own field."""

import re
from collections.abc import Mapping, Set
from datetime import date
from functools import lru_cache

from lilybank.entry.imprints import (
    IMPRINT,
    is_body,
    is_imprint,
    is_known_journal,
    is_known_publisher,
    is_place,
    opens_with_place,
    read_imprint,
    take_place,
)
from lilybank.entry.numbering import read_numbers
from lilybank.entry.parts import NUMBERED, Remainder, SplitAnswer, read_date, strip_in, take_parts, trim_remainder
from lilybank.model.dates import UNDATED
from lilybank.printed import values
from lilybank.printed.lexicon import bare_word, shipped_lexicon
from lilybank.printed.links import take_links
from lilybank.printed.numbers import read_pages
from lilybank.printed.values import MEETING, YEAR, Values, trim_part
from lilybank.tex.capitals import is_in_capitals
from lilybank.tex.recasing import title_case
from lilybank.tex.text import from_plain, to_plain

PEOPLE = frozenset({"author", "editor", "translator"})
BODIES = frozenset({"publisher", "school", "institution", "organization"})
_LINKS = frozenset({"doi", "url", "isbn", "urldate"})
_TIDIED = (
    PEOPLE | BODIES | NUMBERED | _LINKS | {"title", "booktitle", "journal", "series", "address", "type", "edition"}
)
_LONGEST = 1000
"""In characters. Only a list of hundreds of authors is longer, and it holds nothing else."""
# '94, and the 94 of "October 94". Up to 31 it might be a day, so those need their apostrophe.
_SHORT_YEAR = re.compile(r"(?:['’](?=\d\d\W*$)|(?<=[^\W\d]|\.),? ?(?=(?:3[2-9]|[4-9]\d)\W*$))(\d\d)")
# The numbers after a journal's name. The 2 of "J. Chem. Soc. Perkin Trans. 2, 14" cannot be told from a volume.
_AFTER_JOURNAL = re.compile(r"(?<=[^\W\d]|[.,;:)?])[ ,;]+(?=\(?\d+[A-Za-z]?\b(?! [^\W\d]{3}))|(?<=[a-z]\.)(?=\d)")
# “Tidal bores.” Shore; and Tidal bores. In: Coasts
_AFTER_TITLE = re.compile(
    r"(?P<title>[“\"«„‘'].+?[.,?!]?[”\"»“’'](?:[.,]|(?<=[.,?!].))|.+?[.?](?= In:? )) (?P<rest>\w.*)"
)
_SHORT_FORM = re.compile(r"(?:\b(?:Rev|Univ|Inst|Technol|Conf|Symp|Soc|Assoc|Syst)|[./] ?M)$")
_BARE_ADDRESS = re.compile(r"(?:[a-z\d-]+\.)+[a-z]{2,}(?:/\S*)?")  # MLA prints www.example.org/tides.
# Louise and Aylmer Maude
_COUPLE = re.compile(r"([A-Z][a-z]+)( (?:and|&) [A-Z][a-z]+)( [A-Z][a-z]+)")
SENTENCE_END = re.compile(
    r"(?<=[\w)\]”]{2})(?<!\b(?:St|Mt|Dr|Mr|Ms|vs|No|Jr|sp|cf))(?<!\b(?:Mrs|Inc|Ltd|etc|spp|viz))"
    r"(?<!\b(?:Prof|Dept|Univ|Inst))\. (?=[A-ZÀ-Þ])|(?<=[a-z]{6})\. (?=\w)"
)


def tidy_answer(field: str, text: str, prompted: frozenset[str] = frozenset()) -> Values:
    """Return an answer's tidied value by field, with any other that came with it, such as the issue of `13(2)`.

    Text that has no field goes to the note. `find_slip` queries such an answer first."""
    answer = split_answer(field, text, prompted)
    notes = filter(None, [answer.values.get("note", ""), *answer.unplaced])
    found = answer.values | {"note": ". ".join(notes)}
    return {name: value for name, value in found.items() if value} or {field: text}


def is_worth_telling(field: str, typed: str, values: Mapping[str, str]) -> bool:
    """Tell whether tidying did more to an answer than drop the punctuation around it."""
    return list(values) != [field] or trim_part(values[field]) != trim_part(typed)


@lru_cache(maxsize=8)
def split_answer(field: str, text: str, prompted: frozenset[str] = frozenset()) -> SplitAnswer:
    """Take the marked parts off an answer, and read the text between them according to where it stands.

    `prompted` holds all the fields that the record asks for, which tell what kind of work it is."""
    if field == "keywords" and take_links(text)[0]:  # It is the last prompt, and few templates ask for a DOI.
        return split_answer("url", text, prompted)
    if field not in _TIDIED or len(text) > _LONGEST or text.startswith("@value["):
        return SplitAnswer({field: text})
    answer, remainders = take_parts(field, _complete(field, text))
    if field == "url" and "url" not in answer.values and len(remainders) == 1:  # It may lack its https://
        answer.add({"url": remainders.pop().text.strip(" .,;<>()[]")})
    if "url" in answer.values and _BARE_ADDRESS.fullmatch(answer.values["url"]):
        answer.values["url"] = f"https://{answer.values['url']}"
    if field in _LINKS and _LINKS.isdisjoint(answer.values):
        return SplitAnswer({field: text})
    if field in PEOPLE and not answer.values:
        return SplitAnswer({field: text})
    if field in ("journal", *NUMBERED):
        remainders = _take_numbers(field, answer, remainders)
    for remainder in remainders:
        _place(field, answer, remainder)
    if field == "title" and answer.unplaced:
        _place_source(answer, prompted)
    _rename_publisher(answer.values, {field} if field in ("school", "institution") else prompted & BODIES)
    for name in answer.values.keys() & {*BODIES, "booktitle", "series", "edition", "address"}:
        answer.values[name] = _restore_stop(answer.values[name], text)
    couple = _COUPLE.fullmatch(answer.values.get("translator", ""))
    if couple:
        answer.values["translator"] = couple.expand(r"\1\3\2\3")
    return answer


def _place_source(answer: SplitAnswer, prompted: frozenset[str]) -> None:
    """Read the text that followed a title as the journal, book or body in which this kind of work appears."""
    sources = prompted & {"journal", "booktitle", "organization"}
    if not sources and is_imprint(answer.unplaced[0]):
        sources = prompted & BODIES
    if len(sources) == 1 and sources.isdisjoint(answer.values):
        source = split_answer(min(sources), answer.unplaced.pop(0), prompted)
        answer.add(source.values)
        answer.unplaced += source.unplaced


def _rename_publisher(found: Values, bodies: Set[str]) -> None:
    """Give the publisher to the one body that is asked for, such as a report's institution or a thesis's school."""
    if len(bodies) == 1 and "publisher" in found and bodies.isdisjoint(found):
        found[min(bodies)] = found.pop("publisher")


def _complete(field: str, text: str) -> str:
    """Write out what the prompt lets a typist leave unsaid: a year's century, or that a date is the day of access."""
    if field == "year" and not YEAR.search(text) and not re.search(r"\d{3}", text):
        return _SHORT_YEAR.sub(_with_century, text)
    if field == "urldate" and "urldate" not in take_links(text)[0]:
        return f"Accessed {trim_part(text)}"
    return text


def _with_century(short: re.Match[str]) -> str:
    """Expand a two-digit year to the latest year that ends in those digits, up to next year."""
    latest = date.today().year + 1
    return f" {latest - (latest - int(short[1])) % 100}"


def _take_numbers(field: str, answer: SplitAnswer, remainders: list[Remainder]) -> list[Remainder]:
    """Read the bare numbers of an answer, and any journal's name before them. Return the text that is still unread."""
    if not remainders:
        return []
    texts = [one.text for one in remainders]
    name, *numbers = _AFTER_JOURNAL.split(texts[0], maxsplit=1)
    is_named = field == "journal" or (field == "volume" and is_known_journal(name) and len(name) > 3)
    if is_named and remainders[0].is_first:
        name = name.rstrip(" (")
        answer.add({"journal": _recase_if_in_capitals(values.read_journal(name)["journal"])})
        texts = [*numbers, *texts[1:]]
        remainders = [Remainder(text) for text in texts]
    # The last run may be something else: "(2020). Tidal bores" and "pp. 3-9. London: Quay".
    for count in range(len(texts), 0, -1):
        found = read_numbers(field, " ".join(texts[:count]), answer.values)
        if found is not None and not (field == "year" and "year" not in answer.values | found):
            answer.add(found)
            return remainders[count:]
    opening = re.match(r"(\W*\d[\d\W]*?[a-z]?[.,)]+) ([^\W\d]{2}.*)", texts[0]) if texts else None
    found = read_numbers(field, opening[1], answer.values) if opening else None
    if opening and found and field in found:
        answer.add(found)
        return [Remainder(opening[2]), *remainders[1:]]
    return remainders


def _place(asked: str, answer: SplitAnswer, remainder: Remainder) -> None:
    """Give a run of text to the field that was asked for if it opens the answer, or else to the one that it suits."""
    text = trim_remainder(remainder.text)
    is_own = remainder.is_first and asked not in _LINKS
    field = asked if is_own else remainder.field or _field_after(asked, answer.values, text)
    if remainder.field == "booktitle" and opens_with_place(text):  # H. Roe, Ed., Oxford: Quay Press
        field = "publisher"
    if field == "address" and "url" in answer.values and not is_imprint(text):  # DSpace@MIT. http://…
        field = ""
    if not is_own and field in BODIES and all(map(is_place, text.split(", "))) and remainder.text.rstrip()[-1] == ":":
        field = "address"
    if field in NUMBERED and IMPRINT.fullmatch(text) and is_imprint(text):  # Exeter: Met Office; 2020
        field = "publisher"
    if field in PEOPLE:
        # Names are read later, and need the stop after their last initial.
        answer.add({field: remainder.text.strip(" ,;:([")})
    elif field == "title":
        _place_title(answer, remainder.text if is_own else text)
    elif field == "booktitle":
        _place_book(answer, strip_in(text))
    elif field in (*BODIES, "address"):
        answer.add({name: _tidy_text(part) for name, part in read_imprint(field, text).items()})
    elif field:
        answer.add(_read_alone(field, text))
    else:
        answer.unplaced.append(text)


def _field_after(asked: str, found: Values, text: str) -> str:
    """Choose the field for text that follows a marked part, or return "" if it could be several."""
    if strip_in(text) != text:
        return "booktitle"
    if asked in ("author", "year"):
        is_title = "year" in found and not found.keys() & {"volume", "pages", "title"} and not is_imprint(text)
        return "title" if is_title else ""
    if asked in (*BODIES, "title", "booktitle") and asked not in found:
        return asked
    if asked == "url" and not is_imprint(text):
        return "organization"
    return "publisher" if is_imprint(text) and not SENTENCE_END.search(text) else ""


def _place_title(answer: SplitAnswer, text: str) -> None:
    text = text.rstrip(" ([")
    found = _AFTER_TITLE.fullmatch(text)
    answer.add({"title": _tidy_text(found["title"] if found else text)})
    if found and strip_in(found["rest"]) != found["rest"]:
        book = split_answer("booktitle", found["rest"])
        answer.add(book.values)
        answer.unplaced += book.unplaced
    elif found:
        answer.unplaced.append(trim_remainder(found["rest"]))


def _place_book(answer: SplitAnswer, text: str) -> None:
    """Read the title of a book or a meeting, and any publisher or place that follows it."""
    for end in [*SENTENCE_END.finditer(text), *re.finditer(", ", text)]:
        imprint = read_imprint("publisher", text[end.end() :])
        publisher, place = imprint.get("publisher", ""), imprint["address"].split(", ")[0]
        # A comma may be the title's own: "Culture, Media, London".
        is_parted = not MEETING.search(text) and (end[0] != ", " or opens_with_place(text[end.end() :]))
        is_placed = place and is_place(place) and (is_body(publisher) or is_parted or ":" in text[end.end() :])
        is_dated_body = "year" in answer.values and is_body(publisher) and "," not in publisher
        is_named = is_known_publisher(publisher) or is_dated_body
        if publisher and not is_place(publisher) and not SENTENCE_END.search(publisher) and (is_placed or is_named):
            answer.add({name: _tidy_text(part) for name, part in imprint.items()})
            text = text[: end.start()]
            break
    dated = re.fullmatch(rf"(.+)[,.] ([^,.]+) ({YEAR.pattern})", text)  # Das große Buch, München 2004
    if dated and is_place(dated[2]):
        answer.add({"address": dated[2], "year": dated[3]})
        text = dated[1]
    name, place = take_place(text) if MEETING.search(text) and "address" not in answer.values else (text, "")
    answer.add({"booktitle": _tidy_text(name), "address": place})


def _read_alone(field: str, text: str) -> Values:
    """Read text that is all for one field."""
    if field == "year" and (values.NO_DATE.fullmatch(text) or UNDATED.fullmatch(text)):
        return {"year": "n.d." if values.NO_DATE.fullmatch(text) else text.lower()}
    if field == "year" and YEAR.search(text) and "pubdate" not in values.read_date(text):
        return read_date(text)
    if field == "pages":
        return read_pages(text)
    return {field: text if field in (*NUMBERED, "type", "edition") else _tidy_text(text)}


def _tidy_text(text: str) -> str:
    return _recase_if_in_capitals(trim_part(text))


def _restore_stop(name: str, typed: str) -> str:
    """Give back the full stop that was trimmed from a name whose last word is a short form: "Pattern Recognit."."""
    last = re.search(r"\b[A-Z][a-z]*$", name)
    if not last or f"{last[0]}." not in typed:
        return name
    is_among_others = re.search(r"[a-z]\. ", name) and bare_word(last[0]) not in shipped_lexicon().usual
    return f"{name}." if f"{last[0]}.," in typed or is_among_others or _SHORT_FORM.search(name) else name


def _recase_if_in_capitals(text: str) -> str:
    """Put text that is all in capitals into Title Case, which loses no name's capital and which a style can lower."""
    tex = from_plain(text)
    return to_plain(title_case(tex)) if is_in_capitals(tex) else text
