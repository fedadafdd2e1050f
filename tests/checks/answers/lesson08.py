import numpy as np
from scipy import linalg, signal


def gaussian(rng, shape):
    return rng.normal(size=shape) + 1j * rng.normal(size=shape)


def series_with(factor=np.linalg.cholesky, draw=gaussian, scale=1.0):
    def series(y, spectrum, coherence, n, dt, rng):
        f, distance = np.fft.rfftfreq(n, dt), abs(np.subtract.outer(y, y))
        c = np.array(np.broadcast_to(draw(rng, (len(f), len(y))), (len(f), len(y))))
        M = np.array([coherence(fk, distance) * spectrum(fk) * f[1] for fk in f[1:]])
        size = np.sqrt(M[:, :1, :1])
        c[0], c[1:] = 0, (size * factor(M / size**2) @ c[1:, :, None])[..., 0] / 2
        return scale * np.fft.irfft(c, axis=0, norm="forward")

    return series


def series_by_cosines(y, spectrum, coherence, n, dt, rng):
    t, x = dt * np.arange(n), np.zeros((n, len(y)))
    for f in np.arange(1, n // 2) / (n * dt):
        values, vectors = np.linalg.eigh(coherence(f, abs(y[:, None] - y)) * spectrum(f) / (n * dt))
        a, b = (vectors * values**0.5 @ rng.normal(size=(len(y), 2))).T
        x += np.outer(np.cos(2 * np.pi * f * t), a) + np.outer(np.sin(2 * np.pi * f * t), b)
    return x


def upper(M):
    return np.linalg.cholesky(M).swapaxes(-1, -2)


def cholesky_by_hand(M, r):
    W = np.zeros_like(M)
    for j in range(len(M)):
        W[j:, j] = M[j:, j] - W[j:, :j] @ W[j, :j]
        W[j:, j] /= W[j, j] ** 0.5
    return np.array([W @ column for column in r.T]).T


def coherence(f, r, U, hub):
    return np.exp(-12 * ((f * r / U) ** 2 + (0.12 * r / (5.67 * min(hub, 60))) ** 2) ** 0.5)


def squared_estimate(x1, x2, fs, segments):
    return signal.coherence(x1, x2, fs, "boxcar", len(x1) // segments, noverlap=0)


def estimate_by_scipy(*record):
    f, squared = squared_estimate(*record)
    return f, np.sqrt(squared)


def estimate_by_loop(x1, x2, fs, segments):
    S11 = S22 = S12 = 0
    for a, b in zip(np.split(x1, segments), np.split(x2, segments)):
        A, B = (np.fft.fft(x - x.mean())[1 : len(x) // 2 + 1] for x in (a, b))
        S11, S22, S12 = S11 + abs(A) ** 2, S22 + abs(B) ** 2, S12 + A.conj() * B
    return fs / len(a) * np.arange(1, len(A) + 1), abs(S12) / np.sqrt(S11 * S22)


def average_by_loop(u, y, z, hub, R):
    inside = [(i, j) for i, j in np.ndindex(u.shape[1:]) if y[i] ** 2 + (z[j] - hub) ** 2 <= R**2]
    return sum(u[:, i, j] for i, j in inside) / len(inside)


def average_with(indexing):
    def average(u, y, z, hub, R):
        Y, Z = np.meshgrid(y, z, indexing=indexing)
        return [plane[Y**2 + (Z - hub) ** 2 <= R**2].mean() for plane in u]

    return average


RIGHT = {
    "coherent_pair": [
        lambda g, r1, r2: g * r1 + (1 - g * g) ** 0.5 * r2,
        lambda g, r1, r2: g * r1 + np.sin(np.arccos(g)) * r2,
    ],
    "correlated_vector": [cholesky_by_hand, lambda M, r: linalg.sqrtm(M) @ r],
    "iec_coherence": [
        coherence,
        lambda f, r, U, hub: np.exp(-12 * r * abs(f / U + 0.12j / (8.1 * min(0.7 * hub, 42)))),
    ],
    "coherent_series": [series_with(), series_by_cosines],
    "coherence_estimate": [estimate_by_scipy, estimate_by_loop],
    "rotor_average": [average_by_loop, average_with("ij")],
}

SLIPS = [
    ("upper for lower factor", {"factor": upper}),
    ("matrix not factorised", {"factor": lambda M: M}),
    ("matrix not factorised", {"factor": np.sqrt}),
    ("coherence for its square", {"factor": lambda M: np.linalg.cholesky(M**2)}),
    ("coherence for its square", {"factor": lambda M: np.linalg.cholesky(M**0.5)}),
    ("points independent", {"factor": lambda M: M * np.eye(3)}),
    ("one coherence for all frequencies", {"factor": lambda M: np.linalg.cholesky(M[0])}),
    ("same random numbers at every frequency", {"draw": lambda rng, shape: gaussian(rng, 3)}),
    (
        "same random numbers at every point",
        {"draw": lambda rng, shape: gaussian(rng, (shape[0], 1))},
    ),
    ("real coefficients", {"draw": lambda rng, shape: rng.normal(size=shape) + 0j}),
    ("one number for both parts", {"draw": lambda rng, shape: rng.normal(size=shape) * (1 + 1j)}),
    ("parts of unequal size", {"draw": lambda rng, shape: rng.normal(size=(*shape, 2)) @ [1, 3j]}),
    ("fixed amplitudes", {"draw": lambda rng, shape: np.exp(2j * np.pi * rng.random(shape))}),
    (
        "uniform for Gaussian",
        {"draw": lambda rng, shape: rng.random(shape) + 1j * rng.random(shape)},
    ),
    ("missing √2", {"scale": 2**0.5}),
    ("half the variance", {"scale": 0.5**0.5}),
    ("coefficients halved", {"scale": 0.5}),
    ("stray 2π", {"scale": (2 * np.pi) ** 0.5}),
    (None, {"scale": 1.15}),
]


def series_from(spoil):
    """A right method, fed with a spoilt spectrum."""

    def series(y, S, coherence, n, dt, rng):
        return series_with()(y, lambda f: spoil(S, f, n, 1 / (n * dt)), coherence, n, dt, rng)

    return series


WRONG = [
    ("coherent_pair", "coherence for its square", lambda g, a, b: g**0.5 * a + (1 - g) ** 0.5 * b),
    ("correlated_vector", "upper for lower factor", lambda M, r: linalg.cholesky(M) @ r),
    ("correlated_vector", "matrix not factorised", lambda M, r: np.sqrt(M) @ r),
    ("correlated_vector", "factor inverted", lambda M, r: linalg.solve(linalg.cholesky(M).T, r)),
    ("correlated_vector", None, lambda M, r: np.sqrt(np.diag(M))[:, None] * r),
    ("iec_coherence", "coherence for its square", lambda *site: coherence(*site) ** 2),
    *[("coherent_series", name, series_with(**slip)) for name, slip in SLIPS],
    ("coherent_series", "missing Δf", series_from(lambda S, f, n, df: S(f) / df)),
    ("coherent_series", "missing N", series_from(lambda S, f, n, df: S(f) / n**2)),
    ("coherent_series", "missing root", series_from(lambda S, f, n, df: S(f) ** 2)),
    ("coherent_series", "frequencies shifted", series_from(lambda S, f, n, df: S(f - df))),
    ("coherent_series", None, lambda y, *rest: series_with()(np.linspace(0, y[-1], 3), *rest)),
    ("coherent_series", None, lambda y, *rest: series_with()(np.sort(y), *rest)),
    ("coherent_series", "wrong shape", lambda y, *rest: series_with()(y[:3], *rest)),
    ("coherent_series", "wrong frequencies", series_from(lambda S, f, n, df: S(f * n / (n - 1)))),
    (
        "coherent_series",
        "matrix not factorised",
        lambda y, S, coherence, n, dt, rng: series_with(lambda M: M)(
            y, lambda f: S(f) ** 2 / (n * dt), coherence, n, dt, rng
        ),
    ),
    ("coherence_estimate", "coherence for its square", squared_estimate),
    ("rotor_average", "y and z swapped", average_with("xy")),
]
