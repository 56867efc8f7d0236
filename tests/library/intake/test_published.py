"""Completing a reference by its title, and replacing a preprint by its published version."""

import pytest

from lilybank.basics.errors import LilybankError, NotFoundError
from lilybank.library.library import Library
from tests.services import arxiv, crossref, dated, recorded

TITLE = "Tidal bores in shallow estuaries of the north"
LIND = [{"family": "Lind", "given": "Per"}]
PREPRINT = """@article{a, author = {Lind, P.}, title = {{T}ides}, journal = {arXiv preprint arXiv:1706.03762},
  year = 2017, month = jun, url = {https://arxiv.org/abs/1706.03762}, note = {arXiv:1706.03762 [cs]}, keywords = {mine}}"""
LINKED = arxiv("<a:doi>10.1000/x</a:doi>")
PAPER = crossref(author=LIND, container_title=["Shore"], volume="3", issued=dated(2019))
PUBLISHED = {
    "author": "Lind, Per", "title": "{T}ides", "journal": "Shore", "year": "2019", "keywords": "mine", "volume": "3",
    "doi": "10.1000/x", "eprint": "1706.03762", "archiveprefix": "arXiv",
}  # fmt: skip


def work(**parts):
    usual = {"title": [TITLE], "author": LIND, "issued": dated(2001), "container_title": ["Shore"]}
    return crossref(**usual | parts)[1]["message"]


def listing(*works):
    return 200, {"message": {"items": list(works)}}


def test_the_recorded_right_paper_is_taken_and_the_wrong_one_refused(server, library):
    library.load_text("""@article{a, author = {Bran, Andres M.}, title = {Augmenting Large Language Models with Chemistry Tools}}
        @article{b, author = {Liu, H.}, title = {PaperQA: Retrieval-Augmented Generative Agent for Scientific Research}}""")
    server.replies = [recorded("crossref/search_title.json"), recorded("crossref/search_title_wrong_paper.json")]
    library.lookups.complete_one("a")
    assert library.get("a").fields["doi"] == "10.1038/s42256-024-00832-8"
    with pytest.raises(NotFoundError, match="the nearest is “Retrieval augmented scientific claim verification”"):
        library.lookups.complete_one("b")
    assert list(library.get("b").fields) == ["author", "title"]


@pytest.mark.parametrize(
    "other",
    [
        *({"title": [title]} for title in (
            f"Erratum: {TITLE}", f"Comment on “{TITLE}”", f"{TITLE}: Correction", f"Author Correction: {TITLE}",
            f"Review of {TITLE}", f"{TITLE} II", f"{TITLE}: Part 2", f"{TITLE} revisited", f"{TITLE} [Erratum]",
            TITLE.replace("north", "south"),
        )),
        {"author": [{"family": "Sato", "given": "Ken"}, *LIND]},
        {"author": []},
        {"issued": dated(2004)},
        {"container_title": ["Marsh Notes"]},
        {"type": "book"},
    ],
)  # fmt: skip
def test_a_work_that_only_looks_the_same_is_passed_over(server, library, other):
    library.load_text(f"@article{{a, author = {{Lind, P.}}, title = {{{TITLE}}}, year = 2001, journal = {{Shore}}}}")
    wrong = work(DOI="10.1000/wrong", **other)
    server.replies = [listing(wrong), listing(wrong, work())]
    with pytest.raises(NotFoundError):
        library.lookups.complete_one("a")
    assert library.lookups.complete_one("a").values == {"doi": "10.1000/x"}


@pytest.mark.parametrize(
    "same",
    [{"subtitle": ["a survey"]}, {"issued": dated(2002)}, {"title": [f"RETRACTED: {TITLE.upper()}"]},
     {"title": [TITLE.replace("shallow", "shalow")]}],
)  # fmt: skip
def test_small_differences_do_not_hide_the_work(server, library, same):
    library.load_text(f"@article{{a, author = {{Lind, P.}}, title = {{{TITLE}}}, year = 2001, journal = {{Shore}}}}")
    server.replies = [listing(work(**same))]
    library.lookups.complete_one("a")
    assert library.get("a").fields["doi"] == "10.1000/x"


def test_nothing_is_guessed_between_editions_or_years(server, library):
    library.load_text(f"@book{{a, author = {{Lind, P.}}, title = {{{TITLE}}}}}")
    server.replies = [
        listing(work(type="book", edition_number="2")),
        listing(work(type="book"), work(type="book", DOI="10.1000/y", issued=dated(2009))),
    ]
    for reason in ("another edition", r"Several works fit.*10.1000/x.*10.1000/y"):
        with pytest.raises(NotFoundError, match=reason):
            library.lookups.complete_one("a")


@pytest.mark.parametrize("replies", [[LINKED, PAPER], [arxiv(), listing(PAPER[1]["message"])]])
def test_the_published_version_replaces_a_preprint_in_one_update(server, library, replies):
    library.load_text(PREPRINT)
    before, server.replies = dict(library.get("a").fields), list(replies)
    library.lookups.complete_one("a", published=True)
    assert library.get("a").fields == PUBLISHED
    library.undo()
    assert library.get("a").fields == before


def test_biblatexs_names_and_the_users_own_note_are_kept(server, library):
    library.load_text(
        "@online{a, title={Tides}, date={2017-06}, eprint={1706.03762v2}, eprinttype={arxiv}, note={Good preprint}}"
    )
    server.replies = [LINKED, crossref(type="proceedings-article", container_title=["Waves"], issued=dated(2019, 3))]
    library.lookups.complete_one("a", published=True)
    kept = {"title": "Tides", "eprint": "1706.03762v2", "eprinttype": "arxiv", "note": "Good preprint"}
    assert library.get("a").type == "inproceedings"
    assert library.get("a").fields == kept | {"date": "2019-03", "booktitle": "Waves", "doi": "10.1000/x"}


def test_a_preprints_own_doi_becomes_its_eprint(server, library):
    server.replies = [recorded("crossref/work_preprint.json")]
    (key,) = library.intake.load(library.intake.fetch("10.1101/2024.04.01.587366")).keys
    server.routes["/works/10.1016/j.xgen.2025.100814"] = crossref(author=[{"family": "Herger", "given": "M."}])
    library.lookups.complete_one(key, published=True)
    fields = library.get(key).fields
    assert (fields["doi"], fields["eprint"], fields["archiveprefix"]) == (
        "10.1000/x",
        "10.1101/2024.04.01.587366",
        "bioRxiv",
    )
    assert "howpublished" not in fields


@pytest.mark.parametrize(
    ("replies", "reason"),
    [
        ([LINKED, crossref(title=["Marsh birds"], author=[{"family": "Sato", "given": "K."}])], "another work"),
        ([LINKED, crossref(title=["Erratum: Tides"], author=LIND)], "another work"),
        ([arxiv(), listing(work(title=["Tides"]))], "too far from the preprint's"),
        ([arxiv(), listing(work(title=["Tides"], type="posted-content", issued=dated(2017)))], "not a published"),
        ([arxiv(), (503, "")], "Crossref is down"),
    ],
)
def test_a_preprint_stays_when_its_published_version_is_not_sure(server, library, replies, reason):
    library.load_text(PREPRINT)
    server.replies = list(replies)
    with pytest.raises(LilybankError, match=reason):
        library.lookups.complete_one("a", published=True)
    assert library.history()[0].message == "Import the text"


def test_an_edit_made_during_the_look_up_is_not_overwritten(server, library):
    library.load_text(PREPRINT)
    server.replies = [LINKED, PAPER]
    _, published = library.lookups.find_offers(library.get("a"))
    library.set("a", {"journal": "Mine"})
    with pytest.raises(LilybankError, match="changed meanwhile"):
        library.lookups.complete([published])


def test_lint_fixes_a_published_preprint_in_a_bib(server, library, tmp_path):
    bib = tmp_path / "refs.bib"
    bib.write_text(PREPRINT)
    server.replies = [LINKED, PAPER]
    assert [one.rule for one in library.lint.fix(library.lint.check([str(bib)], online=True))] == ["published"]
    assert Library(bib).get("a").fields == PUBLISHED
