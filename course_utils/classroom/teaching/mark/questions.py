"""The questions that are marked by hand, each with its task, model answer and rubric."""

import re
from dataclasses import dataclass

from nbformat import NotebookNode
from nbgrader.api import Gradebook

from course_utils._paths import course_paths
from course_utils.checks.solutions import without_markers
from course_utils.classroom import lessons

from ..course.folder import Course
from ..course.master import Master, released_masters

_RUBRIC = re.compile(r"^\*\*Rubric\b.*$", re.MULTILINE)


@dataclass(frozen=True)
class Question:
    """A question whose answer cell stands at `index` in its master.

    Attributes
    ----------
    task, model
        The cell that asks it, and the answer cell of the source without its rubric.
    rubric
        What a full answer says. Each item is worth an equal share of the points.
    is_rubric_borrowed
        Whether the source has none, so that the installed lesson's stands in.
    """

    master: Master
    index: int
    task: NotebookNode | None
    model: NotebookNode
    rubric: list[str]
    is_rubric_borrowed: bool

    @property
    def name(self) -> str:
        return lessons.grade_id(self.master.notebook.cells[self.index])

    @property
    def points(self) -> float:
        return self.master.points[self.name]


def read_questions(course: Course, gradebook: Gradebook) -> list[Question]:
    """Return the questions of every released lesson, in course order."""
    installed, questions = {path.stem: path for path in course_paths()}, []
    for master in released_masters(course, gradebook):
        models = _answer_cells(lessons.read(course.notebook("source", master.name)))
        path = installed.get(master.name)
        fallbacks = _answer_cells(lessons.read(path)) if path else {}
        for index, cell in enumerate(master.notebook.cells):
            if not lessons.is_answer(cell) or (name := lessons.grade_id(cell)) not in master.points:
                continue
            model = models.get(name, cell)
            text, own = split_rubric(model.source)
            rubric = own or (split_rubric(fallbacks[name].source)[1] if name in fallbacks else [])
            model = NotebookNode({**model, "source": text})
            questions.append(
                Question(master, index, _task(master, index), model, rubric, rubric != own)
            )
    return questions


def split_rubric(source: str) -> tuple[str, list[str]]:
    """Return the text of a model answer, and the items of the rubric that ends it."""
    text, *rest = _RUBRIC.split(without_markers(source), maxsplit=1)
    items = re.split(r"^[-*] +", "".join(rest), flags=re.MULTILINE)[1:]
    return text.strip(), [" ".join(item.split()) for item in items]


def _answer_cells(notebook: NotebookNode) -> dict[str, NotebookNode]:
    return {lessons.grade_id(cell): cell for cell in notebook.cells if lessons.is_answer(cell)}


def _task(master: Master, index: int) -> NotebookNode | None:
    above = reversed(master.notebook.cells[:index])
    return next((c for c in above if c.cell_type == "markdown" and not lessons.is_answer(c)), None)
