"""The record that is being typed: its answers, and the reference that they make."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from lilybank.entry.instructions import KIND, Instructions, Prompt, split_setting
from lilybank.model.abbreviations import Link, split
from lilybank.model.documents import to_document, to_reference
from lilybank.model.inference import join_subfields, type_from
from lilybank.model.reading import Reading
from lilybank.model.reference import NAME_FIELDS, UNCHECKED, Reference, encode_value
from lilybank.names.bibtex import encode_organisation, parse_names
from lilybank.names.cleaning import lists_editors
from lilybank.names.plain_text import read_plain_names
from lilybank.tex.capitals import protect_field
from lilybank.tex.text import to_plain

# The kind to ask for, where a pasted reference's own type is not among the template's.
_NEAREST_KIND = {"phdthesis": "thesis", "mastersthesis": "thesis", "report": "techreport", "inbook": "incollection"}


@dataclass
class TypedRecord:
    instructions: Instructions
    guided: bool = False
    """Whether a person is typing at the screen. If not, a script is, and its answers are kept as typed."""
    answers: dict[str, list[str]] = field(default_factory=dict)
    """The plain-text answers by field. An empty list means that the prompt was skipped."""
    implied: dict[str, str] = field(default_factory=dict)
    """The values that came with another field's answer, as the issue does in `13(2)`."""
    exact_names: dict[str, str] = field(default_factory=dict)
    """The TeX to store for each answer that must not be read as a list of names."""
    pasted: Reference | None = None
    """The reference that filled the answers in. Its other fields, and the TeX of untouched answers, are kept."""
    source: str = ""
    """The text of the printed reference that was pasted."""

    @property
    def kind(self) -> str:
        """The type of work that was chosen at "What is it?", or ""."""
        said = self.answers.get(KIND, [])
        if self.guided and len(self.instructions.kinds) == 1:
            return self.instructions.kinds[0].type
        return next((kind.type for kind in self.instructions.kinds if kind.label in said), "")

    @property
    def prompts(self) -> tuple[Prompt, ...]:
        return self.instructions.prompts_for(self.kind) if self.guided else self.instructions.prompts

    @property
    def begun(self) -> bool:
        """Whether anything but the kind of work has been answered."""
        return bool(self.implied) or any(answers for name, answers in self.answers.items() if name != KIND)

    def fill(self, reading: Reading, source: str = "") -> None:
        """Fill in the answers from a reference that was pasted or looked up. `source` is its printed text."""
        # The typist is about to go through every answer, so the reference needs no later check.
        self.pasted, self.source = reading.reference.with_fields({UNCHECKED: ""}), source
        if self.guided and self.instructions.kinds:
            self.answers[KIND] = [self._kind_label(reading.type)]
        for prompt in self.prompts:
            if prompt.field != KIND and _answers_from(reading, prompt):
                self.answers[prompt.field] = _answers_from(reading, prompt)
            if prompt.field in NAME_FIELDS:
                for name in reading.names(prompt.field):
                    self.exact_names[_name_as_answer(name.written)] = name.written

    def _kind_label(self, type_: str) -> str:
        """Return the answer to "What is it?" that is nearest to a reference's type."""
        labels = {kind.type: kind.label for kind in self.instructions.kinds}
        return labels.get(type_) or labels.get(_NEAREST_KIND.get(type_, "")) or self.instructions.kinds[-1].label

    def clash(self, asked: str, values: Mapping[str, str]) -> str:
        """Return a field other than `asked` for which the record has a different value from the one in `values`."""
        given = {name: self.encode_answer(name, text) for name, text in values.items() if name not in (asked, "note")}
        return next((name for name, parts in given.items() if self.subfields(name) not in ([], parts)), "")

    def imply(self, values: Mapping[str, str]) -> None:
        """Take the values that came with an answer. One that differs from a typed answer is added to the note."""
        notes = []
        for name, text in values.items():
            if name == "note" or (self.answers.get(name) and self.clash("", {name: text})):
                notes.append(text)
            elif not self.answers.get(name):
                self.answers.pop(name, None)
                self.implied[name] = text
        held = self.answers_for("note")
        notes = [text for text in notes if not any(text in one for one in held)]
        if notes and self.answers.get("note"):
            self.answers["note"] = [*held, *notes]
        elif notes:
            self.answers.pop("note", None)
            self.implied["note"] = ". ".join([*held, *notes]).replace(".. ", ". ")

    def subfields(self, name: str) -> list[str]:
        """Return a field's answers as the TeX to store, with one item for each person or repeated answer."""
        return [part for text in self.answers_for(name) for part in self.encode_answer(name, text)]

    def answers_for(self, name: str) -> list[str]:
        """Return a field's plain-text answers, or else the value that another field's answer implied for it."""
        if name in self.answers or name not in self.implied:
            return self.answers.get(name, [])
        return [self.implied[name]]

    def encode_answer(self, name: str, text: str) -> list[str]:
        """Convert one answer for the field `name` into the TeX to store. A list of people gives an item for each."""
        if [type(part) for part in split(text)] == [Link]:
            return [text]
        if name not in NAME_FIELDS:
            return [protect_field(name, encode_value(name, text))]
        if text in self.exact_names:
            return [self.exact_names[text]]
        # In a list of editors, the "In" of "In Jean Blanchon" is not a given name.
        listed_people = re.sub(r"^In (?=\S+ )", "", text) if name == "editor" else text
        people = read_plain_names(listed_people) or [encode_organisation(text)]
        if not self.guided and len(people) == 1 and _is_read_alike(encode_value(name, text), people[0]):
            return [encode_value(name, text)]
        return people

    def reference(self) -> Reference:
        """Build a reference from the answers so far, without its key and ids."""
        fields = dict(self.pasted.fields) if self.pasted else {}
        for prompt in self.prompts:
            if prompt.field != KIND and self._is_typed(prompt):
                fields[prompt.field] = join_subfields(prompt.field, self.subfields(prompt.field), prompt.last_and)
        asked = {prompt.field for prompt in self.prompts}
        # Answers to another kind's prompts stay, so that changing the kind loses nothing.
        for name in [name for name in (*self.answers, *self.implied) if name not in (*asked, KIND)]:
            fields[name] = join_subfields(name, self.subfields(name))
        if self.authors_are_editors and not fields.get("editor"):
            fields["editor"] = fields.pop("author")
        fields = {name: value for name, value in fields.items() if value}
        topics = split_setting(self.instructions.settings.get("topics", ""))
        is_from_text = self.pasted.is_from_text if self.pasted else True
        return Reference(self._choose_type(fields), "", fields, topics, is_from_text=is_from_text)

    @property
    def authors_are_editors(self) -> bool:
        """Whether the authors were typed with "(eds.)"."""
        typed = [text for text in self.answers.get("author", []) if text not in self.exact_names]
        return any(map(lists_editors, typed)) and not self.answers.get("editor")

    def _is_typed(self, prompt: Prompt) -> bool:
        """Tell whether a prompt's value should come from the answers, rather than from the pasted reference."""
        if not self.pasted:
            return True
        is_touched = prompt.field in self.answers or prompt.field in self.implied
        return is_touched and self.answers_for(prompt.field) != _answers_from(Reading(self.pasted), prompt)

    def _choose_type(self, fields: dict[str, str]) -> str:
        """Choose the reference's type: the template's, or the pasted or chosen one, or one inferred from `fields`."""
        stated = self.instructions.settings.get("type", "").lower()
        if self.pasted and (not self.kind or self.answers.get(KIND) == [self._kind_label(self.pasted.type)]):
            return stated or self.pasted.type
        return stated or self.kind or type_from(fields)

    def state(self) -> dict[str, Any]:
        """Return the record as JSON data, for saving in a draft."""
        return {
            "answers": {name: list(answers) for name, answers in self.answers.items()},
            "implied": dict(self.implied),
            "exact_names": dict(self.exact_names),
            "pasted": to_document(self.pasted) if self.pasted else None,
            "source": self.source,
        }

    def restore(self, state: dict[str, Any]) -> None:
        self.answers = {name: list(answers) for name, answers in state["answers"].items()}
        self.implied, self.exact_names = dict(state.get("implied", {})), dict(state.get("exact_names", {}))
        self.pasted = to_reference(state["pasted"]) if state["pasted"] else None
        self.source = state.get("source", "")


def _is_read_alike(typed: str, understood: str) -> bool:
    """Tell whether BibTeX would find in a typed name the person that was understood, so that it can stay as typed."""
    meant = parse_names(understood)[0]
    person, *more = parse_names(typed) or (meant,)
    is_in_order = typed.count(",") == 1 or to_plain(typed).endswith(person.family)
    is_plain = is_in_order and not (more or meant.literal or meant.others or re.search(r"[()]|\beds?\b", typed))
    is_same = person.surname.casefold() == meant.surname.casefold() and bool(person.suffix) == bool(meant.suffix)
    return is_plain and is_same


def _name_as_answer(name: str) -> str:
    return "et al." if name == "others" else to_plain(name)


def _answers_from(reading: Reading, prompt: Prompt) -> list[str]:
    if prompt.repeats and prompt.field in NAME_FIELDS:
        return [_name_as_answer(name.written) for name in reading.names(prompt.field)]
    return list(filter(None, [reading.plain(prompt.field)]))
