"""The surface of a linear sea and the motion of the water under it."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import (
    Array,
    Seed,
    Spectrum,
    finite,
    non_negative,
    number,
    positive,
    require_memory,
    series,
    whole,
)
from ..spectral import random_coefficients
from .dispersion import GRAVITY, wave_number


@dataclass(frozen=True, eq=False)
class SeaState:
    """A linear sea at one place. `u`, `w` and `du_dt` are worked out when first used.

    Attributes
    ----------
    elevation : ndarray, shape (n,)
        Surface elevation η in m.
    dt : float
        Time step in s.
    depth : float
        Water depth in m.
    z : ndarray
        Heights in m at which the motion is given.
    """

    elevation: Array
    dt: float
    depth: float
    z: Array
    _coefficients: NDArray[np.complex128] = field(repr=False)

    @property
    def time(self) -> Array:
        """Time in s from 0, shape (n,)."""
        return np.arange(self.elevation.size, dtype=np.float64) * self.dt

    @cached_property
    def u(self) -> Array:
        """Velocity in m/s along the direction of the waves, shape (n, len(z))."""
        return self._motion(self._coefficients, sign=1)

    @cached_property
    def w(self) -> Array:
        """Upward velocity in m/s, shape (n, len(z))."""
        return self._motion(1j * self._coefficients, sign=-1)

    @cached_property
    def du_dt(self) -> Array:
        """Horizontal acceleration in m/s², shape (n, len(z))."""
        f = np.fft.rfftfreq(self.elevation.size, self.dt)
        return self._motion(2j * np.pi * f * self._coefficients, sign=1)

    def _motion(self, c: NDArray[np.complex128], sign: int) -> Array:
        n = self.elevation.size
        f = np.fft.rfftfreq(n, self.dt).astype(np.float64)
        k = wave_number(f, self.depth)
        motion = np.empty((self.z.size, n))
        for j in range(0, self.z.size, 4):  # few heights at a time keep the working memory small
            z = self.z[j : j + 4, None]
            felt = slice(np.count_nonzero(k * z.max() > -50))  # shorter waves fade below rounding
            profile = _profile(f[felt], k[felt], self.depth, z, sign)
            np.fft.irfft(profile * c[felt], n, norm="forward", out=motion[j : j + 4])
        return motion.T


def velocity_profile(f: ArrayLike, depth: float, z: ArrayLike) -> Array:
    """Return the horizontal velocity under a wave, in m/s per metre of amplitude.

        u / η = ω cosh k(z + h) / sinh kh

    It never overflows, however large kh is. At f = 0 it takes its limit √(g / h). Multiply by ω
    for the amplitude of the acceleration; multiply S_η by its square for the spectrum of u.

    Parameters
    ----------
    f : array_like
        Frequency in Hz.
    depth : float
        Water depth h in m.
    z : array_like
        Height in m, from −depth at the sea bed to 0 at still water.

    Returns
    -------
    ndarray
        Shape (len(f), len(z)). A single f or a single z gives no axis.
    """
    f, depth = non_negative("f", f), positive("depth", depth)
    z = _under_water(z, depth)
    require_memory(40 * f.size * z.size, f"{f.size:,} f by {z.size:,} z", "use fewer of either")
    f = f.reshape(f.shape + (1,) * z.ndim)
    return _profile(f, wave_number(f, depth), depth, z, sign=1)


def sea_state(
    spectrum: Spectrum,
    n: int,
    dt: float,
    depth: float,
    z: ArrayLike,
    x: float = 0.0,
    rng: Seed = None,
) -> SeaState:
    """Return a random long-crested sea that travels towards positive x.

        η = Σ a cos θ,   a = √(2 S Δf),   θ = ωt − kx + φ
        u = Σ a ω cosh k(z + h) / sinh kh · cos θ
        w = −Σ a ω sinh k(z + h) / sinh kh · sin θ

    The amplitudes are fixed, and one set of uniform phases φ serves every height. The frequencies
    are `spectral.frequencies(n, dt)`, so the sea neither repeats nor is stretched in time; waves
    above the Nyquist frequency 1 / (2 dt) are left out. Memory grows as n × len(z).

    Parameters
    ----------
    spectrum : callable
        S(f) of the elevation in m²/Hz, for an array of f in Hz.
    n : int
        Number of samples, even or odd.
    dt : float
        Time step in s.
    depth : float
        Water depth h in m.
    z : array_like
        Heights in m, from −depth to 0.
    x : float
        Position in m. The same seed at another x gives the same sea, seen from there.
    rng : int or numpy.random.Generator, optional
        A seed, or the source of random numbers.
    """
    n, dt, x = whole("n", n, least=2), positive("dt", dt), number("x", x)
    depth = positive("depth", depth)
    z = series("z", np.atleast_1d(_under_water(z, depth)), shortest=0)
    require_memory(
        8 * n * (3 * z.size + 14),
        f"A sea of n = {n:,} steps at {z.size:,} height(s)",
        "use a smaller n or fewer heights z",
    )
    c = random_coefficients(spectrum, n, dt, "fixed", rng)
    if x != 0:
        c *= np.exp(-1j * wave_number(np.fft.rfftfreq(n, dt), depth) * x)
    return SeaState(np.fft.irfft(c, n, norm="forward"), dt, depth, z, c)


def sea_under(elevation: ArrayLike, dt: float, depth: float, z: ArrayLike) -> SeaState:
    """Return the linear sea that has a given surface, such as a measured one.

    The mean of `elevation` (m) is taken for still water. The series is taken for one period, so if
    its end does not join its start, distrust the first and the last few waves. The other arguments
    are those of `sea_state`.
    """
    elevation, dt = series("elevation", elevation), positive("dt", dt)
    depth = positive("depth", depth)
    z = series("z", np.atleast_1d(_under_water(z, depth)), shortest=0)
    elevation = elevation - elevation.mean()
    return SeaState(elevation, dt, depth, z, np.fft.rfft(elevation, norm="forward"))


def wheeler_heights(z: ArrayLike, elevation: ArrayLike, depth: float) -> Array:
    """Return the heights in m to which Wheeler stretching moves the motion computed at `z`.

        z_stretched = z + η (1 + z / h)

    The sea bed stays where it is and z = 0 follows the surface. With `q` the load per metre at
    `z`, the force up to the moving surface is ``np.trapezoid(q, heights, axis=-1)``.

    Parameters
    ----------
    z : array_like
        Heights in m, from −depth to 0.
    elevation : array_like
        Surface elevation η in m.
    depth : float
        Water depth h in m.

    Returns
    -------
    ndarray
        Shape (len(elevation), len(z)). A single elevation or a single z gives no axis.
    """
    depth, elevation = positive("depth", depth), finite("elevation", elevation)
    z = _under_water(z, depth)
    if np.any(elevation <= -depth):
        raise ValueError(
            f"elevation falls to {elevation.min():g} m, which lays the sea bed dry: "
            f"these waves are too high for depth = {depth:g} m."
        )
    require_memory(
        16 * elevation.size * z.size,
        f"{elevation.size:,} elevations by {z.size:,} z",
        "use fewer of either",
    )
    return z + np.multiply.outer(elevation, 1 + z / depth)


def _profile(f: Array, k: Array, depth: float, z: Array, sign: int) -> Array:
    """Return ω cosh k(z + h) / sinh kh, or with `sign` = −1 the same with sinh on top.

    Top and bottom are divided by exp(kh), which leaves no positive exponent to overflow.
    """
    long_wave_limit = np.full(np.shape(k), np.sqrt(GRAVITY / depth) / 2)
    scale = np.divide(2 * np.pi * f, -np.expm1(-2 * k * depth), out=long_wave_limit, where=k > 0)
    return scale * np.exp(k * z) * (1 + sign * np.exp(-2 * k * (z + depth)))


def _under_water(z: ArrayLike, depth: float) -> Array:
    z = finite("z", z)
    slack = 1e-9 * depth  # heights added up from element lengths miss the ends by rounding
    if np.any(z < -depth - slack):
        raise ValueError(f"z = {z.min():g} m is below the sea bed, which is at {-depth:g} m.")
    if np.any(z > slack):
        raise ValueError(
            f"z = {z.max():g} m is above still water: z runs from {-depth:g} at the sea bed to 0. "
            "To reach into the crests, use wheeler_heights."
        )
    return np.asarray(np.clip(z, -depth, 0.0))
