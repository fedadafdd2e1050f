"""Checks for lesson 11, the monopile in the time domain."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import special

from course_utils import monopile, waves
from course_utils._arguments import Array
from course_utils.waves.dispersion import GRAVITY

from ..diagnosis.comparison import compare
from ..engine import Arguments, Exercise, Slip, no_slip

Force = Callable[[int, Array], Array]


def _shaken_structures(rng: np.random.Generator) -> Iterator[Arguments]:
    # Soft springs come first, on which a wrong scheme stays finite and can be recognised.
    for size, stiffness, steps in ((3, 2.0, 6), (4, 1e4, 35)):
        n, drag = steps + int(rng.integers(3)), rng.uniform(0.1, 0.3) * np.eye(size)
        M = np.diag(rng.uniform(1, 2, size)) + 0.1
        K = stiffness * (2 * np.eye(size) - np.eye(size, k=1) - np.eye(size, k=-1))
        push = stiffness * rng.uniform(1, 3, (n, size))

        def force(i: int, v: Array, push: Array = push, drag: Array = drag) -> Array:
            return push[i] - drag @ v  # like the lesson's load, this refuses a plain 0 for v

        C = 0.1 * M + 0.01 * K
        yield {"M": M, "C": C, "K": K, "force": force, "n": n, "dt": rng.uniform(0.1, 0.3)}


def _newmark(
    M: Array, C: Array, K: Array, force: Force, n: int, dt: float, slip: Slip = no_slip
) -> Array:
    beta = slip("another Newmark scheme", 0.25, 0, 1 / 6)
    old = slip("old acceleration misweighted", 0.5 - beta, 0.5, 0)
    x, v = np.zeros((n, len(M))), np.zeros(len(M))
    a = np.linalg.solve(M, force(0, v)) * slip("no initial acceleration", 1, 0)
    inverse = np.linalg.inv(M + dt / 2 * slip("damping left out", C, 0, C, 0) + beta * dt**2 * K)
    for i in range(1, n):
        x_guess, v_guess = x[i - 1] + dt * v + old * dt**2 * a, v + dt / 2 * a
        damping = slip("damping left out", C @ v_guess, 0, 0, C @ v_guess)
        felt = slip(
            "velocity not passed on", slip("predicted velocity in the load", v, v_guess), 0 * v
        )
        a = inverse @ (force(slip("load of the old step", i, i - 1), felt) - damping - K @ x_guess)
        x[i], v = x_guess + beta * dt**2 * a, v_guess + dt / 2 * a
    return slip("every row the same", x, 0 * x + x[-1])


NEWMARK = Exercise(
    "newmark",
    _newmark,
    returns=["x"],
    judge=compare(_shaken_structures, floor=1e-7, by_hand=[]),
    off_limits=[monopile.simulate],
    mistakes={
        "no initial acceleration": "You start with zero acceleration. The pile is at rest, but the "
        "load is already there: the equation of motion must hold at step 0 too.",
        "load of the old step": "Your load lags one step behind. The equation of motion is solved "
        "at the new step, so it needs the load of that step.",
        "velocity not passed on": "Your force never learns that the pile moves. Give it the latest "
        "velocity.",
        "predicted velocity in the load": "You give force the velocity with a tilde. That is a "
        "fair scheme too, but ours passes the velocity of the step before.",
        "damping left out": "Damping is missing from one side of your step, or from both. C "
        "belongs in the matrix that you solve with, and in the force that is left over.",
        "another Newmark scheme": "This is a relative of the scheme we want, and on a stiff beam "
        "it blows up. The old and the new acceleration must count equally in the displacement.",
        "old acceleration misweighted": "The old acceleration has the wrong weight in your "
        "predicted displacement. The old and the new one count equally, and together make ½ Δt².",
        "every row the same": "Every row holds your last displacement. Do you write to all the "
        "rows at once, or append one and the same array many times? x += … changes an array in "
        "place.",
    },
)


def _towers_in_the_wind(rng: np.random.Generator) -> Iterator[Arguments]:
    # In the light breeze that comes first, the air at the top flows backwards past the tower.
    for count, u_star in ((8, rng.uniform(0.08, 0.1)), (11, rng.uniform(1, 2))):
        yield {
            "z": np.cumsum(rng.uniform(5, 10, count)),
            "u_star": np.float64(u_star),  # divided by a loop index of 0, it raises no error
            "gust": np.linspace(1, -6, count) + rng.uniform(-0.2, 0.2, count),
            "v": np.linspace(0.1, 1.5, count) * rng.choice([1, 1, -1], count),
            "D": rng.uniform(5, 8),
        }


_DRAG = {
    "motion ignored": "Your load does not depend on v. Drag comes from the flow that the moving "
    "pile feels.",
    "sign of the motion": "Your pile feels more flow when it moves along with it. It should feel "
    "less.",
    "u² for u|u|": "Your drag pushes forwards even when the flow past the pile is backwards. A "
    "square has no sign, but drag follows the flow.",
}


def _drag(u: Array, v: Array, slip: Slip) -> Array:
    flow = u - slip("motion ignored", slip("sign of the motion", v, -v), 0)
    return flow * slip("u² for u|u|", np.abs(flow), flow)


def _tower_wind_load(
    z: Array, u_star: float, gust: Array, v: Array, D: float, slip: Slip = no_slip
) -> Array:
    j = np.arange(len(z))
    kappa = slip("von Kármán constant overwritten", 0.4, j, j + 1, j[-1])
    log = slip("base-10 logarithm", np.log, np.log10)
    pressure = (
        slip("factor ½ missing", 0.5, 1)
        * 1.225
        * 0.6
        * _drag(u_star / kappa * log(z / 1e-4) + gust, v, slip)
    )
    is_loaded = slip("loads on half the nodes", True, j < j.size // 2, j % 2 == 0, j % 2 == 1)
    return pressure * slip("no diameter in the wind load", D, 1) * is_loaded


TOWER_WIND_LOAD = Exercise(
    "tower_wind_load",
    _tower_wind_load,
    returns=["q"],
    judge=compare(_towers_in_the_wind, rtol=1e-4, floor=1e-6),
    mistakes={
        "no diameter in the wind load": "Your result is a pressure, in N/m². How wide is the tower "
        "that it acts on?",
        "loads on half the nodes": "Half of your heights carry no load. A node has two degrees of "
        "freedom, but these arrays have one entry for each height: check the range and the step of "
        "your loop.",
        "von Kármán constant overwritten": "Your wind profile is divided by a whole number, not by "
        "0.4. Does a loop index have the same name as the von Kármán constant?",
        "factor ½ missing": "Your load is twice too large. The linear load has lost its ½ to a "
        "derivative, but the full one still has it.",
        "base-10 logarithm": "Your mean wind is 2.3 times too weak. Which logarithm is ln?",
        **_DRAG,
    },
)


def _piles_in_the_water(rng: np.random.Generator) -> Iterator[Arguments]:
    for count in (8, 5):
        phase = np.linspace(0, 2 * np.pi, count, endpoint=False) + rng.uniform(0.1, 0.5)
        flow = {"u": 2 * np.cos(phase), "du_dt": -np.sin(phase), "v": rng.uniform(0.2, 0.6, count)}
        flow["v"][::3] *= -1
        flow["u"][1] = flow["v"][1] / 2  # The pile outruns the water.
        yield flow | {"D": rng.uniform(3, 7), "cd": rng.uniform(0.6, 1), "cm": rng.uniform(1.5, 2)}


def _relative_morison(
    u: Array, du_dt: Array, v: Array, D: float, cd: float, cm: float, slip: Slip = no_slip
) -> Array:
    drag = slip(
        "motion in one factor only", _drag(u, v, slip), (u - v) * np.abs(u), u * np.abs(u - v)
    )
    drag = slip("two drags subtracted", drag, u * np.abs(u) - v * np.abs(v))
    drag = drag * slip("cross-section in the drag", 1, np.pi * D / 4)
    cm = slip("added mass taken from the load", cm, cm - 1) * slip("diameter for radius", 1, 4)
    return 1000 * (slip("factor ½ missing", 0.5, 1) * cd * D * drag + cm * np.pi * D**2 / 4 * du_dt)


RELATIVE_MORISON = Exercise(
    "relative_morison",
    _relative_morison,
    returns=["q"],
    judge=compare(_piles_in_the_water, rtol=1e-4, floor=1e-5),
    off_limits=[waves.morison],
    mistakes={
        "motion in one factor only": "The pile's velocity is in one factor of your drag, but not "
        "in the other. Both are the relative velocity.",
        "two drags subtracted": "You take one drag for the water and one for the pile. Drag is not "
        "linear: subtract the velocities first.",
        "cross-section in the drag": "Your drag acts on the area of the circle. It acts on the "
        "width that faces the flow.",
        "added mass taken from the load": "Your inertia term has C_m − 1. The water's acceleration "
        "acts with all of C_m; only the pile's own goes with C_a, and that is in the mass matrix.",
        "diameter for radius": "Your inertia load is four times too large. Check the area of the "
        "circle.",
        "factor ½ missing": "Your drag is twice too large. Compare it with the dynamic pressure.",
        **_DRAG,
    },
)


def _seas(rng: np.random.Generator) -> Iterator[Arguments]:
    for tp in (rng.uniform(10, 13), rng.uniform(4, 6)):
        sea = {"hs": rng.uniform(0.3, 0.6) * tp, "tp": tp}
        yield sea | {"depth": rng.uniform(15, 25), "D": rng.uniform(5, 8)}


def _wave_regime(
    hs: float, tp: float, depth: float, D: float, slip: Slip = no_slip
) -> tuple[float, float]:
    k = waves.wave_number(slip("wrong input to wave_number", 1 / tp, 2 * np.pi / tp, tp), depth)
    deep = (2 * np.pi / tp) ** 2 / GRAVITY
    tanh = slip("deep-water k", np.tanh(k * depth), np.tanh(deep * depth), 1, 1, np.tanh(k * depth))
    k = slip("deep-water k", k, deep, deep, k, deep)
    height = slip("Hs used as an amplitude", hs, 2 * hs)
    return float(np.pi * height / tanh / D), float(D * k / slip("factor 2π", 2 * np.pi, 1))


WAVE_REGIME = Exercise(
    "wave_regime",
    _wave_regime,
    returns=["KC", "D/λ"],
    judge=compare(_seas, rtol=1e-3),
    mistakes={
        "Hs used as an amplitude": "Your KC is twice too large. A wave height runs from trough to "
        "crest: what is the amplitude? And do you divide by the whole diameter?",
        "deep-water k": "You treat the water as deep. A long wave feels the sea bed, which "
        "shortens it and speeds up the water under it. Use the full dispersion relation in both "
        "numbers.",
        "factor 2π": "Your wave length is 1/k. k counts radians per metre.",
        "wrong input to wave_number": "waves.wave_number takes a frequency in Hz, not ω or a "
        "period.",
    },
)


def _wave_frequencies(rng: np.random.Generator) -> Iterator[Arguments]:
    for count in (7, 4):
        f = np.linspace(rng.uniform(0.05, 0.07), rng.uniform(0.3, 0.5), count)
        yield {"f": f, "depth": rng.uniform(15, 35), "D": rng.uniform(5, 9)}


def _diffraction_force(f: Array, depth: float, D: float, slip: Slip = no_slip) -> Array:
    k, deep = waves.wave_number(f, depth), (2 * np.pi * f) ** 2 / GRAVITY
    # ω²/g may stand in C_m, in tanh kh and in the Bessel functions, or in only some of them.
    k_cm, k_bessel = (slip("deep-water k", k, deep, deep, deep, k, x) for x in (k, deep))
    tanh = np.tanh(depth * slip("deep-water k", k, deep, np.inf, k, deep))
    tanh = slip("tanh kh missing", tanh, 1)
    radius = slip("diameter for radius", D / 2, D, D, D / 2)
    level = 4000 * GRAVITY * slip("diameter for radius", 1, 1, 1 / 4, 4)
    J, Y = slip(
        "Bessel functions not differentiated", (special.jvp, special.yvp), (special.jv, special.yv)
    )
    return level * tanh / k_cm**2 / np.hypot(J(1, k_bessel * radius), Y(1, k_bessel * radius))


DIFFRACTION_FORCE = Exercise(
    "diffraction_force",
    _diffraction_force,
    returns=["force"],
    judge=compare(_wave_frequencies, rtol=1e-3),
    off_limits=[waves.diffraction_cm],
    mistakes={
        "deep-water k": "Your force is right for short waves only. You take k = ω²/g somewhere, "
        "but the long waves feel the sea bed.",
        "tanh kh missing": "Your force is too large for long waves, by the factor 1/tanh kh. The "
        "water's motion stops at the sea bed.",
        "diameter for radius": "You use the diameter where the formula has the radius a.",
        "Bessel functions not differentiated": "Your result is that of J₁ and Y₁ themselves. The "
        "formula needs their derivatives, and the order is 1.",
    },
)

EXERCISES = [NEWMARK, TOWER_WIND_LOAD, RELATIVE_MORISON, WAVE_REGIME, DIFFRACTION_FORCE]
