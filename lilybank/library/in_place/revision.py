"""One commit, worked out for a .bib: the file's new bytes, and the changes that the mirror then takes."""

from collections.abc import Sequence
from dataclasses import replace

from lilybank.basics.errors import LilybankError, Problem
from lilybank.basics.frozen import frozen
from lilybank.bibtex.changes import has_same_written_key, keys_staying, splices_for
from lilybank.bibtex.contents import Contents
from lilybank.bibtex.file import BibFile
from lilybank.bibtex.tree import Splice, Tree, apply_splices
from lilybank.library.in_place import limits
from lilybank.library.in_place.cautions import abridged, list_cautions, list_successions
from lilybank.library.in_place.file_state import digest
from lilybank.library.in_place.last_reading import LastReading
from lilybank.library.in_place.matching import match_file
from lilybank.library.in_place.reversal import Reversal
from lilybank.library.keys import next_free
from lilybank.library.transaction import Transaction
from lilybank.model.changes import Change, Update
from lilybank.model.reference import Reference, written_key
from lilybank.store.store import Store


@frozen
class FileRevision:
    data: bytes
    reading: LastReading
    update: Update
    """The update with its changes as the file reads back, so that the mirror never holds what the file does not."""
    reversal: Reversal
    problems: list[Problem]
    notices: list[str]


def revise_file(store: Store, file: BibFile, update: Update, undone: Reversal) -> FileRevision:
    """Work out what an update makes of the file. `undone` is the reversal of the update that it undoes, if any."""
    name = store.settings.name
    if not update.undoes:
        limits.refuse_papers(name, update.changes)
    old = Contents(file.tree)
    is_as_left = bool(undone.digest) and undone.digest == digest(file.data)
    changes, key_notices = (update.changes, []) if is_as_left else _with_writable_keys(store, old, update.changes)
    splices = undone.exactly() if is_as_left else _splices(store, old, changes, undone)
    splices = [splice._replace(text=file.make_encodable(splice.text)) for splice in splices]
    if is_as_left and undone.whole:
        written = BibFile.of(undone.whole.encode("latin-1"), file.name)
    else:
        written = file.with_text(apply_splices(old.tree.text, splices))
    written, data = replace(written, earlier=old.tree.landmarks), written.data
    _refuse_harm(old.tree, written.tree)
    new, result = Contents(written.tree), Transaction(store)
    for change in changes:
        result.record(change)
    match_file(result, new, _touched(old, new, changes), is_own_edit=True)
    if undone.pieces and _loses_later_edit(changes, result):
        return revise_file(store, file, update, Reversal())
    reading = LastReading.of(new, digest(data))
    reversal = Reversal.of(old.tree.text, splices, reading.digest)
    if written.decoded.encoding != file.decoded.encoding:
        reversal = Reversal(reading.digest, whole=file.data.decode("latin-1"))
    notices = [*key_notices, *limits.notices(name, changes, result), *list_cautions(name, changes, old, new, result)]
    if not update.undoes:
        notices += list_successions(changes, old, new, result)
    problems = list(filter(None, [written.mixed_encodings, *new.problems]))
    return FileRevision(data, reading, replace(update, changes=tuple(result.changes())), reversal, problems, notices)


def _with_writable_keys(store: Store, old: Contents, changes: Sequence[Change]) -> tuple[list[Change], list[str]]:
    """Replace each key such as `lind~2`, which only the mirror uses, by one that the file can hold.

    A work that comes back takes its old key, or a new letter if another entry has that. The notices say so."""
    taken = keys_staying(old, changes)
    writable, renamed = [], []
    for change in changes:
        before, after = change.before, change.after
        if isinstance(before, Reference) and isinstance(after, Reference) and after.listed:
            key = written_key(after.key)
            if has_same_written_key(old, before, after):
                key = before.key
            elif not before.listed or key != after.key:
                if key.casefold() in taken:
                    key = next_free(key, lambda one: one.casefold() in taken or store.id_of(one))
                    renamed.append(f"{written_key(after.key)} is now another work's key, so this one is {key}.")
                taken.add(key.casefold())
            change = replace(change, after=replace(after, key=key))
        writable.append(change)
    return writable, abridged(renamed)


def _splices(store: Store, old: Contents, changes: Sequence[Change], undone: Reversal) -> list[Splice]:
    """Return the edits that make the changes. An undo gives back an entry's old bytes where it can."""
    changing = {key for change in changes for key in _keys(change)}
    restoring, restored = [], set()
    for splice in undone.where_untouched(old) if undone.pieces and not old.made_keys else ():
        key = Tree(splice.text).references[0].key.casefold()
        if key in changing:
            restoring.append(splice)
            restored.add(key)
    rest = [change for change in changes if restored.isdisjoint(_keys(change))]
    return restoring + splices_for(old, rest, [topic.name for topic in Transaction(store).topics])


def _loses_later_edit(changes: Sequence[Change], result: Transaction) -> bool:
    """Return whether the old bytes that an undo gave back lack a value, as when a work was edited while withdrawn."""
    wanted = (change.after for change in changes if isinstance(change.after, Reference) and change.after.listed)
    return any((now := result.references.get(one.id)) is None or now.fields != one.fields for one in wanted)


def _keys(change: Change) -> list[str]:
    return [side.key.casefold() for side in (change.before, change.after) if isinstance(side, Reference)]


def _refuse_harm(old: Tree, new: Tree) -> None:
    """Refuse an edit that would write a conflict marker, or change which entries are broken."""
    if new.conflict_line:
        raise LilybankError("A line of that value would pass for one of git's conflict markers; indent it.")
    if [entry.key for entry in old.entries if entry.fault] != [entry.key for entry in new.entries if entry.fault]:
        broken = (old.broken or new.broken)[:1]
        advice = "That would change how a broken entry reads, so mend it first."
        raise LilybankError(" ".join([advice, *map(str, broken)]))


def _touched(old: Contents, new: Contents, changes: Sequence[Change]) -> set[str] | None:
    """Return the folded keys of the references that may read differently now, or `None` if any may."""
    if old.groups.all != new.groups.all or old.has_redefinitions:
        return None
    keys = {key for change in changes for key in _keys(change)}
    keys.update(old.entries.keys() ^ new.entries.keys(), new.with_ids)
    keys.update(key for key, entry in new.entries.items() if key not in keys and entry.text != old.entries[key].text)
    return keys
