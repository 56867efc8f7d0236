"""Files of references that a scan cites from without storing them. A .bib is read only as far as it is needed."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from lilybank.basics.errors import LilybankError, Problem
from lilybank.basics.files import file_stamp
from lilybank.bibtex.entry_index import EntryIndex
from lilybank.bibtex.grammar import RawEntry
from lilybank.formats import bibtex, scribe
from lilybank.formats.records import Loaded, Record
from lilybank.library.intake.load import Options, load
from lilybank.library.manuscripts.index_cache import open_index
from lilybank.library.transaction import Transaction
from lilybank.model.abbreviations import Expander, Link
from lilybank.model.reference import LINK_FIELDS
from lilybank.store.store import Store

_SMALL = 1000
"""A file of this many entries is quicker to load whole than anyone would notice."""
_Place = tuple[str, int]
"""A file's name, and the offset at which an entry starts in it."""


class _GrowingScratch(Transaction):
    """Holds what is loaded bit by bit. It keeps one expander, by which an extract tells that works share a source."""

    @cached_property
    def expander(self) -> Expander:
        return Expander(self.abbreviations.get)


class ReferenceFiles:
    """Some files that share their abbreviations. Where two have the same key, the first one's entry is used.

    With `are_optional`, a file that cannot be read is a problem to report rather than an error. `unsaved`
    holds the text to read in place of some .bib files, keyed by their real paths."""

    def __init__(
        self,
        names: Sequence[str],
        no_library: Store,
        library: Transaction,
        are_optional: bool,
        unsaved: Mapping[str, str],
    ) -> None:
        self._unsaved = {name: unsaved[real] for name in names if (real := os.path.realpath(name)) in unsaved}
        self._library = library
        self.transaction = _GrowingScratch(no_library)
        """What has been loaded so far."""
        self.problems: list[Problem] = []
        self._indexes: dict[str, EntryIndex] = {}
        self._loaded: set[_Place] = set()
        self._files_of_keys: dict[str, str] = {}
        self._is_whole = False
        others: list[tuple[str, Sequence[Loaded]]] = []
        for name in names:
            try:
                if not self._add_index(name):
                    others += read_whole(name)
            except LilybankError as error:
                if not are_optional:
                    raise
                self.problems.append(Problem(str(error)))
        self._order = list(names)
        self._load([(name, [one for one in items if not self._is_hidden(name, one)]) for name, items in others])

    def _add_index(self, name: str) -> bool:
        """Index a file if it is a .bib, and say whether it was."""
        if not (name.lower().endswith(".bib") and os.path.isfile(name)):
            return False
        memo = f"index of {os.path.realpath(name)}"
        if name in self._unsaved:
            index = EntryIndex(self._unsaved[name].encode(errors="replace"), name)
        else:
            index = self._library.memo(memo, lambda: open_index(name, self._library.store.cache), file_stamp(name))
        # Scribe's files are called .bib too.
        if (len(index) or index.has_definitions) and not scribe.recognise(index.head):
            self._indexes[name] = index
        return name in self._indexes

    def _is_hidden(self, name: str, item: Loaded) -> bool:
        """Say whether a record's key belongs to a .bib that comes before its own file."""
        place = self._find(item.reference.key, by_ids=False) if isinstance(item, Record) else None
        return place is not None and self._order.index(place[0]) < self._order.index(name)

    def _find(self, key: str, *, by_ids: bool = True) -> _Place | None:
        for tries_ids in (False, True) if by_ids else (False,):
            for name, index in self._indexes.items():
                start = index.find(key, by_ids=tries_ids)
                if start is not None:
                    return name, start
        return None

    def file_of(self, key: str) -> Path | None:
        """Return the file that has an entry with this key, without loading the entry."""
        held = self.transaction.references.by_key(key)
        name = self._files_of_keys.get(held.key.casefold()) if held else None
        place = None if name else self._find(key)
        name = place[0] if place else name
        return Path(name) if name else None

    def load_keys(self, keys: Iterable[str], *, by_ids: bool = True) -> None:
        """Load the entries with these keys, and the parents and abbreviations that they need."""
        lacking = (key for key in keys if key.casefold() not in self._files_of_keys)
        self._load_places(filter(None, (self._find(key, by_ids=by_ids) for key in lacking)))

    def load_for_search(self, words: Sequence[str], most: int) -> None:
        """Load what a search for these words may find: all of small files, or the first few hits of large ones."""
        if sum(map(len, self._indexes.values())) <= _SMALL:
            self.load_all()
        else:
            found = ((name, start) for name, index in self._indexes.items() for start in index.find_words(words, most))
            self._load_places(found, reports=False)

    def load_similar_keys(self, key: str) -> None:
        from lilybank.search.spelling import nearest

        near = (self._find(one) for index in self._indexes.values() for one in nearest(key, index.keys))
        self._load_places(filter(None, near), reports=False)

    def load_all(self) -> None:
        if self._is_whole:
            return
        self._is_whole = True
        taken, files = set(self._files_of_keys), []
        for name in self._indexes:
            fresh = []
            for item in self._read_items(name):
                key = item.reference.key.casefold() if isinstance(item, Record) else ""
                if not key or key not in taken:
                    fresh.append(item)
                taken.add(key)
            files.append((name, fresh))
        self._load(files)

    def _read_items(self, name: str) -> Iterable[Loaded]:
        if name in self._unsaved:
            return bibtex.load(self._unsaved[name], keep_broken=True)
        return (item for _, items in read_whole(name) for item in items)

    def _load_places(self, places: Iterable[_Place], reports: bool = True) -> None:
        waiting = [place for place in places if place not in self._loaded]
        if self._is_whole or not waiting:
            return
        waiting += [(name, start) for name, index in self._indexes.items() for start in index.preambles]
        texts: dict[_Place, str] = {}
        while waiting:
            place = waiting.pop()
            if place in texts or place in self._loaded:
                continue
            texts[place], entry = self._indexes[place[0]].read(place[1])
            if entry:
                waiting += self._places_needed_by(entry)
                if entry.key.casefold() in self._files_of_keys:
                    del texts[place]
                if entry.key:  # An abbreviation is read again with each entry, since a file may redefine it.
                    self._loaded.add(place)
        files = []
        for name in self._indexes:
            pieces = {start: text for (file, start), text in sorted(texts.items()) if file == name}
            files.append((name, list(self._parse(name, pieces, reports))))
        self._load(files)

    def _places_needed_by(self, entry: RawEntry) -> Iterator[_Place]:
        """Yield the places of the abbreviations that an entry uses, and of the entries that it links to."""
        for field, value in entry.fields:
            used = [part.name for part in value if isinstance(part, Link)]
            for name, index in self._indexes.items() if used else ():
                yield from ((name, start) for start in index.find_strings(used))
            if field.lower() in LINK_FIELDS:
                keys = ",".join(part if isinstance(part, str) else part.name for part in value).split(",")
                yield from filter(None, (self._find(key.strip()) for key in keys))

    def _parse(self, name: str, pieces: dict[int, str], reports: bool) -> Iterator[Loaded]:
        """Load some entries of a file, which are keyed by their offsets. A problem gets its line in the real file."""
        for item in bibtex.load("\n".join(pieces.values()), keep_broken=True):
            if not isinstance(item, Problem):
                yield item
            elif item.failed and reports:
                line = 1
                for start, text in pieces.items():
                    if line == item.line:
                        yield replace(item, file=name, line=self._indexes[name].line_at(start))
                    line += text.count("\n") + 1

    def _load(self, files: Sequence[tuple[str, Sequence[Loaded]]]) -> None:
        """Put items into the scratch transaction. They may use the library's abbreviations."""
        if not files:
            return
        scratch, library = self.transaction, self._library
        report = load(scratch, files, Options(duplicates="keep"))
        self.problems += [one for one in report.problems if one.failed and one not in self.problems]
        for name, items in files:
            for record in (item for item in items if isinstance(item, Record)):
                self._files_of_keys.setdefault(record.reference.key.casefold(), name)
        added = filter(None, map(scratch.references.by_key, report.keys))
        for name in {name for one in added for name in scratch.read(one).short_forms}:
            if name not in scratch.abbreviations and (own := library.abbreviations.get(name)):
                scratch.abbreviations.put(type(own)(name, library.expander.expand(own.text)))


def read_whole(name: str) -> Sequence[tuple[str, Sequence[Loaded]]]:
    if name.lower().endswith((".yml", ".yaml")):
        from lilybank.library.manuscripts.yaml_references import read_yaml_references

        return [(name, read_yaml_references(name))]
    from lilybank.library.intake.paths import read_paths

    return read_paths([name], keep_broken=True)
