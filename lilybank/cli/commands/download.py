"""Downloading PDFs for `attach` and `add --attach`, and the command `open`."""

import os
import sys
from argparse import ArgumentParser, Namespace
from base64 import b64encode
from collections.abc import Sequence

from lilybank.basics import outside
from lilybank.basics.errors import LilybankError, NotFoundError
from lilybank.basics.folding import printable
from lilybank.cli import output
from lilybank.cli.arguments import add_shared
from lilybank.library.library import Library
from lilybank.library.papers.paper_files import WEB_PAGES
from lilybank.model.reference import Reference


def download_missing(library: Library, keys: Sequence[str]) -> int:
    """Download a PDF for each reference that has none, say how each went, and return the exit status."""
    from lilybank.library.downloads.downloads import DownloadReport  # Opening a PDF does not need this slow import.

    report = DownloadReport()
    try:
        library.downloads.download_missing(keys, report, output.say)
    except KeyboardInterrupt as interrupt:
        interrupt.add_note(str(report))
        raise
    if len(keys) > 1 or report.skipped:
        output.say(report)
    return int(report.failed > 0)


def describe_open(parser: ArgumentParser) -> None:
    add_shared(parser, "key")


def run_open(options: Namespace, library: Library) -> int:
    for name in library.papers.take_in_saves():
        output.say(f"Took in your changes to {name}.")
    reference = library.references.require(options.key)
    if _show_paper(library, reference):
        return 0
    address = library.downloads.web_address(reference)
    if not address:
        raise NotFoundError(f"{reference.key} has no PDF, and no DOI, arXiv id or web address.")
    if _is_at_terminal():
        return _offer_download_or_page(library, reference, address)
    output.say(f"{reference.key} has no PDF. This is its web page:")
    output.lines([address])
    return 0


def _is_at_terminal() -> bool:
    return sys.stdin.isatty() and sys.stdout.isatty()


def _offer_download_or_page(library: Library, reference: Reference, address: str) -> int:
    """Ask what to do about a work that has no PDF, do it, and return the exit status."""
    choices = ["web page"]
    if library.downloads.can_try(reference):
        choices.insert(0, "download")
    choice = _ask(f"{reference.key} has no PDF.", choices)
    if choice == "download":
        try:
            output.say(library.downloads.download(reference.key).sentence)
        except LilybankError as error:
            choice = _ask(str(error), ["web page"])
        else:
            _show_paper(library, library.references.require(reference.key))
            return 0
    if not choice:
        return 1
    _show_address(address)
    return 0


def _ask(news: str, choices: list[str]) -> str:
    """Say the news, offer the choices by their first letters, and return the one taken. Enter gives an empty string."""
    listed = ", ".join(f"[{choice[0]}]{choice[1:]}" for choice in choices)
    output.say(news)
    return output.ask_choice(f"{listed}, or Enter for nothing:", choices, is_optional=True)


def _show_address(address: str) -> None:
    """Open an address in the browser or, with no display, print it and copy it through the terminal (OSC 52)."""
    if outside.browse(address):
        return
    output.lines([address])
    if os.environ.get("TERM") != "dumb":
        output.write(f"\x1b]52;c;{b64encode(address.encode()).decode()}\a", styled=True)
        output.say("The address was copied, if your terminal allows that.")


def _show_paper(library: Library, reference: Reference) -> bool:
    """Open a reference's PDF, or else another attachment, and return whether it has one. With no display, show text."""
    # A saved web page is not opened, and its text is mostly scripts.
    papers = [paper for paper in library.papers.openable(reference) if not paper.name.lower().endswith(WEB_PAGES)]
    if not papers:
        return False
    paper = next((one for one in papers if one.name.lower().endswith(".pdf")), papers[0])
    if not library.papers.view(paper):
        _show_text(library.papers.text(paper).splitlines())
    return True


def _show_text(lines: list[str]) -> None:
    if _is_at_terminal():
        import pydoc  # It has the standard library's pager, and is slow to import.

        pydoc.pager("".join(f"{printable(line)}\n" for line in lines))
    else:
        output.lines(lines)
