"""`windwave build`, from a wheel installed outside the checkout, and its book in a browser."""

import json
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import click
import pytest
from click.testing import CliRunner
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

from course_utils._paths import course_paths, lesson_paths, sheet_paths
from course_utils.classroom import lessons
from course_utils.classroom.book import build_book
from course_utils.classroom.book.pages import as_page
from course_utils.classroom.cli import main
from course_utils.classroom.signposts import figure_description, only_draws


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    folder, checkout = tmp_path_factory.mktemp("wheel"), Path(__file__).parents[3]
    hatchling = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", str(folder)]
    subprocess.run(hatchling, cwd=checkout, check=True, capture_output=True)
    unzip = [sys.executable, "-m", "zipfile", "-e", *folder.glob("*.whl"), folder / "site"]
    subprocess.run(unzip, check=True)

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(folder / "site"), "PYTHONUTF8": "1"}
        result = subprocess.run(
            [sys.executable, *arguments], cwd=folder, env=environment, capture_output=True
        )
        assert result.returncode == 0, result.stderr.decode()
        return result.stdout.decode()

    source = python("-c", "from course_utils import _paths; print(_paths.NOTEBOOKS)")
    assert Path(source.strip()).is_relative_to((folder / "site").resolve())
    assert "book is ready" in python("-m", "course_utils.classroom", "build", "--live")
    return folder / "book"


@pytest.fixture
def page(browser):
    """A page with no network, which must load all that it asks for."""
    context = browser.new_context(offline=True, viewport={"width": 1300, "height": 1000})
    page, problems = context.new_page(), []
    page.on("request", lambda r: r.url.startswith("http") and problems.append(r.url))
    page.on("requestfailed", lambda r: "ABORTED" in r.failure or problems.append(r.url))
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.set_default_timeout(60_000)
    yield page
    context.close()
    assert not problems


def test_assignment_shows_its_tasks_and_no_solution(book):
    for path in sheet_paths():
        html = (book / f"{path.stem}.html").read_text(encoding="utf-8")
        assert "Task 1" in html and "cell_input" not in html and "Rubric" not in html


def test_each_page_has_a_button_to_its_copy_in_the_live_site(book):
    for path in course_paths():
        html = (book / f"{path.stem}.html").read_text(encoding="utf-8")
        assert f'href="live/lab/index.html?path={path.name}"' in html
        assert "SOLUTION" not in (book / "live" / "files" / path.name).read_text(encoding="utf-8")
    start = json.loads((book / "live" / "course" / "course.json").read_text())
    assert start["address"].startswith("https://") and (book / "live/lab/index.html").is_file()
    with zipfile.ZipFile(book / "live" / "course" / start["wheels"][0]) as wheel:
        assert "course_utils/_files/docs/formulas.md" in wheel.namelist()


def test_plain_book_has_no_live_site(tmp_path):
    cells = [new_markdown_cell("# 99 Small"), new_code_cell("print(6 * 7)")]
    lessons.write(new_notebook(cells=cells), tmp_path / "99_small.ipynb")
    build_book([tmp_path / "99_small.ipynb"], tmp_path / "book", tmp_path)
    html = (tmp_path / "book" / "99_small.html").read_text(encoding="utf-8")
    assert "42" in html and "live/" not in html and not (tmp_path / "book" / "live").exists()


@pytest.mark.parametrize(
    "flags, cause",
    [
        (["--address", "https://example.org"], "Add --live"),
        (["--live", "--address", "example.org"], "https://"),
        (["--live", "--pyodide", "."], "pyodide-lock.json"),
    ],
)
def test_options_of_the_live_site_are_checked_first(flags, cause):
    result = CliRunner().invoke(main, ["build", *flags])
    assert result.exit_code == 1 and cause in result.output


def test_every_lesson_is_a_page_without_hidden_tests(book):
    for path in course_paths():
        html = (book / f"{path.stem}.html").read_text(encoding="utf-8")
        assert "HIDDEN TESTS" not in html and "BEGIN SOLUTION" not in html
        assert "solved version" not in html
        assert f'href="{path.stem}.html"' in (book / "index.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("path", lesson_paths(), ids=lambda path: path.stem)
def test_page_reads_offline(book, page, path):
    cells = lessons.read(path).cells
    page.goto((book / f"{path.stem}.html").as_uri())
    page.wait_for_function("window.MathJax?.startup?.promise?.then(() => true)")

    assert (
        page.locator("article .math").count() == page.locator("article mjx-container").count() > 0
    )
    assert page.locator("mjx-merror").count() == 0
    assert "$" not in "".join(page.locator("article :is(p, li, td, h2, h3)").all_text_contents())

    figures = sum("image/png" in o.get("data", {}) for c in cells for o in c.get("outputs", []))
    widths = page.locator(".cell_output img").evaluate_all("all => all.map(i => i.naturalWidth)")
    assert len(widths) >= figures and min(widths) > 0

    drawn = page.locator(".cell_output :is([role=figure], img:not([role=figure] *))")
    alts = drawn.evaluate_all("all => all.map(i => i.alt ?? i.ariaLabel)")
    assert alts == [text for cell in cells if (text := figure_description(cell))]
    sliders = sum("figures.slider" in cell.source for cell in cells if cell.cell_type == "code")
    stills = page.locator("figcaption", has_text="it is a still")
    assert stills.locator(f'a[href="live/lab/index.html?path={path.name}"]').count() == sliders

    sketches = page.locator("article p > img").evaluate_all("all => all.map(i => i.naturalWidth)")
    assert len(sketches) == sum(len(c.get("attachments", {})) for c in cells) and all(sketches)

    folded = page.locator("details.model-answer, .tag_hide-input details")
    assert folded.count() == sum(lessons.is_answer(c) or only_draws(c) for c in cells)
    assert page.locator("article details[open]").count() == 0


@pytest.mark.parametrize("path", lesson_paths(), ids=lambda path: path.stem)
def test_page_asks_nobody_to_move_a_slider(path):
    cells = as_page(lessons.read(path)).cells
    prose = {i: " ".join(c.source.split()) for i, c in enumerate(cells) if c.cell_type != "code"}
    sentences = [sentence for text in prose.values() for sentence in text.split(". ")]
    assert all("running notebook" in each for each in sentences if "slider" in each.lower())

    verbs = "change|drag|lengthen|move|shorten|slide|step|switch|try|watch"
    order = rf"(?i)(^|[.?!:] |and )({verbs}) (the|it|each|to|through|many) "
    for index, cell in enumerate(cells):
        if "figures.slider" in cell.source:
            assert "move in your own copy" in cell.metadata.mystnb.figure.caption
            above = cells[max(i for i in prose if i < index)].source.split("\n\n")[-1]
            below = prose[min(i for i in prose if i > index)]
            assert not re.search(order, " ".join(above.split())) and not re.search(order, below)


def test_book_follows_dark_mode_fits_a_phone_and_prints_no_folds(book, page):
    page.emulate_media(color_scheme="dark")
    page.set_viewport_size({"width": 375, "height": 700})
    for name in ("index", "09_monopile_model"):
        page.goto((book / f"{name}.html").as_uri())
        expect(page.locator("html")).to_have_attribute("data-theme", "dark")
        assert page.locator("article img").first.evaluate("image => image.naturalWidth") > 0
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
    page.emulate_media(media="print")
    assert page.locator("article details:not(.option):visible").count() == 0


def test_dark_page_prints_in_the_light_theme_and_is_dark_again(book, page):
    page.emulate_media(color_scheme="dark")
    page.goto((book / "index.html").as_uri())
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    page.evaluate(
        "() => { onbeforeprint = () => (onPaper = document.documentElement.dataset.theme) }"
    )
    page.pdf()
    assert page.evaluate("window.onPaper") == "light"
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")


def test_navigation_hints_and_search_work_offline(book, page):
    page.goto((book / "index.html").as_uri())
    page.locator("article").get_by_role("link", name="The autoregressive process").click()
    hint = page.get_by_text("a plain loop is the natural tool")
    expect(hint).to_be_hidden()
    page.get_by_text("Hint 1").first.click()
    expect(hint).to_be_visible()

    page.goto((book / "search.html").as_uri() + "?q=autoregressive")
    found = page.locator("#search-results a[href*='04_autoregressive']")
    expect(found.first).to_be_visible(timeout=60_000)


@pytest.mark.parametrize(
    "code, cause",
    [("1 / 0", "ZeroDivisionError"), ("import warnings; warnings.warn('old')", "It warns")],
)
def test_failing_cell_is_named_and_an_earlier_book_is_kept(tmp_path, code, cause):
    cells = [new_markdown_cell("# 99 Broken"), new_code_cell("x = 1"), new_code_cell(code)]
    lessons.write(new_notebook(cells=cells), tmp_path / "99_broken.ipynb")
    (tmp_path / ".windwave-book").touch()
    (tmp_path / "index.html").write_text("earlier")
    with pytest.raises(click.ClickException, match=r"99_broken.ipynb, code cell 2") as error:
        build_book([tmp_path / "99_broken.ipynb"], tmp_path, tmp_path)
    assert cause in error.value.message and code in error.value.message
    assert (tmp_path / "index.html").read_text() == "earlier"


def test_other_pages_are_not_overwritten(tmp_path):
    (tmp_path / "index.html").write_text("my site")
    with pytest.raises(click.ClickException, match="--out"):
        build_book(lesson_paths(), tmp_path, tmp_path)
