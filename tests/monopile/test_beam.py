import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize

from course_utils.monopile import Monopile, element_mass, element_stiffness, shape_functions


def test_natural_frequencies():
    expected = [0.239784, 1.814777, 5.452375, 11.114747, 18.833951]
    assert_allclose(Monopile().natural_frequencies(5), expected, atol=5e-7, rtol=0)


def test_natural_frequencies_with_added_mass():
    assert_allclose(Monopile(added_mass=True).natural_frequencies(2), [0.2395, 1.7311], atol=5e-5)


def test_rayleigh_damping():
    pile = Monopile()
    assert_allclose(pile.rayleigh_coefficients, [0.0532309, 0.00309857], rtol=2e-6)
    shapes, omega = pile.mode_shapes(2), 2 * np.pi * pile.natural_frequencies(2)
    assert_allclose(shapes.T @ pile.damping_matrix @ shapes, np.diag(0.04 * omega), atol=1e-9)


def test_static_deflection_under_a_uniform_load():
    assert_allclose(Monopile().static_deflection(20e3)[-2:], [0.485044, 0.00461946], rtol=2e-6)


def test_diameter_that_clears_the_rotor_by_a_tenth():
    def margin(diameter):
        return Monopile(diameter).natural_frequencies(1)[0] - 1.1 * 11.3 / 60

    assert optimize.brentq(margin, 5, 8) == pytest.approx(6.387, abs=5e-4)


@pytest.mark.parametrize("elements", [40, 300])
def test_fine_meshes_reach_the_continuous_beam(elements):
    pile = Monopile(5, elements, depth=20, height=80, wall=0.06, top_mass=3e5)
    mass, stiffness = 7850 * np.pi * 5 * 0.06, 210e9 * np.pi * 2.5**3 * 0.06

    def determinant(x):
        tip = 3e5 / (mass * 100) * x * (np.cos(x) * np.sinh(x) - np.sin(x) * np.cosh(x))
        return 1 + np.cos(x) * np.cosh(x) + tip

    roots = np.array([optimize.brentq(determinant, *ends) for ends in [(1, 2), (3.5, 5)]])
    expected = (roots / 100) ** 2 * np.sqrt(stiffness / mass) / (2 * np.pi)
    assert_allclose(pile.natural_frequencies(2), expected, rtol=1e-5)


@settings(max_examples=25)
@given(st.integers(1, 20), st.floats(1, 60))
def test_a_load_that_stops_at_the_waterline_is_exact_on_any_mesh(elements, depth):
    pile = Monopile(elements=elements, depth=depth)
    top = pile.static_deflection(lambda z: 1e4 * (z < 0))[-2]
    expected = 1e4 * depth**3 * (4 * (depth + 105) - depth) / (24 * pile.bending_stiffness)
    assert top == pytest.approx(expected, rel=1e-7)


@settings(max_examples=25)
@given(st.integers(1, 20), st.floats(1, 60))
def test_added_mass_stops_at_the_waterline_on_any_mesh(elements, depth):
    wet = Monopile(7, elements, True, depth=depth, ca=0.8, water_density=1025)
    dry = Monopile(7, elements, depth=depth)
    s = wet.nodes[1:] + depth
    parabola = np.column_stack([s**2, 2 * s]).ravel()
    added = 0.8 * 1025 * np.pi * 49 / 4
    extra_mass = parabola @ (wet.mass_matrix - dry.mass_matrix) @ parabola
    extra_moment = (wet.inertia_moment - dry.inertia_moment) @ parabola
    assert extra_mass == pytest.approx(added * depth**5 / 5, rel=1e-5)
    assert extra_moment == pytest.approx(added * depth**4 / 4, rel=1e-5)


def test_element_matrices_are_the_integrals_of_the_shape_functions():
    xi = np.linspace(0, 1, 4)
    cubics = [np.polynomial.Polynomial.fit(3 * xi, n, 3) for n in shape_functions(xi, 3).T]

    def integrals(order):
        products = [[(a.deriv(order) * b.deriv(order)).integ() for a in cubics] for b in cubics]
        return np.array([[p(3) - p(0) for p in row] for row in products])

    assert_allclose(element_mass(2, 3), 2 * integrals(0))
    assert_allclose(element_stiffness(5, 3), 5 * integrals(2))


def test_modes_have_unit_mass_and_a_positive_top():
    pile = Monopile(added_mass=True)
    shapes = pile.mode_shapes(24)
    assert_allclose(shapes.T @ pile.mass_matrix @ shapes, np.eye(24), atol=1e-7)
    assert np.all(shapes[-2] > 0)


def test_cached_matrices_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        Monopile().mass_matrix[0, 0] = 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Monopile(diameter=0), "diameter must be positive"),
        (lambda: Monopile(depth=np.nan), "depth must be a finite"),
        (lambda: Monopile(elements=2.5), "elements must be a whole"),
        (lambda: Monopile(elements=10**7), "GB of memory"),
        (lambda: Monopile(damping=2), "2 % is 0.02"),
        (lambda: Monopile(top_mass=-1), "top_mass must not be negative"),
        (lambda: Monopile(wall=70), "wall must be less than the radius"),
        (lambda: Monopile().natural_frequencies(25), "24 modes"),
        (lambda: Monopile().interpolation(-36), "z must lie on the pile"),
        (lambda: Monopile().quadrature(0, -5), "bottom must be below top"),
        (lambda: Monopile().static_deflection(lambda z: z[:3]), r"load\(z\) has shape"),
        (lambda: shape_functions(2, 10), "xi must run from 0"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
