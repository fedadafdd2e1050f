"""Marking from records: dropped tasks, damaged records, and an instructor's own files."""

import pickle
import shutil
from functools import partial

import numpy as np
import pytest
from assignments import fairness
from assignments.a1.mistakes import solve
from records import dtu_files

from course_utils._paths import BUNDLED_DATA
from course_utils.assignments import assignment
from course_utils.assignments.marking import expected_values, mark


def records_with(slip, parts):
    return fairness.records_of(partial(solve, slip=slip, parts=parts), "A1", "t3")


def without(records, *names):
    return [record for record in records if record.get("report") not in names]


def report_moments(mine, speed, variances):
    mine.report("mean_speed", speed)
    mine.report("variances", variances)


def test_a_slip_is_charged_in_the_first_task_that_counts():
    records = records_with("spikes", "s4")
    assert mark("A1", "t3", records).shares["1b"] == 1
    dropped = mark("A1", "t3", records, tasks=["1b", "4a", "4b"])
    assert dropped.shares == {"1b": 0.5, "4a": 1, "4b": 1}
    skipped = mark("A1", "t3", without(records, "means", "mean_speed", "variances"))
    assert [skipped.shares[task] for task in ("1a", "1b", "4a", "4b")] == [0, 0.5, 1, 1]


def test_a_wrong_value_with_no_known_cause_also_costs_once():
    records = records_with("unknown", "s4")
    marking = mark("A1", "t3", records)
    assert list(fairness.losses(marking)) == ["u_star"] and marking.shares["1b"] == 0
    assert mark("A1", "t3", without(records, "wind_series", "wind_plot")).shares["4b"] == 1


def test_a_slip_in_preparing_the_record_is_not_offered_once_it_is_ruled_out():
    unrotated = without(records_with("no rotation", "s"), "mean_speed", "variances")
    assert mark("A1", "t3", unrotated).marks["u_star"].verdict.mistake == "not rotated"
    foreign = fairness.records_of(lambda mine: report_moments(mine, 30, [9, 8, 7]), "A1", "t3")
    assert mark("A1", "t3", unrotated + foreign).marks["u_star"].share == 0
    malformed = fairness.records_of(lambda mine: report_moments(mine, "30", [9]), "A1", "t3")
    assert mark("A1", "t3", unrotated + malformed).marks["u_star"].share == 0.5


def test_results_that_are_alike_for_all_earn_only_beside_results_of_ones_own():
    copied = fairness.records_of(solve, "A1", "t4")
    marking = mark("A1", "t3", copied)
    assert marking.marks["ar_exponent"].share == marking.marks["band"].share == 0
    assert "Check your ID" in marking.marks["band"].verdict.message
    assert "ar_exponent" in marking.notes[-1]
    assert mark("A1", "t3", copied + records_with(None, "s")).marks["ar_exponent"].share == 1
    alone = fairness.records_of(lambda mine: mine.report("ar_exponent", -2), "A1", "t3")
    assert mark("A1", "t3", alone).marks["ar_exponent"].share == 1


def test_three_unnamed_errors_withhold_nothing_from_work_that_fits_its_data_elsewhere():
    factors = {"window": [0.5, 2], "frequencies": 0.95, "kc": 1.3}

    def three_errors(mine):
        report = mine.report
        mine.report = lambda name, value: report(
            name, np.multiply(value, factors[name]) if name in factors else value
        )
        next(iter(fairness.solutions("A4").values()))(mine)

    marking = mark("A4", "t3", fairness.records_of(three_errors, "A4", "t3"))
    assert [marking.marks[name].share for name in factors] == [0, 0, 0]
    assert not marking.notes and fairness.earned(marking) > 0.7


def test_a_chance_fit_or_two_do_not_release_a_classmates_loads():
    solve = next(iter(fairness.solutions("A4").values()))
    theirs = fairness.records_of(solve, "A4", "t4")
    right = mark("A4", "t3", theirs).marks

    def by_chance(mine):
        """Two results fit, as kc does for one pair in six. The others miss."""
        for name, factor in {"window": 1, "kc": 1, "sigma_spectral": 1.3}.items():
            mine.report(name, factor * right[name].typical)

    marking = mark("A4", "t3", theirs + fairness.records_of(by_chance, "A4", "t3"))
    assert marking.marks["kc"].verdict.mistake == "withheld"
    assert marking.marks["window"].share == 1 and fairness.earned(marking) < 0.2


def test_a_rare_slip_is_carried_into_u_star_but_not_guessed_from_it():
    records = records_with("turned back", "s")
    assert "rotated wrongly" in mark("A1", "t3", records).marks["u_star"].verdict.message
    alone = mark("A1", "t3", without(records, "mean_speed", "variances")).marks["u_star"]
    assert "rotated wrongly" not in alone.verdict.message


def test_of_two_slips_that_fit_the_one_that_fits_closely_is_named():
    # On this variant, zeros in the gaps give the variances of a clipped record to within 2 %.
    records = fairness.records_of(partial(solve, slip="clipped", parts="s"), "A1", "b4006")
    assert mark("A1", "b4006", records).marks["variances"].verdict.mistake == "despiked wrongly"


def test_a_kept_code_is_not_blamed_once_the_means_are_right():
    kept, right = records_with("codes", "s"), records_with(None, "s")
    means = [record for record in right if record.get("report") == "means"]
    blamed = (mark("A1", "t3", without(kept, "means") + more).marks for more in ([], means))
    assert [marks["mean_speed"].share for marks in blamed] == [0.5, 0]


def test_a_count_is_shown_in_full():
    records = fairness.records_of(lambda mine: mine.report("laplace", [10843, 0.0842]), "A3", "t3")
    assert mark("A3", "t3", records).marks["laplace"].reported == "10843, 0.0842"


def test_the_true_verdict_on_isotropy_is_right_even_after_wrong_ratios():
    (row,) = (row for row in expected_values("A1", "t3") if row["name"] == "isotropic")

    def guess(mine):
        mine.report("ratios", [5, 5] if row["value"] == "both" else [4 / 3, 4 / 3])
        mine.report("isotropic", row["value"].split(" or ")[0])

    marking = mark("A1", "t3", fairness.records_of(guess, "A1", "t3"))
    assert list(fairness.losses(marking)) == ["ratios"]


def test_later_tasks_stand_on_the_theory_if_the_series_are_not_reported():
    records = without(records_with(None, "s134"), "band", "u_star", "ar_series", "wind_series")
    assert fairness.losses(mark("A1", "t3", records)) == {}


def test_the_last_of_two_reports_counts_and_is_noted():
    records = records_with("start", "3") + records_with(None, "3")
    marking = pickle.loads(pickle.dumps(mark("A1", "T3", records)))
    assert marking.shares["3a"] == 1
    assert "ar_start is reported more than once. The last value counts." in marking.notes


def test_another_id_or_code_means_other_data():
    records = records_with(None, "s")
    assert mark("A1", "t3", records).shares["1a"] == 1
    assert mark("A1", "t3", records, code="autumn").marks["means"].share == 0
    assert "gives the ID t3" in mark("A1", "t4", records).notes[0]


@pytest.mark.parametrize(
    "value", [None, 3, "text", {}, {"panels": [3]}, {"shape": [9], "type": "<f8", "base64": "?"}]
)
def test_a_damaged_record_earns_nothing_and_raises_no_error(value):
    record = {"sheet": "A1", "student": "t3", "report": "u_star", "value": value}
    found = mark("A1", "t3", [record]).marks["u_star"]
    assert found.share == 0 and "damaged record" in found.verdict.message


def test_the_dtu_files_replace_the_records_and_the_rest_still_varies(tmp_path):
    paths = dtu_files.write_hoevsoere(tmp_path), dtu_files.write_sprogo(tmp_path, rows=210_000)
    mine = assignment("A1", "t1", tmp_path)
    assert tuple(mine.files.values()) == paths and "Høvsøre" in repr(mine)
    assert mine.report("u_star", dtu_files.SONIC_U_STAR)
    records = fairness.records_of(
        fairness.solutions("A1")["solution_by_hand"], "A1", "t1", tmp_path
    )
    assert fairness.losses(mark("A1", "t1", records, data=tmp_path)) == {}
    own = assignment("A1", "t1", tmp_path, supplied=[])
    assert own.files["sonic"] not in paths and own.given == mine.given


def test_an_instructors_measured_records_are_marked_fairly(tmp_path):
    shutil.copy(BUNDLED_DATA / "usda_sonic.csv.gz", tmp_path / "A1_sonic_7.11m.csv.gz")
    shutil.copy(BUNDLED_DATA / "brightwind_mast.csv.gz", tmp_path / "A1_wind.csv.gz")
    assert assignment("A1", "t1", tmp_path).given["height"] == 7.11
    for name in ("solution_by_hand", "solution_scipy"):  # These use the course's readers.
        records = fairness.records_of(fairness.solutions("A1")[name], "A1", "t1", tmp_path)
        assert fairness.losses(mark("A1", "t1", records, data=tmp_path)) == {}, name


def test_a_handout_asks_for_the_instructors_file(tmp_path):
    with pytest.raises(FileNotFoundError, match="instructor's sprogo_1.zip"):
        assignment("A1", "t1", tmp_path, supplied=["sprogo_1.zip"])
