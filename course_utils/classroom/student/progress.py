"""Show how far a student has come, from the verdicts in their saved notebooks.

This runs in the student's own kernel, also in a browser, where nbformat is not installed.
"""

import json
from pathlib import Path
from typing import Any

from course_utils._paths import course_paths
from course_utils.checks.engine.verdict import METADATA_KEY, show

_BLANK = "*Write your answer here.*"


def show_progress(folder: str | Path = ".") -> None:
    """Show, for each notebook in `folder`, which checks had passed when it was last saved."""
    rows, onwards, has_begun = [], [], False
    for path in (Path(folder, source.name) for source in course_paths()):
        if not path.is_file():
            continue
        link = f"[{path.stem.replace('_', ' ')}]({path.as_posix()})"
        try:
            cells = json.loads(path.read_text(encoding="utf-8-sig"))["cells"]
            checks, questions = _checks(cells), _questions(cells)
        except (ValueError, KeyError, TypeError, AttributeError):
            rows.append(f"| {link} | The file cannot be read. | | |")
            continue
        marks = "".join({"right": "✓", "wrong": "✗"}.get(each, "○") for each in checks)
        passed = f"{checks.count('right')} of {len(checks)}"
        rows.append(f"| {link} | {marks} | {passed} | {sum(questions)} of {len(questions)} |")
        has_begun = has_begun or any(questions) or bool({"right", "wrong"} & set(checks))
        if checks.count("right") < len(checks) or not all(questions):
            onwards.append(link)
    if not rows:
        raise ValueError(f"There is no lesson in {Path(folder).resolve()}. Name your own folder.")

    verb = "Carry on" if has_begun else "Start"
    head = f"{verb} with {onwards[0]}." if onwards else "Every notebook is complete."
    table = ["| Notebook | Checks | Passed | Questions answered |", "|:--|:--|--:|--:|", *rows]
    text = "\n".join(
        [f"**{head}**", "", *table, "", "✓ right, ✗ wrong, ○ not attempted or not run"]
    )
    show(text, {"text/markdown": text})


def _checks(cells: list[dict[str, Any]]) -> list[str]:
    """Return the status that each check cell last showed."""
    statuses = []
    for cell in cells:
        flags = cell["metadata"].get("nbgrader", {})
        if flags.get("grade") and not flags.get("solution"):
            shown = [o.get("metadata", {}).get(METADATA_KEY) for o in cell.get("outputs", [])]
            statuses.append(next((each["status"] for each in reversed(shown) if each), ""))
    return statuses


def _questions(cells: list[dict[str, Any]]) -> list[bool]:
    """Say, for each written question, whether it has an answer."""
    answers = [
        "".join(cell["source"]).partition("*To compare with the model answer")[0]
        for cell in cells
        if cell["cell_type"] == "markdown" and cell["metadata"].get("nbgrader", {}).get("solution")
    ]
    return [bool(answer.replace(_BLANK, "").strip()) for answer in answers]
