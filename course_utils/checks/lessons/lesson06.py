"""Checks for lesson 06, JONSWAP synthesis."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from course_utils import spectral, waves
from course_utils._arguments import Array
from course_utils.waves.dispersion import GRAVITY

from ..diagnosis.comparison import compare
from ..engine import Arguments, Exercise, Function, Slip, Trial, no_slip

_DENSITY = 1025.0


_HERTZ = "f counts cycles per second, and this formula needs ω, in radians per second."


def _seas(rng: np.random.Generator) -> Iterator[Arguments]:
    for lowest, gamma in ((0.5, rng.uniform(2, 5)), (0, rng.uniform(2, 5)), (0, 1.0)):
        tp = rng.uniform(6, 14)
        f = np.linspace(lowest, 3, 61) / tp
        yield {"f": f, "hs": rng.uniform(2, 9), "tp": tp, "gamma": gamma}


def _jonswap(f: Array, hs: float, tp: float, gamma: float, slip: Slip = no_slip) -> Array:
    x = f * tp * slip("factor 2π", 1, 2 * np.pi, 1 / (2 * np.pi), 1)
    gamma = slip("γ fixed at 3.3", gamma, 3.3)
    widths = slip(
        "one width", slip("widths swapped", (0.07, 0.09), (0.09, 0.07)), [0.07] * 2, [0.09] * 2
    )
    below, above = np.multiply(widths, slip("width ten times too large", 1, 10, [10, 1], [1, 10]))
    s = np.where(x <= 1, below, above)
    divisor = slip("divisor of the bell curve", 2 * s**2, 2 / s**2, 2 * s, 4 * s**2, s**2)
    peak = slip("gamma multiplied", np.power, np.multiply)(gamma, np.exp(-((x - 1) ** 2) / divisor))
    log = slip("normalisation missing", slip("base-10 logarithm", np.log, np.log10)(gamma), 0)
    level = 0.3125 * hs**2 * tp * (1 - 0.287 * log) / slip("factor 2π", 1, 1, 1, 2 * np.pi)
    S = level * x**-5 * np.exp(-1.25 * x**-4) * peak
    return slip("nan at zero frequency", np.where(f > 0, S, 0), S)


JONSWAP = Exercise(
    "jonswap",
    waves.jonswap,
    returns=["S"],
    judge=compare(_seas, _jonswap, rtol=1e-4),
    mistakes={
        "base-10 logarithm": "Your spectrum is too high, by a factor that grows with γ. Which "
        "logarithm is ln?",
        "widths swapped": "Your peak leans the wrong way. It should be narrower on its "
        "low-frequency side.",
        "width ten times too large": "Your peak is far too broad. Count the zeros in the two "
        "values of s.",
        "one width": "Your peak has the same width on both sides, but s changes at x = 1.",
        "divisor of the bell curve": "Your peak has the wrong width. (x − 1)² is divided by the "
        "whole of 2s²: check the brackets, the 2 and the square.",
        "gamma multiplied": "Your spectrum vanishes away from the peak, where the last factor "
        "should tend to 1. The bell curve is the exponent of γ, not a factor beside it.",
        "normalisation missing": "The peak adds area, and nothing in your spectrum takes it away "
        "again. One factor of the formula is missing.",
        "factor 2π": "A 2π has crept in. This form of the spectrum is per Hz and uses f, not ω.",
        "nan at zero frequency": "At f = 0, infinity times zero gives NaN. The exponential wins "
        "there: what is the limit?",
        "γ fixed at 3.3": "You use γ = 3.3 whatever the argument says. That is only its mean in "
        "the North Sea.",
    },
)


def _sum_of_cosines(f: Array, S: Array, t: Array, rng: np.random.Generator) -> Array:
    phases = rng.uniform(0, 2 * np.pi, f.size)
    return np.cos(2 * np.pi * np.outer(t, f) + phases) @ np.sqrt(2 * S * (f[1] - f[0]))


def _fit_waves(f: Array, t: Array, eta: Array) -> np.ndarray | None:
    """Return a·exp(iφ) for each row of `eta` and each f, or None if it holds other frequencies."""
    angle = 2 * np.pi * np.outer(t, f)
    basis = np.hstack([np.cos(angle), -np.sin(angle)])
    fit = np.linalg.lstsq(basis, eta.T)[0]
    if np.abs(basis @ fit - eta.T).max() > 1e-3 * np.abs(eta).max():
        return None
    return (fit[: f.size] + 1j * fit[f.size :]).T


def _judge_sum_of_cosines(trial: Trial) -> None:
    # The times span more than 1 / Δf, so a fit gives back every amplitude and phase exactly, and
    # 1 / T is not Δf. The waves are slow, so that phases which are added to t come out too narrow.
    df = trial.rng.uniform(0.001, 0.0015)
    f, S = np.linspace(8 * df, 37 * df, 30), trial.rng.uniform(1, 20, 30)
    t = np.arange(96) / (80 * df)
    eta = trial.draw(12, {"f": f, "S": S, "t": t, "rng": trial.rng}, shape=t.shape)
    if (c := _fit_waves(f, t, eta)) is None:
        later = trial.draw(2, {"f": f, "S": S, "t": 2 * np.pi * t, "rng": trial.rng}, t.shape)
        if _fit_waves(f, t, later) is not None:
            trial.blame("hertz for radians")
        trial.blame("other frequencies")

    from_times = (t[1], 1 / t[-1], 1 / (t.size * t[1]))
    wrong_spacings = (1, f[0], f[1], 2 * np.pi * df, np.ptp(f) / f.size, *from_times)
    for name, amplitudes in (
        ("missing 2", np.sqrt(S * df)),
        ("missing root", 2 * S * df),
        ("missing root", S * df),
        *(("wrong spacing", np.sqrt(2 * S * spacing)) for spacing in wrong_spacings),
    ):
        if np.allclose(np.abs(c), amplitudes, rtol=2e-3, atol=0):
            trial.note(name)
            break
    else:
        trial.expect("the amplitudes of your cosines", np.abs(c), np.sqrt(2 * S * df), rtol=2e-3)

    # Uniform phases cancel: 360 of them leave a mean above 0.25 once in 10¹⁰ tries.
    unit = c / np.abs(c)
    steps = unit[:, 1:] / unit[:, :-1]
    if any(np.allclose(steps, same, atol=1e-2) for same in (steps[0], steps[:, :1])):
        trial.blame("one phase for all")
    if max(abs(unit.mean()), abs(np.mean(unit**2))) > 0.25:
        angles = np.sort(np.angle(unit), axis=None)
        widest_gap = np.diff(angles, append=angles[0] + 2 * np.pi).max()
        trial.blame("phases too narrow" if widest_gap > 2.8 else "uneven phases")


SUM_OF_COSINES = Exercise(
    "sum_of_cosines",
    _sum_of_cosines,
    returns=["eta"],
    judge=_judge_sum_of_cosines,
    mistakes={
        "hertz for radians": f"Your waves are 2π times too slow. {_HERTZ}",
        "other frequencies": "Your series is not made of cosines at the frequencies f. Check the "
        "argument of the cosine, and that each wave keeps one phase for all times.",
        "missing 2": "Your sea holds half the variance. What is the variance of a cosine with the "
        "amplitude a?",
        "missing root": "Your amplitudes are in m², not m. S Δf is a variance.",
        "wrong spacing": "Your amplitudes have the wrong Δf, or none. It is the distance in Hz "
        "between two neighbours in f, and f need not start at Δf.",
        "uneven phases": "Your phases favour some angles, so the waves can pile up into one "
        "giant. Are they Gaussian, or drawn over more or less than one whole turn? Every angle "
        "must be equally likely.",
        "phases too narrow": "Your phases cover only a part of the circle. Over what range do you "
        "draw them, and are they added to the whole of 2πft?",
        "one phase for all": "One random number sets the phases of all your waves. Each frequency "
        "needs its own.",
    },
)


def _frequencies_and_depths(rng: np.random.Generator) -> Iterator[Arguments]:
    f = np.geomspace(0.01, 2, 25)
    yield {"f": f, "depth": rng.uniform(20, 50)}
    yield {"f": np.append(0, f), "depth": rng.uniform(5, 15)}


def _wave_number(f: Array, depth: float, slip: Slip = no_slip) -> Array:
    omega = slip("hertz for radians", 2 * np.pi, 1) * f
    deep = omega**2 / GRAVITY
    k = slip("deep water everywhere", waves.wave_number(omega / (2 * np.pi), depth), deep)
    k = slip("shallow water everywhere", k, omega / np.sqrt(GRAVITY * depth))
    tanh = np.tanh(deep * depth)
    fenton = deep / np.tanh((deep * depth) ** 0.75) ** (2 / 3)
    k = np.nan_to_num(slip("explicit approximation", k, deep / np.sqrt(tanh), fenton, deep / tanh))
    after_zero = slip("stuck at zero", 1, 0, np.nan, np.nan, np.nan)
    k = k * (slip("stuck at zero", 1, 1, 1, 1, np.nan) if f[0] > 0 else after_zero)
    at_zero: float = slip("nan at zero frequency", slip("stuck at zero", 0, 0, 0, np.nan), np.nan)
    return np.where(f > 0, k, at_zero)


def _unconverged(answer: Function) -> str | None:
    """Near deep water any iteration of the right equation ends at once. In the shallows not."""

    def fits(kh: Array, rtol: float) -> bool:
        f = np.sqrt(GRAVITY * kh / 30 * np.tanh(kh)) / (2 * np.pi)
        k = answer({"f": f, "depth": 30.0})
        return bool(k) and k[0].shape == f.shape and np.allclose(k[0], kh / 30, rtol, atol=0)

    is_unfinished = fits(np.array([2.0, 3]), 2e-3) and not fits(np.geomspace(0.05, 2, 12), 1e-4)
    return "not converged" if is_unfinished else None


WAVE_NUMBER = Exercise(
    "wave_number",
    waves.wave_number,
    returns=["k"],
    judge=compare(
        _frequencies_and_depths,
        _wave_number,
        rtol=1e-4,
        floor=1e-6,
        otherwise=_unconverged,
        final=True,
    ),
    mistakes={
        "deep water everywhere": "That is the deep-water k, but long waves feel the sea bed. Is "
        "the tanh in your equation, and do you return the root, not the first guess?",
        "shallow water everywhere": "That is the shallow-water k. It holds only while kh is far "
        "below 1.",
        "hertz for radians": f"Your waves are far too long. {_HERTZ}",
        "nan at zero frequency": "Your k is NaN at f = 0. Does your method divide zero by zero? "
        "You know the answer there without solving.",
        "explicit approximation": "Your k is that of an explicit formula, or of a search that "
        "stops after one step. Take it as a first guess, and go on until it solves the dispersion "
        "relation.",
        "not converged": "Your k is right for short waves, but has not reached the root for longer "
        "ones. Does each step of your search start from the last, and does it go on until k stops "
        "changing? A plain iteration crawls in shallow water, and Newton's does not.",
        "stuck at zero": "Your k stays at 0 or NaN. Do you start a search from k = 0, or from the "
        "last root when that was 0? There the slope is 0, so Newton's method cannot leave. Start "
        "from a fresh guess.",
    },
)


def _heights_in_the_water(rng: np.random.Generator) -> Iterator[Arguments]:
    depth = rng.uniform(25, 45)
    yield {"f": np.linspace(0.02, 0.3, 15), "depth": depth, "z": -rng.uniform(3, 9)}
    # No kh lies near 710, where the order of a product decides between infinity and NaN.
    f = np.append(np.geomspace(0.02, 1.5, 25), [3.5, 4, 5])
    for z in (0.0, -rng.uniform(0.02, 0.1), -depth):
        yield {"f": f, "depth": depth, "z": z}


def _velocity_profile(f: Array, depth: float, z: float, slip: Slip = no_slip) -> Array:
    k = waves.wave_number(f * slip("ω given to wave_number", 1, 2 * np.pi), depth)
    above_bed = slip("origin of z", z + depth, z, depth - z)
    top, bottom = slip("cosh and sinh mixed up", (1, -1), (-1, -1), (1, 1), (-1, 1))
    up, down = np.exp(k * (above_bed - depth)), np.exp(-k * (above_bed + depth))
    ratio = (up + top * down) / (1 + bottom * np.exp(-2 * k * depth))
    plain = ratio * np.cosh(k * above_bed) / np.cosh(k * above_bed) * (k * depth < 710)
    ratio = slip("overflow", ratio, plain, np.nan_to_num(plain))
    ratio = slip("deep water everywhere", ratio, np.exp(k * z))
    return ratio * slip("omega missing", slip("hertz for radians", 2 * np.pi, 1) * f, 1)


VELOCITY_PROFILE = Exercise(
    "velocity_profile",
    waves.velocity_profile,
    returns=["gain"],
    judge=compare(_heights_in_the_water, _velocity_profile, rtol=1e-4, floor=1e-6),
    mistakes={
        "overflow": "cosh and sinh overflow once kh passes about 710, and those short waves do "
        "move the surface. Cancel exp(kh) on paper first.",
        "deep water everywhere": "Your velocity dies away as if there were no sea bed. That holds "
        "for short waves only.",
        "hertz for radians": f"Your velocity is 2π times too small. {_HERTZ}",
        "omega missing": "That is how far the water moves, not how fast. A factor is missing.",
        "cosh and sinh mixed up": "Check the signs between your exponentials: the top is a cosh, "
        "the bottom a sinh.",
        "origin of z": "z is 0 at still water and negative below it. The cosh needs the height "
        "above the sea bed.",
        "ω given to wave_number": "Your waves are far too short. waves.wave_number takes f in Hz, "
        "not ω.",
    },
)


def _wave_trains(rng: np.random.Generator) -> Iterator[Arguments]:
    # Smooth half waves, so it does not matter to which wave the samples at a crossing are given.
    for count in (40, 21):
        halves = [
            (-1) ** i * rng.uniform(0.6, 2) * np.sin(np.pi * (np.arange(m) + 0.5) / m)
            for i, m in enumerate(rng.integers(25, 40, count))
        ]
        if count == 21:  # Tall crests, and one ripple that passes the median but not the mean.
            halves[::2] = [3 * half for half in halves[::2]]
            halves[10] *= 0.15 / halves[10].max()
        yield {"eta": rng.uniform(1.3, 1.6) + np.concatenate(halves)[5:-5]}


def _wave_heights(eta: Array, slip: Slip = no_slip) -> Array:
    x = eta - slip("mean not removed", eta.mean(), 0)
    cuts = list(spectral.upcrossings(slip("down-crossings", x, -x)))
    start, stop = slip("broken waves counted", ([], []), ([0], [x.size]), ([0], []), ([], [x.size]))
    size = slip("crest for height", np.ptp, np.max, lambda wave: 2 * wave.max())
    heights = np.array([size(x[a:b]) for a, b in pairwise(start + cuts + stop)])
    return slip("heights sorted", heights, np.sort(heights), np.sort(heights)[::-1])


ZERO_CROSSING_HEIGHTS = Exercise(
    "zero_crossing_heights",
    _wave_heights,
    returns=["H"],
    judge=compare(_wave_trains, by_hand=[[np.array([4.0, 6, 8, 6, 4, 2, 4, 6, 7, 6, 4, 3, 4, 6])]]),
    mistakes={
        "mean not removed": "You cut the waves at 0, but a gauge's zero is arbitrary. Cut at the "
        "mean level.",
        "crest for height": "You measure only the crests. A height runs from the trough to the "
        "crest, and the two are seldom equally large.",
        "down-crossings": "You pair each crest with the trough before it. That convention exists "
        "too, but here a wave starts where the surface rises through the mean.",
        "broken waves counted": "You count a piece before the first upcrossing or after the last. "
        "Those are not whole waves.",
        "heights sorted": "Your heights are sorted by size. Keep the order of the record.",
    },
)


def _flows(rng: np.random.Generator) -> Iterator[Arguments]:
    for _ in range(2):
        z = -rng.uniform(20, 40) * np.linspace(1, 0, 81) ** 1.5
        angle, decay = rng.uniform(0, 1) + np.arange(7.0)[:, None], np.exp(z / 15)
        yield {
            "u": 4 * np.cos(angle) * decay,
            "du_dt": -2 * np.sin(angle) * decay,
            "z": z,
            "diameter": rng.uniform(2.5, 4),
            "cd": rng.uniform(0.6, 0.9),
            "cm": rng.uniform(1.6, 1.9),
        }


def _pile_loads(
    u: Array, du_dt: Array, z: Array, diameter: float, cd: float, cm: float, slip: Slip = no_slip
) -> tuple[Array, Array]:
    cd, cm = cd * slip("half missing from the drag", 1, 2), cm * slip("diameter for radius", 1, 4)
    u, density = slip("drag without a sign", u, np.abs(u)), slip("fresh water", _DENSITY, 1000)
    q = waves.morison(u, du_dt, diameter, cd, cm, density)
    steps = np.arange(len(z))
    x = slip("even steps assumed", z, steps, steps * (z[1] - z[0]))
    arm = slip("moment about the surface", slip("sign of the depth", z - z[0], z + z[0]), z, -z)
    return np.asarray(np.trapezoid(q, x)), np.asarray(np.trapezoid(q * arm, x))


FIXED_PILE_LOADS = Exercise(
    "fixed_pile_loads",
    _pile_loads,
    returns=["force", "moment"],
    judge=compare(_flows, rtol=2e-3, floor=1e-3, by_hand=[]),
    off_limits=[waves.morison],
    mistakes={
        "drag without a sign": "Your drag always pushes the same way. It must turn round when the "
        "water does.",
        "half missing from the drag": "Your drag is twice too large. Compare it with the dynamic "
        "pressure.",
        "diameter for radius": "Your inertia force is four times too large. Check the area of the "
        "circle.",
        "moment about the surface": "Your moment is taken about still water. The arm is the height "
        "above the sea bed.",
        "sign of the depth": "Your arm is z − h, where it should be z + h. z[0] is the height of "
        "the sea bed, which is minus the depth.",
        "even steps assumed": "Your integrals give every slice of the pile the same length. The "
        "steps in z are uneven, so the trapezoid rule needs the heights themselves.",
        "fresh water": "Your loads are 2.4 % low. Sea water is denser than 1000 kg/m³: use RHO_W.",
    },
)

EXERCISES = [
    JONSWAP,
    SUM_OF_COSINES,
    WAVE_NUMBER,
    VELOCITY_PROFILE,
    ZERO_CROSSING_HEIGHTS,
    FIXED_PILE_LOADS,
]
