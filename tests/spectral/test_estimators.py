import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from course_utils import spectral

seeds, rates = st.integers(0, 2**32), st.floats(1e-4, 1e3)


@pytest.mark.parametrize("x, expected", [([1, 0, -1, 0], [2, 0]), ([1, -1, 1, -1], [0, 4])])
def test_four_point_spectra(x, expected):
    np.testing.assert_allclose(spectral.periodogram(x, 1), [[0.25, 0.5], expected], atol=1e-14)


@given(seeds, st.integers(2, 200), st.integers(1, 6), rates)
def test_parseval_holds_for_any_length_and_number_of_segments(seed, length, segments, fs):
    pieces = np.random.default_rng(seed).normal(7, 2, (segments, length))
    leftover = np.full(segments - 1, 1e6)
    f, S = spectral.periodogram(np.append(pieces, leftover), fs, segments)
    np.testing.assert_allclose(f, np.arange(1, length // 2 + 1) * fs / length)
    assert S.sum() * f[0] == pytest.approx(pieces.var(axis=1).mean())


def test_confidence_band_covers_the_truth_as_often_as_it_says():
    x = np.random.default_rng(0).normal(size=240_000)
    low, high = spectral.confidence_band(spectral.periodogram(x, 1, 6)[1], 6, level=0.9)
    assert np.mean(low > 2) == pytest.approx(0.05, abs=0.008)
    assert np.mean(high < 2) == pytest.approx(0.05, abs=0.008)


@given(seeds, st.integers(2, 300))
def test_autocorrelation_is_the_plain_sum_without_wrapping(seed, n):
    x = np.random.default_rng(seed).normal(5, 1, n)
    d = x - x.mean()
    expected = [d[: n - k] @ d[k:] / (d @ d) for k in range(n)]
    np.testing.assert_allclose(spectral.autocorrelation(x, n - 1), expected, atol=1e-12)


@given(seeds, st.integers(2, 3000), rates, st.integers(1, 30))
def test_log_bins_keep_the_variance_and_are_never_empty(seed, n, df, per_decade):
    f, S = df * np.arange(1, n + 1), np.random.default_rng(seed).exponential(size=n)
    centres, smooth = spectral.log_bin(f, S, per_decade)
    counts = spectral.log_bin_counts(f, per_decade)
    assert counts @ smooth == pytest.approx(S.sum())
    assert counts.min() >= 1 and counts[-1] >= 2 and np.all(np.diff(centres) > 0)
    assert np.unique(np.floor(np.log10(centres) + 1e-9), return_counts=True)[1].max() <= per_decade


def test_nyquist_value_on_a_bin_edge_is_not_left_alone():
    f = np.arange(1, 18001) / 1800
    assert spectral.log_bin(f, np.append(np.ones(17999), 0.5))[1][-1] > 0.999


def test_crossings_and_moments_match_closed_forms():
    assert spectral.upcrossings([-1, 0, 1, -1, 2, 2, -3]).tolist() == [1, 4]
    f = np.linspace(0, 2, 2001)
    assert spectral.moment(f, np.full(f.size, 3.0), 2) == pytest.approx(8, rel=1e-6)


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: spectral.periodogram([1, np.nan, 2], 1), "x holds 1 NaN"),
        (lambda: spectral.periodogram(np.ma.masked_equal([1, 99, 2], 99), 1), "x holds 1 NaN"),
        (lambda: spectral.periodogram(np.ones((4, 2)), 1), "x must be one-dimensional"),
        (lambda: spectral.periodogram([], 1), "x needs at least"),
        (lambda: spectral.periodogram([1, 2, 3], 0), "fs must be positive"),
        (lambda: spectral.periodogram([1, 2, 3], 1, 2), "segments must be at most 1"),
        (lambda: spectral.autocorrelation([1, 2, 3], 3), "max_lag must be less"),
        (lambda: spectral.autocorrelation([2, 2, 2], 1), "x is constant"),
        (lambda: spectral.log_bin([0, 1], [1, 1]), "f must be positive"),
        (lambda: spectral.log_bin([1, 2], [1]), "equally long"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@given(seeds, st.integers(1, 300), st.floats(-0.999, 0.999))
def test_ar1_follows_its_recursion_at_any_length(seed, n, c):
    x, kicks = spectral.ar1(c, n, seed), np.random.default_rng(seed).standard_normal(n)
    np.testing.assert_allclose(x[1:] - c * x[:-1], kicks[1:], atol=1e-11)


def test_masked_values_are_refused():
    with pytest.raises(ValueError, match="1 NaN"):
        spectral.periodogram(np.ma.masked_equal([1.0, 99, 2, 3], 99), 1)
