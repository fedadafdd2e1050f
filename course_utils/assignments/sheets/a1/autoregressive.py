"""Part 3: the AR(1) process.

A student draws the series with a generator of their own, so it is tested by its statistics, with
margins of five standard errors or more. What follows is judged on that very series if it was
reported, and otherwise on the theory.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from .... import spectral
from ...._arguments import Array
from ...curves import RawSpectrum, follows, part, rescaled
from ...expectations import Expectation, near, shows
from ...forms import Figure, Numbers
from ...plots import Curve
from ...sheet import Report, Task, Work
from ...slips import Slip
from ...spectra import AVERAGING, CONVENTIONS, PER_SAMPLE, raw_spectrum, seen_past_slips
from ...variants import Dice
from .sonic_record import PIECES
from .turbulence import SIGN, STANDARD_DEVIATION

#: Estimators of ρ that divide by N or by N − k, or wrap round, agree within 0.02 up to this lag.
LONGEST_LAG = 500

VARIANCE_FOR_SPREAD = Slip(
    "variance for standard deviation",
    "This is the variance. A random generator takes the standard deviation, its square root.",
    undo=np.sqrt,
)
KICK_FOR_START = Slip(
    "start as small as a kick",
    "This is the spread of one kick. The first value must have the spread of the whole process.",
)
ZERO_START = Slip(
    "series starts at 0",
    "A series that starts at 0 is not stationary from its start. Draw the first value too.",
)
UNIFORM_KICKS = Slip("uniform kicks", "The kicks are spread evenly. They should be Gaussian.")
SCALED_KICKS = Slip("kicks of the wrong size", "The kicks should have variance 1, whatever c is.")
SPREADS_FOR_VARIANCES = Slip(
    STANDARD_DEVIATION.name, STANDARD_DEVIATION.advice, undo=lambda value: value ** [[1], [2]]
)
COMMON_LOGARITHM = Slip(
    "log₁₀ for ln", "This is 2.3 times too large. The logarithm is the natural one."
).by_factor(np.log(10))
RECTANGLES = Slip(
    "lag 0 counted in full",
    "This is half a step too long. The area starts at τ = 0, so in a sum ρ(0) counts half.",
)


def given(dice: Dice) -> dict[str, Any]:
    limits = (0.05, 0.25), (0.35, 0.65), (0.8, 0.95)
    return {
        "ar_c": tuple(dice.number(low, high, 0.01) for low, high in limits),
        "ar_n": 10 * dice.whole(1000, 1500),
        # No step is 1 s, or 2 or 2π times another, so that no slip can turn one into another.
        "ar_dt": dice.choice(0.05, 0.12, 0.2, 0.3, 0.45, 1.5, 2.5, 4.0),
    }


def _memories(work: Work) -> Array:
    return np.array(work.given["ar_c"])


def start(work: Work) -> Expectation:
    c = np.zeros(3) if work.did(KICK_FOR_START) else _memories(work)
    return near([1 / np.sqrt(1 - c**2)], 0.005)


def series(work: Work) -> Expectation:
    def fault(rows: Array) -> str:
        if not work.did(ZERO_START) and not rows[:, 0].any():
            return ZERO_START.advice
        for c, x in zip(_memories(work), rows):
            if found := _fault_of_process(x, c, work):
                return f"In the series for c = {c:g}, {found}."
        return ""

    return Expectation("three stationary series, whose kicks are white and N(0, 1)", fault)


def _fault_of_process(x: Array, c: float, work: Work) -> str:
    kicks = x[1:] - c * x[:-1]
    error = 1 / np.sqrt(kicks.size)
    if not kicks.std() > 1e-6 * np.abs(x).max():
        return "nothing is random"
    if max(abs(np.corrcoef(kicks[1:], past)[0, 1]) for past in (x[1:-1], kicks[:-1])) > 5 * error:
        return "the values do not keep this share of the one before"
    if work.did(UNIFORM_KICKS):
        return "" if stats.kurtosis(kicks) < -1 else "the kicks are not uniform"
    if abs(stats.kurtosis(kicks)) > 6 * np.sqrt(24) * error:
        return "the kicks are not Gaussian"
    if abs(kicks.mean()) > 5 * error * kicks.std():
        return "the mean of the kicks is not 0"
    if not work.did(SCALED_KICKS) and abs(kicks.var() - 1) > 5 * np.sqrt(2) * error:
        return "the variance of the kicks is not 1"
    return ""


def moments(work: Work) -> Expectation:
    if (rows := work.reported.get("ar_series")) is not None:
        return near([[rows.mean(axis=1), rows.var(axis=1)]], 0.005, 0.001)
    c, n = _memories(work), work.given["ar_n"]
    variance = 1 / (1 - c**2)
    errors = np.sqrt([variance / n * (1 + c) / (1 - c), variance**3 * 2 / n * (1 + c**2)])
    return near([[0 * c, variance]], margin=5 * errors)


def autocorrelations(work: Work) -> Expectation:
    dt, rows = work.given["ar_dt"], work.reported.get("ar_series")

    def is_function(rho: Callable[[Array], Array], margin: float, curve: Curve) -> bool:
        for seconds in {1, dt} if work.did(PER_SAMPLE) else {1}:
            lags = rescaled(curve, x=seconds / dt)
            lags = part(lags, (np.abs(lags.x) <= LONGEST_LAG) & (lags.count == 1))
            if (
                lags.size >= 5
                and np.abs(lags.x).min() <= 1.01
                and lags.x[-1] >= 3
                and follows(lags, lambda k: rho(np.abs(k)), margin=margin)
            ):
                return True
        return False

    def is_estimate(row: int, c: float, curve: Curve) -> bool:
        if is_function(partial(np.power, c), 1e-4, curve):
            return False  # It is the theory.
        if rows is None or not np.ptp(rows[row]):
            error = np.sqrt((1 + c**2) / (1 - c**2) / work.given["ar_n"])  # Bartlett's formula.
            return is_function(partial(np.power, c), 5 * error, curve)
        own = spectral.autocorrelation(rows[row], LONGEST_LAG)
        return is_function(lambda k: np.interp(k, np.arange(own.size), own), 0.02, curve)

    wanted: dict[str, Callable[[Curve], bool]] = {}
    for row, c in enumerate(_memories(work)):
        wanted[f"the estimate for c = {c:g}"] = partial(is_estimate, row, c)
        wanted[f"the theory for c = {c:g}"] = partial(is_function, partial(np.power, c), 0.005)
    return shows(wanted)


def spectra(work: Work) -> Expectation:
    n, dt, rows = work.given["ar_n"], work.given["ar_dt"], work.reported.get("ar_series")
    f = spectral.frequencies(n, dt)

    def is_theory(c: float, curve: Curve) -> bool:
        exact = partial(spectral.ar1_spectrum, c=c, dt=dt)
        reaches = 0 <= curve.x[0] < curve.x[-1] / 10 and curve.x[-1] > f[-1] / 2
        return reaches and follows(curve, exact, 0.01)

    def is_estimate(c: float, raws: list[RawSpectrum], curve: Curve) -> bool:
        return not is_theory(c, curve) and any(raw.has_estimate(curve) for raw in raws)

    wanted = {}
    for row, c in enumerate(_memories(work)):
        raws = [RawSpectrum(f, spectral.ar1_spectrum(f, c, dt))]
        raws += [] if rows is None else [raw_spectrum(rows[row], 1 / dt)]
        tests = {"estimate": partial(is_estimate, c, raws), "theory": partial(is_theory, c)}
        for kind, test in tests.items():
            wanted[f"the {kind} for c = {c:g}"] = seen_past_slips(
                test, work, 1 / dt, [n, n // PIECES]
            )
    return shows(wanted)


def steepest_slopes(work: Work) -> Expectation:
    """d ln S / d ln f = −2cθ sin θ / (1 − 2c cos θ + c²), with θ = 2π f Δt."""
    c, angle = _memories(work)[:, None], np.linspace(0, np.pi, 2001)
    slope = -2 * c * angle * np.sin(angle) / (1 - 2 * c * np.cos(angle) + c**2)
    # Differences on a grid of 15 points a decade fall short of the derivative by up to 0.02.
    return near([slope.min(axis=1)], margin=0.025)


def integral_times(work: Work) -> Expectation:
    """Lesson 04 gives both the integral of c^(τ/Δt) and the trapezoid sum of its samples."""
    c, dt = _memories(work), 1 if work.did(PER_SAMPLE) else work.given["ar_dt"]
    if work.did(RECTANGLES):
        return near([dt / (1 - c)], 0.01)
    return near([-dt / np.log(c), dt * (1 + c) / (2 * (1 - c))], 0.01)


def _three(unit: str = "") -> Numbers:
    return Numbers(unit, (3,), "one for each c")


TASKS = (
    Task(
        "3a",
        3,
        (
            Report(
                "ar_start",
                _three(),
                start,
                (VARIANCE_FOR_SPREAD, KICK_FOR_START),
            ),
            Report(
                "ar_series",
                Numbers("", lambda given: (3, given["ar_n"]), "a series for each c", slack=1),
                series,
                (ZERO_START, UNIFORM_KICKS, SCALED_KICKS),
                weight=2,
            ),
        ),
    ),
    Task(
        "3b",
        2,
        (
            Report(
                "ar_moments",
                Numbers("", (2, 3), "the three means, and then the three variances"),
                moments,
                (SPREADS_FOR_VARIANCES,),
            ),
        ),
    ),
    Task("3c", 3, (Report("ar_autocorrelations", Figure(), autocorrelations, (PER_SAMPLE,)),)),
    Task(
        "3d", 3, (Report("ar_spectra", Figure("log", "log"), spectra, (*CONVENTIONS, *AVERAGING)),)
    ),
    Task(
        "3e",
        2,
        (
            Report("ar_exponent", Numbers(), lambda work: near([-2], 0.005), (SIGN,)),
            Report("ar_steepest", _three(), steepest_slopes, (SIGN,), weight=3),
        ),
    ),
    Task(
        "3f",
        2,
        (
            Report(
                "integral_times",
                _three("s"),
                integral_times,
                (PER_SAMPLE, COMMON_LOGARITHM, RECTANGLES),
            ),
        ),
    ),
)
