"""A project gives the same result however its files were saved, and no damage to them makes a reader crash."""

import contextlib
import json
import os
import random
from pathlib import Path

import pytest

from lilybank import LilybankError
from lilybank.basics.files import read_text
from lilybank.scan import kinds
from lilybank.scan.project import find_companions, find_project, named_bibliographies, project_of
from tests.directives import BIB, keys, write

ROUNDS = 2000 if os.environ.get("THOROUGH") else 60
# Each project cites a and b from refs.bib, and has c only where it does not count.
PROJECTS = {
    "latex": {
        "main.tex": "% é\n\\documentclass{book}\n\\newif\\ifd\n\\begin{document}\n\\input{one}\n\\ifd\n\\cite{c}\n\\fi\n"
        "% \\cite{c}\n\\cite{b}\n\\bibliography{refs}\n\\end{document}\n",
        "one.tex": "% !TEX root = main.tex\né \\cite{a}\n",
    },
    "markdown": {
        "paper.md": "---\nbibliography:\n  - refs.bib\n---\n\né [@a]\n\n    [@c]\n\nA ` tick\n\n- And\n\n    @b `\n"
    },
    "quarto": {
        "_quarto.yml": "book:\n  chapters:\n    - index.qmd\n    - one.qmd\nbibliography: refs.bib\n"
        "crossref:\n  custom:\n    - kind: float\n      key: vid\n",
        "index.qmd": "é [@a] @vid-x\n\n```{r}\n#| label: plot\n@c\n```\n",
        "one.qmd": "[@b] @plot\n",
    },
    "myst": {
        "_toc.yml": "root: intro\nchapters:\n- file: one\n",
        "_config.yml": "bibtex_bibfiles:\n  - refs.bib\n",
        "intro.md": "é {cite}`a`\n\n```{code-block}\n{cite}`c`\n```\n",
        "one.md": "```{note}\n{cite:t}`b`\n```\n",
    },
    "sphinx": {
        "conf.py": 'bibtex_bibfiles = [\n  "refs.bib",\n]\n',
        "index.rst": "Code::\n\n    :cite:`c`\n\n.. why\n   :cite:`c`\n\né :cite:`a`\n\n.. toctree::\n\n   one\n",
        "one.rst": ":cite:t:`b`\n\n.. bibliography::\n",
    },
    "typst": {
        "main.typ": '// @c\n= A <s>\n#include "one.typ"\n@b @s\n#bibliography("refs.bib")\n',
        "one.typ": "é @a\n",
    },
    "org": {"main.org": "#+bibliography: refs.bib\n* Old :noexport:\n[cite:@c]\n* New\né [cite:@a;@b]\n"},
}
FORMS = {
    "lone CR": lambda text: text.replace("\n", "\r").encode("latin-1"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "trailing blanks": lambda text: text.replace("\n", " \t\n").encode("utf-8-sig"),
}
SPLINTERS = [*"\n\r\t\0 ,:-{}[]()\\\"'%@$<>/*#`~.|!²İ\u2028", "", "9" * 5000, "../", "**", "x" * 300, "&a ", "*a"]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", PROJECTS)
def test_a_project_is_read_and_rewritten_as_it_was_saved(cli, kind, form):
    save = FORMS[form]
    for name, text in (PROJECTS[kind] | {"refs.bib": BIB}).items():
        Path(name).write_bytes(save(text))
    extracted = cli("extract", ".")
    assert (extracted.returncode, extracted.stdout.count("@misc")) == (0, 2)
    assert "@misc{a," in extracted.stdout
    assert "@misc{b," in extracted.stdout
    assert cli("rename", "--library", "refs.bib", "a", "new", "--in", ".").returncode == 0
    for name, text in PROJECTS[kind].items():
        for old in ("@a", "{a}", "`a`"):
            text = text.replace(old, old.replace("a", "new"))
        assert Path(name).read_bytes() == save(text)


def test_a_scanned_paper_keeps_its_lone_carriage_returns(cli):
    Path("paper.rst").write_bytes(b"One :cite:`a`\rtwo\r")
    cli("scan", "paper.rst", "--with", "refs.bib", "-o", "out.rst")
    written = Path("out.rst").read_bytes()
    assert written.startswith(b"One [1]\rtwo\r\r")
    assert b"\n" not in written


def test_a_notebook_cell_may_give_its_source_before_its_type():
    cells = [
        {"source": ["{ [@a]"], "metadata": {"source": "[@d]"}, "cell_type": "markdown"},
        {"source": ["@c"], "cell_type": "code"},
        {"cell_type": "markdown", "source": "[@b]"},
    ]
    assert keys("n.ipynb", json.dumps({"cells": cells})) == "a b"


@pytest.mark.parametrize(
    "files",
    [
        {"a.md": "[@a]", "Makefile": 'all:\n\tpandoc --bibliography="mes réfs.bib" a.md\n'},
        {"a.rst": ".. include:: part one.rst \n", "part one.rst": ".. bibliography:: refs.bib\n"},
        {"a.md": "```{include} part one.md\n```\n", "part one.md": "```{bibliography} refs.bib\n```\n"},
        {"a.ipynb": json.dumps({"cells": [{"cell_type": "raw", "source": ["---\n", "bibliography: refs.bib\n---"]}]})},
    ],
)
def test_a_bibliography_is_found_through_spaced_names_and_in_a_notebook(files):
    write(files | {"mes réfs.bib": BIB})
    wanted = "mes réfs.bib" if "Makefile" in files else "refs.bib"
    assert named_bibliographies(find_project([next(iter(files))])) == [Path(wanted)]


def test_a_chapter_that_names_an_impossible_root_stands_alone():
    Path("one.tex").write_text("% !TEX root = ma\0in.tex\n\\cite{a}\n")
    assert project_of("one.tex").papers == (Path("one.tex"),)


@pytest.mark.parametrize("kind", PROJECTS)
def test_damage_never_makes_the_reading_of_a_project_crash(kind):
    chance, read = random.Random(kind), 0
    for _ in range(ROUNDS):
        files = dict(PROJECTS[kind])
        damaged = chance.choice(list(files))
        for _ in range(chance.randint(1, 4)):
            text = files[damaged]
            at = chance.randrange(len(text) + 1)
            files[damaged] = text[:at] + chance.choice(SPLINTERS) + text[at + chance.choice((0, 1, 6)) :]
        for name, text in files.items():
            Path(name).write_bytes(text.encode())
        with contextlib.suppress(LilybankError):
            project = find_project(["."])
            named_bibliographies(project), find_companions(project), project_of(damaged)
            read += sum(len(list(kinds.find(str(one), read_text(one)).directives())) for one in project.papers)
    assert read
