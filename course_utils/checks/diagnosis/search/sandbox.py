"""Run edited code so that it can harm nothing.

The code gets copies of the notebook's data, and no library but those that compute. Each operator
and call first has the size of its result estimated, so that no single step can take much memory
or time; `guards.Watch` limits the number of steps. This guards against accidents, not attacks: the
unedited code has already run with no sandbox.
"""

import ast
import builtins
import copy
import functools
import inspect
import math
import operator
import re
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from ...engine import Function
from ..own_code import is_own, own_functions, rebuild
from .source import Changes, Definition, Rewriter, altered, definition, expression

#: The most values in one array or list, and the most bits in a whole number.
MOST_VALUES, MOST_BITS = 1_000_000, 256

_LIBRARIES = {"numpy", "scipy", "math", "cmath", "statistics", "rainflow", "course_utils"}
#: Names within them that reach files or settings, or whose cost no estimate here covers.
_REFUSED = re.compile(
    r"(__|save|load|dump|read|write|open|set_|seterr|ctypes).*|tofile|fromfile|genfromtxt|memmap"
    r"|io|os|sys|datasets|f2py|testing|records|figures|calls|assignments|classroom"
    r"|factorial|comb|perm|as_strided"
)
_BUILTINS = (
    "abs all any bool complex dict divmod enumerate filter float int isinstance len list map max "
    "min next range reversed round set slice sorted sum tuple zip"
)
#: Functions whose result or work is the square of their argument's size, or the product of all.
_SQUARES = {"eye", "identity", "diag", "diagflat", "cov", "corrcoef", "vander", "leggauss", "tri"}
_SQUARES |= {"toeplitz", "hankel", "circulant", "triu", "tril", "triu_indices", "tril_indices"}
_PRODUCTS = {"outer", "kron", "meshgrid", "tile", "repeat", "tensordot", "einsum", "cdist"}
_PRODUCTS |= {"convolve", "correlate", "sliding_window_view", "linspace", "geomspace", "logspace"}
_SOLVERS = {"polyfit", "fit", "lstsq", "pinv", "svd"}
_OPERATORS: dict[type, str] = {
    **{ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Div: "truediv", ast.Pow: "pow"},
    **{ast.FloorDiv: "floordiv", ast.Mod: "mod", ast.MatMult: "matmul", ast.LShift: "lshift"},
    **{ast.RShift: "rshift", ast.BitAnd: "and", ast.BitOr: "or", ast.BitXor: "xor"},
    **{ast.Lt: "lt", ast.LtE: "le", ast.Gt: "gt", ast.GtE: "ge", ast.Eq: "eq", ast.NotEq: "ne"},
}
_FLOATS = {float, complex, np.float64, np.complex128}


class Refused(BaseException):
    """Stops code that asks for too much. It is no `Exception`, so that the code lets it through."""


def _require(size: float) -> None:
    if size > MOST_VALUES:
        raise Refused


def _shape(value: Any) -> tuple[int, ...]:
    if isinstance(value, list | tuple | range | str):
        return (len(value), *(_shape(value[0]) if value and not isinstance(value, str) else ()))
    return value.shape if isinstance(value, np.ndarray) else ()


def _broadcast_size(*values: Any) -> int:
    shapes = [_shape(value)[::-1] for value in values]
    axes = range(max(map(len, shapes), default=0))
    return math.prod(max(shape[i] for shape in shapes if i < len(shape)) for i in axes)


def _matrix_product_size(a: Any, b: Any, *_: Any) -> int:
    return math.prod(_shape(a)[:-1]) * max(_shape(b)[-1:] * (len(_shape(b)) > 1), default=1)


def _range_size(start: Any, stop: Any = None, step: Any = None, *_: Any, **__: Any) -> float:
    return abs(start if stop is None else (stop - (start or 0)) / (step or 1))


def _operate(function: Function, a: Any, b: Any) -> Any:
    if type(a) in _FLOATS or type(b) in _FLOATS:
        return function(a, b)
    name = function.__name__.removeprefix("i")
    if name == "matmul":
        _require(_matrix_product_size(a, b))
    elif isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
        _require(getattr(a, "shape", 0) != getattr(b, "shape", 1) and _broadcast_size(a, b))
    elif isinstance(a, int) and isinstance(b, int):
        bits = a.bit_length() * b if name == "pow" else b if name == "lshift" else a.bit_length()
        _require(bits / MOST_BITS * MOST_VALUES)
    else:
        count = math.prod(
            int(x) for x in (a, b) if name == "mul" and isinstance(x, int | np.integer)
        )
        _require(_broadcast_size(a, b) * count if _shape(a) or _shape(b) else 0)
    return function(a, b)


def _index(index: Any) -> Any:
    _require(_broadcast_size(*index) if isinstance(index, tuple) else 0)
    return index


def _item(container: Any, index: Any) -> Any:
    if type(index) is not int:
        parts = _index(index) if isinstance(index, tuple) else [index]
        for part, length in zip(parts, [*_shape(container), *[1] * len(parts)]):
            if isinstance(part, slice) and part.stop and not _shape(container):  # as in np.r_[0:n]
                _require(max(_range_size(part.start, part.stop, part.step), abs(part.step or 0)))
            elif _shape(part) and getattr(part, "dtype", int) != np.dtype(bool):
                _require(_broadcast_size(part) * _broadcast_size(container) / max(length, 1))
    return container[index]


def _call(function: Function, /, *args: Any, **keywords: Any) -> Any:
    name, owner = getattr(function, "__name__", ""), getattr(function, "__self__", None)
    if not keywords and name != "arange" and _FLOATS.issuperset(map(type, args)):
        return function(*args)
    values: list[Any] = [*[owner] * isinstance(owner, np.ndarray), *args, *keywords.values()]
    if name in ("arange", "range"):
        _require(_range_size(*args, **keywords))
    elif name in ("dot", "matmul", "inner"):
        _require(_matrix_product_size(*values))
    elif name == "bincount":
        _require(max(np.max(values[0], initial=0), *(v for v in values if isinstance(v, int)), 0))
    elif isinstance(function, np.ufunc):
        _require(len(values) > 1 and _broadcast_size(*values))
    elif not is_own(function) and owner is not builtins and not isinstance(function, type):
        # Any whole number, or list of them, may be a length.
        flat = [
            x for v in values for x in (v if isinstance(v, tuple | list) and len(v) < 9 else [v])
        ]
        count = math.prod(abs(int(x)) or 1 for x in flat if isinstance(x, int | np.integer))
        shapes = [shape for shape in map(_shape, values) if shape]
        if name in _SQUARES:
            _require(max([count, *(shape[0] for shape in shapes)]) ** 2)
        elif name in _PRODUCTS:
            most = np.max(values[1], initial=1) if name == "repeat" and len(shapes) > 1 else 1
            _require(count * most * math.prod(map(math.prod, shapes)))
        elif name in _SOLVERS:
            _require(count**2 * max(map(math.prod, shapes), default=1))
        else:
            _require(count * max((math.prod(shape[:-1]) for shape in shapes), default=1))
            _require(len(shapes) > 1 and _broadcast_size(*values))
    if name in _SOLVERS and not (np.any(args[0]) and all(np.isfinite(a).all() for a in args[:2])):
        raise ValueError("LAPACK would print complaints, or never return.")
    result = function(*args, **keywords)
    _require(math.prod(_shape(result)) + math.prod(_shape(owner)))
    return result


def _is_allowed(dotted_name: str) -> bool:
    parts = dotted_name.split(".")
    return parts[0] in _LIBRARIES and not any(map(_REFUSED.fullmatch, parts))


def _import(name: str, *args: Any) -> ModuleType:
    if not _is_allowed(name):
        raise Refused
    return __import__(name, *args)


_TOOLS = {
    "__builtins__": {
        **{name: getattr(builtins, name) for name in _BUILTINS.split()},
        **{
            name: kind
            for name, kind in vars(builtins).items()
            if name.endswith(("Error", "Exception"))
        },
        "print": lambda *args, **keywords: None,
        "pow": lambda a, b: _operate(operator.pow, a, b),
        "__import__": _import,
    },
    "np": np,
    **{f"_{tool.__name__}": tool for tool in (_operate, _index, _item, _call)},
    **{name: f for name, f in vars(operator).items() if name.startswith("__") and callable(f)},
}


def _private_copy(value: Any) -> Any:
    """Return a value of the notebook in a form that edited code may have, or None."""
    if isinstance(value, int | float | complex | str | np.generic | np.ufunc | slice | range):
        return value
    if isinstance(value, np.ndarray):
        return value.copy() if value.size <= MOST_VALUES and value.dtype != object else None
    if isinstance(value, list | tuple | set) and len(value) <= MOST_VALUES:
        return (
            type(value)(map(_private_copy, value)) if type(value).__module__ == "builtins" else None
        )
    if isinstance(value, dict):
        return {key: _private_copy(each) for key, each in value.items()}
    if isinstance(value, ModuleType):
        return value if _is_allowed(value.__name__) else None
    if inspect.isroutine(value) or isinstance(value, type):
        value = inspect.unwrap(value)
        name = f"{getattr(value, '__module__', '')}.{value.__name__}"
        is_builtin = name.startswith("builtins.") and value.__name__ in _BUILTINS.split()
        is_bound = not isinstance(getattr(value, "__self__", None), ModuleType | None)
        return value if (_is_allowed(name) or is_builtin) and not is_bound else None
    return copy.deepcopy(value) if _is_allowed(type(value).__module__) else None


def _guarded(node: Any, _: ast.AST) -> Any:
    """Return a node that does its work through one of the guards above."""

    def through(guard: str, *args: Any, keywords: Any = ()) -> Any:
        return altered(_CALL, func=_name(guard), args=list(args), keywords=list(keywords))

    def operation(op: ast.AST, a: Any, b: Any, prefix: str = "") -> Any:
        return through("__operate", _name(f"__{prefix}{_OPERATORS[type(op)]}__"), a, b)

    match node:
        case ast.BinOp(a, op, b) | ast.Compare(a, [op], [b]) if type(op) in _OPERATORS:
            return operation(op, a, b)
        case ast.AugAssign(target, op, value):
            value = operation(op, altered(target, ctx=ast.Load()), value, "i")
            return altered(_ASSIGN, targets=[target], value=value)
        case ast.Subscript(container, index, ast.Load()):
            return through("__item", container, index)
        case ast.Subscript(_, index):
            return altered(node, slice=through("__index", index))
        case ast.Call(function, args, keywords):
            return through("__call", function, *args, keywords=keywords)
    return node


_ASSIGN = ast.parse("a = f()").body[0]
_CALL = expression("f()")
_name = functools.cache(expression)


def _is_harmless(tree: Definition) -> bool:
    for node in ast.walk(tree):
        match node:
            case ast.Attribute(attr=name) | ast.alias(name=name) if _REFUSED.fullmatch(name):
                return False
            case ast.Attribute(attr=name, ctx=ast.Store() | ast.Del()):
                if name not in ("real", "imag", "shape"):
                    return False
    return True


def _compiled(tree: Definition) -> CodeType:
    """Return the code of a function, whose defaults `rebuild` supplies."""
    statement = tree if isinstance(tree, ast.FunctionDef) else altered(_ASSIGN, value=tree)
    code = compile(ast.Module([statement], []), "<edited>", "exec", dont_inherit=True)
    return [constant for constant in code.co_consts if isinstance(constant, CodeType)][-1]


class Sandbox:
    """Makes edited copies of an answer. `trees` holds the source of each function that has one."""

    def __init__(self, answer: Function) -> None:
        self._answer = answer
        found = {function: definition(function) for function in own_functions(answer)}
        self.trees = {f: tree for f, tree in found.items() if tree and _is_harmless(tree)}
        self._rewriters = {f: Rewriter(tree, _guarded) for f, tree in self.trees.items()}
        self.parents = {c: p for each in self._rewriters.values() for c, p in each.parents.items()}
        self._unchanged: dict[FunctionType, CodeType] = {}

    def edited(self, changes: Changes) -> Function:
        def code(function: FunctionType) -> CodeType:
            rewriter = self._rewriters[function]
            if any(node in rewriter.parents for node in changes):
                return _compiled(rewriter(changes))
            if function not in self._unchanged:
                self._unchanged[function] = _compiled(rewriter({}))
            return self._unchanged[function]

        return rebuild(self._answer, self._convert, lambda f: (code(f), dict(_TOOLS)))

    def recording(self, seen: dict[ast.AST, Any]) -> Function:
        """Return an unedited copy that keeps in `seen` the last value of each expression."""
        nodes: list[ast.AST] = []

        def see(number: int, value: Any) -> Any:
            seen[nodes[number]] = value
            return value

        def finish(new: Any, old: ast.AST) -> Any:
            kinds = ast.Name | ast.BinOp | ast.UnaryOp | ast.Call | ast.Subscript | ast.Attribute
            if not isinstance(old, kinds) or not isinstance(
                getattr(old, "ctx", ast.Load()), ast.Load
            ):
                return _guarded(new, old)
            nodes.append(old)
            return expression(f"__see({len(nodes) - 1}, A)", A=_guarded(new, old))

        def recode(function: FunctionType) -> tuple[CodeType, dict[str, Any]]:
            return _compiled(Rewriter(self.trees[function], finish)({})), _TOOLS | {"__see": see}

        return rebuild(self._answer, self._convert, recode)

    def _convert(self, value: Any) -> Any:
        return value if is_own(value) and value in self.trees else _private_copy(value)
