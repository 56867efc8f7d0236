"""`library.online`: searches the online catalogues, follows citations, and adds the works that are found."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from lilybank.basics.errors import LilybankError, NotFoundError
from lilybank.basics.wording import counted
from lilybank.formats.records import Record
from lilybank.library.duplicates.duplicates import Duplicates
from lilybank.library.intake.intake import Intake
from lilybank.library.intake.lookups import identifiers_of
from lilybank.library.intake.online_subject import OnlineSubject
from lilybank.library.intake.report import LoadReport
from lilybank.library.intake.title_fit import title_fits
from lilybank.lookups import services
from lilybank.lookups.answers import FoundWork
from lilybank.lookups.queries import read_query
from lilybank.lookups.web import ServiceError
from lilybank.model.fields import FIELDS
from lilybank.model.identifiers import Identifier, identify
from lilybank.model.reading import Reading

SERVICES = {name: catalogue.title for name, catalogue in services.CATALOGUES.items()}
"""The title of each catalogue, under the name that `search` takes."""
MOST_FOUND, MOST_CITING, MOST_REFERENCES = 20, 100, 500
_FIELD_NAMES = {name for field in FIELDS for name in (field.bibtex, field.biblatex)}


@dataclass(frozen=True)
class Hit:
    """A work that a catalogue lists."""

    work: FoundWork
    identifier: str
    """Text that `add` reads as this work. It is empty only for an item of a reference list that has no DOI."""
    held: str = ""
    """The library's key for the work, if the library has it."""


class Online(OnlineSubject):
    def search(self, words: str, service: str = "crossref", limit: int = MOST_FOUND) -> list[Hit]:
        """Send a query to a catalogue, and return the works it finds, best first. An identifier is looked up."""
        if service not in SERVICES:
            raise LilybankError(f"There is no catalogue called {service}; choose from {', '.join(SERVICES)}.")
        identifier = identify(words)
        if identifier and not words.strip().isdecimal():  # A bare number is more often a year than a PMID.
            return self._make_hits(self._look_up_if_known(identifier)[:limit])
        query = read_query(words, _FIELD_NAMES.__contains__)
        left_out = ", ".join(query.left_out)
        if not query.asks_for_words:
            cause = f"A catalogue cannot search by {left_out}. " if left_out else ""
            raise LilybankError(f"{cause}Give some words to look for, or an author, a title or a journal.")
        if left_out:
            self._workspace.notify(f"A catalogue cannot search by {left_out}, so that was left out.")
        if query.excludes and not services.CATALOGUES[service].can_exclude:
            self._workspace.notify(f"{SERVICES[service]} cannot exclude words, so it may list works that have them.")
        return self._make_hits(services.search_catalogue(service, query, limit, self._web))

    def references_of(self, key: str, limit: int = MOST_REFERENCES) -> list[Hit]:
        """Return the works that a reference cites."""
        return self._make_hits(services.list_references(self._require_identifiers(key), limit, self._web))

    def citing(self, key: str, limit: int = MOST_CITING) -> list[Hit]:
        """Return the works that cite a reference, the most cited first."""
        return self._make_hits(services.list_citing(self._require_identifiers(key), limit, self._web))

    def add(self, hits: Sequence[Hit]) -> LoadReport:
        """Add works as one update. The report's `keys` has a key for each, whether it is new or was held already."""
        records = []
        for done, hit in enumerate(hits):
            self._workspace.progress("Adding", done, len(hits))
            work = self._make_whole(hit.work)
            work.warn(f"“{Reading(work.reference).title}”", self._workspace.notify)
            records.append(Record(work.reference))
        return Intake(self._workspace).load([(f"{counted(len(hits), 'work')} found online", records)])

    def _make_whole(self, work: FoundWork) -> FoundWork:
        """Return the registry's full record of a work that was listed in brief, or else the brief one."""
        if work.is_whole or not work.identifier:
            return work
        try:
            whole = services.look_up(work.identifier, self._web)
        except (NotFoundError, ServiceError) as error:
            self._workspace.notify(f"{error} It was added as the catalogue lists it.")
            return work
        if not title_fits(Reading(work.reference), work.identifier, whole.reference):
            self._workspace.notify(f"{work.identifier} has another title. It was added as the catalogue lists it.")
            return work
        abstract = whole.reference.fields.get("abstract") or work.reference.fields.get("abstract", "")
        return FoundWork(whole.reference.with_fields({"abstract": abstract}), notices=whole.notices or work.notices)

    def _look_up_if_known(self, identifier: Identifier) -> list[FoundWork]:
        try:
            return [services.look_up(identifier, self._web)]
        except NotFoundError:
            return []

    def _require_identifiers(self, key: str) -> list[Identifier]:
        reading = self._transaction.read(self._transaction.references.require(key))
        identifiers = [one for one in identifiers_of(reading) if one.scheme not in ("isbn", "pmcid")]
        if not identifiers:
            raise NotFoundError(f"{key} has no DOI, arXiv id or PMID to follow. Completing it may find one.")
        return identifiers

    def _make_hits(self, works: Iterable[FoundWork]) -> list[Hit]:
        duplicates, hits = Duplicates(self._workspace), []
        for work in works:
            matches = (one.reference for one in duplicates.find_matches(work.reference) if one.is_likely)
            held = next((reference.key for reference in matches if not reference.withdrawn), "")
            hits.append(Hit(work, _write_identifier(work.identifier), held))
        return hits


def _write_identifier(identifier: Identifier | None) -> str:
    if not identifier:
        return ""
    return identifier.value if identifier.scheme == "doi" else str(identifier).replace(" ", ":", 1)
