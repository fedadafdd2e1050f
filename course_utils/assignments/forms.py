"""What a reported value must look like. A form knows no answer, so a handout may apply it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from .._arguments import Array
from .plots import Plot
from .recording import Unusable, Value
from .slips import UNLABELLED, WRONG_SCALES, Slip

Given: TypeAlias = Mapping[str, Any]
Shape: TypeAlias = tuple[int, ...]


class Malformed(Exception):
    """A value cannot be judged. `symptom` names the fault, and the message says what is asked."""

    def __init__(self, symptom: str, message: str) -> None:
        super().__init__(message)
        self.symptom = symptom


class Form:
    """The kind of value that a report takes."""

    unit = ""

    def accept(self, value: Value, given: Given) -> Any:
        """Return the value, ready to be judged, or raise `Malformed`."""
        raise NotImplementedError

    def flaws(self, value: Any) -> list[Slip]:
        """Return the slips that an accepted value shows by its looks alone."""
        return []

    def doubt(self, value: Any) -> str:
        """Return a warning if an accepted value cannot be right for any student."""
        return ""


@dataclass(frozen=True)
class Numbers(Form):
    """One number, or an array.

    Attributes
    ----------
    unit
        Its unit, or nothing.
    shape
        () for one number. It may be a function of `mine.given`. A transposed table is accepted.
    layout
        What the numbers are, such as "u, v and w".
    plausible
        Limits, far wider than the variants, outside which the unit is probably wrong.
    slack
        By how many values the last dimension may be off, as a time axis with both ends is.
    """

    unit: str = ""
    shape: Shape | Callable[[Given], Shape] = ()
    layout: str = ""
    plausible: tuple[float, float] = (-np.inf, np.inf)
    slack: int = 0

    def accept(self, value: Value, given: Given) -> Array:
        shape = self.shape(given) if callable(self.shape) else self.shape
        asked = f"Report {_count(shape)}{f' in {self.unit}' * bool(self.unit)}"
        asked += f": {self.layout}." if self.layout else "."
        if not isinstance(value, np.ndarray):
            bare = " Leave out quotes and units." * isinstance(value, str)
            raise Malformed("wrong type", f"This is {describe(value)}. {asked}{bare}")
        fitting = [x for x in (value.squeeze(), value.squeeze().T) if self._fits(x.shape, shape)]
        if not fitting:
            raise Malformed("wrong shape", f"This is {_count(value.squeeze().shape)}. {asked}")
        if not np.isfinite(value).all():
            advice = "This holds NaN or infinity. One missing sample turns a whole mean into NaN."
            raise Malformed("not finite", advice)
        return fitting[0]

    def doubt(self, value: Array) -> str:
        low, high = self.plausible
        if np.all((low <= value) & (value <= high)):
            return ""
        limits = f"{low:g} to {high:g} {self.unit}".strip()
        return f"This lies outside what is possible here, {limits}. Check its unit and your data."

    def _fits(self, shape: Shape, asked: Shape) -> bool:
        if len(shape) != len(asked) or shape[:-1] != asked[:-1]:
            return False
        return not shape or abs(shape[-1] - asked[-1]) <= self.slack


@dataclass(frozen=True)
class Choice(Form):
    """One of a few phrases, in lower case. True and False stand for "yes" and "no"."""

    options: tuple[str, ...]

    def accept(self, value: Value, given: Given) -> str:
        if isinstance(value, str) and (text := " ".join(value.lower().split())) in self.options:
            return text
        options = ", ".join(f'"{option}"' for option in self.options)
        raise Malformed("not an option", f"This is {describe(value)}. Report one of {options}.")


@dataclass(frozen=True)
class Figure(Form):
    """A matplotlib figure with labelled axes. A scale is "linear", "log", or None for any.

    One panel with these scales is enough, so that a student may add other views.
    """

    xscale: str | None = None
    yscale: str | None = None

    def accept(self, value: Value, given: Given) -> Plot:
        if not isinstance(value, Plot):
            advice = "Report the figure itself: the fig of fig, ax = plt.subplots()."
            raise Malformed("wrong type", f"This is {describe(value)}. {advice}")
        if not value.curves:
            advice = "Nothing is drawn in this figure. After plt.show(), plt.gcf() is a new one."
            raise Malformed("empty figure", advice)
        return value

    def flaws(self, value: Plot) -> list[Slip]:
        found = []
        if not all(panel.xlabel and panel.ylabel for panel in value.panels):
            found.append(UNLABELLED)
        if not any(
            self.xscale in (None, panel.xscale) and self.yscale in (None, panel.yscale)
            for panel in value.panels
        ):
            scales = {"x": self.xscale, "y": self.yscale}
            asked = " and ".join(f"a {s} {axis} axis" for axis, s in scales.items() if s)
            found.append(replace(WRONG_SCALES, advice=f"This figure needs {asked}."))
        return found


def describe(value: Value | float, unit: str = "") -> str:
    """Return a value in a few words, or to four digits if it is short."""
    if isinstance(value, Unusable):
        return value.what
    if isinstance(value, str):
        return f'the text "{value}"'
    if isinstance(value, Plot):
        return f"a figure with {len(value.curves)} curve{'s' * (len(value.curves) != 1)}"
    numbers = np.asarray(value)
    if not 0 < numbers.size <= 12:
        return _count(numbers.shape)
    rows = numbers.reshape(-1, numbers.shape[-1] if numbers.ndim else 1)
    return f"{'; '.join(', '.join(map(_digits, row)) for row in rows)} {unit}".strip()


def _digits(x: float) -> str:
    return f"{x:.0f}" if 1e3 <= abs(x) < 1e6 else f"{x:z.4g}"


def _count(shape: Shape) -> str:
    if len(shape) == 2:
        return f"{shape[0]:,} rows of {shape[1]:,} numbers"
    if len(shape) > 2:
        return f"an array of shape {shape}"
    return f"{shape[0]:,} numbers" if shape else "one number"
