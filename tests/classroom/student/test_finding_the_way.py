"""Links, frames, folds, model answers and the home notebook."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from classroom.teaching import kit
from nbformat import v4

from course_utils._paths import course_paths
from course_utils.classroom import lessons, show_progress
from course_utils.classroom.execution import execute
from course_utils.classroom.signposts import add_signposts, with_links
from course_utils.classroom.student.copies import HOME
from course_utils.classroom.student.folder import write_student_folder

LESSON = "04_autoregressive.ipynb"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mine")
    write_student_folder(folder)
    return folder


@pytest.mark.parametrize(
    "text, linked",
    [
        ("See lesson 04.", ["lesson 04"]),
        ("Lessons 00, 02 and\n05, in 10 minutes", ["00", "02", "05"]),
        ("lesson\n04", ["04"]),
        ("lesson 99, lesson 040, `lesson 04` and $lesson 04$", []),
        ("## After lesson 04\n![As in lesson 04.](attachment:a.png)", []),
    ],
)
def test_citations_become_links_that_come_out_again(text, linked):
    assert re.findall(r"\[([\w ]+)\]\(\w+\.ipynb\)", with_links(text)) == linked
    assert lessons.without_study_aids(with_links(text)) == text


def test_tasks_are_framed_and_plotting_code_is_folded_once():
    cells = [v4.new_markdown_cell("### Exercise: a"), v4.new_markdown_cell("## Exercises")]
    notebook = v4.new_notebook(cells=[*cells, *map(v4.new_code_cell, ["# Figure: a", "x = 1"])])
    for _ in range(2):
        add_signposts(notebook)
    assert [cell.source.count("<div") for cell in notebook.cells] == [1, 0, 0, 0]
    assert ["jupyter" in cell.metadata for cell in notebook.cells] == [False, False, True, False]


def test_task_is_framed_wherever_it_stands_in_its_cell():
    text = "## Question the inputs\n\nWhy.\n\n### Task 1a\n\nDo.\n\n## Next\n\nMore."
    notebook = v4.new_notebook(cells=[v4.new_markdown_cell(text)])
    add_signposts(notebook)
    framed = notebook.cells[0].source
    assert re.findall(r"<div|</div|^#+ \w+", framed, re.MULTILINE) == [
        "## Question",
        "<div",
        "### Task",
        "</div",
        "## Next",
    ]
    assert lessons.without_study_aids(framed) == text


def test_every_link_leads_somewhere_and_each_notebook_to_the_next(folder):
    names = [path.name for path in course_paths()]
    links = {}
    for name in [HOME, *names]:
        text = "\n".join(c.source for c in lessons.read(folder / name).cells if "outputs" not in c)
        links[name] = re.findall(r"\]\(([\w.]+\.(?:ipynb|md))\)", text)
        assert all((folder / link).is_file() for link in links[name])
    assert links[HOME][1:] == names
    assert [links[name][-1] for name in names[:-1]] == names[1:]


def test_without_its_aids_a_copy_is_the_blank_lesson(folder):
    for path in course_paths():
        blank = lessons.student_copy(lessons.read(path))
        bare = [
            lessons.without_study_aids(c.source) for c in lessons.read(folder / path.name).cells
        ]
        assert list(filter(None, bare)) == [cell.source for cell in blank.cells]


def test_model_answer_is_folded_below_its_question_but_in_no_handout(folder, tmp_path):
    model = "The colleague needs a longer record"
    copy = lessons.read(folder / LESSON)
    below = copy.cells[copy.cells.index(kit.cell(copy, "independent_samples")) + 1].source
    assert "<details>" in below and model in " ".join(below.split())
    kit.run("release", tmp_path, "--lessons", "04")
    handout = lessons.read(next(tmp_path.glob("release/*/*.ipynb")))
    text = " ".join(" ".join(cell.source for cell in handout.cells).split())
    assert model not in text and "solved version" not in text and "<div style" in text


def test_progress_comes_from_what_was_saved(folder, tmp_path, capsys):
    mine = lessons.read(folder / LESSON)
    mine.cells[3:] = [cell for cell in mine.cells if lessons.grade_id(cell)]
    kit.cell(mine, "ar1_coefficient-answer").source = kit.RIGHT["ar1_coefficient-answer"]
    kit.cell(mine, "ar1_spectrum-answer").source = "def my_ar1_spectrum(f, c, dt): return None"
    kit.cell(mine, "independent_samples").source = "About a thousand."
    execute(mine, tmp_path)
    kit.save(mine, tmp_path / LESSON)
    (tmp_path / course_paths()[0].name).write_text("cut sho")
    show_progress(tmp_path)
    heading, _, _, _, broken, row, *_ = capsys.readouterr().out.splitlines()
    assert "Carry on with [04" in heading and "cannot be read" in broken
    assert (row.count("✓"), row.count("✗"), row.count("| 1 of")) == (1, 1, 2)
    show_progress(folder)
    assert capsys.readouterr().out.startswith("**Start with [")
    with pytest.raises(ValueError, match="no lesson in"):
        show_progress(tmp_path / "elsewhere")


def test_home_needs_none_of_the_packages_that_a_browser_lacks():
    code = "import sys; from course_utils.classroom import show_progress; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    assert not {b"nbformat", b"nbgrader", b"click"} & set(loaded.split())


@pytest.mark.parametrize("is_solved", [False, True])
def test_validate_praises_only_solved_exercises(folder, tmp_path, is_solved):
    mine = lessons.read(folder / LESSON)
    mine.cells[3:] = [c for c in mine.cells if lessons.exercise_name(c) == "ar1_coefficient"]
    if is_solved:
        kit.cell(mine, "ar1_coefficient-answer").source = kit.RIGHT["ar1_coefficient-answer"]
    command = [sys.executable, "-m", "nbgrader", "validate", kit.save(mine, tmp_path / LESSON)]
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        command, cwd=tmp_path, env=os.environ | {"PATH": path}, capture_output=True
    )
    assert (b"Success" if is_solved else b"VALIDATION FAILED") in done.stdout, done.stderr
