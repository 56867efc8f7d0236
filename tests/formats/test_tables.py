import csv
import io
from datetime import datetime

import openpyxl
import pytest

from lilybank import LilybankError, Reference
from lilybank.formats import kinds
from lilybank.formats.tables.csv import recognise
from lilybank.formats.tables.rows import is_header
from tests.records import dump_of, dumped, items, loaded, outline

ARTICLE = {
    "author": "Lind, Per and Eng, Eva",
    "title": "Tides",
    "journal": "Ebb",
    "year": "1992",
    "volume": "3",
    "number": "4",
}


@pytest.mark.parametrize(
    ("text", "more"),
    [
        ('Author full names,Title,Source title,Year,Volume,Issue,Page start,Page end,Art. No.,Document Type,Cited by\n'
         '"Lind, Per (57190000000); Eng, Eva (57190000001)",Tides,Ebb,1992.0,3,4,5,21,e17,Article,9\n',
         {"pages": "5--21", "eid": "e17", "worktype": "Article", "cited-by": "9"}),
        ('My reading\n\nTitel;Autor;Journal;Jahr;Vol.;No.;pp.;Tags;Notes;Link\nTides;Lind, Per|Eng, Eva;Ebb;1992;="3";4;5-21;sea|moon;Damp;https://a.example\n',
         {"pages": "5--21", "keywords": "sea; moon", "annote": "Damp", "url": "https://a.example"}),
        ("PMID\tTitle\tAuthors\tCitation\tJournal/Book\tPublication Year\tDOI\n7\tTides\tLind, Per; Eng, Eva\tEbb. 1992;3(4):5-21.\tEbb\t1992\t10.1000/x\n",
         {"pmid": "7", "citation": "Ebb. 1992;3(4):5-21.", "pages": "5--21", "doi": "10.1000/x"}),
    ],
)  # fmt: skip
def test_a_row_arrives_whole_under_other_programs_headings(text, more):
    assert loaded(text) == [("article", ARTICLE | more)]


def test_a_dump_has_a_column_for_each_field_and_loads_as_it_was():
    text = dumped("csv", "article", ARTICLE | {"pages": "5--21"})
    assert text == (
        "citekey,entrytype,author,title,year,journal,volume,number,pages,groups\n"
        'k,article,"Lind, Per; Eng, Eva",Tides,1992,Ebb,3,4,5-21,\n'
    )
    assert loaded(text) == [("article", ARTICLE | {"pages": "5--21"})]


def test_a_broken_row_costs_only_itself():
    text = 'Title,Year\n"Tides,1992\nBores,1993,x\nTitle,Year\nSurf,1994\nTotal,3\n'
    said = [(item.line, getattr(item, "failed", None)) for item in items(text)]
    assert said == [(2, True), (3, True), (5, None), (6, False)]
    assert loaded(text) == [("misc", {"title": "Surf", "year": "1994"})]


def test_a_table_with_no_header_is_refused_by_name():
    with pytest.raises(LilybankError, match="no row names the columns"):
        items("Tides,1992\n", "csv")


def test_every_sheet_of_a_workbook_that_has_a_header_is_read():
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Remarks"])
    for title in ("Tides", "Bores"):
        sheet = book.create_sheet()
        sheet.append(["Title", "Year", "Volume"])
        sheet.append([title, 1992, None])
    book.save(data)
    read = [item.reference.fields for item in kinds.read(data.getvalue(), "a.xlsx")]
    assert read == [{"title": "Tides", "year": "1992"}, {"title": "Bores", "year": "1992"}]


def test_a_dump_reads_the_same_with_its_columns_moved_and_a_terminals_leavings():
    assert loaded("title,entrytype,citekey\n\x1b[32mTides\x1b[0m\0,booklet,k\n") == [("booklet", {"title": "Tides"})]


@pytest.mark.parametrize(
    ("heading", "field"),
    {
        "Journal Abbreviation": "shortjournal", "Short Title": "shorttitle", "Abstract Note": "abstract",
        "Book Publisher": "publisher", "Place": "address", "ISSN/ISBN": "issn", "PubMed ID": "pmid", "Editors": "editor",
        "Article Language": "language", "File Attachments": "file", "Published Month": "month", "Year": "pubdate",
    }.items(),
)  # fmt: skip
def test_a_heading_names_its_field(heading, field):
    ((_, fields),) = loaded(f"Title,{heading}\nTides,Some\n")
    assert fields == {"title": "Tides", field: "Some"}


@pytest.mark.parametrize("heading", ["citekey", "entrytype"])
def test_only_a_table_with_both_of_our_headings_is_taken_for_our_own(heading):
    assert loaded(f"title,journal,{heading}\nTides,Ebb,Review\n")[0][0] == "article"
    assert loaded("title,type,citekey\nTides,Review,k\n") == [("article", {"title": "Tides", "worktype": "Review"})]


def test_thirty_lines_of_remarks_may_stand_above_the_header_but_not_many_more():
    assert loaded("Remark\n" * 31 + "Title,Year\nTides,1992\n") == [("misc", {"title": "Tides", "year": "1992"})]
    with pytest.raises(LilybankError, match="no row names the columns"):
        items("Remark\n" * 32 + "Title,Year\nTides,1992\n")


def test_each_column_of_numbers_loses_a_spreadsheets_decimal_point():
    text = 'Title,Year,Volume,Issue,First page,Last page,PMID,Edition\n2.0,1992.0,3.0,"4,00",5.0,21.0,7.0,2.0\n'
    fields = {"year": "1992", "volume": "3", "number": "4", "pages": "5--21", "pmid": "7", "edition": "2.0"}
    assert loaded(text) == [("misc", {"title": "2.0"} | fields)]


def test_columns_and_cells_of_rarer_shapes_are_read():
    table = {
        "Title|Year|Note\nTides|1992|a,b;c": {"year": "1992", "note": "a,b;c"},
        'Title, Year, Note\nTides, 1992, "a, b"': {"year": "1992", "note": "a, b"},
        'Title\tYear\tNote\nTides\t1992\t "a"': {"year": "1992", "note": '"a"'},
        'Title,Year,Note\nTides,1992,"a" b': {"year": "1992", "note": "a b"},
        "Title,Year,\nTides,1992,x, ": {"year": "1992", "column-3": "x"},
        "Title,Editors,Editor,Authors,Author,Year,Year,DOI,doi\nTides,Eng|Toft,a,Lind,b,1992,c,,d":
            {"editor": "Eng and Toft", "editor-2": "a", "author": "Lind", "author-2": "b", "year": "1992", "year-2": "c", "doi-2": "d"},
        'Title,Authors\nTides,"Lind P, Okafor NA."': {"author": "Lind, P and Okafor, NA"},
        "Title,Year,Note,Shelf\nTides,,'=1,a|b": {"note": "=1", "shelf": "a|b"},
        "Title,Volume,Citation\nTides,9,E;3(4):5.": {"volume": "9", "citation": "E;3(4):5."},
        "DOI,Year,Name\n10.1000/x,1992,Tides": {"doi": "10.1000/x", "year": "1992", "name": "Tides", "title": None},
        "Author,Year\nLind,1992": {"author": "Lind", "year": "1992", "title": None},
    }  # fmt: skip
    for text, fields in table.items():
        expected = {name: value for name, value in ({"title": "Tides"} | fields).items() if value}
        assert loaded(text) == [("misc", expected)]


def test_a_header_needs_a_telling_heading_and_another_or_else_a_programs_own():
    table = {
        "Title": False, "Year,Volume": False, "entrytype,citekey": True, "PT,AU,TI": True, "PT,AU": False,
        f"Title,{'Year':59}": True, f"Title,{'Year':60}": False,
    }  # fmt: skip
    assert {row: is_header(row.split(",")) for row in table} == table
    assert [recognise("\n" * count + "Title;Year") for count in (39, 40)] == [0.7, 0]


def test_each_row_that_is_not_read_is_told_of():
    text = (
        'Title,Year,Key\n"Tides,1992\nBores,1993,a,x\n,,\nTotal,3\nTotal,1994,b\n"Surf\nspray",1995, c \nEbb,1996,d\n'
    )
    assert outline(text) == [
        "2 FAILED a quotation mark in the row is never closed", "3 FAILED the row has 4 cells, but the header 3",
        "5 a row of totals was passed over", "6 b", "7 c", "9 d",
    ]  # fmt: skip


def test_a_cell_over_the_limit_costs_only_its_row(monkeypatch):
    monkeypatch.setattr("lilybank.formats.tables.csv.FIELD_LIMIT", 5)
    usual = csv.field_size_limit()
    try:
        said = outline("Title,Key\nBreakers,a\nTides,b\n")
    finally:
        csv.field_size_limit(usual)
    assert said == ["2 FAILED a cell is over the limit of 16 MiB a field", "3 b"]


def test_topics_a_single_name_and_a_formula_are_the_same_both_ways():
    first = Reference("book", "a", {"author": "Ruiz Vega, Ana", "note": "=1"}, ("Sea", "Moon"))
    second = Reference("book", "b", {"title": "Tides", "journal": "Ebb"})
    text = dump_of("csv", first, second)
    assert text.split("\n") == [
        "citekey,entrytype,author,title,year,note,journal,groups", 'a,book,"Ruiz Vega, Ana;",,,\'=1,,Sea; Moon', "b,book,,Tides,,,Ebb,", "",
    ]  # fmt: skip
    assert [item.reference for item in items(text)] == [first, second]


def workbook(*rows):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(data)
    return data.getvalue()


def test_a_workbook_gives_its_dates_and_row_numbers_but_not_its_formulas():
    data = workbook(*[["Remark"]] * 29, ["Title", "Date", "Volume"], ["Tides", datetime(1992, 3, 14, 5), "=1+2"])
    fields = {"title": "Tides", "year": "1992", "month": "@value[mar]", "day": "14"}
    assert [(item.line, item.reference.fields) for item in kinds.read(data, "a.xlsx")] == [(31, fields)]


def test_a_workbook_with_no_header_near_its_top_or_too_large_is_refused(monkeypatch):
    data = workbook(*[["Remark"]] * 30, ["Title", "Year"])
    with pytest.raises(LilybankError, match=r"^a\.xlsx: no row names the columns"):
        list(kinds.read(data, "a.xlsx"))
    monkeypatch.setattr("lilybank.formats.tables.spreadsheet.FILE_LIMIT", 100)
    with pytest.raises(LilybankError, match=r"^a\.xlsx unpacks to over the limit"):
        list(kinds.read(data, "a.xlsx"))


def test_a_table_made_by_bibtexparser_keeps_its_types_and_keys():
    (record,) = kinds.read(b"ID,title,author,ENTRYTYPE\nlind92,Tides,Per Lind,phdthesis\n", "a.csv", "csv")
    found = record.reference
    assert (found.type, found.key, set(found.fields)) == ("phdthesis", "lind92", {"title", "author"})
