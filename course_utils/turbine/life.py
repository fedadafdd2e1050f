"""The fatigue life of the weld at the mudline, summed over the states of a site."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, Seed, generator, non_negative, one_of, positive, series
from ..fatigue import CURVE_D, Cycles, SNCurve, count_cycles, dirlik_cycles
from ..waves import jonswap
from .frequency_domain import LinearModel
from .loads import require_turbine
from .rotor import OPERATIONS
from .structure import Turbine
from .time_domain import simulate

YEAR = 365.25 * 86_400  # s


@dataclass(frozen=True, eq=False, init=False)
class Site:
    """The states of wind and sea at a site. Each attribute has one value for each state.

    Attributes
    ----------
    mean_speed
        At the hub, in m/s.
    hs, tp
        Significant wave height in m and peak period in s of a JONSWAP sea.
    probability
        The share of all hours. The shares add up to 1.
    """

    mean_speed: Array
    hs: Array
    tp: Array
    probability: Array

    def __init__(
        self, mean_speed: ArrayLike, hs: ArrayLike, tp: ArrayLike, probability: ArrayLike
    ) -> None:
        columns = {"mean_speed": mean_speed, "hs": hs, "tp": tp, "probability": probability}
        for name, values in columns.items():
            column = series(name, non_negative(name, values), shortest=1).copy()
            column.flags.writeable = False
            object.__setattr__(self, name, column)
        if len({column.size for column in vars(self).values()}) > 1:
            raise ValueError("mean_speed, hs, tp and probability need one value for each state.")
        if abs((total := self.probability.sum()) - 1) > 0.005:
            raise ValueError(f"probability adds up to {total:.3f}, not 1: give each hour a state.")


# Classes 2 m/s wide of a Weibull wind. The first also takes the calms, and the last the storms.
_EDGES = np.array([0, *range(5, 24, 2), np.inf])
#: The site of the IEA 15 MW reference turbine, off the US East Coast.
EAST_COAST = Site(
    mean_speed=np.arange(4, 25, 2),
    hs=[1.10, 1.18, 1.32, 1.54, 1.84, 2.19, 2.60, 3.06, 3.62, 4.03, 4.52],
    tp=[8.52, 8.31, 8.01, 7.65, 7.44, 7.46, 7.64, 8.05, 8.52, 8.99, 9.45],
    probability=-np.diff(np.exp(-((_EDGES / 9.77) ** 2.12))),
)


@dataclass(frozen=True, eq=False)
class Lifetime:
    """What the years at a site do to the weld at the mudline.

    Attributes
    ----------
    years
        The time at sea.
    cycles
        For each state, the cycles of the mudline moment (N·m) in all of its hours.
    damage
        For each state, its part of Miner's sum.
    """

    years: float
    cycles: tuple[Cycles, ...]
    damage: Array

    @property
    def life(self) -> float:
        """The years after which Miner's sum reaches 1, with no safety factor."""
        return float(self.years / self.damage.sum()) if self.damage.any() else np.inf

    def equivalent_moment(self, m: float = 4, n_eq: float = 1e7) -> float:
        """Return the one range in N·m that does the damage of all the cycles in n_eq cycles."""
        m, n_eq = positive("m", m), positive("n_eq", n_eq)
        return float(sum(c.counts @ c.ranges**m for c in self.cycles) / n_eq) ** (1 / m)


def lifetime(
    model: Turbine,
    site: Site = EAST_COAST,
    years: float = 25.0,
    method: str = "rainflow",
    rng: Seed = None,
    *,
    curve: SNCurve = CURVE_D,
    turbulence_class: str | None = "B",
    shear: float = 0.14,
    operation: str = "running",
    duration: float = 3600.0,
    dt: float = 0.05,
) -> Lifetime:
    """Return the fatigue damage at the mudline after `years` at a site.

    The stress is M / W, with no concentration factor. Wind and waves always come from one side.
    In a state whose wind lies outside the rotor's table, the turbine idles.

    Parameters
    ----------
    model : Turbine
    site : Site
    years : float
    method : {"rainflow", "spectrum"}
        Count the cycles of one run of `simulate` for each state, or estimate them from
        `mudline_spectrum` by Dirlik's formula, which is far quicker and needs no seed.
    curve : SNCurve
    rng, turbulence_class, shear, operation, duration, dt
        As in `simulate`. The spectrum covers the frequencies that such a run has, up to 3 Hz.
    """
    require_turbine(model)
    one_of("method", method, "rainflow", "spectrum")
    one_of("operation", operation, *OPERATIONS)
    if not isinstance(site, Site):
        raise ValueError("site must be a Site, such as EAST_COAST.")
    years, rng = positive("years", years), generator(rng)
    duration, dt = positive("duration", duration), positive("dt", dt)
    f = np.geomspace(1 / duration, min(0.5 / dt, 3), 3000)
    wind, linear = (turbulence_class, shear), LinearModel(model, f, shear)

    cycles = []
    for speed, hs, tp, share in zip(site.mean_speed, site.hs, site.tp, site.probability):
        sea = partial(jonswap, hs=hs, tp=tp) if hs > 0 else None
        mode = operation if model.rotor.runs_at(speed) else "idling"
        if method == "rainflow":
            run = simulate(model, speed, sea, duration, dt, *wind, rng, operation=mode)
            found = count_cycles(run.mudline_moment)
        else:
            spectrum = linear.spectrum(positive("mean_speed", speed), sea, turbulence_class, mode)
            found = dirlik_cycles(f, spectrum, duration)
        repeats = share * years * YEAR / duration
        cycles.append(Cycles(found.ranges, found.means, found.counts * repeats))

    modulus, wall = model.section_modulus(-model.depth), float(model.tube(-model.depth)[1])
    damage = [curve.damage(c.ranges / modulus, c.counts, wall) for c in cycles]
    return Lifetime(years, tuple(cycles), np.array(damage))
