"""The commands `scan` and `extract`, which read a paper's citations."""

import sys
import time
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from dataclasses import asdict

from lilybank.basics.errors import LilybankError, NotFoundError, PartlyDoneError
from lilybank.basics.settings import field_list
from lilybank.basics.wording import counted
from lilybank.cli import output
from lilybank.cli.arguments import add_shared
from lilybank.cli.papers import choose_project
from lilybank.library.library import Library
from lilybank.library.manuscripts.choices import ExtractOptions, FormatOptions, ScanOptions
from lilybank.library.manuscripts.scan import Scan
from lilybank.scan.project import Project, find_project


def _describe_paper(parser: ArgumentParser) -> None:
    parser.add_argument(
        "papers",
        nargs="+",
        metavar="PAPER",
        help="a paper's file, its chapters, its folder or its _quarto.yml; - is standard input",
    )
    add_shared(parser, "-o", "--with")
    about = "take text in these brackets, such as '[]', for an allusion: a few words that name a work"
    parser.add_argument("--allusions", default="", metavar="PAIR", help=about)
    parser.add_argument(
        "--kind",
        dest="paper_kind",
        default="",
        help="how the paper is written, which by default is detected: plain, latex, markdown, rst, typst, org, troff",
    )
    add_shared(parser, "--encoding")
    parser.add_argument("--omit", metavar="FIELDS", help="leave out these fields, given between commas")
    add_shared(parser, "--journals")


def _scan_paper(project: Project, options: Namespace, library: Library, pin: bool = True) -> Scan:
    reading = ScanOptions(tuple(options.beside), options.allusions, options.paper_kind, options.encoding or "")
    return library.manuscripts.scan(project, reading, pin)


def _omitted_fields(options: Namespace) -> tuple[str, ...] | None:
    return None if options.omit is None else tuple(field_list(options.omit))


def _report_problems(scan: Scan) -> int:
    """Print a paper's problems, and return the exit status: 1 if any citation is unresolved."""
    output.say(*scan.problems())
    runs = scan.suggest_brackets()
    if runs:
        output.say(
            f"The paper has no citations, but --allusions '{runs.brackets}' would resolve "
            f"{counted(len(runs.resolved), 'bracketed run')}, such as “{runs.resolved[0]}”."
        )
    else:
        output.say(*scan.notices())
    return int(bool(scan.review.unresolved))


def describe_scan(parser: ArgumentParser) -> None:
    _describe_paper(parser)
    add_shared(parser, "--format")
    add_shared(parser, "--medium", remark="by default the paper's own")
    add_shared(parser, "--json", remark="it holds the keys and problems, not the paper")
    parser.add_argument("--bbl", action="store_true", help="write just the .bbl")
    parser.add_argument("--fix", action="store_true", help="rewrite allusions in the paper as keys, keeping a backup")
    parser.add_argument("--reversible", action="store_true", help="leave each citation in a comment beside its label")
    parser.add_argument("--restore", action="store_true", help="turn reversible output back into the paper")
    parser.add_argument("--restart", action="store_true", help="number each part list from 1")
    parser.add_argument("--keep-brackets", action="store_true", help="keep an allusion's brackets around its label")


def run_scan(options: Namespace, library: Library) -> int:
    destination = output.Destination(library, options.output, formatted=not options.json)
    if options.restore:
        if len(options.papers) > 1:
            raise LilybankError("--restore takes one file.")
        destination.write(library.manuscripts.restore(options.papers[0], options.encoding or "", destination.path))
        return 0
    scan = _scan_paper(choose_project(options.papers), options, library, pin=not options.fix)
    scan.refuse_own_file(destination.path)
    if not options.fix:
        return _deliver(options, library, scan, destination)
    # The paper changes last, so that a refusal of the output leaves it as it was.
    with scan.prepare_fix() as rewriting:
        status = _deliver(options, library, scan, destination)
        try:
            changed = rewriting.write()
        except LilybankError as error:
            if destination.path:
                raise PartlyDoneError(f"{error} {destination.path} was written.") from None
            raise
    output.say(*changed)
    known = len(scan.paper.warnings)
    scan.save_pins()
    output.say(*scan.paper.warnings[known:])
    return status


def _deliver(options: Namespace, library: Library, scan: Scan, destination: output.Destination) -> int:
    """Write what the options ask for, report the paper's problems, and return the exit status."""
    if options.json:
        destination.write(output.json_text(_review_as_json(scan)))
        output.say(*scan.notices())
        return int(bool(scan.review.unresolved))
    try:
        if options.bbl or destination.path or not options.fix:
            _write_formatted(options, library, scan, destination.path)
    finally:
        status = _report_problems(scan)
    return status


def _write_formatted(options: Namespace, library: Library, scan: Scan, path: str) -> None:
    formatting = FormatOptions(
        format=options.format or "",
        medium=options.medium or "",
        omitted=_omitted_fields(options) or (),
        journals=options.journals,
        restart=options.restart,
        reversible=options.reversible,
        keep_brackets=options.keep_brackets,
    )
    if not path:
        paper = library.manuscripts.format(scan, formatting)
        output.write(paper.to_bbl() if options.bbl else paper.to_bytes(), styled=options.medium == "screen")
    elif options.bbl:
        library.manuscripts.write_bbl(scan, formatting, path)
    else:
        library.manuscripts.write_paper(scan, formatting, path)


def _review_as_json(scan: Scan) -> dict[str, object]:
    return {
        "keys": scan.review.keys,
        "problems": [asdict(problem) for problem in scan.review.problems()],
        "warnings": [asdict(warning) for warning in scan.paper.warnings],
    }


def describe_extract(parser: ArgumentParser) -> None:
    _describe_paper(parser)
    about = "the kind of file to write, as for export; by default, what the paper needs"
    parser.add_argument("--to", dest="kind", metavar="KIND", help=about)
    parser.add_argument("--update", metavar="FILE", help="add the cited entries that this .bib lacks, and no more")
    parser.add_argument("--watch", action="store_true", help="write it again whenever the paper or the library changes")


def _write_extract(library: Library, scan: Scan, extracting: ExtractOptions, path: str) -> int:
    status = _report_problems(scan)
    if path:
        library.manuscripts.write_extract(scan, extracting, path)
    else:
        output.write(library.manuscripts.extract(scan, extracting))
    return status or int(bool(library.damage))


def _update_bib(library: Library, scan: Scan, extracting: ExtractOptions, path: str) -> int:
    """Add the cited references that a .bib lacks, say which they were, and return the exit status."""
    keys, lacking = library.manuscripts.update_bib(scan, extracting, path)
    output.say(*lacking.problems(), *scan.notices())
    status = int(bool(lacking.review.unresolved))
    output.say(f"Added to {path}: {', '.join(keys)}." if keys else f"Nothing was added to {path}.")
    return status or int(bool(library.damage))


def _ask_before_dropping(library: Library, scan: Scan, path: str) -> str:
    """Ask what to do with a hand-kept file that would lose works. Return `r` to replace it, or `u` to update it."""
    library.manuscripts.check_extract_output(scan, path)
    question = library.manuscripts.extract_question(scan, path)
    if not question or scan.review.unresolved:  # With unresolved citations it is left alone anyway.
        return "r"
    update = "u adds what it lacks, as --update does; " if path.lower().endswith(".bib") else ""
    output.say(question, f"{update}r replaces it, keeping a backup; Enter leaves it alone:")
    return sys.stdin.readline().strip().lower()[:1].replace("y", "r")


def run_extract(options: Namespace, library: Library) -> int:
    if options.update and options.output:
        raise LilybankError("--update adds to the .bib that it names, so it takes no -o.")
    write = _update_bib if options.update else _write_extract
    path = options.update or output.Destination(library, options.output).path
    if options.watch and ("-" in options.papers or not path):
        raise LilybankError("--watch needs a paper that is a file, and -o FILE or --update FILE.")
    extracting = ExtractOptions(options.kind or "", _omitted_fields(options), options.journals)
    project = choose_project(options.papers)
    scan = _scan_paper(project, options, library)
    if path and not options.update and output.can_ask():
        answer = _ask_before_dropping(library, scan, path)
        if answer == "u":
            write = _update_bib
        elif answer != "r":
            output.say(f"{path} was left alone.")
            return 1
    if not options.watch:
        return write(library, scan, extracting, path)
    with suppress(NotFoundError):  # A paper that cites nothing yet is still worth watching.
        write(library, scan, extracting, path)
    while True:
        time.sleep(0.25)
        try:
            if library.refresh() or scan.is_stale():
                if project.settings:  # The list of chapters may have changed.
                    project = find_project([str(project.settings)])
                scan = _scan_paper(project, options, library)
                write(library, scan, extracting, path)
        except LilybankError as error:  # An editor may be halfway through saving.
            output.say(error)
