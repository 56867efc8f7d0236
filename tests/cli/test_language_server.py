"""The language server and `pick`, run in this process."""

import io
import json
import os
import re
import sys
import time
from types import SimpleNamespace

import pytest

from lilybank import Library
from lilybank.cli import output
from lilybank.cli.commands import editors
from lilybank.cli.main import run
from tests.services import UNKNOWN, crossref, dated

BIB = """@book{lind:90, author = {Lind, Per}, title = {Tides}, publisher = {Quay}, year = 1990}
    @book{sato, author = {Sato, Kei}, title = {Tidal bores}, year = 1992}"""


class Typing(io.RawIOBase):
    """An editor's messages, read one at a time. A function among them is called when its turn comes."""

    def __init__(self, steps):
        self.steps = iter(steps)

    def readable(self):
        return True

    def readinto(self, buffer):
        for step in self.steps:
            if callable(step):
                step()
                continue
            body = json.dumps({"jsonrpc": "2.0", **step}).encode()
            data = b"Content-Length: %d\r\n\r\n%s" % (len(body), body)
            buffer[: len(data)] = data
            return len(data)
        return 0


class Editor:
    def __init__(self, folder, monkeypatch, capfd):
        self.uri, self.monkeypatch, self.capfd = (folder / "paper.tex").as_uri(), monkeypatch, capfd

    def opens(self, text):
        document = {"uri": self.uri, "languageId": "latex", "version": 1, "text": text}
        return {"method": "textDocument/didOpen", "params": {"textDocument": document}}

    def tells(self, method, **params):
        return {
            "method": f"textDocument/{method}",
            "params": {"textDocument": {"uri": self.uri, "version": 2}, **params},
        }

    def asks(self, method, **params):
        return {"id": 1, "method": f"textDocument/{method}", "params": {"textDocument": {"uri": self.uri}, **params}}

    def session(self, *steps, shuts_down=True):
        """Return the answers to these steps."""
        first = {"id": 0, "method": "initialize", "params": {"capabilities": {}}}
        last = [{"id": 2, "method": "shutdown"}] if shuts_down else []
        self.monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(Typing([first, *steps, *last]))))
        self.status = run(["lsp", "--stdio"])
        self.greeting, *answers = map(
            json.loads, re.split(r"Content-Length.*?\r?\n\r?\n", self.capfd.readouterr().out, flags=re.S)[1:]
        )
        answers = [one for one in answers if one.get("id") != 2]
        return [one.get("params") or one.get("error") or one["result"] for one in answers]


@pytest.fixture
def editor(load, tmp_path, monkeypatch, capfd):
    load(BIB)
    return Editor(tmp_path, monkeypatch, capfd)


def at(line, character):
    return {"line": line, "character": character}


def span(line, start, end):
    return {"start": at(line, start), "end": at(line, end)}


def test_the_server_names_itself_and_fails_without_a_shutdown(editor):
    editor.session(shuts_down=False)
    said = editor.greeting["result"]
    assert (editor.status, said["serverInfo"]["name"]) == (1, "lilybank")
    assert said["capabilities"]["completionProvider"]["triggerCharacters"] == list("{[@,;")
    editor.session()
    assert editor.status == 0


def test_diagnostics_follow_the_paper_and_the_library(editor, tmp_path):
    (tmp_path / "part.tex").write_text("\\cite{elsewhere} \\input{lost}")
    told = editor.session(
        editor.opens("😀 \\cite{berg}\n\\cite{sato, lind:90}\n\\input{gone}\n\\input{part}\n"),
        lambda: Library().load_text("@misc{berg, title = {Mud}}"),
        editor.tells("didSave"),
        editor.tells("didChange", contentChanges=[{"text": "\\cite{lind:90}"}]),
        lambda: time.sleep(0.5),  # The server waits for a pause in the typing.
    )
    found = [
        [(one["range"], one["severity"], one.get("code"), one["source"]) for one in each["diagnostics"]]
        for each in told
    ]
    unknown = (span(0, 9, 13), 1, "unknown-key", "lilybank")
    rest = [(span(1, 6, 10), 2, "incomplete", "lilybank"), ({"start": at(2, 0), "end": at(3, 0)}, 2, None, "lilybank")]
    assert found == [[unknown, *rest], rest, []]


def test_hover_shows_the_reference_anywhere_on_its_key(editor):
    hovers = (editor.asks("hover", position=at(0, column)) for column in (5, 6, 13, 14, 16))
    _, *shown = editor.session(editor.opens("\\cite{lind:90, nobody}"), *hovers)
    hover = {"contents": {"kind": "markdown", "value": "P. Lind, *Tides*. Quay, 1990."}, "range": span(0, 6, 13)}
    assert shown == [None, hover, hover, None, None]


def test_a_fix_is_offered_for_a_range_that_touches_a_mistyped_key(editor):
    ranges = (span(0, 0, 5), span(0, 0, 6), span(0, 13, 20), span(0, 14, 30))
    asked = (editor.asks("codeAction", range=one, context={"diagnostics": []}) for one in ranges)
    _, *offered = editor.session(editor.opens("\\cite{lind:91} \\cite{lind:90}"), *asked)
    edit = {"changes": {editor.uri: [{"range": span(0, 6, 13), "newText": "lind:90"}]}}
    fix = {"title": "Cite lind:90", "kind": "quickfix", "edit": edit}
    assert offered == [[], [fix], [fix], []]


def test_completion_finds_works_by_their_words_inside_a_citation_only(editor):
    _, outside, typed, empty = editor.session(
        editor.opens("See \\cite{a,\n  mud} and\n\\cite{"),
        editor.asks("completion", position=at(0, 2)),
        lambda: Library().load_text("@misc{berg, author = {Berg, Jan}, title = {Mud}, year = 2001}"),
        editor.asks("completion", position=at(1, 5)),
        editor.asks("completion", position=at(2, 6)),
    )
    assert outside == {"isIncomplete": False, "items": []}
    item = {"label": "berg", "kind": 18, "detail": "Berg 2001: Mud", "filterText": "mud", "sortText": "0000"}
    assert typed == {"isIncomplete": True, "items": [item | {"textEdit": {"range": span(1, 2, 5), "newText": "berg"}}]}
    assert [(one["filterText"], one["sortText"]) for one in empty["items"]] == [
        ("lind:90", "0000"),
        ("sato", "0001"),
        ("berg", "0002"),
    ]


OWN_BIB = """% 😀\f
@book{ek, author = {Ek, Els}, title = {Moss}, publisher = {Quay}, year = 1999}
@inbook{part, crossref = {ek}, title = {On ek}, pages = 3}
"""


@pytest.fixture
def thesis(editor, tmp_path):
    """A thesis far from the current folder. The editor is on its first chapter."""
    folder = tmp_path / "my thesis"
    (folder / "parts").mkdir(parents=True)
    (folder / "thesis.tex").write_text(
        "\\documentclass{book}\\begin{document}\\input{parts/one}\\input{parts/two}\\bibliography{refs}\\end{document}"
    )
    (folder / "parts" / "one.tex").write_text("")
    (folder / "parts" / "two.tex").write_bytes("\ufeffé \\cite{ek}\r\n\\cite{lind:90}\r\n".encode())
    (folder / "refs.bib").write_text(OWN_BIB)
    editor.uri = (folder / "parts" / "one.tex").as_uri()
    return folder


def places(locations):
    return sorted(
        (one["uri"].rpartition("/")[2], one["range"]["start"]["line"], one["range"]["start"]["character"])
        for one in locations
    )


def edits(answer):
    changes = answer["changes"].items()
    return {uri.rpartition("/")[2]: [(one["range"], one["newText"]) for one in each] for uri, each in changes}


@pytest.mark.parametrize(
    ("before", "line", "column"),
    [("\f\n\u2028 ", 1, 2), ("a\r\n\x85😀 ", 1, 4), ("\ufeff", 0, 1), ("\ufeff\r\n", 1, 0), ("\x0b\r", 1, 0)],
)
def test_positions_are_counted_as_the_editor_counts_them(editor, before, line, column):
    told, offered = editor.session(
        editor.opens(before + "\\cite{tides}"), editor.asks("completion", position=at(line, column + 10))
    )
    assert told["diagnostics"][0]["range"] == span(line, column + 6, column + 11)
    assert offered["items"][0]["textEdit"]["range"] == span(line, column + 6, column + 10)
    assert editor.greeting["result"]["capabilities"]["textDocumentSync"]["change"] == 1


def test_a_chapter_cites_from_the_papers_bib_and_follows_its_changes(editor, thesis):
    told = editor.session(
        {"method": "initialized", "params": {}},
        editor.opens("\\cite{ek,new}"),
        lambda: time.sleep(0.1),
        lambda: (thesis / "refs.bib").write_text(
            OWN_BIB + OWN_BIB.split("\n")[1].replace("{ek,", "{new,").replace("Moss", "Ferns")
        ),
        lambda: time.sleep(1.2),
    )
    assert [[one["range"] for one in each["diagnostics"]] for each in told] == [[span(0, 9, 12)], []]


def test_a_chapter_that_nothing_includes_yet_cites_from_the_bib_beside_it(editor, thesis):
    editor.uri = (thesis / "parts" / "new.tex").as_uri()
    assert editor.session(editor.opens("\\cite{ek}"))[0]["diagnostics"] == []


def test_an_entry_in_an_unsaved_bib_counts(editor, thesis):
    opening, editor.uri = editor.opens("\\cite{new}"), (thesis / "refs.bib").as_uri()
    told = editor.session(opening, editor.opens("@misc{new, title = {Ferns}}"))
    assert [len(each["diagnostics"]) for each in told if each["uri"].endswith(".tex")] == [1, 0]


def test_a_key_leads_to_its_entry_and_both_lead_to_every_citation(editor, thesis):
    asked = {"position": at(0, 7), "context": {"includeDeclaration": False}}
    steps = [
        editor.opens("\\cite{ek}"),
        editor.asks("definition", position=at(0, 7)),
        editor.asks("references", **asked),
    ]
    _, entry, cited = editor.session(*steps)
    assert entry == [{"uri": (thesis / "refs.bib").as_uri(), "range": span(1, 6, 8)}]
    assert places(cited) == [("one.tex", 0, 6), ("two.tex", 0, 8)]
    editor.uri = (thesis / "refs.bib").as_uri()
    asked = {"position": at(1, 30), "context": {"includeDeclaration": True}}
    _, cited = editor.session(editor.opens(OWN_BIB), editor.asks("references", **asked))
    assert places(cited) == [("refs.bib", 1, 6), ("two.tex", 0, 8)]


def test_a_rename_edits_the_entry_its_crossrefs_and_every_citation(editor, thesis):
    _, prepared, renamed = editor.session(
        editor.opens("\\cite[see ek]{ek}"),
        editor.asks("prepareRename", position=at(0, 15)),
        editor.asks("rename", position=at(0, 15), newName="Ek1999"),
    )
    assert prepared == span(0, 14, 16)
    assert edits(renamed) == {
        "one.tex": [(span(0, 14, 16), "Ek1999")],
        "two.tex": [(span(0, 8, 10), "Ek1999")],
        "refs.bib": [(span(1, 6, 8), "Ek1999"), (span(2, 26, 28), "Ek1999")],
    }
    assert (thesis / "refs.bib").read_text() == OWN_BIB


def test_a_librarys_key_is_renamed_there_with_a_redirect(editor, thesis):
    _, renamed = editor.session(
        editor.opens("\\cite{lind:90}"), editor.asks("rename", position=at(0, 7), newName="tides")
    )
    assert edits(renamed) == {"one.tex": [(span(0, 6, 13), "tides")], "two.tex": [(span(1, 6, 13), "tides")]}
    assert Library().get("lind:90").key == "tides"


@pytest.mark.parametrize(
    ("old", "new", "refusal"),
    [
        ("ek", "PART", "is taken"),
        ("ek", "sato", "is taken"),
        ("lind:90", "a b", "cannot be a key"),
        ("nobody", "x", "no reference"),
    ],
)
def test_a_bad_rename_is_refused_with_its_reason(editor, thesis, old, new, refusal):
    _, answer = editor.session(editor.opens(f"\\cite{{{old}}}"), editor.asks("rename", position=at(0, 7), newName=new))
    assert refusal in answer["message"]
    assert Library().get("lind:90").key == "lind:90"


def add_doi(editor):
    command = {"command": "lilybank.add", "arguments": [editor.uri, "10.1000/x"]}
    _, offered, *answers = editor.session(
        editor.opens("\\cite{10.1000/x}"),
        editor.asks("codeAction", range=span(0, 7, 7), context={"diagnostics": []}),
        {"id": 3, "method": "workspace/executeCommand", "params": command},
    )
    assert offered[0]["command"].items() >= command.items()
    return offered[0]["title"], answers[0]


@pytest.fixture
def doi_is_known(server):
    server.replies = [crossref(title=["Salt"], author=[{"family": "Reed", "given": "Bo"}], issued=dated(1987))]
    return server


def test_a_doi_is_added_to_the_papers_bib_and_replaced_by_its_key(editor, thesis, doi_is_known):
    title, applied = add_doi(editor)
    (added,) = Library(thesis / "refs.bib").find("salt")
    assert title == "Add 10.1000/x to refs.bib, and cite it"
    assert edits(applied["edit"]) == {"one.tex": [(span(0, 6, 15), added.key)]}
    assert (thesis / "refs.bib").read_text().startswith(OWN_BIB)
    assert not Library().find("salt")


def test_without_a_bib_a_doi_is_added_to_the_library(editor, doi_is_known):
    _, applied = add_doi(editor)
    assert edits(applied["edit"]) == {"paper.tex": [(span(0, 6, 15), Library().find("salt")[0].key)]}


def test_a_doi_that_no_service_knows_changes_nothing(editor, thesis, doi_is_known):
    doi_is_known.replies = [UNKNOWN]
    assert "10.1000/x" in add_doi(editor)[1]["message"]
    assert (thesis / "refs.bib").read_text() == OWN_BIB


@pytest.fixture
def terminal(tmp_path, monkeypatch):
    """A file that `pick` opens in place of /dev/tty."""
    path = tmp_path / "terminal"
    monkeypatch.setattr(editors, "Path", {"/dev/tty": path}.get)
    return path


@pytest.mark.parametrize(("keys", "status", "printed"), [(["a", "b"], 0, "[@a; @b]\n"), ([], 1, "")])
def test_pick_draws_on_the_terminal_and_prints_only_the_citation(keys, status, printed, terminal, cli, monkeypatch):
    def start_picker(query, chosen):
        seen.extend([query, *(os.path.samestat(os.fstat(number), terminal.stat()) for number in range(3))])
        chosen(keys)

    terminal.touch()
    seen, before = [], [os.dup(number) for number in range(3)]
    monkeypatch.setattr(output, "open_app", lambda library, start: start(SimpleNamespace(start_picker=start_picker)))
    try:
        done = cli("pick", "tidal", "bores", "--syntax", "markdown")
        assert os.path.sameopenfile(1, before[1])
    finally:
        for number, kept in enumerate(before):
            os.dup2(kept, number)
            os.close(kept)
    assert (done.returncode, done.stdout, seen) == (status, printed, ["tidal bores", True, True, True])


def test_pick_refuses_an_unknown_syntax_and_then_the_lack_of_a_terminal(terminal, cli):
    assert "terminal" not in cli("pick", "--syntax", "odd").stderr
    assert cli("pick").stderr == "pick needs a terminal; `lilybank find --keys` does not.\n"
