"""Figures with sliders. Where no kernel runs, as in the book, a still figure takes their place."""

import atexit
import base64
import gc
import html
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from types import FunctionType
from typing import Any

import ipywidgets
from IPython.core.getipython import get_ipython
from IPython.display import display

from .ahead import REST, Ahead, Setting, Timer, within_reach
from .redraw import Painter

WIDGET_MIME_TYPE = "application/vnd.jupyter.widget-view+json"
SHOWN = 0.1  # s after a movement, in which the browser has the processor to itself
_AHEAD = Ahead()
_PNG_ADDRESS = b"data:image/png;base64,"
# A full garbage collection would stall a picture for 0.1 s or more, to look through all that the
# libraries hold. So it is told to leave out what is there when the first slider is made.
_freeze_once = cache(gc.freeze)

# A widget dies with its kernel, but an ordinary output is saved with the notebook. So JupyterLab
# gets three outputs: the widget, a note, and a still copy of the figure. These rules show the first
# while it is connected to a kernel, and the other two when it is not. A knob jumps to a click,
# since each frame of a glide would take time from the picture.
_OUTPUT = ".jp-OutputArea-child"
_LIVE = ":has(.windwave-sliders:not(.jupyter-widgets-disconnected))"
_LIVE_OR_STILL = f"""<style>
{_OUTPUT}:has(+ {_OUTPUT} .windwave-still):not({_LIVE}),
{_OUTPUT}{_LIVE} + {_OUTPUT},
{_OUTPUT}{_LIVE} + {_OUTPUT} + {_OUTPUT} {{ display: none; }}
.windwave-sliders .noUi-target * {{ transition: none !important; }}
</style>"""
_WHAT_TO_RUN = (
    "To move them, click this cell and choose Run ▸ Run All Above Selected Cell, then run this one."
)


@dataclass(frozen=True)
class Knob:
    """One slider: its `label` with the unit, the `values` it stops at, and where to `start`."""

    label: str
    values: Iterable[Any]
    start: Any


def slider(**knobs: Knob) -> Callable[[Callable[..., Any]], None]:
    """Show the figure that a function draws, with a slider for each of its arguments.

    Examples
    --------
    >>> @slider(f=Knob("f [Hz]", [1, 2, 5], start=2))
    ... def wave(f):
    ...     plt.plot(t, np.sin(2 * np.pi * f * t))
    """

    def show(draw: Callable[..., Any]) -> None:
        draw = _with_present_variables(draw)
        controls = {name: _control(knob) for name, knob in knobs.items()}
        painter = Painter()
        make_spare = Timer(painter.spare.make)
        _freeze_once()

        @lru_cache(maxsize=256)
        def picture(*indices: int) -> bytes:
            chosen = zip(controls.items(), indices)
            arguments = {name: control.options[i][1] for (name, control), i in chosen}
            return _PNG_ADDRESS + base64.b64encode(painter.png(lambda: draw(**arguments)))

        def setting() -> Setting:
            return tuple(control.index for control in controls.values())

        def picture_ahead(*indices: int) -> None:
            picture(*indices)
            make_spare.start(0)

        def draw_ahead() -> None:
            sizes = [len(control.options) for control in controls.values()]
            _AHEAD.ask(picture_ahead, within_reach(setting(), sizes))
            make_spare.start(SHOWN)

        # The browser shows a data address at once. Bare bytes go by way of its other processes.
        fitted = {"max_width": "100%", "align_self": "flex-start"}
        image = ipywidgets.Image(value=picture(*setting()), format="url", layout=fitted)
        problem = ipywidgets.Label(layout={"display": "none"})
        box = ipywidgets.VBox([*controls.values(), problem, image])
        box.add_class("windwave-sliders")
        live = {
            WIDGET_MIME_TYPE: {"version_major": 2, "version_minor": 0, "model_id": box.model_id}
        }

        note, still = _still_outputs(picture(*setting()), controls.values())
        if _in_jupyterlab():
            display(live | {"text/plain": ""}, raw=True)
            copies = [display(forms, raw=True, display_id=True) for forms in (note, still)]
            atexit.register(box.close)  # Widgets notice a restart, but not a shutdown.
            draw_ahead()
        else:
            display(live | still, raw=True)
            copies = []

        @Timer
        def update_copies() -> None:
            if not problem.value:
                for copy, forms in zip(
                    copies, _still_outputs(picture(*setting()), controls.values())
                ):
                    copy.update(forms, raw=True)

        # The browser sends a slider's next position only when the kernel has dealt with the last,
        # and skips those in between. So drawing here, at once, builds no queue during a drag.
        def redraw(_: Any) -> None:
            try:
                image.value = picture(*setting())
            except Exception as error:  # JupyterLab would only log it, and the slider seem dead.
                problem.value, problem.layout.display = f"{type(error).__name__}: {error}", None
                return
            problem.value, problem.layout.display = "", "none"
            if copies:
                update_copies.start(REST)  # A new copy stalls the page.
                draw_ahead()

        for control in controls.values():
            control.observe(redraw, "value")

    return show


def _in_jupyterlab() -> bool:
    """Tell whether JupyterLab, or its kin Notebook and JupyterLite, asked for this cell to run."""
    kernel = getattr(get_ipython(), "kernel", None)
    return kernel is not None and "deletedCells" in kernel.get_parent().get("metadata", {})


def _still_outputs(
    address: bytes, controls: Iterable[ipywidgets.SelectionSlider]
) -> tuple[dict[str, str], dict[str, str]]:
    """Return what stands in for dead sliders: a note on what to run, and the figure."""
    setting = ", ".join(f"{control.description} = {control.label}" for control in controls)
    caption = f"A figure with sliders, set to {setting}."
    note = f'<p class="windwave-still"><i>{html.escape(caption)} {_WHAT_TO_RUN}</i></p>'
    return (
        {"text/html": _LIVE_OR_STILL + note, "text/plain": _WHAT_TO_RUN},
        {"image/png": address.removeprefix(_PNG_ADDRESS).decode(), "text/plain": caption},
    )


def _with_present_variables(draw: Callable[..., Any]) -> Callable[..., Any]:
    """Bind `draw`, and the notebook's other functions, to the variables as they are now.

    Later cells reuse names such as f and x. That must not change what an earlier slider shows.
    """
    notebook = draw.__globals__
    frozen = dict(notebook)

    def bound(old: Callable[..., Any]) -> Callable[..., Any]:
        new = FunctionType(old.__code__, frozen, old.__name__, old.__defaults__, old.__closure__)
        new.__kwdefaults__ = old.__kwdefaults__
        return new

    for name, value in frozen.items():
        if isinstance(value, FunctionType) and value.__globals__ is notebook:
            frozen[name] = bound(value)
    return bound(draw)


def _control(knob: Knob) -> ipywidgets.SelectionSlider:
    values = list(knob.values)
    if isinstance(knob.start, str):
        index = values.index(knob.start)
    else:
        index = min(range(len(values)), key=lambda i: abs(values[i] - knob.start))
    return ipywidgets.SelectionSlider(
        options=[(v if isinstance(v, str) else f"{v:.6g}", v) for v in values],
        index=index,
        description=knob.label,
        continuous_update=True,
        style={"description_width": "12em"},
        layout={"width": "38em", "max_width": "100%"},
    )
