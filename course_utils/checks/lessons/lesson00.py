"""Checks for lesson 00: sampling, Parseval's theorem and aliasing."""

import math
from collections.abc import Iterator

import numpy as np

from course_utils import spectral
from course_utils._arguments import Array

from ..diagnosis.comparison import compare
from ..engine import Arguments, Exercise, Slip, no_slip


def _sizes_and_rates(rng: np.random.Generator) -> Iterator[Arguments]:
    yield {"n": int(rng.integers(4, 7)), "fs": float(rng.choice([2, 4, 8]))}
    # Steps that floats hold exactly: whether a range of floats gains a value must not be luck.
    for fs in (0.125, 32.0):
        yield {"n": int(rng.integers(50, 500)), "fs": fs}


def _sample_times(n: int, fs: float, slip: Slip = no_slip) -> Array:
    first = slip("late start", 0, 1)
    count = slip("one sample too many", n, n + 1)
    count = slip("count taken for duration", count, math.ceil(count * fs))
    stretch = slip("end point included", 1, n / max(n - 1, 1))
    return np.arange(first, first + count) * stretch / slip("rate used as step", fs, 1 / fs)


SAMPLE_TIMES = Exercise(
    "sample_times",
    _sample_times,
    returns=["t"],
    judge=compare(_sizes_and_rates),
    mistakes={
        "end point included": "Your last sample falls at T = N Δt, which stretches every step. N "
        "samples have only N − 1 steps between them. When is the last one taken?",
        "one sample too many": "Your steps are right, but there are N + 1 times. The one at T = N "
        "Δt belongs to the next record.",
        "rate used as step": "Your samples are fs seconds apart. fs is the number of samples in a "
        "second: how long is one step?",
        "late start": "Your steps are right, but the first sample should be at t = 0.",
        "count taken for duration": "Your steps are right, but your times run on to n seconds. n "
        "counts the samples.",
    },
)


def _transforms(rng: np.random.Generator) -> Iterator[Arguments]:
    for odd in (0, 1):
        n = 2 * int(rng.integers(10, 30)) + odd
        yield {"X": np.fft.fft(rng.uniform(4, 9) + spectral.ar1(0.5, n, rng))}


def _parseval(X: np.ndarray, slip: Slip = no_slip) -> float:
    n, k = X.size, np.arange(X.size)
    low, lower = k <= n // 2, k < n // 2
    weight = np.where(k == 0, slip("mean left in", 0, 1), slip("factor 2", 1, 2, low, lower))
    weight = weight * slip("Nyquist bin miscounted", 1, 2 * low, 2 * lower)
    size = slip("modulus missing", np.abs(X), X, X.real)
    power, outer = slip("amplitudes for powers", (2, 1), (1, 1), (1, 2))
    n = slip("the notebook's N", slip("divided by N − 1", n, n - 1, (n * (n - 1)) ** 0.5), 64)
    return np.sum(weight * size**power) ** outer / n**2 * slip("missing N", 1, n, n**2)


PARSEVAL = Exercise(
    "parseval",
    _parseval,
    returns=["variance"],
    judge=compare(_transforms, by_hand=[[np.fft.fft([3, 1, 0, 0])]]),
    mistakes={
        "mean left in": "You have the mean square, which is the variance plus the square of the "
        "mean. Which coefficient holds the mean?",
        "missing N": "You divide by N too few times. The amplitude of a wave is X/N, and it is the "
        "whole amplitude that is squared.",
        "divided by N − 1": "You divide by N − 1 where N belongs. Did you count after "
        "leaving out the mean, or aim at the sample variance? Here both factors are N, the length "
        "of the whole of X.",
        "the notebook's N": "You divide by 64, the length of this lesson's series. The check "
        "brings series of other lengths: find N from X.",
        "factor 2": "Your result is twice the variance, or about half of it. X holds both the "
        "positive and the negative frequencies: does each coefficient count exactly once?",
        "Nyquist bin miscounted": "You double one half of X. For even N, the middle coefficient "
        "has no mirror image and counts once. It is simpler to sum over both halves.",
        "amplitudes for powers": "You add up amplitudes. Variance is made of their squares: square "
        "each, then add.",
        "modulus missing": "X is complex, so X² is not |X|², and neither is the square of its real "
        "part. Take the modulus of each coefficient before you square it.",
    },
)


def _frequencies_and_rates(rng: np.random.Generator) -> Iterator[Arguments]:
    # f / fs: just above Nyquist, below it, then past fs on both sides of a fold, and on the folds.
    for ratio in (0.6, 0.1, 2.6, 1.1, 7.1, 3.3, 0.8):
        fs = float(rng.integers(4, 21))
        yield {"f": round(fs * (ratio + rng.uniform(0, 0.1)), 2), "fs": fs}
    for ratio in (0.5, 1, 1.5):
        yield {"f": ratio * fs, "fs": fs}
    yield {"f": fs + 0.25, "fs": 2 * fs + 1}  # Just below a Nyquist frequency that is not whole.


def _alias(f: float, fs: float, slip: Slip = no_slip) -> float:
    period = slip("multiples of Nyquist", fs, fs / 2)
    nearest = slip("not folded", round(f / period), f // period)
    nearest = slip("folded only once", nearest, min(nearest, 1))
    nearest = slip("always folded", nearest, 1, f // period + 1)
    if slip("always folded", False, False, False, True):
        return fs - f
    if slip("folded only once", False, False, True):
        return fs - f if f > fs / 2 else f
    rest = slip("wrapped at Nyquist", f - period * nearest, f % (fs / 2))
    return slip("negative frequency", abs(rest), rest, -rest, -abs(rest))


ALIAS = Exercise(
    "alias",
    _alias,
    returns=["f_alias"],
    judge=compare(_frequencies_and_rates),
    mistakes={
        "not folded": "Your result lies above the Nyquist frequency. The nearest multiple of fs "
        "may be above f as well as below it.",
        "wrapped at Nyquist": "Past the Nyquist frequency your alias starts again from 0. Watch "
        "the slider: it should turn round and come back down.",
        "negative frequency": "The size is right, but the sign is not. A cosine at −f is the one "
        "at +f.",
        "folded only once": "That works for low frequencies, but f can be many times fs. Every "
        "multiple of fs looks like 0 Hz.",
        "always folded": "You move a frequency that is below Nyquist. Such a wave is sampled often "
        "enough, and appears where it is.",
        "multiples of Nyquist": "You measure from the nearest multiple of fs/2. It is the "
        "multiples of fs that look like 0 Hz.",
    },
)

EXERCISES = [SAMPLE_TIMES, PARSEVAL, ALIAS]
