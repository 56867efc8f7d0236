"""Finding everything in a folder that might be its paper."""

import os
import re
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from lilybank.basics.errors import LilybankError
from lilybank.basics.lazy_re import lazy_re
from lilybank.scan.bibliography_names import named_in
from lilybank.scan.books import BOOK_FILES, book_in, in_name_order
from lilybank.scan.includes import MADE_FOLDER, STYLE_SUFFIXES
from lilybank.scan.outline import Outline, Outlines, kind_by_suffix

DEEPEST, MOST_ENTRIES, MOST_PAPERS = 4, 20_000, 1000
_LARGEST_PAPER = 5_000_000
_NO_PAPER = lazy_re(r"(?i)(?:readme|licen[cs]e|copying|change(?:s|log)|contributing|code.of.conduct|news|todo)\b|~\$")
_ASIDE = lazy_re(
    r"(?:sample|example|template|demo|test|backup|archive|slide|talk|poster|presentation|letter|note|fig|figure"
    r"|response|review|reviewer|revision|rebuttal|draft|skeleton)s?|reply|old|bak|orig|copy|conflicted|diff|tmp|temp"
    r"|scratch|scanned|supp\w*|si|cover\w*|beamer|defen[cs]e|proposal|cv|manual|guide|build|out|output|dist|attic"
)
_ASIDE_CLASS = lazy_re(r"beamer|\w*poster|letter|scrlttr2|moderncv|ltxdoc|powerdot")
_NUMBERED = lazy_re(r"(?i)(?:ch(?:ap(?:ter)?)?|part|sec(?:tion)?|app(?:endix)?)?[-_ ]?\d{1,3}(?!\d)|index$")
_MADE_FROM = (".Rnw", ".Rmd", ".qmd", ".org", ".md")


@dataclass
class Listing:
    """What a bounded walk through a folder found."""

    papers: list[Path] = field(default_factory=list)
    book_folders: list[Path] = field(default_factory=list)
    others: list[Path] = field(default_factory=list)
    """A few of the other files, to show when there is no paper."""
    is_cut_short: bool = False


@dataclass(eq=False)
class Candidate:
    """A document, or a run of chapters, that might be the paper."""

    path: Path
    """Its main file, its file of settings, or its first chapter."""
    papers: tuple[Path, ...]
    files: Sequence[Outline]
    has_list: bool
    """Whether it names a bibliography, or holds one."""
    is_aside: bool = False
    """Whether its name, folder or class says that it is a sample, a backup, slides or the like."""

    @cached_property
    def citations(self) -> int:
        return sum(one.citations for one in self.files if one.path.suffix not in STYLE_SUFFIXES)


def words_of(name: str) -> list[str]:
    return [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)]


def list_folder(top: Path) -> Listing:
    """Walk a folder, nearest files first, within limits that keep a home folder quick."""
    listing, waiting, seen = Listing(), deque([(top, 0)]), 0
    while waiting:
        folder, depth = waiting.popleft()
        entries: list[os.DirEntry[str]] = []
        with suppress(OSError), os.scandir(folder) as found:
            entries = sorted((entry for entry in found if entry.name[0] != "."), key=lambda entry: entry.name)
        for entry in entries:
            seen += 1
            if seen > MOST_ENTRIES or len(listing.papers) >= MOST_PAPERS:
                listing.is_cut_short = True
                return listing
            with suppress(OSError):
                if not entry.is_dir(follow_symlinks=False):
                    _add_file(listing, folder / entry.name, entry.stat().st_size)
                elif depth == DEEPEST:
                    listing.is_cut_short = True
                elif not MADE_FOLDER.fullmatch(entry.name):
                    waiting.append((folder / entry.name, depth + 1))
    return listing


def _add_file(listing: Listing, path: Path, size: int) -> None:
    if path.name in (*BOOK_FILES, "index.Rmd") and path.parent not in listing.book_folders:
        listing.book_folders.append(path.parent)
    is_text = kind_by_suffix(path) not in ("", "auxiliary") and path.suffix not in STYLE_SUFFIXES
    if (path.suffix == ".docx" or (is_text and size < _LARGEST_PAPER)) and not _NO_PAPER.match(path.name):
        listing.papers.append(path)
    elif len(listing.others) < 100:
        listing.others.append(path)


def find_candidates(top: Path, listing: Listing, outlines: Outlines) -> list[Candidate]:
    """List the books, whole documents and runs of loose chapters in a folder. A part of another is not listed."""
    books = list(_find_books(top, listing, outlines))
    in_books = {one.path for book in books for one in book.files}
    papers = [path for path in listing.papers if path not in in_books and not _is_generated(outlines.of(path))]
    singles = [_describe(top, path, (path,), outlines) for path in papers]
    parts = {path for one in singles if not one.is_aside for path in _parts_of(one)}
    roots = [one for one in singles if one.path not in parts and one.files[0].document_class != "standalone"]
    loose = [one for one in roots if not _is_whole(one)]
    runs = [run for kind in sorted({one.files[0].kind for one in loose}) for run in _join(top, loose, kind, outlines)]
    return [*books, *filter(_is_whole, roots), *runs]


def _find_books(top: Path, listing: Listing, outlines: Outlines) -> Iterator[Candidate]:
    for folder in listing.book_folders:
        try:
            book = book_in(folder, outlines)
        except LilybankError:
            if folder == top:
                raise
            continue
        if book:
            found = _describe(top, book.settings, book.chapters, outlines)
            # A conf.py is more often a program's manual than a book.
            found.has_list = book.settings.name != "conf.py" or found.citations > 0
            yield found


def _describe(top: Path, path: Path, papers: tuple[Path, ...], outlines: Outlines) -> Candidate:
    files = outlines.with_includes(papers)
    has_list = bool(named_in(files)) or any(
        re.search(r"\\bibitem|\\printbibliography", one.code) for one in files if one.path.suffix == ".tex"
    )
    words = words_of(str(path.relative_to(top).with_suffix("")))
    is_aside = any(map(_ASIDE.fullmatch, words)) or bool(_ASIDE_CLASS.fullmatch(files[0].document_class))
    return Candidate(path, papers, files, has_list, is_aside)


def _is_generated(one: Outline) -> bool:
    """Say whether a file is pandoc's template, or what a tool has made from a file beside it."""
    if one.kind == "latex" and "$body$" in one.text:
        return True
    sources = _MADE_FROM[:3] if one.path.suffix == ".md" else _MADE_FROM
    return one.path.suffix in (".tex", ".md", ".docx") and any(one.path.with_suffix(end).is_file() for end in sources)


def _parts_of(whole: Candidate) -> Iterator[Path]:
    """Yield the files that a document includes. A file that only sets an option and reads a document has no parts."""
    first, *others = whole.files
    wraps = not first.document_class and any(one.document_class and "\\begin{document}" in one.code for one in others)
    if wraps and "\\begin{document}" not in first.code:
        whole.is_aside = True
    else:
        yield from (one.path for one in others)


def _is_whole(one: Candidate) -> bool:
    """Say whether a file is a document by itself, rather than perhaps one chapter of several."""
    if one.files[0].kind == "latex":
        return any(file.has_main_class for file in one.files)
    return one.path.suffix == ".docx" or (one.has_list and len(one.files) > 1)


def _join(top: Path, loose: Sequence[Candidate], kind: str, outlines: Outlines) -> list[Candidate]:
    """Make one book of the loose files of a kind, in the order of their names, unless each is a paper of its own."""
    files = [one for one in loose if one.files[0].kind == kind and (one.citations or kind != "plain")]
    numbered = [one for one in files if _NUMBERED.match(one.path.stem) and not _is_in_aside_folder(top, one.path)]
    citing = [one for one in files if (one.citations or one.has_list) and (one in numbered or not one.is_aside)]
    separate = [one for one in citing if one.has_list and one not in numbered]
    is_complete = any(one.citations for one in separate) and not any(one.citations for one in numbered)
    if len(separate) > 1 or is_complete:
        return files
    folders = {one.path.parent for one in citing or numbered}
    chapters = {one.path for one in (*citing, *numbered) if one.path.parent in folders}
    if len(chapters) < 2:
        return files
    first = [one.path for one in separate]
    ordered = (*first, *in_name_order(chapters.difference(first)))
    book = _describe(top, ordered[0], ordered, outlines)
    book.is_aside = False
    return [book, *(one for one in files if one.path not in chapters)]


def _is_in_aside_folder(top: Path, path: Path) -> bool:
    return any(map(_ASIDE.fullmatch, words_of(str(path.parent.relative_to(top)))))
