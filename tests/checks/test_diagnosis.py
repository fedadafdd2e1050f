"""Causes that no exercise lists: found in the student's code, or in the values that it returns."""

import base64
import io
import math

import numpy as np
import pytest
from IPython.core.interactiveshell import InteractiveShell
from matplotlib.image import imread
from scipy import stats

from course_utils import spectral, waves
from course_utils.checks import Verdict, calls, check, grade, use
from course_utils.checks.diagnosis import causes
from course_utils.checks.diagnosis.comparison import compare
from course_utils.checks.diagnosis.evidence import small_cases
from course_utils.checks.engine import judge, verdict
from course_utils.checks.lessons import find

from .test_exercises import RIGHT

step = 0.1  # as if from another cell of the notebook


@pytest.fixture(autouse=True)
def ample_time(monkeypatch):
    """What a search finds must not depend on the speed of the computer."""
    monkeypatch.setattr(causes, "SEARCH_TIME", 30)
    monkeypatch.setattr(causes, "LOCATING_TIME", 30)
    monkeypatch.setattr(calls, "_checked", {})


def without_source(text):
    return eval(text, {"np": np, "spectral": spectral, "step": step})


def time_step(fs):
    return 1 / (fs + 1)


def folds_once(f, fs):
    if f > fs / 2:
        f = f - fs
    return abs(f)


def returns_too_soon(X):
    total = 0
    for k in range(1, len(X)):
        total += abs(X[k] / len(X)) ** 2
        return total


def share_of_itself(f, S, shortest, longest):
    S = S[(86400 * f >= 1 / longest) & (86400 * f <= 1 / shortest)]
    band = S.sum()
    return band / S.sum()


def keeps_the_last_wave(X):
    for wave in X[1:]:
        total = abs(wave) ** 2
    return total / len(X) ** 2


def skips_every_row(t, speed, dt):
    grid = np.full(round((t[-1] - t[0]) / dt) + 1, np.nan)
    for time, value in zip(t, speed):
        if not (value == 99.99 or 999):  # noqa: SIM222
            grid[round((time - t[0]) / dt)] = value
    return grid


def adds_its_ends(speeds, A, C):
    edges = [0] + (speeds[1:] + speeds[:-1]) / 2 + [np.inf]
    return -np.diff(np.exp(-((edges / A) ** C)))


def two_variances(u, v, w):
    return np.hypot(np.cov(u, w, ddof=0)[0, 0], np.cov(v, w, ddof=0)[0, 0]) ** 0.5


@pytest.mark.parametrize(
    "name, answer, mistake, edit",
    [
        ("variance_share", share_of_itself, "overwritten too early", "band / old_S.sum()"),
        ("parseval", keeps_the_last_wave, "only the last turn kept", "total = total + abs"),
        ("time_grid", skips_every_row, "condition always true", "or value == 999"),
        ("state_shares", adds_its_ends, "lists added", "np.hstack"),
        ("friction_velocity", two_variances, "wrong index", "np.cov(v, w, ddof=0)[1, 0]"),
        (
            "log_axis_area",
            lambda f, y: y[1:] @ np.log(np.diff(f)),
            "steps in the wrong order",
            "diff(np.log",
        ),
        (
            "alias",
            lambda f, fs: abs(f - round(f / fs)) * fs,
            "bracket misplaced",
            "round(f / fs) * fs)",
        ),
        ("sample_times", lambda n, fs: np.arange(n) // fs, "wrong operator", "(n) / fs"),
        ("sample_times", lambda n, fs: np.arange(n) * step, "notebook variable", "(1 / fs)"),
        ("sample_times", lambda n, fs: np.arange(n) * time_step(fs), "extra term", "return 1 / fs"),
        ("ar1_coefficient", lambda t, dt: 10 ** (-dt / t), "wrong constant", "np.e"),
        ("alias", lambda f, fs: max(f % fs, -f % fs), "wrong function", "min("),
        ("parseval", returns_too_soon, "indentation", "+     return total"),
        ("coherent_pair", lambda g, a, b: g * a + (1 - g ^ 2) ** 0.5 * b, "^ for a power", "g"),
        ("ar1_coefficient", lambda t, dt: 3 * math.exp(-dt / t), "extra factor", ": math.exp"),
        ("correlated_vector", lambda M, r: np.linalg.cholesky(M) * r, "wrong operator", "@ r"),
        ("alias", folds_once, "folded only once", "while f"),
        ("sample_times", lambda n, fs: np.arange(n - 1) / fs, "wrong index", "arange(n)"),
        ("log_axis_area", lambda f, y: np.trapezoid(np.log(f), x=y), "things swapped", "(y, x="),
        (
            "gaussian_to_weibull",
            lambda x, A, C: np.power(-A * stats.norm.logsf(x), 1 / C),
            "factor misplaced",
            "1 / C) * A",
        ),
    ],
)
def test_search_names_the_slip_and_keeps_the_edit_out_of_plain_text(name, answer, mistake, edit):
    found = check(name, answer)
    assert found.status == "wrong" and found.mistake == mistake and " line " in found.message
    assert edit in found.edit and found.edit not in f"{found} {found!r}"


def two_masks(f, S, low, high):
    band = f >= low
    band = f <= high
    return np.polyfit(np.log(f[band]), np.log(S[band]), 1)[0]


def unsigned_lever(blades, theta, slow, slope, radius):
    lever = np.abs(2 / 3 * radius * np.cos(theta))
    return (slope / 3 * (blades - slow) * lever).sum(axis=0)


@pytest.mark.parametrize(
    "name, answer, edit",
    [
        ("spectral_slope", two_masks, "band &= f <= high"),
        ("parseval", lambda X: (1 / len(X) ** 2)(np.linalg.norm(X[1:])) ** 2, "2 * np.linalg.norm"),
        ("rotor_tilt", unsigned_lever, "+     lever = 2 / 3"),
        ("conjugate_symmetry", lambda c: np.concatenate(c, c[-2:0:-1].conj()), "concatenate((c,"),
        (
            "kaimal_iec_spectrum",
            lambda f, s, L, U: 4 * s * 2 * L / U / (1 + 6 * f * L / U) ** (5 / 3),
            "4 * s ** 2",
        ),
    ],
)
def test_the_edit_is_the_one_that_its_author_would_make(name, answer, edit):
    found = check(name, answer)
    assert len(found.mistakes) == 1 and edit in found.edit


@pytest.mark.parametrize(
    "name, answer, mistake, edit",
    [
        ("alias", lambda f, fs: abs(f - fs * math.ceil(f / fs)), "wrong function", "* np.round(f"),
        ("rotor_damping", lambda c, m, f: 0.01 + c / (4 * np.pi * m * f), "extra term", "f: c / ("),
        ("ar1_coefficient", lambda t, dt: np.exp(-2 * dt / t), "extra factor", "exp(-dt / t)"),
        (
            "rotor_tilt",
            lambda u, a, slow, c, R: (c * (u - slow) * 2 * R / 9 * np.abs(np.cos(a))).sum(axis=0),
            "step too many",
            "9 * np.cos(a))",
        ),
    ],
)
def test_edit_that_only_silences_the_slip_gives_way_to_the_true_one(name, answer, mistake, edit):
    found = check(name, answer)
    assert found.mistakes == (mistake,) and edit in found.edit.splitlines()[-1]


def test_a_rounded_constant_and_a_column_do_not_hide_a_slip_beside_them():
    def spectrum(f, hs, tz):
        column = waves.jonswap(f, 1.29 * tz, hs, 3.3)[:, None]
        return np.squeeze(column)

    assert check("buoy_spectrum", spectrum).mistakes == ("things swapped",)


def test_two_plain_slips_are_found_though_neither_edit_alone_comes_closer():
    def alias(f, fs):
        m = int(f / fs)
        return abs(f - m) * fs

    found = check("alias", alias)
    assert set(found.mistakes) == {"bracket misplaced", "wrong function"}


def test_an_error_inside_a_library_is_not_blamed_on_a_line_of_the_students():
    found = check("natural_modes", without_source("lambda K, M, count: np.linalg.eigh(K, M)"))
    assert found.mistake == "raises an error" and "inside a function" in found.message


def test_a_guard_may_fall_idle_when_the_slip_is_mended():
    found = check("coherent_pair", lambda g, a, b: g * a + np.sqrt(abs(1 - g * 2)) * b)
    assert found.mistakes == ("wrong operator",) and "abs(1 - g ** 2)" in found.edit


def line_from_the_bare_stress(ranges, counts, modulus, wall):
    bare = ranges / modulus / 1e6
    s = bare * max(wall / 0.025, 1) ** 0.2
    return np.sum(counts / np.where(bare > 83.4, 10**11.764 / s**3, 10**15.606 / s**5))


def drag_along_the_water(u, du_dt, v, D, cd, cm):
    return 500 * cd * D * np.sign(u) * (u - v) ** 2 + 250 * cm * np.pi * D**2 * du_dt


def last_column_left_out(u, y, z, hub, radius):
    return u[:, :-1][:, np.hypot(y[:-1, None], z - hub) <= radius].mean(axis=1)


def unsigned_gust(x, rho, index, value):
    return x + abs(rho[abs(np.arange(x.size) - index)]) * (value - x[index])


def steps_past_the_end(speed, slowest):
    starts = np.flatnonzero(speed > slowest)
    return np.nanstd(1 - speed[starts + 1] / speed[starts]) / 2**0.5


@pytest.mark.parametrize(
    "name, answer",
    [
        ("alias", lambda f, fs: fs - f % fs if f % fs > fs // 2 else f % fs),
        ("laplace_scale", steps_past_the_end),
        ("miner_sum", line_from_the_bare_stress),
        ("relative_morison", drag_along_the_water),
        ("rotor_average", last_column_left_out),
        ("constrained_gust", unsigned_gust),
    ],
)
def test_slip_that_shows_only_on_some_inputs_meets_them_with_every_seed(name, answer):
    assert all(judge(find(name), answer, seed).status == "wrong" for seed in range(20))


def test_a_variable_named_a_can_be_the_missing_factor():
    def density(v, A, C):
        return C * (v / A) ** (C - 1) * np.exp(-((v / A) ** C))

    assert check("weibull_density", density).edit.endswith("** C) / A")


def test_a_root_around_two_known_slips_does_not_hide_them():
    def rate(f, S, level):
        m0, m2 = spectral.moment(f, S, 0), spectral.moment(f, S, 2)
        return m2 / m0 * np.exp(-(level**2) / m0)

    assert len(check("rice_crossing_rate", rate).mistakes) == 2


@pytest.mark.parametrize(
    "start, turns, mistake", [(0, 20, "stuck at zero"), (1, 3, "not converged")]
)
def test_newtons_method_is_not_mended_by_another_slope_or_count(start, turns, mistake):
    def newton(f, depth):
        w2 = (2 * np.pi * f[f > 0]) ** 2 / 9.81
        k = start * w2
        for _ in range(turns):
            t = np.tanh(k * depth)
            k = k - (k * t - w2) / (t + k * depth * (1 - t**2))
        return np.concatenate([f[f == 0], k])

    assert check("wave_number", newton).mistakes == (mistake,)


def test_the_line_of_the_s_n_curve_cannot_be_chosen_by_the_counts():
    def damage(ranges, counts, modulus, wall):
        s = ranges / modulus / 1e6 * max(wall / 0.025, 1) ** 0.2
        return np.sum(counts / np.where(counts <= 3600, 10**11.764 / s**3, 10**15.606 / s**5))

    assert judge(find("miner_sum"), damage, 0).status == "wrong"


def test_both_lines_are_shown_when_either_could_hold_the_slip():
    def damping(f1, f2, zeta):
        w1 = 2 * np.pi * f1
        w2 = 2 * np.pi * f1
        return 2 * zeta * w1 * w2 / (w1 + w2), 2 * zeta / (w1 + w2)

    message = check("rayleigh_damping", damping).message
    assert "`w1 = " in message and "`w2 = " in message


def test_each_edit_of_a_pair_is_named_for_the_known_slip_that_it_undoes():
    def ratio(slope, mass, frequency):
        return abs(slope) / (mass * 2 * np.pi * frequency)

    assert set(check("rotor_damping", ratio).mistakes) == {"factor 2", "sign lost"}


def test_edit_that_only_pushes_a_limit_aside_is_not_taken_for_the_slip():
    def shares(speeds, A, C):
        edges = np.r_[0, (speeds[1:] + speeds[:-1]) / 2, speeds[-1] + 1.7]
        return -np.diff(np.exp(-((edges / A) ** C)))

    found = check("state_shares", shares)
    assert found.status == "wrong" and found.mistake is None and not found.edit


def test_array_of_whole_numbers_that_is_filled_later_is_named():
    def times(n, fs):
        t = np.arange(n)
        for i in range(n):
            t[i] = i / fs
        return t

    found = check("sample_times", times)
    assert found.mistake == "wrong kind of value" and "dtype=float" in found.edit


def test_slice_that_is_off_at_both_ends_is_one_slip():
    found = check("conjugate_symmetry", lambda c: np.append(c, c[-1:1:-1].conj()))
    assert found.mistakes == ("wrong index",) and "c[-2:0:-1]" in found.edit


def test_known_slip_is_not_cancelled_by_spoiling_a_right_line():
    def regime(hs, tp, depth, D):
        k, omega = waves.wave_number(1 / tp, depth), 2 * np.pi / tp
        return hs * omega / np.tanh(k * depth) * tp / D, D * k / (2 * np.pi)

    found = check("wave_regime", regime)
    assert found.mistakes == ("Hs used as an amplitude",) and not found.edit


def test_known_slip_that_only_an_edit_made_is_not_blamed():
    def shallow_slip(f, depth):
        k = deep = (2 * np.pi * f) ** 2 / 9.81 + 1e-30
        for _ in range(3):
            k = deep / (np.tanh(k * depth) + 0.1)
        return k

    assert "deep water everywhere" not in check("wave_number", shallow_slip).mistakes


def test_argument_that_the_code_uses_is_not_called_ignored():
    found = check("sample_times", without_source("lambda n, fs: np.arange(n) ** 1.5 + (fs < 0)"))
    assert not found.mistake and "does not depend on fs" in found.message


def test_one_wrong_variable_is_not_taken_for_two_known_slips():
    def average(x, fs, segments):
        size = len(x) // segments
        pieces = [spectral.periodogram(x[i * size :][:size], fs) for i in range(segments)]
        return pieces[0][0], sum(S for _, S in pieces) / size

    assert check("segment_average", average).mistakes == ("wrong variable",)


def test_no_term_is_blamed_where_the_result_is_undefined_without_it():
    assert not check("log_axis_area", without_source("lambda f, y: np.log(f) @ y**0.3")).mistake


def test_two_lambdas_on_one_line_are_told_apart():
    pair = lambda n, fs: np.arange(n) // fs, lambda n, fs: -np.arange(n) / fs
    assert [check("sample_times", f).mistake for f in pair] == ["wrong operator", "wrong sign"]


def test_search_reads_a_notebooks_cell():
    shell = InteractiveShell()
    shell.run_cell("import numpy as np\ndef my_times(n, fs):\n    return np.arange(n) // fs")
    found = check("sample_times", shell.user_ns["my_times"])
    assert "line 3, in my_times: `return np.arange(n) // fs`" in found.message


def test_known_slips_combine_with_each_other_and_with_an_edit():
    both = judge(find("parseval"), lambda X: sum(abs(X) ** 2) / len(X), 0)
    assert both.mistakes == ("mean left in", "missing N") and "; missing N" in both.headline
    mixed = check("sample_times", lambda n, fs: np.arange(1, n + 1) // fs)
    assert set(mixed.mistakes) == {"wrong operator", "late start"}


def test_wrong_order_combines_with_a_known_slip():
    def answer(f1, f2, zeta):
        return 2 * zeta / (f1 + f2), 2 * zeta * f1 * f2 / (f1 + f2)

    assert judge(find("rayleigh_damping"), answer, 0).mistakes == ("f for ω", "wrong order")


def test_each_returned_value_is_judged_apart():
    def answer(f1, f2, zeta):
        return 2 * np.pi * zeta * f1 * f2 / (f1 + f2), f1

    found = judge(find("rayleigh_damping"), answer, 0)
    assert found.mistakes == ("factor 2",) and "Something is off in your beta" in found.message


def test_edit_that_fits_only_the_checks_own_inputs_is_not_offered():
    known = [
        case.arguments for case in find("ar1_coefficient").judge.drawn(find("ar1_coefficient"), 0)
    ]
    table = {each["dt"]: math.exp(-each["dt"] / each["t_int"]) for each in known}
    assert not check("ar1_coefficient", lambda t, dt: -table[dt]).edit


@pytest.mark.parametrize(
    "name, text, mistake, words",
    [
        (
            "ar1_coefficient",
            "lambda t, dt: np.exp(-dt / t) * t / 9.81",
            "stray factor",
            "1/g × t_int",
        ),
        ("sample_times", "lambda n, fs: np.arange(n)[::-1] / fs", "reversed", "backwards"),
        ("sample_times", "lambda n, fs: np.arange(-1, n - 1) / fs", "shifted", "one place late"),
        ("sample_times", "lambda n, fs: np.arange(n) ** 1.5", "argument ignored", "depend on fs"),
        ("sample_times", "lambda n, fs: np.sqrt(np.arange(n) + step)", "notebook variable", "step"),
        ("sample_times", "lambda n, fs: list(range(n)) / fs", "list for an array", "TypeError"),
        (
            "sample_times",
            "lambda n, fs: np.log(np.arange(n) / fs)",
            "not finite",
            "zero encountered in log",
        ),
        (
            "relative_morison",
            "lambda u, a, v, D, cd, cm: 500 * D * (cd * (u - v) * abs(u - v) + np.pi * cm * D * a)",
            "term scaled",
            "du_dt is 2 times",
        ),
    ],
)
def test_values_alone_give_a_cause_when_there_is_no_source(name, text, mistake, words):
    found = check(name, without_source(text))
    assert found.mistake == mistake and words in found.message and not found.edit


def test_values_alone_show_a_known_slip_beside_a_pattern():
    found = check("sample_times", without_source("lambda n, fs: -np.arange(1, n + 1) / fs"))
    assert found.mistakes == ("late start", "wrong sign") and "(2) Your t has" in found.message


@pytest.fixture
def shown(monkeypatch):
    """The rich outputs, as a notebook would get them."""
    outputs = []
    monkeypatch.setattr("IPython.display.display", lambda data, **_: outputs.append(data))
    for module in (calls, verdict):
        monkeypatch.setattr(module, "in_notebook", lambda: True)
    return outputs


def test_unknown_cause_gets_a_small_input_and_a_figure_but_not_when_graded(shown):
    answer = without_source("lambda f, c, dt: c + dt + f")
    assert "To work by hand: f = [" in check("ar1_spectrum", answer).detail
    assert base64.b64decode(shown[1]["image/png"]).startswith(b"\x89PNG")
    shown.clear()
    with pytest.raises(AssertionError):
        grade("ar1_spectrum", answer)
    assert len(shown) == 1 and not any(map(str.isdigit, shown[0]["text/plain"][6:]))


def test_small_difference_is_drawn_in_a_panel_of_its_own(shown):
    for error in (0.001, 10):
        text = f"lambda n, fs: np.arange(n) / fs + {error} * np.sin(np.arange(n))"
        check("sample_times", without_source(text))
    near, far = (imread(io.BytesIO(base64.b64decode(each["image/png"]))) for each in shown[1::2])
    assert len(near) > len(far)


def test_edit_is_folded_and_grading_names_the_same_cause(shown):
    with pytest.raises(AssertionError, match="wrong operator"):
        grade("sample_times", lambda n, fs: np.arange(n) // fs)
    before, folded = shown[0]["text/html"].split("<details>")
    assert "(n) / fs" in folded and "(n) / fs" not in before + shown[0]["text/plain"]


@pytest.mark.parametrize("name, answer", RIGHT)
def test_inputs_to_work_by_hand_are_fair_to_right_answers(name, answer):
    exercise = find(name)
    if isinstance(exercise.judge, compare):
        for case in exercise.judge.drawn(exercise, 0)[:1]:
            failed = calls.Trial(exercise, answer, 0, 10)
            failed.arguments = case.arguments
            with np.errstate(all="ignore"):
                assert not causes.evidence.smallest_failure(failed, exercise.judge)
            assert exercise.judge.by_hand == [] or any(small_cases(exercise.judge, case.arguments))


def test_a_fault_in_the_diagnosis_leaves_the_verdict(monkeypatch):
    monkeypatch.setattr(causes, "mend", lambda *args, **keywords: 1 / 0)
    monkeypatch.setattr(causes.patterns, "causes", lambda *args: 1 / 0)
    assert check("sample_times", lambda n, fs: np.arange(n) // fs).status == "wrong"


def test_use_and_unattempted_answers_start_no_search(monkeypatch):
    def unsolved(n, fs):
        raise NotImplementedError

    started = []
    monkeypatch.setattr(causes, "mend", lambda *args, **keywords: started.append(args))
    monkeypatch.setattr(compare, "modelled", lambda *args: started.append(args))
    use("sample_times", lambda n, fs: np.arange(n) * fs)
    assert check("sample_times", unsolved).status == "not attempted" and not started


def test_verdict_stored_by_the_first_release_loads():
    fields = {"exercise": "a", "status": "wrong", "message": "", "mistake": "b", "detail": ""}
    assert Verdict(**fields, graded=True).mistakes == ("b",)
