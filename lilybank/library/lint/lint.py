"""`library.lint`: finds faults in the library or in .bib files, and fixes those whose right value is certain."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from lilybank.basics.errors import LilybankError, NotFoundError
from lilybank.basics.progress import Progress, quiet
from lilybank.basics.wording import counted, name_some
from lilybank.bibtex.file import BibFile
from lilybank.library.lint.files import BibFiles
from lilybank.library.lint.findings import Fault, LintFinding, LintInput, Rewrite, make_finding
from lilybank.library.lint.rules import BEFORE_SAVING, RULES, read_switched_off, require_known
from lilybank.library.transaction import Transaction
from lilybank.library.workspace import Subject, Workspace
from lilybank.model.reading import Reading
from lilybank.model.reference import Reference

if TYPE_CHECKING:
    from lilybank.library.intake.lookups import Lookups
    from lilybank.scan.project import Project


class Lint(Subject):
    was_incomplete = False
    """Whether this instance's last check had to leave some references out, because a service could not tell."""

    def check(
        self,
        files: Sequence[str] = (),
        *,
        cited: "str | Project | None" = None,
        online: bool = False,
        off: Iterable[str] = (),
    ) -> list[LintFinding]:
        """Return the faults in these .bib files, by line; or, with no files, those in the library, in the order added.

        `cited` names a paper: its own .bib is checked with the library, and only for the references that it needs.
        `off` names rules to skip."""
        self.was_incomplete = False
        wanted, own = self._needs_of(cited, files) if cited else (None, [])
        found = []
        if files:
            found = self._check_files(files, wanted, online, off)
        elif self._store.exists or not own:
            found = self._check_library(wanted, online, off)
        if own:
            found += self._check_files(own, wanted, online, off)
        return [one for one in found if wanted is None or one.key.casefold() in wanted]

    def check_one(self, reference: Reference) -> list[LintFinding]:
        """Return the faults that can be seen in one reference alone. This is quick enough for each row of a list."""
        folders = self._transaction.memo("link folders", self._store.link_folders, self._store.generation)
        faults = _run_rules(self._make_input(folders, reference), read_switched_off(folders[-1]), quiet)
        return [make_finding(rule, fault) for rule, fault in faults]

    def check_before_saving(self, reference: Reference, before: Reference | None = None) -> list[LintFinding]:
        """Return the problems to ask about before a typed reference is saved. Each names its field.

        A missing field is never among them, nor is a value that the reference already had `before` this edit."""
        folders = self._transaction.memo("link folders", self._store.link_folders, self._store.generation)
        checked, off = self._make_input(folders, reference), read_switched_off(folders[-1])
        rules = [rule for rule in BEFORE_SAVING if rule.name not in off]
        found = [make_finding(rule.name, fault) for rule in rules if rule.check for fault in rule.check(checked)]
        unchanged = before.fields if before else {}
        return [one for one in found if one.field and unchanged.get(one.field) != one.was]

    def still_applies(self, finding: LintFinding) -> bool:
        """Return whether the library still has the value that was found wrong. This is far quicker than a new check."""
        if finding.is_abbreviation:
            abbreviation = self._transaction.abbreviations.get(finding.key)
            return abbreviation is not None and abbreviation.text == finding.was
        reference = self._transaction.references.by_key(finding.key)
        if reference is None:
            return not finding.key
        is_the_same = reference.listed and reference.key == finding.key
        return is_the_same and reference.fields.get(finding.field, "") == finding.was

    def fix(self, found: Sequence[LintFinding]) -> list[LintFinding]:
        """Fix the findings that are fixable, and return those. It makes one update to the library, or to each file."""
        for one in found:
            if one.file and not one.file.lower().endswith(".bib"):  # `undo` could not open it.
                raise LilybankError(f"Only a .bib can be fixed, and {one.file} is not named as one.")
        fixed = []
        for file in dict.fromkeys(one.file for one in found if one.fixable):
            in_file = [one for one in found if one.file == file and one.fixable]
            message = f"Fix {counted(len(in_file), 'problem')}: {', '.join(dict.fromkeys(one.rule for one in in_file))}"
            workspace = self._open_in_place(file) if file else self._workspace
            fixed += workspace.change(message, partial(_apply_mends, in_file))
        return fixed

    def _open_in_place(self, file: str) -> Workspace:
        """Open a .bib as a library, so that changes to it have a history and can be undone."""
        from lilybank.library.in_place.mirror import Mirror  # Only --fix needs it.

        workspace = self._workspace
        mirror = Mirror(Path(file).absolute(), self._store.cache, workspace.progress)
        return Workspace(mirror, workspace.settings, workspace.progress, workspace.notify)

    def _check_files(
        self, names: Sequence[str], wanted: set[str] | None, online: bool, off: Iterable[str]
    ) -> list[LintFinding]:
        files = BibFiles([BibFile.read(name) for name in dict.fromkeys(names)])
        for file in files.files:
            file.refuse_other_kinds()
            file.tree.refuse_conflicts()
        off_in = {name: require_known(off) | read_switched_off(Path(name).parent) for name in names}
        faults = self._find_faults(files.make_input(), wanted, online, set.intersection(*off_in.values()))
        found = files.add_text_findings([files.locate(rule, fault) for rule, fault in faults])
        found = [one for one in found if one.rule not in off_in[one.file]]
        return sorted(found, key=lambda one: (names.index(one.file), one.line))

    def _check_library(self, wanted: set[str] | None, online: bool, off: Iterable[str]) -> list[LintFinding]:
        store, folders = self._store, self._store.link_folders()
        # Only the file's own text shows what other programs have left in it, such as a repeated key.
        file = BibFile.read(store.location, missing_ok=True) if store.is_edited_elsewhere else None
        if not (file or store.exists or self._transaction.references.pending()):
            raise LilybankError(f"There is no library in {store.location}; name the .bib files to check.")
        files = BibFiles([file]) if file and file.data else None
        all_off = require_known(off) | read_switched_off(folders[-1])
        checked = self._make_input(folders)
        if files:
            checked = files.add_neighbours_to(checked)
        order = {reading.key: place for place, reading in enumerate(checked.readings)}
        found = [make_finding(rule, fault) for rule, fault in self._find_faults(checked, wanted, online, all_off)]
        if files:
            found = [_detach_from_reference(one) if one.file else one for one in files.add_text_findings(found)]
        else:
            found += [LintFinding("", "", "syntax", one.message, one.file, one.line) for one in self._store.problems]
        return sorted((one for one in found if one.rule not in all_off), key=lambda one: order.get(one.key, -1))

    def _make_input(self, folders: list[Path], only: Reference | None = None) -> LintInput:
        """Gather the library's references and abbreviations for the rules, or else just the reference `only`."""
        transaction = self._transaction
        return LintInput(
            readings=list(map(transaction.read, [only] if only else transaction.references.all())),
            abbreviations=[] if only else list(transaction.abbreviations),
            types={type_.name: type_ for type_ in transaction.types},
            is_defined=transaction.abbreviations.__contains__,
            is_key=lambda key: transaction.references.by_key(key) is not None,
            folders=lambda reading: folders,
        )

    def _find_faults(
        self, checked: LintInput, wanted: set[str] | None, online: bool, off: set[str]
    ) -> list[tuple[str, Fault]]:
        """Return each fault with its rule's name. Only the `wanted` keys, if those are given, are looked up online."""
        faults = list(_run_rules(checked, off, self._workspace.progress))
        if online:
            readings = [one for one in checked.readings if wanted is None or one.key.casefold() in wanted]
            faults += self._check_online(readings)
        return faults

    def _check_online(self, readings: Sequence[Reading]) -> Iterator[tuple[str, Fault]]:
        """Look the references up, and yield each fault that the services show, with its rule's name.

        A service that cannot be asked gives a warning, since that says nothing against a reference."""
        from lilybank.library.intake.lookups import Doubt, identifiers_of  # A plain lint does not wait for it.

        unchecked: dict[str, list[str]] = {}
        for done, reading in enumerate(readings):
            self._workspace.progress("Asking the services", done, len(readings))
            own = identifiers_of(Reading(reading.reference, reading.expander))
            # A book's ISBN is reported for the book, and not again for each chapter that inherits it.
            inherited = [identifier for identifier in identifiers_of(reading) if identifier not in own]
            for found in self._lookups.check(reading):
                if found.identifier in inherited:
                    continue
                if found.doubt is Doubt.UNCHECKED:
                    unchecked.setdefault(found.message, []).append(reading.key)
                else:
                    field = "eprint" if found.identifier.scheme == "arxiv" else found.identifier.scheme
                    rewrite = self._find_published(reading) if found.doubt is Doubt.PUBLISHED else None
                    message = f"was looked up: {found.message.rstrip('.')}"
                    yield found.doubt.value, Fault(reading, field, message, rewrite=rewrite)
        self.was_incomplete = bool(unchecked)
        for reason, keys in unchecked.items():
            self._workspace.notify(f"{name_some(list(dict.fromkeys(keys)), 3)} could not be checked online. {reason}")

    def _find_published(self, reading: Reading) -> Rewrite | None:
        """Return the fix for a preprint whose own record leads to its published version. A title is less certain."""
        from lilybank.library.intake.lookups import apply_completions
        from lilybank.lookups.web import ServiceError

        try:
            return partial(apply_completions, [self._lookups.find_published(reading, by_title=False)])
        except (NotFoundError, ServiceError):
            return None

    @cached_property
    def _lookups(self) -> "Lookups":
        from lilybank.library.intake.lookups import Lookups

        return Lookups(self._workspace)

    def _needs_of(self, paper: "str | Project", files: Sequence[str]) -> tuple[set[str], list[str]]:
        """Return the case-folded keys and abbreviations that a paper needs, and its own .bib files that hold any."""
        from lilybank.library.manuscripts.choices import ScanOptions
        from lilybank.library.manuscripts.manuscripts import Manuscripts  # Slow to import, and seldom wanted.

        scan = Manuscripts(self._workspace).scan(paper, ScanOptions(tuple(files)))
        review = scan.review
        if not (review.cited or review.starred):
            self._workspace.notify(" ".join(scan.notices()))
        is_whole_library = not files or list(files) == [str(self._store.location)]
        own = list(map(str, scan.own_bibliographies())) if is_whole_library else []
        readings = scan.readings()
        # A key that was not found may be that of an entry which is broken.
        names = [*review.cited, *(name for one in readings for name in (one.key, *one.ancestors, *one.short_forms))]
        return {name.casefold() for name in names}, own


def _run_rules(checked: LintInput, off: Collection[str], progress: Progress) -> Iterator[tuple[str, Fault]]:
    for done, rule in enumerate(RULES):
        if rule.check and rule.name not in off:
            progress("Checking references", done, len(RULES))
            yield from ((rule.name, fault) for fault in rule.check(checked))


def _detach_from_reference(finding: LintFinding) -> LintFinding:
    """Return a finding that names only a file and line, for a fault in a .bib's text that needs a text editor."""
    return LintFinding("", "", finding.rule, finding.with_key, Path(finding.file).name, finding.line)


def _apply_mends(findings: Iterable[LintFinding], transaction: Transaction) -> list[LintFinding]:
    """Correct the values that the findings are about, and return the findings that were fixed.

    A value that has changed since it was checked is left alone."""
    by_value: dict[tuple[bool, str, str, str], list[LintFinding]] = {}
    fixed = []
    for one in findings:
        if one.rewrite:
            one.rewrite(transaction)
            fixed.append(one)
        else:
            by_value.setdefault((one.is_abbreviation, one.key, one.field, one.was), []).append(one)
    for (is_abbreviation, key, field, was), group in by_value.items():
        value = was
        for one in group:
            value = one.mend(value) if one.mend else value
        abbreviation = transaction.abbreviations.get(key) if is_abbreviation else None
        reference = None if is_abbreviation else transaction.references.by_key(key)
        if abbreviation and abbreviation.text == was:
            transaction.abbreviations.put(replace(abbreviation, text=value))
            fixed += group
        elif reference and reference.fields.get(field) == was:
            transaction.references.put(reference.with_fields({field: value}), before=reference)
            fixed += group
    return fixed
