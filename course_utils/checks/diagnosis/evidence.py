"""Show a wrong result whose cause was not found: on a small input, and as a figure."""

import io
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..engine import Arguments, Trial
from .comparison import attempt, compare, run

#: The arrays that a result may be drawn over, with their labels.
_AXES = {"f": "f (Hz)", "t": "t (s)", "z": "z (m)", "v": "v (m/s)", "gamma": "γ"}
_AXES |= {"speeds": "speed (m/s)", "x": "x"}


def small_cases(judge: compare, arguments: Arguments) -> Iterator[Arguments]:
    """Yield arguments that can be worked by hand, smallest first."""
    if judge.by_hand is not None:
        yield from (dict(zip(arguments, values)) for values in judge.by_hand)
        return
    for size in (1, 2, 3, 4):
        for digits in (1, 2):
            yield {name: _shrunk(value, size, digits) for name, value in arguments.items()}


def _shrunk(value: Any, size: int, digits: int) -> Any:
    if isinstance(value, np.ndarray) and value.ndim == 1:
        picked = value[(2 * np.arange(size) + 1) * value.size // (2 * size)]
        return np.array([_shrunk(each, size, digits) for each in picked])
    if isinstance(value, float):
        return float(f"{value:.{digits}g}")
    return min(value, size + 1) if isinstance(value, int) else value


def smallest_failure(failed: Trial, judge: compare, or_shorter: bool = False) -> Arguments | None:
    """Return the smallest input on which the answer gives a wrong result, if one is found.

    If none can be worked by hand, `or_shorter` settles for the start of each long series.
    """
    exercise = failed.exercise
    trial = Trial(exercise, failed.answer, failed.seed, seconds=0.2, hasty=True)
    shorter = {k: v[:80] if np.ndim(v) == 1 else v for k, v in failed.arguments.items()}
    for arguments in [*small_cases(judge, failed.arguments), *[shorter] * or_shorter]:
        expected, actual = run(exercise, exercise.reference, arguments), attempt(trial, arguments)
        is_fair = all(np.abs(np.nan_to_num(e, posinf=0)).max(initial=0) > 1e-9 for e in expected)
        if expected and is_fair and actual and not judge.same(actual, expected):
            return arguments
    return None


def by_hand(failed: Trial, judge: compare, arguments: Arguments) -> str:
    """Put into words a small input, the right result and the answer's."""
    exercise = failed.exercise
    actual = attempt(Trial(exercise, failed.answer, failed.seed, 0.2, hasty=True), arguments)
    expected = run(exercise, exercise.reference, arguments)
    given = ", ".join(f"{name} = {_written(value)}" for name, value in arguments.items())
    lines = [f"To work by hand: {given}."]
    for name, a, e in zip(exercise.returns, actual, expected):
        if not judge.agree(a, e):
            lines.append(f"{name} should be {_written(e)},\nand yours is {_written(a)}.")
    return "\n".join(lines)


def _written(value: Any) -> str:
    if np.ndim(value):
        return f"[{', '.join([*map(_written, value[:16]), *['…'] * (len(value) > 16)])}]"
    return f"{np.real_if_close(value)[()]:.5g}"


def figure(failed: Trial) -> bytes | None:
    """Return a PNG of the answer's wrong values against the expected ones, if they make a curve."""
    if failed.mismatch is None or np.size(failed.mismatch[1]) < 4:
        return None
    from matplotlib.figure import Figure  # Only a failed check pays for this import.

    what, actual, expected = failed.mismatch
    given = {**dict(zip(failed.exercise.returns, failed.outputs)), **failed.arguments}
    if actual.ndim > 1:  # Draw the column that is furthest off.
        columns = [np.reshape(each, (len(each), -1)) for each in (actual, expected)]
        worst = int(np.abs(np.nan_to_num(columns[0] - columns[1])).max(axis=0).argmax())
        what, actual, expected = (
            f"{what}, column {worst}",
            columns[0][:, worst],
            columns[1][:, worst],
        )
    x, label = _axis(given, expected)
    order = np.argsort(x)
    part = "real part of " * np.iscomplexobj(expected)
    x, actual, expected = x[order], actual.real[order], expected.real[order]

    # Curves that nearly coincide would look right, so their difference gets a panel of its own.
    is_near = np.nanmax(np.abs(actual - expected)) < 0.1 * np.nanmax(np.abs(expected))
    drawing = Figure(figsize=(6.4, 4.0 if is_near else 2.8), layout="constrained")
    panels = drawing.subplots(1 + int(is_near), sharex=True, squeeze=False)[:, 0]
    axes, marker = panels[0], "o" if x.size <= 40 else ""
    yours: dict[str, Any] = {"marker": "x" if marker else "", "linestyle": "--", "color": "#D55E00"}
    axes.plot(x, expected, f"{marker}-", color="#0072B2", label="expected", markersize=4)
    axes.plot(x, actual, label="yours", **yours)
    if is_near:
        panels[1].axhline(0, color="#0072B2")
        panels[1].plot(x, actual - expected, **yours)
        panels[1].set_ylabel("yours − expected")
    if (both := np.append(actual, expected)).min() > 0:
        axes.set_yscale("log" if both.max() > 300 * both.min() > 1e-9 * both.max() else "linear")
    if x.dtype.kind == "i":
        axes.locator_params("x", integer=True)
    elif label == _AXES["f"] and 0 < 50 * x[0] < x[-1]:
        axes.set_xscale("log")
    axes.set_ylabel(part + what.removeprefix("your "))
    panels[-1].set_xlabel(label)
    drawing.legend(loc="outside upper right", ncols=2, frameon=False)
    drawing.savefig(png := io.BytesIO(), format="png", dpi=100)
    return png.getvalue()


def _axis(given: Arguments, values: np.ndarray) -> tuple[np.ndarray, str]:
    """Return what the expected values run over, and its label."""
    for name, label in _AXES.items():
        x = np.asarray(given.get(name))
        if x.shape != values.shape or np.array_equal(x, values):
            continue
        # An unsorted argument will do if the values rise with it, and so make a curve.
        if (np.diff(x) > 0).all() or (np.diff(values.real[np.argsort(x)]) > 0).all():
            return x, label
    steps = np.arange(len(values))
    if "dt" in given:
        return given["dt"] * steps, _AXES["t"]
    if "half_width" in given:
        return steps - given["half_width"], "samples after the peak"
    return steps, "lag (samples)" if "max_lag" in given else "position in the array"
