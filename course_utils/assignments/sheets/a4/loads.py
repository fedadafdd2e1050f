"""Parts 3 to 5: the mudline moment of the student's pile, its stress, and Morison's equation."""

from dataclasses import replace

import numpy as np
from scipy import integrate, signal

from .... import fatigue, waves
from ...._arguments import Array
from ...expectations import Expectation, among, near, one_of, shows
from ...forms import Choice, Figure, Numbers
from ...plots import Curve
from ...sheet import Report, Task, Work
from ...slips import Slip, wrong_unit
from .design import ROUNDING
from .following import on_own_pile, with_carried
from .site import Analysis, F

#: For σ from the spectrum. It covers the grid, the modes kept, and how JONSWAP is scaled.
METHODS = 0.03
#: For σ of one hour with fixed amplitudes. An hour cut from a longer period scatters by 2 %.
ONE_HOUR = 0.08
#: The samples of the reported hour, and their step in s.
SAMPLES, STEP = 7200, 0.5
#: The largest D / λ of a slender pile.
SLENDER = 0.2
#: A depth in m at which no wave feels the bed.
DEEP = 1e4

IN_NEWTON_METRES = wrong_unit("N·m", "MN·m", 1e6)
CA_FOR_CM = Slip(
    "Ca for Cm", "This is half of what it should be. The inertia coefficient is 1 + Ca."
).by_factor(0.5)
VARIANCE = Slip("variance for σ", "This is the variance. Take its root.", undo=np.sqrt)
SMALL_AMPLITUDES = Slip(
    "amplitudes without the 2",
    "The series has half its variance. A cosine of amplitude a has the variance a²/2.",
).by_factor(0.5**0.5)
AMPLITUDE_FOR_RANGE = Slip(
    "amplitude for range", "This is an amplitude. A range runs from trough to crest."
).by_factor(0.5)
SHORT_LEVER = Slip("lever from still water", "The lever of the thrust reaches to the sea bed.")
TEN_MINUTES = Slip("ten minutes", "This is the largest in ten minutes. The storm lasts longer.")
DIAMETER_FOR_RADIUS = Slip(
    "diameter for radius", "This is twice the stress. The wall is D/2 from the neutral axis."
).by_factor(2)
NO_THRUST = Slip("thrust left out", "This is the stress of the waves alone. Add the steady moment.")
OVERSTRESSED = Slip(
    "stress over the limit",
    "The stress is worked out rightly, but your pile fails R4. Change the design in task 2, and "
    "run everything after it again.",
    0.25,
)
HEIGHT_FOR_AMPLITUDE = Slip(
    "height for amplitude", "This is twice too large. A wave's amplitude is half its height."
).by_factor(2)
WAVE_NUMBER = Slip("k for 1/λ", "This is k D. The wavelength is 2π/k.").by_factor(2 * np.pi)
DEEP_WATER = Slip(
    "deep water assumed", "The long waves feel the sea bed. Solve the dispersion relation."
)


def _wrong_sigma(work: Work, own: Analysis) -> float | None:
    """Return the student's σ if it is not the course's."""
    theirs = work.reported.get("sigma_spectral")
    return None if theirs is None or abs(theirs / own.sigma - 1) <= METHODS else float(theirs)


def _has_resonance(f: Array, S: Array, own: Analysis) -> bool:
    """Say whether a spectrum has about the right share of its variance within 20 % of f₁."""

    def share(f: Array, S: Array) -> float:
        area = integrate.cumulative_trapezoid(S, f, initial=0)
        return float(np.ptp(np.interp([0.8 * own.f1, 1.2 * own.f1], f, area)) / area[-1])

    # The narrow peak scatters more than the whole, by up to 15 % in an hour.
    return 0.6 < share(f, S) / share(F, own.spectrum) < 1 / 0.6


@on_own_pile
def sigma_spectral(work: Work, own: Analysis) -> Expectation:
    return among([own.sigma, own.sigma_by_curvature], METHODS)


@on_own_pile
def moment_spectrum(work: Work, own: Analysis) -> Expectation:
    wrong = _wrong_sigma(work, own)

    def is_spectrum(curve: Curve) -> bool:
        # The figure may be in N·m or in MN·m, and may leave out the far tails.
        sigmas = np.sqrt(np.trapezoid(curve.y, curve.x)) / np.array([1, 1e6])
        if wrong and np.isclose(sigmas, wrong, rtol=0.05).any():
            return True
        right = np.isclose(sigmas, own.sigma, rtol=0.05).any()
        return bool(right) and _has_resonance(curve.x, curve.y, own)

    return shows({"the spectrum of the moment, in area and in its resonance": is_spectrum})


@on_own_pile
def moment_series(work: Work, own: Analysis) -> Expectation:
    wrong = _wrong_sigma(work, own)

    def fault(series: Array) -> str:
        if wrong and abs(series.std() / wrong - 1) <= ONE_HOUR:
            return ""
        if abs(series.std() / own.sigma - 1) > ONE_HOUR:
            return f"The series varies too {'little' if series.std() < own.sigma else 'much'}."
        f, S = signal.periodogram(series, 1 / STEP)
        if not _has_resonance(f, S, own):
            return "The series does not ring at f₁ as your pile would. Check its time step."
        return ""

    return Expectation(f"a series that rings at f₁, with σ = {own.sigma:.3g}", fault)


@on_own_pile
def sigma_simulated(work: Work, own: Analysis) -> Expectation:
    series = work.reported.get("moment_series")
    sigmas = with_carried(work, "sigma_spectral", own.sigma)
    return near(sigmas if series is None else [*sigmas, series.std()], ONE_HOUR)


@on_own_pile
def equivalent_range(work: Work, own: Analysis) -> Expectation:
    series = work.reported.get("moment_series")
    dirlik = fatigue.dirlik_range(F, own.spectrum, 4, 3600, 3600)
    if series is None or not np.ptp(series):
        sigmas = with_carried(work, "sigma_spectral", own.sigma)
        return near([dirlik * sigma / own.sigma for sigma in sigmas], 0.12)
    # The student may count at a finer step, which finds crests that are up to 3 % higher.
    counted = fatigue.equivalent_range(series, 4, 3600)
    rescaled = [
        counted * s / series.std() for s in with_carried(work, "sigma_simulated", own.sigma)
    ]
    return near([counted, *rescaled], 0.06)


def steady_moment(work: Work) -> Expectation:
    lever = work.given["height"] + (0 if work.did(SHORT_LEVER) else work.given["depth"])
    return near([work.given["thrust"] * lever / 1e6], ROUNDING)


@on_own_pile
def largest_moment(work: Work, own: Analysis) -> Expectation:
    if work.did(TEN_MINUTES):
        own = replace(own, given={**own.given, "storm_hours": 1 / 6})
    # Crossings come in clusters, so simulated maxima lie up to 3 % below the formula.
    right = among([own.largest_moment, 0.97 * own.largest_moment], METHODS)
    if (wrong := _wrong_sigma(work, own)) is None:
        return right
    # Another spectrum has another ν₀. Twice the rate raises the peak factor by 5 %.
    followed = near([own.largest_moment * wrong / own.sigma], 0.08)
    return replace(right, fault=lambda value: followed.fault(value) and right.fault(value))


@on_own_pile
def stress(work: Work, own: Analysis) -> Expectation:
    """Expect the stress from the right moments or the student's, and hold it to the limit."""
    steady = [0] if work.did(NO_THRUST) else with_carried(work, "steady_moment", own.steady_moment)
    largest = with_carried(work, "largest_moment", own.largest_moment)
    stresses = [own.stress_from(one + other) for one in steady for other in largest]
    expected = near(stresses, METHODS)
    # One who has overrated the loads has paid for that, and may find that no pile will do.
    true = replace(own, storm=work.data.log.storm).stress
    limit = work.given["stress_limit"] * (1 + ROUNDING)

    def fault(value: Array) -> str:
        fails = min(value, true) > limit and value <= true * (1 + 2 * METHODS)
        excused = work.did(OVERSTRESSED) or work.did(NO_THRUST)
        return expected.fault(value) or (OVERSTRESSED.advice if fails and not excused else "")

    return replace(expected, fault=fault)


@on_own_pile
def keulegan_carpenter(work: Work, own: Analysis) -> Expectation:
    hs, tp = own.storm
    depth = DEEP if work.did(DEEP_WATER) else own.pile.depth
    kh = waves.wave_number(1 / tp, depth) * depth
    return near([np.pi * hs / np.tanh(kh) / own.diameter], 0.02)


@on_own_pile
def slenderness(work: Work, own: Analysis) -> Expectation:
    first = [abs(f[0]) or own.f1 for f in with_carried(work, "frequencies", [own.f1])]
    return near((_slenderness(own, f1, work.did(DEEP_WATER)) for f1 in first), 0.02)


@on_own_pile
def morison_holds(work: Work, own: Analysis) -> Expectation:
    answers = {
        ("neither", "peak only", "both")[np.sum(ratios < SLENDER * doubt)]
        for ratios in with_carried(work, "slenderness", _slenderness(own, own.f1))
        for doubt in (0.98, 1.02)
    }
    return one_of(*sorted(answers), advice="Hold each of your two ratios against the limit.")


def _slenderness(own: Analysis, f1: float, deep: bool = False) -> Array:
    """Return D / λ at the peak of the sea and at f₁."""
    k = waves.wave_number([1 / own.storm[1], min(f1, 100)], DEEP if deep else own.pile.depth)
    return own.diameter * k / (2 * np.pi)


MOMENT = Numbers("MN·m", plausible=(0.1, 5000))

TASKS = (
    Task(
        "3a",
        6,
        (
            Report(
                "sigma_spectral", MOMENT, sigma_spectral, (IN_NEWTON_METRES, CA_FOR_CM, VARIANCE), 2
            ),
            Report("moment_spectrum", Figure(), moment_spectrum),
        ),
    ),
    Task(
        "3b",
        4,
        (
            Report(
                "moment_series",
                Numbers("MN·m", (SAMPLES,), "one hour, a value every 0.5 s", (-1e4, 1e4), slack=1),
                moment_series,
                (IN_NEWTON_METRES, SMALL_AMPLITUDES),
                weight=3,
            ),
            Report("sigma_simulated", MOMENT, sigma_simulated, (IN_NEWTON_METRES,)),
        ),
    ),
    Task(
        "4a",
        7,
        (
            Report("steady_moment", MOMENT, steady_moment, (IN_NEWTON_METRES, SHORT_LEVER)),
            Report("largest_moment", MOMENT, largest_moment, (IN_NEWTON_METRES, TEN_MINUTES), 2),
            Report(
                "stress",
                Numbers("MPa", plausible=(1, 5000)),
                stress,
                (OVERSTRESSED, wrong_unit("Pa", "MPa", 1e6), DIAMETER_FOR_RADIUS, NO_THRUST),
                weight=4,
            ),
        ),
    ),
    Task(
        "4b",
        1,
        (
            Report(
                "equivalent_range",
                MOMENT,
                equivalent_range,
                (IN_NEWTON_METRES, AMPLITUDE_FOR_RANGE),
            ),
        ),
    ),
    Task(
        "5",
        3,
        (
            Report(
                "kc",
                Numbers(plausible=(0.1, 50)),
                keulegan_carpenter,
                (DEEP_WATER, HEIGHT_FOR_AMPLITUDE),
                weight=2,
            ),
            Report(
                "slenderness",
                Numbers("", (2,), "D/λ at the peak of the sea and at f₁", plausible=(0.001, 3)),
                slenderness,
                (DEEP_WATER, WAVE_NUMBER),
                weight=3,
            ),
            Report("morison_holds", Choice(("both", "peak only", "neither")), morison_holds),
        ),
    ),
)
