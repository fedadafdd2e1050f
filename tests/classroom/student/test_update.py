"""`windwave start --update` brings in a newer lesson, and loses nothing that the student wrote."""

import zipfile
from pathlib import Path

import pytest
from classroom.teaching import kit
from classroom.teaching.kit import RIGHT, TINY, cell
from click.testing import CliRunner
from nbformat import v4

from course_utils._paths import NOTEBOOKS, course_paths, sheet_paths
from course_utils.classroom import lessons
from course_utils.classroom.cli import main
from course_utils.classroom.student import copies
from course_utils.classroom.student.folder import BACKUPS

RELEASED = Path(__file__).parents[2] / "released" / "format_1" / "student_folder.zip"


def start(folder, *flags):
    command = ["start", str(folder), "--no-launch", *flags]
    return CliRunner().invoke(main, command, catch_exceptions=False).output


def texts(path):
    return [each.source for each in lessons.read(path).cells]


@pytest.fixture
def course(tmp_path, monkeypatch):
    """A course of one lesson, the student's copy, and a way to release a changed lesson."""
    lesson = v4.new_notebook(cells=kit.lesson_cells(TINY))
    source = kit.save(lesson, tmp_path / "source" / f"{TINY}.ipynb")
    monkeypatch.setattr(copies, "course_paths", lambda: [source])
    start(tmp_path / "mine")
    return lesson, tmp_path / "mine" / source.name, lambda: kit.save(lesson, source)


def test_answers_edits_and_own_cells_are_carried_over(course):
    lesson, path, release = course
    mine = lessons.read(path)
    cell(mine, "ar1_spectrum-answer").source = RIGHT["ar1_spectrum-answer"]
    cell(mine, "why").source = "See ![](attachment:mine.png)"
    cell(mine, "why").attachments = {"mine.png": {"image/png": "AAAA"}}
    kit.insert(mine, "ar1_spectrum-answer", v4.new_code_cell("my_helper = 1"))
    for each in mine.cells:
        each.source = each.source.replace("a figure", "my figure")
        each.source = each.source.replace("TWO_PI = 2 * np.pi", "TWO_PI = 6.28")
    before = kit.save(mine, path).read_bytes()

    lesson.cells[2].source = "TAU = 2 * np.pi"
    lesson.cells[-1].source = "## A better summary"
    lesson.cells[4:4] = kit.exercise("double", "check('double', double)", "", 2)
    release()
    assert "Add --update" in start(path.parent) and path.read_bytes() == before
    assert "Updated 1" in start(path.parent, "--update")

    new, now = lessons.read(path), texts(path)
    assert (path.parent / BACKUPS / f"{TINY}.1.ipynb").read_bytes() == before
    assert now[now.index("my_helper = 1") + 1] == RIGHT["ar1_spectrum-answer"]
    assert cell(new, "why").attachments == cell(mine, "why").attachments
    assert "NotImplementedError" in cell(new, "double-answer").source
    assert "## A better summary" in now and "## Summary" not in now
    assert "print('my figure')" in now and "print('a figure')" not in now
    assert now.index("TWO_PI = 6.28") == now.index("TAU = 2 * np.pi") + 2


def test_each_update_keeps_its_own_old_file_and_a_repeat_changes_nothing(course):
    lesson, path, release = course
    kit.save(kit.insert(lessons.read(path), "why", v4.new_markdown_cell("My note")), path)
    for edition in ("## Second", "## Third"):
        lesson.cells[-1].source = edition
        release()
        start(path.parent, "--update")
    assert len(list((path.parent / BACKUPS).iterdir())) == 2
    assert texts(path).count("My note") == 1 and "## Second" not in texts(path)
    before = kit.snapshot(path.parent)
    assert "Updated" not in start(path.parent, "--update")
    assert kit.snapshot(path.parent) == before


def test_answer_is_found_in_a_copy_that_lost_its_metadata(course):
    _, path, _ = course
    mine = lessons.read(path)
    cell(mine, "ar1_spectrum-answer").source = RIGHT["ar1_spectrum-answer"]
    cell(mine, "why").source = "Because."
    kit.save(kit.stripped(mine), path)
    start(path.parent, "--update")
    assert cell(lessons.read(path), "ar1_spectrum-answer").source == RIGHT["ar1_spectrum-answer"]
    assert cell(lessons.read(path), "why").source == "Because."
    assert len(texts(path)) == len(mine.cells)


@pytest.mark.parametrize("is_stripped", [False, True])
def test_draft_of_a_function_does_not_take_the_answers_place(course, is_stripped):
    lesson, path, release = course
    mine, answer = lessons.read(path), RIGHT["ar1_spectrum-answer"]
    cell(mine, "ar1_spectrum-answer").source = answer
    mine.cells.insert(2, v4.new_code_cell("def my_ar1_spectrum(f):\n    return 'a draft'"))
    before = [each.source for each in mine.cells]
    kit.save(kit.stripped(mine) if is_stripped else mine, path)
    lesson.cells.append(v4.new_markdown_cell("More"))
    release()
    start(path.parent, "--update")
    assert cell(lessons.read(path), "ar1_spectrum-answer").source == answer
    assert [text for text in texts(path) if text != "More"] == before


def test_own_cells_stay_below_what_they_need_even_if_they_repeat_the_lesson(course):
    lesson, path, release = course
    mine = lessons.read(path)
    index = next(i for i, each in enumerate(mine.cells) if "TWO_PI =" in each.source)
    mine.cells.insert(index + 1, v4.new_code_cell("print(TWO_PI)", metadata={"tags": ["mine"]}))
    mine.cells.append(v4.new_code_cell("print('a figure')"))
    kit.save(mine, path)
    lesson.cells[2] = v4.new_code_cell("TWO_PI = np.pi + np.pi")
    release()
    start(path.parent, "--update")
    now = texts(path)
    assert now.index("print(TWO_PI)") == now.index("TWO_PI = np.pi + np.pi") + 1
    assert lessons.read(path).cells[now.index("print(TWO_PI)")].metadata.tags == ["mine"]
    assert now.count("print('a figure')") == 2


@pytest.mark.parametrize("note", ["", "\n\nMy note. ![](attachment:mine.png)"])
def test_redrawn_sketch_comes_in_though_no_text_changed(course, note):
    lesson, path, release = course
    lesson.cells[-1].attachments = {"sketch.png": {"image/png": "AAAA"}}
    release()
    start(path.parent, "--update")
    mine, own = lessons.read(path), {"mine.png": {"image/png": "CCCC"}} if note else {}
    mine.cells[-2].source += note
    mine.cells[-2].attachments = mine.cells[-2].get("attachments", {}) | own
    kit.save(mine, path)

    lesson.cells[-1].attachments = redrawn = {"sketch.png": {"image/png": "BBBB"}}
    release()
    assert "Add --update" in start(path.parent) and "Updated 1" in start(path.parent, "--update")
    summary = lessons.read(path).cells[-2]
    assert (summary.source, summary.attachments) == ("## Summary" + note, redrawn | own)
    assert "Add --update" not in start(path.parent)


def test_sheet_that_lost_its_metadata_keeps_its_id_and_answers(tmp_path, monkeypatch):
    sheet = sheet_paths()[0]
    monkeypatch.setattr(copies, "course_paths", lambda: [sheet])
    start(tmp_path)
    mine = lessons.read(tmp_path / sheet.name)
    answers = {"A1-id": 'student = "s123"', "A1-1b-answer": "u_star = 0.4"}
    for name, text in answers.items():
        cell(mine, name).source = text
    before = [each.source for each in mine.cells]
    kit.save(kit.stripped(mine), tmp_path / sheet.name)
    assert "Updated 1" in start(tmp_path, "--update")
    new = lessons.read(tmp_path / sheet.name)
    assert {name: cell(new, name).source for name in answers} == answers
    assert texts(tmp_path / sheet.name) == before


def test_handout_is_left_alone(tmp_path, monkeypatch):
    kit.run("release", tmp_path, "--lessons", "04")
    handout = next(tmp_path.glob("release/*/*.ipynb"))
    monkeypatch.setattr(copies, "course_paths", lambda: [NOTEBOOKS / handout.name])
    before = handout.read_bytes()
    assert "left 1 as" in start(handout.parent, "--update")
    assert handout.read_bytes() == before


def test_file_that_is_no_notebook_is_left_alone(course):
    _, path, _ = course
    path.write_text("my work")
    assert "not a readable notebook" in start(path.parent, "--update")
    assert path.read_text() == "my work"


def test_released_copies_become_todays_with_their_answers(tmp_path):
    with zipfile.ZipFile(RELEASED) as archive:
        archive.extractall(tmp_path / "old")
    old = {path.name: lessons.read(path) for path in (tmp_path / "old").glob("*.ipynb")}
    start(tmp_path / "old", "--update")
    start(tmp_path / "fresh")
    for name in (path.name for path in course_paths()):
        answered = filter(lessons.is_answer, old[name].cells) if name in old else []
        answers = {each.id: each.source for each in answered}
        fresh = lessons.read(tmp_path / "fresh" / name).cells
        assert texts(tmp_path / "old" / name) == [answers.get(c.id, c.source) for c in fresh]


def test_update_with_nothing_new_says_so(tmp_path):
    assert "up to date" not in start(tmp_path)
    assert "All are up to date." in start(tmp_path, "--update")
