"""Checks for lesson 04, the autoregressive process."""

from collections.abc import Iterator

import numpy as np

from course_utils import spectral
from course_utils._arguments import Array

from ..diagnosis.coefficients import excess_kurtosis
from ..diagnosis.comparison import compare
from ..engine import Arguments, Exercise, Slip, Trial, no_slip


def _judge_ar1(trial: Trial) -> None:
    if trial.searching:  # One short series is enough to turn most edits away.
        x = trial.call({"c": 0.7, "n": 200, "rng": trial.rng}, shape=(200,))
        trial.expect("the noise", np.mean((x[1:] - 0.7 * x[:-1]) ** 2), 1, atol=0.3)
        first = trial.draw(80, {"c": 0.999, "n": 2, "rng": trial.rng}, shape=(2,))[:, 0]
        trial.expect("the start", first.std(), 22.4, atol=5.5)

    starts = trial.draw(20, {"c": 0.5, "n": 3, "rng": trial.rng}, shape=(3,))[:, 0]
    if np.ptp(starts) == 0:
        trial.note("fixed start")

    # Undo the recursion. What is left must be independent N(0, 1) noise, at a weak and a strong c.
    for c in (trial.rng.uniform(0.3, 0.5), trial.rng.uniform(0.88, 0.92))[trial.searching :]:
        n = int(trial.rng.integers(1000, 1200))
        x = trial.draw(5 if trial.searching else 15, {"c": c, "n": n, "rng": trial.rng}, shape=(n,))
        before, after = x[:, :-1].ravel(), x[:, 1:].ravel()
        if np.ptp(x[:, n // 2 :], axis=1).max() <= 1e-9 * np.abs(x).max():
            trial.blame("noise drawn once")
        slope = float(np.cov(before, after, ddof=0)[0, 1] / before.var())
        noise = after - slope * before
        if excess_kurtosis(noise) < -0.6:
            trial.blame("uniform noise")
        if abs(slope - c / (1 + c**2)) < 0.03 and c > 0.5:
            trial.blame("no feedback")
        if abs(slope) < 0.04:
            trial.blame("no memory")
        trial.expect("the slope of X[n+1] against X[n], which should be c", slope, c, atol=0.08)
        if c > 0.5 and abs(noise.var() / (1 - c**2) - 1) < 0.1:
            trial.blame("noise rescaled")
        if c > 0.5 and abs(noise.var() * (1 - c**2) - 1) < 0.1:
            trial.blame("noise as wide as the process")
        if c > 0.5:
            trial.expect("the slope of X[n+1] against X[n]", slope, c, atol=0.025)
            trial.expect("the variance of your noise", noise.var(), 1, atol=0.08)
        if abs(noise.mean()) > 0.3 * noise.std():
            trial.blame("noise off centre")
        trial.expect("the mean of your noise", np.mean(after - c * before), 0, atol=0.06)
        if abs(excess_kurtosis(noise)) > 0.5:
            trial.fail("Your noise has the wrong tails. It should be Gaussian.")

    # One long series hides its ends, so start many short ones.
    c = trial.rng.uniform(0.93, 0.95)
    x = trial.draw(1000, {"c": c, "n": 3, "rng": trial.rng}, shape=(3,))
    first, kicks = x[:, 0], x[:, 1:] - c * x[:, :-1]
    variance, spread = 1 / (1 - c**2), np.mean(first**2)
    detail = (
        f"With c = {c:.3f}, your first values have variance {first.var():.3g}, not {variance:.3g}."
    )
    if trial.noted:
        return
    if abs(first.mean()) > 0.2 * np.sqrt(spread):
        trial.blame("start off centre", f"Their mean is {first.mean():.3g}.")
    if abs(spread / variance**2 - 1) < 0.3:
        trial.blame("variance as standard deviation", detail)
    if abs(spread - 1) < 0.3:
        trial.blame("start too narrow", detail)
    trial.expect("the mean square of your first value", spread, variance, rtol=0.22)
    if np.abs(np.mean(kicks**2, axis=0) - 1).max() > 0.3:
        trial.blame("a step left out")
    if np.abs(np.corrcoef(first, kicks.T) - np.eye(3)).max() > 0.2:
        trial.blame("random number used twice")


AR1 = Exercise(
    "ar1",
    spectral.ar1,
    returns=["x"],
    judge=_judge_ar1,
    mistakes={
        "fixed start": "Your series always starts from the same value, such as 0, so it needs time "
        "to grow to its true spread. From which distribution should the first value come?",
        "variance as standard deviation": "Your first value is spread too widely. N(0, 1/(1 − c²)) "
        "states a variance: what does NumPy's normal take as its second argument?",
        "start too narrow": "Your first value has the variance of the noise, 1. It should have the "
        "variance of the process, which is larger.",
        "start off centre": "Your first values do not have the mean 0. Do you draw them with "
        "NumPy's normal? It takes the mean first, and the standard deviation second.",
        "noise off centre": "Your kicks do not have the mean 0. Is something added to them, or "
        "are the arguments of NumPy's normal out of order? It takes the mean, the standard "
        "deviation, then the size.",
        "a step left out": "Your second or your last value does not follow from the one before it. "
        "Look at where your loop starts and stops.",
        "random number used twice": "Your first value and your first two kicks are not all "
        "independent. Does one random number serve twice? Each needs its own.",
        "uniform noise": "Your noise has no tails: it looks uniform. It should be Gaussian. Which "
        "method of the generator did you call?",
        "noise drawn once": "Your series settles on one value, as if every step added the same "
        "number. Each step needs a new one.",
        "no memory": "Your values do not depend on each other at all. Each must be built on the "
        "one before it: look at your indices.",
        "no feedback": "Your neighbouring values are too weakly tied, as if the series remembered "
        "one step only. Does c multiply the last value of the series, or that of the noise?",
        "noise as wide as the process": "Every kick of yours has the variance 1/(1 − c²). That is "
        "for the first value alone: the kicks have variance 1.",
        "noise rescaled": "Your noise has variance 1 − c², which gives the series variance 1. In "
        "this lesson it is the noise that has variance 1.",
    },
)


def _series_and_lag(rng: np.random.Generator) -> Iterator[Arguments]:
    for c in (0.95, 0.5):
        x = rng.uniform(4, 9) + 2 * spectral.ar1(c, int(rng.integers(100, 200)), rng)
        yield {"x": x, "max_lag": int(rng.integers(20, 40))}


def _autocorrelation(x: Array, max_lag: int, slip: Slip = no_slip) -> Array:
    y, lags = slip("mean not removed", x - x.mean(), x, x), np.arange(max_lag + 1)
    later = slip("circular autocorrelation", np.pad(y, (0, y.size)), np.tile(y, 2))
    sums = np.correlate(later, y, "valid")[lags]
    total = slip("mean not removed", sums[0], sums[0], x.size * x.var())
    total = slip("divided by N − 1", total, total * x.size / (x.size - 1))
    rho = sums / slip("not normalised", total, 1, x.size)
    if slip("each lag scaled on its own", False, True, True):
        pearson = np.array([np.corrcoef(x[: x.size - k], x[k:])[0, 1] for k in lags])
        rho = slip("each lag scaled on its own", rho, rho * x.size / (x.size - lags), pearson)
    return slip("a lag missing", rho, rho[:-1], rho[1:])


AUTOCORRELATION = Exercise(
    "autocorrelation",
    spectral.autocorrelation,
    returns=["rho"],
    judge=compare(_series_and_lag, _autocorrelation, by_hand=[(np.array([1.0, 2, 3, 6]), 2)]),
    mistakes={
        "circular autocorrelation": "Your series wraps round, so its end is paired with its start. "
        "A roll or an unpadded FFT does that. At lag k only N − k pairs exist.",
        "mean not removed": "You correlate the values themselves, so their mean swamps the result. "
        "Correlate the departures from the mean.",
        "not normalised": "This is a covariance, or a plain sum. What must ρ be at lag 0?",
        "each lag scaled on its own": "You divide each lag by its own number of pairs or its own "
        "variance. That estimator exists too, but it is noisy at long lags. Divide every lag by "
        "one sum.",
        "a lag missing": "One lag is missing. Return lags 0 to max_lag, both included.",
        "divided by N − 1": "Your ρ is a little below 1 at lag 0. The variance divides by N here, "
        "not by N − 1.",
    },
)


def _frequencies_and_process(rng: np.random.Generator) -> Iterator[Arguments]:
    for dt in (rng.uniform(0.05, 0.3), rng.uniform(2, 5)):
        yield {"f": np.linspace(0, 0.5 / dt, 21), "c": rng.uniform(0.3, 0.9), "dt": dt}


def _ar1_spectrum(f: Array, c: float, dt: float, slip: Slip = no_slip) -> Array:
    phase = slip("factor 2π", 2 * np.pi, 1) * f * slip("time step missing", dt, 1, 1, dt)
    level = slip("factor 2", 2, 1) * slip("time step missing", dt, 1, dt, 1)
    return level * slip("noise rescaled", 1, 1 - c**2) / (1 - 2 * c * np.cos(phase) + c**2)


AR1_SPECTRUM = Exercise(
    "ar1_spectrum",
    spectral.ar1_spectrum,
    returns=["S"],
    judge=compare(_frequencies_and_process, _ar1_spectrum),
    mistakes={
        "factor 2": "Your spectrum holds half the variance: it is the two-sided one. Where did the "
        "power at negative f go?",
        "factor 2π": "The cosine needs an angle in radians, and f is in cycles per second.",
        "time step missing": "Your spectrum is right only for Δt = 1. The time step appears twice: "
        "it sets the phase of one step, and it makes S a density per Hz.",
        "noise rescaled": "That is the spectrum of a series of variance 1. Here it is the noise "
        "that has variance 1.",
    },
)


def _time_scales(rng: np.random.Generator) -> Iterator[Arguments]:
    for low, high in ((0.2, 0.6), (2, 5)):
        yield {"t_int": rng.uniform(6, 12), "dt": rng.uniform(low, high)}


def _ar1_coefficient(t_int: float, dt: float, slip: Slip = no_slip) -> float:
    x = slip("time step missing", dt, 1) / t_int
    x = slip("ratio upside down", x, 1 / x) * slip("sign of the exponent", 1, -1)
    return float(slip("approximate time scale", np.exp(-x), 1 - x, (2 - x) / (2 + x), 1 / (1 + x)))


AR1_COEFFICIENT = Exercise(
    "ar1_coefficient",
    _ar1_coefficient,
    returns=["c"],
    judge=compare(_time_scales),
    mistakes={
        "sign of the exponent": "Your c is above 1, so the series would grow for ever. Check the "
        "sign.",
        "ratio upside down": "A longer memory should bring c closer to 1. Yours goes to 0.",
        "time step missing": "Your c does not depend on the time step. But c is the memory over "
        "one step.",
        "approximate time scale": "That is close when Δt is far below T_int, but not exact. Invert "
        "the integral of the exponential, not a sum or a series expansion.",
    },
)

EXERCISES = [AR1, AUTOCORRELATION, AR1_SPECTRUM, AR1_COEFFICIENT]
