"""Find the cause of a wrong result from its values alone, with no need for the source."""

import itertools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..engine import Arguments, Function, Trial
from ..engine.factors import POWERS, in_words, raised
from ..engine.guards import clock
from ..engine.outputs import is_blank
from .comparison import Case, Slips, attempt, compare, run
from .own_code import is_constant, own_functions, variables

Cause = tuple[str, str]


class _Sample(NamedTuple):
    """One returned value in one case."""

    arguments: Arguments
    actual: np.ndarray
    expected: np.ndarray


def causes(failed: Trial, judge: compare, deadline: float) -> list[Cause | None]:
    """Return the name and the advice of the pattern in each wrong output, or None if it has none.

    Failing that, look for a pattern in how the outputs differ from those of one known slip.
    """
    exercise = failed.exercise
    again = Trial(exercise, failed.answer, failed.seed, seconds=0.4, hasty=True)
    cases = [case for step in range(5) for case in judge.drawn(exercise, failed.seed + 1000 * step)]
    answered = [attempt(again, case.arguments) for case in cases[:14]]
    if not all(answered):
        return []

    def patterns(against: list[Case], is_right: bool) -> list[Cause | None]:
        """Return the first pattern, or None, for each output that differs."""
        found = []
        for i, name in enumerate(exercise.returns):
            samples = [_Sample(c.arguments, a[i], c.expected[i]) for c, a in zip(against, answered)]
            if all(judge.agree(s.actual, s.expected) for s in samples):
                continue
            tests = [_rearranged(judge, samples, name)]
            if all(
                s.actual.shape == s.expected.shape and np.isfinite(s.actual).all() for s in samples
            ):
                tests.append(_factor(judge, samples, name, with_arguments=is_right))
                tests += [_term(failed, judge, samples, i)] * is_right
            found.append(next(itertools.chain(*tests), None))
        return found

    def beside(slips: Slips, count: int) -> list[Cause]:
        model = judge.slipped(exercise, slips)
        slipped = [Case(c.arguments, run(exercise, model, c.arguments)) for c in cases[:count]]
        if any(is_blank(case.expected) for case in slipped):
            return []
        found = patterns(slipped, is_right=False)
        return list(filter(None, found)) if all(found) else []

    if any(plain := patterns(cases, is_right=True)):
        return plain
    for slips in judge.combinations(exercise, 1):
        if clock() < deadline and beside(slips, 2) and (rest := beside(slips, len(answered))):
            name = slips[0][0]
            return [(name, exercise.mistakes[name]), *rest]
    return []


def _rearranged(judge: compare, samples: list[_Sample], name: str) -> Iterator[Cause]:
    moves: list[tuple[str, str, Function]] = [
        ("transposed", "has its rows and columns swapped", np.transpose),
        ("reversed", "runs backwards", lambda e: e[::-1]),
        ("last value missing", "stops one value early", lambda e: e[:-1]),
        ("first value missing", "starts one value late", lambda e: e[1:]),
    ]
    if all(s.expected.ndim and s.actual.ndim for s in samples):
        for cause, words, move in moves:
            if all(judge.agree(s.actual, move(s.expected)) for s in samples):
                yield cause, f"Your {name} has the right values, but {words}."
        for words, a, b in (("late", np.s_[1:], np.s_[:-1]), ("early", np.s_[:-1], np.s_[1:])):
            if all(judge.agree(s.actual[a], s.expected[b]) for s in samples):
                yield (
                    "shifted",
                    f"Your {name} has the right values, but each comes one place {words}.",
                )


def _factor(
    judge: compare, samples: list[_Sample], name: str, with_arguments: bool
) -> Iterator[Cause]:
    """Recognise a factor made of constants and powers of up to two arguments, or a power."""
    for power, words in ((2, "the square"), (0.5, "the square root"), (-1, "the reciprocal")):
        if all(judge.agree(s.actual, s.expected**power) for s in samples):
            yield "wrong power", f"Your {name} is {words} of the right one."

    def quantities(sample: _Sample) -> dict[str, Any]:
        numbers = {
            k: v for k, v in sample.arguments.items() if isinstance(v, int | float | np.ndarray)
        }
        fitting = {k: v for k, v in numbers.items() if np.shape(v) in ((), sample.expected.shape)}
        return fitting | {f"len({k})": np.shape(v)[0] for k, v in numbers.items() if np.ndim(v)}

    known = [quantities(sample) for sample in samples]
    shared = [key for key in known[0] if with_arguments and all(key in each for each in known)]
    powers = list(itertools.product(shared, POWERS))
    pairs = (pair for pair in itertools.combinations(powers, 2) if pair[0][0] != pair[1][0])
    for terms in itertools.chain([()], zip(powers), pairs):
        models = (
            s.expected * math.prod(np.power(each[key] + 0.0, p) for key, p in terms)
            for s, each in zip(samples, known)
        )
        factor = _common_factor(judge, zip((s.actual for s in samples), models))
        if factor and (
            constant := in_words(factor, judge.rtol, simple=bool(terms) or not with_arguments)
        ):
            parts = [constant] * (constant != "1") + [raised(key, p) for key, p in terms]
            if parts == ["−1"]:
                yield "wrong sign", f"Your {name} has the wrong sign throughout."
            advice = f"Your {name} is {' × '.join(parts)} times the right one."
            yield "stray factor", f"{advice} Look for where that factor comes in, or is lost."


def _common_factor(judge: compare, pairs: Iterator[tuple[np.ndarray, np.ndarray]]) -> float | None:
    """Return the number by which the first array of each pair is a multiple of the second."""
    factor = None
    for actual, model in pairs:
        if factor is None and np.any(model):
            largest = np.abs(model).argmax()
            factor = float(np.real(actual.flat[largest] / model.flat[largest]))
        if not judge.agree(actual, (factor or 0) * model):
            return None
    return factor


def _term(failed: Trial, judge: compare, samples: list[_Sample], i: int) -> Iterator[Cause]:
    """Recognise that the part of the result which vanishes with one argument is scaled."""
    exercise = failed.exercise
    for key, value in samples[0].arguments.items():
        if not isinstance(value, float | np.ndarray):
            continue
        zeroed = ({**s.arguments, key: 0 * s.arguments[key]} for s in samples)
        results = (run(exercise, exercise.reference, arguments) for arguments in zeroed)
        # Stop at the first that is undefined: a fit to zeros is slow to give up.
        rests = list(itertools.takewhile(lambda r: r and np.isfinite(r[i]).all(), results))
        if [rest[i].shape for rest in rests] == [s.expected.shape for s in samples]:
            if all(judge.agree(s.actual, rest[i]) for s, rest in zip(samples, rests)):
                if any(np.any(rest[i]) for rest in rests):
                    yield "term dropped", f"Your result lacks the term with {key}."
                continue
            parts = ((s.actual - rest[i], s.expected - rest[i]) for s, rest in zip(samples, rests))
            if factor := _common_factor(judge, parts):
                times = in_words(factor, judge.rtol, simple=False)
                yield "term scaled", f"Your term with {key} is {times} times what it should be."


def ignored_arguments(failed: Trial) -> list[str]:
    """Return the arguments on which a right result depends, but the answer's does not."""
    exercise, judge = failed.exercise, failed.exercise.judge

    def outputs(function: Any, arguments: Arguments) -> bytes:
        fresh = {**arguments, "rng": np.random.default_rng(0)} if "rng" in arguments else arguments
        if function is exercise.reference:
            return b"".join(array.tobytes() for array in run(exercise, function, fresh))
        trial = Trial(exercise, function, failed.seed, seconds=0.1, hasty=True)
        return b"".join(array.tobytes() for array in attempt(trial, fresh))

    def matters(function: Any, key: str) -> bool:
        for arguments in cases:
            value, usual = arguments[key], outputs(function, arguments)
            others = (
                [value + 2, 2 * value]
                if isinstance(value, int)
                else [0.6 * value + 0.01, 1.7 * value]
            )
            if isinstance(value, np.ndarray) and value.ndim:
                others.append(value * np.linspace(0.5, 1.5, value.shape[-1]))
            if any(outputs(function, {**arguments, key: other}) != usual for other in others):
                return True
        return False

    cases = [failed.arguments]
    if isinstance(judge, compare):
        cases += [case.arguments for case in judge.drawn(exercise, failed.seed)[:3]]
    keys = [k for k, v in failed.arguments.items() if isinstance(v, int | float | np.ndarray)]
    unused = [key for key in keys if not matters(failed.answer, key)]
    # A result that is blank, or just one of the arguments, ignores the rest for some other reason.
    is_copy = any(np.array_equal(a, failed.arguments[k]) for a in failed.outputs for k in keys)
    is_sound = not any(is_blank([array]) for array in failed.outputs)
    if not failed.outputs or is_copy or not is_sound or len(unused) == len(keys):
        return []
    return [key for key in unused if matters(exercise.reference, key)]


def notebook_variables(failed: Trial) -> list[str]:
    """Return the notebook's numbers and arrays that the answer reads. Constants are left out."""
    return [
        name
        for function in own_functions(failed.answer)
        for name, value in variables(function).items()
        if isinstance(value, int | float | np.ndarray)
        and name not in function.__code__.co_freevars
        and not is_constant(name, value)
    ]
