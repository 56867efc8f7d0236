"""Turning what a command was given as a paper into a project, asking on a terminal between rival papers."""

from collections.abc import Sequence
from pathlib import Path

from lilybank.cli import output
from lilybank.scan.project import Project, RivalPapersError, find_project, join_projects


def choose_project(names: Sequence[str]) -> Project:
    """Find the project that some files or folders make up, and say which files were taken."""
    return join_projects(choose_projects(names))


def choose_projects(names: Sequence[str]) -> list[Project]:
    """Find a project for each file or folder, and say which files were taken."""
    projects = list(map(_find_or_ask, names))
    if len(projects) == 1 or not any(map(Path.is_file, map(Path, names))):
        output.say(*(one.remark for one in projects if one.remark))
    return projects


def _find_or_ask(name: str) -> Project:
    try:
        return find_project([name])
    except RivalPapersError as error:
        if not output.can_ask():
            raise
        rivals = error.rivals
    return find_project([str(rivals[output.ask_which("Which is the paper?", rivals)])])
