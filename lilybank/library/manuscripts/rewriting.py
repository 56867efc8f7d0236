"""Writing new keys into papers: planning the edits, and making them alone or with the commit that makes those keys."""

import os
import subprocess
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path

from lilybank.basics.errors import LilybankError, OvertakenError, PartlyDoneError
from lilybank.basics.file_changes import (
    FileChange,
    PreparedChange,
    apply_all,
    postponing_signals,
    prepare_all,
    refuse_stream,
)
from lilybank.basics.files import holds
from lilybank.basics.frozen import frozen
from lilybank.basics.wording import counted
from lilybank.bibtex.file import BibFile
from lilybank.library.manuscripts.bib_keys import rename_entries
from lilybank.library.manuscripts.choices import ScanOptions
from lilybank.library.manuscripts.reading import read_project
from lilybank.library.manuscripts.sources import Sources
from lilybank.library.transaction import Transaction
from lilybank.library.workspace import Workspace
from lilybank.scan import kinds
from lilybank.scan.key_sites import find_mentions, locate_keys, replace_keys, spell_key
from lilybank.scan.paper import Citation, Manuscript, Site, Source
from lilybank.scan.project import Project, find_companions, find_project

_NEVER_CHANGED = "{} is a Word manuscript, which is never written over; old keys and pinned allusions go on citing."


@frozen
class PaperEdit:
    """One file's contents as they were read, and with the new keys."""

    name: str
    before: bytes
    after: bytes
    citations: int


def plan_edits(papers: Iterable[Manuscript], keys: Mapping[str, str]) -> list[PaperEdit]:
    """Return an edit for each file that needs one. `keys` maps what is cited, in any letter case, to its new key."""
    folded = {old.casefold(): new for old, new in keys.items()}
    by_file: dict[str, tuple[Manuscript, dict[int, tuple[Site, str]]]] = {}
    for paper in papers:
        if paper.archive:
            raise LilybankError(_NEVER_CHANGED.format(paper.root.name))
        for site, key in sites_to_change(paper, folded):
            # A file may be included twice, or by two papers, or be reached through a symlink.
            _, places = by_file.setdefault(os.path.realpath(site.source.name), (paper, {}))
            places[site.start] = site, key
    return [_plan_file_edit(paper, list(places.values()), folded) for paper, places in by_file.values()]


def sites_to_change(paper: Manuscript, keys: Mapping[str, str]) -> Iterator[tuple[Site, str]]:
    """Yield each place in a paper that holds an old key, with the new key as it must be spelt there."""
    for source, directive in paper.directives():
        if not isinstance(directive, Citation) or not any(cite.key.casefold() in keys for cite in directive.cites):
            continue
        for text, site in locate_keys(directive, source, paper.kind_of(source)):
            new = keys.get(text.casefold(), text)
            if new == text:
                continue
            mentioned = [one for stretch in paper.mentions for one in find_mentions(text, stretch)]
            if not site.text and not mentioned:
                paper.warn(f"{text} is not spelt out here, so it could not be changed to {new}", site)
            for one in [site, *mentioned]:
                if one.text:
                    yield one, spell_key(new, one, paper.kind_of(source))


def _plan_file_edit(paper: Manuscript, places: list[tuple[Site, str]], keys: Mapping[str, str]) -> PaperEdit:
    """Build the edit that writes new keys at these places in one file, and check that it reads back correctly."""
    source = places[0][0].source
    decoded = source.decoded
    text = replace_keys(decoded.text, places)
    try:
        edit = PaperEdit(source.name, decoded.encode(decoded.text), decoded.encode(text), len(places))
    except UnicodeEncodeError:
        raise LilybankError(f"{source.name} is in {decoded.encoding}, which cannot hold the new key.") from None
    _check_reads_back(paper, source, text, keys)
    return edit


def _check_reads_back(paper: Manuscript, source: Source, text: str, keys: Mapping[str, str]) -> None:
    """Refuse a key that this kind of paper cannot spell where it stands, such as `a]b` in `@cite[…]`."""
    before, after = (_cited_keys(paper, source, version, keys) for version in (source.text, text))
    for old, found in zip_longest(before, after, fillvalue=""):
        # An old key stays where a macro from another file supplies it.
        if found not in (old, keys.get(old.casefold())):
            new = keys.get(old.casefold(), "the new key")
            raise LilybankError(f"{source.name} cannot cite {new}: it would be misread there, so it was left alone.")


def _cited_keys(paper: Manuscript, source: Source, text: str, keys: Mapping[str, str]) -> list[str]:
    """Return the keys that one of the paper's files would cite if it held this text."""
    new_keys = set(keys.values())
    brackets = max((one.brackets for one in source.directives if isinstance(one, Citation)), default="")
    decoded = replace(source.decoded, text=text)
    read = kinds.find(
        source.name, decoded, paper.kind_of(source), brackets, lambda key: key in new_keys or paper.is_key(key)
    )
    return read.root.cited_keys()


_MOST_RETRIES = 4
"""How many more times the papers are read while someone keeps saving them."""
_GIT_SECONDS = 10
_NOT_ALL_PAPERS = "The library has the new keys, but not every paper has."
_NOT_COMMITTED = "The new keys are not committed yet, so no paper was changed; the old keys go on citing."
_HOW_TO_FINISH = "The old keys go on citing. `lilybank rename OLD NEW --in PAPER` changes a paper that still has one."


@frozen
class ChangedFile:
    name: str
    backup: str
    """The backup's name. It is empty if git holds the file as it was."""
    citations: int

    def __str__(self) -> str:
        return f"{counted(self.citations, 'key')} changed in {self.name}; {self.backup or 'git'} holds it as it was."


@frozen
class Rewriting:
    """Edits to papers that have passed every check and have their room on disk."""

    edits: Sequence[PaperEdit]
    prepared: Sequence[PreparedChange]

    @property
    def changed(self) -> list[ChangedFile]:
        pairs = zip(self.edits, self.prepared, strict=True)
        return [ChangedFile(edit.name, one.backup, edit.citations) for edit, one in pairs if one.is_applied]

    def write(self) -> list[ChangedFile]:
        """Change all of the files, or none."""
        apply_all(self.prepared)
        return self.changed


@contextmanager
def prepare_rewriting(edits: Sequence[PaperEdit]) -> Iterator[Rewriting]:
    """Check that every edit to a paper can be made, and yield a `Rewriting` whose `write` makes them."""
    changes = []
    for edit in edits:
        refuse_stream(edit.name)
        # Besides a file that was just saved, this finds one whose text does not encode to the bytes it came from.
        if not holds(edit.name, edit.before):
            raise OvertakenError(f"{edit.name} is not a file as it was scanned, so it was left alone.")
        changes.append(FileChange(edit.name, edit.before, edit.after, not _is_in_git(edit.name, edit.before)))
    with prepare_all(changes) as prepared:
        yield Rewriting(edits, prepared)


class Renaming:
    """New keys for some references, and the papers that are to cite them."""

    def __init__(self, workspace: Workspace, new_keys: Mapping[str, str], papers: Sequence[str | Project]) -> None:
        self._workspace = workspace
        self._projects = [one if isinstance(one, Project) else find_project([one]) for one in papers]
        self._projects += [other for one in self._projects if one.is_whole_folder for other in find_companions(one)]
        for path in (path for project in self._projects for path in project.papers):
            refuse_stream(str(path))
        renamed = [(workspace.current.references.require(old), new) for old, new in new_keys.items()]
        self._by_id = {reference.id: new for reference, new in renamed if reference.key != new}
        self._by_old_key = {old: new for reference, new in renamed for old in reference.keys}
        self._warned: set[str] = set()
        self._changed: list[ChangedFile] = []

    def rehearse(self) -> list[PaperEdit]:
        """Return the edits that the papers need, refusing what `commit` would refuse of them. Nothing changes."""
        edits = self._plan()
        with prepare_rewriting(edits):
            return edits

    def commit(self, message: str, build: Callable[[Transaction], None]) -> list[ChangedFile]:
        """Prepare the papers, commit the keys that `build` gives, and then rewrite the papers.

        In this order even a kill leaves no paper citing a key that the library lacks, as old keys go on citing."""
        with prepare_rewriting(self._plan()) as rewriting:
            try:
                _, receipt = self._workspace.transact(message, build)
            except (LilybankError, OSError, KeyboardInterrupt) as error:
                if not self._is_committed():
                    raise
                self._rewrite(rewriting)
                if isinstance(error, KeyboardInterrupt):
                    error.add_note(self._report())
                    raise
                raise PartlyDoneError(self._report(f"The library has the new keys, despite this: {error}")) from None
            if not receipt.waiting:
                self._rewrite(rewriting)
        for notice in receipt.notices:
            self._workspace.notify(notice)
        if receipt.waiting:
            self._workspace.notify(_NOT_COMMITTED)
        return self._changed

    def _rewrite(self, rewriting: Rewriting) -> None:
        """Change every paper that can still be changed. It is too late to stop, so ctrl+c waits until that is done."""
        refusal = None
        try:
            with postponing_signals():
                for prepared in rewriting.prepared:
                    with suppress(LilybankError):  # If the cause lasts, the next attempt reports it.
                        prepared.apply()
                self._changed += rewriting.changed
                if len(self._changed) < len(rewriting.edits):
                    refusal = self._rewrite_afresh()
        except KeyboardInterrupt as interrupt:
            interrupt.add_note(self._report(_NOT_ALL_PAPERS if refusal else "The library has the new keys."))
            raise
        if refusal:
            raise PartlyDoneError(self._report(_NOT_ALL_PAPERS, str(refusal), _HOW_TO_FINISH))

    def _rewrite_afresh(self) -> LilybankError | None:
        """Read the papers again, as some were saved during the commit, and change them. Return what prevents that."""
        refusal: LilybankError | None = None
        for _ in range(_MOST_RETRIES):
            try:
                with prepare_rewriting(self._plan()) as rewriting:
                    self._changed += rewriting.write()
                return None
            except OvertakenError as error:
                refusal = error
            except LilybankError as error:
                return error
        return refusal

    def _report(self, *lines: str) -> str:
        return "\n".join([*lines, *map(str, self._changed)])

    def _is_committed(self) -> bool:
        """Say whether the library has the new keys, as it does if the commit was stopped too late."""
        store = self._workspace.store
        with suppress(LilybankError, OSError):
            store.refresh()
            held = [(store.get(number), new) for number, new in self._by_id.items()]
            return bool(held) and all(reference is not None and reference.key == new for reference, new in held)
        return False

    def _plan(self) -> list[PaperEdit]:
        """Work out the edits for the papers as they are now. The user hears of each warning only once."""
        papers, bibliographies = [], dict[str, Path]()
        for project in self._projects:
            sources = Sources(self._workspace.current)
            papers.append(read_project(project, sources, ScanOptions()))
            self._refuse_taken_keys(sources)
            bibliographies |= {os.path.realpath(path): path for path in sources.named}
        edits = plan_edits(papers, self._by_old_key)
        edits += filter(None, map(self._plan_bibliography_edit, bibliographies.values()))
        for paper in papers:
            for warning in paper.warnings:
                self._warn(str(warning))
        return edits

    def _refuse_taken_keys(self, sources: Sources) -> None:
        """Refuse a new key that a paper's own bibliography has for another work. Warn if it needs a change by hand."""
        renamed = {old.casefold() for old in self._by_old_key}
        for old, new in self._by_old_key.items():
            holder, own = sources.named_file_of(new), sources.named_file_of(old)
            if holder and new.casefold() not in renamed and not sources.is_named_work(new, sources.by_key(old)):
                raise LilybankError(f"The key {new} is taken by another work in {holder}.")
            if own and old != new and not holder and own.suffix.lower() != ".bib":
                self._warn(f"{own} is not a .bib, so change {old} to {new} there by hand.")

    def _plan_bibliography_edit(self, path: Path) -> PaperEdit | None:
        """Return the edit that gives the new keys to a .bib that a paper names, if it has any of the old ones."""
        if path.suffix.lower() != ".bib":
            return None
        file = BibFile.read(path)
        data, count = rename_entries(file, {old.casefold(): new for old, new in self._by_old_key.items()})
        return PaperEdit(file.name, file.data, data, count) if count else None

    def _warn(self, warning: str) -> None:
        if warning not in self._warned:
            self._warned.add(warning)
            self._workspace.notify(warning)


def _is_in_git(name: str, data: bytes) -> bool:
    """Say whether the latest commit of the file's repository has exactly these contents for it."""
    path = Path(os.path.realpath(name))
    if not any(os.path.exists(folder / ".git") for folder in path.parents):
        return False
    # Run from a git hook, the program inherits variables that would point git at another repository.
    environment = {variable: value for variable, value in os.environ.items() if not variable.startswith("GIT_")}
    # Unlike `git status`, this runs none of the repository's filters, and is not misled by --assume-unchanged.
    command = ["git", "cat-file", "blob", f"HEAD:./{path.name}"]
    try:
        held = subprocess.run(command, cwd=path.parent, env=environment, capture_output=True, timeout=_GIT_SECONDS)
    except (OSError, subprocess.TimeoutExpired):
        return False
    return held.returncode == 0 and held.stdout == data
