"""The steps of `windwave build`: run the lessons, hand them to Sphinx, copy out the pages."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import click
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

from course_utils._paths import FORMULA_SHEET, OVERVIEW_FIGURE, sheet_paths

from .. import lessons
from ..execution import execute
from ..parallel import Hook, run_all
from ..student.copies import HOME
from . import live
from .pages import as_page, tasks_only, with_buttons

#: Marks a folder as a book of ours, whose pages may be replaced.
MARKER = ".windwave-book"


def build_book(paths: Sequence[Path], out: Path, data: Path, site: live.Site | None = None) -> Path:
    """Write the book of the notebooks at `paths` to `out`, and return its front page.

    With a `site`, the course runs in the browser too. A failure leaves an earlier book as it was.
    """
    if (out / "index.html").exists() and not (out / MARKER).exists():
        raise click.ClickException(f"{out} holds pages that are not this book. Use another --out.")
    out.mkdir(parents=True, exist_ok=True)
    notebooks = {path.name: lessons.without_hidden_tests(lessons.read(path)) for path in paths}
    sheets = {path.name for path in sheet_paths()}
    notebooks |= {name: tasks_only(notebooks[name]) for name in sheets & notebooks.keys()}

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        source, html = Path(scratch, "source"), Path(scratch, "html")

        def run(name: str, on_cell_start: Hook) -> None:
            _run_strictly(name, notebooks[name], Path(scratch), data, on_cell_start)

        run_all({k: v for k, v in notebooks.items() if k not in sheets}, run, "Running lessons")
        click.echo("Writing the pages.")
        shutil.copytree(Path(__file__).with_name("source"), source, copy_function=shutil.copyfile)
        for path in (FORMULA_SHEET, OVERVIEW_FIGURE):
            shutil.copyfile(path, source / path.name)
        for name, notebook in notebooks.items():
            lessons.write(as_page(notebook, name if site else None), source / name)
        if site:
            front = source / "index.md"
            front.write_text(with_buttons(front.read_text(encoding="utf-8"), HOME), "utf-8")
        _sphinx(source, html)
        if site:
            click.echo("Writing the live site.")
            live.write_site(site, html / live.FOLDER, Path(scratch, "site"))

        if (out / MARKER).exists():
            for generated in ("_images", live.FOLDER):
                shutil.rmtree(out / generated, ignore_errors=True)
        (out / MARKER).touch()
        shutil.copytree(html, out, dirs_exist_ok=True)
    return out / "index.html"


def _run_strictly(
    name: str, notebook: NotebookNode, folder: Path, data: Path, on_cell_start: Hook
) -> None:
    """Run a lesson, and stop at an error, a warning or a worked solution that fails its check."""
    current = 0

    def failure(cause: str) -> click.ClickException:
        return click.ClickException(f"{name}, {lessons.cell_name(notebook, current)}:\n{cause}")

    def before(cell: NotebookNode, cell_index: int) -> None:
        nonlocal current
        current = cell_index
        on_cell_start()

    def after(cell: NotebookNode, **_: object) -> None:
        for error in lessons.errors(cell):
            raise failure(f"{error.ename}: {error.evalue}")
        for output in cell.outputs:
            if output.get("name") == "stderr":
                raise failure(f"It warns: {output.text.strip()}")
        for verdict in lessons.verdicts(cell):
            if lessons.is_test(cell) and not verdict:
                raise failure(str(verdict))

    try:
        execute(notebook, folder, data, on_cell_start=before, on_cell_executed=after)
    except DeadKernelError:
        raise failure("Python crashed. Is there enough free memory?") from None
    except CellTimeoutError:
        raise failure("It did not finish in time.") from None


def _sphinx(source: Path, html: Path) -> None:
    doctrees = str(source.with_name("doctrees"))
    command = [sys.executable, "-m", "sphinx", "-q", "-W", "-d", doctrees, str(source), str(html)]
    result = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if result.returncode:
        raise click.ClickException(f"Sphinx could not write the pages:\n{result.stderr.strip()}")
