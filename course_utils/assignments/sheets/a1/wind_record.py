"""The years of wind of part 2: a stretch of the bundled reanalysis, with faults put in."""

import gzip
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from .... import records
from ...._arguments import Array
from ...._paths import BUNDLED_DATA
from ... import logger
from ...curves import RawSpectrum
from ...sheet import Work
from ...slips import Slip
from ...spectra import raw_spectrum
from ...variants import Dice, File
from .sonic_record import ZERO_GAPS

DTU_FILE = "sprogo_1.zip"
HOUR, CODE = 3600.0, "99.99"

CODE_KEPT = Slip(
    "99.99 kept as a speed", "99.99 means that the speed is missing. Make it NaN.", lasting=True
)


@dataclass(frozen=True, eq=False)
class Wind:
    """A long record, which remembers its spectra.

    Attributes
    ----------
    speed, with_codes
        In m/s, every `dt` seconds, with NaN for all that is missing; and with NaN for absent rows
        only, and 99.99 for the other missing values.
    """

    file: File | Path
    origin: str
    dt: float
    speed: Array
    with_codes: Array
    _known: dict = field(default_factory=dict)

    def series(self, work: Work) -> list[Array]:
        """Return the speeds with the gaps closed up, set to the mean, and bridged."""
        speed = self.with_codes if work.did(CODE_KEPT) else self.speed
        kept = np.isfinite(self.with_codes if work.did(ZERO_GAPS) else speed)
        speed = np.nan_to_num(speed) if work.did(ZERO_GAPS) else speed
        filled = [records.fill_gaps(speed, n).values for n in (round(3 * HOUR / self.dt), None)]
        return [speed[kept], *filled]

    def spectra(self, work: Work) -> list[RawSpectrum]:
        """Return the raw spectrum by each defensible method, the lessons' first."""
        if (key := (work.did(CODE_KEPT), work.did(ZERO_GAPS))) not in self._known:
            closed, filled, bridged = self.series(work)
            ways = (filled, "boxcar"), (closed, "boxcar"), (bridged, "boxcar"), (filled, "hann")
            self._known[key] = [raw_spectrum(x, 1 / self.dt, window) for x, window in ways]
        return self._known[key]


def read(path: Path) -> Wind:
    """Return the DTU record, or an instructor's."""
    record = records.read_wind_record(path)
    origin = "measured at Sprogø" if path.name == DTU_FILE else "a record from your instructor"
    coded = records.WindRecord(
        record.time, np.nan_to_num(record.speed, nan=float(CODE)), record.dt, record.name
    )
    return Wind(path, origin, record.dt, record.on_grid().speed, coded.on_grid().speed)


def cut(dice: Dice) -> Wind:
    """Return four to eight years of the reanalysis. The speeds keep the digits that they have."""
    text = gzip.decompress((BUNDLED_DATA / "merra2_reanalysis.csv.gz").read_bytes()).decode()
    lines = text.splitlines()[1:]
    hours = 24 * round(365.25 * dice.whole(4, 8))
    first = 24 * dice.whole(0, (len(lines) - hours) // 24)
    times, cells = np.array([line.split(",") for line in lines[first : first + hours]], object).T

    for _ in range(dice.whole(15, 25)):
        start = dice.whole(24, hours - 48)
        cells[start : start + dice.whole(1, 3)] = CODE
    start = dice.whole(24, hours - 96)
    rows = np.delete(np.arange(hours), np.s_[start : start + dice.whole(24, 60)])
    with_codes = np.full(hours, np.nan)
    with_codes[rows] = cells[rows].astype(float)
    speed = np.where(cells == CODE, np.nan, with_codes)

    head = [
        "# NASA MERRA-2 reanalysis, 50 m up. Model output. Its faults were put in for this sheet.",
        "time,speed [m/s]",
    ]
    stamps = [time.removesuffix(":00") for time in times[rows]]
    file = File("wind.csv", logger.table(head, [stamps, list(cells[rows])], ","))
    origin = f"the MERRA-2 reanalysis at 50 m, {times[0]:.10} to {times[-1]:.10}"
    return Wind(file, origin, HOUR, speed, with_codes)
