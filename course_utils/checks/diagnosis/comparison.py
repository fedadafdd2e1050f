"""The judge for an exercise that has one right output, and the known slips that explain others."""

import contextlib
import functools
import inspect
import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..engine import Arguments, Exercise, Function, Trial, WrongAnswer
from ..engine.guards import clock
from ..engine.outputs import copied, is_blank

Outputs: TypeAlias = tuple[np.ndarray, ...]
#: Some slips by name, each with the number of its wrong value.
Slips: TypeAlias = tuple[tuple[str, int], ...]

#: Processor seconds from the start of a check, after which no more slips are combined.
_COMBINING_TIME = 1.5


class Case(NamedTuple):
    arguments: Arguments
    expected: Outputs


@dataclass(frozen=True, eq=False)
class compare:
    """A judge that compares an answer with the reference.

    Attributes
    ----------
    cases
        Draws the arguments of each call from a generator.
    model
        A right answer whose argument `slip` marks the known slips, as `no_slip` explains. It is
        the exercise's reference unless given.
    rtol
        Relative tolerance of each value.
    floor
        Absolute tolerance, as a share of the largest expected value in the same array.
    by_hand
        Values for the arguments that are small enough to work by hand. The first set that the
        answer gets wrong is shown when no cause is found. Unless given, a failing case is shrunk.
    otherwise
        Looks for a cause that no model can show, when the known slips explain nothing. Given a
        function that runs the answer on other arguments, it returns a mistake's name or None.
    final
        Whether no edit is sought once `otherwise` has found a cause. An unfinished iteration
        passes after any edit that happens to improve its first guess.
    """

    cases: Callable[[np.random.Generator], Iterable[Arguments]]
    model: Function | None = None
    rtol: float = 1e-6
    floor: float = 1e-9
    by_hand: Sequence[Sequence[Any]] | None = None
    otherwise: Callable[[Callable[[Arguments], Outputs]], str | None] | None = None
    final: bool = False

    def __call__(self, trial: Trial) -> None:
        for case, (arguments, expected) in enumerate(self.drawn(trial.exercise, trial.seed)):
            actual = trial.call_unchecked(arguments)
            if self.same(actual, expected):
                continue
            if trial.hasty:
                trial.fail("")
            if len(actual) > 1:
                self._require_order(trial, case, actual[::-1], expected)
            for i in self._unexplained(trial, case, actual):
                name, a, e = trial.exercise.returns[i], actual[i], expected[i]
                a = a.reshape(e.shape) if a.size == e.size == 1 else a
                sound = np.nan_to_num(a) if np.isnan(e).any() else a
                trial.require_sound(name, sound, e.shape, real=not np.iscomplexobj(e))
                trial.expect(f"your {name}", a, e, self.rtol, self._atol(e))
            return

    def drawn(self, exercise: Exercise, seed: int) -> list[Case]:
        """Return the cases that `seed` gives."""
        return _drawn(self, exercise, seed)

    def close(self, actual: np.ndarray, expected: np.ndarray) -> np.ndarray:
        """Say which values of two arrays of one shape agree."""
        near = np.abs(actual - expected) <= self._atol(expected) + self.rtol * np.abs(expected)
        alike = (actual == expected) | (np.isnan(actual) & np.isnan(expected))
        return (near & np.isfinite(expected)) | alike

    def agree(self, actual: np.ndarray, expected: np.ndarray) -> bool:
        fits = actual.shape == expected.shape or actual.size == expected.size == 1
        return fits and bool(self.close(actual, expected).all())

    def same(self, actual: Outputs, expected: Outputs) -> bool:
        return len(actual) == len(expected) and all(map(self.agree, actual, expected))

    def _atol(self, expected: np.ndarray) -> float:
        return max(self.floor * np.abs(expected[np.isfinite(expected)]).max(initial=0), 1e-12)

    def slipped(self, exercise: Exercise, slips: Slips) -> Function:
        """Return the model answer with these slips made."""
        chosen = dict(slips)

        def slip(name: str, right: Any = False, *wrong: Any) -> Any:
            values, number = wrong or (True,), chosen.get(name)
            return right if number is None or number >= len(values) else values[number]

        return functools.partial(self.model or exercise.reference, slip=slip)

    def combinations(self, exercise: Exercise, size: int) -> list[Slips]:
        """Return every set of `size` known slips."""
        singles = _known_slips(self, exercise)
        return [
            slips for slips in itertools.combinations(singles, size) if len(dict(slips)) == size
        ]

    def modelled(self, exercise: Exercise, seed: int, case: int, slips: Slips) -> Outputs:
        """Return the outputs of the model answer in one of the cases, with these slips made."""
        return _modelled(self, exercise, seed, case, slips)

    def _require_order(self, trial: Trial, case: int, swapped: Outputs, expected: Outputs) -> None:
        """Fail if the outputs, in reverse order, are right or make one known slip."""
        exercise = trial.exercise
        if not self.same(swapped, expected):
            singles = self.combinations(exercise, 1)
            results = {slips: self.modelled(exercise, trial.seed, case, slips) for slips in singles}
            made = {slips[0][0] for slips in singles if self.same(swapped, results[slips])}
            if len(made) != 1 or any(self.same(swapped[::-1], each) for each in results.values()):
                return
            trial.note(*made)
        order = ", ".join(exercise.returns)
        trial.fail(f"Return your values in the order {order}.", mistake="wrong order")

    def _unexplained(self, trial: Trial, failed: int, actual: Outputs) -> list[int]:
        """Note the slips that explain `actual`. Return the wrong outputs that none explains."""
        exercise, cases = trial.exercise, self.drawn(trial.exercise, trial.seed)
        expected = cases[failed].expected
        again = Trial(exercise, trial.answer, trial.seed, seconds=0.5, hasty=True)
        answered = [case.expected for case in cases[:failed]] + [actual]
        answered += [attempt(again, case.arguments) for case in cases[failed + 1 :]]

        def explanation(part: slice) -> set[str]:
            """Return the fewest slips that give this part of the outputs, best in every case."""

            def fits(slips: Slips, case: int) -> bool:
                modelled = self.modelled(exercise, trial.seed, case, slips)
                return self.same(answered[case][part], modelled[part])

            so_far: set[str] = set()
            # Several slips can fit by accident: three readily, and two unless all has to fit.
            is_weak = is_blank(actual[part]) or part != slice(None)
            for size in (1,) if is_weak or _is_plain_multiple(actual, expected) else (1, 2):
                scores = {
                    slips: sum(fits(slips, case) for case in range(len(cases)))
                    for slips in self.combinations(exercise, size)
                    if (size == 1 or clock() < trial.started + _COMBINING_TIME)
                    and all(fits(slips, case) for case in range(failed, -1, -1))
                }
                most = max(scores.values(), default=0)
                best = [set(dict(slips)) for slips in scores if scores[slips] == most]
                certain = set.intersection(*best) if best else set()
                if most == len(cases):
                    return certain or so_far
                so_far = certain if size == 1 else so_far
            trial.tentative = True
            return set() if is_blank(actual[part]) else so_far

        wrong = [i for i, e in enumerate(expected) if not self.agree(actual[i], e)]
        apart: dict[int, set[str]] = {}
        if names := explanation(slice(None)):
            wrong = []
        elif len(actual) > 1:
            apart = {i: explanation(slice(i, i + 1)) for i in wrong}
            names, wrong = set().union(*apart.values()), [i for i in wrong if not apart[i]]
        if not names and self.otherwise and (other := self.otherwise(lambda a: attempt(again, a))):
            if self.final:
                trial.fail(exercise.mistakes[other], mistake=other)
            names, wrong = {other}, []
        for name in filter(names.__contains__, exercise.mistakes):
            where = " and ".join(exercise.returns[i] for i in apart if name in apart[i])
            trial.note(name, where and f'"{name}" is what your {where} shows.')
        return wrong


def _is_plain_multiple(actual: Outputs, expected: Outputs) -> bool:
    """Say whether one output is off by a small fraction, to which many pairs of slips multiply."""
    if len(actual) > 1 or actual[0].shape != expected[0].shape or np.iscomplexobj(actual[0]):
        return False
    factor = np.sum(actual[0] * expected[0]) / np.sum(expected[0] ** 2)
    is_fraction = factor > 0 and np.isclose(12 * factor, np.rint(12 * factor)) and factor < 12
    return bool(is_fraction and np.allclose(actual[0], factor * expected[0], atol=0))


@functools.lru_cache(maxsize=8)
def _drawn(judge: compare, exercise: Exercise, seed: int) -> list[Case]:
    return [
        Case(arguments, exercise.arrays(exercise.reference(*copied(arguments.values()))))
        for arguments in judge.cases(np.random.default_rng(seed))
    ]


@functools.lru_cache(maxsize=8)
def _known_slips(judge: compare, exercise: Exercise) -> list[tuple[str, int]]:
    model, counts = judge.model or exercise.reference, dict.fromkeys(exercise.mistakes, 0)

    def count(name: str, right: Any = False, *wrong: Any) -> Any:
        counts[name] = max(counts[name], len(wrong), 1)
        return right

    if "slip" in inspect.signature(model).parameters:
        for arguments, _ in judge.drawn(exercise, 0):
            run(exercise, functools.partial(model, slip=count), arguments)
    return [(name, number) for name in counts for number in range(counts[name])]


@functools.lru_cache(maxsize=8192)
def _modelled(judge: compare, exercise: Exercise, seed: int, case: int, slips: Slips) -> Outputs:
    arguments = judge.drawn(exercise, seed)[case].arguments
    return run(exercise, judge.slipped(exercise, slips), arguments)


def run(exercise: Exercise, function: Function, arguments: Arguments) -> Outputs:
    """Return the outputs of one of the course's own functions, or none if it fails."""
    failures = ArithmeticError, LookupError, TypeError, ValueError, WrongAnswer
    with contextlib.suppress(*failures), np.errstate(all="ignore"):
        return exercise.arrays(function(*copied(arguments.values())))
    return ()


def attempt(trial: Trial, arguments: Arguments) -> Outputs:
    """Return the outputs of the answer on trial, or none if it fails."""
    with contextlib.suppress(NotImplementedError, WrongAnswer):
        return trial.call_unchecked(arguments)
    return ()
