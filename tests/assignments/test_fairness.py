"""The marks of every sheet are fair, on a few variants. benchmarks/assignments.py tries fifty."""

import json

import pytest
from assignments import fairness

from course_utils.assignments.copying import copied_numbers
from course_utils.assignments.marking import FOREIGN, expected_values, mark
from course_utils.assignments.sheets import find_sheet, sheet_names

each_sheet = pytest.mark.parametrize("sheet", sheet_names())


@each_sheet
@pytest.mark.parametrize("student", ["t1", "t2"])
def test_other_defensible_methods_earn_full_marks(sheet, student):
    solutions = fairness.solutions(sheet)
    assert len(solutions) >= 2
    for name, solve in solutions.items():
        marking = mark(sheet, student, fairness.records_of(solve, sheet, student))
        assert fairness.losses(marking) == {}, name
        assert fairness.earned(marking) == 1, name


@pytest.mark.parametrize(
    "sheet, mistake",
    [
        pytest.param(sheet, mistake, id=f"{sheet}-{mistake.slip}")
        for sheet in sheet_names()
        for mistake in fairness.mistakes(sheet)
    ],
)
def test_mistake_is_named_and_costs_once(sheet, mistake):
    assert fairness.fault_with_mistake(mistake, sheet, "t3") == ""


@each_sheet
def test_every_slip_has_a_mistake_that_shows_it(sheet):
    slips = {slip.name for report in find_sheet(sheet).reports.values() for slip in report.slips}
    assert slips <= {mistake.slip for mistake in fairness.mistakes(sheet)}


@each_sheet
def test_a_classmates_reports_earn_little_and_are_pointed_out(sheet):
    records = fairness.records_of(next(iter(fairness.solutions(sheet).values())), sheet, "t4")
    markings = {student: mark(sheet, student, records) for student in ("t4", "t5")}
    assert fairness.earned(markings["t5"]) < 0.2
    assert [(found.who, found.classmate) for found in copied_numbers(markings)] == [("t5", "t4")]


@each_sheet
def test_the_telling_reports_are_reports_of_the_sheet(sheet):
    asked = find_sheet(sheet)
    assert len(asked.telling) >= FOREIGN and set(asked.hinting).union(*asked.telling) < set(
        asked.reports
    )


@each_sheet
def test_files_are_the_same_on_every_computer(sheet):
    stored = (fairness.HERE / sheet.lower() / "checksums.json").read_text(encoding="utf-8")
    assert fairness.checksums(sheet) == json.loads(stored)


@each_sheet
def test_the_instructor_sees_what_every_report_should_be(sheet):
    rows = [row for row in expected_values(sheet, "t1") if row["task"] != "given"]
    assert [row["name"] for row in rows] == list(find_sheet(sheet).reports)
    assert all(row["value"] for row in rows)
