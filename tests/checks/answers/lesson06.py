import math

import numpy as np
from scipy import integrate, optimize

from course_utils import spectral, waves


def jonswap_with(log=math.log, below=0.07, above=0.09, raised=True, at_zero=0.0):
    def one(f, hs, tp, gamma):
        if f == 0:
            return at_zero
        fp = 1 / tp
        r = math.exp(-0.5 * ((f - fp) / ((below if f <= fp else above) * fp)) ** 2)
        pierson_moskowitz = 5 / 16 * hs**2 * fp**4 / f**5 * math.exp(-1.25 * (fp / f) ** 4)
        return pierson_moskowitz * (1 - 0.287 * log(gamma)) * (gamma**r if raised else gamma * r)

    return lambda f, *sea: [one(value, *sea) for value in f]


def jonswap_by_nan_to_num(f, hs, tp, gamma):
    x = f * tp
    bell = np.exp(-((x - 1) ** 2) / (2 * (0.07 + 0.02 * (x > 1)) ** 2))
    S = 0.3125 * hs**2 * tp / x**5 / np.exp(1.25 / x**4) * gamma**bell
    return np.nan_to_num(S) * (1 - 0.287 * np.log(gamma))


def sea_with(amplitude=None, phases=None, turn=2 * np.pi):
    def sea(f, S, t, rng):
        df = np.mean(np.diff(f))
        a = amplitude(S, df, f) if amplitude else np.sqrt(2 * S * df)
        phi = phases(rng, len(f)) if phases else 2 * np.pi * rng.random(len(f))
        return sum(a[j] * np.cos(turn * f[j] * t + phi[j]) for j in range(len(f)))

    return sea


def sea_by_two_loops(f, S, t, rng):
    eta = [0.0] * len(t)
    for frequency, density in zip(f, S):
        a, phi = (2 * density * (f[2] - f[1])) ** 0.5, np.random.uniform(-3.1416, 3.1416)
        for i, time in enumerate(t):
            eta[i] += a * math.sin(2 * 3.14159 * frequency * time - phi)
    return eta


def sea_with_spacing_from_times(f, S, t, rng):
    return sea_with(lambda S, df, f: np.sqrt(2 * S / (len(t) * (t[1] - t[0]))))(f, S, t, rng)


def sea_with_phases_added_to_time(f, S, t, rng):
    angles = 2 * np.pi * f * (t[:, None] + rng.uniform(0, 2 * np.pi, len(f)))
    return np.cos(angles) @ np.sqrt(2 * S * (f[1] - f[0]))


def k_by_brent(f, depth):
    return [
        optimize.brentq(lambda k, w=w: 9.81 * k * np.tanh(k * depth) - w**2, 0, 100)
        for w in 2 * np.pi * f
    ]


def k_by_fsolve(f, depth):
    return [
        abs(optimize.fsolve(lambda k, w=w: 9.81 * k * np.tanh(k * depth) - w**2, 1.0)[0])
        for w in 2 * np.pi * f
    ]


def k_by_averaged_iteration(f, depth):
    k = deep = (2 * np.pi * f) ** 2 / 9.81
    for _ in range(60):
        k = (k + deep / np.tanh(k * depth)) / 2
    return k


def k_from_the_last_root(f, depth):
    roots = [0.1]
    for w in 2 * np.pi * f:
        k = roots[-1] if w else 0.0
        for _ in range(50 if w else 0):
            tanh = np.tanh(k * depth)
            k -= (k * tanh - w**2 / 9.81) / (tanh + k * depth * (1 - tanh**2))
        roots.append(k)
    return roots[1:]


def profile_as_printed(f, depth, z):
    k = waves.wave_number(f, depth)
    return 2 * np.pi * f * np.cosh(k * (z + depth)) / np.sinh(k * depth)


def profile_by_switching(f, depth, z):
    k = waves.wave_number(f, depth)
    return np.where(k * depth > 20, 2 * np.pi * f * np.exp(k * z), profile_as_printed(f, depth, z))


def profile_by_logarithms(f, depth, z):
    k = waves.wave_number(f, depth)
    log_top = np.logaddexp(k * (z + depth), -k * (z + depth))
    log_bottom = np.logaddexp(k * depth, -k * depth)
    return 2 * np.pi * f * np.exp(log_top - log_bottom) / np.tanh(k * depth)


def pieces(eta):
    return np.split(eta, spectral.upcrossings(eta, eta.mean()))


def heights_by_loop(eta):
    x = eta - np.mean(eta)
    ups = [i for i in range(len(x) - 1) if x[i] <= 0 < x[i + 1]]
    return [max(x[i : j + 1]) - min(x[i : j + 1]) for i, j in zip(ups, ups[1:])]


def loads_with(rule=np.trapezoid, signed=np.abs, arm=lambda z: z - z.min(), area=np.pi / 4):
    def loads(u, du_dt, z, diameter, cd, cm):
        q = 1025 * (cd * diameter * u * signed(u) / 2 + cm * area * diameter**2 * du_dt)
        return [rule(row, x=z) for row in q], [rule(row * arm(z), x=z) for row in q]

    return loads


RIGHT = {
    "jonswap": [jonswap_with(), jonswap_by_nan_to_num],
    "sum_of_cosines": [sea_with(), sea_by_two_loops],
    "wave_number": [
        k_by_brent,
        k_by_fsolve,
        lambda f, depth: np.nan_to_num(k_by_averaged_iteration(f, depth)),
    ],
    "velocity_profile": [profile_by_switching, profile_by_logarithms],
    "zero_crossing_heights": [lambda eta: [np.ptp(p) for p in pieces(eta)[1:-1]], heights_by_loop],
    "fixed_pile_loads": [loads_with(), loads_with(rule=integrate.simpson)],
}


def k_by_a_few_plain_steps(f, depth):
    k = deep = (2 * np.pi * f) ** 2 / 9.81 + 1e-30
    for _ in range(20):
        k = deep / np.tanh(k * depth)
    return k


WRONG = [
    ("wave_number", "not converged", k_by_a_few_plain_steps),
    ("jonswap", "base-10 logarithm", jonswap_with(log=math.log10)),
    ("jonswap", "widths swapped", jonswap_with(below=0.09, above=0.07)),
    ("jonswap", "width ten times too large", jonswap_with(below=0.7)),
    ("jonswap", "gamma multiplied", jonswap_with(raised=False)),
    ("jonswap", "factor 2π", lambda f, *sea: jonswap_with()(2 * np.pi * f, *sea)),
    ("jonswap", "nan at zero frequency", jonswap_with(at_zero=math.nan)),
    ("jonswap", "γ fixed at 3.3", lambda f, hs, tp, gamma: jonswap_with()(f, hs, tp, 3.3)),
    ("jonswap", None, jonswap_with(above=0.08)),
    ("sum_of_cosines", "hertz for radians", sea_with(turn=1)),
    ("sum_of_cosines", "other frequencies", sea_with(turn=np.pi)),
    ("sum_of_cosines", "missing 2", sea_with(lambda S, df, f: np.sqrt(S * df))),
    ("sum_of_cosines", "missing root", sea_with(lambda S, df, f: 2 * S * df)),
    ("sum_of_cosines", "wrong spacing", sea_with(lambda S, df, f: np.sqrt(2 * S))),
    ("sum_of_cosines", "wrong spacing", sea_with(lambda S, df, f: np.sqrt(2 * S * f[0]))),
    ("sum_of_cosines", "wrong spacing", sea_with_spacing_from_times),
    ("sum_of_cosines", "phases too narrow", sea_with_phases_added_to_time),
    ("sum_of_cosines", "uneven phases", sea_with(phases=lambda rng, n: rng.normal(size=n))),
    ("sum_of_cosines", "phases too narrow", sea_with(phases=lambda rng, n: rng.random(n))),
    ("sum_of_cosines", "phases too narrow", sea_with(phases=lambda rng, n: np.pi * rng.random(n))),
    ("sum_of_cosines", "one phase for all", sea_with(phases=lambda rng, n: [rng.random()] * n)),
    (
        "sum_of_cosines",
        "one phase for all",
        sea_with(phases=lambda rng, n: rng.random() + np.arange(n)),
    ),
    (
        "sum_of_cosines",
        "one phase for all",
        sea_with(phases=lambda rng, n: 6.28 * rng.random() * np.arange(n)),
    ),
    ("sum_of_cosines", None, sea_with(lambda S, df, f: 2 * np.sqrt(S * df))),
    ("wave_number", "deep water everywhere", lambda f, depth: 4 * np.pi**2 * f**2 / 9.81),
    ("wave_number", "hertz for radians", lambda f, depth: k_by_brent(f / 2 / np.pi, depth)),
    ("wave_number", "nan at zero frequency", k_by_averaged_iteration),
    ("wave_number", "stuck at zero", k_from_the_last_root),
    ("velocity_profile", "overflow", profile_as_printed),
    ("velocity_profile", "origin of z", lambda f, depth, z: profile_as_printed(f, depth, -z)),
    ("zero_crossing_heights", "broken waves counted", lambda eta: list(map(np.ptp, pieces(eta)))),
    ("zero_crossing_heights", "down-crossings", lambda eta: heights_by_loop(-eta)),
    ("zero_crossing_heights", None, lambda eta: sorted(heights_by_loop(eta))),
    (
        "zero_crossing_heights",
        None,
        lambda x: [np.ptp(p) for p in np.split(x, spectral.upcrossings(x, np.median(x)))[1:-1]],
    ),
    ("fixed_pile_loads", "drag without a sign", loads_with(signed=lambda u: u)),
    ("fixed_pile_loads", "moment about the surface", loads_with(arm=lambda z: z)),
    ("fixed_pile_loads", "diameter for radius", loads_with(area=np.pi)),
    ("fixed_pile_loads", None, loads_with(rule=lambda q, x: q.sum() * (x[1] - x[0]))),
]
