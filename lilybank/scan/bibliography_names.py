"""The ways in which a paper, or the settings and build scripts around it, name its bibliographies."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from glob import glob
from pathlib import Path

from lilybank.basics.lazy_re import lazy_re
from lilybank.scan.books import BOOK_FILES
from lilybank.scan.includes import QUARTO_SETTINGS, STYLE_SUFFIXES
from lilybank.scan.outline import Outline, Outlines, load_yaml, simplify_path

_GROUP = r"\{((?:[^{}]|\{[^{}]*\})*)\}"
BIB_COMMAND = r"\\(?:(?:no)?bibliography|bibdata|add(?:bibresource|globalbib|sectionbib))\s*(?:\[[^\]]*\])?\s*"
_LATEX = lazy_re(rf"{BIB_COMMAND}{_GROUP}|\\(?:putbib|newrefsection|begin\{{refsection\}})\[([^\]=]*)\]")
# A class's own command or option, such as `\thesisbib{refs}` or `bib-resource = {refs.bib}`.
_CLASS_COMMAND = lazy_re(
    r"\\(?!\w*(?:style|item|name))[a-zA-Z]*?(?:[bB]ib|[rR]eferences)[a-zA-Z]*\}?\s*\{([^{}\\#]+)\}"
)
_CLASS_OPTION = lazy_re(r"bib[\w/-]*\s*=\s*\{?([^{}\\#,\s]+\.bib)\b")
_MULTIBIB = lazy_re(r"\\newcites\s*\{([^{}]*)\}")
_DEFINITION = lazy_re(r"\\(?:(?:re)?newcommand|providecommand|[gex]?def)\*?\s*\{?\\(\w+)\}?\s*\{([^{}#]*)\}")
_BCF = lazy_re(r"<bcf:datasource\b[^>]*>([^<]*)<")
_YAML_BLOCK = lazy_re(r"(?ms)(?:\A\s*|\n\n)---[ \t]*\n(?!\n)(.*?)^(?:---|\.\.\.)[ \t]*$")
_YAML_FIELD = lazy_re(r"(?m)^([ \t]*)(?:bibliography|bibtex_bibfiles)[ \t]*:.*(?:\n(?:\1[ \t-].*|[ \t]*(?:#.*)?$))*")
_DIRECTIVE = lazy_re(r"(?m)^[ \t]*(?:\.\. bibliography::|[`:]{3,}\{bibliography\})[ \t]+(\S.*)")
_ORG = lazy_re(r'(?im)^[ \t]*#\+bibliography:[ \t]*(?:"(.*)"|(.*\.\w+|\S+))|(?:^|\[\[)bibliography:([^\s\]]+)')
# `bibliography("a.bib")`, `bibliography(("a.bib", "b.yml"), …)`, or a template's `bibliography-file: "a.bib"`.
_TYPST = lazy_re(r'\bbibliography\(((?:[^()]|\([^()]*\))*)|\b(?:bib|ref)[\w-]*\s*[:=]\s*(\(?(?:\s*"[^"\n]*",?)+)')
_TYPST_FILE = lazy_re(r'"([^"\n]+\.(?:bib|ya?ml))"')
_SPHINX = lazy_re(r"(?m)^bibtex_bibfiles\b[^=\n]*=\s*[\[(]([^\]]*?)[\])]\s*$")
_SETTINGS = ("_metadata.yml", *QUARTO_SETTINGS, "_config.yml", "myst.yml")
_SCRIPTS = ("Makefile", "makefile", "GNUmakefile", "latexmkrc", ".latexmkrc", "justfile", "*.sh")
_MAKE_VARIABLE = lazy_re(r"""(?m)^(\w+)\s*[:?]?=\s*["']?([^"'\n]*?)["']?\s*$""")
_SCRIPT_FILE = lazy_re(r"""--bibliography[= ]+["']?((?<=["'])[^\n"']+|[^\s"']+)|([^\s"'=:(,]+\.bib)\b""")
_HIGHEST = 4
"""How many folders above a file are searched for its project."""


def folders_above(path: Path) -> Iterator[Path]:
    """Yield a file's folder and the few above it, stopping at the top of a repository or at the user's home."""
    folder = path.parent
    for _ in range(_HIGHEST + 1):
        yield folder
        if os.path.exists(folder / ".git") or os.path.abspath(folder) in ("/", os.path.expanduser("~")):
            return
        folder = simplify_path(folder / "..")


def _is_top_of_book(folder: Path) -> bool:
    return any(os.path.isfile(folder / name) for name in BOOK_FILES)


def _locate(name: str, folders: Iterable[Path]) -> list[Path]:
    """Find a named file in the first folder that has it. One that is nowhere yet belongs in the first."""
    name = os.path.expanduser(name.strip())
    if not name or re.search(r"://|[\\#$`{}\0\n]", name):
        return []
    places = [simplify_path(folder / name) for folder in folders]
    if "*" in name:
        return [Path(one) for one in sorted(glob(str(places[0]))) if not one.endswith("-blx.bib")]
    return [next(filter(os.path.isfile, places), places[0])]


def _find_in_latex(one: Outline, main: Path, files: Sequence[Outline]) -> Iterator[Path]:
    listed = [found[1] or found[2] or "" for found in _LATEX.finditer(one.code)]
    if "\\bibliography" in one.code:
        for name in (name for other in files for names in _MULTIBIB.findall(other.code) for name in names.split(",")):
            listed += re.findall(rf"\\bibliography{re.escape(name.strip())}\s*{_GROUP}", one.code)
    guessed = [*_CLASS_COMMAND.findall(one.code), *_CLASS_OPTION.findall(one.code)]
    is_class = one.path.suffix in STYLE_SUFFIXES  # A class often names a file only as a default.
    for names in [*listed, *_BCF.findall(one.code), *guessed]:
        must_exist = is_class or names not in listed
        for name in _expand_macros(names, main, files).split(","):
            name = name.strip(' \t\n"')
            if name and not name.endswith(("-blx", "-blx.bib")):  # biblatex writes that file for itself.
                paths = _locate(f"{name.removesuffix('.bib')}.bib", (main.parent, one.path.parent))
                yield from (path for path in paths if not must_exist or os.path.isfile(path))


def _expand_macros(text: str, main: Path, files: Sequence[Outline]) -> str:
    if "\\" not in text:
        return text
    macros = {name: body for one in files for name, body in _DEFINITION.findall(one.code)}
    macros |= {"jobname": main.stem, "subfix": "", "detokenize": "", "string": ""}
    for _ in range(3):
        text = re.sub(r"\\([a-zA-Z]+) *", lambda use: macros.get(use[1], use[0]), text)
    return re.sub("[{}]", "", text)


def _find_in_yaml(text: str, folders: Sequence[Path]) -> Iterator[Path]:
    """Yield the files under each `bibliography:`. The field is parsed alone, so a fault elsewhere does not hide it."""
    for field in _YAML_FIELD.finditer(text):
        for value in load_yaml(field[0]).values():
            for name in value if isinstance(value, list) else [value]:
                if isinstance(name, str) and re.search(r"\.\w+$", name):
                    yield from _locate(name, folders)


def _read_first_cell(notebook: str) -> str:
    """Return the text of a notebook's first cell, which is where Quarto looks for its front matter."""
    import json  # Few papers need it.

    try:
        return "".join(json.loads(notebook)["cells"][0]["source"])
    except (ValueError, LookupError, TypeError, RecursionError):
        return ""


def _find_in_markdown(one: Outline, main: Path, files: Sequence[Outline]) -> Iterator[Path]:
    tops = (folder for folder in folders_above(main) if _is_top_of_book(folder))
    folders = [one.path.parent, main.parent, *tops]
    text = _read_first_cell(one.text) if one.path.suffix == ".ipynb" else one.code
    for block in _YAML_BLOCK.findall(text):
        yield from _find_in_yaml(block, folders)
    for names in _DIRECTIVE.findall(one.text):
        yield from (path for name in names.split() for path in _locate(name.lstrip("/"), folders))


def _find_in_org(one: Outline, main: Path, files: Sequence[Outline]) -> Iterator[Path]:
    for quoted, bare, linked in _ORG.findall(one.code):
        for name in linked.split(",") if linked else [quoted or bare]:
            yield from _locate(name if Path(name).suffix else f"{name}.bib", [one.path.parent])
    yield from _find_in_latex(one, main, files)


def _find_in_typst(one: Outline, main: Path, files: Sequence[Outline]) -> Iterator[Path]:
    for found in _TYPST.finditer(one.code):
        for name in _TYPST_FILE.findall(found[0]):
            folders = folders_above(main) if name.startswith("/") else [one.path.parent, main.parent]
            yield from _locate(name.lstrip("/"), folders)


_READERS: dict[str, Callable[[Outline, Path, Sequence[Outline]], Iterator[Path]]] = {
    "latex": _find_in_latex,
    "auxiliary": _find_in_latex,
    "markdown": _find_in_markdown,
    "rst": _find_in_markdown,
    "org": _find_in_org,
    "typst": _find_in_typst,
}


def named_in(files: Sequence[Outline]) -> list[Path]:
    """List the bibliographies that are named in a main file, which comes first, or in the files that it includes."""
    readable = (one for one in files if one.kind in _READERS)
    return list(dict.fromkeys(path for one in readable for path in _READERS[one.kind](one, files[0].path, files)))


def named_in_settings(page: Path, outlines: Outlines) -> list[Path]:
    """List the bibliographies that the settings of Quarto, bookdown, Jupyter Book, MyST or Sphinx give to a page."""
    named: list[Path] = []
    for folder in folders_above(page):
        for name in _SETTINGS:
            named += _find_in_yaml(outlines.text_of(folder / name), [folder])
        for listed in _SPHINX.findall(re.sub("#.*", "", outlines.text_of(folder / "conf.py"))):
            named += [path for name in re.findall(r"""["'](.+?)["']""", listed) for path in _locate(name, [folder])]
        if page.suffix.lower() == ".rmd":
            named += named_in([outlines.of(folder / "index.Rmd")])
        if os.path.isfile(folder / "myst.yml"):  # MyST reads every .bib unless it is told which.
            return named or _locate("*.bib", [folder])
        if _is_top_of_book(folder):
            break
    return named


def named_in_scripts(folder: Path, outlines: Outlines) -> list[Path]:
    """List the existing bibliographies that a folder's Makefile, other build scripts or pandoc's YAML files name."""
    named: list[Path] = []
    for name in (name for pattern in _SCRIPTS for name in sorted(glob(pattern, root_dir=folder))):
        script = re.sub(r"(?m)#.*|^[ \t]*[-@]?(?:rm|\$\(RM\))\s.*", "", outlines.text_of(folder / name))
        for found in _SCRIPT_FILE.finditer(_expand_variables(script)):
            named += _locate(found[1] or found[2], [folder])
    for name in sorted(glob("*.y*ml", root_dir=folder)):
        named += _find_in_yaml(outlines.text_of(folder / name), [folder])
    return list(filter(os.path.isfile, named))


def _expand_variables(script: str) -> str:
    variables = {"CURDIR": ".", "PWD": ".", "shell pwd": "."} | dict(_MAKE_VARIABLE.findall(script))
    for _ in range(3):
        script = re.sub(
            r"\$[({]([\w ]+)[)}]|\$(\w+)", lambda use: variables.get(use[1] or use[2], use[0])[:500], script
        )
    return script
