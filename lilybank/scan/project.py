"""A writing project: the files that make up one paper, and the bibliographies that they name."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from lilybank.basics.errors import LilybankError
from lilybank.basics.frozen import frozen
from lilybank.basics.settings import find_project_file, load_settings
from lilybank.basics.wording import counted, name_some
from lilybank.scan.bibliography_names import folders_above, named_in, named_in_scripts, named_in_settings
from lilybank.scan.books import BOOK_FILES, Book, book_in, read_book
from lilybank.scan.includes import STYLE_SUFFIXES
from lilybank.scan.outline import Outlines, declared_root, kind_by_suffix

_MOST_LISTED = 8
_MOST_NEIGHBOURS = 200
_PAGES = ("markdown", "rst")


@frozen
class Project:
    folder: Path
    papers: tuple[Path, ...]
    """The main file, or a book's chapters in order."""
    remark: str = ""
    """A sentence that says which file was taken. It is empty if the user named the files."""
    settings: Path | None = None
    """The file that lists a book's chapters."""
    is_whole_folder: bool = False
    """Whether the user named the folder, and not the files."""


class RivalPapersError(LilybankError):
    """A folder holds several papers, and nothing tells which is meant. `find_project` takes any of `rivals`."""

    def __init__(self, message: str, rivals: Sequence[Path]) -> None:
        super().__init__(message)
        self.rivals = tuple(rivals)


def find_project(names: Sequence[str]) -> Project:
    """Work out the project from one file, several files, a folder, or a book's settings such as `_quarto.yml`."""
    return join_projects([_project_named(Path(name)) for name in names])


def join_projects(projects: Sequence[Project]) -> Project:
    """Make one project of several, whose files follow one another."""
    if not projects:
        raise LilybankError("No paper was named.")
    if len(projects) == 1:
        return projects[0]
    papers = {os.path.realpath(paper): paper for one in projects for paper in one.papers}
    return Project(projects[0].folder, tuple(papers.values()))


def _project_named(path: Path) -> Project:
    if str(path) != "-" and os.path.isdir(path):
        return replace(_project_in(path), is_whole_folder=True)
    if path.name in BOOK_FILES and os.path.isfile(path):
        return _project_of_book(read_book(path, Outlines()))
    return Project(path.parent, (path,), _hint_at_book(path))


def _hint_at_book(path: Path) -> str:
    """Say how to scan the whole book, if a file is the first of one."""
    if path.stem == "index":
        with suppress(LilybankError):
            book = book_in(path.parent, Outlines())
            if book and len(book.chapters) > 1:
                return f"{path} is one file of a book; to take all {len(book.chapters)}, name its folder: {path.parent}"
    return ""


def _project_of_book(book: Book) -> Project:
    if not any(map(os.path.isfile, book.chapters)):
        raise LilybankError(f"{book.settings} leads to no chapter that exists.")
    remark = f"Took the {counted(len(book.chapters), 'file')} of the book in {book.settings}."
    return Project(book.settings.parent, book.chapters, remark, book.settings)


def _configured_paper(folder: Path) -> Path | None:
    """Return the paper that a lilybank.toml in or above a folder names."""
    paper = load_settings(folder).paper if find_project_file(folder) else ""
    if not paper:
        return None
    return Path(paper if folder.is_absolute() else os.path.relpath(paper))


def _project_in(folder: Path) -> Project:
    paper = _configured_paper(folder)
    if not paper or not paper.resolve().parent.is_relative_to(folder.resolve()):
        return _search(folder)
    if not paper.exists():
        raise LilybankError(f"{find_project_file(folder)} says that the paper is {paper}, and there is no such file.")
    if paper.is_dir() or paper.name in BOOK_FILES:
        return _project_named(paper)
    return Project(folder, (paper,), f"Took {paper}, which lilybank.toml names.")


def _search(folder: Path) -> Project:
    """Find the paper in a folder, or raise an error that lists what is there."""
    from lilybank.scan.candidates import find_candidates, list_folder  # A paper that is named does not wait for these.
    from lilybank.scan.main_file import choose_papers

    outlines, listing = Outlines(), list_folder(folder)
    best = choose_papers(folder, find_candidates(folder, listing, outlines), outlines)
    where = "This folder" if folder == Path() else str(folder)
    bound = " The folder is large, so only the files nearest its top were searched." if listing.is_cut_short else ""
    is_home = folder.resolve() == Path.home().resolve()
    if not best or ((is_home or listing.is_cut_short) and not best[0].has_list and best[0].path.parent != folder):
        found = name_some([*listing.papers, *listing.others], _MOST_LISTED) or "no files"
        raise LilybankError(f"{where} holds no paper; it has {found}.{bound}")
    if len(best) > 1:
        rivals = [one.path for one in best]
        named = name_some(rivals, _MOST_LISTED)
        raise RivalPapersError(f"{where} holds several papers: {named}. Name one.{bound}", rivals)
    path, papers = best[0].path, best[0].papers
    if path.name in BOOK_FILES:
        book = _project_of_book(Book(path, papers))
        return Project(folder, papers, book.remark + bound, path)
    if len(papers) > 1:
        named = name_some(papers, _MOST_LISTED)
        return Project(folder, papers, f"Took {len(papers)} files in the order of their names: {named}.")
    return Project(folder, papers, f"Took {path} as the main file.{bound}")


def find_companions(project: Project) -> list[Project]:
    """List the other documents of a project's folder that cite from its bibliographies, such as a supplement."""
    from lilybank.scan.candidates import find_candidates, list_folder

    outlines = Outlines()
    own = set(map(os.path.realpath, named_bibliographies(project)))
    if not own:
        return []
    companions = []
    for one in find_candidates(project.folder, list_folder(project.folder), outlines):
        if not one.citations or one.papers == project.papers:
            continue
        other = Project(project.folder, tuple(filter(os.path.isfile, one.papers)))
        named = set(map(os.path.realpath, _named_by(other, outlines, "")))
        # A chapter that is left out for now names no bibliography.
        is_loose_chapter = not one.has_list and one.files[0].kind == kind_by_suffix(project.papers[0])
        if named & own or (is_loose_chapter and not named):
            companions.append(other)
    return companions


def project_of(file: str | Path) -> Project:
    """Return the project that a chapter belongs to, or one of the file alone if nothing around it includes it."""
    path, outlines = Path(file), Outlines()
    real = os.path.realpath(path)
    with suppress(LilybankError, OSError):
        for project in _projects_around(path, outlines):
            if any(os.path.realpath(one.path) == real for one in outlines.with_includes(project.papers)):
                return project
    return Project(path.parent, (path,))


def _projects_around(path: Path, outlines: Outlines) -> Iterable[Project]:
    """Yield the projects that may include a file, the likeliest first."""
    configured = _configured_paper(path.parent)
    if configured:
        yield _search(configured) if configured.is_dir() else _project_named(configured)
    own = outlines.of(path)
    root = declared_root(path, own.text)
    if root:
        yield Project(root.parent, (root,))
    if own.has_main_class and "\\begin{document}" in own.code:
        return
    for folder in folders_above(path):
        book = book_in(folder, outlines) if own.kind in _PAGES else None
        if book:
            yield _project_of_book(book)
        yield from (Project(folder, (main,)) for main in _mains_in(folder, path, outlines))
        if own.kind in _PAGES and named_in_scripts(folder, outlines):
            yield _search(folder)
    if own.kind in _PAGES and path.name[0].isdigit():
        yield _search(path.parent)


def _mains_in(folder: Path, chapter: Path, outlines: Outlines) -> list[Path]:
    """List the files of one folder that may be a chapter's main file, those that include the most first."""
    kind = kind_by_suffix(chapter)
    names = sorted(os.listdir(folder)) if os.access(folder, os.R_OK) else []
    alike = [folder / name for name in names if kind_by_suffix(Path(name)) == kind][:_MOST_NEIGHBOURS]
    ranks = {}
    for path in alike:
        files = outlines.with_includes([path]) if path.suffix not in STYLE_SUFFIXES else []
        if len(files) > 1 and (kind != "latex" or any(one.document_class not in ("", "subfiles") for one in files)):
            ranks[path] = (-len(files), len(path.name))
    return sorted(ranks, key=ranks.__getitem__)


def named_bibliographies(project: Project, unsaved: Mapping[Path, str] | None = None, kind: str = "") -> list[Path]:
    """List the bibliographies that a project names, in order, whether or not they exist yet.

    A chapter that names none has those of the paper that it belongs to. `kind` overrides the files' suffixes."""
    outlines = Outlines(unsaved)
    named = _named_by(project, outlines, kind)
    first = project.papers[0]
    if not named and (kind or kind_by_suffix(first)) in ("latex", "typst", "org", *_PAGES):
        whole = project_of(first)
        root = declared_root(first, outlines.text_of(first))
        named = _named_by(Project(whole.folder, (root,)) if root else whole, outlines, kind)
        for folder in dict.fromkeys([first.parent, project.folder, whole.folder]):
            named = named or named_in_scripts(folder, outlines)
    unique: dict[str, Path] = {}
    for path in named:
        unique.setdefault(os.path.realpath(path), path)
    return list(unique.values())


def _named_by(project: Project, outlines: Outlines, kind: str) -> list[Path]:
    named = [path for paper in project.papers for path in named_in(outlines.with_includes([paper], kind))]
    pages = {paper.parent: paper for paper in project.papers if (kind or kind_by_suffix(paper)) in _PAGES}
    return named + [path for page in pages.values() for path in named_in_settings(page, outlines)]
