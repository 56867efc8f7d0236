"""Every part of the program agrees on page ranges, months, subtitles and style tags."""

import json
import re

import pytest

from lilybank.layout.rendering import Placed, render
from lilybank.layout.spans import plain
from lilybank.model.fingerprint import fingerprint
from lilybank.model.reading import Reading
from lilybank.model.reference import Reference
from lilybank.printed import values as printed
from lilybank.printed.numbers import read_pages
from tests.records import dumped, loaded


def reading(**fields):
    return Reading(Reference("article", "lind", fields))


def laid_out(layout, **fields):
    return plain(render([layout], Placed(reading(**fields))))


def from_ris(tag, value):
    ((_, fields),) = loaded(f"TY  - JOUR\nTI  - Mud\n{tag}  - {value}\nER  - \n")
    return reading(**fields)


@pytest.mark.parametrize("dash", ["-", "–", " – ", "—", "\N{NON-BREAKING HYPHEN}", "\N{MINUS SIGN}"])
def test_every_route_knows_the_same_dashes_in_a_page_range(dash):
    pages = f"23{dash}35"
    assert from_ris("SP", pages).tex("pages") == "23--35"
    assert read_pages(pages) == {"pages": "23-35"}
    assert laid_out("@pages{range}", pages=pages) == "23–35"
    assert laid_out("@pages{firstpage}", pages=pages) == "23"
    assert laid_out('@pages{plural="p./pp."}', pages=pages).startswith("pp.")
    assert "SP  - 23\nEP  - 35\n" in dumped("ris", "article", {"pages": pages})
    assert ",23-35," in dumped("csv", "article", {"pages": pages})
    assert json.loads(dumped("csl-json", "article", {"pages": pages}))[0]["page"] == "23-35"


@pytest.mark.parametrize(
    ("short", "whole"),
    [("296-8", "296-298"), ("98-101", "98-101"), ("S12-9", "S12-S19"), ("046118-1", "046118-1"), ("299-1", "299-1")],
)
def test_every_route_expands_a_short_last_page_alike(short, whole):
    ((_, fields),) = loaded(f"PMID- 1\nTI  - Mud\nPG  - {short}\n")
    assert fields["pages"] == whole.replace("-", "--")
    assert read_pages(short) == {"pages": whole}


@pytest.mark.parametrize(
    ("word", "month"),
    [("Sept.", 9), ("März", 3), ("mei", 5), ("août", 8), ("out.", 10), ("Marburg", 0), ("out of print", 0)],
)
def test_every_route_knows_the_same_months(word, month):
    answers = {
        "year field": reading(year=f"{word} 1992").month,
        "month field": reading(year="1992", month=word).month,
        "loader": from_ris("PY", f"{word} 1992").month,
        "printed": int(printed.read_date(f"{word} 1992").get("month", 0)),
    }
    assert answers == dict.fromkeys(answers, month)


@pytest.mark.parametrize(
    ("title", "whole"),
    [("Mud", "Mud: A history"), ("Mud?", "Mud? A history"), ("Mud: A History", "Mud: A History")],
)
def test_every_route_joins_a_subtitle_alike(title, whole):
    fields = {"title": title, "subtitle": "A history"}
    answers = {
        "layout": laid_out("@title", **fields),
        "ris": re.search("TI  - (.*)", dumped("ris", "book", fields))[1],
        "csl": json.loads(dumped("csl-json", "book", fields))[0]["title"],
    }
    assert answers == dict.fromkeys(answers, whole)


@pytest.mark.parametrize(
    "marked_up", ["<i>Mya</i>", "<I>Mya</I>", "<italic>Mya</italic>", '<span class="a">Mya</span>']
)
def test_every_route_drops_the_same_style_tags(marked_up):
    assert printed.trim_part(f"{marked_up} in mud") == "Mya in mud"
    assert fingerprint(reading(title=f"{marked_up} in mud")).title == "mya in mud"
