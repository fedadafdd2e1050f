"""Checks for lesson 13: a turning rotor."""

from collections.abc import Callable, Iterator

import numpy as np

from course_utils import turbine
from course_utils._arguments import Array

from ..diagnosis.comparison import compare
from ..engine import Arguments, Exercise, Slip, no_slip


def _rings(rng: np.random.Generator) -> Iterator[Arguments]:
    for steps, count in [(14, 8), (60, 13), (25, 36)]:
        yield {
            "ring": rng.normal(12, 2, (steps, count)),
            "dt": rng.uniform(0.3, 0.7),
            "rpm": rng.uniform(7, 14),
            "start": rng.uniform(2, 4),
        }


def _blade_wind(ring: Array, dt: float, rpm: float, start: float, slip: Slip = no_slip) -> Array:
    steps, count = ring.shape
    omega = slip("rpm for rad/s", 2 * np.pi * rpm / 60, rpm)
    omega *= slip("turns for radians", 1, 1 / (2 * np.pi)) * slip("minutes for seconds", 1, 60)
    omega *= slip("turns backwards", 1, -1) * slip("steps for seconds", dt, 1)
    place = (
        (
            slip("start left out", start, 0)
            + omega * (np.arange(steps) + slip("one step ahead", 0, 1))
        )
        * count
        / (2 * np.pi)
    )
    place = slip("no way round the circle", place, np.minimum(place % count, count - 1))
    nearest = slip("rounded down", np.rint, np.floor)(place).astype(int) % count
    return slip("disc mean with no blades", ring[np.arange(steps), nearest], ring.mean(axis=1))


BLADE_WIND = Exercise(
    "blade_wind",
    _blade_wind,
    returns=["u"],
    judge=compare(_rings, by_hand=[(np.arange(12.0).reshape(3, 4), 2.0, 10.0, 1.5)]),
    mistakes={
        "rpm for rad/s": "Your blade turns 9.5 times too fast: you use rpm as if it were Ω in "
        "rad/s. How many radians are in a turn, and how many seconds in a minute?",
        "turns for radians": "Your blade turns 2π times too slowly. rpm / 60 counts turns a "
        "second, but the angle is in radians.",
        "minutes for seconds": "Your blade turns 60 times too fast. rpm counts the turns in a "
        "minute, and dt is in seconds.",
        "turns backwards": "Your blade turns towards smaller angles.",
        "steps for seconds": "Your blade takes each row for one second. The rows are dt apart.",
        "start left out": "Your blade starts at the angle 0. The three blades differ only by "
        "their start, so they would all feel the same wind.",
        "one step ahead": "Your blade has already moved when you take the first sample.",
        "no way round the circle": "Just short of a whole turn you take the last point, though the "
        "first is nearer. The ring closes.",
        "rounded down": "You take the point that the blade last passed. The next one may be "
        "nearer: turning a float into an integer does not round it.",
        "disc mean with no blades": "You average over the ring. A blade is at one place at a time.",
    },
)


def _winds(rng: np.random.Generator) -> Iterator[Arguments]:
    for mean, steps in [(15, 5), (8, 40)]:
        slow = rng.normal(mean, 0.8, steps)
        disc = slow + rng.normal(0, 0.5, steps)
        yield {
            "hub": disc + rng.normal(0, 1, steps),
            "disc": disc,
            "blades": disc + rng.normal(0, 1, (3, steps)),
            "slow": slow,
            "velocity": rng.normal(0, 0.3, steps),
            "curve": turbine.NREL_5MW.thrust,
            "slope": rng.uniform(60e3, 85e3),
        }


def _thrust(
    hub: Array,
    disc: Array,
    blades: Array,
    slow: Array,
    velocity: Array,
    curve: Callable[[Array], Array],
    slope: float,
    slip: Slip = no_slip,
) -> Array:
    wind = slip("one blade for the rotor", blades.mean(axis=0), blades[0])
    wind = slip("hub wind for the whole rotor", slip("disc mean with no blades", wind, disc), hub)
    motion = velocity * slip("no rotor damping", 1, 0) * slip("velocity added", 1, -1)
    gust = wind - motion - slow
    tangent = (curve(slow + 1e-6) - curve(slow - 1e-6)) / 2e-6
    quick = (
        slope
        * slip("whole slope for each blade", 1, 3)
        * slip("slow wind twice", gust, gust + slow)
    )
    each_on_the_curve = np.mean([curve(blade - motion) for blade in blades], axis=0)
    return slip(
        "steady slope for gusts",
        slip("motion on the steady curve", curve(slow), curve(slow - motion) + slope * motion)
        + quick,
        curve(slow + gust),
        curve(slow) + tangent * gust,
        each_on_the_curve,
        curve(hub),
    )


ROTOR_THRUST = Exercise(
    "rotor_thrust",
    _thrust,
    returns=["thrust"],
    judge=compare(_winds),
    mistakes={
        "steady slope for gusts": "You send the quick gusts along the steady curve. Above rated "
        "that curve falls, so the rotor would feed the tower's swaying. Only the slow wind has "
        "time for the controller.",
        "hub wind for the whole rotor": "You give the whole rotor the wind at the hub. Small "
        "eddies then strike all of it at once, and the load varies far too much.",
        "disc mean with no blades": "You use the disc's mean for the gusts. That has no 3P in it, "
        "and gives too low a load. The air pushes only where a blade is.",
        "one blade for the rotor": "You use one blade's wind for all three, so 1P does not cancel.",
        "no rotor damping": "Your thrust does not feel the hub's velocity, so the rotor cannot "
        "damp the tower. A blade feels the wind relative to itself.",
        "motion on the steady curve": "You send the hub's velocity along the steady curve. The "
        "tower sways too quickly for the controller, so its motion counts as a gust.",
        "velocity added": "A hub that moves downwind gets more thrust from you. It runs away from "
        "the wind, and should get less.",
        "whole slope for each blade": "Your gusts count three times. slope belongs to the whole "
        "rotor, and each blade has a third of it.",
        "slow wind twice": "You multiply the whole wind by the slope. The curve has already "
        "counted its slow part.",
    },
)


def _blades(rng: np.random.Generator) -> Iterator[Arguments]:
    for steps in (4, 30):
        slow = rng.normal(12, 1, steps)
        yield {
            "blades": slow + rng.normal(0, 1.5, (3, steps)),
            "theta": rng.uniform(0, 2 * np.pi, steps) + 2 * np.pi / 3 * np.arange(3)[:, None],
            "slow": slow,
            "slope": rng.uniform(60e3, 85e3),
            "radius": rng.uniform(40, 120),
        }


def _tilt(
    blades: Array, theta: Array, slow: Array, slope: float, radius: float, slip: Slip = no_slip
) -> Array:
    force = slope / slip("whole slope for each blade", 3, 1) * (blades - slow)
    force /= slip("shared out twice", 1, 3)
    height = slip("arm or share too large", 2 / 3, 1) * radius * slip("sine", np.cos, np.sin)(theta)
    return np.sum(force * height, axis=0)


ROTOR_TILT = Exercise(
    "rotor_tilt",
    _tilt,
    returns=["tilt"],
    judge=compare(_blades),
    mistakes={
        "sine": "A blade that points straight up has no lever arm in your function. You have the "
        "moment that turns the nacelle sideways.",
        "whole slope for each blade": "Your moment is three times too large. Does each of your "
        "blades have the slope of the whole rotor?",
        "shared out twice": "Your moment is three times too small. Do you divide by 3 twice? "
        "Either give each blade a third and add, or give it all and average.",
        "arm or share too large": "Your moment is 1.5 times too large. The force is spread along "
        "the blade, so its centre lies short of the tip. And each blade has a third of the slope.",
    },
)


def _modes(rng: np.random.Generator) -> Iterator[Arguments]:
    for sign in (1, -1):
        yield {
            "slope": sign * rng.uniform(50e3, 90e3),
            "mass": rng.uniform(3e5, 9e5),
            "frequency": rng.uniform(0.17, 0.3),
        }


def _rotor_damping(slope: float, mass: float, frequency: float, slip: Slip = no_slip) -> float:
    omega = slip("f for ω", 2 * np.pi, 1) * frequency
    critical = slip("factor 2", 2, 1) * mass * omega ** slip("ω squared", 1, 2)
    return slip("sign lost", slope, abs(slope)) / critical * slip("per cent", 1, 100)


ROTOR_DAMPING = Exercise(
    "rotor_damping",
    _rotor_damping,
    returns=["zeta"],
    judge=compare(_modes),
    mistakes={
        "f for ω": "Your ratio is 2π times too large. The frequency is in Hz, and the equation "
        "needs rad/s.",
        "factor 2": "Your ratio is twice too large. Two 2s belong under the line: that of the "
        "term 2ζω, and that of ω = 2πf.",
        "ω squared": "You divide by the stiffness m ω². Match the terms in the velocity: ζ must "
        "have no unit.",
        "sign lost": "A negative slope must give a negative ratio: it feeds the motion.",
        "per cent": "Return a fraction: 5 % is 0.05.",
    },
)

EXERCISES = [BLADE_WIND, ROTOR_THRUST, ROTOR_TILT, ROTOR_DAMPING]
