"""Tasks 1b and 1c: the Weibull distribution of the speeds, and the Laplace one of the steps."""

import itertools
from collections.abc import Callable
from functools import partial

import numpy as np

from .... import wind
from ...._arguments import Array
from ...curves import follows
from ...expectations import Expectation, near, shows
from ...forms import Figure, Numbers
from ...plots import Curve
from ...sheet import Report, Task, Work
from ...slips import Slip
from ...variants import Dice
from .site import CODE_KEPT, NOT_AT_HUB, ROUNDING, SEASON_SLIPS, advised, carried, seasons

SWAPPED = Slip(
    "scale and shape swapped",
    "The scale A, in m/s, comes first. SciPy returns the shape first.",
    undo=lambda value: value[::-1],
)
COUNTS = Slip(
    "histogram not a density", "To compare a histogram with a density, give it an area of 1."
)
SIGMA_FOR_B = Slip("σ for b", "The Laplace scale b is the standard deviation divided by √2.")
EVERY_STEP = Slip(
    "steps from near calm", 'Count only the steps that start above mine.given["slowest"].'
)


def given(dice: Dice) -> dict[str, float]:
    return {"slowest": dice.number(3, 6, 0.1)}


def weibull_fits(work: Work) -> list[Array]:
    """Return A and C of each of the seasons."""
    return [np.array([fit.scale, fit.shape]) for fit in map(wind.fit_weibull, seasons(work))]


def weibulls_in_use(work: Work) -> list[Array]:
    """Return each A and C that the student may go on with."""
    return carried(work, "weibull", weibull_fits(work))


def weibull_density(v: Array, scale: float, shape: float) -> Array:
    x = np.maximum(v, 1e-9) / scale
    return shape / scale * x ** (shape - 1) * np.exp(-(x**shape))


def relative_steps(work: Work) -> list[Array]:
    """Return the steps g of each of the seasons, with and without those that end in a calm."""
    slowest = 0 if work.did(EVERY_STEP) else work.given["slowest"]
    found = []
    for x in seasons(work):
        for ends in (x[1:] >= 0, x[1:] > 0):
            kept = (x[:-1] > slowest) & ends
            found.append(1 - x[1:][kept] / x[:-1][kept])
    return found


def laplace_scales(work: Work) -> list[float]:
    return [g.std() / (1 if work.did(SIGMA_FOR_B) else np.sqrt(2)) for g in relative_steps(work)]


def laplace_scales_in_use(work: Work) -> list[float]:
    """Return each b that the student may go on with."""
    own, b = laplace_scales(work), work.reported.get("laplace", (0, 0))[1]
    return [own[0], b] if 0.01 < b < 2 else own


def is_histogram(curve: Curve, samples: list[Array], any_area: bool) -> bool:
    """Say whether the curve is a histogram of one of the sorted samples, in equal bins.

    Its running sum is compared, which works for any bins, drawn at their middles or at an edge.
    """
    if curve.x.size < 8 or (width := np.median(np.diff(curve.x))) <= 0:
        return False
    if not any_area and abs(curve.y.sum() * width - 1) > 0.1:
        return False
    drawn = np.cumsum(curve.y) / curve.y.sum()
    for sample, shift in itertools.product(samples, (0.5, 0, 1)):
        edges = np.append(curve.x[0] - width, curve.x) + shift * width
        # A value on an edge may have fallen to either side of it.
        low, high = (np.searchsorted(sample, edges + side * 1e-3 * width) for side in (-1, 1))
        count = high[-1] - low[0]
        least, most = (low[1:] - low[0]) / count, (high[1:] - low[0]) / count
        # Bridging the short gaps adds up to 0.3 % to the values.
        if count > 0.9 * sample.size and np.all((least - 0.003 < drawn) & (drawn < most + 0.003)):
            return True
    return False


def is_density(curve: Curve, densities: list[Callable[[Array], Array]]) -> bool:
    """Say whether the curve is most of one of the densities, with or without the calms' share."""
    return float(np.trapezoid(curve.y, curve.x)) > 0.8 and any(
        follows(curve, density, 0.05, 0.01 * curve.y.max()) for density in densities
    )


def weibull(work: Work) -> Expectation:
    advice = "Fit only A and C, to the speeds above 0. SciPy also fits a shift, unless floc=0."
    return advised(near(weibull_fits(work), ROUNDING), advice)


def weibull_figure(work: Work) -> Expectation:
    samples = [x[kept] for x in seasons(work) for kept in (x >= 0, x > 0)]
    fits = [partial(weibull_density, scale=A, shape=C) for A, C in weibulls_in_use(work)]
    return _histogram_and_fit(work, "speeds at the hub", samples, "Weibull", fits)


def laplace(work: Work) -> Expectation:
    # The count tells apart slips that change b alike. Bridging short gaps adds a few steps to it.
    counts = (g.size for g in relative_steps(work))
    advice = "Divide each step by the speed that it starts from, and get b from σ of the steps."
    return advised(near(zip(counts, laplace_scales(work)), ROUNDING, [30, 0]), advice)


def laplace_figure(work: Work) -> Expectation:
    def density(g: Array, b: float) -> Array:
        return np.exp(-np.abs(g) / b) / (2 * b)

    samples = [sign * g for g in relative_steps(work) for sign in (1, -1)]
    fits = [partial(density, b=b) for b in laplace_scales_in_use(work)]
    return _histogram_and_fit(work, "relative steps", samples, "Laplace", fits)


def _histogram_and_fit(
    work: Work, of: str, samples: list[Array], law: str, fits: list
) -> Expectation:
    samples = [np.sort(sample) for sample in samples]
    return shows(
        {
            f"a histogram of the {of}": lambda c: is_histogram(c, samples, work.did(COUNTS)),
            f"the fitted {law} density": lambda c: is_density(c, fits),
        }
    )


STEP_SLIPS = (SIGMA_FOR_B, EVERY_STEP, *SEASON_SLIPS)

TASKS = (
    Task(
        "1b",
        3,
        (
            Report(
                "weibull",
                Numbers("", (2,), "the scale A in m/s and the shape C", plausible=(0.3, 30)),
                weibull,
                (SWAPPED, NOT_AT_HUB, CODE_KEPT),
                weight=2,
            ),
            Report("weibull_figure", Figure(), weibull_figure, (COUNTS, NOT_AT_HUB, CODE_KEPT)),
        ),
    ),
    Task(
        "1c",
        3,
        (
            Report(
                "laplace",
                Numbers("", (2,), "the number of steps counted, and b"),
                laplace,
                STEP_SLIPS,
                weight=2,
            ),
            Report(
                "laplace_figure", Figure("linear", "log"), laplace_figure, (COUNTS, *STEP_SLIPS)
            ),
        ),
    ),
)
