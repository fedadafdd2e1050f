"""The wind that the blades meet, and the loads that it gives.

The coherent wind is simulated at `AZIMUTHS` angles on each of `RINGS` rings of equal area. A blade
feels the mean over the rings at its own angle θ, which is measured from straight up.
"""

from functools import partial

import numpy as np
import scipy  # Its signal is slow to import, and loads at its first use.

from .._arguments import Array, Seed
from ..wind import coherent_series, iec_coherence, iec_spectrum
from .rotor import BLADES, Rotor, followed
from .structure import Turbine

RINGS, AZIMUTHS = 3, 12
FASTEST_GUST = 1.0  # Hz. Faster eddies are much smaller than a blade, and average out along it.


def disc_points(rotor: Rotor, hub_height: float) -> Array:
    """Return (y, z) in m of the points, in the shape (RINGS, AZIMUTHS, 2)."""
    radii = rotor.radius * np.sqrt((np.arange(RINGS) + 0.5) / RINGS)
    angles = 2 * np.pi * np.arange(AZIMUTHS) / AZIMUTHS
    y, z = np.outer(radii, np.sin(angles)), hub_height + np.outer(radii, np.cos(angles))
    return np.stack([y, z], axis=-1)


def mean_profile(model: Turbine, z: Array, shear: float) -> Array:
    """Return the mean wind at the heights z, as a share of that at the hub."""
    if abs(shear) > 1:
        raise ValueError(f"shear is the exponent of the profile, such as 0.14, not {shear:g}.")
    return (z / model.hub_height) ** shear


def spoke_wind(
    model: Turbine,
    mean_speed: float,
    n: int,
    dt: float,
    turbulence_class: str | None,
    shear: float,
    rng: Seed,
) -> Array:
    """Return the wind in m/s on a blade held still at each angle, in the shape (n, AZIMUTHS)."""
    points = disc_points(model.rotor, model.hub_height)
    mean = mean_speed * mean_profile(model, points[..., 1], shear).mean(axis=0)
    if turbulence_class is None:
        return np.tile(mean, (n, 1))

    def coherence(f: Array, p: Array, q: Array) -> Array:
        return iec_coherence(f, np.hypot(*(p - q)), mean_speed, model.hub_height)

    spectrum = partial(
        iec_spectrum,
        mean_speed=mean_speed,
        hub_height=model.hub_height,
        turbulence_class=turbulence_class,
    )
    # The wind needs fewer steps than the tower. Resampling by FFT fills in the rest exactly.
    steps = round(2 * FASTEST_GUST * n * dt)
    gusts = coherent_series(
        points.reshape(-1, 2), spectrum, coherence, steps, n * dt / steps, 0, "fixed", rng
    )
    return mean + scipy.signal.resample(gusts.reshape(steps, RINGS, AZIMUTHS).mean(axis=1), n)


def blade_wind(spokes: Array, angle: Array) -> Array:
    """Return the wind on blades at `angle`, of shape (blades, n), by a Fourier series in θ."""
    harmonics = np.fft.rfft(spokes, axis=1, norm="forward").T
    harmonics[1:-1] *= 2  # each stands for its mirror image too
    return np.polynomial.polynomial.polyval(np.exp(1j * angle), harmonics, tensor=False).real


def rotor_loads(rotor: Rotor, mean_speed: float, spokes: Array, dt: float) -> tuple[Array, Array]:
    """Return the thrust in N and the tilting moment in N·m on a hub that is held still.

    The controller follows the slow part U_s of the disc's mean wind. The rest meets the slope T′:

        thrust = T(U_s) + T′ ⟨u_b − U_s⟩,   tilt = T′ ⟨(u_b − U_s) · (2R/3) cos θ_b⟩

    where ⟨ ⟩ is the mean over the blades b.
    """
    n = len(spokes)
    f = np.fft.rfftfreq(n, dt).astype(np.float64)
    slow = np.fft.irfft(np.fft.rfft(spokes.mean(axis=1)) * followed(f), n)
    # A whole number of blades pass the top, so that the loads are periodic, as the wind is.
    passages = round(BLADES * rotor.frequency(mean_speed) * n * dt)
    angle = 2 * np.pi / BLADES * (passages * np.arange(n) / n + np.arange(BLADES)[:, None])
    force = rotor.gust_slope(mean_speed) / BLADES * (blade_wind(spokes, angle) - slow)
    thrust = rotor.thrust(slow) + force.sum(axis=0)
    return thrust, rotor.blade_arm * np.sum(force * np.cos(angle), axis=0)


def harmonic_spectra(
    rotor: Rotor, hub_height: float, mean_speed: float, f: Array, turbulence_class: str
) -> Array:
    """Return the spectrum of each c_k of the spokes' wind Σ c_k exp(ikθ): a row for each k ≥ 0.

    The rings look the same from every angle, so the c_k are independent. Their shares of the
    wind's spectrum are the Fourier coefficients of the coherence between two spokes.
    """
    points = disc_points(rotor, hub_height)
    distance = np.linalg.norm(points[:, None] - points[:, :1], axis=-1).reshape(-1, AZIMUTHS)
    coherence = iec_coherence(f[:, None, None], distance, mean_speed, hub_height).mean(axis=1)
    shares = np.fft.rfft(coherence, axis=1, norm="forward").real.T
    spectrum = iec_spectrum(f, mean_speed, hub_height, turbulence_class)
    return shares * spectrum * (f <= FASTEST_GUST)
