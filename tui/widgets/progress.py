"""The box that shows how far a job has got."""

from textual.app import ComposeResult
from textual.screen import ModalScreen
from textual.widgets import Static

from lilybank.tui.runtime.bases import RuntimeScreen
from lilybank.tui.session import Job
from lilybank.tui.styles import stylesheet
from lilybank.tui.text import draw_progress_bar, set_titles, to_rich_text

_BAR = 46


class Progress(RuntimeScreen, ModalScreen[None]):
    """A job's progress bar. It takes no keys: the app gives Esc to the job, and keeps the others until the job ends."""

    DEFAULT_CSS = stylesheet(__file__)

    def __init__(self, job: Job) -> None:
        super().__init__()
        self._job, self._box = job, Static()
        self._shown: object = None

    def compose(self) -> ComposeResult:
        self._show()
        yield self._box

    def on_mount(self) -> None:
        self.set_interval(0.15, self._show)

    def _show(self) -> None:
        stage, done, total = self._job.stage
        hint = "Esc cancels" if self._job.is_asked_for else "^c cancels"
        set_titles(self._box, stage, "Cancelling…" if self._job.cancelled else hint)
        if self._shown != (done, total):
            self._shown = (done, total)
            count = f"\n{done:,} so far" if done else "\nWorking…"
            if total:
                count = f"\n{done:,} of {total:,}"
            self._box.update(to_rich_text([*draw_progress_bar(done, total, _BAR), (count, "dim")]))
