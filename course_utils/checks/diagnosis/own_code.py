"""Find the student's own functions behind an answer, and make copies that use other variables."""

import contextlib
import dis
import functools
import inspect
from collections.abc import Callable, Iterable, Iterator
from types import CellType, CodeType, FunctionType
from typing import Any

from ..engine.guards import is_students


def is_own(value: Any) -> bool:
    """Say whether `value` is a function that the student wrote."""
    return isinstance(value, FunctionType) and is_students(value.__code__.co_filename)


@functools.lru_cache(maxsize=64)
def _global_names(code: CodeType) -> list[str]:
    names = [step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL"]
    inner = [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    return names + [name for each in inner for name in _global_names(each)]


def variables(function: FunctionType) -> dict[str, Any]:
    """Return what a function reads from outside itself: from the notebook, or from a closure."""
    found, notebook = {}, function.__globals__
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or ()):
        with contextlib.suppress(ValueError):  # A variable may have no value yet.
            found[name] = cell.cell_contents
    return {n: notebook[n] for n in _global_names(function.__code__) if n in notebook} | found


def is_constant(name: str, value: Any) -> bool:
    """Say whether a notebook's variable is one that a function may well read, such as G."""
    is_capital = name.isupper() and name not in ("N", "T", "U") and isinstance(value, int | float)
    return is_capital or name in ("g", "pi", "rho", "kappa")


def unread_arguments(answer: Any, names: Iterable[str]) -> set[str]:
    """Return those of the check's `names` for its arguments that the answer's code never reads."""
    if not is_own(answer := _bare(answer)):
        return set(names)
    code = answer.__code__
    loads = (step.argval for step in dis.get_instructions(code) if "LOAD_FAST" in step.opname)
    # Python 3.13 may load two variables in one step.
    read = {each for load in loads for each in (load if isinstance(load, tuple) else [load])}
    read.update(code.co_cellvars)
    return {name for name, own in zip(names, code.co_varnames) if own not in read}


def _bare(value: Any) -> Any:
    """Take off a library's wrapper, such as a cache or that of `use`."""
    return inspect.unwrap(value, stop=is_own) if callable(value) else value


def own_functions(value: Any, seen: set[int] | None = None) -> Iterator[FunctionType]:
    """Yield each of the student's functions that `value` is, or may call."""
    value, seen = _bare(value), set() if seen is None else seen
    inner = []
    if isinstance(value, functools.partial):
        inner = [value.func, *value.args, *value.keywords.values()]
    elif is_own(value) and id(value) not in seen:
        seen.add(id(value))
        yield value
        inner = [*variables(value).values(), *(value.__defaults__ or ())]
    for each in inner:
        yield from own_functions(each, seen)


def rebuild(
    answer: Any,
    convert: Callable[[Any], Any],
    recode: Callable[[FunctionType], tuple[CodeType, dict[str, Any]]],
) -> Any:
    """Return a copy of `answer`, which calls copies of the student's other functions.

    Every value that they read passes through `convert`. `recode` gives the code of each copy, and
    the global variables that it starts with.
    """
    copies: dict[int, FunctionType] = {}

    def copy(original: Any) -> Any:
        value = _bare(original)
        if isinstance(value, functools.partial):
            keywords = {name: copy(each) for name, each in value.keywords.items()}
            return functools.partial(copy(value.func), *map(copy, value.args), **keywords)
        if not is_own(value):
            return convert(original)
        if (other := convert(value)) is not value:
            return other
        if id(value) not in copies:
            code, namespace = recode(value)
            cells = {name: CellType() for name in code.co_freevars}
            new = copies[id(value)] = FunctionType(code, namespace, closure=(*cells.values(),))
            new.__defaults__ = tuple(map(copy, value.__defaults__ or ()))
            new.__kwdefaults__ = {k: copy(v) for k, v in (value.__kwdefaults__ or {}).items()}
            for name, read in variables(value).items():
                namespace[name] = copy(read)
                if name in cells:
                    cells[name].cell_contents = namespace[name]
        return copies[id(value)]

    return copy(answer)
