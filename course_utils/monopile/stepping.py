"""Step the pile through time.

Each mode is an oscillator. For a load that runs straight from one sample to the next, its motion
over a step is known exactly, and the steps form a recursive filter. So there is no limit of
stability, no numerical damping and no error in the natural periods, however stiff the beam.

Drag depends on the velocity that it helps to cause. A block of steps is therefore filtered again
and again, with the drag of the last pass, until the velocities settle. That solves the implicit
scheme, in which drag can only take energy from the motion. A damper as strong as a rotor would
need many passes, so each mode's filter can take its share of it beforehand.
"""

from collections.abc import Sequence

import numpy as np
import scipy  # Its signal is slow to import, and loads at its first use.
from numpy.typing import NDArray

from .._arguments import Array
from .beam import Beam
from .histories import LoadHistory
from .loads import moving_modes

BLOCK = 2048  # steps solved together
PASSES = 30  # allowed for a block before it is halved
TOLERANCE = 1e-4  # change in the velocities, relative to their size, that counts as settled


def integrate(
    pile: Beam,
    loads: Sequence[LoadHistory],
    dt: float,
    start: int,
    stop: int,
    *,
    bent: bool = True,
    damper: Array | float = 0.0,
) -> tuple[Array, Array]:
    """Return the mudline moment, and a column of q for each mode, at the steps 0 … stop − 1.

    The pile starts from rest at the step `start` ≤ 0, upright or `bent` by the load of that moment.
    The histories are periodic, so a negative step counts back from their end. `damper` is the 2ζω
    that each mode can expect from the loads. It changes the number of passes, not the result.
    """
    omega, damping, modes = moving_modes(pile)
    expected = damper + np.zeros(omega.size)
    to_position, to_velocity, feedback = _filters(omega, damping + expected, dt)
    inertia, weight = pile.inertia_moment @ modes, pile.weight_moment @ modes

    at_start = _ModalLoads(loads, np.array([start]), expected)
    first = bent * at_start.at(np.zeros((omega.size, 1)))[:-1]
    position_state = first * _steady_state(to_position, feedback, 1 / omega**2)
    velocity_state = first * _steady_state(to_velocity, feedback, 0 * omega)

    moment, q = np.empty(stop), np.empty((stop, omega.size))
    step, size = start, BLOCK
    while step < stop:
        rows = np.arange(step, min(step + size, stop if step >= 0 else 0))
        solved = _settle(_ModalLoads(loads, rows, expected), to_velocity, feedback, velocity_state)
        if solved is None:
            if size == 1:
                raise ValueError(
                    f"The drag is too strong for a pile this light at dt = {dt:g} s: "
                    "use a smaller dt, or check the densities and drag coefficients."
                )
            size //= 2
            continue
        force, velocity, velocity_state = solved
        position, position_state = _run(to_position, feedback, force[:-1], position_state)
        if step >= 0:
            # q̈ + α q̇, from each mode's own equation
            resisted = force[:-1] - omega[:, None] ** 2 * (
                position + pile.rayleigh_coefficients[1] * velocity
            )
            resisted -= expected[:, None] * velocity
            moment[rows] = force[-1] - inertia @ resisted + weight @ position
            q[rows] = position.T
        step += rows.size
    return moment, q


class _ModalLoads:
    """The loads of one block of steps, as a function of the modes' velocities."""

    def __init__(
        self, loads: Sequence[LoadHistory], rows: NDArray[np.intp], expected: Array
    ) -> None:
        self.expected = expected
        self.given = np.zeros((expected.size + 1, rows.size))
        self.moving = []
        for load in loads:
            weights = load.strips.weights
            self.given += weights @ _columns(load.given, rows)
            if load.feels_motion:
                self.moving.append((load, weights, np.ascontiguousarray(_columns(load.flow, rows))))

    def at(self, velocity: Array) -> Array:
        """Return a row for the force on each mode, and a last row for the moment of the loads."""
        force = self.given.copy()
        force[:-1] += self.expected[:, None] * velocity  # the filters take this away again
        for load, weights, flow in self.moving:
            own = load.strips.shapes @ velocity
            if load.damping.any():
                force -= (weights * load.damping) @ own
            if np.any(load.drag):
                relative = flow - own
                relative *= np.abs(relative)
                force += (weights * load.drag) @ relative
        return force


def _columns(history: Array, rows: NDArray[np.intp]) -> Array:
    """Return a column for each of some consecutive steps of a periodic history."""
    block = history[rows[0] % len(history) :][: rows.size]
    return (block if len(block) == rows.size else history[rows % len(history)]).T


def _settle(
    loads: _ModalLoads, numerator: Array, feedback: Array, state: Array
) -> tuple[Array, Array, Array] | None:
    """Return forces, velocities and end state that agree, or None if the passes do not converge."""
    velocity, last_change = np.zeros_like(loads.given[:-1]), np.inf
    for _ in range(PASSES):
        force = loads.at(velocity)
        better, end = _run(numerator, feedback, force[:-1], state)
        change = np.abs(better - velocity).max()
        # Under a steady load the velocities are mere rounding errors, which never settle.
        rounding = 1e-12 * np.abs(numerator[:, :1] * force[:-1]).max()
        if not loads.moving or change <= TOLERANCE * np.abs(better).max() + rounding:
            return force, better, end
        if not change < last_change:
            break
        velocity, last_change = better, change
    return None


def _filters(omega: Array, damping: Array, dt: float) -> tuple[Array, Array, Array]:
    """Return each mode's filter: the numerators for q and for q̇, and their denominator."""
    # The state is (ω q, q̇, p, the rise of p over the step), for q̈ + 2ζω q̇ + ω² q = p.
    rates = np.zeros((omega.size, 4, 4))
    rates[:, 0, 1], rates[:, 1, 0], rates[:, 1, 1] = omega, -omega, -damping
    rates[:, 1, 2], rates[:, 2, 3] = 1, 1 / dt
    step = scipy.linalg.expm(rates * dt)
    # y[i+1] = A y[i] + old p[i] + new p[i+1]. Cramer's rule on its z-transform gives the filter.
    A, new = step[:, :2, :2], step[:, :2, 3]
    old = step[:, :2, 2] - new
    trace = np.trace(A, axis1=1, axis2=2)
    shifted = A - trace[:, None, None] * np.eye(2)
    numerators = np.stack(
        [new, old + np.einsum("mij,mj->mi", shifted, new), np.einsum("mij,mj->mi", shifted, old)],
        axis=-1,
    )
    feedback = np.column_stack([np.ones_like(omega), -trace, np.exp(-damping * dt)])
    return numerators[:, 0] / omega[:, None], numerators[:, 1], feedback


def _steady_state(numerator: Array, feedback: Array, output: Array) -> Array:
    """Return the state of filters whose input has always been 1, and their output `output`."""
    terms = numerator[:, 1:] - feedback[:, 1:] * output[:, None]
    return np.column_stack([terms.sum(axis=1), terms[:, 1]])


def _run(numerator: Array, feedback: Array, force: Array, state: Array) -> tuple[Array, Array]:
    """Filter each mode's force. Return the outputs and the state after the last step."""
    output, end = np.empty_like(force), np.empty_like(state)
    for j, row in enumerate(force):
        output[j], end[j] = scipy.signal.lfilter(numerator[j], feedback[j], row, zi=state[j])
    return output, end
