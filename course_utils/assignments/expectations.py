"""What a well-formed value must be in order to be right."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import linear_sum_assignment

from .._arguments import Array
from .forms import describe
from .plots import Curve, Plot


@dataclass(frozen=True, eq=False)
class Expectation:
    """A test of a value. The functions of this module make the usual ones.

    Attributes
    ----------
    text
        What is expected, for the instructor.
    fault
        Returns nothing for a right value. For a wrong one it says what is amiss, without giving
        the answer away.
    typical
        The value by the course's own method, if it is a few numbers.
    misfit
        Returns how much of its margin a right value uses, from 0 to 1. It is 0 if that is unknown.
    """

    text: str
    fault: Callable[[Any], str] = field(repr=False)
    typical: Array | None = None
    misfit: Callable[[Any], float] = field(default=lambda value: 0.0, repr=False)


def near(methods: Iterable[ArrayLike], share: float = 0, margin: ArrayLike = 0) -> Expectation:
    """Expect the value that one of the defensible `methods` gives, the course's own first.

    It may be off by `share` of itself plus `margin`. That covers rounding, and the choices that
    are too many to list.
    """
    values = np.array(list(methods), float)
    room = share * np.abs(values) + margin

    def misfit(value: Array) -> float:
        used = np.abs(value - values) / np.where(room > 0, room, 1)
        return float(used.reshape(len(values), -1).max(axis=1).min())

    return replace(_within(values - room, values + room, values[0]), misfit=misfit)


def among(methods: Iterable[ArrayLike], share: float = 0, margin: ArrayLike = 0) -> Expectation:
    """Expect a value anywhere between those of the `methods`, or as close outside as for `near`."""
    values = np.array(list(methods), float)
    room = share * np.abs(values) + margin
    low, high = (values - room).min(0, keepdims=True), (values + room).max(0, keepdims=True)
    return _within(low, high, values[0])


def one_of(*right: str, advice: str = "Your data do not bear this out.") -> Expectation:
    """Expect any of the choices `right`."""
    return Expectation(" or ".join(right), lambda value: "" if value in right else advice)


def shows(wanted: Mapping[str, Callable[[Curve], bool]]) -> Expectation:
    """Expect a figure to have a curve of its own for each test, which is named for what it seeks.

    Further curves do no harm. `curves` has the usual tests.
    """

    def fault(plot: Plot) -> str:
        fits = np.zeros((len(wanted), len(plot.curves)), bool)
        for row, (name, test) in enumerate(wanted.items()):
            fits[row] = [test(curve) for curve in plot.curves]
            if fits[linear_sum_assignment(fits, maximize=True)].sum() <= row:
                return f"No curve in the figure matches {name}."
        return ""

    return Expectation(f"a figure of {'; '.join(wanted)}", fault)


def _within(low: Array, high: Array, typical: Array) -> Expectation:
    """Expect a value to lie in one of the ranges that the first axis counts."""

    def fault(value: Array) -> str:
        outside = ((value < low) | (value > high)).reshape(len(low), -1)
        best = outside.sum(axis=1).argmin()
        if not outside[best].any():
            return ""
        if value.size == 1:
            return f"This is too {'low' if value < typical else 'high'} for your data."
        if outside[best].all():
            return "None of these fits your data."
        places = ", ".join(str(place + 1) for place in np.flatnonzero(outside[best])[:12])
        return f"Not all of these fit your data: look at number {places} of the {value.size}."

    text = f"{describe(typical)} (from {describe(low.min(0))} to {describe(high.max(0))})"
    return Expectation(text, fault, typical)
