"""The commands `pick` and `lsp`, which a text editor runs."""

import os
from argparse import ArgumentParser, Namespace
from pathlib import Path

from lilybank.basics.errors import LilybankError
from lilybank.cli import output
from lilybank.cli.arguments import add_shared
from lilybank.library.library import Library
from lilybank.scan.syntax import SYNTAXES, write_citation


def describe_pick(parser: ArgumentParser) -> None:
    parser.add_argument("query", nargs="*", metavar="QUERY", help="the search to start with")
    parser.add_argument("--syntax", metavar="S", help=f"how to write the citation: {', '.join(SYNTAXES)}")
    parser.add_argument("--in", dest="paper", metavar="FILE", help="search the .bib of the paper that this file is in")


def _library_of_paper(options: Namespace, library: Library) -> Library:
    """Open the .bib that the paper given with `--in` reads, or else its project's library. `--library` wins."""
    if not options.paper or options.library:
        return library
    from lilybank.cli.language_server.projects import hand_kept_bibs  # Only `--in` needs these slow imports.
    from lilybank.scan.project import project_of

    project = project_of(options.paper)
    own = Library(project=project.folder, progress=output.progress, notify=output.say)
    bibs = hand_kept_bibs(project, own)
    return Library(bibs[0], project=project.folder, progress=output.progress, notify=output.say) if bibs else own


def run_pick(options: Namespace, library: Library) -> int:
    """Let the user choose references on /dev/tty, and print their citation on standard output, which may be a pipe."""
    syntax, keys = options.syntax or library.settings.cite, list[str]()
    write_citation([], syntax)  # An unknown syntax is refused before the screen opens.
    library = _library_of_paper(options, library)
    try:
        with Path("/dev/tty").open("r+b", buffering=0) as terminal:
            os.dup2(terminal.fileno(), 0)
            os.dup2(terminal.fileno(), 2)
    except OSError:
        raise LilybankError("pick needs a terminal; `lilybank find --keys` does not.") from None
    answer = os.dup(1)
    os.dup2(2, 1)  # The screen's size is asked of standard output.
    try:
        output.open_app(library, lambda app: app.start_picker(" ".join(options.query), keys.extend))
    finally:
        os.dup2(answer, 1)
    output.lines([write_citation(keys, syntax)] if keys else [])
    return int(not keys)


def describe_lsp(parser: ArgumentParser) -> None:
    parser.add_argument("--stdio", action="store_true", help="talk on standard input and output, as it does anyway")
    add_shared(parser, "--with")


def run_lsp(options: Namespace, library: Library) -> int:
    from lilybank.cli.language_server.server import serve

    return 0 if serve(options.library, options.beside) else 1
