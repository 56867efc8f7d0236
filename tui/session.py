"""What every screen may ask of the app: the library, other screens, long jobs, and the user's other programs."""

import os
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from importlib import import_module
from typing import Any, TypeVar

from rich.style import Style
from rich.theme import Theme
from textual.driver import Driver
from textual.screen import Screen

from lilybank.basics.errors import CancelledError, LilybankError
from lilybank.basics.progress import quiet
from lilybank.library.commits.drafts import DraftTakenError
from lilybank.library.library import Library
from lilybank.themes.loading import default_theme, load_theme
from lilybank.tui.actions.action import key_name
from lilybank.tui.actions.table import rebind_actions
from lilybank.tui.runtime.bases import RuntimeApp
from lilybank.tui.runtime.keyboard import TerminalBackground
from lilybank.tui.shared_status import SharedStatus
from lilybank.tui.styles import textual_theme

T = TypeVar("T")
Then = Callable[[], object]

_PROGRESS_DELAY = 0.25
"""Seconds before a job shows its progress. From then on Esc cancels the job, and is not a key typed ahead."""


def lazy_import(entry: str) -> Any:
    """Import and return what `module:name` names under tui/. Importing screens late keeps the start quick."""
    module, _, name = entry.partition(":")
    return getattr(import_module(f"lilybank.tui.{module}"), name)


@dataclass(frozen=True)
class PrivateStep:
    """A change to the user's stars, reading statuses or private notes, which no update records."""

    subject: str
    position: object
    """Where undoing stood when it was made. It is the next to be undone only while that is so again."""
    undo: Callable[[Library], object]


@dataclass
class Job:
    stage: tuple[str, int, int] = ("Working", 0, 0)
    cancelled: bool = False
    is_asked_for: bool = True
    """Otherwise the user does not expect to wait, and their Esc is meant for a screen, so only ctrl+c cancels."""
    box: Screen[None] | None = None
    """The box that shows its progress, once it has taken long enough to need one."""

    def is_cancelled_by(self, key: str) -> bool:
        return self.box is not None and (key == "ctrl+c" or (key == "escape" and self.is_asked_for))

    def progress(self, stage: str, done: int, total: int) -> None:
        """Record how far the job has got, and raise `CancelledError` if the user has cancelled it."""
        self.stage = (stage, done, total)
        if self.cancelled:
            raise CancelledError("Cancelled.")


class Session(RuntimeApp):
    def __init__(self, library: Library, driver_class: type[Driver] | None = None) -> None:
        # Without `ansi_color`, Textual answers NO_COLOR with greys, and takes the terminal's own colours for black.
        super().__init__(driver_class=driver_class, ansi_color=True if "NO_COLOR" in os.environ else None)
        self.notices: list[str] = []
        """What the library has told the user, to be shown in a message box when the step is done."""
        self.use_library(library)
        self.is_saving_paused = False
        """Whether finished actions wait, as the changes of the hierarchy, a draft or a failed commit do."""
        self.private_steps: list[PrivateStep] = []
        self.own_updates: set[int] = set()
        """The numbers of the updates that this run has committed, which are undone without a question."""
        self.show_import_report: Callable[[Any], None] | None = None
        """Opens the report of this run's last import over the screen that it is given."""
        self.actions = rebind_actions(library.settings.keys)
        self.job: Job | None = None
        self._paper_watcher: object = None
        self.status_line = ""
        """A line that is shown above the footer until the next key."""
        self.last_words = ""
        """A line that is printed once the screen has closed."""
        self.trail: list[str] = []
        """The last action, and the choices made since. A draft follows them to bring a prompt back."""
        self.unfinished: dict[str, str] = {}
        """The text that each prompt, by its heading, starts with when next opened: from a draft or a failed job."""
        self.use_theme("mono" if self.no_color else library.settings.theme or default_theme())
        self.stylesheet.set_variables(self.get_css_variables())
        self._is_styled = True

    def use_library(self, library: Library) -> None:
        # A progress bar on standard error would be drawn over the screen.
        self.committed_library = library.reporting(quiet, self.notices.append)
        """The library outside any transaction, which commits each change at once."""
        self.root = self.committed_library.nested()
        """The outermost transaction, which holds what the user has not committed yet."""
        self.shared_status = SharedStatus(self.committed_library)

    @property
    def current_library(self) -> Library:
        """The library as the innermost open transaction sees it."""
        for screen in reversed(self.screen_stack):
            library = getattr(screen, "library", None)  # A plain Textual screen has none.
            if isinstance(library, Library):
                return library
        return self.root

    def use_theme(self, name: str) -> None:
        roles = load_theme(name)
        self.console.push_theme(Theme({**roles, "label": roles["dim"], "bold": Style(bold=True)}))
        self.register_theme(textual_theme(name, roles))
        self.theme = name

    def on_terminal_background(self, message: TerminalBackground) -> None:
        """Follow the terminal's own brightness, unless the user has chosen a theme."""
        name = "light" if message.is_light else "dark"
        if not (self.no_color or self.root.settings.theme or name == self.theme):
            self.use_theme(name)
            self.update_soon()

    def refresh_css(self, animate: bool = True) -> None:
        """Apply the style sheets again, except at the start, where the theme was set before they were parsed."""
        if not self._is_styled:
            super().refresh_css(animate)
        self._is_styled = False

    def watch_paper(self) -> None:
        """Keep up with the known paper from now on, if there is one."""
        if self.root.known_paper.names and not self._paper_watcher:
            self._paper_watcher = lazy_import("paper_watching:PaperWatcher")(self)

    def key_of(self, action: str) -> str:
        return key_name(next(iter(self.actions[action].keys), ""))

    def open(self, screen: Screen[None]) -> None:
        self.push_screen(screen)
        self.update_soon()

    def update_soon(self) -> None:
        """Schedule an update of the visible screens. One follows every key and click without this."""
        self.gate.wake()

    def say(self, line: str) -> None:
        """Show a line above the footer until the next key."""
        self.status_line = line
        self.update_soon()

    def drop_keys_typed_ahead(self) -> None:
        """Drop the keys that counted on something that has failed, and say so if there were any."""
        if self.gate.drop_keys():
            self.say("The keys that you typed ahead were not used.")

    def refuse(self, error: LilybankError) -> None:
        self.open(lazy_import("widgets.dialogs:Refusal")(error.title, str(error)))

    def leave_to_other_terminal(self) -> None:
        """Exit, saying that the work has been taken over. The caller has saved its draft and given it up."""
        self.last_words = str(DraftTakenError())
        self.exit()

    def attempt(self, step: Then) -> None:
        """Call `step`, and show any `LilybankError` in a dialog. Actions and a screen's handlers do not need this."""
        try:
            step()
        except LilybankError as error:
            self.refuse(error)

    def take_notices(self) -> list[str]:
        """Return the library's pending notices and clear them, so that the app will not show them too."""
        notices = self.notices.copy()
        self.notices.clear()
        return notices

    def run_job(
        self,
        job: Callable[[Library], T],
        then: Callable[[T], object],
        failed: Callable[[LilybankError], object] | None = None,
        is_asked_for: bool = True,
    ) -> None:
        """Run `job` in a thread that Esc cancels, and pass its result to `then` or its error to `failed`.

        Keys wait meanwhile. The job gets the innermost library, reports to its `progress`, and must touch no widget."""
        self.save_draft()
        running = self.job = Job(is_asked_for=is_asked_for)
        library, self.gate.is_shut = self.current_library.reporting(running.progress), True

        def show_progress() -> None:
            if self.job is running:
                running.box = lazy_import("widgets.progress:Progress")(running)
                self.open(running.box)

        def end(step: Then) -> None:
            if running.box:
                self.pop_screen()
            self.job, self.gate.is_shut = None, False
            self.gate.add(step, first=True)

        def run() -> None:
            try:
                with self.keeping_draft(), library.uncommitted.following_own_updates():
                    result = job(library)
                self.call_later(end, lambda: then(result))
            except CancelledError:
                self.call_later(end, lambda: self.say("Cancelled."))
            except LilybankError as error:
                self.call_later(end, lambda refusal=error: (failed or self.refuse)(refusal))
            except Exception as error:
                self.call_later(self.exit_with_crash, error)

        self.set_timer(_PROGRESS_DELAY, show_progress)
        self.run_worker(run, thread=True)

    def run_online(
        self,
        job: Callable[[Library], T],
        then: Callable[[T], object],
        failed: Callable[[LilybankError], object] | None = None,
    ) -> None:
        """Run a job that waits for a service. An Esc that came just before its progress showed cancels it too."""

        def cancel_if_escaped() -> None:
            if running and self.job is running and self.gate.waiting_keys == ["escape"]:
                running.cancelled = True
                self.gate.drop_keys()

        self.run_job(job, then, failed)
        running = self.job
        self.set_timer(_PROGRESS_DELAY, cancel_if_escaped)

    def keeping_draft(self) -> AbstractContextManager[None]:
        """Return a context manager that stops Lilybank in another terminal from taking over this run's draft.

        The draft is the saved copy of the uncommitted work; this does not save it. Every job runs inside the
        context, since it may commit that work, and the other terminal would then commit it again. Entering the context
        raises `DraftTakenError` if the draft has been taken already."""
        raise NotImplementedError

    def run_and_say(self, job: Callable[[Library], object], line: str) -> None:
        self.run_job(job, lambda _: self.say(line))

    def copy_to_clipboard(self, text: str) -> None:
        """Copy text to the desktop's clipboard if there is one, and otherwise through the terminal (OSC 52)."""
        from lilybank.basics import outside

        if outside.copy(text):
            self.set_own_clipboard(text)
        else:
            super().copy_to_clipboard(text)

    def edit_outside(self, text: str, suffix: str) -> str:
        """Open `text` in the user's own editor, as a file with this suffix, and return the edited text."""
        from lilybank.basics import outside

        return self.run_outside(lambda: outside.edited(text, suffix))

    def run_outside(self, program: Callable[[], T]) -> T:
        """Give the terminal to a function that runs another program, and return its result."""
        self.save_draft()
        refusal = None
        with nullcontext() if self.is_headless else self.suspend():
            try:
                result = program()
            except LilybankError as error:  # Leaving this block by a raise would leave the terminal suspended.
                refusal = error
        if refusal:
            raise refusal
        return result
