"""Turn an executed lesson, or an assignment, into a page of the book."""

import copy
import html
import re

from nbformat import NotebookNode, from_dict

from course_utils.checks.solutions import without_markers

from .. import lessons
from ..signposts import figure_description, only_draws, with_links
from . import live


def as_page(notebook: NotebookNode, live_name: str | None = None) -> NotebookNode:
    """Return a copy with every answer folded, and a still figure in place of each slider.

    With a `live_name`, the page leads to that notebook of the live site.
    """
    page = copy.deepcopy(notebook)
    for cell in page.cells:
        if cell.cell_type == "markdown":
            cell.source = with_links(cell.source)
        for name, forms in cell.pop("attachments", {}).items():  # Sphinx knows no attachments.
            address = f"data:image/png;base64,{forms['image/png']}"
            cell.source = cell.source.replace(f"attachment:{name}", address)
        if lessons.is_answer(cell):
            cell.source = without_markers(cell.source)
            if cell.cell_type == "code":
                _fold(cell, "Worked solution")
            else:
                fold = '<details class="model-answer"><summary>Model answer</summary>'
                cell.source = f"{fold}\n\n{cell.source}\n\n</details>"
        elif only_draws(cell):
            _fold(cell, "Plotting code")
        for output in cell.get("outputs", []):
            _describe(cell, output, live_name)
    if live_name:
        page.cells[0].source = with_buttons(page.cells[0].source, live_name)
    return page


def tasks_only(sheet: NotebookNode) -> NotebookNode:
    """Return an assignment's text, without its code and its answers."""
    tasks = copy.deepcopy(sheet)
    tasks.cells = [c for c in tasks.cells if c.cell_type == "markdown" and not lessons.is_answer(c)]
    return tasks


def with_buttons(text: str, notebook: str) -> str:
    """Put, below the heading of `text`, the ways to work on a notebook of the live site."""
    heading, _, rest = text.partition("\n")
    buttons = (
        f'<p class="ways"><a class="live-button" href="{live.link(notebook)}">Do it in your browser'
        f'</a> <a href="{live.FOLDER}/files/{notebook}" download>Download the notebook</a></p>'
    )
    return f"{heading}\n\n{buttons}\n{rest}"


def _fold(cell: NotebookNode, label: str) -> None:
    cell.metadata["tags"] = ["hide-input"]
    cell.metadata["mystnb"] = from_dict({"code_prompt_show": label, "code_prompt_hide": label})


def _describe(cell: NotebookNode, output: NotebookNode, live_name: str | None) -> None:
    """Give an output that is a figure its alt text and, if it had sliders, a caption."""
    forms, description = output.get("data", {}), figure_description(cell)
    if "image/png" in forms:
        output.data = {"image/png": forms["image/png"]}
        options = cell.metadata.setdefault("mystnb", from_dict({}))
        options["image"] = from_dict({"alt": description})
        if "sliders" in (setting := forms.get("text/plain", "")):
            options["figure"] = from_dict({"caption": _still_caption(setting, live_name)})
    elif description and "text/html" in forms:  # An animation.
        label = f'role="figure" aria-label="{html.escape(description)}"'
        forms["text/html"] = f"<div {label}>{forms['text/html']}</div>"


def _still_caption(setting: str, live_name: str | None) -> str:
    where = "in your own copy of the lesson"
    if live_name:
        where = f'when you <a href="{live.link(live_name)}">do the lesson in your browser</a>'
    plain = re.sub(r"([\\*_$`\[\]<])", r"\\\1", setting)
    return f"{plain} Here it is a still. The sliders move {where}."
