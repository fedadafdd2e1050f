"""Edited code harms nothing."""

import os
import tracemalloc

import numpy as np
import pytest

from course_utils.checks import check
from course_utils.checks.diagnosis import causes
from course_utils.checks.diagnosis.search.sandbox import Refused, Sandbox


def squares_itself(n):
    for _ in range(24):
        n *= n
    return n


def doubles_a_list(n):
    items = [0]
    for _ in range(25):
        items.extend(items)


# Each asks for some hundred MB, so that a guard which fails does not take the computer along.
GREEDY = [
    lambda n: np.ones(n**2),
    lambda n: np.ones((n, n)),
    lambda n: np.arange(0, n, 1 / n),
    lambda n: np.r_[0 : n * n],
    lambda n: np.eye(n),
    lambda n: np.ones(n)[:, None] * np.ones(n),
    lambda n: np.ones(n)[:, None] < np.ones(n),
    lambda n: np.hypot(np.ones((n, 1)), np.ones(n)),
    lambda n: np.ones((n, 1)) @ np.ones((1, n)),
    lambda n: np.outer(np.ones(n), np.ones(n)),
    lambda n: np.linspace(np.zeros(n), 1, n),
    lambda n: np.ones(n).repeat(n),
    lambda n: np.ones((2, n))[np.zeros(n, int)],
    lambda n: np.fft.irfft(np.ones(3), n * n),
    lambda n: np.random.default_rng(0).normal(size=n * n),
    lambda n: np.bincount([n * n]),
    lambda n: [0] * (n * n),
    lambda n: np.array([[0] * n] * n),
    lambda n: list(range(n * n)),
    lambda n: n ** (100 * n),
    lambda n: pow(n, 100 * n),
    lambda n: 1 << n * n,
    squares_itself,
    doubles_a_list,
]


@pytest.mark.parametrize("answer", GREEDY)
def test_large_result_is_refused_before_it_is_made(answer):
    copy = Sandbox(answer).edited({})
    tracemalloc.start()
    try:
        with pytest.raises(Refused):
            copy(5000)
        assert tracemalloc.get_traced_memory()[1] < 30e6
    finally:
        tracemalloc.stop()


HISTORY, TABLE, COUNT = [], {"scale": np.ones(1)}, 0


def test_search_leaves_the_notebooks_variables_alone(monkeypatch):
    def answer(n, fs):
        global COUNT
        COUNT += 1
        HISTORY.append(n)
        TABLE["scale"][0] *= 1
        return np.arange(n) * TABLE["scale"][0] // fs

    def mend(*args, mend=causes.mend, **keywords):
        before = COUNT, len(HISTORY)
        found = mend(*args, **keywords)
        unchanged.append((COUNT, len(HISTORY)) == before)
        return found

    unchanged = []
    monkeypatch.setattr(causes, "mend", mend)
    assert check("sample_times", answer).mistake == "wrong operator"
    assert unchanged == [True] and TABLE["scale"] == 1


def test_edit_cannot_reach_a_file(tmp_path, monkeypatch):
    def by_open(n, fs):
        if n < 0:  # An edit of this comparison opens the branch.
            open("kept", "w").close()  # noqa: PTH123
        if n < 0:
            os.remove("kept")  # noqa: PTH107
        if n < 0:
            (tmp_path / "kept").unlink()
        return np.arange(n) / fs + 0.37

    def by_numpy(n, fs):
        if n < 0:
            np.savetxt("kept", [0])
        return np.arange(n) / fs + 0.37

    monkeypatch.chdir(tmp_path)
    (tmp_path / "kept").write_text("work")
    assert check("sample_times", by_open).mistake == "extra term"
    assert not check("sample_times", by_numpy)
    assert (tmp_path / "kept").read_text() == "work"


def test_search_outlives_edits_that_loop_for_ever():
    def answer(f, fs):
        while f > fs / 2:
            f = f - fs
        return abs(f) / 2

    assert check("alias", answer).mistake == "extra factor"
