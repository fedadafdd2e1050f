import numpy as np
import pandas as pd
from scipy import signal, stats

from course_utils import spectral


def periodogram_with(scale=None, power=None, last=None, axis=None, keep=slice(1, None)):
    """A textbook periodogram, with any of its steps replaced."""

    def periodogram(x, fs):
        n, X = len(x), np.fft.rfft(x)
        S = (power(X) if power else abs(X) ** 2) * (scale(n, fs) if scale else 2 / (n * fs))
        S[-1] *= last(n) if last else 1 if n % 2 else 0.5
        return (axis(n, fs) if axis else np.fft.rfftfreq(n, 1 / fs))[keep], S[keep]

    return periodogram


def periodogram_by_sums(x, fs):
    n = len(x)
    f, S = [], []
    for k in range(n // 2 + 1):
        X = sum((x - x.mean()) * np.exp(-2j * np.pi * k * np.arange(n) / n))
        f.append(k * fs / n)
        S.append(X * X.conjugate() / n / fs * (1 if 2 * k in (0, n) else 2))
    return f, S


def both_halves(x, fs):
    return np.fft.fftfreq(len(x), 1 / fs), abs(np.fft.fft(x - x.mean())) ** 2 / len(x) / fs


def first_half(x, fs):
    return [values[: len(x) // 2] for values in both_halves(x, fs)]


WRONG_PERIODOGRAMS = [
    ("factor 2", periodogram_with(scale=lambda n, fs: 1 / (n * fs), last=lambda n: 1)),
    ("factor 2", periodogram_with(scale=lambda n, fs: 1 / (n * fs))),
    ("factor 2", first_half),
    ("factor 2 applied twice", periodogram_with(scale=lambda n, fs: (2 / n) ** 2 * n / fs)),
    ("two-sided spectrum", both_halves),
    ("factor 2π", periodogram_with(scale=lambda n, fs: 1 / (np.pi * n * fs))),
    ("factor 2π", periodogram_with(scale=lambda n, fs: 1 / (2 * np.pi * n * fs))),
    ("factor 2π", periodogram_with(axis=lambda n, fs: 2 * np.pi * np.fft.rfftfreq(n, 1 / fs))),
    ("missing N", periodogram_with(scale=lambda n, fs: 2 / fs)),
    ("missing N", periodogram_with(scale=lambda n, fs: 2 / (n**2 * fs), keep=slice(None))),
    ("missing fs", periodogram_with(scale=lambda n, fs: 2 / n)),
    ("multiplied by fs", periodogram_with(scale=lambda n, fs: 2 / n * fs)),
    ("missing N and fs", periodogram_with(scale=lambda n, fs: 1, last=lambda n: 1)),
    ("power per bin", lambda x, fs: signal.periodogram(x, fs, scaling="spectrum")),
    ("modulus missing", periodogram_with(power=lambda X: X**2)),
    ("mean left in", periodogram_with(keep=slice(None))),
    ("mean left in", lambda x, fs: signal.periodogram(x, fs, detrend=False)),
    ("Nyquist bin doubled", periodogram_with(last=lambda n: 1)),
    ("last bin of an odd N not doubled", periodogram_with(last=lambda n: 0.5)),
    ("last bin missing", periodogram_with(keep=slice(1, -1))),
    (
        "negative Nyquist frequency",
        periodogram_with(axis=lambda n, fs: np.fft.fftfreq(n, 1 / fs)[: n // 2 + 1]),
    ),
    ("rate used as step", periodogram_with(axis=np.fft.rfftfreq)),
    ("frequencies not in Hz", periodogram_with(axis=lambda n, fs: np.fft.rfftfreq(n))),
    ("frequencies shifted", periodogram_with(axis=lambda n, fs: np.arange(-1, n // 2) * fs / n)),
    (
        "frequencies stretched",
        periodogram_with(axis=lambda n, fs: np.linspace(0, fs / 2, n // 2 + 1)),
    ),
    (None, periodogram_with(scale=lambda n, fs: 2 / ((n - 1) * fs))),
    (None, lambda x, fs: signal.periodogram(x, fs, nfft=256)),
]


def averaged(periodogram=spectral.periodogram, forth=lambda S: S, back=lambda S: S):
    def average(x, fs, segments):
        length, total = len(x) // segments, 0
        for i in range(segments):
            f, S = periodogram(x[i * length : (i + 1) * length], fs)
            total = total + forth(np.array(S))
        return f, back(total / segments)

    return average


def smoother(edges, average=np.mean, centre=None, inside=None, skip=True, merge=True):
    """A smoother that loops over its bins, with any of its steps replaced."""

    def log_bin(f, S, per_decade):
        limits = edges(f, per_decade)
        bins = [
            (a, b, np.flatnonzero(inside(f, a, b) if inside else (f >= a) & (f < b)))
            for a, b in zip(limits, limits[1:])
        ]
        bins = [(a, b, members) for a, b, members in bins if members.size or not skip]
        if merge and bins[-1][2].size == 1:
            bins.pop()
        centres = [centre(a, b) if centre else f[members].mean() for a, b, members in bins]
        return centres, [average(S[members]) for _, _, members in bins]

    return log_bin


def from_lowest(f, n):
    return f[0] * 10 ** (np.arange(n * np.log10(f[-1] / f[0]) + 2) / n)


def end_to_end(f, n):
    decades = np.log10(f[[0, -1]])
    return np.logspace(*decades, int(n * np.ptp(decades)))


def from_highest(f, n):
    return 1.000001 * f[-1] / 10 ** (np.arange(8 * n, -1, -1) / n)


def log_bin_by_groups(f, S, per_decade, merge=True):
    label = np.round(per_decade * np.log10(f))
    if merge:
        label[-1] = label[-2]
    groups = pd.DataFrame({"log_f": np.log(f), "S": S}).groupby(label).mean()
    return np.exp(groups.log_f), groups.S


def log_bin_by_histogram(f, S, per_decade):
    edges = np.geomspace(f[0], f[-1], int(np.ceil(per_decade * np.log10(f[-1] / f[0]))) + 1)
    means = stats.binned_statistic(f, S, bins=edges).statistic
    return ((edges[1:] + edges[:-1]) / 2)[~np.isnan(means)], means[~np.isnan(means)]


def log_bin_by_digitize(f, S, per_decade):
    label = np.digitize(f, np.geomspace(f[0], f[-1], int(per_decade * np.log10(f[-1] / f[0]))))
    return np.transpose([(f[label == j].mean(), S[label == j].mean()) for j in np.unique(label)])


def log_bin_by_slices(f, S, per_decade):
    starts = np.unique(np.searchsorted(f, from_lowest(f, per_decade)))
    runs = [slice(a, b + 1) for a, b in zip(starts, starts[1:])]
    return [f[run].mean() for run in runs], [S[run].mean() for run in runs]


def in_blocks(f, S, per_decade):
    return [[block.mean() for block in np.array_split(a, 3 * per_decade)] for a in (f, S)]


def slope_by_moments(f, S, low, high):
    x, y = np.log2([(a, b) for a, b in zip(f, S) if low < a < high]).T
    return np.mean((x - x.mean()) * y) / x.var()


def slope_by_scipy(f, S, low, high, log=np.log10):
    band = slice(*np.searchsorted(f, [low, high]))
    return stats.linregress(log(f[band]), np.log10(S[band])).slope


def ratio_by_weights(f, S_u, S, low, high, exponent=5 / 3):
    weights = np.where((f > low) & (f < high), f**exponent, 0)
    ratio = (weights @ S) / (weights @ S_u)
    return ratio, 1.414 * ratio / np.count_nonzero(weights) ** 0.5


def ratio_by_loop(f, S_u, S, low, high):
    top = bottom = count = 0
    for i in range(len(f)):
        if low <= f[i] <= high:
            top += S[i] / f[i] ** -1.667
            bottom += S_u[i] / f[i] ** -1.667
            count += 1
    return [top / bottom, top / bottom * np.sqrt(1 / count + 1 / count)]


def ratio_bin_by_bin(f, S_u, S, low, high):
    ratios = (S / S_u)[(f >= low) & (f <= high)]
    return ratios.mean(), ratios.mean() * np.sqrt(2 / len(ratios))


RIGHT = {
    "periodogram": [periodogram_with(), periodogram_by_sums, signal.periodogram],
    "segment_average": [
        averaged(),
        averaged(periodogram_with()),
        lambda x, fs, m: signal.welch(x, fs, "boxcar", len(x) // m, noverlap=0),
    ],
    "log_bin": [
        smoother(from_lowest),
        smoother(from_lowest, centre=lambda a, b: np.sqrt(a * b)),
        smoother(end_to_end, centre=lambda a, b: (a + b) / 2),
        smoother(from_highest, merge=False),
        log_bin_by_groups,
        log_bin_by_histogram,
    ],
    "spectral_slope": [slope_by_moments, slope_by_scipy],
    "isotropy_ratio": [ratio_by_weights, ratio_by_loop],
}

WRONG_SMOOTHERS = [
    ("linear bins", smoother(lambda f, n: np.linspace(f[0], f[-1], n + 1))),
    ("linear bins", in_blocks),
    ("uneven bins", smoother(lambda f, n: np.linspace(0, 1.01 * f[-1] ** 0.5, 3 * n) ** 2)),
    ("empty bins", smoother(from_lowest, skip=False)),
    ("empty bins", smoother(from_lowest, lambda S: S.sum() / max(S.size, 1), max, skip=False)),
    ("values repeated", lambda f, S, n: np.repeat(smoother(from_lowest)(f, S, n), 2, axis=1)),
    ("lone Nyquist bin", smoother(from_lowest, merge=False)),
    ("lone Nyquist bin", lambda f, S, n: log_bin_by_groups(f, S, n, merge=False)),
    ("lone Nyquist bin", log_bin_by_digitize),
    ("log S averaged", smoother(from_lowest, stats.gmean)),
    ("amplitudes averaged", smoother(from_lowest, lambda S: np.mean(S**0.5) ** 2)),
    ("sum for mean", smoother(from_lowest, np.sum)),
    ("too many bins", smoother(lambda f, n: f[0] * np.exp(np.arange(10 * n) / n))),
    ("too many bins", smoother(lambda f, n: from_lowest(f, 15))),
    ("too many bins", lambda f, S, n: (f, S)),
    ("too few bins", smoother(lambda f, n: np.geomspace(f[0], f[-1], n + 1))),
    ("too few bins", smoother(lambda f, n: from_lowest(f, 10))),
    ("values lost", smoother(from_lowest, inside=lambda f, a, b: (f > a) & (f < b))),
    ("values lost", smoother(lambda f, n: from_lowest(f, n)[:-2])),
    ("values counted twice", log_bin_by_slices),
    ("frequency off centre", smoother(from_lowest, centre=min)),
    ("frequency off centre", smoother(from_lowest, centre=lambda a, b: np.log10(a * b) / 2)),
    (None, smoother(from_lowest, np.median)),
]

WRONG = [
    *[("periodogram", name, answer) for name, answer in WRONG_PERIODOGRAMS],
    ("periodogram", "amplitudes for powers", periodogram_with(power=abs)),
    ("periodogram", "imaginary part dropped", periodogram_with(power=lambda X: X.real**2)),
    (
        "periodogram",
        "frequencies shifted",
        lambda x, fs: (np.fft.rfftfreq(len(x), 1 / fs), periodogram_with()(x, fs)[1]),
    ),
    ("periodogram", "window applied", signal.welch),
    ("periodogram", "trend removed", lambda x, fs: signal.periodogram(signal.detrend(x), fs)),
    *[("segment_average", name, averaged(answer)) for name, answer in WRONG_PERIODOGRAMS],
    ("segment_average", "amplitudes for powers", averaged(back=np.sqrt)),
    ("segment_average", "amplitudes averaged", averaged(forth=np.sqrt, back=np.square)),
    ("segment_average", "log S averaged", averaged(forth=np.log10, back=lambda S: 10**S)),
    (
        "segment_average",
        "calls the course's function",
        lambda x, fs, m: spectral.periodogram(x, fs, segments=m),
    ),
    *[("log_bin", name, answer) for name, answer in WRONG_SMOOTHERS],
    ("spectral_slope", "two kinds of logarithm", lambda *a: slope_by_scipy(*a, log=np.log)),
    ("spectral_slope", "band ignored", lambda f, S, low, high: slope_by_scipy(f, S, 0, 99)),
    ("isotropy_ratio", "mean of ratios", ratio_bin_by_bin),
    ("isotropy_ratio", "not compensated", lambda *a: ratio_by_weights(*a, exponent=0)),
]
