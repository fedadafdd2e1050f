"""The course folder: where things are kept, and how they are written safely."""

import contextlib
import json
import secrets
import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import sqlalchemy
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from click import ClickException
from nbgrader.api import Gradebook
from nbgrader.coursedir import CourseDirectory
from nbgrader.dbutil import ALEMBIC_DIR
from traitlets.config import Config, PyFileConfigLoader

from course_utils._writing import write_whole

#: The version of the folder's layout, and of every file that `windwave` keeps its state in.
FORMAT = 1

SETTINGS, CONFIG = "windwave.json", "nbgrader_config.py"
_GENERATED = (
    "gradebook.db",
    "release",
    "autograded",
    "feedback",
    "grades.csv",
    "report.html",
    "similarity.html",
    "upload",
)


@dataclass(frozen=True)
class Course:
    """A course folder. Each lesson is one nbgrader assignment, which holds one notebook."""

    root: Path
    #: Draws the inputs for grading. Unlike the checks, it is not public.
    seed: int

    @classmethod
    def open(cls, root: Path) -> "Course":
        if not (root / SETTINGS).is_file():
            raise ClickException(f"{root} is no course folder. Make one with `windwave release`.")
        return cls(root.resolve(), read_state(root / SETTINGS, "seed"))

    @classmethod
    def open_or_create(cls, root: Path) -> "Course":
        if not (root / SETTINGS).exists():
            if taken := [name for name in (CONFIG, *_GENERATED) if (root / name).exists()]:
                raise ClickException(
                    f"{root} has a {taken[0]} but no {SETTINGS}, so windwave did not make it. "
                    "Choose a new folder."
                )
            write_state(root / SETTINGS, seed=1000 + secrets.randbelow(2**31))
        course = cls.open(root)
        if not (root / CONFIG).exists():
            write_file(root / CONFIG, Path(__file__).with_name(f"{CONFIG}.txt").read_bytes())
        return course

    @cached_property
    def config(self) -> Config:
        """The nbgrader settings, with any that the instructor has added."""
        try:
            return PyFileConfigLoader(CONFIG, str(self.root)).load_config()
        except Exception as error:
            raise ClickException(
                f"{self.root / CONFIG} does not load: {error}. Mend it, or delete it and run "
                "`windwave release` for a new one."
            ) from error

    @cached_property
    def directory(self) -> CourseDirectory:
        return CourseDirectory(config=self.config, root=str(self.root))

    def gradebook(self) -> Gradebook:
        # nbgrader would stamp a new one by running `alembic`, which need not be on the PATH.
        engine = sqlalchemy.create_engine(self.directory.db_url, poolclass=sqlalchemy.NullPool)
        with engine.begin() as connection:
            if not sqlalchemy.inspect(connection).get_table_names():
                MigrationContext.configure(connection).stamp(ScriptDirectory(ALEMBIC_DIR), "head")
        return Gradebook(self.directory.db_url, self.directory.course_id)

    def resources(self, lesson: str, student: str = ".") -> dict[str, Any]:
        """Return what nbgrader's preprocessors need to know about a notebook."""
        names = {"assignment": lesson, "notebook": lesson, "student": student}
        return {
            "nbgrader": names | {"db_url": self.directory.db_url},
            "metadata": {"path": str(self.notebook("source", lesson).parent)},
        }

    def notebook(self, step: str, lesson: str, student: str = ".") -> Path:
        """Return the path of a notebook in source, release, submitted or autograded."""
        return self.root / step / student / lesson / f"{lesson}.ipynb"

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        """Keep a second command out. The lock ends with the process, however that ends."""
        with contextlib.closing(sqlite3.connect(self.root / ".windwave.lock", timeout=0)) as lock:
            try:
                lock.execute("BEGIN EXCLUSIVE")
            except sqlite3.OperationalError:
                raise ClickException(
                    f"Another windwave command is at work in {self.root}. Wait for it to end."
                ) from None
            yield


def files_in(folder: Path) -> dict[Path, Path]:
    """Map the relative path of each file below `folder` to its full path. Skip hidden files."""
    paths = {path.relative_to(folder): path for path in sorted(folder.rglob("*"))}
    return {
        name: path
        for name, path in paths.items()
        if path.is_file() and not any(part.startswith((".", "__pycache__")) for part in name.parts)
    }


def write_file(path: Path, content: bytes) -> None:
    """Write a whole file or none of it. One that has this content already is left untouched."""
    if path.is_file() and path.read_bytes() == content:
        return
    try:
        write_whole(path, content)
    except PermissionError:
        raise ClickException(
            f"{path} cannot be written. If it is open in Excel, close it and try again."
        ) from None


def write_state(path: Path, **fields: Any) -> None:
    """Write a state file, with its format version."""
    text = json.dumps({"format": FORMAT, **fields}, indent=1, ensure_ascii=False)
    write_file(path, text.encode() + b"\n")


def read_state(path: Path, field: str) -> Any:
    """Return one field of a state file."""
    try:
        state = json.loads(path.read_text(encoding="utf-8-sig"))
        if state["format"] > FORMAT:
            raise ClickException(f"A newer windwave wrote {path}. Upgrade wind-wave-course.")
        return state[field]
    except (ValueError, KeyError, TypeError):
        raise ClickException(f"{path} is damaged. Restore it from a backup.") from None


def copy_files(files: dict[Path, Path], folder: Path) -> None:
    """Copy each file to its relative path in `folder`."""
    for name, path in files.items():
        write_file(folder / name, path.read_bytes())
