"""Which cells end up in the notebook that is graded, and which of them are run."""

import copy
import re

import nbformat
import pytest
from classroom.teaching import kit
from classroom.teaching.kit import RIGHT, TINY, cell, handout
from hypothesis import given
from hypothesis import strategies as st
from nbformat import v4
from nbgrader.nbgraderformat import MetadataValidator

from course_utils.classroom import lessons
from course_utils.classroom.student import copies
from course_utils.classroom.teaching.collect.notebook_files import cells_of
from course_utils.classroom.teaching.collect.recognition import count_answers
from course_utils.classroom.teaching.course.master import Master, read_master
from course_utils.classroom.teaching.grade.cell_selection import cells_to_run
from course_utils.classroom.teaching.grade.repair import rebuild

ANSWER = "ar1_spectrum-answer"


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    return kit.new_course(tmp_path_factory.mktemp("course"), TINY)


@pytest.fixture(scope="module")
def master(course):
    return read_master(course, TINY)


def test_answers_in_new_cells_are_found(course, master):
    work = handout(course, TINY, solved=False)
    work.cells.insert(-1, v4.new_markdown_cell("Because."))
    work.cells += [v4.new_code_cell("helper = 1"), v4.new_code_cell(RIGHT[ANSWER])]
    notebook, notes = rebuild(cells_of(work), master, 5)
    assert cell(notebook, "why").source == "Because."
    at = notebook.cells.index(cell(notebook, ANSWER))
    assert [c.source for c in notebook.cells[at - 1 : at + 1]] == ["helper = 1", RIGHT[ANSWER]]
    assert notes == [f"{n}: the answer was found in another cell" for n in ("ar1_spectrum", "why")]


@pytest.mark.parametrize("is_test", [False, True])
def test_an_answer_typed_into_another_cell_is_found(course, master, is_test):
    work = handout(course, TINY, ar1_spectrum=cell(master.handout, ANSWER).source)
    host = cell(work, "ar1_spectrum") if is_test else work.cells[2]
    host.source = f"{RIGHT[ANSWER]}\n{host.source}"
    notebook, notes = rebuild(cells_of(work), master, 5)
    assert RIGHT[ANSWER] in cell(notebook, ANSWER).source
    assert "check(" not in cell(notebook, ANSWER).source
    assert notes[0] == "ar1_spectrum: the answer was found in another cell"
    assert not any("defines it too" in note for note in notes)


def test_definitions_typed_into_a_test_run_before_it(course, master):
    work, own = (
        handout(course, TINY),
        "from functools import cache\n@cache\ndef one():\n    return 1",
    )
    cell(work, "ar1_spectrum").source = f"{own}\nprint(one())"
    notebook, _ = rebuild(cells_of(work), master, 5)
    assert notebook.cells[notebook.cells.index(cell(notebook, "ar1_spectrum")) - 1].source == own


@pytest.mark.parametrize("words", ["Old kicks pile up.", "# Old kicks pile up."])
def test_a_written_answer_in_a_code_cell_is_found(course, master, words):
    work = handout(course, TINY)
    work.cells[-1:-1] = map(v4.new_code_cell, ["print(1)", "%time x = 1", words])
    assert cell(rebuild(cells_of(work), master, 5)[0], "why").source == words


def test_a_written_answer_in_its_question_is_found(course, master):
    work = handout(course, TINY)
    work.cells[-3].source += "\nOld kicks pile up."
    notebook, notes = rebuild(cells_of(work), master, 5)
    assert cell(notebook, "why").source.endswith("pile up.")
    assert notes == ["why: the answer was found in another cell"]


@pytest.mark.parametrize(
    "deleted",
    [
        "<!-- aid -->",
        "<!-- /aid -->",
        "<!-- /?aid -->",
        "<!-- aid -->.*</summary>",
        "</details>.*",
        "<!-- aid -->|</details>.*",
    ],
)
def test_a_model_answer_that_lost_its_markers_is_not_the_students(
    course, master, monkeypatch, deleted
):
    monkeypatch.setattr(copies, "course_paths", lambda: [course.notebook("source", TINY)])
    work = dict(copies.study_notebooks())[f"{TINY}.ipynb"]
    model = next(each for each in work.cells if "Old kicks" in each.source)
    model.source = re.sub(deleted, "", model.source, flags=re.DOTALL)
    for notebook in (work, kit.stripped(copy.deepcopy(work))):
        assert "Old kicks" not in str(rebuild(cells_of(notebook), master, 5)[0])
        assert count_answers(cells_of(notebook), master) == 0

    work.cells.insert(work.cells.index(model) + 1, v4.new_markdown_cell("My own words."))
    assert cell(rebuild(cells_of(work), master, 5)[0], "why").source == "My own words."


def test_a_second_definition_is_reported(course, master):
    work = handout(course, TINY)
    work.cells.append(v4.new_code_cell("def my_ar1_spectrum(f, c, dt):\n    return 1"))
    notebook, notes = rebuild(cells_of(work), master, 5)
    assert cell(notebook, ANSWER).source == RIGHT[ANSWER]
    assert notes == ["ar1_spectrum: another cell defines it too; the last above the test counts"]


def test_a_blank_duplicate_does_not_undo_an_answer(course, master):
    work = handout(course, TINY)
    kit.insert(work, "ar1_spectrum", cell(handout(course, TINY, solved=False), ANSWER))
    notebook, _ = rebuild(cells_of(work), master, 5)
    assert [c.source for c in notebook.cells if "def my_ar1_spectrum" in c.source] == [
        RIGHT[ANSWER]
    ]


def test_a_deleted_answer_is_reported_and_a_changed_kind_undone(course, master):
    work = handout(course, TINY, why="See the sketch.")
    work.cells.remove(cell(work, "ar1_coefficient-answer"))
    cell(work, ANSWER).cell_type = "markdown"
    cell(work, "why").attachments = sketch = {"a.png": {"image/png": "AAAA"}}
    notebook, notes = rebuild(cells_of(work), master, 5)
    assert notes == ["ar1_coefficient: the answer cell is missing"]
    assert (cell(notebook, ANSWER).cell_type, cell(notebook, "why").attachments) == ("code", sketch)


def test_an_untouched_copy_for_self_study_has_no_answers(course, master):
    copy_for_study = lessons.student_copy(lessons.read(course.notebook("source", TINY)))
    assert count_answers(cells_of(copy_for_study), master) == 0


def test_the_courses_imports_run_before_a_students_broken_ones(course, master):
    work = handout(course, TINY)
    imports = work.cells[1].source
    work.cells[1].source = "import not_installed\n" + imports
    cells = rebuild(cells_of(work), master, 5)[0].cells
    assert [c.source for c in cells[1:3]] == [imports, work.cells[1].source]


JUNK = st.sampled_from([None, 3, "", "raw", "\ud800", [1], {"nbgrader": 1}, {"tags": 2}])
FIELDS = st.sampled_from(["cell_type", "source", "id", "metadata", "attachments"])


@given(data=st.data())
def test_any_mangling_gives_a_valid_notebook_with_the_courses_tests(course, master, data):
    work = handout(course, TINY)
    expected = list(filter(lessons.is_test, rebuild(cells_of(work), master, 5)[0].cells))
    cells = [copy.deepcopy(c) for c in data.draw(st.lists(st.sampled_from(work.cells)))]
    for each in cells:
        each.update(data.draw(st.dictionaries(FIELDS, JUNK, max_size=2)))
    notebook, _ = rebuild(cells_of({"cells": cells}), master, 5)
    nbformat.validate(notebook)
    MetadataValidator().validate_nb(notebook)
    tests = filter(lessons.is_test, notebook.cells)
    assert [(c.source, c.metadata) for c in tests] == [(c.source, c.metadata) for c in expected]


LESSON = [
    "import numpy as np",
    "x = np.ones(3)",
    "x.sort()",
    "scale = 2",
    "def scaled(y): return scale * y",
    "from math import tau",
    "figure = scale * np.zeros(3)",
]


@pytest.mark.parametrize(
    ("body", "test", "expected"),
    [
        ("np.sum(x)", "check('a', f)", [0, 1, 2]),
        ("[x for x in a] + np.pi", "check('a', f)", [0]),
        ("scaled(tau)", "check('a', f)", [0, 3, 4, 5]),
        ("globals()['x']", "check('a', f)", range(7)),
        ("a", "assert f(1)", range(7)),
    ],
)
def test_a_lesson_cell_is_run_if_an_answer_may_need_it(body, test, expected):
    answer = kit.marked(v4.new_code_cell(f"def f(a): return {body}"), "a-answer", True)
    graded = [answer, kit.marked(v4.new_code_cell(test), "a", False, 1)]
    cells = [*map(v4.new_code_cell, LESSON), *graded, v4.new_code_cell("x = 0")]
    notebook = v4.new_notebook(cells=cells)
    chosen = cells_to_run(notebook, Master("a", notebook, notebook, notebook))
    assert chosen == [cells[i] for i in expected] + graded
