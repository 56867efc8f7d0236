"""A thesis of 1 MB opened by its folder: the first screen, and the wait after a chapter is saved."""

import os
import time
from collections.abc import Iterator

from benchmarks.corpus import Corpus, references
from benchmarks.terminal import Terminal
from benchmarks.timing import LILYBANK, PATIENCE, Place, Trial

_CHAPTERS, _PARAGRAPHS, _WORKS = 10, 200, 500
_PROSE = "The tide comes in over the flats, and the birds that feed there move up the shore before it. " * 5


def trials(place: Place, corpus: Corpus) -> Iterator[tuple[str, Trial]]:
    folder = place.folder / "thesis"
    folder.mkdir(parents=True)
    (folder / "refs.bib").write_bytes(corpus.bib.read_bytes())
    keys = [one.key for one in references(corpus.bib.read_text())[1 : _WORKS + 1]]
    for chapter in range(_CHAPTERS):
        cited = (keys[(chapter * _PARAGRAPHS + n) % len(keys)] for n in range(_PARAGRAPHS))
        (folder / f"ch{chapter}.tex").write_text(
            "".join(f"{_PROSE}So it is said \\cite{{{key}}}.\n\n" for key in cited)
        )
    inputs = "".join(f"\\input{{ch{chapter}}}\n" for chapter in range(_CHAPTERS))
    main = f"\\documentclass{{book}}\\begin{{document}}\n{inputs}\\bibliography{{refs}}\\end{{document}}\n"
    (folder / "thesis.tex").write_text(main)
    first_chapter = (folder / "ch0.tex").read_text()
    time.sleep(2)  # A .bib saved more lately than this is read again, whatever its stamp says.
    place.run(LILYBANK, folder / "refs.bib", "find", "needle")

    def start(_: int) -> float:
        with Terminal([LILYBANK, str(folder)], place.environment) as terminal:
            return terminal.first_screen("Zzyzx", PATIENCE)

    def save_chapter(words: str) -> None:
        (folder / "saving").write_text(f"{words} \\cite{{needle}}.\n\n{first_chapter}")
        os.replace(folder / "saving", folder / "ch0.tex")

    def save(_: int) -> float:
        save_chapter("Beforehand")
        with Terminal([LILYBANK, str(folder)], place.environment) as terminal:
            terminal.first_screen("Beforehand", PATIENCE)
            terminal.hold(["k"], 1)
            save_chapter("Quizzically")
            saved = time.perf_counter() - terminal.began
            return terminal.first_screen("Quizzically", PATIENCE) - saved

    yield "start, project", start
    yield "saved chapter", save
