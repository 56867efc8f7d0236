"""The store of a .bib: it takes in the file's changes when it catches up, and writes the file when it commits.

Opening a file that has not changed must be as quick as opening a library, so what reads a .bib is imported late.
"""

import os
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from lilybank.basics.errors import LilybankError, OvertakenError, Problem
from lilybank.basics.files import read_bytes, reason
from lilybank.basics.folders import state_folder
from lilybank.basics.progress import Progress, quiet
from lilybank.library.in_place.file_state import FileState, digest, digest_of_file, settled_stamp
from lilybank.library.transaction import Transaction
from lilybank.model.changes import Update
from lilybank.store.settings import LibrarySettings
from lilybank.store.store import Store

_FILE_STATE = "sighting.json"


def _home_of(file: Path) -> Path:
    return state_folder() / "bibfiles" / digest(os.fsencode(os.path.realpath(file)))[:16]


def has_been_read(file: Path) -> bool:
    return os.path.exists(_home_of(file) / _FILE_STATE)


class Mirror(Store):
    """The store that mirrors a .bib. A commit writes the file first, so the next refresh mends any later failure."""

    can_store_papers = False
    is_edited_elsewhere = holds_only_fields = True

    def __init__(self, file: Path, cache: Path, progress: Progress = quiet, notes: str = "") -> None:
        self._file = file
        self.use_notes_folder(notes)  # Opening takes in the file's changes, which may rename notes.
        self._home = _home_of(file)
        self._identity = self._home.name  # Private notes are filed under the identity, so it must outlast the mirror.
        self._file_state = FileState()
        self._last_reading = cache / "readings" / self._identity
        self._thread = threading.local()
        """Whether this thread `has_lock`, and whether it `is_recording`."""
        self._was_there = False
        if not self._home.exists() and file.is_file():
            from lilybank.library.in_place.moves import adopt_earlier_home

            # If another process is doing the same, or the state folder cannot be written, nothing is lost by going on.
            with suppress(OSError):
                adopt_earlier_home(self._home, file, cache)
        super().__init__(self._home / "library", cache, progress)

    @property
    def location(self) -> Path:
        return self._file

    @property
    def has_lost_settings(self) -> bool:
        return False  # A mirror's settings are made again from the file's path.

    def limit_on(self, set_name: str) -> str:
        from lilybank.library.in_place import limits

        return limits.warning(self._file.name, set_name)

    def link_folders(self) -> list[Path]:
        from lilybank.bibtex.file_links import folders_of

        return folders_of(self._file, read_bytes(self._file) if self._file.is_file() else b"")

    @property
    def problems(self) -> Sequence[Problem]:
        if not os.path.exists(self._file):
            return [Problem("there is no such file; the first commit makes it", str(self._file))]
        return [replace(problem, file=self._file.name) for problem in self._file_state.problems]

    @property
    def writable(self) -> bool:
        target = Path(os.path.realpath(self._file))
        # os.access alone would let root through.
        is_protected = target.exists() and not (target.stat().st_mode & 0o222 and os.access(target, os.W_OK))
        return not is_protected and os.access(target.parent, os.W_OK)

    def refresh(self, progress: Progress = quiet) -> bool:
        generation = self.generation
        super().refresh(progress)
        if not getattr(self._thread, "is_recording", False) and not self._matches_file():
            with self._holding_lock(progress):
                self._take_in(progress)
        return self.generation != generation

    def _matches_file(self) -> bool:
        """Return whether the mirror is up to date with the file, reading the file only if its stamp has changed."""
        is_there = os.path.exists(self._file)
        if not is_there and (self._was_there or not self.number):
            return True  # An editor that saves by renaming leaves no file for a moment.
        self._was_there = is_there
        now = settled_stamp(self._file)
        if now and (self._file_state.stamp, self._file_state.update) == (now, self.number):
            return True
        self._file_state = state = FileState.read(self._home / _FILE_STATE)
        if state.update != self.number or not self.number:
            return False
        if now and state.stamp == now:
            return True
        if state.digest != (digest_of_file(self._file) if is_there else digest(b"")):
            return False
        if now:
            self._remember(replace(state, stamp=now))
        return True

    def _remember(self, state: FileState) -> None:
        self._file_state = state
        state.save(self._home / _FILE_STATE)

    @contextmanager
    def _holding_lock(self, progress: Progress) -> Iterator[None]:
        """Hold the mirror's lock, creating the mirror if need be. This works even if the .bib is read-only."""
        if getattr(self._thread, "has_lock", False):
            yield
            return
        with self._refusing("written"):
            self._home.mkdir(mode=0o700, parents=True, exist_ok=True)
            self.disk.folder.mkdir(mode=0o700, exist_ok=True)
            with self.disk.locked(progress):
                self._thread.has_lock = True
                try:
                    if not self.exists:
                        self.save_settings(LibrarySettings(identity=self._identity, name=self._file.name))
                    super().refresh(progress)
                    yield
                finally:
                    self._thread.has_lock = False

    @contextmanager
    def locked(self, progress: Progress = quiet) -> Iterator[None]:
        if not os.path.isdir(self._file.parent):
            raise LilybankError(f"There is no folder called {self._file.parent}.")
        if not self.writable:
            raise LilybankError(f"{self._file} is read-only for you, so nothing was changed.")
        with self._holding_lock(progress):
            self.refresh(progress)
            yield

    def _take_in(self, progress: Progress) -> None:
        """Record the file's changes in the file's name, so a plain `undo` skips them. The caller holds the lock."""
        if self._matches_file():  # Another process has just done it.
            return
        from lilybank.bibtex.contents import Contents
        from lilybank.bibtex.file import BibFile
        from lilybank.library.commits.commit import new_update, write_first_update
        from lilybank.library.in_place.last_reading import LastReading
        from lilybank.library.in_place.matching import match_outside_edit
        from lilybank.library.in_place.moves import record_path
        from lilybank.library.key_files.note_moves import follow_keys

        name, seen = self.settings.name, settled_stamp(self._file)
        progress(f"Reading {name}", 0, 0)
        last = LastReading.read(self._last_reading)
        file = BibFile.read(self._file, missing_ok=True, earlier=last.landmarks)
        file.tree.refuse_conflicts()
        if self.damage:
            raise LilybankError(f"Your private copy of {name} is damaged; delete {self._home}, and it is made again.")
        record_path(self._home, self._file)
        contents = Contents(file.tree)
        is_in_step = (last.digest, self.number) == (self._file_state.digest, self._file_state.update)
        write_first_update(self)
        transaction = match_outside_edit(self, contents, last.changed_keys(contents) if is_in_step else None)
        if transaction.changed:
            message = f"Read {name}" if self.number == 1 else f"Take in changes made to {name} elsewhere"
            update = replace(new_update(self.number + 1, message, transaction.changes()), who=name)
            self._record(update, progress)
            follow_keys(self, update)
        problems = tuple(filter(None, [file.mixed_encodings, *contents.problems]))
        self._remember(FileState(seen, digest(file.data), self.number, problems))
        LastReading.of(contents, self._file_state.digest).save(self._last_reading)

    def read_linked_papers(self, progress: Progress = quiet) -> list[str]:
        """Make the linked papers searchable without touching the file, and return any warnings."""
        from lilybank.library.commits.commit import new_update
        from lilybank.library.in_place.linked_papers import relink

        if not self._file.is_file():
            return []
        with self._holding_lock(progress):
            self.refresh(progress)
            transaction = Transaction(self)
            warnings = relink(transaction, self._file, self._home / "linked.json", progress)
            if transaction.changed:
                update = new_update(self.number + 1, "Read the attachments", transaction.changes())
                self._record(replace(update, who=self.settings.name), progress)
                self._remember(replace(self._file_state, update=self.number))
        return warnings

    def _record(self, update: Update, progress: Progress) -> list[str]:
        """Commit an update to the mirror alone, without looking at the file when the store catches up afterwards."""
        self._thread.is_recording = True
        try:
            return super().append([update], progress)
        finally:
            self._thread.is_recording = False

    def append(self, fresh: Sequence[Update], progress: Progress = quiet) -> list[str]:
        """Write an update to the file, then record it. Raise `OvertakenError` if the file changed since `refresh`."""
        from lilybank.bibtex.file import BibFile
        from lilybank.library.in_place.last_reading import LastReading
        from lilybank.library.in_place.reversal import Reversal
        from lilybank.library.in_place.revision import revise_file

        (update,) = fresh
        if update.number == 1:  # The shipped set-up, which is no business of the file's.
            return self._record(update, progress)
        if self._was_there and not os.path.exists(self._file):
            raise LilybankError(f"{self._file} has been moved or deleted, so nothing was committed.")
        file = BibFile.read(self._file, missing_ok=True, earlier=LastReading.read(self._last_reading).landmarks)
        if digest(file.data) != (self._file_state.digest or digest(b"")):
            raise OvertakenError(f"{self._file} was changed just now by another program.")
        revision = revise_file(self, file, update, Reversal.read(self._home / "undo" / f"{update.undoes}.json"))
        file.write_bytes(revision.data)
        self._was_there = True
        try:
            revision.reversal.save(self._home / "undo" / f"{update.number}.json")
            notices = self._record(revision.update, progress)
        except KeyboardInterrupt as interrupt:
            interrupt.add_note(f"{self._file.name} was already written.")
            raise
        except OSError as error:
            return [f"{self._file} is written, but its history could not be kept: {reason(error)}."]
        self._remember(FileState("", revision.reading.digest, self.number, tuple(revision.problems)))
        revision.reading.save(self._last_reading)
        return notices + revision.notices

    def create(self, shared: bool = False, group: int | None = None) -> None:
        if shared:
            self.check_shareable()
        with self.locked():
            if not self._file.exists():
                self._file.touch()

    def check_shareable(self) -> None:
        raise LilybankError(f"{self._file.name} is a .bib: share the file itself, or `import` it into a library.")
