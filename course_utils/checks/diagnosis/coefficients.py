"""Judge random Fourier coefficients: are they Gaussian, independent and of the right size?"""

from typing import Any

import numpy as np

from course_utils import spectral
from course_utils._arguments import Array

from ..engine import Arguments, Function, Trial

MISTAKES = {
    "real coefficients": "Your coefficients have only a real or only an imaginary part, so the "
    "phases are not random and the series mirrors itself. Each coefficient needs two random "
    "numbers.",
    "one number for both parts": "The real and imaginary parts of your coefficients are tied "
    "together, so the phases are not random. Draw each part on its own.",
    "parts of unequal size": "The real and imaginary parts of your coefficients differ in size. "
    "Each needs an array of N(0, 1) numbers of its own, and one factor must multiply both.",
    "same random numbers at every frequency": "Your coefficients at neighbouring frequencies are "
    "not independent. Do they share their random numbers? Those add up to one spike instead of "
    "turbulence. Each frequency needs a fresh draw.",
    "fixed amplitudes": "Your amplitudes are the same every time, and only the phases are random. "
    "That method exists too, but here both parts of each coefficient should be Gaussian.",
    "uniform for Gaussian": "Your random numbers have no tails: they look uniform. They should be "
    "Gaussian. Which method of the generator did you call?",
    "missing √2": "You get twice the variance, or four times. S Δf is shared twice over: between "
    "+f and −f, and then between the real and the imaginary part.",
    "half the variance": "You get half the variance. S is one-sided here. Count your factors of 2: "
    "one for the mirror image, one for the two parts, and no more.",
    "coefficients halved": "Your coefficients are half their size, which leaves a quarter of the "
    "variance. Is a division outside the root that belongs inside? Taking the real part of a "
    "series whose negative frequencies are empty does the same.",
    "missing Δf": "Your variance is off as if the bin width were missing or wrong. S is a "
    "variance per Hz, and a bin is one over the length of the record in seconds. Check any factor "
    "of N or √N too.",
    "missing N": "Your values are off by a factor N. NumPy's inverse FFT divides by N, and the sum "
    "that defines the series does not. Undo that once, where you transform.",
    "missing root": "Your coefficients grow as S, not as its root. What must a number of variance "
    "1 be multiplied by, to get the variance v?",
    "stray 2π": "A factor 2π has slipped in. S is per Hz and takes f in Hz, so this recipe needs "
    "neither ω nor Δω.",
    "frequencies shifted": "Each coefficient has the variance of its neighbour. The first one "
    "after the mean belongs to f = Δf.",
}
WRONG_FREQUENCIES = {
    "wrong frequencies": "You take the spectrum at frequencies that are not the record's. They are "
    "the whole multiples of Δf = 1/T, where T is the number of samples times the time step.",
}


def random_spectrum(rng: np.random.Generator, df: float) -> Function:
    """Return a spectrum that falls steeply enough to tell its first frequencies apart."""
    level, corner = rng.uniform(2, 4), rng.uniform(1.5, 2.5) * df
    return lambda f: level / (1 + np.abs(f) / corner) ** (5 / 3)


def screen(trial: Trial, c: np.ndarray, variances: Array) -> None:
    """Fail if a few draws of ``c[draw, frequency]`` are far from these variances."""
    parts = np.mean(np.array([c.real, c.imag]) ** 2 / variances, axis=(1, 2))
    trial.expect("the size of both parts", np.log(2 * parts), 0, atol=4.5 * (2 / c.size) ** 0.5)


def require_frequencies(trial: Trial, arguments: Arguments) -> None:
    """Fail unless the answer takes its spectrum at the record's own frequencies.

    A grid that is a few per cent off would hide in the scatter of the coefficients. One that is
    shifted by a bin, or in rad/s, is left for `require_size` to name.
    """
    asked: list[float] = []

    def watched(f: Array) -> Any:
        asked.extend(np.ravel(f))
        return arguments["spectrum"](f)

    trial.call_unchecked({**arguments, "spectrum": watched})
    if not asked:
        trial.fail("You never call the spectrum that is passed in. Use it, not the notebook's.")
    f = spectral.frequencies(arguments["n"], arguments["dt"])[:-1]
    grids = (f, f - f[0], f + f[0], 2 * np.pi * f)
    if not any(np.isclose(grid[:, None], asked).any(axis=1).all() for grid in grids):
        trial.blame("wrong frequencies", f"The lowest should be {f[0]:.6g} Hz.")


def require_gaussian(trial: Trial, c: np.ndarray) -> None:
    """Fail unless ``c[draw, frequency]`` are independent and complex Gaussian, of whatever size.

    The margins suit 2,000 values or more.
    """
    size = np.sqrt(np.mean(np.abs(c) ** 2, axis=0))
    if size.min() <= 1e-12 * size.max():
        trial.fail("Some of your frequencies carry no variance at all.")
    r = c / size
    parts = np.sqrt(2) * np.stack([r.real, r.imag])
    weaker = np.mean(parts**2, axis=(1, 2)).min()
    if weaker < 1e-12:
        trial.blame("real coefficients")
    if weaker < 0.8:
        trial.blame("parts of unequal size")
    if np.allclose(np.abs(r.real), np.abs(r.imag)):
        trial.blame("one number for both parts")
    scatter = r - r.mean(axis=0)
    if abs(np.mean(scatter[:, 1:] * scatter[:, :-1].conj())) > 0.5 * np.mean(np.abs(scatter) ** 2):
        trial.blame("same random numbers at every frequency")
    if np.allclose(np.abs(r), 1):
        trial.blame("fixed amplitudes")
    kurtosis = excess_kurtosis(parts)
    if kurtosis < -0.7:
        trial.blame("uniform for Gaussian")
    trial.expect("the mean of your random numbers", parts.mean(axis=(1, 2)), 0, atol=0.15)
    # Dividing by a size taken from the same few draws trims the tails a little.
    if abs(kurtosis + 3 / len(c)) > 0.5:
        trial.fail("The real and imaginary parts of your coefficients are not Gaussian.")
    trial.expect("the evenness of your phases", abs(np.mean(r**2)), 0, atol=0.16)


def require_size(trial: Trial, c: np.ndarray, spectrum: Function, n: int, df: float) -> float:
    """Fail unless ``c[draw, k − 1]`` has the mean square S(k Δf) Δf / 2.

    A known slip is only noted. Return the factor that it puts on the last mean square.
    """
    f, power = df * np.arange(1, c.shape[1] + 1), np.mean(np.abs(c) ** 2, axis=0)
    S, turn = spectrum(f), 2 * np.pi
    right = S * df / 2

    def fits(model: Array) -> bool:
        ratio = power / model
        each = np.abs(np.log(ratio)).max() < 7 / np.sqrt(len(c))
        return bool(each and abs(ratio.mean() - 1) < 5.5 / np.sqrt(c.size))

    if fits(right):
        return 1
    in_omega = spectrum(turn * f) * df / 2
    slips = {
        "missing √2": [2 * right, 4 * right],
        "half the variance": [right / 2],
        "coefficients halved": [right / 4],
        "missing Δf": [right / df, right / df**2, right * n],
        "missing N": [right / n**2, right * n**2],
        "missing root": [right**2, right**2 / 2, 2 * right**2, right * S],
        "stray 2π": [turn * right, right / turn, in_omega, turn * in_omega],
        "frequencies shifted": [spectrum(f - df) * df / 2, spectrum(f + df) * df / 2],
    }
    detail = f"Your coefficients carry {power.sum() / right.sum():.3g} times the right variance."
    for name, models in slips.items():
        for model in filter(fits, models):
            trial.note(name, detail)
            return float(model[-1] / right[-1])
    trial.fail("Your coefficients do not have the mean square S Δf / 2 at each frequency.", detail)


def excess_kurtosis(values: Array) -> float:
    """Return what `scipy.stats.kurtosis` does, whose import would hold up the first check."""
    return float(np.mean((values - values.mean()) ** 4) / values.var() ** 2 - 3)
