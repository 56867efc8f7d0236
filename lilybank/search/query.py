"""Parse query text into a tree. No text is an error: a half-typed query is read as far as it goes."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import field

from lilybank.basics.folding import fold
from lilybank.basics.frozen import frozen
from lilybank.basics.lazy_re import lazy_re
from lilybank.model.catalogue import Type
from lilybank.model.fields import SYNONYMS
from lilybank.search.words import WITHDRAWN, person_key, spell_out_umlauts, tag, words
from lilybank.tex.text import to_plain


@frozen
class Words:
    """Matches these words in sequence. With `prefix`, the last may be the start of a longer word."""

    field: str
    words: tuple[str, ...]
    prefix: bool = True


@frozen
class Tag:
    """Matches the references that have a token made by `words.tag`, or with `prefix` one that starts so."""

    token: str
    prefix: bool = False


@frozen
class Pattern:
    field: str
    pattern: str


@frozen
class Chosen:
    """A term that a reference's own text cannot answer. `kind` is `about`, `like`, `added`, `is` or `cited`."""

    kind: str
    value: str


@frozen
class All:
    parts: tuple["Node", ...] = ()


@frozen
class Either:
    parts: tuple["Node", ...] = ()


@frozen
class Not:
    part: "Node"


Node = Words | Tag | Pattern | Chosen | All | Either | Not


@frozen
class Vocabulary:
    """What the parser needs to know about a library: its fields, types, abbreviations, topics and saved searches."""

    is_field: Callable[[str], bool] = lambda name: False
    types: Iterable[Type] = ()
    long_form: Callable[[str], str] = lambda short: ""
    topics: Callable[[str], list[str]] = lambda text: []
    """Returns the topics whose code or last part is the given text."""
    saved: Mapping[str, str] = field(default_factory=dict)
    remark: Callable[[str], object] = lambda sentence: None
    """Is called with a message for each term that names something unknown."""


_SPECIAL = frozenset(
    {"author", "title", "year", "journal", "topic", "type", "key", "keyword", "note", "text", "has", "is", "saved"}
)
_CHOOSING = ("about", "like", "added", "cited")
"""The prefixes of `Chosen` terms. A library's own field of the same name takes precedence."""
_TOKEN = lazy_re(
    r"""\s*+(?:
        (?P<sign>[()]|-(?=[^\s-]))                                      # brackets, and the minus of -tidal
      | (?:(?P<field>[^\W\d][\w,-]*+)(?P<how>[:=]))?                    # title: or author,editor: or key=
        (?: ["“”](?P<phrase>[^"“”]*)(?:["“”]\*|(?P<closed>["“”]))?      # "tidal bore", perhaps still open
          | /(?P<pattern>(?:\\.|[^/\\])*+)(?:/(?![^\s)])|\\?$)          # /colou?r/, perhaps still open
          | (?P<word>(?:\\.|\([^\s()]*\)|[^\s()])*)                     # okafor:92 and 10.1000/x(1) are words
        )
    )""",
    re.VERBOSE | re.DOTALL,
)
_MOST_TERMS = 200
_DEEPEST = 12


def leaves(node: Node) -> Iterator[Node]:
    """Yield the single terms of a query tree, except those that are negated."""
    if isinstance(node, All | Either):
        for part in node.parts:
            yield from leaves(part)
    elif not isinstance(node, Not):
        yield node


def has_chosen(node: Node) -> bool:
    if isinstance(node, All | Either):
        return any(map(has_chosen, node.parts))
    return has_chosen(node.part) if isinstance(node, Not) else isinstance(node, Chosen)


def reaches_papers(node: Node) -> bool:
    """Tell whether a query's answer depends on the full text of stored papers."""
    if isinstance(node, All | Either):
        return any(map(reaches_papers, node.parts))
    if isinstance(node, Not):
        return reaches_papers(node.part)
    if isinstance(node, Chosen):
        return node.kind in ("about", "like")
    return isinstance(node, Words | Pattern) and node.field == "text"


def parse(text: str, vocabulary: Vocabulary) -> Node:
    return _Parser(_add_field_colons(text, vocabulary), vocabulary).parse_all()


def parse_as_typed(text: str, is_field: Callable[[str], bool]) -> Node:
    """Parse a query for another program to answer. Each term is a `Pattern`, or `Words` just as they were typed."""
    vocabulary = Vocabulary(lambda name: name in _CHOOSING or is_field(name))
    parser = _AsTypedParser(text, vocabulary)
    # In a title such as “Attention is not explanation”, `not` is a word. Before a field or a bracket it is not.
    for place, token in enumerate(parser.tokens):
        following = parser.tokens[place - 1]  # The parser keeps its tokens last first.
        if token == "not" and "NOT" not in text.split() and isinstance(following, Words) and not following.field:
            parser.tokens[place] = Words("", ("not",))
    return parser.parse_all()


def _add_field_colons(text: str, vocabulary: Vocabulary) -> str:
    """Rewrite `author okafor and title tidal` as `author:okafor and title:tidal`, if the query is all such pairs."""
    parts = text.split()
    named = all(name.lower() in _SPECIAL - {"is", "has"} or vocabulary.is_field(name) for name in parts[::3])
    if len(parts) % 3 != 2 or not named or any(word.lower() not in ("and", "or") for word in parts[2::3]):
        return text
    paired = " ".join(f"{word}:" if place % 3 == 0 else word for place, word in enumerate(parts)).replace(": ", ":")
    # Two bare words, such as `language contact`, are just as likely to be words of a title.
    return paired if len(parts) > 2 or parts[0].lower() in ("author", "title", "year") else f"{paired} or ({text})"


class _Parser:
    def __init__(self, text: str, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self.tokens: list[str | Node] = []
        found = [token for token in _TOKEN.finditer(text) if token[0].strip()][:_MOST_TERMS]
        for place, token in enumerate(found):
            word = token[0].strip().lower()
            # An operator with nothing to work on is a word like any other.
            inside = place < len(found) - 1 and (place or word == "not")
            if token["sign"] or (word in ("and", "or", "not") and inside):
                self.tokens.append(word)
                continue
            term = self._parse_term(token)
            if term is not None:
                self.tokens.append(term)
        self.tokens.reverse()

    def parse_all(self) -> Node:
        parts = []
        while self.tokens:
            parts.append(self._parse_alternatives(0))
        return _combine(All, parts)

    def _parse_alternatives(self, depth: int) -> Node:
        """Parse tokens up to a closing bracket or the end, as groups of terms that are joined by `or`."""
        choices: list[list[Node]] = [[]]
        negated = False
        while self.tokens:
            token = self.tokens.pop()
            if token == ")":
                break
            if token == "or":
                choices.append([])
            elif token in ("not", "-"):
                negated = not negated
            elif not isinstance(token, str) or (token == "(" and depth < _DEEPEST):
                node = self._parse_alternatives(depth + 1) if isinstance(token, str) else token
                if node != All():
                    choices[-1].append(Not(node) if negated else node)
                negated = False
        filled = [_combine(All, parts) for parts in choices if parts]
        return _combine(Either, filled) if filled else All()

    def _parse_term(self, token: re.Match[str]) -> Node | None:
        """Convert one token, such as `author,editor:okafor`, into a node. Return None if it is still empty."""
        names = (token["field"] or "").lower().split(",")
        text = token["phrase"] or token["word"] or ""
        if names[0] in _CHOOSING and not self.vocabulary.is_field(names[0]):
            return Chosen(names[0], text) if text else None
        if token["field"] and not all(name in _SPECIAL or self.vocabulary.is_field(name) for name in names):
            return self._parse_words("", token[0], prefix=True)
        if token["pattern"] is not None:
            if not token["pattern"]:
                return None
            return _combine(Either, [Pattern(name, token["pattern"]) for name in names])
        terms = [
            self._parse_field_term(name, text, exact=token["how"] == "=", prefix=not token["closed"]) for name in names
        ]
        return _combine(Either, [term for term in terms if term is not None]) if text and any(terms) else None

    def _parse_field_term(self, name: str, text: str, exact: bool, prefix: bool) -> Node | None:
        """Build the node for `name:text`, or with `exact` for `name=text`."""
        if name == "year":
            return _parse_years(text) or self._parse_words(name, text, prefix)
        if name == "type":
            whole = exact or any(type_.name == text.lower() for type_ in self.vocabulary.types)
            return Tag(tag("type", text), prefix=not whole)
        if name == "topic":
            known = [f"{topic}/" for topic in self.vocabulary.topics(text)]
            return _combine(Either, [Tag(tag("topic", start), prefix=True) for start in known or [text]])
        if name == "has":
            return _has_field(text.lower())
        if name == "is":
            return _parse_state(text.lower(), self.vocabulary)
        if name == "saved":
            saved = self.vocabulary.saved.get(text)
            if saved:
                return parse(re.sub("(?i)saved[:=]", "", saved), self.vocabulary)
            self.vocabulary.remark(f"No search is saved as {text}.")
            return Either()
        if exact and name == "key":
            return Tag(tag("key", text))
        if exact and name in ("author", "journal", "keyword"):
            return Tag(tag(name, person_key(text) if name == "author" else fold(text)))
        return self._parse_words(name, text, prefix)

    def _parse_words(self, name: str, text: str, prefix: bool) -> Node | None:
        """Build a node that matches the text as typed, with its umlauts spelt out, or as an expanded abbreviation."""
        plain = to_plain(text) if "{" in text or "\\" in text else text
        spellings = [Words(name, tuple(words(one)), prefix) for one in (plain, spell_out_umlauts(plain))]
        if not spellings[0].words:
            return None
        spellings.append(Words(name, tuple(words(self.vocabulary.long_form(text))[:12]), prefix=False))
        return _combine(Either, [one for one in dict.fromkeys(spellings) if one.words])


class _AsTypedParser(_Parser):
    def _parse_term(self, token: re.Match[str]) -> Node | None:
        name = (token["field"] or "").lower().partition(",")[0]
        text = token["phrase"] or token["word"] or ""
        if token["pattern"]:
            return Pattern(name, token["pattern"])
        # The colon may be a title's own, as in “Tides: a history” or “Topic: a history”.
        if name and not (text and (name in _SPECIAL or self.vocabulary.is_field(name))):
            name, text = "", token[0]
        return Words(name, tuple(text.split()))


def _combine(kind: type[All | Either], parts: Iterable[Node]) -> Node:
    """Join nodes in an `All` or an `Either`. A single node is returned as it is."""
    listed = tuple(parts)
    return listed[0] if len(listed) == 1 else kind(listed)


def read_year_range(text: str) -> tuple[int, int] | None:
    """Return the first and last year that a year, the start of one, or a range such as `1990..1995` covers."""
    found = re.fullmatch(r"([0-9]{0,4})(?:(?:\.\.?|[-–])([0-9]{0,4}))?", text)
    if not (text and found):
        return None
    last = found[1] if found[2] is None else found[2]
    return int(found[1].ljust(4, "0")), int(last.ljust(4, "9"))


def _parse_years(text: str) -> Node | None:
    """Build the node for a year, the start of a year, or a range such as `1990..1995`. Return None for other text."""
    if re.fullmatch(r"[0-9]{1,4}", text):
        return Tag(tag("year", text), prefix=True)
    if not (span := read_year_range(text)):
        return None
    year, last = span
    starts = []
    while year <= last:  # Cover the range with as few millennia, centuries, decades and years as will do.
        digits = next(n for n in (3, 2, 1, 0) if year % 10**n == 0 and year + 10**n - 1 <= last)
        starts.append(Tag(tag("year", f"{year:04}"[: 4 - digits]), prefix=bool(digits)))
        year += 10**digits
    return Either(tuple(starts))


def _has_field(name: str) -> Node:
    """Build the node for `has:name`, which also accepts the field's synonyms."""
    also = {"note": "notes", "topic": "topics", "year": "date", "month": "date"}
    also |= dict.fromkeys(("attachment", "attachments", "file", "paper"), "papers")
    return _combine(Either, [Tag(tag("has", one)) for one in (name, SYNONYMS.get(name), also.get(name)) if one])


def _parse_state(start: str, vocabulary: Vocabulary) -> Node:
    """Build the node for an `is:` term, from the first state (such as `unread`) whose name has this start."""
    if "incomplete".startswith(start):
        return _lacks_required_field(vocabulary.types)
    states: dict[str, Node] = {
        "withdrawn": Tag(WITHDRAWN),
        "unread": Not(Chosen("is", "read")),
        "unchecked": Tag(tag("has", "unchecked")),
        **{status: Chosen("is", status) for status in ("read", "reading", "to-read", "starred")},
        "cited": Chosen("cited", ""),
        "uncited": Not(Chosen("cited", "")),
    }
    for name, node in states.items():
        if name.startswith(start):
            return node
    vocabulary.remark(f"After is: come incomplete, {', '.join(states)}.")
    return Either()


def _lacks_required_field(types: Iterable[Type]) -> Node:
    """Build the node that matches references which lack a field that their type requires."""

    def lacks(need: str) -> Node:
        names = need.lower().split("|")
        return Not(Either(tuple(Tag(tag("has", "note")) if name == "note" else _has_field(name) for name in names)))

    return Either(tuple(All((Tag(tag("type", one.name)), Either(tuple(map(lacks, one.required))))) for one in types))
