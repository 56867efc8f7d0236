"""`Library`, the entry point for commands, screens and other programs. docs/python.md lists its public methods."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Generic, TypeVar

from lilybank.basics.errors import LilybankError, NotFoundError, Problem
from lilybank.basics.folders import cache_folder, data_folder
from lilybank.basics.progress import Progress, quiet
from lilybank.basics.settings import Settings, file_that_sets, is_for_lab, load_settings
from lilybank.library.known_paper import KnownPaper
from lilybank.library.references.reading import HeldReference
from lilybank.library.workspace import Notify, Subject, Workspace
from lilybank.model.reference import Reference
from lilybank.store.store import Store
from lilybank.store.unindexed import UnindexedStore

if TYPE_CHECKING:
    from lilybank.library.catalogue.catalogue import Catalogue
    from lilybank.library.cited import WhatIsCited
    from lilybank.library.cited_keys import CitedKeys
    from lilybank.library.cleaning.cleaning import Cleaning
    from lilybank.library.doctor import Doctor
    from lilybank.library.downloads.downloads import Downloads
    from lilybank.library.duplicates.duplicates import Duplicates
    from lilybank.library.history.updates import Updates
    from lilybank.library.intake.intake import Intake
    from lilybank.library.intake.lookups import Lookups
    from lilybank.library.intake.online import Online
    from lilybank.library.intake.report import LoadReport
    from lilybank.library.intake.templates import GuidedEntry
    from lilybank.library.key_patterns import KeyPatterns
    from lilybank.library.lint.lint import Lint
    from lilybank.library.manuscripts.manuscripts import Manuscripts
    from lilybank.library.manuscripts.scan import Scan
    from lilybank.library.news import News
    from lilybank.library.notes.notes import Notes
    from lilybank.library.notes.read_status import ReadStatuses
    from lilybank.library.output.output import Output
    from lilybank.library.output.output_files import OutputFiles
    from lilybank.library.output.preview import Previews
    from lilybank.library.papers.papers import Papers
    from lilybank.library.query.browse import Browsing
    from lilybank.library.query.search import Search
    from lilybank.library.references.editing import Editing
    from lilybank.library.references.reading import References
    from lilybank.library.sharing.keepers import Keepers
    from lilybank.library.sharing.sharing import Sharing
    from lilybank.library.uncommitted import Drafts, Uncommitted
    from lilybank.model.changes import Update

S = TypeVar("S", bound=Subject)
FileName = str | os.PathLike[str]
Cited = str | Reference
"""A reference, or any of its keys."""


def _log(notice: str) -> None:
    """Send a notice to Python's logging, which is the default for programs that use the API."""
    import logging  # Importing it takes a tenth of a quick command's time, and commands do not use it.

    logging.getLogger("lilybank").warning(notice)


def _key(cited: Cited) -> str:
    return cited.key if isinstance(cited, Reference) else cited


def _keys(cited: Cited | Iterable[Cited]) -> list[str]:
    return [_key(one) for one in ([cited] if isinstance(cited, str | Reference) else cited)]


def _file(name: FileName) -> str:
    """Return a path as text with `~` expanded, since no shell has done that."""
    return os.path.expanduser(name)


def _files(names: FileName | Iterable[FileName]) -> list[str]:
    return [_file(name) for name in ([names] if isinstance(names, str | os.PathLike) else names)]


def _field_text(field: str, value: str | int | None) -> str:
    """Convert a value given for a field to text. Raise an error unless it is text, a whole number or `None`."""
    if isinstance(value, bool) or not isinstance(value, str | int | None):
        raise LilybankError(f"The value of {field} must be text, a whole number or None, not {value!r}.")
    return "" if value is None else str(value)


def _named_library(name: FileName | None) -> FileName | None:
    """Return the library that the caller or the environment names, which comes before any in the settings."""
    return name or os.environ.get("LILYBANK_LIBRARY")


def locate_library(name: FileName | None, settings: Settings) -> Path:
    """Return the path of the library that is named, or else of the one that the environment or the settings give."""
    return Path(_named_library(name) or settings.library or data_folder() / "library").expanduser().absolute()


def is_bibfile(path: Path) -> bool:
    return path.suffix.lower() == ".bib" and not os.path.isdir(path)


def _open_store(path: Path, cache: Path, progress: Progress, store_class: type[Store], notes: str) -> Store:
    """Open the store of a library's folder, or of a .bib that is used in place."""
    if not is_bibfile(path):
        return store_class(path, cache, progress)
    from lilybank.library.in_place.mirror import Mirror  # Only a .bib needs this slow import.

    return Mirror(path, cache, progress, notes)


class _Lazy(Generic[S]):
    """An attribute of `Library` that imports a subject's class on first use, so a command loads only what it needs."""

    def __init__(self, module: str, class_name: str) -> None:
        self._module, self._class_name = module, class_name

    def __get__(self, workspace: Workspace | None, owner: type) -> S:
        if workspace is None:
            raise AttributeError(f"{self._class_name} belongs to an open library, not to its class")
        subject: type[S] = getattr(import_module(self._module), self._class_name)
        return subject(workspace)


class Library(Workspace):
    """A library of references: a folder, or a .bib opened in place.

    Its methods do whole jobs. Its attributes, such as `notes` and `lint`, offer the finer steps of each subject."""

    _store_class = Store

    references: "_Lazy[References]" = _Lazy("lilybank.library.references.reading", "References")
    catalogue: "_Lazy[Catalogue]" = _Lazy("lilybank.library.catalogue.catalogue", "Catalogue")
    browse: "_Lazy[Browsing]" = _Lazy("lilybank.library.query.browse", "Browsing")
    search: "_Lazy[Search]" = _Lazy("lilybank.library.query.search", "Search")
    editing: "_Lazy[Editing]" = _Lazy("lilybank.library.references.editing", "Editing")
    key_patterns: "_Lazy[KeyPatterns]" = _Lazy("lilybank.library.key_patterns", "KeyPatterns")
    notes: "_Lazy[Notes]" = _Lazy("lilybank.library.notes.notes", "Notes")
    read_statuses: "_Lazy[ReadStatuses]" = _Lazy("lilybank.library.notes.read_status", "ReadStatuses")
    lint: "_Lazy[Lint]" = _Lazy("lilybank.library.lint.lint", "Lint")
    cleaning: "_Lazy[Cleaning]" = _Lazy("lilybank.library.cleaning.cleaning", "Cleaning")
    papers: "_Lazy[Papers]" = _Lazy("lilybank.library.papers.papers", "Papers")
    downloads: "_Lazy[Downloads]" = _Lazy("lilybank.library.downloads.downloads", "Downloads")
    duplicates: "_Lazy[Duplicates]" = _Lazy("lilybank.library.duplicates.duplicates", "Duplicates")
    intake: "_Lazy[Intake]" = _Lazy("lilybank.library.intake.intake", "Intake")
    lookups: "_Lazy[Lookups]" = _Lazy("lilybank.library.intake.lookups", "Lookups")
    online: "_Lazy[Online]" = _Lazy("lilybank.library.intake.online", "Online")
    entry: "_Lazy[GuidedEntry]" = _Lazy("lilybank.library.intake.templates", "GuidedEntry")
    output: "_Lazy[Output]" = _Lazy("lilybank.library.output.output", "Output")
    previews: "_Lazy[Previews]" = _Lazy("lilybank.library.output.preview", "Previews")
    output_files: "_Lazy[OutputFiles]" = _Lazy("lilybank.library.output.output_files", "OutputFiles")
    manuscripts: "_Lazy[Manuscripts]" = _Lazy("lilybank.library.manuscripts.manuscripts", "Manuscripts")
    uncommitted: "_Lazy[Uncommitted]" = _Lazy("lilybank.library.uncommitted", "Uncommitted")
    drafts: "_Lazy[Drafts]" = _Lazy("lilybank.library.uncommitted", "Drafts")
    updates: "_Lazy[Updates]" = _Lazy("lilybank.library.history.updates", "Updates")
    news: "_Lazy[News]" = _Lazy("lilybank.library.news", "News")
    keepers: "_Lazy[Keepers]" = _Lazy("lilybank.library.sharing.keepers", "Keepers")
    sharing: "_Lazy[Sharing]" = _Lazy("lilybank.library.sharing.sharing", "Sharing")
    doctor: "_Lazy[Doctor]" = _Lazy("lilybank.library.doctor", "Doctor")

    def __init__(
        self,
        folder: FileName | None = None,
        *,
        must_exist: bool = False,
        progress: Progress = quiet,
        notify: Notify = _log,
        cache: Path | None = None,
        project: Path | None = None,
    ) -> None:
        settings = load_settings(project)
        self.folder = locate_library(folder, settings)
        store = _open_store(self.folder, cache or cache_folder(), progress, self._store_class, settings.notes)
        super().__init__(store, settings, progress, notify, project)
        self.known_paper = KnownPaper(settings.paper)
        if must_exist and not self.exists:
            raise NotFoundError(f"There is no library in {self.folder}.")
        if not _named_library(folder) and os.path.isabs(settings.library):
            self._require_labs_library()

    def _require_labs_library(self) -> None:
        """Refuse a missing library that a lab's settings name. Its disk may be away, and a new one would hide that."""
        is_there = os.path.exists(self.folder) if self.is_bibfile else self.exists or self.store.has_lost_settings
        if is_there:
            return
        file = file_that_sets("library", project=self.project)
        if is_for_lab(file):
            advice = f"if it is yet to be made, run `lilybank init --library {self.folder}`"
            raise file.fault("library", f"there is no library in {self.folder}; {advice}")

    def __repr__(self) -> str:
        return f"Library({str(self.folder)!r})"

    @property
    def cited(self) -> "WhatIsCited":
        from lilybank.library.cited import WhatIsCited

        return WhatIsCited(self, self.known_paper)

    @property
    def cited_keys(self) -> "CitedKeys":
        from lilybank.library.cited_keys import CitedKeys

        return CitedKeys(self, self.cited)

    @property
    def name(self) -> str:
        return self.store.settings.name or self.folder.name

    @property
    def exists(self) -> bool:
        return self.store.exists

    @property
    def is_bibfile(self) -> bool:
        """Say whether this is a .bib opened in place, which `folder` then names."""
        return self.store.location != self.store.disk.folder

    @property
    def writable(self) -> bool:
        return self.store.writable

    @property
    def damage(self) -> list[str]:
        """List what is wrong with the library's files, one sentence for each fault."""
        return self.store.damage

    @property
    def problems(self) -> list[Problem]:
        """List the entries of a .bib opened in place that are broken, or that had to be given another key."""
        return list(self.store.problems)

    # Reading

    def find(self, query: str = "", limit: int | None = None) -> list[HeldReference]:
        """Return the references that match a query, best first. The query's spelling is not corrected."""
        self._catch_up()
        self.search.read_linked_papers(query)
        ids = self.search.start(query).finish()[:limit]
        return [HeldReference.of(reference, self.current) for reference in self.references.each(ids)]

    def get(self, key: Cited) -> HeldReference:
        """Return the reference that a key or a redirect cites."""
        self._catch_up()
        return HeldReference.of(self.references.require(_key(key)), self.current)

    def show(self, key: Cited, format: str = "") -> str:
        """Format a reference as plain text."""
        self._catch_up()
        return self.output.view([self.references.require(_key(key))], format).strip()

    def export(self, query: str = "", kind: str = "bibtex", *, journals: str = "") -> str:
        """Write the references that match a query as text of the given kind, in the order added."""
        self._catch_up()
        topic = None if query.strip() else ""
        return "".join(self.output.dump(self.search.select(query), kind, topic, journals))

    def history(self, key: Cited = "", limit: int | None = None) -> "list[Update]":
        """Return the library's updates, or the parts of them that concern one reference, newest first."""
        self._catch_up()
        reference = self.references.require(_key(key)) if key else None
        return [self.updates.get(number, reference) for number in self.updates.numbers(reference)[:limit]]

    # Papers that cite

    def _read_paper(self, paper: FileName | Iterable[FileName]) -> "Scan":
        """Scan a file, several files or a folder, and tell the user which were taken."""
        scan = self.manuscripts.scan(_files(paper))
        for notice in filter(None, [scan.remark, *scan.notices()]):
            self.notify(notice)
        return scan

    def scan(
        self, paper: FileName | Iterable[FileName], format: str = "", medium: str = "", *, journals: str = ""
    ) -> str:
        """Return a paper's text with its citations replaced and its bibliography in place."""
        from lilybank.library.manuscripts.choices import FormatOptions

        self._catch_up()
        scan = self._read_paper(paper)
        if medium.lower() == "docx":
            raise LilybankError("A Word file is not text; `write_scan` writes one.")
        known = len(scan.paper.warnings)
        text = self.manuscripts.format(scan, FormatOptions(format, medium, journals=journals)).to_text()
        for warning in scan.paper.warnings[known:]:
            self.notify(str(warning))
        return text

    def write_scan(
        self,
        paper: FileName | Iterable[FileName],
        output: FileName,
        format: str = "",
        medium: str = "",
        *,
        journals: str = "",
    ) -> list[Problem]:
        """Scan a paper into a file, which may be a .docx, by the rules of `-o`, and return the problems found."""
        from lilybank.library.manuscripts.choices import FormatOptions

        self._catch_up()
        scan = self._read_paper(paper)
        self.manuscripts.write_paper(scan, FormatOptions(format, medium, journals=journals), _file(output))
        return scan.problems()

    def review(self, paper: FileName | Iterable[FileName]) -> list[Problem]:
        """Scan a paper, and return the problems with its citations."""
        self._catch_up()
        return self._read_paper(paper).problems()

    def extract(
        self,
        paper: FileName | Iterable[FileName],
        kind: str = "",
        omit: Iterable[str] | None = None,
        *,
        journals: str = "",
    ) -> str:
        """Return the references that a paper cites, written for the paper's own tools unless `kind` is given."""
        from lilybank.library.manuscripts.choices import ExtractOptions

        self._catch_up()
        options = ExtractOptions(kind, None if omit is None else tuple(_keys(omit)), journals)
        return self.manuscripts.extract(self._read_paper(paper), options)

    # Changing. Each of these is one update, or a part of the open transaction.

    @contextmanager
    def transaction(self, message: str = "") -> Iterator["Library"]:
        """Commit the changes made in a `with` block together at its end, or not at all if an exception ends it."""
        self._catch_up()
        outside = self.current, self.is_nested
        self.current, self.is_nested = self.begin(), True
        try:
            yield self
            if self.current.parent:
                self.uncommitted.keep()
            elif self.uncommitted.changed:
                for notice in self.uncommitted.commit(message).notices:
                    self.notify(notice)
        finally:
            self.current, self.is_nested = outside

    def load(self, files: FileName | Iterable[FileName], *, topic: str = "", duplicates: str = "merge") -> "LoadReport":
        """Load references from files of any supported kind."""
        return self.intake.load(self.intake.read(_files(files)), topic=topic, duplicates=duplicates)

    def load_text(self, text: str, *, topic: str = "", duplicates: str = "merge") -> "LoadReport":
        return self.intake.load(self.intake.read_text(text), topic=topic, duplicates=duplicates)

    def set(self, key: Cited, fields: Mapping[str, str | int | None]) -> HeldReference:
        """Give some fields of a reference new values. An empty value removes its field."""
        values = {field: _field_text(field, value) for field, value in fields.items()}
        return HeldReference.of(self.editing.set_fields(_key(key), values), self.current)

    def rename(self, old: Cited, new: str) -> HeldReference:
        """Change a reference's key. The old key goes on citing it, as a redirect."""
        return HeldReference.of(self.editing.rename(_key(old), new), self.current)

    def merge(self, keep: Cited, others: Cited | Iterable[Cited]) -> HeldReference:
        """Merge `others` into `keep`. They fill its empty fields, and their keys become its redirects."""
        kept = self.get(keep)
        self.duplicates.merge(_key(keep), _keys(others))
        # In a .bib its key may have changed, as from `lind~2` to `lind`.
        return self.get(self.current.references.get(kept.id) or keep)

    def withdraw(self, keys: Cited | Iterable[Cited]) -> None:
        """Hide references from lists, searches and exports. Papers can still cite them."""
        self.editing.withdraw(_keys(keys))

    def restore(self, keys: Cited | Iterable[Cited]) -> None:
        """Bring back withdrawn references."""
        self.editing.restore(_keys(keys))

    def note(self, key: Cited, text: str, *, private: bool = False) -> None:
        """Add a note to a reference. A private note is written at once, to its owner's home folder."""
        self._catch_up()
        self.notes.add(self.references.require(_key(key)), text, private)

    def attach(self, key: Cited, file: FileName) -> None:
        """Copy a file into the library as a paper of a reference."""
        self._catch_up()
        self.papers.attach(_key(key), _file(file))

    def undo(self, update: int | None = None, *, force: bool = False) -> bool:
        """Reverse an update, by default this user's latest, and say whether anything was left to reverse."""
        self._catch_up()
        return self.updates.undo(self.updates.last_undoable() if update is None else update, force)

    def create(self, shared: bool = False) -> None:
        """Create the library if it is missing. `shared` lets the folder's Unix group write to it."""
        self.sharing.create(shared)

    def _catch_up(self) -> None:
        """Take in others' commits, except in an open transaction, whose reads must hold until it commits."""
        if not self.is_nested:
            self.refresh()


class UnindexedLibrary(Library):
    """A library for a command that only reads a few references by their keys.

    It does not make a new user wait for their index. Damage elsewhere in the library is reported by their next command.
    """

    _store_class = UnindexedStore
