"""Draw nearly the same figure again and again, as a slider does, in a part of the usual time.

Most of matplotlib's time goes not to the data, but to the ticks, the texts, and finding margins
that fit them. These seldom change from one picture to the next, so they are kept.
"""

import gc
import struct
import zlib
from collections.abc import Callable, Hashable
from functools import cache
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axis import Axis
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.layout_engine import ConstrainedLayoutEngine, LayoutEngine
from matplotlib.spines import Spine

from .spare import Spare

SLACK = 2  # pixels by which labels may grow into the padding around them, which is 4 wide
MOST_KEPT = 60  # sizes and pictures of axes and texts. The picture of an axis takes about 1 MB.

#: Where a figure has its axes, and its own texts such as a heading.
Places = tuple[list[Any], list[Any]]


class Painter:
    """Makes a PNG of one figure after another, and reuses what each shares with those before."""

    def __init__(self) -> None:
        # One canvas for all, because matplotlib remembers the sizes of texts canvas by canvas.
        self._blank = Figure()
        self._canvas = FigureCanvasAgg(self._blank)
        self._layouts: dict[Hashable, tuple[Places, np.ndarray]] = {}
        self._kept: dict[Hashable, Any] = {}
        self._written: set[Hashable] = set()
        self._is_first = True
        self.spare = Spare()

    def png(self, draw: Callable[[], Any]) -> bytes:
        """Return the figure that `draw` makes with pyplot, and close it."""
        # A figure that outlives a garbage collection is freed only by a full one, which would stall
        # a later picture. So let none start until this figure is gone.
        before, collecting = set(plt.get_fignums()), gc.isenabled()
        gc.disable()
        try:
            # In interactive mode a notebook would hold on to each figure until its next cell.
            with plt.rc_context({"interactive": False}), self.spare.on_offer():
                draw()
                figure = plt.gcf()
            is_new = figure.number not in before  # Another may be shown again: leave it as it is.
            canvas = self._prepared(figure) if is_new else FigureCanvasAgg(figure)
            canvas.draw()
            self._is_first = False
            return _encode(np.asarray(canvas.buffer_rgba()))
        finally:
            self._canvas.figure = self._blank
            for number in set(plt.get_fignums()) - before:
                plt.close(number)
            if collecting:
                gc.enable()

    def _prepared(self, figure: Figure) -> FigureCanvasAgg:
        """Return the canvas, with `figure` on it and ready to be drawn."""
        self._canvas.figure = figure
        figure.set_canvas(self._canvas)
        for ax in figure.axes:
            for each in (ax, *ax.child_axes):
                if each.name == "rectilinear":
                    self._reuse(each.xaxis)
                    self._reuse(each.yaxis)
        vars(self._canvas.get_renderer())["draw_text"] = self._write
        engine = figure.get_layout_engine()
        if isinstance(engine, ConstrainedLayoutEngine) and not figure.subfigs:
            self._lay_out(figure, engine)
        return self._canvas

    def _lay_out(self, figure: Figure, engine: LayoutEngine) -> None:
        """Give the figure the margins of the last one, unless its labels need more room."""
        figure.set_layout_engine("none")
        renderer = self._canvas.get_renderer()
        unsolved = _places(figure)
        kind = _plain([figure.bbox.bounds, unsolved, len(figure.legends)])
        if kind in self._layouts:
            places, room = self._layouts[kind]
            _place(figure, places)
            if np.all(_room_for_labels(figure, renderer) <= room + SLACK):
                return
            _place(figure, unsolved)
        engine.execute(figure)
        self._layouts[kind] = _places(figure), _room_for_labels(figure, renderer)

    def _reuse(self, axis: Axis) -> None:
        """Make `axis` take its size and its pixels from an earlier one that looked the same."""
        style, draw, measure = _style(axis), axis.draw, axis.get_tightbbox
        ticks_at = cache(lambda *_: _ticks(axis))

        def kept(what: Hashable, make: Callable[[], Any]) -> Any:
            key = what, style, ticks_at(axis.axes.bbox.bounds, axis.axes.viewLim.bounds)
            if axis.get_major_formatter().get_offset():  # The title must see a "1e6", to make way.
                return make()
            return self._keep(key, make)

        def paste(renderer: RendererAgg) -> None:
            renderer.draw_image(renderer.new_gc(), *kept("pixels", lambda: _layer(draw, renderer)))

        def size(renderer: RendererAgg | None = None, **options: bool) -> Any:
            return kept(tuple(options.items()), lambda: measure(renderer, **options))

        vars(axis).update(draw=paste, get_tightbbox=size)

    def _write(self, pen: GraphicsContextBase, *text: Any, **options: Any) -> None:
        """Draw a text. Keep the pixels of the first figure's texts, and of any that comes back."""
        renderer, source = self._canvas.renderer, options.get("mtext")
        clip = pen.get_clip_rectangle()
        looks = [vars(pen), clip and clip.bounds, options, source and vars(source)]
        key = _plain([renderer.width, renderer.height, text, looks])

        def draw(renderer: RendererAgg) -> None:
            RendererAgg.draw_text(renderer, pen, *text, **options)

        if key in self._written or self._is_first:
            renderer.draw_image(renderer.new_gc(), *self._keep(key, lambda: _layer(draw, renderer)))
        else:
            self._written.add(key)
            draw(renderer)

    def _keep(self, key: Hashable, make: Callable[[], Any]) -> Any:
        self._kept[key] = self._kept.pop(key) if key in self._kept else make()
        if len(self._kept) > MOST_KEPT:
            del self._kept[next(iter(self._kept))]  # the one used longest ago
        return self._kept[key]


def _layer(draw: Callable[[RendererAgg], None], renderer: RendererAgg) -> tuple[int, int, Any]:
    """Return what `draw` paints on a clear sheet, for `draw_image`. Leave the canvas as it was."""
    pixels = np.asarray(renderer.buffer_rgba())
    before = pixels.copy()
    renderer.clear()
    draw(renderer)
    is_inked = pixels[::-1, :, 3] > 0
    x, y = (np.flatnonzero(is_inked.any(axis)).tolist() or [0] for axis in (0, 1))
    layer, pixels[:] = pixels[::-1][y[0] : y[-1] + 1, x[0] : x[-1] + 1].copy(), before
    return x[0], y[0], layer


def _ticks(axis: Axis) -> Hashable:
    """Return where in the picture an axis and its ticks are, and what the ticks say."""
    ax = axis.axes
    major, minor = list(axis.get_majorticklocs()), list(axis.get_minorticklocs())
    labels = axis.get_major_formatter().format_ticks(major)
    small_labels = axis.get_minor_formatter().format_ticks(minor)
    values = [*axis.get_view_interval(), *major, *minor]
    side = ax.get_xaxis_transform if axis is ax.xaxis else ax.get_yaxis_transform
    places = [side(name).transform(np.c_[values, values]).tobytes() for name in ("tick1", "tick2")]
    return _plain([ax.figure.bbox.bounds, ax.bbox.bounds, places, labels, small_labels])


def _style(axis: Axis) -> Hashable:
    """Return the words, colours, fonts and sizes of an axis and of its parts."""
    ticks = [*axis.majorTicks, *axis.minorTicks]
    parts = [axis, axis.label, *ticks, *(part for tick in ticks for part in tick.get_children())]
    return type(axis).__name__, _plain([vars(part) for part in parts])


def _plain(value: Any) -> Hashable:
    """Return the numbers, strings and fonts in `value`, in a form that can be a key."""
    if value is None or isinstance(value, (str, bytes, int, float, np.number, FontProperties)):
        return value
    if isinstance(value, np.ndarray):
        return value.tobytes()
    if isinstance(value, dict):
        return _plain([*value.values()])
    return tuple(map(_plain, value)) if isinstance(value, (list, tuple)) else None


def _places(figure: Figure) -> Places:
    boxes = [ax.get_position(original=True).bounds for ax in figure.axes]
    return boxes, [text.get_position() for text in figure.texts]


def _place(figure: Figure, places: Places) -> None:
    for ax, box in zip(figure.axes, places[0]):
        in_layout = ax.get_in_layout()
        ax.set_position(box)
        ax.set_in_layout(in_layout)
    for text, point in zip(figure.texts, places[1]):
        text.set_position(point)


def _room_for_labels(figure: Figure, renderer: RendererAgg) -> np.ndarray:
    """Return how many pixels the labels take on each side of each axes, and around them all."""
    room = []
    for ax in figure.axes:
        # A spine would make all its ticks anew to measure itself, and lies inside their labels.
        parts = [a for a in ax.get_default_bbox_extra_artists() if not isinstance(a, Spine)]
        box = ax.get_tightbbox(renderer, bbox_extra_artists=parts, for_layout_only=True) or ax.bbox
        room += [*np.subtract(box.extents, ax.bbox.extents) * [-1, -1, 1, 1]]
    room += [min(text.get_window_extent(renderer).size) for text in figure.texts]
    room += [side for legend in figure.legends for side in legend.get_window_extent(renderer).size]
    return np.array(room)


def _encode(pixels: np.ndarray) -> bytes:
    """Return a PNG with unfiltered rows. Pillow tries filters on each, and takes twice as long."""
    height, width, _ = pixels.shape
    rows = np.pad(pixels.reshape(height, -1), [(0, 0), (1, 0)])  # A leading 0 means no filter.
    header = struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)  # 8 bits each of R, G, B and A
    chunks = [b"IHDR" + header, b"IDAT" + zlib.compress(rows.data, 1), b"IEND"]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
