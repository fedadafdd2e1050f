"""The parts that a sheet is written with."""

import functools
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .expectations import Expectation
from .forms import Form
from .slips import Slip
from .variants import Dice, Variant


@dataclass(frozen=True, eq=False)
class Work:
    """A guess at how a student worked, from which a report's expected value follows.

    Attributes
    ----------
    variant
        The student's variant.
    slips
        The slips that they are supposed to have made.
    reported
        The well-formed values of their earlier reports, right or wrong. Any may be absent, since a
        task can be skipped or dropped.
    refused
        The names of their earlier reports that were not well formed.
    """

    variant: Variant
    slips: frozenset[Slip] = frozenset()
    reported: Mapping[str, Any] = field(default_factory=dict)
    refused: frozenset[str] = frozenset()

    @property
    def given(self) -> Mapping[str, Any]:
        return self.variant.given

    @property
    def data(self) -> Any:
        return self.variant.data

    def did(self, slip: Slip) -> bool:
        return slip in self.slips


@dataclass(frozen=True)
class Report:
    """One value that a student reports.

    Attributes
    ----------
    name, form
        What the student calls it, and what it must look like.
    expected
        Returns what the value must be, had the student worked in that way.
    slips
        All that can change this value, those of earlier steps included; the likeliest first.
    weight
        Its part of the task's points, beside the weights of the task's other reports.
    """

    name: str
    form: Form
    expected: Callable[[Work], Expectation]
    slips: tuple[Slip, ...] = ()
    weight: float = 1


@dataclass(frozen=True)
class Task:
    """A numbered task, such as "1a". Its `points` are those that its cell starts with."""

    name: str
    points: float
    reports: tuple[Report, ...]


@dataclass(frozen=True, eq=False)
class Sheet:
    """An assignment.

    Attributes
    ----------
    name
        Such as "A1".
    make
        Returns a variant from the student's dice, and from the supplied files under their keys.
    tasks
        In the order in which they are done. A value follows through only to later reports.
    telling
        Reports that a classmate's values seldom fit, in three groups or more. One error must not
        spoil three groups, since work that misses three and fits none is not taken for the
        student's own.
    allowed
        The course's functions that a student may use, as "wind.rotate" or a whole "records".
    replaceable
        For a key of `mine.files`, the patterns of file names that replace the student's own.
    hinting
        Reports that count as a group of `telling` when they miss, but fit too often by chance to
        count when they fit.
    """

    name: str
    make: Callable[[Dice, Mapping[str, Path]], Variant]
    tasks: tuple[Task, ...]
    telling: tuple[tuple[str, ...], ...]
    allowed: tuple[str, ...]
    replaceable: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    hinting: tuple[str, ...] = ()

    @property
    def reports(self) -> dict[str, Report]:
        return {report.name: report for task in self.tasks for report in task.reports}

    def supplied(
        self, folders: Iterable[Path], only: Collection[str] | None = None
    ) -> dict[str, Path]:
        """Return the files in `folders` that replace a student's own. The first found counts.

        `only` limits them to the files of these names.
        """
        found: dict[str, Path] = {}
        for folder in folders:
            for key, patterns in self.replaceable.items():
                for path in (p for pattern in patterns for p in sorted(folder.glob(pattern))):
                    if only is None or path.name in only:
                        found.setdefault(key, path)
        return found

    def dice(self, student: str, code: str) -> Dice:
        """Return the dice for an ID, as `student_id` gives it, in the course with this code."""
        return Dice(self.name, student, code)

    def variant(self, student: str, code: str, supplied: Mapping[str, Path]) -> Variant:
        """Return a student's variant. One with supplied files, which may change, is made anew."""
        if supplied:
            return self.make(self.dice(student, code), supplied)
        return _own_variant(self, student, code)


@functools.lru_cache(maxsize=1)
def _own_variant(sheet: Sheet, student: str, code: str) -> Variant:
    return sheet.make(sheet.dice(student, code), {})
