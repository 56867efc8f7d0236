"""The commands that bring references in: `import`, `add` and `complete`."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import asdict
from functools import partial

from lilybank.basics.errors import LilybankError
from lilybank.basics.wording import sentence
from lilybank.cli import output
from lilybank.cli.arguments import add_shared
from lilybank.formats.kinds import kind_names
from lilybank.formats.records import Record
from lilybank.library.duplicates.matches import Match
from lilybank.library.duplicates.merge import CHOICES
from lilybank.library.intake.intake import Intake, NoIdentifierError
from lilybank.library.intake.load import MODES
from lilybank.library.intake.paths import PATH_KINDS, Files
from lilybank.library.intake.report import Difference, LoadReport
from lilybank.library.library import Library
from lilybank.model.reading import Reading

_MOST_WARNINGS = 40


def _describe_loading(parser: ArgumentParser) -> None:
    parser.add_argument("--topic", default="", metavar="T", help="file the references under this topic")
    about = "what to do with a work that is in the library already; by default, merge"
    parser.add_argument("--duplicates", choices=MODES, default="merge", help=about)
    add_shared(parser, "--dry-run", "--json")


def describe_import(parser: ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="a file of references, a PDF, a folder of PDFs, or Zotero's folder; - is standard input",
    )
    kinds = ", ".join([*kind_names("load"), *PATH_KINDS])
    parser.add_argument(
        "--from", dest="kind", metavar="KIND", help=f"the kind of file, which by default is detected: {kinds}"
    )
    parser.add_argument("--attach", action="store_true", help="keep the files that the records link to, as attachments")
    parser.add_argument("--rekey", action="store_true", help="make new keys by the library's pattern")
    add_shared(parser, "--encoding")
    about = "where the file and the library differ under one key: leave the library's value, take the file's, or ask"
    parser.add_argument("--changes", choices=("leave", "take", "ask"), default="leave", help=about)
    about = "take the file's values for this key, or just for these fields of it"
    parser.add_argument("--take", action="append", default=[], metavar="KEY[,FIELD…]", help=about)
    _describe_loading(parser)


def run_import(options: Namespace, library: Library) -> int:
    files = library.intake.read(options.files, options.kind, options.encoding)
    report = _load(options, library, files)
    if report.differences and not (options.json or options.take or options.changes != "leave"):
        output.say("To take the file's values: --changes take, --changes ask, or --take KEY,FIELD.")
    differing = {one.key.casefold() for one in (*report.taken, *report.differences)}
    unmatched = [named for named in options.take if named.partition(",")[0].casefold() not in differing]
    for named in unmatched:
        output.say(f"Nothing differs under the key {named.partition(',')[0]}.")
    return int(report.failed > 0 or bool(unmatched))


def _take_rule(options: Namespace) -> Callable[[Difference], bool]:
    """Build the function that decides, by `--take` and `--changes`, whether a file's value replaces the library's.

    A field that the file lacks is removed only if it is named, or if the user agrees when asked."""
    named = [one.casefold().split(",") for one in options.take]

    def should_take(difference: Difference) -> bool:
        choices = [fields for key, *fields in named if key == difference.key.casefold()]
        if any(difference.field in fields for fields in choices):
            return True
        if difference.incoming and ([] in choices or options.changes == "take"):
            return True
        return options.changes == "ask" and _ask_to_take(difference)

    return should_take


def _ask_to_take(difference: Difference) -> bool:
    output.say(f"\n{difference.key}  {difference.field}\nhere  {difference.held}\nfile  {difference.incoming}")
    return _require_choice("[t]ake the file's, or [l]eave it?", ("take", "leave")) == "take"


def _ask_about_duplicate(library: Library, incoming: Reading, match: Match) -> str:
    """Show an incoming reference beside its likely duplicate, and ask whether to add, merge, replace or skip it."""
    here, new = (library.output.view([side]).strip() for side in (match.reference, incoming.reference))
    output.say(f"\nhere  {here}\nnew   {new}")
    return _require_choice(f"{sentence(match.verdict.advice)} [a]dd as new, [m]erge, [r]eplace or [s]kip?", CHOICES)


def _require_choice(question: str, choices: tuple[str, ...]) -> str:
    """Ask for one of the choices, and stop the import if the input ends without an answer."""
    choice = output.ask_choice(question, choices)
    if not choice:
        raise LilybankError("No answer was given, so nothing was imported.")
    return choice


def _load(options: Namespace, library: Library, files: Files) -> LoadReport:
    """Load the files' references into the library as the options direct, then print and return the report."""
    asking = options.duplicates == "ask" and sys.stdin.isatty()
    # A load that is committed at once may be built twice, if others commit meanwhile; a person is asked only once.
    is_nested = asking or options.changes == "ask"
    workspace = library.nested() if is_nested else library
    ask = partial(_ask_about_duplicate, library) if asking else None
    report = workspace.intake.load(
        files,
        topic=options.topic,
        duplicates=options.duplicates,
        rekey=options.rekey,
        ask=ask,
        take=_take_rule(options),
        attach=options.attach,
        dry_run=options.dry_run,
    )
    if is_nested and not options.dry_run:
        output.say(*workspace.uncommitted.commit(library.intake.update_message(files)).notices)
    if options.json:
        counts = {name: getattr(report, name) for name in ("read", "added", "merged", "skipped", "failed")}
        lists = {name: list(map(asdict, getattr(report, name))) for name in ("problems", "differences", "taken")}
        output.as_json(counts | lists)
    else:
        _say_problems(report)
        output.say(f"{report} Nothing was changed." if options.dry_run else report)
    return report


def _say_problems(report: LoadReport) -> None:
    """Print every failure and changed key of a load, but only the first 40 warnings."""
    warnings = 0
    for problem in report.problems:
        is_serious = report.is_serious(problem)
        if not is_serious:
            warnings += 1
        if is_serious or warnings <= _MOST_WARNINGS:
            output.say(problem)
    if warnings > _MOST_WARNINGS:
        output.say(f"…and {warnings - _MOST_WARNINGS:,} more warnings; --dry-run --json lists them all.")


def describe_add(parser: ArgumentParser) -> None:
    about = "a DOI, arXiv id, PMID, PMC id, ISBN, URL or PDF; - reads a list"
    parser.add_argument("things", nargs="+", metavar="ID_OR_PDF", help=about)
    parser.add_argument("--title", action="store_true", help="the words are a title: choose among Crossref's matches")
    about = "also download an open-access PDF of each"
    parser.add_argument("--attach", dest="download", action="store_true", help=about)
    parser.set_defaults(rekey=False, attach=False, changes="leave", take=[])  # Only `import` offers these.
    _describe_loading(parser)


def run_add(options: Namespace, library: Library) -> int:
    intake = library.intake  # Shared by all the look-ups, so that each service's rate limit is kept.
    failures = 0
    files: Files = []
    things = [" ".join(options.things)] if options.title else options.things
    for thing in things:
        try:
            fetched = _choose_by_title(library, thing) if options.title else _fetch(library, intake, thing)
            files = [*files, *fetched]
        except LilybankError as error:
            failures += 1
            output.say(error)
    if files:
        report = _load(options, library, files)
        failures += report.failed
        if not options.json:
            output.lines(report.keys)
        if options.download and not options.dry_run:
            from lilybank.cli.commands.download import download_missing  # Only a download needs this slow import.

            failures += download_missing(library, list(dict.fromkeys(report.keys)))
    return int(failures > 0)


def _fetch(library: Library, intake: Intake, thing: str) -> Files:
    """Fetch the records for an identifier or a file. On a terminal, words that are neither are looked up as a title."""
    try:
        return intake.fetch(thing)
    except NoIdentifierError:
        # One word, or a path, is a mistyped identifier or file, and is not sent anywhere.
        is_title = len(thing.split()) > 1 and not thing.startswith(("/", "~", ".")) and not thing.endswith(".pdf")
        if is_title and sys.stdin.isatty():
            return _choose_by_title(library, thing)
        raise


def _choose_by_title(library: Library, title: str) -> Files:
    """List Crossref's matches for a title and return the one the user picks, since the best is often wrong."""
    matches = library.lookups.search_title(title)
    if not matches:
        raise LilybankError(f"Crossref has no match for “{title}”.")
    chosen = output.ask_which("Add which?", [library.output.view([match]).strip() for match in matches])
    return [("a match for a title", [Record(matches[chosen])])]


def describe_complete(parser: ArgumentParser) -> None:
    add_shared(parser, "key")
    parser.add_argument("more", nargs="*", metavar="KEY", help="more keys, all completed in one update")
    parser.add_argument("--query", action="store_true", help="the words are a query: complete all that it finds")
    parser.add_argument(
        "--published", action="store_true", help="replace a preprint's details by the published version's"
    )
    add_shared(parser, "--dry-run")


def run_complete(options: Namespace, library: Library) -> int:
    workspace = library.nested() if options.dry_run else library
    if not options.more and not options.query:
        output.lines(workspace.lookups.complete_one(options.key, options.published).list_changes())
        return 0
    words = [options.key, *options.more]
    references = library.find(" ".join(words)) if options.query else [library.references.require(key) for key in words]
    made = workspace.lookups.find_completions(references, options.published)
    workspace.lookups.complete(made)
    for one in made:
        output.lines(f"{one.key} {line}" for line in one.list_changes())
        if one.problem:
            output.say(f"{one.key}: {one.problem}")
    if not made:
        output.say(library.search.nothing_found(" ".join(words)))
    return int(not made or any(one.problem for one in made))
