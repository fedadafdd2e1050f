"""Propose edits of whole statements: where they stand, and which names they set."""

import ast
import itertools
from collections.abc import Iterator
from typing import Any

from .kinds import OPERATORS, Edit, Proposal
from .source import Definition, altered, expression, operation

_PASS, _ASSIGN, _INCREASE, _WHILE = ast.parse("pass; a = b; a += b\nwhile a: b").body


def statement_edits(tree: Definition) -> Iterator[Edit]:
    """Yield the edits of a function's statements."""
    names = sorted((n for n in ast.walk(tree) if isinstance(n, ast.Name)), key=_start)
    arguments = {node.arg for node in ast.walk(tree) if isinstance(node, ast.arg)}
    for node in ast.walk(tree):
        if isinstance(node, ast.stmt):
            yield from (Edit(kind, {node: new}) for kind, new in _of_statement(node))
            block = getattr(node, "body", [])
            for first, second in itertools.zip_longest(block, block[1:]):
                yield from _rearranged(first, second)
        if isinstance(node, ast.Assign | ast.For):
            yield from _old_values(node, names, arguments)
        if isinstance(node, ast.For | ast.While):
            yield from _lost_turns(node)


def _of_statement(node: Any) -> Iterator[Proposal]:
    match node:
        case ast.If(test, body, []):
            yield "if for while", altered(_WHILE, test=test, body=body)
            if not isinstance(test, ast.Compare):
                yield "wrong comparison", altered(node, test=expression("not A", A=test))
        case ast.Break():
            yield "loop left too soon", ast.copy_location(ast.Continue(), node)
        case ast.AugAssign(target, op, value):
            yield "wrong operator", altered(_ASSIGN, targets=[target], value=value)
            for other in OPERATORS.get(type(op), []):
                kind = "wrong sign" if other in (ast.Add, ast.Sub) else "wrong operator"
                yield kind, altered(node, op=other())
            result = operation(altered(target, ctx=ast.Load()), op, value)
            yield "array changed in place", altered(_ASSIGN, targets=[target], value=result)
            if isinstance(target, ast.Subscript):  # A whole row, for the entry on the diagonal.
                entry = altered(target, slice=expression("A, A", A=target.slice))
                yield "wrong index", altered(node, target=entry)
            yield "step too many", _PASS
        case ast.Assign([ast.Name() | ast.Subscript() as target], value):
            yield "wrong operator", altered(_INCREASE, target=target, value=_unsigned(value))
            if isinstance(value, ast.Compare):
                joined = altered(_INCREASE, target=target, op=ast.BitAnd(), value=value)
                yield "result thrown away", joined
            yield "step too many", _PASS
        case ast.Assign([_, _, *_] as targets, value):
            one = "A" if isinstance(value, ast.Call) else "np.copy(A)"
            copies = expression(", ".join([one] * len(targets)), A=value)
            unpacked = altered(expression("(a, b)"), elts=targets, ctx=ast.Store())
            yield "one array for two", altered(node, targets=[unpacked], value=copies)
        case ast.Assign([ast.Tuple([a, b]) as target]):
            yield "things swapped", altered(node, targets=[altered(target, elts=[b, a])])
        case ast.Expr(ast.Call() | ast.BinOp() as value):
            for name in _named(value, ast.Load):
                yield "result thrown away", _assignment(name, value)
        case ast.Expr(ast.Compare(target, [ast.Eq()], [value])) if hasattr(target, "ctx"):
            target = altered(target, ctx=ast.Store())
            yield "wrong operator", altered(_ASSIGN, targets=[target], value=value)


def _rearranged(first: Any, second: Any) -> Iterator[Edit]:
    """Yield other ways to arrange a statement and the one after it, if there is one."""
    if isinstance(first, ast.For | ast.While | ast.If) and not first.orelse:
        body = first.body
        if second:
            yield Edit(
                "indentation", {first: altered(first, body=[*body, altered(second)]), second: []}
            )
        if len(body) > 1:
            yield Edit("indentation", {first: [altered(first, body=body[:-1]), body[-1]]})
            yield Edit("indentation", {first: [body[0], altered(first, body=body[1:])]})
    match first, second:
        case _, ast.For(body=body):
            yield Edit(
                "indentation", {first: [], second: altered(second, body=[altered(first), *body])}
            )
        case ast.Assign(_, value) | ast.Return(ast.expr() as value), ast.Expr(rest):
            joined = altered(first, value=expression("A + B", A=value, B=_unsigned(rest)))
            yield Edit("result thrown away", {first: joined, second: []})
        case ast.Assign(), ast.Assign():
            yield Edit("steps in the wrong order", {first: altered(second), second: altered(first)})


def _old_values(
    node: ast.Assign | ast.For, names: list[ast.Name], arguments: set[str]
) -> Iterator[Edit]:
    """Keep the value that a statement overwrites, and yield each way to use it afterwards."""
    target = node.target if isinstance(node, ast.For) else node.targets[0]
    end = _end(node.iter if isinstance(node, ast.For) else node)
    for name in _named(target, ast.Store):
        uses = [each for each in names if each.id == name]
        if name not in arguments and _start(uses[0]) >= _start(node):
            continue
        later = [use for use in uses if _start(use) >= end and isinstance(use.ctx, ast.Load)]
        groups = [later[i:] for i in range(1, len(later))] + [[use] for use in later]
        groups += [list(line) for _, line in itertools.groupby(later, lambda use: use.lineno)]
        # With no use left for the new value, the statement is simply a step too many.
        groups = [group for group in groups if group != later or isinstance(node, ast.For)]
        old, kept = expression(f"old_{name}"), _assignment(f"old_{name}", expression(name))
        for group in dict.fromkeys(map(tuple, groups)):
            yield Edit("overwritten too early", {node: [kept, node], **dict.fromkeys(group, old)})


def _lost_turns(loop: ast.For | ast.While) -> Iterator[Edit]:
    """Where a loop sets a name that no later turn reads, add up the turns, or feed each back."""
    read = _named(loop, ast.Load)
    lost: dict[Any, str] = {}
    for statement in loop.body:
        match statement:
            case ast.Assign([ast.Name(name)]) if name not in read:
                lost[statement] = name
                if isinstance(counter := getattr(loop, "target", None), ast.Name):
                    place = altered(expression(f"{name}[{counter.id}]"), ctx=ast.Store())
                    stored = altered(statement, targets=[place])
                    yield Edit("only the last turn kept", {statement: stored})
                for other in _named(statement, ast.Load):
                    feedback = _assignment(other, expression(name))
                    yield Edit("result thrown away", {statement: [statement, feedback]})
    if lost:
        sums = {s: _assignment(n, expression(f"{n} + TURN", TURN=s.value)) for s, n in lost.items()}
        zeros = [_assignment(name, expression("0")) for name in lost.values()]
        yield Edit("only the last turn kept", sums)
        yield Edit("only the last turn kept", {loop: [*zeros, loop], **sums})


def _assignment(name: str, value: ast.expr) -> ast.Assign:
    return altered(_ASSIGN, targets=[altered(expression(name), ctx=ast.Store())], value=value)


def _named(tree: ast.AST, context: type) -> list[str]:
    """Return the names that are read in `tree`, or those that are set."""
    nodes = (node for node in ast.walk(tree) if isinstance(node, ast.Name))
    return list(dict.fromkeys(node.id for node in nodes if isinstance(node.ctx, context)))


def _unsigned(node: Any) -> ast.expr:
    """Return an expression without the + that it may start with."""
    if isinstance(node, ast.BinOp):
        return altered(node, left=_unsigned(node.left))
    return node.operand if isinstance(getattr(node, "op", None), ast.UAdd) else node


def _start(node: Any) -> tuple[int, int]:
    return node.lineno, node.col_offset


def _end(node: Any) -> tuple[int, int]:
    return node.end_lineno, node.end_col_offset
