"""Known mistakes, and those of them that several sheets share."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

#: More new slips than this in one value would explain almost any number.
MOST_NEW_SLIPS = 2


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
    glaring
        Whether it could not have hidden in a result that is right. It is not offered after one.
    among
        The most new slips, itself included, among which it is looked for. A slip with many forms
        fits more by chance, and so is tried alone. With 0 it is only carried on.
    """

    name: str
    advice: str = field(compare=False)
    share: float = field(default=0.5, compare=False)
    undo: Callable[[Any], Any] | None = field(default=None, compare=False)
    lasting: bool = field(default=False, compare=False)
    glaring: bool = field(default=False, compare=False)
    among: int = field(default=MOST_NEW_SLIPS, compare=False)

    def by_factor(self, factor: float) -> "Slip":
        """Return this slip for a report that it makes `factor` times too large."""
        return replace(self, undo=lambda value: value / factor)


def subsets(slips: Sequence[Slip], most: int) -> Iterator[tuple[Slip, ...]]:
    """Yield each choice of up to `most` of the slips, from none upwards."""
    for size in range(most + 1):
        yield from itertools.combinations(slips, size)


def carried(*slips: Slip) -> tuple[Slip, ...]:
    """Return the slips for a report that allows for them, but could not tell them from chance."""
    return tuple(replace(slip, among=0) for slip in slips)


def wrong_unit(unit: str, asked: str, factor: float) -> Slip:
    """Return the slip of reporting in `unit`, which makes a value `factor` times too large."""
    return Slip("wrong unit", f"This is in {unit}. Report it in {asked}.").by_factor(factor)


UNLABELLED = Slip("axes not labelled", "Give each axis its quantity and its unit.", 0.75)
WRONG_SCALES = Slip("wrong scales", "")
