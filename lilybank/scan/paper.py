"""A paper that is being scanned, and the citations, list commands and includes that were found in it."""

import os
import re
from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from lilybank.basics.errors import LilybankError, Problem
from lilybank.basics.files import Decoded, read_text
from lilybank.basics.frozen import frozen
from lilybank.basics.lazy_re import lazy_re
from lilybank.model.citing import Cite, Form

_MOST_INCLUDES = 5000
_DEEPEST = 40
_AROUND = 200
# A sentence starts after a blank line, or after a full stop that follows a word or a bracket rather than an initial.
_SENTENCE_START = lazy_re(r"(?<=[a-z\])}][.?!])\s+|\n\s*\n")
_SENTENCE_END = lazy_re(r"(?<=[.?!])(?<!\bp\.)(?<!\bpp\.)\s|\n\s*\n")


@dataclass(eq=False)
class Source:
    """The text of one file, or of one macro's expansion, with the directives found in it."""

    name: str
    decoded: Decoded
    directives: list["Directive"] = field(default_factory=list)
    used_at: "Site | None" = None
    """Where the macro was used, if this is an expansion."""
    is_wrapped: bool = True
    """Whether a paragraph may run over several lines. In a Word file each line is a paragraph."""
    notes: list[tuple[int, int]] | None = None
    """The spans of the text's footnotes and endnotes, once they have been looked for."""

    @cached_property
    def text(self) -> str:
        """Return the text to search, in which every line ends in a newline. Its offsets are those of `decoded.text`."""
        return re.sub(r"\r(?!\n)", "\n", self.decoded.text)

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(found.end() for found in re.finditer("\n", self.text))]

    def position(self, offset: int) -> tuple[int, int]:
        """Convert an offset in the text to a line and a column, both counted from 1."""
        line = bisect_right(self._line_starts, offset)
        return line, offset - self._line_starts[line - 1] + 1

    def line_start(self, line: int) -> int:
        """Return the offset at which a line, counted from 1, begins. Beyond the last line, that is the text's end."""
        return self._line_starts[line - 1] if line <= len(self._line_starts) else len(self.text)

    def site(self, start: int, end: int) -> "Site":
        """Return the place in a real file for a span of this text. In a macro's expansion, that is the macro's use."""
        return self.used_at or Site(self, start, end)

    def cited_keys(self) -> list[str]:
        """List the keys and allusions that this text cites, without those of the files that it includes."""
        return [cite.key for one in self.directives if isinstance(one, Citation) for cite in one.cites]


@frozen(slots=True)
class Site:
    """A span of a real file, such as a citation site."""

    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def place(self) -> str:
        """Return the file's name and the line, such as `intro.tex:12`."""
        return f"{Path(self.source.name).name}:{self.source.position(self.start)[0]}"

    def sentence(self) -> tuple[str, str, str]:
        """Split this site's sentence into the text before, the site's text and the text after, each on one line."""
        text = self.source.text
        before = _SENTENCE_START.split(text[max(0, self.start - _AROUND) : self.start])[-1]
        after = _SENTENCE_END.split(text[self.end : self.end + _AROUND])[0]
        if not self.source.is_wrapped:
            before, after = before.rpartition("\n")[2], after.partition("\n")[0]
        if len(before) > _AROUND // 2:
            before = "…" + before[-_AROUND // 2 :].partition(" ")[2]
        return re.sub(r"\s+", " ", before), re.sub(r"\s+", " ", self.text), re.sub(r"\s+", " ", after)


@frozen(slots=True)
class Citation:
    start: int
    end: int
    cites: tuple[Cite, ...]
    brackets: str = ""
    """The enclosing pair of brackets, if this is only bracketed text that may be an allusion."""
    field: str = ""
    r"""The field to print in place of a label, as for `\citeurl`."""
    fit: Callable[[str], str] = str
    """Escapes or wraps a label for the place where the citation stands, such as a quoted string."""
    stays: bool = False
    """Whether the citation must be left as it is, because no label can take its place."""

    @property
    def is_silent(self) -> bool:
        r"""Whether it only adds works to the list and prints no label, as `\nocite` does."""
        return all(cite.form is Form.SILENT for cite in self.cites)


@frozen(slots=True)
class ListCommand:
    """A command that asks for the list of references, or with `part` for those cited since the last list."""

    start: int
    end: int
    part: bool = False
    fit: Callable[[str], str] = str
    omitted: tuple[str, ...] = ()
    """The keys of the cited works that this list leaves out."""
    rewritten: tuple[tuple[str, str], ...] = ()
    """Pairs of a key and the TeX that the writer put in place of that work's entry."""


@frozen(slots=True)
class Include:
    """A command that brings in another text: an included file, or a macro's expansion."""

    start: int
    end: int
    source: Source
    before: str = ""
    after: str = ""
    """`before` and `after` are written around the included text when it replaces the command."""
    stays: bool = False
    """Whether the command must be left as it is, as an import must. The included citations still count."""


Directive = Citation | ListCommand | Include
"""Anything in a paper's text that a scan acts on."""


@dataclass
class Manuscript:
    """A paper that cites, with everything that was found in reading it."""

    root: Source
    kind: str = "plain"
    end: int = 0
    """The offset at which the list goes if the paper has no list command."""
    natbib: bool = False
    is_key: Callable[[str], bool] = lambda _: False
    r"""Tells whether a text is a known key. That settles whether `\foocite{x}` cites, or `@lem:61` is a lemma."""
    mentions: list[Site] = field(default_factory=list)
    """Spans that name keys without citing them, such as a macro's definition. A new key is written there too."""
    own_references: list[Site] = field(default_factory=list)
    """Spans of YAML in which the paper lists references of its own, as CSL items."""
    warnings: list[Problem] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    """Every file that was read."""
    bibliographies: list[Path] = field(default_factory=list)
    """The files of references that the paper names, whether or not they exist."""
    unsaved: Mapping[str, str] = field(default_factory=dict, repr=False)
    """The text to read in place of some files, keyed by their real paths."""
    chapters: dict[Source, str] = field(default_factory=dict)
    """The files that follow the root in a paper of several, each with its kind."""
    archive: bytes = field(default=b"", repr=False)
    """The bytes of a Word paper's file, from which the root's text was made."""
    _open: list[Path] = field(default_factory=list)

    def directives(self, source: Source | None = None) -> Iterator[tuple[Source, Citation | ListCommand]]:
        """Yield each citation and list command in reading order, following includes, with the text that holds it."""
        source = source or self.root
        for directive in source.directives:
            if not isinstance(directive, Include):
                yield source, directive
                continue
            for holder, inner in self.directives(directive.source):
                # No list can be written into a file that stays as it is.
                if not (directive.stays and isinstance(inner, ListCommand)):
                    yield holder, inner

    def add_chapter(self, chapter: "Manuscript") -> None:
        """Make another file follow the ones that are here, unless one of them includes it already."""
        if os.path.realpath(chapter.root.name) in map(os.path.realpath, self.files):
            return
        self.root.directives.append(Include(self.end, self.end, chapter.root, before="\n\n"))
        self.chapters[chapter.root] = chapter.kind
        self.natbib |= chapter.natbib
        self.mentions += chapter.mentions
        self.own_references += chapter.own_references
        self.warnings += chapter.warnings
        self.files += chapter.files

    def kind_of(self, source: Source) -> str:
        """Return the kind of one of the paper's texts. A book's chapters need not all be of one kind."""
        return self.chapters.get(source, self.kind)

    def texts(self) -> list[str]:
        """Return the text of the main file, and of each included file that holds a citation or a list command."""
        return list(dict.fromkeys([self.root.text, *(source.text for source, _ in self.directives())]))

    def warn(self, message: str, site: Site) -> None:
        """Record a warning about a place in the paper, unless the same one was just given."""
        warning = Problem(message, site.source.name, *site.source.position(site.start))
        if warning not in self.warnings[-100:]:
            self.warnings.append(warning)

    def unlabelled_sites(self, source: Source | None = None) -> Iterator[Site]:
        """Yield each place that cites and should get a label, but where none can be written."""
        source = source or self.root
        for directive in source.directives:
            if isinstance(directive, Include) and not directive.stays:
                yield from self.unlabelled_sites(directive.source)
            elif not isinstance(directive, ListCommand) and directive.stays:
                inner = self.directives(directive.source) if isinstance(directive, Include) else [(source, directive)]
                if any(isinstance(one, Citation) and not one.is_silent for _, one in inner):
                    yield source.site(directive.start, directive.end)

    def _read_file(self, path: Path) -> Decoded:
        text = self.unsaved.get(os.path.realpath(path))
        return read_text(path) if text is None else Decoded(text)

    def read_include(self, places: list[Path], site: Site, read: Callable[[Source], None]) -> Source | None:
        """Call `read` on the first included file in `places` that exists, and return it; or warn that none does."""
        try:
            path = next((place for place in places if place.is_file()), None)
            decoded = self._read_file(path) if path else None
        except (OSError, ValueError, LilybankError):
            path = decoded = None
        if path is None or decoded is None:
            self.warn(f"the included file {places[0].name} is missing, or cannot be read", site)
            return None
        if path.resolve() in (*self._open, Path(self.root.name).resolve()):
            raise LilybankError(
                f"{site.source.name} includes {path}, which is being read already: the files include each other."
            )
        if len(self.files) > _MOST_INCLUDES or len(self._open) > _DEEPEST:
            raise LilybankError(
                f"{self.root.name} includes over {_MOST_INCLUDES:,} files, or nests them over {_DEEPEST} deep."
            )
        self._open.append(path.resolve())
        self.files.append(path)
        included = Source(str(path), decoded)
        read(included)
        self._open.pop()
        return included
