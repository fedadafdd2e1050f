import asyncio

import pytest

from course_utils.figures import ahead


@pytest.fixture(autouse=True)
def short_rest(monkeypatch):
    monkeypatch.setattr(ahead, "REST", 0.01)


def drain(*requests):
    async def idle():
        queue = ahead.Ahead()
        for request in requests:
            queue.ask(*request)
        while queue._waiting:
            await asyncio.sleep(0.01)

    asyncio.run(asyncio.wait_for(idle(), 60))


def test_one_knob_moves_at_a_time_and_the_nearest_setting_comes_first():
    assert ahead.within_reach((1, 0), [4, 2]) == [(2, 0), (0, 0), (1, 1), (3, 0)]
    assert len(ahead.within_reach((500,), [1000])) == 2 * ahead.REACH


def test_the_figure_that_asked_last_is_served_first_and_forgets_what_it_asked_before(monkeypatch):
    monkeypatch.setattr(ahead, "SLOWEST", 60)
    drawn = []
    first, second = (lambda i: drawn.append(f"a{i}")), (lambda i: drawn.append(f"b{i}"))
    drain((first, [(0,)]), (second, [(1,), (2,)]), (first, [(3,), (4,)]))
    assert drawn == ["a3", "a4", "b1", "b2"]


def test_a_picture_that_prints_or_fails_shows_nothing_and_stops_no_other(capsys, monkeypatch):
    monkeypatch.setattr(ahead, "SLOWEST", 60)
    drawn = []

    def picture(i):
        print("debugging")
        drawn.append(1 / i)

    drain((picture, [(0,), (2,)]))
    assert drawn == [0.5] and not capsys.readouterr().out


def test_a_timer_that_is_started_again_runs_its_job_once():
    async def idle():
        runs = asyncio.Queue()
        timer = ahead.Timer(lambda: runs.put_nowait(None))
        for seconds in (0, 0, 0.01):
            timer.start(seconds)
        await runs.get()
        assert runs.empty()

    asyncio.run(asyncio.wait_for(idle(), 60))


def test_a_slow_figure_is_not_drawn_ahead(monkeypatch):
    monkeypatch.setattr(ahead, "SLOWEST", 0)
    drawn = []
    drain((drawn.append, [(0,), (1,), (2,)]))
    assert drawn == [0]
