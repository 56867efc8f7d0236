"""Find the fields in a Word document, and tell from their instructions what they are for.

Word stores a field as three field characters among the runs: begin, separate and end. The instruction lies between the
first two, and the result, which the reader sees, between the last two. A field may cross paragraphs, and may hold other
fields."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from urllib.parse import unquote

from lilybank.word.elements import (
    DELETED_TEXT,
    FIELD_CHARACTER,
    INSTRUCTION,
    MC,
    PARAGRAPH,
    PARAGRAPH_STYLE,
    RUN,
    RUN_STYLE,
    TEXT,
    Element,
    W,
    elements_between,
    field_end,
    field_start,
    put_after,
    remove,
)


class Role(Enum):
    TYPED = auto()
    """A citation field of Lilybank's own, which stores the citation as it was typed."""
    CSL = auto()
    """A citation made by Zotero or Mendeley."""
    ENDNOTE = auto()
    LIST = auto()
    PART_LIST = auto()
    UNREAD = auto()
    """A citation made by a program whose data Lilybank cannot read."""
    COPY = auto()
    """A table of contents, whose text Word copies from elsewhere."""


_ROLES = (
    (r"ADDIN LILYBANK_CITATION\b", Role.TYPED),
    (r"ADDIN LILYBANK_PART_LIST\b", Role.PART_LIST),
    (r"ADDIN (?:LILYBANK_LIST|ZOTERO_BIBL|EN\.REFLIST|[\w ]*CSL_BIBLIOGRAPHY)|MENDELEY_BIBLIOGRAPHY", Role.LIST),
    # ZOTERO_TEMP is what Zotero leaves when it is stopped while inserting a citation. It has no data.
    (r"ADDIN (?:ZOTERO_ITEM|ZOTERO_TEMP|.{0,80}?CSL_CITATION)|MENDELEY_CITATION_v3_", Role.CSL),
    (r"ADDIN EN\.CITE\b", Role.ENDNOTE),
    (
        r"CITATION |ADDIN (?:Citavi\.?Placeholder|paperpile_citation|PAPERS2_CITATIONS|RW\.CITE|REFMGR\.CITE)",
        Role.UNREAD,
    ),
    (r"TOC\b", Role.COPY),
)
_OWN_CITATION = "ADDIN LILYBANK_CITATION "


def role_of(instruction: str) -> Role | None:
    """Tell what a field is for from its instruction, or a content control from its tag. Others give None."""
    return next((role for start, role in _ROLES if re.match(start, instruction.lstrip(), re.IGNORECASE)), None)


def citation_instruction(typed: str) -> str:
    """Build the field instruction that stores a typed citation. Signs that Word would interpret are escaped."""
    # In an instruction, a quote begins a string and a backslash begins a switch.
    return _OWN_CITATION + re.sub(r'["\\%\t]', lambda sign: f"%{ord(sign[0]):02X}", typed)


def typed_citation_in(instruction: str) -> str:
    """Recover the typed citation from an instruction that `citation_instruction` built."""
    return unquote(instruction.strip()[len(_OWN_CITATION) :].strip())


def list_instruction(is_part: bool) -> str:
    return "ADDIN LILYBANK_PART_LIST" if is_part else "ADDIN LILYBANK_LIST"


CONTROL, TEXT_BOX = f"{W}sdt", f"{W}txbxContent"
# The reader does not see deleted text, the old place of moved text, or a text box's copy for older programs.
_UNSEEN = frozenset({f"{W}del", f"{W}moveFrom", f"{MC}Fallback", PARAGRAPH_STYLE, RUN_STYLE, f"{W}sdtPr"})
_DRAWINGS = frozenset({f"{W}drawing", f"{W}pict", f"{W}object", f"{MC}AlternateContent"})


@dataclass(eq=False)
class WordField:
    """A field, or a content control that does a field's job, as Mendeley Cite's do."""

    begin: Element
    instruction: str = ""
    data: str = ""
    """Base64 data, in which EndNote stores a long citation."""
    separator: Element | None = None
    end: Element | None = None
    code: list[Element] = field(default_factory=list)
    """The field's elements up to and including the separator."""
    result: list[Element] = field(default_factory=list)
    role: Role | None = None
    start: int = 0
    stop: int = 0
    """`start` and `stop` are the field's range in the document's text."""

    @property
    def is_control(self) -> bool:
        return bool(self.begin.tag == CONTROL)

    @property
    def shown(self) -> str:
        """Return the text of the field that the reader sees."""
        return "".join(item.text or "" for item in self.result if item.tag == TEXT)

    def _result_elements(self) -> Iterator[Element]:
        """Yield every element of the field's result, including tracked deletions."""
        if self.is_control:
            yield from self.begin.iter()
        elif self.separator is not None and self.end is not None:
            yield from elements_between(self.separator, self.end)

    @property
    def deleted_texts(self) -> list[Element]:
        return [one for one in self._result_elements() if one.tag == DELETED_TEXT]

    @property
    def is_deleted(self) -> bool:
        """Tell whether a tracked change deleted or moved the field. LibreOffice flags only the result in that case."""
        removed = (one.tag in (DELETED_TEXT, f"{W}moveFrom") for one in self._result_elements())
        return not self.shown.strip() and any(removed)


def walk_items(holder: Element) -> Iterator[Element]:
    """Flatten the XML inside `holder` into a sequence of items, in reading order, leaving out deleted text.

    Word keeps text in runs, which are stretches with one formatting. Most items are the children of runs: a piece of
    text, a tab, a field character and so on. A paragraph is yielded after its items, to mark where it ends. A text box,
    or a content control that has a `Role`, is a single item and is not entered.

    This can change the document: a one-element field (`w:fldSimple`) that has a `Role` is rewritten with field
    characters, so that callers meet only that form."""
    for child in list(holder):
        if child.tag in _UNSEEN:
            continue
        if child.tag == RUN:
            for part in child:
                if part.tag in _DRAWINGS:
                    yield from text_boxes(part)
                elif part.tag != RUN_STYLE:
                    yield part
        elif child.tag == CONTROL and role_of(_control_tag(child)):
            yield child
        elif child.tag == f"{W}fldSimple" and role_of(child.get(f"{W}instr", "")):
            for one in _expand_simple_field(child):
                yield from (part for part in one if part.tag != RUN_STYLE)
        else:
            yield from walk_items(child)
            if child.tag == PARAGRAPH:
                yield child


def text_boxes(drawing: Element) -> Iterator[Element]:
    """Yield the outermost text boxes in a drawing, leaving out the copies for older programs."""
    for child in drawing:
        if child.tag == TEXT_BOX:
            yield child
        elif child.tag not in _UNSEEN:
            yield from text_boxes(child)


def _control_tag(control: Element) -> str:
    tag = control.find(f"{W}sdtPr/{W}tag")
    return "" if tag is None else tag.get(f"{W}val", "")


def _expand_simple_field(simple: Element) -> list[Element]:
    """Replace a one-element field (`w:fldSimple`) by the equivalent runs, and return those runs."""
    runs = [*field_start(simple.get(f"{W}instr", "").strip(), None), *simple, field_end(None)]
    put_after(simple, runs)
    remove(simple)
    return runs


def find_fields(items: list[Element]) -> dict[Element, WordField]:
    """Map the first element of each field that has a `Role` to that field. A field that never ends is ignored."""
    found: dict[Element, WordField] = {}
    opened: list[WordField] = []
    for item in items:
        kind = item.get(f"{W}fldCharType") if item.tag == FIELD_CHARACTER else None
        if kind == "end" and opened:
            ended = opened.pop()
            ended.end, ended.role = item, role_of(ended.instruction)
            if ended.role:
                found[ended.begin] = ended
            if opened and opened[-1].separator is None:  # EN.CITE holds an EN.CITE.DATA.
                opened[-1].data = opened[-1].data or ended.data
        elif kind == "begin":
            opened.append(WordField(item, data=item.findtext(f"{W}fldData") or ""))
        elif item.tag == CONTROL:
            tag = _control_tag(item)
            found[item] = WordField(item, tag, end=item, result=list(walk_items(item)), role=role_of(tag))
        # The links in a list are fields inside its field. No citation program nests fields more than four deep.
        for one in opened[-4:]:
            (one.code if one.separator is None else one.result).append(item)
        if opened and opened[-1].separator is None:
            if kind == "separate":
                opened[-1].separator = item
            elif item.tag == INSTRUCTION:
                opened[-1].instruction += item.text or ""
    return found
