import ipywidgets
import matplotlib
import matplotlib.pyplot as plt
import pytest

from course_utils import figures
from course_utils.figures import sliders

matplotlib.use("agg")


@pytest.fixture
def shown(monkeypatch):
    """The children of the widget that a slider displays, and the forms it is displayed in."""
    seen, box = {}, ipywidgets.VBox
    monkeypatch.setattr(sliders, "display", lambda forms, raw: seen.update(forms))
    monkeypatch.setattr(ipywidgets, "VBox", lambda parts: box(seen.setdefault("parts", parts)))
    return seen


def test_slider_redraws_reports_errors_and_leaves_no_figure_open(shown):
    open_before = plt.get_fignums()

    @figures.slider(a=figures.Knob("a [m]", [0, 1, 2], start=1.1))
    def draw(a):
        plt.subplots()[1].plot([0, 1 / a])

    control, problem, image = shown["parts"]
    assert "a [m] = 1" in shown["text/plain"] and shown["image/png"]
    first = bytes(image.value)
    assert (image.format, first.decode()) == ("url", f"data:image/png;base64,{shown['image/png']}")
    control.value = 2
    assert bytes(image.value) != first
    control.value = 0
    assert "ZeroDivisionError" in problem.value
    assert plt.get_fignums() == open_before


def test_slider_keeps_its_variables_when_a_later_cell_reuses_their_names(shown):
    notebook = {"figures": figures, "drawn": []}
    cells = [
        "x = 10",
        "def scaled(a): return a * x",
        "figures.slider(a=figures.Knob('a', [1, 2], 1))(lambda a: drawn.append((x, scaled(a))))",
        "x = 'something else'",
    ]
    exec("\n".join(cells), notebook)
    shown["parts"][0].value = 2
    assert notebook["drawn"] == [(10, 10), (10, 20)]


def test_slider_follows_the_drag_and_draws_each_setting_once(shown):
    drawn = []
    figures.slider(a=figures.Knob("a", [1, 2], start=1))(lambda a: drawn.append(plt.bar(0, a)))
    control, _, image = shown["parts"]
    first = bytes(image.value)
    control.value = 2
    control.value = 1
    assert control.continuous_update
    assert len(drawn) == 2 and bytes(image.value) == first


def test_error_in_the_first_drawing_fails_the_cell(shown):
    with pytest.raises(ZeroDivisionError):
        figures.slider(a=figures.Knob("a", [0, 1], start=0))(lambda a: 1 / a)


def test_periods_are_marked_at_their_frequencies():
    ax = figures.spectrum_axes()
    ax.set_xlim(1e-8, 1e-4)
    figures.period_axis(ax)
    top = ax.child_axes[0]
    marks = {label.get_text(): f for label, f in zip(top.get_xticklabels(), top.get_xticks())}
    plt.close(ax.figure)
    assert marks["1 day"] == pytest.approx(1.1574e-5, rel=1e-4)
    assert marks["1 year"] == pytest.approx(3.169e-8, rel=1e-3)
    assert "1 h" not in marks
