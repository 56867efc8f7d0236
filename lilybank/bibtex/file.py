"""A .bib on disk: reading it with its encoding, and replacing it whole or not at all."""

import codecs
import math
import os
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from lilybank.basics.errors import LilybankError, Problem
from lilybank.basics.file_changes import FileChange
from lilybank.basics.files import Decoded, decode, read_bytes
from lilybank.basics.frozen import frozen
from lilybank.basics.lazy_re import lazy_re
from lilybank.bibtex.landmarks import Landmark
from lilybank.bibtex.tree import Tree
from lilybank.tex.characters import brace_character, spell_in_tex

# JabRef's `% Encoding: ISO8859_1`, among a file's first lines.
_DECLARATION = lazy_re(rb"(?im)^[% \t]*encoding: ?([\w-]+)\s*$")
# BibDesk's `%% Saved with string encoding Western (Mac OS Roman)`, and Python's names for its encodings.
_BIBDESKS = lazy_re(rb"(?m)^%% Saved with string encoding [^(\r\n]*\(([^)\r\n]+)\)")
_BIBDESK_ENCODINGS = {
    b"Mac OS Roman": "mac-roman",
    b"ISO Latin 1": "iso8859-1",
    b"ISO Latin 2": "iso8859-2",
    b"ISO Latin 9": "iso8859-15",
    b"Windows Latin 2": "cp1250",
}
_HEAD = 4096
"""How many of a file's first characters have a say in how it is decoded."""
# A character that is not ASCII, or a letter with the accents that follow it.
_CLUSTER = lazy_re(r"[^\W\d_][\u0300-\u036f]+|[^\x00-\x7f]")


@frozen
class BibFile:
    """A .bib's bytes and text as they were when it was read."""

    name: str
    data: bytes
    decoded: Decoded
    earlier: Sequence[Landmark] = ()
    """The landmarks of an earlier version, which spare parsing what has not changed."""

    @classmethod
    def read(cls, path: str | Path, *, missing_ok: bool = False, earlier: Sequence[Landmark] = ()) -> "BibFile":
        """Read a .bib from disk. With `missing_ok`, a missing file is read as empty, and `write` creates it."""
        return cls.of(b"" if missing_ok and not os.path.exists(path) else read_bytes(path), str(path), earlier)

    @classmethod
    def of(cls, data: bytes, name: str, earlier: Sequence[Landmark] = ()) -> "BibFile":
        """Decode a .bib's bytes, using the encoding that the file declares unless they are clearly UTF-8."""
        decoded = decode(data, name)
        if decoded.warning or data.isascii():
            decoded = _as_declared(data, name) or decoded
        return cls(name, data, decoded, earlier)

    @cached_property
    def tree(self) -> Tree:
        return Tree(self.decoded.text, self.name, self.earlier)

    @cached_property
    def mixed_encodings(self) -> Problem | None:
        """Return a warning if the file is UTF-8 except for a few lines, which make all of it be read as
        Windows-1252."""
        if not self.decoded.warning:
            return None
        lines = [(number, line) for number, line in enumerate(self.data.splitlines(), 1) if not line.isascii()]
        odd = [number for number, line in lines if line.decode(errors="ignore").encode() != line]
        if not odd or 2 * len(odd) > len(lines):
            return None
        more = f" (with {len(odd) - 1:,} more)" if len(odd) > 1 else ""
        message = f"this line{more} is not UTF-8, though the rest is, so all accents are misread; retype it"
        return Problem(message, self.name, odd[0])

    def refuse_other_kinds(self) -> None:
        """Raise an error unless the file is named as a .bib or holds entries, since any text passes for a comment."""
        is_named_so = self.name == "-" or self.name.lower().endswith(".bib")
        if not is_named_so and not any(entry.fields for entry in self.tree.entries):
            raise LilybankError(f"{self.name} is not named as a .bib, and holds no BibTeX.")

    def make_encodable(self, text: str) -> str:
        """Replace each character that the file's encoding lacks by its TeX command."""
        try:
            self.decoded.encode(text)
        except UnicodeEncodeError:
            return _CLUSTER.sub(lambda found: self._spelt(found[0]), text)
        return text

    def _spelt(self, cluster: str) -> str:
        """Return a character, with its accents, in a form that the file's encoding can hold, or raise an error."""
        for form in (cluster, unicodedata.normalize("NFC", cluster)):
            with suppress(UnicodeEncodeError):
                self.decoded.encode(form)
                return form
        tex = spell_in_tex(cluster)
        if not tex or not tex.isascii():
            encoding = self.decoded.encoding
            raise LilybankError(f"{self.name} is in {encoding}, which cannot hold {cluster!r}; save it as UTF-8 first.")
        return brace_character(cluster, tex)

    def encoded(self, text: str) -> bytes:
        """Encode text in the file's encoding, using TeX for any character that the encoding lacks."""
        try:
            return self.decoded.encode(text)
        except UnicodeEncodeError:
            return self.decoded.encode(self.make_encodable(text))

    def with_text(self, text: str) -> "BibFile":
        """Return this file as it would read after `write`, which may change the encoding that it seems to have."""
        data = self.encoded(text)
        # Text in UTF-8 that is not all ASCII reads back as it is, and decoding a large file again takes time.
        if self.decoded.encoding == "utf-8" and not text.isascii() and text[:_HEAD] == self.decoded.text[:_HEAD]:
            return BibFile(self.name, data, replace(self.decoded, text=text))
        return BibFile.of(data, self.name)

    def write(self, text: str) -> bool:
        """Replace the file with this text, in the same encoding, and return whether that changed it."""
        return self.write_bytes(self.encoded(text))

    def write_bytes(self, data: bytes) -> bool:
        """Replace the file, and say whether that changed it. Raises `OvertakenError` if it was saved meanwhile."""
        if data == self.data and os.path.exists(self.name):
            return False
        # Two users' commits must take turns, however long the first holds the folder's lock.
        FileChange(self.name, self.data, data, patience=math.inf).apply()
        return True


def _as_declared(data: bytes, name: str) -> Decoded | None:
    """Decode a file in the encoding that its header names, or return None if that would lose any bytes."""
    try:
        encoding = codecs.lookup(_declared_encoding(data[:500])).name
        decoded = decode(data, name, encoding)
        is_lossless = decoded.encode(decoded.text) == data and decoded.encode("@{}") == b"@{}"
    except (LookupError, UnicodeError, LilybankError):
        return None
    return decoded if is_lossless else None


def _declared_encoding(head: bytes) -> str:
    """Return the encoding that JabRef or BibDesk named in a file's first bytes, or an empty string."""
    jabrefs, bibdesks = _DECLARATION.search(head), _BIBDESKS.search(head)
    if jabrefs:
        return jabrefs[1].decode()
    return _BIBDESK_ENCODINGS.get(bibdesks[1], "") if bibdesks else ""
