"""Judge a report on the student's own design, and in the light of their earlier numbers."""

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ...._arguments import Array
from ...expectations import Expectation
from ...sheet import Work
from ...variants import Variant
from .site import Analysis

NO_DESIGN = "This is judged on your own pile. Report a diameter and a wall as design first."


def with_carried(work: Work, name: str, right: Any) -> list[Any]:
    """Return the right value of an earlier report, and the student's, which they may carry on."""
    theirs = work.reported.get(name)
    return [right] if theirs is None else [right, theirs]


def is_pile(design: Array) -> bool:
    """Say whether a diameter and a wall in m are near enough to a monopile's to be analysed."""
    diameter, wall = design
    return bool(1 <= diameter <= 30 and diameter / 2000 <= wall <= diameter / 5)


def in_metres(design: Array) -> Array:
    """Return a design whose wall may be in mm."""
    return design / [1, 1000] if design[1] > design[0] else design


def on_own_pile(expected: Callable[[Work, Analysis], Expectation]) -> Callable[[Work], Expectation]:
    """Give `expected` the analysis of the student's pile, in the storm that they chose.

    With no design, the instructor is shown the values of one that meets the requirements.
    """

    def on_pile(work: Work) -> Expectation:
        storm = work.reported.get("storm")
        if storm is None or not (0.1 <= storm[0] <= 100 and 2 <= storm[1] <= 100):
            storm = work.data.log.storm
        design = work.reported.get("design")
        if design is not None and is_pile(design := in_metres(design)):
            return expected(work, _analysis(work.variant, *design, *storm))
        example = expected(work, _analysis(work.variant, *work.data.feasible, *storm))
        text = "for D = {:g} m and a wall of {:g} m: ".format(*work.data.feasible) + example.text
        return replace(example, text=text, fault=lambda value: NO_DESIGN)

    return on_pile


@functools.lru_cache(maxsize=4)
def _analysis(variant: Variant, diameter: float, wall: float, hs: float, tp: float) -> Analysis:
    return Analysis(variant.given, diameter, wall, np.array([hs, tp]))
