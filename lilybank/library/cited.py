"""`library.cited`: the paper that is being written, and where it cites each reference."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from lilybank.basics.errors import LilybankError
from lilybank.basics.files import file_stamp
from lilybank.library.known_paper import KnownPaper, Survey
from lilybank.library.workspace import Subject, Workspace
from lilybank.model.reference import Reference

if TYPE_CHECKING:
    from lilybank.library.manuscripts.choices import ScanOptions
    from lilybank.library.manuscripts.scan import Scan
    from lilybank.scan.paper import Site

NO_PAPER = "No paper is known: open one in Scan, or name it with `find --in PAPER`."


class WhatIsCited(Subject):
    def __init__(self, workspace: Workspace, known: KnownPaper) -> None:
        super().__init__(workspace)
        self._known = known

    @property
    def papers(self) -> tuple[str, ...]:
        """Return the files or the folder of the known paper, or nothing if none is known."""
        return self._known.names

    def choose(self, names: Sequence[str], options: "ScanOptions | None" = None) -> None:
        """Make this the known paper. It is not read until something asks what it cites."""
        names = tuple(map(os.path.abspath, names))
        if (names, options) != (self._known.names, self._known.options):
            self._known.names, self._known.options, self._known.survey = names, options, None
            self._known.version += 1

    @property
    def survey(self) -> Survey | None:
        """Return the result of the last scan, without scanning."""
        return self._known.survey

    @property
    def name(self) -> str:
        """Return the known paper's name, for messages."""
        first = os.path.basename(self.papers[0])
        return first if len(self.papers) == 1 else f"{first} +{len(self.papers) - 1}"

    # Scanning

    def is_stale(self) -> bool:
        """Tell whether the paper has yet to be scanned, or it or the library has changed since."""
        survey = self.survey
        if survey is None:
            return bool(self.papers)
        if survey.generation != self._store.generation:
            return True
        return any(file_stamp(path) != stamp for path, stamp in survey.stamps.items())

    def scan(self) -> "Scan":
        """Scan the known paper as it is now. Nothing is written beside it."""
        from lilybank.library.manuscripts.manuscripts import Manuscripts  # Home starts without it.

        manuscripts = Manuscripts(self._workspace)
        options = self._known.options or manuscripts.choices(self.papers[0]).scan_options
        return manuscripts.scan(self.papers, options, pin=False)

    def refresh(self) -> Survey:
        """Scan the paper, and keep the result. This may run in a thread, and a failure is kept as the `fault`."""
        papers, last, generation = self.papers, self.survey or Survey(), self._store.generation
        # Stamps are taken first, so that a save during the scan is noticed. Files that were read before stay watched,
        # because an editor that saves by renaming leaves a moment in which a chapter is missing.
        stamps = {path: file_stamp(path) for path in (*map(Path, papers), *last.stamps)}
        try:
            scan = self.scan()
        except LilybankError as error:
            survey = Survey(last.scan, last.sites, last.starred, stamps, generation, str(error))
        else:
            files = [*scan.paper.files, *scan.paper.bibliographies]
            for path in {*files, *(file.parent for file in files)}.difference(stamps):
                stamps[path] = file_stamp(path)
            starred = frozenset(one.key.casefold() for one in scan.review.starred)
            survey = Survey(scan, _sites_by_key(scan), starred, stamps, generation)
        if papers == self.papers:
            self._known.survey = survey
            self._known.version += 1
        return survey

    # One reference

    def sites(self, reference: Reference) -> list["Site"]:
        """List the places that cite a reference by any of its keys, as of the last scan."""
        sites = self.survey.sites if self.survey else {}
        return [site for key in dict.fromkeys(map(str.casefold, reference.keys)) for site in sites.get(key, ())]

    def is_starred(self, reference: Reference) -> bool:
        return self.survey is not None and reference.key.casefold() in self.survey.starred

    def needed_by(self, reference: Reference) -> str:
        """Return the key of a work that the paper needs and that links to this one, as a chapter does to its book."""
        survey = self.survey
        if survey is None:
            return ""
        version = (self._transaction.version, self._known.version)
        linked = self._transaction.memo("linked from cited", lambda: self._linked_from(survey.sites), version)
        return linked.get(reference.id, "")

    def _linked_from(self, keys: Iterable[str]) -> dict[int, str]:
        """Find the works that those with these keys name in `crossref`, `xdata` and similar fields, to any depth.

        Return, by the id of each work found, the key of one work that names it directly. If a chapter is in a volume
        of a series, the volume's id gives the chapter's key, and the series' id gives the volume's."""
        by_key, linked = self._transaction.references.by_key, dict[int, str]()
        waiting = list(filter(None, map(by_key, keys)))
        while waiting:
            child = waiting.pop()
            for parent in filter(None, map(by_key, child.links)):
                if parent.id not in linked:
                    linked[parent.id] = child.key
                    waiting.append(parent)
        return linked

    # Queries

    def ids(self, file: str = "") -> set[int]:
        """Return the ids of the references that the paper needs, or that one of its files or folders does."""
        survey = self._require_survey()
        keys = {*survey.sites, *survey.starred}
        if file:
            names = self._files_called(file, survey)
            keys = {key for key, sites in survey.sites.items() if any(site.source.name in names for site in sites)}
        found = filter(None, map(self._transaction.references.by_key, keys))
        return {reference.id for reference in found}.union(self._linked_from(keys))

    def caution_about(self, query: str) -> str:
        """Return a warning if a query asks what is uncited, while another document cites from the same .bib."""
        if not self.papers or "is:uncited" not in query.lower():
            return ""
        others = self._transaction.memo("companions", self._find_companions, self.papers)
        return f"Citations in {', '.join(others[:3])} are not counted." if others else ""

    def _find_companions(self) -> list[str]:
        from lilybank.scan.project import find_companions, find_project

        try:
            project = find_project(self.papers)
            named = set(map(os.path.realpath, project.papers))
            firsts = (one.papers[0] for one in find_companions(project))
            return [path.name for path in firsts if os.path.realpath(path) not in named]
        except LilybankError:
            return []

    def counts(self) -> dict[int, int]:
        """Return the number of places that cite each reference, by id, for those that have any."""
        found = filter(None, map(self._transaction.references.by_key, self._require_survey().sites))
        return {reference.id: len(self.sites(reference)) for reference in found}

    def _require_survey(self) -> Survey:
        if not self.papers:
            raise LilybankError(NO_PAPER)
        survey = self.survey
        if survey is None or (not self._known.is_watched and self.is_stale()):
            survey = self.refresh()
        if survey.fault:
            raise LilybankError(survey.fault)
        return survey

    def _files_called(self, typed: str, survey: Survey) -> set[str]:
        """Return the paper's files that a name, a stem or a folder means, or else those that it is the start of."""
        assert survey.scan
        names = {site.source.name for sites in survey.sites.values() for site in sites}
        names.update(map(str, survey.scan.paper.files))
        wanted = f"/{os.path.normpath(typed).lstrip('/')}".casefold()
        paths = {name: os.path.abspath(name).casefold() for name in names}
        # The folders above the paper's own are no part of a chapter's name.
        above = len(os.path.dirname(os.path.commonpath(list(map(os.path.dirname, paths.values())))))
        rules = (
            lambda path: path.endswith(wanted) or os.path.splitext(path)[0].endswith(wanted),
            lambda path: f"{wanted}/" in path[above:],
            lambda path: wanted in path[above:],
        )
        for rule in rules:
            found = {name for name, path in paths.items() if rule(path)}
            if found:
                return found
        raise LilybankError(f"{self.name} has no file called {typed}.")

    def place_of(self, site: "Site") -> str:
        """Return a site's file, from the paper's folder, and its line, such as `chapters/intro.tex:12`."""
        first = self.papers[0]
        folder = first if os.path.isdir(first) else os.path.dirname(first)
        return f"{os.path.relpath(site.source.name, folder)}:{site.source.position(site.start)[0]}"


def _sites_by_key(scan: "Scan") -> dict[str, list["Site"]]:
    sites: dict[str, list[Site]] = {}
    for one in scan.review.cited.values():
        sites.setdefault(one.key.casefold(), []).extend(one.sites)
    return sites
