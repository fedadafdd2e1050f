"""Propose edits of a call: another function, or other arguments."""

import ast
import builtins
import inspect
from collections.abc import Iterator
from typing import Any

from .code import Code, is_data, swaps
from .kinds import Proposal
from .source import altered, expression

#: Functions and attributes that get taken for each other.
_FAMILIES = """
    log log10 log2, sin cos tan, sinh cosh tanh, sin sinh, cos cosh, tan tanh, arctan tan,
    sum mean median, sum cumsum, std var, max min ptp, maximum minimum, max maximum, min minimum,
    argmax argmin, argmax max, sort argsort, int round ceil floor, real imag abs, mean nanmean,
    std nanstd, sum nansum, len sum, size sum, any all, zeros ones, empty zeros, eig eigh,
    fft rfft, ifft irfft, rfft irfft, fftfreq rfftfreq, tile repeat, dot outer multiply,
    degrees radians, normal uniform laplace, random standard_normal, rand randn, cdf sf pdf,
    jv jvp, yv yvp, jvp yvp, append extend, hstack vstack, isnan isfinite, convolve correlate,
    logical_and logical_or, ranges counts means, T mT, sqrt square,
    gumbel_r gumbel_l, weibull_min weibull_max, cov corrcoef,
    array concatenate, height threshold, loc floc, sem std, argmin min
"""
#: How many arguments a call usually needs. With fewer it runs, but on a default.
_ARGUMENT_COUNTS = dict.fromkeys(["trapezoid", "irfft", "rfftfreq", "periodogram"], 2)
_ARGUMENT_COUNTS |= dict.fromkeys(["normal", "linspace", "moment", "cdf", "sf", "ppf", "isf"], 3)
_KEYWORDS = {
    "axis=0, axis=1": "mean sum std var median max min trapezoid fft rfft irfft ifft diff norm",
    "keepdims=True": "mean sum",
    "endpoint=False": "linspace",
    "indexing='ij'": "meshgrid",
    "lower=True": "cholesky",
    "ddof=0": "cov std var",
    "norm='forward'": "irfft ifft",
    "dtype=float, dtype=complex": "zeros zeros_like empty empty_like full full_like array arange",
}


def call_edits(code: Code, node: Any) -> Iterator[Proposal]:
    match node:
        case ast.Attribute(owner, name):
            module = code.seen.get(owner)
            for other in _relatives(name):
                is_lacking = inspect.ismodule(module) and not hasattr(module, other)
                new = expression(f"np.{other}") if is_lacking else altered(node, attr=other)
                yield "wrong function", new
            if name in ("T", "real"):
                yield "wrong axis" if name == "T" else "step too many", owner
            if callable(code.seen.get(node)) and getattr(code.parents[node], "func", 0) is not node:
                yield "function not called", expression("A()", A=node)
        case ast.Call(function, args, keywords):
            name = getattr(function, "attr", getattr(function, "id", ""))
            if isinstance(function, ast.Name) and name not in code.variables:
                relatives = [x if hasattr(builtins, x) else f"np.{x}" for x in _relatives(name)]
                for other in [*relatives, f"np.{name}", *["np.sum"] * (name == "len")]:
                    yield "wrong function", altered(node, func=expression(other))
            if len(args) == 1 and not callable(code.seen.get(function)):
                yield "wrong brackets", expression("A[B]", A=function, B=args[0])
                yield "wrong operator", expression("A * B", A=function, B=args[0])
            else:
                whose = getattr(function, "value", function)
                for rest in [whose] if is_data(code.seen.get(whose)) else args[:1]:
                    yield "step too many", rest
            if name == "abs" and args:
                yield "wrong function", expression("np.maximum(A, 0)", A=args[0])
            if name == "norm" and args:
                yield "wrong function", expression("np.abs(A)", A=args[0])
            if name == "len":
                for other in code.variables:
                    yield "wrong variable", expression(f"len({other})")
            if name == "arctan" and isinstance(args[0], ast.BinOp):
                yield (
                    "wrong function",
                    expression("np.arctan2(A, B)", A=args[0].left, B=args[0].right),
                )
            if (
                name in ("concatenate", "array", "max", "min", "zeros", "mean", "median")
                and args[1:]
            ):
                yield (
                    "wrong brackets",
                    altered(node, args=[altered(expression("(a, b)"), elts=args)]),
                )
            if name in ("range", "arange") and len(args) == 1:
                yield "wrong index", altered(node, args=[expression("1"), *args])
            for swapped in swaps(args[:4]):
                yield "things swapped", altered(node, args=swapped + args[4:])
            if len(args) > 1 and name in (
                "cdf",
                "sf",
                "pdf",
                "ppf",
                "isf",
                "rvs",
                "normal",
                "weibull_min",
            ):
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
            if len(args) > 1 and isinstance(code.seen.get(args[-1]), tuple):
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
                kind = "wrong axis" if keyword.arg == "axis" else "wrong option"
                kept = [k for k in keywords if k is not keyword]
                yield kind, altered(node, keywords=kept)
                for other in _relatives(keyword.arg or ""):
                    yield (
                        "wrong option",
                        altered(node, keywords=[*kept, altered(keyword, arg=other)]),
                    )
            for options in (options for options in _KEYWORDS if name in _KEYWORDS[options].split()):
                for new in expression(f"f({options})").keywords:
                    kinds = {"dtype": "wrong kind of value", "axis": "wrong axis"}
                    kept = [k for k in keywords if k.arg != new.arg]
                    kind = "option missing" if kept == keywords else "wrong option"
                    yield kinds.get(new.arg, kind), altered(node, keywords=[*kept, new])
            if not args and is_data(code.seen.get(function)):
                yield "wrong brackets", function
            if len(args) < _ARGUMENT_COUNTS.get(name, 0):
                for other in code.variables:
                    yield "option missing", altered(node, args=[*args, expression(other)])


def _relatives(name: str) -> list[str]:
    families = (family.split() for family in _FAMILIES.split(","))
    return [other for family in families if name in family for other in family if other != name]
