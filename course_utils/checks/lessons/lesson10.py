"""Checks for lesson 10, the monopile in the frequency domain."""

from collections.abc import Callable, Iterator

import numpy as np

from course_utils import monopile, waves
from course_utils._arguments import Array
from course_utils.waves.dispersion import GRAVITY

from ..diagnosis.comparison import compare
from ..engine import Arguments, Exercise, Slip, Trial, no_slip


def _heights_in_the_wind(rng: np.random.Generator) -> Iterator[Arguments]:
    for count, f in ((4, rng.uniform(0.02, 0.05)), (7, rng.uniform(0.1, 0.3))):
        z = np.cumsum(rng.uniform(5, 15, count))
        U = rng.uniform(2, 4) * np.log(z / 1e-2)
        yield {"f": f, "z": z, "U": U, "S": rng.uniform(5, 50, count)}


def _gust_cross_spectra(f: float, z: Array, U: Array, S: Array, slip: Slip = no_slip) -> Array:
    apart = z[:, None] - z
    rate = slip("wrong decay rate", 20, 40, 10) * slip("factor 2π", f, 2 * np.pi * f)
    speeds = slip("one speed for all pairs", U[:, None] + U, 2 * U.mean())
    speeds = slip("speed of one height", speeds, 2 * U[:, None], 2 * U)
    coherence = np.exp(-rate * slip("signed distance", np.abs(apart), apart, -apart) / speeds)
    sizes = np.outer(S, S) ** slip("root missing", 0.5, 1)
    return coherence * slip(
        "one spectrum for each pair", sizes, S, S[:, None], (S[:, None] + S) / 2
    )


GUST_CROSS_SPECTRA = Exercise(
    "gust_cross_spectra",
    _gust_cross_spectra,
    returns=["S_u"],
    judge=compare(_heights_in_the_wind),
    mistakes={
        "root missing": "The diagonal of your matrix is S², but it should be S itself. A "
        "cross-spectrum goes with the product of two amplitudes, not of two variances.",
        "wrong decay rate": "Your coherence falls off at twice or half the right rate. The formula "
        "gives γ, which needs no square and no root, and Ū is the mean of two speeds, not the sum.",
        "factor 2π": "Your coherence dies away too fast. Its formula takes f in Hz, not ω.",
        "signed distance": "On one side of the diagonal your coherence is above 1. A distance has "
        "no sign.",
        "one speed for all pairs": "You use the mean speed of all heights. Each pair has its own "
        "Ū, from its own two heights.",
        "speed of one height": "You use the speed at one of the two heights, so your matrix is not "
        "symmetric. Ū is the mean of both.",
        "one spectrum for each pair": "Your diagonal is right, but not the rest. Each entry needs "
        "the root of the product of two auto-spectra, one from each height.",
    },
)


def _sea_at_nodes(f: Array, S: Array, gain: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    n = 2 * f.size
    c = np.sqrt(S * f[0] / 2) * np.exp(2j * np.pi * rng.random(f.size))
    c = np.pad(c[:, None] * gain, ((1, 0), (0, 0)))
    return np.arange(n) / (n * f[0]), np.fft.irfft(c, n, axis=0, norm="forward")


def _judge_sea_at_nodes(trial: Trial) -> None:
    for heights in (3, 5):
        count, df = int(trial.rng.integers(150, 200)), trial.rng.uniform(0.004, 0.006)
        f = df * np.arange(1, count + 1)
        S = waves.jonswap(f, trial.rng.uniform(2, 4), trial.rng.uniform(6, 9))
        S[-1] = 0  # Right answers differ in what they make of the Nyquist term.
        gain = waves.velocity_profile(f, 30, -np.arange(heights) * trial.rng.uniform(1, 2))
        arguments = {"f": f, "S": S, "gain": gain, "rng": trial.rng}
        t, u = trial.call(arguments)
        trial.require_sound("t", t, (2 * count,))
        trial.require_sound("u", u, (2 * count, heights))

        step = 1 / (2 * f[-1])
        if np.allclose(np.diff(t), 2 * step, rtol=0.02):
            trial.note("time axis twice too long")
        elif np.allclose(t, np.linspace(0, 1 / df, t.size)):
            trial.note("end point included")
        else:
            trial.expect("your time axis", t, step * np.arange(t.size), atol=1e-3 * step)

        expected = np.sqrt(2 * S * df)[:, None] * gain
        strong = np.all(expected > 1e-3 * expected.max(), axis=1)
        lines = 2 * np.fft.rfft(u, axis=0, norm="forward")[1:]
        ratio = lines[strong] / expected[strong]
        if np.allclose(np.abs(lines[:-2]), expected[1:-1], 1e-3, 1e-6 * expected.max()):
            trial.blame("no term at f = 0")
        for name, factor in [
            ("half the variance", 0.5**0.5),
            ("amplitudes doubled", 2),
            ("divided by N", 1 / t.size),
            ("missing Δf", df**-0.5),
        ]:
            if np.allclose(np.abs(ratio), factor, rtol=1e-3):
                trial.note(name)
                expected = factor * expected
        if trial.noted and not np.allclose(np.abs(lines), expected, 1e-3, 1e-6 * expected.max()):
            return  # Cosines that are summed over a wrong time axis leak.
        what = "the amplitudes in your u (a row for each frequency)"
        trial.expect(what, np.abs(lines), expected, rtol=1e-3, atol=1e-6 * expected.max())
        trial.expect("the mean of your u", u.mean(axis=0), 0, atol=1e-3 * u.std())
        if not np.allclose(ratio, ratio[:, :1], rtol=0.01, atol=0):
            trial.blame("separate phases at each depth")

        # Uniform phases cancel, between frequencies and between calls. Over 500 of them, a mean
        # of 0.3 has a chance of exp(−45).
        again = np.array([trial.call(arguments)[1][:, 0] for _ in range(10)])
        phases = np.exp(1j * np.angle(np.fft.rfft(again)[:, 1:][:, strong]))
        pairs = phases[:, 1:] / phases[:, :-1], phases[1:] / phases[:-1]
        if max(abs(np.mean(values)) for values in (phases, *pairs)) > 0.3:
            trial.blame("phases not random")


SEA_AT_NODES = Exercise(
    "sea_at_nodes",
    _sea_at_nodes,
    returns=["t", "u"],
    judge=_judge_sea_at_nodes,
    off_limits=[waves.sea_state],
    mistakes={
        "time axis twice too long": "Your time axis is twice too long, so every wave seems to have "
        "twice its period. The highest frequency is the Nyquist frequency: how many samples has "
        "its period?",
        "end point included": "Your last time is T, where the next period begins. Stop one step "
        "before it.",
        "no term at f = 0": "Each wave has the amplitude of its neighbour. The inverse FFT takes "
        "its first coefficient for f = 0, and f starts at Δf.",
        "divided by N": "Your series are too small by the number of samples. NumPy's inverse FFT "
        "divides by it, unless its norm says otherwise.",
        "separate phases at each depth": "Your depths move out of step, as if each lay under a sea "
        "of its own. One wave moves the whole column: how many phases does a frequency need?",
        "half the variance": "Your series hold half the variance. What is the variance of a cos θ?",
        "missing Δf": "S is a variance per Hz. Each wave carries the variance of one whole bin.",
        "amplitudes doubled": "Your waves are twice too high. The inverse FFT adds each "
        "coefficient's mirror image at −f, so a coefficient is only part of the amplitude.",
        "phases not random": "Your phases are bunched or repeated. Each call needs a new one for "
        "each frequency, drawn from rng and spread evenly from 0 to 2π.",
    },
)


def _heights_in_the_sea(rng: np.random.Generator) -> Iterator[Arguments]:
    for count, ca in ((4, rng.uniform(0.6, 0.9)), (6, 1.0)):
        depth = rng.uniform(20, 40)
        sea = {"f": rng.uniform(0.07, 0.13), "S": rng.uniform(3, 20), "depth": depth}
        yield sea | {"z": np.linspace(-depth, 0, count), "D": rng.uniform(5, 8), "ca": ca}


def _wave_load_cross_spectra(
    f: float, S: float, depth: float, z: Array, D: float, ca: float, slip: Slip = no_slip
) -> Array:
    omega = slip("velocity for acceleration", slip("factor 2π", 2 * np.pi * f, f), 1)
    area = np.pi * D**2 / slip("diameter for radius", 4, 1)
    k = waves.wave_number(f, depth), (2 * np.pi * f) ** 2 / GRAVITY
    deep = (2 * np.pi * f * np.exp(each * z) for each in k)
    velocity = slip("deep water everywhere", waves.velocity_profile(f, depth, z), *deep)
    gain = 1000 * slip("part of C_m missing", 1 + ca, 1, ca) * area * omega * velocity
    products = slip("wave loads uncorrelated", np.outer(gain, gain), np.diag(gain**2))
    return products * S ** slip("spectrum as amplitude", 1, 2)


WAVE_LOAD_CROSS_SPECTRA = Exercise(
    "wave_load_cross_spectra",
    _wave_load_cross_spectra,
    returns=["S_q"],
    judge=compare(
        _heights_in_the_sea, rtol=1e-4, by_hand=[(0.1, 2.0, 20.0, np.array([-20.0, 0]), 2.0, 0.5)]
    ),
    mistakes={
        "wave loads uncorrelated": "Your diagonal is right, but the rest is zero, which says that "
        "the loads at two depths have nothing to do with each other. The same wave causes both.",
        "part of C_m missing": "Your load has only one of its two parts. The pressure in the "
        "undisturbed wave pushes on the pile, and so does the water that must go round it. What is "
        "C_m?",
        "velocity for acceleration": "Your load follows the velocity of the water. The inertia "
        "load follows its acceleration: what does a time derivative do to an amplitude?",
        "factor 2π": "Your matrix is (2π)² too small. A time derivative brings out ω, not f.",
        "deep water everywhere": "Your load dies away as exp(kz), as if there were no sea bed. "
        "That holds for short waves only.",
        "spectrum as amplitude": "Your matrix grows as S². S is a squared amplitude already, so it "
        "enters once.",
        "diameter for radius": "Your matrix is 16 times too large, so your load is 4 times too "
        "large. Check the area of the circle.",
    },
)

Load = Callable[[Array], Array]


def _nodal_forces(pile: monopile.Monopile, load: Load) -> Array:
    z, dz = pile.quadrature(-pile.depth, pile.height)
    return pile.interpolation(z).T @ (load(z) * dz)


def _judge_nodal_forces(trial: Trial) -> None:
    size, depth = trial.rng.uniform(1e4, 3e4), trial.rng.uniform(24, 29)

    def even(z: Array) -> Array:
        return np.full(np.shape(z), size)

    def wind_and_wave(z: Array) -> Array:
        return size * np.where(z < 0, -5 * np.exp(np.minimum(z, 0) / 9), 0.5 + z / 200)

    for elements, load in ((7, even), (6, wind_and_wave)):
        pile = monopile.Monopile(elements=elements, depth=depth)
        if trial.call_unchecked({"pile": pile, "load": load})[0].shape == (2 * elements - 2,):
            trial.blame("clamped twice")
        F = trial.call({"pile": pile, "load": load}, shape=(2 * elements,))
        expected = _nodal_forces(pile, load)
        if load is even:
            extra = size * pile.top_mass / pile.mass_per_length
            if np.isclose(F[-2] - expected[-2], extra, rtol=0.2):
                trial.blame("top mass in the load map")
            z, _ = pile.quadrature(-depth, pile.height)
            if np.allclose(F, load(z) @ pile.interpolation(z)):
                trial.blame("strip length missing")
            if np.allclose(F, load(z) @ pile.interpolation(z) * (depth + pile.height) / z.size):
                trial.blame("equal strips assumed")
            for ends in ((0, pile.height), (-depth, 0)):
                z, dz = pile.quadrature(*ends)
                if np.allclose(F, (load(z) * dz) @ pile.interpolation(z), atol=0.1 * size):
                    trial.blame("part of the pile unloaded")
            if np.allclose(F[::2], expected[::2], rtol=0.01) and not F[1::2].any():
                trial.blame("no nodal moments")
        elif not np.allclose(F, expected, rtol=0, atol=0.005 * np.abs(expected).max()):
            # An even load has passed, so try one that differs from it only between the nodes.
            def between(z: Array, pile: monopile.Monopile = pile) -> Array:
                return size * np.sin(np.pi * (z + depth) / pile.element_length) ** 2

            if np.abs(trial.call({"pile": pile, "load": between})).max() < 0.01 * size:
                trial.blame("load read at the nodes only")
            F = trial.call({"pile": pile, "load": load})
        trial.expect("your nodal forces", F, expected, atol=0.005 * np.abs(expected).max())


NODAL_FORCES = Exercise(
    "nodal_forces",
    _nodal_forces,
    returns=["F"],
    judge=_judge_nodal_forces,
    off_limits=[monopile.Monopile.static_deflection],
    mistakes={
        "top mass in the load map": "Your force at the hub is far too large. Do you use the mass "
        "matrix as a load map? It holds the top mass too, which then catches the wind like many "
        "more metres of tower. Integrate the shape functions themselves.",
        "strip length missing": "You add up loads per metre. Each point stands for a length of "
        "pile.",
        "clamped twice": "Your F is two entries short. pile.interpolation has already left out the "
        "clamped node.",
        "equal strips assumed": "You give every point the same length of pile. Gauss points are "
        "unevenly spaced, and each comes with its own.",
        "part of the pile unloaded": "Your integral stops at the waterline. The load acts all the "
        "way from the sea bed to the top.",
        "no nodal moments": "Your forces are right for an even load, but the slopes get no load at "
        "all. Each element has four shape functions, and each takes its share.",
        "load read at the nodes only": "You read the load only at the nodes, so you miss what it "
        "does between them, such as its jump at the waterline. Read it at points inside the "
        "elements.",
    },
)


def _loaded_structures(rng: np.random.Generator) -> Iterator[Arguments]:
    # A square load map comes first: with it, a product that lacks a factor still runs.
    for size, points in ((4, 4), (6, 9)):
        pile = monopile.Monopile(rng.uniform(6, 8), size // 2, damping=0.1)
        z = np.sort(rng.uniform(1, 100, points))
        root = rng.uniform(1e4, 1e5, (points, points))
        yield {
            "f": rng.uniform(0.9, 1.1) * float(pile.natural_frequencies(1)[0]),
            "M": pile.mass_matrix,
            "C": pile.damping_matrix,
            "K": pile.stiffness_matrix,
            "B": pile.interpolation(z).T * rng.uniform(5, 15, points),
            "S": root @ root.T,
        }


def _displacement_cross_spectra(
    f: float, M: Array, C: Array, K: Array, B: Array, S: Array, slip: Slip = no_slip
) -> Array:
    omega = slip("factor 2π", 2 * np.pi * f, f)
    stiffness = K + slip("damping not imaginary", 1j, 1) * omega * C - omega**2 * M
    H, S = np.linalg.inv(stiffness), slip("loads uncorrelated", S, np.diag(np.diag(S)))
    same = np.eye(len(S))
    left, right = slip("load map applied once", (B, B.T), (B, same), (same, B.T))
    forces = left @ S @ right
    back = slip(
        "transfer matrix applied once", slip("conjugate missing", H.conj().T, H.T), np.eye(len(H))
    )
    gains = np.abs(H) ** 2
    S_x = slip("entry by entry", H @ forces @ back, gains * forces, gains @ forces)
    return slip("modulus for real part", S_x.real, np.abs(S_x))


DISPLACEMENT_CROSS_SPECTRA = Exercise(
    "displacement_cross_spectra",
    _displacement_cross_spectra,
    returns=["S_x"],
    judge=compare(
        _loaded_structures,
        rtol=1e-5,
        by_hand=[(0.5 / np.pi, *np.reshape([1.0, 2, 3, 4, 5], (5, 1, 1)))],
    ),
    tidy=np.real,
    mistakes={
        "load map applied once": "Your load map acts on one side of S only. A cross-spectrum is a "
        "product of two loads, and each of them must be mapped.",
        "transfer matrix applied once": "H acts on one side only, so your result is a force times "
        "a displacement. A spectrum goes with the gain squared.",
        "conjugate missing": "You transpose H without conjugating it. That gives H², where a "
        "spectrum needs |H|², and it can even turn negative.",
        "entry by entry": "You square or invert a matrix entry by entry, which loses how the "
        "degrees of freedom act on each other. Use a matrix inverse and matrix products.",
        "factor 2π": "Your pile resonates at the wrong frequency. H is written in ω, and f is in "
        "Hz.",
        "modulus for real part": "You take the modulus of each entry, which loses the sign of two "
        "motions that oppose each other. Take the real part.",
        "loads uncorrelated": "You use only the diagonal of S. The rest says which loads push "
        "together.",
        "damping not imaginary": "Your damping acts as a spring. It follows the velocity, so it "
        "carries iω.",
    },
)

EXERCISES = [
    GUST_CROSS_SPECTRA,
    SEA_AT_NODES,
    WAVE_LOAD_CROSS_SPECTRA,
    NODAL_FORCES,
    DISPLACEMENT_CROSS_SPECTRA,
]
