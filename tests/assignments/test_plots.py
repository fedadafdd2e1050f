"""A figure's values and labels are found however it was drawn, and survive being recorded."""

import json

import numpy as np
import pytest
from matplotlib.figure import Figure

from course_utils.assignments.curves import RawSpectrum, is_series, step
from course_utils.assignments.recording import decode, encode

X, Y, EDGES = [0.5, 1.5, 2.5], [2, 3, 1], [0, 1, 2, 3]


def recorded(figure):
    return decode(json.loads(json.dumps(encode(figure))))


@pytest.mark.parametrize(
    "draw",
    [
        lambda ax: ax.plot([*X[::-1], 3], [*Y[::-1], np.nan]),
        lambda ax: ax.scatter(X, Y),
        lambda ax: ax.vlines(X, 0, Y),
        lambda ax: ax.errorbar(X, Y, 0.1),
        lambda ax: ax.stairs(Y, EDGES),
        lambda ax: ax.bar(X, Y),
        lambda ax: ax.hist(X, EDGES, weights=Y),
        lambda ax: ax.hist(X, EDGES, weights=Y, histtype="step"),
        lambda ax: ax.hist(X, EDGES, weights=Y, histtype="stepfilled"),
    ],
)
def test_plotted_values_are_found(draw):
    draw(ax := Figure().add_subplot())
    curve = recorded(ax).curves[0]
    np.testing.assert_allclose([curve.x, curve.y], [X, Y])


def test_a_line_that_ends_on_the_edges_of_the_view_keeps_both_ends():
    ax = Figure().add_subplot(ylim=(20, 50))
    ax.axline((0, 30), slope=3)
    for right in np.linspace(2, 4, 30):
        ax.set_xlim(-1.1, right)
        (curve,) = recorded(ax).curves
        np.testing.assert_allclose(curve.y, [26.7, 30 + 3 * right], rtol=1e-5)


@pytest.mark.parametrize("view", [(None, None), (300, 900)])
def test_a_long_series_is_stored_small_and_still_recognised(view):
    x, other = np.random.default_rng(0).normal(size=(2, 50_000))
    ax = Figure().add_subplot()
    ax.plot(0.1 * np.arange(x.size), x)
    ax.set_xlim(view)
    (curve,) = recorded(ax).curves
    assert curve.x.size < 500 and step(curve) == pytest.approx(0.1)
    assert is_series(curve, x, 0.1)
    assert not is_series(curve, other, 0.1) and not is_series(curve, x, 0.2)


def test_one_label_serves_a_column_but_not_its_neighbour():
    axes = Figure().subplots(2, 2)
    for ax in axes.flat:
        ax.plot(X, Y)
    axes[1, 0].set_xlabel("t [s]")
    assert [panel.xlabel for panel in recorded(axes).panels] == ["t [s]", "", "t [s]", ""]


def test_a_lone_nyquist_value_does_not_spoil_a_raw_spectrum():
    f = np.linspace(0, 10, 35_760)[1:]
    S = f ** (-5 / 3)
    S[-1] /= 10
    ax = Figure().add_subplot(xscale="log")
    ax.plot(f, S)
    (curve,) = recorded(ax).curves
    assert curve.count[-1] == 1 and RawSpectrum(f, S).is_drawn_raw(curve)
