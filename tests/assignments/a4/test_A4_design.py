"""What is special to A4: many designs are right, and each student is judged on their own."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from assignments import fairness
from assignments.a4.mistakes import solve
from assignments.a4.solution_ritz import Tube

from course_utils.assignments.copying import copied_numbers
from course_utils.assignments.marking import mark
from course_utils.assignments.sheets import find_sheet
from course_utils.assignments.sheets.a4.site import Analysis

TASK_1 = {"storm", "window"}


def losses(solve):
    return fairness.losses(mark("A4", "t1", fairness.records_of(solve, "A4", "t1")))


def suits(variant, D, wall):
    """Hold a design to the four requirements, with f₁ from a model that is not the course's."""
    given, tube = variant.given, Tube(variant.given, D, wall)
    slowest, fastest = given["rotor_speeds"]
    return (
        1.1 * fastest <= 60 * tube.f[0] <= 2.7 * slowest
        and D / wall <= 120
        and tube.steel <= given["steel_limit"]
        and Analysis(given, D, wall, variant.data.log.storm).stress <= given["stress_limit"]
    )


def test_every_site_has_a_design_and_no_design_suits_many():
    variants = [find_sheet("A4").variant(f"t{number}", "", {}) for number in range(40)]
    assert all(suits(variant, *variant.data.feasible) for variant in variants)
    designs = [(7, 0.07), *(variant.data.feasible for variant in variants)]
    assert max(np.mean([suits(one, *design) for one in variants]) for design in designs) < 0.25


@pytest.mark.parametrize(
    "factors, failed", [((0.8, 1), "R1"), ((1.3, 0.4), "R2"), ((0.93, 1.35), "R3")]
)
def test_a_failed_requirement_is_named_and_the_rest_is_judged_on_that_pile(factors, failed):
    design = np.multiply(find_sheet("A4").variant("t1", "", {}).data.feasible, factors)
    lost = losses(partial(solve, design=tuple(design)))
    assert failed in lost["design"].message
    assert set(lost) <= {"design", "stress"}
    assert "stress" not in lost or lost["stress"].mistake == "stress over the limit"


def test_loads_that_are_too_large_for_no_known_reason_cost_once():
    assert list(losses(partial(solve, slip="unnamed"))) == ["sigma_spectral"]


def but(**changed):
    """Return the course's own solution, with these reports in place of its own."""

    def reports(mine):
        solve(mine)
        for name, value in changed.items():
            mine.report(name, value)

    return reports


def test_a_classmates_storm_earns_nothing_for_being_an_hour_of_ones_own_file():
    rows = find_sheet("A4").variant("t1", "", {}).data.log.rows
    records = fairness.records_of(solve, "A4", "t2")
    records += fairness.records_of(lambda mine: mine.report("storm", rows[0]), "A4", "t1")
    assert fairness.earned(mark("A4", "t1", records)) == 0


def test_a_classmates_loads_after_ones_own_storm_and_window_are_pointed_out():
    # Such work looks like that of an honest student with three errors, so nothing is withheld.
    own = [r for r in fairness.records_of(solve, "A4", "t1") if r.get("report") in TASK_1]
    theirs = fairness.records_of(solve, "A4", "t2")
    marking = mark("A4", "t1", theirs + own)
    earning = {name for name, one in marking.marks.items() if one.share}
    assert earning >= TASK_1 and not earning & {"frequencies", "steady_moment", "kc"}
    found = copied_numbers({"t1": marking, "t2": mark("A4", "t2", theirs)})
    assert [(each.who, each.classmate) for each in found] == [("t1", "t2")]


def test_two_errors_of_ones_own_cost_only_themselves():
    assert set(losses(but(window=[0.01, 9], steady_moment=1))) == {"window", "steady_moment"}


def test_a_running_median_finds_the_storm():
    for number in range(20):
        log = find_sheet("A4").variant(f"t{number}", "", {}).data.log
        for hours in (3, 5, 7):
            hour = pd.Series(log.rows[:, 0]).rolling(hours, center=True).median().idxmax()
            assert log.rows[hour, 0] > 0.98 * log.storm[0]


@pytest.mark.parametrize("design", [None, [0.07, 7], [0, 0], [-7, -0.07], [7, 6]])
def test_without_a_usable_design_later_reports_ask_for_one(design):
    def reports(mine):
        if design:
            mine.report("design", design)
        mine.report("sigma_spectral", 30)

    assert "Report a diameter and a wall" in losses(reports)["sigma_spectral"].message


@pytest.mark.parametrize("value", [0, -1, 1e300])
def test_absurd_values_are_marked_without_an_error(value):
    def reports(mine):
        solve(mine)
        for name, report in find_sheet("A4").reports.items():
            if name != "design" and hasattr(report.form, "shape"):
                mine.report(name, np.full(report.form.shape, value))

    assert {"storm", "frequencies", "sigma_spectral"} <= set(losses(reports))
