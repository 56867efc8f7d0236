import json
import subprocess

import pytest

from tests.needs import program, tex_package

RUIZ = [{"family": "Ruiz", "given": "Ana"}, {"literal": "Shore Trust"}]


@pytest.mark.parametrize(
    "item",
    [
        {"type": "motion_picture", "director": RUIZ, "script-writer": RUIZ, "medium": "DVD", "dimensions": "90 min"},
        {"type": "article-newspaper", "container-title": "The Tide", "section": "B", "issue": "4"},
        {"type": "article-journal", "issue": "4", "number": "e42", "language": "de"},
        {"type": "book", "collection-title": "Shores", "collection-number": "7", "number": "12", "volume-title": "Mud"},
        {"type": "book", "container-title": "Works", "collection-title": "Shores"},
        {"type": "legal_case", "authority": "High Court", "archive_location": "Box_3", "number": "12"},
        {
            "type": "book",
            "issued": {"date-parts": [[1999, 3], [2001, 4, 5]]},
            "original-date": {"date-parts": [[-380]]},
        },
        {"type": "book", "issued": {"date-parts": [[868]], "circa": True}, "accessed": {"date-parts": [[2020, 1, 2]]}},
        {"type": "book", "issued": {"date-parts": [[2004]], "season": 2}},
        {"type": "book", "issued": {"date-parts": [[1988], [0]]}},
        {"type": "book", "issued": {"literal": "in press"}},
        {
            "type": "chapter",
            "container-title": "On <i>Mya</i>",
            "title": 'CO<sub>2</sub> & <span class="nocase">de novo</span> DNA',
        },
        {"type": "book", "title": '<span style="font-variant:small-caps;">Nerc</span> at <sup>14</sup>C, 50% <b>x</b>'},
    ],
)
def test_an_item_comes_back_as_it_went_in(item, library):
    item = {"id": "k", "title": "The flood of DNA"} | item
    library.load_text(json.dumps([item]))
    assert json.loads(library.export(kind="csl-json")) == [item]


def test_markup_is_stored_as_tex(library):
    library.load_text(json.dumps([{"id": "k", "type": "book", "title": "On <i>Mya</i> in water<sub>2</sub>"}]))
    assert library.get("k").fields == {"title": r"On \textit{Mya} in water\textsubscript{2}"}


def test_a_type_that_was_changed_since_wins_over_the_kept_one(library):
    library.load_text("@book{k, title = {Flood}, csltype = {motion-picture}}")
    assert json.loads(library.export(kind="csl-json"))[0]["type"] == "book"


def test_biblatexs_examples_have_the_variables_that_pandoc_gives_them(library):
    path = tex_package("biblatex-examples.bib")
    made = subprocess.run([program("pandoc"), "-f", "biblatex", "-t", "csljson", path], capture_output=True).stdout
    library.load(path, duplicates="keep")
    ours = {item["id"]: item for item in json.loads(library.export(kind="csl-json"))}

    def letters(value):
        """Pandoc changes a title's case, and has other ways with quotes and guards."""
        text = (
            json.dumps(value, ensure_ascii=False, sort_keys=True)
            .replace('<span class=\\"nocase\\">', "")
            .replace("</span>", "")
        )
        return "".join(filter(str.isalnum, text.lower()))

    compared = [
        "title",
        "container-title",
        "volume-title",
        "issued",
        "original-date",
        "event-date",
        "language",
        "URL",
        "DOI",
        "page",
    ]
    differences = [
        (theirs["id"], name, ours[theirs["id"]].get(name), theirs[name])
        for theirs in json.loads(made)
        for name in compared
        if name in theirs and letters(ours[theirs["id"]].get(name)) != letters(theirs[name])
    ]
    assert differences == []


def test_a_reports_publisher_is_its_institution(library):
    library.load_text('[{"type": "report", "id": "r", "title": "Tides", "publisher": "Quay"}]')
    assert library.get("r").fields == {"title": "Tides", "institution": "Quay"}
