"""What an extract would take out of a file that is kept by hand."""

from lilybank.basics.errors import LilybankError
from lilybank.basics.files import read_bytes
from lilybank.library.manuscripts.scan import Scan


def count_dropped_works(scan: Scan, path: str) -> int:
    """Count the works in a file of references that a paper neither cites nor needs as parents."""
    kept = [*scan.review.keys, *(key for one in scan.readings() for key in (one.key, *one.ancestors))]
    return len(keys_in(path).difference(key.casefold() for key in kept))


def keys_in(path: str) -> set[str]:
    """Return the case-folded keys in a file of references. A file of anything else has none."""
    from lilybank.bibtex.entry_index import EntryIndex  # These are slow to import, and seldom needed.
    from lilybank.formats.records import Record
    from lilybank.library.manuscripts.reference_files import read_whole

    try:
        if path.lower().endswith(".bib"):
            return set(EntryIndex(read_bytes(path), path).keys)
        items = [item for _, loaded in read_whole(path) for item in loaded]
    except LilybankError:
        return set()
    return {item.reference.key.casefold() for item in items if isinstance(item, Record)}
