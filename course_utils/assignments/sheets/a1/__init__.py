"""A1, turbulence spectra. The tasks keep the numbers of the DTU assignment that they follow."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from ...sheet import Sheet
from ...variants import Dice, Variant
from . import autoregressive, long_term, sonic_record, synthesis, turbulence, wind_record


@dataclass(frozen=True)
class Records:
    """The two records, as the marking knows them."""

    sonic: sonic_record.Sonic
    wind: wind_record.Wind


def make(dice: Dice, supplied: Mapping[str, Path]) -> Variant:
    if "sonic" in supplied:
        sonic = sonic_record.read(supplied["sonic"])
    else:
        sonic = sonic_record.simulate(dice.for_part("sonic"))
    if "wind" in supplied:
        wind = wind_record.read(supplied["wind"])
    else:
        wind = wind_record.cut(dice.for_part("wind"))
    given = {
        "fs": sonic.fs,
        "height": sonic.height,
        **long_term.given(dice.for_part("long term")),
        **autoregressive.given(dice.for_part("autoregressive")),
        **synthesis.given(dice.for_part("synthesis")),
    }
    files, origins = {"sonic": sonic.file, "wind": wind.file}, {"sonic": sonic.origin}
    return Variant(files, given, origins | {"wind": wind.origin}, Records(sonic, wind))


SHEET = Sheet(
    name="A1",
    make=make,
    tasks=(*turbulence.TASKS, *long_term.TASKS, *autoregressive.TASKS, *synthesis.TASKS),
    telling=(
        ("means", "raw_spectra"),
        ("ar_start", "ar_series", "ar_steepest", "integral_times"),
        ("wind_series",),
    ),
    hinting=("mean_speed", "long_term_raw"),
    allowed=("records", "figures"),
    replaceable={
        "sonic": ("A1_sonic*", sonic_record.DTU_FILE),
        "wind": ("A1_wind*", wind_record.DTU_FILE),
    },
)
