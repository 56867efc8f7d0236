"""The one rule by which a key names an ordinary file, such as `pdfs/KEY.pdf` or `notes/KEY.md`."""

import os
import unicodedata
import zlib

from lilybank.basics.lazy_re import lazy_re

# A leading dot hides a file, and a leading dash makes it an option. The rest trouble a file system, a shell or TeX.
_UNSAFE = lazy_re(r"[^\w.+-]|^[.-]|\.$")
_WINDOWS_DEVICE = lazy_re(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)")
_SUFFIX = lazy_re(r"\.[a-z0-9]{1,8}")
_CHECKSUM = lazy_re(r"-[0-9a-f]{8}$")
_LONGEST_STEM = 200
"""Bytes. A name may have 255, and needs room for a checksum, a number and a suffix."""


def stem_for(key: str) -> str:
    """Return the name, without a suffix, of a key's files. `knuth:84` gives `knuth_84`, and no key gives a path."""
    plain = key.replace(":", "_")
    is_ambiguous = ":" in key and "_" in key  # Both a:b_c and a_b:c would give a_b_c.
    is_too_long = len(plain.encode(errors="replace")) > _LONGEST_STEM
    if is_ambiguous or is_too_long or _UNSAFE.search(plain) or _WINDOWS_DEVICE.match(plain):
        return unique_stem_for(key)
    return plain


def unique_stem_for(key: str) -> str:
    """Return a name for a key's files that ends in a checksum of the key, so that no other key gives it."""
    safe = _UNSAFE.sub("_", key).replace(".", "_").encode()[:_LONGEST_STEM].decode(errors="ignore")
    return f"{safe}-{zlib.crc32(key.casefold().encode(errors='replace')):08x}"


def has_checksum(stem: str) -> bool:
    """Say whether a name could have come from `unique_stem_for`."""
    return bool(_CHECKSUM.search(stem))


def suffix_for(name: str, data: bytes) -> str:
    """Return the suffix for a copy of a file. A PDF gets `.pdf`, even if it came as `2101.00001v2`."""
    # This is stricter than `is_pdf`, since an archive or a web page may have the signature further in.
    if data.startswith(b"%PDF-"):
        return ".pdf"
    suffix = os.path.splitext(name)[1].lower()
    return suffix if _SUFFIX.fullmatch(suffix) else ""


def fold_name(name: str) -> str:
    """Return the form in which two names are equal if macOS or Windows would take them for one file."""
    return unicodedata.normalize("NFC", name).casefold()
