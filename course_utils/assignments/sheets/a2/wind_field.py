"""Part 4: the standard's wind at four points, and its coherence."""

import itertools
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
from scipy import fft, signal

from .... import wind
from ...._arguments import Array
from ...curves import FEWEST_IN_BAND, follows
from ...expectations import Expectation, near, shows
from ...forms import Figure, Given, Numbers
from ...plots import Curve
from ...sheet import Report, Task, Work
from ...slips import Slip
from ...variants import Dice

POINTS, DT = 4, 1.0
#: The exponents of the mean profile, on land and offshore. The sheet admits both.
SHEARS = (0.2, 0.14)
INTENSITIES = {"A": 0.16, "B": 0.14, "C": 0.12}
#: The frequency in Hz at which the target coherence is asked for.
FREQUENCY = 0.05
#: What leakage and rounded numbers may change in the level of a spectrum.
LEVEL = 0.05

UNCAPPED = Slip(
    "length scale not capped", "The length scale stops growing with the hub's height at 60 m."
)
SQUARED = Slip("γ² for γ", "This has the square of the standard's coherence. Use γ itself.")
INDEPENDENT = Slip(
    "points not mixed", "The points are unrelated. Mix their random numbers at each frequency."
)
UPPER_FACTOR = Slip(
    "upper Cholesky factor",
    "The first point has too much variance, and the last too little. Use the lower triangle.",
)
HALF_VARIANCE = Slip(
    "half the variance of the wind",
    "The series have half the variance that they should. Each frequency must carry S Δf.",
)
NO_MEAN = Slip("mean wind left out", "The series swing about zero. Add the mean wind.")
NO_SHEAR = Slip("shear left out", "All points have the hub's mean speed. It grows with height.")
ESTIMATE_SQUARED = Slip(
    "estimate of γ²", "The estimates are of γ², which is what SciPy returns. Take the square root."
)


def given(dice: Dice) -> dict[str, Any]:
    """Return the hub and three points, each further from it, above and below by turns."""
    hub, up = dice.number(80, 140, 1), dice.choice(-1, 1)
    offsets = [(0.0, 0.0)] + [
        (dice.choice(-1, 1) * dice.number(low, high, 0.5), side * dice.number(low, high, 0.5))
        for low, high, side in ((2, 5, up), (6, 11, -up), (15, 30, up))
    ]
    return {
        "hub_speed": dice.number(8, 20, 0.1),
        "turbulence_class": dice.choice(*INTENSITIES),
        "points": tuple((y, hub + z) for y, z in offsets),
        "wind_duration": 60.0 * dice.whole(120, 240),
        "wind_dt": DT,
    }


def _samples(given: Given) -> int:
    return round(given["wind_duration"] / DT)


def _hub_height(work: Work) -> float:
    return work.given["points"][0][1]


def _scale(work: Work) -> float:
    """Return L = 8.1 Λ in m. Every hub here is above 60 m."""
    return 8.1 * 0.7 * (_hub_height(work) if work.did(UNCAPPED) else 60)


def _turbulence(work: Work) -> tuple[float, float]:
    intensity = INTENSITIES[work.given["turbulence_class"]]
    return intensity * (0.75 * work.given["hub_speed"] + 5.6), _scale(work)


def _coherence(f: Array, work: Work) -> Array:
    """Return the matrix of target coherences at each frequency."""
    points = np.array(work.given["points"])
    distance = np.linalg.norm(points[:, None] - points, axis=-1)
    decay = 12 * np.hypot(f / work.given["hub_speed"], 0.12 / _scale(work))
    return np.exp(-np.multiply.outer(decay, distance)) ** (2 if work.did(SQUARED) else 1)


def _with_hub(point: int, work: Work, f: Array) -> Array:
    """Return the target coherence of the hub with one point, counted from 0."""
    return _coherence(f, work)[:, 0, point]


def _mixed(f: Array, work: Work) -> Array:
    """Return the covariance that the student's mixing gives to numbers of variance 1."""
    if work.did(INDEPENDENT):
        return np.broadcast_to(np.eye(POINTS), (f.size, POINTS, POINTS))
    if work.did(UPPER_FACTOR):
        lower = np.linalg.cholesky(_coherence(f, work))
        return lower.mT @ lower
    return _coherence(f, work)


def target_coherence(work: Work) -> Expectation:
    return near([_coherence(np.array(FREQUENCY), work)[0, 1:]], 0.005, 0.003)


def field(work: Work) -> Expectation:
    def fault(u: Array) -> str:
        heights = np.array(work.given["points"])[:, 1] / _hub_height(work)
        at_hub = 0 if work.did(NO_MEAN) else work.given["hub_speed"]
        profiles = [at_hub * heights**shear for shear in ((0,) if work.did(NO_SHEAR) else SHEARS)]
        if near(profiles, margin=0.01 * work.given["hub_speed"]).fault(u.mean(axis=1)):
            return "The means are not those of the standard's profile at your four heights."
        choices = [_turbulence(work)]
        if "turbulence" in work.reported and np.all(work.reported["turbulence"] > 0):
            choices.append(tuple(work.reported["turbulence"]))
        faults = [_fault_in_spectra(u, *choice, work) for choice in choices]
        return faults[0] if all(faults) else ""

    return Expectation("four series with the standard's means, spectrum and coherence", fault)


def _fault_in_spectra(u: Array, sigma: float, scale: float, work: Work) -> str:
    """Test the spectrum of each point, and of the difference of each pair, in bands of 2 octaves.

    A difference has the spectrum 2 (1 − γ) S, which tells γ best where it is large.
    """
    n = u.shape[1]
    f, c = fft.rfftfreq(n, DT)[1:-1], fft.rfft(u, norm="forward")[:, 1:-1]
    variance = wind.kaimal_iec(f, sigma, scale, work.given["hub_speed"]) * f[0] / 2
    variance /= 2 if work.did(HALF_VARIANCE) else 1
    band = np.floor(np.log2(f / f[0]) / 2).astype(int)
    count, mixed, points = np.bincount(band), _mixed(f, work), np.eye(POINTS)

    def fits(weights: Array) -> bool:
        ratio = np.abs(weights @ c) ** 2 / (variance * (mixed @ weights @ weights))
        misfit = np.abs(np.log(np.bincount(band, ratio) / count))
        return bool(np.all((misfit <= LEVEL + 5 / np.sqrt(count)) | (count < FEWEST_IN_BAND)))

    if not all(fits(point) for point in points):
        return "Not every point has Kaimal's spectrum, for your σ, L and U and this time step."
    if not all(fits(one - other) for one, other in itertools.combinations(points, 2)):
        return "Each point has the right spectrum, but the coherence is not the standard's."
    return ""


def coherence_plot(work: Work) -> Expectation:
    own = work.reported.get("wind_field")
    sound = replace(work, slips=frozenset())

    def is_target(point: int, curve: Curve) -> bool:
        spans = 0 <= curve.x[0] < FREQUENCY < curve.x[-1]
        return spans and any(
            follows(curve, partial(_with_hub, point, one), margin=0.02) for one in (sound, work)
        )

    @cache
    def estimate(point: int) -> tuple[Array, Array]:
        u = work.reported["wind_field"]
        return signal.coherence(u[0], u[point], 1 / DT, nperseg=u.shape[1] // 50)

    def is_estimate(point: int, curve: Curve) -> bool:
        """Compare means over the band in which γ and γ² differ most."""
        target = _with_hub(point, sound, curve.x)
        band = (target > 0.3) & (target < 0.8)
        if band.sum() < 2 or is_target(point, curve):
            return False
        if own is None:
            ours, room = _with_hub(point, work, curve.x[band]), 0.15
        else:
            # Other windows and segments share most of this estimate's chance error, but not all.
            at, squared = estimate(point)
            ours, room = np.interp(curve.x[band], at, np.sqrt(squared)), 0.1
        ours = ours ** (2 if work.did(ESTIMATE_SQUARED) else 1)
        return bool(abs(np.average(curve.y[band] - ours, weights=curve.count[band])) < room)

    return shows(
        {
            f"the {kind} coherence of points 1 and {point + 1}": partial(test, point)
            for kind, test in (("estimated", is_estimate), ("target", is_target))
            for point in (1, 2)
        }
    )


TASKS = (
    Task(
        "4a",
        9,
        (
            Report(
                "turbulence",
                Numbers("", (2,), "σ in m/s and L in m"),
                lambda work: near([_turbulence(work)], 0.005),
                (UNCAPPED,),
            ),
            Report(
                "target_coherence",
                Numbers("", (POINTS - 1,), "of point 1 with 2, 3 and 4", plausible=(0, 1)),
                target_coherence,
                (SQUARED, UNCAPPED),
            ),
            Report(
                "wind_field",
                Numbers("m/s", lambda given: (POINTS, _samples(given)), "u at each point", slack=1),
                field,
                (SQUARED, UPPER_FACTOR, INDEPENDENT, HALF_VARIANCE, NO_MEAN, NO_SHEAR, UNCAPPED),
                weight=7,
            ),
        ),
    ),
    Task(
        "4b",
        4,
        (
            Report(
                "coherence_plot",
                Figure(None, "linear"),
                coherence_plot,
                (ESTIMATE_SQUARED, SQUARED, UNCAPPED),
            ),
        ),
    ),
)
