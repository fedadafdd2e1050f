"""Known mistakes, and those of them that several sheets share."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any


@dataclass(frozen=True)
class Slip:
    """A known mistake. Slips with the same name are the same slip, which costs once on a sheet.

    Attributes
    ----------
    name, advice
        What the verdict calls it, and what to do about it.
    share
        The share of its points that the first report to show the slip keeps.
    undo
        Turns the reported value into the one without the slip. A slip without it changes the
        expected value instead, which asks `Work.did`.
    lasting
        Whether it is made in preparing a record, and so shows in all that is taken from it. It is
        no longer offered once two such results are wrong without it, or five have not shown it.
    """

    name: str
    advice: str = field(compare=False)
    share: float = field(default=0.5, compare=False)
    undo: Callable[[Any], Any] | None = field(default=None, compare=False)
    lasting: bool = field(default=False, compare=False)

    def by_factor(self, factor: float) -> "Slip":
        """Return this slip for a report that it makes `factor` times too large."""
        return replace(self, undo=lambda value: value / factor)


def wrong_unit(unit: str, asked: str, factor: float) -> Slip:
    """Return the slip of reporting in `unit`, which makes a value `factor` times too large."""
    return Slip("wrong unit", f"This is in {unit}. Report it in {asked}.").by_factor(factor)


UNLABELLED = Slip("axes not labelled", "Give each axis its quantity and its unit.", 0.75)
WRONG_SCALES = Slip("wrong scales", "")
