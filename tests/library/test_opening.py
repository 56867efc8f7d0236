"""Which library and paper `lilybank .` opens."""

import shutil
from pathlib import Path

import pytest

from lilybank import Library
from lilybank.library.opening import open_project
from tests import needs
from tests.screen import write_settings


def write_paper(name, bibs="refs"):
    Path(name).write_text(
        rf"\documentclass{{book}}\begin{{document}}\cite{{sato}}\bibliography{{{bibs}}}\end{{document}}"
    )


@pytest.fixture(autouse=True)
def thesis(tmp_path, monkeypatch):
    monkeypatch.delenv("LILYBANK_LIBRARY", raising=False)
    monkeypatch.chdir(tmp_path)
    Path("work").mkdir()
    Path("work/refs.bib").write_text("@book{sato, author = {Sato, Ken}, title = {Marsh birds}, year = 2010}\n")
    Path("work/more.bib").write_text("@book{lind, author = {Lind, Per}, title = {Tides}, year = 2001}\n")
    write_paper("work/thesis.tex")


def opened(name="work", library=None, choose=None):
    found, _ = open_project(name, choose, library)
    return found.folder.name, [Path(one).name for one in found.cited.papers]


def test_the_papers_bib_comes_after_the_projects_settings_and_before_the_users(home, monkeypatch):
    write_settings(home, 'library = "/nowhere/mine"')
    assert opened() == opened("work/thesis.tex") == ("refs.bib", ["thesis.tex"])
    Path("work/lilybank.toml").write_text('library = "more.bib"')
    assert opened()[0] == "more.bib"
    monkeypatch.setenv("LILYBANK_LIBRARY", "variable")
    assert opened()[0] == "variable"
    assert opened(library="option") == ("option", ["thesis.tex"])


def test_a_bib_that_is_missing_or_was_extracted_leaves_the_users_library(cli):
    write_paper("work/thesis.tex", "cited")
    assert opened() == ("library", ["thesis.tex"])
    assert cli("extract", "work/thesis.tex", "--library", "work/refs.bib", "-o", "work/cited.bib").returncode == 0
    assert opened() == ("library", ["thesis.tex"])


def test_the_choice_among_several_bibs_is_remembered_and_the_rest_are_cited_from():
    write_paper("work/thesis.tex", "refs,more")
    assert opened(choose=lambda question, files: files[1])[0] == "more.bib"
    library, _ = open_project("work", choose=None)
    assert library.folder.name == "more.bib"
    assert not library.cited.scan().review.unresolved


def test_a_book_is_known_whole():
    Path("book").mkdir()
    Path("book/_quarto.yml").write_text("book:\n  chapters:\n    - index.qmd\n    - mud.qmd\nbibliography: refs.bib\n")
    Path("book/index.qmd").write_text("Nothing here.\n")
    Path("book/mud.qmd").write_text("See @sato.\n")
    shutil.copy("work/refs.bib", "book")
    library, _ = open_project("book", choose=None)
    assert [one.key for one in library.find("cited:mud.qmd")] == ["sato"]
    library.cited_keys.carry_out(library.cleaning.plan_rename("sato", "Sato2010"))
    assert Path("book/mud.qmd").read_text() == "See @Sato2010.\n"


def test_a_librarys_folder_opens_as_that():
    Library("shelf").create()
    assert opened("shelf") == ("shelf", [])


@pytest.mark.parametrize(
    ("word", "said"),
    [("fnid", "Did you mean find?"), ("thsis.tex", "There is no file or folder"), ("a.ris", "is not a paper")],
)
def test_a_first_word_that_is_no_paper_is_explained(word, said, cli):
    Path("a.ris").touch()
    done = cli(word)
    assert done.returncode == 2
    assert said in done.stderr


def test_a_command_wins_over_a_folder_of_its_name(cli):
    Path("find").mkdir()
    done = cli("work/refs.bib", "find", "--keys")
    assert done.returncode == 0
    assert done.stdout == "sato\n"


def test_rival_papers_and_bibs_are_chosen_on_the_screen(tmux):
    Path("work/thesis.tex").unlink()
    write_paper("work/alpha.tex", "refs,more")
    write_paper("work/gamma.tex", "refs,more")
    tmux.start("exec lilybank work", until="Which paper?")
    tmux.keys("gam<enter>")
    tmux.until("Which .bib of gamma.tex")
    tmux.keys("<enter>")
    tmux.until("gamma.tex · refs.bib")
    tmux.until(r"\cite{sato}")


def test_a_real_paper_opens_by_its_folder_with_its_sentences(tmux):
    tmux.start(f"cd {needs.real_file('papers/sympy')} && exec lilybank .", until="paper.tex · paper.bib")
    tmux.keys("/cited:introduction lutz<enter>")
    tmux.until("introduction.tex:")
