"""Watch a student's code while it runs: how long it takes, what it calls and where it fails."""

import contextlib
import functools
import inspect
import os
import site
import sys
import sysconfig
import time
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from types import FrameType
from typing import Any, NoReturn

import numpy as np

from .mistakes import Function

_LIBRARIES = (
    f"{Path(__file__).parents[2]}{os.sep}",
    str(Path(contextlib.__file__).parent),
    sysconfig.get_path("purelib"),
    sysconfig.get_path("platlib"),
    site.getusersitepackages() or "<frozen",
    "<frozen",
    "numpy/",
)
#: Seconds on the wall clock that stop even code which uses no processor, as in a loop that sleeps.
_PATIENCE = 120.0

#: Processor time, which does not run out sooner on a busy computer. In a browser it stands still.
clock = time.perf_counter if sys.platform == "emscripten" else time.process_time


class OutOfTime(BaseException):
    """Stops a student's function. It is no `Exception`, so that their own code lets it through."""


@functools.cache
def is_students(filename: str) -> bool:
    """Say whether code from this file is neither the course's nor a library's."""
    return not filename.startswith(_LIBRARIES) and not filename.endswith(".pyx")


class Watch:
    """Runs a student's code under a trace function, which needs no thread, process or signal.

    It raises `OutOfTime` at the first line of theirs after `seconds` on the `clock`. It lists in
    `borrowed` their calls of the functions that are `off_limits`, under whatever alias, unless
    `allowed_if(arguments)`.
    """

    def __init__(
        self, seconds: float, off_limits: Iterable[Function], allowed_if: Function | None
    ) -> None:
        self.borrowed: list[str] = []
        self._off_limits = {id(inspect.unwrap(function).__code__) for function in off_limits}
        self._allowed_if = allowed_if
        self._deadline = clock() + seconds
        self._next_look = time.perf_counter() + seconds
        self._last_look = self._next_look + _PATIENCE

    def run(self, function: Function, *arguments: Any) -> Any:
        previous = sys.gettrace()
        sys.settrace(self._on_call)
        try:
            return function(*arguments)
        finally:
            sys.settrace(previous)

    def _on_call(self, frame: FrameType, event: str, _: Any) -> Any:
        code = frame.f_code
        if id(code) in self._off_limits and not (
            self._allowed_if and self._allowed_if(frame.f_locals)
        ):
            self.borrowed.append(code.co_name)
        return self._on_line if is_students(code.co_filename) else None

    def _on_line(self, frame: FrameType, event: str, _: Any) -> Any:
        # The wall clock is the quicker to read, and says when the other is worth a look.
        if event == "line" and (now := time.perf_counter()) > self._next_look:
            left = self._deadline - clock()
            if left < 0 or now > self._last_look:
                self._stop(frame)
            self._next_look = now + left
        return self._on_line

    def _stop(self, frame: FrameType) -> NoReturn:
        # Python drops a trace function that raises, so a bare `except:` could loop on unwatched.
        # The last thing it drops is `f_trace`: leave something there that brings the watch back.
        def resume() -> None:
            sys.settrace(self._on_call)
            frame.f_trace = self._on_line

        frame.f_trace = _WhenDropped(resume)  # type: ignore[assignment]
        raise OutOfTime


class _WhenDropped:
    def __init__(self, action: Callable[[], None]) -> None:
        self._action = action

    def __del__(self) -> None:
        self._action()


def unwatched(function: Function, *arguments: Any) -> Any:
    """Call a function of the course from within an answer, which is not charged for its calls."""
    watch = sys.gettrace()
    sys.settrace(None)
    try:
        return function(*arguments)
    finally:
        sys.settrace(watch)


@contextlib.contextmanager
def repeatable(seed: int) -> Iterator[None]:
    """Silence warnings, and seed NumPy's global generator for answers that draw from it."""
    state = np.random.get_state()  # noqa: NPY002
    np.random.seed(seed % 2**32)  # noqa: NPY002
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            yield
    finally:
        np.random.set_state(state)  # noqa: NPY002


def failing_line(error: BaseException) -> str:
    """Return the last line of the student's own code that `error` passed through, if any."""
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if is_students(frame.filename):
            return f"In {frame.name}, line {frame.lineno}:  {frame.line or ''}".rstrip()
    return ""
