"""Judging an answer to a prompt: whether it is allowed, belongs to another prompt, or should be completed."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from lilybank.basics.errors import LilybankError
from lilybank.basics.folding import fold
from lilybank.basics.patterns import occurs
from lilybank.entry.imprints import IMPRINT, is_body, is_known_journal, is_known_publisher, is_place
from lilybank.entry.instructions import Prompt
from lilybank.entry.parts import EDITORS
from lilybank.entry.tidying import BODIES, PEOPLE, SENTENCE_END, split_answer
from lilybank.model.dates import UNDATED
from lilybank.model.identifiers import DOI_PREFIX
from lilybank.model.reference import NAME_FIELDS
from lilybank.names.parts import PARTICLES, is_organisation
from lilybank.names.plain_text import read_plain_names
from lilybank.printed.lexicon import bare_word, shipped_lexicon
from lilybank.printed.recognition import opens_with_initials

_SORTS = {
    r"\d": "digit", "[0-9]": "digit", "[A-Z]": "capital letter", "[a-z]": "small letter", "[A-Za-z]": "letter",
    "[a-zA-Z]": "letter", r"\s": "space", ".": "character", r"\w": "character",
}  # fmt: skip
# One piece of a plain pattern, and its count: \d{4}, [a-z]?, or text that stands for itself, such as n\.d\.
_PIECE = re.compile(
    rf"(?:(?P<sort>{'|'.join(map(re.escape, _SORTS))})|(?P<text>(?:(?:[\w ,:/'-]|\\\W)(?![?*+{{]))+|[\w ,:/-]|\\\W))"
    r"(?P<count>[?*+]|\{\d+(?:,\d+)?\})?"
)

_TEXT_FIELDS = frozenset({"title", "journal", "booktitle", "publisher", "address", "school", "institution"})
_NUMBER_FIELDS = frozenset({"year", "volume", "number", "pages"})
_YEAR = re.compile(r"\W*(?:1[5-9]|20)\d\d[a-z]?\W*")
_PAGES = re.compile(r"(?i)\W*(?:pp?\.? ?\d+|\d+ ?[-–]+ ?\d+)[\d\W]*")
# An issue may be 3-4, and a volume 19-21.
_LONG_RANGE = re.compile(r"(?i)\W*(?:pp?\.? ?\d[\d\W]*|(?!1[89]\d\d|20\d\d)\d+ ?[-–]+ ?\d{3,}\W*)")
_VOLUME = re.compile(r"(?i)\W*(?:vol\w*\.? ?)?\d{1,3}(?: ?\(\d+\))?\W*")
_LINK = re.compile(rf"(?i)(?:https?://|www\.|doi: ?|{DOI_PREFIX}/)\S+")
# Figures, quotes, a colon, or words after the stop that ends the names: "Roe, Ann. Tides" and "Roe A. Tidal Bores".
_MORE_THAN_NAMES = re.compile(
    r"\d\d|[“\"«]|\w\.?: \w+ [a-z]|[a-z]{2}\. [A-Z][\w:]|\. \w+: "
    r"|(?:^|, |& )[A-Z][a-z]+(?:,(?: ?[A-Z]\.)+| [A-Z]{2,3}\.| [A-Z]\.(?= \w+ \w+ \w)|, [A-Z][a-z]+ [A-Z]\.)"
    r"(?: (?!and |et |und )\w+){2,}\.?$"
)
# A last bracket with a number or a medium in it, the numbers of an article, or a role: (NCES 2020-9), [Video], 3(4).
_MORE_THAN_TITLE = re.compile(
    r"\[[^\]]*\]$|\((?![A-Za-z]+ ?['’]?\d+\)|\d{4}[-–]\d+\))[^()]*\d[^()]*\)$"
    r"|\d ?\(\d+\)|\d: ?\d+[-–]\d|, \d+, \d|\bpp\. ?\d"
    r"|[.,?]” \w|\bvol\. |, \d{4}$|[,:] [^,:]*\b(?:University Press|Verlag|Publishers)$| : |\]: |\. \d{4}$"
    r"|(?i:[.,(] ?(?:eds?|editors?|edited|hrsg|trans|translated|translator)\b)|\b(?:ed|edn|Aufl)\b\.?\)?$"
    r"|\([^()]*(?i:thesis|dissertation|report|edition|: )[^()]*\)$"
)
# Small words that a list of names may hold.
_AMONG_NAMES = PARTICLES | {"and", "auf", "others"}
_LONGEST_NAME = 3
"""In words. "J. Edgar Hoover: the man and his secrets" is a title, though it opens as a name does."""

Offer = tuple[str, str]
"""A completion: its value, and its long form if the value is an abbreviation."""


class AnswerError(LilybankError):
    """An answer was refused, so the wizard stays at the same prompt."""


def check_answer(prompt: Prompt, text: str, by_number: bool = False) -> str:
    """Return an answer, or the choice that it abbreviates, or raise `AnswerError` if the prompt does not allow it.

    With `by_number`, a choice may also be given by its number."""
    if prompt.choices:
        fitting = choices_for(prompt, text, by_number)
        if len(fitting) != 1:
            raise AnswerError(f"{prompt.label} must be one of {', '.join(prompt.choices)}; not “{text}”.")
        text = fitting[0]
    if prompt.pattern and not occurs(prompt.pattern, text, whole=True):
        wanted = prompt.wants or describe_pattern(prompt.pattern)
        if not wanted:
            raise AnswerError(f"“{text}” is not in the form that {prompt.label} takes here. {prompt.help}".strip())
        raise AnswerError(f"{prompt.label} wants {wanted}; not “{text}”.")
    return text


def choices_for(prompt: Prompt, text: str, by_number: bool = False) -> list[str]:
    """List a prompt's choices that typed text could mean: the exact one, those it begins, or the one so numbered."""
    typed = text.strip().lower()
    exact = [one for one in prompt.choices if one.lower() == typed]
    begun = [one for one in prompt.choices if one.lower().startswith(typed)]
    numbered = [one for number, one in enumerate(prompt.choices, 1) if by_number and str(number) == typed]
    return exact or begun or numbered


def describe_pattern(pattern: str) -> str:
    """Describe a simple regular expression in words, or return "" if it has groups or unusual sets."""
    forms = []
    for form in pattern.split("|"):
        form = form.removeprefix("^").removesuffix("$")
        pieces = list(_PIECE.finditer(form))
        if not pieces or "".join(piece[0] for piece in pieces) != form:
            return ""
        forms.append(", then ".join(map(_describe_piece, pieces)))
    return ", or ".join(forms)


def _describe_piece(piece: re.Match[str]) -> str:
    count = piece["count"] or ""
    if piece["text"]:
        one = several = "“" + re.sub(r"\\(.)", r"\1", piece["text"]) + "”"
    else:
        one, several = f"a {_SORTS[piece['sort']]}", f"{_SORTS[piece['sort']]}s"
    usual = {"": one, "{1}": one, "?": f"perhaps {one}", "+": f"one or more {several}", "*": f"any {several}"}
    return usual.get(count) or f"{count.strip('{}').replace(',', ' to ')} {several}"


@dataclass(frozen=True)
class Slip:
    """A kind of answer that is typed at the wrong prompt, such as a year given as the author."""

    what: str
    """What the answer looks like."""
    home: str
    """The field that takes such answers, if one does."""
    at: Collection[str]
    """The fields in which such an answer is probably a mistake."""
    fits: Callable[[str], object]


def _is_names(text: str) -> bool:
    """Tell whether an answer looks like people's names, with a family name first."""
    names = read_plain_names(text)
    is_short = all(len(name.split()) <= _LONGEST_NAME + 1 and not name.startswith("{") for name in names)
    if re.fullmatch(r"(?i)(?:vitamin|hepatitis|influenza|appendix|part|plan|type) [a-z]\W*", text):
        return False
    # "J. Fluid Mech." is no person, so the family name must come first.
    return is_short and ":" not in text and opens_with_initials(f"{text},") and not re.match(r"\w\.", text)


def _is_phrase(text: str) -> bool:
    """Tell whether an answer has lower-case words that a list of names would not have, as a title does."""
    names = " ".join(read_plain_names(text))  # Without "et al." and "edited by".
    small = [word for word in re.findall(r"(?<![^ {])[a-z]{3,}\b", names) if word not in _AMONG_NAMES]
    telling = [word for word in small if word not in ("the", "for")]
    return len(telling) >= 2 or (bool(small) and not is_organisation(text))


def _is_imprint(text: str) -> bool:
    """Tell whether an answer looks like a place and a publisher, as in "New York: Knopf"."""
    return bool(IMPRINT.fullmatch(text)) and not re.match(rf"(?i)\W*(?:in|edited by|{EDITORS})\W*:", text)


def _is_publisher(text: str) -> bool:
    name = text.strip(" .,")
    return is_body(name) and (" " in name or is_known_publisher(name)) and not opens_with_initials(f"{text},")


def _is_only_place(text: str) -> bool:
    return is_place(text.strip(" .,:;")) and not is_known_publisher(text)


def _is_wording(text: str) -> bool:
    """Tell whether an answer has several words, and is not "in press" or the like."""
    return (
        len(re.findall(r"[^\W\d]{3,}", UNDATED.sub("", text))) > 1 and "year" not in split_answer("volume", text).values
    )


def _ends_with_source(title: str) -> bool:
    """Tell whether a title ends with a journal or a publisher, as in "Tidal bores, Nature" or "Why tides? Penguin"."""
    *before, last = re.split(r"[,?!] | [-–|] ", title)
    has_school = any(re.match(r"Universit\w+ |\w+ University$", piece) for piece in [*before[1:], last])
    return bool(before) and (is_known_journal(last) or is_known_publisher(last) or has_school) and last[:1].isupper()


def _is_more_than_book(title: str) -> bool:
    """Tell whether a book's title has people before it or a sentence after it. A meeting's has many short forms."""
    return (
        opens_with_initials(title)
        or ";" in title
        or (bool(SENTENCE_END.search(title)) and not re.match(r"Proc|\d", title))
    )


def _is_more_than_body(name: str) -> bool:
    """Tell whether a publisher or the like has something beside it. "Farrar, Straus and Giroux" has not."""
    first, _, last = name.rpartition(", ")
    is_department = re.match(r"Dep(?:t|artment)\b|School |Faculty ", first)
    is_one = (
        not first
        or is_department
        or is_body(last)
        or is_place(last)
        or re.search(r" and | & ", last)
        or is_known_publisher(name)
    )
    return not is_one or bool(re.search(r"\d{2}|[:;]|[a-z]{5}\. [A-Z]", name))


def _is_more_than_place(text: str) -> bool:
    first, *others = text.split(", ")
    return bool(re.search(r"[\d:]", text)) or (is_body(first) and not is_place(first)) or not all(map(is_place, others))


_SLIPS = (
    Slip("a year", "year", {*NAME_FIELDS, *_TEXT_FIELDS}, _YEAR.fullmatch),
    Slip("pages", "pages", {*NAME_FIELDS, *_TEXT_FIELDS}, _PAGES.fullmatch),
    Slip("pages", "pages", {"year", "volume", "number"}, _LONG_RANGE.fullmatch),
    Slip("a volume", "volume", {*NAME_FIELDS, *_TEXT_FIELDS}, _VOLUME.fullmatch),
    Slip("a web address", "url", {*NAME_FIELDS, *_TEXT_FIELDS, *_NUMBER_FIELDS}, _LINK.fullmatch),
    Slip("a name", "author", {"title", "year"}, _is_names),
    Slip("a place and a publisher", "publisher", {"editor", "translator"}, _is_imprint),
    Slip("a publisher", "publisher", {"editor", "translator", "edition"}, _is_publisher),
    Slip("a place", "address", {"publisher"}, _is_only_place),
    Slip("a title", "title", NAME_FIELDS, _is_phrase),
    Slip("a title", "title", {"year"}, _is_wording),
    Slip("more than names", "", NAME_FIELDS, _MORE_THAN_NAMES.search),
    Slip("words, where a number is usual", "", _NUMBER_FIELDS - {"year"}, re.compile(r"\D+ \D+ \D+|\D{16,}").fullmatch),
)
# These judge what tidying leaves in each field, in case it still holds another field's part.
_SURPLUSES = (
    Slip("more than a title", "", {"title"}, SENTENCE_END.search),
    Slip("more than a title", "", {"title", "booktitle"}, _MORE_THAN_TITLE.search),
    Slip("more than a title", "", {"title"}, _ends_with_source),
    Slip("more than a title", "", {"booktitle"}, _is_more_than_book),
    Slip(
        "more than a journal's name",
        "",
        {"journal"},
        re.compile(r"\d| [IVXL]{2,}$|[“”\"]|[a-z]{2} [a-z]{4,}\. [A-Z]").search,
    ),
    Slip("more than the name of a publisher or an institution", "", BODIES, _is_more_than_body),
    Slip("more than a place", "", {"address"}, _is_more_than_place),
    Slip(
        "more than a number",
        "",
        {"volume", "pages"},
        re.compile(r"[;:(]|, [^\W\d]{3}|\d.*[^\W\d]{3}\W+\w|^[^\d,]{9,}$").search,
    ),
    Slip("more than a number", "", {"number"}, re.compile(r"[;:,(]|\S+ \S+ \S|^\D{9,}$").search),
    Slip("more than an edition", "", {"edition"}, re.compile(r"[;:]|\d{3}|^\D{12,}$").search),
    Slip("more than a kind of work", "", {"type"}, re.compile(r"\d|, |(?i:univ|institut|college)").search),
    Slip("more than an address", "", {"url", "doi"}, re.compile(r"\s|^[^./]*$").search),
    Slip("something other than a day", "", {"urldate"}, re.compile(r"[^\d-]").search),
    Slip("more than names", "", PEOPLE, _MORE_THAN_NAMES.search),
)


def find_slip(field: str, text: str, prompted: frozenset[str] = frozenset()) -> Slip | None:
    """Return the kind of mistake if an answer seems to belong to another field, or to hold a part that has no place."""
    if text.startswith("@value["):
        return None
    answer = split_answer(field, text, prompted)
    own = answer.values.get(field, "")
    # A lone number or link is judged as typed, since the typist may have lost their place.
    is_whole = answer.values.keys() == {field} and field not in PEOPLE
    if is_whole or (not own and answer.values.keys() <= {*_NUMBER_FIELDS, "url", "doi"}):
        own = text
    slip = next((slip for slip in _SLIPS if own and field in slip.at and slip.fits(own)), None)
    # A link that no prompt asks for has to be typed at some other prompt.
    if slip and not (slip.home == "url" and prompted and prompted.isdisjoint({"url", "doi"})):
        return slip
    if answer.unplaced:
        return Slip(f"more than was asked (“{answer.unplaced[0]}” would go to the note)", "", {field}, bool)
    is_quoted = field == "title" and re.fullmatch(r'[“"][^“”"]+[”"][.,]?', text)  # Quotes show where a title ends.
    parts = () if is_quoted else answer.values.items()
    return next((slip for name, part in parts for slip in _SURPLUSES if name in slip.at and slip.fits(part)), None)


def completion_for_enter(field: str, typed: str, offers: Sequence[Offer]) -> str:
    """Return the completion that Enter should take for the typed text, or "" to take the text as it is.

    `Monats` can only be the start of something, but `Nature` is not short for `Nature Physics`. Tab always
    completes."""
    if not offers:
        return ""
    value, long_form = offers[0]
    start, whole = fold(typed.strip()), fold(long_form or value)
    if value.lower() == f"@value[{typed.strip().lower()}]":
        return value
    stops_inside_word = whole.startswith(start) and whole[len(start) : len(start) + 1].isalpha()
    if not stops_inside_word or not typed[-1:].isalpha():
        return ""
    return "" if _is_complete_answer(field, typed.strip()) else value


def _is_complete_answer(field: str, text: str) -> bool:
    """Tell whether text can stand as an answer, as Cell and Bern can though Cellulose and Bernau begin with them."""
    if field in NAME_FIELDS:
        return not text.isalpha()
    lexicon = shipped_lexicon()
    if field == "journal":
        return "j" in lexicon.kinds_of(text)
    return bare_word(text.split()[-1]) in lexicon.usual
