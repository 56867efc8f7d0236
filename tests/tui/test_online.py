"""The daily loop on the screen: search the catalogues, add a work, download its PDF, read it and cite it."""

import json
import re

import pytest

from lilybank import Library
from tests.pdfs import pdf
from tests.screen import opened
from tests.services import STALL, crossref, dated, recorded
from tests.terminal import eventually
from tests.tui.steps import BACK, COMMIT, DOWN, ENTER, TOGGLE, enter, palette, search

ONLINE = "<ctrl+g>"
OFFER = "^g searches for it online."
HELD = """
@article{bores, author = {Okafor, Nia}, title = {Tidal bores}, year = 1992, doi = {10.1000/bores}}
@article{mud, author = {Lind, Per}, title = {Mud at sea}, year = 1990}
"""


def work(name, title, family="Sato", **more):
    author = [{"family": family, "given": "K."}]
    return crossref(DOI=f"10.1000/{name}", title=[title], author=author, issued=dated(1992), **more)[1]["message"]


WORKS = [
    work("dunes", "Dunes and their grasses", abstract="<jats:p>Marram holds the sand.</jats:p>"),
    work("bores", "Tidal bores", "Okafor"),
    work("shingle", "Shingle [bold]ridges[/x] \x1b[2J", "Diaz"),
]


@pytest.fixture
def shelf(server, home, tmp_path):
    """A library of two references, made after the server so that it has the server's settings."""
    server.routes["/works"] = 200, {"message": {"items": WORKS}}
    for one in WORKS:
        server.routes[f"/works/{one['DOI']}"] = 200, {"message": one}
    library = Library(tmp_path / "shelf")
    library.load_text(HELD)
    return library


def offer_pdf(server, doi, title):
    """Make OpenAlex say that a work has an open copy on the test's own server."""
    answer = json.loads(recorded("openalex/work_oa_pdf.json")[1])
    place = answer["best_oa_location"] | {"pdf_url": f"{server.url}/{doi}.pdf", "landing_page_url": None}
    answer |= {"best_oa_location": place, "primary_location": place, "locations": [place], "open_access": {}}
    server.routes[f"/works/https://doi.org/{doi}"] = 200, answer
    server.routes[f"/{doi}.pdf"] = 200, pdf((50, 700, 14, title), (50, 650, 10, "The words of the paper itself."))


def dois(library):
    return sorted(one.fields.get("doi", "") for one in Library(library.folder).find(""))


async def test_only_a_query_that_fails_is_offered_the_catalogues_and_nothing_is_sent_unasked(shelf, server):
    async with opened(shelf) as screen:
        assert "^g" not in screen.text
        assert "^g" not in await screen.keys("/tidal")
        assert OFFER in await screen.keys(BACK + "/zebras")
        assert OFFER in await screen.keys(BACK + "/tidal zebras crossing")
        assert "^g" not in await screen.keys(BACK + "/is:starred")
    assert server.asked == []


async def test_offline_there_is_no_offer_and_each_action_is_refused(shelf, server, monkeypatch):
    monkeypatch.setenv("LILYBANK_OFFLINE", "1")
    async with opened(shelf) as screen:
        assert "^g" not in await screen.keys("/zebras")
        assert "LILYBANK_OFFLINE is set" in await screen.keys(ONLINE)
        await screen.keys(ENTER, slowly=True)
        await screen.keys(BACK + search("bores"))
        for action in ("its references", "works citing", "download"):
            assert "LILYBANK_OFFLINE is set" in await screen.keys(palette(action))
            await screen.keys(ENTER, slowly=True)
        shown = await screen.keys("p")
        assert "web page" in shown
        assert "download" not in shown
    assert server.asked == []


async def test_hits_show_their_abstract_and_which_are_held_and_their_text_stays_text(shelf):
    async with opened(shelf) as screen:
        shown = await screen.keys("/zebras" + ONLINE)
        assert all(words in shown for words in ("Marram holds the sand.", "3 works at Crossref", "[bold]ridges[/x]"))
        assert "\x1b" not in shown
        assert [line.split()[2] for line in shown.splitlines() if "≡" in line] == ["Okafor"]
        assert "In your library as bores" in await screen.keys(DOWN)
        assert "Copied \\cite{bores}" in await screen.keys(ENTER + "y")
    assert dois(shelf) == ["", "10.1000/bores"]


async def test_keys_typed_ahead_take_the_added_work_and_not_rows_marked_earlier_and_u_undoes(shelf):
    async with opened(shelf) as screen:
        assert "Copied \\cite{sato:92}" in await screen.keys(TOGGLE + "/zebras" + ONLINE + ENTER + "y")
        assert dois(shelf) == ["", "10.1000/bores", "10.1000/dunes"]
        assert "Undid" in await screen.keys("u")
    assert dois(shelf) == ["", "10.1000/bores"]


@pytest.mark.parametrize("name", ["shelf", "refs.bib"])
async def test_the_loop_is_typed_ahead_for_a_work_that_the_query_misses(shelf, server, tmp_path, name):
    (tmp_path / "refs.bib").write_text(HELD)
    offer_pdf(server, "10.1000/dunes", "Dunes and their grasses")
    async with opened(Library(tmp_path / name)) as screen:
        assert "Copied \\cite{sato:92}" in await screen.keys("/mud" + ONLINE + ENTER + "p" + ENTER + "qy")
    library = Library(tmp_path / name)
    assert [one.key for one in library.find("") if library.papers.openable(one)] == ["sato:92"]


async def test_the_marked_works_are_added_as_one_update(shelf):
    async with opened(shelf) as screen:
        shown = await screen.keys("/zebras" + ONLINE + TOGGLE * 3 + ENTER)
        assert "✓ Added 2 references · u undoes" in shown
        assert "Mud at sea" not in shown
        assert dois(shelf) == ["", "10.1000/bores", "10.1000/dunes", "10.1000/shingle"]
        await screen.keys("u")
    assert dois(shelf) == ["", "10.1000/bores"]


async def test_a_failure_is_a_sentence_drops_keys_typed_ahead_and_another_catalogue_can_be_tried(shelf, server):
    server.routes["/works"] = 400, ""
    server.routes["/api/query"] = server.routes["/query"] = recorded("arxiv/search_page1.xml")
    async with opened(shelf) as screen:
        shown = await screen.keys("/mud" + ONLINE + ENTER + BACK + "dy")
        assert all(words in shown for words in ("Crossref refused", "typed ahead were not used"))
        assert "nothing" not in shown.lower()
        assert "10 works at arXiv" in await screen.keys(ONLINE + enter("arxiv"))
    assert dois(shelf) == ["", "10.1000/bores"]


async def test_with_no_query_the_words_are_asked_for(shelf, server):
    async with opened(shelf) as screen:
        assert "Enter sends the words to Crossref." in await screen.keys(ONLINE)
        assert server.asked == []
        assert "3 works at Crossref" in await screen.keys(enter("sand"))
        assert "/ sand" in await screen.keys("/" + BACK)
        assert "Mud at sea" in await screen.keys(BACK)


async def test_a_works_references_are_listed_on_the_same_screen(shelf, server):
    cited = [{"DOI": "10.1000/dunes", "article-title": "Dunes and their grasses", "author": "Sato", "year": "1992"}]
    server.routes["/works/10.1000/bores"] = 200, {"message": WORKS[1] | {"reference": cited}}
    async with opened(shelf) as screen:
        shown = await screen.keys(search("bores") + palette("its references"))
        assert all(words in shown for words in ("Works cited by bores", "Dunes and their grasses"))
        assert "✓ Added sato:92" in await screen.keys(ENTER)


async def test_the_works_citing_one_are_listed(shelf, server):
    offer_pdf(server, "10.1000/bores", "Tidal bores")
    server.routes["/works"] = recorded("openalex/cites_page_of_one.json")
    async with opened(shelf) as screen:
        assert "1 work citing bores" in await screen.keys(search("bores") + palette("works citing"))


async def test_after_sorting_by_a_heading_enter_adds_the_work_at_the_cursor(shelf):
    async with opened(shelf) as screen:
        await screen.keys("/zebras" + ONLINE)
        await screen.click("Author")
        assert "✓ Added diaz:92" in await screen.keys(ENTER)


async def test_with_no_open_copy_the_web_page_is_offered_and_its_address_copied(shelf):
    async with opened(shelf) as screen:
        assert "The download failed" in await screen.keys(search("bores") + "p" + ENTER + "a")
        assert "Copied https://doi.org/10.1000/bores" in await screen.keys("w")
        assert screen.app.clipboard == "https://doi.org/10.1000/bores"


@pytest.mark.parametrize("name", ["shelf", "refs.bib"])
async def test_with_a_display_a_download_opens_in_the_viewer(shelf, server, viewer, tmp_path, name):
    (tmp_path / "refs.bib").write_text(HELD)
    offer_pdf(server, "10.1000/bores", "Tidal bores")
    async with opened(Library(tmp_path / name)) as screen:
        assert "✓ Downloaded the PDF of bores" in await screen.keys(search("bores") + "p" + ENTER)
        assert viewer.next_file().read_bytes() == server.routes["/10.1000/bores.pdf"][1]


async def test_a_web_page_is_added_by_its_address(shelf, server):
    server.routes["/post"] = 200, "<html><title>Why the sea is salt</title><p>Rivers.", {"Content-Type": "text/html"}
    async with opened(shelf) as screen:
        assert "✓ Added" in await screen.keys("a" + enter(f"{server.url}/post") + COMMIT)
    (added,) = Library(shelf.folder).find("salt")
    assert (added.type, added.fields["url"]) == ("online", f"{server.url}/post")


async def test_in_a_batch_of_downloads_a_failure_costs_only_itself(shelf, server):
    offer_pdf(server, "10.1000/bores", "Tidal bores")
    async with opened(shelf) as screen:
        shown = await screen.keys("*" + palette("download"))
        assert all(words in shown for words in ("Downloaded 1 PDF; 1 failed.", "mud has no DOI"))
    assert [one.key for one in Library(shelf.folder).find("") if one.papers] == ["bores"]


async def test_a_batch_that_is_cancelled_keeps_what_has_arrived(shelf, server):
    shelf.load_text("@article{dunes, author = {Sato, K.}, title = {Dunes}, doi = {10.1000/dunes}}")
    offer_pdf(server, "10.1000/bores", "Tidal bores")
    offer_pdf(server, "10.1000/dunes", "Dunes")
    async with opened(shelf) as screen:

        def cancel(path):
            screen.app.job.cancelled = True
            return STALL

        server.routes["/10.1000/dunes.pdf"] = cancel
        await screen.keys(search("bores") + TOGGLE + search("dunes") + TOGGLE + search(""))
        assert "Cancelled. Downloaded 1 PDF" in await screen.keys(palette("download"))
    assert [one.key for one in Library(shelf.folder).find("") if one.papers] == ["bores"]


async def test_an_escape_that_comes_before_the_progress_box_cancels(shelf, server):
    server.routes["/works"] = STALL
    async with opened(shelf) as screen:
        assert "Cancelled." in await screen.keys("/zebras" + ONLINE + BACK)


@pytest.mark.parametrize("name", ["library", "refs.bib"])
def test_six_keys_go_from_a_failed_query_to_a_citation_in_a_real_terminal(server, tmux, tmp_path, name):
    title, doi = "Augmenting large language models with chemistry tools", "10.1038/s42256-024-00832-8"
    status, body = recorded("crossref/search_title.json")
    # The program runs apart from the test's resolver, so no address in a reply may lead to a real host.
    server.routes["/works"] = status, re.sub(r"https?:\\?/\\?/", f"{server.url}/", body)
    offer_pdf(server, doi, title)
    if name == "refs.bib":
        (tmp_path / name).write_text(HELD)
    else:
        Library(tmp_path / name).load_text(HELD)
    tmux.run("set", "-g", "set-clipboard", "on")
    tmux.start(f"exec env -u DISPLAY -u WAYLAND_DISPLAY lilybank --library {name}", until="Mud at sea")
    tmux.keys("/chemistry tools")
    tmux.until(OFFER)
    steps = [
        (ONLINE, "1 work at Crossref"),
        (ENTER, "✓ Added"),
        ("p", "has no PDF"),
        (ENTER, "The words of the paper itself."),
        ("q", "y copy"),
        ("y", "Copied"),
    ]
    for key, expected in steps:
        tmux.keys(key)
        tmux.until(expected)
    library = Library(tmp_path / name)
    (added,) = library.find("chemistry")
    assert added.fields["doi"] == doi
    assert tmux.run("show-buffer") == f"\\cite{{{added.key}}}"
    (paper,) = library.papers.openable(added)
    assert paper.path.read_bytes() == server.routes[f"/{doi}.pdf"][1]


def test_escape_cancels_a_stalled_search_and_a_stalled_download_in_a_real_terminal(shelf, server, tmux, home):
    settings = home / "config" / "lilybank" / "settings.toml"
    settings.write_text(settings.read_text().replace('timeout = "1"', 'timeout = "300"'))
    offer_pdf(server, "10.1000/bores", "Tidal bores")
    server.routes["/works"] = server.routes["/10.1000/bores.pdf"] = STALL
    tmux.start(f"exec lilybank --library {shelf.folder}", until="Mud at sea")
    for keys, path in (("/bores" + ONLINE + ENTER + "dy", "/works?"), (ENTER + "p" + ENTER, "/10.1000/bores.pdf")):
        tmux.keys(keys)
        eventually(lambda path=path: any(asked.startswith(path) for asked, _ in server.asked))
        tmux.until("Esc cancels")
        tmux.keys(BACK)
        tmux.until("Cancelled.")
    tmux.keys("y")
    tmux.until("Copied \\cite{bores}")
    assert [(one.key, one.papers) for one in Library(shelf.folder).find("bores")] == [("bores", ())]
    assert dois(shelf) == ["", "10.1000/bores"]
