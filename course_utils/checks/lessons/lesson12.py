"""Checks for lesson 12: gusts, extremes and fatigue."""

import math
from collections.abc import Iterator

import numpy as np
import rainflow

from course_utils import fatigue, spectral
from course_utils._arguments import Array

from ..diagnosis.comparison import compare
from ..engine import Arguments, Exercise, Slip, no_slip


def _gusty_winds(rng: np.random.Generator) -> Iterator[Arguments]:
    for half_width in (int(rng.integers(15, 25)), 4):
        x = rng.uniform(8, 12) + spectral.synthesize(lambda f: 20 * (f < 0.1), 1500, 1, rng=rng)
        # Peaks that only just have a whole window, and then peaks that only just lack one.
        outside = half_width == 4
        x[[half_width - outside, -1 - half_width + outside]] = x.max() + rng.uniform(0.5, 1, 2)
        yield {"x": x, "level": rng.uniform(1.5, 2), "half_width": half_width}


def _mean_gust(x: Array, level: float, half_width: int, slip: Slip = no_slip) -> Array:
    level = slip("level in standard deviations", level, level * x.std())
    is_high = slip(
        "low peaks taken", x - slip("mean not removed", x.mean(), x.mean(), 0) > level, True
    )
    is_peak = slip("every high sample taken", (x > np.roll(x, 1)) & (x > np.roll(x, -1)), True)
    first, last = slip("usable peak left out", (0, 0), (1, 0), (0, 1), (1, 1))
    i = np.arange(half_width + first, x.size - half_width - last)
    lags = np.arange(-half_width, half_width + slip("window one short", 1, 0))
    gust = x[i[(is_high & is_peak)[i], None] + lags].mean(axis=0)
    return gust - slip("mean not removed", x.mean(), 0, 0)


MEAN_GUST = Exercise(
    "mean_gust",
    spectral.mean_gust,
    returns=["gust"],
    judge=compare(
        _gusty_winds, _mean_gust, by_hand=[(np.array([3.0, 8, 4, 3, 6, 2, 9, 5]), 2.0, 1)]
    ),
    mistakes={
        "mean not removed": "The mean wind is still in. Both the level and the result are "
        "departures from the mean.",
        "low peaks taken": "Every peak enters your average, however low. Keep only those that rise "
        "more than the level above the mean.",
        "every high sample taken": "You centre a window on every sample above the level, flanks "
        "included. Keep only those that are also higher than both neighbours.",
        "level in standard deviations": "You multiply the level by σ, but it is already in the "
        "unit of x.",
        "window one short": "Your window lacks its last sample. A slice stops before its end.",
        "usable peak left out": "Nearly. A peak with exactly half_width samples between it and an "
        "end of the series still has a whole window. Check the limits of your search.",
    },
)


def _spectrum(rng: np.random.Generator) -> Arguments:
    # It vanishes at both ends, so that a sum, trapezoids and Simpson's rule all agree.
    f, centre = np.linspace(0, 1, 401), rng.uniform(0.25, 0.35)
    return {"f": f, "S": rng.uniform(50, 90) * np.exp(-(((f - centre) / 0.06) ** 2))}


def _spectra_and_levels(rng: np.random.Generator) -> Iterator[Arguments]:
    for level in (rng.uniform(4, 5), rng.uniform(7, 9), 0.0):
        yield {**_spectrum(rng), "level": level}


_MOMENTS = {
    "wrong moments": "Your ν₀ is the mean frequency m₁/m₀, or the rate of peaks √(m₄/m₂). The rate "
    "of crossings comes from the variances of the series and of its slope.",
    "missing Δf": "Your moments lack the factor Δf. An area under S needs the width of each "
    "strip: does your sum or integral get it from f?",
}


def _moments(f: Array, S: Array, slip: Slip) -> tuple[float, float]:
    """Return the variance, and the square of the rate of zero crossings."""
    m = [spectral.moment(f, S, order) / slip("missing Δf", 1, f[1]) for order in range(5)]
    return m[0], slip("wrong moments", m[2] / m[0], (m[1] / m[0]) ** 2, m[4] / m[2])


def _crossing_rate(f: Array, S: Array, level: float, slip: Slip = no_slip) -> float:
    m0, square = _moments(f, S, slip)
    rate = square ** (slip("root missing", 0.5, 1) * slip("period for rate", 1, -1))
    rate *= slip("factor 2π", 1, 2 * np.pi, 1 / (2 * np.pi)) * slip("both directions counted", 1, 2)
    spread = slip("2 missing from the exponent", 2, 1) * m0 ** slip(
        "variance and σ confused", 1, 0.5, 2
    )
    return rate * np.exp(-(level**2) / spread)


RICE_CROSSING_RATE = Exercise(
    "rice_crossing_rate",
    spectral.crossing_rate,
    returns=["rate"],
    judge=compare(_spectra_and_levels, _crossing_rate, rtol=1e-4, by_hand=[]),
    mistakes={
        "factor 2π": "Your rate is out by 2π. Books that take moments over ω divide by 2π. Ours "
        "are over f, so the root of their ratio is in Hz already.",
        "both directions counted": "Your rate is twice too high, as if the crossings downwards "
        "counted too. Look for a stray 2.",
        "period for rate": "Your ratio of moments is upside down: it gives seconds, not crossings "
        "a second.",
        "root missing": "m₂/m₀ has the unit Hz². A rate is in Hz.",
        "2 missing from the exponent": "Your rate falls too fast with the level. Compare the "
        "exponent with that of the Gaussian density.",
        "variance and σ confused": "Your exponent has a unit. m₀ is the variance σ² itself.",
        **_MOMENTS,
    },
)


def _series_and_gusts(rng: np.random.Generator) -> Iterator[Arguments]:
    for index in (int(rng.integers(10, 20)), int(rng.integers(35, 45)), 0):
        x, lags = spectral.ar1(0.9, 50, rng), np.arange(50)
        rho = rng.uniform(0.85, 0.95) ** lags * np.cos(lags / 5)  # It swings below 0, as a sea's.
        yield {"x": x, "rho": rho, "index": index, "value": rng.uniform(8, 12)}


def _constrain(x: Array, rho: Array, index: int, value: float, slip: Slip = no_slip) -> Array:
    lags = np.arange(x.size) - slip("shape not moved", index, 0)
    shape = slip("negative lags", rho[np.abs(lags)], rho[lags])
    shape = shape * slip("nothing added before the gust", 1, lags >= 0)
    there = slip("blended towards the value", slip("gust added on top", x[index], 0), x)
    shape = shape * slip("sign of the shortfall", 1, -1)
    return x + shape * (value - there) * slip("nothing added after the gust", 1, lags <= 0)


CONSTRAINED_GUST = Exercise(
    "constrained_gust",
    spectral.constrain,
    returns=["y"],
    judge=compare(
        _series_and_gusts,
        _constrain,
        by_hand=[(np.array([1.0, 0, 2, 1]), np.array([1, 0.5, 0.2, 0.1]), 2, 12.0)],
    ),
    mistakes={
        "gust added on top": "Your series misses the value, because it was not at zero there to "
        "begin with. Add only what is lacking.",
        "negative lags": "After the gust you are right, but not before it. ρ is the same at −τ and "
        "τ, while a negative index counts from the end of the array.",
        "nothing added before the gust": "Before the gust your x is unchanged. ρ is the same at −τ "
        "and τ, so the wind builds up as it dies away.",
        "nothing added after the gust": "Up to the gust you are right, but after it x is "
        "unchanged. If a loop overwrites x[index], the shortfall is 0 from there on: work it out "
        "once, before the loop.",
        "sign of the shortfall": "You move the series away from the value. Add what is lacking.",
        "shape not moved": "Your correction is largest at the start of the series. Lag 0 belongs "
        "at index.",
        "blended towards the value": "You pull each sample towards the value by its own distance "
        "from it, which flattens the turbulence. One number, the shortfall at index, scales the "
        "shape.",
    },
)


def _swinging_loads(rng: np.random.Generator) -> Iterator[Arguments]:
    yield {"x": rng.normal(size=120).cumsum() + rng.normal(size=120)}
    # Whole numbers, so that some swings are equal.
    yield {"x": rng.choice([-2.0, -1.0, 1.0, 2.0], 200).cumsum()}
    yield {"x": np.sort(rng.normal(size=4))}


def _rainflow(x: Array, slip: Slip = no_slip) -> tuple[Array, Array]:
    step = np.diff(x)
    inner = x[1:-1][step[:-1] * step[1:] < 0]
    turning = np.r_[x[0], inner, x[-1]]
    turning = slip("ends left out", turning, inner, turning[1:], turning[:-1])
    closes = slip("equal swings left open", np.less_equal, np.less)
    looks = slip("one look after each point", x.size, 1)
    points: list[float] = []
    closed: list[float] = []
    for point in slip("every sample taken", turning, x):
        points.append(point)
        for _ in range(slip("no cycles closed", looks, 0)):
            swings = np.abs(np.diff(points[-4:]))
            beside = slip("one neighbour only", swings[::2], swings[2:], swings[:1])
            if swings.size < 3 or not closes(swings[1], beside.min()):
                break
            closed.append(swings[1])
            del points[-3:-1]
    left = np.abs(np.diff(points))
    half = slip("half cycles dropped", slip("half cycles counted whole", 0.5, 1), 0)
    ranges = np.r_[closed, left] / slip("amplitude for range", 1, 2)
    return ranges, np.r_[np.ones(len(closed)), np.full(left.size, half)]


def _counted(x: Array) -> tuple[Array, Array]:
    cycles = fatigue.count_cycles(x)
    return cycles.ranges, cycles.counts


def _merged(ranges: Array, counts: Array) -> tuple[Array, Array]:
    """Sort by range, and add up the counts of each: two equal halves are as good as one cycle."""
    distinct, index = np.unique(ranges[counts != 0].round(10), return_inverse=True)
    return distinct, np.bincount(index, counts[counts != 0]).astype(float)


RAINFLOW = Exercise(
    "rainflow",
    _counted,
    returns=["ranges", "counts"],
    judge=compare(
        _swinging_loads,
        _rainflow,
        by_hand=[(np.array([0.0, 1, 3, 2]),), (np.array([0.0, 9, 2, 6, 4, 10]),)],
    ),
    mistakes={
        "every sample taken": "You count between all the samples. Keep only those at which the "
        "load turns, and the two ends.",
        "ends left out": "The first and the last value belong among the turning points.",
        "no cycles closed": "You count every swing as it stands. A small swing must be taken out, "
        "so that the large one which it interrupts is seen whole.",
        "one look after each point": "Taking out a cycle joins two swings, and the joined one may "
        "close an earlier cycle. Look again before you go on.",
        "one neighbour only": "You hold a swing against one of its neighbours. It closes only if "
        "it is no larger than either.",
        "equal swings left open": "A swing that is just as large as its neighbour closes too.",
        "half cycles dropped": "The swings that are left at the end are missing. The largest "
        "range of all is among them.",
        "half cycles counted whole": "A swing that is left at the end goes one way only, so it is "
        "not a whole cycle.",
        "amplitude for range": "Your ranges are halved. A range runs from trough to crest.",
    },
    off_limits=[fatigue.count_cycles, rainflow.extract_cycles, rainflow.count_cycles],
    tidy=_merged,
)


def _load_histories(rng: np.random.Generator) -> Iterator[Arguments]:
    for m in (4, rng.uniform(3, 10)):
        x = rng.uniform(50, 100) + 10 * spectral.ar1(0.6, 80, rng)
        yield {"x": x, "m": m, "n_eq": int(rng.integers(200, 600))}


def _equivalent_range(x: Array, m: float, n_eq: float, slip: Slip = no_slip) -> float:
    cycles = fatigue.count_cycles(x)
    counts = slip("half cycles dropped", cycles.counts, np.floor(cycles.counts))
    counts = slip("half cycles counted whole", counts, np.ones(counts.size))
    n_eq = slip("divided by the counted cycles", n_eq, counts.sum(), counts.size)
    damage = counts @ (cycles.ranges / slip("amplitude for range", 1, 2)) ** m
    damage /= slip("n_eq misplaced", n_eq, 1, 1)
    return slip("root missing", damage ** (1 / m), damage, damage / m) / slip(
        "n_eq misplaced", 1, n_eq, 1
    )


EQUIVALENT_RANGE = Exercise(
    "equivalent_range",
    fatigue.equivalent_range,
    returns=["r_eq"],
    judge=compare(
        _load_histories, _equivalent_range, by_hand=[(np.array([0.0, 4, 1, 3, 0]), 2, 5)]
    ),
    mistakes={
        "half cycles counted whole": "Every range has the same weight in your sum, but some are "
        "only half cycles.",
        "half cycles dropped": "You leave out the half cycles. The largest range of all is among "
        "them.",
        "amplitude for range": "Your result is half the range: an amplitude. A range runs from "
        "trough to crest.",
        "root missing": "Your result has the unit of the load to the power m. Take the root, and "
        "mind the brackets round its exponent.",
        "n_eq misplaced": "It is the damage that is shared among the n_eq cycles, so divide by "
        "n_eq before you take the root.",
        "divided by the counted cycles": "You divide by the number of cycles in the series. Two "
        "loads can be compared only if both use the same, given n_eq.",
    },
)


def _spectra_and_steels(rng: np.random.Generator) -> Iterator[Arguments]:
    # So many cycles that it does no harm to round their number.
    for m in (5, rng.uniform(6, 10)):
        duration, n_eq = rng.uniform(20_000, 40_000), int(rng.integers(200, 400))
        yield {**_spectrum(rng), "m": m, "duration": duration, "n_eq": n_eq}


def _narrow_band_range(
    f: Array, S: Array, m: float, duration: float, n_eq: float, slip: Slip = no_slip
) -> float:
    m0, square = _moments(f, S, slip)
    rate = np.sqrt(square) * slip("factor 2π", 1, 2 * np.pi, 1 / (2 * np.pi))
    cycles = rate * slip("duration missing", duration / n_eq, 1 / n_eq, 1)
    span = (
        slip("amplitude for range", 2, 1, 2 ** (1 / m))
        * np.sqrt(2)
        * m0 ** slip("variance for σ", 0.5, 1)
    )
    return span * (cycles * slip("all cycles alike", math.gamma(1 + m / 2), 1)) ** (1 / m)


NARROW_BAND_RANGE = Exercise(
    "narrow_band_range",
    fatigue.narrow_band_range,
    returns=["r_eq"],
    judge=compare(_spectra_and_steels, _narrow_band_range, rtol=1e-4, by_hand=[]),
    mistakes={
        "amplitude for range": "The Rayleigh distribution is that of the amplitude, and a cycle "
        "spans two. It is that whole range which is raised to the power m.",
        "variance for σ": "m₀ is the variance. The amplitudes scale with its root.",
        "factor 2π": "Your number of cycles is out by 2π. With moments over f, √(m₂/m₀) is in Hz.",
        "duration missing": "ν₀ counts the cycles of one second. How many are there in the whole "
        "duration, and among how many equivalent cycles is their damage shared?",
        "all cycles alike": "The factor Γ(1 + m/2) is missing. It is there because the large "
        "cycles do far more than their share of the damage.",
        **_MOMENTS,
    },
)


def _pilot_runs(rng: np.random.Generator) -> Iterator[Arguments]:
    # The second count is never a square, and the values are skewed: their median is not the mean.
    for low, high in ((30, 60), (9, 15)):
        # Just above a whole number, so that dividing the variance by N − 1 gives the same count.
        values, seeds = rng.gamma(3, rng.uniform(20, 30), 1000), rng.integers(low, high) + 0.1
        yield {"values": values, "tolerance": float(2 * values.std() / values.mean() / seeds**0.5)}


def _seeds_needed(values: Array, tolerance: float, slip: Slip = no_slip) -> float:
    errors = slip("1.96 for 2", slip("one standard error", 2, 1), 1.96)
    allowed = tolerance * slip("tolerance not relative", values.mean(), 1, 1)
    spread = values.std(ddof=slip("tolerance not relative", 0, 0, 1))
    seeds = (errors * spread / allowed) ** slip("square missing", 2, 1)
    return slip("not rounded up", math.ceil(seeds), math.floor(seeds), seeds, seeds * 1000 / 999)


SEEDS_NEEDED = Exercise(
    "seeds_needed",
    _seeds_needed,
    returns=["n"],
    judge=compare(_pilot_runs, by_hand=[]),
    mistakes={
        "not rounded up": "Nearly. Seeds come in whole numbers, and rounding down misses the "
        "tolerance.",
        "one standard error": "With so few seeds the mean misses the tolerance one time in three. "
        "How many standard errors must fit inside it?",
        "1.96 for 2": "1.96 is the finer value for 95 %, but the condition here rounds it to 2.",
        "square missing": "The standard error falls as 1/√n, not as 1/n.",
        "tolerance not relative": "The tolerance is a share of the mean, not an amount in the unit "
        "of the values.",
    },
)

EXERCISES = [
    MEAN_GUST,
    RICE_CROSSING_RATE,
    CONSTRAINED_GUST,
    RAINFLOW,
    EQUIVALENT_RANGE,
    NARROW_BAND_RANGE,
    SEEDS_NEEDED,
]
