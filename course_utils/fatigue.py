"""Fatigue: count the load cycles of a series, or estimate them from its spectrum.

A cycle of range r (trough to crest) does damage in proportion to rᵐ, where m is the exponent of the
S–N curve, and damages add. The damage-equivalent range is the one constant range that does the same
damage in n_eq cycles. It has the unit of the load. Given stresses, an `SNCurve` gives the damage.
"""

from dataclasses import dataclass
from math import gamma, sqrt

import numpy as np
import rainflow
from numpy.typing import ArrayLike

from . import spectral
from ._arguments import Array, non_negative, positive, series

__all__ = [
    "CURVE_D",
    "Cycles",
    "SNCurve",
    "count_cycles",
    "dirlik_cycles",
    "dirlik_exceedance",
    "dirlik_range",
    "equivalent_range",
    "narrow_band_range",
]

REFERENCE_WALL = 0.025  # m


@dataclass(frozen=True, eq=False)
class Cycles:
    """The rainflow cycles of a series, one entry for each.

    Attributes
    ----------
    ranges, means
        Crest minus trough, and the level midway between them, in the unit of the series.
    counts
        1 for a closed cycle, and 0.5 for a half cycle that the series leaves open.
    """

    ranges: Array
    means: Array
    counts: Array


@dataclass(frozen=True)
class SNCurve:
    """How many cycles of the stress range Δσ a weld survives: two straight lines on log–log axes.

        log₁₀ N = log_a − m log₁₀(Δσ / 1 MPa · (t / 25 mm)^k)

    The line that gives the larger N holds. A wall t thinner than 25 mm counts as 25 mm.

    Attributes
    ----------
    log_a, m
        Intercept and exponent of each line, as standards print them: for Δσ in MPa.
    thickness_exponent
        k.
    """

    log_a: tuple[float, float]
    m: tuple[float, float]
    thickness_exponent: float = 0.0

    def cycles_to_failure(self, stress_range: ArrayLike, wall: float = REFERENCE_WALL) -> Array:
        """Return N for stress ranges in Pa, in a wall of the given thickness in m."""
        ratio = max(positive("wall", wall) / REFERENCE_WALL, 1)
        megapascals = non_negative("stress_range", stress_range) / 1e6
        effective = megapascals * ratio**self.thickness_exponent
        with np.errstate(divide="ignore", over="ignore"):  # No stress, no failure.
            return np.max([10**a / effective**m for a, m in zip(self.log_a, self.m)], axis=0)

    def damage(
        self, stress_range: ArrayLike, counts: ArrayLike, wall: float = REFERENCE_WALL
    ) -> float:
        """Return Miner's sum Σ n_i / N_i for stress ranges in Pa. The weld fails at 1."""
        survived = self.cycles_to_failure(stress_range, wall)
        return float(np.sum(non_negative("counts", counts) / survived))


#: Curve D of DNV-RP-C203, for a butt weld in sea water with cathodic protection.
CURVE_D = SNCurve(log_a=(11.764, 15.606), m=(3, 5), thickness_exponent=0.2)


def count_cycles(x: ArrayLike) -> Cycles:
    """Return the rainflow cycles of the series `x`, by the rules of ASTM E1049.

    The first and last values count as turning points. Integers are converted to floats, so they
    cannot overflow. A constant series, or a single value, has no cycles.
    """
    x = series("x", x, shortest=1)
    # Only turning points matter, and NumPy drops the values between them faster than rainflow.
    slope = np.sign(np.diff(x))
    values = np.delete(x, 1 + np.flatnonzero(slope[:-1] * slope[1:] > 0)).tolist()
    # Repeating the last value adds no cycle, and rainflow 3.2 finds none in only two values.
    table = np.array(list(rainflow.extract_cycles([*values, values[-1]]))).reshape(-1, 5)
    ranges, means, counts = table[table[:, 0] > 0, :3].T
    return Cycles(ranges, means, counts)


def equivalent_range(x: ArrayLike, m: float, n_eq: float) -> float:
    """Return the damage-equivalent range of a series, from its rainflow ranges r_i and counts n_i.

        r_eq = (Σ n_i r_iᵐ / n_eq)^(1/m)

    Parameters
    ----------
    x : array_like
        The load. Its mean does not matter.
    m : float
        Exponent of the S–N curve: 3 to 5 for welded steel.
    n_eq : float
        Number of equivalent cycles, often one for each second of the series.
    """
    m, n_eq = positive("m", m), positive("n_eq", n_eq)
    cycles = count_cycles(x)
    largest = cycles.ranges.max(initial=0)  # Scaled by this, no power can overflow.
    return float(largest * (cycles.counts @ (cycles.ranges / largest) ** m / n_eq) ** (1 / m))


def narrow_band_range(f: ArrayLike, S: ArrayLike, m: float, duration: float, n_eq: float) -> float:
    """Return the damage-equivalent range of a Gaussian load by the narrow-band estimate.

    It takes one cycle for each upcrossing of the mean, ν₀ = √(m₂/m₀) a second, with Rayleigh
    amplitudes. That is exact for one sharp peak, and errs on the safe side for any other spectrum.

        r_eq = 2√2 σ (ν₀ T Γ(1 + m/2) / n_eq)^(1/m)

    Parameters
    ----------
    f, S : array_like
        Increasing frequencies in Hz, and the one-sided spectrum of the load.
    m, n_eq : float
        As in `equivalent_range`.
    duration : float
        The time T for which the load acts, in s.
    """
    m, per_cycle = positive("m", m), positive("duration", duration) / positive("n_eq", n_eq)
    damage = spectral.crossing_rate(f, S) * per_cycle * gamma(1 + m / 2)
    return float(sqrt(8 * spectral.moment(f, S)) * damage ** (1 / m))


def dirlik_range(f: ArrayLike, S: ArrayLike, m: float, duration: float, n_eq: float) -> float:
    """Return the damage-equivalent range of a Gaussian load by Dirlik's empirical formula.

        r_eq = 2σ (ν_p T [D₁ Qᵐ Γ(1 + m) + 2^(m/2) Γ(1 + m/2) (D₂ |R|ᵐ + D₃)] / n_eq)^(1/m)

    The symbols are those of `dirlik_exceedance`, and the arguments those of `narrow_band_range`.
    """
    m, per_cycle = positive("m", m), positive("duration", duration) / positive("n_eq", n_eq)
    d = _dirlik(f, S)
    exponential = d.D1 * d.Q**m * gamma(1 + m)
    rayleigh = 2 ** (m / 2) * gamma(1 + m / 2) * (d.D2 * abs(d.R) ** m + d.D3)
    return 2 * d.sigma * (d.peak_rate * per_cycle * (exponential + rayleigh)) ** (1 / m)


def dirlik_exceedance(f: ArrayLike, S: ArrayLike, ranges: ArrayLike) -> Array:
    """Return how many rainflow cycles a second exceed each of the `ranges`, by Dirlik's formula.

    It mixes an exponential and two Rayleigh distributions. With Z = r / (2σ), the rate is

        ν_p [D₁ exp(−Z/Q) + D₂ exp(−Z²/(2R²)) + D₃ exp(−Z²/2)]

    where ν_p = √(m₄/m₂) is the rate of peaks, α = m₂/√(m₀m₄), x_m = (m₁/m₀)/ν_p, and

        D₁ = 2(x_m − α²)/(1 + α²)        R = (α − x_m − D₁²)/(1 − α − D₁ + D₁²)
        D₂ = (1 − α − D₁ + D₁²)/(1 − R)  D₃ = 1 − D₁ − D₂        Q = 1.25 D₁

    Q is usually printed as 1.25(α − D₃ − D₂R)/D₁, which is the same. The source is T. Dirlik,
    "Application of computers in fatigue analysis", PhD thesis, University of Warwick, 1985.
    """
    return _exceedance(non_negative("ranges", ranges), _dirlik(f, S))


def dirlik_cycles(f: ArrayLike, S: ArrayLike, duration: float) -> Cycles:
    """Return the cycles to expect in `duration` seconds, by `dirlik_exceedance`.

    They come in 400 classes of range up to 16σ. Their counts are fractions, and their means 0.
    """
    d = _dirlik(f, S)
    edges = np.linspace(0, 16 * d.sigma, 401)
    counts = -np.diff(_exceedance(edges, d)) * positive("duration", duration)
    return Cycles((edges[:-1] + edges[1:]) / 2, np.zeros(counts.size), counts.clip(0))


@dataclass(frozen=True)
class _Dirlik:
    """The constants of Dirlik's formula. The defaults are its narrow-band limit."""

    sigma: float
    peak_rate: float
    D1: float = 0.0
    D2: float = 0.0
    D3: float = 1.0
    Q: float = 1.0
    R: float = 1.0


def _exceedance(ranges: Array, d: _Dirlik) -> Array:
    if d.peak_rate == 0:
        return np.zeros_like(ranges)
    z = ranges / (2 * d.sigma)
    share = d.D1 * np.exp(-z / d.Q) + d.D2 * np.exp(-((z / d.R) ** 2) / 2)
    return d.peak_rate * (share + d.D3 * np.exp(-(z**2) / 2))


def _dirlik(f: ArrayLike, S: ArrayLike) -> _Dirlik:
    m0, m1, m2, m4 = (spectral.moment(f, non_negative("S", S), order) for order in (0, 1, 2, 4))
    if m2 == 0:
        return _Dirlik(sqrt(m0), peak_rate=0.0)
    peak_rate = sqrt(m4 / m2)
    alpha, x_m = sqrt(m2 / m0) / peak_rate, m1 / m0 / peak_rate
    if alpha > 1 - 1e-6:  # A single line, for which R is 0 / 0.
        return _Dirlik(sqrt(m0), peak_rate)
    # D₁ cannot be negative, except by rounding.
    D1 = max(2 * (x_m - alpha**2) / (1 + alpha**2), 1e-15)
    rest = 1 - alpha - D1 + D1**2
    R = (alpha - x_m - D1**2) / rest
    D2 = rest / (1 - R)
    return _Dirlik(sqrt(m0), peak_rate, D1, D2, 1 - D1 - D2, 1.25 * D1, R)
