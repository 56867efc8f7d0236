"""Turn the rows of a table, from a text file or a workbook, into references."""

import re
from collections.abc import Iterable, Iterator, Sequence

from lilybank.basics.errors import LilybankError, Problem
from lilybank.formats import wos
from lilybank.formats.assembly import assemble
from lilybank.formats.line_records import LineRecord
from lilybank.formats.records import Loaded
from lilybank.model.inference import type_for
from lilybank.model.reference import field_name

# For each field, its headings without spaces or signs. The first that a table has takes the field.
_HEADINGS = {
    "title": "title articletitle titleprimary documenttitle papertitle titel titre",
    "authors": "authorfullnames authors author authornames authorsprimary authorshipsauthordisplayname creator autor",
    "editors": "editors editor",
    "container": "journal sourcetitle journaltitle publicationtitle periodicalfull journalbook journalname publication "
    "primarylocationsourcedisplayname titlesecondary source venue periodicalabbrev",
    "when": "year publicationyear publishedyear pubyear yearpublished date publicationdate jahr année",
    "month": "month publishedmonth",
    "volume": "volume vol bibliovolume",
    "number": "issue number no biblioissue",
    "pages": "pages page pp",
    "firstpage": "firstpage pagestart startpage bibliofirstpage",
    "lastpage": "lastpage pageend endpage otherpages bibliolastpage",
    "eid": "artno articlenumber",
    "doi": "doi",
    "url": "url link plink links",
    "abstract": "abstract abstractnote",
    "keywords": "keywords authorkeywords manualtags tags keywordsdisplayname",
    "publisher": "publisher bookpublisher",
    "address": "address place placeofpublication city",
    "serial": "issnisbn",
    "pmid": "pmid pubmedid medlinepmid",
    "annote": "annote notes",
    "language": "language articlelanguage languageoforiginaldocument",
    "shortjournal": "shortjournal journalabbreviation abbreviatedsourcetitle",
    "shorttitle": "shorttitle",
    "file": "file fileattachments",
    "*type": "entrytype itemtype referencetype documenttype doctype publicationtype type",
    "*key": "citekey citationkey bibtexkey key",
    "*topics": "groups",
}
_KNOWN = {heading for headings in _HEADINGS.values() for heading in headings.split()}
_DISTINCTIVE = {"doi", *_HEADINGS["title"].split(), *_HEADINGS["authors"].split()}
_WEB_OF_SCIENCE = {"PT", "AU", "TI"}
_BIBTEXPARSER_TYPE = "ENTRYTYPE"
"""The heading of the type in a table that was made from a .bib with bibtexparser. Its keys are under `ID`."""
_TITLE_ROWS = 30
"""How many rows of titles and remarks may stand above the header."""
_NUMBERS = ("when", "volume", "number", "firstpage", "lastpage", "pmid")

_TOTAL = re.compile(r"(?i)\s*(?:grand )?(?:total|sum|count)s?:?\s*")
# PubMed's table says where a paper is only in its Citation column: "Cell. 1993 Oct 8;75(1):25-36."
_CITATION = re.compile(r";(\w+)(?:\((.*?)\))?:([\w-]+)\.")
# ="0012" keeps a spreadsheet from seeing a number, and '=1+1 from seeing a formula.
_WRAPPED = re.compile(r"""="(.*)"|'('*[=+@\t-].*)""", re.DOTALL)
# 1992.0, from a program that holds every number as a fraction.
_WHOLE_NUMBER = re.compile(r"^\s*(\d+)[.,]0+\s*$")
# Scopus's "Lind, Per (57190000000)" and a missing given name's ",null".
_NOT_NAMES = re.compile(r" \(\d{6,}\)|,null\b")
# PubMed ends its list with a full stop, which is no initial's: "Lind P, Okafor NA."
_LIST_WITH_FULL_STOP = re.compile(r" [A-Z]{1,3}, .* [A-Z]{1,3}\.$|^[^,.]+ [A-Z]{2,3}\.$")


def _normalise_heading(heading: str) -> str:
    return re.sub(r"[\W_]+", "", heading.lower())


def is_header(row: Sequence[str]) -> bool:
    known = {_normalise_heading(cell) for cell in row if len(cell) < 60} & _KNOWN
    is_own = {"entrytype", "citekey"} <= known
    return (len(known) > 1 and bool(known & _DISTINCTIVE)) or is_own or set(row) >= _WEB_OF_SCIENCE


def _column_fields(header: Sequence[str]) -> list[str]:
    bare = [_normalise_heading(cell) for cell in header]
    columns = [field_name(cell) if cell.strip() else f"column-{n}" for n, cell in enumerate(header, 1)]
    # A column that loses its field to a better one keeps its values under a name of its own.
    columns = [f"{name}-2" if name in (*_HEADINGS, "author", "editor", "year") else name for name in columns]
    for field, headings in _HEADINGS.items():
        if found := next((heading for heading in headings.split() if heading in bare), None):
            columns[bare.index(found)] = "journal" if found == "journal" and "citekey" in bare else field
    if _BIBTEXPARSER_TYPE in header and "ID" in header and "*key" not in columns:
        columns[header.index("ID")] = "*key"
    return columns


Rows = Iterable[tuple[int, Sequence[str]] | Problem]


def load_rows(rows: Rows) -> Iterator[Loaded]:
    """Find the header among numbered rows, and yield a reference or a problem for each row below it."""
    header: Sequence[str] = ()
    columns: list[str] = []
    for count, item in enumerate(rows):
        if isinstance(item, Problem):
            yield item
            continue
        line, row = item
        if columns:
            if row != header and any(map(_normalise_heading, row)):
                yield _read_row(header, columns, row, line)
        elif is_header(row):
            header, columns = row, _column_fields(row)
        elif count > _TITLE_ROWS:
            break
    if not columns:
        raise LilybankError("no row names the columns; a header such as Author, Title, Year is needed.")


def _read_row(header: Sequence[str], columns: list[str], row: Sequence[str], line: int) -> Loaded:
    if _is_totals(row):
        return Problem("a row of totals was passed over", line=line)
    if any(cell.strip() for cell in row[len(columns) :]):
        return Problem(f"the row has {len(row)} cells, but the header {len(columns)}", line=line, failed=True)
    if set(header) >= _WEB_OF_SCIENCE:
        return wos.read_record(LineRecord(line, [(tag, cell.strip()) for tag, cell in zip(header, row, strict=False)]))
    is_own = "citekey" in header and "entrytype" in header
    return _assemble_row(columns, row, line, has_bibtex_type=is_own or _BIBTEXPARSER_TYPE in header)


def _is_totals(row: Sequence[str]) -> bool:
    first, *rest = (cell for cell in row if _normalise_heading(cell))
    return bool(_TOTAL.fullmatch(first)) and not any(letter.isalpha() for cell in rest for letter in cell)


def _assemble_row(columns: list[str], row: Sequence[str], line: int, has_bibtex_type: bool) -> Loaded:
    """Make a reference from a row. With `has_bibtex_type` its type is taken as written, and otherwise inferred."""
    pairs = [(name, _clean_cell(name, text)) for name, text in zip(columns, row, strict=False)]
    cells = dict(pairs)
    pairs = [(name, text) for name, text in pairs if not name.startswith("*")]
    label = cells.get("*type", "").strip()
    if not has_bibtex_type:
        pairs.append(("worktype", label))
    cited = _CITATION.search(cells.get("citation", ""))
    if cited and "volume" not in cells:
        pairs += zip(("volume", "number", "pages"), cited.groups(""), strict=True)
    topics = tuple(topic.strip() for topic in cells.get("*topics", "").split(";") if topic.strip())
    type_ = label.lower() if has_bibtex_type else type_for(label)
    return assemble(type_, pairs, line, cells.get("*key", "").strip(), topics)


def _clean_cell(name: str, text: str) -> str:
    """Strip what spreadsheets and databases add to a value, such as the `="…"` around a number."""
    if wrapped := _WRAPPED.fullmatch(text.strip()):
        text = wrapped[1] or wrapped[2] or ""
    if name in _NUMBERS:
        return _WHOLE_NUMBER.sub(r"\1", text)
    if name in ("authors", "editors"):
        text = _NOT_NAMES.sub("", text).replace("|", ";")
        return text.removesuffix(".") if _LIST_WITH_FULL_STOP.search(text) else text
    return text.replace("|", "; ") if name == "keywords" else text
