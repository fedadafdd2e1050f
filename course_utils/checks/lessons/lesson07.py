"""Checks for lesson 07, the Weibull/Laplace model."""

from collections.abc import Iterator
from dataclasses import astuple

import numpy as np
from scipy import optimize, special

from course_utils import spectral, wind
from course_utils._arguments import Array

from ..diagnosis.comparison import compare
from ..engine import Arguments, Exercise, Function, Slip, Trial, no_slip


def _climate(rng: np.random.Generator) -> dict[str, float]:
    return {"scale": rng.uniform(7, 10), "shape": rng.uniform(1.6, 2.6)}


def _speeds_and_climate(rng: np.random.Generator) -> Iterator[Arguments]:
    for _ in range(2):
        yield {"v": np.linspace(0.25, 25, 34), **_climate(rng)}


_SWAPPED = {
    "scale and shape swapped": "A and C have changed places. A is the scale, in m/s; C is the "
    "shape, near 2.",
}


def _density(v: Array, scale: float, shape: float, slip: Slip = no_slip) -> Array:
    scale, shape = slip("scale and shape swapped", (scale, shape), (shape, scale))
    above = np.exp(-((v / scale) ** shape))
    factor = slip("inner derivative incomplete", shape / scale, shape, 1 / scale, 1)
    density = slip("sign of the slope", 1, -1) * factor * (v / scale) ** (shape - 1) * above
    return slip("probability for density", density, above, 1 - above)


WEIBULL_DENSITY = Exercise(
    "weibull_density",
    _density,
    returns=["p"],
    judge=compare(_speeds_and_climate),
    mistakes={
        "probability for density": "That is a probability, of a speed above or below v. The "
        "density is its slope.",
        "inner derivative incomplete": "The shape of your curve is right, but its area is not 1. "
        "Differentiating (v/A)^C brings down two factors.",
        "sign of the slope": "Your density is negative. P(V > v) falls as v grows, so the density "
        "is minus its slope.",
        **_SWAPPED,
    },
)


def _samples(rng: np.random.Generator) -> Iterator[Arguments]:
    for calms, missing in ((0, 0), (60, 0), (25, 70)):
        # Two weathers mixed: on a pure Weibull sample, other estimators come too close to tell.
        winds = np.append(rng.uniform(7, 10) * rng.weibull(3, 300), 3 * rng.weibull(1.3, 100))
        yield {"speeds": rng.permutation(np.r_[winds, np.zeros(calms), np.full(missing, np.nan)])}


def _fit_by_moments(v: Array, rough: bool, order: int = 2) -> tuple[float, float]:
    def misfit(shape: float) -> float:
        model = special.gamma(1 + order / shape) / special.gamma(1 + 1 / shape) ** order
        return model - np.mean(v**order) / v.mean() ** order

    shape = (v.std() / v.mean()) ** -1.086 if rough else optimize.brentq(misfit, 0.2, 20)
    return v.mean() / special.gamma(1 + 1 / shape), shape


def _fit_on_paper(v: Array, below: float, beyond: float) -> tuple[float, float]:
    share = (np.arange(1, v.size + 1) - below) / (v.size + beyond)
    inside = (share > 0) & (share < 1)
    shape, height = np.polyfit(np.log(np.sort(v)[inside]), np.log(-np.log1p(-share[inside])), 1)
    return np.exp(-height / shape), shape


def _fit(speeds: Array, slip: Slip = no_slip) -> tuple[float, ...]:
    scale, shape, calm = astuple(wind.fit_weibull(speeds))
    v, known = speeds[speeds > 0], speeds[speeds >= 0]
    if tiny := slip("calms in the fit", 0, 1e-12, 1e-10, 1e-9, 1e-6, 1e-3, 0.01, 0.1):
        scale, shape, _ = astuple(wind.fit_weibull(np.where(known > 0, known, tiny)))
    if calm and slip("calms in the fit", False, *[False] * 7, True):
        scale = shape = np.nan
    if method := slip("fit by moments", None, (True, 2), (False, 2), (False, 3)):
        scale, shape = _fit_by_moments(v, *method)
    if ranks := slip("fit on Weibull paper", None, (0, 1), (0.5, 0), (0.3, 0.4), (0, 0), (1, 0)):
        scale, shape = _fit_on_paper(v, *ranks)
    scale = slip("mean for scale", scale, v.mean())
    calm = slip("missing values counted", calm, np.mean(speeds == 0), 1 - np.mean(speeds > 0))
    calm = slip("calms per wind", calm, known.size / v.size - 1) * slip("per cent", 1, 100)
    return *slip("scale and shape swapped", (scale, shape), (shape, scale)), calm


def _other_estimator(answer: Function) -> str | None:
    """Any sound estimator finds the parameters of speeds that are evenly spread quantiles."""
    for scale, shape in ((8.0, 2.0), (11.0, 3.0)):
        speeds = scale * (-np.log(np.arange(0.5, 1000) / 1000)) ** (1 / shape)
        fit = answer({"speeds": speeds})[:2]
        if [a.shape for a in fit] != [(), ()] or not np.allclose(fit, [scale, shape], rtol=0.03):
            return None
    mixed = next(_samples(np.random.default_rng(0)))
    fit = answer(mixed)[:2]
    return "another estimator" if fit and not np.allclose(fit, _fit(**mixed)[:2], 3e-3) else None


WEIBULL_FIT = Exercise(
    "weibull_fit",
    _fit,
    returns=["scale", "shape", "calm_fraction"],
    judge=compare(
        _samples,
        rtol=3e-3,
        otherwise=_other_estimator,
        by_hand=[[np.array([2.0, 4, 0, 8, np.nan])]],
    ),
    off_limits=[wind.fit_weibull],
    mistakes={
        "mean for scale": "A is not the mean speed. It comes from the mean of V^C.",
        "calms in the fit": "Your fit is right until the record holds calms. ln 0 is −∞, and a "
        "tiny speed in its place is nearly as bad. Count the calms, then fit the rest.",
        "missing values counted": "Missing values enter your share of calms. A NaN is neither a "
        "calm nor a wind: leave it out of both counts.",
        "calms per wind": "You divide the calms by the number of winds. They count among the "
        "values that are not missing too.",
        "per cent": "Return the share of calms as a number between 0 and 1.",
        "another estimator": "Your fit suits a wind that is truly Weibull, but it is not the "
        "maximum of the likelihood. Is it another method, such as a fit to a histogram or with a "
        "third parameter, or a search for C that stops too early?",
        "fit by moments": "That is another method: you match the moments. It is in common use, but "
        "it agrees with maximum likelihood only for a wind that is truly Weibull. Solve the "
        "lesson's equation for C.",
        "fit on Weibull paper": "That is another method: a straight line on Weibull paper, which "
        "gives the lightest winds much weight. For maximum likelihood, solve the lesson's equation "
        "for C.",
        **_SWAPPED,
    },
)


def _records(rng: np.random.Generator) -> Iterator[Arguments]:
    for with_gaps in (False, True):
        speed = _to_weibull(0.6 * spectral.ar1(0.8, 3000, rng), rng.uniform(4, 5), 1.8)
        slowest = rng.uniform(1.5, 2.5)
        speed[::50] = slowest  # Loggers round, so real speeds do fall on the limit.
        speed[-1] += slowest  # A step from the last value would run past the end.
        if with_gaps:
            speed[rng.random(speed.size) < 0.3] = np.nan
            speed[rng.integers(speed.size, size=10)] = 0
        yield {"speed": speed, "slowest": slowest}
    # A wind that falls between its gaps, so that the mean step is far from 0.
    yield {"speed": np.tile([12, 9, 7, np.nan], 750) + rng.random(3000), "slowest": 1.0}


def _laplace_scale(speed: Array, slowest: float, slip: Slip = no_slip) -> float:
    speed = slip("steps across gaps", speed, speed[speed > slowest], speed[~np.isnan(speed)])
    now, later = speed[:-1], speed[1:]
    kept = slip("near-calms kept", now > slowest, now > 0, now >= slowest)
    kept = kept & slip("falls into a lull dropped", ~np.isnan(later), later > slowest)
    now, later = now[kept], later[kept]
    base = slip("steps not relative", slip("divided by the later speed", now, later), 1)
    g = (now - later) / base
    b = g.std() / slip(
        "wrong factor from σ to b", slip("b taken for sigma", np.sqrt(2), 1, 0.5**0.5), 2
    )
    return float(slip("b from the mean size", b, np.abs(g).mean(), np.abs(g - np.median(g)).mean()))


LAPLACE_SCALE = Exercise(
    "laplace_scale",
    _laplace_scale,
    returns=["b"],
    judge=compare(_records, rtol=1e-3, by_hand=[]),
    mistakes={
        "b taken for sigma": "That is σ(g), or it is scaled the wrong way. A Laplace distribution "
        "has the variance 2b².",
        "near-calms kept": "Your b includes steps that start at or below `slowest`. Dividing by "
        "such small speeds inflates it.",
        "falls into a lull dropped": "You also leave out the steps that end at or below `slowest`. "
        "Only the speed that a step starts from must be above it.",
        "steps across gaps": "You remove values first and take steps afterwards, so some steps "
        "join values that were not neighbours. Form the pairs first, then choose among them.",
        "steps not relative": "Your b is in m/s. Each step should be a share of the speed that it "
        "starts from.",
        "divided by the later speed": "You divide each step by the speed at which it ends. It is a "
        "share of the speed that it starts from.",
        "wrong factor from σ to b": "You halve σ(g). The 2 in σ² = 2b² belongs to the variance: "
        "what is left of it under the root?",
        "b from the mean size": "That is another method: the mean size of the steps. It gives the "
        "same b only for steps that are truly Laplace. Here b comes from their standard deviation.",
    },
)


def _judge_model(trial: Trial) -> None:
    # A shape near 2 could not be told from a Rayleigh distribution that ignores the argument.
    climate = _climate(trial.rng) | {"shape": trial.rng.uniform(3, 3.5)}

    def run(b: float, steps: int, updates: int, count: int = 2) -> Array:
        arguments = {**climate, "b": b, "steps": steps, "updates": updates, "rng": trial.rng}
        return trial.draw(count, arguments, shape=(steps,))

    # With next to no noise, only the base speed is left.
    quiet = run(1e-12, steps=600, updates=5)[0]
    if quiet.max() < 1e-6:
        trial.blame("base speed lost")
    changes = np.flatnonzero(np.abs(np.diff(quiet)) > 1e-9) + 1
    if changes.size > 500 and np.allclose(quiet[5:], quiet[:-5]):
        trial.blame("bases taken in turn")
    if changes.size > 500 and quiet.min() > 0 and abs(quiet.mean() / climate["scale"] - 0.9) < 0.07:
        trial.blame("base not held")
    if changes.size > 500:
        trial.fail("With b next to 0 your speed still changes at every step.")
    if not np.array_equal(changes, [120, 240, 360, 480]):
        trial.blame("base held wrongly", f"5 updates gave {changes.size + 1} level(s).")

    base = run(1e-12, steps=1500, updates=1500).ravel()
    scale, shape = climate.values()

    def follows(scale: float, shape: float) -> bool:
        below = 1 - np.exp(-((np.sort(base) / scale) ** shape))
        return bool(np.abs(below - np.linspace(0, 1, base.size)).max() < 0.06)

    if follows(shape, scale):
        trial.note("scale and shape swapped")
    elif follows(1, shape):
        trial.note("scale left out")
    elif not follows(scale, shape):
        trial.fail(
            "Your base speeds do not follow the Weibull distribution with this scale and shape.",
            f"Their mean is {base.mean():.3g}, not {scale * special.gamma(1 + 1 / shape):.3g}.",
        )

    # The median of a long stretch is its base speed.
    b = trial.rng.uniform(0.1, 0.15)
    stretches = run(b, steps=4000, updates=8).reshape(16, 500)
    level = np.median(stretches, axis=1, keepdims=True)
    if np.ptp(stretches, axis=1).max() < 1e-9:
        trial.blame("noise held")
    # In m/s, the noise must grow with the base speed. That shows only if the bases differ.
    sizes = np.abs(stretches - level).mean(axis=1)
    if 0 < sizes.max() < 1.4 * sizes.min() and level.max() > 1.8 * level.min():
        trial.blame("noise added")
    noise = (stretches / np.maximum(level, 1e-300) - 1).ravel()
    size = np.abs(noise).mean()
    # This ratio is 0.71 for Laplace noise, 0.80 for Gaussian and 0.87 for uniform.
    if size > 0.76 * noise.std() and abs(noise.mean()) < 0.2 * size and noise.std() < 3 * b:
        trial.blame("noise not laplace")
    trial.expect("the sharpness of your noise", max(size / noise.std(), 0.7), 0.7, atol=0.06)
    if abs(abs(np.log2(size / b)) - 0.5) < 0.12:
        trial.note("b taken for sigma")
        b = size
    trial.expect("the mean of |C_w|, which should be b", size, b, rtol=0.08)
    if any(abs(np.corrcoef(noise[:-lag], noise[lag:])[0, 1]) > 0.08 for lag in (1, 500)):
        trial.blame("noise held")
    trial.expect("the share of your noise that is below −b", np.mean(noise < -b), 0.184, atol=0.03)

    wild = run(1.0, steps=1500, updates=3)
    if wild.min() < 0:
        trial.blame("negative speeds")
    if not trial.noted:
        trial.expect("the share of speeds clipped at zero", np.mean(wild == 0), 0.184, atol=0.045)


WEIBULL_LAPLACE = Exercise(
    "weibull_laplace",
    wind.weibull_laplace,
    returns=["V"],
    judge=_judge_model,
    mistakes={
        "base not held": "With b next to 0 your speed still changes at every step. "
        "Is the base speed drawn anew each time, or picked in turn from a list? Each should be "
        "held for its whole stretch. Check too that b sets the size of your noise.",
        "base held wrongly": "Your base speed does not change at the right steps. `updates` is the "
        "number of base speeds in the whole run, and each is held equally long.",
        "noise added": "Your noise is equally large in light and strong winds. C_w is a share of "
        "the base speed, not a speed.",
        "noise held": "Your noise is held or used again. Each step needs a new C_w.",
        "noise not laplace": "Your noise lacks the sharp peak and long tails of the Laplace "
        "distribution. Which method of the generator did you call?",
        "b taken for sigma": "Your noise is off by a factor √2. The argument b is already the "
        "Laplace scale, not the standard deviation.",
        "negative speeds": "Your run holds negative speeds, wherever C_w is below −1. Clip them at "
        "zero.",
        "bases taken in turn": "You run through all the base speeds again and again, a b c a b c, "
        "as np.tile does. Each should be held for its whole stretch: a a b b c c.",
        "base speed lost": "With no noise your speeds are 0, but they should be the base speeds. "
        "Check the factor that multiplies them, and which side you clip.",
        "scale left out": "Your base speeds have the scale 1. NumPy's weibull knows only the "
        "shape.",
        **_SWAPPED,
    },
)


def _gaussian_values(rng: np.random.Generator) -> Iterator[Arguments]:
    for _ in range(2):
        yield {"x": rng.uniform(-4, 4, 30), **_climate(rng)}


def _to_weibull(x: Array, scale: float, shape: float, slip: Slip = no_slip) -> Array:
    scale, shape = slip("scale and shape swapped", (scale, shape), (shape, scale))
    log_above = special.log_ndtr(slip("order reversed", -x, x))
    log_bell = -(x**2) / 2 - np.log(2 * np.pi) / 2
    log_above = slip("density for probability", log_above, np.log1p(-np.exp(log_bell)), log_bell)
    return scale * (-log_above) ** slip("power for root", 1 / shape, shape)


GAUSSIAN_TO_WEIBULL = Exercise(
    "gaussian_to_weibull",
    _to_weibull,
    returns=["V"],
    judge=compare(_gaussian_values, rtol=1e-5),
    mistakes={
        "order reversed": "Your speeds are Weibull, but a large x gives a light wind. Match the "
        "probability above x to the probability above V.",
        "power for root": "You raise to the power C. Undoing (V/A)^C takes a root.",
        "density for probability": "You use the Gaussian bell curve itself. Φ is the area under "
        "it, up to x.",
        **_SWAPPED,
    },
)

EXERCISES = [WEIBULL_DENSITY, WEIBULL_FIT, LAPLACE_SCALE, WEIBULL_LAPLACE, GAUSSIAN_TO_WEIBULL]
