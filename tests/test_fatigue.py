import numpy as np
import pytest
import rainflow
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate

from course_utils import fatigue, spectral

EXAMPLE = np.array([-2, 1, -3, 5, -1, 3, -4, 4, -2])
loads = st.lists(st.integers(-1000, 1000), min_size=1, max_size=60).map(np.array)


def bump(f, centre, width):
    return np.exp(-(((f - centre) / width) ** 2) / 2) / (width * np.sqrt(2 * np.pi))


SPECTRA = {
    "narrow": lambda f: bump(f, 0.25, 0.005),
    "flat": lambda f: 1.0 * (f < 0.5),
    "two peaks": lambda f: bump(f, 0.1, 0.02) + bump(f, 0.25, 0.01),
    "far peaks": lambda f: bump(f, 0.03, 0.005) + 0.3 * bump(f, 0.4, 0.02),
}
F = np.linspace(0, 1, 4001)


def test_cycles_of_the_astm_example():
    cycles = fatigue.count_cycles(EXAMPLE)
    assert sorted(zip(cycles.ranges, cycles.means, cycles.counts)) == [
        (3, -0.5, 0.5),
        (4, -1, 0.5),
        (4, 1, 1),
        (6, 1, 0.5),
        (8, 0, 0.5),
        (8, 1, 0.5),
        (9, 0.5, 0.5),
    ]


@pytest.mark.parametrize(
    "scale, dtype", [(1, int), (100_000, np.int32), (25, np.int8), (1e100, float), (1e-100, float)]
)
def test_equivalent_range_neither_overflows_nor_underflows(scale, dtype):
    result = fatigue.equivalent_range((EXAMPLE * scale).astype(dtype), m=4, n_eq=1)
    assert result / scale == pytest.approx(9.587411, abs=5e-7)


@given(st.lists(st.integers(-3, 3), min_size=3, max_size=40))
def test_cycles_are_those_that_rainflow_finds_in_all_the_values(x):
    expected = [list(cycle[:3]) for cycle in rainflow.extract_cycles(x) if cycle[0]]
    found = fatigue.count_cycles(x)
    assert np.column_stack([found.ranges, found.means, found.counts]).tolist() == expected


def test_unsigned_integers_do_not_wrap():
    x = (EXAMPLE + 4).astype(np.uint8)
    assert fatigue.equivalent_range(x, 4, 1) == pytest.approx(9.587411)


@pytest.mark.parametrize("x", [[3], [3, 3], [0.0] * 50])
def test_constant_series_does_no_damage(x):
    assert fatigue.count_cycles(x).ranges.size == 0
    assert fatigue.equivalent_range(x, 4, 1) == 0


@pytest.mark.parametrize("x", [[1, 4], [4, 1], [1, 2, 4], [1, 1, 4, 4]])
def test_one_ramp_is_half_a_cycle(x):
    cycles = fatigue.count_cycles(x)
    assert (cycles.ranges.tolist(), cycles.counts.tolist()) == ([3], [0.5])


@pytest.mark.parametrize("m", [1, 3, 4.5, 12])
def test_cosine_is_its_own_equivalent(m):
    x = 7 + 3 * np.cos(2 * np.pi * np.arange(201) / 20)
    assert fatigue.equivalent_range(x, m, n_eq=10) == pytest.approx(6)


@given(loads)
def test_cycles_use_up_the_whole_path_and_hold_the_whole_span(x):
    cycles = fatigue.count_cycles(x)
    assert 2 * cycles.counts @ cycles.ranges == np.abs(np.diff(x)).sum()
    assert cycles.ranges.max(initial=0) == np.ptp(x)


@given(loads)
def test_damage_ignores_mean_sign_direction_and_pauses(x):
    expected = pytest.approx(fatigue.equivalent_range(x, 4, 1))
    for same in (x + 500, -x, x[::-1], np.repeat(x, 2)):
        assert fatigue.equivalent_range(same, 4, 1) == expected


@pytest.mark.parametrize("estimate", [fatigue.narrow_band_range, fatigue.dirlik_range])
@pytest.mark.parametrize("width", [1e-8, 1e-4, 1e-3])
def test_sharp_peak_has_rayleigh_ranges(estimate, width):
    # For unit variance, the fourth power of twice a Rayleigh amplitude has the mean 16 × 8.
    f = 0.25 + width * np.linspace(-8, 8, 401)
    result = estimate(f, bump(f, 0.25, width), 4, duration=600, n_eq=150)
    assert result == pytest.approx(128**0.25, rel=1e-4)


@pytest.mark.parametrize("name", SPECTRA)
def test_dirlik_agrees_with_the_density_as_usually_printed(name):
    S = 9 * SPECTRA[name](F)
    m0, m1, m2, m4 = (np.trapezoid(F**n * S, F) for n in (0, 1, 2, 4))
    g, xm = m2 / np.sqrt(m0 * m4), m1 / m0 * np.sqrt(m2 / m4)
    d1 = 2 * (xm - g**2) / (1 + g**2)
    r = (g - xm - d1**2) / (1 - g - d1 + d1**2)
    d2 = (1 - g - d1 + d1**2) / (1 - r)
    d3 = 1 - d1 - d2
    q = 1.25 * (g - d3 - d2 * r) / d1

    def rate(s):
        z = s / (2 * np.sqrt(m0))
        p = d1 / q * np.exp(-z / q) + d2 * z / r**2 * np.exp(-(z**2) / (2 * r**2))
        return np.sqrt(m4 / m2) * (p + d3 * z * np.exp(-(z**2) / 2)) / (2 * np.sqrt(m0))

    damage = integrate.quad(lambda s: s**3 * rate(s), 0, 100, points=[0.1, 1])[0]
    assert fatigue.dirlik_range(F, S, 3, 600, 50) == pytest.approx((12 * damage) ** (1 / 3))
    expected = [np.sqrt(m4 / m2), integrate.quad(rate, 4, 100)[0]]
    assert fatigue.dirlik_exceedance(F, S, [0, 4]) == pytest.approx(expected)


@pytest.mark.parametrize("name", SPECTRA)
def test_estimates_against_counting_a_simulated_series(name):
    spectrum, n, dt = SPECTRA[name], 400_000, 0.1
    x = spectral.synthesize(spectrum, n, dt, amplitudes="fixed", rng=0)
    counted = fatigue.equivalent_range(x, 4, n * dt)
    # Dirlik's formula is a fit, good to some per cent. The narrow-band one is an upper bound.
    assert fatigue.dirlik_range(F, spectrum(F), 4, 1, 1) == pytest.approx(counted, rel=0.06)
    ratio = fatigue.narrow_band_range(F, spectrum(F), 4, 1, 1) / counted
    assert ratio == pytest.approx(1, abs=0.03) if name == "narrow" else ratio > 1


def test_empty_spectrum_does_no_damage():
    assert fatigue.narrow_band_range(F, 0 * F, 4, 600, 600) == 0
    assert fatigue.dirlik_range(F, 0 * F, 4, 600, 600) == 0
    assert fatigue.dirlik_exceedance(F, 0 * F, [0, 1]).tolist() == [0, 0]


@pytest.mark.parametrize(
    "function, arguments, message",
    [
        (fatigue.count_cycles, ([],), "x needs at least 1"),
        (fatigue.count_cycles, ([1, np.nan, 2],), "x holds 1 NaN"),
        (fatigue.count_cycles, (np.ones((3, 3)),), "x must be one-dimensional"),
        (fatigue.equivalent_range, (EXAMPLE, 0, 1), "m must be positive"),
        (fatigue.equivalent_range, (EXAMPLE, 4, 0), "n_eq must be positive"),
        (fatigue.narrow_band_range, (F, F, 4, -1, 1), "duration must be positive"),
        (fatigue.narrow_band_range, (F, -F, 4, 1, 1), "S must not be negative"),
        (fatigue.dirlik_range, (F, -F, 4, 1, 1), "S must not be negative"),
        (fatigue.dirlik_exceedance, (F, F, -1), "ranges must not be negative"),
    ],
)
def test_bad_argument_is_named(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)


def test_curve_d_has_its_published_knee_and_fatigue_limit():
    endured = fatigue.CURVE_D.cycles_to_failure([166.8e6, 83.4e6, 52.63e6, 0])
    assert endured == pytest.approx([1e6 / 8, 1e6, 1e7, np.inf], rel=3e-3)


def test_only_walls_above_25_mm_are_weaker():
    endured = [fatigue.CURVE_D.cycles_to_failure(30e6, wall) for wall in (0.01, 0.025, 0.1)]
    assert endured[0] == endured[1] == pytest.approx(4 * endured[2])


def test_miners_sum_adds_the_shares_of_life():
    damage = fatigue.CURVE_D.damage([100e6, 10e6], [10**5.764 / 2, 10**10.606 / 4])
    assert damage == pytest.approx(0.75)


@pytest.mark.parametrize("m", [3, 5])
def test_dirliks_cycles_have_dirliks_equivalent_range(m):
    f = np.linspace(0, 2, 500)
    S = 1 / (1 + 20 * f) ** 2 + np.exp(-(((f - 0.3) / 0.03) ** 2))
    cycles = fatigue.dirlik_cycles(f, S, 600)
    summed = (cycles.counts @ cycles.ranges**m / 100) ** (1 / m)
    assert summed == pytest.approx(fatigue.dirlik_range(f, S, m, 600, 100), rel=1e-3)
