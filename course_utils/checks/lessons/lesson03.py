"""Checks for lesson 03, the long-term spectrum."""

from collections.abc import Iterator

import numpy as np

from course_utils import spectral
from course_utils._arguments import Array

from ..diagnosis.comparison import compare
from ..engine import Arguments, Exercise, Function, Slip, no_slip

_DAY = 86400.0


def _logged_rows(
    rng: np.random.Generator,
    dt: float = 600.0,
    start: float = 0,
    jitter: float = 0,
    missing_ends: bool = False,
) -> Arguments:
    """Return a table with rows left out, both codes for a missing value, a calm and a storm."""
    slots = np.delete(np.arange(int(rng.integers(50, 70))), [5, 20, 21, 22, 23, 40])
    speed = rng.uniform(2, 15, slots.size).round(2)
    speed[rng.permutation(np.arange(1, slots.size - 1))[:5]] = [99.99, 99.99, 999, 0, 52.3]
    t = start + dt * slots + np.rint(jitter * (slots > 0) * rng.uniform(-1, 1, slots.size))
    t[-1] = start + dt * slots[-1] + jitter
    if missing_ends:
        speed[[0, -1]] = [999, 99.99]
    return {"t": t, "speed": speed, "dt": dt}


def _tables(rng: np.random.Generator) -> Iterator[Arguments]:
    difficulties: list[dict] = [{}, {"dt": 3600.0}, {"start": 7200}, {"jitter": 5}, {"jitter": -5}]
    for difficulty in (*difficulties, {"missing_ends": True}):
        yield _logged_rows(rng, **difficulty)


def _time_grid(t: Array, speed: Array, dt: float, slip: Slip = no_slip) -> Array:
    if slip("missing ends cut off"):
        t, speed = t[speed < 99], speed[speed < 99]
    steps = (t - slip("first time taken as zero", t[0], 0)) / slip("ten minutes assumed", dt, 600)
    slots = slip("times not rounded", np.rint(steps), steps, np.ceil(steps)).astype(int)
    slots = slip("gaps closed up", slots, np.arange(t.size), np.arange(t.size))
    is_code = slip("99.99 kept as a wind speed", speed >= 99, speed > 100, speed < 0)
    is_code = slip("999 kept as a wind speed", is_code, (speed >= 99) & (speed < 100))
    is_known = ~is_code & slip("calm taken as missing", True, speed > 0)
    grid = np.full(slots[-1] + 1, slip("gaps filled", np.nan, 0.0, 0.0))
    grid[slots] = np.where(is_known, speed, slip("gaps filled", np.nan, 0, np.nan))
    grid = slip("gaps closed up", grid, grid, speed[is_known])
    if slip("gaps interpolated"):
        grid = np.interp(np.arange(grid.size), slots[is_known], speed[is_known])
    grid = slip("times not rounded", grid, grid, grid, grid[: int(steps[-1]) + 1])
    return slip("last slot missing", grid, grid[:-1])


def _needs_an_exact_clock(answer: Function) -> str | None:
    """Unrounded times put two rows in one slot, and answers differ in which they keep."""

    def is_right(jitter: float) -> bool:
        rows = _logged_rows(np.random.default_rng(0), jitter=jitter)
        grid = answer(rows)
        return bool(grid) and np.array_equal(grid[0], _time_grid(**rows), equal_nan=True)

    return "times not rounded" if is_right(0) and not is_right(5) else None


TIME_GRID = Exercise(
    "time_grid",
    _time_grid,
    returns=["grid"],
    judge=compare(
        _tables,
        otherwise=_needs_an_exact_clock,
        by_hand=[(np.array([600.0, 1195, 2405, 3000]), np.array([5, 99.99, 0, 999]), 600.0)],
    ),
    mistakes={
        "99.99 kept as a wind speed": "Your series holds 99.99. That and 999 are the logger's "
        "codes for a missing value, not storms. Their slots should hold NaN.",
        "gaps closed up": "Your values follow each other with no room for the rows that are "
        "absent, so every value after a gap comes too early. Let the time decide the slot.",
        "gaps filled": "The measured values are in place, but an empty slot holds a number. "
        "Nothing is known there, and 0 would be a calm. Mark it with NaN.",
        "calm taken as missing": "You turn a speed of 0 into NaN. A calm is a measurement: keep "
        "it.",
        "last slot missing": "Your series is one slot short. The first and the last time each need "
        "one.",
        "first time taken as zero": "That works for rows that start at t = 0, but not for rows "
        "that start later. Count the slots from the first time.",
        "ten minutes assumed": "That works for 10-minute rows, but not for hourly ones. Take the "
        "step from dt.",
        "missing ends cut off": "That works until the first or last row holds a code. The grid "
        "still runs from the first row's time to the last row's, with NaN in those slots.",
        "times not rounded": "That works while the clock is exact. A row logged a few seconds "
        "early or late must still go to the nearest slot, and so must the last, which sets the "
        "length.",
        "999 kept as a wind speed": "You catch 99.99, but 999 is a code for a missing value too.",
        "gaps interpolated": "You bridge the gaps with straight lines. Here they should stay NaN.",
    },
)


def _speeds(rng: np.random.Generator) -> Iterator[Arguments]:
    for minutes, odd in ((10, 0), (60, 1), (0.5, 0)):
        n = 2 * int(rng.integers(100, 150)) + odd
        yield {"speed": 8 + spectral.ar1(0.8, n, rng), "minutes": minutes}


def _without_zero_frequency(f: Array, fS: Array) -> tuple[Array, Array]:
    return (f[1:], fS[1:]) if f[0] == 0 else (f, fS)


def _premultiplied(speed: Array, minutes: float, slip: Slip = no_slip) -> tuple[Array, Array]:
    m = slip("ten minutes assumed", minutes, 10)
    fs = slip("fs in the wrong unit", 1 / (60 * m), 1 / m, 60 / m, 1440 / m, 1 / (3600 * m), 1)
    fs = slip("time step for fs", fs, 60 * m, m, m / 60)
    f, S = spectral.periodogram(speed, fs)
    is_folded = 2 * np.arange(1, f.size + 1) < speed.size
    S = S / slip("factor 2", 1, 1 + is_folded, 2) * slip("Nyquist bin doubled", 1, 2 - is_folded)
    return f, S * slip("multiplied by fs", slip("not multiplied by f", f, 1), fs)


PREMULTIPLIED_SPECTRUM = Exercise(
    "premultiplied_spectrum",
    _premultiplied,
    returns=["f", "fS"],
    judge=compare(_speeds, floor=0),
    tidy=_without_zero_frequency,
    mistakes={
        "fs in the wrong unit": "Your f is not in Hz, so every peak has the wrong period. The "
        "sampling frequency must count samples per second.",
        "time step for fs": "Your frequencies rise with the time step, and they should fall. Is "
        "your fs one over the whole step, in seconds? With one value every few minutes, it is far "
        "below 1 Hz.",
        "ten minutes assumed": "That is right for 10-minute means only. Take the time step from "
        "the argument.",
        "factor 2": "Your spectrum holds half the variance. Where did the power at negative f go?",
        "Nyquist bin doubled": "Your last value is twice too large. The Nyquist frequency has no "
        "mirror image to fold.",
        "not multiplied by f": "You return S itself. On a logarithmic frequency axis its area is "
        "no variance.",
        "multiplied by fs": "You multiply by the sampling frequency, which is one number. In fS, "
        "each value of S is multiplied by its own frequency.",
    },
)


def _smooth_curves(rng: np.random.Generator) -> Iterator[Arguments]:
    # So many points that every sound rule of integration agrees, spaced evenly on no axis.
    for _ in range(2):
        decades = np.linspace(0, 1, int(rng.integers(1500, 1700))) ** 2 * rng.uniform(3.5, 4)
        hump = rng.uniform(25, 35) * np.exp(-(((decades - rng.uniform(2.4, 2.7)) / 0.6) ** 2))
        yield {"f": 1e-8 * 10**decades, "fS": rng.uniform(3, 4) + hump}


def _log_area(f: Array, fS: Array, slip: Slip = no_slip) -> float:
    x = slip("one f too many", np.log(f) / slip("log₁₀ for ln", 1, np.log(10)), f)
    logs = np.log(fS), np.log10(fS), np.log10(fS) / np.log(10)
    fS = slip("fS on log–log axes read as area", fS, *logs)
    first, mean = x[1] - x[0], np.ptp(x) / x.size
    even = slip("even spacing assumed", None, first, mean, (f[1] - f[0]) / f)
    width = slip("widths left out", even, 1)
    return float(np.trapezoid(fS, x) if width is None else np.sum(fS * width))


LOG_AXIS_AREA = Exercise(
    "log_axis_area",
    _log_area,
    returns=["variance"],
    judge=compare(
        _smooth_curves, rtol=0.01, by_hand=[(np.linspace(1, 1.01, 3), np.full(3, 100.0))]
    ),
    mistakes={
        "fS on log–log axes read as area": "You take the logarithm of fS too. That is the area on "
        "log–log axes, which has no meaning: it even changes with the unit of speed. Only f gets a "
        "logarithm.",
        "log₁₀ for ln": "Your area is 2.3 times too small. df/f is the step of which logarithm?",
        "one f too many": "Your area has one factor f too many. Is the height of each "
        "strip fS, and its width in ln f, not in f?",
        "widths left out": "You add up heights. An area needs the width of each strip too.",
        "even spacing assumed": "You give every strip the same width, in f or in ln f, but these "
        "frequencies are not evenly spaced on any axis. Each strip has a width of its own.",
    },
)


def _spectra_and_bands(rng: np.random.Generator) -> Iterator[Arguments]:
    # The edges fall between two frequencies. The second band holds one frequency only.
    days = int(rng.integers(400, 500))
    f = np.arange(1, 4 * days) / (days * _DAY)
    S = 1e6 * rng.exponential(size=f.size) / (1 + (4 * _DAY * f) ** 2)
    for first, last in ((int(rng.integers(30, 50)), int(rng.integers(150, 200))), (days, days)):
        yield {"f": f, "S": S, "shortest": days / (last + 0.5), "longest": days / (first - 0.5)}


def _variance_share(
    f: Array, S: Array, shortest: float, longest: float, slip: Slip = no_slip
) -> float:
    day = slip("empty band", slip("periods in the wrong unit", _DAY, 3600), 0)
    band, S = (1 / f >= shortest * day) & (1 / f <= longest * day), slip("fS summed", S, f * S)
    part, whole = slip(
        "trapezoid rule on a raw spectrum",
        (np.sum, np.sum),
        (np.trapezoid, np.trapezoid),
        (np.trapezoid, np.sum),
    )
    share = part(S[band]) / slip("not divided by the total", whole(S), 1, 1 / f[0])
    share *= slip("frequency step on one side only", 1, f[0], 1 / f[0])
    return float(share * slip("share in per cent", 1, 100))


VARIANCE_SHARE = Exercise(
    "variance_share",
    _variance_share,
    returns=["share"],
    judge=compare(
        _spectra_and_bands,
        by_hand=[(np.arange(1, 5) / (4 * _DAY), np.array([4.0, 3, 2, 1]), 1.2, 3.0)],
    ),
    mistakes={
        "empty band": "Your share is 0, as if the band held no frequency. The periods are in days "
        "and f is in Hz: did you convert? And the longest period is the lowest frequency.",
        "periods in the wrong unit": "Your band is in the wrong place. The periods are in days, "
        "not in hours.",
        "fS summed": "You add up fS, which gives the high frequencies too much weight. These "
        "frequencies are evenly spaced in f, not in ln f.",
        "not divided by the total": "That is the band's variance, or its plain sum. What share of "
        "the whole is it?",
        "frequency step on one side only": "Δf belongs in both the band and the total, or in "
        "neither.",
        "share in per cent": "Return the share as a number between 0 and 1, not in per cent.",
        "trapezoid rule on a raw spectrum": "The trapezoid rule halves the first and last value of "
        "the band, and loses a line that is one frequency wide altogether. Each raw value stands "
        "for a whole Δf.",
    },
)

EXERCISES = [TIME_GRID, PREMULTIPLIED_SPECTRUM, LOG_AXIS_AREA, VARIANCE_SHARE]
