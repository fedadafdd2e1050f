"""The long-term distribution of the wind speed, and a simple random model built on it."""

from dataclasses import dataclass

import numpy as np
import scipy  # Its optimize is slow to import, and loads at its first use.
from numpy.typing import ArrayLike

from .._arguments import (
    Array,
    Seed,
    generator,
    non_negative,
    number,
    positive,
    require_memory,
    whole,
)


@dataclass(frozen=True)
class WeibullFit:
    """A distribution of wind speed: P(V > v) = (1 − calm_fraction) exp(−(v / scale)^shape).

    Attributes
    ----------
    scale : float
        A, in m/s.
    shape : float
        C, without unit.
    calm_fraction : float
        The share of the valid speeds that are exactly 0.
    """

    scale: float
    shape: float
    calm_fraction: float


def fit_weibull(speeds: ArrayLike) -> WeibullFit:
    """Return the Weibull distribution that makes the speeds most likely.

        Σ V^C ln V / Σ V^C − ⟨ln V⟩ = 1 / C,   A = ⟨V^C⟩^(1/C)

    A calm has no logarithm, so calms are counted apart and the other speeds are fitted.

    Parameters
    ----------
    speeds : array_like
        One column of wind speeds in m/s. NaN means missing, and is left out.
    """
    speeds = np.ma.filled(np.ma.asarray(speeds, dtype=float), np.nan)
    if speeds.ndim > 1 and speeds.size > max(speeds.shape):
        raise ValueError(
            f"speeds is a table of shape {speeds.shape}: pass the one column that holds the wind "
            "speed, or speeds.ravel() if every value is one."
        )
    speeds = non_negative("speeds", speeds[~np.isnan(speeds)])
    logs = np.log(speeds[speeds > 0])
    if logs.size < 2 or np.ptp(logs) == 0:
        raise ValueError("speeds must hold at least two different values above 0 to be fitted.")
    largest = logs.max()
    logs -= largest  # in units of the largest speed, V^C cannot overflow
    spread = -logs.mean()

    def imbalance(shape: float) -> float:
        return float(np.average(logs, weights=np.exp(shape * logs)) + spread - 1 / shape)

    low = 0.5 / spread  # the imbalance is negative here, and rises with the shape
    while imbalance(2 * low) < 0:
        low *= 2
    shape = scipy.optimize.brentq(imbalance, low, 2 * low)
    scale = np.exp(largest) * np.mean(np.exp(shape * logs)) ** (1 / shape)
    return WeibullFit(float(scale), float(shape), float(np.mean(speeds == 0)))


def weibull_laplace(
    scale: float, shape: float, laplace_scale: float, steps: int, updates: int, rng: Seed = None
) -> Array:
    """Return one run of the Weibull/Laplace model, in m/s.

        V = V_B (1 + C_w),   V_B ~ Weibull(A, C),   C_w ~ Laplace(0, b)

    The base speed V_B is held between updates, and C_w is new at every step. A share
    exp(−1 / b) / 2 of the values would be negative: **they are clipped at zero**.

    Parameters
    ----------
    scale, shape : float
        A in m/s, and C.
    laplace_scale : float
        b, which is the standard deviation of C_w divided by √2.
    steps : int
        Number of values.
    updates : int
        Number of base speeds in the run, the first included. If it does not divide `steps`, the
        stretches differ in length by one step at most.
    rng : int or numpy.random.Generator, optional
        A seed, or the source of random numbers.
    """
    scale, shape = positive("scale", scale), positive("shape", shape)
    b = number("laplace_scale", non_negative("laplace_scale", laplace_scale))
    steps, updates = whole("steps", steps), whole("updates", updates)
    if updates > steps:
        raise ValueError(f"updates must be at most steps = {steps}, not {updates}.")
    require_memory(40 * steps, f"A run of steps = {steps:,}", "use fewer steps")
    rng = generator(rng)
    base = scale * rng.weibull(shape, updates)
    held = base[np.arange(steps, dtype=np.int64) * updates // steps]
    return np.maximum(held * (1 + rng.laplace(0, b, steps)), 0.0)
