"""Draw a slider's next pictures while the kernel has nothing else to do."""

import asyncio
import contextlib
import io
import time
from collections.abc import Callable, Sequence

#: The position of each knob.
Setting = tuple[int, ...]

REACH = 30  # positions to either side of each knob
#: Seconds without a movement that count as a rest. Until then another is likely, and would have
#: to wait for whatever the kernel or the page has begun.
REST = 2.0
PAUSE = 0.01  # s between two pictures, in which the kernel takes up a movement or a cell
SLOWEST = 0.5  # s. A picture that takes longer would hold up the student's next cell.


def within_reach(now: Setting, sizes: Sequence[int]) -> list[Setting]:
    """Return the settings that one knob can reach from `now`, the nearest first."""
    return [
        (*now[:knob], position, *now[knob + 1 :])
        for distance in range(1, REACH + 1)
        for knob, size in enumerate(sizes)
        for position in (now[knob] + distance, now[knob] - distance)
        if 0 <= position < size
    ]


class Timer:
    """Runs a job when the kernel is idle. Each start takes the place of one that still waits."""

    def __init__(self, job: Callable[[], None]) -> None:
        self._job, self.due = job, 0.0
        self._waiting: asyncio.TimerHandle | None = None

    def start(self, seconds: float) -> None:
        if self._waiting:
            self._waiting.cancel()
        self.due = time.monotonic() + seconds
        self._waiting = asyncio.get_event_loop().call_later(seconds, self._job)


class Ahead:
    """The pictures that wait to be drawn. The figure that asked last is served first."""

    def __init__(self) -> None:
        self._waiting: dict[Callable[..., object], list[Setting]] = {}
        self._timer = Timer(self._draw)

    def ask(self, picture: Callable[..., object], settings: list[Setting]) -> None:
        """Have `picture` called with each setting, in place of those that it still waits for."""
        self._waiting.pop(picture, None)
        if settings:
            self._waiting[picture] = settings
            self._timer.start(REST)

    def _draw(self) -> None:
        # A timer that is late has waited for a cell, and more cells may follow.
        if self._waiting and (start := time.monotonic()) - self._timer.due < 2 * PAUSE:
            picture, (setting, *rest) = self._waiting.popitem()
            # Whatever is printed would land under another cell. An error shows when its turn comes.
            with (
                contextlib.suppress(Exception),
                contextlib.redirect_stdout(io.StringIO()),
                contextlib.redirect_stderr(io.StringIO()),
            ):
                picture(*setting)
            if rest and time.monotonic() - start < SLOWEST:
                self._waiting[picture] = rest
        if self._waiting:
            self._timer.start(PAUSE)
