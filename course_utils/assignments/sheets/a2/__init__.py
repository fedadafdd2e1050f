"""A2, a sea and a wind field from their spectra."""

from collections.abc import Mapping
from pathlib import Path

from ...sheet import Sheet
from ...variants import Dice, Variant
from . import gauge_record, pile, sea_state, water, wind_field


def make(dice: Dice, supplied: Mapping[str, Path]) -> Variant:
    if "elevation" in supplied:
        gauge = gauge_record.read(supplied["elevation"])
    else:
        gauge = gauge_record.simulate(dice.for_part("gauge"))
    given = {
        "fs": gauge.fs,
        **water.given(dice.for_part("water"), gauge.nominal_height),
        **pile.given(dice.for_part("pile"), gauge.nominal_height),
        **wind_field.given(dice.for_part("wind field")),
    }
    return Variant({"elevation": gauge.file}, given, {"elevation": gauge.origin}, gauge)


SHEET = Sheet(
    name="A2",
    make=make,
    tasks=(*sea_state.TASKS, *water.TASKS, *pile.TASKS, *wind_field.TASKS),
    telling=(
        ("fit_plot", "elevation"),
        ("velocity", "acceleration", "moment", "slender_limit"),
        ("largest_moments",),
        ("turbulence",),
        ("target_coherence", "wind_field"),
    ),
    allowed=("records", "figures"),
    replaceable={"elevation": ("A2_elevation*",)},
)
