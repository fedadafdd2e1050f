"""Propose small edits of a function's expressions, each of which would undo one kind of slip."""

import ast
import itertools
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..own_code import is_constant
from .additions import additions
from .brackets import rebracketed
from .calls import call_edits
from .code import Code, is_data, shape_of, stepped, swaps
from .kinds import OPERATORS, Edit, Proposal
from .source import altered, expression, operation
from .statements import statement_edits

_ORDERINGS = [ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.Eq, ast.NotEq]


def proposed_edits(code: Code) -> Iterator[Edit]:
    """Yield each edit, alone and also made wherever the same code, or code like it, stands."""
    yield from (edit for edit in _habits(code) if edit.changes)
    yield from statement_edits(code.tree)
    expressions = [node for node in code.nodes if isinstance(node, ast.expr)]
    twins, alike = defaultdict(list), defaultdict(list)
    for node in expressions:
        twins[ast.dump(node)].append(node)
        alike[_likeness(code, node)].append(node)
        if isinstance(node, ast.Call):  # Whoever misuses a function does so in every call.
            alike[ast.unparse(node.func)].append(node)
    for propose, node in itertools.product((_instead, additions), expressions):
        group, is_index = twins[ast.dump(node)], code.is_in_index(node)
        adds = propose is additions and not is_index
        for kind, new in propose(code, node):
            if is_index and kind in ("wrong sign", "extra term", "missing term"):
                kind = "wrong index"
            yield Edit(kind, {node: new}, adds)
            if len(group) > 1 and node is group[0]:
                yield Edit(kind, dict.fromkeys(group, new), adds)
    for group in map(list, dict.fromkeys(map(tuple, alike.values()))):
        if len(group) > 1 and group != twins[ast.dump(group[0])]:
            for kinds, news in (zip(*each) for each in zip(*(_instead(code, x) for x in group))):
                if len(set(kinds)) == 1:
                    yield Edit(kinds[0], dict(zip(group, news)))
    for a, b in itertools.combinations(code.arguments, 2):
        if shape_of(code.variables.get(a)) == shape_of(code.variables.get(b)):
            uses = {x: twins[ast.dump(expression(x))] for x in (a, b)}
            changes = {n: expression(new) for old, new in ((a, b), (b, a)) for n in uses[old]}
            yield Edit("things swapped", changes)


def _likeness(code: Code, node: ast.expr) -> Any:
    """Return what `node` shares with code that does the same to other variables."""
    if isinstance(node, ast.Name):
        return node
    whole = code.parents[node] if isinstance(node, ast.Constant) else node
    return list(ast.walk(whole)).index(node), re.sub(r"id='\w+'", "", ast.dump(whole))


def _habits(code: Code) -> Iterator[Edit]:
    """Yield edits for the slips that whoever makes them makes throughout."""
    powers, products, functions, indices, integrals = {}, {}, {}, {}, {}
    for node in code.nodes:
        match node:
            case ast.BinOp(op=ast.BitXor()):  # ** binds more tightly, so read it afresh.
                powers[node] = expression(ast.unparse(node).replace("^", "**"))
            case ast.BinOp(a, ast.Mult(), b):
                shapes = [shape_of(code.seen.get(x, np.eye(2))) for x in (a, b)]
                if (
                    all(shapes)
                    and max(map(len, shapes)) > 1
                    and not any(isinstance(x, ast.Constant) for x in (a, b))
                ):
                    products[node] = altered(node, op=ast.MatMult())
            case ast.Attribute(ast.Name("math"), name) if hasattr(np, name):
                functions[node] = expression(f"np.{name}")
            case ast.Subscript(slice=ast.Constant(int(index)) as number) if index > 0:
                indices[number] = expression(str(index - 1))
            case ast.Call(ast.Attribute(attr="trapezoid"), [a, b, *more]):
                integrals[node] = altered(node, args=[b, a, *more])
    yield Edit("wrong operator", powers)
    yield Edit("wrong operator", products)
    yield Edit("wrong function", functions)
    yield Edit("counted from 1", indices if len(indices) > 1 else {})
    yield Edit("values before axis", integrals)


def _instead(code: Code, node: Any) -> Iterator[Proposal]:
    """Yield edits that change `node` itself."""
    if isinstance(getattr(node, "ctx", ast.Load()), ast.Load):
        yield from _of_operation(code, node)
        yield from call_edits(code, node)
        yield from _of_index(code, node)
        yield from (("factor misplaced", new) for new in _factors_moved(node))
        yield from (("steps in the wrong order", new) for new in _steps_exchanged(node))
        if isinstance(node, ast.Constant) and type(node.value) in (int, float, complex):
            yield from _of_constant(code, node)
        elif isinstance(node, ast.Name):
            yield from _of_name(code, node)
        elif is_data(value := code.seen.get(node)):
            for name, other in code.variables.items():
                if other is not None and shape_of(other) == shape_of(value):
                    yield "wrong quantity", expression(name)


def _of_operation(code: Code, node: Any) -> Iterator[Proposal]:
    parent = code.parents[node]
    is_inner = isinstance(parent, ast.BinOp | ast.UnaryOp) or _is_simple_call(parent)
    if not is_inner and (isinstance(node, ast.BinOp | ast.UnaryOp) or _is_simple_call(node)):
        for new in rebracketed(node):
            # What leaves the brackets of a call that stands alone is simply lost.
            is_lost = isinstance(parent, ast.Expr) and type(new) is not type(node)
            if not is_lost and _scaled_bases(new) <= _scaled_bases(node):
                is_plain = _call_arguments(new) == _call_arguments(node)
                yield "brackets" if is_plain else "bracket misplaced", new
    match node:
        case ast.BinOp(a, op, b):
            for other in OPERATORS.get(type(op), []):
                new = altered(node, op=other())
                if any(_is_idle(new, x, getattr(x, "value", None)) for x in (a, b)):
                    continue
                if other is ast.Div and ast.unparse(b).startswith("np.exp("):
                    continue  # That slip is a sign in the exponent.
                if other is ast.MatMult and _is_simple_call(parent):
                    continue  # It would do the work of the sum or the mean around it.
                is_sign = {other, type(op)} == {ast.Add, ast.Sub}
                yield "wrong sign" if is_sign else "wrong operator", new
            if isinstance(op, ast.Sub | ast.Div | ast.MatMult | ast.Mod | ast.Pow | ast.FloorDiv):
                if isinstance(op, ast.Div) and ast.unparse(a) == "1":
                    yield "upside down", b
                else:
                    kind = "wrong sign" if isinstance(op, ast.Sub) else "things swapped"
                    yield kind, altered(node, left=b, right=a)
            if isinstance(op, ast.Add) and not code.is_in_index(node):
                yield "sum without squares", expression("np.hypot(A, B)", A=a, B=b)
            ranks = [len(shape_of(code.seen.get(x))) for x in (a, b)]
            if isinstance(op, ast.Add) and ast.List in map(type, terms := _terms(node)):
                yield (
                    "lists added",
                    expression("np.hstack(A)", A=altered(expression("(a, b)"), elts=terms)),
                )
            if isinstance(op, ast.Pow) and ranks[0] == 2 and ast.unparse(b) == "-1":
                yield "wrong operator", expression("np.linalg.inv(A)", A=a)
            if isinstance(op, ast.Mult | ast.MatMult) and ranks == [1, 1]:
                yield "wrong operator", expression("np.outer(A, B)", A=a, B=b)
            if isinstance(op, ast.Div) and ranks[1] == 2:
                template = "np.linalg.inv(B)" if ast.unparse(a) == "1" else "np.linalg.solve(B, A)"
                yield "wrong operator", expression(template, A=a, B=b)
            if isinstance(op, ast.Mult) and ast.unparse(b) in ("2", "3"):
                yield from (("wrong power", new) for new in _last_raised(a, b))
            call: Any = a  # In x(1 - x)**2, a lost * leaves the power to the bracket alone.
            if isinstance(op, ast.Pow) and _is_simple_call(a) and is_data(code.seen.get(call.func)):
                raised = altered(node, left=call.args[0])
                yield "wrong operator", expression("A * B", A=call.func, B=raised)
            if isinstance(op, ast.Pow):
                yield "wrong power", a
                yield "sign lost", expression("A * np.abs(A)", A=a)
                yield "wrong power", expression("A ** (1 / B)", A=a, B=b)
            else:
                kind = "extra term" if isinstance(op, ast.Add | ast.Sub) else "extra factor"
                yield kind, a
                if isinstance(a, ast.UnaryOp) and kind == "extra factor":  # The sign stays.
                    yield kind, altered(a, operand=b)
                if not isinstance(op, ast.Sub) or isinstance(a, ast.Constant):
                    yield kind, expression("1 / B", B=b) if isinstance(op, ast.Div) else b
        case ast.UnaryOp(op, operand):
            yield "wrong sign" if isinstance(op, ast.USub) else "wrong comparison", operand
            if isinstance(op, ast.Not):
                yield "wrong operator", altered(node, op=ast.Invert())
        case ast.BoolOp(op, [a, b, *more]):
            is_and = isinstance(op, ast.And)
            if isinstance(a, ast.Compare) and isinstance(b, ast.Constant) and not is_and:
                whole = [altered(a, comparators=[each]) for each in (b, *more)]
                yield "condition always true", altered(node, values=[a, *whole])
            yield "wrong comparison", altered(node, op=ast.Or() if is_and else ast.And())
            if not more:
                yield "wrong operator", expression("A & B" if is_and else "A | B", A=a, B=b)
        case ast.Compare(a, ops, others):
            for i, other in itertools.product(range(len(ops)), _ORDERINGS):
                if type(ops[i]) is not other:
                    yield (
                        "wrong comparison",
                        altered(node, ops=[*ops[:i], other(), *ops[i + 1 :]]),
                    )
            if len(ops) == 2:
                middle: Any = others[0]
                is_mask = isinstance(middle, ast.BinOp) and isinstance(middle.op, ast.BitAnd)
                b, c = (middle.left, middle.right) if is_mask else (middle, middle)
                low = altered(node, ops=ops[:1], comparators=[b])
                high = altered(node, left=c, ops=ops[1:], comparators=others[1:])
                yield (
                    "brackets" if is_mask else "wrong operator",
                    expression("A & B", A=low, B=high),
                )
            elif ast.unparse(others[0]) == "np.nan":
                template = "np.isnan(A)" if isinstance(ops[0], ast.Eq) else "~np.isnan(A)"
                yield "compared with NaN", expression(template, A=a)
        case ast.Tuple(items) | ast.List(items) if len(items) <= 4:
            for swapped in swaps(
                [] if isinstance(parent, ast.Assign) and isinstance(node, ast.Tuple) else items
            ):
                yield "things swapped", altered(node, elts=swapped)


def _of_index(code: Code, node: Any) -> Iterator[Proposal]:
    match node:
        case ast.Slice():
            for field, values in (("lower", "1"), ("upper", "-1"), ("step", "-1 2")):
                for new in [None] if getattr(node, field) else map(expression, values.split()):
                    yield "wrong index", altered(node, **{field: new})
            if node.step:
                yield "wrong index", expression("A[::-1]").slice
            for sign in "+-" if node.lower and node.upper else "":
                lower, upper = (stepped(end, sign) for end in (node.lower, node.upper))
                yield "wrong index", altered(node, lower=lower, upper=upper)
        case ast.Subscript(container, index):
            if callable(code.seen.get(container)):
                yield "wrong brackets", expression("A(B)", A=container, B=index)
            if len(ends := getattr(index, "elts", [])) == 2 and ast.Slice not in map(type, ends):
                yield "wrong index", expression("A[B:C]", A=container, B=ends[0], C=ends[1])
            if isinstance(index, ast.Slice) and isinstance(index.upper, ast.UnaryOp):
                end = expression("len(A) - B", A=container, B=index.upper.operand)
                yield "wrong index", altered(node, slice=altered(index, upper=end))
            if isinstance(index, ast.Slice) and index.step:
                forwards = altered(node, slice=altered(index, step=None))
                yield "wrong index", expression("A[::-1]", A=forwards)
            *first, last = index.elts if isinstance(index, ast.Tuple) else [index]
            is_computed = not isinstance(last, ast.Slice | ast.Constant)
            for template in ("A[:B]", "A[B:]") if is_computed else ():
                items = [*first, expression(template, B=last).slice]
                new = altered(index, elts=items) if first else items[0]
                yield "wrong index", altered(node, slice=new)
            if [*map(ast.unparse, first)] == [":"]:
                rows = expression("np.arange(len(A))", A=container)
                yield "wrong index", altered(node, slice=altered(index, elts=[rows, last]))
            if not first:
                yield "wrong index", container
                yield "wrong axis", expression("A[:, B]", A=container, B=index)


def _of_constant(code: Code, node: Any) -> Iterator[Proposal]:
    value, parent = node.value, code.parents[node]
    parent = code.parents[parent] if isinstance(parent, ast.UnaryOp) else parent
    if isinstance(value, complex) or isinstance(code.parents[node], ast.List | ast.Call):
        yield "wrong sign", expression("-A", A=node)
    if isinstance(value, complex):
        others = [2 * value, value / 2]
    else:
        others = [value + 1, value - 1] * isinstance(value, int)
    if isinstance(parent, ast.Subscript | ast.Slice | ast.Tuple) and isinstance(value, int):
        kind, others = "wrong index", [*others, -value, value + 2, value - 2]
        loops = (each.target for each in code.nodes if isinstance(each, ast.For))
        yield from ((kind, expression(x.id)) for x in loops if isinstance(x, ast.Name))
    elif isinstance(parent, ast.keyword) and parent.arg == "axis":
        kind = "wrong axis"
    elif (
        isinstance(parent, ast.BinOp)
        and isinstance(parent.op, ast.Pow)
        and node in ast.walk(parent.right)
    ):
        kind, others = "wrong power", [*others, 0.5, 0.25, 2, -value]
        for name, form in itertools.product(code.arguments, ("{}", "1 / {}")):
            if isinstance(code.variables.get(name), int | float):
                yield kind, expression(form.format(name))
    else:
        kind = "wrong index" if code.is_in_index(node) else "wrong constant"
        others += [2 * value, value / 2, 10 * value, value / 10]
        others += [*_digits_swapped(value), *code.constants]
        if value == 10:
            yield kind, expression("np.e")
        is_real = not np.iscomplexobj(code.seen.get(code.product(node), 0))
        if is_real and isinstance(parent, ast.BinOp) and isinstance(parent.op, ast.Mult):
            yield "wrong kind of value", expression(f"{abs(value)}j")
        beside = [getattr(x, "id", None) for x in ast.iter_child_nodes(parent)]
        for name, other in code.variables.items():
            if shape_of(other) == () and name in code.arguments and name not in beside:
                yield "argument ignored" if other is None else kind, expression(name)
    for other in dict.fromkeys(x if isinstance(x, complex) else float(f"{x:.12g}") for x in others):
        is_usable = kind != "wrong index" or isinstance(value, float) or not other.real % 1
        if is_usable and other != value and not _is_idle(code.parents[node], node, other):
            yield kind, expression(repr(other).removesuffix(".0"))


def _of_name(code: Code, node: ast.Name) -> Iterator[Proposal]:
    value, is_local = code.seen.get(node), node.id in code.variables
    if not (is_local or is_data(code.outside.get(node.id)) or node not in code.seen):
        return
    if not is_local and node.id not in code.outside and hasattr(np, node.id):
        yield "wrong function", expression(f"np.{node.id}")
        return
    is_outside = not is_local and node.id in code.outside
    is_stray = is_outside and not is_constant(node.id, code.outside[node.id])
    kind = "notebook variable" if is_stray else "wrong variable"
    beside = [getattr(x, "id", None) for x in ast.iter_child_nodes(code.parents[node])]
    if isinstance(value, list) and isinstance(code.parents[node], ast.Attribute):
        return
    for name, other in code.variables.items():
        is_alike = other is None or value is None or len(shape_of(other)) == len(shape_of(value))
        if name not in beside and is_alike:  # Nobody means k * k by k * m.
            yield kind, expression(name)
    if not is_local or isinstance(value, int):
        for name in code.arguments:
            yield kind, expression(f"len({name})")
    if not is_local and shape_of(value) == ():
        steps = [f"{a}[1] - {a}[0]" for a in code.arguments] + [f"1 / {a}" for a in code.arguments]
        steps += [f"1 / ({a} * {b})" for a, b in itertools.combinations(code.arguments, 2)]
        yield from ((kind, expression(step)) for step in steps)
    for other in code.nodes:  # The part of an array that is taken elsewhere, for all of it.
        match other:
            case ast.Subscript(ast.Name(node.id) as whole) if whole is not node:
                if shape_of(code.seen.get(other)):
                    yield "wrong index", expression(ast.unparse(other))
    if shape_of(value) and isinstance(code.parents[node], ast.Assign | ast.Call | ast.List):
        yield "array changed in place", expression("A.copy()", A=node)


def _terms(node: ast.expr) -> list[ast.expr]:
    match node:
        case ast.BinOp(left, ast.Add(), right):
            return [*_terms(left), right]
    return [node]


def _last_raised(product: ast.expr, power: ast.expr) -> Iterator[ast.expr]:
    """Yield a * D**2 for a * D * 2."""
    if isinstance(product, ast.BinOp) and isinstance(product.op, ast.Mult | ast.Div):
        yield altered(product, right=operation(product.right, ast.Pow(), power))


def _steps_exchanged(node: ast.expr) -> Iterator[ast.expr]:
    """Yield g(f(x)) for f(g(x)). A step is a power, or a function or method of one value."""

    def step(node: Any) -> tuple[Any, Callable[[ast.expr], ast.expr]] | None:
        match node:
            case ast.BinOp(base, ast.Pow()):
                return base, lambda new: altered(node, left=new)
            case ast.Call(_, [only]):
                return only, lambda new: altered(node, args=[new])
            case ast.Call(ast.Attribute(owner) as method, []):
                return owner, lambda new: altered(node, func=altered(method, value=new))
        return None

    if (outer := step(node)) and (inner := step(outer[0])):
        yield inner[1](outer[1](inner[0]))


def _factors_moved(node: Any) -> Iterator[ast.expr]:
    """Yield a power or a call with one factor taken out of it, or one from beside it put in."""
    if inner := _operand(node):
        for op, factor, rest in _factors(inner):
            yield operation(_with_operand(node, rest), op, factor)
    for op, factor, rest in _factors(node):
        if inner := _operand(rest):
            yield _with_operand(rest, operation(inner, op, factor))
        match rest:
            case ast.BinOp(_, ast.Mult(), last) if inner := _operand(last):
                inner = operation(inner, op, factor)
                yield altered(rest, right=_with_operand(last, inner))


def _factors(node: Any) -> Iterator[tuple[ast.operator, ast.expr, ast.expr]]:
    """Yield each factor or divisor of a product: its operator, itself, and the rest."""
    match node:
        case ast.BinOp(a, ast.Mult() | ast.Div() as op, b):
            yield op, b, a
            if isinstance(op, ast.Mult):
                yield op, a, b
            yield from ((o, factor, altered(node, left=rest)) for o, factor, rest in _factors(a))
        case ast.UnaryOp(ast.USub(), a):
            yield ast.Mult(), a, expression("-1")


def _operand(node: Any) -> Any:
    """Return the base of a power, or what a root, exponential or the like is taken of."""
    match node:
        case ast.BinOp(base, ast.Pow()):
            return base
        case ast.Call(ast.Attribute(attr="sqrt" | "power" | "pow" | "exp" | "log"), [first, *_]):
            return first
    return None


def _with_operand(node: Any, new: ast.expr) -> Any:
    if isinstance(node, ast.BinOp):
        return altered(node, left=new)
    return altered(node, args=[new, *node.args[1:]])


def _digits_swapped(value: float) -> list[float]:
    text = repr(value)
    places = [i for i in range(len(text) - 1) if text[i : i + 2].isdigit() and "e" not in text]
    return [float(text[:i] + text[i + 1] + text[i] + text[i + 2 :]) for i in places]


def _call_arguments(tree: ast.AST) -> list[int]:
    """Count the names and numbers inside each call."""
    calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
    leaves = ast.Name | ast.Constant
    return sorted(sum(isinstance(x, leaves) for x in ast.walk(call)) for call in calls)


def _scaled_bases(tree: ast.AST) -> int:
    """Count powers like (0.5 * dt) ** 2. Brackets that make one only hide a wrong constant."""
    return len(re.findall(r"\([\d.]+ \* \w+\) \*\*", ast.unparse(tree)))


def _is_idle(parent: Any, node: ast.AST, value: Any) -> bool:
    """Say whether this value of `node` would do nothing, as in `n + 0` or `x / 1`."""
    match parent:
        case ast.BinOp(op=ast.Mult()):
            return value == 1
        case ast.BinOp(op=ast.Add() | ast.Sub()):
            return value == 0
        case ast.BinOp(op=ast.Div() | ast.Pow(), right=right):
            return value == 1 and right is node
    return False


def _is_simple_call(node: ast.AST) -> bool:
    return isinstance(node, ast.Call) and len(node.args) == 1 and not node.keywords
