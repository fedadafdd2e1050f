"""The form that every committed lesson keeps."""

import re

import numpy as np
import pytest

from course_utils._paths import course_paths, lesson_paths, short_name
from course_utils.checks.lessons import exercises
from course_utils.classroom import lessons
from course_utils.classroom.execution import execute
from course_utils.classroom.signposts import figure_description

each_lesson = pytest.mark.parametrize("path", lesson_paths(), ids=lambda p: f"lesson{p.name[:2]}")
each_notebook = pytest.mark.parametrize("path", course_paths(), ids=lambda p: short_name(p.stem))


def cells(path, kind):
    return [cell for cell in lessons.read(path).cells if cell.cell_type == kind]


def test_lessons_and_checks_list_the_same_exercises_under_distinct_names():
    everything = [cell for path in lesson_paths() for cell in lessons.read(path).cells]
    tested = [lessons.grade_id(cell) for cell in everything if lessons.is_test(cell)]
    assert sorted(tested) == sorted(exercise.name for exercise in exercises())
    everything = [cell for path in course_paths() for cell in lessons.read(path).cells]
    names = [name for cell in everything if (name := lessons.grade_id(cell))]
    assert len(names) == len(set(names))


@each_lesson
def test_lesson_has_every_part(path):
    prose, code = cells(path, "markdown"), cells(path, "code")
    assert "you can" in prose[0].source
    assert prose[-1].source.startswith("## Summary") and "Further reading" in prose[-1].source
    assert any(lessons.is_answer(cell) for cell in prose)
    assert any("figures.slider" in cell.source for cell in code)


@each_lesson
def test_every_exercise_has_folded_hints(path):
    everything = lessons.read(path).cells
    for above, cell in zip(everything, everything[1:]):
        if cell.cell_type == "code" and lessons.is_answer(cell):
            assert above.source.count("<details>") >= 2, lessons.grade_id(cell)


@each_lesson
def test_code_cells_are_short(path):
    without_description = (
        re.sub(r"\A(# Figure:.*\n)(# .*\n)+", r"\1", cell.source) for cell in cells(path, "code")
    )
    lines = [len(source.splitlines()) for source in without_description]
    assert np.median(lines) <= 8
    assert np.mean(np.array(lines) <= 20) >= 0.9


@each_notebook
def test_opening_gives_the_time_and_says_that_this_version_is_solved(path):
    opening = lessons.read(path).cells[0].source
    assert opening.startswith(f"# {short_name(path.stem)} ") and "solved version" in opening
    assert re.search(r"\*\*Time:\*\*\D*\d+\s+minutes", opening)


@each_notebook
def test_every_question_has_a_rubric_and_every_sketch_a_description(path):
    for cell in cells(path, "markdown"):
        if lessons.is_answer(cell):
            assert len(re.findall("^- ", cell.source.partition("**Rubric**")[2], re.M)) >= 2, (
                cell.id
            )
        shown = re.findall(r"!\[[^\]]{40,}\]\(attachment:(.*?)\)", cell.source)
        assert set(shown) == set(cell.get("attachments", {}))


@each_lesson
def test_every_figure_and_animation_has_a_description_of_its_own(path):
    descriptions = []
    for cell in cells(path, "code"):
        shown = [output.get("data", {}) for output in cell.outputs]
        if count := sum("image/png" in s or "<img" in s.get("text/html", "") for s in shown):
            descriptions.append(text := figure_description(cell))
            assert count == 1 and len(text.split()) >= 15 and text.endswith("."), cell.source
    assert len(set(descriptions)) == len(descriptions) > 0


@each_lesson
def test_quick_questions_have_one_right_option_and_explain_each(path):
    questions = [c.source for c in cells(path, "markdown") if 'class="option"' in c.source]
    assert questions
    for question in questions:
        signs = re.findall(r"</summary>\s+([✓✗]) \S", question)
        assert len(signs) == question.count("<summary>") >= 3 and signs.count("✓") == 1


@each_notebook
def test_stored_outputs_are_whole_and_clean(path):
    code = cells(path, "code")
    assert path.stat().st_size < 1_000_000
    # nbval passes a cell that was never run.
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    for cell in code:
        assert "NBVAL_" not in cell.source and not cell.metadata.get("tags")
        for output in cell.outputs:
            assert output.output_type != "error" and output.get("name") != "stderr"
        if lessons.is_test(cell):
            statuses = [verdict.status for verdict in lessons.verdicts(cell)]
            assert statuses == ["right"] * (2 if path in lesson_paths() else 1)


@each_notebook
def test_untouched_student_copy_runs_to_the_end(path, tmp_path):
    notebook = lessons.student_copy(lessons.read(path))
    assert not re.search("BEGIN SOLUTION|HIDDEN TESTS", str(notebook))
    execute(notebook, tmp_path)
    for cell in notebook.cells:
        assert all(output.get("name") != "stderr" for output in cell.get("outputs", []))
        if lessons.is_test(cell):
            assert [verdict.status for verdict in lessons.verdicts(cell)] == ["not attempted"]
