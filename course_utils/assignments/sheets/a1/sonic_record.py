"""The sonic hour of part 1: how it is simulated, and the ways in which it may be prepared."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from scipy import ndimage, signal

from .... import records, spectral, wind
from ...._arguments import Array
from ... import logger
from ...curves import RawSpectrum
from ...sheet import Work
from ...slips import Slip, carried
from ...spectra import mean_of_pieces, transform
from ...variants import Dice, File

DTU_FILE = "hoevsoere1hr.uvw.csv"
FS, HEIGHT, SAMPLES, DECIMALS = 20.0, 80.0, 72_000, 2
#: Each fault has a slot of this many samples to itself, so that no fault hides another.
SLOT = 600
#: Task 1c cuts the record into this many pieces.
PIECES = 6
#: To try more forms of a slip than this on a figure would take over a second.
NEAREST = 5

SPIKES_KEPT = Slip(
    "spikes not removed",
    "This is the value with the spikes left in. Plot the record, and remove them as in lesson 01.",
    lasting=True,
)
NOT_ROTATED = Slip(
    "not rotated",
    "This is not in the axes of the mean wind. The sonic is both turned and tilted: rotate until "
    "the means of v and of w are zero.",
    lasting=True,
)
CODES_KEPT = Slip(
    "missing-value code kept",
    "The logger's code for a missing value has been taken for a wind speed. Make it NaN first.",
    lasting=True,
    glaring=True,
)
ZERO_GAPS = Slip(
    "gaps filled with 0",
    "This fits a record with 0 in place of what is missing. No calm was measured there: bridge a "
    "short gap, and fill a long one with the mean or leave it out.",
    lasting=True,
    among=1,
)
BADLY_DESPIKED = Slip(
    "despiked wrongly",
    "This fits a record that was clipped, cut at 3σ or filtered as a whole, or whose spikes were "
    "set to 0. Replace each spike by what its neighbours suggest, and change nothing else.",
    lasting=True,
    among=1,
)
BADLY_ROTATED = Slip(
    "rotated wrongly",
    "This fits a rotation with a wrong angle, sign or order, or with a new component used where "
    "the old one belongs. Check that the mean of u is positive, that those of v and w are zero, "
    "and that the sum of the three variances has not changed.",
    lasting=True,
    among=1,
)
_CLEANING = (SPIKES_KEPT, CODES_KEPT, ZERO_GAPS, BADLY_DESPIKED)
PREPARATION = (SPIKES_KEPT, NOT_ROTATED, CODES_KEPT, ZERO_GAPS, BADLY_DESPIKED, BADLY_ROTATED)


def carrying(*slips: Slip) -> tuple[Slip, ...]:
    """Return the slips of `PREPARATION`, of which these are only carried on."""
    return (*(slip for slip in PREPARATION if slip not in slips), *carried(*slips))


#: For a result that some form of the rarer slips might fit by chance.
FROM_PREPARATION = carrying(ZERO_GAPS, BADLY_DESPIKED, BADLY_ROTATED)


@dataclass(frozen=True, eq=False)
class Sonic:
    """A sonic record, which remembers each way in which it has been prepared.

    Attributes
    ----------
    values, with_codes
        Rows of x, y and z in m/s, with NaN for all that is missing; and with NaN for absent rows
        only, and the logger's code where the file has it.
    """

    file: File | Path
    origin: str
    fs: float
    height: float
    values: Array
    with_codes: Array
    _known: dict = field(default_factory=dict)

    def cleaned(self, work: Work) -> list[Array]:
        """Return the record with its long gaps set to the mean, bridged, and closed up.

        For `BADLY_DESPIKED`, return each form of that slip, with the gaps set and closed up.
        """
        key = ("cleaned", *map(work.did, _CLEANING))
        if key not in self._known:
            values = self.with_codes if work.did(CODES_KEPT) else self.values
            kept = np.isfinite(self.with_codes if work.did(ZERO_GAPS) else values).all(axis=0)
            values = np.nan_to_num(values) if work.did(ZERO_GAPS) else values
            ways = [
                np.array([records.fill_gaps(x, longest).values for x in values])
                for longest in (round(self.fs), None)
            ]
            if work.did(BADLY_DESPIKED):
                forms = _badly_despiked(ways[0])
                self._known[key] = [*forms, *(form[:, kept] for form in forms)]
                return self._known[key]
            if not work.did(SPIKES_KEPT):
                ways = [np.array([_despiked(x) for x in way]) for way in ways]
            self._known[key] = [*ways, ways[1][:, kept]]
        return self._known[key]

    def prepared(self, work: Work) -> Iterator[Array]:
        """Yield u, v and w for each of the `cleaned` records, the lessons' way first."""
        for xyz in self.cleaned(work):
            yield from (turn @ xyz for turn in _turns(xyz.mean(axis=1), work))

    def moments(self, work: Work) -> list[tuple[Array, Array]]:
        """Return the means and the covariance matrix of each `prepared` record, and detrended."""
        key = ("moments", *map(work.did, PREPARATION))
        if key not in self._known:
            self._known[key] = [
                (uvw.mean(axis=1), np.cov(x, bias=True))
                for uvw in self.prepared(work)
                for x in (uvw, _detrended(uvw))
            ]
        return self._known[key]

    def spectra(self, work: Work) -> list[list[RawSpectrum]]:
        """Return the raw spectra of u, v and w by each defensible method, the lessons' first.

        Of a slip with many forms, only those count that come nearest to the reported variances.
        """
        has_forms = work.did(BADLY_DESPIKED) or work.did(BADLY_ROTATED)
        variances = tuple(work.reported.get("variances", ())) if has_forms else ()
        key = ("spectra", *map(work.did, PREPARATION), *variances)
        if key in self._known:
            return self._known[key]
        if has_forms:
            forms = list(self.prepared(work))
            if variances:
                forms.sort(key=lambda uvw: np.abs(variances / uvw.var(axis=1) - 1).sum())
            transforms = (transform(uvw, self.fs) for uvw in forms[:NEAREST])
            self._known[key] = [[RawSpectrum(f, S) for S in np.abs(X) ** 2] for f, X in transforms]
        else:
            self._known[key] = [
                [RawSpectrum(f, S) for S in np.abs(turn @ amplitudes) ** 2]
                for turn in _turns(self.cleaned(work)[0].mean(axis=1), work)
                for f, amplitudes in self._transforms(work)
            ]
        return self._known[key]

    def windowed_pieces(self, work: Work) -> tuple[Array, Array]:
        """Return f and the rows S_u, S_v and S_w, as means of `PIECES` pieces with a Hann window.

        The windows hide half of the record, so its chance errors are not those of `spectra`.
        """
        key = ("pieces", *map(work.did, PREPARATION))
        if key not in self._known:
            uvw = next(self.prepared(work))
            self._known[key] = mean_of_pieces(uvw, self.fs, "hann", uvw.shape[1] // PIECES)
        return self._known[key]

    def _transforms(self, work: Work) -> list[tuple[Array, Array]]:
        """Return f, and amplitudes whose squares are spectra. They rotate as the record does."""
        key = ("transforms", *map(work.did, _CLEANING))
        if key not in self._known:
            filled, bridged, closed = self.cleaned(work)
            ways = [(filled, "boxcar"), (_detrended(filled), "boxcar"), (filled, "hann")]
            # A bridge over the long gap can outweigh the slowest eddies of w, which are weak.
            ways += [(bridged, "boxcar"), (bridged, "hann")] * (not np.array_equal(bridged, filled))
            ways += [(closed, "boxcar")] * (closed.size < filled.size)
            self._known[key] = [transform(xyz, self.fs, window) for xyz, window in ways]
        return self._known[key]


def read(path: Path) -> Sonic:
    """Return the DTU hour, or an instructor's record, which has times and may name its height."""
    if path.name == DTU_FILE:
        record, origin = records.read_sonic(path, fs=FS), "measured at Høvsøre"
    else:
        record, origin = records.read_sonic(path), "a sonic record from your instructor"
    named = re.search(r"_(\d+(?:\.\d+)?)m\b", path.name)
    values = np.array([record.u, record.v, record.w])
    height = float(named[1]) if named else HEIGHT
    return Sonic(path, origin, round(record.fs, 6), height, values, values)


def simulate(dice: Dice) -> Sonic:
    """Return an hour from a turned and tilted sonic, with spikes, missing values and a gap."""
    yaw, pitch = dice.number(20, 340, 1), dice.choice(-1, 1) * dice.number(5, 8, 0.1)
    xyz = _rotation(np.radians(yaw), np.radians(pitch)).T @ _turbulence(dice)

    slots = iter(SLOT * np.argsort(dice.uniform(0, 1, SAMPLES // SLOT), kind="stable"))
    # A drop in a sound path throws all three components the same way each time. This way adds to
    # the stress, so that the spikes cannot cancel out of u*. None can pass for a gust.
    way = xyz.std(axis=1) * [*np.sign(xyz[:2].mean(axis=1)), -1]
    for _ in range(dice.whole(50, 70)):
        spike = dice.choice(-1, 1) * way * dice.uniform(14, 24, 3)
        xyz[:, next(slots) + dice.whole(20, SLOT - 20)] += spike
    values = logger.logged(xyz, DECIMALS)
    for _ in range(dice.whole(4, 8)):
        start = next(slots) + dice.whole(20, SLOT - 40)
        values[:, start : start + dice.whole(3, 15)] = np.nan
    start = next(slots) + 20
    rows = np.delete(np.arange(SAMPLES), np.s_[start : start + dice.whole(200, 500)])

    code = dice.choice("-9999", "-999", "999.9", "9999")
    with_codes = np.full_like(values, np.nan)
    with_codes[:, rows] = np.nan_to_num(values[:, rows], nan=float(code))
    values[np.isnan(with_codes)] = np.nan

    separator, names = dice.choice(",", ";", "\t"), dice.choice("u v w", "Ux Uy Uz").split()
    head = [
        "# Simulated sonic anemometer, in the axes of the instrument",
        separator.join(["time [s]", *(f"{name} [m/s]" for name in names)]),
    ]
    columns = [logger.cells(rows / FS, 2), *(logger.cells(x[rows], DECIMALS, code) for x in values)]
    file = File("sonic.csv", logger.table(head, columns, separator))
    return Sonic(file, "a simulated hour", FS, HEIGHT, values, with_codes)


def _turbulence(dice: Dice) -> Array:
    """Return u, v and w with the spectra of a neutral surface layer, as a sonic blurs them."""
    speed = dice.number(6, 14, 0.01)
    site = HEIGHT, speed, speed * dice.number(0.034, 0.052, 0.0001)
    f = spectral.frequencies(SAMPLES, 1 / FS)
    S_u, S_v, S_w = wind.surface_layer_spectra(f, *site)
    gain = wind.surface_layer_cospectrum(f, *site) / S_u

    # Whether the small eddies obey the 4/3 law is for the student to find out. No ratio is
    # near 1, where it would be its own inverse.
    small = 1 / (1 + (0.5 * speed / (f * HEIGHT)) ** 2)
    for S in (S_v, S_w):
        ratio = dice.choice(4 / 3, dice.number(0.75, 0.88, 0.01), dice.number(1.12, 1.2, 0.01))
        S *= 1 + small * (ratio * S_u[-1] / S[-1] - 1)
    c = np.array([dice.coefficients(S * f[0]) for S in (S_u, S_v, S_w - gain**2 * S_u)])
    c[2, 1:] += gain * c[0, 1:]
    noise = np.full(f.size, S_u[-1] * dice.number(0.2, 1.2, 0.01))
    c += [dice.coefficients(noise * f[0]) for _ in c]

    # With no trend in the hour, removing one or not makes no difference that could hide a slip.
    return signal.detrend(np.fft.irfft(c, SAMPLES, norm="forward")) + [[speed], [0], [0]]


def _rotation(yaw: float, pitch: float) -> Array:
    """Return the matrix that turns the instrument's axes by `yaw` and then by `pitch`."""
    about_z = [[np.cos(yaw), np.sin(yaw), 0], [-np.sin(yaw), np.cos(yaw), 0], [0, 0, 1]]
    about_y = [[np.cos(pitch), 0, np.sin(pitch)], [0, 1, 0], [-np.sin(pitch), 0, np.cos(pitch)]]
    return np.array(about_y) @ np.array(about_z)


def _turns(mean: Array, work: Work) -> list[Array]:
    """Return the double rotation or, for one who did not rotate, none at all and the yaw alone."""
    yaw, pitch = np.arctan2(mean[1], mean[0]), np.arctan2(mean[2], np.hypot(*mean[:2]))
    if work.did(BADLY_ROTATED):
        return _wrong_turns(mean, yaw, pitch)
    return [np.eye(3), _rotation(yaw, 0)] if work.did(NOT_ROTATED) else [_rotation(yaw, pitch)]


def _wrong_turns(mean: Array, yaw: float, pitch: float) -> list[Array]:
    """Return what the forms of `BADLY_ROTATED` do to the record."""

    def step(axis: int, angle: float, form: str) -> Array:
        angle = {"sign": -angle, "degrees": np.degrees(angle)}.get(form, angle)
        turn = _rotation(angle, 0) if axis == 1 else _rotation(0, angle)
        if form == "in place":
            turn[axis] = np.cos(angle) * np.eye(3)[axis] - np.sin(angle) * turn[0]
        return turn

    pairs = [("sign", "right"), ("right", "sign")]
    pairs += [(form, form) for form in ("sign", "degrees", "in place")]
    turns = [_rotation(yaw, 0) @ _rotation(0, pitch), _rotation(yaw, pitch).T]
    # The arguments of arctan2 swapped; and arctan, which cannot tell a wind from its opposite.
    turns += [_rotation(angle, pitch) for angle in (np.pi / 2 - yaw, yaw + np.pi)]
    turns.append(_rotation(yaw + np.pi, -pitch))
    for first, second in pairs:
        turned = step(1, yaw, first)
        u, _, w = turned @ mean
        # The second angle may come from the record as it was, or as the first turn left it.
        for turn in (step(2, angle, second) @ turned for angle in (pitch, np.arctan2(w, u))):
            turns += [turn] * (not np.allclose(turn, turns[-1]))
    return turns


def _badly_despiked(xyz: Array) -> list[Array]:
    """Return the record clipped, cut at 3σ, with its spikes set to 0, and filtered as a whole."""
    mean, sigma = xyz.mean(axis=1, keepdims=True), xyz.std(axis=1, keepdims=True)
    medians = [np.array([ndimage.median_filter(x, n) for x in xyz]) for n in (3, 5, 11)]
    beyond = np.abs(xyz - mean) > 3 * sigma
    return [
        *(np.clip(xyz, mean - n * sigma, mean + n * sigma) for n in (3, 4, 5)),
        np.where(beyond, mean, xyz),
        np.where(np.abs(xyz - medians[0]) > 5 * sigma, 0, xyz),
        *medians,
    ]


def _despiked(x: Array) -> Array:
    median = ndimage.median_filter(x, 3, mode="nearest")
    return np.where(np.abs(x - median) > 5 * x.std(), median, x)


def _detrended(rows: Array) -> Array:
    t = np.linspace(-1, 1, rows.shape[1])
    return rows - np.outer(rows @ t / (t @ t), t)
