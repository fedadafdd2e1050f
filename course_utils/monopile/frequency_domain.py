"""The linear response of the pile, frequency by frequency."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import Array, non_negative, number, require_memory, spectrum_values
from ..waves import morison, velocity_profile
from .beam import Beam
from .case import LoadCase
from .loads import (
    Strips,
    air_drag,
    air_strips,
    diffraction_factor,
    moving_modes,
    require_model,
    water_strips,
)
from .pile import Monopile


def mudline_spectrum(
    pile: Monopile, case: LoadCase, f: ArrayLike, *, aerodynamic_damping: bool = False
) -> Array:
    """Return the one-sided spectrum of the bending moment at the sea bed, in (N·m)²/Hz.

    The loads per metre are linear: ρ_w C_m (π D² / 4) du/dt in the water, ρ_a C_D D U u′ in the
    air. The moment is that of the loads less that of the pile's inertia and damping forces, which
    converges much faster with the mesh than E I times the curvature. Its mean is not part of the
    spectrum: see `mean_mudline_moment`.

    Parameters
    ----------
    pile : Monopile
    case : LoadCase
    f : array_like
        Frequency in Hz: one, or an array of any shape. It may hold 0.
    aerodynamic_damping : bool
        Whether the wind load feels the tower's own velocity ẋ, as ρ_a C_D D U (u′ − ẋ). Each
        mode gains its share of this damping; the slight coupling between modes is left out.
    """
    require_model(pile, case)
    return _spectrum(pile, case, f, None, aerodynamic_damping)


def displacement_spectrum(
    pile: Monopile,
    case: LoadCase,
    f: ArrayLike,
    z: float | None = None,
    *,
    aerodynamic_damping: bool = False,
) -> Array:
    """Return the one-sided spectrum in m²/Hz of the displacement at `z`, by default the hub.

    The model and the other arguments are those of `mudline_spectrum`.
    """
    require_model(pile, case)
    z = pile.height if z is None else number("z", z)
    return _spectrum(pile, case, f, z, aerodynamic_damping)


def mean_mudline_moment(pile: Monopile, case: LoadCase) -> float:
    """Return the moment in N·m of the mean wind alone, ∫ ½ ρ_a C_D D U² (z + h) dz."""
    require_model(pile, case)
    if case.u_star is None:
        return 0.0
    air = air_strips(pile, case)
    return float(air_drag(pile, case) * case.mean_wind(air.z) ** 2 @ (air.arm * air.dz))


class Transfer:
    """How the mudline moment, or the displacement at `z`, answers loads at the frequencies f.

    Each of the `dampers` pairs some strips with the damping of each, in N·s/m.
    """

    def __init__(
        self,
        pile: Beam,
        f: Array,
        dampers: Sequence[tuple[Strips, Array]],
        z: float | None = None,
    ) -> None:
        omega = 2 * np.pi * f
        natural, damping, modes = moving_modes(pile)
        inertia = pile.inertia_moment @ modes
        damping_moment = pile.rayleigh_coefficients[0] * inertia
        for strips, damper in dampers:
            damping = damping + damper @ strips.shapes**2
            damping_moment = damping_moment + (damper * strips.arm) @ strips.shapes

        # The response to a unit force on each mode: modes down the rows, frequencies along them.
        gain = 1 / (natural[:, None] ** 2 - omega**2 + 1j * np.outer(damping, omega))
        if z is None:
            weight = (pile.weight_moment @ modes)[:, None]
            gain *= weight + np.outer(inertia, omega**2) - 1j * np.outer(damping_moment, omega)
        else:
            gain *= (pile.interpolation(z) @ modes).T
        self.gain = gain
        self.lever = 1.0 if z is None else 0.0  # a force adds to the moment also by its own arm

    def to_forces(self, strips: Strips) -> NDArray[np.complex128]:
        """Return a row for each strip: the response to 1 N on it."""
        return np.asarray(strips.shapes @ self.gain + self.lever * strips.arm[:, None])

    def to_load(self, load: Array) -> NDArray[np.complex128]:
        """Return the response to forces that act in step, summed by `Strips.weights`."""
        return np.asarray(np.sum(self.gain * load[:-1], axis=0) + self.lever * load[-1])


def inertia_load(pile: Beam, f: Array, diameter: ArrayLike, cm: float, density: float) -> Array:
    """Return the inertia load of a wave with an amplitude of 1 m, summed by `Strips.weights`."""
    water = water_strips(pile)
    acceleration = 2 * np.pi * f[:, None] * velocity_profile(f, -pile.nodes[0], water.z)
    # One wave moves the water at all depths in step, so amplitudes add before squaring.
    return water.weights @ morison(0, acceleration, diameter, 0, cm, density).T


def _spectrum(
    pile: Monopile, case: LoadCase, f: ArrayLike, z: float | None, aerodynamic_damping: bool
) -> Array:
    """Return the spectrum of the displacement at `z`, or of the mudline moment if z is None."""
    count = np.size(f)
    require_memory(
        count * (3000 + 200 * pile.elements), f"A spectrum at {count:,} f", "use fewer frequencies"
    )
    f = non_negative("f", f)
    shape, f = f.shape, f.ravel()
    dampers = []
    if case.u_star is not None:
        air = air_strips(pile, case)
        gust_force = 2 * air_drag(pile, case) * case.mean_wind(air.z) * air.dz  # N per m/s
        dampers = [(air, gust_force)] if aerodynamic_damping else []
    response = Transfer(pile, f, dampers, z)

    spectrum = np.zeros(f.size)
    if case.wave_spectrum is not None:
        per_metre = response.to_load(
            inertia_load(pile, f, pile.diameter, case.cm, pile.water_density)
        )
        elevation = spectrum_values("wave_spectrum", case.wave_spectrum, f)
        spectrum += np.abs(per_metre * diffraction_factor(pile, case, f)) ** 2 * elevation
    if case.u_star is not None:
        influence = response.to_forces(air)
        influence *= gust_force[:, None] * np.sqrt(case.wind_spectrum(f, air.z[:, None]))
        spectrum += _coherent_sum(influence, case, f, air.z)
    return spectrum.reshape(shape)[()]


def _coherent_sum(a: NDArray[np.inexact], case: LoadCase, f: Array, z: Array) -> Array:
    """Return Σ_jk a_j γ_jk a_k* at each frequency, taking each pair of points once."""
    parts = np.stack([a.real, a.imag])
    total = np.sum(parts**2, axis=(0, 1))
    for j in range(1, z.size):
        coherence = case.wind_coherence(f, z[j], z[:j, None])
        below = np.einsum("kf,pkf->pf", coherence, parts[:, :j])
        total += 2 * np.sum(parts[:, j] * below, axis=0)
    return np.maximum(total, 0)  # rounding, where fully coherent loads cancel
