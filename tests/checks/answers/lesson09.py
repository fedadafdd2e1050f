import numpy as np
from scipy import integrate, linalg

from course_utils import monopile


def cubics(xi, length):
    return [
        1 - 3 * xi**2 + 2 * xi**3,
        length * (xi - 2 * xi**2 + xi**3),
        3 * xi**2 - 2 * xi**3,
        length * (xi**3 - xi**2),
    ]


def cubics_from_end_conditions(xi, h):
    ends = [[1, 0, 0, 0], [0, 1, 0, 0], [1, h, h**2, h**3], [0, 1, 2 * h, 3 * h**2]]
    return (xi * h) ** np.arange(4) @ np.linalg.inv(ends)


def cubics_by_mirror(xi, length):
    return cubics(xi, length)[:2] + cubics(1 - xi, length)[:2]


def curvatures(xi, h):
    return np.array([12 * xi - 6, h * (6 * xi - 4), 6 - 12 * xi, h * (6 * xi - 2)]) / h**2


def matrices_by_trapezoids(length, EI, mu, product=np.outer):
    xi = np.linspace(0, 1, 100)
    k = [product(curvatures(x, length), curvatures(x, length)) for x in xi]
    m = [product(N, N) for N in monopile.shape_functions(xi, length)]
    return EI * np.trapezoid(k, xi * length, axis=0), mu * np.trapezoid(m, xi * length, axis=0)


def matrices_by_quad(length, EI, mu, dz=None, scale=1):
    def entries(N):
        return np.array(
            [
                [integrate.quad(lambda x, i=i, j=j: N(x)[i] * N(x)[j], 0, 1)[0] for j in range(4)]
                for i in range(4)
            ]
        )

    k, m = entries(lambda x: scale * curvatures(x, length)), entries(lambda x: cubics(x, length))
    return EI * k * (dz or length), mu * m * (dz or length)


def assemble_with(top=-2, first=2, step=2):
    def assemble(k, m, elements, top_mass):
        size = 2 * (elements + 1)
        K, M = np.zeros((size, size)), np.zeros((size, size))
        for e in range(elements):
            for i in range(4):
                for j in range(4):
                    K[step * e + i, step * e + j] += k[i, j]
                    M[step * e + i, step * e + j] += m[i, j]
        M[top, top] += top_mass
        return K[first:, first:], M[first:, first:]

    return assemble


def assemble_by_selection(k, m, elements, top_mass):
    picks = [np.eye(4, 2 * elements, 2 * e - 2) for e in range(elements)]
    top = np.eye(2 * elements)[-2]
    M = sum(P.T @ m @ P for P in picks) + top_mass * np.outer(top, top)
    return sum(P.T @ k @ P for P in picks), M


def modes_by_eig(K, M, count):
    values, vectors = linalg.eig(K, M)
    order = np.argsort(values)[:count]
    return np.sqrt(values[order]) / 2 / np.pi, vectors[:, order]


def modes_by_flexibility(K, M, count):
    values, vectors = np.linalg.eig(np.linalg.inv(K) @ M)
    order = np.argsort(-values)[:count]
    return list(values[order] ** -0.5 / 6.2832), vectors[:, order] / vectors[-2, order]


def modes_with(solve=linalg.eigh, hertz=lambda v: np.sqrt(v) / (2 * np.pi)):
    def modes(K, M, count):
        values, vectors = solve(K, M)
        return hertz(values)[:count], vectors[:, :count]

    return modes


def sorted_hertz(values):
    return np.sort(np.sqrt(values.real)) / (2 * np.pi)


def eig_of_product(K, M):
    return np.linalg.eig(np.linalg.inv(M) @ K)


def rayleigh_by_solving(f1, f2, zeta, turn=2 * np.pi):
    w = turn * np.array([f1, f2])
    return np.linalg.solve(np.column_stack([1 / (2 * w), w / 2]), [zeta, zeta])


def rayleigh_by_formula(f1, f2, zeta):
    w1, w2 = 2 * np.pi * f1, 2 * np.pi * f2
    return 2 * zeta * w1 * w2 / (w1 + w2), 2 * zeta / (w1 + w2)


RIGHT = {
    "shape_functions": [cubics, cubics_from_end_conditions],
    "element_matrices": [matrices_by_trapezoids, matrices_by_quad],
    "assemble_pile": [assemble_with(), assemble_by_selection],
    "natural_modes": [modes_with(), modes_by_eig, modes_by_flexibility],
    "rayleigh_damping": [rayleigh_by_formula, rayleigh_by_solving],
}

UNSORTED = "eigenvalues sorted without their vectors"
WRONG = [
    ("shape_functions", "sign of the last function", cubics_by_mirror),
    ("shape_functions", "length missing from the slopes", lambda xi, length: cubics(xi, 1)),
    ("shape_functions", None, lambda xi, length: [1 - xi, 0, xi, 0]),
    ("element_matrices", "integrated over ξ, not z", lambda *a: matrices_by_quad(*a, dz=1)),
    ("element_matrices", "chain rule missing", lambda *a: matrices_by_quad(*a, scale=a[0] ** 2)),
    ("element_matrices", "no outer product", lambda *a: matrices_by_trapezoids(*a, np.multiply)),
    ("element_matrices", "factor 2", lambda *a: matrices_by_quad(*a, dz=2 * a[0])),
    ("assemble_pile", "boundary left free", assemble_with(first=0)),
    ("assemble_pile", "hinge for clamp", assemble_with(first=1)),
    ("assemble_pile", "top mass on the rotation", assemble_with(top=-1)),
    ("assemble_pile", "top mass missing", assemble_with(top=0)),
    ("assemble_pile", None, assemble_with(step=1)),
    ("natural_modes", "ω for f", modes_with(hertz=np.sqrt)),
    ("natural_modes", "2π without brackets", modes_with(hertz=lambda v: v**0.5 / 2 * np.pi)),
    ("natural_modes", "root missing", modes_with(hertz=lambda v: v / (2 * np.pi))),
    ("natural_modes", "matrices swapped", modes_with(lambda K, M: linalg.eigh(M, K))),
    ("natural_modes", "mass matrix left out", modes_with(lambda K, M: np.linalg.eigh(K))),
    (
        "natural_modes",
        "eigh of a matrix that is not symmetric",
        modes_with(lambda K, M: linalg.eigh(linalg.inv(M) @ K)),
    ),
    ("natural_modes", "not the lowest modes", modes_with(eig_of_product)),
    ("natural_modes", UNSORTED, modes_with(eig_of_product, sorted_hertz)),
    ("natural_modes", UNSORTED, modes_with(linalg.eig, sorted_hertz)),
    (
        "natural_modes",
        "modes in rows",
        lambda K, M, n: (modes_by_eig(K, M, n)[0], linalg.eigh(K, M)[1][:n]),
    ),
    (
        "natural_modes",
        None,
        lambda K, M, n: (modes_by_eig(K, M, n)[0], linalg.eigh(K, M)[1][:n].T),
    ),
    ("rayleigh_damping", "f for ω", lambda *a: rayleigh_by_solving(*a, turn=1)),
    ("rayleigh_damping", "wrong order", lambda *a: rayleigh_by_formula(*a)[::-1]),
]
