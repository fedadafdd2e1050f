"""Checks for lesson 08, coherent wind fields."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from course_utils import spectral, wind
from course_utils._arguments import Array

from ..diagnosis import coefficients
from ..diagnosis.comparison import compare
from ..engine import Arguments, Exercise, Function, Slip, Trial, no_slip

_FACTOR = {
    "upper for lower factor": "Your mixing gives the covariance WᵀW, not W Wᵀ. Is W on the wrong "
    "side of the product, or is it the upper factor? SciPy's cholesky returns that one unless "
    "told otherwise.",
    "matrix not factorised": "You mix with the matrix itself, or with the root of each entry. "
    "Mixing with W gives the covariance W Wᵀ, so it is that product which must equal the matrix.",
}


def _pairs(rng: np.random.Generator) -> Iterator[Arguments]:
    for gamma in (rng.uniform(0.2, 0.9, 5), np.linspace(0, 1, 5)):
        yield {"gamma": gamma, "xi1": rng.normal(size=5), "xi2": rng.normal(size=5)}


def _second_value(gamma: Array, xi1: Array, xi2: Array, slip: Slip = no_slip) -> Array:
    g = slip("coherence for its square", gamma, np.sqrt(gamma), gamma**2)
    own = slip(
        "weights do not keep the variance", np.sqrt(1 - g**2), 1 - g, 1 - g**2, np.sqrt(1 - g), 1
    )
    xi1, xi2 = slip("weights swapped", (xi1, xi2), (xi2, xi1))
    return g * xi1 + own * xi2


COHERENT_PAIR = Exercise(
    "coherent_pair",
    _second_value,
    returns=["c2"],
    judge=compare(_pairs),
    mistakes={
        "coherence for its square": "Your variance is right, but your correlation is √γ or γ². The "
        "shared part has the amplitude γ, and so the variance γ².",
        "weights do not keep the variance": "You share the right part, but your variance is not 1. "
        "For independent numbers it is the squares of the weights that add up.",
        "weights swapped": "With γ = 1 the second point must copy the first, which is xi1. Yours "
        "gives xi2.",
    },
)


def _correlate(M: Array, r: Array) -> Array:
    return np.asarray(np.linalg.cholesky(M) @ r, dtype=float)


def _judge_correlate(trial: Trial) -> None:
    for size in (3, 5):
        root = trial.rng.uniform(0.2, 1.5, (size, size))
        M, r = root @ root.T + np.eye(size), trial.rng.normal(size=(size, 12))
        c = trial.call({"M": M, "xi": r}, r.shape)
        # Any W with W Wᵀ = M is right, so find out which one was used.
        W, lower = c @ np.linalg.pinv(r), np.linalg.cholesky(M)
        if not np.allclose(W @ r, c):
            trial.fail("Every column of xi should be multiplied by one and the same matrix.")
        if np.allclose(W, lower.T):
            trial.blame("upper for lower factor")
        if np.allclose(W, M) or np.allclose(W, np.sqrt(M)):
            trial.blame("matrix not factorised")
        if np.allclose(W @ lower, np.eye(size)):
            trial.blame("factor inverted")
        trial.expect("the covariance that your mixing gives", W @ W.T, M, rtol=1e-6)


CORRELATED_VECTOR = Exercise(
    "correlated_vector",
    _correlate,
    returns=["c"],
    judge=_judge_correlate,
    mistakes={
        "factor inverted": "You solve with the factor, which takes a correlation out. To put one "
        "in, multiply by it.",
        **_FACTOR,
    },
)


def _separations(rng: np.random.Generator) -> Iterator[Arguments]:
    for lowest, highest in ((80, 120), (25, 50)):
        r, speed, hub = rng.uniform([5, 8, lowest], [20, 20, highest])
        yield {"f": np.linspace(0, 0.2, 9), "r": r, "mean_speed": speed, "hub_height": hub}
    yield {"f": 0.05, "r": rng.uniform(0, 40, (3, 3)), "mean_speed": speed, "hub_height": hub}
    f, r = rng.uniform(0, 0.2, (4, 1)), rng.uniform(0, 40, 3)
    yield {"f": f, "r": r, "mean_speed": speed, "hub_height": hub}


def _coherence(f: Array, r: Array, mean_speed: float, hub: float, slip: Slip = no_slip) -> Array:
    low = min(hub, 60)
    wrong = (
        5.67 * hub,
        340.2,
        0.7 * low,
        8.1 * low,
        8.1 * min(0.7 * hub, 60),
        5.67 * max(hub, 60),
        np.inf,
    )
    length = slip("wrong length scale", 5.67 * low, *wrong)
    exponent = np.hypot(slip("stray 2π", 1, 2 * np.pi) * f * r / mean_speed, 0.12 * r / length)
    return np.exp(-12 * exponent ** slip("missing root", 1, 2)) ** slip(
        "coherence for its square", 1, 2, 0.5
    )


IEC_COHERENCE = Exercise(
    "iec_coherence",
    wind.iec_coherence,
    returns=["gamma"],
    judge=compare(_separations, _coherence),
    mistakes={
        "coherence for its square": "You return γ² or √γ. The formula gives γ as it stands.",
        "wrong length scale": "Your coherence is off at the lowest frequencies. The length is 8.1 "
        "Λ, where Λ grows with the hub height up to 60 m and then stops.",
        "missing root": "Your exponent grows as the square of the distance. Is a root missing?",
        "stray 2π": "Your coherence falls too fast with frequency. The formula takes f in Hz, not "
        "ω.",
    },
)


def _line_series(
    y: Array, spectrum: Function, coherence: Function, n: int, dt: float, rng: np.random.Generator
) -> Array:
    return wind.coherent_series(
        y, spectrum, lambda f, p, q: coherence(f, abs(p - q)), n, dt, rng=rng
    )


def _has_covariance(r: np.ndarray, model: Array) -> bool:
    """Say whether ``r[draw, k]`` has the covariance ``model[k]``, in both halves of the band."""
    values, vectors = np.linalg.eigh(model)
    whiten = vectors / np.sqrt(values.clip(1e-12))[:, None, :] @ vectors.mT
    white = (whiten @ r[..., None])[..., 0]
    for part in (white, *np.array_split(white, 2, axis=1)):
        rows = part.reshape(-1, part.shape[-1])
        error = rows.T @ rows.conj() / len(rows) - np.eye(rows.shape[1])
        if np.abs(error).max() > 5.5 / np.sqrt(len(rows)):
            return False
    return True


def _judge_line_series(trial: Trial) -> None:
    # Neither dt nor dt / n, which a lost Δf and a lost N make, is near the factor of a known slip.
    n, dt = 2 * int(trial.rng.integers(24, 28)), trial.rng.uniform(17, 19)
    y = np.array([5.0, 2.0, 12.0]) * trial.rng.uniform(0.9, 1.1)
    f = spectral.frequencies(n, dt)[:-1]
    spectrum = coefficients.random_spectrum(trial.rng, f[0])

    def coherence(f: Array, r: Array) -> Array:
        return np.exp(-(0.02 + 0.3 * f * dt) * r)

    arguments = {"y": y, "spectrum": spectrum, "coherence": coherence, "n": n, "dt": dt}
    arguments["rng"] = trial.rng
    if trial.searching:
        few = np.fft.rfft(trial.draw(2, arguments, (n, y.size)), axis=1, norm="forward")[:, 1:-1]
        coefficients.screen(trial, few.mT.reshape(-1, f.size), spectrum(f) * f[0] / 2)
    x = trial.draw(90, arguments, (n, y.size))
    coefficients.require_frequencies(trial, arguments)
    c = np.fft.rfft(x, axis=1, norm="forward")[:, 1:-1]
    if np.linalg.matrix_rank(c[:, 0], rtol=1e-9) == 1:
        trial.blame("same random numbers at every point")
    coefficients.require_gaussian(trial, c[..., 0])

    r = c / np.sqrt(spectrum(f) * f[0] / 2)[:, None]
    gamma = coherence(f[:, None, None], np.abs(y[:, None] - y))
    if not _has_covariance(r, gamma):
        lower = np.linalg.cholesky(gamma)
        slips = {
            "upper for lower factor": [lower.mT @ lower],
            "matrix not factorised": [
                gamma @ gamma,
                gamma @ gamma * (spectrum(f) * f[0])[:, None, None],
                np.sqrt(gamma) @ np.sqrt(gamma),
            ],
            "coherence for its square": [gamma**2, np.sqrt(gamma)],
            "points independent": [np.eye(y.size) + 0 * gamma],
            "one coherence for all frequencies": [gamma[0] + 0 * gamma, gamma[-1] + 0 * gamma],
        }
        for name, models in slips.items():
            if any(_has_covariance(r, model) for model in models):
                trial.blame(name)
        # The transposed factor moves variance between the points, but keeps their mean.
        pooled = np.sqrt(np.mean(np.abs(c) ** 2, axis=2))
        if (factor := coefficients.require_size(trial, pooled, spectrum, n, f[0])) != 1:
            if _has_covariance(r / np.sqrt(factor), lower.mT @ lower):
                trial.note("upper for lower factor")
            return
        trial.fail(
            "Your points have the right spectrum on average, but the cross-spectra are off. Check "
            "the matrix of distances, and that the coherence is taken at each frequency in Hz."
        )
    trial.expect("the mean of your series", x.mean(axis=1), 0, atol=1e-9 * np.abs(x).max())
    trial.call(arguments | {"y": np.arange(5.0)}, (n, 5))


COHERENT_SERIES = Exercise(
    "coherent_series",
    _line_series,
    returns=["x"],
    judge=_judge_line_series,
    off_limits=[wind.coherent_series, wind.iec_field],
    mistakes={
        "coherence for its square": "Your spectra are right, but your coherence is γ² or √γ. Use γ "
        "as it is given.",
        "same random numbers at every point": "All your points move as one. Does W mix one "
        "independent number for each point, and does each point get its own row of the result?",
        "points independent": "Your spectra are right, but your points are unrelated. Do you "
        "multiply the vector of random numbers by the whole matrix W, with @? And is the "
        "coherence taken at f in Hz?",
        "one coherence for all frequencies": "Your coherence does not change with frequency. Each "
        "frequency needs its own matrix, and its own factor.",
        **_FACTOR,
        **coefficients.MISTAKES,
        **coefficients.WRONG_FREQUENCIES,
    },
)


def _two_series(rng: np.random.Generator) -> Iterator[Arguments]:
    for segments in (6, 11):
        common, own = rng.normal(size=(2, segments * 2 * int(rng.integers(8, 16))))
        x1, x2 = 8 + common, 9 + 2 * common + np.roll(common, 1) + own
        yield {"x1": x1, "x2": x2, "fs": rng.uniform(2, 10), "segments": segments}


def _estimate_coherence(
    x1: Array, x2: Array, fs: float, segments: int, slip: Slip = no_slip
) -> tuple[Array, Array]:
    shape = slip("pieces interleaved", "C", "F")
    pieces = np.array([np.reshape(x, (segments, -1), order=shape) for x in (x1, x2)])
    length = pieces.shape[-1]
    if slip("segments overlap"):
        pieces = sliding_window_view([x1, x2], length, axis=1)[:, :: length // 2]
    window = slip("window applied", 1, np.hanning(length + 1)[:-1], np.hanning(length))
    X1, X2 = np.fft.rfft(window * (pieces - pieces.mean(axis=-1, keepdims=True)))[..., 1:]
    scale = np.sqrt(np.mean(np.abs(X1) ** 2, axis=0) * np.mean(np.abs(X2) ** 2, axis=0))
    cross = X1 * slip("conjugate missing", X2.conj(), X2) / scale
    mean = slip("modulus before the average", cross, np.abs(cross), np.ones(cross.shape)).mean(
        axis=0
    )
    gamma = slip("real part only", np.abs(mean), mean.real, np.abs(mean.real))
    f = spectral.frequencies(length, slip("rate used as step", 1 / fs, fs))
    return f, gamma ** slip("coherence for its square", 1, 2)


COHERENCE_ESTIMATE = Exercise(
    "coherence_estimate",
    _estimate_coherence,
    returns=["f", "gamma"],
    judge=compare(_two_series, by_hand=[(*np.array([[3.0, 1, 0, 4], [2, 0, 2, 1]]), 2.0, 2)]),
    tidy=lambda f, gamma: (f[f != 0], gamma[f != 0]),
    mistakes={
        "coherence for its square": "You return γ², which is also what SciPy calls coherence. We "
        "want γ.",
        "modulus before the average": "Your γ ignores the phases, and it is their agreement from "
        "segment to segment that coherence measures. Do you average the complex products over all "
        "the segments, before you take a modulus or divide?",
        "real part only": "You keep the real part of the cross-spectrum, which gives the "
        "co-coherence. Take its modulus.",
        "window applied": "You taper each segment with a Hann window, as SciPy does unless told "
        "otherwise. Here the segments are taken as they are.",
        "segments overlap": "Your segments overlap by half, as SciPy's do unless told otherwise. "
        "Here they lie end to end.",
        "pieces interleaved": "Each of your segments takes samples from all over the record. Look "
        "at the sizes in your reshape, or the step of your slice.",
        "conjugate missing": "Your product adds the two phases. A cross-spectrum needs their "
        "difference, so one factor is conjugated.",
        "rate used as step": "Your frequencies fall as fs rises. rfftfreq wants the time step.",
    },
)


def _rotors(rng: np.random.Generator) -> Iterator[Arguments]:
    for rows in (9, 6):
        y, z = np.linspace(-60, 60, 9), np.linspace(40, 140, rows)
        u, (hub, radius) = rng.normal(10, 2, (7, 9, rows)), rng.uniform([82, 40], [88, 48])
        yield {"u": u, "y": y, "z": z, "hub_height": hub, "radius": radius}
    # Grids that are not centred on the hub, with the first rows on the rim, and then the last.
    for shift in (0, 1):
        y, z = np.arange(-30.0, 61, 15) - 30 * shift, np.arange(60.0, 131, 10) - 10 * shift
        yield {
            "u": rng.normal(10, 2, (5, 7, 8)),
            "y": y,
            "z": z,
            "hub_height": 90.0,
            "radius": 30.0,
        }


def _rotor_average(
    u: Array, y: Array, z: Array, hub_height: float, radius: float, slip: Slip = no_slip
) -> Array:
    radius = slip("rim left out", radius, radius - 1e-9) / slip("radius halved", 1, 2)
    across, up = np.abs(y[:, None]), np.abs(z - hub_height)
    inside = slip("square for disc", np.hypot, np.maximum)(across, up) <= slip(
        "whole grid", radius, np.inf
    )
    inside = slip("y and z swapped", inside, inside.T)
    return np.sum(u * inside, axis=(1, 2)) / slip(
        "outside counted as zero", max(1, inside.sum()), inside.size
    )


ROTOR_AVERAGE = Exercise(
    "rotor_average",
    _rotor_average,
    returns=["average"],
    judge=compare(
        _rotors,
        by_hand=[
            (
                np.arange(6.0).reshape(1, 2, 3),
                np.array([0.0, 10]),
                np.array([80.0, 90, 110]),
                90.0,
                12.0,
            )
        ],
    ),
    mistakes={
        "whole grid": "You average the whole grid. Its corners lie outside the rotor.",
        "outside counted as zero": "You divide by the number of all points. Only those inside the "
        "rotor count.",
        "y and z swapped": "Your disc lies on its side: axis 1 of u is y, and axis 2 is z. "
        "np.meshgrid puts them the other way round unless you ask for indexing='ij'.",
        "rim left out": "You leave out the points that lie exactly one radius from the hub. They "
        "count.",
        "radius halved": "Your disc is half as wide as the rotor. The argument is the radius "
        "already.",
        "square for disc": "You average over a square. The rotor is round: use the distance from "
        "the hub.",
    },
)

EXERCISES = [
    COHERENT_PAIR,
    CORRELATED_VECTOR,
    IEC_COHERENCE,
    COHERENT_SERIES,
    COHERENCE_ESTIMATE,
    ROTOR_AVERAGE,
]
