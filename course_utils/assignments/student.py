"""What a student calls: `assignment`, and the object that it returns."""

import atexit
import base64
import difflib
import html
import io
import os
import re
import shutil
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from .._paths import DATA_VARIABLE
from .._writing import write_whole
from ..checks.engine.verdict import Verdict, in_notebook, show, show_verdict
from .forms import Malformed, describe
from .marking import Mark, judge_in_order
from .plots import figure_of
from .recording import RECORD_KEY, Record, Value, decode, encode
from .sheet import Sheet
from .sheets import find_sheet
from .variants import File, Variant, student_id

_NO_ID = "Give your student ID at the top of the sheet first, and run the set-up cell again."


class _Receipt(Verdict):
    """Says that a value is recorded and well formed, and not whether it is right."""

    @property
    def headline(self) -> str:
        return f"✓ {self.exercise}: recorded."


class _Named(Mapping[str, Any]):
    """A mapping that cannot be changed, and that says which names it has."""

    def __init__(self, what: str, items: Mapping[str, Any]) -> None:
        self._what, self._items = what, dict(items)

    def __getitem__(self, name: str) -> Any:
        if name not in self._items:
            raise KeyError(_unknown(self._what, name, list(self)) if self._items else _NO_ID)
        return self._items[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return repr(self._items)


class Assignment:
    """Your version of a sheet. Get it from `assignment`.

    Attributes
    ----------
    student : str
        Your ID, in lower case and without blanks.
    files : mapping of str to Path
        Your data files.
    given : mapping
        The numbers that your tasks use.
    records : list
        What you have reported, as a grader reads it from the notebook.
    """

    def __init__(
        self,
        sheet: Sheet,
        student: str,
        variant: Variant | None,
        files: Mapping[str, Path],
        answers: bool,
    ) -> None:
        self.student = student
        self.files: Mapping[str, Path] = _Named("file", files)
        self.given: Mapping[str, Any] = _Named("given number", variant.given if variant else {})
        self.records: list[Record] = [{"sheet": sheet.name, "student": student}]
        self._sheet, self._variant, self._answers = sheet, variant, answers
        self._values: dict[str, Value] = {}
        self._marks: dict[str, Mark] = {}

    def __repr__(self) -> str:
        if self._variant is None:
            return f"Assignment {self._sheet.name}, with no student ID"
        lines = [f"Assignment {self._sheet.name} for {self.student}. Check that this is your ID."]
        for key, path in self.files.items():
            lines.append(f'  mine.files["{key}"] is {path.name}: {self._variant.origins[key]}')
        lines += [f'  mine.given["{key}"] = {value!r}' for key, value in self.given.items()]
        return "\n".join(lines)

    def report(self, name: str, value: Any) -> Verdict:
        """Hand in one result. A wrong one raises no error, so the rest of the notebook still runs.

        Parameters
        ----------
        name : str
            The name that the task gives it. If you report a name again, the last value counts.
        value : number, array, str or matplotlib figure
            In the unit that the task asks for. Give three digits or more. A figure is shown.

        Returns
        -------
        Verdict
            True if the value is right. In a handout that keeps its answers, true if the value is
            recorded and well formed.
        """
        reports = self._sheet.reports
        if self._variant is None:
            return _shown(Verdict(str(name), "not attempted", _NO_ID))
        if not isinstance(name, str) or name not in reports:
            advice = f"Nothing was recorded. {_unknown('report', name, list(reports))}"
            return _shown(Verdict(f"{name!s:.40}", "wrong", advice, "unknown name"))

        stored, unit = encode(value), reports[name].form.unit
        before, self._values[name] = self._values.get(name), decode(stored)
        self.records.append({**self.records[0], "report": name, "value": stored})
        text = f"Reported {name}: {describe(self._values[name], unit)}"
        show(text, _picture(value), {RECORD_KEY: self.records[-1]})

        order = list(reports)
        for later in order[order.index(name) :]:
            self._marks.pop(later, None)
        verdict = self._verdict(name, self._variant)
        if before is not None:
            again = f"You have reported {name} before ({describe(before, unit)}). The last counts."
            verdict = replace(verdict, message=f"{verdict.message} {again}".strip())
        return _shown(verdict)

    def progress(self, task: str | None = None) -> Verdict:
        """Show which reports of a task, such as "1a", are in. With no task, of the whole sheet."""
        tasks = {one.name: one for one in self._sheet.tasks}
        if task is not None and task not in tasks:
            raise ValueError(_unknown("task", task, list(tasks)))
        title = f"{self._sheet.name}-{task}" if task else self._sheet.name
        if self._variant is None:
            return _shown(Verdict(title, "not attempted", _NO_ID))
        names = [r.name for r in tasks[task].reports] if task else list(self._sheet.reports)
        verdicts = {n: self._verdict(n, self._variant) for n in names if n in self._values}
        groups = {
            "In": [name for name, verdict in verdicts.items() if verdict],
            "To look at again": [name for name, verdict in verdicts.items() if not verdict],
            "Still to report": [name for name in names if name not in verdicts],
        }
        message = " ".join(f"{key}: {', '.join(group)}." for key, group in groups.items() if group)
        if groups["In"] == names:
            return _shown((Verdict if self._answers else _Receipt)(title, "right", message))
        if not verdicts:
            return _shown(Verdict(title, "not attempted", message))
        return _shown(Verdict(title, "wrong", message, "not finished"))

    def _verdict(self, name: str, variant: Variant) -> Verdict:
        if self._answers:
            order = list(self._sheet.reports)
            needed = self._values.keys() & order[: order.index(name) + 1]
            self._marks = judge_in_order(self._sheet, variant, self._values, needed, self._marks)
            return self._marks[name].verdict
        form = self._sheet.reports[name].form
        try:
            value = form.accept(self._values[name], variant.given)
        except Malformed as fault:
            return Verdict(name, "wrong", str(fault), fault.symptom)
        if doubt := form.doubt(value):
            return Verdict(name, "wrong", doubt, "implausible value")
        if flaws := form.flaws(value):
            return Verdict(name, "wrong", " ".join(flaw.advice for flaw in flaws), flaws[0].name)
        return _Receipt(name, "right", "It is marked after you hand in.")


def assignment(
    sheet: str,
    student: str | int = "",
    folder: str | os.PathLike[str] | None = "data",
    *,
    code: str = "",
    answers: bool = True,
    supplied: Sequence[str] | None = None,
    id_like: str = "",
) -> Assignment:
    """Write your own data files for a sheet, and return them with your numbers.

    Parameters
    ----------
    sheet : str
        Its name, such as "A1".
    student : str
        Your student ID. Case and blanks do not matter. If it is missing or mistyped, a notebook
        says so and runs on, while a script gets a `ValueError`.
    folder : path or None
        Where the files go. A file that you have changed is never overwritten. None is a temporary
        folder.
    code : str
        The code of your course, which a handout fills in. Each code gives other data.
    answers : bool
        Whether `report` says at once if a value is right.
    supplied : list of str, optional
        The names of the instructor's files that the sheet uses in place of its own. By default it
        uses any that it finds, such as the DTU files, in `folder` or in ``WINDWAVE_DATA``.
    id_like : str
        An example of the course's IDs, to catch one that is mistyped.
    """
    asked = find_sheet(sheet)
    try:
        student = student_id(student, id_like)
    except ValueError as fault:
        if not in_notebook():
            raise
        mine = Assignment(asked, "", None, {}, answers)
        note = f"<b>{html.escape(str(fault))}</b>"
        show(str(fault), {"text/html": note}, {RECORD_KEY: mine.records[0]})
        return mine

    if folder is None:
        folder = tempfile.mkdtemp(prefix="windwave-")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    home, dice = Path(folder).expanduser(), asked.dice(student, str(code))
    variant = asked.variant(student, str(code), _supplied(asked, home, supplied))
    # The digest keeps apart IDs that are spelt alike in a file's name, and one ID in two courses.
    prefix = f"{asked.name}-{re.sub('[^a-z0-9]', '_', student):.24}-{dice.digest.hex():.8}-"
    files, warnings = {}, []
    for key, file in variant.files.items():
        files[key] = home / (prefix + file.name) if isinstance(file, File) else file
        if isinstance(file, File) and not _write(files[key], file.content):
            warnings.append(
                f"{files[key].name} has been changed, and is left as it is. Your reports are "
                "judged on the original. To get that back, rename the file and run again."
            )
    mine = Assignment(asked, student, variant, files, answers)
    show("\n".join([repr(mine), *warnings]), {}, {RECORD_KEY: mine.records[0]})
    return mine


def _supplied(sheet: Sheet, home: Path, names: Sequence[str] | None) -> dict[str, Path]:
    others = [Path(chosen).expanduser()] if (chosen := os.environ.get(DATA_VARIABLE)) else []
    found = sheet.supplied([home, *others], names)
    if lacking := set(names or ()) - {path.name for path in found.values()}:
        raise FileNotFoundError(
            f"This sheet needs your instructor's {' and '.join(sorted(lacking))} in the folder "
            f"{home}. Copy it there from the handout, and run this again."
        )
    return found


def _write(path: Path, content: bytes) -> bool:
    """Write a file unless it is there. Say whether it now has this content."""
    if path.exists():
        return path.read_bytes() == content
    # Half a file, left by an interrupted kernel, would pass for one that the student had changed.
    write_whole(path, content)
    return True


def _picture(value: Any) -> dict[str, str]:
    """Return a figure as a notebook shows it, and close it so that it is not shown again."""
    if not in_notebook() or (figure := figure_of(value)) is None:
        return {}
    import matplotlib.pyplot as plt

    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=100, bbox_inches="tight")
    plt.close(figure)
    return {"image/png": base64.b64encode(png.getvalue()).decode()}


def _shown(verdict: Verdict) -> Verdict:
    show_verdict(verdict)
    return verdict


def _unknown(what: str, name: object, names: list[str]) -> str:
    close = difflib.get_close_matches(str(name), names, n=1)
    hint = f"Did you mean {close[0]!r}?" if close else f"The names are {', '.join(names)}."
    return f"This sheet has no {what} called {name!r:.40}. {hint}"
