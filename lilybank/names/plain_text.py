"""Reading names from plain text, as people type or print them and as databases give them, into BibTeX's form."""

import re

from lilybank.basics.frozen import frozen
from lilybank.basics.lazy_re import lazy_re
from lilybank.names.bibtex import OTHERS, encode_organisation, encode_person, parse_names, split_loosely
from lilybank.names.cleaning import clean_list
from lilybank.names.parts import (
    CJK,
    PARTICLES,
    SUFFIX,
    NameParts,
    is_initials,
    is_organisation,
    is_particle,
    names_a_subject,
    split_inverted_name,
    split_name,
)
from lilybank.tex.grammar import split_outside_braces
from lilybank.tex.text import from_plain, to_plain

_TEX = lazy_re(r"[{}\\]|@value\[")
_AND_OTHERS = lazy_re(
    r"(?i)(?:[\s,;&/\[(]+(?:et\.? ?al(?:ii)?|(?<=& )al|(?:and |& )?others|u\. ?a|a kol|et coll"
    r"|and colleagues|y otros|e outros|и др)"
    r"|[,，]?\s*(?:等|ほか)|[\s,]+(?:他|외))[\s.,;:)\]]*$"
)
_SEPARATOR = lazy_re(
    r"\s*((?:[,;]\s*)?(?:(?<=[\s,;])(?:and|AND|And|und|u\.|et|och|og|dan|with|и)\s|(?<![A-Z])&|&(?![A-Z]\b))|[,;])\s*"
)
# A slash parts names, but not the acronyms of one body: Joint FAO/WHO Committee, Novo Nordisk A/S.
_SLASH = lazy_re(r"(?P<acronyms>\b[A-Z]+(?:/[A-Z]+)+\b(?![.,]| [A-Z]{1,2}\b))|\s*/\s*")
_ACRONYM = r"[A-ZÀ-Þ][A-Za-z&/.-]{0,8}[A-Z]\d?\.?"
# The stop after "FAO" or "Cancer Research UK" is kept at first, in case it ends a person's initials.
_FULL_STOP = lazy_re(r"(?<=[A-Z]{2})\.$")
_BODY = r"(?:[A-Z]\.){0,3} ?[^\W\d_a-z](?:[^\W\d]|[ ,&'’-])+?"
# World Health Organization (WHO), WHO [World Health Organization], and IBGE – Instituto Brasileiro de Geografia.
_WITH_ACRONYM = tuple(
    lazy_re(pattern)
    for pattern in (
        rf"(?P<name>{_BODY}) ?[(\[](?P<acronym>{_ACRONYM}(?: [A-Z]{{2,6}})?)[)\]]",
        rf"(?P<acronym>{_ACRONYM}) [(\[](?P<name>{_BODY})[)\]]",
        rf"(?P<acronym>{_ACRONYM}) [-–—] (?P<name>{_BODY})(?=[.,:]| \(|$)",
    )
)
_COUNTRY_BODY = lazy_re(r"U\. ?[SKN]\. (?:[^\W\d]|[ &'’-])+?(?=[.,:]| \(| \d|$)")  # U.S. Geological Survey
_WITH_INITIALS = r"[A-Z][\w'’-]+,? (?:[A-Z]\.? ?){1,3}"
# "Lind P, Sato K; " and "Lind, P., & ", where an organisation may follow.
_PEOPLE_BEFORE_BODY = lazy_re(rf"((?:{_WITH_INITIALS}, )*{_WITH_INITIALS})(?:; |,? & )")
_BETWEEN_BODIES = lazy_re(r"[,;]? (?:and|&) |[,;] | ?/ ?")
# In "García, J. y López, M." the y is an "and"; in "Ortega y Gasset, J." and "J. Ortega y Gasset" it is not.
_IBERIAN_AND = lazy_re(
    r"((?:\S+\s+[^\s,;]+|\.),?)\s+(?:y|e|en|a)\s+(?=[^\W\d_a-z][^\s,]*(?:,| \S)|de )",
)
# A comma was left out: "Smith, J. Jones, K." and "Smith J Jones K".
_INVERTED = r"[A-Z][^\s,.]+,\s*(?:[A-Z]\.[\s-]?)+"
_ALL_INVERTED = lazy_re(rf"(?:{_INVERTED}(?:[,;]\s*)?(?:(?:&|and)\s)?)+")
_AFTER_INITIALS = lazy_re(r"(?<=\.) ?(?=[A-Z][^\s,.]+,)")
_AFTER_CAPITALS = lazy_re(r"([a-z] [A-Z]{1,3}\.?) (?=[A-Z][a-z]+ [A-Z]{1,3}\b\.?(?:,|$| [A-Z][a-z]+ [A-Z]{1,3}\b))")
# A family name alone: one character, or one with a common Japanese ending. So 山田, 太郎 is one person, 李四, 王五 two.
_CJK_FAMILY = lazy_re(r"\w|\w{1,2}[田藤木本村川山野井中口原橋辺島崎谷沢]")


@frozen
class _ListPiece:
    """The text between two separators of a list of names."""

    text: str
    separator: str
    """The separator before the text, as it was printed."""

    @property
    def after_comma(self) -> bool:
        return self.separator.strip() == ","

    @property
    def words(self) -> list[str]:
        """The words of the text, without particles and suffixes."""
        words = self.text.split()
        kept = [word for word in words[:-1] if not is_particle(word) and word not in ("VAN", "VON", "DE", "DER")]
        if not kept or not (is_particle(words[-1]) and words[-1].islower()):
            kept.append(words[-1])
        return [kept[0], *(word for word in kept[1:] if not SUFFIX.fullmatch(word))]

    @property
    def only_initials(self) -> bool:
        return all(map(is_initials, self.words))

    @property
    def has_initials(self) -> bool:
        return any(map(is_initials, self.words)) or bool(re.match(r"\w\.", self.text))


def read_names(text: str) -> str:
    """Convert a printed or typed list of names to a BibTeX list. Names that are written in TeX are kept as they are."""
    if not _TEX.search(text):
        return " and ".join(read_plain_names(text))
    names = []
    for part in split_outside_braces(text, r"\s(?:and|\\?&)\s|(?<!\\);"):
        part = part.strip(" \t\n,")
        is_one = len(split_outside_braces(part, r"(?<!\\),")) <= 2 or re.search(r", [JS]r\.?,", part)
        names += [part] if _TEX.search(part) and is_one else read_plain_names(to_plain(part))
    return " and ".join(names)


def read_plain_names(text: str) -> list[str]:
    """Split a printed list of names, which holds no TeX, into names in BibTeX's form. "et al." becomes `others`."""
    bodies, rest = take_organisations(" ".join(text.split()))
    if bodies and not rest.strip(" .,:;"):
        return bodies
    text = clean_list(text)
    text, others = _AND_OTHERS.subn("", f" {text}")
    pieces = _split_into_pieces(clean_list(text))
    names: list[str] = []
    at = 0
    while at < len(pieces):
        name, taken = _read_next_name(pieces, at)
        names.append(name)
        at += taken
    return [*names, "others"] if others else names


def take_organisations(text: str) -> tuple[list[str], str]:
    """Take from the start of text a list of names that ends with organisations that are printed with initials.

    Return the names in BibTeX's form, and the rest of the text. Any other text gives no names."""
    people = _PEOPLE_BEFORE_BODY.match(text)
    start = people.end() if people else 0
    names: list[str] = []
    end = 0
    while length := _initialled_organisation_length(text[start:]):
        end = start + length
        names.append(encode_organisation(text[start:end]))
        separator = _BETWEEN_BODIES.match(text, end)
        if not separator:
            break
        start = separator.end()
    if people and names:
        names = read_plain_names(people[1]) + names
    return names, text[end:]


def _initialled_organisation_length(text: str) -> int:
    """Count the characters of the organisation with an acronym or a country's initials that opens text, if any."""
    for pattern in _WITH_ACRONYM:
        found = pattern.match(text)
        if found and _is_named_by(found["name"], found["acronym"]):
            return found.end()
    found = _COUNTRY_BODY.match(text)
    return found.end() if found and len(found[0].split()) > 2 and is_organisation(found[0]) else 0


def _is_named_by(name: str, acronym: str) -> bool:
    """Tell whether a name and the capitals printed with it are an organisation's, unlike those of `KEFI (N.B.)`."""
    words = re.sub(r"^(?:[A-Z]\.)+", "", name).replace(",", " ").split()
    if len(words) < 2 or any(is_initials(word) and len(word) < 3 and word not in ("US", "UK") for word in words[1:]):
        return False
    if is_organisation(name) and "," not in name:
        return True
    initials = "".join(word[0] for word in words if word[0].isupper())
    return len(initials) > 1 and initials == re.sub("[^A-Z]", "", acronym) and "." not in acronym


def replace_slashes(names: str) -> str:
    """Put a semicolon in place of each slash that parts two names of a list."""
    return _SLASH.sub(lambda found: found["acronyms"] or "; ", names)


def _replace_dashes(names: str) -> str:
    """Put semicolons for the dashes of "Kovács, L. – Nagy, B.", unless one is inside a name: "Weiß – Lang, B."."""
    pieces = re.split(" [-–—] ", names)
    return "; ".join(pieces) if all(" " in piece or "," in piece for piece in pieces) else names


def _split_into_pieces(text: str) -> list[_ListPiece]:
    """Cut a list of names at every comma, semicolon and "and", keeping each suffix with the piece before it."""
    text = replace_slashes(text)
    if not is_organisation(text):
        text = _replace_dashes(_IBERIAN_AND.sub(r"\1 & ", text))
    if _ALL_INVERTED.fullmatch(text):
        text = _AFTER_INITIALS.sub(", ", text)
    text = _AFTER_CAPITALS.sub(r"\1, ", text)
    if CJK.search(text) and not re.search("[A-Za-z]", text):
        runs = text.split()
        is_list = len(runs) > 2 or all(len(run) == 3 for run in runs)  # But 山田 太郎 is one person.
        text = ";".join(runs) if is_list and not re.search("[,;・]", text) else text
        text = re.sub(r"(?<![ァ-ー])・", ";", text)  # Between katakana the dot is inside a name.
    first, *rest = _SEPARATOR.split(text)
    pieces: list[_ListPiece] = []
    carried = ""
    for separator, words in zip(["", *rest[::2]], [first, *rest[1::2]], strict=True):
        if not re.search(r"\w", words):
            carried = carried or separator
        elif pieces and SUFFIX.fullmatch(words):
            earlier = pieces.pop()
            pieces.append(_ListPiece(f"{earlier.text} {words}", earlier.separator))
        else:
            pieces.append(_ListPiece(words.strip(), separator if separator.strip() != "," else carried or separator))
            carried = ""
    return pieces


def _read_next_name(pieces: list[_ListPiece], at: int) -> tuple[str, int]:
    """Return the name that starts at the piece `at`, in BibTeX's form, and the number of pieces that it takes."""
    if taken := _organisation_length(pieces, at):
        text = pieces[at].text
        for piece in pieces[at + 1 : at + taken]:
            separator = piece.separator.strip()
            text += f"{separator} {piece.text}" if separator[0] == "," else f" {separator} {piece.text}"
        return encode_organisation(_FULL_STOP.sub("", re.sub("^the ", "", text))), taken
    if not _is_inverted(pieces, at):
        return _encode_printed(split_name(pieces[at].text)), 1
    family, given = pieces[at].text, pieces[at + 1].text
    if is_organisation(f"{family}, {given}"):  # Acme, Inc.
        return encode_organisation(f"{family}, {given}"), 2
    return _encode_printed(split_inverted_name(family, given)), 2


def _organisation_length(pieces: list[_ListPiece], at: int) -> int:
    """Count the pieces of an organisation's name that starts at `at`, if any: Food and Agriculture Organization."""
    end = at
    while end < len(pieces) and not is_organisation(pieces[end].text):
        piece = pieces[end]
        may_be_person = piece.has_initials or (len(piece.words) > 1 and not names_a_subject(piece.words))
        if may_be_person or _is_inverted(pieces, end) or (end > at and ";" in piece.separator):
            return 0
        end += 1
    if end == len(pieces) or (end > at and ";" in pieces[end].separator):
        return 0
    end += 1
    while end < len(pieces) and _continues_organisation(pieces, end):
        end += 1
    return end - at


def _continues_organisation(pieces: list[_ListPiece], at: int) -> bool:
    """Tell whether the piece `at` is more of the organisation's name that comes before it."""
    before, piece = pieces[at - 1], pieces[at]
    before_initials = at + 1 < len(pieces) and pieces[at + 1].only_initials
    if ";" in piece.separator or piece.has_initials or before_initials:
        return False
    if not is_organisation(piece.text):
        return True
    in_series = before.after_comma and len(before.words) == 1  # Educational, Scientific and Cultural Organization
    # Department of Health and Human Services
    in_subject = bool(re.search(r" (?:of|for|on) \S+$", before.text)) and len(piece.words) == 2
    is_study = bool(re.search(r" \d{4} ", before.text))  # GBD 2019 Diseases and Injuries Collaborators
    return in_series or in_subject or is_study


def _is_inverted(pieces: list[_ListPiece], at: int) -> bool:
    """Tell whether the piece `at` is a family name, and the next piece is its given names."""
    if at + 1 == len(pieces) or not pieces[at + 1].after_comma:
        return False
    family, given = pieces[at], pieces[at + 1]
    if is_organisation(given.text):
        return False
    stands_alone = not family.after_comma and not (at + 2 < len(pieces) and pieces[at + 2].after_comma)
    if CJK.search(family.text):
        return stands_alone and bool(_CJK_FAMILY.fullmatch(family.text))
    if given.only_initials:
        return len(family.words) == 1 or not family.has_initials or "." in given.text[:3]
    if len(family.words) == 1:
        return not re.match(r"\w\.", family.text) and not _only_family_names(pieces)
    if family.has_initials:
        return False
    # Peyton Jones, Simon L. and García Márquez, Gabriel; but not Nia Okafor, Per Lind.
    if len(given.words) == 1 or (is_initials(given.words[-1]) and given.text.endswith(".")):
        return True
    if family.text.isupper() and not given.text.isupper():
        return True
    return stands_alone and _others_are_inverted(pieces, at)


def _only_family_names(pieces: list[_ListPiece]) -> bool:
    """Tell whether a list has only family names, as in "Smith, Jones and Brown"."""
    lone_words = all(len(piece.words) == 1 and not piece.has_initials for piece in pieces)
    return lone_words and len(pieces) > 2 and (len(pieces) % 2 == 1 or not pieces[-1].after_comma)


def _others_are_inverted(pieces: list[_ListPiece], at: int) -> bool:
    """Tell whether the rest of a list's punctuation shows that the comma after the piece `at` is inside a name."""
    if any(piece.separator.strip() == ";" for piece in pieces):
        return True
    commas = [n for n, piece in enumerate(pieces) if piece.after_comma and n != at + 1]
    groups = len(pieces) - len(commas) - 1
    return bool(commas) and len(pieces) == 2 * groups


def _encode_parts(parts: NameParts) -> str:
    """Write a name's parts in BibTeX's form. A lone word in capitals is taken for an organisation."""
    family, given, suffix = " ".join(parts[0]), " ".join(parts[1]), parts[2]
    if not (given or suffix) and family.partition(" ")[0] in PARTICLES:  # de Reuse
        return from_plain(family)
    is_acronym = family.isupper() and len(family) <= 10 and not (given or suffix)  # UNESCO
    return encode_organisation(_FULL_STOP.sub("", family)) if is_acronym else encode_person(family, given, suffix)


def _encode_printed(parts: NameParts) -> str:
    """Encode a printed name for BibTeX in the usual spelling, so that `OKAFOR NB JR.` is `Okafor, Jr., N. B.`."""
    family, given, suffix = parts
    if given:
        family = list(map(_recase_capitals, family))
    given = [space_initials(word) if is_initials(word) else _recase_capitals(word) for word in given]
    suffix = suffix.rstrip(".")
    if suffix.lower() in ("jr", "sr", "jnr", "snr"):
        suffix = f"{suffix.title()}."
    return _encode_parts((family, given, suffix))


def space_initials(initials: str) -> str:
    """Give each initial a stop and a space: `NB` becomes `N. B.`, which BibTeX will not shorten to `N.`"""
    runs = []
    for run in re.split("[-‐]", initials):
        letters = run.split(".") if not run.isupper() else run.replace(".", "")
        runs.append(" ".join(f"{letter}." for letter in letters if letter))
    return "-".join(runs)


def _recase_capitals(word: str) -> str:
    """Turn `MCDONALD` into `McDonald`. A word with any small letter is left as it is."""
    if not word.isupper():
        return word
    return re.sub(r"^Mc(\w)", lambda found: f"Mc{found[1].upper()}", word.title())


def encode_database_name(text: str) -> str:
    """Encode for BibTeX one name from a database, such as `Okafor, Nia`, `Okafor NA` or `World Bank`.

    Its parts are found as a printed name's are, but its spelling is kept.
    """
    text = " ".join(text.split())
    if OTHERS.fullmatch(text):
        return "others"
    has_endnote_comma = text.endswith(",") and text.count(",") == 1 and " " in text  # Its sign for an organisation.
    if has_endnote_comma or is_organisation(text):
        return encode_organisation(text.rstrip(","))
    first, *rest = [part.strip() for part in text.split(",") if part.strip()] or [""]
    if rest:
        suffix = next((part for part in rest if SUFFIX.fullmatch(part) and len(rest) > 1), "")
        family, given, inner_suffix = split_inverted_name(first, " ".join(part for part in rest if part != suffix))
        return _encode_parts((family, given, f"{inner_suffix} {suffix}".strip()))
    parts = split_name(first)
    encoded, as_given = _encode_parts(parts), from_plain(first)
    # `Nia Okafor` stays as it is, since BibTeX finds the same parts in it.
    is_in_order = first == " ".join(parts[1] + parts[0])
    is_read_alike = is_in_order and _parts_for_bibtex(as_given) == _parts_for_bibtex(encoded)
    return as_given if is_read_alike else encoded


def _parts_for_bibtex(tex: str) -> list[tuple[str, str, bool]]:
    return [(name.surname, name.given, name.literal) for name in parse_names(tex)]


def encode_database_list(text: str) -> str:
    """Encode for BibTeX a list of names that a database gives as one run of plain text."""
    text = " ".join(text.split())
    if ";" in text:
        names = [re.sub(r"^(?:and|&) ", "", name.strip()) for name in text.split(";")]
    elif is_organisation(text) and len(read_plain_names(text)) == 1:  # Food and Agriculture Organization
        names = [text]
    else:
        names = [to_plain(name) for name in split_loosely(from_plain(text))]
    return " and ".join(encode_database_name(name) for name in names if name.strip(" ,"))
