"""Parts 1 and 2: what the site demands, and a pile that suits it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...._arguments import Array
from ...curves import follows, part
from ...expectations import Expectation, near, shows
from ...forms import Figure, Numbers
from ...plots import Curve
from ...sheet import Report, Task, Work
from ...slips import Slip, wrong_unit
from .following import is_pile, on_own_pile, with_carried
from .sea_log import CODE
from .site import CLEARANCE, THINNEST, Analysis, window

#: By this share a design may pass a limit, since it is typed with three digits.
ROUNDING = 0.005

CODE_KEPT = Slip(
    "missing-value code kept", "This is the logger's code for a missing value, and not a sea."
)
SPIKE_KEPT = Slip(
    "spike kept", "No sea rises and falls by metres within an hour. Plot the record, and look."
)
LONGEST_PERIOD = Slip(
    "period of another hour",
    "This is the longest period of the winter. Take the period of the highest sea.",
)
NO_CLEARANCE = Slip("no clearance", "These are the edges of 1P and 3P. Keep 10 % away from each.")
OUTER_EDGES = Slip(
    "rotor speeds swapped",
    "The window starts above 1P at the fastest speed, and ends below 3P at the slowest.",
)
ANGULAR = Slip("ω for f", "This is in rad/s. Report it in Hz.").by_factor(2 * np.pi)
WALL_IN_MM = Slip(
    "wall in mm", "The wall is in mm. Report it in m.", 0.75, lambda value: value / [1, 1000]
)


def storm(work: Work) -> Expectation:
    log = work.data.log
    if work.did(CODE_KEPT):
        return near([[CODE, CODE]])
    if work.did(SPIKE_KEPT):
        return near([log.spike], 0.01)
    # A filter against spikes may shave the top off the storm, and leave a neighbour the highest.
    highest = np.vstack([log.storm, log.rows[np.abs(log.rows[:, 0] / log.storm[0] - 1) < 0.02]])
    if work.did(LONGEST_PERIOD):
        highest[:, 1] = np.nanmax(log.rows[:, 1])
    return near(highest, 0.01)


def soft_stiff(work: Work) -> Expectation:
    given = {"rotor_speeds": work.given["rotor_speeds"][:: -1 if work.did(OUTER_EDGES) else 1]}
    return near([window(given, 0 if work.did(NO_CLEARANCE) else CLEARANCE)], ROUNDING)


def design(work: Work) -> Expectation:
    """Expect the requirements that need no loads. That on the stress is judged with the stress."""
    windows = with_carried(work, "window", window(work.given))

    def fault(value: Array) -> str:
        if not is_pile(value):
            return "This is no monopile. Give the diameter and then the wall, both in m."
        pile, slack = Analysis(work.given, value[0], value[1], work.data.log.storm), 1 + ROUNDING
        met = {
            "R1: f₁ lies outside your window.": any(
                low / slack <= pile.f1 <= high * slack for low, high in windows
            ),
            "R2: the wall is too thin for this diameter.": value[0] / value[1] <= THINNEST * slack,
            "R3: the tube takes too much steel.": pile.steel <= work.given["steel_limit"] * slack,
        }
        return " ".join(f"It fails {failure}" for failure, holds in met.items() if not holds)

    example = "any pile that meets the requirements, such as {:g}, {:g}"
    return Expectation(example.format(*work.data.feasible), fault)


@on_own_pile
def frequencies(work: Work, own: Analysis) -> Expectation:
    # Four elements are good to 0.1 %, and three digits to 0.5 %.
    return near([own.pile.natural_frequencies(2)], 0.01)


@on_own_pile
def chart(work: Work, own: Analysis) -> Expectation:
    diameters = own.diameter * np.linspace(0.7, 1.3, 7)
    scales = [f[0] / own.f1 for f in with_carried(work, "frequencies", [own.f1])]

    def is_first_frequency(curve: Curve) -> bool:
        curve = part(curve, (curve.x >= diameters[0]) & (curve.x <= diameters[-1]))
        if curve.x.size < 2 or np.ptp(curve.x) < 0.05 * own.diameter:
            return False
        for walls in (np.full(diameters.size, own.wall), own.wall * diameters / own.diameter):
            f1 = np.array([replace(own, diameter=D, wall=t).f1 for D, t in zip(diameters, walls)])
            for scale in scales:
                line: Callable[..., Any] = partial(np.interp, xp=diameters, fp=scale * f1)
                if follows(curve, line, 0.02):
                    return True
        return False

    return shows({"f₁ against the diameter, for your wall": is_first_frequency})


TASKS = (
    Task(
        "1a",
        3,
        (
            Report(
                "storm",
                Numbers("", (2,), "Hs in m and Tp in s", plausible=(0.1, 30)),
                storm,
                (SPIKE_KEPT, CODE_KEPT, LONGEST_PERIOD),
            ),
        ),
    ),
    Task(
        "1b",
        2,
        (
            Report(
                "window",
                Numbers("Hz", (2,), "the lowest and the highest f₁", plausible=(0.02, 1)),
                soft_stiff,
                (NO_CLEARANCE, OUTER_EDGES, wrong_unit("cycles a minute", "Hz", 60), ANGULAR),
            ),
        ),
    ),
    Task(
        "2",
        7,
        (
            Report(
                "design",
                Numbers("m", (2,), "the diameter and the wall", plausible=(0.001, 30)),
                design,
                (WALL_IN_MM,),
                weight=3,
            ),
            Report(
                "frequencies",
                Numbers("Hz", (2,), "f₁ and f₂", plausible=(0.02, 8)),
                frequencies,
                (ANGULAR,),
                weight=2,
            ),
            Report("design_chart", Figure(), chart, weight=2),
        ),
    ),
)
