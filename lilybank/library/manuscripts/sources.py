"""The places in which a scan looks up references."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from lilybank.basics.errors import LilybankError, Problem
from lilybank.basics.folding import fold
from lilybank.basics.output_file import is_extracted
from lilybank.formats.records import Record
from lilybank.library.remembered_works import is_remembered_work
from lilybank.library.transaction import Transaction
from lilybank.model.reading import Reading
from lilybank.scan.allusions import Allusion
from lilybank.scan.key_guesses import guess_from_key
from lilybank.store.store import Store

if TYPE_CHECKING:
    from lilybank.library.manuscripts.reference_files import ReferenceFiles

_MOST_MATCHES = 21


def _is_library_folder(path: Path) -> bool:
    """Say whether a path is a folder other than Zotero's, which is read as a file of references."""
    from lilybank.formats.zotero.folder import database_at  # Only a scan that has `--with` waits for this.

    return path.is_dir() and not database_at(path)


class Sources:
    """The files and libraries named with `--with`, then the library, then the bibliographies that the paper names."""

    def __init__(self, transaction: Transaction, beside: Sequence[str] = ()) -> None:
        self.transaction = transaction
        libraries = [name for name in beside if _is_library_folder(Path(name))]
        self.transactions = [*map(self._open_library, libraries), transaction]
        """Every source, in the order searched. A file's holds only what has been loaded from it so far."""
        self.named: list[Path] = []
        """The named bibliographies that are sources here, without the library's own file."""
        self.extracted: list[Path] = []
        """The named bibliographies that were passed over, because `extract` wrote them."""
        self._beside = [name for name in beside if name not in libraries]
        self._files: list[ReferenceFiles] = []
        self._named: ReferenceFiles | None = None
        self._is_library_named = False
        if self._beside:
            self.transactions.insert(0, self._open_files(self._beside, are_optional=False).transaction)

    @property
    def problems(self) -> list[Problem]:
        """List what could not be read in the files, as far as they have been loaded."""
        return [problem for files in self._files for problem in files.problems]

    def add_named(self, paths: Sequence[Path], unsaved: Mapping[str, str] | None = None) -> None:
        """Add the bibliographies that a paper names, except those that are missing, extracted or in use already."""
        existing = {os.path.realpath(path): path for path in paths if os.path.isfile(path)}
        library = os.path.realpath(self.transaction.store.location)
        self._is_library_named |= library in existing
        if library not in (unsaved or {}):  # The library knows nothing of an editor's changes to its .bib.
            existing.pop(library, None)
        others = [path for real, path in existing.items() if real not in map(os.path.realpath, self._beside)]
        self.extracted = list(filter(is_extracted, others))
        self.named = [path for path in others if path not in self.extracted]
        if self.named:
            self._named = self._open_files(list(map(str, self.named)), are_optional=True, unsaved=unsaved)
            self.transactions.append(self._named.transaction)

    def _open_library(self, folder: str) -> Transaction:
        store = Store(Path(folder), self.transaction.store.cache)
        if not store.exists:
            raise LilybankError(f"{folder} is a folder, but neither a library nor Zotero's.")
        return Transaction(store)

    def _open_files(
        self, names: list[str], are_optional: bool, unsaved: Mapping[str, str] | None = None
    ) -> "ReferenceFiles":
        from lilybank.library.manuscripts.reference_files import ReferenceFiles  # Slow to import.

        self._files.append(
            ReferenceFiles(names, self._new_scratch().store, self.transaction, are_optional, unsaved or {})
        )
        return self._files[-1]

    def _files_in(self, transaction: Transaction) -> "list[ReferenceFiles]":
        return [files for files in self._files if files.transaction is transaction]

    def load_keys(self, keys: Iterable[str]) -> None:
        """Load these keys' entries from the files all at once, which is quicker than one at a time."""
        keys = list(keys)
        for files in self._files:
            files.load_keys(keys, by_ids=False)

    def _new_scratch(self) -> Transaction:
        cache = self.transaction.store.cache
        return Transaction(Store(cache / "no-library", cache))

    def with_first(self, records: list[Record]) -> "Sources":
        """Return a copy of these sources that looks among the given records before anywhere else."""
        from lilybank.library.intake.load import Options, load

        scratch, extended = self._new_scratch(), copy(self)
        load(scratch, [("", list(records))], Options(duplicates="keep"))
        extended.transactions = [scratch, *self.transactions]
        return extended

    def add_embedded(self, records: Mapping[str, Record]) -> dict[str, str]:
        """Let this scan cite the works whose data Zotero, Mendeley or EndNote put into a Word paper. None is stored.

        `records` is keyed by the other program's name for each work. Return, for each such name, the key that cites
        the work here. If the library certainly has the work already, that is the key of the library's reference."""
        from lilybank.library.intake.load import Options, load

        if not records:
            return {}
        beside, scratch = self.transactions[:-1], self.transactions[-1].begin()
        report = load(scratch, [("", list(records.values()))], Options(duplicates="skip"))
        if len(report.keys) != len(records):
            raise LilybankError(f"The paper's own references cannot be read: {report.problems[0].message}.")
        self.transactions = [*beside, scratch]
        free = {key: self._free_key(key, scratch) for key in dict.fromkeys(report.keys)}
        return {name: free[key] for name, key in zip(records, report.keys, strict=True)}

    def _free_key(self, key: str, scratch: Transaction) -> str:
        """Return a key for an embedded work, renaming it if an earlier source has another work under its own."""
        from lilybank.library.references.editing import rename

        own, first = scratch.read(scratch.references.require(key)), self.by_key(key)
        if self._source_of(key) is scratch or (first and fold(first.title) == fold(own.title)):
            return key
        free = next(f"{key}-{number}" for number in count(2) if not self.is_key(f"{key}-{number}"))
        return rename(scratch, key, free).key

    def key_of_zotero_item(self, address: str) -> str:
        """Return the key of the one reference that was imported from the Zotero item at this address, or ""."""
        from lilybank.library.intake.zotero_state import ITEM_FIELD

        item = address.rpartition("/items/")[2]  # http://zotero.org/users/7/items/ABCD2345
        if not item.isalnum():
            return ""
        found = {one.key for one in self._search(f'{ITEM_FIELD}:"{item}"', 5) if one.plain(ITEM_FIELD) == item}
        return found.pop() if len(found) == 1 else ""

    def by_key(self, key: str) -> Reading | None:
        """Return the reference with this key from the first source that has one."""
        holder = self._source_of(key)
        return holder.read(holder.references.require(key)) if holder else None

    def is_key(self, key: str) -> bool:
        """Say whether any source has this key. Nothing is loaded from a file to find out."""
        in_files = (files.file_of(key) for files in self._files)
        return any(one.references.by_key(key) for one in self.transactions) or any(in_files)

    def _source_of(self, key: str) -> Transaction | None:
        for transaction in self.transactions:
            for files in self._files_in(transaction):
                files.load_keys([key])
            if transaction.references.by_key(key):
                return transaction
        return None

    def file_of(self, key: str) -> Path | None:
        """Return the file that supplies a key, or `None` if a library's folder does or nothing does."""
        holder = self._source_of(key)
        if holder is None:
            return None
        for files in self._files_in(holder):
            return files.file_of(key)
        location = Path(holder.store.location)
        return location if location.is_file() else None

    def named_file_of(self, key: str) -> Path | None:
        """Return the named bibliography that has an entry with this key, even if the library has the key too."""
        return self._named.file_of(key) if self._named else None

    def _read_named(self, key: str) -> Reading | None:
        if not (self._named and self._named.file_of(key)):
            return None
        self._named.load_keys([key])
        own = self._named.transaction.references.by_key(key)
        return self._named.transaction.read(own) if own else None

    def is_named_work(self, key: str, reading: Reading | None) -> bool:
        """Say whether a named bibliography has this work under this key."""
        from lilybank.model.sameness import is_same_work  # Slow to import.

        own = self._read_named(key)
        return bool(own and reading and is_same_work(own, reading))

    def describe_clash(self, key: str) -> str:
        """Say so if a named bibliography has this key for another work than the one that is used."""
        if not self._named or self._source_of(key) is self._named.transaction:
            return ""
        own, used = self._read_named(key), self.by_key(key)
        if not (own and used) or self.is_named_work(key, used):
            return ""
        winner = self.file_of(key) or "the library"
        return f"{key} is “{own.title}” in {self.named_file_of(key)}, but “{used.title}” from {winner} is used"

    def has_history(self, reading: Reading) -> bool:
        """Say whether a reference comes from a stored library, rather than from a file."""
        holder = self._source_of(reading.key)
        return holder is not None and holder.store.exists

    def is_same_work(self, reading: Reading, signature: str) -> bool:
        """Say whether a reference is the work that had this signature, allowing for edits since."""
        holder = self._source_of(reading.key) or self.transaction
        stored = holder.store.get(reading.reference.id) if reading.reference.id > 0 else None
        # An edit that waits to be committed is in no history yet.
        return any(is_remembered_work(holder.store, one, signature) for one in (reading.reference, stored) if one)

    def matching(self, allusion: Allusion) -> list[Reading]:
        """Return the references that an allusion matches, stopping once there are too many to list."""
        found: dict[str, Reading] = {}
        for transaction in self.transactions:
            # A named bibliography may hold the library's works under other keys, and may be huge.
            if found and self._named and transaction is self._named.transaction:
                break
            for files in self._files_in(transaction):
                files.load_all()
            for reading in _match_in(transaction, allusion):
                found.setdefault(reading.key.casefold(), reading)
                if len(found) == _MOST_MATCHES:
                    return list(found.values())
        return list(found.values())

    def near_misses(self, allusion: Allusion) -> list[str]:
        """Return the keys of a few references that an allusion matches once its spelling is corrected."""
        query = _prefix_query(allusion.words or allusion.fragments)
        return [one.key for one in self._search(query, 5, correct=True)] if query else []

    def nearest_keys(self, key: str) -> list[str]:
        """Suggest keys for an unknown one: works of the author and year it seems to name, then similar spellings."""
        guess = guess_from_key(key)
        for files in self._files:
            files.load_similar_keys(key)
            if guess:
                for year in guess.years:
                    files.load_for_search([guess.author, year], 20)
        named = guess.best_keys(self._search(guess.query, 50)) if guess else []
        spelt = [near for transaction in self.transactions for near in transaction.references.nearest_keys(key)]
        return list(dict.fromkeys([*named, *(guess.order_by_year(spelt) if guess else spelt)]))

    def _search(self, query: str, most: int, correct: bool = False) -> Iterator[Reading]:
        """Yield the best matches for a query, at most `most` from each source."""
        from lilybank.library.query.search import search

        for transaction in self.transactions:
            ids = search(transaction, query, correct=correct).finish()[:most]
            yield from map(transaction.read, transaction.references.each(ids))

    def complete(self, typed: str, limit: int) -> list[Reading]:
        """Return the references that a half-typed citation may mean, at most `limit` from each source."""
        from lilybank.library.query.search import search

        for files in self._files:
            files.load_for_search(re.findall(r"\w+", typed) or ["@"], limit * 2)
        found: list[Reading] = []
        for transaction in self.transactions:
            results = search(transaction, typed.replace(";", " "), correct=True)
            results.advance(0.5)
            found += map(transaction.read, transaction.references.each(results.ids[:limit]))
        return found

    def all_references(self) -> Iterable[Reading]:
        r"""Return what `\nocite{*}` cites: every reference of every source, each key as its first source has it.

        If the paper has a bibliography of its own, the library adds no others to it."""
        for files in self._files:
            files.load_all()
        has_own = self._named and self._named.transaction.references.listed_ids() and not self._is_library_named
        listed = [one for one in self.transactions if not (has_own and one is self.transaction)]
        found = {one.key.casefold(): source.read(one) for source in reversed(listed) for one in source.references.all()}
        return [self.by_key(key) or one for key, one in found.items()] if has_own else found.values()

    def missing_fields(self, reading: Reading) -> list[str]:
        return self.transaction.missing(reading)

    def find_duplicate_pairs(self, readings: list[Reading]) -> Iterable[tuple[str, str]]:
        from lilybank.library.duplicates.matches import likely_pairs

        return (pair[:2] for pair in likely_pairs(readings))


def _prefix_query(words: Sequence[str]) -> str:
    """Build a query that matches each word as a prefix. The words are quoted, so that none is taken for an operator."""
    pairs = (word.replace('"', " ").rpartition(":") for word in words)
    return " ".join(
        f'{field}{colon}"{text}"*' if field.isalpha() else f'"{field} {text}"*' for field, colon, text in pairs
    )


def _match_in(transaction: Transaction, allusion: Allusion) -> Iterator[Reading]:
    from lilybank.library.query.filtering import unindexed_ids
    from lilybank.library.query.search import search

    if allusion.words:
        ids = search(transaction, _prefix_query(allusion.words)).finish()
        yield from map(transaction.read, transaction.references.each(ids))
    else:
        indexed = transaction.store.finder.holding([[run] for run in allusion.fragments])
        candidates = transaction.references.each(sorted({*indexed, *unindexed_ids(transaction)}, key=abs))
        yield from filter(allusion.matches, (transaction.read(one) for one in candidates if one.listed))
