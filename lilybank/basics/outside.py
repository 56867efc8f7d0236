"""The user's other programs: editor, viewer and clipboard."""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from subprocess import DEVNULL

from lilybank.basics.errors import LilybankError
from lilybank.basics.files import read_text, reason

_CLIPBOARDS = (
    ("WAYLAND_DISPLAY", ["wl-copy"]),
    ("DISPLAY", ["xclip", "-selection", "clipboard"]),
    ("DISPLAY", ["xsel", "-ib"]),
)
# What a viewer is trusted with. Anything else in a shared library might be run rather than shown.
_VIEWED = (".pdf", ".txt", ".md", ".ps", ".djvu", ".epub", ".docx", ".odt", ".png", ".jpg")
_LINE_ARGUMENTS = {
    **dict.fromkeys(("code", "code-insiders", "codium", "cursor"), ("--goto", "{path}:{line}")),
    **dict.fromkeys(("hx", "helix", "subl", "zed"), ("{path}:{line}",)),
    **dict.fromkeys(("kate", "mate", "texstudio"), ("--line", "{line}", "{path}")),
}
"""How to name a line to the editors that do not take `+LINE FILE`, as vi, nano and emacs do."""


def _editor() -> str:
    return os.environ.get("VISUAL", "").strip() or os.environ.get("EDITOR", "").strip() or "vi"


def _run_editor(arguments: list[str]) -> int:
    try:
        return subprocess.run([*shlex.split(_editor()), *arguments]).returncode
    except (OSError, ValueError) as error:
        raise LilybankError(f"The editor {_editor()} cannot be started: {reason(error)}. Set $EDITOR.") from None


def _require_success(status: int) -> None:
    if status:
        raise LilybankError(f"The editor {_editor()} ended with the status {status}.")


def edit_at(path: str, line: int) -> None:
    """Open a file in the user's editor, at a line."""
    # Any word may be the program, as in `flatpak-spawn --host code` or a quoted path with spaces.
    names = (os.path.basename(word.strip("'\"")) for word in _editor().split())
    form = next(filter(None, map(_LINE_ARGUMENTS.get, names)), ("+{line}", "{path}"))
    # An absolute path cannot be taken for an option, or for one of vi's +commands.
    _require_success(_run_editor([part.format(path=os.path.abspath(path), line=line) for part in form]))


def edit_file(path: Path) -> None:
    """Open a file, which need not exist yet, in the user's editor."""
    _require_success(_run_editor([os.path.abspath(path)]))


def edited(text: str, suffix: str) -> str:
    """Open some text in the user's editor, and return it as they leave it."""
    with tempfile.TemporaryDirectory(prefix="lilybank-") as folder:
        path = Path(folder) / f"edit{suffix}"
        path.write_text(text, encoding="utf-8", errors="replace")
        status = _run_editor([str(path)])
        after = read_text(path).unix_text
    if after == text:
        _require_success(status)
    return after


def _is_local_mac() -> bool:
    return sys.platform == "darwin" and "SSH_CONNECTION" not in os.environ


def copy(text: str) -> bool:
    """Put text on the desktop's clipboard, and return whether there was one."""
    commands = [["pbcopy"]] if _is_local_mac() else [command for needs, command in _CLIPBOARDS if os.environ.get(needs)]
    for command in (command for command in commands if shutil.which(command[0])):
        with suppress(OSError, subprocess.SubprocessError):
            subprocess.run(command, input=text.encode(), stdout=DEVNULL, stderr=DEVNULL, timeout=2, check=True)
            return True
    return False


def _opener() -> str:
    """Return the desktop's program that opens files and addresses, or an empty text if there is none or no display."""
    if _is_local_mac():
        viewer = "open"
    elif os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
        viewer = "xdg-open"
    else:
        return ""
    return viewer if shutil.which(viewer) else ""


def viewer_for(name: str) -> str:
    """Return the program that opens a file of this name, or an empty text if there is no display or no such program."""
    return _opener() if Path(name).suffix.lower() in _VIEWED else ""


def browse(address: str) -> bool:
    """Open an http or https address in the desktop's browser, and return whether that could be done."""
    opener = _opener()
    if not opener or not address.lower().startswith(("http://", "https://")):
        return False
    view(opener, address)
    return True


def view(viewer: str, path: Path | str) -> None:
    """Start a viewer on a file, without waiting for it."""
    subprocess.Popen([viewer, path], stdin=DEVNULL, stdout=DEVNULL, stderr=DEVNULL, start_new_session=True)
