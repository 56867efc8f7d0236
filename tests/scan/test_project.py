"""Finding a project from its folder, in the layouts that real theses and books have."""

import json
from pathlib import Path

import pytest

from lilybank.basics.errors import LilybankError
from lilybank.scan.project import RivalPapersError, find_project, named_bibliographies, project_of
from tests import needs
from tests.directives import write


def document(body, kind="report", preamble=""):
    return f"\\documentclass{{{kind}}}{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"


PAPER = document(r"\cite{a}\bibliography{refs}")
THESIS = document(r"\input{ch/one}\include{ch/two}\bibliography{refs}")
CHAPTERS = {"ch/one.tex": r"\cite{a}", "ch/two.tex": r"\cite{b}"}
MANY = document(r"\cite{a}" * 30 + r"\bibliography{refs}")
FRONT = "---\ntitle: Mud\nbibliography: refs.bib\n---\n"
NOTEBOOK = json.dumps({"cells": [{"cell_type": "markdown", "source": ["{cite}`a`"]}]})


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """An empty folder, without the refs.bib that the other tests of scanning have."""
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")


LAYOUTS = {
    "an odd name": ({"okafor.tex": THESIS, **CHAPTERS, "README.md": "[@me]"}, "okafor.tex"),
    "a part called main": ({"a.tex": document(r"\input{main}\bibliography{refs}"), "main.tex": r"\cite{a}"}, "a.tex"),
    "a subfolder": ({"paper/ms.tex": PAPER, "docs/conf.py": "", "docs/index.rst": "Hello"}, "paper/ms.tex"),
    "figures": ({"x.tex": PAPER, "main.tex": document(r"\cite{a}", "standalone"), "y.tex": document("")}, "x.tex"),
    "subfiles": (
        {"x.tex": document(r"\subfile{main}\bibliography{refs}"), "main.tex": document(r"\cite{a}", "subfiles")},
        "x.tex",
    ),
    "an example that has the chapters": (
        {"thu-example.tex": THESIS, **CHAPTERS, "ch/old.tex": r"\cite{c}"},
        "thu-example.tex",
    ),
    "a bigger sample": ({"mud.tex": PAPER, "sample-sigconf.tex": MANY, "samples/main.tex": MANY}, "mud.tex"),
    "backups": ({"mud.tex": PAPER, "mud_old.tex": PAPER, "mud copy.tex": PAPER, "backup/main.tex": PAPER}, "mud.tex"),
    "a usual name": ({"dissertation.tex": PAPER, "dissertation2.tex": PAPER, "x.tex": PAPER}, "dissertation.tex"),
    "slides and letters": ({"a.tex": PAPER, "b.tex": MANY.replace("report", "beamer"), "cover.tex": PAPER}, "a.tex"),
    "a supplement": ({"mud.tex": PAPER, "supplementary.tex": MANY}, "mud.tex"),
    "an abstract": ({"abstract.tex": PAPER, "mud.tex": MANY}, "mud.tex"),
    "one chapter's driver": (
        {"all.tex": THESIS, "main.tex": document(r"\input{ch/one}\bibliography{refs}"), **CHAPTERS},
        "all.tex",
    ),
    "chapters by a macro": (
        {
            "a.tex": document(r"\def\c#1{\input{ch/#1}}\c{one}\c{two}\bibliography{r}"),
            "b.tex": document(r"\input{ch/one}\bibliography{r}"),
            **CHAPTERS,
        },
        "a.tex",
    ),
    "a wrapper": ({"mud.tex": PAPER, "print.tex": r"\def\printed{}\input{mud}"}, "mud.tex"),
    "an included preamble": (
        {"mud.tex": r"\input{head}\begin{document}\cite{a}\bibliography{refs}", "head.tex": r"\documentclass{book}"},
        "mud.tex",
    ),
    "a declared root": (
        {"a.tex": THESIS, "b.tex": THESIS, **CHAPTERS, "ch/one.tex": "% !TEX root = ../b.tex\n\\cite{a}"},
        "b.tex",
    ),
    "latexmk's default": ({"a.tex": PAPER, "b.tex": PAPER, ".latexmkrc": "@default_files = ('b.tex');"}, "b.tex"),
    "lilybank.toml": ({"main.tex": PAPER, "b.tex": PAPER, "lilybank.toml": 'paper = "b.tex"'}, "b.tex"),
    "published papers inside": ({"mud.tex": THESIS, **CHAPTERS, "papers/one/main.tex": PAPER}, "mud.tex"),
    "build folders": ({"src/a.tex": PAPER, "build/main.tex": PAPER, "_build/main.tex": PAPER}, "src/a.tex"),
    "knitr": ({"paper.Rnw": PAPER, "paper.tex": PAPER}, "paper.Rnw"),
    "a template's own name": ({"thesis-template.tex": PAPER, "abstract.tex": document("")}, "thesis-template.tex"),
    "Markdown": ({"paper.md": FRONT + "[@a]", "ideas.md": "[@b]", "default.tex": PAPER + "$body$"}, "paper.md"),
    "Typst": ({"t.typ": '#include "c/a.typ"\n#bibliography("r.bib")', "c/a.typ": "@a", "c/b.typ": "@b"}, "t.typ"),
    "Org": ({"mud.org": "#+bibliography: refs.bib\n[cite:@a]", "log.org": "Nothing."}, "mud.org"),
    "Word": ({"mud.docx": "", "README.md": ""}, "mud.docx"),
    "names in order": (
        {"10-end.md": "[@b]", "2-mud.md": "[@a]", "1-thanks.md": "Thanks.", "README.md": "[@c]"},
        "1-thanks.md 2-mud.md 10-end.md",
    ),
    "a title page, and chapters": (
        {"thesis.md": FRONT, "ch/a.md": "[@a]", "ch/b.md": "[@b]"},
        "thesis.md ch/a.md ch/b.md",
    ),
    "Quarto": (
        {
            "_quarto.yml": "book:\n  chapters:\n  - index.qmd\n  - part: One\n    chapters: [z.qmd, a.qmd]\n"
            "  appendices:\n  - b.qmd\n",
            **dict.fromkeys(["index.qmd", "a.qmd", "b.qmd", "z.qmd", "unused.qmd"], "[@a]"),
        },
        "index.qmd z.qmd a.qmd b.qmd",
    ),
    "bookdown's list": (
        {"_bookdown.yml": "rmd_files: [index.Rmd, z.Rmd]", **dict.fromkeys(["index.Rmd", "a.Rmd", "z.Rmd"], "[@a]")},
        "index.Rmd z.Rmd",
    ),
    "bookdown's order": (
        {"_bookdown.yml": "book_filename: x", **dict.fromkeys(["index.Rmd", "01-a.Rmd", "_no.Rmd", "x.Rmd"], "[@a]")},
        "index.Rmd 01-a.Rmd",
    ),
    "toctrees": (
        {
            "docs/conf.py": "raise SystemExit",
            "docs/index.rst": ".. toctree::\n   :maxdepth: 2\n\n   Z <z>\n   a\n\nno\n",
            "docs/z.md": "```{toctree}\nsub/*\n```\n",
            **dict.fromkeys(["docs/a.rst", "docs/sub/b.rst", "docs/no.rst"], ":cite:`a`"),
        },
        "docs/index.rst docs/z.md docs/sub/b.rst docs/a.rst",
    ),
    "Jupyter Book": (
        {"_toc.yml": "root: z\nparts:\n- caption: x\n  chapters:\n  - file: a\n", "z.md": "", "a.ipynb": NOTEBOOK},
        "z.md a.ipynb",
    ),
    "MyST": ({"myst.yml": "project:\n  toc:\n  - file: z.md\n  - file: a.md", "a.md": "", "z.md": ""}, "z.md a.md"),
}


@pytest.mark.parametrize(("files", "papers"), LAYOUTS.values(), ids=LAYOUTS)
def test_a_folder_gives_its_paper(files, papers):
    write(files)
    project = find_project(["."])
    assert " ".join(map(str, project.papers)) == papers
    assert project.remark.startswith("Took ")


def test_a_real_paper_is_told_from_its_supplement():
    folder = needs.real_file("papers/sympy")
    project = find_project([str(folder)])
    assert (project.papers, named_bibliographies(project)) == ((folder / "paper.tex",), [folder / "paper.bib"])
    assert project_of(folder / "gruntz.tex").papers == (folder / "supplement.tex",)


NAMINGS = [
    ({"p.tex": r"\begin{BVerbatim}\bibliography{no}\end{BVerbatim}\bibliography{a}"}, "a.bib"),
    ({"p.qmd": "{{< include 'front matter.qmd' >}}", "front matter.qmd": FRONT}, "refs.bib"),
    ({"p.tex": r"\bibliography{x.bib, ../lib/y}"}, "x.bib ../lib/y.bib"),
    ({"p.tex": "%\\bibliography{no}\n\\iffalse\\bibliography{no}\\fi 5\\% \\bibliography{a,%no,\n b}"}, "a.bib b.bib"),
    ({"p.tex": r"\verb|\bibliography{no}| \addbibresource[x=y]{my refs.bib}"}, "my refs.bib"),
    ({"p.tex": r"\include{a/x}\include{b/x}", "a/x.tex": r"\bibliography{a/r}", "b/x.tex": r"\putbib[r]", "b/r.bib": ""},
     "a/r.bib b/r.bib"),
    ({"p.tex": r"\documentclass{own}", "own.cls": r"\addbibresource{r.bib}\bibliography{#1,no}", "r.bib": ""}, "r.bib"),
    ({"p.tex": r"\def\dir{bib}\bibliography{\dir/r,\jobname}"}, "bib/r.bib p.bib"),
    ({"p.tex": r"\newcites{own}{Mine}\bibliographyown{mine}\bibliographystyle{plain}"}, "mine.bib"),
    ({"p.tex": r"\bibliography{r}", "stray.bib": "", "p-blx.bib": "", "Makefile": "x: stray.bib"}, "r.bib"),
    ({"p.tex": r"\thesisbib{r}\bibliographystyle{no}\bibname{x}", "r.bib": "", "no.bib": ""}, "r.bib"),
    ({"c/p.md": FRONT, "refs.bib": ""}, "c/refs.bib"),
    ({"p.aux": r"\bibdata{p-blx,r}"}, "r.bib"),
    ({"p.md": "", "Makefile": "N := r\nx:\n\tpandoc --bibliography=$(N).bib\n\trm no.bib", "r.bib": "", "no.bib": ""},
     "r.bib"),
    ({"p.md": "", "metadata.yaml": "bibliography: r.json", "r.json": ""}, "r.json"),
    ({"p.md": "---\ntitle: a: b\nbibliography:\n- a.bib # mine\n# - no.bib\n- 'b.yaml'\n---\n"}, "a.bib b.yaml"),
    ({"p.md": "```yaml\n\n---\nbibliography: no.bib\n---\n```\nbibliography: no.bib"}, ""),
    ({"c/p.qmd": "", "_quarto.yml": "format:\n  pdf:\n    bibliography: [a.bib, b.bib]"}, "a.bib b.bib"),
    ({"02-p.Rmd": "", "index.Rmd": FRONT}, "refs.bib"),
    ({"p.typ": '// #bibliography("no.bib")\n#bibliography(title: "x", ("a.bib", "/b.yml"))'}, "a.bib b.yml"),
    ({"p.org": '# #+bibliography: no.bib\n#+BIBLIOGRAPHY: "a b.bib"\nbibliography:c.bib,d.bib'}, "a b.bib c.bib d.bib"),
    ({"p.rst": "", "conf.py": "bibtex_bibfiles = [\n  'a.bib',\n  # 'no.bib',\n]\nexit()"}, "a.bib"),
    ({"p.md": "", "_config.yml": "bibtex_bibfiles:\n  - a.bib"}, "a.bib"),
    ({"p.md": "", "myst.yml": "project:\n  title: x", "a.bib": ""}, "a.bib"),
    ({"ch/one.tex": r"\cite{a}", "thesis.tex": THESIS}, "refs.bib"),
]  # fmt: skip


@pytest.mark.parametrize(("files", "named"), NAMINGS)
def test_the_bibliographies_that_a_paper_names(files, named):
    write(files)
    assert " ".join(map(str, named_bibliographies(find_project([next(iter(files))])))) == named


def test_true_rivals_are_listed():
    write({"mud.tex": PAPER, "sand.tex": PAPER, "figure.tex": document("")})
    with pytest.raises(RivalPapersError, match=r"several papers: mud.tex, sand.tex\.") as raised:
        find_project(["."])
    assert raised.value.rivals == (Path("mud.tex"), Path("sand.tex"))


def test_a_folder_with_no_paper_says_what_it_has_and_how_far_it_was_searched():
    write({"README.md": "", "refs.bib": "", "a/b/c/d/e/thesis.tex": PAPER})
    with pytest.raises(LilybankError, match=r"no paper; it has README.md, refs.bib\. .* only the files nearest"):
        find_project(["."])


def test_a_books_first_file_is_taken_alone_with_a_hint():
    write({"b/_quarto.yml": "book:\n  chapters: [index.qmd, a.qmd]", "b/index.qmd": "", "b/a.qmd": ""})
    project = find_project(["b/index.qmd"])
    assert project.papers == (Path("b/index.qmd"),)
    assert project.remark.endswith("name its folder: b")
    assert project_of("b/a.qmd").papers == find_project(["b/_quarto.yml"]).papers == (*project.papers, Path("b/a.qmd"))


def test_a_chapter_belongs_to_the_paper_that_includes_it():
    write({"thesis.tex": THESIS, **CHAPTERS, "ch/unused.tex": "", "other.tex": PAPER})
    assert project_of("ch/two.tex").papers == (Path("thesis.tex"),)
    assert project_of("ch/unused.tex").papers == (Path("ch/unused.tex"),)
