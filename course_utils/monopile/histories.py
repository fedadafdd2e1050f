"""Random load histories along the pile, and how they depend on its motion."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from .._arguments import Array, Seed, Spectrum, generator, spectrum_values
from ..waves import morison, sea_state
from ..wind import coherent_series
from .case import LoadCase
from .loads import Strips, air_drag, air_strips, diffraction_factor, water_strips
from .pile import Monopile


@dataclass(frozen=True, eq=False)
class LoadHistory:
    """The load per metre from one fluid on a pile that moves at the velocity v.

        q = given + drag · (flow − v) |flow − v| − damping · v

    Attributes
    ----------
    strips : Strips
        The P points at which it acts.
    given : ndarray, shape (n, P)
        The part that is known beforehand, in N/m.
    flow : ndarray, shape (n, P)
        Velocity of the undisturbed fluid in m/s.
    drag : float, or ndarray of shape (P,)
        ½ ρ C_D D in kg/m², or 0 if the drag is in `given`.
    damping : ndarray, shape (P,)
        Linearised drag in N·s/m².
    """

    strips: Strips
    given: Array
    flow: Array
    drag: float | Array
    damping: Array

    @property
    def feels_motion(self) -> bool:
        """Whether the load depends on v."""
        return bool(np.any(self.drag) or self.damping.any())


@dataclass(frozen=True)
class Effects:
    """Which terms the loads have beyond the linear ones. See `simulate`."""

    quadratic_wind: bool = True
    aerodynamic_damping: bool = True
    water_drag: bool = True
    hydrodynamic_damping: bool = True


def load_histories(
    pile: Monopile, case: LoadCase, n: int, dt: float, rng: Seed, effects: Effects
) -> tuple[list[LoadHistory], Array]:
    """Return one period of n steps of each load that is present, and of the sea's elevation."""
    wind_seed, wave_seed = generator(rng).integers(2**63, size=2).tolist()
    loads = [] if case.u_star is None else [_wind(pile, case, n, dt, wind_seed, effects)]
    if case.wave_spectrum is None:
        return loads, np.zeros(n)
    load, elevation = _waves(pile, case, case.wave_spectrum, n, dt, wave_seed, effects)
    return [*loads, load], elevation


def _wind(
    pile: Monopile, case: LoadCase, n: int, dt: float, seed: int, effects: Effects
) -> LoadHistory:
    """Return the wind load: ½ ρ C_D D V |V| or its tangent at U, with V = U + u′ (− v)."""
    air, drag = air_strips(pile, case), air_drag(pile, case)
    mean = case.mean_wind(air.z)
    # Only the first point keeps its spectrum exactly. Starting where the wind shakes the pile
    # most, three quarters of the way up, makes σ scatter least from seed to seed.
    order = np.argsort(np.abs(air.z - 0.75 * pile.height), kind="stable")
    z = air.z[order]
    spectra = [partial(case.wind_spectrum, z=height) for height in z]
    speed = coherent_series(z, spectra, case.wind_coherence, n, dt, mean[order], "fixed", seed)
    speed = speed.take(np.argsort(order), axis=1)

    relative = effects.aerodynamic_damping
    if not effects.quadratic_wind:
        given = drag * mean * (2 * speed - mean)
        return LoadHistory(air, given, speed, 0.0, 2 * drag * mean * relative)
    if relative:
        return LoadHistory(air, np.broadcast_to(0.0, speed.shape), speed, drag, 0 * mean)
    return LoadHistory(air, drag * speed * np.abs(speed), speed, 0.0, 0 * mean)


def _waves(
    pile: Monopile,
    case: LoadCase,
    spectrum: Spectrum,
    n: int,
    dt: float,
    seed: int,
    effects: Effects,
) -> tuple[LoadHistory, Array]:
    """Return Morison's load, and the elevation in m of the sea that causes it."""

    def elevation(f: Array) -> Array:
        return spectrum_values("wave_spectrum", spectrum, f)

    def diffracted(f: Array) -> Array:
        return elevation(f) * diffraction_factor(pile, case, f) ** 2

    water = water_strips(pile)
    sea = sea_state(elevation, n, dt, pile.depth, water.z, rng=seed)
    # The same seed gives the same phases, so this is the same sea with each wave scaled.
    felt = sea_state(diffracted, n, dt, pile.depth, water.z, rng=seed) if case.diffraction else sea
    load = partial(morison, diameter=pile.diameter, density=pile.water_density)
    return wave_load(water, load, sea.u, felt.du_dt, case.cd_water, case.cm, effects), sea.elevation


def wave_load(
    water: Strips,
    load: Callable[..., Array],
    u: Array,
    du_dt: Array,
    cd: float,
    cm: float,
    effects: Effects,
) -> LoadHistory:
    """Return Morison's load on the strips. `load` is `morison`, given its diameter and density."""
    given = load(0, 1, cd=0, cm=cm) * du_dt
    drag, relative = effects.water_drag, effects.hydrodynamic_damping
    if drag != relative:  # the relative term holds the drag on a still pile as well
        given += (drag - relative) * load(u, 0, cd=cd, cm=0)
    unit_drag = load(1, 0, cd=cd, cm=0) if relative else 0.0
    return LoadHistory(water, given, u, unit_drag, 0 * water.z)
