"""Which files and passages belong to a paper. The finders and the quick look in `outline.py` share these rules."""

from lilybank.basics.lazy_re import lazy_re

INCLUDING = frozenset({"input", "include", "subfile", "subfileinclude", "includestandalone", "InputIfFileExists"})
IMPORTING = frozenset({"import", "subimport", "inputfrom", "subinputfrom", "includefrom", "subincludefrom"})
"""These LaTeX commands take a folder before the file."""
STYLE_SUFFIXES = (".cls", ".sty")
"""The suffixes of LaTeX's classes and packages, which a paper reads but which are not its text."""
VERBATIM = r"[BL]?[Vv]erbatim\*?|lstlisting|minted|filecontents\*?"
"""Matches the name of a LaTeX environment in which commands are only text."""
QUARTO_INCLUDE = r"""\{\{<[ ]*include[ ]+["']?(?P<file>[^>"'\r\n]{1,300}?)["']?[ ]*>\}\}"""
"""Matches Quarto's `{{< include FILE >}}`."""
QUARTO_SETTINGS = ("_quarto.yml", "_quarto.yaml")
# Folders that tools fill. Those that start with a dot are passed over too.
MADE_FOLDER = lazy_re(
    r"(?i)_(?:book|site|build|freeze|extensions|output|manuscript|bookdown_files|minted.*)|.*_(?:cache|files)"
    r"|node_modules|site-packages|__pycache__|r?env|venv|packrat|texmf.*"
)
