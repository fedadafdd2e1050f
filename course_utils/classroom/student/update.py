"""Carry a student's work over into a newer version of a notebook.

A copy lists the digests of the cells that it was made with. Any other cell is the student's work.
"""

import copy
import functools
import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

from nbformat import NotebookNode, v4

from .. import lessons

_KEY = "windwave_copy"
_DEFINITION = re.compile(r"^def \w+\(", re.MULTILINE)
_EDITED = "*The lesson has changed here. Below is your edited version of the earlier cell.*"


def digest(cell: NotebookNode) -> str:
    """Return a short fingerprint of a cell's text."""
    return _fingerprint(lessons.squeezed(cell.source))


def _fingerprint(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:10]


def stamp(notebook: NotebookNode) -> None:
    """Note in a fresh copy which cells and which sketches it was made with."""
    notebook.metadata[_KEY] = {"format": 1, "cells": " ".join(map(digest, notebook.cells))}
    if sketches := [cell.attachments for cell in notebook.cells if cell.get("attachments")]:
        notebook.metadata[_KEY]["sketches"] = _fingerprint(json.dumps(sketches, sort_keys=True))


def is_outdated(old: NotebookNode, new: NotebookNode) -> bool:
    """Say whether `old` is a study copy of another version than the stamped copy `new`.

    A handout, which has nbgrader's checksums, is the instructor's to renew.
    """
    is_handout = any("checksum" in cell.metadata.get("nbgrader", {}) for cell in old.cells)
    return not is_handout and old.metadata.get(_KEY) != new.metadata[_KEY]


def carried_over(old: NotebookNode, new: NotebookNode) -> NotebookNode:
    """Return the stamped copy `new`, with the answers, edits and own cells of `old` in it."""
    new = copy.deepcopy(new)
    made_with = set(old.metadata.get(_KEY, {}).get("cells", "").split()) or _unstamped_digests()
    given = made_with | set(map(digest, new.cells))
    pairs = _pairs(old.cells, new.cells)
    paired_code = {digest(old.cells[i]) for i in pairs if _is_given_code(old.cells[i])}
    cells, below, place = list(new.cells), defaultdict[int, list](list), 0

    for number, cell in enumerate(old.cells):
        is_work = digest(cell) not in given and bool(cell.source.strip())
        if number not in pairs:
            if is_work or digest(cell) in paired_code:  # To run a cell twice is work too.
                below[place].append(_as_own(cell))
            elif cell.source.strip():  # What follows may need the cells that replace this one.
                place = max(place, _gap(number, pairs, len(cells)).stop - 1)
            continue
        place = pairs[number]
        fresh = new.cells[place]
        if not is_work:
            if digest(cell) == digest(fresh) and cell.cell_type == fresh.cell_type == "code":
                cells[place] = _filled(fresh, cell)  # Its outputs hold the student's progress.
        elif lessons.is_answer(fresh) or digest(fresh) in made_with:
            cells[place] = _filled(fresh, cell)
        else:
            below[place] += [v4.new_markdown_cell(lessons.aid(_EDITED)), _as_own(cell)]

    new.cells = [each for index, cell in enumerate(cells) for each in (cell, *below[index])]
    return new


def _pairs(old: list[NotebookNode], new: list[NotebookNode]) -> dict[int, int]:
    """Return, for the index of each old cell that the new version has too, its index there.

    A surer sign is tried on all cells before a weaker one, so no draft takes an answer's place.
    """
    pairs: dict[int, int] = {}

    def pair(is_same: Callable[[NotebookNode, NotebookNode], bool], in_order: bool = False) -> None:
        for number, cell in enumerate(old):
            if number not in pairs:
                taken = set(pairs.values())
                places = _gap(number, pairs, len(new)) if in_order else range(len(new))
                for index in places:
                    if index not in taken and is_same(cell, new[index]):
                        pairs[number] = index
                        break

    pair(lambda cell, fresh: _same_name(cell, fresh) and _same_id(cell, fresh))
    pair(_same_name)
    pair(lambda cell, fresh: not lessons.grade_id(cell) and _same_id(cell, fresh))
    pair(_same_text, in_order=True)
    pair(_same_text)
    pair(_same_function, in_order=True)
    pair(_same_function)
    if not any(map(lessons.grade_id, old)):  # An editor has stripped the metadata.
        pair(_could_answer, in_order=True)
    return pairs


def _gap(number: int, pairs: dict[int, int], count: int) -> range:
    """Return the new indices between those of the paired cells above and below an old cell."""
    above = max((each for each in pairs if each < number), default=None)
    below = min((each for each in pairs if each > number), default=None)
    return range(0 if above is None else pairs[above] + 1, count if below is None else pairs[below])


def _same_name(cell: NotebookNode, fresh: NotebookNode) -> bool:
    return lessons.grade_id(cell) == lessons.grade_id(fresh) != ""


def _same_id(cell: NotebookNode, fresh: NotebookNode) -> bool:
    ids = (cell.get("id"), cell.metadata.get("id"))  # Colab moves the id.
    return fresh.id in ids and (cell.cell_type == fresh.cell_type or lessons.is_answer(fresh))


def _same_text(cell: NotebookNode, fresh: NotebookNode) -> bool:
    if lessons.grade_id(cell) or lessons.is_answer(fresh):  # Blank answers all look alike.
        return False
    return lessons.squeezed(cell.source) == lessons.squeezed(fresh.source)


def _same_function(cell: NotebookNode, fresh: NotebookNode) -> bool:
    if not lessons.is_answer(fresh) or cell.cell_type != "code":
        return False
    return any(
        name in _DEFINITION.findall(cell.source) for name in _DEFINITION.findall(fresh.source)
    )


def _could_answer(cell: NotebookNode, fresh: NotebookNode) -> bool:
    is_open = lessons.is_answer(fresh) and not _DEFINITION.search(fresh.source)
    return is_open and cell.cell_type == fresh.cell_type and bool(cell.source.strip())


def _is_given_code(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and not lessons.is_answer(cell)


def _filled(fresh: NotebookNode, cell: NotebookNode) -> NotebookNode:
    """Return the content of `cell` with the id, metadata and sketches of `fresh`."""
    filled = copy.deepcopy(cell)
    filled["id"], filled["metadata"] = fresh.id, fresh.metadata
    if fresh.get("attachments") and filled.cell_type != "code":
        filled["attachments"] = {**filled.get("attachments", {}), **fresh.attachments}
    return filled


def _as_own(cell: NotebookNode) -> NotebookNode:
    """Return a cell with a new id, and without what ties it to the lesson."""
    ties = ("nbgrader", "deletable", "editable", "id")
    metadata = {key: value for key, value in cell.metadata.items() if key not in ties}
    return _filled(NotebookNode(id=v4.new_raw_cell().id, metadata=NotebookNode(metadata)), cell)


@functools.cache
def _unstamped_digests() -> set[str]:
    """Return the digests of all cells in the copies of format 1, which do not list their own."""
    return set(Path(__file__).with_name("format_1_cells.txt").read_text(encoding="ascii").split())
