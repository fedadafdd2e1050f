"""Propose edits that do one more thing to an expression."""

import ast
import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from .code import Code, is_data, shape_of, stepped
from .kinds import Proposal
from .source import expression

_WRAPPERS = {
    "wrong kind of value": ["np.array(A)", "int(A)", "round(A)", "A.astype(int)"],
    "wrong axis": ["A.T", "A[:, None]"],
    "wrong index": ["A[1:]", "A[:-1]", "A[1:-1]", "A[0]", "A[-1]"],
    "wrong power": ["A**2"],
    "conjugate missing": ["np.conj(A)"],
    "root missing": ["np.sqrt(A)"],
    "modulus missing": ["np.abs(A)"],
    "mean not removed": ["A - np.mean(A)"],
    "negative values kept": ["np.maximum(A, 0)"],
    "step missing": ["A.real", "np.mean(A)", "np.sum(A)", "np.log(A)", "np.ceil(A)"],
}
_FACTORS = ["2", "2 * np.pi", "np.pi", "4", "np.sqrt(2)", "9.81"]


def additions(code: Code, node: Any) -> Iterator[Proposal]:
    """Yield edits that keep `node` whole, and do one more thing to it.

    Beside the student's own names it is called ITSELF, since one of them may well be A.
    """
    if not is_data(value := code.seen.get(node)):
        return
    parent, shape = code.parents[node], shape_of(value)
    op = getattr(parent, "op", None) if isinstance(parent, ast.BinOp) else None
    is_variable = any(getattr(each, "id", "") in code.variables for each in ast.walk(node))
    is_whole = is_variable and np.asarray(value).dtype.kind == "i"
    is_factor, is_term = isinstance(op, ast.Mult | ast.Div), isinstance(op, ast.Add | ast.Sub)
    # The first factors of a product are no unit of thought, nor are the first terms of a sum.
    is_start = isinstance(node, ast.BinOp) and getattr(parent, "left", None) is node
    if is_start and is_factor and isinstance(node.op, ast.Mult | ast.Div):
        return
    for kind, templates in _WRAPPERS.items():
        for template in templates:
            if _suits(template, node, value):
                yield kind, expression(template, A=node)
    is_index = code.is_in_index(node)
    if is_whole or is_index:
        inside = {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}
        counts = [
            f"ITSELF {op} {name}"
            for name in code.variables
            for op in ("*", "//")
            if is_whole and isinstance(code.variables.get(name), int) and name not in inside
        ]
        yield from (("wrong index", stepped(node, sign)) for sign in "+-")
        for template in ("2 * ITSELF", "ITSELF // 2", *counts):
            yield "wrong index", expression(template, ITSELF=node)
    fitting = [
        name
        for name, other in code.variables.items()
        if shape_of(other) in ((), shape) and str(getattr(other, "dtype", "")) != "bool"
    ]
    if isinstance(node, ast.Name) and shape and not op:
        for name in (name for name in fitting if isinstance(code.variables[name], float)):
            yield "wrong power", expression(f"ITSELF ** {name}", ITSELF=node)
    if is_variable and not is_term:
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
        lengths = [f"len({name})" for name in code.arguments if shape_of(code.variables.get(name))]
        constants = [_written(c) for c in code.constants if c > 4 or c % 1][:6]
        constants += ["1j"] * (not isinstance(parent, ast.Compare))
        factors = fitting if is_index else [*fitting, *_FACTORS, *lengths[:1], *constants]
        for factor, sign in itertools.product(dict.fromkeys(factors), "*/"):
            yield "missing factor", expression(f"ITSELF {sign} ({factor})", ITSELF=node)


def _written(value: float) -> str:
    """Return a number as text, with thirds as a fraction."""
    return f"{round(3 * value)} / 3" if value % 1 and not 3 * value % 1 else f"{value:.12g}"


def _suits(template: str, node: ast.expr, value: Any) -> bool:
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
        "A-np.mean": array.size > 4 and isinstance(node, ast.Name),
        "A[0] A[-1]": isinstance(value, tuple | list) or isinstance(node, ast.Name | ast.Call),
        "mean sum": array.ndim and not isinstance(node, ast.Name),
        "[": array.ndim,
        "conj real": is_complex,
        "abs maximum": is_signed,
        "sqrt log": not is_signed,
    }
    text = template.replace(" ", "")
    fitting = (need for words, need in needs.items() if any(w in text for w in words.split()))
    return bool(next(fitting, True))
