"""The queries that the wizard raises about an answer or a finished record, and the choices that settle each."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

from lilybank.entry.wizard import NOTE, QueriedAnswer, Wizard
from lilybank.library.commits.drafts import Draft
from lilybank.library.duplicates.matches import Match
from lilybank.library.intake.enter import EntryRun
from lilybank.library.library import Library
from lilybank.model.reference import Reference
from lilybank.tex.text import to_plain

ACCEPT, KEEP, DISCARD = "accept_suggestion", "as_typed", "discard_record"
NEXT_RECORD = "the next record"

Step = Callable[[], object]


@dataclass(frozen=True)
class AnswerQuery:
    text: str
    choices: Mapping[str, tuple[str, Step]] = field(default_factory=dict)
    """The words and the step for each of `ACCEPT`, `KEEP` and `DISCARD` that would settle it."""
    typed: str = ""
    """The answer that was not taken. It is empty if the query is about a whole record."""
    parts: Mapping[str, str] = field(default_factory=dict)
    """The values that `KEEP` would give, if the answer would go to several fields."""
    can_be_mended: bool = True
    match: Match | None = None
    draft: Draft | None = None
    preview: tuple[Reference, str] | None = None
    """The record that the draft holds, and the text that was on its line."""


def query_misplaced(wizard: Wizard, typed: str) -> AnswerQuery | None:
    """Query an answer that looks like another field's, or like several fields at once."""
    slip = wizard.find_query(typed)
    if not slip:
        return None
    choices: dict[str, tuple[str, Step]] = {}
    if slip.home != slip.asked:
        choices[ACCEPT] = (f"put it under {slip.home.name}", partial(wizard.move_answer, slip))
        choices[KEEP] = ("keep it here", partial(wizard.keep_as_typed, typed))
    else:
        choices[KEEP] = ("take it so", partial(wizard.move_answer, slip))
    parts = wizard.values_for(typed)
    shown = parts if slip.home == slip.asked and len(parts) > 1 else {}
    return AnswerQuery(f"That looks like {slip.what}.", choices, typed, parts=shown)


def query_supplied(wizard: Wizard, typed: str, give_again: Callable[[str], None]) -> AnswerQuery | None:
    """Query an answer to a prompt that an earlier answer has filled, since the typist may have gone past it.

    If the answer proves to be for a later prompt, `give_again` is called with it once the wizard is there."""
    prompt = wizard.prompt
    if not typed.strip() or not wizard.is_supplied(prompt):
        return None
    supplied = wizard.record.implied[prompt.field]
    if wizard.values_for(typed).get(prompt.field, supplied) == supplied:
        return None
    later = next((one for one in wizard.prompts[wizard.position :] if not wizard.is_supplied(one)), None)

    def pass_on() -> None:
        while not wizard.complete and wizard.is_supplied(wizard.prompt):
            wizard.answer("")
        give_again(typed)

    choices: dict[str, tuple[str, Step]] = {
        ACCEPT: (f"this is for {later.name if later else NEXT_RECORD}", pass_on),
        KEEP: ("this instead", partial(wizard.take, typed)),
    }
    if later and later.field == "keywords":  # No part of a printed reference belongs there.
        choices[ACCEPT] = (
            "put it in the note",
            partial(wizard.move_answer, QueriedAnswer(typed, prompt, "", NOTE)),
        )
    return AnswerQuery(f"An earlier answer gave {prompt.name} as “{supplied}”.", choices, typed)


def query_clash(wizard: Wizard, typed: str) -> AnswerQuery | None:
    """Query an answer that holds a part for which another prompt has had a different answer."""
    prompt = wizard.prompt
    parts = wizard.values_for(typed) if typed.strip() else {}
    others = {name: wizard.answers[name] for name in parts if name != prompt.field and wizard.answers.get(name)}
    clashes = [name for name, answers in others.items() if parts[name] not in answers]
    if not clashes:
        return None

    def replace_earlier() -> None:
        wizard.take(typed)
        wizard.answers.update({name: [parts[name]] for name in clashes})

    name = clashes[0]
    label = next((one.name for one in wizard.prompts if one.field == name), name)
    choices: dict[str, tuple[str, Step]] = {
        ACCEPT: (f"take “{parts[name]}”", replace_earlier),
        KEEP: ("keep the earlier one", partial(wizard.take, typed)),
    }
    return AnswerQuery(f"This gives {label} as “{parts[name]}”, but it was “{others[name][0]}”.", choices, typed)


class RecordQueries:
    """The checks that a record must pass, or the typist must overrule, before it is committed."""

    def __init__(self, library: Library, run: EntryRun, commit: Callable[[str, Match | None], None]) -> None:
        self._library, self._run, self._wizard, self._commit = library, run, run.wizard, commit
        self._passed: set[str] = set()
        """The queries about this record that the typist has overruled."""

    def find_next(self) -> AnswerQuery | None:
        """Return the first query that has not been overruled, and go to the prompt that would mend it."""
        return self._query_title() or self._query_problem() or self._query_abbreviation() or self._query_twin()

    def forget_overruled(self) -> None:
        self._passed.clear()

    def _overrule(self, name: str, words: str) -> tuple[str, Step]:
        def finish_anyway() -> None:
            self._passed.add(name)
            self._wizard.position = len(self._wizard.prompts)

        return words, finish_anyway

    def _query_title(self) -> AnswerQuery | None:
        if not self._wizard.lacks_title or "title" in self._passed:
            return None
        self._wizard.go_to("title")
        return AnswerQuery("This record has no title.", {KEEP: self._overrule("title", "commit without one")})

    def _query_problem(self) -> AnswerQuery | None:
        wizard = self._wizard
        for problem in self._library.lint.check_before_saving(wizard.reference()):
            if problem.sentence not in self._passed:
                is_asked = any(one.field == problem.field for one in wizard.prompts)
                if is_asked:
                    wizard.go_to(problem.field)
                choices = {KEEP: self._overrule(problem.sentence, "commit as it is")}
                return AnswerQuery(f"The {problem.sentence}.", choices, can_be_mended=is_asked)
        return None

    def _query_abbreviation(self) -> AnswerQuery | None:
        wizard, expand = self._wizard, self._library.references.expand
        advice = self._library.editing.abbreviation_advice(wizard.reference().fields)
        if not advice or "abbreviation" in self._passed:
            return None

        def abbreviate() -> None:
            wizard.answers.update({name: [f"@value[{one.name}]"] for name, one in advice.items()})
            wizard.position = len(wizard.prompts)

        known = "; ".join(f"{one.name} = {to_plain(expand(one.text))}" for one in advice.values())
        choices = {ACCEPT: ("use it", abbreviate), KEEP: self._overrule("abbreviation", "as typed")}
        return AnswerQuery(f"Use the abbreviation? {known}", choices, can_be_mended=False)

    def _query_twin(self) -> AnswerQuery | None:
        match = next((one for one in self._run.matches() if one.is_likely), None)
        if not match:
            return None
        choices: dict[str, tuple[str, Step]] = {
            ACCEPT: ("merge", partial(self._commit, "merge", match)),
            KEEP: ("add as new", partial(self._commit, "add", match)),
            DISCARD: ("skip", partial(self._commit, "skip", match)),
        }
        known = self._library.references.read(match.reference)
        text = f"Is it there already? {known.key}: {known.title[:100]}"
        return AnswerQuery(text, choices, can_be_mended=False, match=match)
