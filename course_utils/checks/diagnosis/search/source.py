"""Read a function's source as a tree, and change parts of it without touching the original."""

import ast
import functools
import linecache
from collections.abc import Callable, Mapping
from types import FunctionType
from typing import Any, TypeAlias

Definition: TypeAlias = ast.FunctionDef | ast.Lambda
#: What takes the place of each changed node: another node or, for a statement, a list of them.
Changes: TypeAlias = Mapping[Any, Any]


@functools.lru_cache(maxsize=8)
def _definitions(source: str) -> list[Definition]:
    try:
        return [node for node in ast.walk(ast.parse(source)) if isinstance(node, Definition)]
    except (SyntaxError, ValueError):
        return []


def definition(function: FunctionType) -> Definition | None:
    """Return the tree of a function from a file or a notebook's cell, if its source can be had."""
    code = function.__code__
    steps = {(line, start) for line, _, start, end in code.co_positions() if line and start and end}

    def is_it(node: Any) -> bool:
        first = min(each.lineno for each in [node, *getattr(node, "decorator_list", [])])
        if first != code.co_firstlineno or getattr(node, "name", "<lambda>") != code.co_name:
            return False
        # Several lambdas may share a line.
        start, end = (node.lineno, node.col_offset), (node.end_lineno, node.end_col_offset)
        return isinstance(node, ast.FunctionDef) or all(start <= step < end for step in steps)

    source = "".join(linecache.getlines(code.co_filename, function.__globals__))
    found = list(filter(is_it, _definitions(source)))
    return found[-1] if found else None


def altered(node: Any, **fields: Any) -> Any:
    """Return a node like `node`, with other values in some of its fields."""
    new = ast.AST.__new__(type(node))
    new.__dict__.update(node.__dict__, **fields)
    return new


def _with_children(node: ast.AST, change: Callable[[ast.AST], Any]) -> Any:
    fields: dict[str, Any] = {}
    for name in node._fields:
        value = getattr(node, name, None)
        if isinstance(value, list):
            items = (change(each) if isinstance(each, ast.AST) else each for each in value)
            fields[name] = [x for item in items for x in (item if type(item) is list else [item])]
        elif isinstance(value, ast.AST) and value._fields:
            fields[name] = change(value)
    return altered(node, **fields)


@functools.lru_cache(maxsize=4096)
def _parsed(template: str) -> ast.expr:
    return ast.parse(template, mode="eval").body


def expression(template: str, **parts: ast.AST) -> Any:
    """Return the tree of an expression such as "np.sqrt(A)", with `parts` in place of names."""

    def fill(node: ast.AST) -> ast.AST:
        if isinstance(node, ast.Name):
            return parts.get(node.id, node)
        return _with_children(node, fill)

    return fill(_parsed(template))


def operation(left: ast.AST, op: ast.operator, right: ast.AST) -> Any:
    return altered(expression("A * B", A=left, B=right), op=op)


class Rewriter:
    """Applies changes to a tree, and passes each node through `finish`, from the leaves up.

    It remembers the branches that no change touches, since it is used thousands of times.
    """

    def __init__(self, tree: ast.AST, finish: Callable[[Any, ast.AST], ast.AST]) -> None:
        self.tree, self._finish = tree, finish
        self.parents = {c: node for node in ast.walk(tree) for c in ast.iter_child_nodes(node)}
        self._untouched: dict[ast.AST, ast.AST] = {}

    def __call__(self, changes: Changes) -> Any:
        touched, pending = set(), dict(changes)
        for node in changes:
            while node in self.parents:
                touched.add(node)
                node = self.parents[node]

        def rewrite(node: ast.AST) -> Any:
            if node in pending:  # A replacement may hold the node that it replaces.
                other = pending.pop(node)
                return list(map(rewrite, other)) if type(other) is list else rewrite(other)
            if node in self._untouched and node not in touched:
                return self._untouched[node]
            new = self._finish(_with_children(node, rewrite), node)
            if node in self.parents and node not in touched:
                self._untouched[node] = new
            return new

        return rewrite(self.tree)
