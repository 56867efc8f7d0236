"""The text that LaTeX reads and throws away: false branches, unused arguments and excluded environments.

Text is discarded only when that is certain, because a citation that is lost in silence is worse than one too many."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from lilybank.basics.lazy_re import lazy_re
from lilybank.scan.latex_cursor import Cursor
from lilybank.scan.latex_macros import DEEPEST_MACRO, Macro, Parameter, read_macro_name
from lilybank.scan.latex_nesting import Nesting

_OPTIONAL, _REQUIRED = Parameter("[]"), Parameter()
_KERNEL = {"@gobble": Macro("", (_REQUIRED,)), "@gobbletwo": Macro("", (_REQUIRED, _REQUIRED))}
_NOTE = Macro("", (_OPTIONAL, _REQUIRED))
_SILENCED_BY = {
    "todonotes": {"todo": _NOTE, "missingfigure": _NOTE},
    "changes": {"deleted": _NOTE, "comment": _NOTE, "replaced": Macro("#2", (_OPTIONAL, _REQUIRED, _REQUIRED))},
}
"""What some packages' commands become when an option switches them off."""
_EXCLUDES = {
    "excludecomment": True, "excludeversion": True, "includecomment": False, "includeversion": False,
    "specialcomment": False,
}  # fmt: skip
# The switches of etoolbox and ifthen, whose names are given in braces.
_NEW_SWITCH = frozenset({"newtoggle", "newbool", "newboolean"})
_SET_SWITCH = frozenset({"toggletrue", "togglefalse", "booltrue", "boolfalse", "settoggle", "setbool", "setboolean"})
_SETTING = lazy_re(r"\\(?:(?:toggle|bool)(?:true|false)|set(?:toggle|bool|boolean))\s*\{(\w+)|\\(\w+)(?:true|false)\b")
_REDEFINING = lazy_re(r"\\(?:renewcommand\*?|[gex]?def|let|RenewDocumentCommand)\s*\{?\\([a-zA-Z]+)")
_CONSTANTS = {"iftrue": True, "iffalse": False}


class Discards:
    """Follows a paper's switches and definitions, and tells each cursor which spans to pass over."""

    def __init__(self) -> None:
        self.excluded = {"comment"}
        """The environments whose text is thrown away."""
        self._macros = dict(_KERNEL)
        self._switches: dict[str, bool | None] = dict(_CONSTANTS)
        """The value of each `\\ifname`, or `None` if it is unknown."""
        self._changeable: set[str] = set()
        """The switches and macros that some macro changes, at times that cannot be told."""
        self._options: dict[str, set[str]] = {}
        self._unused: dict[str, frozenset[int]] = {}
        self._reading: list[Cursor] = []

    @contextmanager
    def reading(self, text: str) -> Iterator[Cursor]:
        """Give a cursor for a text, which counts as standing inside those that are being read already."""
        self._reading.append(Cursor(text))
        yield self._reading[-1]
        self._reading.pop()

    def read_command(self, name: str, start: int, cursor: Cursor, depth: int = 0) -> None:
        r"""Mark on the cursor whatever the command at `start` throws away.

        The cursor moves only past the arguments of a setting, such as `\newif\ifdraft`."""
        if name in self._macros:
            self._drop_arguments(name, cursor, depth)
        elif name.startswith("if"):
            self._drop_branch(name, start, cursor)
        elif name == "todo":
            self._drop_disabled_note(cursor)
        elif not depth:
            self._read_setting(name, cursor)

    # What the paper has set

    def _is_certain(self) -> bool:
        """Say whether the command that was just read is sure to be obeyed, and to hold from here on."""
        return not any(one.is_in_doubt or self._nesting(one).is_in_group(one.at) for one in self._reading)

    def _nesting(self, cursor: Cursor) -> Nesting:
        cursor.nesting = cursor.nesting or Nesting(cursor.text, self._switches)
        return cursor.nesting

    def define(self, name: str, macro: Macro | None, is_fallback: bool = False) -> None:
        r"""Record a macro, or with `None` that its meaning is unknown. `\providecommand` gives only a fallback."""
        self._unused.clear()
        body = macro.body if macro else ""
        self._changeable.update(f"if{braced or plain}" for braced, plain in _SETTING.findall(body))
        self._changeable.update(_REDEFINING.findall(body))
        if name.startswith("begin "):
            self.exclude(name.removeprefix("begin "), bool(re.match(r"\s*(?:\\expandafter)?\\comment\b", body)))
        elif is_fallback and (name in self._macros or self._is_from_package(name)):
            return
        elif macro and (macro.parameters or body.strip()[1:] in self._macros) and self._is_certain():
            self._macros[name] = macro if macro.parameters else self._macros[body.strip()[1:]]
        else:
            self._macros.pop(name, None)

    def _is_from_package(self, name: str) -> bool:
        return any(name in macros and package in self._options for package, macros in _SILENCED_BY.items())

    def copy(self, new: str, old: str) -> None:
        r"""Make `new` another name for `old`, as `\let` does."""
        if new.startswith("if"):
            self._set_switch(new, self._switches.get(old))
        elif old == "comment" and old not in self._macros:
            self.exclude(new, True)
        else:
            self.define(new, self._macros.get(old))

    def exclude(self, environment: str, is_excluded: bool) -> None:
        if is_excluded and self._is_certain():
            self.excluded.add(environment)
        else:
            self.excluded.discard(environment)

    def load(self, package: str, options: str) -> None:
        """Record that a package is loaded. A class's options are recorded under the empty name."""
        given = self._add_options(package, options) | self._options.get("", set())
        is_off = "final" in given
        if package == "todonotes":
            is_off = "disable" in given or (is_off and "obeyFinal" in given)
            is_off |= "obeyDraft" in given and not given & {"draft", "draftcls", "draftclsnofoot"}
        if is_off:
            for name, macro in _SILENCED_BY.get(package, {}).items():
                self.define(name, macro)

    def _add_options(self, package: str, options: str) -> set[str]:
        known = self._options.setdefault(package, set())
        known.update(_split_options(options))
        return known

    def _read_setting(self, name: str, cursor: Cursor) -> None:
        """Record the effect of a command that makes or sets a switch, excludes an environment or passes an option."""
        if name.endswith(("true", "false")) and (switch := f"if{re.sub('(true|false)$', '', name)}") in self._switches:
            self._set_switch(switch, name.endswith("true"))
        elif name == "newif":
            switch = read_macro_name(cursor)
            self._set_switch(switch, None if "@" in switch else False)
        elif name in _NEW_SWITCH:
            self._set_switch(f"if{cursor.argument()}", False)
        elif name in _SET_SWITCH:
            switch = f"if{cursor.argument()}"
            value = cursor.argument() if name.startswith("set") else re.sub("^(toggle|bool)", "", name)
            self._set_switch(switch, {"true": True, "false": False}.get(value or ""))
        elif name in _EXCLUDES:
            self.exclude((cursor.argument() or "").strip(), _EXCLUDES[name])
        elif name in ("NewEnviron", "RenewEnviron"):
            environment, _, body = cursor.argument() or "", cursor.notes("[]"), cursor.argument()
            self.exclude(environment, body is not None and not body.strip())
        elif name == "PassOptionsToPackage":
            options, package = cursor.argument() or "", cursor.argument()
            if package and self._is_certain():
                self._add_options(package, options)
        elif name == "setuptodonotes":
            self.load("todonotes", cursor.argument() or "")

    def _set_switch(self, name: str, value: bool | None) -> None:
        self._switches[name] = value if self._is_certain() else None
        self._unused.clear()

    def _value_of(self, switch: str) -> bool | None:
        return None if switch in self._changeable else self._switches.get(switch)

    # What is thrown away

    def _drop_branch(self, name: str, start: int, cursor: Cursor) -> None:
        ahead = Cursor(cursor.text, cursor.at)
        if name in ("iftoggle", "ifbool", "ifthenelse"):
            pattern = r"\s*\\boolean\s*\{(\w+)\}\s*" if name == "ifthenelse" else r"\s*(\w+)\s*"
            switch = re.fullmatch(pattern, ahead.argument() or "")
            value = self._value_of(f"if{switch[1]}") if switch else None
            if value is not None:
                self._drop(cursor, ahead.at, (_REQUIRED, _REQUIRED), frozenset({2 if value else 1}))
            return
        nesting, value = self._nesting(cursor), self._value_of(name)
        if name == "if" and ahead.take(r"[ ]?0\s"):  # `\if0` is a common way to write `\iffalse`.
            value = False
        if value is not None and cursor.text.endswith("\\unless", 0, start):
            value = not value
        end = nesting.fi_ends.get(start)
        if end is None:
            return
        middle = nesting.else_ends.get(start, end)
        if value is None:
            cursor.doubtful_until = max(cursor.doubtful_until, end)
        elif value:
            cursor.discard(middle, end)
        else:
            cursor.discard(cursor.at, middle)

    def _drop_disabled_note(self, cursor: Cursor) -> None:
        if "disable" in _split_options(Cursor(cursor.text, cursor.at).argument("[]") or ""):
            self._drop(cursor, cursor.at, _NOTE.parameters, frozenset({1, 2}))

    def _drop_arguments(self, name: str, cursor: Cursor, depth: int) -> None:
        if name in self._changeable or depth > DEEPEST_MACRO:
            return
        if name not in self._unused:
            self._unused[name] = frozenset()  # For a macro that uses itself.
            self._unused[name] = self._find_unused(self._macros[name], depth)
        if self._unused[name]:
            self._drop(cursor, cursor.at, self._macros[name].parameters, self._unused[name])

    def _find_unused(self, macro: Macro, depth: int) -> frozenset[int]:
        """Return the numbers of the parameters that a macro's body lacks, or has only in text that it throws away."""
        body = Cursor(macro.body)
        for token in body.tokens():
            self.read_command(token[1], token.start(), body, depth + 1)
        kept = body.kept_text()
        return frozenset(number for number in range(1, len(macro.parameters) + 1) if f"#{number}" not in kept)

    def _drop(self, cursor: Cursor, at: int, parameters: tuple[Parameter, ...], unused: frozenset[int]) -> None:
        """Discard some of the arguments that begin at the offset `at`. They may be of any length."""
        ahead = Cursor(cursor.text, at)
        for number, parameter in enumerate(parameters, 1):
            start = ahead.at
            if parameter.pair != "{}":
                parameter.read(ahead)
            elif end := self._nesting(cursor).group_ends.get(ahead.find_opening("{")):
                ahead.at = end
            else:
                return
            if number in unused:
                cursor.discard(start, ahead.at)


def _split_options(options: str) -> set[str]:
    return {re.sub(r"\s*=\s*true", "", option.strip()) for option in options.split(",")}
