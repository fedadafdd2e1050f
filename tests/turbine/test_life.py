"""From the states of a site to a life."""

from functools import partial

import numpy as np
import pytest
import rainflow
from scipy import stats

from course_utils import waves
from course_utils.turbine import EAST_COAST, OC3_SOIL, Site, Turbine, lifetime, simulate

MODEL = Turbine(soil=OC3_SOIL)


def test_one_state_is_miners_sum_of_its_run():
    found = lifetime(MODEL, Site([14], [2], [7], [1]), years=2, rng=4, duration=600, dt=0.1)
    run = simulate(MODEL, 14, partial(waves.jonswap, hs=2, tp=7), 600, 0.1, rng=4)
    ranges, counts = np.transpose(rainflow.count_cycles(run.mudline_moment))
    stress = ranges / 1e6 / (np.pi / 32 * (6**4 - 5.88**4) / 6) * (60 / 25) ** 0.2
    endured = np.where(stress > 83.4, 10**11.764 / stress**3, 10**15.606 / stress**5)
    expected = np.sum(counts / endured) * 2 * 8766 * 6
    assert found.damage == pytest.approx([expected], rel=1e-3)
    assert found.life == pytest.approx(2 / expected, rel=1e-3)
    assert found.equivalent_moment(3, 1e6) ** 3 == pytest.approx(counts @ ranges**3 * 0.105192)


def test_the_site_gives_every_hour_a_state():
    climate = stats.weibull_min(2.12, scale=9.77)
    assert EAST_COAST.probability.sum() == pytest.approx(1)
    assert EAST_COAST.probability[3] == pytest.approx(climate.cdf(11) - climate.cdf(9))


def test_the_spectral_estimate_is_near_the_count():
    counted, estimated = lifetime(MODEL, rng=0, dt=0.1), lifetime(MODEL, method="spectrum")
    assert estimated.equivalent_moment() == pytest.approx(counted.equivalent_moment(), rel=0.07)
    assert estimated.life == pytest.approx(counted.life, rel=0.3)


def test_a_states_spectral_damage_does_not_depend_on_the_states_before_it():
    states = [(2, 1, 6), (8, 2, 7), (14, 3, 8), (30, 6, 10)]  # The first and the last idle.
    together = lifetime(MODEL, Site(*np.transpose(states), [0.25] * 4), method="spectrum")
    alone = [lifetime(MODEL, Site(*np.c_[list(s)], [1]), method="spectrum").damage for s in states]
    assert 4 * together.damage == pytest.approx(np.ravel(alone))


def test_a_state_without_loads_does_no_damage():
    calm = Site([8], [0], [0], [1])
    assert lifetime(MODEL, calm, method="spectrum", turbulence_class=None).life == np.inf


def test_the_turbine_idles_in_calms_and_storms():
    site = Site([2, 10, 30], [1, 2, 6], [7, 8, 10], [0.1, 0.85, 0.05])
    running, idling = (
        lifetime(MODEL, site, method="spectrum", operation=operation).damage
        for operation in ("running", "idling")
    )
    assert (running == idling).tolist() == [True, False, True]


def test_bad_sites_are_refused_with_the_cause():
    with pytest.raises(ValueError, match=r"adds up to 0\.900"):
        Site([8, 12], [1, 2], [7, 8], [0.5, 0.4])
    with pytest.raises(ValueError, match="each state"):
        Site([8, 12], [1], [7, 8], [0.5, 0.5])
