"""Judge one student's reports. Nothing here shows anything, or writes a file."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from .._arguments import Array
from ..checks.engine.verdict import Verdict
from .expectations import Expectation
from .forms import Malformed, describe
from .recording import Record, Value, decode, recorded_student
from .sheet import Report, Sheet, Work
from .sheets import find_sheet
from .slips import MOST_NEW_SLIPS, Slip, subsets
from .variants import Variant, student_id

#: Work that misses this many groups of `Sheet.telling`, and one more for each that it fits, is not
#: taken for the student's own.
FOREIGN = 3
#: A slip that leaves a value within this part of its margin goes before one that only just fits.
CLOSE = 0.25


@dataclass(frozen=True, eq=False)
class Mark:
    """The outcome of one report.

    Attributes
    ----------
    verdict, share
        The verdict, and the share of the report's points that it earns, from 0 to 1.
    slips
        The slips that are charged here.
    reported, expected
        Both values in words. `expected` gives the answer away.
    well_formed
        Whether there was a value that could be judged.
    numbers, typical
        The reported and the expected value, if they are a few numbers.
    """

    verdict: Verdict
    share: float = 0.0
    slips: tuple[Slip, ...] = ()
    reported: str = ""
    expected: str = ""
    well_formed: bool = False
    numbers: Array | None = None
    typical: Array | None = None


@dataclass(frozen=True, eq=False)
class Marking:
    """The outcome of a sheet. It can be pickled.

    Attributes
    ----------
    sheet, student
        The sheet's name, and the ID on whose data it was marked.
    marks
        The mark of each report, in the sheet's order.
    shares
        The share of each task's points that is earned.
    notes
        What the instructor should know: another ID, a report made twice, or points withheld.
    """

    sheet: str
    student: str
    marks: Mapping[str, Mark]
    shares: Mapping[str, float]
    notes: tuple[str, ...]


def mark(
    sheet: str,
    student: str,
    records: Iterable[Record],
    *,
    code: str = "",
    data: Path | None = None,
    tasks: Collection[str] | None = None,
) -> Marking:
    """Remake a student's variant, and judge the records of their notebook.

    Parameters
    ----------
    sheet, student, code
        The sheet's name, the ID and the course's code. An unusable ID raises `ValueError`.
    records
        As `recording.records_in` gives them. Of several with one name, the last counts.
    data
        The instructor's data folder, whose files may replace those of the variant.
    tasks
        The tasks that count, if some were dropped. A slip is charged only in one of these.
    """
    asked, student = find_sheet(sheet), student_id(student)
    records = [record for record in records if record.get("sheet") == asked.name]
    values: dict[str, Value] = {}
    notes = []
    if (used := recorded_student(asked.name, records)) != student:
        whose = f"the ID {used}" if used else "no ID"
        notes.append(f"The notebook gives {whose}, but is marked on the data of {student}.")
    for record in records:
        if (name := str(record.get("report"))) in asked.reports:
            if name in values:
                notes.append(f"{name} is reported more than once. The last value counts.")
            values[name] = decode(record.get("value"))

    counted = [task for task in asked.tasks if tasks is None or task.name in tasks]
    variant = _variant(asked, student, code, data)
    names = {report.name for task in counted for report in task.reports}
    marks = judge_in_order(asked, variant, values, names, {})
    if withheld := _withheld(asked, marks):
        marks |= withheld
        notes.append(
            "The results that tell students apart miss the data of this ID, so the points of "
            f"{', '.join(withheld)} are withheld. The instructor can give them, if the work is the "
            "student's own."
        )
    shares = {
        task.name: sum(r.weight * marks[r.name].share for r in task.reports)
        / sum(r.weight for r in task.reports)
        for task in counted
    }
    return Marking(asked.name, student, marks, shares, tuple(dict.fromkeys(notes)))


def expected_values(
    sheet: str, student: str, *, code: str = "", data: Path | None = None
) -> list[dict[str, str]]:
    """Return a table of what a student is given and should report, as rows of text.

    The columns are "task", "name", "value" and "unit". The task of a given number is "given".
    """
    asked = find_sheet(sheet)
    variant = _variant(asked, student_id(student), code, data)
    rows = [("given", name, str(value), "") for name, value in variant.given.items()]
    for task in asked.tasks:
        for report in task.reports:
            expected = report.expected(Work(variant))
            rows.append((task.name, report.name, expected.text, report.form.unit))
    return [dict(zip(("task", "name", "value", "unit"), row)) for row in rows]


def judge_in_order(
    sheet: Sheet,
    variant: Variant,
    values: Mapping[str, Value],
    names: Collection[str],
    known: Mapping[str, Mark],
) -> dict[str, Mark]:
    """Return the marks of the reports `names`, each in the light of the reports before it.

    Marks that are `known` are not worked out again.
    """
    marks: dict[str, Mark] = {}
    earlier: dict[str, Any] = {}
    refused: list[str] = []
    charged: dict[Slip, str] = {}
    for name, report in sheet.reports.items():
        accepted, refusal = None, Verdict(name, "not attempted", "It has not been reported.")
        if name in values:
            try:
                accepted = report.form.accept(values[name], variant.given)
            except Malformed as fault:
                refusal = Verdict(name, "wrong", str(fault), fault.symptom)
        if name in known:
            marks[name] = known[name]
        elif name in names:
            work = Work(variant, reported=dict(earlier), refused=frozenset(refused))
            chances = {slip: _chances(slip, sheet, marks) for slip in report.slips}
            possible = [s for s in report.slips if s in charged or not _ruled_out(s, chances[s])]
            report = replace(report, slips=tuple(possible))
            # After an error that has no name, some pair of slips may well fit by chance.
            most_new = 1 if any(0 in shares for shares in chances.values()) else MOST_NEW_SLIPS
            with np.errstate(all="ignore"):
                expected, found = report.expected(work), Mark(refusal)
                if accepted is not None:
                    found = _judge(report, accepted, expected, work, charged, most_new)
            marks[name] = replace(
                found,
                reported=describe(values[name], report.form.unit) if name in values else "",
                expected=f"{expected.text} {report.form.unit}".strip(),
                well_formed=accepted is not None,
                numbers=accepted if expected.typical is not None else None,
                typical=expected.typical,
            )
        if name in marks:
            charged |= dict.fromkeys(marks[name].slips, name)
        if accepted is not None:
            earlier[name] = accepted
        elif name in values:
            refused.append(name)
    return marks


def _withheld(sheet: Sheet, marks: Mapping[str, Mark]) -> dict[str, Mark]:
    """Return new marks for the reports that must not earn, if the work is on other data.

    A classmate's values agree with each other, so they would earn all that is carried on, all that
    is nearly the same for everyone, and whatever fits by chance.
    """
    made = {name: one for name, one in marks.items() if one.reported}
    groups = [names for group in sheet.telling if (names := [n for n in group if n in made])]
    missed = [group[0] for group in groups if not any(made[name].share for name in group)]
    fitting = len(groups) - len(missed)
    missed += [name for name in sheet.hinting if name in made and not made[name].share]
    if len(missed) < FOREIGN + fitting:
        return {}
    why = (
        f"This earns only in work on your own data, and {', '.join(missed[:-1])} and {missed[-1]} "
        "all miss yours. Check your ID."
    )
    return {
        name: replace(
            one, verdict=Verdict(name, "wrong", why, "withheld"), share=0.0, slips=(), numbers=None
        )
        for name, one in made.items()
        if one.share and not any(name in group for group in sheet.telling)
    }


def _chances(slip: Slip, sheet: Sheet, marks: Mapping[str, Mark]) -> list[float]:
    """Return the shares earned by the reports so far in which a slip could have shown."""
    reports = sheet.reports
    return [
        one.share for name, one in marks.items() if slip in reports[name].slips and one.well_formed
    ]


def _ruled_out(slip: Slip, chances: list[float]) -> bool:
    """Say whether a slip that has not shown so far could now fit only by accident."""
    if slip.glaring and 1 in chances:
        return True
    return slip.lasting and (chances.count(0) >= 2 or len(chances) >= 5)


def _judge(
    report: Report,
    value: Any,
    right: Expectation,
    work: Work,
    charged: Mapping[Slip, str],
    most_new: int,
) -> Mark:
    """Find the fewest slips that explain a value, and charge those that have not yet cost."""
    fits: dict[tuple[Slip, ...], float] = {}
    fewest = 0
    for count, slips in _explanations(report.slips, charged, most_new):
        if fits and (not count or min(fits.values()) <= CLOSE or count > fewest):
            break
        undone = value
        for slip in slips:
            undone = slip.undo(undone) if slip.undo else undone
        expected = report.expected(replace(work, slips=frozenset(slips))) if slips else right
        if not expected.fault(undone):
            fits[slips], fewest = expected.misfit(undone), count
    if not fits:
        doubt = report.form.doubt(value)
        message = doubt or right.fault(value)
        return Mark(Verdict(report.name, "wrong", message, "implausible value" if doubt else None))

    slips = next((slips for slips in fits if fits[slips] <= CLOSE), next(iter(fits)))
    made = [*slips, *report.form.flaws(value)]
    new = tuple(slip for slip in made if slip not in charged)
    words = [slip.advice for slip in new] + [
        f'It carries on the slip "{slip.name}" from {charged[slip]}, which costs only there.'
        for slip in made
        if slip in charged
    ]
    verdict = Verdict(report.name, "right", " ".join(words))
    if new:
        first, *others = (slip.name for slip in new)
        verdict = replace(verdict, status="wrong", mistake=first, also=tuple(others))
    return Mark(verdict, math.prod((slip.share for slip in new), start=1.0), new)


def _explanations(
    slips: tuple[Slip, ...], charged: Collection[Slip], most_new: int
) -> Iterator[tuple[int, tuple[Slip, ...]]]:
    """Yield the sets of slips to try, each after its number of new ones, which rises."""
    old = [slip for slip in slips if slip in charged]
    fresh = [slip for slip in slips if slip not in charged]
    # Beside a slip with many forms, some pair of new ones would fit by chance.
    most_new = min([most_new, *(max(slip.among, 1) for slip in old)])
    for new in subsets(fresh, most_new):
        if any(slip.among < len(new) for slip in new):
            continue
        for carried in subsets(old, len(old)):
            if len(set(both := carried + new)) == len(both):
                yield len(new), both


def _variant(sheet: Sheet, student: str, code: str, data: Path | None) -> Variant:
    return sheet.variant(student, code, sheet.supplied([Path(data)] if data else []))
