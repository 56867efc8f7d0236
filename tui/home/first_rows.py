"""What stands in for Home while a large .bib is read for the first time."""

from collections.abc import Callable

from lilybank.basics.errors import CancelledError, LilybankError
from lilybank.library.first_reading import FirstReading
from lilybank.library.library import Library
from lilybank.tui.base_screen import BaseScreen
from lilybank.tui.home.screen import Home
from lilybank.tui.text import Line, draw_progress_bar

_CHECK_SECONDS = 0.1
_BAR = 20
_IDLE_KEYS = ("j", "k", "down", "up", "pagedown", "pageup", "escape")
"""Quitting need not wait for these keys."""


class FirstRows(Home):
    """The file's first entries, from a scratch library. Keys wait, and `then` is given the real library."""

    # There is nothing here to keep in a draft.
    state = BaseScreen.state  # type: ignore[assignment]

    def __init__(self, reading: FirstReading, then: Callable[[Library], None]) -> None:
        super().__init__()
        self._reading, self._then = reading, then
        self.app.gate.is_shut = True

    def on_mount(self) -> None:
        self._checking = self.set_interval(_CHECK_SECONDS, self._check)

    def _check(self) -> None:
        app, stage = self.app, self._reading.stage
        if self._is_asked_to_quit():
            app.exit()
        elif self._reading.has_ended():
            self._checking.stop()
            app.run_job(self._open_library, self._then, self._fail, is_asked_for=False)
        elif stage != self._reading.stage:
            app.update_soon()

    def _is_asked_to_quit(self) -> bool:
        keys = [key for key in self.app.gate.waiting_keys if key not in _IDLE_KEYS]
        return "ctrl+c" in keys or (bool(keys) and keys[0] in self.app.actions["quit"].keys)

    def _open_library(self, scratch: Library) -> Library:
        try:
            return self._reading.open_library(scratch.progress)
        except CancelledError as error:  # There is no library to go back to, so this too must end the app.
            raise LilybankError(str(error)) from None

    def _fail(self, error: LilybankError) -> None:
        self.app.last_words = str(error)
        self.app.exit(return_code=2)

    def describe_library(self) -> tuple[str, str]:
        return self._reading.file.name, "reading…"

    def list_note(self) -> Line:
        stage, done, total = self._reading.stage
        if not total:
            return f"{stage}…"
        return [(f"{stage} ", ""), *draw_progress_bar(done, total, _BAR), (f" {done:,} of {total:,}", "dim")]

    def empty_lines(self) -> list[Line]:
        return []

    def footer_hints(self) -> tuple[tuple[str, str], ...]:
        return (("ctrl+c", "quit; other keys act once the file is read"),)

    def footer_actions(self) -> tuple[str, ...]:
        return ()

    def can(self, action: str) -> bool:
        return False
