"""Checks for lesson 14: a lifetime at sea."""

from collections.abc import Iterator

import numpy as np
from scipy import stats

from course_utils import fatigue, waves
from course_utils._arguments import Array

from ..diagnosis.comparison import compare
from ..engine import Arguments, Exercise, Slip, Trial, no_slip

#: Tp / Tz of a JONSWAP spectrum with γ = 3.3, and what comes of known slips.
_PERIOD_RATIO = 1.286
_WRONG_RATIOS = {
    "Tz for Tp": 1.0,
    "ratio upside down": 1 / _PERIOD_RATIO,
    "ratio of another spectrum": 1.408,
    "mean period for Tz": 1.199,
}


def _buoy_spectrum(f: Array, hs: float, tz: float) -> Array:
    return waves.jonswap(f, hs, _PERIOD_RATIO * tz, 3.3)


def _judge_buoy_spectrum(trial: Trial) -> None:
    f = np.linspace(0, 5, 25_001)
    for low, high in [(4, 6), (7, 10)]:
        hs, tz = trial.rng.uniform(1.5, 3), trial.rng.uniform(low, high)
        S = trial.call({"f": f, "hs": hs, "tz": tz}, f.shape)
        if S.argmax() == 0:
            trial.fail("Your spectrum has no peak above f = 0.")
        tp = 1 / f[S.argmax()]
        periods = f"For tz = {tz:.2f} s, your spectrum peaks at a period of {tp:.2f} s."
        for mistake, ratio in _WRONG_RATIOS.items():
            if abs(tp / tz / ratio - 1) < 0.015:
                trial.blame(mistake, periods)
        # One number decides, and among many edits some would land near it by luck.
        if abs(tp / tz / _PERIOD_RATIO - 1) > (0.006 if trial.searching else 0.012):
            trial.fail(
                "Your spectrum has another Tz. Work out √(m₀/m₂) of what you return.", periods
            )
        expected = waves.jonswap(f, hs, tp, 3.3)
        if abs(S.max() / expected.max() - 1) > 0.05 and np.isclose(
            S.max(), waves.jonswap(1 / tp, hs, tp), rtol=0.03
        ):
            trial.blame("γ left to the rule")
        trial.expect("your S", S, expected, 0.03, 0.02 * expected.max())


BUOY_SPECTRUM = Exercise(
    "buoy_spectrum",
    _buoy_spectrum,
    returns=["S"],
    judge=_judge_buoy_spectrum,
    mistakes={
        "Tz for Tp": "You pass Tz as the peak period. The short waves of the tail add crossings, "
        "so Tz is the shorter of the two.",
        "ratio upside down": "Your peak period is shorter than Tz, by just the factor by which it "
        "should be longer.",
        "ratio of another spectrum": "Tp / Tz = 1.41 belongs to γ = 1. A sharper peak brings the "
        "two periods closer.",
        "mean period for Tz": "Your Tp / Tz is about 1.20, which is the ratio of Tp to the mean "
        "period m₀/m₁. Tz comes from the second moment.",
        "γ left to the rule": "The peak is in the right place, but has another γ. Unless it is "
        "given one, jonswap chooses γ from Hs and Tp.",
    },
)


def _maxima(rng: np.random.Generator) -> Iterator[Arguments]:
    for count, years in [(10, 50), (23, 5), (17, 100)]:
        yield {"maxima": rng.gumbel(rng.uniform(5, 9), rng.uniform(1, 2), count), "years": years}


def _return_level(maxima: Array, years: float, slip: Slip = no_slip) -> float:
    mean, sigmas = maxima.mean(), maxima.std() * np.sqrt([1, maxima.size / max(maxima.size - 1, 1)])
    by_moments = ((mean - np.euler_gamma * width, width) for width in sigmas * np.sqrt(6) / np.pi)
    fit = slip("fitted by moments", stats.gumbel_r.fit(maxima), *by_moments)
    mu, beta = slip("mean and σ for μ and β", fit, *((mean, sigma) for sigma in sigmas))
    years = slip("always 50 years", years, 50)
    below = slip("wrong tail", 1 - 1 / years, 1 / years)
    log = slip("log₁₀", np.log, np.log10)
    reduced = slip("long-period short cut", -log(-log(below)), np.log(years))
    return mu + beta * slip("sign", reduced, -reduced)


RETURN_LEVEL = Exercise(
    "return_level",
    _return_level,
    returns=["level"],
    judge=compare(_maxima, rtol=1e-4),
    mistakes={
        "wrong tail": "Your level is exceeded in nearly every year. The distribution gives the "
        "probability of staying below it.",
        "sign": "Your level lies below μ by as much as it should lie above. Each of the two "
        "logarithms brings a minus sign.",
        "mean and σ for μ and β": "μ and β are not the mean and the standard deviation of the "
        "maxima. Take them from the fit.",
        "fitted by moments": "You match the mean and the variance. That is a fair estimate, but "
        "the task asks for maximum likelihood.",
        "log₁₀": "The inverse of exp is the natural logarithm.",
        "long-period short cut": "μ + β ln(years) is close only for long return periods. Invert "
        "the distribution exactly.",
        "always 50 years": "You return the 50-year value whatever `years` is.",
    },
)


def _cycles(rng: np.random.Generator) -> Iterator[Arguments]:
    # Stresses on both sides of the knee, in a thick wall and in a thin one. The thickness factor
    # takes the third across it. The counts must not tell the side.
    walls = rng.uniform(0.05, 0.09), rng.uniform(0.012, 0.02)
    for wall, counts in zip(walls, ([1e6, 1e5, 1e4, 1e3, 1e2], [1e6, 1e5, 1e4, 1e6, 1e2])):
        modulus, stress = (
            rng.uniform(1.3, 2.5),
            np.array([22, 47, 78, 110, 170]) + rng.uniform(0, 5, 5),
        )
        yield {
            "ranges": 1e6 * modulus * stress,
            "counts": np.round(rng.uniform(1, 2, 5) * counts),
            "modulus": modulus,
            "wall": wall,
        }


def _miner_sum(
    ranges: Array, counts: Array, modulus: float, wall: float, slip: Slip = no_slip
) -> float:
    ranges = slip("ranges averaged first", ranges, ranges @ counts / counts.sum(), ranges.mean())
    stress = ranges / modulus / slip("Pa for MPa", 1e6, 1) / slip("amplitude for range", 1, 2)
    ratio = slip("bonus for a thin wall", max(wall / 0.025, 1), wall / 0.025)
    stress = stress * slip("no thickness factor", ratio, 1) ** 0.2
    steep, flat = 10**11.764 / stress**3, 10**15.606 / stress**5
    endured = slip("lines swapped", np.maximum, np.minimum)(steep, flat)
    endured = slip("one line only", endured, steep, flat)
    return np.sum(slip("counts left out", counts, np.ones_like(counts)) / endured)


MINER_SUM = Exercise(
    "miner_sum",
    _miner_sum,
    returns=["d"],
    judge=compare(_cycles, rtol=1e-3),
    mistakes={
        "Pa for MPa": "Your weld fails in its first cycle. M / W is in Pa, and the curve's "
        "constants are for MPa.",
        "amplitude for range": "You halve the ranges. The S–N curve is for the whole range, from "
        "trough to crest, so you lose a factor of up to 32.",
        "ranges averaged first": "You find N for a mean range. The large cycles do most of the "
        "damage: find N for each range, then add.",
        "no thickness factor": "The thickness factor has no effect in your sum. It compares the "
        "wall, which is in m, with 25 mm.",
        "bonus for a thin wall": "You lower the stress in a wall below 25 mm, where the factor "
        "is 1.",
        "one line only": "You use one line of the curve for all ranges. It changes its slope at "
        "10⁶ cycles.",
        "lines swapped": "You use each line on the wrong side of the knee. The exponent 3 belongs "
        "to high stresses and few cycles.",
        "counts left out": "You count each range once. It occurs `counts` times.",
    },
    off_limits=[fatigue.SNCurve.cycles_to_failure, fatigue.SNCurve.damage],
)


def _climates(rng: np.random.Generator) -> Iterator[Arguments]:
    for speeds in (np.arange(4.0, 17, 3), 3 + np.cumsum(rng.uniform(1, 4, 6))):
        yield {"speeds": speeds, "A": rng.uniform(9, 11), "C": rng.uniform(1.8, 2.3)}


def _state_shares(speeds: Array, A: float, C: float, slip: Slip = no_slip) -> Array:
    half, middles = (speeds[1] - speeds[0]) / 2, (speeds[:-1] + speeds[1:]) / 2
    calm, storm = speeds[0] - half, speeds[-1] + half
    first, last = slip("hours left out", (0, np.inf), (calm, storm), (calm, np.inf), (0, storm))
    if rescaled := slip("lost hours spread over all states"):
        first, last = calm, storm
    middles = slip("speeds for edges", middles, speeds[1:], speeds[:-1])
    lower, upper = np.append(first, middles), np.append(middles, last)
    if slip("even steps assumed"):
        lower[1:], upper[:-1] = speeds[1:] - half, speeds[:-1] + half
    shares = np.exp(-((lower / A) ** C)) - np.exp(-((upper / A) ** C))
    return shares / shares.sum() if rescaled else shares


STATE_SHARES = Exercise(
    "state_shares",
    _state_shares,
    returns=["shares"],
    judge=compare(_climates),
    mistakes={
        "hours left out": "Your shares add up to less than 1. The calms below the first class and "
        "the storms above the last must both be counted somewhere.",
        "lost hours spread over all states": "You scale the shares up to 1. That hands the calms "
        "to every state, the roughest too. Give each lost hour to the nearest state.",
        "speeds for edges": "Your classes start or end at the speeds. Each speed stands for the "
        "winds on both sides of it.",
        "even steps assumed": "You give every class the width of the first. An edge lies midway "
        "between two neighbouring speeds.",
    },
)

EXERCISES = [BUOY_SPECTRUM, RETURN_LEVEL, MINER_SUM, STATE_SHARES]
