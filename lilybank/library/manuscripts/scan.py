"""A scanned paper: its citations, what they resolved to, and what is wrong with them."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from lilybank.basics.errors import LilybankError, NotFoundError, Problem
from lilybank.basics.files import file_stamp
from lilybank.basics.folding import fold
from lilybank.basics.frozen import frozen
from lilybank.library.manuscripts.sources import Sources
from lilybank.model.reading import Reading
from lilybank.scan import allusions, kinds
from lilybank.scan.paper import Citation, Manuscript
from lilybank.scan.replacements import has_markers
from lilybank.scan.review import Pin, Review, dismissal_name, read_pins, resolve, write_pins

if TYPE_CHECKING:
    from lilybank.library.manuscripts.rewriting import ChangedFile, Rewriting

_BRACKET_PAIRS = ("[]", "{}", "<>", "()")
_MOST_RUNS_TRIED = 100  # For each pair of brackets, since a book has thousands of parentheses.


@frozen
class BracketedRuns:
    """A pair of brackets in which a paper seems to cite, and the bracketed texts that suggest it."""

    brackets: str
    resolved: tuple[str, ...]


@dataclass
class Scan:
    sources: Sources
    paper: Manuscript
    review: Review
    remark: str = ""
    """A sentence that says which files were taken, if the user named a folder, or how to take a whole book."""
    _stamps: list[str] = field(default_factory=list)

    @classmethod
    def of_paper(cls, paper: Manuscript, sources: Sources) -> "Scan":
        """Resolve the citations that were found in a paper, using the pins that are saved beside it."""
        if paper.own_references:
            from lilybank.library.manuscripts.front_matter import own_records  # Few papers need YAML to be loaded.

            sources = sources.with_first(own_records(paper))
        pins = {text: pin for one in (*paper.chapters, paper.root) for text, pin in read_pins(one.name).items()}
        return cls(sources, paper, resolve(paper, sources, pins))

    def readings(self) -> list[Reading]:
        r"""List the references that the citations resolved to, then those that `\nocite{*}` adds. Some may repeat."""
        return [*(one.reading for one in self.review.cited.values() if one.reading), *self.review.starred]

    def problems(self) -> list[Problem]:
        """List the paper's warnings, then the problems of its citations. An unresolved citation's has `failed` set."""
        problems = list(self.paper.warnings)
        for found in self.review.problems():
            hint = f"; perhaps {', '.join(found.candidates[:5])}" if found.candidates and found.is_unresolved else ""
            problems.append(Problem(found.message + hint, found.file, found.line, found.column, found.is_unresolved))
        return problems

    def notices(self) -> list[str]:
        """List what would otherwise pass in silence: a paper with no citation, or a bibliography that was not read."""
        if not (self.review.cited or self.review.dismissed or self.review.starred):
            name = "Standard input" if self.paper.root.name == "-" else self.paper.root.name
            return [
                f"{name} and the files after it hold no citations."
                if self.paper.chapters
                else f"{name} holds no citations."
            ]
        if not self.review.unresolved:
            return []
        absent = [path for path in self.paper.bibliographies if not path.exists()]
        return [
            *(f"{path} was not read, since extract wrote it; --with cites from it." for path in self.sources.extracted),
            *(f"The paper names {path}, which does not exist." for path in absent if self.review.is_empty),
        ]

    def own_bibliographies(self) -> list[Path]:
        """List the named .bib files that supply a cited key, which the library therefore lacks."""
        suppliers = set(map(self.sources.file_of, self.review.keys))
        return [path for path in self.sources.named if path in suppliers and path.suffix.lower() == ".bib"]

    def suggest_brackets(self) -> BracketedRuns | None:
        """For a plain or Word paper with no citations, find the pair of brackets that holds the most allusions."""
        if self.paper.kind not in ("plain", "word") or self.review.cited or self.review.starred:
            return None
        if has_markers(self.paper.root.text):  # Reversible output keeps its allusions inside its markers.
            return None
        found = [BracketedRuns(pair, self._citing_runs(pair)) for pair in _BRACKET_PAIRS]
        best = max(found, key=lambda runs: len(runs.resolved))
        return best if best.resolved else None

    def _citing_runs(self, pair: str) -> tuple[str, ...]:
        """Return those of the first hundred texts inside this pair of brackets that seem to cite a reference."""
        paper = kinds.find("-", self.paper.root.decoded, "plain", pair)
        found = (one for one in paper.root.directives if isinstance(one, Citation))
        likely = (one for one in found if not allusions.is_plainly_other(paper.root.text[one.start : one.end]))
        runs = dict.fromkeys(cite.key for one in likely for cite in one.cites)
        return tuple(text for text in list(runs)[:_MOST_RUNS_TRIED] if self._seems_to_cite(text))

    def _seems_to_cite(self, text: str) -> bool:
        """Say whether a text is a key, matches exactly one reference, or is clearly meant as an allusion."""
        allusion = allusions.parse(text)
        if allusion:
            # Plain words may match several by chance. Okafor*tidal was meant, though the user must still choose.
            count = len(self.sources.matching(allusion))
            return count == 1 or (count > 1 and "*" in text)
        return not text.isdecimal() and self.sources.is_key(text)

    def save_pins(self) -> None:
        """Save what the allusions resolved to in the .cites file beside the paper. A failure only adds a warning."""
        name = self.paper.root.name
        if name != "-" and self.review.pins != read_pins(name):
            try:
                write_pins(name, self.review.pins)
            except LilybankError as error:
                self.paper.warnings.append(Problem(f"the allusions are not pinned: {error}"))

    def is_stale(self) -> bool:
        """Say whether any file that the scan read has changed since this was last called."""
        before, self._stamps = self._stamps, [file_stamp(path) for path in self.paper.files]
        return before != self._stamps

    def pin(self, text: str, key: str) -> None:
        """Record in the paper's .cites file that an allusion or unknown key cites the work with this key."""
        reading = self.sources.by_key(key)
        if not reading:
            raise NotFoundError(f"There is no reference with the key {key}.")
        write_pins(self.paper.root.name, self.review.pins | {fold(text): Pin.for_work(reading)})

    def mend(self, text: str, key: str) -> "list[ChangedFile]":
        """Make a cited text cite the work with this key, and return the files that were rewritten.

        An unknown key is rewritten, so that the paper's own tools find the work too. An allusion is pinned, and so
        is a key that cannot be rewritten where it stands, or whose work's own key is not yet final."""
        reading = self.sources.by_key(key)
        if not reading:
            raise NotFoundError(f"There is no reference with the key {key}.")
        is_allusion = self.paper.kind == "troff" or allusions.parse(text)
        must_pin = is_allusion or self.paper.archive or reading.reference.provisional
        changed = [] if must_pin else self.fix({text: key})
        if not changed:
            self.pin(text, key)
        return changed

    def dismiss(self, text: str) -> None:
        """Record in the paper's .cites file that a text is not a citation, nor the rest of its bracketed runs."""
        unresolved = {one.text for one in self.review.unresolved}
        names = {dismissal_name(one): Pin("-") for one in self._with_its_runs(text) & unresolved}
        pins = self.review.pins | names
        dismissed = Review(pins=pins)
        if not any(map(dismissed.is_dismissed, self._citations_of(text))):
            raise LilybankError(f"{text} stands in one citation with other works; take it out in the paper.")
        write_pins(self.paper.root.name, pins)

    def take_back_dismissal(self, text: str) -> None:
        names = set(map(dismissal_name, self._with_its_runs(text)))
        write_pins(self.paper.root.name, {name: pin for name, pin in self.review.pins.items() if name not in names})

    def _citations_of(self, text: str) -> list[Citation]:
        citations = (one for _, one in self.paper.directives() if isinstance(one, Citation))
        return [one for one in citations if any(cite.key == text for cite in one.cites)]

    def _with_its_runs(self, text: str) -> set[str]:
        """Return a text with all that shares brackets with it, since commas split a run into several texts."""
        return {text, *(cite.key for one in self._citations_of(text) if one.brackets for cite in one.cites)}

    def name_beside(self, ending: str) -> str:
        """Return the paper's path with its suffix replaced by an ending, such as `.bbl` or `-scanned.html`."""
        paper = Path(self.paper.root.name)
        return str(paper.with_name(paper.stem + ending))

    def bib_name(self) -> str:
        """Return the path of the .bib that the paper says it reads, or else of one named after the paper."""
        named = [path for path in self.paper.bibliographies if path.suffix == ".bib"]
        # In `\bibliography{IEEEabrv,refs}`, the last file is the author's own.
        return str(named[-1]) if named else self.name_beside(".bib")

    def refuse_own_file(self, output: str, may_be_bibliography: bool = False) -> None:
        """Raise an error if an output path is the paper, or a file that the scan read."""
        if output in ("", "-") or not Path(output).exists():
            return
        files = list(self.paper.files)
        for path in self.paper.bibliographies if may_be_bibliography else ():
            files.remove(path)  # If `--with` names it too, it is still among them.
        if any(path.exists() and Path(output).samefile(path) for path in files):
            raise LilybankError(f"{output} is the paper itself, or a file that it is made from; name another file.")

    def prepare_fix(self, keys: Mapping[str, str] | None = None) -> "AbstractContextManager[Rewriting]":
        """Prepare to replace cited texts in the paper's files by `keys`, or by default each allusion by its key."""
        # A plain scan does not pay for these.
        from lilybank.library.manuscripts.rewriting import plan_edits, prepare_rewriting

        keys = keys or {one.text: one.key for one in self.review.cited.values() if one.alluded}
        return prepare_rewriting(plan_edits([self.paper], keys))

    def fix(self, keys: Mapping[str, str] | None = None) -> "list[ChangedFile]":
        """Write real keys into all of the paper's files that need them, or into none."""
        with self.prepare_fix(keys) as rewriting:
            return rewriting.write()
