"""The manual's lines for Neovim, run in a real one."""

import json
import re
import subprocess
from pathlib import Path

import pytest

from tests.needs import program
from tests.services import crossref, dated
from tests.terminal import eventually

BIB = "@book{sato, author = {Sato, Ken}, title = {Marsh birds}, publisher = {Quay}, year = 2010}\n"
# A chapter for each file type. Neovim takes a .tex file with no sign of LaTeX for plaintex.
CHAPTERS = {
    "tex": ("b.tex", "\\begin{quote}\\end{quote}\n\\cite{sato,nobody}\n"),
    "plaintex": ("a.tex", "See\n\\cite{sato,nobody}\n"),
    "markdown": ("c.md", "---\nbibliography: ../refs.bib\n---\n[@sato; @nobody]\n"),
    "quarto": ("d.qmd", "---\nbibliography: ../refs.bib\n---\n[@sato; @nobody]\n"),
    "rmd": ("e.Rmd", "---\nbibliography: ../refs.bib\n---\n[@sato; @nobody]\n"),
    "typst": ("f.typ", '#bibliography("../refs.bib")\n@sato @nobody\n'),
    "org": ("g.org", "#+bibliography: ../refs.bib\n[cite:@sato;@nobody]\n"),
}
PRELUDE = """
function await(what, condition) assert(vim.wait(30000, condition, 20), "never came: " .. what) end
function press(keys) vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(keys, true, false, true), "mx", false) end
function open(name)
  vim.cmd("edit thesis/parts/" .. name)
  await("diagnostics of " .. name, function() return #vim.diagnostic.get(0) > 0 end)
end
"""


@pytest.fixture
def nvim(tmp_path):
    """The command that starts Neovim with the manual's lines, in the folder above a thesis."""
    manual = (Path(__file__).parents[2] / "docs" / "editors.md").read_text()
    (tmp_path / "init.lua").write_text(re.search(r"```lua\n(.*?)```", manual, re.DOTALL)[1])
    (tmp_path / "thesis" / "parts").mkdir(parents=True)
    (tmp_path / "thesis" / "refs.bib").write_text(BIB)
    (tmp_path / "thesis" / "thesis.tex").write_text(
        "\\documentclass{book}\\begin{document}\\input{parts/a}\\input{parts/b}\\bibliography{refs}\\end{document}\n"
    )
    for name, text in CHAPTERS.values():
        (tmp_path / "thesis" / "parts" / name).write_text(text)
    return [program("nvim"), "-n", "-i", "NONE", "-u", "init.lua"]


def run_script(nvim, folder, script):
    """Run Lua in Neovim, and return what it left in the table `seen`."""
    ending = 'vim.fn.writefile({vim.json.encode(seen)}, "seen.json")'
    (folder / "script.lua").write_text(f"{PRELUDE}\nlocal seen = {{}}\n{script}\n{ending}")
    command = [*nvim, "--headless", "-c", "luafile script.lua", "-c", "qall!"]
    done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=120)
    assert (folder / "seen.json").exists(), done.stderr
    return json.loads((folder / "seen.json").read_text())


def test_every_type_of_chapter_is_served_and_only_its_unknown_key_is_underlined(nvim, tmp_path):
    script = "".join(
        f"""open("{name}")
        seen[vim.bo.filetype] = vim.tbl_map(function(one)
          return vim.fn.getline(one.lnum + 1):sub(one.col + 1, one.end_col)
        end, vim.diagnostic.get(0))
        """
        for name, _ in CHAPTERS.values()
    )
    assert run_script(nvim, tmp_path, script) == {filetype: ["nobody"] for filetype in CHAPTERS}


def test_the_manuals_keys_go_to_the_definition_find_references_and_rename(nvim, tmp_path):
    script = """
        open("a.tex")
        press("Gfsgrr")
        await("references", function() return #vim.fn.getqflist() > 0 end)
        seen.references = vim.tbl_map(function(one) return vim.fn.bufname(one.bufnr):match("[^/]*$") end, vim.fn.getqflist())
        vim.cmd("cclose")
        press("gd")
        await("the definition", function() return vim.bo.filetype == "bib" end)
        seen.definition = vim.fn.expand("<cword>")
        open("a.tex")
        vim.ui.input = function(_, answer) answer("Sato2010") end
        press("G0fsgrn")
        await("the new key", function() return vim.fn.search("Sato2010", "n") > 0 end)
        vim.cmd("wall")
    """
    seen = run_script(nvim, tmp_path, script)
    assert (sorted(seen["references"]), seen["definition"]) == (["a.tex", "b.tex", "refs.bib"], "sato")
    assert (tmp_path / "thesis" / "refs.bib").read_text() == BIB.replace("{sato", "{Sato2010")
    for name, text in (CHAPTERS["tex"], CHAPTERS["plaintex"]):
        assert (tmp_path / "thesis" / "parts" / name).read_text() == text.replace("sato", "Sato2010")


def test_the_quick_fix_for_a_doi_adds_the_work_and_cites_it(nvim, tmp_path, server):
    server.replies = [crossref(title=["Salt"], author=[{"family": "Reed", "given": "Bo"}], issued=dated(1987))]
    (tmp_path / "thesis" / "parts" / "a.tex").write_text("\\cite{10.1000/x}\n")
    script = """
        open("a.tex")
        vim.ui.select = function(fixes, _, choose) choose(fixes[1]) end
        press("f1gra")
        await("the key", function() return vim.fn.search("10.1000", "n") == 0 end)
        seen.line = vim.fn.getline(1)
    """
    line = run_script(nvim, tmp_path, script)["line"]
    key = re.search(r"@article\{(.*?),", (tmp_path / "thesis" / "refs.bib").read_text())[1]
    assert line == f"\\cite{{{key}}}"


def test_a_typist_completes_one_key_and_picks_another(nvim, tmux, tmp_path):
    chapter = tmp_path / "thesis" / "parts" / "a.tex"
    tmux.start(" ".join([*nvim, "thesis/parts/a.tex"]), until="nobody")
    eventually(lambda: re.search(r"(?m)^E ", tmux.text), lambda: tmux.text)  # The sign of the unknown key.
    tmux.keys("Go\\cite{<ctrl+x><ctrl+o>")
    tmux.until("\\cite{sato\n")
    tmux.keys("} and <escape>")
    eventually(lambda: "INSERT" not in tmux.text, lambda: tmux.text)
    tmux.keys("\\c")
    tmux.until("Marsh birds")
    tmux.keys("<enter>")
    tmux.until("and \\cite{sato}")
    tmux.keys(":wq<enter>")
    eventually(lambda: chapter.read_text().endswith("\n\\cite{sato} and \\cite{sato}\n"), chapter.read_text)
