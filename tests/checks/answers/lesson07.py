import math

import numpy as np
from scipy import special, stats


def density(v, a, c):
    return [c * x ** (c - 1) / a**c * math.exp(-((x / a) ** c)) for x in v]


def density_by_slope(v, a, c):
    return (np.exp(-(((v - 1e-5) / a) ** c)) - np.exp(-(((v + 1e-5) / a) ** c))) / 2e-5


def fit_by_iteration(speeds, keep=lambda v: v[v > 0]):
    valid = speeds[np.isfinite(speeds)]
    v, c = keep(valid), 2.0
    for _ in range(40):
        c = (c + 1 / (np.sum(v**c * np.log(v)) / np.sum(v**c) - np.log(v).mean())) / 2
    return np.mean(v**c) ** (1 / c), c, np.sum(valid == 0) / len(valid)


def fit_by_scipy(speeds):
    c, _, a = stats.weibull_min.fit(speeds[speeds > 0], floc=0)
    return a, c, np.sum(speeds == 0) / np.sum(speeds >= 0)


def fit_by_moments(speeds):
    v = speeds[speeds > 0]
    c = (v.std() / v.mean()) ** -1.086
    return v.mean() / special.gamma(1 + 1 / c), c, np.sum(speeds == 0) / np.sum(speeds >= 0)


def fit_by_quantiles(speeds):
    median, a = np.quantile(speeds[speeds > 0], [0.5, 1 - 1 / math.e])
    return a, math.log(math.log(2)) / math.log(median / a), fit_by_moments(speeds)[2]


def b_by_loop(speed, slowest):
    g = [(a - b) / a for a, b in zip(speed, speed[1:]) if a > slowest and not math.isnan(b)]
    return np.std(g, ddof=1) / 1.4142


def b_by_nanvar(speed, slowest):
    start = np.where(speed > slowest, speed, np.nan)[:-1]
    return np.sqrt(np.nanvar(np.diff(speed) / start) / 2)


def model_with(speed=None, noise=None, hold=None, finish=lambda v: max(v, 0)):
    def model(a, c, b, steps, updates, rng):
        run = []
        for i in range(steps):
            if i % (hold(updates) if hold else steps // updates) == 0:
                base = a * (-math.log(1 - rng.random())) ** (1 / c)
            cw = noise(rng, b) if noise else rng.laplace(0, b)
            run.append(finish(speed(base, cw) if speed else base * (1 + cw)))
        return run

    return model


def model_by_scipy(a, c, b, steps, updates, rng):
    noise = rng.exponential(b, (updates, steps // updates))
    noise *= rng.choice([-1, 1], noise.shape)
    base = stats.weibull_min.rvs(c, scale=a, size=(updates, 1), random_state=rng)
    return (base + base * noise).clip(0).ravel()


def model_with_held_noise(a, c, b, steps, updates, rng):
    v = a * rng.weibull(c, updates) * (1 + rng.laplace(0, b, updates))
    return np.repeat(v.clip(0), steps // updates)


def model_with_reused_noise(a, c, b, steps, updates, rng):
    return (
        np.outer(a * rng.weibull(c, updates), 1 + rng.laplace(0, b, steps // updates))
        .clip(0)
        .ravel()
    )


def model_with_tiles(a, c, b, steps, updates, rng):
    base = np.tile(a * rng.weibull(c, updates), steps // updates)
    return np.maximum(base * (1 + rng.laplace(0, b, steps)), 0)


def to_weibull(x, a, c):
    return [a * (-math.log(math.erfc(value / 2**0.5) / 2)) ** (1 / c) for value in x]


RIGHT = {
    "weibull_density": [density, density_by_slope],
    "weibull_fit": [fit_by_iteration, fit_by_scipy],
    "laplace_scale": [b_by_loop, b_by_nanvar],
    "weibull_laplace": [model_by_scipy, model_with()],
    "gaussian_to_weibull": [
        to_weibull,
        lambda x, a, c: stats.weibull_min.ppf(stats.norm.cdf(x), c, scale=a),
    ],
}

WRONG = [
    ("weibull_density", "scale and shape swapped", lambda v, c, a: density(v, a, c)),
    ("weibull_fit", "calms in the fit", lambda v: fit_by_iteration(v, lambda v: v)),
    ("weibull_fit", "calms in the fit", lambda v: fit_by_iteration(v, lambda v: v + 1e-9)),
    ("weibull_fit", "fit by moments", fit_by_moments),
    ("weibull_fit", "another estimator", fit_by_quantiles),
    ("laplace_scale", "b taken for sigma", lambda v, low: b_by_nanvar(v, low) * 2**0.5),
    ("laplace_scale", "steps across gaps", lambda v, low: b_by_loop(v[np.isfinite(v)], low)),
    ("laplace_scale", None, lambda v, low: b_by_loop(v[::-1], low)),
    ("weibull_laplace", "scale and shape swapped", lambda a, c, *rest: model_by_scipy(c, a, *rest)),
    ("weibull_laplace", "base not held", model_with(hold=lambda updates: 1)),
    ("weibull_laplace", "base held wrongly", model_with(hold=lambda updates: updates)),
    ("weibull_laplace", "bases taken in turn", model_with_tiles),
    ("weibull_laplace", "scale left out", lambda a, *rest: model_by_scipy(1, *rest)),
    ("weibull_laplace", "base speed lost", model_with(speed=lambda base, cw: base * cw)),
    ("weibull_laplace", "noise added", model_with(speed=lambda base, cw: base + cw)),
    ("weibull_laplace", "noise held", model_with_held_noise),
    ("weibull_laplace", "noise held", model_with_reused_noise),
    ("weibull_laplace", None, lambda a, c, *rest: model_by_scipy(a, 2, *rest)),
    ("weibull_laplace", "noise not laplace", model_with(noise=lambda rng, b: rng.normal(0, b))),
    (
        "weibull_laplace",
        "b taken for sigma",
        model_with(noise=lambda rng, b: rng.laplace(0, b / 2**0.5)),
    ),
    ("weibull_laplace", "negative speeds", model_with(finish=float)),
    ("weibull_laplace", None, model_with(finish=abs)),
    ("weibull_laplace", None, model_with(speed=lambda base, cw: base * math.exp(cw))),
    ("weibull_laplace", None, model_with(noise=lambda rng, b: rng.exponential(b))),
    ("gaussian_to_weibull", "order reversed", lambda x, a, c: to_weibull(-x, a, c)),
]
