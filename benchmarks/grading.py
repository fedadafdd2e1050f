"""Grade a generated class with `windwave grade`, held to two cores where the system allows it.

\b
python benchmarks/grading.py [--students 300]
    Every known accident, in the exports of four platforms, against a quarter of that class.
python benchmarks/grading.py --sheet A1 [--students 100]
    An assignment, for which each student runs the worked solution on data of their own.
python benchmarks/grading.py --lessons 01 --lessons 04 [--students 40]
    Whole lessons, against serial `nbgrader autograde` with the same notebooks and settings.
    Only windwave's time includes reading the upload and writing the results.
"""

import contextlib
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import click
import numpy as np
import psutil
from grading_class import EXERCISES, kit, make_class
from harness import Report, best_time
from nbformat import NotebookNode

from course_utils.classroom import lessons
from course_utils.classroom.teaching.course.folder import Course

SPEEDUP, SECONDS_A_SHEET = 1.7, 6
#: How much faster than the class a cost may grow, since two runs of one job differ too.
SLACK = 1.1
WINDWAVE = ["-m", "course_utils.classroom"]
# Wraps a right answer so that all it returns is 30 % too large.
SPOIL = """
def spoiled(right):
    def wrong(*arguments):
        result = right(*arguments)
        if isinstance(result, tuple):
            return tuple(1.3 * np.asarray(part) for part in result)
        return 1.3 * np.asarray(result)
    return wrong
{0} = spoiled({0})"""


@dataclass(frozen=True)
class Cost:
    """The seconds of a run, and the peak megabytes of the command alone and with its kernels."""

    wall: float
    processor: float
    own_memory: float
    memory: float

    def __str__(self) -> str:
        return (
            f"{self.wall:.0f} s, {self.processor:.0f} s of processor; at most "
            f"{self.own_memory:.0f} MB, or {self.memory:.0f} MB with the kernels"
        )


def timed_grading(*arguments: str | Path) -> Cost:
    """Run `windwave grade` with two jobs. Windows and macOS do not tell its processor time."""
    start, before, own, total = time.perf_counter(), psutil.Process().cpu_times(), 0, 0
    command = [sys.executable, *WINDWAVE, "grade", *arguments, "--jobs", "2"]
    with psutil.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                sizes = [p.memory_info().rss for p in (process, *process.children(recursive=True))]
                own, total = max(own, sizes[0]), max(total, sum(sizes))
            time.sleep(0.2)
    if process.returncode:
        raise click.ClickException("windwave grade failed.")
    processor = sum(psutil.Process().cpu_times()[2:4]) - sum(before[2:4])
    return Cost(time.perf_counter() - start, processor, own / 1e6, total / 1e6)


def with_accidents(top: Path, students: int, report: Report) -> None:
    costs = {}
    for size in (max(students // 4, 1), students):
        course, expected = make_class(top / str(size), size)
        exports = top / str(size) / "exports"
        costs[size] = timed_grading(course.root, exports, "--timeout", "3", "--memory", "400")
        rows = kit.grades(course)
        found = {name: [row[exercise] for exercise in EXERCISES] for name, row in rows.items()}
        wrong = sorted(name for name in found | expected if found.get(name) != expected.get(name))
        report.row(f"{size} students", str(costs[size]))
        report.row(
            "  Rows with a wrong mark or name", f"{len(wrong)} {wrong[:5]}", "none", not wrong
        )
    (few, small), (many, large) = [(size, costs[size]) for size in (min(costs), max(costs))]
    for what in ("wall", "processor", "own_memory", "memory"):
        growth = getattr(large, what) / (getattr(small, what) or np.nan)
        job, limit = f"Growth of {what.replace('_', ' ')}", many / few
        report.row(job, f"{growth:.2f}×", f"about {limit:.1f}× at most", not growth > SLACK * limit)


def on_sheet(top: Path, students: int, sheet: str, report: Report) -> None:
    python(*WINDWAVE, "release", "course", "--lessons", sheet, folder=top)
    course = Course.open(top / "course")
    (path,) = course.root.glob("release/*/*.ipynb")
    work, worked = lessons.read(path), lessons.read(course.notebook("source", path.stem))
    for cell, model in zip(work.cells, worked.cells):
        if lessons.is_answer(cell):
            cell.source = model.source
    for number in range(students):
        kit.cell(work, f"{sheet}-id").source = f'student = "s{260000 + number}"'
        kit.save(work, top / "class" / f"s{260000 + number}" / "work.ipynb")

    cost, limit = timed_grading(course.root, top / "class"), SECONDS_A_SHEET * students
    report.row(f"{students} students on {sheet}", str(cost), f"under {limit} s", cost.wall < limit)
    report.row("Processor time for each", f"{cost.processor / students:.1f} s")
    tasks = {
        lessons.grade_id(c): c.metadata.nbgrader.points for c in work.cells if lessons.is_test(c)
    }
    lost = [
        f"{name} {task}: {row[task]}"
        for name, row in kit.grades(course).items()
        for task, points in tasks.items()
        if row[task] != f"{points:g}"
    ]
    result = f"{len(lost)} of {len(tasks) * students} {lost[:5]}"
    report.row("Tasks with less than full marks", result, "none", not lost)


def python(*arguments: str | Path, folder: Path) -> None:
    done = subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True)
    if done.returncode:
        raise click.ClickException(done.stderr.decode(errors="replace"))


def attempt(course: Course, lesson: str, rng: np.random.Generator) -> NotebookNode:
    """Return a handout in which about 70 % of the answers are right, 20 % wrong and 10 % blank."""
    notebook = lessons.read(course.notebook("release", lesson))
    for cell, worked in zip(notebook.cells, lessons.read(course.notebook("source", lesson)).cells):
        if lessons.is_answer(cell) and (luck := rng.random()) > 0.1:
            cell.source = "\n".join(x for x in worked.source.split("\n") if " SOLUTION" not in x)
            if cell.cell_type == "code" and luck < 0.3:
                cell.source += SPOIL.format(cell.source.split("def ")[1].partition("(")[0])
    return notebook


def marks(course: Course) -> dict[tuple[str, str, str], float | None]:
    with course.gradebook() as gradebook:
        return {
            (student.id, notebook.name, grade.name): grade.auto_score
            for student in gradebook.students
            for submission in student.submissions
            for notebook in submission.notebooks
            for grade in notebook.grades
        }


def against_nbgrader(top: Path, students: int, numbers: tuple[str, ...], report: Report) -> None:
    python(*WINDWAVE, "release", "ours", "--lessons", *numbers, folder=top)
    shutil.copytree(top / "ours", top / "peer")
    ours, peer, rng = Course.open(top / "ours"), Course.open(top / "peer"), np.random.default_rng(0)
    names = sorted(path.name for path in (ours.root / "release").iterdir())
    for number in range(students):
        for lesson in names:
            path = peer.notebook("submitted", lesson, f"student{number:03}")
            kit.save(attempt(ours, lesson, rng), path)

    def nbgrader() -> None:
        for lesson in names:
            python("-m", "nbgrader", "autograde", lesson, folder=peer.root)

    our_time, again = (timed_grading(ours.root, peer.root / "submitted").wall for _ in range(2))
    peer_time = best_time(nbgrader, 1)[0]
    our_marks, peer_marks = marks(ours), marks(peer)

    speedup, equal = peer_time / our_time, bool(our_marks) and our_marks == peer_marks
    report.row(
        f"Grade {students} students on lessons {', '.join(numbers)}",
        f"nbgrader {peer_time:.0f} s, windwave {our_time:.0f} s: {speedup:.2f}× faster",
        f"at least {SPEEDUP}×",
        speedup >= SPEEDUP,
    )
    differing = sum(peer_marks.get(key, -1) != mark for key, mark in our_marks.items())
    values = list(our_marks.values())
    tally = f"{sum(map(bool, values))} passed, {values.count(0)} zero, {values.count(None)} to mark"
    report.row(f"{len(values)} marks ({tally})", f"{differing} differ", "equal marks", equal)
    report.row("A second run, with nothing changed", f"{again:.1f} s")


@click.command(help=__doc__)
@click.option("--students", type=click.IntRange(min=1))
@click.option("--sheet")
@click.option("--lessons", "numbers", multiple=True)
def main(students: int | None, sheet: str | None, numbers: tuple[str, ...]) -> None:
    process, report = psutil.Process(), Report()
    if hasattr(process, "cpu_affinity"):
        process.cpu_affinity(process.cpu_affinity()[:2])
    with tempfile.TemporaryDirectory() as scratch:
        if sheet:
            on_sheet(Path(scratch), students or 100, sheet.upper(), report)
        elif numbers:
            against_nbgrader(Path(scratch), students or 40, numbers, report)
        else:
            with_accidents(Path(scratch), students or 300, report)
    report.finish()


if __name__ == "__main__":
    main()
