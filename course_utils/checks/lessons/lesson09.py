"""Checks for lesson 09, the monopile model."""

from collections.abc import Iterator

import numpy as np
from scipy import linalg

from course_utils import monopile
from course_utils._arguments import Array

from ..diagnosis.comparison import compare
from ..engine import Arguments, Exercise, Slip, Trial, no_slip

Pair = tuple[Array, Array]


def _points_on_elements(rng: np.random.Generator) -> Iterator[Arguments]:
    for xi in (rng.uniform(0.15, 0.35), rng.uniform(0.6, 0.9), 0.0, 1.0):
        yield {"xi": xi, "length": rng.uniform(3, 15)}


def _shape_functions(xi: float, length: float, slip: Slip = no_slip) -> Array:
    N = monopile.shape_functions(slip("ξ taken for a distance", xi, xi / length), length)
    N = N / slip("length missing from the slopes", 1, [1, length, 1, length], [1, 1, 1, length])
    N = N * slip("sign of the last function", 1, [1, 1, 1, -1])
    return N[slip("functions out of order", [0, 1, 2, 3], [0, 2, 1, 3], [2, 3, 0, 1], [0, 1, 3, 2])]


SHAPE_FUNCTIONS = Exercise(
    "shape_functions",
    monopile.shape_functions,
    returns=["N"],
    judge=compare(_points_on_elements, _shape_functions),
    mistakes={
        "length missing from the slopes": "One or both of your slope functions have slope 1 with "
        "respect to ξ. They need slope 1 with respect to z. What unit must they have, to turn "
        "radians into metres?",
        "sign of the last function": "Your N₄ arrives at the upper end with slope −1. A mirror "
        "reverses slopes: to reach zero while rising, the curve must come from below.",
        "functions out of order": "These are the right four functions in another order. Go node by "
        "node: displacement and slope of the lower end, then those of the upper end.",
        "ξ taken for a distance": "You divide ξ by the length, but it already runs from 0 to 1.",
    },
)


def _elements(rng: np.random.Generator) -> Iterator[Arguments]:
    for low, high in ((6, 15), (2, 4)):
        length = rng.uniform(low, high)
        yield {"length": length, "EI": rng.uniform(1e11, 3e12), "mu": rng.uniform(5e3, 2e4)}


def _element_matrices(length: float, EI: float, mu: float, slip: Slip = no_slip) -> Pair:
    k, m = monopile.element_stiffness(EI, length), monopile.element_mass(mu, length)
    if count := slip("too few points", 0, 2, 3):
        points, weights = np.polynomial.legendre.leggauss(count)
        N = monopile.shape_functions((points + 1) / 2, length)
        m = mu * length / 2 * (weights * N.T) @ N
    k = k * length ** (
        slip("integrated over ξ, not z", 0, -1, 0, -1) + slip("chain rule missing", 0, 4, 2)
    )
    m = m * length ** slip("integrated over ξ, not z", 0, -1, -1, 0)
    k, m = slip("no outer product", (k, m), (np.diag(k), np.diag(m)))
    return slip("factor 2", (k, m), (2 * k, 2 * m))


ELEMENT_MATRICES = Exercise(
    "element_matrices",
    _element_matrices,
    returns=["k", "m"],
    judge=compare(_elements, rtol=2e-3),
    off_limits=[monopile.element_stiffness, monopile.element_mass],
    mistakes={
        "integrated over ξ, not z": "A factor of the length is missing from k, from m or from "
        "both. Do you integrate from ξ = 0 to 1? The element is longer than 1 m: what is dz in "
        "terms of dξ?",
        "too few points": "Your m is what two or three Gauss points give. n points are exact up to "
        "the degree 2n − 1, and a product of two cubics has the degree 6.",
        "chain rule missing": "Your k is out by a power of the length. Curvature is a second "
        "derivative with respect to z, so it carries 1/ℓ², and k holds two curvatures.",
        "no outer product": "You have only the four diagonal entries. Entry (i, j) pairs function "
        "i with function j, and * pairs each only with itself.",
        "factor 2": "Both matrices are twice too large. Do your pieces dz add up to the length of "
        "the element? Gauss weights add up to 2.",
    },
)


def _piles(rng: np.random.Generator) -> Iterator[Arguments]:
    for elements, element in zip((int(rng.integers(3, 7)), 1), _elements(rng)):
        k, m = _element_matrices(**element)
        yield {"k": k, "m": m, "elements": elements, "top_mass": rng.uniform(2e5, 8e5)}


def _assemble(k: Array, m: Array, elements: int, top_mass: float, slip: Slip = no_slip) -> Pair:
    K, M = np.zeros((2, 2 * elements + 2, 2 * elements + 2))
    old = slip("overwritten, not added", 1, 0, 1)
    for first in range(0, 2 * elements, 2):
        block = np.s_[first : first + 4, first : first + 4]
        K[block], M[block] = old * K[block] + k, old * M[block] + m
    top = slip(
        "top mass on the rotation", slip("wrong end clamped", [-2], [-2], [-4]), [-1], [-2, -1]
    )
    for i in slip("top mass missing", top, []):
        M[i, i] = slip("overwritten, not added", 1, 1, 0) * M[i, i] + top_mass
    kept = slice(slip("boundary left free", slip("hinge for clamp", 2, 1), 0), None)
    kept = slip("wrong end clamped", kept, slice(-2), slice(-2))
    zeros = slip("clamp set to zero", 0, 2), 0
    return np.pad(K[kept, kept], zeros), np.pad(M[kept, kept], zeros)


ASSEMBLE_PILE = Exercise(
    "assemble_pile",
    _assemble,
    returns=["K", "M"],
    judge=compare(_piles, by_hand=[(np.ones((4, 4)), 2 * np.ones((4, 4)), 2, 10.0)]),
    mistakes={
        "boundary left free": "Nothing holds your pile: its matrices still have the rows and "
        "columns of the bottom node. It would drift away, with two natural frequencies of zero.",
        "hinge for clamp": "You hold the bottom node in place but let it turn, so the pile would "
        "topple. A clamp fixes two degrees of freedom.",
        "clamp set to zero": "Rows of zeros say 0 = 0, and no solver can work with that. Remove "
        "the rows and columns of the clamped node.",
        "wrong end clamped": "You removed the top node. The numbering starts at the sea bed.",
        "top mass on the rotation": "Your top mass resists the turning of the top node. The last "
        "degree of freedom is a slope. Which one is the displacement of the top?",
        "top mass missing": "Your M has no turbine in it. Do you add the top mass, and at the top "
        "node, not at the one that the clamp removes?",
        "overwritten, not added": "Where two things share a degree of freedom, you keep only the "
        "last. Two elements at one node both count, and so do the tube and the top mass.",
    },
)


def _modes(K: Array, M: Array, count: int) -> Pair:
    squares, shapes = linalg.eigh(K, M)
    return np.sqrt(squares[:count]) / (2 * np.pi), shapes[:, :count]


def _judge_modes(trial: Trial) -> None:
    # An unsorted solver can get one small problem in order by luck, but not all of these.
    for elements, count in ((5, 3), (8, 5), (3, 2)):
        diameter, top_mass = trial.rng.uniform(5, 9), trial.rng.uniform(2e5, 8e5)
        pile = monopile.Monopile(diameter, elements, top_mass=top_mass)
        K, M = pile.stiffness_matrix, pile.mass_matrix
        f = trial.call_unchecked(arguments := {"K": K, "M": M, "count": count})[0]
        squares = linalg.eigvalsh(linalg.solve(M, K))[:count] / (2 * np.pi) ** 2
        lopsided = np.sqrt(squares), np.sqrt(np.abs(squares))
        if f.shape == (count,) and any(np.allclose(f, x, 1e-4, equal_nan=True) for x in lopsided):
            trial.blame("eigh of a matrix that is not symmetric")
        f, shapes = trial.call(arguments)
        trial.require_sound("f", np.asarray(f), (count,))
        all_f, all_shapes = _modes(K, M, len(K))
        _judge_frequencies(trial, f, all_f, K)

        if {"matrices swapped", "mass matrix left out", "not the lowest modes"} & set(trial.noted):
            return
        if np.shape(shapes) == (count, len(K)):
            trial.blame("modes in rows")
        trial.require_sound("shapes", np.asarray(shapes), (len(K), count))
        # The share of each true mode (rows) in each column, whatever its scale and sign.
        shares = (all_shapes.T @ M @ shapes) ** 2
        shares /= shares.sum(axis=0)
        if np.all(np.diag(shares) > 1 - 1e-6):
            continue
        if np.all(shares.max(axis=0) > 1 - 1e-6):
            found = (shares.argmax(axis=0) + 1).tolist()
            trial.blame("eigenvalues sorted without their vectors", f"You return modes {found}.")
        trial.fail(
            "A column of your shapes does not solve K φ = ω² M φ. Are the vectors those of this "
            "very problem? Do you take columns of the solver's result, not rows, and scale each "
            "only as a whole?"
        )


def _judge_frequencies(trial: Trial, f: Array, all_f: Array, K: Array) -> None:
    expected, omega = all_f[: f.size], 2 * np.pi * all_f
    if np.allclose(f, expected, rtol=1e-4):
        return
    for name, values in [
        ("ω for f", omega),
        ("2π without brackets", omega / 2 * np.pi),
        ("root missing", omega**2),
        ("root missing", omega**2 / (2 * np.pi)),
        ("matrices swapped", 1 / omega[::-1] / (2 * np.pi)),
        ("mass matrix left out", np.sqrt(linalg.eigvalsh(K)) / (2 * np.pi)),
        ("not the lowest modes", all_f),
    ]:
        if (found := np.isclose(f[:, None], values, rtol=1e-4, atol=0)).any(axis=1).all():
            trial.note(name)
            if not found.diagonal().all():
                trial.note("not the lowest modes")
            return
    trial.expect("your f", f, expected, rtol=1e-4)


NATURAL_MODES = Exercise(
    "natural_modes",
    _modes,
    returns=["f", "shapes"],
    judge=_judge_modes,
    mistakes={
        "ω for f": "Your frequencies are 2π too high: they are in rad/s. The rotor and the waves "
        "will be given in Hz.",
        "2π without brackets": "Your frequencies are π² too high. Dividing by 2 * np.pi needs "
        "brackets.",
        "root missing": "The eigenvalues are ω², not ω.",
        "matrices swapped": "You solved M φ = λ K φ, whose eigenvalues are 1/ω². Which matrix "
        "comes first?",
        "mass matrix left out": "These come from the eigenvalues of K alone. A frequency depends "
        "on the mass too.",
        "eigh of a matrix that is not symmetric": "M⁻¹K is not symmetric, and eigh reads only one "
        "triangle of it. Give eigh both K and M.",
        "not the lowest modes": "These are natural frequencies, but not the lowest in rising "
        "order. Check which ones your slice takes, and whether your solver sorts them: eig does "
        "not.",
        "eigenvalues sorted without their vectors": "Your shapes are true modes, but they do not "
        "belong to the frequencies beside them. Do you sort and slice the columns just as you do "
        "the eigenvalues?",
        "modes in rows": "Your shapes have count rows, but they should have count columns. The "
        "solver puts each mode in a column: which axis do you slice?",
    },
)


def _two_modes(rng: np.random.Generator) -> Iterator[Arguments]:
    for _ in range(2):
        f1, f2 = rng.uniform(0.2, 0.4), rng.uniform(1.2, 2.5)
        yield {"f1": f1, "f2": f2, "zeta": rng.uniform(0.005, 0.05)}


def _rayleigh(f1: float, f2: float, zeta: float, slip: Slip = no_slip) -> tuple[float, float]:
    low, high = (slip("f for ω", 2 * np.pi, 1) * f for f in (f1, f2))
    twice = slip("factor 2", 2, 1) * zeta / slip("damping in per cent", 1, 100)
    together = twice * low * high / (low + high), twice / (low + high)
    return slip("one mode for each term", together, (twice * low, twice / high))


RAYLEIGH_DAMPING = Exercise(
    "rayleigh_damping",
    _rayleigh,
    returns=["alpha", "beta"],
    judge=compare(_two_modes, rtol=1e-4),
    mistakes={
        "f for ω": "Your α is 2π too small and your β is 2π too large. The formula for ζ needs "
        "angular frequencies, and the arguments are in Hz.",
        "factor 2": "Both modes get half the damping they should. Look for the 2 in the formula "
        "for ζ.",
        "damping in per cent": "You divide ζ by 100, but it is already a fraction: 2 % arrives as "
        "0.02.",
        "one mode for each term": "You fit α to one mode and β to the other. But both terms damp "
        "both modes, so the two equations must be solved together.",
    },
)

EXERCISES = [SHAPE_FUNCTIONS, ELEMENT_MATRICES, ASSEMBLE_PILE, NATURAL_MODES, RAYLEIGH_DAMPING]
