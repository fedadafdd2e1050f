"""The kinds of slip that an edit can undo."""

import ast
from typing import Any, NamedTuple, TypeAlias

from .source import Changes

#: What to tell the student about each kind of slip. The kinds are tried in this order, so the most
#: particular account of a slip wins over one that merely makes up for it.
KINDS = {
    "notebook variable": "You use a variable of the notebook, which knows nothing of the check's "
    "inputs. Work from the arguments.",
    "counted from 1": "Python counts from 0: the first value is x[0].",
    "values before axis": "np.trapezoid takes the values first, and what they run over second.",
    "one array for two": "a = b = … gives one array two names, so a change to one changes both.",
    "argument misplaced": "A call reads one of its arguments as something else. Look up what it "
    "takes in each place.",
    "compared with NaN": "NaN equals nothing, not even NaN. Find it with np.isnan.",
    "wrong sign": "A sign is wrong.",
    "brackets": "Your formula is grouped otherwise than it should be. Check the brackets.",
    "function not called": "You calculate with a function itself. Call it, with brackets after its "
    "name.",
    "wrong brackets": "Round brackets call a function, and square ones pick from an array. Where "
    "a function takes several values as one argument, they need brackets of their own.",
    "bracket misplaced": "The bracket of a call takes in too much, or too little.",
    "indentation": "A line is inside a loop or an if when it should be outside, or the reverse.",
    "loop left too soon": "break ends the whole loop. To skip one turn, use continue.",
    "result thrown away": "A line works something out, but the result does not reach the place "
    "that needs it.",
    "overwritten too early": "You give a name a new value, and later use it where you still need "
    "the old one.",
    "only the last turn kept": "Each turn of a loop overwrites what the turns before it found.",
    "condition always true": "Each side of an or must be a whole comparison. A bare number counts "
    "as true.",
    "lists added": "+ joins two lists, but between a list and an array it adds the values.",
    "steps in the wrong order": "Two steps are taken in the wrong order.",
    "argument ignored": "A fixed number stands where one of the arguments belongs.",
    "extra factor": "A factor or a divisor does not belong there.",
    "wrong operator": "One operator is not the one that the formula has.",
    "if for while": "An if acts once. Here the step must be repeated for as long as it applies.",
    "array changed in place": "Two names share one array, so a change to one changes both.",
    "wrong kind of value": "Python needs another kind of value: a whole number, a float, a "
    "complex number or an array.",
    "wrong rounding": "Making a value whole cuts it towards zero. It does not round it, or take "
    "the floor of a negative one.",
    "sum without squares": "You add two parts as they are. Here it is their squares that add up.",
    "conjugate missing": "A complex value stands where its conjugate belongs.",
    "step too many": "You take a step that does not belong there.",
    "extra term": "A term does not belong there.",
    "wrong function": "You call a function that does something else than the step needs.",
    "wrong comparison": "A condition picks out the wrong values, or sends each the other way.",
    "option missing": "A call needs one more argument: its default is not what you need here.",
    "wrong option": "A named argument of a call is not needed, is the wrong one, or has the "
    "wrong value.",
    "wrong axis": "An array is taken along the wrong axis, or lies the wrong way round.",
    "wrong index": "An index, a mask, a count or the end of a range is off.",
    "things swapped": "Two things have changed places.",
    "wrong variable": "One variable stands where another belongs.",
    "factor misplaced": "A factor is inside a power or a function when it should be outside, or "
    "the reverse.",
    "wrong power": "A power is wrong or missing.",
    "wrong constant": "A number is not the one that the formula has.",
    "root missing": "A square root is missing.",
    "sign lost": "A square has no sign, but here the sign must be kept.",
    "modulus missing": "A value keeps its sign or its phase, where only its size counts.",
    "mean not removed": "Values stand where their departures from the mean belong.",
    "negative values kept": "Negative values count where only positive ones should.",
    "step missing": "A step is missing, such as a sum, a mean, a logarithm or a real part.",
    "upside down": "You have the reciprocal of what is needed.",
    "missing factor": "A factor or a divisor is missing, or an earlier step brings in a stray one.",
    "wrong quantity": "You work out another quantity than the one that is needed here.",
    "missing term": "A term is missing.",
}
#: Operators that get taken for each other.
OPERATORS: dict[type, list[type]] = {
    **{ast.Mult: [ast.Div, ast.MatMult, ast.Pow, ast.Add], ast.Div: [ast.Mult, ast.FloorDiv]},
    **{ast.FloorDiv: [ast.Div, ast.Mod], ast.Mod: [ast.FloorDiv], ast.MatMult: [ast.Mult]},
    **{ast.Pow: [ast.Mult], ast.Add: [ast.Sub, ast.Mult]},
    **{ast.Sub: [ast.Add], ast.BitOr: [ast.BitAnd], ast.BitAnd: [ast.BitOr]},
}

#: A kind of slip, and what takes the place of a node.
Proposal: TypeAlias = tuple[str, Any]


class Edit(NamedTuple):
    kind: str
    changes: Changes
    #: Whether it only adds something around the code that is there.
    adds: bool = False
