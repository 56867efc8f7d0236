"""The rules for one name in plain text: whether it is an organisation's, and which of its words are which part."""

import re
from functools import lru_cache

from lilybank.basics.lazy_re import lazy_re

NameParts = tuple[list[str], list[str], str]
"""The words of the family name, the words of the given names, and the suffix."""

PARTICLES = frozenset(
    """van von vom der den ter ten te de del della delle degli dei di da das do dos du des la le lo las los el al
    bin ibn ben zu zur zum af av op 't ’t st. saint mac""".split()
)
# With a capital, these are more often a name than a particle: Ben Okafor, Al Gore, Di Wu, Das.
_ALSO_NAMES = frozenset({"ben", "al", "bin", "das", "do", "mac", "te", "zu"})
SUFFIX = lazy_re(r"(?:[JS]n?r|JR\.|II|III|2nd|3rd|3d|4th|Júnior|Filho)\.?|IV(?!\.)")
# After a comma of their own these are suffixes too, but elsewhere they may be names or initials: Olive Senior, V.
_SUFFIX_AFTER_COMMA = lazy_re(rf"(?i)\W*(?:{SUFFIX.pattern}|jun|sen|junior|senior|fils|[IVX]+|\d+(?:st|nd|rd|th)|)\W*")
CJK = lazy_re(r"[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af]")
# In capitals these look like initials: JOHN LEE, SMITH, ANN.
_SHORT_NAMES = frozenset(
    """LEE KIM LIU LIN LIM TAN CHO CHU GAO GUO LUO SUN HAN PAN YAO RAO ROY COX FOX DAY MAY RAY ECO POE ITO ONO LÜ
    ALI ANN AMY IAN EVA ANA TOM TIM JIM JOE BOB SUE LEO MAX LUC GUY UWE VAN VON DER DEN DEL DOS""".split()
)
# Four or five capitals are initials only if they could not be read aloud: MGMO, but not LIND.
_UNSPEAKABLE = lazy_re(r"[B-DF-HJ-NP-TV-XZ]{3}[A-Z]|[B-DF-HJ-NP-TV-XZ]{5}")
_ORGANISATION = lazy_re(
    r"""(?ix)\b(?:
      group[es]?|grupo|committee|comit[ée]|consortium|society|soci[ée]t[ée]|sociedad|\w*gesellschaft
    | associa[tcz]\w+|asociación|\w*institut\w*|istituto|universi[td]\w+|organi[sz]a[tcçz]\w+
    | council|conseil|consejo|departa?ment\w*|dept|minist[eèé]?r\w+
    | agency|agence|agencia|collaborat\w+|investigators|trialists|teams?|f[ou]+nda[tc]i\w+|stiftung
    | [ck]omm?iss?i[oó]n|network|inc|ltd|llc|gmbh|plc|corp|corporation|company|cent(?:er|re|ro)s?|office|bureau
    | administration|authority|academy|académie|akademie|college|laborator\w+|library|museum|hospital|government
    | parliament|congress|nations|national|international|federal|federation|union|projects?|programm?e?|initiative
    | alliance|services?|survey|study|statisti\w+|bundes\w+|\w*verband|secretariat|panel|forum|task\ force|contributors
    | developers|staff|editors|systems|technologies|research|division|united\ states|european|world|board|news|rights
    )\b
    | ^(?-i:(?:U\.?\ ?S\.?\ )?(?:BBC|CNN|NHS|NASA|NOAA|CDC|EPA|FAO|FDA|WHO|IMF|GBD))\b   # These look like initials.
    | \w\ (?:bank|fund|trust|press|school)\s+\w | \w\w\ \w+\ (?:bank|fund|trust|press|school)\b
    | \ (?:of|for|für|pour|(?-i:the|on|para|THE|ON))\ [^\W\d_]{2}   # But Nguyen The Anh is a person.
    | (?:大学|大學|学会|协会|協会|委员会|委員会|研究所|研究院|中心|组织|公司|学院|[^\W\d_]{3}[部局省庁])$
    """
)
# These words of organisations are also people's names: Service RF, Eduard C. Study, Jan van der Bank.
_ALSO_FAMILY_NAMES = frozenset(
    """bank board bureau center centro college company council forum hospital nations press school service staff
    study trust union world""".split()
)
# After these, one of the words above is a family name: Robert Service, but Forest Service.
_COMMON_GIVEN_NAMES = frozenset(
    """adam alan albert alexander alice amy andrew ann anna anne anthony arthur barbara ben brian bruce carol catherine
    charles chris christopher claire daniel david donald edward elizabeth emily emma eric frank gary george hannah hans
    harry helen henry ian jack james jan jane jean jennifer jessica john jonathan joseph julia karen karl kenneth kevin
    laura linda lisa margaret maria mark martin mary matthew michael nancy nicholas patricia patrick paul peter philip
    pierre rachel rebecca richard robert roger ruth samuel sarah scott simon stephen steven susan thomas timothy walter
    william""".split()
)
# What organisations deal with, and people are not called: Equal Opportunity, Mental Health, Higher Education.
_SUBJECT = lazy_re(
    r"""(?ix)\w{3,}(?:tions?|ity|ities|ology|ments?|ships?|ture|[mnt]ics)|affairs|arts|care|change|commerce|defen[cs]e
    |drugs?|energy|finance|food|health|heritage|housing|industry|justice|medicine|policy|resources|rights
    |safety|sciences?|trade|transport|water|welfare|wildlife"""
)
_MOST_WORDS = 5
"""The most words in a person's name, without initials and particles: Maria Luisa Gomes Pereira Santos."""


@lru_cache(maxsize=16384)
def is_initials(word: str) -> bool:
    """Tell whether a word is a person's initials, such as `K.`, `K.G.`, `NB`, `J-P`, `J.-p.` or `Yu.`"""
    letters = re.sub(r"[.\-‐]", "", word)
    if not letters.isalpha() or not letters[0].isupper():
        return False
    if re.fullmatch(r"(?:(?:\w|Th|Ch|Ph|Sh|Zh|Kh|Yu|Ya|Chr|Wm)\.[-‐]?)+\w?|\w[-‐]\w\.?", word):
        return True
    if not letters.isupper() or letters in _SHORT_NAMES:
        return False
    return len(letters) <= 3 or bool(_UNSPEAKABLE.fullmatch(letters))


def is_particle(word: str) -> bool:
    """Tell whether a word of a printed name is a particle, such as "van" or "De"."""
    return word.islower() or (word.lower() in PARTICLES and word.lower() not in _ALSO_NAMES and not word.isupper())


def may_be_suffix(text: str) -> bool:
    """Tell whether text that stands between commas of its own could be a suffix, such as Jr., fils or III."""
    return bool(_SUFFIX_AFTER_COMMA.fullmatch(text))


def is_organisation(text: str) -> bool:
    """Tell whether a name is an organisation's, not a person's. This is asked only if the source does not say."""
    parts = [part.strip() for part in text.split(",") if part.strip()]
    # A lone word shows an organisation in "Acme, Inc.", but not by itself, in "Network, R." or in "Lind, editors".
    counts_lone_words = len(parts) > 1 and not all(map(is_initials, parts[-1].split()))
    telling = (part for part in parts if " " in part or CJK.search(part) or (counts_lone_words and not part.islower()))
    return any(map(_reads_as_organisation, telling))


@lru_cache(maxsize=16384)
def _reads_as_organisation(text: str) -> bool:
    """Tell whether text without commas has a word that organisations use, or too many words for a person."""
    words = text.split()
    if len(words) == 2 and any(len(word.strip(".")) == 1 for word in words):  # Group R, J. Network
        return False
    names = [at for at, word in enumerate(words) if not is_initials(word) and not is_particle(word)]
    if len(names) > _MOST_WORDS:
        return True
    last = names[-1] if names else 0
    if words[last].lower() in _ALSO_FAMILY_NAMES:
        before = words[last - 1] if last else ""
        follows_given_names = all(word.lower() in _COMMON_GIVEN_NAMES for word in words[:last])
        if follows_given_names or before.lower() in PARTICLES or re.fullmatch(r"\w|(?:\w\.-?)+", before):
            words = words[:last]
    return bool(_ORGANISATION.search(" ".join(words)))


def names_a_subject(words: list[str]) -> bool:
    """Tell whether words name a subject, as `Equal Opportunity` does, and not a person, as `Mary Garrity` does."""
    return words[0].lower() not in _COMMON_GIVEN_NAMES and bool(_SUBJECT.fullmatch(words[-1]))


def split_inverted_name(family: str, given: str) -> NameParts:
    """Find the parts of a name from the text before and after its comma: `van Dam, M.P.` or `Dam, M.P. van`."""
    family_words, given_words = _split_words(family), _split_words(given)
    suffix = _take_suffix(family_words) or _take_suffix(given_words)
    while len(given_words) > 1 and given_words[-1] in PARTICLES:
        family_words.insert(0, given_words.pop())
    return family_words, given_words, suffix


def split_name(text: str) -> NameParts:
    """Find the parts of a person's name that has no comma: `K.G. Lind`, `Okafor NB`, `FERRIÈRES Madeleine`."""
    words = _split_words(text)
    suffix = _take_suffix(words) if len(words) > 2 or text.rstrip(".").endswith("r") else ""
    if len(words) < 2 or CJK.search(text):
        return words[:1], words[1:], suffix
    if cut := _end_of_leading_family(words):
        return split_inverted_name(" ".join([*words[:cut], suffix]), " ".join(words[cut:]))
    cut = _start_of_family(words)
    return words[cut:], words[:cut], suffix


def _split_words(text: str) -> list[str]:
    # K.G.Lind has no space before the family name.
    return re.sub(r"(?<=\.)(?=[^\W\d_ß-ÿ][^\W\d_A-Z]{2}|[A-Z]{4})", " ", text).split()


def _take_suffix(words: list[str]) -> str:
    """Remove a suffix such as Jr. or III from a name's words and return it, or return ""."""
    for at in range(1, len(words)):
        if SUFFIX.fullmatch(words[at]):
            return words.pop(at)
    return ""


def _end_of_leading_family(words: list[str]) -> int:
    """Count the words of the family name if it comes first, as in `Okafor NB`; otherwise return 0."""
    if _initials_likeness(words[-1]) > _initials_likeness(words[0]):
        cut = len(words) - 1
        while cut > 1 and is_initials(words[cut - 1]):
            cut -= 1
        return cut
    if len(words) > 2 and words[-1] in PARTICLES and is_initials(words[1]):  # Dam MP van
        return 1
    if not _is_capitals(words[-1]) and not is_initials(words[-1]):
        capitals = [at for at, word in enumerate(words) if _is_capitals(word)]
        if capitals and not is_initials(words[0]):
            return capitals[-1] + 1
    return 0


def _initials_likeness(word: str) -> int:
    """Score from 0 to 3 how surely a word is initials, to settle names like `WU JH` where both words might be."""
    if not is_initials(word):
        return 0
    if len(word) == 1 or "." in word[:2]:
        return 3
    return 1 if re.search("[AEIOU]", word[1:]) else 2


def _is_capitals(word: str) -> bool:
    return word.isupper() and not is_initials(word)


def _start_of_family(words: list[str]) -> int:
    """Return the position of the word at which the family name starts, when the given names come first."""
    last = len(words) - 1
    if all(word in PARTICLES for word in words[:last]):  # de Reuse
        return 0
    for at in range(1, last):
        if words[at] in ("y", "e", "i") and at > 1:  # José Ortega y Gasset
            return at - 1
        in_capitals = _is_capitals(words[at]) and not _is_capitals(words[0])
        if is_particle(words[at]) or in_capitals or words[at] in ("VAN", "VON", "DE"):
            return at
    # S. L. Peyton Jones; but the word after one first initial is a given name, as in D. Scott Mackay.
    initials = [at for at in range(last) if is_initials(words[at])]
    if initials and (initials[-1] > 0 or len(words[0]) > 2):
        return initials[-1] + 1
    return last
