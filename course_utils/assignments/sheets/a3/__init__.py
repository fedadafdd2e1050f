"""A3, a wind climate.

The bundled records are too short to give a hundred students different winds. So each has a site of
their own as well: the sheet gives a hub height, a shear and a speed-up, and the student carries
the record there. The speeds in the files are never scaled.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from ...sheet import Sheet
from ...variants import Dice, Variant
from . import distributions, energy, model, site, storms, stretches


@dataclass(frozen=True)
class Files:
    """The three files, as the marking knows them."""

    season: stretches.Season
    years: stretches.Years
    turbine: energy.PowerCurve


def make(dice: Dice, supplied: Mapping[str, Path]) -> Variant:
    short, long = stretches.sources(supplied.get("wind"))
    given = {
        **site.given(dice.for_part("site"), short.height, long.height),
        **distributions.given(dice.for_part("distributions")),
        **model.given(dice.for_part("model")),
        **storms.given(dice.for_part("storms")),
    }
    slowest = given["slowest"] / site.factor(given, short.height)
    season = stretches.cut_season(dice.for_part("season"), short, slowest)
    years = stretches.cut_years(dice.for_part("years"), long)
    turbine = energy.invent(dice.for_part("turbine"))
    return Variant(
        {"season": season.file, "power_curve": turbine.file, "years": years.file},
        given,
        {"season": season.origin, "power_curve": "an invented turbine", "years": years.origin},
        Files(season, years, turbine),
    )


SHEET = Sheet(
    name="A3",
    make=make,
    tasks=(*site.TASKS, *distributions.TASKS, *model.TASKS, *energy.TASKS, *storms.TASKS),
    telling=(("factor",), ("shares",), ("moments", "weibull", "laplace", "observed")),
    allowed=("records", "figures"),
    replaceable={"wind": ("A3_wind*", stretches.DTU_FILE)},
)
