"""Other people's files, imported and extracted whole, are built by pdflatex with bibtex and with biber."""

import os
import re
import shutil
from pathlib import Path

import pytest

from lilybank.basics.folding import fold
from lilybank.tex.macros import KERNEL
from tests import needs
from tests.needs import real_file
from tests.papers import biblatex_paper, bibtex_paper, built, extract_for, latex, make_bbl, pdf_text

PAPERS = pytest.mark.parametrize("paper", [bibtex_paper(), biblatex_paper()], ids=["bibtex", "biber"])
GLOTTOLOG = ("bahasa", "evobib", "guldemann", "ozbib", "sala", "silpng", "zurich")
IRIDIA = ("abbrev", "authors", "journals", "articles", "biblio", "crossref")
LARGE = {name: [f"glottolog/{name}"] for name in GLOTTOLOG} | {"iridia": [f"iridia/{name}" for name in IRIDIA]}
# Markup, and letters that are drawn or come from a bitmap font: pdftotext does not give these back as they were typed.
NOT_READ_BACK = re.compile(r"[\\$<&ÐðÞþĐđŊŋĦħ]|[^\x00-\u017f\u2010-\u201f]")


def examples():
    return needs.tex_package("biblatex-examples.bib")


def letters(text):
    """What is left of a text whatever the style's case, the fonts' accents and the line breaks."""
    return re.sub("[^a-z]", "", fold(text))


def assert_all_are_printed(library, text, warnings):
    """Each has an item in the .bbl, and its title is in the PDF unless a warning names it."""
    bbl = Path("paper.bbl").read_text(errors="replace")
    references = library.find()
    assert len(re.findall(r"\\(?:bibitem|entry)\{", bbl)) >= len(references) > 0
    printed = letters(text)
    readings = [library.current.read(library.references.require(one.key)) for one in references]
    lacking = [
        reading.key
        for reading in readings
        if f"{reading.key}: " not in warnings
        and not NOT_READ_BACK.search(reading.tex("title"))
        and letters(reading.title) not in printed
    ]
    assert lacking == []


@PAPERS
def test_every_real_export_builds(paper, library, cli):
    files = [path for kind in ("ris", "tables", "medline", "wos") for path in sorted(real_file(kind).iterdir())]
    files += map(real_file, ("refer/Rv7man", "scribe/garnet.bib", "papers/sympy/paper.bib"))
    library.load(files, duplicates="keep" if os.environ.get("THOROUGH") else "merge")
    assert_all_are_printed(library, *built(cli, paper))


@pytest.mark.thorough
@PAPERS
@pytest.mark.parametrize("name", LARGE)
def test_the_largest_files_build(name, paper, library, cli, monkeypatch):
    for size in ("extra_mem_top", "extra_mem_bot"):  # biblatex holds every entry in TeX's memory at once.
        monkeypatch.setenv(size, "30000000")
    library.load([real_file(f"bibtex/{part}.bib") for part in LARGE[name]])
    assert_all_are_printed(library, *built(cli, paper))


def test_biber_makes_the_same_bbl_from_the_extract_of_biblatexs_examples(library, cli):
    library.load(examples())
    assert extract_for(cli, biblatex_paper()) == ""
    from_extract = make_bbl()
    latex()
    assert "Gary Westfahl. “The True Frontier. Confronting and Avoiding" in pdf_text()
    shutil.copy(examples(), "refs.bib")
    assert from_extract == make_bbl()


def test_biblatexs_examples_read_right_through_bibtex(library, cli):
    library.load(examples())
    text, warnings = built(cli, bibtex_paper())
    expected = [
        "Sheldon Glashow. Partial symmetries of weak interactions. Nucl. Phys., 22:579–588, 1961.",
        "Donald E. Knuth. Computers & Typesetting. Addison-Wesley, Reading, Mass., 1984–1986.",
        "accelerometer. Master’s thesis, Massachusetts Institute of Technology, Cambridge, Mass., 1992.",
        "High-speed digital-to-RF converter. U.S. Patent 5668842, September 1997.",
        "The Comprehensive TeX Archive Network. http://www.ctan.org, 2006.",
        "for black holes. arXiv:hep-th/9603067, March 1996.",
        "Immanuel Kant. Kritik der praktischen Vernunft. In Kritik der praktischen Vernunft.",
        "Chicago, Ill., 15th edition, 2003.",
    ]
    assert ([line for line in expected if line.replace(" ", "") not in text.replace(" ", "")], warnings) == ([], "")
    assert "empty year" not in Path("paper.blg").read_text()


def test_sympys_paper_scans_and_extracts_by_the_readmes_commands(cli, tmp_path):
    shutil.copytree(real_file("papers/sympy"), tmp_path, dirs_exist_ok=True, copy_function=shutil.copyfile)
    assert cli("import", "paper.bib").returncode == 0
    assert cli("extract", "paper.tex", "-o", "refs.bib").returncode == 0
    assert len(re.findall(r"(?im)^@(?!string|preamble)", Path("refs.bib").read_text())) == 66
    scanned = cli("scan", "paper.tex", "--format", "apa")
    assert (scanned.returncode, r"\cite{" in scanned.stdout, "Gruntz, D. (1996)" in scanned.stdout) == (0, False, True)


@PAPERS
def test_a_title_that_names_any_of_latexs_macros_without_its_argument_builds(paper, library, cli):
    names = sorted(KERNEL - {"arabic", "roman"} | {"hskip", "vskip", "penalty"})  # Only the paper knows its counters.
    library.load_text(
        "".join(
            f"@misc{{m{n}, title = {{On \\{name} and \\{name}}}, note = {{\\{name}{{x}}{{y}}}}, year = 2001}}"
            for n, name in enumerate(names)
        ),
        duplicates="keep",
    )
    text, _ = built(cli, paper)
    assert r"On \kernand \kern".replace(" ", "") in text.replace(" ", "").replace("∖", "\\")


def test_a_macro_keeps_all_its_arguments_when_its_capitals_are_protected(library, cli):
    library.load_text(r"@misc{a, title = {At \SI{3}{K} and \SI[x] {4}{M} by Erd\H{o}s\kern.1em{}ians}}")
    text, _ = built(cli, bibtex_paper(preamble=r"\newcommand{\SI}[3][]{#2/#3}"))
    assert "At 3/K and 4/M by erd" in text
    assert "kern" not in text


AWKWARD = """@article{a, author = {Παπαδόπουλος, Γ. and Nguyễn, Hồng}, title = {H₂O in Ευρίπου 😀},
    journal = {Sea}, year = 2020}"""


@pytest.mark.parametrize("format_", ["author-year", "apa"])
def test_a_scanned_paper_builds_whatever_letters_its_labels_and_list_have(format_, library, cli):
    if format_ == "apa":
        needs.program("pandoc")
    library.load_text(AWKWARD)
    Path("typed.tex").write_text(bibtex_paper(body=r"As \citet{a} say."))
    cli("scan", "typed.tex", "--format", format_, "-o", "paper.tex")
    latex()
    assert "(2020) say" in pdf_text()


def test_a_bbl_builds_twice_whatever_letters_its_labels_have(library, cli):
    library.load_text(AWKWARD)
    Path("paper.tex").write_text(bibtex_paper("plainnat", r"\usepackage{natbib}", r"As \citet{a} say."))
    cli("scan", "paper.tex", "--bbl", "--format", "author-year", "-o", "paper.bbl")
    latex()
    latex()
    assert "[2020] say" in pdf_text()


def test_a_scanned_paper_for_lualatex_keeps_its_letters(library, cli):
    library.load_text(AWKWARD)
    Path("paper.tex").write_text(bibtex_paper(preamble=r"\usepackage{fontspec}", body=r"As \citet{a} say."))
    assert "As Παπαδόπουλος and Nguyễn (2020) say" in cli("scan", "paper.tex", "--format", "author-year").stdout


def test_a_label_with_a_letter_that_the_default_fonts_lack_builds_or_is_warned_of(library, cli):
    library.load_text(
        "@book{a, author = {Dąbrowski, J. and Þór, A.}, title = {Tides}, publisher = {Quay}, year = 2020}"
    )
    natbib = r"\usepackage{natbib}"
    assert extract_for(cli, bibtex_paper("plainnat", natbib + r"\usepackage[T1]{fontenc}", r"\citet{a}")) == ""
    assert "a: a citation that prints its names needs" in extract_for(
        cli, bibtex_paper("plainnat", natbib, r"\citet{a}")
    )
    Path("paper.tex").rename("typed.tex")
    cli("scan", "typed.tex", "--format", "author-year", "-o", "paper.tex")
    latex()
    assert "(2020) References" in pdf_text()


@pytest.mark.parametrize("natbib", ["", r"\usepackage{natbib}"])
@pytest.mark.parametrize("author", ["Dąbrowski, J. and Þór, A.", "Иванов, И.", "山田, 太郎"])
def test_labels_that_the_default_fonts_lack_build_in_a_bbl_and_in_a_scanned_paper(author, natbib, library, cli):
    library.load_text(f"@book{{a, author = {{{author}}}, title = {{Tides}}, publisher = {{Quay}}, year = 2020}}")
    Path("paper.tex").write_text(bibtex_paper("plainnat", natbib, r"As \cite{a} say."))
    cli("scan", "paper.tex", "--bbl", "--format", "author-year", "-o", "paper.bbl")
    latex()
    latex()
    assert re.search(r"As .{3,40}2020. say", pdf_text())
    Path("paper.tex").rename("typed.tex")
    cli("scan", "typed.tex", "--format", "author-year", "-o", "paper.tex")
    latex()
    assert re.search(r"As .{3,40}2020. say", pdf_text())


def test_the_key_0_which_biber_skips_is_changed_or_warned_of(library, cli):
    library.load_text("@book{0, author = {Lind, Per}, title = {Tides}, publisher = {Quay}, year = 2020}")
    text, warnings = built(cli, biblatex_paper())
    assert ("Per Lind. Tides" in text, warnings) == (True, "")
    assert "biber skips an entry whose key is 0" in extract_for(cli, biblatex_paper(body=r"\cite{0}"))


def test_natbibs_labels_in_a_script_that_pdflatex_lacks_are_warned_of(library, cli):
    library.load_text("@book{a, author = {Иванов, И.}, title = {Tides}, publisher = {Quay}, year = 2020}")
    natbib, warning = r"\usepackage{natbib}", "a: a citation that prints its names needs xelatex or lualatex."
    assert warning in extract_for(cli, bibtex_paper("plainnat", natbib, r"\citet{a}"))
    with_cyrillic = bibtex_paper("plainnat", natbib + r"\usepackage[T2A]{fontenc}", r"\citet{a}")
    assert warning not in extract_for(cli, with_cyrillic)
    assert "Иванов (2020)" in cli("scan", "paper.tex", "--format", "author-year").stdout
    Path("paper.tex").write_text(bibtex_paper(body=r"\citet{a}"))
    scanned = cli("scan", "paper.tex", "--format", "author-year")
    assert ("Ivanov (2020)" in scanned.stdout, "pdflatex cannot set" in scanned.stderr) == (True, True)
