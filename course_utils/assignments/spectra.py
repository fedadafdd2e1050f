"""Spectra as students estimate and draw them: the slips of convention, and how to see past them."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from scipy import fft, signal, special

from .. import spectral
from .._arguments import Array
from .curves import RawSpectrum, per_decade, rescaled
from .plots import Curve
from .sheet import Work
from .slips import Slip, subsets

TWO_SIDED = Slip(
    "two-sided spectrum",
    "The spectrum is half of what it should be. Fold in the negative frequencies, so that its "
    "area is the variance.",
)
DOUBLED = Slip(
    "spectrum doubled",
    "The spectrum is twice what it should be. Check that its area is the variance.",
)
ANGULAR = Slip("ω for f", "The frequencies are in rad/s. The sheet asks for Hz, and S per Hz.")
STRAY_TWO_PI = Slip("factor 2π", "The spectrum is per rad/s, but is drawn against f in Hz.")
PER_SAMPLE = Slip(
    "time step left out",
    "Time is counted in samples here, and not in seconds. Bring in the time step.",
)
NO_RATE = Slip("not divided by fs", "The spectrum is off by the factor fs. Check its area.")
NO_LENGTH = Slip("not divided by N", "The spectrum is N times too large. Check its area.")
NO_STEP = Slip(
    "not divided by Δf", "This is the variance in each bin. A spectrum is variance per Hz."
)
UNSCALED = Slip("not scaled", "This is |X|² itself. Scale it, so that its area is the variance.")
_SCALINGS = (STRAY_TWO_PI, NO_RATE, NO_LENGTH, NO_STEP, UNSCALED)
LEVELS = (TWO_SIDED, DOUBLED, *_SCALINGS)
CONVENTIONS = (TWO_SIDED, DOUBLED, PER_SAMPLE, ANGULAR, *_SCALINGS)

LOG_MEAN = Slip(
    "logarithms averaged",
    "The smoothed spectrum lies too low. Average S itself, and not its logarithm.",
)
AMPLITUDE_MEAN = Slip(
    "amplitudes averaged",
    "The mean of the pieces lies too low. Only powers add: square first, and then average.",
)
AVERAGING = (LOG_MEAN, AMPLITUDE_MEAN)
WRONG_BINS = Slip(
    "wrong bins",
    "The bins should be equally wide on a logarithmic axis, with 10 to 20 of them a decade.",
)


def transform(rows: Array, fs: float, window: str = "boxcar") -> tuple[Array, Array]:
    """Return f, and for each whole series the amplitudes whose squares are its spectrum."""
    taper = signal.get_window(window, rows.shape[-1])
    amplitudes = fft.rfft((rows - rows.mean(axis=-1, keepdims=True)) * taper)[..., 1:]
    return spectral.frequencies(taper.size, 1 / fs), amplitudes * np.sqrt(2 / fs / (taper @ taper))


def raw_spectrum(x: Array, fs: float, window: str = "boxcar") -> RawSpectrum:
    f, amplitudes = transform(x, fs, window)
    return RawSpectrum(f, np.abs(amplitudes) ** 2)


def mean_of_pieces(
    rows: Array, fs: float, window: str, length: int, overlap: int = 0
) -> tuple[Array, Array]:
    """Return what `signal.welch` does. That fails on a long record in a browser's 32 bits."""
    starts = range(0, rows.shape[-1] - length + 1, length - overlap)
    f, S = signal.periodogram(np.array([rows[..., i : i + length] for i in starts]), fs, window)
    return f, S.mean(axis=0)


def corrections(work: Work, fs: float, n: int) -> tuple[float, float]:
    """Return the factors on f and on S that undo the `CONVENTIONS` that `work` supposes."""
    factors = {
        TWO_SIDED: (1, 2),
        DOUBLED: (1, 0.5),
        PER_SAMPLE: (fs, 1 / fs),
        ANGULAR: (0.5 / np.pi, 2 * np.pi),
        STRAY_TWO_PI: (1, 2 * np.pi),
        NO_RATE: (1, 1 / fs),
        NO_LENGTH: (1, 1 / n),
        NO_STEP: (1, n / fs),
        UNSCALED: (1, 2 / (n * fs)),
    }
    x, y = np.prod([(1, 1), *(pair for slip, pair in factors.items() if work.did(slip))], axis=0)
    return x, y


def seen_past_slips(
    test: Callable[[Curve], bool],
    work: Work,
    fs: float,
    lengths: Sequence[int],
    premultiplied: bool = False,
) -> Callable[[Curve], bool]:
    """Return `test` for a spectrum drawn with the `CONVENTIONS` and `AVERAGING` that `work` has.

    `lengths` are those that the student may have transformed. A curve with only some of the slips
    passes too, since an estimate and a formula in one figure need not share them.
    """
    # What the wrong mean leaves of raw values, which are exponential: of very many, and of six.
    left = [1.0]
    if work.did(LOG_MEAN):
        left += [np.exp(-np.euler_gamma), special.gamma(1 + 1 / 6) ** 6]
    if work.did(AMPLITUDE_MEAN):
        left += [np.pi / 4, np.pi / 4 + (1 - np.pi / 4) / 6]
    readings = {(1.0, 1.0)}
    made = [slip for slip in CONVENTIONS if work.did(slip)]
    parts = [some for some in subsets(made, len(made)) if some]
    for some, n in itertools.product(parts or [()], lengths):
        x, y = corrections(replace(work, slips=frozenset(some)), fs, n)
        readings |= {(x, y * (x if premultiplied else 1) / share) for share in left}
    return lambda curve: any(test(rescaled(curve, *reading)) for reading in readings)


def is_smoothed(curve: Curve, raw: RawSpectrum, work: Work) -> bool:
    """Say whether the curve is `raw` in 10 to 20 logarithmic bins a decade, or in `WRONG_BINS`."""
    # The ends of a decade may cut through bins, and the last bin may have been dropped.
    if all(8 <= count <= 23 for count in per_decade(curve)):
        return raw.has_estimate(curve)
    return work.did(WRONG_BINS) and curve.size < raw.f.size / 10 and raw.has_estimate(curve, 0.15)
