"""Put the ways of finding a cause in order, and the findings into a verdict."""

import contextlib
import re
from collections.abc import Collection
from dataclasses import replace

from ..engine import Function, Trial
from ..engine.guards import clock, repeatable
from ..engine.judging import listed, verdict_of
from ..engine.mistakes import SYMPTOMS
from ..engine.verdict import Verdict
from . import errors, evidence, patterns
from .comparison import compare
from .own_code import unread_arguments
from .patterns import Cause
from .search.kinds import KINDS
from .search.mending import Mend, mend
from .search.sandbox import Refused

#: Processor seconds from the start of a check to the end of the search for a cause, and for the
#: search alone when the cause is known and only its line is not.
SEARCH_TIME, LOCATING_TIME = 2.1, 0.8


def diagnose(failed: Trial, trusted: Collection[Function] = ()) -> Verdict:
    """Return the verdict of a finished trial, with all that can be found out about its cause.

    The status is settled already, and nothing here changes it. The `trusted` functions are known
    to be right.
    """
    verdict = verdict_of(failed)
    if verdict.status != "wrong" or (failed.wrong and failed.wrong.mistake not in SYMPTOMS):
        return verdict
    # Code that nobody foresaw may trip a diagnosis. The student must still get the verdict.
    with repeatable(failed.seed):
        found = None
        with contextlib.suppress(Exception, Refused):
            deadline = failed.started + SEARCH_TIME
            # A judge of its own may stop at the first slip, and hide a second.
            is_whole = isinstance(failed.exercise.judge, compare) and not failed.tentative
            is_open = bool(failed.wrong) or not is_whole or len(failed.noted) > 1
            if not is_open:
                deadline = min(deadline, clock() + LOCATING_TIME)
            found = mend(failed, deadline, trusted, pairs=is_open)
        if found:
            return _with_mend(verdict, failed, found)
        with contextlib.suppress(Exception):
            return _from_values(verdict, failed) if failed.wrong else verdict
    return verdict


def _named(verdict: Verdict, causes: list[Cause], lead: str = "") -> Verdict:
    names = list(dict.fromkeys(name for name, _ in causes))
    message = f"{lead} {listed([advice for _, advice in causes])}".strip()
    return replace(verdict, mistake=names[0], also=tuple(names[1:]), message=message)


def _known(failed: Trial) -> list[Cause]:
    return [(name, failed.exercise.mistakes[name]) for name in failed.noted]


def _with_mend(verdict: Verdict, failed: Trial, found: Mend) -> Verdict:
    known, findings, advice = _known(failed), found.findings, failed.exercise.mistakes
    kinds, is_exact = [each.kind for each in findings], isinstance(failed.exercise.judge, compare)
    # Unlike the values, the code tells a slip of Python from one of physics with the same effect.
    is_python = kinds == ["notebook variable"] or (is_exact and kinds == ["brackets"])
    is_said = re.search("racket|Python|notebook", f"{verdict.mistake} {verdict.message}")
    # One slip can look like two known ones, of which one undoes a part of the other.
    is_fewer = len(findings) + bool(found.left) < len(known)
    is_simpler = is_fewer and not (findings[0].may_cancel or findings[0].adds)
    is_surer = failed.tentative and len(findings) <= len(known)
    is_all = set(failed.noted) <= {each.known for each in findings}
    keeps_known = not ((is_python and not is_said) or is_simpler or is_surer or is_all)

    # A known slip is explained already, and is not to be hidden behind a second one.
    hidden = [each for each in findings if each.may_cancel and (keeps_known or each.known)]
    verdict = replace(verdict, edit="" if hidden else found.text)
    places = ["" if each in hidden else each.place for each in findings]
    if keeps_known and not (failed.wrong and len(findings) > len(known)):
        # The edit may reach the same end by another way, so its kind is left unsaid.
        sentences = [listed([text for _, text in known]), *dict.fromkeys(filter(None, places))]
        return replace(verdict, message=" ".join(sentences))

    causes = []
    for each, place in zip(findings, places):
        text = advice[each.known] if each.known else KINDS[each.kind]
        causes.append((each.known or each.kind, f"{text} {place}".strip()))
    if found.left:
        causes.append((found.left, advice[found.left]))
    if failed.error:
        name, text = errors.meaning(failed.error)
        if name and name != "name not defined":
            causes[0] = name, f"{text} {places[0]}"
    lead = verdict.message if failed.error and not keeps_known else ""
    return _named(verdict, known + causes if keeps_known else causes, lead)


def _from_values(verdict: Verdict, failed: Trial) -> Verdict:
    judge, causes, clues = failed.exercise.judge, list[Cause](), list[str]()
    ignored = patterns.ignored_arguments(failed)  # First, since the patterns stop on time.
    if failed.error:
        name, advice = errors.meaning(failed.error)
        causes, clues = ([(name, advice)], []) if name else ([], [advice])
    elif isinstance(judge, compare) and not failed.noted:
        found = patterns.causes(failed, judge, failed.started + SEARCH_TIME + 0.3)
        # A pattern in one output may be a side effect of whatever spoils another.
        causes = list(filter(None, found))
        causes, clues = (causes, []) if all(found) else ([], [advice for _, advice in causes])

    read = ", ".join(dict.fromkeys(patterns.notebook_variables(failed)))
    if ignored:
        advice = f"Your result does not depend on {' or '.join(ignored)}, but it should."
        # Where the code does use them, something else has silenced them.
        is_cause = read or set(ignored) & unread_arguments(failed.answer, failed.arguments)
        if is_cause and verdict.mistake in (None, "wrong shape") and not causes:
            causes = [("notebook variable" if read else "argument ignored", advice)]
        else:
            clues.append(advice)
    if read:
        clues.append(f"Your function reads the notebook's {read}. Work from the arguments alone.")
    clues.append(errors.first_warning(failed))

    if causes:
        verdict = _named(verdict, _known(failed) + causes, verdict.message if failed.error else "")
    if isinstance(judge, compare) and (small := evidence.smallest_failure(failed, judge)):
        worked = evidence.by_hand(failed, judge, small)
        verdict = replace(verdict, detail=f"{worked}\n\n{verdict.detail}")
    return replace(verdict, message=" ".join(filter(None, [verdict.message, *clues])))
