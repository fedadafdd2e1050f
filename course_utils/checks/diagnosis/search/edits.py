"""Propose small edits of a function's expressions, each of which would undo one kind of slip."""

import ast
import builtins
import itertools
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..own_code import is_constant
from .brackets import rebracketed
from .kinds import OPERATORS, Edit, Proposal
from .source import Definition, altered, expression, operation
from .statements import statement_edits

_ORDERINGS = [ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.Eq, ast.NotEq]
#: Functions and attributes that get taken for each other.
_FAMILIES = """
    log log10 log2, sin cos tan, sinh cosh tanh, sin sinh, cos cosh, tan tanh, arctan tan,
    sum mean median, sum cumsum, std var, max min ptp, maximum minimum, max maximum, min minimum,
    argmax argmin, argmax max, sort argsort, int round ceil floor, real imag abs, mean nanmean,
    std nanstd, sum nansum, len sum, size sum, any all, zeros ones, empty zeros, eig eigh,
    fft rfft, ifft irfft, rfft irfft, fftfreq rfftfreq, tile repeat, dot outer multiply,
    degrees radians, normal uniform laplace, random standard_normal, rand randn, cdf sf pdf,
    jv jvp, yv yvp, jvp yvp, append extend, hstack vstack, isnan isfinite, convolve correlate,
    logical_and logical_or, ranges counts means, linspace geomspace, T mT, sqrt square
"""
_WRAPPERS = {
    "wrong kind of value": ["np.array(A)", "int(A)", "round(A)", "A.astype(int)"],
    "wrong axis": ["A.T", "A[:, None]", "A[::-1]"],
    "wrong index": ["A[1:]", "A[:-1]", "A[1:-1]", "A[0]", "A[-1]"],
    "wrong power": ["A**2"],
    "root missing": ["np.sqrt(A)"],
    "step missing": ["np.abs(A)", "np.conj(A)", "A.real", "A - np.mean(A)", "np.mean(A)"]
    + ["np.sum(A)", "np.log(A)", "np.exp(A)", "np.maximum(A, 0)", "np.ceil(A)"],
}
_KEYWORDS = {
    "axis=0, axis=1": "mean sum std var median max min trapezoid fft rfft irfft ifft diff",
    "keepdims=True": "mean sum",
    "endpoint=False": "linspace",
    "indexing='ij'": "meshgrid",
    "lower=True": "cholesky",
    "ddof=0": "cov std var",
    "norm='forward'": "irfft ifft",
    "dtype=float, dtype=complex": "zeros zeros_like empty empty_like full full_like array arange",
}
_FACTORS = ["2", "2 * np.pi", "np.pi", "4", "np.sqrt(2)", "9.81"]
_TUPLE = expression("(a, b)")


class Editor:
    """Proposes edits of one function.

    Parameters
    ----------
    tree
        The function.
    seen
        The value of each expression in a run of it, which rules out edits that make no sense.
    outside
        The variables that it reads from outside itself.
    constants
        The numbers in a right answer.
    """

    def __init__(
        self,
        tree: Definition,
        seen: Mapping[ast.AST, Any],
        outside: Mapping[str, Any],
        constants: Sequence[float],
    ) -> None:
        self.tree, self.seen, self.outside, self.constants = tree, seen, outside, constants
        body = tree.body if isinstance(tree.body, list) else [tree.body]
        self.nodes = [node for part in body for node in ast.walk(part)]
        self.parents = {c: node for node in [tree, *self.nodes] for c in ast.iter_child_nodes(node)}
        names = [node for node in self.nodes if isinstance(node, ast.Name)]
        self.arguments = [node.arg for node in ast.walk(tree) if isinstance(node, ast.arg)]
        stored = [name.id for name in names if isinstance(name.ctx, ast.Store)]
        values = {name.id: seen[name] for name in names if name in seen}
        #: The function's variables and their values. Those that it never reads come first.
        self.variables = {
            name: values.get(name)
            for name in sorted(dict.fromkeys(self.arguments + stored), key=values.__contains__)
            if values.get(name) is None or _is_data(values[name])
        }

    def edits(self) -> Iterator[Edit]:
        """Yield each edit, alone and also made wherever the same code, or code like it, stands."""
        yield from (edit for edit in self._habits() if edit.changes)
        yield from statement_edits(self.tree)
        expressions = [node for node in self.nodes if isinstance(node, ast.expr)]
        twins, alike = defaultdict(list), defaultdict(list)
        for node in expressions:
            twins[ast.dump(node)].append(node)
            alike[self._likeness(node)].append(node)
        for propose, node in itertools.product((self._instead, self._around), expressions):
            group, is_index = twins[ast.dump(node)], self._is_in_index(node)
            adds = propose == self._around and not is_index
            for kind, new in propose(node):
                if is_index and kind in ("wrong sign", "extra term", "missing term"):
                    kind = "wrong index"
                yield Edit(kind, {node: new}, adds)
                if len(group) > 1 and node is group[0]:
                    yield Edit(kind, dict.fromkeys(group, new), adds)
        for group in alike.values():
            if len(group) > 1 and group != twins[ast.dump(group[0])]:
                for kinds, news in (zip(*each) for each in zip(*map(self._instead, group))):
                    if len(set(kinds)) == 1:
                        yield Edit(kinds[0], dict(zip(group, news)))
        for a, b in itertools.combinations(self.arguments, 2):
            if _shape(self.variables.get(a)) == _shape(self.variables.get(b)):
                uses = {x: twins[ast.dump(expression(x))] for x in (a, b)}
                swaps = {n: expression(new) for old, new in ((a, b), (b, a)) for n in uses[old]}
                yield Edit("things swapped", swaps)

    def _likeness(self, node: ast.expr) -> Any:
        """Return what `node` shares with code that does the same to other variables."""
        if isinstance(node, ast.Name):
            return node
        whole = self.parents[node] if isinstance(node, ast.Constant) else node
        return list(ast.walk(whole)).index(node), re.sub(r"id='\w+'", "", ast.dump(whole))

    def _habits(self) -> Iterator[Edit]:
        """Yield edits for the slips that whoever makes them makes throughout."""
        powers, products, functions, indices, integrals = {}, {}, {}, {}, {}
        for node in self.nodes:
            match node:
                case ast.BinOp(op=ast.BitXor()):  # ** binds more tightly, so read it afresh.
                    powers[node] = expression(ast.unparse(node).replace("^", "**"))
                case ast.BinOp(a, ast.Mult(), b):
                    shapes = [_shape(self.seen.get(x, np.eye(2))) for x in (a, b)]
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

    def _instead(self, node: Any) -> Iterator[Proposal]:
        """Yield edits that change `node` itself."""
        if isinstance(getattr(node, "ctx", ast.Load()), ast.Load):
            yield from self._of_operation(node)
            yield from self._of_call(node)
            yield from self._of_index(node)
            yield from (("factor misplaced", new) for new in _factors_moved(node))
            yield from (("steps in the wrong order", new) for new in _steps_exchanged(node))
            if isinstance(node, ast.Constant) and type(node.value) in (int, float, complex):
                yield from self._of_constant(node)
            elif isinstance(node, ast.Name):
                yield from self._of_name(node)
            elif _is_data(value := self.seen.get(node)):
                for name, other in self.variables.items():
                    if other is not None and _shape(other) == _shape(value):
                        yield "wrong quantity", expression(name)

    def _of_operation(self, node: Any) -> Iterator[Proposal]:
        parent = self.parents[node]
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
                if isinstance(
                    op, ast.Sub | ast.Div | ast.MatMult | ast.Mod | ast.Pow | ast.FloorDiv
                ):
                    if isinstance(op, ast.Div) and ast.unparse(a) == "1":
                        yield "upside down", b
                    else:
                        yield "things swapped", altered(node, left=b, right=a)
                if isinstance(op, ast.Add) and not self._is_in_index(node):
                    yield "sum without squares", expression("np.hypot(A, B)", A=a, B=b)
                ranks = [len(_shape(self.seen.get(x))) for x in (a, b)]
                if isinstance(op, ast.Add) and ast.List in map(type, terms := _terms(node)):
                    yield "lists added", expression("np.hstack(A)", A=altered(_TUPLE, elts=terms))
                if isinstance(op, ast.Pow) and ranks[0] == 2 and ast.unparse(b) == "-1":
                    yield "wrong operator", expression("np.linalg.inv(A)", A=a)
                if isinstance(op, ast.Mult | ast.MatMult) and ranks == [1, 1]:
                    yield "wrong operator", expression("np.outer(A, B)", A=a, B=b)
                if isinstance(op, ast.Div) and ranks[1] == 2:
                    template = (
                        "np.linalg.inv(B)" if ast.unparse(a) == "1" else "np.linalg.solve(B, A)"
                    )
                    yield "wrong operator", expression(template, A=a, B=b)
                if isinstance(op, ast.Mult) and ast.unparse(b) in ("2", "3"):
                    yield from (("wrong power", new) for new in _last_raised(a, b))
                call: Any = a  # In x(1 - x)**2, a lost * leaves the power to the bracket alone.
                if (
                    isinstance(op, ast.Pow)
                    and _is_simple_call(a)
                    and _is_data(self.seen.get(call.func))
                ):
                    raised = altered(node, left=call.args[0])
                    yield "wrong operator", expression("A * B", A=call.func, B=raised)
                if isinstance(op, ast.Pow):
                    yield "wrong power", a
                    yield "step missing", expression("A * np.abs(A)", A=a)
                    yield "wrong power", expression("A ** (1 / B)", A=a, B=b)
                else:
                    kind = "extra term" if isinstance(op, ast.Add | ast.Sub) else "extra factor"
                    yield kind, a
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
                for swapped in _swaps(
                    [] if isinstance(parent, ast.Assign) and isinstance(node, ast.Tuple) else items
                ):
                    yield "things swapped", altered(node, elts=swapped)

    def _of_call(self, node: Any) -> Iterator[Proposal]:
        match node:
            case ast.Attribute(owner, name):
                for other in _relatives(name):
                    yield "wrong function", altered(node, attr=other)
                if name in ("T", "real"):
                    yield "wrong axis" if name == "T" else "step too many", owner
                if (
                    callable(self.seen.get(node))
                    and getattr(self.parents[node], "func", 0) is not node
                ):
                    yield "brackets", expression("A()", A=node)
            case ast.Call(function, args, keywords):
                name = getattr(function, "attr", getattr(function, "id", ""))
                if isinstance(function, ast.Name) and name not in self.variables:
                    relatives = [x if hasattr(builtins, x) else f"np.{x}" for x in _relatives(name)]
                    for other in [*relatives, f"np.{name}", *["np.sum"] * (name == "len")]:
                        yield "wrong function", altered(node, func=expression(other))
                if len(args) == 1 and not callable(self.seen.get(function)):
                    yield "wrong brackets", expression("A[B]", A=function, B=args[0])
                    yield "wrong operator", expression("A * B", A=function, B=args[0])
                elif args or isinstance(function, ast.Attribute):
                    yield "step too many", args[0] if args else getattr(function, "value", None)
                if name == "arctan" and isinstance(args[0], ast.BinOp):
                    yield (
                        "wrong function",
                        expression("np.arctan2(A, B)", A=args[0].left, B=args[0].right),
                    )
                if (
                    name in ("concatenate", "array", "max", "min", "zeros", "mean", "median")
                    and args[1:]
                ):
                    yield "wrong brackets", altered(node, args=[altered(_TUPLE, elts=args)])
                if name in ("range", "arange") and len(args) == 1:
                    yield "wrong index", altered(node, args=[expression("1"), *args])
                for swapped in _swaps(args[:4]):
                    yield "things swapped", altered(node, args=swapped + args[4:])
                if len(args) > 1 and name in ("cdf", "sf", "pdf", "ppf", "isf", "rvs", "normal"):
                    scale = expression("f(scale=A)", A=args[-1]).keywords
                    new = altered(node, args=args[:-1], keywords=[*keywords, *scale])
                    yield "argument misplaced", new
                if len(args) == 1 and name in ("normal", "uniform", "laplace"):
                    for template in ("f()", "f(size=A)"):
                        named = expression(template, A=args[0]).keywords
                        new = altered(node, args=[], keywords=[*keywords, *named])
                        yield "argument misplaced", new
                if name in ("normal", "uniform", "laplace") and len(args) in (1, 2):
                    yield "argument misplaced", altered(node, args=[expression("0"), *args])
                if len(args) > 1 and isinstance(self.seen.get(args[-1]), tuple):
                    spread = expression("f(*A)", A=args[-1]).args
                    yield "argument misplaced", altered(node, args=[*args[:-1], *spread])
                if name == "astype" and isinstance(function, ast.Attribute):
                    for template in ("np.floor(A)", "np.rint(A)"):
                        rounded = altered(function, value=expression(template, A=function.value))
                        yield "wrong rounding", altered(node, func=rounded)
                if len(args) == len(keywords) == 1:
                    other = altered(keywords[0], value=args[0])
                    new = altered(node, args=[keywords[0].value], keywords=[other])
                    yield "things swapped", new
                for keyword in keywords:
                    kind = "wrong axis" if keyword.arg == "axis" else "step too many"
                    yield kind, altered(node, keywords=[k for k in keywords if k is not keyword])
                for options in (
                    options for options in _KEYWORDS if name in _KEYWORDS[options].split()
                ):
                    for new in expression(f"f({options})").keywords:
                        kinds = {"dtype": "wrong kind of value", "axis": "wrong axis"}
                        kept = [k for k in keywords if k.arg != new.arg]
                        yield (
                            kinds.get(new.arg, "option missing"),
                            altered(node, keywords=[*kept, new]),
                        )
                if name in ("trapezoid", "irfft", "rfftfreq", "normal") and len(args) < 2 + (
                    name == "normal"
                ):
                    for other in self.variables:
                        yield "option missing", altered(node, args=[*args, expression(other)])

    def _of_index(self, node: Any) -> Iterator[Proposal]:
        match node:
            case ast.Slice():
                for field, values in (("lower", "1"), ("upper", "-1"), ("step", "-1 2")):
                    for new in [None] if getattr(node, field) else map(expression, values.split()):
                        yield "wrong index", altered(node, **{field: new})
                if node.step:
                    yield "wrong index", expression("A[::-1]").slice
                for sign in "+-" if node.lower and node.upper else "":
                    lower, upper = (_stepped(end, sign) for end in (node.lower, node.upper))
                    yield "wrong index", altered(node, lower=lower, upper=upper)
            case ast.Subscript(container, index):
                if callable(self.seen.get(container)):
                    yield "wrong brackets", expression("A(B)", A=container, B=index)
                if len(ends := getattr(index, "elts", [])) == 2 and ast.Slice not in map(
                    type, ends
                ):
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

    def _of_constant(self, node: Any) -> Iterator[Proposal]:
        value, parent = node.value, self.parents[node]
        parent = self.parents[parent] if isinstance(parent, ast.UnaryOp) else parent
        if isinstance(value, complex) or isinstance(self.parents[node], ast.List):
            yield "wrong sign", expression("-A", A=node)
        if isinstance(value, complex):
            others = [2 * value, value / 2]
        else:
            others = [value + 1, value - 1] * isinstance(value, int)
        if isinstance(parent, ast.Subscript | ast.Slice | ast.Tuple) and isinstance(value, int):
            kind, others = "wrong index", [*others, -value, value + 2, value - 2]
            loops = (each.target for each in self.nodes if isinstance(each, ast.For))
            yield from ((kind, expression(x.id)) for x in loops if isinstance(x, ast.Name))
        elif isinstance(parent, ast.keyword) and parent.arg == "axis":
            kind = "wrong axis"
        elif (
            isinstance(parent, ast.BinOp)
            and isinstance(parent.op, ast.Pow)
            and node in ast.walk(parent.right)
        ):
            kind, others = "wrong power", [*others, 0.5, 0.25, 2, -value]
            for name, form in itertools.product(self.arguments, ("{}", "1 / {}")):
                if isinstance(self.variables.get(name), int | float):
                    yield kind, expression(form.format(name))
        else:
            kind = "wrong index" if self._is_in_index(node) else "wrong constant"
            others += [2 * value, value / 2, 10 * value, value / 10]
            others += [*_digits_swapped(value), *self.constants]
            if value == 10:
                yield kind, expression("np.e")
            if isinstance(parent, ast.BinOp) and isinstance(parent.op, ast.Mult):
                yield "wrong kind of value", expression(f"{abs(value)}j")
            beside = [getattr(x, "id", None) for x in ast.iter_child_nodes(parent)]
            for name, other in self.variables.items():
                if _shape(other) == () and name in self.arguments and name not in beside:
                    yield "argument ignored" if other is None else kind, expression(name)
        for other in dict.fromkeys(
            x if isinstance(x, complex) else float(f"{x:.12g}") for x in others
        ):
            is_usable = kind != "wrong index" or isinstance(value, float) or not other.real % 1
            if is_usable and other != value and not _is_idle(self.parents[node], node, other):
                yield kind, expression(repr(other).removesuffix(".0"))

    def _of_name(self, node: ast.Name) -> Iterator[Proposal]:
        value, is_local = self.seen.get(node), node.id in self.variables
        if not (is_local or _is_data(self.outside.get(node.id)) or node not in self.seen):
            return
        if not is_local and node.id not in self.outside and hasattr(np, node.id):
            yield "wrong function", expression(f"np.{node.id}")
            return
        is_outside = not is_local and node.id in self.outside
        is_stray = is_outside and not is_constant(node.id, self.outside[node.id])
        kind = "notebook variable" if is_stray else "wrong variable"
        beside = [getattr(x, "id", None) for x in ast.iter_child_nodes(self.parents[node])]
        if isinstance(value, list) and isinstance(self.parents[node], ast.Attribute):
            return
        is_counted = getattr(getattr(self.parents[node], "func", None), "id", "") == "len"
        for name, other in self.variables.items():
            is_alike = other is None or value is None or len(_shape(other)) == len(_shape(value))
            is_alike = is_alike or (is_counted and bool(_shape(other)))
            if name not in beside and is_alike:  # Nobody means k * k by k * m.
                yield kind, expression(name)
        if not is_local or isinstance(value, int):
            for name in self.arguments:
                yield kind, expression(f"len({name})")
        if not is_local and _shape(value) == ():
            steps = [f"{a}[1] - {a}[0]" for a in self.arguments] + [
                f"1 / {a}" for a in self.arguments
            ]
            steps += [f"1 / ({a} * {b})" for a, b in itertools.combinations(self.arguments, 2)]
            yield from ((kind, expression(step)) for step in steps)
        for other in self.nodes:  # The part of an array that is taken elsewhere, for all of it.
            match other:
                case ast.Subscript(ast.Name(node.id) as whole) if whole is not node:
                    if _shape(self.seen.get(other)):
                        yield "wrong quantity", expression(ast.unparse(other))
        if _shape(value) and isinstance(self.parents[node], ast.Assign | ast.Call | ast.List):
            yield "array changed in place", expression("A.copy()", A=node)

    def _around(self, node: Any) -> Iterator[Proposal]:
        """Yield edits that keep `node` whole, and do one more thing to it.

        Beside the student's own names it is called ITSELF, since one of them may well be A.
        """
        if not _is_data(value := self.seen.get(node)):
            return
        parent, shape = self.parents[node], _shape(value)
        op = getattr(parent, "op", None) if isinstance(parent, ast.BinOp) else None
        is_whole = np.asarray(value).dtype.kind == "i"
        is_factor, is_term = isinstance(op, ast.Mult | ast.Div), isinstance(op, ast.Add | ast.Sub)
        # The first factors of a product are no unit of thought, nor are the first terms of a sum.
        is_start = isinstance(node, ast.BinOp) and getattr(parent, "left", None) is node
        if is_start and is_factor and isinstance(node.op, ast.Mult | ast.Div):
            return
        for kind, templates in _WRAPPERS.items():
            for template in templates:
                if _suits(template, value) and not (op and template in ("A[0]", "A[-1]")):
                    yield kind, expression(template, A=node)
        is_index = self._is_in_index(node)
        if is_whole or is_index:
            inside = {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}
            counts = [
                f"ITSELF {op} {name}"
                for name in self.variables
                for op in ("*", "//")
                if is_whole and isinstance(self.variables.get(name), int) and name not in inside
            ]
            yield from (("wrong index", _stepped(node, sign)) for sign in "+-")
            for template in ("2 * ITSELF", "ITSELF // 2", *counts):
                yield "wrong index", expression(template, ITSELF=node)
        fitting = [
            name
            for name, other in self.variables.items()
            if _shape(other) in ((), shape) and str(getattr(other, "dtype", "")) != "bool"
        ]
        if isinstance(node, ast.Name) and shape and not op:
            for name in (name for name in fitting if isinstance(self.variables[name], float)):
                yield "wrong power", expression(f"ITSELF ** {name}", ITSELF=node)
        if not is_term:
            yield "missing term", expression("1 - A", A=node)
            is_series = shape and not isinstance(parent, ast.Subscript)
            terms = [
                "1",
                *fitting[: 2 if op or is_index else None],
                *[f"{name}[0]" for name in [getattr(node, "id", "")] if name and is_series],
            ]
            for term, sign in itertools.product(terms, "+-"):
                if term != ast.unparse(node):
                    yield "missing term", expression(f"ITSELF {sign} {term}", ITSELF=node)
        if not is_factor:  # One factor serves a whole product.
            if not isinstance(value, int) and ast.UnaryOp not in (type(node), type(parent)):
                yield "wrong sign", expression("-A", A=node)
            yield "upside down", expression("1 / A", A=node)
            lengths = [
                f"len({name})" for name in self.arguments if _shape(self.variables.get(name))
            ]
            constants = [_written(c) for c in self.constants if c > 4 or c % 1][:6]
            constants += ["1j"] * (not isinstance(parent, ast.Compare))
            factors = fitting if is_index else [*fitting, *_FACTORS, *lengths[:1], *constants]
            for factor, sign in itertools.product(dict.fromkeys(factors), "*/"):
                yield "missing factor", expression(f"ITSELF {sign} ({factor})", ITSELF=node)
            numbers = [
                name for name in self.arguments if isinstance(self.variables.get(name), float)
            ]
            for top, bottom in itertools.permutations(
                numbers if isinstance(node, ast.BinOp) else [], 2
            ):
                yield "missing ratio", expression(f"ITSELF * {top} / {bottom}", ITSELF=node)

    def _is_in_index(self, node: ast.AST) -> bool:
        while isinstance(parent := self.parents[node], ast.BinOp | ast.UnaryOp | ast.Tuple):
            node = parent
        if isinstance(parent, ast.Call):
            return ast.unparse(parent.func) in ("range", "np.arange")
        if isinstance(parent, ast.Subscript):  # The brackets of np.r_ hold values, not indices.
            return parent.slice is node and getattr(parent.value, "attr", "") not in ("r_", "c_")
        return isinstance(parent, ast.Slice)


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


def _written(value: float) -> str:
    """Return a number as text, with thirds as a fraction."""
    return f"{round(3 * value)} / 3" if value % 1 and not 3 * value % 1 else f"{value:.12g}"


def _digits_swapped(value: float) -> list[float]:
    text = repr(value)
    places = [i for i in range(len(text) - 1) if text[i : i + 2].isdigit() and "e" not in text]
    return [float(text[:i] + text[i + 1] + text[i] + text[i + 2 :]) for i in places]


def _suits(template: str, value: Any) -> bool:
    """Say whether wrapping `value` in `template` could do any good."""
    array = np.asarray(value)
    is_complex, is_float = array.dtype.kind == "c", array.dtype.kind == "f"
    is_signed = is_complex or bool(np.any(array < 0))
    needs = {
        "np.array": isinstance(value, list | tuple | range),
        "astype": is_float and array.ndim,
        "int round ceil": is_float and not array.ndim and abs(value) >= 1,
        ".T": array.ndim > 1,
        "None": array.ndim == 1,
        "A-np.mean": array.size > 4,
        "[ mean sum": array.ndim,
        "conj real": is_complex,
        "abs maximum": is_signed,
        "sqrt log": not is_signed,
    }
    text = template.replace(" ", "")
    fitting = (need for words, need in needs.items() if any(w in text for w in words.split()))
    return bool(next(fitting, True))


def _stepped(index: Any, sign: str) -> ast.expr:
    """Return an index one higher or lower, as a number if it was one."""
    if re.fullmatch(r"-?\d+", text := ast.unparse(index)):
        return expression(str(int(text) + int(f"{sign}1")))
    return expression(f"A {sign} 1", A=index)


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


def _relatives(name: str) -> list[str]:
    families = (family.split() for family in _FAMILIES.split(","))
    return [other for family in families if name in family for other in family if other != name]


def _swaps(items: list[Any]) -> Iterator[list[Any]]:
    for i, j in itertools.combinations(range(len(items)), 2):
        yield [items[{i: j, j: i}.get(k, k)] for k in range(len(items))]


def _is_simple_call(node: ast.AST) -> bool:
    return isinstance(node, ast.Call) and len(node.args) == 1 and not node.keywords


def _is_data(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return all(map(_is_data, value[:4])) and len(set(map(_shape, value))) <= 1
    return isinstance(value, int | float | complex | np.number | np.ndarray | range)


def _shape(value: Any) -> tuple[int, ...]:
    return np.shape(value) if _is_data(value) else ()
