"""Help a reader through a notebook: link what it cites, frame the tasks, fold what only draws.

`lessons.without_study_aids` takes all of this out of the text again, so grading never sees it.
"""

import re
from itertools import takewhile

from nbformat import NotebookNode

from .._paths import course_paths, short_name
from . import lessons

#: The colour of the bar beside each kind of task.
_BARS = {"Exercise": "#0072B2", "Task": "#0072B2", "Question": "#E69F00", "Quick": "#CC79A7"}
#: A task runs from its heading to the next heading of its rank or above, or to the end of the cell.
_TASK = re.compile(rf"^### ({'|'.join(_BARS)})\b.*?(?=\n\n###? |\Z)", re.MULTILINE | re.DOTALL)
_NAME = r"(?:\d\d|A\d)\b"
_CITATION = re.compile(
    # No link can stand in a heading, another link, a picture's description, code or a formula.
    r"^#[^\n]*|\[[^\]]*\]\([^)]*\)|<summary>.*?</summary>|`[^`]*`|\$\$.*?\$\$|\$[^$]*\$"
    rf"|\b(?P<cited>(?:[Ll]esson|[Aa]ssignment)s?\s{_NAME}(?:(?:,\s|\s(?:and|or|to)\s|–){_NAME})*)",
    re.MULTILINE | re.DOTALL,
)


def add_signposts(notebook: NotebookNode) -> None:
    """Give a student's notebook its links, frames and folds."""
    for cell in notebook.cells:
        if only_draws(cell):
            cell.metadata["jupyter"] = {"source_hidden": True}
        elif cell.cell_type == "markdown" and not lessons.grade_id(cell):
            cell.source = _TASK.sub(_framed, with_links(lessons.without_study_aids(cell.source)))


def only_draws(cell: NotebookNode) -> bool:
    """Say whether a cell holds plotting code that a student need not read."""
    is_figure = cell.cell_type == "code" and cell.source.startswith("# Figure:")
    return is_figure and not lessons.is_answer(cell)


def figure_description(cell: NotebookNode) -> str:
    """Return the comment lines below a cell's `# Figure:` line, for those who cannot see it."""
    below = cell.source.splitlines()[1:] if only_draws(cell) else []
    return " ".join(line[2:] for line in takewhile(lambda line: line.startswith("# "), below))


def with_links(text: str) -> str:
    """Turn "lesson 04", "lessons 02 and 05" and "assignment A1" into links."""
    files = {short_name(path.stem): path.name for path in course_paths()}

    def link(name: re.Match[str]) -> str:
        return f"[{name[0]}]({files[name[1]]})" if name[1] in files else name[0]

    def links(found: re.Match[str]) -> str:
        if not found["cited"]:
            return found[0]
        return re.sub(rf"(?:^\w+[^s] )?({_NAME})", link, found[0])

    return _CITATION.sub(links, text)


def _framed(task: re.Match[str]) -> str:
    colour = _BARS[task[1]]
    style = f"border-left: 5px solid {colour}; padding: 2px 12px 8px; margin-bottom: 4px"
    return "\n\n".join([lessons.aid(f'<div style="{style}">'), task[0], lessons.aid("</div>")])
