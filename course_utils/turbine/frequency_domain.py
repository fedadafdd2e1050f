"""The spectrum of the turbine's mudline moment: a linear estimate, with no random numbers."""

from functools import cached_property, lru_cache, partial

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, Spectrum, non_negative, number, positive, spectrum_values
from ..monopile.frequency_domain import Transfer, inertia_load
from ..monopile.loads import Strips, water_strips
from .inflow import AZIMUTHS, FASTEST_GUST, harmonic_spectra
from .loads import hub_strips, require_turbine, tower_drag
from .rotor import BLADES, Rotor, damper, followed
from .structure import Turbine

#: The frequencies in Hz at which the wind's spectra are worked out. Others are interpolated.
GUSTS = np.concatenate([[0], np.geomspace(1e-4, FASTEST_GUST, 150)])


def mudline_spectrum(
    model: Turbine,
    mean_speed: float,
    wave_spectrum: Spectrum | None,
    f: ArrayLike,
    turbulence_class: str | None = "B",
    shear: float = 0.14,
    *,
    operation: str = "running",
) -> Array:
    """Return the one-sided spectrum of the mudline moment in (N·m)²/Hz, at f in Hz.

    The model and the other arguments are those of `simulate`, made linear. The water has no drag,
    and the thrust curve is replaced as `_straight_line` says. The faint line that shear alone puts
    at 3P is left out.
    """
    require_turbine(model)
    speed, f = positive("mean_speed", mean_speed), non_negative("f", f)
    linear = LinearModel(model, f.ravel(), shear)
    return linear.spectrum(speed, wave_spectrum, turbulence_class, operation).reshape(f.shape)[()]


class LinearModel:
    """A turbine at the frequencies f. It keeps what the states of wind and sea have in common."""

    def __init__(self, model: Turbine, f: Array, shear: float) -> None:
        self.model, self.f, self.shear, self.hub = model, f, shear, hub_strips(model)
        # Idling states, and others with the same damper, share one response.
        self._response = lru_cache(maxsize=1)(partial(_response, model, f, self.hub))

    @cached_property
    def _wave(self) -> Array:
        """The load of a wave with an amplitude of 1 m."""
        diameter = self.model.tube(water_strips(self.model).z)[0]
        return inertia_load(self.model, self.f, diameter, self.model.cm, self.model.water_density)

    @cached_property
    def _drag(self) -> Array:
        """The load on the tower in 1 m/s of wind."""
        tower, drag = tower_drag(self.model, number("shear", self.shear))
        return tower.weights @ drag[:, None]

    def spectrum(
        self,
        speed: float,
        wave_spectrum: Spectrum | None,
        turbulence_class: str | None,
        operation: str,
    ) -> Array:
        """Return `mudline_spectrum` in one state."""
        model, f = self.model, self.f
        response = self._response(damper(model.rotor, speed, operation))

        spectrum = np.zeros(f.size)
        if wave_spectrum is not None:
            elevation = spectrum_values("wave_spectrum", wave_spectrum, f)
            spectrum += np.abs(response.to_load(self._wave)) ** 2 * elevation
        if turbulence_class is not None:
            harmonics, steady, rest = _wind(model.rotor, model.hub_height, speed, turbulence_class)
            to_disc_wind = 2 * speed * response.to_load(self._drag)
            if operation != "idling":
                to_thrust, to_tilt = response.to_forces(self.hub)
                fast = model.rotor.gust_slope(speed)
                to_disc_wind += (steady * followed(f) + fast * (1 - followed(f))) * to_thrust
                thrust, tilt = _turning(model.rotor, speed, harmonics, f)
                spectrum += np.abs(to_thrust) ** 2 * (thrust + _at(f / 2, rest) / 2)
                spectrum += np.abs(to_tilt) ** 2 * tilt
            spectrum += np.abs(to_disc_wind) ** 2 * _at(f, harmonics[0])
        return spectrum


def _response(model: Turbine, f: Array, hub: Strips, slope: float) -> Transfer:
    return Transfer(model, f, [(hub, np.array([slope, 0.0]))])


@lru_cache(maxsize=64)
def _wind(
    rotor: Rotor, hub_height: float, speed: float, turbulence_class: str
) -> tuple[Array, float, Array]:
    """Return the wind's harmonics and their `_straight_line`. Piles under one rotor share them."""
    harmonics = harmonic_spectra(rotor, hub_height, speed, GUSTS, turbulence_class)
    return harmonics, *_straight_line(rotor, speed, harmonics[0] * followed(GUSTS) ** 2)


def _at(f: Array, spectrum: Array) -> Array:
    return np.interp(np.abs(f), GUSTS, spectrum, right=0)


def _straight_line(rotor: Rotor, mean_speed: float, slow: Array) -> tuple[float, Array]:
    """Fit a line to the thrust curve, over a Gaussian slow wind with the spectrum `slow`.

    Return its slope, and a spectrum of that shape for the variance that the line misses. That part
    comes from the curve's peak, which a gust passes twice, so it belongs at twice the frequency.
    """
    variance = np.trapezoid(slow, GUSTS)
    gust = np.sqrt(variance) * np.linspace(-4, 4, 161)
    weights = np.exp(-(gust**2) / (2 * variance))
    (_, shared), (_, total) = np.cov(
        gust, rotor.thrust(mean_speed + gust), ddof=0, aweights=weights
    )
    return shared / variance, max(total - shared**2 / variance, 0) * slow / variance


def _turning(rotor: Rotor, mean_speed: float, harmonics: Array, f: Array) -> tuple[Array, Array]:
    """Return the spectra of thrust and tilt that come from differences across the disc.

    A blade meets the harmonic k at k × 1P. Summed over the blades, multiples of 3 give thrust. The
    others give tilt, and cos θ moves them by 1P to the nearest multiple of 3P.
    """
    thrust, tilt = np.zeros((2, f.size))
    for k in range(1, len(harmonics)):
        centre = BLADES * round(k / BLADES) * rotor.frequency(mean_speed)
        power = _at(f - centre, harmonics[k]) + _at(f + centre, harmonics[k])
        if 2 * k == AZIMUTHS:  # the last harmonic shares its amplitude with its mirror image
            power /= 4
        if k % BLADES == 0:
            thrust += power
        else:
            tilt += (rotor.blade_arm / 2) ** 2 * power
    return rotor.gust_slope(mean_speed) ** 2 * thrust, rotor.gust_slope(mean_speed) ** 2 * tilt
