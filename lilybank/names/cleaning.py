"""Removing from a printed list of names what is no part of any name: roles, signs and stray punctuation."""

import re
import unicodedata

from lilybank.basics.lazy_re import lazy_re
from lilybank.names.parts import is_initials

_EDITOR_WORDS = (
    r"(?:(?:gen(?:eral)?\.?|series) )?(?:[eé]ds?|edit(?:ors?|eurs?|ores)|hrs?g|hgg?|dirs?|coords?|orgs?|red)"
    r"|a cura di|sous la direction de|主编|编|編"
)
_ROLE_WORDS = (
    rf"{_EDITOR_WORDS}|transl?|translators?|trad|comps?|compilers?|compiladore?s?|directors?|producers?|writers?"
    r"|bearb"
)
# A role with words of its own, up to the word for "by": "trad. de l'anglais par", "Aus dem Englischen von".
_ROLE_PHRASE = (
    r"(?:[EeÉé]d\.|[Ee]dited|[Tt]rad\.|[Tt]raduit|[Tt]ransl?\.|[Tt]ranslated|publié|présenté\w*)"
    r"(?: [a-zà-ÿ][\w'’.]*| (?<= the )[A-Z]\w+){0,5}? (?:by:?|par|por) "
    r"|(?:Mit einem|[Aa]us dem) \w+\.?(?: [a-zü]+\.?){0,3}? von "
    r"|[Tt]rad\.(?: [a-z]{2,4}\.)? d[ei] (?=[A-Z]\S* )"
)
# (Eds.) anywhere; "editors" and "ed." at the end; "edited by" at the start. Ed Smith and Okafor ED are people.
_ROLE = lazy_re(
    rf"""(?i:[(\[]\s*(?:{_ROLE_WORDS})\.?(?:(?: and | & |/)(?:{_ROLE_WORDS})\.?)?\s*[)\]])\.?"""
    rf"""|(?<=[\s,])(?:{_ROLE_WORDS}|Eds|Editors?|Hrsg|Hg|Trans(?=\.)|(?<=\., )Ed|Ed(?=\.))[\s.,:;)]*$"""
    r"""|(?<=[\u3400-\u9fff]{2})(?:主编|编著|编|著)[\s.,。]*$"""
    rf"""|^\(?(?:{_ROLE_PHRASE})|(?<=;) (?:revised|edited|translated) by(?=\s)"""
    r"""|^\(?(?:(?i:(?:ed(?:ited|s?\.)?|trans(?:lated|l?\.)?|tr\.|compiled)(?: and \w+\.?)? by"""
    r"""|h(?:rs)?g\. v(?:on|\.)|herausgegeben von"""
    r"""|sous la dir(?:ection|\.) de|a cura di|(?:édité|traduit) par|übers(?:etzt|\.) v(?:on|\.)|by)\s"""
    r"""|(?i:[eé]ds?|transl?|trad|tr|dir|hrsg)[.:]+\s|eds?\s)"""
)
# "In J. Lind (Ed.)" and "In: Lind J". In Kim and In, Y. are people.
_IN = lazy_re(r"^\(?(?:[Ii]n:\s*|in\s+|In\s+(?=\w\.|\S+,|\S+ [A-Z]{1,3}\b|.*\b[Ee]d(?:s|itors?|ited)?\b))")
# A footnote's "Cf." and a CV's "(with P. Lind)". "See" alone is left, since it is also a name.
_LEAD_IN = lazy_re(r"^\(?(?:(?:Cfr?|[Vv]gl|cf)\.|See(?: also|,? e\.g\.,?)|Voir(?: aussi)?|with) ")
# KEFI (N.) and KEFI (Nadia)
_FRENCH_GIVEN = lazy_re(r" \((?![EÉ]d\.|Hg\.)((?:[A-ZÉ][a-z]?\.[ -]?)+|(?<=[A-ZÉ]{3} \()[A-ZÉ][a-zà-ÿ]+(?:-\w+)?)\)")
_EDITORS = lazy_re(rf"(?i)(?<!\w)(?:{_EDITOR_WORDS}|edited|herausgegeben|direction|édité)(?!\w)")


def lists_editors(text: str) -> bool:
    """Tell whether a printed list of names calls its people editors, as with "(eds.)"."""
    return any(_EDITORS.search(role[0]) for role in _ROLE.finditer(text.strip()))


def clean_list(text: str) -> str:
    """Normalise a name list's punctuation, and remove footnote signs, a leading "In" and roles such as "(eds.)"."""
    text = " ".join(unicodedata.normalize("NFC", text).split())
    text = re.sub(r"[，、]", ",", text).replace("；", ";").replace("（", "(").replace("）", ")").replace("．", ".")
    text = re.sub(r"(?:\. ?){3}(?=\s)|…", ",", text)  # APA leaves out the middle of a long list.
    text = re.sub(r"\s?[*†‡]+", "", text)  # Signs of footnotes.
    text = re.sub(r"^[-–—•] (?=\w)|(?<=[.)]) ?[–—]$", "", text)  # A list's bullet, and a dash before the title.
    text = re.sub(r"^\[([^\[\]]+)\][.,]?$", r"\1", text)  # A cataloguer's brackets around an inferred author.
    text = re.sub(r"(?<=\b[A-Z]) \.(?= |$)", ".", text).replace(".and ", ". and ")
    text = re.sub(r"(?<=\b[A-Z]\.-) (?=[A-Z]\.)", "", text)  # M.- C. Shan
    text = re.sub(r"(?<=[a-z]{3})\.(?= (?:[A-Z]\. ?)+(?:[,;]|$))", ",", text)  # Kashyap. A.
    text = _ROLE.sub("", _IN.sub("", _LEAD_IN.sub("", text)))
    text = _FRENCH_GIVEN.sub(r", \1", text).strip(" ,;:。")
    if text.count("(") != text.count(")") or (text.startswith("(") and text.endswith(")")):
        text = text.strip("()., ") if text.startswith("(") else text.rstrip("()., ")
    last = re.split(r"[\s,]", text)[-1]
    if not is_initials(last) and not re.fullmatch(r"(?:Inc|Ltd|Co|Corp)\.", last):
        text = text.rstrip(" .,;:")
    return text
