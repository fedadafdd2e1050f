"""A figure drawn from kept parts looks as if matplotlib had drawn it afresh."""

import gc
import io
from functools import partial

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.axis import Axis
from matplotlib.layout_engine import ConstrainedLayoutEngine
from PIL import Image

from course_utils import figures
from course_utils.figures.redraw import Painter

matplotlib.use("agg")


@pytest.fixture(autouse=True)
def course_style():
    with matplotlib.rc_context():
        figures.use_style()
        yield


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png)), dtype=int)


def afresh(draw):
    draw()
    plt.savefig(png := io.BytesIO())
    plt.close()
    return pixels(png.getvalue())


def assert_as_afresh(draw):
    painter, expected = Painter(), {n: afresh(partial(draw, n)) for n in (1, 2)}
    assert not np.array_equal(expected[1], expected[2])
    for n in (1, 1, 2, 2, 2):
        painter.spare.make()
        painted = pixels(painter.png(partial(draw, n)))
        assert np.abs(painted - expected[n]).max() <= 3  # of 255, from rounding in a layer


CHANGES = {
    "data": lambda ax, n: ax.plot([1, 9], [n, 5]),
    "data under the grid": lambda ax, n: ax.axvspan(1, 3 * n, zorder=0),
    "grid over the data": lambda ax, n: (ax.bar(5, 3 * n, 4), ax.set_axisbelow(n == 1)),
    "limit": lambda ax, n: ax.set_xlim(1, 9 + 0.1 * n),
    "direction": lambda ax, n: ax.yaxis.set_inverted(n == 1),
    "scale": lambda ax, n: ax.set_yscale("log" if n == 1 else "linear"),
    "label": lambda ax, n: ax.set_xlabel(f"$x_{n}$"),
    "label's colour": lambda ax, n: ax.set_ylabel("y", color=np.array([0.4 * n, 0, 0])),
    "label's font": lambda ax, n: ax.set_ylabel("y", size=8 * n),
    "label's place": lambda ax, n: ax.set_xlabel("x", labelpad=4 * n),
    "ticks": lambda ax, n: ax.set_xticks([2, 2 + n], ["a", "b"]),
    "ticks' words": lambda ax, n: ax.set_xticks([2, 3], ["a", "b" * n]),
    "ticks' length": lambda ax, n: ax.tick_params(length=3 * n),
    "one tick's colour": lambda ax, n: ax.get_xticklabels()[n + 1].set_color("red"),
    "minor ticks": lambda ax, n: ax.set_xticks([2.5 * n], minor=True),
    "grid": lambda ax, n: ax.grid(linestyle=":" if n == 1 else "--", color="k"),
    "no axis": lambda ax, n: ax.xaxis.set_visible(n == 1),
    "common factor": lambda ax, n: (ax.set_ylim(0, 10.0 ** (6 + n)), ax.set_title("t", loc="left")),
    "spine": lambda ax, n: (ax.spines.bottom.set_position(("data", 5)), ax.set_ylim(0, 9 * n)),
    "twin": lambda ax, n: ax.twinx().plot([1, 9], [0, n]),
    "second axis": lambda ax, n: ax.secondary_xaxis(
        1, functions=(lambda x: x * n, lambda x: x / n)
    ),
    "inset": lambda ax, n: ax.inset_axes([0.2 * n, 0.5, 0.3, 0.3]).plot([0, 1]),
    "aspect": lambda ax, n: ax.set_aspect(1 / n),
    "text": lambda ax, n: ax.text(3, 3, "ab" * n),
    "text's colour": lambda ax, n: ax.text(3, 3, "ab", color=f"C{n}"),
    "text's shade": lambda ax, n: ax.text(3, 3, "ab", alpha=1 / n),
    "text's font": lambda ax, n: ax.text(3, 3, "ab", style="italic" if n == 1 else "normal"),
    "text's angle": lambda ax, n: ax.text(3, 3, "ab", rotation=20 * n, rotation_mode="anchor"),
    "text's clipping": lambda ax, n: ax.text(8, 3, "a long word", clip_on=n == 1),
    "formula": lambda ax, n: ax.set_title(f"$x_{n}$"),
    "data under a text": lambda ax, n: (ax.bar(3, 2 * n, 3), ax.text(3, 3, "ab")),
    "size": lambda ax, n: ax.figure.set_figheight(1 + n),
}


@pytest.mark.parametrize("change", CHANGES)
def test_any_change_of_an_axes_shows(change):
    def draw(n):
        _, ax = plt.subplots(
            figsize=(3, 2), layout="none", gridspec_kw={"bottom": 0.3, "left": 0.3}
        )
        ax.set(xlim=(1, 9), ylim=(1, 9))
        CHANGES[change](ax, n)

    assert_as_afresh(draw)


def two_panels(n):
    figure, (left, right) = plt.subplots(1, 2, sharey=True)
    left.plot([0, n], label="line")
    right.set(ylim=(0, 3), title=f"n = {n}")
    figure.suptitle("Both")
    figure.legend(loc="outside right")


def subfigures(n):
    for part in plt.figure().subfigures(1, 2):
        part.subplots().plot([0, n])


FIGURES = {
    "two panels": two_panels,
    "subfigures": subfigures,
    "colour bar": lambda n: plt.colorbar(plt.imshow([[0, n]], vmin=0, vmax=3), label="c"),
    "polar": lambda n: (plt.polar([0, n], [1, 1]), plt.ylim(0, 2)),
    "3d": lambda n: plt.axes(projection="3d").plot([0, 1], [0, 1], f"C{n}"),
    "more panels": lambda n: plt.subplots(n),
    "wider ticks": lambda n: (plt.plot([0, 1000**n / 1000]), plt.ylabel("y")),
    "taller title": lambda n: plt.title("\n".join(["line"] * n)),
    "taller heading": lambda n: (plt.plot([0, 1]), plt.suptitle("\n".join(["line"] * n))),
    "wider legend": lambda n: (plt.plot(0, label="word " * n), plt.legend(loc=(1.02, 0))),
}


@pytest.mark.parametrize("name", FIGURES)
def test_margins_fit_the_labels(name):
    assert_as_afresh(FIGURES[name])


def test_axes_and_margins_are_worked_out_once(monkeypatch):
    painter, calls = Painter(), []
    for owner, name in [(Axis, "draw"), (ConstrainedLayoutEngine, "execute")]:
        method = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *a, m=method: calls.append(m) or m(*a))
    first = painter.png(lambda: two_panels(1))
    assert len(set(calls)) == 2
    calls.clear()
    assert painter.png(lambda: two_panels(2)) != first
    assert not calls


def test_spare_axes_serve_once_and_only_for_the_same_call_and_style():
    painter, subplots, before = Painter(), plt.subplots, plt.get_fignums()

    def is_spare(columns=1, **style):
        made = []

        def draw():
            with plt.rc_context(style):
                made.append(plt.subplots(1, columns)[0])

        spares = [figure for figure, _ in painter.spare._made.values()]
        painter.png(draw)
        return made[0] in spares

    for changes, expected in [({}, False), ({}, True), ({"columns": 2}, False), ({}, False)]:
        painter.spare.make()
        assert plt.get_fignums() == before and is_spare(**changes) == expected
    assert not is_spare()
    painter.spare.make()
    assert not is_spare(**{"font.size": 20}) and plt.subplots is subplots


def test_a_call_that_failed_is_not_repeated_for_a_spare():
    painter, before = Painter(), plt.get_fignums()
    with pytest.raises(ValueError):
        painter.png(lambda: plt.subplots(0))
    painter.spare.make()
    assert plt.get_fignums() == before


def test_figure_that_was_open_before_stays_usable():
    figure, ax = plt.subplots()
    Painter().png(lambda: ax.set_xlabel("distance"))
    figure.savefig(svg := io.StringIO(), format="svg")
    plt.close(figure)
    assert "distance" in svg.getvalue() and "<image" not in svg.getvalue()


def test_figure_is_made_outside_interactive_mode_in_which_a_notebook_would_keep_it():
    modes = []
    with matplotlib.rc_context({"interactive": True}):
        Painter().png(lambda: (plt.plot(0), modes.append(plt.isinteractive())))
        assert modes == [False] and plt.isinteractive()


def test_garbage_is_collected_again_after_an_error():
    with pytest.raises(ZeroDivisionError):
        Painter().png(lambda: 1 / 0)
    assert gc.isenabled()
