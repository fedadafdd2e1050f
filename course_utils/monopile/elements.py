"""One Euler–Bernoulli beam element.

Its four degrees of freedom are the displacement (m) and the slope (rad) of the lower end, then
those of the upper end.
"""

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, finite, positive


def shape_functions(xi: ArrayLike, length: float) -> Array:
    """Return the four Hermite cubics N(ξ), along a new last axis.

    ξ runs from 0 at the lower end to 1 at the upper end of an element `length` metres long. The
    displacement there is N(ξ) times the element's degrees of freedom.
    """
    xi, length = finite("xi", xi), positive("length", length)
    if np.any((xi < 0) | (xi > 1)):
        raise ValueError("xi must run from 0 at the lower end of the element to 1 at the upper.")
    upper = xi**2 * (3 - 2 * xi)
    return np.stack(
        [1 - upper, length * xi * (1 - xi) ** 2, upper, length * xi**2 * (xi - 1)], axis=-1
    )


def element_stiffness(bending_stiffness: float, length: float) -> Array:
    """Return the 4 × 4 matrix ∫ EI N″ N″ᵀ dz, for EI in N·m² and a length in m."""
    pattern = [[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]
    length = positive("length", length)
    return positive("bending_stiffness", bending_stiffness) / length**3 * _scaled(pattern, length)


def element_mass(mass_per_length: float, length: float) -> Array:
    """Return the 4 × 4 matrix ∫ m N Nᵀ dz, for m in kg/m and a length in m."""
    pattern = [[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]
    length = positive("length", length)
    return positive("mass_per_length", mass_per_length) * length / 420 * _scaled(pattern, length)


def element_softening(compression: float, length: float) -> Array:
    """Return the 4 × 4 matrix ∫ P N′ N′ᵀ dz: the stiffness lost under a weight P in N."""
    pattern = [[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]]
    return compression / (30 * length) * _scaled(pattern, length)


def _scaled(pattern: list[list[int]], length: float) -> Array:
    """Multiply each row and each column that belongs to a slope by the length."""
    scale = np.array([1, length, 1, length])
    return np.outer(scale, scale) * np.array(pattern, dtype=float)
