"""Checks for lesson 01, the statistics of a sonic record."""

import math
from collections.abc import Iterator

import numpy as np

from course_utils import wind
from course_utils._arguments import Array

from ..diagnosis.comparison import compare
from ..engine import Arguments, Exercise, Slip, no_slip


def turn(a: Array, b: Array, angle: float) -> tuple[Array, Array]:
    """Return the components along axes that are turned by `angle` from a towards b."""
    return a * np.cos(angle) + b * np.sin(angle), b * np.cos(angle) - a * np.sin(angle)


def gusts(rng: np.random.Generator, n: int, stress_sign: int = -1) -> Array:
    """Return u, v and w of a wind that blows roughly along u, with both stresses and a drift."""
    u, v, w = rng.normal(size=(3, n))
    drift = np.linspace(-1, 1, n)
    w = 0.3 * w + 0.35 * stress_sign * u + 0.25 * v + 0.4 * stress_sign * drift
    return np.array([rng.uniform(5, 9) + 1.6 * u + drift, 0.6 + 1.3 * v + 0.3 * u, 0.25 + w])


def instrument_axes(rng: np.random.Generator) -> Iterator[Arguments]:
    """Yield a wind from each quadrant, as seen by an instrument that leans either way."""
    for quadrant in range(4):
        u, v, w = gusts(rng, int(rng.integers(150, 200)))
        u, w = turn(u, w, (-1) ** quadrant * rng.uniform(0.15, 0.25))
        u, v = turn(u, v, -(quadrant * np.pi / 2 + rng.uniform(0.4, 0.9)))
        yield {"u": u, "v": v, "w": w}


def _spiky_series(rng: np.random.Generator) -> Iterator[Arguments]:
    for rough_limit in (2, 1):
        n = int(rng.integers(400, 500))
        t = np.arange(n)
        # A tall, smooth gust, which must stay, and a trend, which sets the two ends far apart.
        x = rng.normal(8, 0.3, n) + 25 * np.exp(-(((t - 0.6 * n) / 12) ** 2)) + 10 * t / n
        # The ends must stay however wild they are, but the values next to them must not.
        x[[0, 1, -2, -1]] += [30, -30, 30, -30]
        # Spikes of either sign, from well below the limit to well above it.
        places = 10 + 15 * rng.permutation(24)
        x[places] += np.geomspace(2, 40, places.size) * (-1) ** np.arange(places.size)
        # Keep the limit halfway between two spikes, so that a last digit of σ decides nothing.
        sizes = np.abs(x - _median_of_three(x)) / x.std()
        limit = (sizes[sizes < rough_limit].max() + sizes[sizes >= rough_limit].min()) / 2
        yield {"x": x, "limit": float(limit)}


def _median_of_three(x: Array) -> Array:
    return np.r_[x[0], np.median([x[:-2], x[1:-1], x[2:]], axis=0), x[-1]]


def _despike(x: Array, limit: float, slip: Slip = no_slip) -> Array:
    centre, wrapped = _median_of_three(x), np.r_[x[-1], x, x[0]]
    centre = slip(
        "ends changed", centre, *(_median_of_three(y)[1:-1] for y in (wrapped, np.pad(x, 1)))
    )
    means = (np.r_[x[0], np.convolve(x, w, "valid"), x[-1]] for w in ([1 / 3] * 3, [0.5, 0, 0.5]))
    centre = slip("mean for median", centre, *means)
    distance = x - slip("gusts cut off", centre, x.mean(), np.median(x), x.mean())
    centre = slip("gusts cut off", centre, x.mean(), np.median(x))
    sigma = slip("limit not in standard deviations", x.std(), 1)
    is_spike = slip("downward spikes kept", np.abs(distance), distance) > limit * sigma
    is_spike[slip("inner value skipped", [], [1], [-2], [1, -2])] = False
    is_spike = slip("nothing replaced", slip("every value smoothed", is_spike, True), False)
    between = np.r_[x[0], (x[:-2] + x[2:]) / 2, x[-1]]
    centre = slip("another value for the median", centre, between, np.roll(x, 1), x.mean())
    clean = np.where(is_spike, slip("spikes not filled", centre, np.nan, 0), x)
    return slip("ends changed", clean, clean, clean, clean[1:-1])


DESPIKE = Exercise(
    "despike",
    _despike,
    returns=["x"],
    judge=compare(_spiky_series, by_hand=[(np.array([1.0, 2, 9, 3, 2, -6, 1]), 1.0)]),
    mistakes={
        "nothing replaced": "Your series comes back with all its spikes. Do you return the array "
        "that you changed? And is your threshold limit × σ, with σ the standard deviation of all "
        "of x?",
        "gusts cut off": "You measure each value against the whole record, so a real gust counts "
        "as a spike. Measure it against its two neighbours.",
        "mean for median": "A spike drags a local mean along with it, so its sound neighbours look "
        "wrong too. Which kind of average ignores one wild value in three?",
        "downward spikes kept": "You catch the spikes that point up, but not those that point "
        "down.",
        "limit not in standard deviations": "Your threshold is off. limit counts standard "
        "deviations of x, not m/s.",
        "every value smoothed": "You replace every value by its median, which wipes out the "
        "smallest eddies. Values within the limit must stay as they are.",
        "ends changed": "All is right but the ends. The first and last values have one neighbour "
        "only, so leave them as they are.",
        "inner value skipped": "You miss a spike next to an end. Every value but the first and the "
        "last has two neighbours: check where your loop or slice starts and stops.",
        "another value for the median": "You find the spikes, but put a neighbour or a mean in "
        "their place. Each takes its local median.",
        "spikes not filled": "You find the spikes, but put NaN or 0 in their place. Each takes its "
        "local median.",
    },
)


def _rotate(u: Array, v: Array, w: Array, slip: Slip = no_slip) -> tuple[Array, Array, Array]:
    def swing(a: Array, b: Array, is_yaw: bool, old: Array) -> tuple[Array, Array]:
        old, across = slip("arguments of arctan2 swapped", (old, b), (b, old))
        angle = np.arctan2(across.mean(), old.mean())
        ratio, each = np.arctan(across.mean() / old.mean()), np.arctan2(across, old)
        angle = slip("wrong quadrant", angle, ratio, ratio if is_yaw else angle)
        angle = slip("mean of the angles", angle, each.mean(), each.mean() if is_yaw else angle)
        angle = slip("each sample turned on its own", angle, each)
        angle = angle * slip(
            "turned the wrong way", 1, -1, -1 if is_yaw else 1, 1 if is_yaw else -1
        )
        angle = slip("degrees for radians", angle, np.degrees(angle), np.radians(angle))
        along = turn(a, b, angle)[0]
        return along, turn(slip("component overwritten", a, along), b, angle)[1]

    if slip("no rotation", False, True, True, True):
        u1, v, w = u, *(x - slip("no rotation", 0, 0, x.mean(), x.mean()) for x in (v, w))
        return u - slip("no rotation", 0, 0, 0, u.mean()), v, w
    if slip("pitch before yaw"):
        u1, w = swing(u, w, False, u)
        return *swing(u1, v, True, u1), w
    u1, v = swing(u, v, True, u)
    if not slip("pitch missing"):
        u1, w = swing(
            slip("pitch from the old u", u1, u1, u),
            w,
            False,
            slip("pitch from the old u", u1, u, u),
        )
    return u1 - slip("mean wind removed", 0, u1.mean()), v, w


ROTATE = Exercise(
    "rotate",
    wind.rotate,
    returns=["u", "v", "w"],
    judge=compare(instrument_axes, _rotate),
    mistakes={
        "no rotation": "Your components are still along the instrument's axes. Taking away a mean "
        "does not turn them: each new component is a mixture of two old ones.",
        "pitch missing": "The yaw is right, but your w still has a mean. Do you make a second "
        "turn, and return what it gives?",
        "wrong quadrant": "That works until the wind comes from behind the instrument: then your "
        "yaw is 180° off. A ratio of two means forgets their signs. Which arctangent keeps them?",
        "mean of the angles": "You average the directions of the samples, which is not the "
        "direction of the mean wind. Take the means first, and then the angle.",
        "arguments of arctan2 swapped": "Your angles are measured from the wrong axis. np.arctan2 "
        "takes the side opposite the angle first.",
        "turned the wrong way": "You turn away from the mean wind, which doubles the angle. Check "
        "the signs of the sines and of the angles.",
        "degrees for radians": "np.sin and np.cos take radians, and np.arctan2 returns them. "
        "Convert nothing.",
        "component overwritten": "Your v or w is built from the new u, where the formula wants "
        "the u from before that turn. Do you overwrite it too early, or mix up two names?",
        "pitch from the old u": "The yaw is right, but the second turn is not. It must start from "
        "the u that the first turn gave you.",
        "pitch before yaw": "Your means are right, but your v axis is not level. Turn about the "
        "vertical first, and tip the axes afterwards.",
        "each sample turned on its own": "Your v and w are zero throughout: your axes follow every "
        "gust. One pair of angles, found from the means, serves the whole record.",
        "mean wind removed": "The turns are right, but your u has lost its mean. Keep it: it is "
        "the mean wind.",
    },
)

_N_MINUS_1 = {
    "divided by N − 1": "Very close: you divide by N − 1, as np.cov and pandas do unless told "
    "otherwise. This course divides by N, so that a variance equals the area under its spectrum.",
}


def _statistics(u: Array, v: Array, w: Array, slip: Slip = no_slip) -> tuple[float, Array, float]:
    raw = np.array([u, v, w])
    x = slip("no rotation", np.array(wind.rotate(u, v, w)), raw, raw, raw)
    means = raw.mean(axis=1)
    speed = slip("no rotation", x[0].mean(), means[0], math.hypot(*means[:2]), math.hypot(*means))
    sizes = np.linalg.norm(x, axis=0), np.hypot(*x[:2]), np.hypot(*raw[:2])
    speed = slip("mean of the speeds", speed, *map(np.mean, sizes))
    variances = slip("mean not removed", x.var(axis=1), np.mean(x**2, axis=1))
    variances = variances * slip("divided by N − 1", 1, u.size / (u.size - 1))
    sigma = slip("variance for standard deviation", variances[0] ** 0.5, variances[0])
    sigma = slip(
        "intensity from all components", sigma, variances.sum() ** 0.5, variances.mean() ** 0.5
    )
    variances = slip("standard deviation for variance", variances, variances**0.5)
    return speed, variances, sigma / speed * slip("intensity in per cent", 1, 100)


SONIC_STATISTICS = Exercise(
    "sonic_statistics",
    _statistics,
    returns=["U", "variances", "intensity"],
    judge=compare(instrument_axes),
    mistakes={
        "no rotation": "These are the statistics along the instrument's axes, so they depend on "
        "how it was mounted. What must happen to u, v and w first?",
        "mean of the speeds": "You average the speed of each sample, to which gusts across the "
        "wind add. U is the length of the mean vector.",
        "standard deviation for variance": "You return standard deviations, in m/s. A variance is "
        "in (m/s)².",
        "mean not removed": "Your variance of u holds the square of the mean wind as well. Square "
        "the departures from the mean, not the values.",
        "variance for standard deviation": "Your intensity has the unit m/s. It should be a speed "
        "divided by a speed.",
        "intensity in per cent": "Return the intensity as a plain ratio, such as 0.12, not in per "
        "cent.",
        "intensity from all components": "Your intensity mixes in v and w. It is that of u alone.",
        **_N_MINUS_1,
    },
)


def _pieces_of_a_record(rng: np.random.Generator) -> Iterator[Arguments]:
    for stress_sign in (-1, 1):
        yield dict(zip("uvw", gusts(rng, int(rng.integers(150, 200)), stress_sign)))


def _friction_velocity(u: Array, v: Array, w: Array, slip: Slip = no_slip) -> float:
    x = np.array(wind.rotate(u, v, w) if slip("rotated again") else [u, v, w])
    x = slip("mean not removed", x - x.mean(axis=1, keepdims=True), x)
    count = slip("sum for mean", slip("divided by N − 1", u.size, u.size - 1), 1)
    flux = x[:2] * x[2]
    uw, vw = slip(
        "squared before averaging", (flux.sum(axis=1) / count) ** 2, np.sum(flux**2, axis=1) / count
    )
    total = uw + slip("cross-wind stress left out", vw, 0)
    return slip(
        "power without brackets", total ** slip("square root for fourth root", 0.25, 0.5), total / 4
    )


FRICTION_VELOCITY = Exercise(
    "friction_velocity",
    wind.friction_velocity,
    returns=["u_star"],
    judge=compare(_pieces_of_a_record, _friction_velocity),
    mistakes={
        "mean not removed": "You multiply the values themselves. Then even a small mean in w, "
        "times the mean wind, swamps the flux. Multiply the departures from the means.",
        "square root for fourth root": "Your result is u*², in (m/s)². Follow the units: what is a "
        "squared covariance measured in, and which root turns that into a speed?",
        "power without brackets": "Your result is a quarter of the sum, not its fourth root. Is "
        "the exponent written as a power, and in brackets? Python reads x**1/4 as (x**1)/4.",
        "cross-wind stress left out": "That is the short form, from ⟨u′w′⟩ alone. Here ⟨v′w′⟩ "
        "counts too.",
        "squared before averaging": "You square each product and then average, so upward and "
        "downward transport no longer cancel. Average first.",
        "sum for mean": "Your u* would grow with the length of the record. A covariance is a mean.",
        "rotated again": "You rotate the components, which is right for a raw record. Here they "
        "are part of a record that has been rotated already: use them as they come.",
        **_N_MINUS_1,
    },
)


def _record_and_averaging_time(rng: np.random.Generator) -> Iterator[Arguments]:
    # The third pair is 57.99… samples in floating point, and the fourth is 42.4 samples.
    for fs, seconds, left_over in ((10.0, 3.0, 17), (20.0, 2.5, 0), (25.0, 2.32, 5), (8.0, 5.3, 3)):
        n = round(fs * seconds) * int(rng.integers(6, 12)) + left_over
        yield dict(zip("uvw", gusts(rng, n))) | {"fs": fs, "averaging_time": seconds}


def _block_friction_velocity(
    u: Array, v: Array, w: Array, fs: float, seconds: float, slip: Slip = no_slip
) -> float:
    samples, x = slip("seconds taken as samples", fs, 1) * seconds, np.array([u, v, w])
    length = slip("block length rounded down", round(samples), int(samples))
    length = slip("block length rounded up", length, math.ceil(samples))
    whole = x[:, : u.size // length * length]
    rows = whole.reshape(3, -1, length).swapaxes(0, 1)
    blocks = list(slip("blocks interleaved", rows, whole.reshape(3, length, -1).transpose(2, 0, 1)))
    blocks = slip("one mean for all blocks", blocks, [whole], [x])
    if slip("short block kept", False, True, True) and u.size % length:
        blocks.append(x[:, whole.shape[1] :])
    sizes = np.array([block.shape[1] for block in blocks])
    sums = np.array([b[:2] @ (b[2] - slip("mean not removed", b[2].mean(), 0)) for b in blocks])
    stresses = sums / slip("divided by N − 1", sizes, sizes - 1)[:, None]
    stresses[:, 1] *= slip("cross-wind stress left out", 1, 0)
    mean = np.average(stresses, axis=0, weights=slip("short block kept", sizes, sizes, None))
    root = slip("square root for fourth root", 0.5, 1)
    sizes = np.hypot(*stresses.T)
    return np.mean(slip("roots averaged", np.hypot(*mean), sizes, sizes.mean()) ** root)


BLOCK_FRICTION_VELOCITY = Exercise(
    "block_friction_velocity",
    _block_friction_velocity,
    returns=["u_star"],
    judge=compare(
        _record_and_averaging_time,
        by_hand=[(*np.array([[6.0, 8, 9, 5], [0, 2, 1, 1], [1, 0, 0, 2]]), 2.0, 1.0)],
    ),
    mistakes={
        "one mean for all blocks": "Your u* does not depend on the averaging time. Each block must "
        "lose its own mean, not that of the record.",
        "roots averaged": "You average the u* of the blocks, or its square. Each is positive, even "
        "when it is only noise, so the noise cannot cancel. Average the covariances first.",
        "seconds taken as samples": "Your blocks are too short. averaging_time is in seconds: how "
        "many samples is it?",
        "block length rounded down": "Nearly right. But fs × averaging_time can come out as "
        "57.9999…, and you cut that down to 57 samples. Round to the nearest whole number.",
        "block length rounded up": "Nearly right. But 42.4 samples should count as 42. Round to "
        "the nearest whole number.",
        "blocks interleaved": "Each of your blocks takes samples from all over the record. reshape "
        "fills row by row, so a block of consecutive samples is a row.",
        "short block kept": "You count the samples left over at the end as one more block. It has "
        "another averaging time, so leave it out.",
        "square root for fourth root": "Your result is u*², in (m/s)². It should be a speed.",
        "mean not removed": "You multiply the values themselves. Each block must lose its mean "
        "first.",
        "cross-wind stress left out": "That is the short form, from ⟨u′w′⟩ alone. ⟨v′w′⟩ counts "
        "too.",
        **_N_MINUS_1,
    },
)

EXERCISES = [DESPIKE, ROTATE, SONIC_STATISTICS, FRICTION_VELOCITY, BLOCK_FRICTION_VELOCITY]
