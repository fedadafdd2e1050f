"""The first-order autoregressive process, X_{n+1} = c X_n + ξ_n with ξ ~ N(0, 1)."""

import numpy as np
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


def ar1(c: float, n: int, rng: Seed = None) -> Array:
    """Return `n` values of the process, for −1 < c < 1.

    The first value is drawn from N(0, 1 / (1 − c²)), so the series is stationary from its start.
    """
    c, n = _stationary(c), whole("n", n)
    require_memory(16 * n, f"A series of n = {n:,} values", "use a smaller n")
    x = generator(rng).standard_normal(n)
    x[0] /= np.sqrt(1 - c**2)
    # X_n = Σ cᵏ ξ_{n−k}. Each pass doubles the number of terms that every value holds.
    for lag in 2 ** np.arange((n - 1).bit_length()):
        x[lag:] += c**lag * x[:-lag]
    return x


def ar1_spectrum(f: ArrayLike, c: float, dt: float = 1.0) -> Array:
    """Return the one-sided spectrum of the process, for f in Hz up to the Nyquist frequency.

    S(f) = 2 Δt / (1 − 2 c cos(2π f Δt) + c²), with the time step Δt = `dt` in s.
    """
    f, c, dt = non_negative("f", f), _stationary(c), positive("dt", dt)
    # The same denominator, in a form that keeps its digits when c is close to 1.
    return 2 * dt / ((1 - c) ** 2 + 4 * c * np.sin(np.pi * f * dt) ** 2)


def _stationary(c: float) -> float:
    if abs(c := number("c", c)) >= 1:
        raise ValueError(f"c must lie between -1 and 1, not {c}: the variance would grow for ever.")
    return c
