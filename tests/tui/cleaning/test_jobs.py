"""Cleaning many references from the screen."""

from pathlib import Path

import pytest

from lilybank import Library
from tests.screen import opened, write_settings
from tests.services import UNKNOWN, crossref
from tests.tui.steps import (
    COMMIT,
    DOWN,
    ENTER,
    MAKE_CHANGES,
    MARK_ALL,
    TAB,
    TOGGLE,
    browse,
    clean,
    enter,
    palette,
    retype,
    search,
    set_field,
)

BIB = r"""
@article{a, author = {M{\"u}ller, Hans}, title = {Tides Of Japan}, journal = {Shore Lett.}, year = 1990,
  pages = {1 - 9}, keywords = {moon, neaps}}
@article{b, author = {Mueller, H. and Lind, P.}, title = {Mud And Sand}, journal = {Shore Letters}, year = 1991,
  pages = {10 - 19}}
@article{c, author = {Sato, K.}, title = {Salt Marsh [/b] Birds}, journal = {Shore Letters}, year = 1992,
  pages = {20 - 29}, doi = {10.1000/x}}
"""


@pytest.fixture
def shore(library, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    library.load_text(BIB)
    return library


def values(library, field):
    return [library.get(key).fields.get(field) for key in "abc"]


async def test_nothing_changes_until_the_preview_is_taken_and_one_undo_takes_all_back(shore):
    async with opened(shore) as screen:
        assert "10 - 19 → 10--19" in await screen.keys(clean("repl", "pages", " - ", "--"))
        assert "uncommitted" not in await screen.keys("<escape>")
        assert "3 changes made" in await screen.keys("<enter><enter>")
        assert "uncommitted" not in await screen.keys("u")
        as_expression = DOWN + TOGGLE + DOWN + ENTER
        keep_last_page = enter("pages", r"(\d+) - (\d+)") + r"\2" + as_expression
        await screen.keys("j" + TOGGLE + palette("Replace") + keep_last_page + MAKE_CHANGES + COMMIT)
    assert values(shore, "pages") == ["1 - 9", "19", "20 - 29"]


async def test_a_bad_expression_is_refused_and_stays_to_be_mended(shore):
    async with opened(shore) as screen:
        as_expression = DOWN + TOGGLE + DOWN + ENTER
        assert "enter OK" in await screen.keys(clean("repl", "pages", "(1") + as_expression)
        assert "Replace   (1" in await screen.keys("<enter>")


async def test_a_change_is_left_out_or_corrected(shore):
    async with opened(shore) as screen:
        correct_first, leave_out_second = "e" + retype("Tides of {Japan}") + ENTER, "j" + TOGGLE
        await screen.keys(clean("letter", "") + correct_first + leave_out_second + MAKE_CHANGES + COMMIT)
    assert values(shore, "title") == ["Tides of {Japan}", "Mud And Sand", "Salt marsh [/b] birds"]
    assert shore.history()[0].message == "Edit a, c"


async def test_the_list_in_view_gets_a_value_and_items_come_and_go(shore):
    async with opened(shore) as screen:
        await screen.keys(clean("add", "add", "", "mud") + MAKE_CHANGES)
        await screen.keys(clean("add", "take", "", "Moon") + MAKE_CHANGES)
        await screen.keys(search("letters") + MARK_ALL + set_field("note", "Seen"))
    assert values(shore, "keywords") == ["neaps, mud", "mud", "mud"]
    assert values(shore, "note") == [None, "Seen", "Seen"]


async def test_spellings_are_merged_from_browse(shore):
    async with opened(shore) as screen:
        mark_two = "muel" + TAB + retype("hans") + TAB
        merge_into_hans = retype("sato") + ENTER + enter("hans")
        await screen.keys(browse("spell", "author") + mark_two + merge_into_hans + MAKE_CHANGES)
        mark_one_and_merge_into_first = TAB + ENTER + ENTER
        await screen.keys(browse("spell", "journal") + mark_one_and_merge_into_first + MAKE_CHANGES + COMMIT)
    assert values(shore, "author") == ['M{\\"u}ller, Hans', 'M{\\"u}ller, Hans and Lind, P.', "Sato, K."]
    assert values(shore, "journal") == ["Shore Letters"] * 3


async def test_papers_get_only_keys_that_are_committed(shore, home):
    write_settings(home, 'commit = "manual"\n')
    paper = Path("p.tex")
    paper.write_text(r"\cite{a,b}")
    async with opened(shore) as screen:
        assert "Commit first?" in await screen.keys(set_field("note", "Seen") + clean("new", "p.tex"))
        assert "2 keys in p.tex" in await screen.keys("c")
        assert paper.read_text() == r"\cite{a,b}"
        assert "1 key changed in p.tex" in await screen.keys("j <enter>")
        assert paper.read_text() == rf"\cite{{{shore.get('a').key},b}}"
        await screen.keys(ENTER + search("mud") + clean("new", "mud", "p.tex") + MAKE_CHANGES + ENTER)
    assert [shore.get(key).key for key in "abc"] == ["muller:90", "mud", "sato:92"]
    assert paper.read_text() == r"\cite{muller:90,mud}"


async def test_marked_rows_are_completed_by_look_up(server, shore):
    server.replies = [crossref(title=["Salt Marsh [/b] Birds"], volume="7", issue="2"), UNKNOWN]
    server.routes["/works"] = 200, {"message": {"items": []}}
    async with opened(shore) as screen:
        await screen.keys("*:Complete<enter>")
        assert not server.asked
        assert "2 warnings" in await screen.keys("y")
        assert "Crossref has no work with this title" in await screen.keys("w")
        left_out = (await screen.keys("q")).split("✓ c")[1].split()[0]
        await screen.keys(" <enter><ctrl+s>")
    fields = shore.get("c").fields
    assert {name: fields.get(name) for name in ("volume", "number")} == {"volume": "7", "number": "2", left_out: None}


async def test_only_a_bib_in_place_is_tidied(shore, cli):
    Path("refs.bib").write_text(BIB)
    Path("same.bib").write_text(BIB)
    cli("tidy", "same.bib")
    async with opened(shore) as screen:
        assert "Tidy" not in await screen.keys("X")
    async with opened(Library("refs.bib")) as screen:
        text = await screen.keys("Xtidy<enter>")
        assert f"-{BIB.splitlines()[0][:30]}" in text
        assert "+@article{a," in text
        assert Path("refs.bib").read_text() == BIB
        await screen.keys("t")
        assert Path("refs.bib").read_text() == Path("same.bib").read_text() != BIB
        await screen.keys(set_field("note", "Seen") + COMMIT)
    assert Library("refs.bib").get("a").fields["note"] == "Seen"


async def test_setting_a_field_in_marked_rows_shows_the_values_that_it_would_overwrite(demo):
    years = [one.fields["year"] for one in demo.find("turing")]
    async with opened(demo) as screen:
        text = await screen.keys(search("turing") + MARK_ALL + set_field("year", "2000"))
        assert "1950 → 2000" in text
        assert "uncommitted" not in text
        await screen.keys("<enter><ctrl+s>")
    assert [one.fields["year"] for one in demo.find("turing")] == ["2000"] * len(years)


async def test_a_paper_locked_after_the_preview_stops_the_rename(shore):
    papers = [Path("p.tex"), Path("q.tex")]
    for paper in papers:
        paper.write_text(r"\cite{b}")
    async with opened(shore) as screen:
        assert "1 key in q.tex" in await screen.keys(search("mud") + clean("new", "mud", "p.tex, q.tex"))
        papers[1].chmod(0o444)
        assert "q.tex is write-protected" in await screen.keys("<enter>")
    assert (shore.get("b").key, [paper.read_text() for paper in papers]) == ("b", [r"\cite{b}"] * 2)
    assert not list(Path().glob("*.bak"))
