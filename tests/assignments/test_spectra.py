import numpy as np
import pytest
from scipy import signal

from course_utils.assignments.spectra import mean_of_pieces


@pytest.mark.parametrize("window, overlap", [("hann", 0), ("hann", 50), ("boxcar", 0)])
@pytest.mark.parametrize("shape", [(1234,), (3, 1234)])
def test_mean_of_pieces_is_scipys_welch(window, overlap, shape):
    x = 5 + np.random.default_rng(0).normal(size=shape)
    ours, theirs = (f(x, 4.0, window, 101, overlap) for f in (mean_of_pieces, signal.welch))
    for a, b in zip(ours, theirs):
        np.testing.assert_allclose(a, b, rtol=1e-9, atol=1e-20)
