"""Write a student's folder, and bring it up to date."""

import itertools
import os
import shutil
from dataclasses import dataclass, field
from pathlib import Path

from course_utils._paths import FORMULA_SHEET
from course_utils._writing import write_whole

from .. import lessons
from . import update
from .copies import HOME, study_notebooks

#: Where a file is kept as it was before an update.
BACKUPS = "before-update"

DATA_NOTE = """\
Put your own records in this folder. The assignments write their files here too.

If hoevsoere1hr.uvw.csv or sprogo_1.zip is here, the lessons use it in place of a bundled record.
For any other file, change the line of the lesson that reads the record.
"""


@dataclass
class Changes:
    """The names of the lessons and assignments, by what became of them."""

    added: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)
    current: list[str] = field(default_factory=list)
    outdated: list[str] = field(default_factory=list)
    unreadable: list[str] = field(default_factory=list)


def write_student_folder(folder: Path, renew: bool = False, wheel: str | None = None) -> Changes:
    """Add whatever `folder` lacks. With `renew`, also bring in newer versions of what it has."""
    (folder / "data").mkdir(parents=True, exist_ok=True)
    if not os.path.lexists(note := folder / "data" / "README.txt"):
        note.write_text(DATA_NOTE, encoding="utf-8")
    formulas, text = folder / FORMULA_SHEET.name, FORMULA_SHEET.read_bytes()
    if not os.path.lexists(formulas):
        formulas.write_bytes(text)
    elif renew and formulas.is_file() and formulas.read_bytes() != text:
        _replace(formulas, text)

    changes = Changes()
    for name, notebook in study_notebooks(wheel):
        update.stamp(notebook)
        path, outcome = folder / name, changes.current
        if not os.path.lexists(path):
            lessons.write(notebook, path, mode="x")
            outcome = changes.added
        elif (old := lessons.read_if_sound(path)) is None:
            outcome = changes.unreadable
        elif update.is_outdated(old, notebook):
            outcome = changes.updated if renew else changes.outdated
            if renew:
                _replace(path, lessons.as_bytes(update.carried_over(old, notebook)))
        if name != HOME:
            outcome.append(name)
    return changes


def _replace(path: Path, content: bytes) -> None:
    """Keep a copy of the file under a name that is free, and then replace it in one step."""
    names = (f"{path.stem}.{count}{path.suffix}" for count in itertools.count(1))
    backup = next(b for name in names if not (b := path.parent / BACKUPS / name).exists())
    backup.parent.mkdir(exist_ok=True)
    shutil.copy2(path, backup)
    write_whole(path, content)
