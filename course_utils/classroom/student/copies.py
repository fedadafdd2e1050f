"""The notebooks of a student who works alone: the home notebook, and a copy of each lesson."""

import re
from collections.abc import Iterator
from pathlib import Path

from nbformat import NotebookNode, from_dict, v4

from course_utils._paths import FORMULA_SHEET, course_paths, sheet_paths
from course_utils.checks.solutions import without_markers

from .. import lessons
from ..signposts import add_signposts, with_links

#: Its name puts it first in JupyterLab's list of files.
HOME = "0_home.ipynb"

_TIME = re.compile(r"\*\*Time:\*\*\D*(\d+)\s+minutes")
_WELCOME = """\
# Wind & Wave Spectra

This course takes you from a measured wind record to the random loads on an offshore wind turbine.
In a lesson you write one algorithm at a time, and a check tells you whether it is right. In an
assignment you get a raw file of your own, and do the whole analysis.

Work from the top down. Each assignment follows the last lesson that it needs, so A3 comes
before A2. The [formula sheet]({formulas}) has the main symbols and formulas.

If you work on the course's web site, your notebooks are kept in this browser alone. To keep a copy
or hand one in, right-click it in the list of files and choose Download.

| Notebook | Minutes |
|:--|--:|
{rows}"""
_PROGRESS = """\
## Your progress

Click the cell below and press Shift+Enter. It reads your notebooks as you last saved them, and
runs none of them."""
# --no-deps leaves Colab's own versions of IPython, ipywidgets and NumPy as they are.
_SET_UP = """\
# Set-up for Colab. Anywhere else, this cell does nothing.
import importlib.util
import sys
from pathlib import Path

if "google.colab" in sys.modules and not importlib.util.find_spec("course_utils"):
    wheel = {wheel}
    if not wheel:
        raise SystemExit("Upload the course's .whl file in the Files pane, and run this again.")
    get_ipython().run_line_magic("pip", f'install --quiet --no-deps rainflow "{{wheel}}"')
    importlib.invalidate_caches()
# End of the set-up."""
_UPLOADED = 'max(Path().glob("wind_wave_course-*.whl"), default=None)'


def study_notebooks(wheel: str | None = None) -> Iterator[tuple[str, NotebookNode]]:
    """Yield the name and content of each notebook. `wheel` is where Colab finds the package."""
    sources = {path: lessons.read(path) for path in course_paths()}
    yield HOME, _home(sources)
    links = [f"[{lessons.title(source)}]({path.name})" for path, source in sources.items()]
    for number, (path, source) in enumerate(sources.items()):
        ways = [f"[Home]({HOME})", f"[Formula sheet]({FORMULA_SHEET.name})"]
        ways += [f"**Next:** {link}" for link in links[number + 1 : number + 2]]
        yield path.name, _study_copy(source, " · ".join(ways), wheel)


def _study_copy(source: NotebookNode, ways: str, wheel: str | None) -> NotebookNode:
    notebook = lessons.student_copy(source)
    add_signposts(notebook)
    set_up = v4.new_code_cell(_SET_UP.format(wheel=repr(wheel) if wheel else _UPLOADED), id="colab")
    set_up.metadata["jupyter"] = {"source_hidden": True}

    opening, *rest = notebook.cells
    opening.source += "\n\n" + lessons.aid(ways)
    notebook.cells = [opening, set_up]
    for cell, solved in zip(rest, source.cells[1:]):
        notebook.cells.append(cell)
        if lessons.is_answer(cell) and cell.cell_type == "markdown":
            notebook.cells.append(_model_answer(solved))
    notebook.cells.append(v4.new_markdown_cell(lessons.aid(f"---\n\n{ways}"), id="onwards"))
    return notebook


def _model_answer(solved: NotebookNode) -> NotebookNode:
    text = with_links(without_markers(solved.source))
    fold = f"{lessons.MODEL_FOLD}\n\n{text}\n\n</details>"
    return v4.new_markdown_cell(lessons.aid(fold), id=f"{lessons.grade_id(solved)}-model")


def _home(sources: dict[Path, NotebookNode]) -> NotebookNode:
    rows = []
    for path, source in sources.items():
        link = f"[{lessons.title(source)}]({path.name})"
        name = f"**Assignment** {link}" if path in sheet_paths() else link
        time = _TIME.search(source.cells[0].source)
        rows.append(f"| {name} | {time[1] if time else ''} |")
    welcome = _WELCOME.format(formulas=FORMULA_SHEET.name, rows="\n".join(rows))
    code = "from course_utils.classroom import show_progress\n\nshow_progress()"
    cells = [
        v4.new_markdown_cell(welcome, id="map"),
        v4.new_markdown_cell(_PROGRESS, id="progress"),
        v4.new_code_cell(code, id="show-progress"),
    ]
    return v4.new_notebook(cells=cells, metadata=from_dict(next(iter(sources.values())).metadata))
