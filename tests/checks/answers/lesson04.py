import numpy as np
from scipy import signal


def ar1_with(start=None, noise=None):
    def ar1(c, n, rng):
        x = [start(c, rng) if start else rng.normal(0, (1 - c**2) ** -0.5)]
        for _ in range(n - 1):
            x.append(c * x[-1] + (noise(c, rng) if noise else rng.normal()))
        return x

    return ar1


def ar1_by_running_in(c, n, rng):
    return signal.lfilter([1], [1, -c], np.random.randn(n + 500))[500:]


def ar1_with_one_kick(c, n, rng):
    kick = rng.normal()
    return ar1_with(noise=lambda c, rng: kick)(c, n, rng)


def ar1_stopping_early(c, n, rng):
    return [*ar1_with()(c, n - 1, rng), 0]


def ar1_reusing_a_kick(c, n, rng):
    kicks = rng.normal(size=n - 1)
    return signal.lfilter([1], [1, -c], [kicks[0] / (1 - c**2) ** 0.5, *kicks])


def moving_average(c, n, rng):
    x = rng.normal(size=n)
    x[1:] = c * x[:-1] + x[1:]
    return x


def rho_by_sums(x, max_lag):
    x -= x.mean()
    return [np.sum(x[: len(x) - k] * x[k:]) / np.sum(x**2) for k in range(max_lag + 1)]


def rho_by_padded_fft(x, max_lag):
    sums = np.fft.ifft(np.abs(np.fft.fft(x - x.mean(), 2 * len(x))) ** 2)
    return sums[: max_lag + 1] / sums[0]


def rho_by_rolling(x, max_lag):
    x = x - x.mean()
    return [np.mean(x * np.roll(x, k)) / x.var() for k in range(max_lag + 1)]


RIGHT = {
    "ar1": [ar1_with(), ar1_by_running_in],
    "autocorrelation": [rho_by_sums, rho_by_padded_fft],
    "ar1_spectrum": [
        lambda f, c, dt: 2 * dt / abs(1 - c * np.exp(-2j * np.pi * f * dt)) ** 2,
        lambda f, c, dt: 2 * dt / ((1 - c) ** 2 + 4 * c * np.sin(np.pi * f * dt) ** 2),
    ],
    "ar1_coefficient": [lambda t, dt: np.e ** (-dt / t), lambda t, dt: 1 / np.exp(1 / t) ** dt],
}

WRONG = [
    ("ar1", "fixed start", ar1_with(start=lambda c, rng: 0)),
    (
        "ar1",
        "variance as standard deviation",
        ar1_with(lambda c, rng: rng.normal(0, 1 / (1 - c**2))),
    ),
    ("ar1", "start too narrow", ar1_with(start=lambda c, rng: rng.normal())),
    ("ar1", "uniform noise", ar1_with(noise=lambda c, rng: rng.random())),
    ("ar1", "uniform noise", ar1_with(noise=lambda c, rng: rng.uniform(-(3**0.5), 3**0.5))),
    ("ar1", "start off centre", ar1_with(start=lambda c, rng: rng.normal((1 - c**2) ** -0.5))),
    ("ar1", None, lambda c, n, rng: signal.lfilter([1], [1, -c], rng.normal(size=n + 5))[5:]),
    ("ar1", "noise off centre", ar1_with(noise=lambda c, rng: rng.normal(1))),
    ("ar1", "a step left out", ar1_stopping_early),
    ("ar1", "random number used twice", ar1_reusing_a_kick),
    ("ar1", "noise drawn once", ar1_with_one_kick),
    ("ar1", "no memory", lambda c, n, rng: rng.normal(size=n)),
    ("ar1", "no feedback", moving_average),
    ("ar1", "noise rescaled", ar1_with(noise=lambda c, rng: rng.normal(0, (1 - c**2) ** 0.5))),
    (
        "ar1",
        "noise as wide as the process",
        ar1_with(noise=lambda c, rng: rng.normal(0, (1 - c**2) ** -0.5)),
    ),
    ("ar1", None, ar1_with(noise=lambda c, rng: rng.laplace(0, 0.5**0.5))),
    ("autocorrelation", "circular autocorrelation", rho_by_rolling),
]
