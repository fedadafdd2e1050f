"""Where the wind and the water push on the pile, and how hard. Both domains share this model."""

from dataclasses import dataclass

import numpy as np

from .._arguments import Array
from ..waves import diffraction_cm
from .beam import Beam
from .case import LoadCase
from .pile import Monopile


@dataclass(frozen=True, eq=False)
class Strips:
    """Quadrature points along a loaded part of the pile.

    Attributes
    ----------
    z, dz : ndarray, shape (P,)
        Height of each point, and the length of pile that it stands for, in m.
    arm : ndarray, shape (P,)
        Height above the mudline in m.
    shapes : ndarray, shape (P, modes)
        The displacement of each point in each of the pile's modes.
    """

    z: Array
    dz: Array
    arm: Array
    shapes: Array

    @property
    def weights(self) -> Array:
        """The rows that turn loads in N/m into the force on each mode, and last their moment."""
        return np.vstack([self.shapes.T, self.arm]) * self.dz


def require_model(pile: Monopile, case: LoadCase) -> None:
    """Refuse anything but a pile and a load case, in that order."""
    if not isinstance(pile, Monopile):
        raise ValueError("pile must be a Monopile, such as Monopile(diameter=7).")
    if not isinstance(case, LoadCase):
        raise ValueError("case must be a LoadCase, such as LoadCase(wave_spectrum, u_star).")


def strips(pile: Beam, bottom: float, top: float) -> Strips:
    """Return the strips between two heights in m."""
    z, dz = pile.quadrature(bottom, top)
    return Strips(z, dz, z - pile.nodes[0], pile.interpolation(z) @ moving_modes(pile)[2])


def water_strips(pile: Beam) -> Strips:
    """Return the strips from the sea bed to still water."""
    return strips(pile, pile.nodes[0], 0.0)


def air_strips(pile: Monopile, case: LoadCase) -> Strips:
    """Return the strips from where the wind begins to the hub."""
    if case.roughness >= pile.height:
        raise ValueError(f"roughness must be below the hub, not {case.roughness:g} m.")
    return strips(pile, case.roughness, pile.height)


def moving_modes(pile: Beam) -> tuple[Array, Array, Array]:
    """Return ω (rad/s), 2ζω (1/s) and the shape of each mode: q̈ + 2ζω q̇ + ω² q = φᵀ F."""
    count = pile._moving_modes
    omega = 2 * np.pi * pile.natural_frequencies(count)
    alpha, beta = pile.rayleigh_coefficients
    return omega, alpha + beta * omega**2, pile.mode_shapes(count)


def air_drag(pile: Monopile, case: LoadCase) -> float:
    """Return ½ ρ_a C_D D in kg/m²: the wind load per metre is this times V |V|."""
    return 0.5 * case.air_density * case.cd_air * pile.diameter


def diffraction_factor(pile: Monopile, case: LoadCase, f: Array) -> Array:
    """Return what diffraction leaves of the inertia load at each frequency."""
    return diffraction_cm(f, pile.depth, pile.diameter) / 2 if case.diffraction else np.ones_like(f)
