"""Finding a printed reference's addresses, identifiers and date of access by their fixed forms."""

import re
from urllib.parse import unquote

from lilybank.basics.lazy_re import lazy_re
from lilybank.model.identifiers import ARXIV_ID, DOI_PREFIX, DOI_RESOLVER, ISBN, ISSN, trim_punctuation
from lilybank.printed.values import YEAR, Values, read_date

_MONTH = r"[^\W\d]{3,10}\.?"
_DAY = (
    rf"(?:\d\d?(?:st|nd|rd|th|er)?\.?[ -](?:de |of )?{_MONTH},?[ -](?:de )?\d{{4}}"  # 7 March 2020, 19-Oct-2017
    rf"|{_MONTH} ?\d\d?(?:st|nd|rd|th)?,? \d{{4}}|\d{{4}},? {_MONTH} \d\d?\b"  # March 7, 2020, and 2020 Mar 7
    r"|\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[./-] ?\d\d?[./-] ?\d{4})"
)
_ENGLISH_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_ACCESSED = (
    r"(?:(?:last|date|date last|zuletzt|letzter) )?"
    r"(?:accessed|access(?=:)|(?<=last )access|retrieved|viewed|visited|cited|downloaded|consulted|date of access"
    r"|access date|consulté|consultado|recuperado|citado|acesso|acessado|consultato|geraadpleegd|abgerufen|aufgerufen"
    r"|zugegriffen|zugriff|abruf|дата обращения|дата звернення)"
    r"(?: online)?(?: (?:on|le|el|em|il|op|am))?(?: ?:|,)? ?"
)
_AFTER_DAY = r"(?:[.,]|;(?! ?\d))?"  # The semicolon of "2019 [cited 2020 Mar 7];377(9)" belongs to the volume.
# What is printed before an address: "Retrieved from", "[Online]. Available:", "Disponível em:".
_LEAD = (
    r"(?:(?:\[(?:online|internet)\]\.? )?\b(?:(?:also |online )?(?:retrieved|available|accessible|accessed|downloaded"
    r"|disponible|disponível|disponibile|recuperado|verfügbar|abrufbar|abgerufen)(?: online| via www| en ligne)?"
    r"(?: (?:from|at|on|via|en|em|sur|su|de|à|unter|von))?(?: the world wide web)?|режим доступа"
    r"|(?<=\s\s)(?:from(?: the world wide web)?|at|de|von|van)|(?<=[.,] )(?:online(?: at| unter)?|from))\s?[:,]?\s*)?"
    r"(?:\burl\s?:?\s*)?"
)
# "Retrieved from Quay Press website: https://…" and "Retrieved May 3, 2010, from JSTOR database." If more follows, the
# words are left to the model, which learns from them where the title ends.
_SOURCE = lazy_re(
    rf"(?<=[.,)\]] )(?:Retrieved|Available) (?:(?:on )?{_DAY},? )?(?P<source>from (?!URL|the World Wide)"
    r"(?P<name>(?:the )?\w(?:(?!https?:|www\.|doi:|\. )[^:\d])*?)(?: [Ww]eb ?site)?(?::\s*(?=<?http|www\.)|\.?$))"
)
_DOMAIN = "(?:org|com|net|edu|gov|int|info|io|eu|uk|de|fr|nl|ch|ca|au)"
"""The endings by which an address is known if it has no `https://`. With any two letters, "ed.by/for" would be one."""
# Each field, and what is printed for it. The first group is the value.
_LINK_PATTERNS = tuple(
    (field, lazy_re(pattern, re.IGNORECASE))
    for field, pattern in (
        ("urldate", rf"(?:[(\[]|; )?\b{_ACCESSED}({_DAY}|{_ENGLISH_MONTH},? \d{{4}})(?: г\.)?[)\]]?{_AFTER_DAY}"),
        ("urldate", rf"[(\[]{_ACCESSED}(\d{{4}}(?: {_ENGLISH_MONTH})?)[)\]]{_AFTER_DAY}"),  # [cited 2020 Mar]
        ("urldate", rf"[(\[]Stand:? ({_DAY})[)\]][.,;]?"),
        ("doi", rf"{_LEAD}(?:\bdoi:?\s*)?<?(?:{DOI_RESOLVER})?(?<![\w/=.])({DOI_PREFIX}/\S+)"),
        ("doi", rf"{_LEAD}(?:\bdoi:?\s*)?<?{DOI_RESOLVER}({DOI_PREFIX}(?:/|%2F)\S+)"),
        ("url", rf"{_LEAD}<?((?:(?:https?|ftp)://|\bwww\.)\S+)"),
        ("url", rf"{_LEAD}(?<![^\s<(])((?-i:[a-z][a-z\d-]+(?:\.[a-z\d-]+)*\.{_DOMAIN})/\S+)"),  # quay.org/mud
        ("eprint", rf"\[?(?:arxiv (?:preprint|e-prints?),? )?arxiv:\s?{ARXIV_ID}(?: \[[\w.-]+\])?\]?[.,]?"),
        ("pmid", r"(?:PubMed )?\bPMID:? ?(\d+)[.;,]?"),
        ("pmcid", r"(?:PubMed Central )?\bPMCID:? ?(PMC\d+)[.;,]?"),
        ("mrnumber", r"(?<=[.,] )(?-i:MR) ?(\d{6,7})\b[.;,]?"),
        ("isbn", rf"\bISBN(?:-1[03])?:? ?({ISBN})[.;,]?"),
        ("issn", rf"\bISSN:? ?({ISSN})[.;,]?"),
    )
)
# The names of the links that follow each reference on a publisher's page, and are copied with it.
_LINK_NAMES = lazy_re(r" ?\[(?:Cross[Rr]ef|PubMed|PMC free article|Google Scholar|DOI|Green Version|Ref list)\]")
_LINK_HINT = re.compile(
    r"(?i)/|www|arxiv|pmc?id|\bMR ?\d|is[bs]n|ac+ess|etriev|availab|viewed|visited|cited|citado|download"
    r"|consult|recuper|geruf|griff|abruf|geraad|stand:? \d|дата"
)
"""Most references do not match this, and are spared the slower patterns."""


def take_links(text: str) -> tuple[Values, str]:
    """Take the first URL, DOI, ISBN and so on out of a printed reference; return those fields and the other text."""
    values: Values = {}
    # Inside angle brackets, a space is only where the address was broken over lines.
    text = re.sub(r"<(?:https?|ftp)://[^<>]*>", lambda address: address[0].replace(" ", ""), text)
    text = _LINK_NAMES.sub("", text)
    if not _LINK_HINT.search(text):
        return values, text
    source = _SOURCE.search(text)
    if source:
        values["note"] = f"{source[0].split()[0]} from {source['name']}"
        # The date of access, if there is one, is left for its own pattern.
        dated = text[source.start() : source.start("source")] if YEAR.search(source[0].partition(" from ")[0]) else ""
        text = f"{text[: source.start()]}{dated} {text[source.end() :]}"
    for field, pattern in _LINK_PATTERNS:
        found = pattern.search(text)
        if found and field not in values:
            values[field] = _clean_link(field, found[1])
            text = f"{text[: found.start()]} {text[found.end() :]}"
    if "eprint" in values:
        values["archiveprefix"] = "arXiv"
    if values:  # A link may leave its brackets or its full stop behind.
        text = re.sub(r"\(\s*\)|\[\s*\]|(?<=\s)[.,]+(?=\s|$)|\s+(?=; ?\d)|[(\[]\s*$", "", text).strip()
    return values, text


def _clean_link(field: str, text: str) -> str:
    """Put a date of access in ISO form, or take the closing punctuation off a link, according to `field`."""
    if field == "urldate":
        parts = read_date(text)
        if "pubdate" in parts or "year" not in parts:
            return text
        return "-".join(parts[name].zfill(2) for name in ("year", "month", "day") if name in parts)
    text = trim_punctuation(text)
    return unquote(text) if field == "doi" else text
