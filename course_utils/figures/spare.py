"""Make a slider's next empty axes beforehand. They take a quarter of a picture's time."""

import contextlib
import gc
from collections.abc import Iterator
from typing import Any

import matplotlib.pyplot as plt


class Spare:
    """An unused result of `plt.subplots`, called as the last figure called it."""

    def __init__(self) -> None:
        self._call: tuple[tuple[Any, ...], dict[str, Any]] | None = None
        self._made: dict[str, Any] = {}

    def make(self) -> None:
        if self._call and not self._made:
            gc.collect(1)  # The last figure must not grow old: a full collection stalls a picture.
            with plt.rc_context({"interactive": False}):
                made = self._made[_key(*self._call)] = plt.subplots(*self._call[0], **self._call[1])
            plt.close(made[0])

    @contextlib.contextmanager
    def on_offer(self) -> Iterator[None]:
        """Have `plt.subplots` return the spare one, if it is asked for just the same."""
        original = plt.subplots

        def subplots(*args: Any, **options: Any) -> Any:
            made, self._made = self._made.get(_key(args, options)), {}
            if made is None:
                made = original(*args, **options)
            else:
                plt.figure(FigureClass=lambda **_: made[0])  # type: ignore[arg-type]
            self._call = None if "num" in options else (args, options)  # That names an open figure.
            return made

        plt.subplots = subplots
        try:
            yield
        finally:
            plt.subplots = original


def _key(args: tuple[Any, ...], options: dict[str, Any]) -> str:
    """Return all that decides how new axes look."""
    return repr([args, options, *dict.values(plt.rcParams)])
