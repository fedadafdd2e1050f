"""Tell an edit that undoes a slip from one that only silences it.

Among thousands of edits, some pass by making the faulty part do nothing: `ceil(round(x))` for
`ceil(x)`, or `(0.01 + c) / m` for `0.01 + c / m`. In a true edit every part matters. So each is
tried again with a part dropped or changed, and does not count if it still passes.
"""

import ast
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from .kinds import Edit
from .source import Changes, Rewriter, altered, expression

#: Changes that must not all pass.
Variants = Sequence[Changes]


def variants(
    edit: Edit, parents: Mapping[ast.AST, ast.AST], seen: Mapping[ast.AST, Any]
) -> Iterator[Variants]:
    """Yield what may take the place of the edit's changes. `seen` holds the unedited values."""
    yield from _other_values(edit)
    idle = {_step(a, b) for a in parents for b in _operands(a) if _did_nothing(a, b, seen)}
    for old, new in edit.changes.items():
        if not isinstance(old, ast.expr):
            continue
        kept = set(map(ast.dump, ast.walk(old)))
        for step in (node for node in ast.walk(new) if ast.dump(node) not in kept):
            for rest in _operands(step):
                if _step(step, rest) not in idle and _is_slight(step, rest):
                    shorter = Rewriter(new, lambda node, was: was if was in parents else node)
                    yield [{**edit.changes, old: shorter({step: rest})}]

        # A guard such as abs may fall idle when a slip is mended, but not for a new function.
        outer: Any = parents[old]
        is_wrapped = edit.adds and isinstance(new, ast.Call) and old in _operands(outer)
        if is_wrapped and _step(outer, old) not in idle:
            yield [{**edit.changes, outer: old}]
        others = {a: b for a, b in edit.changes.items() if a is not old}
        while isinstance(outer, ast.expr):  # Perhaps the edit only stands in for a deletion.
            yield from ([{**others, outer: rest}] for rest in _operands(outer))
            outer = parents.get(outer)


def _other_values(edit: Edit) -> Iterator[Variants]:
    """Yield the edit with quite other values. If they pass, it only pushes a limit aside."""
    values: dict[ast.AST, Any] = {
        old: getattr(new, "value", 0) if isinstance(old, ast.stmt) else new
        for old, new in edit.changes.items()
    }
    (old, value), *more = values.items()
    is_plain_value = all(isinstance(each, ast.expr) for each in values.values())
    if not is_plain_value or edit.kind in ("wrong kind of value", "argument misplaced"):
        return
    groups = [["3 * A + 1", "A * (1 + abs(A))"]]
    if edit.kind == "things swapped":  # A quotient that is now negligible would feel the 1.
        groups[0][0] = "3 * A"
    elif getattr(value, "value", 0) in range(10, 1000):  # Its square may be too many turns.
        groups[0][1] = "2 * A"
    if edit.kind in ("missing factor", "wrong constant") and ast.unparse(value) != "0":
        groups.append(["A / 7"])

    def changed(old: ast.AST, template: str) -> ast.AST:
        other = expression(template, A=values[old])
        return altered(edit.changes[old], value=other) if isinstance(old, ast.stmt) else other

    # Several places may fairly share any value, as two logarithms share a base.
    for group in groups if edit.adds or not more else ():
        yield [{old: changed(old, template) for old in values} for template in group]
    if edit.kind == "missing term" and isinstance(value, ast.BinOp) and value.left is old:
        yield [{**values, old: altered(value, right=expression("2 * A", A=value.right))}]


def _operands(node: ast.AST) -> list[ast.expr]:
    """Return what may be left of an operation or a call when its own step is dropped."""
    match node:
        case ast.BinOp(a, ast.Add() | ast.Mult(), b):
            return [a, b]
        case ast.BinOp(a) | ast.Call(_, [a, *_]):
            return [a]
    return []


def _is_slight(step: ast.AST, rest: ast.expr) -> bool:
    """Say whether a step is a call or brings in a plain number. A symmetry may hide a variable."""
    others = (
        x for child in ast.iter_child_nodes(step) if child is not rest for x in ast.walk(child)
    )
    names = {x.id for x in others if isinstance(x, ast.Name)}
    return isinstance(step, ast.Call) or names <= {"np", "math"}


def _step(node: ast.AST, operand: ast.AST) -> str:
    """Return a step as text with a gap, such as "np.maximum(_, 0)"."""
    bare = altered(node, keywords=[])
    return ast.unparse(Rewriter(bare, lambda new, _: new)({operand: ast.Name("_")}))


def _did_nothing(node: ast.AST, operand: ast.AST, seen: Mapping[ast.AST, Any]) -> bool:
    """Say whether a step was idle before the edit, as `float` or a tiny term often is."""
    try:
        after, before = np.ravel(seen[node]), np.ravel(seen[operand])  # Broadcasting may be huge.
        return bool(np.allclose(after, before, rtol=1e-6, atol=0))
    except KeyError:  # It was never reached, or its operand is a list or a number.
        return node not in seen or not isinstance(operand, ast.Constant)
    except (TypeError, ValueError):
        return False
