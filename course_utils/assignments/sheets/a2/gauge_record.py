"""The elevation record of part 1: how it is simulated, and the ways in which it may be analysed."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
from scipy import ndimage

from .... import records, spectral, waves
from ...._arguments import Array
from ... import logger
from ...sheet import Work
from ...slips import Slip
from ...spectra import mean_of_pieces
from ...variants import Dice, File

FS, SAMPLES, DECIMALS = 4.0, 43_200, 2
#: Each fault has a slot of this many samples to itself, so that no fault hides another.
SLOT = 400
#: Lengths in s of the segments of an averaged spectrum. The first is that of lesson 06.
SEGMENTS = (256, 512, 1024)

SPIKES_KEPT = Slip(
    "spikes not removed",
    "This is the value with the spikes left in. Plot the record, and remove them as in lesson 01.",
)


@dataclass(frozen=True, eq=False)
class Analysis:
    """A record without gaps, and its spectra as pairs (f, S).

    There is one by Welch's method for each of the `SEGMENTS`, and then one with no window.
    """

    elevation: Array
    spectra: list[tuple[Array, Array]]

    @property
    def peak(self) -> float:
        """The peak frequency in Hz, by the lesson's method."""
        f, S = self.spectra[0]
        return float(f[S.argmax()])


@dataclass(frozen=True, eq=False)
class Gauge:
    """An elevation record in m, with NaN for all that is missing.

    `known` keeps the results that the marking needs more than once.
    """

    file: File | Path
    origin: str
    fs: float
    values: Array
    known: dict = field(default_factory=dict)

    @cached_property
    def mended(self) -> Analysis:
        x = self._filled()
        median = ndimage.median_filter(x, 3, mode="nearest")
        return self._analyse(np.where(np.abs(x - median) > 5 * x.std(), median, x))

    @cached_property
    def with_spikes(self) -> Analysis:
        return self._analyse(self._filled())

    @property
    def nominal_height(self) -> float:
        """Hm0 in m to two digits, which sets the scale of the site and the pile."""
        return float(f"{4 * self.mended.elevation.std():.2g}")

    def analysis(self, work: Work) -> Analysis:
        return self.with_spikes if work.did(SPIKES_KEPT) else self.mended

    def _filled(self) -> Array:
        return records.fill_gaps(self.values, round(self.fs)).values

    def _analyse(self, x: Array) -> Analysis:
        lengths = [min(round(seconds * self.fs), x.size // 2) for seconds in SEGMENTS]
        spectra = [
            mean_of_pieces(x, self.fs, window, n, round(overlap * n))
            for window, overlap in (("hann", 0.5), ("boxcar", 0))
            for n in lengths
        ]
        return Analysis(x, [(f[1:], S[1:]) for f, S in spectra])


def read(path: Path) -> Gauge:
    """Return an instructor's record, which has times."""
    record = records.read_elevation(path)
    origin = "an elevation record from your instructor"
    return Gauge(path, origin, round(record.fs, 6), record.elevation)


def simulate(dice: Dice) -> Gauge:
    """Return three hours of a storm above a datum, with spikes, missing values and a gap."""
    hs = dice.number(3, 9, 0.01)
    tp = dice.number(3.7, 5, 0.01) * np.sqrt(hs)
    # Well away from the customary 3.3, so that the fit has something to find.
    gamma = dice.choice(dice.number(1.5, 2.1, 0.01), dice.number(5.2, 7, 0.01))
    f = spectral.frequencies(SAMPLES, 1 / FS)
    c = dice.coefficients(waves.jonswap(f, hs, tp, gamma) * f[0])
    elevation = np.fft.irfft(c, SAMPLES, norm="forward") + hs * dice.number(0.4, 0.7, 0.01)

    slots = iter(SLOT * np.argsort(dice.uniform(0, 1, SAMPLES // SLOT), kind="stable"))
    for size in hs / 4 * dice.uniform(12, 16, dice.whole(70, 90)):  # None can pass for a wave.
        elevation[next(slots) + dice.whole(20, SLOT - 20)] += dice.choice(-1, 1) * size
    values = logger.logged(elevation, DECIMALS)
    for _ in range(dice.whole(4, 8)):
        start = next(slots) + dice.whole(20, SLOT - 40)
        values[start : start + dice.whole(1, 4)] = np.nan
    start = next(slots) + 20
    gap = np.s_[start : start + dice.whole(120, 300)]
    values[gap], rows = np.nan, np.delete(np.arange(SAMPLES), gap)

    # Not −999, which in cm is a trough that a storm can have.
    code, separator = dice.choice("-9999", "-99999", "9999"), dice.choice(",", ";", "\t")
    unit, scale, decimals = dice.choice(("m", 1, DECIMALS), ("cm", 100, DECIMALS - 2))
    head = [
        "# Simulated wave radar, with its zero at the chart datum",
        separator.join(["time [s]", f"elevation [{unit}]"]),
    ]
    columns = [logger.cells(rows / FS, 2), logger.cells(scale * values[rows], decimals, code)]
    file = File("elevation.csv", logger.table(head, columns, separator))
    return Gauge(file, "three simulated hours", FS, values)
