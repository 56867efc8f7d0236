"""Citing from the bibliographies that a paper names, and changing them."""

import json
import sys
from pathlib import Path

import pytest

from lilybank.library.opening import open_project
from tests.directives import write

SATO = "@book{sato, author = {Sato, Ken}, title = {Marsh birds}, publisher = {Quay}, year = 2010}\n"
LIND = "@book{lind, author = {Lind, Per}, title = {Tides}, publisher = {Quay}, year = 2001}\n"
THESIS = "\\documentclass{book}\\begin{document}\\input{one}\\bibliography{refs,absent}\\end{document}"


@pytest.fixture(autouse=True)
def thesis(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write({"thesis.tex": THESIS, "one.tex": r"\cite{sato}", "refs.bib": SATO + LIND})


def test_the_library_wins_and_the_review_says_so(cli, load):
    load(LIND.replace("lind", "sato"))
    run = cli("extract", ".")
    assert (run.returncode, "Tides" in run.stdout) == (0, True)
    assert "sato is “Marsh birds” in refs.bib, but “Tides” from the library is used" in run.stderr


def test_one_work_in_both_is_not_remarked_on(cli, load):
    load(SATO.replace("Quay", "Quay Press"))
    assert cli("extract", "thesis.tex").stderr == ""


def test_an_extracted_file_is_no_source(cli, load, library):
    load(SATO)
    Path("refs.bib").unlink()
    assert cli("extract", ".", "-o", "refs.bib").returncode == 0
    run = cli("scan", ".", "--library", "another")
    assert (run.returncode, "refs.bib was not read" in run.stderr) == (1, True)


def test_a_file_that_is_cut_down_to_its_own_cited_works_stays_a_source(cli):
    assert cli("extract", ".", "-o", "refs.bib").returncode == 0
    assert (Path("refs.bib.bak").read_text(), "Tides" in Path("refs.bib").read_text()) == (SATO + LIND, False)
    assert cli("scan", ".").returncode == 0


@pytest.mark.parametrize(("answer", "keys"), [("", "lind"), ("u", "lind sato"), ("r", "sato")])
def test_a_terminal_asks_before_works_are_dropped(cli, load, monkeypatch, answer, keys):
    load(SATO)
    write({"refs.bib": LIND})
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    run = cli("extract", ".", "-o", "refs.bib", stdin=f"{answer}\n", at_terminal=True)
    assert "refs.bib holds 1 work that the paper does not cite" in run.stderr
    assert [key for key in ("lind", "sato") if f"{{{key}," in Path("refs.bib").read_text()] == keys.split()


def test_a_terminal_asks_between_rivals(cli, monkeypatch):
    Path("thesis.tex").rename("a.tex")
    write({"b.tex": THESIS.replace("input{one}", "cite{lind}")})
    assert "several papers: a.tex, b.tex" in cli("extract", ".").stderr
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "Tides" in cli("extract", ".", stdin="7\n2\n", at_terminal=True).stdout


def test_input_with_no_citation_is_reported(cli):
    write({"a.md": "Mud.", "b.md": "Sand."})
    assert cli("extract", "a.md").stderr == "a.md holds no citations.\n"
    run = cli("scan", "a.md", "b.md")
    assert (run.stdout, "hold no citations" in run.stderr) == ("Mud.\n\nSand.", True)


TRICKY = """\
@string{q = "Quay"} @string{press = q # " Press"}
% @book{child, title = {Commented}}
@comment{ @book{child, title = {Commented too}} }
@book{uncited, title = {Broken
@incollection (Child, author = {Ek, Éva}, title = {Moss}, note = {See @book{parent, x}}, crossref = {parent})
@book{broken, author = {Ng, Li}, title = {Dunes}, year = 2001, oops}
@book{aliased, ids = {old}, author = {Ruiz, Ana}, title = {Salt}, publisher = q, year = 1999}
@book{child, title = {Repeated}}
@book{parent, title = {Walls}, booktitle = {Walls}, publisher = press, year = 1990}
"""


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("cp1252", "\r"), ("utf-16", "\r\n")]
)
def test_only_what_is_cited_is_read(library, encoding, newline):
    write({"one.tex": r"\cite{child,broken,old}"})
    Path("refs.bib").write_text(TRICKY, encoding=encoding, newline=newline)
    scan = library.manuscripts.scan(".")
    child, broken, old = (one.reading for one in scan.review.cited.values())
    assert (child.title, child.plain("publisher"), child.people[0].given) == ("Moss", "Quay Press", "Éva")
    assert (broken.title, old.key, old.plain("publisher")) == ("Dunes", "aliased", "Quay")
    assert [(one.file, one.line) for one in scan.paper.warnings] == [("refs.bib", 6)]
    assert len(scan.sources.transactions[-1].references.listed_ids()) == 4


def test_a_large_file_gives_suggestions_without_being_read_whole(library):
    others = "".join(f"@misc{{k{number}, title = {{Work {number}}}}}\n" for number in range(1500))
    write({"one.tex": r"\cite{satto,Lind2001}", "refs.bib": others + SATO + LIND})
    scan = library.manuscripts.scan(".")
    assert [one.candidates for one in scan.review.problems()] == [("sato",), ("lind",)]
    assert [one.key for one in scan.sources.complete("marsh bi", 5)] == ["sato"]
    assert len(scan.sources.transactions[-1].references.listed_ids()) == 2


def test_a_large_files_saved_index_is_not_trusted_once_either_has_changed(cli, home):
    padding = f"@misc{{pad, note = {{{'x ' * 1_100_000}}}}}\n"
    for text in (padding + SATO, padding + SATO, SATO + padding):
        if Path("refs.bib").read_text() != text:
            write({"refs.bib": text})
        assert "Marsh birds" in cli("extract", ".").stdout
    (saved,) = (home / "cache/lilybank/entries").iterdir()
    saved.write_bytes(saved.read_bytes()[:-9])
    assert "Marsh birds" in cli("extract", ".").stdout


def test_a_scribe_file_called_bib_is_read_as_scribe(library):
    write({"refs.bib": '@book(sato, Key="Sato", Author="Ken Sato, Per Lind, and Els Ek", Title="@i[Marsh] birds")'})
    assert library.manuscripts.scan(".").review.cited["sato"].reading.title == "Marsh birds"


def test_an_allusion_and_a_star_read_the_papers_file_and_not_the_library(library, load):
    load("@misc{ek, title = {Moss}}")
    write({"one.tex": r"\cite{Lind*tides}\nocite{*}"})
    assert library.manuscripts.scan(".").review.keys == ["lind", "sato"]


def test_unsaved_text_is_read_and_every_file_is_watched(library):
    scan = library.manuscripts.scan(".", unsaved={Path("one.tex").absolute(): r"\cite{lind}"})
    assert (scan.review.keys, scan.sources.file_of("lind")) == (["lind"], Path("refs.bib"))
    write({"absent.bib": ""})
    assert scan.is_stale()


@pytest.mark.parametrize(
    "text",
    [
        "references:\n- id: ek\n  type: article-journal\n  title: Moss\n  container-title: Walls\n"
        "  author: [{family: Ek}]\n  issued: {year: 1999}",
        "ek:\n  type: Article\n  title: Moss\n  author: Ek, Els\n  date: 1999-03\n  parent: {title: Walls}",
    ],
)
def test_a_bibliography_may_be_yaml(library, text):
    write({"p.typ": '@ek #bibliography("r.yml")', "r.yml": text})
    reading = library.manuscripts.scan("p.typ").review.cited["ek"].reading
    assert (reading.title, reading.plain("journal"), reading.people[0].family) == ("Moss", "Walls", "Ek")
    assert reading.plain("year") == "1999"


def test_a_notebook_cites_only_in_its_markdown(cli, load):
    load(SATO)
    cells = [{"cell_type": "code", "source": ["@cache\n"]}, {"cell_type": "markdown", "source": ['"Mud"\n', "[@sato]"]}]
    write({"n.ipynb": json.dumps({"cells": cells}, indent=1)})
    assert json.loads(cli("scan", "n.ipynb", "--json").stdout)["problems"] == []
    cli("rename", "sato", "birds", "--in", "n.ipynb")
    assert json.loads(Path("n.ipynb").read_text())["cells"][1]["source"] == ['"Mud"\n', "[@birds]"]


@pytest.mark.parametrize("in_library", [False, True])
@pytest.mark.parametrize("command", [("rename", "sato", "sato:10"), ("rekey", "birds")])
def test_a_new_key_reaches_the_papers_own_bib(cli, load, command, in_library):
    if in_library:
        load(SATO)
    write({"refs.bib": SATO + "@inbook{part, crossref = {sato}}\n"})
    assert cli(*command, "--in", ".").returncode == 0
    new = Path("one.tex").read_text().removeprefix(r"\cite{").removesuffix("}")
    assert new != "sato"
    assert f"@book{{{new}," in Path("refs.bib").read_text()
    assert f"crossref = {{{new}}}" in Path("refs.bib").read_text()


def test_a_folders_new_key_reaches_every_document_that_shares_the_bib(cli):
    others = {
        "supplement.tex": THESIS.replace("input{one}", "cite{sato}"),
        "left-out.tex": r"\cite{sato}",
        "slides.tex": THESIS.replace("input{one}", "cite{sato}").replace("refs,absent", "theirs"),
    }
    write(others)
    cli("rename", "sato", "birds", "--in", ".")
    assert [name for name in others if "birds" in Path(name).read_text()] == ["supplement.tex", "left-out.tex"]


def test_an_open_projects_new_key_and_its_undoing_reach_the_supplement(monkeypatch):
    monkeypatch.delenv("LILYBANK_LIBRARY")
    supplement = THESIS.replace("input{one}", "cite{sato}")
    write({"supplement.tex": supplement})
    library, _ = open_project(".", choose=None)
    library.cited_keys.carry_out(library.cleaning.plan_rename("sato", "birds"))
    assert Path("supplement.tex").read_text() == supplement.replace("sato", "birds")
    library.cited_keys.undo(library.updates.last_undoable())
    assert (Path("supplement.tex").read_text(), Path("one.tex").read_text()) == (supplement, r"\cite{sato}")


def test_entries_that_are_read_one_by_one_keep_the_abbreviations_of_their_place(library):
    parts = (f'@string{{p = "{name}"}} @book{{{name}, publisher = p}}' for name in ("a", "b", "c"))
    write({"refs.bib": "\n".join(parts)})
    sources = library.manuscripts.sources(["refs.bib"])
    readings = [sources.by_key(key) for key in "bca"]
    assert [one.plain("publisher") for one in readings] == list("bca")


def test_a_key_that_the_papers_bib_has_for_another_work_is_refused(cli, load):
    load(SATO)
    assert "lind is taken by another work in refs.bib" in cli("rename", "sato", "lind", "--in", ".").stderr
    assert Path("one.tex").read_text() == r"\cite{sato}"


def test_lint_checks_the_cited_entries_of_the_papers_own_bib(cli):
    write({"refs.bib": (SATO + LIND).replace("publisher = {Quay}, ", "")})
    run = cli("lint", "--cited", ".")
    assert (run.returncode, "refs.bib:1" in run.stdout, "lind" in run.stdout) == (1, True, False)
