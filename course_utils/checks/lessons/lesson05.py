"""Checks for lesson 05, series from the Kaimal spectrum."""

from collections.abc import Iterator

import numpy as np

from course_utils import spectral, wind
from course_utils._arguments import Array

from ..diagnosis import coefficients
from ..diagnosis.comparison import compare
from ..engine import Arguments, Exercise, Function, Slip, Trial, no_slip

_DRAWS = 400


def _sites(rng: np.random.Generator) -> Iterator[Arguments]:
    for f in (np.geomspace(1e-3, 5, 12), np.linspace(0, 1, 5)):
        z, speed, u_star = rng.uniform([40, 6, 0.2], [100, 15, 0.45])
        yield {"f": f, "z": z, "mean_speed": speed, "u_star": u_star}


_FORMULA = {
    "stray 2π": "A 2π has slipped in. The formula takes f in Hz and gives S per Hz: it needs no ω.",
    "exponent without brackets": "Your spectrum falls as f⁻⁵. Python raises to a power before it "
    "divides, so a fraction in an exponent needs brackets.",
    "premultiplied": "This is f·S, the form that is often plotted. Return S itself.",
}


def _kaimal_form(f: Array, level: float, corner: float, slip: Slip) -> Array:
    turn = 2 * np.pi
    base = 1 + corner * f * slip("stray 2π", 1, turn, turn, 1 / turn, 1)
    level *= slip("stray 2π", 1, 1, turn, 1, 1 / turn)
    S = level / slip("exponent without brackets", base ** (5 / 3), base**5 * 3, base**5 / 3)
    return slip("premultiplied", S, f * S)


def _kaimal(f: Array, z: float, mean_speed: float, u_star: float, slip: Slip = no_slip) -> Array:
    level = slip("52.5 used as one-sided", 105, 52.5) * u_star ** slip("u* not squared", 2, 1)
    return _kaimal_form(f, level * z / mean_speed, 33 * z / mean_speed, slip)


KAIMAL_SPECTRUM = Exercise(
    "kaimal_spectrum",
    wind.kaimal,
    returns=["S"],
    judge=compare(_sites, _kaimal),
    off_limits=[wind.kaimal_iec],
    mistakes={
        **_FORMULA,
        "52.5 used as one-sided": "Your spectrum holds half the variance. The constant 52.5 "
        "belongs to the two-sided spectrum. Where did the power at negative f go?",
        "u* not squared": "Check the units. S is in (m/s)² per Hz, and u* is in m/s.",
    },
)


def _short_record(rng: np.random.Generator) -> tuple[int, float, Function]:
    """Return n, dt and a spectrum for which no two slips of scale give the same factor."""
    n = 2 * int(rng.integers(8, 11))
    dt = n * rng.uniform(2.7, 3.1)  # A lost Δf and a lost N together make the factor dt / n.
    return n, dt, coefficients.random_spectrum(rng, 1 / (n * dt))


def _require_coefficients(
    trial: Trial, c: np.ndarray, spectrum: Function, dt: float, least: float
) -> None:
    """Judge ``c[draw, k]`` from k = 1 on. The Nyquist term needs the share `least` of its S Δf."""
    n, last = 2 * (c.shape[1] - 1), c[:, -1]
    coefficients.require_gaussian(trial, c[:, 1:-1])
    factor = coefficients.require_size(trial, c[:, 1:-1], spectrum, n, 1 / (n * dt))
    share = np.mean(last.real**2) / (spectrum(0.5 / dt) / (n * dt))
    is_real = np.abs(last.imag).max() <= 1e-9 * np.abs(last).max()
    # A slip of scale may well have spared this term, or not.
    if not is_real or not (0.67 * least < share < 1.45 or factor != 1):
        trial.note("Nyquist term")
    shared = np.corrcoef(last.real, np.vstack([c.real.T[1:-1], c.imag.T[1:-1]]))[0, 1:]
    if np.allclose(np.abs(last), np.abs(last[0]), atol=0) or np.abs(shared).max() > 0.5:
        trial.note("Nyquist term")


def _gaussian_coefficients(S: Array, df: float, rng: np.random.Generator) -> np.ndarray:
    n = 2 * len(S)
    return spectral.random_coefficients(lambda f: S, n, 1 / (n * df), rng=rng)


def _judge_coefficients(trial: Trial) -> None:
    n, dt, spectrum = _short_record(trial.rng)
    arguments = {"S": spectrum(spectral.frequencies(n, dt)), "df": 1 / (n * dt), "rng": trial.rng}
    if trial.call_unchecked(arguments)[0].shape == (n // 2,):
        trial.blame("term at f = 0")
    if trial.searching:
        few = trial.draw(10, arguments, (n // 2 + 1,), real=False)[:, 1:-1]
        coefficients.screen(trial, few, arguments["S"][:-1] / (2 * n * dt))
    c = trial.draw(_DRAWS, arguments, (n // 2 + 1,), real=False)
    if np.any(c[:, 0] != 0):
        trial.note("term at f = 0")
    _require_coefficients(trial, c, spectrum, dt, least=1)


_NYQUIST = {
    "Nyquist term": "Look at the last coefficient. It is its own mirror image, so it is real: a "
    "Gaussian number of its own, whose variance is the whole of S Δf.",
}

GAUSSIAN_COEFFICIENTS = Exercise(
    "gaussian_coefficients",
    _gaussian_coefficients,
    returns=["c"],
    judge=_judge_coefficients,
    off_limits=[spectral.random_coefficients, spectral.synthesize],
    mistakes={
        "term at f = 0": "The first coefficient is the mean. It should be there, and be 0, so that "
        "c is one longer than S.",
        **coefficients.MISTAKES,
        **_NYQUIST,
    },
)


def _half_spectra(rng: np.random.Generator) -> Iterator[Arguments]:
    for size in (rng.integers(5, 8), rng.integers(20, 30)):
        c = rng.normal(size=size) + 1j * rng.normal(size=size)
        c[[0, -1]] = c[[0, -1]].real
        yield {"c": c}


def _mirrored(c: np.ndarray, slip: Slip = no_slip) -> np.ndarray:
    half = slip("ends mirrored too", c[1:-1], c, c[1:], c[:-1])
    half = slip("not reversed", half[::-1], half)
    half = slip("no conjugate symmetry", half.conj(), half, 0 * half)
    return np.concatenate(slip("negative frequencies first", [c, half], [half, c]))


CONJUGATE_SYMMETRY = Exercise(
    "conjugate_symmetry",
    _mirrored,
    returns=["c"],
    judge=compare(_half_spectra, by_hand=[[np.array([5, 1 + 2j, 3 - 1j, 4])]]),
    mistakes={
        "no conjugate symmetry": "Your second half does not cancel the imaginary part of the "
        "first. Each term at −f must be the complex conjugate of the one at +f.",
        "not reversed": "Your second half runs the wrong way. The very last coefficient is the "
        "partner of the lowest frequency.",
        "ends mirrored too": "You have too many coefficients. The terms at 0 and at the Nyquist "
        "frequency are their own mirror images, and appear once.",
        "negative frequencies first": "You put the mirrored half in front. The FFT starts at f = "
        "0, and the negative frequencies come last.",
    },
)


def _synthesize(
    spectrum: Function, n: int, dt: float, mean: float, rng: np.random.Generator
) -> Array:
    return spectral.synthesize(spectrum, n, dt, mean, rng=rng)


def _judge_synthesis(trial: Trial) -> None:
    n, dt, spectrum = _short_record(trial.rng)
    mean = trial.rng.uniform(5, 15)
    arguments = {"spectrum": spectrum, "n": n, "dt": dt, "mean": mean, "rng": trial.rng}
    if np.iscomplexobj(first := trial.call_unchecked(arguments)[0]) and first.real.any():
        trial.blame("no conjugate symmetry")
    if trial.searching:
        trial.expect("the mean", first.mean(), mean, rtol=1e-6)
        few = np.fft.rfft(trial.draw(10, arguments, (n,)), norm="forward")[:, 1:-1]
        coefficients.screen(trial, few, spectrum(spectral.frequencies(n, dt))[:-1] / (2 * n * dt))
    x = trial.draw(_DRAWS, arguments, (n,))
    c = np.fft.rfft(x, norm="forward")
    coefficients.require_frequencies(trial, arguments)
    if np.ptp(x.std(axis=1)) < 1e-9 * x.std() < np.ptp(np.abs(c[:, 1])):
        trial.blame("series rescaled")
    # Filtered white noise gives the Nyquist term half a bin, and the task allows that.
    _require_coefficients(trial, c, spectrum, dt, least=0.5)
    if not np.allclose(c[:, 0], mean, rtol=1e-6) and not np.allclose(c[:, 0], mean / n, rtol=1e-6):
        trial.note("mean not exact", f"Expected {mean:.6g}, but got {c[0, 0].real:.6g}.")
    if trial.noted:
        return
    if not np.allclose(c[:, 0], mean, rtol=1e-6):
        trial.blame("missing N", "Only your mean is too small.")

    # A record of another size shows whether n and dt are really used.
    n, dt = 2 * int(trial.rng.integers(200, 300)), trial.rng.uniform(0.05, 0.2)
    spectrum = coefficients.random_spectrum(trial.rng, 10 / (n * dt))
    x = trial.draw(4, arguments | {"spectrum": spectrum, "n": n, "dt": dt}, (n,))
    ratios = [S / spectrum(f) for f, S in (spectral.periodogram(row, 1 / dt) for row in x)]
    trial.expect("your spectrum over the target, in a longer record", np.mean(ratios), 1, atol=0.2)


GAUSSIAN_SYNTHESIS = Exercise(
    "gaussian_synthesis",
    _synthesize,
    returns=["x"],
    judge=_judge_synthesis,
    off_limits=[spectral.random_coefficients, spectral.synthesize, wind.coherent_series],
    mistakes={
        "no conjugate symmetry": "Your series is complex. Either give the full inverse FFT the "
        "conjugate of each term as well, or use the transform that is made for real series.",
        "series rescaled": "Every series of yours has the same variance. With Gaussian "
        "coefficients it varies from one to the next, so do not scale the result.",
        "mean not exact": "Your mean is not the one asked for. It goes in once and as it is: "
        "as the term at f = 0, or added at the end.",
        **coefficients.MISTAKES,
        **coefficients.WRONG_FREQUENCIES,
        **_NYQUIST,
    },
)


def _records(rng: np.random.Generator) -> Iterator[Arguments]:
    for half in (rng.integers(20, 40), rng.integers(200, 300)):
        n, dt = 2 * int(half), rng.uniform(0.1, 0.4)
        yield {"spectrum": coefficients.random_spectrum(rng, 3 / (n * dt)), "n": n, "dt": dt}


def _expected_variance(spectrum: Function, n: int, dt: float, slip: Slip = no_slip) -> float:
    last = slip("wrong highest frequency", n // 2, n // 2 - 1, n - 1, n)
    S = spectrum(np.arange(slip("f = 0 included", 1, 0), last + 1) / (n * dt))
    variance = slip("trapezoid rule", np.sum, np.trapezoid)(S) / slip("missing Δf", n * dt, 1)
    return float(variance ** slip("standard deviation for variance", 1, 0.5))


EXPECTED_VARIANCE = Exercise(
    "expected_variance",
    _expected_variance,
    returns=["variance"],
    judge=compare(_records, by_hand=[]),
    mistakes={
        "f = 0 included": "Your sum starts at f = 0. That term is the mean, and adds no variance.",
        "wrong highest frequency": "Your sum ends in the wrong place. The last term is the Nyquist "
        "one, k = N/2.",
        "missing Δf": "You add up densities. Each must be multiplied by the width of its bin.",
        "trapezoid rule": "The trapezoid rule gives the first and last frequency half their "
        "weight. In the series each carries a whole bin, so take the plain sum.",
        "standard deviation for variance": "This is the standard deviation. Return the variance.",
    },
)


def _iec_sites(rng: np.random.Generator) -> Iterator[Arguments]:
    for f in (np.geomspace(1e-3, 5, 12), np.linspace(0, 1, 5)):
        sigma, length, speed = rng.uniform([1.1, 100, 6], [1.8, 400, 15])
        yield {"f": f, "sigma": sigma, "length_scale": length, "mean_speed": speed}


def _kaimal_iec(
    f: Array, sigma: float, length: float, mean_speed: float, slip: Slip = no_slip
) -> Array:
    time_scale = slip("time scale upside down", length / mean_speed, mean_speed / length)
    level = slip("factor 2", 4, 8, 2) * sigma ** slip("σ not squared", 2, 1) * time_scale
    return _kaimal_form(f, level, 6 * time_scale, slip)


KAIMAL_IEC_SPECTRUM = Exercise(
    "kaimal_iec_spectrum",
    wind.kaimal_iec,
    returns=["S"],
    judge=compare(_iec_sites, _kaimal_iec),
    off_limits=[wind.kaimal],
    mistakes={
        "σ not squared": "The area under your spectrum is σ. It should be the variance.",
        "factor 2": "The area under your spectrum is off by a factor 2. This form is one-sided as "
        "it stands.",
        "time scale upside down": "You have U/L for L/U. Multiplied by f, it must give a pure "
        "number.",
        **_FORMULA,
    },
)

EXERCISES = [
    KAIMAL_SPECTRUM,
    GAUSSIAN_COEFFICIENTS,
    CONJUGATE_SYMMETRY,
    GAUSSIAN_SYNTHESIS,
    EXPECTED_VARIANCE,
    KAIMAL_IEC_SPECTRUM,
]
