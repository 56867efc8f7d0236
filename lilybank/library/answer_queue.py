"""A typist's answers on their way into the wizard, where a query may hold them up.

A typist looks at the page. So a line that is typed while a query stands always waits, and only a key that is not text
settles a query. What becomes of an answer then depends on the order of the keys, and never on their timing."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from lilybank.basics.errors import LilybankError
from lilybank.basics.progress import Progress
from lilybank.entry.answers import AnswerError
from lilybank.entry.instructions import KIND, Prompt
from lilybank.entry.wizard import NOTE, QueriedAnswer
from lilybank.library.answer_queries import (
    ACCEPT,
    DISCARD,
    KEEP,
    NEXT_RECORD,
    AnswerQuery,
    RecordQueries,
    Step,
    query_clash,
    query_misplaced,
    query_supplied,
)
from lilybank.library.commits.drafts import Draft
from lilybank.library.duplicates.matches import Match
from lilybank.library.intake.enter import EntryRun
from lilybank.library.library import Library

FINISH = "\x13"
"""The line that stands for the key that finishes a record, which waits its turn as an answer does."""


class AnswerQueue:
    def __init__(self, library: Library, run: EntryRun) -> None:
        self._run, self._wizard = run, run.wizard
        self._record_queries = RecordQueries(library, run, self.commit)
        self.line = ""
        """The text on the input line. The screen sets it before each step, and shows it afterwards."""
        self.query: AnswerQuery | None = None
        self.waiting: list[str] = []
        self.waits_for = ""
        """The field that must be answered before the waiting lines are taken, or else words for the next record."""
        self.ahead = ""
        """The half-typed line that follows the waiting ones, while the input is needed for mending."""
        self.unsettled: dict[str, str] = {}
        """The text that was left at each field's prompt without being taken."""
        self.job: Callable[[Progress], object] | None = None
        """Slow work that the screen must run, and then call `end_job`."""
        self.resumed: tuple[object, int] = (None, 0)
        """The record that was taken up from a draft, and the position of its prompt at that time."""
        self._is_finishing = False
        """Whether the record is to be finished as soon as the answer that is being mended is taken."""

    @property
    def is_held_up(self) -> bool:
        return bool(self.query or self.waiting or self.ahead or self.unsettled)

    @property
    def earlier_answer(self) -> str:
        """The prompt's answer so far, to be corrected on the line; nothing if it repeats or has choices."""
        prompt = self._wizard.prompt
        return "" if prompt.repeats or prompt.choices else "".join(self._wizard.answers.get(prompt.field, ()))

    # The typist's keys

    def enter(self, text: str | None = None) -> None:
        """Take the line, or a pasted `text`, as the next answer. While a query stands, it waits."""
        typed, self.line = self.line if text is None else text, ""
        if self.query:
            self.waiting.append(typed)
            return
        if not typed and self.earlier_answer:
            self._wizard.answers[self._wizard.prompt.field] = []
        self._take(typed)
        self._go_on()

    def finish(self) -> None:
        """Take the line, pass the prompts that are left, and finish the record."""
        typed, self.line = self.line, ""
        lines = [typed, FINISH] if typed.strip() else [FINISH]
        if self.query:
            self.waiting += lines
            return
        if not typed and self.earlier_answer:
            self._wizard.answers[self._wizard.prompt.field] = []
        if self.waits_for == NEXT_RECORD:
            self._take(lines[0])
            self._is_finishing = True
            if not self.query:
                self._take(FINISH)
        else:
            # Answers that wait for this one belong to the same record, so they come before its end.
            self.waiting.append(FINISH)
            if typed.strip() or self.waits_for == self._wizard.prompt.field:
                self._take(typed)
        self._go_on()

    def settle(self, step: Step) -> None:
        """End the query by one of its choices, and take the answers that waited for it."""
        assert self.query
        typed = self._withdraw_query()
        self._attempt(step, typed)
        self._go_on()

    def mend(self) -> None:
        """End the query by putting its answer on the line. Later answers wait until that has been given again."""
        assert self.query
        self._is_finishing |= not self.query.typed
        if typed := self._withdraw_query():
            self.unsettled[self._wizard.prompt.field] = typed
        self._go_on()

    def take_next_instead(self) -> None:
        """Drop the queried answer for the first that waits, as when the typist has simply typed it again."""
        assert self.query
        self._is_finishing |= not self.query.typed
        self._withdraw_query()
        self._take(self.waiting.pop(0))
        self._go_on()

    def take_back_waiting(self) -> str:
        """Remove the last waiting line, and return its text to be corrected."""
        return " ".join(self.waiting.pop().replace(FINISH, "").split())

    def keep_as_typed(self) -> None:
        """Keep the line, or else the last answer, exactly as it was typed."""
        wizard, typed = self._wizard, self.line.strip()
        if not typed or self.line == self.earlier_answer:
            wizard.keep_as_typed()
        else:
            self.line = ""
            self._attempt(partial(wizard.keep_as_typed, typed), typed)
        self._go_on()

    def step(self, steps: str) -> None:
        """Move by a number of prompts. An answer that cannot be taken stays in its row, unsettled."""
        wizard, prompt = self._wizard, self._wizard.prompt
        target = wizard.position_after(steps)
        if self.query:
            self.mend()
        typed, self._is_finishing = self.line, False
        if typed.strip():
            try:
                if self._query_answer(typed):
                    self.unsettled[prompt.field] = typed
                else:
                    wizard.hold(typed)
            except AnswerError:
                self.unsettled[prompt.field] = typed
        elif self.earlier_answer:
            wizard.take_back()
        wizard.jump(str(target - wizard.position))
        self._go_on()

    @property
    def movable(self) -> str:
        """The answer that `move_to` would move: the queried one, the line, or the one that was taken last."""
        if self.query:
            return self.query.typed
        return self.line.strip() or (self._wizard.taken.typed if self._wizard.taken else "")

    def open_prompts(self) -> list[Prompt]:
        """List the prompts to which an answer can be moved without taking another's place."""
        wizard = self._wizard
        prompts = [one for one in wizard.prompts if one.repeats or not wizard.answers.get(one.field)]
        asks_for_note = any(one.field == NOTE.field for one in prompts)
        return [one for one in prompts if one.field != KIND] + ([] if asks_for_note else [NOTE])

    def move_to(self, home: Prompt) -> None:
        wizard, typed = self._wizard, self.movable
        if self.query:
            self._withdraw_query()
        elif not self.line.strip():
            wizard.undo_taken()
        elif self.line == self.earlier_answer:
            wizard.take_back()
        self.line = ""
        self._attempt(partial(wizard.move_answer, QueriedAnswer(typed, wizard.prompt, "", home)), typed)
        self._go_on()

    def reopen(self) -> None:
        self._run.reopen(self.line)
        self._go_on()

    def drop_correction(self) -> None:
        self.query, self.waiting, self.unsettled, self.waits_for = None, [], {}, ""
        self._is_finishing = False
        self.ahead = self._run.leave_correction()
        self._go_on()

    # Taking answers

    def _go_on(self) -> None:
        """Take waiting lines until there is a query, a job or a prompt to be answered, and then fill the line."""
        wizard = self._wizard
        while not (self.query or self.job):
            if wizard.complete:
                self._finish_record()
            elif self.waiting and not self.waits_for:
                self._take(self.waiting.pop(0))
            else:
                break
        if not (self.query or self.job or self.waiting or self.ahead):
            self.waits_for = ""
        if self.job:
            self.line = ""
        elif self.query or (self.ahead and not self.waits_for):
            self.line, self.ahead = self.ahead, ""
        else:
            self.line = self.unsettled.pop(wizard.prompt.field, "") or self.earlier_answer

    def _take(self, typed: str) -> None:
        """Give the wizard one line, or raise a query about it."""
        wizard, run = self._wizard, self._run
        if typed == FINISH:
            if wizard.begun or run.correcting or self.unsettled:  # Otherwise its last answer finished the record.
                self._attempt(wizard.pass_the_rest, "")
        elif run.is_paste(typed):
            self.waits_for = ""
            self._start_job(partial(run.paste, typed), AnswerQuery("It was not read.", typed=" ".join(typed.split())))
        elif query := self._query_answer(typed):
            self._ask(query)
        else:
            self._attempt(lambda: wizard.answer(typed, run.completion(typed)), typed)

    def _attempt(self, step: Step, typed: str) -> None:
        """Run a step that answers the current prompt. If it is refused, that is a query about `typed`."""
        wizard, asked = self._wizard, self._wizard.prompt
        try:
            step()
        except AnswerError as error:
            self._ask(AnswerQuery(str(error), typed=typed))
            return
        if self.waits_for == asked.field:
            self.waits_for = ""
        if self._is_finishing and not (self.query or self.job) and wizard.prompt != asked:
            wizard.position, self._is_finishing = len(wizard.prompts), False

    def _ask(self, query: AnswerQuery) -> None:
        self.query = query
        self.waits_for = self.waits_for or (self._wizard.prompt.field if query.typed else NEXT_RECORD)

    def _withdraw_query(self) -> str:
        """End the query and return its answer. What is half typed on the line is put aside."""
        assert self.query
        typed, self.query = self.query.typed, None
        self.ahead, self.line = self.ahead + self.line, ""
        return typed

    def _query_answer(self, typed: str) -> AnswerQuery | None:
        wizard = self._wizard
        supplied = query_supplied(wizard, typed, lambda line: self.waiting.insert(0, line))
        return supplied or query_misplaced(wizard, typed) or query_clash(wizard, typed)

    # Finishing a record

    def _finish_record(self) -> None:
        """Raise the first query about the record that has not been overruled, or else start to commit it."""
        wizard, self._is_finishing = self._wizard, False
        fields = [one.field for one in wizard.prompts]
        if self.unsettled:
            name = next(iter(self.unsettled))
            typed, self._is_finishing = self.unsettled.pop(name), True
            wizard.go_to(name if name in fields else fields[-1])
            self.waits_for = self.waits_for or NEXT_RECORD
            if name in fields:
                self._take(typed)
            else:
                self._ask(AnswerQuery(f"This was typed as the {name}, which is no longer asked for.", typed=typed))
            return
        if self.waits_for in fields:
            wizard.go_to(self.waits_for)
            return
        if not wizard.begun and not self._run.correcting:
            self.waits_for = ""
            wizard.next_record()
            return
        wizard.position = len(fields) - 1
        try:
            wizard.check()
        except AnswerError as error:
            self._ask(AnswerQuery(str(error)))
            return
        if query := self._record_queries.find_next():
            self._ask(query)
        else:
            self.commit("add", None)

    def commit(self, choice: str, match: Match | None) -> None:
        def commit_record(progress: Progress) -> None:
            self.keep_draft()
            self._run.finish(choice, match, progress)
            self._record_queries.forget_overruled()
            self.waits_for = ""
            if self._run.correcting:
                self.ahead = self._run.leave_correction() + self.ahead

        again = {ACCEPT: ("try again", partial(self.commit, choice, match))}
        self._start_job(commit_record, AnswerQuery("The record was not committed.", again, can_be_mended=False))

    def _start_job(self, job: Callable[[Progress], object], if_stopped: AnswerQuery) -> None:
        """Ask for a job to be run. Its query stands until it succeeds, so that cancelling it loses nothing."""
        self.job = job
        self._ask(if_stopped)

    def end_job(self, error: LilybankError | None = None) -> None:
        assert self.query
        if error:
            self.query = replace(self.query, text=str(error))
        else:
            if self.query.typed:
                self.waits_for = ""
            self.query = None
        self._go_on()

    # The draft

    def keep_draft(self) -> None:
        """Save the record with all that waits. A query is saved as if its answer were being mended."""
        typed, ahead = self.line, self.ahead
        if self.query:
            typed, ahead = self.query.typed or self.earlier_answer, self.ahead + self.line
        held = {"waiting": list(self.waiting), "ahead": ahead, "unsettled": dict(self.unsettled)}
        self._run.held_up = held | {"waits_for": self.waits_for} if any(held.values()) else {}
        self._run.keep_draft(typed)

    def offer_unfinished(self) -> None:
        # In this order, a draft that its holder lets go meanwhile is still found.
        elsewhere, abandoned = self._run.unfinished_elsewhere(), self._run.unfinished()
        if abandoned:
            self._offer(abandoned)
        elif elsewhere:
            self._offer_take_over(elsewhere)

    def _offer(self, draft: Draft) -> None:
        """Ask whether to carry on with a record that another run left unfinished."""
        preview = self._run.half_typed(draft)

        def begin_afresh(step: Step) -> None:
            step()
            self.waits_for = ""

        choices: dict[str, tuple[str, Step]] = {
            ACCEPT: ("carry on", partial(self._restore, draft)),
            KEEP: ("later", partial(begin_afresh, draft.release)),
            DISCARD: ("discard", partial(begin_afresh, draft.discard)),
        }
        self._ask(
            AnswerQuery("An unfinished record is kept.", choices, can_be_mended=False, preview=preview, draft=draft)
        )

    def _offer_take_over(self, draft: Draft) -> None:
        """Ask whether to take over a record that a living process holds, as one does after the line has dropped."""

        def take_over(progress: Progress) -> None:
            draft.take_over()
            self._restore(draft)

        def leave_it() -> None:
            self.waits_for = ""

        def start_taking() -> None:
            self._start_job(take_over, AnswerQuery("It was not taken over.", choices, can_be_mended=False))

        choices: dict[str, tuple[str, Step]] = {ACCEPT: ("take it over", start_taking), KEEP: ("leave it", leave_it)}
        text, preview = "An unfinished record is open in another terminal.", self._run.half_typed(draft)
        self._ask(AnswerQuery(text, choices, can_be_mended=False, preview=preview, draft=draft))

    def resume(self, draft: Draft) -> None:
        self._restore(draft)
        self._go_on()

    def _restore(self, draft: Draft) -> None:
        wizard, typed = self._wizard, self._run.resume(draft)
        held, self.resumed = self._run.held_up, (wizard.record, wizard.position)
        self.unsettled = dict(held.get("unsettled", {}))
        if typed:
            self.unsettled[wizard.prompt.field] = typed
        self.waits_for = held.get("waits_for") or NEXT_RECORD
        if self.waits_for == NEXT_RECORD and not (wizard.begun or typed or self._run.correcting):
            self.waits_for = ""  # The record that they waited for has been committed.
        self.waiting[:0] = held.get("waiting", [])
        self.ahead = held.get("ahead", "") + self.ahead
