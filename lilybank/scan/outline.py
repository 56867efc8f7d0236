"""A quick look at a paper's files, which needs no library: what each includes, and how much it cites."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from lilybank.basics.errors import LilybankError
from lilybank.basics.files import Decoded, read_text
from lilybank.basics.lazy_re import lazy_re
from lilybank.scan.includes import IMPORTING, INCLUDING, QUARTO_INCLUDE, STYLE_SUFFIXES, VERBATIM
from lilybank.scan.kinds import KINDS, find
from lilybank.scan.syntax import find_children

_MOST_FILES = 5000
# Text in which a command does not count: comments, and examples of code.
_NOT_CODE = {
    "latex": lazy_re(
        r"(?s)(?P<kept>\\[\\%])|%[^\n]*|\\verb\*?(?P<bar>[^\w\s])[^\n]*?(?P=bar)"
        rf"|\\begin\{{(?P<name>{VERBATIM}|comment)\}}.*?\\end\{{(?P=name)\}}"
        r"|\\iffalse\b(?<!=\\iffalse)(?:(?!\\if).)*?\\(?:fi|else)\b"
    ),
    "typst": lazy_re(r'(?s)(?P<kept>"[^"\n]*"|://)|//[^\n]*|/\*.*?\*/|(?P<ticks>`+).*?(?P=ticks)'),
    "markdown": lazy_re(r"(?ms)(?P<kept>(?!))|<!--.*?-->|^(?P<fence>```+|~~~+)[ \t]*\w*[ \t]*$.*?^(?P=fence)"),
    "org": lazy_re(r"(?ims)(?P<kept>(?!))|^[ \t]*#[ \t][^\n]*|^[ \t]*#\+begin_(comment|example|src)\b.*?#\+end_\2"),
}
_INCLUDE = {
    "latex": lazy_re(
        rf"\\(?:{'|'.join(IMPORTING)})\*?\s*\{{(?P<folder>[^{{}}]*)\}}\s*\{{([^{{}}]*)\}}"
        rf"|\\(?:{'|'.join(INCLUDING)}|@input)\b"
        r"(?:\[[^\]]*\])?(?:\s*\{([^{}]*)\}|[ \t]+([\w./-]+))"
    ),
    "typst": lazy_re(r'\b(?:include|import)\s*\(?"([^"@\n]+)"'),
    "markdown": lazy_re(rf"{QUARTO_INCLUDE}|\{{include\}}[ \t]+(\S.*)"),
    "org": lazy_re(r'(?im)^[ \t]*#\+(?:include|setupfile):\s*(?:"([^":]+)|([^\s:]+))'),
    "rst": lazy_re(r"(?m)^[ \t]*\.\. include::\s*(\S.*)"),
}
_LOCAL_STYLE = lazy_re(r"\\(?:documentclass|LoadClass|usepackage|RequirePackage)\s*(?:\[[^\]]*\])?\s*\{([^{}]*)\}")
_CITATION = {
    "latex": lazy_re(r"\\[a-zA-Z]*[cC]ite[a-zA-Z]*\*?\s*(?:\[[^\]]{0,500}+\]\s*)*\{[^#}]"),
    "markdown": lazy_re(r"\[[^\[\]]*(?<![\w/])@[\w{][^\[\]]*\](?!\()|\{(?:foot)?cite[:\w]*\}`|\\cite[a-z]*\{"),
    "typst": lazy_re(r'(?<![\w"])@\w|\bcite\('),
    "org": lazy_re(r"\[cite[:/]|\bcite[a-z]*:&?\w"),
    "rst": lazy_re(r":(?:foot)?cite[:\w]*:`"),
    "troff": lazy_re(r"(?m)^\.\["),
    "plain": lazy_re(r"(?i)@cite[ \t]*[\[({<]"),
}
_OTHER_SUFFIXES = {".sty": "latex", ".cls": "latex", ".txt": "plain"}
# What editors write on a first line, `% !TEX root = ../thesis.tex`, and Emacs on a last; and a subfile's class.
_ROOT = lazy_re(
    r"(?im)^%\s*!\s*TEX\s+root\s*=\s*([^\0\n]*[^\0\s])|^%+\s*TeX-master:\s*\"(.*)\""
    r"|^[ \t]*\\documentclass\[(.*)\]\{subfiles\}"
)
_CLASS = lazy_re(r"\\document(?:class|style)\s*(?:\[[^\]]*\])?\s*\{\s*([^{}\s]*)")


def kind_by_suffix(path: Path) -> str:
    """Return the kind of paper that a file's suffix promises, or an empty string."""
    suffix = path.suffix.lower()
    return next((kind.name for kind in KINDS if suffix in kind.suffixes), _OTHER_SUFFIXES.get(suffix, ""))


def declared_root(path: Path, text: str) -> Path | None:
    """Return the main file that a LaTeX chapter says it belongs to."""
    named = _ROOT.search(text)
    if not named:
        return None
    return simplify_path(path.parent / f"{named[named.lastindex or 1].removesuffix('.tex')}.tex")


def simplify_path(path: Path) -> Path:
    """Take each `folder/..` out of a path, unless the folder is a link and so the result would be another file."""
    short = os.path.normpath(path)
    if "\0" in short or short == str(path) or os.path.realpath(short) != os.path.realpath(path):
        return path
    return Path(short)


def load_yaml(text: str) -> dict[str, Any]:
    """Parse a YAML map, with every scalar as text. Anything else gives an empty map."""
    from lilybank.basics.yaml_text import parse_yaml  # Few papers need it.

    try:
        loaded = parse_yaml(text)
    except LilybankError:
        return {}
    return loaded if isinstance(loaded, dict) else {}


class Outline:
    """One file, read only far enough to see its place in a project."""

    def __init__(self, path: Path, text: str, kind: str) -> None:
        self.path, self.text, self.kind = path, text, kind

    @cached_property
    def code(self) -> str:
        """Return the text without its comments and examples."""
        pattern = _NOT_CODE.get(self.kind)
        return pattern.sub(lambda found: found["kept"] or "", self.text) if pattern else self.text

    @cached_property
    def citations(self) -> int:
        """Count roughly how many citations the file holds."""
        return len(_CITATION[self.kind].findall(self.code)) if self.kind in _CITATION else 0

    @cached_property
    def document_class(self) -> str:
        found = _CLASS.search(self.code) if self.kind == "latex" else None
        return found[1] if found else ""

    @property
    def has_main_class(self) -> bool:
        """Say whether the file has the class of a whole document, and not that of a chapter or a figure."""
        return self.document_class not in ("", "subfiles", "standalone")

    @property
    def includes_by_macro(self) -> bool:
        return self.kind == "latex" and any("#" in name or "\\" in name for name in self.included_names)

    @cached_property
    def included_names(self) -> list[str]:
        """List the files that this one reads, including a LaTeX paper's classes and packages."""
        return list(self._find_includes())

    def _find_includes(self) -> Iterator[str]:
        if self.kind == "latex":
            names = (name.strip() for listed in _LOCAL_STYLE.findall(self.code) for name in listed.split(","))
            yield from (f"{name}{suffix}" for name in names for suffix in STYLE_SUFFIXES)
        if self.kind == "markdown":
            yield from find_children(self.code)
        for found in _INCLUDE[self.kind].finditer(self.code) if self.kind in _INCLUDE else ():
            name = found[found.lastindex or 0].strip(' \t"')
            yield os.path.join(found.groupdict().get("folder") or "", name)


class Outlines:
    """Reads each file's outline once. `unsaved` holds the text to use in place of some files."""

    def __init__(self, unsaved: Mapping[Path, str] | None = None) -> None:
        self._unsaved = {os.path.realpath(path): text for path, text in (unsaved or {}).items()}
        self._in_full: dict[Path, list[Path]] = {}
        self._read: dict[tuple[Path, str], Outline] = {}

    def text_of(self, path: Path) -> str:
        """Return a file's text with plain line ends, or an empty string if it cannot be read."""
        try:
            if self._unsaved and os.path.realpath(path) in self._unsaved:
                return Decoded(self._unsaved[os.path.realpath(path)]).unix_text
            return read_text(path).unix_text if os.path.isfile(path) else ""
        except (LilybankError, ValueError):
            return ""

    def of(self, path: Path, kind: str = "") -> Outline:
        """Return a file's outline. Without `kind`, its suffix says what kind of paper it is."""
        kind = kind or kind_by_suffix(path)
        if (path, kind) not in self._read:
            self._read[path, kind] = Outline(path, self.text_of(path), kind)
        return self._read[path, kind]

    def with_includes(self, papers: Iterable[Path], kind: str = "") -> list[Outline]:
        """Return the outlines of some papers and of all that they include, in reading order."""
        found: dict[str, Outline] = {}
        for paper in papers:
            known = len(found)
            self._add_closure(self.of(paper, kind), paper, found)
            added = list(found.values())[known:]
            if any(one.document_class for one in added) and any(one.includes_by_macro for one in added):
                for path in self._read_in_full(added[0]):
                    self._add_closure(self.of(simplify_path(path), "latex"), paper, found)
        return list(found.values())

    def _add_closure(self, first: Outline, paper: Path, found: dict[str, Outline]) -> None:
        """Add a file and all that it includes to `found`, which is keyed by real paths."""
        waiting = [first]
        while waiting and len(found) < _MOST_FILES:
            one = waiting.pop()
            real = os.path.realpath(one.path)
            if real not in found:
                found[real] = one
                waiting += reversed(list(self._included_by(one, paper)))

    def _read_in_full(self, main: Outline) -> list[Path]:
        """List the files that a LaTeX paper includes, by the slower reading that expands its macros."""
        if main.path not in self._in_full:
            self._in_full[main.path] = []
            with suppress(LilybankError):
                paper = find(str(main.path), Decoded(main.text), "latex", unsaved=self._unsaved)
                self._in_full[main.path] = paper.files
        return self._in_full[main.path]

    def _included_by(self, one: Outline, paper: Path) -> Iterator[Outline]:
        folders = (paper.parent, one.path.parent) if one.kind == "latex" else (one.path.parent, paper.parent)
        for name in one.included_names:
            spellings = (f"{name}.tex", name) if one.kind == "latex" else (name.lstrip("/"),)
            places = (folder / spelling for folder in folders for spelling in spellings)
            path = next(filter(os.path.isfile, places), None)
            if path:
                yield self.of(simplify_path(path), one.kind)
