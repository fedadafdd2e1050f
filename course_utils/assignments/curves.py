"""Tests of one curve in a figure, for `expectations.shows`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._arguments import Array
from .plots import Curve

#: A band of fewer raw values than this says too little about the level of a spectrum.
FEWEST_IN_BAND = 30


def follows(
    curve: Curve, function: Callable[[Array], Array], share: float = 0, margin: float = 0
) -> bool:
    """Say whether the curve is y = function(x), to within `share` of y plus `margin`."""
    y = function(curve.x)
    # Where the function bends, the mean of a block lies off it, by less than the block's spread.
    return bool(np.all(np.abs(curve.y - y) <= share * np.abs(y) + margin + curve.spread))


def is_power_law(curve: Curve, slope: float) -> bool:
    """Say whether the curve is a straight line of this slope on log–log axes."""
    if min(curve.x[0], curve.y.min()) <= 0 or curve.x[-1] < 1.5 * curve.x[0]:
        return False
    # The margin admits −1.67 and −1.7 for −5/3.
    fit, level = np.polyfit(np.log(curve.x), np.log(curve.y), 1)
    return abs(fit - slope) < 0.04 and follows(curve, lambda x: np.exp(level) * x**fit, 0.02)


def is_series(curve: Curve, x: Array, dt: float) -> bool:
    """Say whether the curve is the series `x`, or a stretch of it, against time in s."""
    if curve.size < 50 or abs(step(curve) / dt - 1) > 0.02:
        return False
    counts, first = curve.count.astype(int), round(curve.x[0] / dt)
    margin = 0.02 * x.std() + 1e-6 * np.abs(x).max()  # A long series is recorded to seven digits.
    for start in (0, first, first - 1):  # The time may start anywhere, at 0 or at dt.
        if 0 <= start <= x.size - curve.size:
            sums = np.add.reduceat(x[start : start + curve.size], np.cumsum(counts) - counts)
            if np.all(np.abs(curve.y - sums / counts) <= margin):
                return True
    return False


def step(curve: Curve) -> float:
    """Return the mean distance in x between the points that were drawn."""
    steps = curve.size - (curve.count[0] + curve.count[-1]) / 2
    return float((curve.x[-1] - curve.x[0]) / steps)


def per_decade(curve: Curve) -> tuple[int, int]:
    """Return the number of points in the last decade of x, and in the decade before it."""
    decade = np.floor(np.log10(curve.x[-1] / curve.x[curve.x > 0]))
    count = curve.count[curve.x > 0]
    return int(count[decade == 0].sum()), int(count[decade == 1].sum())


def half_decades(f: Array) -> np.ndarray:
    """Return the half decade that each of these rising frequencies lies in, counted from 0."""
    band = np.floor(2 * np.log10(f)).astype(np.intp)
    return band - band[0]


def scatter(curve: Curve) -> float:
    """Return how much a long curve's points scatter about their neighbours, as a share of y.

    It is 1 for a raw spectrum, and 1/√M for the mean of M.
    """
    blocks = (curve.count >= 10) & (curve.y > 0)
    return float(np.median(curve.spread[blocks] / curve.y[blocks])) if blocks.any() else 0.0


@dataclass(frozen=True, eq=False)
class RawSpectrum:
    """The raw spectrum S of a record at f = Δf, 2Δf, …, or the true one at those frequencies."""

    f: Array
    S: Array

    @cached_property
    def _sums(self) -> Array:
        return np.concatenate([[0], np.cumsum(self.S)])

    def _sum_up_to(self, place: Array) -> Array:
        whole = np.minimum(place.astype(int), self.S.size - 1)
        return self._sums[whole] + (place - whole) * self.S[whole]

    def has_estimate(self, curve: Curve, share: float = 0.05) -> bool:
        """Say whether the curve is this spectrum, raw or however averaged, windowed or smoothed.

        It must span a factor of 50 in f, and reach half the Nyquist frequency. In each half decade
        its mean may be off by `share`, for gap filling, leakage and the placing of bins, plus
        5/√M. A window or a cut into pieces moves the mean of M raw values by about 1/√M.
        """
        x, y = curve.x[curve.x > 0], curve.y[curve.x > 0]
        if x.size < 8 or not 0.5 < x[-1] / self.f[-1] < 1.2 or x[0] > x[-1] / 50:
            return False
        # Each point stands for the raw values that lie nearer to it than to its neighbours.
        middles = (x[:-1] + x[1:]) / 2
        edges = np.concatenate([[x[0]], middles, [2 * x[-1] - middles[-1]]])
        place = np.clip(edges / self.f[0] - 0.5, 0, self.S.size)
        count, sums = np.diff(place), np.diff(self._sum_up_to(place))
        count[:2] = sums[:2] = 0  # Removing each piece's mean or trend tells on the first two.
        count[-1] = sums[-1] = 0  # The last point may be the Nyquist value alone.
        band = half_decades(x)
        M, ours, theirs = (np.bincount(band, one) for one in (count, sums, count * y))
        used = M >= FEWEST_IN_BAND
        if not used.any() or np.any(theirs[used] <= 0):
            return False
        misfit = np.abs(np.log(theirs[used] / ours[used]))
        return bool(np.all(misfit <= share + 5 / np.sqrt(M[used])))

    def is_drawn_raw(self, curve: Curve) -> bool:
        """Say whether the curve is this very spectrum, with its own chance ups and downs.

        Raw values of two different records differ by a factor of 3 in the median.
        """
        if abs(step(curve) / self.f[0] - 1) > 0.03:
            return False
        y = np.abs(curve.y[curve.x > 0][:20])
        alike = y.size and np.median(np.abs(np.log(y / self.S[: y.size]))) < np.log(1.5)
        return bool(alike) and self.has_estimate(curve)


def rescaled(curve: Curve, x: float = 1, y: float | Array = 1) -> Curve:
    """Return the curve with its x and y multiplied by these factors."""
    return Curve(curve.x * x, curve.y * y, curve.count, curve.spread * np.abs(y))


def part(curve: Curve, chosen: np.ndarray) -> Curve:
    """Return the points of the curve for which `chosen` is true."""
    return Curve(curve.x[chosen], curve.y[chosen], curve.count[chosen], curve.spread[chosen])
