"""Show that the marks of the sheets are fair, and time them.

    python benchmarks/assignments.py                   every sheet, on 50 variants
    python benchmarks/assignments.py A1 --variants 5
    python benchmarks/assignments.py A1 --checksums    store the checksums of a sheet's files

The solutions and the mistakes are those of tests/assignments. Times are processor times.
"""

import contextlib
import importlib
import io
import itertools
import json
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import click
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D

from course_utils.assignments import assignment
from course_utils.assignments.copying import copied_numbers
from course_utils.assignments.marking import Marking, mark
from course_utils.assignments.sheets import sheet_names

# The tests' package has the name of this script, so their folder takes the place of its own.
sys.path[0] = str(Path(__file__).resolve().parents[1] / "tests")
fairness = importlib.import_module("assignments.fairness")

#: How many classmates' reports are tried on each variant.
CLASSMATES = 5
#: On how many variants the times are taken.
TIMED = 3
#: A factor that is no known slip.
UNNAMED = 37.0


def spoil(value: Any, factor: float) -> Any:
    """Return numbers times `factor`. The lines of a figure are scaled where they are."""
    if isinstance(value, Artist):
        for line in value.findobj(Line2D):
            line.set_ydata(np.multiply(line.get_ydata(), factor))
    elif not isinstance(value, str):
        return np.multiply(value, factor)
    return value


def timings(sheet: str, student: str) -> tuple[float, float]:
    """Return the seconds to make a new variant, and for its slowest report with answers on.

    Each value is first reported with an error that has no name, so that every slip is tried.
    """
    seconds = []
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
        start = time.process_time()
        mine: Any = assignment(sheet, student, folder)
        making, report = time.process_time() - start, mine.report

        def timed(name: str, value: Any) -> None:
            for factor in (UNNAMED, 1 / UNNAMED):
                value = spoil(value, factor)
                start = time.process_time()
                report(name, value)
                seconds.append(time.process_time() - start)

        mine.report = timed
        next(iter(fairness.solutions(sheet).values()))(mine)
    plt.close("all")
    return making, max(seconds)


def measure(sheet: str, students: list[str], with_mistakes: bool) -> None:
    """Mark each solution, each mistake and classmates' reports. Print every miss, and the totals.

    All that concerns one variant is done together, so that it is made and analysed once.
    """
    solutions = fairness.solutions(sheet)
    mistakes = fairness.mistakes(sheet) if with_mistakes else []
    # The classmates take turns with the solutions.
    methods = dict(zip(students, itertools.cycle(solutions)))
    handed_in = {
        who: fairness.records_of(solutions[methods[who]], sheet, who)
        for who in students[-CLASSMATES:]
    }
    honest: dict[str, Marking] = {}
    copies: list[tuple[str, str, Marking]] = []
    full = caught = 0
    times = [timings(sheet, student) for student in students[:TIMED]]
    for place, student in enumerate(students):
        for name, solve in solutions.items():
            records = fairness.records_of(solve, sheet, student)
            marking = mark(sheet, student, records)
            if name == methods[student]:
                handed_in[student], honest[student] = records, marking
            lost = [one.verdict for one in marking.marks.values() if one.share < 1]
            full += not lost
            for verdict in lost:
                click.echo(f"{student} {name}: {verdict}")
        for mistake in mistakes:
            if fault := fairness.fault_with_mistake(mistake, sheet, student):
                click.echo(f"{student} {mistake.slip}: {fault}")
            caught += not fault
        for back in range(1, min(CLASSMATES + 1, len(students))):
            other = students[place - back]
            copies.append((student, other, mark(sheet, student, handed_in[other])))
            if (share := fairness.earned(copies[-1][2])) >= 0.2:
                click.echo(f"{student}: the reports of {other} earn {share:.0%}")
        click.echo(f"{sheet}: {place + 1} of {len(students)} variants done", err=True)

    shares = [fairness.earned(marking) for _, _, marking in copies]
    pointed_out = sum(
        any((f.who, f.classmate) == (who, other) for f in copied_numbers(honest | {who: marking}))
        for who, other, marking in copies
    )
    click.echo(f"{sheet}, on {len(students)} variants")
    click.echo(f"  solutions with full marks: {full} of {len(students) * len(solutions)}")
    click.echo(f"  mistakes named, and charged once: {caught} of {len(students) * len(mistakes)}")
    if copies:
        click.echo(
            f"  a classmate's reports earn {statistics.mean(shares):.1%} on average and "
            f"{max(shares):.1%} at most, and a fifth or more in {sum(s >= 0.2 for s in shares)} of "
            f"{len(copies)} pairs; {pointed_out} are pointed out"
        )
    making, reporting = (max(column) for column in zip(*times))
    click.echo(f"  at most {making:.2f} s to make a variant, {reporting:.2f} s for a report")


@click.command(help=__doc__)
@click.argument("sheets", nargs=-1)
@click.option("--variants", default=50, help="How many students.")
@click.option("--first", default=1, help="The number of the first student, to meet new variants.")
@click.option("--mistakes/--no-mistakes", default=True, help="They take most of the time.")
@click.option("--checksums", is_flag=True, help="Store the checksums, and measure nothing.")
def main(
    sheets: tuple[str, ...], variants: int, first: int, mistakes: bool, checksums: bool
) -> None:
    plt.switch_backend("agg")
    for sheet in sheets or sheet_names():
        if checksums:
            text = json.dumps(fairness.checksums(sheet), indent=2) + "\n"
            (fairness.HERE / sheet.lower() / "checksums.json").write_text(text, encoding="utf-8")
        else:
            measure(sheet, [f"b{number}" for number in range(first, first + variants)], mistakes)


if __name__ == "__main__":
    main()
