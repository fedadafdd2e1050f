import numpy as np


def parseval_by_loop(X):
    total = 0
    for k in range(1, len(X)):
        total += X[k] * X[k].conjugate()
    return total / len(X) ** 2


def parseval_in_place(X):
    X[0] = 0
    return np.mean(np.abs(X) ** 2) / len(X)


def parseval_cut_first(X):
    X = X[1:]
    return sum(abs(X / len(X)) ** 2)


def alias_by_subtracting(f, fs):
    while f > fs / 2:
        f -= fs
    return abs(f)


RIGHT = {
    "sample_times": [
        lambda n, fs: [i * (1 / fs) for i in range(n)],
        lambda n, fs: np.linspace(0, n / fs, n, endpoint=False),
        lambda n, fs: np.linspace(0, (n - 1) / fs, n),
        lambda n, fs: np.arange(0, (n - 0.5) / fs, 1 / fs),
    ],
    "parseval": [
        parseval_by_loop,
        parseval_in_place,
        lambda X: (np.vdot(X, X) - X[0] ** 2) / X.size**2,
    ],
    "alias": [
        alias_by_subtracting,
        lambda f, fs: min(f % fs, -f % fs),
        lambda f, fs: np.arccos(np.cos(2 * np.pi * f / fs)) * fs / (2 * np.pi),
    ],
}

WRONG = [
    ("sample_times", "end point included", lambda n, fs: np.linspace(0, n * (1 / fs), num=n)),
    ("sample_times", "one sample too many", lambda n, fs: np.linspace(0, n / fs, n + 1)),
    ("sample_times", "rate used as step", lambda n, fs: np.arange(0, n * fs, fs)),
    ("sample_times", "late start", lambda n, fs: np.cumsum(np.ones(n) / fs)),
    ("sample_times", "count taken for duration", lambda n, fs: np.arange(0, n, 1 / fs)),
    ("parseval", "mean left in", lambda X: sum(abs(X) ** 2) / len(X) ** 2),
    ("parseval", "missing N", lambda X: sum(abs(X[1:]) ** 2) / len(X)),
    ("parseval", "divided by N − 1", parseval_cut_first),
    ("parseval", "the notebook's N", lambda X: sum(abs(X[1:] / 64) ** 2)),
    ("parseval", "factor 2", lambda X: 2 * sum(abs(X[1:] / len(X)) ** 2)),
    ("parseval", "amplitudes for powers", lambda X: sum(abs(X[1:])) ** 2 / len(X) ** 2),
    ("parseval", "modulus missing", lambda X: sum((X[1:] / len(X)) ** 2)),
    ("alias", "not folded", lambda f, fs: f - fs * int(f / fs)),
    ("alias", "wrapped at Nyquist", lambda f, fs: f - fs / 2 if f > fs / 2 else f),
    ("alias", "negative frequency", lambda f, fs: (f + fs / 2) % fs - fs / 2),
    ("alias", "always folded", lambda f, fs: fs - f),
    ("alias", "folded only once", lambda f, fs: f if f <= fs / 2 else abs(fs - f)),
]
