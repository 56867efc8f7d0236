"""Load a list of references as it is printed in a paper."""

import re
from collections.abc import Iterator

from lilybank.basics.errors import Problem
from lilybank.formats.line_records import strip_colours
from lilybank.formats.records import Kind, Loaded, Record

_SAMPLE = 20_000
_LEAST_SHARE = 0.6
"""The share of the text that must be references. A whole paper with a list at its end has less."""
_SCORE = 0.1
"""This is below any other kind's lowest score, even when the file's name adds to it."""
# How the lines of a tagged file, TeX, troff, XML or JSON begin.
_MARKED_UP = re.compile(r"(?m)^\s*(?:@\w+\s*[{(]|%[A-Z0] |[A-Z][A-Z\d] {1,2}- |\\[a-zA-Z]+[{\[]|<[?\w]+[ >]|\{\s*\")")


def recognise(text: str) -> float:
    sample = strip_colours(text[:_SAMPLE])
    if _MARKED_UP.search(sample):
        return 0
    from lilybank.printed.recognition import is_like_reference  # Late: every other kind would wait for its patterns.
    from lilybank.printed.splitting import split_list

    texts = [" ".join(entry.lines) for entry in split_list(sample).entries]
    alike = sum(len(text) for text in texts if is_like_reference(text))
    return _SCORE if alike and alike >= _LEAST_SHARE * sum(map(len, texts)) else 0


def load(text: str) -> Iterator[Loaded]:
    from lilybank.printed.reader import read_reference
    from lilybank.printed.splitting import split_list
    from lilybank.printed.wrapping import join_lines

    listing = split_list(strip_colours(text))
    for heading in listing.headings:
        if re.search(r"\w", heading.lines[0]):
            yield Problem(f"“{heading.lines[0]}” was taken for a heading, and passed over", line=heading.line)
    previous = None
    for entry in listing.entries:
        source = join_lines(entry.lines)
        result = read_reference(source, previous)
        previous = result.reference
        yield Record(result.reference, entry.line, source=source)
        if result.doubts:
            yield Problem(f"to be checked: {'; '.join(result.doubts)}", line=entry.line)


KIND = Kind("text", "a printed list of references", (".txt",), recognise=recognise, load=load)
