"""Estimate a spectrum or an autocorrelation from a series."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft, special

from .._arguments import Array, finite, non_negative, positive, series, whole


def periodogram(x: ArrayLike, fs: float, segments: int = 1) -> tuple[Array, Array]:
    """Return the one-sided spectrum of a series, averaged over equal segments.

    For a segment of N values with discrete Fourier transform X_k,

        S(f_k) = 2 |X_k|² / (N fs),   f_k = k fs / N,   k = 1 … N // 2,

    without the 2 at the Nyquist frequency. Then Σ S Δf is the variance of the segment.

    Parameters
    ----------
    x : array_like
        The series, evenly sampled.
    fs : float
        Sampling frequency in Hz.
    segments : int
        Number of pieces to average. Each loses its own mean. Values left over at the end
        are not used.

    Returns
    -------
    f, S : ndarray
        Frequencies in Hz, without f = 0, and the spectrum in (unit of x)² / Hz.
    """
    x, fs, segments = series("x", x), positive("fs", fs), whole("segments", segments)
    length = x.size // segments
    if length < 2:
        raise ValueError(f"segments must be at most {x.size // 2} for {x.size} values of x.")
    pieces = x[: segments * length].reshape(segments, length)
    return _mean_spectrum(pieces, fs, np.ones(length))


def welch(x: ArrayLike, fs: float, length: int) -> tuple[Array, Array]:
    """Return Welch's spectrum: the mean over Hann-windowed segments that overlap by half.

    Each segment has `length` values. The other arguments and the result are as in `periodogram`.
    It equals ``scipy.signal.welch(x, fs, nperseg=length)`` without f = 0. That call fails on a
    long record in a browser, where an array cannot span more than 2 GB.
    """
    x, fs, length = series("x", x), positive("fs", fs), whole("length", length, least=2)
    if length > x.size:
        raise ValueError(f"length must be at most the {x.size} values of x, not {length}.")
    starts = range(0, x.size - length + 1, length - length // 2)
    pieces = np.array([x[start : start + length] for start in starts])
    return _mean_spectrum(pieces, fs, np.sin(np.pi * np.arange(length) / length) ** 2)


def _mean_spectrum(pieces: Array, fs: float, window: Array) -> tuple[Array, Array]:
    """Return f, and the mean spectrum of the rows, each without its mean and faded by `window`."""
    X = fft.rfft((pieces - pieces.mean(axis=1, keepdims=True)) * window)[:, 1:]
    S = 2 * np.mean(X.real**2 + X.imag**2, axis=0) / (fs * np.sum(window**2))
    if window.size % 2 == 0:
        S[-1] /= 2  # the Nyquist frequency has no mirror image
    return fft.rfftfreq(window.size, 1 / fs)[1:], S


def confidence_band(S: ArrayLike, averages: ArrayLike, level: float = 0.95) -> tuple[Array, Array]:
    """Return the limits that hold the true spectrum with probability `level`.

    The mean of M independent raw estimates is S_true χ²(ν) / ν with ν = 2M, so the limits are
    ν S / χ²_{(1 + level)/2}(ν) and ν S / χ²_{(1 − level)/2}(ν).

    Parameters
    ----------
    S : array_like
        The estimated spectrum.
    averages : array_like
        M, the number of raw estimates behind each value of `S`: one number, or one for each.
    level : float
        Probability, between 0 and 1.
    """
    S, dof = non_negative("S", S), 2 * finite("averages", averages)
    if np.any(dof <= 0):
        raise ValueError("averages must be positive: a raw spectrum has averages=1.")
    if dof.size > 1 and dof.shape != S.shape:
        raise ValueError(f"averages must be one number or have the shape of S, {S.shape}.")
    if not 0 < level < 1:
        raise ValueError(f"level must lie between 0 and 1, not {level}.")
    low, high = (special.chdtri(dof, above) for above in ((1 + level) / 2, (1 - level) / 2))
    return dof * S / high, dof * S / low


def autocorrelation(x: ArrayLike, max_lag: int) -> Array:
    """Return the autocorrelation of a series at lags 0 … `max_lag` (in samples).

        ρ_k = Σ_{n < N − k} x′_n x′_{n+k} / Σ x′_n²,   x′ = x − mean(x)

    The series does not wrap round, and every lag is divided by the same sum, so |ρ| ≤ 1.
    """
    x, max_lag = series("x", x), whole("max_lag", max_lag, least=0)
    if max_lag >= x.size:
        raise ValueError(f"max_lag must be less than the {x.size} values of x, not {max_lag}.")
    if np.ptp(x) == 0:
        raise ValueError("x is constant, so it has no autocorrelation.")
    padded = fft.next_fast_len(x.size + max_lag, real=True)  # zeros, so that no lag wraps round
    sums = fft.irfft(np.abs(fft.rfft(x - x.mean(), padded)) ** 2, padded)[: max_lag + 1]
    return sums / sums[0]
