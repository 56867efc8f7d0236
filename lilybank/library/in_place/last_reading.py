"""What the mirror's last reading of its .bib found, so that the next one need look only at what has changed.

It is kept in the cache. Without it, the whole file is read."""

import marshal
from collections.abc import Sequence
from pathlib import Path

from lilybank.basics.cached import read_cached, write_cached
from lilybank.basics.frozen import frozen
from lilybank.bibtex.contents import Contents
from lilybank.bibtex.landmarks import KnownEntry, Landmark, key_of
from lilybank.library.in_place.file_state import digest
from lilybank.version import VERSION

_FORM = f"1 {VERSION}"
"""Raise the number when a `Landmark` changes. Another release may read the same bytes differently."""


@frozen
class LastReading:
    digest: str = ""
    """The hash of the file that was read."""
    landmarks: Sequence[Landmark] = ()
    unsure: Sequence[str] = ()
    """The folded keys of the references that a landmark cannot vouch for."""
    groups: str = ""
    """A hash of JabRef's groups, or nothing if the file is one that must always be read whole."""

    @classmethod
    def of(cls, contents: Contents, file_digest: str) -> "LastReading":
        landmarks = contents.tree.landmarks
        unsure = _keys_that_depend_on_others(contents)
        if len(landmarks) < len(contents.entries):
            unsure |= contents.entries.keys() - {key_of(one).casefold() for one in landmarks}
        return cls(file_digest, landmarks, sorted(unsure), _hash_groups(contents))

    @classmethod
    def read(cls, path: Path) -> "LastReading":
        saved = read_cached(path, _FORM)
        return cls(*marshal.loads(saved)) if saved else cls()

    def save(self, path: Path) -> None:
        write_cached(path, _FORM, marshal.dumps((self.digest, list(self.landmarks), list(self.unsure), self.groups)))

    def changed_keys(self, contents: Contents) -> set[str] | None:
        """Return the folded keys of the references that may read differently in `contents`, or `None` if any may."""
        if not self.groups or self.groups != _hash_groups(contents):
            return None
        unchanged = {key for key, entry in contents.entries.items() if isinstance(entry, KnownEntry)}
        keys = {key_of(one).casefold() for one in self.landmarks}.union(contents.entries) - unchanged
        return keys.union(self.unsure, _keys_that_depend_on_others(contents))


def _keys_that_depend_on_others(contents: Contents) -> set[str]:
    """Return the folded keys whose meaning depends on other entries: those that are repeated, or that have `ids`."""
    repeated = (contents.entries[key].key.casefold() for key in contents.made_keys)
    return {*contents.made_keys, *repeated, *contents.with_ids}


def _hash_groups(contents: Contents) -> str:
    # Where a string is redefined, an entry's meaning depends on its place in the file.
    return "" if contents.has_redefinitions else digest(repr(contents.groups.all).encode(errors="replace"))
