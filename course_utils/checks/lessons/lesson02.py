"""Checks for lesson 02, turbulence spectra."""

from collections.abc import Callable, Iterator

import numpy as np
import scipy  # Its parts load at their first use, so later lessons need not wait for them.
from numpy.typing import NDArray

from course_utils import spectral
from course_utils._arguments import Array

from ..diagnosis.comparison import compare
from ..engine import Arguments, Exercise, Slip, Trial, no_slip


def _without_empty_mean(f: Array, S: Array) -> tuple[Array, Array]:
    """Drop f = 0 if the mean was removed, so that nothing is there."""
    if f[0] == 0 and abs(S[0]) <= 1e-12 * np.abs(S).max():
        return f[1:], S[1:]
    return f, S


def _gusts(rng: np.random.Generator, n: int) -> Arguments:
    return {"x": rng.uniform(4, 9) + spectral.ar1(0.6, n, rng), "fs": rng.uniform(7, 19)}


def _series(rng: np.random.Generator) -> Iterator[Arguments]:
    # Both parities of N, and of N // 2.
    for remainder in (0, 1, 2, 3):
        yield _gusts(rng, 4 * int(rng.integers(17, 30)) + remainder)


def _series_and_segments(rng: np.random.Generator) -> Iterator[Arguments]:
    for segments, odd, left_over in ((6, 0, 0), (3, 1, 0), (5, 0, 3)):
        length = 2 * int(rng.integers(17, 30)) + odd
        yield {**_gusts(rng, segments * length + left_over), "segments": segments}


def _spectra(x: Array, fs: float, slip: Slip) -> tuple[Array, Array]:
    """Return f, and the raw spectrum of each row of `x`."""
    n, turn = x.shape[-1], 2 * np.pi
    k = np.arange(slip("two-sided spectrum", n // 2 + 1, n))
    X = np.fft.fft(x - slip("mean left in", x.mean(axis=-1, keepdims=True), 0, 0))[..., k]
    S = slip("imaginary part dropped", slip("modulus missing", np.abs(X), X), X.real) ** 2
    fold = np.where(2 * k == n, slip("Nyquist bin doubled", 1.0, 2), 2)
    fold[0] = slip("mean left in", 2, 1, 2)
    fold[-1] /= slip("last bin of an odd N not doubled", 1, 1 + n % 2)
    fold = slip("two-sided spectrum", slip("factor 2", fold, fold / 2, 1), 1)
    fold = fold * slip("factor 2 applied twice", 1, 2, fold) * slip("factor 2π", 1, 1 / turn, turn)
    scale = slip("missing N", 1 / n, 1, 1 / n**2) * slip("missing fs", 1 / fs, 1)
    scale = slip("power per bin", slip("missing N and fs", scale, 1), 1 / n**2)
    S = S * fold * scale * slip("multiplied by fs", 1, fs**2)
    S = slip("amplitudes for powers", S, np.sqrt(S), fold * scale * np.abs(X), fold * np.abs(X) / n)

    df = slip("frequencies not in Hz", slip("rate used as step", fs, 1 / fs) / n, 1 / n, 1)
    df = slip("frequencies stretched", df, fs / 2 / (n // 2), fs / (n - 1))
    k = slip("two-sided spectrum", k, np.fft.fftfreq(n, 1 / n))
    k = np.where(2 * k == n, slip("negative Nyquist frequency", 1, -1) * k, k)
    f = (k + slip("frequencies shifted", 0, -1, 1)) * df * slip("factor 2π", 1, 1, 1, turn)
    kept = slice(slip("mean left in", 1, 0, 0), slip("last bin missing", None, -1))
    return slip("frequencies shifted", f[kept], f[kept], f[kept], f), S[..., kept]


_SCALING = {
    "factor 2 applied twice": "Your spectrum holds twice the variance. Folding doubles the power, "
    "once. Did you double the amplitude before squaring it, or double a spectrum that was "
    "one-sided already?",
    "two-sided spectrum": "You return both halves of the DFT, and the upper half is the negative "
    "frequencies. Stop at the Nyquist frequency, and let a factor 2 carry the power of the mirror "
    "images.",
    "factor 2π": "There is a stray 2π. It belongs to ω and to spectra per rad/s. Here f is in Hz "
    "and S is per Hz.",
    "missing N": "The level of your spectrum depends on the number of samples, and it should not. "
    "N enters twice: in the power |X/N|², and in the bin width Δf that you divide it by.",
    "missing fs": "Your spectrum is right only for fs = 1. S is variance per Hz. If the same "
    "samples came twice as fast, their variance would spread over twice the band: what must S do?",
    "missing N and fs": "The shape is right, but the scale has lost or misplaced both N and fs. "
    "Form the power of each bin, then divide by the bin width. The area Σ S Δf must be the "
    "variance.",
    "factor 2": "Your spectrum holds half the variance. You kept only f > 0: where did the power "
    "at negative f go?",
    "power per bin": "Your values add up to the variance, so they are powers per bin. A spectrum "
    "is power per Hz: it is the area that must be the variance. How wide is a bin?",
    "amplitudes for powers": "You return amplitudes, which go as the square root of the spectrum. "
    "Variance is made of their squares.",
    "modulus missing": "X is complex, so X² is not |X|², and neither is the square of its real "
    "part. Take the modulus of each coefficient before you square it.",
    "imaginary part dropped": "You square only the real part of each coefficient, and lose the "
    "power of the sines. Square the modulus.",
    "mean left in": "Your value at f = 0 holds the mean, which is no part of the variance. Remove "
    "the mean of whatever you transform, or leave that bin out.",
    "Nyquist bin doubled": "Your last value is twice too large. For even N the last bin is the "
    "Nyquist frequency. Has it a mirror image to fold?",
    "last bin of an odd N not doubled": "For odd N your last value is half what it should be. No "
    "bin then falls on the Nyquist frequency, so the last one has a mirror image like all the "
    "others.",
    "last bin missing": "Your spectrum stops one bin early. It runs up to and including k = N // "
    "2, and a slice leaves out its end.",
    "negative Nyquist frequency": "Your last frequency is negative: fftfreq files the Nyquist bin "
    "under −fs/2. In a one-sided spectrum it is at +fs/2.",
    "rate used as step": "Your frequencies fall as fs rises. NumPy's fftfreq and rfftfreq want the "
    "time step, not the sampling rate.",
    "frequencies not in Hz": "Your frequencies do not depend on fs, so they count cycles per "
    "sample or per record. Bin k has k cycles in the time T: how long is T?",
    "frequencies shifted": "Your values of S are right, but each stands one bin from its "
    "frequency. If you cut f = 0 from one array, cut it from the other too.",
    "frequencies stretched": "Your frequencies have the wrong spacing. It is Δf = fs/N, with N the "
    "length of what you transform. For odd N the last one falls short of fs/2.",
    "multiplied by fs": "Your S grows with fs, and it should fall. Does fs stand where the time "
    "step belongs, or are brackets missing? Python reads a / N * fs as (a / N) * fs.",
}


def _periodogram(x: Array, fs: float, slip: Slip = no_slip) -> tuple[Array, Array]:
    if kept := slip("window applied", None, slice(None), slice(1, None)):
        f, S = scipy.signal.periodogram(x, fs, "hann")
        return f[kept], S[kept]
    return _spectra(scipy.signal.detrend(x) if slip("trend removed") else x, fs, slip)


PERIODOGRAM = Exercise(
    "periodogram",
    spectral.periodogram,
    returns=["f", "S"],
    judge=compare(_series, _periodogram, by_hand=[(np.array([3.0, 1, 0, 0]), 2.0)]),
    tidy=_without_empty_mean,
    mistakes={
        "window applied": "Your series is faded by a window, as SciPy's welch does unless told "
        "otherwise. The raw spectrum uses the whole series as it is.",
        "trend removed": "You remove a straight line, and some of the variance with it. Remove "
        "only the mean.",
        **_SCALING,
    },
)


def _segment_average(
    x: Array, fs: float, segments: int, slip: Slip = no_slip
) -> tuple[Array, Array]:
    length = slip("count used as length", x.size // segments, segments)
    if style := slip(
        "window or overlap",
        None,
        ("hann", None, 0),
        ("hann", None, 1),
        ("hann", 0, 0),
        ("hann", 0, 1),
        ("boxcar", None, 1),
    ):
        f, S = scipy.signal.welch(x, fs, style[0], length, style[1])
        return f[style[2] :], S[style[2] :]
    x = slip("wrong end dropped", x[: x.size // length * length], x[x.size % length :])
    pieces = slip("pieces interleaved", x.reshape(-1, length), x.reshape(length, -1).T)
    f, S = _spectra(slip("averaged before squaring", pieces, pieces.mean(axis=0)[None]), fs, slip)
    f = f / slip("frequencies of the whole record", 1, segments)
    S = slip("one segment only", S, S[:1], S[-1:], S[:1] / segments, S[-1:] / segments)
    mean = slip("amplitudes averaged", S.mean(axis=0), np.sqrt(S).mean(axis=0) ** 2)
    mean = np.exp(np.log(S).mean(axis=0)) if slip("log S averaged") else mean
    mean = mean ** slip("amplitudes for powers", 1, 1, 1, 1, 0.5)
    return f, mean * slip("sum for mean", 1, segments) / slip("divided twice", 1, segments)


SEGMENT_AVERAGE = Exercise(
    "segment_average",
    spectral.periodogram,
    returns=["f", "S"],
    judge=compare(
        _series_and_segments,
        _segment_average,
        by_hand=[(np.array([3.0, 1, 0, 0, 2, 0, 2, 4]), 2.0, 2)],
    ),
    tidy=_without_empty_mean,
    allowed_if=lambda arguments: arguments["segments"] == 1,
    mistakes={
        "amplitudes averaged": "You average amplitudes and then square, which loses up to a fifth "
        "of the variance. It is powers that add: square first.",
        "log S averaged": "You average the logarithm of S. That gives the dips too much weight, "
        "and tends to 0.56 of the true level. Take logarithms only to plot.",
        "averaged before squaring": "You average the pieces, or their complex coefficients. Their "
        "phases differ, so they cancel. Find the spectrum of each piece first.",
        "sum for mean": "Your spectrum is too high by the number of segments. Do you add the "
        "spectra up without averaging, or divide by the bin width of the whole series?",
        "divided twice": "Your spectrum is too low by the number of segments. Divide by it once, "
        "and scale each piece by its own length, not by that of the whole series.",
        "one segment only": "Your result comes from one piece alone. Does each turn of your loop "
        "take a new piece and add to the total? Check the indentation too: the adding belongs "
        "inside the loop, the return after it.",
        "pieces interleaved": "Your pieces are dealt out like cards, one sample to each in turn. "
        "A piece is a run of neighbouring samples: look at the sizes in your reshape, or the step "
        "of your slice.",
        "wrong end dropped": "You drop the samples that are left over from the start of the "
        "series. Here the pieces start at the first sample.",
        "count used as length": "Your pieces are `segments` samples long. That argument says how "
        "many pieces there are.",
        "window or overlap": "This is Welch's estimate, whose pieces are faded by a window or "
        "overlap. Here they lie end to end, as they are.",
        "frequencies of the whole record": "Your frequencies are those of the whole series. A "
        "piece is shorter, so its frequencies lie further apart.",
        **_SCALING,
    },
)

# The log-bin smoother. Its edges and centres are the student's choice, so it has no one output.
#
# The judge smooths random values. Each output is then the mean of only one run of inputs, which
# tells the judge where the answer put its bins.

#: From this raw value on, they lie close enough together to show the edges of a bin.
_DENSE = 100


def _running_mean(S: Array) -> Array:
    return np.cumsum(S) / np.arange(1, S.size + 1)


_WRONG_AVERAGES: dict[str, Callable[[Array], Array]] = {
    "log S averaged": lambda S: np.exp(_running_mean(np.log(S))),
    "amplitudes averaged": lambda S: _running_mean(np.sqrt(S)) ** 2,
    "sum for mean": np.cumsum,
}


def _judge_log_bin(trial: Trial) -> None:
    for per_decade in (int(trial.rng.integers(10, 13)), int(trial.rng.integers(18, 21))):
        size = int(trial.rng.integers(2000, 3000))
        f = _lowest_frequency(trial.rng) * np.arange(1, size, dtype=np.float64)
        S = f ** (-2 / 3) * trial.rng.exponential(size=f.size)
        runs = _judge_bins(trial, f, S, per_decade)
        # End the spectrum just past one of the answer's own edges, to leave the last value alone.
        end = runs[-2, 0] + 1
        _judge_bins(trial, f[:end], S[:end], per_decade)


def _lowest_frequency(rng: np.random.Generator) -> float:
    """Return one that survives a logarithm, so that no answer loses it to a rounding error."""
    f = rng.uniform(0.001, 0.005, 200)
    exact = (10 ** np.log10(f) == f) & (np.exp(np.log(f)) == f)
    return float(f[exact.argmax()])


def _judge_bins(trial: Trial, f: Array, S: Array, per_decade: int) -> NDArray[np.intp]:
    """Judge one call. Return the start and the stop of each bin, as indices of `f`."""
    centres, means = _call(trial, f, S, per_decade)
    summary = f"With per_decade = {per_decade}, you return {means.size} values"
    summary += f" for {np.log10(f[-1] / f[0]):.1f} decades."
    steps = np.diff(centres)[:-1]
    if 3 < means.size < f.size / 2 and np.ptp(steps) < 0.2 * steps.mean() and centres[0] > f[0]:
        trial.blame("linear bins")
    if means.size > f.size / 2:
        trial.blame("too many bins", summary)

    runs = _bins(trial, S, means)
    if runs[-1, 0] == f.size - 1:
        trial.note("lone Nyquist bin", f"The last frequency was {f[-1]:.6g} Hz.")

    # The last bin may be cut short, or have taken in the Nyquist value.
    dense = np.flatnonzero(runs[:-1, 0] >= _DENSE)
    if dense.size < 3:
        trial.blame("too few bins", summary)
    lower, upper = np.log10((f[runs[dense]] + f[runs[dense] - 1]) / 2).T
    width = np.mean(upper - lower)
    if np.ptp(upper - lower) > 0.25 * width + 0.005:
        trial.blame("uneven bins")
    # Bins may be stretched or squeezed a little, so that a whole number of them spans the range.
    tops = np.log10(f[runs[:, 1] - 1])
    fullest = np.max(np.searchsorted(tops, tops + 1) - np.arange(tops.size))
    if width * per_decade < 0.93 or fullest > per_decade + 3:
        trial.blame("too many bins", summary)
    if width * per_decade > 1.25:
        trial.blame("too few bins", summary)

    position, reach = (
        np.log10(centres),
        np.log10(f[runs - np.array([0, 1])]) + np.array([-width, width]),
    )
    inside = (reach[:, 0] <= position) & (position <= reach[:, 1])
    if not inside.all() or np.abs(position[dense] - (lower + upper) / 2).max() > width / 4:
        trial.blame("frequency off centre")
    return runs


def _call(trial: Trial, f: Array, S: Array, per_decade: int) -> tuple[Array, Array]:
    centres, means = trial.call_unchecked({"f": f, "S": S, "per_decade": per_decade})
    if means.ndim == 1:
        empty, repeated = np.isnan(means) | (means == 0), np.diff(means) == 0
        if empty.any() and not empty[1:].all():
            trial.blame("empty bins")
        if repeated.any() and not repeated.all():
            trial.blame("values repeated")
    trial.require_sound("S", means, (means.size,))
    trial.require_sound("f", centres, means.shape)
    return centres, means


def _bins(trial: Trial, S: Array, means: Array) -> NDArray[np.intp]:
    """Return the runs of `S` that have these `means`. Fail unless they take each value once."""
    runs = _find_runs(S, means, _running_mean)
    if runs is None:
        for name, average in _WRONG_AVERAGES.items():
            if (runs := _find_runs(S, means, average)) is not None:
                trial.note(name)
                break
        else:
            trial.fail(
                "Each value of your S should be the plain mean of the raw values in one bin, from "
                "the lowest bin to the highest. Some are not: is it a median, a weighted mean, or "
                "the mean of something else?"
            )
    skipped = runs[:, 0] - np.append(0, runs[:-1, 1])
    if np.any(skipped < 0):
        trial.blame("values counted twice")
    if lost := skipped.sum() + max(S.size - 1 - runs[-1, 1], 0):
        trial.blame("values lost", f"Your bins miss {lost} of the {S.size} raw values.")
    return runs


def _find_runs(
    S: Array, means: Array, average: Callable[[Array], Array]
) -> NDArray[np.intp] | None:
    """Return the start and stop of the run behind each mean, or None if one has no such run."""
    runs, stop = [], 0
    for mean in means:
        for start in (stop, stop + 1, stop - 1, stop + 2):
            misfit = np.abs(average(S[start:]) / mean - 1)
            if start >= 0 and misfit.size and misfit.min() < 1e-9:
                stop = start + int(misfit.argmin()) + 1
                runs.append((start, stop))
                break
        else:
            return None
    return np.array(runs)


LOG_BIN = Exercise(
    "log_bin",
    spectral.log_bin,
    returns=["f", "S"],
    judge=_judge_log_bin,
    off_limits=[spectral.log_bin_counts],
    mistakes={
        "linear bins": "Your bins are equally wide in Hz, so the first swallows whole decades. "
        "They should be equally wide in log f: each edge a fixed multiple of the one before.",
        "uneven bins": "Your bins are not equally wide on a logarithmic axis. Each edge should be "
        "a fixed multiple of the one before.",
        "empty bins": "Some of your values are NaN or zero. Do their bins hold no raw value? At "
        "low frequency a bin can be narrower than Δf: leave such bins out.",
        "values repeated": "Some of your values repeat the one before. Return one for each bin "
        "that holds something: not one for each raw value, and none for an empty bin.",
        "lone Nyquist bin": "Your last bin can hold the highest frequency alone. That is the "
        "Nyquist value, which is not doubled, so the curve would dive. Join it to the bin before, "
        "or leave it out.",
        "log S averaged": "You average the logarithm of S, which comes out low by a factor 0.56. "
        "The bins are logarithmic in f, but the mean within each is a plain one.",
        "amplitudes averaged": "You average the square root of S, which loses a fifth of the "
        "variance. It is powers that add.",
        "sum for mean": "You add up the values in each bin, so wide bins come out too high. S is a "
        "density, and should not depend on the width of the bin.",
        "too many bins": "You return more than per_decade estimates in a decade, which is a "
        "factor of 10 in frequency. Check the base of your logarithm, and how you count the bins.",
        "too few bins": "Your bins are too wide: each factor of 10 in frequency should have "
        "per_decade of them. Check the base of your logarithm, where per_decade enters, and what "
        "you round.",
        "values lost": "Some raw values fall in no bin. Do your edges reach both ends of f, and "
        "where does a frequency go that lies exactly on an edge?",
        "values counted twice": "Some raw values fall in two bins. A bin should include one of its "
        "edges, not both.",
        "frequency off centre": "Your frequencies are not at the middle of their bins, in Hz. Do "
        "you return an edge, or a logarithm? Even an edge shifts the whole curve sideways.",
    },
)


def _raw_spectra(rng: np.random.Generator, *names: str) -> Iterator[Arguments]:
    for _ in range(2):
        df = rng.uniform(0.005, 0.02)
        f = df * np.arange(1, 501)
        shape = (1 + 20 * f) ** -rng.uniform(1.3, 2)
        spectra = {name: rng.uniform(1, 3) * shape * rng.exponential(size=f.size) for name in names}
        # The limits lie between frequencies, so that < and <= are equally right.
        low, high = df * (rng.integers([20, 200], [50, 400]) + 0.5)
        yield {"f": f, **spectra, "low": low, "high": high}


_BAND = {
    "band ignored": "You use the whole spectrum. The law holds only in a band: keep f from low to "
    "high.",
}


def _spectral_slope(f: Array, S: Array, low: float, high: float, slip: Slip = no_slip) -> float:
    band = slip("band ignored", (low <= f) & (f <= high), f > 0)
    f, S = f[band], S[band]
    x, y, ten = np.log(f), np.log(S), np.log(10)
    x, y = slip("logarithm missing", (x, y), (f, S), (f, y), (f, y / ten), (x, S), (x / ten, S))
    x, y = slip("two kinds of logarithm", (x, y), (x / ten, y), (x, y / ten))
    x, y = slip("axes swapped", (x, y), (y, x))
    slope, height = np.polyfit(x, y, 1)
    slope = slip("end points only", slope, (y[-1] - y[0]) / (x[-1] - x[0]))
    return float(
        slip("intercept for slope", slope, height, height / ten) * slip("sign of the slope", 1, -1)
    )


_F, _S = np.array([1.0, 8, 27, 64]), np.array([9.0, 4, 2, 1])
SPECTRAL_SLOPE = Exercise(
    "spectral_slope",
    _spectral_slope,
    returns=["slope"],
    judge=compare(lambda rng: _raw_spectra(rng, "S"), by_hand=[(_F, _S, 0.5, 30.0)]),
    mistakes={
        "logarithm missing": "A power law is a straight line only when both axes are logarithmic.",
        "two kinds of logarithm": "Your slope is off by a factor ln 10 = 2.30. Any base will do, "
        "but use the same for f and for S.",
        "axes swapped": "You fit log f against log S. It is S that scatters, so it goes on the y "
        "axis.",
        "intercept for slope": "That is the height of the line, not its slope. polyfit lists the "
        "highest power first.",
        "end points only": "Your line joins the two ends of the band, and each is uncertain by 100 "
        "%. Fit it to all the values.",
        "sign of the slope": "The size is right, but a spectrum that falls has a negative slope.",
        **_BAND,
    },
)


def _isotropy_ratio(
    f: Array, S_u: Array, S: Array, low: float, high: float, slip: Slip = no_slip
) -> tuple[float, float]:
    band = slip("band ignored", (low <= f) & (f <= high), f > 0)
    weight = f[band] ** slip("not compensated", slip("power without brackets", 5 / 3, 5), 0, -5 / 3)
    top, bottom = slip("ratio upside down", (S[band], S_u[band]), (S_u[band], S[band]))
    ratio = float(
        slip(
            "mean of ratios",
            np.mean(weight * top) / np.mean(weight * bottom),
            np.mean(top / bottom),
        )
    )
    count = slip("all frequencies counted", band.sum(), f.size)
    return ratio, slip("relative error", ratio, 1) * np.sqrt(
        slip("error of one mean only", 2, 1) / count
    )


# Wide enough for 1.667 in place of 5/3, and 1.414 in place of √2.
ISOTROPY_RATIO = Exercise(
    "isotropy_ratio",
    _isotropy_ratio,
    returns=["ratio", "error"],
    judge=compare(
        lambda rng: _raw_spectra(rng, "S_u", "S"), rtol=5e-4, by_hand=[(_F, _S, _S + 1, 0.5, 30.0)]
    ),
    mistakes={
        "mean of ratios": "You divide bin by bin, and then average. A raw S_u is sometimes nearly "
        "zero, and those few bins blow the mean up. Average first, then divide.",
        "ratio upside down": "Your ratio is upside down. The along-wind spectrum S_u goes "
        "underneath.",
        "not compensated": "The lowest frequencies dominate your means. Make each spectrum level "
        "before you average it: what cancels a fall as f^(−5/3)?",
        "power without brackets": "Python reads f**5/3 as (f**5)/3. Put the exponent in brackets.",
        "error of one mean only": "Your error is too small. Both means are uncertain.",
        "relative error": "Your error is a share of the ratio. Return the error itself.",
        "all frequencies counted": "M counts only the frequencies in the band. The length of a "
        "mask of True and False is that of the whole spectrum.",
        **_BAND,
    },
)

EXERCISES = [PERIODOGRAM, SEGMENT_AVERAGE, LOG_BIN, SPECTRAL_SLOPE, ISOTROPY_RATIO]
