"""Part 4: a wind from Kaimal's spectrum, with the student's own U and u*."""

import itertools
from dataclasses import replace
from functools import partial

import numpy as np

from .... import spectral, wind
from ...._arguments import Array
from ...curves import FEWEST_IN_BAND, RawSpectrum, follows, half_decades, is_series, step
from ...expectations import Expectation, shows
from ...forms import Figure, Given, Numbers
from ...plots import Curve
from ...sheet import Report, Task, Work
from ...slips import Slip
from ...spectra import AVERAGING, CONVENTIONS, raw_spectrum, seen_past_slips
from ...variants import Dice
from .sonic_record import FROM_PREPARATION, PIECES
from .turbulence import friction_velocities, mean_speeds

#: Two digits of u* are good to 5 % in S, and a series cut from a longer one leaks as much again.
LEVEL = 0.1
#: The mean of ten pieces or more, with no window, leaks this much towards the Nyquist frequency.
LEAKAGE = 0.2

HALF_VARIANCE = Slip(
    "half the variance",
    "The series has half the variance that it should. The factor 52.5 belongs to the two-sided "
    "spectrum, and each frequency needs its mirror image.",
)
TWO_PI = Slip(
    "2π in the coefficients",
    "The variance is 2π times too small. With f in Hz and S per Hz, no 2π enters.",
)
MISSCALED = Slip(
    "coefficients scaled wrongly",
    "The spectrum has the right shape and the wrong level. Each frequency must carry the variance "
    "S Δf: look for a lost N, Δf or √2, and check that the random numbers are N(0, 1).",
)
MIRRORED = Slip(
    "real coefficients",
    "The series is its own mirror image. Each coefficient needs an imaginary part too.",
)
NO_MEAN = Slip("mean wind left out", "The series swings about zero. Add U.")


def given(dice: Dice) -> dict[str, float]:
    return {"duration": 2.0 * dice.whole(600, 1200), "dt": dice.choice(0.1, 0.125, 0.2, 0.25)}


def _samples(given: Given) -> int:
    return round(given["duration"] / given["dt"])


def _sites(work: Work) -> list[tuple[float, float, float]]:
    """Return each z, U and u* that the student may have used: their own values, or right ones."""
    choices = []
    for name, methods in (("mean_speed", mean_speeds), ("u_star", friction_velocities)):
        # A series of another length may be a classmate's, with the U and u* that go with it.
        if name in work.reported and "wind_series" not in work.refused:
            values = [work.reported[name], methods(replace(work, slips=frozenset()))[0]]
        else:
            values = methods(work)[:1]
        choices.append({abs(float(value)) for value in values if 1e-6 < abs(value) < 1e6})
    return [(work.given["height"], U, u_star) for U, u_star in itertools.product(*choices)]


def series(work: Work) -> Expectation:
    def fault(u: Array) -> str:
        if not np.ptp(u):
            return "The series is constant."
        if not work.did(MIRRORED) and np.corrcoef(u[1:], u[:0:-1])[0, 1] > 0.999:
            return MIRRORED.advice
        raw = raw_spectrum(u, 1 / work.given["dt"])
        faults = [_fault_at_site(u.mean(), raw, site, work) for site in _sites(work)]
        return faults[0] if all(faults) else ""

    return Expectation("a series about U with Kaimal's spectrum", fault)


def _fault_at_site(mean: float, raw: RawSpectrum, site: tuple, work: Work) -> str:
    # The coefficient at f = 0 may have been drawn at random, like the others.
    drawn = np.sqrt(wind.kaimal(0, *site) * raw.f[0])
    if abs(mean - (0 if work.did(NO_MEAN) else site[1])) > 0.01 * site[1] + 4 * drawn:
        return "The mean of the series is not your U."
    ratio = (raw.S / wind.kaimal(raw.f, *site))[:-1]
    ratio *= (2 if work.did(HALF_VARIANCE) else 1) * (2 * np.pi if work.did(TWO_PI) else 1)
    if work.did(MISSCALED) or work.did(MIRRORED):
        ratio /= ratio.mean()
    band = half_decades(raw.f[:-1])
    count = np.bincount(band)
    misfit = np.abs(np.log(np.bincount(band, ratio) / count))
    error = np.sqrt((2 if work.did(MIRRORED) else 1) / count)
    if not np.all((misfit <= LEVEL + 5 * error) | (count < FEWEST_IN_BAND)):
        return (
            "The spectrum of the series is not Kaimal's, for your z, U and u* and this time step."
        )
    return ""


def series_plot(work: Work) -> Expectation:
    dt, own = work.given["dt"], work.reported.get("wind_series")

    def test(curve: Curve) -> bool:
        if own is not None:
            return is_series(curve, own, dt)
        near_u = any(abs(curve.y.mean() / U - 1) < 0.03 for _, U, _ in _sites(work))
        return near_u and abs(step(curve) / dt - 1) < 0.02 and curve.y.std() > 0

    return shows({"your series against the time in s": test})


def recovered(work: Work) -> Expectation:
    n, dt, own = _samples(work.given), work.given["dt"], work.reported.get("wind_series")
    f = spectral.frequencies(n, dt)
    if own is not None:
        raws = [raw_spectrum(own, 1 / dt)]
    else:
        raws = [RawSpectrum(f, wind.kaimal(f, *site)) for site in _sites(work)]

    def is_target(curve: Curve) -> bool:
        if not 0 <= curve.x[0] < curve.x[-1] / 10:
            return False
        return any(
            follows(curve, partial(_kaimal, site=site, factor=factor), LEVEL / 2)
            for site in _sites(work)
            for factor in ((1, 0.5) if work.did(HALF_VARIANCE) else (1,))
        )

    def is_estimate(curve: Curve) -> bool:
        # With fixed amplitudes the raw spectrum is the target itself, so the two may coincide.
        return any(raw.has_estimate(curve, LEAKAGE) for raw in raws)

    tests = {"the spectrum of your series": is_estimate, "Kaimal's spectrum": is_target}
    seen = partial(seen_past_slips, work=work, fs=1 / dt, lengths=[n, n // PIECES])
    return shows({name: seen(test) for name, test in tests.items()})


def _kaimal(f: Array, site: tuple, factor: float) -> Array:
    return factor * wind.kaimal(f, *site)


TASKS = (
    Task(
        "4a",
        5,
        (
            Report(
                "wind_series",
                Numbers("m/s", lambda given: (_samples(given),), "u at each step", slack=1),
                series,
                (HALF_VARIANCE, TWO_PI, NO_MEAN, MISSCALED, MIRRORED, *FROM_PREPARATION),
                weight=4,
            ),
            Report("wind_plot", Figure("linear", "linear"), series_plot),
        ),
    ),
    Task(
        "4b",
        3,
        (
            Report(
                "recovered_spectrum",
                Figure("log", "log"),
                recovered,
                (*CONVENTIONS, *AVERAGING, HALF_VARIANCE, *FROM_PREPARATION),
            ),
        ),
    ),
)
