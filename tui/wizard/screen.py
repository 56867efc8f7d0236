"""The wizard: the record, in which each answer is typed in its own row, over its preview and the last records."""

import time
from collections.abc import Callable, Iterator
from typing import Any, ClassVar, Self

from textual import events
from textual.actions import SkipAction
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from lilybank.basics.errors import LilybankError
from lilybank.entry.answers import AnswerError
from lilybank.library.answer_queries import ACCEPT, DISCARD, KEEP
from lilybank.library.answer_queue import AnswerQueue
from lilybank.library.intake.enter import Entered, EntryRun
from lilybank.tui.base_screen import BaseScreen, open_screens
from lilybank.tui.session import Session, lazy_import
from lilybank.tui.styles import stylesheet
from lilybank.tui.text import Line, Piece, fit_to_width
from lilybank.tui.widgets.chooser import Chooser
from lilybank.tui.widgets.dialogs import PromptDialog, Question
from lilybank.tui.widgets.inputs import LineInput
from lilybank.tui.wizard.boxes import RecordBox, ResultsBox

_WARM_UP_SLICE = 0.002


def open_wizard(app: Session, run: EntryRun) -> None:
    screen = WizardScreen(run)
    app.open(screen)
    screen.queue.offer_unfinished()
    if screen.queue.query:
        app.bell()


class WizardScreen(BaseScreen):
    HELP = (
        "Type what the page shows, and press Enter: names in any form, “Vol. 13”, “pp. 3-9”. The line under yours says "
        "what is made of it, and ctrl+t keeps it as typed. Enter alone takes the default; a space and Enter leaves it "
        "out. A repeating prompt asks until you give it an empty line, and Backspace there takes its last answer back. "
        "Up and Down go between prompts, and answers stay.\n\n"
        "A query rings the bell. Whatever you type then waits, until you press a key that the query shows.\n\n"
        "A printed reference, a DOI or a BibTeX entry, given at the first prompt, fills all the answers in. Each "
        "finished record is committed at once."
    )
    DEFAULT_CSS = stylesheet(__file__)
    HINTS = (("enter", "next"), ("↑↓", "prompts"))
    FOOTER = ("finish_record", "move_answer", "reopen", "stop")
    ACTIONS = (ACCEPT, KEEP, DISCARD, "mend_answer", "take_next", "compare_record", "jump")
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "step('-1')", show=False),
        Binding("down", "step('1')", show=False),
        Binding("backspace", "take_back", show=False, priority=True),
        Binding("ctrl+u", "retype", show=False, priority=True),
    ]

    def __init__(self, run: EntryRun) -> None:
        super().__init__()
        self.run, self.wizard, self.queue = run, run.wizard, AnswerQueue(self.library, run)
        name = self.wizard.instructions.name.rpartition("/")[2]
        self.heading = f"Trying {name}; nothing is saved" if run.trial else f"Enter data › {name}"
        self.input = LineInput(completer=self._complete_answer)
        self._record = RecordBox(self.library, run, self.queue, self.input, self.action_step)
        self._results = ResultsBox(self.library, run)
        self._is_stopped = False
        self._has_typed_on = False
        """Whether text has been typed since the last step, so that a Backspace too many is not meant for a query."""

    def compose_body(self) -> ComposeResult:
        yield self._record
        yield self._results

    def on_mount(self) -> None:
        self._warm_up(self.run.warm_up())

    def _warm_up(self, steps: Iterator[None]) -> None:
        """Prepare for the answers in the moments between keys, once the screen has shown the last of them."""
        if self.app.gate.is_idle and not self.app.painter.is_frame_due:
            deadline = time.monotonic() + _WARM_UP_SLICE
            if not any(time.monotonic() > deadline for _ in steps):
                return
        self.set_timer(_WARM_UP_SLICE, lambda: self._warm_up(steps))

    # What is shown

    def _complete_answer(self, text: str) -> list[tuple[str, str]]:
        offers = [] if self.queue.query else self.run.offers(text)
        return [(value, f"{value[7:-1]} = {long_form}" if long_form else value) for value, long_form in offers]

    def show(self) -> None:
        self._record.show(list(self._query_keys()), self.app.key_of(KEEP), self.app.size)
        self._results.show(bool(self.app.shared_status.trouble or self.app.shared_status.waiting), self.app.size.width)

    def _query_keys(self) -> Iterator[Line]:
        query = self.queue.query
        if not query:
            return
        words = {name: label for name, (label, _) in query.choices.items()}
        words |= {"mend_answer": "mend it" if query.typed or self.queue.earlier_answer else "type it"}
        words |= {"take_next": "take the next instead", "move_answer": "move it", "compare_record": "compare"}
        for name in filter(self.can, words):
            pieces: list[Piece] = [(self.app.key_of(name), "key"), (f" {words[name]}", "")]
            yield pieces

    # Typing

    def can(self, action: str) -> bool:
        queue, query = self.queue, self.queue.query
        queue.line = self.input.value
        can_mend = bool(query and query.can_be_mended)
        conditions = {
            ACCEPT: query and ACCEPT in query.choices,
            KEEP: not query or KEEP in query.choices,
            DISCARD: query and DISCARD in query.choices,
            "mend_answer": can_mend,
            "take_next": can_mend and queue.waiting,
            "compare_record": query and query.match,
            "move_answer": queue.movable,
            "jump": not (query and query.draft),
            "reopen": self.run.entered and self.run.entered[-1].key and not (self.run.correcting or queue.is_held_up),
            "finish_record": self.changed,
        }
        return bool(conditions.get(action, action not in ("commit", "back")))

    def _do(self, step: Callable[[], object]) -> None:
        """Run a step of the queue on the input's text, then any job that it needs. Ring the bell at a query."""
        queue, before = self.queue, self.queue.query
        queue.line = self.input.value
        try:
            step()
        except AnswerError as error:
            self.app.say(str(error))
        self.input.set(queue.line)
        self._has_typed_on = False
        if queue.job:
            self._run_job()
        elif queue.query and (queue.query is not before or queue.waiting):
            self.app.bell()

    def _run_job(self) -> None:
        queue = self.queue
        job, queue.job, was_correcting = queue.job, None, bool(self.run.correcting)
        assert job
        last = self.run.entered[-1] if self.run.entered else None
        is_paste = bool(queue.query and queue.query.typed)

        def done(_: object) -> None:
            if is_paste:
                self.app.say(f"Filled in. Enter goes through the answers; {self.app.key_of('finish_record')} finishes.")
            elif self.run.entered and self.run.entered[-1] is not last:
                self._report(self.run.entered[-1], was_correcting)
            self._do(queue.end_job)

        def failed(error: LilybankError) -> None:
            self._do(lambda: queue.end_job(error))

        self.app.run_job(lambda library: job(library.progress), done, failed, is_asked_for=is_paste)

    def _report(self, entered: Entered, was_correcting: bool) -> None:
        reference = entered.reference
        if entered.notices:
            self.app.bell()
        if self.run.trial:
            outcome = "That was a trial"
        elif not entered.key:
            return
        else:
            outcome = f"{entered.key} is corrected" if was_correcting else f"{entered.key} is in the library"
            for screen in open_screens(self.app):
                screen.follow(reference.id)
        missing = ", ".join(self.library.references.missing(reference))
        self.app.say(" · ".join(filter(None, [outcome, reference.type, missing and f"it lacks {missing}"])))

    def on_input_changed(self) -> None:
        self._has_typed_on = self._has_typed_on or bool(self.input.value)

    def on_input_submitted(self) -> None:
        self._do(self.queue.enter)

    def handle_paste(self, event: events.Paste) -> bool:
        is_whole = not self.input.value and not self.queue.query and self.run.is_paste(event.text)
        if is_whole:
            self._do(lambda: self.queue.enter(event.text))
        return is_whole

    def action_step(self, steps: str) -> None:
        """Keep the typed answer, and move by a number of prompts, such as "6" or "-2"."""
        if self.can("jump"):
            self._do(lambda: self.queue.step(steps))

    def action_jump(self) -> None:
        self.app.open(
            PromptDialog("Jump how many prompts?", lambda steps: self.action_step(steps or "0"), about="6, +6 or -2")
        )

    def action_take_back(self) -> None:
        """On an empty line, go back into the last waiting answer, the queried one, or a repeating prompt's last."""
        queue = self.queue
        if self.input.value or (queue.query and self._has_typed_on):
            raise SkipAction
        if queue.query and queue.waiting:
            self.input.set(queue.take_back_waiting())
        elif self.can("mend_answer"):
            self._do(queue.mend)
        elif not queue.query and self.wizard.prompt.repeats:
            self.input.set(self.wizard.take_back())

    def action_retype(self) -> None:
        """Clear a queried answer to type it again, if nothing has been typed since."""
        if self.input.value or self._has_typed_on or self.queue.waiting or not self.can("mend_answer"):
            raise SkipAction
        self._do(self.queue.mend)
        self.input.set("")

    def action_finish_record(self) -> None:
        self._do(self.queue.finish)

    # Settling a query

    def _settle(self, choice: str) -> None:
        query = self.queue.query
        assert query
        self._do(lambda: self.queue.settle(query.choices[choice][1]))

    def action_accept_suggestion(self) -> None:
        self._settle(ACCEPT)

    def action_discard_record(self) -> None:
        self._settle(DISCARD)

    def action_as_typed(self) -> None:
        if self.queue.query:
            self._settle(KEEP)
        else:
            self._do(self.queue.keep_as_typed)

    def action_mend_answer(self) -> None:
        self._do(self.queue.mend)

    def action_take_next(self) -> None:
        self._do(self.queue.take_next_instead)

    def action_move_answer(self) -> None:
        prompts = {one.name: one for one in self.queue.open_prompts()}

        def move(name: str) -> None:
            self._do(lambda: self.queue.move_to(prompts[name]))

        heading = f"Move “{fit_to_width(self.queue.movable, 40).rstrip()}” to"
        self.app.open(Chooser(heading, lambda: [(name, "") for name in prompts], move))

    def action_compare_record(self) -> None:
        queue = self.queue
        assert queue.query
        match = queue.query.match

        def choose(choice: str) -> None:
            self._do(lambda: queue.settle(lambda: queue.commit(choice, match)))

        dialog = lazy_import("editors.merging:DuplicateDialog")(self.wizard.reference(), match, choose)
        dialog.unasked = False
        self.app.open(dialog)

    # Records

    def action_reopen(self) -> None:
        self._do(self.queue.reopen)

    def action_stop(self) -> None:
        """Leave the record that is being corrected, or else close the wizard, keeping any unfinished record."""
        queue = self.queue
        if not self.run.correcting:
            self._keep_record()
            self._is_stopped = True
            self.run.close()
            self.close()
        elif self.run.is_corrected or queue.is_held_up or self.input.value != queue.earlier_answer:
            answers = {"y": ("keep", self.action_finish_record), "n": ("drop", lambda: self._do(queue.drop_correction))}
            self.app.open(Question("Keep the corrections?", f"{self.run.correcting} is open again.", answers))
        else:
            self._do(queue.drop_correction)

    def tick(self) -> None:
        """Give the record up if another terminal has asked for it."""
        if self.run.draft.is_wanted and not self._is_stopped:
            self._keep_record()
            self.run.draft.give_up()
            self._is_stopped = True
            self.app.leave_to_other_terminal()

    def on_unmount(self) -> None:
        self.run.draft.release()
        if self.queue.query and self.queue.query.draft:
            self.queue.query.draft.release()

    # The draft

    @property
    def changed(self) -> bool:
        queue = self.queue
        is_held_up = queue.waiting or queue.ahead or queue.unsettled or (queue.query and queue.query.typed)
        return not self._is_stopped and bool(self.wizard.begun or self.input.value or self.run.correcting or is_held_up)

    def _keep_record(self) -> None:
        self.queue.line = self.input.value
        self.queue.keep_draft()

    def state(self) -> dict[str, Any] | None:
        """Return the run's options for the draft. The record is saved in a draft that `lilybank enter` also reads."""
        if self._is_stopped or self.run.trial:
            return None
        self._keep_record()
        control = self.run.control
        job = {"template": self.wizard.instructions.name, "control": str(control.path or ""), "output": control.output}
        return {"job": job | {"next": control.next or None, "explain": control.explain}, "about": "A wizard's record"}

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> Self:
        entry = cls.current_library().entry
        job = state.get("job") or {"template": state["template"]}  # The first release kept only the template.
        screen = cls(entry.start(*entry.plan_run(**job), guided=True))
        earlier = screen.run.unfinished()
        if earlier:
            screen._do(lambda: screen.queue.resume(earlier))
        else:
            screen.queue.offer_unfinished()
        return screen
