"""Converting a Word manuscript into Markdown or LaTeX, with its citations as keys and without its lists."""

import re
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import orjson

from lilybank.basics.output_file import write_output
from lilybank.basics.wording import counted
from lilybank.layout.csl.program import run_pandoc
from lilybank.model.citing import Cite
from lilybank.scan.cite_writing import write_latex, write_markdown
from lilybank.scan.paper import Citation, ListCommand, Manuscript
from lilybank.scan.syntax import markdown_key
from lilybank.word.document import Document
from lilybank.word.fields import Role
from lilybank.word.placeholders import PLACEHOLDER, write_placeholder
from lilybank.word.review import count_tracked_changes, find_comments
from lilybank.word.revision import Revision

_WRITERS = {"markdown": "markdown-simple_tables-multiline_tables", "latex": "latex"}
_LIST_PLACES = {"markdown": "::: {#refs}\n:::", "latex": "% The list of references goes here."}
# Pandoc escapes every @, but `@fig-map` and `@eq:tide` were cross-references before they went to Word.
_ESCAPED_CROSS_REFERENCE = re.compile(r"(?<!\w)\\@(?=[a-z]{2,4}[-:]\w)")
# Pandoc 2 wraps each heading in `\hypertarget{name}{%`, which nobody would type.
_HEADING_TARGET = re.compile(r"(?m)^\\hypertarget\{[^{}]*\}\{%\n(.*)\}$")
_BIBLATEX_COMMAND = re.compile(r"\\(?:paren|auto|text|foot|smart|full)cite|\\cites|\\citetitle", re.IGNORECASE)


def convert_from_word(paper: Manuscript, kind: str, output: str, notify: Callable[[str], None]) -> bytes:
    """Return a Word manuscript as a paper of the kind `markdown` or `latex`, to be written to `output`.

    Its pictures are written to a folder beside that. `notify` hears of all that the text cannot show."""
    name = paper.root.name
    document = Document(paper.archive, name)
    revision, texts = Revision(document), list[str]()
    silent = _hold_directives(paper, revision, kind, texts)
    comments = list(find_comments(document))
    for anchor, comment in comments:
        revision.set_comment_text(anchor, write_placeholder(len(texts)))
        texts.append(_write_comment(comment, kind))
    changes = count_tracked_changes(document)
    text, lost = _run_conversion(revision.apply(), name, kind, texts, Path(output), notify)
    for warning in paper.warnings:
        notify(str(warning))
    if changes:
        notify(f"{output} reads as if {counted(changes, 'tracked change')} had been accepted; {name} still shows them.")
    if comments:
        notify(f"{output} has {counted(len(comments), 'comment')} from {name}, as comments in its own syntax.")
    for one in lost:
        notify(f"{output} lacks “{one.strip()}”, as pandoc does not read the header, text box or the like that has it.")
    body, ending, rest = text.partition("\\end{document}") if kind == "latex" else (text, "", "")
    return (body + _write_silent(silent, kind) + ending + rest).encode()


def _hold_directives(paper: Manuscript, revision: Revision, kind: str, texts: list[str]) -> list[Cite]:
    """Queue a placeholder for each citation and list, and add its new text to `texts`. Return the silent cites."""
    silent: list[Cite] = []
    foreign = {field.start for field in revision.document.fields if field.role is not Role.TYPED}
    directives = [one for _, one in paper.directives()]
    unprinted = [paper.root.text[one.start : one.end] for one in directives if _is_silent(one)]
    for one in directives:
        if isinstance(one, ListCommand):
            is_last = set(paper.root.text[one.end :].split("\n")) <= {"", *unprinted}
            text = "" if is_last else _LIST_PLACES[kind]
        elif _is_silent(one):
            silent += one.cites
            text = ""
        else:
            typed = "" if one.start in foreign else paper.root.text[one.start : one.end]
            text = _write_citation(one, typed, kind)
        if one.start < one.end:
            revision.set_text(one.start, one.end, write_placeholder(len(texts)) if text else "")
            texts.append(text)
    return silent


def _is_silent(directive: Citation | ListCommand) -> bool:
    return isinstance(directive, Citation) and directive.is_silent


def _write_citation(citation: Citation, typed: str, kind: str) -> str:
    """Write a citation for a kind of paper, just as it was typed if that was in the paper's syntax."""
    if kind == "latex":
        return typed if typed.startswith("\\") else write_latex(citation.cites)
    is_pandocs = re.match(r"\[.*@|-?@(?!cite\W)", typed) and not citation.brackets
    return typed if is_pandocs else write_markdown(citation.cites)


def _write_silent(cites: list[Cite], kind: str) -> str:
    """Write the block that lists works without citing them in Markdown, or the command that does so in LaTeX."""
    if not cites:
        return ""
    if kind == "latex":
        return f"\n{write_latex(cites)}\n"
    keys = ", ".join("@*" if cite.key == "*" else markdown_key(cite.key) for cite in cites)
    return f"\n---\nnocite: |\n  {keys}\n---\n"


def _write_comment(comment: str, kind: str) -> str:
    if kind == "latex":
        return f"% {comment}\n{{}}"
    return f"<!-- {re.sub('--+', '–', comment)} -->"


def _run_conversion(
    data: bytes, name: str, kind: str, texts: list[str], output: Path, notify: Callable[[str], None]
) -> tuple[str, list[str]]:
    """Convert a .docx, putting `texts` for its placeholders. Return the result, and the texts that found no place."""
    convert = partial(run_pandoc, needed_by="Conversions from Word", task=f"convert {name}")
    pictures = re.sub(r"[^\w.-]", "-", output.stem) + "-pictures"  # LaTeX stumbles on spaces and signs in a path.
    unplaced = dict(enumerate(texts))
    with tempfile.TemporaryDirectory() as folder:
        reading = ["-f", "docx", "-t", "json", f"--extract-media={pictures}"]
        tree = _fill_tree(orjson.loads(convert(reading, data, folder)), texts, unplaced, kind)
        options = ["-f", "json", "-t", _WRITERS[kind], "--wrap=none"]
        if tree["meta"]:  # A title and its authors are written only in a whole document.
            package = "biblatex" if any(map(_BIBLATEX_COMMAND.match, texts)) else "natbib"
            options += ["--standalone", f"--variable={package}"]
        text = convert(options, orjson.dumps(tree), folder).decode()
        for picture in sorted(path for path in Path(folder).rglob("*") if path.is_file()):
            place = output.parent / picture.relative_to(folder)
            place.parent.mkdir(parents=True, exist_ok=True)
            if backup := write_output(str(place), picture.read_bytes()):
                notify(f"{place} held something that Lilybank did not write; that is kept as {backup}.")
    if kind == "latex":
        text = _HEADING_TARGET.sub(r"\1", text)
    if kind == "markdown":
        text = _ESCAPED_CROSS_REFERENCE.sub("@", text)
    return text, [one for one in unplaced.values() if one]


def _fill_tree(node: Any, texts: list[str], unplaced: dict[int, str], kind: str) -> Any:
    """Return pandoc's tree with raw text for each placeholder, and take those texts out of `unplaced`."""

    def split_word(word: str) -> Iterator[dict[str, Any]]:
        for place, piece in enumerate(PLACEHOLDER.split(word)):
            if place % 2:
                unplaced.pop(int(piece), None)
                yield {"t": "RawInline", "c": [kind, texts[int(piece)]]}
            elif piece:
                yield {"t": "Str", "c": piece}

    if isinstance(node, dict):
        if node.get("t") == "ColWidth" and kind == "markdown":  # Fixed widths would rule out a pipe table.
            return {"t": "ColWidthDefault"}
        return {name: _fill_tree(value, texts, unplaced, kind) for name, value in node.items()}
    if isinstance(node, str):  # Such as code, which holds no other nodes.
        return PLACEHOLDER.sub(lambda found: unplaced.pop(int(found[1]), ""), node)
    if not isinstance(node, list):
        return node
    filled: list[Any] = []
    for one in node:
        if isinstance(one, dict) and one.get("t") == "Str":
            filled += split_word(one["c"])
        else:
            filled.append(_fill_tree(one, texts, unplaced, kind))
    return filled
