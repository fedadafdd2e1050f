"""The parts of a lesson notebook, and the student's copy of it."""

import copy
import re
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbgrader.preprocessors import ClearHiddenTests, ClearOutput, ClearSolutions, LockCells

from ..assignments import cells as sheet_cells
from ..checks.engine.verdict import METADATA_KEY, Verdict
from ..checks.solutions import ANSWER_SUFFIX

CODE_STUB = "# Your code here.\nraise NotImplementedError"
TEXT_STUB = "*Write your answer here.*"

#: Opens the fold of a model answer in a study copy.
MODEL_FOLD = "<details><summary>Model answer: write yours first</summary>"

#: What a copy adds to the text of its lesson, in each of its forms. See `signposts`.
_AIDS = re.compile(
    r"\s*<!-- aid -->(?:(?!<!-- aid -->).)*?<!-- /aid -->"
    # A model answer whose markers were damaged is known by the start of its fold, or by the end.
    rf"|\s*(?:<!-- aid -->\s*)?{MODEL_FOLD}.*?(?:</details>(?:\s*<!-- /aid -->)?|\Z)"
    rf"|\A(?:(?!<!-- aid -->|{MODEL_FOLD}).)*?</details>\s*<!-- /aid -->"
    r"|\A# Set-up for Colab\b.*?# End of the set-up\."
    r"|\s*\*To compare with the model answer, run\* `[^`]*` \*in a new cell\.\*",
    re.DOTALL,
)
_LINK = re.compile(r"\[([\w ]+)\]\(\d\d[a-z]?_\w+\.ipynb\)")


def read(path: Path) -> NotebookNode:
    """Read a notebook."""
    return nbformat.reads(path.read_text(encoding="utf-8-sig"), as_version=4)


def read_if_sound(path: Path) -> NotebookNode | None:
    """Read a student's notebook, or return None if the file is no notebook."""
    try:
        notebook = read(path)
        return notebook if all(isinstance(cell.source, str) for cell in notebook.cells) else None
    except Exception:  # nbformat has many ways to fail on what is no notebook.
        return None


def as_bytes(notebook: NotebookNode) -> bytes:
    """Return the content of a notebook's file."""
    return nbformat.writes(notebook).encode(errors="replace") + b"\n"


def write(notebook: NotebookNode, path: Path, mode: str = "w") -> None:
    """Write a notebook. With ``mode="x"`` an existing file is an error."""
    content = as_bytes(notebook)
    with path.open(mode + "b") as file:
        file.write(content)


def title(notebook: NotebookNode) -> str:
    """Return the heading of a lesson."""
    return notebook.cells[0].source.splitlines()[0].lstrip("# ")


def grade_id(cell: NotebookNode) -> str:
    """Return nbgrader's name for a cell, or nothing."""
    return cell.metadata.get("nbgrader", {}).get("grade_id", "")


def is_answer(cell: NotebookNode) -> bool:
    """Say whether the student writes in this cell."""
    return bool(cell.metadata.get("nbgrader", {}).get("solution"))


def is_test(cell: NotebookNode) -> bool:
    """Say whether this cell checks an exercise, whose name is then its `grade_id`."""
    return bool(cell.metadata.get("nbgrader", {}).get("grade")) and not is_answer(cell)


def verdicts(cell: NotebookNode) -> list[Verdict]:
    """Return the verdicts that an executed cell showed."""
    found = (output.get("metadata", {}).get(METADATA_KEY) for output in cell.get("outputs", []))
    return [Verdict(**fields) for fields in found if fields]


def errors(cell: NotebookNode) -> list[NotebookNode]:
    """Return the outputs of an executed cell that are exceptions."""
    return [output for output in cell.get("outputs", []) if output.output_type == "error"]


def cell_name(notebook: NotebookNode, index: int) -> str:
    """Name a code cell so that a person can find it: by its number when run, and how it starts."""
    number = sum(cell.cell_type == "code" for cell in notebook.cells[: index + 1])
    start = notebook.cells[index].source.strip().partition("\n")[0]
    return f"code cell {number} ({start:.60})"


def aid(text: str) -> str:
    """Mark Markdown as an addition to a lesson's text, which `without_study_aids` takes out."""
    return f"<!-- aid -->\n\n{text}\n\n<!-- /aid -->"


def without_study_aids(source: str) -> str:
    """Return a cell's text without what a copy adds: links, frames, model answers and set-up."""
    text, found = _AIDS.subn("", source)
    return _LINK.sub(r"\1", text.strip() if found else text)


def without_hidden_tests(notebook: NotebookNode) -> NotebookNode:
    """Return a copy of a lesson with no hidden tests and no outputs."""
    notebook = copy.deepcopy(notebook)
    for step in (ClearOutput(), ClearHiddenTests()):
        notebook, _ = step.preprocess(notebook, {})
    for cell in notebook.cells:
        cell.source = without_study_aids(cell.source)
    return notebook


def sheet_name(notebook: NotebookNode) -> str:
    """Return the name of the assignment that a notebook holds, such as "A1", or nothing."""
    names = ((name, name.partition("-")[0]) for name in map(grade_id, notebook.cells))
    setups = (sheet for name, sheet in names if name == sheet_cells.setup_cell(sheet))
    return next((sheet for sheet in setups if re.fullmatch(r"A\d+", sheet)), "")


def blank_sheet(notebook: NotebookNode, **settings: Any) -> None:
    """Empty the code answers of an assignment, and give its set-up cell these `settings`."""
    sheet = sheet_name(notebook)
    for cell in notebook.cells:
        if grade_id(cell) == sheet_cells.setup_cell(sheet):
            cell.source = sheet_cells.setup_source(sheet, **settings)
        elif is_answer(cell) and cell.cell_type == "code" and grade_id(cell).startswith(sheet):
            cell.source = sheet_cells.code_stub(grade_id(cell))


def student_copy(notebook: NotebookNode) -> NotebookNode:
    """Return a lesson for study alone: no solutions, but a note on how to see each."""
    notebook = without_hidden_tests(notebook)
    for step in (ClearSolutions(code_stub={"python": CODE_STUB}, text_stub=TEXT_STUB), LockCells()):
        notebook, _ = step.preprocess(notebook, {})
    if sheet := sheet_name(notebook):
        blank_sheet(notebook)
    for cell in notebook.cells:
        # Protect the cells from a slip of the keyboard, but leave them open to experiment.
        cell.metadata.pop("editable", None)
        if is_answer(cell) and cell.cell_type == "code" and not sheet:
            call = f'solution("{exercise_name(cell)}")'
            note = f"# Your code here. Still stuck after the hints? Run {call}."
            cell.source = cell.source.replace("# Your code here.", note, 1)
    return notebook


def squeezed(text: str) -> str:
    """Return `text` without white space, which editors and formatters change."""
    return "".join(text.split())


def exercise_name(cell: NotebookNode) -> str:
    """Return the name that an answer cell and its test share."""
    return grade_id(cell).removesuffix(ANSWER_SUFFIX)
