"""Judging a reference that was read against the labels that its parts were given.

python -m training.scoring LABELLED.xml loads a collection as a list, and prints counts only."""

import argparse
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from xml.etree import ElementTree

from lilybank.formats import printed_list
from lilybank.formats.csl.writing import CslItem
from lilybank.formats.records import Record
from lilybank.model.reading import Reading
from lilybank.model.reference import UNCHECKED, Reference
from lilybank.printed.lexicon import bare_word
from lilybank.printed.recognition import DITTO
from lilybank.printed.values import YEAR
from lilybank.tex.html import strip_style_tags
from training.styles import Labelled

_PAGE_COUNT = re.compile(r"\W*(\d+) ?(?:pp?|pages|[sS])\W*")
_AROUND_JOURNAL = re.compile(r"(?i)^in:? |\[(?:internet|online)\]")


def printed_line(labelled: Labelled) -> str:
    return " ".join("".join(text for _, text in labelled).split())


def read_collection(sequences: Iterable[ElementTree.Element]) -> list[tuple[Reference, Labelled]]:
    """Load a collection as one printed list, and pair each reference that was read with its unchanged labels."""
    collection = [[(part.tag, f"{part.text or ''} ") for part in sequence] for sequence in sequences]
    loaded = printed_list.load("\n\n".join(map(printed_line, collection)))
    references = [item.reference for item in loaded if isinstance(item, Record)]
    return list(zip(references, collection, strict=True))


def wrong_parts(reference: Reference, labelled: Labelled) -> list[str]:
    """List which of the title, journal, year, first page and authors disagree with the first part of that label."""
    right = dict(reversed(labelled))
    item = CslItem(Reading(reference)).variables
    wrong = []
    for label, variable in (("title", "title"), ("journal", "container-title")):
        if label in right and _words(right[label]) != _words(item.get(variable, "")):
            wrong.append(label)
    years = YEAR.findall(right.get("date", ""))
    if years and reference.fields.get("year") not in years:
        wrong.append("date")
    pages = re.findall(r"\d+", right.get("pages", ""))
    if pages and re.findall(r"\d+", item.get("page", ""))[:1] != pages[:1]:
        wrong.append("pages")
    names = set(_words(right.get("author", "")))
    people = item.get("author") or item.get("editor") or [{}]
    families = [_words(person.get("family") or person.get("literal", "")) for person in people]
    if names and not all(names.issuperset(family) and len("".join(family)) > 1 for family in families):
        wrong.append("author")
    return wrong


def is_meant(label: str, reference: Reference, labelled: Labelled) -> bool:
    """Tell whether a part that disagrees with its label does so only in one of the four ways that are intended."""
    printed = dict(reversed(labelled))[label]
    fields = reference.fields
    if label == "author":
        named = reference.with_fields({"author": fields.get("author", "").removesuffix(" and others")})
        is_cut_short = fields.get("author", "").endswith(" and others") and label not in wrong_parts(named, labelled)
        return is_cut_short or bool(DITTO.match(printed_line(labelled)))
    if label == "pages":
        count = _PAGE_COUNT.fullmatch(printed)
        return bool(count) and count[1] == fields.get("pagetotal") and "journal" not in dict(labelled)
    if label == "journal":
        return label not in wrong_parts(reference, [(label, _AROUND_JOURNAL.sub("", printed))])
    return False


def judge(reference: Reference, labelled: Labelled) -> str:
    """Say whether a reading is `right`, `mistaken`, or `meant` although the comparison fails it."""
    wrong = wrong_parts(reference, labelled)
    if not wrong:
        return "right"
    return "meant" if all(is_meant(label, reference, labelled) for label in wrong) else "mistaken"


def print_counts(results: list[tuple[str, bool]]) -> None:
    """Print how many readings have each verdict, given with whether the reading is marked."""
    for verdict, count in Counter(verdict for verdict, _ in results).most_common():
        print(f"{verdict}: {count}, of which {results.count((verdict, True))} are marked unchecked")


def print_part_scores(pairs: list[tuple[Reference, Labelled]]) -> None:
    """Print how often each part is right, among the references that have it."""
    wrong = Counter(label for pair in pairs for label in wrong_parts(*pair))
    for label in ("title", "journal", "date", "pages", "author"):
        total = sum(label in dict(labelled) for _, labelled in pairs)
        print(f"{label}: {1 - wrong[label] / max(total, 1):.1%} of {total}")


def _words(text: str) -> list[str]:
    untagged = re.sub(r"</?span[^>]*>", "", strip_style_tags(unicodedata.normalize("NFC", text)))
    return [bare_word(word) for word in re.findall(r"\w+", untagged)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("collection")
    pairs = read_collection(ElementTree.parse(parser.parse_args().collection).getroot())
    print_part_scores(pairs)
    print_counts([(judge(reference, labelled), UNCHECKED in reference.fields) for reference, labelled in pairs])


if __name__ == "__main__":
    main()
