"""Converting a paper with markup into a Word document whose citations are live fields.

Pandoc converts the paper with a placeholder for each citation and list. Fields then take their places."""

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from lilybank.basics.errors import Problem
from lilybank.basics.files import Decoded
from lilybank.layout.csl.program import run_pandoc
from lilybank.layout.media.docx import Docx
from lilybank.layout.spans import ListEntry, Span, plain
from lilybank.library.manuscripts.bibliography import Bibliography
from lilybank.library.manuscripts.scan import Scan
from lilybank.model.citing import Cite
from lilybank.scan.cite_writing import MARKDOWN_FORMS, write_latex, write_markdown
from lilybank.scan.paper import Citation, Include, ListCommand, Manuscript, Source
from lilybank.scan.word import read_typed
from lilybank.word.document import Document
from lilybank.word.elements import TEXT
from lilybank.word.placeholders import PLACEHOLDER, write_placeholder
from lilybank.word.revision import Revision

READERS = {"markdown": "markdown", "latex": "latex", "org": "org", "rst": "rst"}
"""Pandoc's reader for each kind of paper that it can convert."""

# Quarto's and knitr's ```{r name, echo=FALSE}, which pandoc would not take for a block of code.
_CELL_FENCE = re.compile(r"(?m)^([ \t]*```+)[ \t]*\{(\w+)(?:[ ,][^\n]*)?\}[ \t]*$")
_DOCUMENT_BEGINS = re.compile(r"(?m)^[^%\n]*\\begin\{document\}")
_FILE_ENDS = re.compile(r"(?m)^[ \t]*\\(?:end\{document\}|endinput\b)")
_SKIPPED = re.compile(r"(?m)^\[INFO\] Skipped '(\\begin\{\w+\*?\}|\\[a-zA-Z]+(?=\*?(?:\[[^\]]*\])?\{))")
_PRINTS_NO_TEXT = re.compile(
    r"\\(?:usepackage|documentclass|bibliographystyle|addbibresource|label|index|[hv]space|\w*(?:setup|style|counter)"
    r"|set\w+|addto\w+|addcontentsline|geometry|begin\{(?:center|document)\})"
)


def convert_to_word(scan: Scan, made: Bibliography) -> bytes:
    """Return a paper as a .docx with these labels and lists. What could not be converted is added to its warnings."""
    paper = scan.paper
    labels = [(one, spans) for one, spans in made.labels if not one.stays and not one.is_silent]
    lists = made.lists if made.labels else []
    numbers = {id(one): number for number, (one, _) in enumerate([*labels, *lists])}
    text = "".join(_write_pieces(paper, paper.root, numbers))
    # A `\nocite` may stand where pandoc prints nothing, so all such works get one field, after the last paragraph.
    silent = [cite for one, _ in made.labels if one.is_silent for cite in _with_real_keys(scan, one)]
    document = Document(_run_conversion(paper, text), paper.root.name)
    _spell_out_strays(document, labels)
    revision, medium, placed = Revision(document), Docx(), set[int]()
    sources = {id(one): source for source, one in paper.directives()}

    def write_entries(entries: list[ListEntry]) -> str:
        return "".join(map(medium.entry, entries))

    for found in PLACEHOLDER.finditer(document.text):
        number = int(found[1])
        placed.add(number)
        if number < len(labels):
            citation, spans = labels[number]
            typed = _text_to_keep(scan, citation, sources[id(citation)])
            revision.set_label(*found.span(), medium.spans(spans), typed)
        else:
            command, entries = lists[number - len(labels)]
            revision.set_list(*found.span(), write_entries(entries), command.part)
    if silent:
        revision.append_citation(write_latex(silent))
    rest = [entry for n, (_, held) in enumerate(lists, len(labels)) if n not in placed for entry in held] + made.rest
    if rest:
        revision.append_list(write_entries(rest), is_part=bool(made.rest and lists))
    for number, (citation, _) in enumerate(labels):
        if number not in placed:
            site = sources[id(citation)].site(citation.start, citation.end)
            paper.warn("what this cites is listed, but Word has no field for it, as pandoc kept no text here", site)
    for site in paper.unlabelled_sites():
        paper.warn("what this cites is listed, but no label can be written in its place", site)
    return revision.apply()


def _write_pieces(paper: Manuscript, source: Source, numbers: dict[int, int]) -> Iterator[str]:
    """Yield a text with its included files in place, and a placeholder for each directive in `numbers`."""
    at = 0
    for directive in sorted(source.directives, key=lambda one: one.start):
        if isinstance(directive, Include):
            if directive.stays:
                continue
            made = _write_include(paper, directive, numbers)
        elif id(directive) in numbers and isinstance(directive, ListCommand):
            made = f"\n\n{write_placeholder(numbers[id(directive)])}\n\n"
        elif id(directive) in numbers:
            made = write_placeholder(numbers[id(directive)], directive.end - directive.start)
        elif isinstance(directive, Citation) and directive.is_silent and not directive.stays:
            made = ""
        else:
            continue
        yield source.text[at : directive.start] + made
        at = directive.end
    yield source.text[at:]


def _write_include(paper: Manuscript, include: Include, numbers: dict[int, int]) -> str:
    """Return the text that an included file or a macro brings, without the preamble that a subfile has."""
    text = "".join(_write_pieces(paper, include.source, numbers))
    if include.source.used_at:
        return text
    if paper.kind != "latex":
        return f"{include.before}{text}\n{include.after}"
    body = _FILE_ENDS.split(_DOCUMENT_BEGINS.split(text, maxsplit=1)[-1])[0]
    if include.before:  # As for `\include`, which begins a page.
        return f"\n\n{body}\n\n"
    return body.rstrip() + "\n{}"  # The last line may be a comment.


def _run_conversion(paper: Manuscript, text: str) -> bytes:
    reader, root = READERS[paper.kind], Path(paper.root.name).absolute()
    text = Decoded(text).unix_text
    if reader == "markdown":
        text = _CELL_FENCE.sub(r"\1\2", text)
    folder = root if root.is_dir() else root.parent
    picture_folders = dict.fromkeys([".", *(str(file.absolute().parent) for file in paper.files)])
    return run_pandoc(
        ["-f", reader, "-t", "docx", "-o", "-", "--verbose", f"--resource-path={os.pathsep.join(picture_folders)}"],
        text.encode(errors="replace"),
        str(folder),
        needed_by="Conversions to Word",
        task=f"convert {paper.root.name} to Word",
        remarks=partial(_note_remarks, paper),
    )


def _note_remarks(paper: Manuscript, said: str) -> None:
    """Turn pandoc's warnings, and the commands that it skipped, into warnings about the paper."""
    messages = [f"pandoc: {' '.join(one.split())[:200]}" for one in re.findall(r"(?m)^\[WARNING\](.*(?:\n .*)*)", said)]
    skipped = [name for name in dict.fromkeys(_SKIPPED.findall(said)) if not _PRINTS_NO_TEXT.fullmatch(name)]
    if skipped:
        messages.append(f"pandoc does not know {', '.join(skipped)}; check what Word shows in their places")
    paper.warnings += [Problem(PLACEHOLDER.sub("…", message), paper.root.name) for message in dict.fromkeys(messages)]


def _spell_out_strays(document: Document, labels: list[tuple[Citation, list[Span]]]) -> None:
    """Put plain labels where no field can stand: in formulas, and in the descriptions of pictures and tables."""
    texts = {str(number): plain(spans) for number, (_, spans) in enumerate(labels)}
    spell_out = partial(PLACEHOLDER.sub, lambda found: texts.get(found[1], ""))
    for root in document.parts.values():
        for one in root.iter():
            if one.text and one.tag != TEXT:
                one.text = spell_out(one.text)
            for name, value in one.items():
                one.set(name, spell_out(value))


def _with_real_keys(scan: Scan, citation: Citation) -> list[Cite]:
    """Return a citation's cites with a key for each allusion, since the paper's pins do not travel with the .docx."""
    keys = {cite.key: one.key for cite in citation.cites if (one := scan.review.cited.get(cite.key)) and one.alluded}
    return [replace(cite, key=keys.get(cite.key, cite.key)) for cite in citation.cites]


def _text_to_keep(scan: Scan, citation: Citation, source: Source) -> str:
    """Return the text for a citation's field: as it was typed, if a scan of the Word file would read that alike."""
    cites = _with_real_keys(scan, citation)
    typed = " ".join(source.text[citation.start : citation.end].split())
    reads_alike = [(one.key, one.form) for one in read_typed(typed)] == [(one.key, one.form) for one in cites]
    if reads_alike and scan.paper.kind != "org":  # Pandoc's syntax would take Org's `cite:` for a prefix.
        return typed
    in_markdown = write_markdown(cites)
    if all(cite.form in MARKDOWN_FORMS for cite in cites) and read_typed(in_markdown):
        return in_markdown
    return write_latex(cites)
