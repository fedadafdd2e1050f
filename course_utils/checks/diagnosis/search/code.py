"""What the proposers of edits know about a function."""

import ast
import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from .source import Definition, expression


class Code:
    """One function, and what is known about it.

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
            if values.get(name) is None or is_data(values[name])
        }

    def is_in_index(self, node: ast.AST) -> bool:
        while isinstance(parent := self.parents[node], ast.BinOp | ast.UnaryOp | ast.Tuple):
            node = parent
        if isinstance(parent, ast.Call):
            return ast.unparse(parent.func) in ("range", "np.arange")
        if isinstance(parent, ast.Subscript):  # The brackets of np.r_ hold values, not indices.
            return parent.slice is node and getattr(parent.value, "attr", "") not in ("r_", "c_")
        return isinstance(parent, ast.Slice)

    def product(self, node: ast.AST) -> ast.AST:
        """Return the whole product of which `node` is a factor."""
        while isinstance(getattr(self.parents[node], "op", 0), ast.Mult | ast.Div | ast.USub):
            node = self.parents[node]
        return node


def stepped(index: Any, sign: str) -> ast.expr:
    """Return an index one higher or lower, as a number if it was one."""
    if re.fullmatch(r"-?\d+", text := ast.unparse(index)):
        return expression(str(int(text) + int(f"{sign}1")))
    return expression(f"A {sign} 1", A=index)


def swaps(items: list[Any]) -> Iterator[list[Any]]:
    for i, j in itertools.combinations(range(len(items)), 2):
        yield [items[{i: j, j: i}.get(k, k)] for k in range(len(items))]


def is_data(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return all(map(is_data, value[:4])) and len(set(map(shape_of, value))) <= 1
    return isinstance(value, int | float | complex | np.number | np.ndarray | range)


def shape_of(value: Any) -> tuple[int, ...]:
    return np.shape(value) if is_data(value) else ()
