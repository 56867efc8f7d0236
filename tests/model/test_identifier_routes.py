"""Every part of the program agrees on what is a DOI, an arXiv id, an ISBN or an ISSN."""

from urllib.parse import unquote

import pytest

from lilybank.entry.tidying import tidy_answer
from lilybank.formats.kinds import read
from lilybank.layout.modifiers import _as_link
from lilybank.layout.spans import Span
from lilybank.library.intake.lookups import identifiers_of
from lilybank.library.lint import numbers
from lilybank.model.fingerprint import fingerprint
from lilybank.model.identifiers import Identifier, find_printed_identifier, identify
from lilybank.model.reading import Reading
from lilybank.model.reference import Reference
from lilybank.model.terms import eprint_label
from lilybank.printed.links import take_links


def reading(**fields):
    return Reading(Reference("article", "lind", fields))


def from_ris(type_, tag, value):
    (record,) = read(f"TY  - {type_}\nTI  - Mud\n{tag}  - {value}\nER  - \n".encode(), "a.ris")
    return Reading(record.reference)


@pytest.mark.parametrize(
    ("text", "is_doi"),
    [
        ("10.1038/171737a0", True),
        ("10.1000.10/123456", True),
        ("10.1002/(SICI)1097-4571(199806)49:8<693::AID-ASI4>3.0.CO;2-0", True),
        ("10.5/2", False),
        ("10.1038", False),
    ],
)
def test_every_route_agrees_on_a_doi(text, is_doi):
    answers = {
        "look-up": identify(text) == Identifier("doi", text),
        "look-up by address": identify(f"https://doi.org/{text}") == Identifier("doi", text),
        "completion": identifiers_of(reading(doi=text)) == [Identifier("doi", text)],
        "pdf": find_printed_identifier(f"Mud (doi:{text}).") == Identifier("doi", text),
        "printed": take_links(f"Lind P. Mud. 1992. doi:{text}.")[0] == {"doi": text},
        "wizard": tidy_answer("doi", f"doi: {text}") == {"doi": text},
        "loader": from_ris("JOUR", "DO", f"{text} [doi]").plain("doi") == text,
        "loader, under a tag with other uses": from_ris("JOUR", "L3", text).plain("doi") == text,
        "lint": numbers.check_doi(text) is None,
        "layout": unquote(_as_link(Span(text), "").link) == f"https://doi.org/{text}",
    }
    assert answers == dict.fromkeys(answers, is_doi)


@pytest.mark.parametrize(
    ("text", "is_arxiv_id"),
    [
        ("1706.03762", True),
        ("hep-th/9901001", True),
        ("math.QA/0307200", True),
        ("cond-mat.stat-mech/0101001", True),
        ("1706.037", False),
    ],
)
def test_every_route_agrees_on_an_arxiv_id(text, is_arxiv_id):
    expected = Identifier("arxiv", text)
    block = ("a" + "".join(filter(str.isalnum, text.lower())),)
    answers = {
        "look-up": identify(f"{text}v2") == expected,
        "look-up by DOI": identify(f"10.48550/arXiv.{text}") == expected,
        "pdf": find_printed_identifier(f"arXiv:{text}v2 [cs.CL] 6 Dec 2017") == expected,
        "printed": take_links(f"Lind P. Mud. arXiv:{text}v2.")[0].get("eprint") == text,
        "duplicates": fingerprint(reading(eprint=f"{text}v2")).identifiers == block,
        "duplicates by DOI": fingerprint(reading(doi=f"10.48550/arXiv.{text}")).identifiers == block,
        "layout": eprint_label(reading(eprint=text)) == f"arXiv:{text}",
    }
    assert answers == dict.fromkeys(answers, is_arxiv_id)


@pytest.mark.parametrize(
    ("text", "is_isbn"),
    [
        ("0-201-13447-0", True),
        ("0201-134470", True),
        ("978-0-201-13447-6", True),
        ("978 0 201 13447 6", True),
        ("1230201134476", False),
        ("0028-0836", False),
    ],
)
def test_every_route_agrees_on_an_isbn(text, is_isbn):
    expected = Identifier("isbn", text.replace("-", "").replace(" ", ""))
    answers = {
        "look-up": identify(text) == expected,
        "pdf": find_printed_identifier(f"Mud. ISBN {text}.") == expected,
        "loader": from_ris("RPRT", "SN", text).plain("isbn") == text,
        "duplicates": fingerprint(reading(isbn=text)).identifiers == ("i020113447",),
        "lint": numbers.check_isbn(text) is None,
    }
    assert answers == dict.fromkeys(answers, is_isbn)
    assert take_links(f"Lind P. Mud. ISBN {text}.")[0] == {
        "isbn": text
    }  # Even a faulty one is kept, for lint to report.


@pytest.mark.parametrize("text", ["0028-0836", "00280836", "2434-561X"])
def test_every_route_agrees_on_an_issn(text):
    assert [from_ris(type_, "SN", text).plain("issn") for type_ in ("JOUR", "BOOK", "RPRT")] == [text] * 3
    assert take_links(f"Lind P. Mud. ISSN {text}.")[0] == {"issn": text}
    assert numbers.check_issn(text) is None
