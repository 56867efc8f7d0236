"""Reads records from paths: Zotero's database, a PDF or a folder of PDFs, or a file of any other kind."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from lilybank.basics.errors import LilybankError, Problem
from lilybank.basics.files import read_bytes
from lilybank.basics.progress import Progress, quiet
from lilybank.bibtex import file_links
from lilybank.formats import kinds
from lilybank.formats.records import File, Loaded, Record
from lilybank.formats.zotero.folder import database_at

PATH_KINDS = ("zotero", "pdf")
"""The kinds that must be read from a path. The kinds that can be read from bytes are in `formats.kinds`."""
Files = Sequence[tuple[str, Sequence[Loaded]]]
"""The name of each file, with everything that was read from it."""


def read_all(files: Iterable[tuple[str, bytes]]) -> Files:
    """Parse the bytes of each named file into records. The kind and encoding are detected."""
    return [(name, list(kinds.read(data, name))) for name, data in files]


def _collect(items: Iterable[Loaded], name: str, lines: int, progress: Progress) -> list[Loaded]:
    """List the items of a file that has this many lines, showing progress while they are read."""
    collected: list[Loaded] = []
    for item in items:
        if len(collected) % 1000 == 0:
            progress(f"Reading {name.rpartition('/')[2]}", getattr(item, "line", 0), lines)
        collected.append(item)
    return collected


def read_paths(
    names: Iterable[str],
    kind: str | None = None,
    encoding: str | None = None,
    progress: Progress = quiet,
    keep_broken: bool = False,
) -> Files:
    """Read the records in these files and folders. The kind and encoding are detected unless they are given.

    With `keep_broken`, a .bib's broken entry gives the fields before its fault, as it does in bibtex."""
    return [file for name in names for file in _read_path(name, kind and kind.lower(), encoding, progress, keep_broken)]


def _read_path(name: str, kind: str | None, encoding: str | None, progress: Progress, keep_broken: bool) -> Files:
    path = Path(name)
    database = database_at(path) if kind in (None, "zotero") else None
    if database:
        from lilybank.formats.zotero.works import load

        progress("Reading Zotero's database", 0, 0)
        return [(name, [replace(one, file=name) if isinstance(one, Problem) else one for one in load(database)])]
    if kind == "zotero":
        raise LilybankError(f"{name} is neither Zotero's data folder nor its zotero.sqlite.")
    if kind in (None, "pdf") and path.is_dir():
        return [(name, list(_read_pdf_folder(path, progress)))]
    data = read_bytes(name)
    if kind == "pdf" or (kind is None and (data.startswith(b"%PDF-") or path.suffix.lower() == ".pdf")):
        if name == "-" or not path.is_file():
            raise LilybankError("A PDF cannot be imported from a pipe; give its file's name.")
        return [(name, [_read_pdf(path)])]
    folders, lines = file_links.folders_of(path, data), data.count(b"\n")
    items = kinds.read(data, name, kind, encoding, keep_broken)
    del data  # A large file's bytes must not stay in memory beside its text and its records.
    return [(name, _resolve_file_links(_collect(items, name, lines, progress), folders))]


def _read_pdf_folder(folder: Path, progress: Progress) -> Iterator[Loaded]:
    from lilybank.formats.pdf.first_page import pdfs_under

    paths = list(pdfs_under(folder))
    if not paths:
        raise LilybankError(f"{folder} is a folder that holds neither PDFs nor Zotero's database.")
    for done, path in enumerate(paths):
        progress("Reading PDFs", done, len(paths))
        yield _read_pdf(path)


def _read_pdf(path: Path) -> Loaded:
    """Make a record from a PDF. A failure is returned as a problem, so that the other files still load."""
    from lilybank.formats.pdf.first_page import record_of

    try:
        return record_of(read_bytes(path), path)
    except LilybankError as error:
        return Problem(f"{error} Add its reference in another way, and then attach it.", str(path.parent), failed=True)


def _resolve_file_links(items: Sequence[Loaded], folders: Sequence[Path]) -> Sequence[Loaded]:
    """Return the items, with the paths that each record's file links resolve to added as its `files`.

    A dead link gets the path that it would have beside the loaded file."""
    resolved = list(items)
    for place, item in enumerate(items):
        if isinstance(item, Record) and not item.reference.fields.keys().isdisjoint(file_links.FIELDS):
            links = file_links.paths_in_fields(item.reference.fields)
            files = (File(file_links.locate(link, folders) or folders[-1] / link) for link in links)
            resolved[place] = replace(item, files=tuple(dict.fromkeys(files)))
    return resolved
