"""Each package's commands, by what its manual says that they print."""

import re
from pathlib import Path

import pytest

from lilybank.model.citing import Form
from lilybank.scan.latex_commands import command_named, may_cite
from tests.directives import found, marked
from tests.needs import tex_package
from tests.terminal import compiled

PRINTS = {
    "": "cite citep Citep citepalias parencite Parencite autocite footcite footcitetext smartcite supercite shortcite "
    "mcite mautocite citesong",
    " TEXT": "citet Citet citetalias textcite Textcite citeA shortciteA shortCitet citeN citeasnoun maskcitet",
    " BARE": "citealp citealt Citealt citenum citen onlinecite citeNP nptextcite",
    " AUTHOR": "citeauthor Citeauthor citefullauthor shortciteauthor citeauthorNP citeANP",
    " YEAR": "citeyear citeyearNP citedate",
    " NO_AUTHOR": "citeyearpar parencite* autocite*",
    " TITLE": "citetitle citetitle*",
    " FULL": "fullcite footfullcite bibentry",
    " SILENT": "nocite nocitemeta",
}


@pytest.mark.parametrize(("form", "commands"), PRINTS.items())
def test_a_command_cites_in_its_form(form, commands):
    made = {name: marked("p.tex", f"\\{name}{{new}}.") for name in commands.split()}
    assert made == dict.fromkeys(commands.split(), f"«@new{form}».")


@pytest.mark.parametrize(
    ("text", "made"),
    [
        (r"\cite[7]{a} \cite[see][]{a, b} \citep*[see][7]{a,b} \citeasnoun**{a}", "«@a 7» «see @a; @b» «see @a; @b 7» «@a TEXT»"),
        (r"\usepackage{biblatex-chicago}\cite[7]{a}", r"\usepackage{biblatex-chicago}«@a p. 7»"),
        (r"\autocite[xi]{a} \autocite[7, 9]{a} \autocite[ch.~2]{a}", "«@a p. xi» «@a pp. 7, 9» «@a ch. 2»"),
        (r"\autocite[7\psq]{a} \autocite[7\psqq]{a}", "«@a p. 7 sq.» «@a pp. 7 sqq.»"),
        (r"\cite[\pno~7a]{a} \cite[\ppno~7a]{a} \autocite[\nopp 7]{a} \cite[\pnfmt 7]{a} \cite[\emph{x}]{a}", "«@a p. 7a» «@a pp. 7a» «@a 7» «@a 7» «@a x»"),
        (r"\cites(See)(and more)[also][1]{a}[2]{b} {\em no}", r"«See also @a p. 1; @b p. 2, and more» {\em no}"),
        (r"\textcites(passim){a}{b}[x] \footcitetexts{a}{new}", "«@a TEXT; @b passim TEXT»[x] «@a; @new»"),
        (r"\cite{a}{b} \cite(x){a}", r"«@a»{b} \cite(x){a}" + "\n1:13 \\cite(x) cites nothing: LaTeX will take “(” for the key; write \\cite{x}"),
        (r"\volcite[see]{2}[7]{a} \tvolcite{3}{b}", "«see @a vol. 2, p. 7» «@b vol. 3 TEXT»"),
        (r"\cite<2->{a} \cite<e.g.,>{a,b} \citeaffixed{a,b}{see}", "«@a» «e.g., @a; @b» «see @a; @b»"),
        (r"\usepackage{apacite}\citeyear{a} \fullcite{a}", r"\usepackage{apacite}«@a NO_AUTHOR» «@a»"),
        (r"\citefield{a}[x]{ note } \citelist{a}{location} \citename{a}{editor} \citeurl{a}{x}", "«@a TITLE .note» «@a TITLE .location» «@a AUTHOR .editor» «@a TITLE .url»{x}"),
        (r"\notecite[see][7]{a,b}|\pnotecite[7]{a}|\fnotecite[7]{a}", r"see p.~7«see @a SILENT; @b p. 7 SILENT»|(p.~7«@a p. 7 SILENT»)|\footnote{p.~7«@a p. 7 SILENT»}"),
        ("\\cite{Lind\n  tides} \\cite{} \\cite\n\n{a} \\cite[{]}]{a} \\cite[5\\%]{b}", "«@Lind tides» \\cite{} \\cite\n\n{a} «@a ]» «@b 5%»"),
    ],
)  # fmt: skip
def test_notes_go_with_their_keys(text, made):
    assert marked("p.tex", text) == made


@pytest.mark.parametrize(
    ("text", "cited"),
    [
        (r"\Cites{a}{b} \Footcites(x)()[1]{c}{d} \Avolcites{2}[3]{e}{4}{f} {\em no}", "a b c d e f"),
        (
            r"\citeurl{a} \citefield{b}{title} \citename{c}[x]{author} \citelist{d}{publisher} \Pnotecite[see][]{e}",
            "a b c d e",
        ),
        (r"\citeA<see>[p.~1]{a} \maskCitet{b} \shortciteauthorNP{c} \nocitemeta{d} \citeaffixed{e}{see}", "a b c d e"),
        (r"\foreigntextcquote*{german}[1]{a}[.]{so \cite{b}} \hybridblockcquote{french}{c}{x}", "a b c"),
        (r"\begin{hyphendisplaycquote}{german}[x][1]{a}y\end{hyphendisplaycquote}", "a"),
        (r"\mcite{set,*a,*b,c} \cite{d,*e} \cite{set} \cite{[See ][ too]f}", "a b c d e a b f"),
        (r"\defbibentryset{set}{a,b}\cite{set}", "a b"),
        (r"\newcommand{\eg}{\citep[e.g.][]}\eg{a} \let\c=\citet \c{b} \NewCommandCopy\d\cite \d{c}", "a b c"),
        (r"\newcommand\outer[1]{\inner{#1}}\newcommand\inner[1]{\cite{#1}}\outer{a}", "a"),
        (
            r"\NewDocumentCommand\see{s o m}{\IfBooleanTF{#1}{\cite{a}}{\IfNoValueF{#2}{\cite{#2}}}\cite{#3}}\see*{b}\see[c]{d}\see{e}",
            "a b c d e",
        ),
        (r"\def\ours{a,b}\cite{\ours} \DeclareMultiCiteCommand{\lots}{\cite}{;}\lots{c}{nokey}", "a b c nokey"),
        (r"\newenvironment{motto}[1]{\cite{#1}}{}\begin{motto}{a}x\end{motto}", "a"),
        (r"\newcite{a} \citesec[p.~1]{b,nokey} \citetext{see \citealp{c}} \citelist{\cite{d}}", "a b nokey c d"),
        (r"\usepackage{natbib}\shortcites{a}\defcitealias{b}{I}\setcitestyle{round}\AtEveryCite{x}", ""),
        ("\\cite{a,% b\n  c}\\cite\n % note\n {d} \\iffalse\\ifblank{}{}{}\\cite{x}\\fi\\cite{e}", "a c d e"),
        (r"\cite{\author?aua*\title{on}}", r"\author?aua*\title{on}"),
    ],
)
def test_latex_commands_are_found_with_no_warning(text, cited):
    paper, cites = found("p.tex", text)
    assert (" ".join(cite.key for cite in cites), paper.warnings) == (cited, [])


def test_every_citing_command_that_biblatex_and_natbib_define_is_known():
    def source(name):
        return tex_package(name).read_text(errors="replace")

    text = source("biblatex.def") + source("blx-natbib.def") + source("blx-mcite.def") + source("numeric.cbx")
    declared = r"\\(?:Declare(?:Multi)?CiteCommand|newrobustcmd)\*?\{\\([a-zA-Z]*[cC]ite[a-z]*)\}"
    names = {name for name in re.findall(declared, text) if may_cite(name)}
    assert len(names) > 70
    assert {name for name in names if not command_named(name)} <= {
        "mcitelike",
        "defcitealias",
        "volcitecmd",
        "multivolcitecmd",
    }


def test_notes_and_forms_are_read_as_each_package_prints_them():
    text = r"\usepackage{apacite}\fullcite<e.g.,>[7]{a} \parencite[7--9]{b} \citeN{c} \citen{d}"
    assert [(cite.form, cite.prefix, cite.locator.replace("\xa0", " ")) for cite in found("p.tex", text)[1]] == [
        (Form.NORMAL, "e.g.,", "7"), (Form.NORMAL, "", "pp. 7–9"), (Form.TEXT, "", ""), (Form.BARE, "", ""),
    ]  # fmt: skip


def test_quotations_and_fields_compile_with_their_labels(cli):
    tex_package("csquotes.sty")
    Path("p.tex").write_text(
        r"""\documentclass{article}\usepackage{csquotes}\begin{document}
\textcquote[p.~3]{a}{Tides} \textquote[mine]{rise} \citefield{b}{title} \pnotecite[see][9]{c}
\begin{displaycquote}{d}Long\end{displaycquote}
\end{document}"""
    )
    assert cli("scan", "p.tex", "--with", "refs.bib", "--format", "ieee", "-o", "q.tex").returncode == 0
    text = " ".join(compiled(Path("q.tex").absolute()).split())
    assert text.startswith("“Tides” [1, p. 3] “rise” (mine) On b (see p. 9) Long [4]")
