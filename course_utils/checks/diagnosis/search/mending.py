"""Try edits on a wrong answer until one, or a pair, makes it pass."""

import ast
import difflib
import functools
import inspect
import itertools
import linecache
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from types import CodeType, FunctionType
from typing import Any, NamedTuple

import numpy as np

from ...engine import Exercise, Function, Trial
from ...engine.guards import clock
from ...engine.outputs import is_blank
from ..comparison import Case, Outputs, Slips, attempt, compare, run
from ..evidence import smallest_failure
from ..own_code import variables
from .code import Code
from .contrivance import variants
from .edits import proposed_edits
from .kinds import KINDS, Edit
from .sandbox import Refused, Sandbox
from .source import Changes, Rewriter

#: Edits that may change the shape of an array.
_RESHAPING = {"notebook variable", "brackets", "indentation", "wrong operator", "wrong function"}
_RESHAPING |= {"wrong axis", "option missing", "things swapped", "wrong index", "wrong variable"}
_RESHAPING |= {"extra factor", "extra term", "wrong constant", "step too many", "if for while"}
_RESHAPING |= {"overwritten too early", "lists added", "steps in the wrong order", "wrong option"}
_RESHAPING |= {"bracket misplaced", "counted from 1", "wrong brackets", "loop left too soon"}
#: Edits that take something away. That can make a known slip which was not there.
_REMOVING = {"step too many", "extra term", "extra factor", "wrong quantity"}
#: Edits that mend how Python reads the code, and leave its physics as it is.
_OF_PYTHON = {"notebook variable", "brackets", "bracket misplaced", "wrong brackets", "indentation"}
_OF_PYTHON |= {"only the last turn kept", "result thrown away", "compared with NaN"}
#: Edits that do so too, where the code could not run or gave the wrong shape.
_OF_ARRAYS = {"things swapped", "wrong index", "wrong axis", "wrong kind of value", "lists added"}
#: Seconds past the deadline in which the last edit may still be confirmed.
_GRACE = 0.25


class Finding(NamedTuple):
    """A slip that one edit undoes."""

    kind: str
    #: Its line, in words.
    place: str
    #: The exercise's name for it, if it is a known slip.
    known: str | None
    #: Whether the edit may only make up for a slip that is somewhere else.
    may_cancel: bool
    #: Whether it only adds something around the code, as it might in several places.
    adds: bool


@dataclass(frozen=True)
class Mend:
    """Edits of an answer, which were confirmed on fresh inputs.

    Attributes
    ----------
    findings
        One for each edit.
    text
        The changed lines, before and after. It is empty unless the answer then passes.
    left
        The exercise's known slip that the edits leave, if any.
    """

    findings: list[Finding]
    text: str
    left: str | None = None


class _Lead(NamedTuple):
    """An edit that brings the answer closer to right, or leaves just one known slip."""

    edit: Edit
    distance: float
    known: Slips


def mend(failed: Trial, deadline: float, trusted: Collection[Function], pairs: bool) -> Mend | None:
    """Search until the `clock` reads `deadline`. The `trusted` functions are left as they are."""
    search = _Search(failed, deadline)
    if not search.prepare(trusted):
        return None
    start, leads = clock(), list[_Lead]()
    for edit in search.each(until=start + (deadline - start) * (0.85 if pairs else 1)):
        distance, outputs = search.distance(edit.changes)
        if distance == 0 and search.is_confirmed(edit.changes):
            edit = search.trimmed(edit, {})
            if search.is_contrived(edit, {}):
                continue
            until = min(deadline, clock() + 0.2 * (deadline - start))
            edit, rival = search.plainest(edit, until)
            return search.report([edit], rival=rival)
        known = search.known_slip(edit.changes, outputs) if pairs else ()
        if pairs and (known or distance < 0.9 * search.start):
            leads.append(_Lead(edit, distance, known))
        is_late = clock() > start + 0.7 * (deadline - start) and edit.adds
        if is_late and any(lead.known or _is_plain(lead.edit) for lead in leads):
            break

    for first, second in search.pairs(leads):
        changes = {**first.changes, **second.changes}
        is_apart = len(changes) == len(first.changes) + len(second.changes)
        if is_apart and not _rebuilds(first, second) and search.passes(changes):
            pair = [search.trimmed(first, second.changes)]
            pair.append(search.trimmed(second, pair[0].changes))
            if not any(search.is_contrived(a, b.changes) for a, b in (pair, pair[::-1])):
                return search.report(pair)

    # The known slip may need more than a small edit. But an edit can also make a known slip that
    # was not there. With no second edit to prove it, it must mend Python's reading of the code.
    kinds = _OF_PYTHON | (_OF_ARRAYS if failed.error or _is_misshapen(failed) else set())
    halves = [lead for lead in leads if lead.known and lead.edit.kind in kinds]
    search.deadline = max(search.deadline, clock())
    halves = [lead for lead in halves[:3] if not search.is_contrived(lead.edit, {}, lead.known)]
    if len({lead.known[0][0] for lead in halves}) == 1:
        return search.report([halves[0].edit], left=halves[0].known[0][0])
    return None


def _is_plain(edit: Edit) -> bool:
    """Say whether an edit only changes what is there. Such a one seldom passes by accident."""
    return not edit.adds and edit.kind not in ("wrong quantity", "wrong constant")


def _is_misshapen(failed: Trial) -> bool:
    symptom = failed.wrong and failed.wrong.mistake
    return symptom == "wrong shape" or bool(re.search("shape|broadcast|bounds", str(failed.error)))


def _rebuilds(first: Edit, second: Edit) -> bool:
    """Say whether a pair would rebuild the formula, or go round a line, and not undo two slips."""
    is_turned = any(edit.adds and edit.kind == "upside down" for edit in (first, second))
    is_bypass = "wrong quantity" in (first.kind, second.kind)
    return is_bypass or (is_turned and _lines(first) == _lines(second))


def _most_promising(leads: list[_Lead]) -> list[_Lead]:
    """Of the closest few leads, return the two of the likeliest kinds, and then the closest."""
    # Edits that come equally close are nearly always one edit in other words. Take the plainest.
    distinct: dict[tuple[bool, float], _Lead] = {}
    for lead in sorted(leads, key=lambda lead: lead.edit.adds):
        distinct.setdefault((not lead.known, round(lead.distance, 5)), lead)
    closest = [distinct[key] for key in sorted(distinct)[:8]]
    likeliest = sorted(closest, key=lambda lead: (not lead.known, leads.index(lead)))[:2]
    return likeliest + [lead for lead in closest if lead not in likeliest][:1]


class _Search:
    def __init__(self, failed: Trial, deadline: float) -> None:
        self.failed, self.exercise, self.deadline = failed, failed.exercise, deadline
        self.sandbox = Sandbox(failed.answer)
        self.judge = failed.exercise.judge if isinstance(failed.exercise.judge, compare) else None
        self.edits: list[Edit] = []
        #: The last value of each expression in the unedited answer.
        self.seen: dict[ast.AST, Any] = {}
        self.constants = _constants(self.exercise)
        self.seconds = self.start = 1.0
        #: The case that each edit meets first, and the outputs of each known slip in it.
        self.probe = Case(failed.arguments, ())
        self.slipped: dict[Slips, Outputs] = {}

    def prepare(self, trusted: Collection[Function]) -> bool:
        """List the edits. Return False if the sandbox's copy does not do what the answer does."""
        copy, before = self._trial(self.sandbox.recording(self.seen), self.failed.seed), clock()
        outputs = attempt(copy, self.failed.arguments)
        self.seconds = min(0.02 + 5 * (clock() - before), 0.3)
        shapes = [[array.shape for array in each] for each in (outputs, self.failed.outputs)]
        if type(copy.error) is not type(self.failed.error) or shapes[0] != shapes[1]:
            return False
        if self.judge and not self.judge.same(outputs, self.failed.outputs):
            return False
        if self.judge:
            is_slow = clock() - before > 0.005
            small = smallest_failure(self.failed, self.judge, or_shorter=True) if is_slow else None
            arguments = small or self.failed.arguments
            self.probe = Case(arguments, run(self.exercise, self.exercise.reference, arguments))
            for slips in self.judge.combinations(self.exercise, 1):
                model = self.judge.slipped(self.exercise, slips)
                self.slipped[slips] = run(self.exercise, model, arguments)
        self.start = self.distance({})[0]
        for function, tree in self.sandbox.trees.items():
            if function.__code__ not in [each.__code__ for each in trusted]:
                self.edits += proposed_edits(
                    Code(tree, self.seen, variables(function), self.constants)
                )
        self.edits.sort(key=functools.partial(_rank, self.failed))
        return self.start > 0

    def each(self, until: float) -> Iterator[Edit]:
        for edit in self.edits:
            if clock() > until:
                return
            yield edit

    def pairs(self, leads: list[_Lead]) -> Iterator[tuple[Edit, Edit]]:
        """Yield the best leads with every edit. In the time left, pair the plainest edits."""
        beam = [lead.edit for lead in _most_promising(leads)]
        plain = list(filter(_is_plain, self.edits))
        others = [lead.edit for lead in leads if _is_plain(lead.edit) and lead.edit not in beam]
        rounds = [
            ((first, second) for second in plain for first in beam),
            itertools.product(others[:3], plain),
            ((first, second) for second in self.edits if not _is_plain(second) for first in beam),
            itertools.product(others[3:], plain),
            ((first, second) for i, second in enumerate(plain) for first in plain[:i]),
        ]
        rounds = rounds if self.judge else rounds[:3]  # Wide margins would let some pair through.
        return itertools.takewhile(lambda _: clock() < self.deadline, itertools.chain(*rounds))

    def _trial(self, answer: Function, seed: int, seconds: float | None = None) -> Trial:
        seconds = min(seconds or self.seconds, self.deadline + _GRACE - clock())
        trial = Trial(self.exercise, answer, seed, seconds, hasty=True)
        trial.searching = True
        return trial

    def distance(self, changes: Changes) -> tuple[float, Outputs]:
        """Return how far the edited answer is from right, and its outputs for the probe."""
        try:
            answer = self.sandbox.edited(changes)
            if not self.judge:
                # An edit that loops for ever must not get the time of a whole trial.
                trial = self._trial(answer, self.failed.seed)
                if not trial.run() and trial.calls > 1 and _is_too_slow(trial):
                    trial = self._trial(self.sandbox.edited(changes), self.failed.seed, 1.0)
                    trial.run()
                return 0 if trial.passed else 10 / (1 + trial.calls + bool(trial.outputs)), ()
            arguments, expected = self.probe
            outputs = attempt(self._trial(answer, self.failed.seed), arguments)
        except (Refused, SyntaxError, ValueError):  # An edit need not even compile.
            return np.inf, ()
        distances = (_distance(self.judge, a, e) for a, e in zip(outputs, expected))
        return sum(distances) if outputs else 10.0, outputs

    def is_confirmed(self, changes: Changes) -> bool:
        """Say whether the edited answer passes the check, and on fresh inputs too."""
        # Any other judge is slow, and `distance` has been through all of it once.
        steps = (0, 1001, 1002, 1003, 1004) if self.judge else [1001]
        seeds = [self.failed.seed + step for step in steps]
        try:
            return all(self._trial(self.sandbox.edited(changes), seed, 1.0).run() for seed in seeds)
        except Refused:
            return False

    def passes(self, changes: Changes, but_for: Slips = ()) -> bool:
        """Say whether the edited answer is right, or makes just the known slip `but_for`."""
        distance, outputs = self.distance(changes)
        if but_for:
            return self.known_slip(changes, outputs) == but_for
        return distance == 0 and self.is_confirmed(changes)

    def is_contrived(self, edit: Edit, beside: Changes, but_for: Slips = ()) -> bool:
        """Say whether an edit that `passes` does so with a part of it dropped or changed too."""
        return any(
            all(self.passes({**beside, **changes}, but_for) for changes in group)
            for group in variants(edit, self.sandbox.parents, self.seen)
        )

    def may_only_cancel(self, edit: Edit) -> bool:
        """Say whether the edit could pass just as well by making up for a slip somewhere else.

        A lost 2 is made good by any 2 that the product holds, such as that of 2π. And a judge of
        its own has margins, inside which a swap can land by luck.
        """
        if not self.judge and edit.kind in ("things swapped", "wrong quantity", "wrong constant"):
            return True
        numbers = {getattr(new, "value", None) for new in edit.changes.values()}
        if edit.kind == "wrong constant" and numbers <= {c for c in self.constants if c > 10}:
            return False  # Such a number of the right answer is not met by chance.
        if edit.kind == "missing factor":
            return not any(_variables(new.right) for new in edit.changes.values())
        if edit.kind in ("extra factor", "wrong constant", "factor misplaced"):
            return all(_variables(old) == _variables(new) for old, new in edit.changes.items())
        return edit.kind == "wrong operator" and all(map(_inverts, edit.changes.items()))

    def plainest(self, edit: Edit, until: float) -> tuple[Edit, Edit | None]:
        """Return a passing edit or a plainer one, and any of its kind that passes in another line.

        One slip in one place is likelier than the same slip in several.
        """
        is_spread = len(edit.changes) > 1 and all(isinstance(x, ast.expr) for x in edit.changes)
        for other in self.each(until):
            is_apart = not _lines(other) & _lines(edit)
            if (
                (is_spread or (other.kind == edit.kind and is_apart and not edit.adds))
                and not other.adds
                and len(other.changes) == 1
                and self.passes(other.changes)
                and not self.is_contrived(other, {})
            ):
                return (other, None) if is_spread else (edit, other)
        return edit, None

    def trimmed(self, edit: Edit, beside: Changes) -> Edit:
        """Return an edit of several places without those that it does not need."""
        changes = edit.changes
        for node in edit.changes:
            fewer = {old: new for old, new in changes.items() if old is not node}
            if fewer and self.passes({**beside, **fewer}):
                changes = fewer
        return edit._replace(changes=changes)

    def known_slip(self, changes: Changes, outputs: Outputs) -> Slips:
        """Return the exercise's known slip that is all that an edit leaves, if there is one."""
        given = self.probe.arguments.values()
        if not self.judge or is_blank(outputs) or any(np.array_equal(outputs[0], a) for a in given):
            return ()
        for slips, model in self.slipped.items():
            is_near = model and all(map(_roughly_agree, outputs, model))
            if is_near and self.judge.same(outputs, model) and self._makes(changes, slips):
                return slips
        return ()

    def _makes(self, changes: Changes, slips: Slips) -> bool:
        """Say whether the edited answer makes just these slips, in every case of fresh inputs."""
        assert self.judge
        seed = self.failed.seed + 1001
        trial = self._trial(self.sandbox.edited(changes), seed, 0.1)
        return all(
            self.judge.same(
                attempt(trial, case.arguments), self.judge.modelled(self.exercise, seed, i, slips)
            )
            for i, case in enumerate(self.judge.drawn(self.exercise, seed))
        )

    def _undone(self, edit: Edit, other: Edit) -> str | None:
        """Return the known slip that one edit of a pair undoes: all that the `other` leaves."""
        known = self.known_slip(other.changes, self.distance(other.changes)[1])
        name = known[0][0] if known else None
        # Half of the mending of one slip can look like a known slip too.
        is_made = (
            edit.kind == other.kind or other.kind in _REMOVING
        ) and name not in self.failed.noted
        return None if is_made else name

    def _place(self, edit: Edit, opening: str) -> str:
        for function, tree in self.sandbox.trees.items():
            own = set(ast.walk(tree))
            if numbers := sorted({node.lineno for node in edit.changes if node in own}):
                return f"{opening} {_quoted(function, numbers)}"
        return ""

    def report(self, edits: list[Edit], rival: Edit | None = None, left: str | None = None) -> Mend:
        self.deadline = max(self.deadline, clock())
        changes = {node: new for edit in edits for node, new in edit.changes.items()}
        lines, findings = [], []
        for tree in self.sandbox.trees.values():
            plain = Rewriter(tree, _tidied)
            before, after = (ast.unparse(plain(each)).splitlines() for each in ({}, changes))
            lines += [line for line in difflib.ndiff(before, after) if line[0] in "+-"]
        for edit, other in zip(edits, edits[::-1]):
            is_loose = self.may_only_cancel(edit)
            # What is missing can often be put in at several places, none of which is wrong.
            place = self._place(
                edit, "You can put it right by changing" if edit.adds or is_loose else "Look at"
            )
            place += self._place(rival, " Or the slip is in") if rival else ""
            known = self._undone(edit, other) if other is not edit else None
            findings.append(Finding(edit.kind, place, known, is_loose, edit.adds))
        return Mend(findings, "" if left else "\n".join(lines), left)


def _inverts(change: tuple[ast.AST, ast.AST]) -> bool:
    """Say whether a change divides in place of multiplying, or the reverse."""
    return {type(getattr(node, "op", None)) for node in change} == {ast.Mult, ast.Div}


def _lines(edit: Edit) -> set[int]:
    return {node.lineno for node in edit.changes}


def _variables(tree: ast.AST) -> set[str]:
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)} - {"np", "math"}


def _tidied(node: Any, _: ast.AST) -> ast.AST:
    match node:
        case ast.BinOp(rest, ast.Add() | ast.Sub(), ast.Constant(0)):
            return rest
        case ast.BinOp(ast.BinOp(rest, ast.Add(), ast.Constant(1)), ast.Sub(), ast.Constant(1)):
            return rest
        case ast.UnaryOp(ast.USub(), ast.UnaryOp(ast.USub(), rest)):
            return rest
    return node


def _is_too_slow(trial: Trial) -> bool:
    return trial.wrong is not None and trial.wrong.mistake == "too slow"


def _rank(failed: Trial, edit: Edit) -> tuple[int, ...]:
    """Put last the edits that do not suit the symptom, and the rest in the order of their kinds."""
    if _is_misshapen(failed):
        is_unlikely = edit.kind not in _RESHAPING
    else:
        is_step = all(isinstance(new, ast.BinOp) for new in edit.changes.values())
        is_cut = edit.adds and edit.kind in ("wrong axis", "wrong index") and not is_step
        is_unlikely = is_cut or edit.kind == "missing term"
    # A minus put in front of something may only make up for a slip elsewhere.
    kind = "wrong function" if edit.adds and edit.kind == "wrong sign" else edit.kind
    # If Python took the value, then rounding it or making it whole is a step like any other.
    if edit.adds and kind == "wrong kind of value" and not failed.error:
        kind = "step missing"
    # Names like v and v_new get mixed up so often that a long function must not run out of time.
    if kind == "wrong variable" and all(map(_look_alike, edit.changes, edit.changes.values())):
        kind = "wrong sign"
    rank = is_unlikely, list(KINDS).index(kind)
    if edit.adds and kind in ("modulus missing", "conjugate missing"):  # One factor before several.
        return *rank, max(len(list(ast.walk(old))) for old in edit.changes)
    if not edit.adds or edit.kind not in ("missing factor", "wrong sign", "wrong power"):
        return rank
    # These can go in many places. The plainest is one, near the end, and no division.
    (old, new), *more = edit.changes.items()
    return *rank, bool(more), isinstance(new.op, ast.Div), -old.lineno


def _look_alike(old: ast.Name, new: ast.expr) -> bool:
    return isinstance(new, ast.Name) and new.id[0] == old.id[0]


def _quoted(function: FunctionType, numbers: list[int]) -> str:
    code = function.__code__
    quoted = f"`{linecache.getline(code.co_filename, numbers[0]).strip():.120}`"
    where = f", in {code.co_name}" if code.co_name.strip("_").isidentifier() else ""
    more = f" It goes on in line {numbers[1]}." if numbers[1:] else ""
    return f"line {numbers[0]}{where}: {quoted}.{more}"


def _roughly_agree(a: np.ndarray, b: np.ndarray) -> bool:
    """A quick test that spares most full comparisons."""
    if a.size != b.size or not a.size:
        return False
    return (
        not abs(a.flat[a.size // 3] - b.flat[a.size // 3]) > 0.05 * abs(b.flat[a.size // 3]) + 1e-6
    )


def _distance(judge: compare, actual: np.ndarray, expected: np.ndarray) -> float:
    """Return 0 for a right array. It is small if few values are wrong, or all by one factor."""
    if actual.shape != expected.shape and not actual.size == expected.size == 1:
        return 4.0
    actual, expected = actual.ravel(), expected.ravel()
    wrong = ~judge.close(actual, expected)
    if not wrong.any():
        return 0.0
    logs = np.log(actual[wrong] / expected[wrong] + 0j)
    if not np.isfinite(logs).all():
        return 3 * float(wrong.mean())
    size = float(np.abs(logs).mean())
    spread = float(logs.std()) if logs.size > 1 else size
    return float(wrong.mean()) * (0.1 + 0.2 * np.tanh(size) + 1.5 * np.tanh(spread**0.5))


def _constants(exercise: Exercise) -> list[float]:
    """Return the numbers in the code of the exercise's right answers."""

    def within(value: Any) -> Iterator[float]:
        if isinstance(value, CodeType | tuple):
            for each in value.co_consts if isinstance(value, CodeType) else value:
                yield from within(each)
        elif type(value) in (int, float) and 0 < abs(value) < np.inf:
            yield abs(value)

    functions = [exercise.reference, getattr(exercise.judge, "model", None)]
    codes = tuple(inspect.unwrap(f).__code__ for f in functions if f)
    return list(dict.fromkeys([*within(codes), 9.81, 1000, 1025, 60, 3600, 86400]))
