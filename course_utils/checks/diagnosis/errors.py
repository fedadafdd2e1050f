"""Say what the usual exceptions mean, and pass on NumPy's warnings."""

import re
import traceback
import warnings

import numpy as np

from ..engine import Trial
from ..engine.guards import is_students
from .comparison import attempt
from .search.kinds import KINDS

#: A pattern in the text of an exception, the name of its cause, and advice.
_MEANINGS = [
    (r"for \^|bitwise_xor", "^ for a power", "In Python a power is written **, not ^."),
    (
        r"operand type.*'tuple'",
        "tuple for a number",
        "You calculate with a tuple, such as x.shape. Pick one of its items, or make it an array.",
    ),
    (
        r"multiply sequence|operand type.*'(list|range)'|only concatenate list"
        r"|'list' object has no attribute|between instances of 'list'|list indices must.*tuple",
        "list for an array",
        "A list or a range cannot do arithmetic on its items. Make it a NumPy array first.",
    ),
    (
        r"truth value of an array",
        "one condition for a whole array",
        "if, and, or, min and max want one value. For arrays use &, | or np.where.",
    ),
    (
        r"bitwise_(and|or)'|for [&|]:",
        "brackets",
        "& and | bind more tightly than a comparison. Put each comparison in brackets.",
    ),
    (
        r"only (length-1|size-1|0-dimensional) arrays",
        "array for one number",
        "A function that takes one number got an array. Those of math do; those of np take arrays.",
    ),
    (
        r"float(64)?' object cannot be interpreted as an integer|indices must be (of )?integer"
        r"|only integers, slices",
        "float for a whole number",
        "An index or a count must be a whole number. / always gives a float, and so does np.round.",
    ),
    (
        r"(int|float|float64|ndarray|list)' object is not callable",
        "value called as a function",
        "Round brackets after a value call it. Is a * missing, or did you mean [ ]? Or has a "
        "variable taken the name of a function?",
    ),
    (
        r"(function|method|partial)' object is not subscriptable",
        "function indexed",
        "Square brackets pick from an array. A function is called with round ones.",
    ),
    (
        r"operand type.*(method|function)'",
        "function not called",
        KINDS["function not called"],
    ),
    (
        r"NameError|UnboundLocalError",
        "name not defined",
        "A name has no value where you use it. Check its spelling, and that it is imported or set.",
    ),
    (
        r"negative integer powers",
        "whole numbers for floats",
        "NumPy cannot raise whole numbers to a negative power. Make them floats.",
    ),
    (
        r"Cannot cast ufunc",
        "wrong kind of value",
        "+= cannot put floats into an array of whole "
        "numbers, or complex numbers into a real one. Give the array the right dtype.",
    ),
    (
        r"has no attribute|No module named",
        "no such name",
        "Check the spelling after the dot, and that the thing before it is what you think it is.",
    ),
    (
        r"values to unpack|cannot unpack",
        "unpacking",
        "The names on the left of = are not as many as the values on its right.",
    ),
    (
        r"Derivative was zero",
        "stuck at zero",
        "Newton's method started where the slope is 0, and cannot leave. Give it a fresh guess.",
    ),
    # These say what happened, but not why.
    (
        r"could not be broadcast|could not broadcast",
        None,
        "Two arrays do not fit together. Print "
        "their shapes. Is one a value short, or is a matrix product written * for @?",
    ),
    (
        r"not positive definite",
        None,
        "The matrix is no covariance. Is it symmetric, and is every coherence at most 1?",
    ),
    (r"different signs", None, "Your function does not cross zero between the two bounds."),
    (r"matmul|not aligned", None, "The inner sizes of a matrix product differ. Print the shapes."),
    (
        r"out of bounds|out of range",
        None,
        "An index is past the end. The last is the length less 1.",
    ),
]
#: Causes that say what a line of code does. They are not the student's if the line is a library's.
_OF_OWN_LINE = {"one condition for a whole array", "no such name", "value called as a function"}
_OF_OWN_LINE |= {"tuple for a number", "unpacking", "name not defined"}


def meaning(error: BaseException) -> tuple[str | None, str]:
    """Return the name of the cause of an exception, if it tells one, and advice."""
    text = f"{type(error).__name__}: {error}"
    found = ((name, advice) for pattern, name, advice in _MEANINGS if re.search(pattern, text))
    name, advice = next(found, (None, ""))
    *_, (last, _) = traceback.walk_tb(error.__traceback__)
    if name in _OF_OWN_LINE and not is_students(last.f_code.co_filename):
        return None, "It stopped inside a function that you call. Look up what that takes."
    return name, advice


def first_warning(failed: Trial) -> str:
    """Repeat the failed call, and put into words the first warning that the student's code gets."""
    again = Trial(failed.exercise, failed.answer, failed.seed, seconds=0.3, hasty=True)
    with warnings.catch_warnings(record=True) as caught, np.errstate(all="warn", under="ignore"):
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", RuntimeWarning)
        attempt(again, failed.arguments)
    for warning in caught:
        # A warning that holds numbers might reveal the inputs of grading.
        if not re.search(r"\d\.\d", text := str(warning.message).rstrip(".")):
            where = f" at line {warning.lineno}" if is_students(warning.filename) else ""
            return f"NumPy warned{where}: {text:.100}."
    return ""
