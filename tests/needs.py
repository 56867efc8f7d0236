"""What some tests need from outside the repository. Each skips without it, except in CI, where it fails."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

REAL = Path(os.environ.get("LILYBANK_TEST_DATA", Path(__file__).resolve().parents[2] / "shared"))


def _lacking(what):
    if os.environ.get("CI"):
        pytest.fail(f"CI must have {what}")
    pytest.skip(f"needs {what}")


def program(name):
    """The path of a system program."""
    return shutil.which(name) or shutil.which(name, path="/usr/sbin") or _lacking(f"the program {name}")


def tex_package(name):
    """The path of a file of the TeX installation, such as `luaotfload.sty`."""
    found = subprocess.run([program("kpsewhich"), name], capture_output=True, text=True)
    return Path(found.stdout.strip()) if found.returncode == 0 else _lacking(f"the TeX package {name}")


def real_file(name):
    """A file or folder among other people's real files, such as `scribe/garnet.bib`."""
    path = REAL / "files" / name
    return path if path.exists() else _lacking(f"the real file {name} (see LILYBANK_TEST_DATA)")


def locale(name, folder):
    """The environment of a locale such as `de_DE.ISO-8859-1`, which is built in `folder`."""
    language, encoding = name.split(".")
    subprocess.run([program("localedef"), "-i", language, "-f", encoding, folder / name], capture_output=True)
    if not (folder / name / "LC_CTYPE").exists():
        _lacking("the sources of locales (Debian's package locales)")
    return {"LOCPATH": str(folder), "LC_ALL": name}


def root():
    """The right to run a process under another user id."""
    if os.geteuid() != 0:
        _lacking("root, to act as several users")


def commit(name):
    """A commit of this repository, which a shallow clone or an archive does not have."""
    asked = subprocess.run([program("git"), "cat-file", "-e", name], cwd=Path(__file__).parent, capture_output=True)
    return name if asked.returncode == 0 else _lacking(f"the commit {name} in git's history")
