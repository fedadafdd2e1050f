"""Part 2: the spectrum of years of wind."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .... import spectral
from ...._arguments import Array
from ...curves import RawSpectrum, rescaled
from ...expectations import Expectation, near, shows
from ...forms import Figure, Numbers
from ...plots import Curve
from ...sheet import Report, Task, Work
from ...slips import Slip, carried, wrong_unit
from ...spectra import (
    CONVENTIONS,
    LEVELS,
    LOG_MEAN,
    WRONG_BINS,
    corrections,
    is_smoothed,
    seen_past_slips,
)
from ...variants import Dice
from .sonic_record import ZERO_GAPS
from .turbulence import STANDARD_DEVIATION
from .wind_record import CODE_KEPT, HOUR

DAY = 24 * HOUR

NOT_HERTZ = Slip(
    "frequency not in Hz",
    "The frequencies are per minute, hour or day. For Hz, give the time step in seconds.",
)
TEN_MINUTES = Slip(
    "wrong time step",
    "This fits a record with a value every ten minutes. Take the step from the times in your file.",
)
# A sonic record without zeros does not rule them out here.
ZEROS = replace(ZERO_GAPS, lasting=False)
NOT_PREMULTIPLIED = Slip("S for f S", "This is S. For area to be variance, multiply it by f.")
SPREAD_FOR_VARIANCE = Slip(
    STANDARD_DEVIATION.name, STANDARD_DEVIATION.advice, undo=lambda value: value ** [1, 2]
)


def given(dice: Dice) -> dict[str, tuple[float, float]]:
    shortest = dice.number(1.5, 6, 0.5)
    return {"periods": (shortest, shortest * dice.whole(2, 10))}


def moments(work: Work) -> Expectation:
    # Three digits of 13.3 are good to 0.4 %, and the gaps may be filled in yet other ways.
    return near(([x.mean(), x.var()] for x in work.data.wind.series(work)), 0.005)


def _hurries(work: Work) -> tuple[float, ...]:
    """Return how many times too high the student's frequencies may be."""
    if work.did(NOT_HERTZ):
        return 60, HOUR, DAY
    return (work.data.wind.dt / 600 if work.did(TEN_MINUTES) else 1,)


def _shows_spectrum(
    work: Work, name: str, test: Callable[[Curve, RawSpectrum], bool]
) -> Expectation:
    """Expect a curve of f S whose S passes `test` with the spectrum by any method."""
    wind = work.data.wind

    def by_any_method(curve: Curve) -> bool:
        for hurry in _hurries(work):
            S = rescaled(curve, x=1 / hurry)
            S = rescaled(S, y=hurry if work.did(NOT_PREMULTIPLIED) else 1 / S.x)
            if any(test(S, raw) for raw in wind.spectra(work)):
                return True
        return False

    lengths, times_f = [wind.speed.size], not work.did(NOT_PREMULTIPLIED)
    return shows({name: seen_past_slips(by_any_method, work, 1 / wind.dt, lengths, times_f)})


def raw(work: Work) -> Expectation:
    return _shows_spectrum(work, "the raw f S", lambda curve, raw: raw.is_drawn_raw(curve))


def smoothed(work: Work) -> Expectation:
    return _shows_spectrum(work, "the smoothed f S", lambda c, raw: is_smoothed(c, raw, work))


def highest_peak(work: Work) -> Expectation:
    """Admit any period at which some smoother, of 10 to 20 bins a decade, is near its highest.

    Which of the synoptic hump and the annual line wins depends on where the bins' edges fall.
    """
    periods: list[float] = []
    for raw in work.data.wind.spectra(work)[:2]:
        height = raw.S if work.did(NOT_PREMULTIPLIED) else raw.f * raw.S
        for per_decade in (10, 12, 15, 20):
            for shift in 10 ** (np.arange(4) / 4 / per_decade):
                f, y = spectral.log_bin(raw.f * shift, height, per_decade)
                periods.extend(shift / f[y >= 0.9 * y.max()] / DAY)
    found = np.outer(periods, np.reciprocal(_hurries(work), dtype=float))

    def fault(value: Array) -> str:
        close = np.any(np.abs(np.log(np.abs(value) / found)) < np.log(1.3)) and value > 0
        return "" if close else "Your smoothed f S is not at its highest at this period."

    usual = sorted({float(f"{period:.1g}") for period in periods})
    return Expectation(f"about {' or '.join(f'{period:g}' for period in usual)}", fault)


def band_variance(work: Work) -> Expectation:
    shortest, longest = DAY * np.array(work.given["periods"])
    wind = work.data.wind
    spectra = wind.spectra(work)
    sums = [
        raw.S[(hurry * raw.f >= 1 / longest) & (hurry * raw.f <= 1 / shortest)].sum() * raw.f[0]
        for hurry in _hurries(work)
        for raw in spectra
    ]
    # The band holds 100 raw values or more, and rules of integration differ in the two at its ends.
    return near(np.divide(sums, np.prod(corrections(work, 1 / wind.dt, wind.speed.size))), 0.03)


AREA = Figure("log", "linear")
SPECTRUM_SLIPS = (
    NOT_HERTZ,
    *CONVENTIONS,
    CODE_KEPT,
    NOT_PREMULTIPLIED,
    TEN_MINUTES,
    ZEROS,
)
CARRIED = carried(NOT_HERTZ, TEN_MINUTES, ZEROS)

TASKS = (
    Task(
        "2a",
        4,
        (
            Report(
                "long_term_moments",
                Numbers("", (2,), "the mean in m/s and the variance in (m/s)²", plausible=(0, 100)),
                moments,
                (CODE_KEPT, SPREAD_FOR_VARIANCE, ZEROS),
            ),
            Report("long_term_raw", AREA, raw, SPECTRUM_SLIPS, weight=3),
        ),
    ),
    Task(
        "2b",
        3,
        (
            Report("long_term_smoothed", AREA, smoothed, (LOG_MEAN, WRONG_BINS, *SPECTRUM_SLIPS)),
            Report(
                "highest_peak",
                Numbers("days", plausible=(0.01, 10_000)),
                highest_peak,
                (wrong_unit("hours", "days", 24), CODE_KEPT, NOT_PREMULTIPLIED, *CARRIED),
                weight=0.5,
            ),
            Report(
                "band_variance",
                Numbers("(m/s)²", plausible=(0, 100)),
                band_variance,
                (*LEVELS, CODE_KEPT, *CARRIED),
                weight=1.5,
            ),
        ),
    ),
)
