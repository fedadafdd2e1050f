import numpy as np
from scipy import integrate, linalg

from course_utils import waves


def gusts(decay=10, root=0.5, distance=abs, speed=lambda U, j, k: (U[j] + U[k]) / 2):
    def answer(f, z, U, S):
        points = range(len(z))
        return [
            [
                (S[j] * S[k]) ** root * np.exp(-decay * f * distance(z[j] - z[k]) / speed(U, j, k))
                for k in points
            ]
            for j in points
        ]

    return answer


def gusts_by_scaling(f, z, U, S):
    scale = np.diag(np.sqrt(S))
    return scale @ np.exp(-20 * f * abs(np.subtract.outer(z, z)) / np.add.outer(U, U)) @ scale


def sea_by_cosines(power=2, phases=lambda rng, n: rng.uniform(-np.pi, np.pi, n)):
    def answer(f, S, gain, rng):
        t = np.linspace(0, 1 / f[0], 2 * len(f), endpoint=False)
        eta = np.sqrt(power * S * f[0]) * np.sin(2 * np.pi * np.outer(t, f) + phases(rng, len(f)))
        return t, eta @ gain

    return answer


def sea_by_fft(samples_per_period=2, shared=True, share=0.5, mean=(0,)):
    def answer(f, S, gain, rng):
        n, columns = 2 * len(f), []
        phase = 2 * np.pi * np.random.rand(len(f))
        for column in gain.T:
            if not shared:
                phase = 2 * np.pi * rng.random(len(f))
            c = share * np.sqrt(2 * S * (f[1] - f[0])) * column * np.exp(1j * phase)
            columns.append(n * np.fft.irfft(np.r_[mean, c], n))
        return np.arange(n) / (samples_per_period * f[-1]), np.transpose(columns)

    return answer


def wave_loads(cm=lambda ca: 1 + ca, power=2, finish=lambda g, S: S * g * g[:, None], area=0.25):
    def answer(f, S, depth, z, D, ca):
        k = waves.wave_number(f, depth)
        profile = np.cosh(k * (z + depth)) / np.sinh(k * depth)
        return finish(1e3 * cm(ca) * area * np.pi * D * D * (2 * np.pi * f) ** power * profile, S)

    return answer


def wave_loads_from_autospectra(f, S, depth, z, D, ca):
    acceleration = 2j * np.pi * f * waves.velocity_profile(f, depth, z)
    auto = abs(1000 * (ca + 1) * np.pi * (D / 2) ** 2 * acceleration) ** 2 * S
    return np.sqrt(np.outer(auto, auto))


def forces_point_by_point(pile, load):
    z, dz = pile.quadrature(-pile.depth, pile.height)
    return sum(pile.interpolation(at)[0] * load(at) * length for at, length in zip(z, dz))


def forces_by_trapezoids(pile, load):
    z = np.linspace(-pile.depth, pile.height, 20_000)
    return integrate.trapezoid(pile.interpolation(z).T * load(z), z)


def forces_by_mass_matrix(pile, load):
    q = np.zeros(2 * pile.elements)
    q[::2] = load(pile.nodes[1:])
    return pile.mass_matrix / pile.mass_per_length @ q


def forces_lumped(pile, load):
    F = np.zeros(2 * pile.elements)
    F[::2] = load(pile.nodes[1:]) * pile.element_length
    F[-2] /= 2
    return F


def forces_from_nodal_values(pile, load):
    return forces_by_trapezoids(pile, lambda z: np.interp(z, pile.nodes, load(pile.nodes)))


def forces_without_lengths(pile, load):
    z, _ = pile.quadrature(-pile.depth, pile.height)
    return pile.interpolation(z).T @ load(z)


def response(combine, radians=2 * np.pi):
    def answer(f, M, C, K, B, S):
        w = radians * f
        return combine(linalg.inv(K - w * w * M - 1j * w * C), B, S)

    return answer


def both_sides(H, B, S):
    return H @ (B @ S @ B.T) @ H.conj().T


def response_by_cholesky(f, M, C, K, B, S):
    s = 2j * np.pi * f
    X = np.linalg.solve(M * s**2 + C * s + K, B @ np.linalg.cholesky(S))
    return X.real @ X.real.T + X.imag @ X.imag.T


RIGHT = {
    "gust_cross_spectra": [gusts(), gusts_by_scaling],
    "sea_at_nodes": [sea_by_cosines(), sea_by_fft()],
    "wave_load_cross_spectra": [wave_loads(), wave_loads_from_autospectra],
    "nodal_forces": [forces_point_by_point, forces_by_trapezoids],
    "displacement_cross_spectra": [response(both_sides), response_by_cholesky],
}


def forces_with_equal_strips(pile, load):
    z, dz = pile.quadrature(-pile.depth, pile.height)
    return load(z) @ pile.interpolation(z) * dz.mean()


WRONG = [
    ("nodal_forces", "clamped twice", lambda *both: forces_with_equal_strips(*both)[2:]),
    ("nodal_forces", "equal strips assumed", forces_with_equal_strips),
    ("gust_cross_spectra", "root missing", gusts(root=1)),
    ("gust_cross_spectra", "wrong decay rate", gusts(speed=lambda U, j, k: U[j] + U[k])),
    ("gust_cross_spectra", "factor 2π", gusts(decay=20 * np.pi)),
    ("gust_cross_spectra", "signed distance", gusts(distance=float)),
    ("gust_cross_spectra", "one speed for all pairs", gusts(speed=lambda U, j, k: np.mean(U))),
    ("gust_cross_spectra", None, gusts(speed=lambda U, j, k: np.sqrt(U[j] * U[k]))),
    ("sea_at_nodes", "time axis twice too long", sea_by_fft(samples_per_period=1)),
    ("sea_at_nodes", "separate phases at each depth", sea_by_fft(shared=False)),
    ("sea_at_nodes", "no term at f = 0", sea_by_fft(mean=())),
    ("sea_at_nodes", "amplitudes doubled", sea_by_fft(share=1)),
    ("sea_at_nodes", "divided by N", lambda f, *a: sea_by_fft(share=0.25 / len(f))(f, *a)),
    (
        "sea_at_nodes",
        "end point included",
        lambda f, *a: (np.linspace(0, 1 / f[0], 2 * len(f)), sea_by_fft()(f, *a)[1]),
    ),
    ("sea_at_nodes", "missing Δf", lambda f, S, *a: sea_by_fft()(f, S / f[0], *a)),
    ("sea_at_nodes", "half the variance", sea_by_cosines(power=1)),
    ("sea_at_nodes", "phases not random", sea_by_cosines(phases=lambda rng, n: rng.random(n))),
    ("sea_at_nodes", "phases not random", sea_by_cosines(phases=lambda rng, n: rng.uniform(0, 7))),
    (
        "sea_at_nodes",
        "phases not random",
        sea_by_cosines(phases=lambda rng, n: np.random.default_rng(1).uniform(0, 2 * np.pi, n)),
    ),
    (
        "wave_load_cross_spectra",
        "wave loads uncorrelated",
        wave_loads(finish=lambda g, S: np.diag(g**2 * S)),
    ),
    ("wave_load_cross_spectra", "part of C_m missing", wave_loads(cm=lambda ca: ca)),
    ("wave_load_cross_spectra", "part of C_m missing", wave_loads(cm=lambda ca: 1)),
    ("wave_load_cross_spectra", "velocity for acceleration", wave_loads(power=1)),
    ("wave_load_cross_spectra", "diameter for radius", wave_loads(area=1)),
    ("wave_load_cross_spectra", None, wave_loads(cm=lambda ca: 2)),
    ("nodal_forces", "top mass in the load map", forces_by_mass_matrix),
    (
        "nodal_forces",
        "part of the pile unloaded",
        lambda pile, q: forces_by_trapezoids(pile, lambda z: q(z) * (z > 0)),
    ),
    ("nodal_forces", "no nodal moments", forces_lumped),
    ("nodal_forces", "load read at the nodes only", forces_from_nodal_values),
    ("nodal_forces", "strip length missing", forces_without_lengths),
    ("nodal_forces", None, lambda pile, q: forces_point_by_point(pile, lambda z: abs(q(z)))),
    (
        "nodal_forces",
        "calls the course's function",
        lambda pile, load: pile.stiffness_matrix @ pile.static_deflection(load),
    ),
    (
        "displacement_cross_spectra",
        "load map applied once",
        response(lambda H, B, S: H @ B @ S @ H.conj().T),
    ),
    (
        "displacement_cross_spectra",
        "conjugate missing",
        response(lambda H, B, S: H @ B @ S @ B.T @ H.T),
    ),
    ("displacement_cross_spectra", "factor 2π", response(both_sides, radians=1)),
    ("displacement_cross_spectra", None, response(lambda H, B, S: both_sides(abs(H), B, S))),
]
