"""Run the solutions and the mistakes of any sheet on any variant, and mark them.

Each sheet has a folder here, named like `a1`, with:

    solution_*.py    `solve(mine)`, which reports everything, rightly. Any such file is taken up.
    mistakes.py      `MISTAKES`, a list of `Mistake`.
    checksums.json   written by `python benchmarks/assignments.py --checksums`.
"""

import contextlib
import hashlib
import importlib
import io
import json
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import matplotlib.pyplot as plt

from course_utils.assignments import assignment
from course_utils.assignments.marking import mark
from course_utils.assignments.sheets import find_sheet

HERE = Path(__file__).parent
CHECKSUM_IDS = [("s123456", ""), ("s123456", "autumn"), ("søren.k@example.org", "")]


@dataclass(frozen=True)
class Mistake:
    """A solution with one slip, carried on rightly. It may leave out tasks that it cannot touch.

    `slip` is the name that the verdict must give, and `report` the only one that may lose points.
    It is None where the variant decides which report is the first to show the slip.
    """

    slip: str
    report: str | None
    solve: Callable


def solutions(sheet):
    paths = sorted((HERE / sheet.lower()).glob("solution_*.py"))
    return {path.stem: _module(sheet, path.stem).solve for path in paths}


def mistakes(sheet):
    return _module(sheet, "mistakes").MISTAKES


def _module(sheet, name):
    return importlib.import_module(f"assignments.{sheet.lower()}.{name}")


@contextlib.contextmanager
def handout(sheet, student, folder=None, **options):
    """Yield a student's assignment as a handout makes it, and keep it quiet."""
    with tempfile.TemporaryDirectory() as empty, contextlib.redirect_stdout(io.StringIO()):
        yield assignment(sheet, student, folder or empty, answers=False, **options)
    plt.close("all")


def records_of(solve, sheet, student, folder=None):
    """Return the records that a grader would find in the notebook of one who solves it so."""
    with handout(sheet, student, folder) as mine:
        solve(mine)
    return json.loads(json.dumps(mine.records))


def losses(marking):
    """Return the verdict of each report that was made and did not earn all its points."""
    marks = marking.marks.items()
    return {name: one.verdict for name, one in marks if one.reported and one.share < 1}


def earned(marking):
    """Return the share of a sheet's automatic points that a marking earns."""
    points = {task.name: task.points for task in find_sheet(marking.sheet).tasks}
    return sum(points[task] * share for task, share in marking.shares.items()) / sum(
        points.values()
    )


def fault_with_mistake(mistake, sheet, student):
    """Return nothing if a mistake is named where it is made and costs only there, or else why."""
    marking = mark(sheet, student, records_of(mistake.solve, sheet, student))
    lost = losses(marking)
    named = {name: tuple(verdict.mistakes) for name, verdict in lost.items()}
    report = mistake.report or next(iter(lost), None)
    if named == {report: (mistake.slip,)} and marking.marks[report].share > 0:
        return ""
    return "; ".join(map(str, lost.values())) or "It costs nothing."


def checksums(sheet):
    """Return the SHA-256 of each file, and the given numbers, of a few students."""
    found = {}
    for student, code in CHECKSUM_IDS:
        with handout(sheet, student, code=code) as mine:
            files = {
                key: hashlib.sha256(p.read_bytes()).hexdigest() for key, p in mine.files.items()
            }
        found[f"{student} {code}".strip()] = files | {"given": repr(mine.given)}
    return found
