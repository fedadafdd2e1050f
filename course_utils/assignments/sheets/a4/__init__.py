"""A4, a monopile for your site. Any pile that meets the requirements is right."""

from collections.abc import Mapping
from pathlib import Path

from ...sheet import Sheet
from ...variants import Dice, Variant
from . import design, loads, sea_log, site


def make(dice: Dice, supplied: Mapping[str, Path]) -> Variant:
    log = sea_log.simulate(dice.for_part("sea"))
    given, feasible = site.draw(dice.for_part("site"), log.storm)
    origins = {"sea_states": "a simulated winter of hourly sea states"}
    return Variant({"sea_states": log.file}, given, origins, site.Site(log, feasible))


SHEET = Sheet(
    name="A4",
    make=make,
    tasks=(*design.TASKS, *loads.TASKS),
    telling=(("storm",), ("window",), ("frequencies",), ("steady_moment",)),
    hinting=("sigma_spectral", "kc"),
    allowed=(
        "records",
        "figures",
        "spectral",
        "waves",
        "monopile.Monopile",
        "fatigue.count_cycles",
    ),
)
