"""Extracting only the references that a paper needs, written for the programs that will read them."""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace

from lilybank.basics.folding import fold
from lilybank.basics.lazy_re import lazy_re
from lilybank.formats.kinds import kind_named
from lilybank.formats.records import Dump
from lilybank.library.manuscripts.csl_fields import with_printable_fields
from lilybank.library.manuscripts.field_names import adapt_for_classic_style, adapt_for_typst, join_day_for_biber
from lilybank.library.manuscripts.field_values import PRINTED_FIELDS, adapt_value
from lilybank.library.manuscripts.linked_works import LinkedWorks, Work
from lilybank.library.manuscripts.preambles import preambles_for, warn_of_lost_scripts
from lilybank.library.manuscripts.scan import Scan
from lilybank.library.output.journals import Journals
from lilybank.model.abbreviations import BUILT_IN, Expander, linked_names, literal, relink
from lilybank.model.catalogue import Preamble
from lilybank.model.fields import both_names
from lilybank.model.reading import Reading
from lilybank.model.reference import LINK_FIELDS, NOT_IN_KEY, VERBATIM_FIELDS, Reference
from lilybank.scan.tool_chain import Reader, ToolChain, tool_chain
from lilybank.tex.macros import PreambleMacros
from lilybank.tex.text import from_plain

Warn = Callable[[str], None]

# The links that each reader follows. For any other reader, inherited fields are written into the entry itself.
_FOLLOWED: dict[Reader, Collection[str]] = {
    Reader.BIBTEX: ("crossref", "entryset"),
    Reader.BIBTEX_FOR_BIBLATEX: ("entryset",),
    Reader.BIBER: LINK_FIELDS,
    Reader.UNKNOWN: LINK_FIELDS,
}
_NOT_IN_LATEX_KEY = lazy_re(r"""[^\x21-\x7e]|[%#\\~^$&"()=]""")
_NO_KEY_TO_BIBER = "0"  # biber skips this key, because it is false in Perl.
_FIELD_NAME = lazy_re(r"[a-z][\w.:+/-]*", re.ASCII)
_MOST_FIELDS = 80  # biber dies without a word at an entry of 98 fields. A row from OpenAlex has 170.


def extract_references(scan: Scan, kind: str, warn: Warn, omitted: Collection[str] = (), journals: str = "") -> str:
    """Write the references that a paper cites as a file of this kind, each under the key that the paper uses.

    With no `kind`, the result is a .bib for the paper's own tool chain."""
    kind = kind.lower()
    write = kind_named(kind or "bibtex", "dump").dump
    assert write
    chain = _chain_for(scan, kind)
    left_out = frozenset(synonym for name in omitted for synonym in both_names(name.lower()))
    works = _collect_works(scan, chain, left_out, warn)
    is_linked = kind in ("", "bibtex", "biblatex", "scribe")
    if is_linked:
        followed = _FOLLOWED.get(chain.reader, ())
        works.follow([name for name in followed if name not in left_out], PRINTED_FIELDS if chain.latex else ())
    if journals:
        _retitle_journals(works, scan, journals, warn)
    expander, stored = works.expander, _stored_preambles(scan)
    if is_linked:
        references = list(_linked_entries(works, chain, left_out, warn))
    elif kind.startswith("csl") and tool_chain(scan.paper).reads_aliases:
        items = (
            works.flatten(work).with_fields({"other-ids": from_plain(" ".join(work.other_keys))}) for work in works
        )
        references = [_expand_abbreviations(one, expander) for one in items]
    else:
        copies = (one for work in works for one in _copy_for_each_key(work, works.flatten(work)))
        references = [_expand_abbreviations(one, expander) for one in copies]
    if chain.reader in (Reader.PANDOC, Reader.TYPST) or kind.startswith("csl"):
        definitions = PreambleMacros(expander.expand(preamble.text) for preamble in stored)
        references = [_expand_preamble_macros(one, expander, definitions) for one in references]
    if not chain.utf8:
        warn_of_lost_scripts((Reading(one, expander) for one in references), chain, warn)
    if is_linked:
        references = [_adapt_fields(one, expander, chain, left_out) for one in references]
    readings = [Reading(one, expander) for one in references]
    preambles = preambles_for(readings, stored, chain, warn)
    return "".join(write(Dump(readings, expander, preambles=tuple(preambles), warn=warn)))


def _chain_for(scan: Scan, kind: str) -> ToolChain:
    """Return the paper's tool chain, with its reader changed to suit the kind of file that was asked for."""
    if kind not in ("", "bibtex", "biblatex"):
        return ToolChain(Reader.UNKNOWN)
    chain = tool_chain(scan.paper)
    if kind == "bibtex":
        return replace(chain, reader=Reader.BIBTEX)
    if kind == "biblatex" and chain.reader is Reader.BIBTEX:
        return replace(chain, reader=Reader.BIBER)
    return chain


def _collect_works(scan: Scan, chain: ToolChain, omitted: Collection[str], warn: Warn) -> LinkedWorks:
    """Gather the works that a paper cites under the keys it uses, warning of keys that BibTeX or biber cannot take."""
    cited = [(citation, citation.reading) for citation in scan.review.cited.values() if citation.reading]
    readings = scan.readings()
    expander = readings[0].expander if readings else scan.sources.transaction.expander
    works = LinkedWorks(scan.sources, expander, omitted, warn)
    for citation, reading in cited:
        is_key = not NOT_IN_KEY.search(citation.text)
        works.cite(citation.text if is_key else citation.key, reading)
        if not is_key and scan.paper.kind == "latex":
            warn(
                f"BibTeX cannot take “{citation.text}” for a key; "
                f"`lilybank scan --fix` writes {citation.key} in its place."
            )
        elif citation.text == _NO_KEY_TO_BIBER and chain.reader is Reader.BIBER:
            warn("biber skips an entry whose key is 0; `lilybank rename 0 KEY --in PAPER` gives it another.")
    for reading in scan.review.starred:
        if reading.type != "xdata":  # An xdata entry is not a work, and is included only if a work needs it.
            works.include(_latex_key(reading.key) if chain.latex else reading.key, reading)
    return works


def _retitle_journals(works: LinkedWorks, scan: Scan, form: str, warn: Warn) -> None:
    readings = {work: Reading(works.flatten(work), works.expander) for work in works}
    journals = Journals(scan.sources.transactions, readings.values(), form, warn)
    for work, reading in readings.items():
        work.reference = work.reference.with_fields(journals.changes(reading))


def _latex_key(key: str) -> str:
    r"""Return a key with anything that would stop LaTeX replaced. It is for works that only `\nocite{*}` asks for."""
    if key == _NO_KEY_TO_BIBER:
        return f"key-{key}"
    return _NOT_IN_LATEX_KEY.sub("-", fold(key)) if _NOT_IN_LATEX_KEY.search(key) else key


def _linked_entries(works: LinkedWorks, chain: ToolChain, omitted: Collection[str], warn: Warn) -> Iterator[Reference]:
    """Yield the .bib entries for the works, keeping only the links that the reader follows.

    Parents come last, because BibTeX finds a `crossref` parent only after all the entries that name it."""
    for work in works:
        work.reference = with_printable_fields(Reading(work.reference, works.expander), chain.reader)
    parents = dict.fromkeys(work.parent for work in works if work.parent)
    for work in [*(work for work in works if work not in parents), *parents]:
        if chain.reader is Reader.BIBTEX:
            yield from _copy_for_each_key(work, _adapt_for_bibtex(work, works, chain, keeps_parent=work not in parents))
        elif chain.reader is Reader.TYPST:
            yield from _copy_for_each_key(work, adapt_for_typst(Reading(works.flatten(work), works.expander), warn))
        elif chain.reader is Reader.PANDOC:
            yield from _entries_for_pandoc(work, works, chain)
        elif chain.reader not in (Reader.BIBER, Reader.UNKNOWN):
            yield from _copy_for_each_key(work, works.flatten(work))
        else:
            inherits_nothing = "crossref" in omitted or "xdata" in omitted
            reference = works.flatten(work) if inherits_nothing else works.link_by_written_keys(work)
            if chain.reader is Reader.BIBER:
                dated = join_day_for_biber(Reading(reference, works.expander))
                yield dated.with_fields({"ids": literal(",".join(work.other_keys))})
            else:
                yield from _copy_for_each_key(work, reference)


def _entries_for_pandoc(work: Work, works: LinkedWorks, chain: ToolChain) -> list[Reference]:
    """Return a work as one entry that answers to all of its keys, or as an entry for each key if Org will read it."""
    from lilybank.formats.csl.for_pandoc import adapt_for_pandoc, booktitle_from_parent  # LaTeX need not wait for it.

    flat = works.flatten(work).with_fields(booktitle_from_parent(works.read(work)))
    reference = adapt_for_pandoc(Reading(flat, works.expander))
    if not chain.reads_aliases:
        return _copy_for_each_key(work, reference)
    # Unlike biber, pandoc splits `ids` at spaces and not at commas.
    return [reference.with_fields({"ids": literal(" ".join(work.other_keys))})]


def _copy_for_each_key(work: Work, reference: Reference) -> list[Reference]:
    """Copy a reference for each key that cites its work, ignoring case."""
    keys = {key.casefold(): key for key in reversed([work.key, *work.other_keys])}
    return [replace(reference, key=key) for key in sorted(keys.values(), key=lambda key: key != work.key)]


def _adapt_for_bibtex(work: Work, works: LinkedWorks, chain: ToolChain, keeps_parent: bool) -> Reference:
    """Return a work in the classic fields, with a `crossref` to its parent if `keeps_parent` allows it.

    BibTeX follows one `crossref` and copies fields name for name, so the child holds whatever it would not inherit that
    way."""
    whole = adapt_for_classic_style(Reading(works.flatten(work), works.expander), chain.bst)
    if not (keeps_parent and work.parent):
        return whole
    lent = adapt_for_classic_style(Reading(works.flatten(work.parent), works.expander), chain.bst).fields
    own = work.reference.fields
    fields = {name: value for name, value in whole.fields.items() if name in own or value != lent.get(name)}
    # An empty field is how a child refuses its parent's, as `editor = {}` does.
    fields |= {name: "" for name, value in own.items() if not value and name in lent}
    if "date" in own and "month" in lent:
        fields.setdefault("month", "")  # Its own date has no month, and must not take its parent's.
    return replace(whole, fields={**fields, "crossref": work.parent.key})


def _adapt_fields(reference: Reference, expander: Expander, chain: ToolChain, omitted: Collection[str]) -> Reference:
    """Drop a reference's omitted and unreadable fields, and adapt the other values to the tool chain."""
    fields = {
        name: _adapt_stored_value(name, value, expander, chain)
        for name, value in reference.fields.items()
        if name not in omitted and (_FIELD_NAME.fullmatch(name) or chain.reader is Reader.UNKNOWN)
    }
    return replace(reference, fields=_limit_fields(fields) if chain.reader is Reader.BIBER else fields)


def _adapt_stored_value(name: str, value: str, expander: Expander, chain: ToolChain) -> str:
    """Adapt a field's stored value to the tool chain, keeping its abbreviations unless something must change."""
    undefined = {short for short in linked_names(value) if not expander.find(short) and short.lower() not in BUILT_IN}
    # The library reads `journal = Byte` as that word. bibtex and biber would drop it, and Typst would stop.
    if all(map(chain.may_define, undefined)):
        tex = expander.expand(relink(value, lambda link: ["Text" if link.name in undefined else link]))
        made = adapt_value(name, tex, chain)
        if made == tex:
            return value
        if not undefined:
            return literal(made)
    return literal(adapt_value(name, expander.expand(value), chain))


def _expand_preamble_macros(reference: Reference, expander: Expander, definitions: PreambleMacros) -> Reference:
    texts = {name: expander.expand(value) for name, value in reference.fields.items() if name in PRINTED_FIELDS}
    made = {name: definitions.expand(tex) for name, tex in texts.items()}
    return reference.with_fields({name: literal(tex) for name, tex in made.items() if tex != texts[name]})


def _limit_fields(fields: dict[str, str]) -> dict[str, str]:
    """Drop fields until biber can read the entry: first odd names such as `topics-id`, then other unknown ones."""
    if len(fields) <= _MOST_FIELDS:
        return fields
    known = PRINTED_FIELDS | VERBATIM_FIELDS | {"date"}
    kept = set(sorted(fields, key=lambda name: (name not in known, not name.isalpha()))[:_MOST_FIELDS])
    return {name: value for name, value in fields.items() if name in kept}


def _expand_abbreviations(reference: Reference, expander: Expander) -> Reference:
    return replace(reference, fields={name: literal(expander.expand(text)) for name, text in reference.fields.items()})


def _stored_preambles(scan: Scan) -> list[Preamble]:
    """Collect the preambles of all of a scan's sources, with abbreviations expanded and repeats removed."""
    by_text = {
        literal(transaction.expander.expand(preamble.text)): preamble.name
        for transaction in scan.sources.transactions
        for preamble in transaction.preambles
    }
    return [Preamble(name, text) for text, name in by_text.items()]
