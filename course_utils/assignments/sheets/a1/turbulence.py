"""Part 1: the statistics and the spectra of the sonic hour.

The methods that `sonic_record` lists cover the filling of gaps, detrending and windows. The
tolerances cover the rest: three digits (0.5 %), and a despiking that also clips the strongest
gusts or treats the missing 0.8 % of the hour in yet another way (1 % of a variance).
"""

import itertools
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from .... import spectral
from ...._arguments import Array
from ...curves import RawSpectrum, is_power_law, scatter, step
from ...expectations import Expectation, among, near, one_of, shows
from ...forms import Choice, Figure, Numbers
from ...plots import Curve
from ...sheet import Report, Task, Work
from ...slips import Slip, wrong_unit
from ...spectra import (
    AMPLITUDE_MEAN,
    CONVENTIONS,
    LOG_MEAN,
    WRONG_BINS,
    is_smoothed,
    seen_past_slips,
)
from .sonic_record import (
    BADLY_DESPIKED,
    BADLY_ROTATED,
    CODES_KEPT,
    FROM_PREPARATION,
    PIECES,
    PREPARATION,
    ZERO_GAPS,
    carrying,
)

#: The bands, in Hz, that are supposed if the student names none.
USUAL_BANDS = ((0.3, 2.0), (0.2, 1.0), (1.0, 4.0))
ISOTROPIC = {
    (True, True): "both",
    (True, False): "v only",
    (False, True): "w only",
    (False, False): "neither",
}

STANDARD_DEVIATION = Slip(
    "standard deviation for variance",
    "This is a standard deviation. The variance is its square.",
    undo=np.square,
)
MEAN_KEPT = Slip("mean not removed", "This is a mean square. Subtract the mean before you square.")
SQUARE_ROOT = Slip(
    "square root for fourth root",
    "This is u*², the stress over the density. Take one more square root.",
    undo=np.sqrt,
)
INVERTED = Slip(
    "ratio upside down", "This is S_u over the other spectra. Turn it over.", undo=np.reciprocal
)
SIGN = Slip("wrong sign", "A spectrum that falls has a negative slope.", undo=np.negative)
CENTIMETRES = wrong_unit("cm/s", "m/s", 100)


def means(work: Work) -> Expectation:
    # Two decimals, and the spikes, whose mean is below 0.01 m/s whether or not they are removed.
    return near((xyz.mean(axis=1) for xyz in work.data.sonic.cleaned(work)), 0.005, 0.015)


def mean_speeds(work: Work) -> list[float]:
    """Return U by each method."""
    return [mean[0] for mean, _ in work.data.sonic.moments(work)]


def variances(work: Work) -> Expectation:
    moments = work.data.sonic.moments(work)
    return near((np.diag(cov) + work.did(MEAN_KEPT) * mean**2 for mean, cov in moments), 0.02)


def friction_velocities(work: Work) -> list[float]:
    """Return u* by each method: by the full formula and, in the wind's axes, from ⟨u′w′⟩ alone."""
    found = []
    for mean, cov in work.data.sonic.moments(work):
        found.append(np.sqrt(np.hypot(cov[0, 2], cov[1, 2])))
        if abs(mean[1]) < 0.01 * mean[0]:
            found.append(np.sqrt(abs(cov[0, 2])))
    return found


def u_star(work: Work) -> Expectation:
    # Lesson 01 says that two digits of u* are all that one hour can give.
    return near(friction_velocities(work), 0.01, 0.005)


def _spectra_tests(
    work: Work, kind: str, test: Callable[[Curve, RawSpectrum], bool]
) -> dict[str, Callable[[Curve], bool]]:
    """Return, for each component, whether a curve passes `test` with its spectrum by any method."""
    sonic = work.data.sonic

    def by_any_method(component: int, curve: Curve) -> bool:
        return any(test(curve, uvw[component]) for uvw in sonic.spectra(work))

    lengths = sonic.values.shape[1], sonic.values.shape[1] // PIECES
    return {
        f"the {kind} spectrum of {name}": seen_past_slips(
            partial(by_any_method, component), work, sonic.fs, lengths
        )
        for component, name in enumerate("uvw")
    }


def raw_spectra(work: Work) -> Expectation:
    return shows(_spectra_tests(work, "raw", lambda curve, raw: raw.is_drawn_raw(curve)))


def averaged_spectra(work: Work) -> Expectation:
    # A filter leaves so little at the highest frequencies that the pieces' leakage shows there.
    share = 0.5 if work.did(BADLY_DESPIKED) else 0.05

    def is_mean_of_pieces(curve: Curve, raw: RawSpectrum) -> bool:
        # The scatter tells a mean of six (0.41) from one piece alone (1).
        return (
            abs(step(curve) / raw.f[0] - PIECES) < 0.5
            and scatter(curve) < 0.7
            and raw.has_estimate(curve, share)
        )

    return shows(_spectra_tests(work, "six-piece", is_mean_of_pieces))


def smoothed_spectra(work: Work) -> Expectation:
    line = {"a line of slope −5/3": partial(is_power_law, slope=-5 / 3)}
    return shows(_spectra_tests(work, "smoothed", partial(is_smoothed, work=work)) | line)


def band(work: Work) -> Expectation:
    """Admit any band whose two ends have f^(5/3) S at the same level, within 30 % and chance."""

    def fault(value: Array) -> str:
        low, high = value
        spectra = work.data.sonic.spectra(work)[0]
        f = spectra[0].f
        if not _is_usable(value, f):
            return "Give two frequencies of your spectrum, the second at least 3 times the first."
        ends = [(f >= start) & (f <= 1.5 * start) for start in (low, high / 1.5)]
        room = np.log(1.3) + 3 / np.sqrt(ends[0].sum())
        for name, raw in zip("uvw", spectra):
            first, last = (np.mean(f[end] ** (5 / 3) * raw.S[end]) for end in ends)
            if abs(np.log(last / first)) > room:
                return (
                    f"The spectrum of {name} does not follow −5/3 all through the band. Keep clear "
                    "of the large eddies at one end, and of the instrument's noise at the other."
                )
        return ""

    return Expectation("a band in which f^(5/3) S is level, such as 0.3 to 2", fault)


def _is_usable(value: Array, f: Array) -> bool:
    return bool(5 * f[0] <= value[0] <= min(value[1], f[-1]) / 2.99 and value[1] <= 1.01 * f[-1])


def _in_band(work: Work) -> list[tuple[Array, Array]]:
    """Return f and the rows S_u, S_v and S_w in the student's band, by each method."""
    sonic = work.data.sonic
    methods = [(uvw[0].f, [raw.S for raw in uvw]) for uvw in sonic.spectra(work)]
    methods.append(sonic.windowed_pieces(work))
    chosen = work.reported.get("band")
    usable = chosen is not None and _is_usable(chosen, methods[0][0])
    found = []
    for (low, high), (f, rows) in itertools.product([chosen] if usable else USUAL_BANDS, methods):
        inside = (f >= low) & (f <= high)
        if inside.sum() >= 5:
            found.append((f[inside], np.array([S[inside] for S in rows])))
    return found


def _binned(f: Array, S: Array) -> tuple[Array, Array]:
    counts = spectral.log_bin_counts(f, 15)
    means = np.add.reduceat(np.vstack([f, S]), np.cumsum(counts) - counts, axis=1) / counts
    return means[0], means[1:]


def slopes(work: Work) -> Expectation:
    """A fit to raw values weights the top of the band, and one to smoothed values does not."""
    spectra = _in_band(work)
    fits = [
        np.polyfit(np.log(f), np.log(S.T), 1)[0] for raw in spectra for f, S in (raw, _binned(*raw))
    ]
    log_f = np.log(spectra[0][0])
    error = np.pi / np.sqrt(6) / (log_f.std() * np.sqrt(log_f.size))
    # Other estimates share most of their chance error with these, but not all.
    return among(fits, margin=0.02 + 3 * error)


def ratios(work: Work) -> Expectation:
    spectra = _in_band(work)
    found = []
    for f, S in spectra:
        smooth = _binned(f, S)[1]
        for level in (S @ f ** (5 / 3), S.sum(axis=1), np.mean(smooth / smooth[0], axis=1)):
            found.append(level[1:] / level[0])
    return among(found, 0.01 + 2 * np.sqrt(2 / spectra[0][0].size))


def isotropic(work: Work) -> Expectation:
    """Admit what follows from the true ratios, and what follows from the reported ones.

    Either verdict is right on a ratio that lies between 1.5 and 4 standard errors from 4/3.
    """
    error = 4 / 3 * np.sqrt(2 / _in_band(work)[0][0].size)
    true = np.asarray(ratios(work).typical)
    right = []
    for pair in (true, work.reported.get("ratios", true)):
        distances = np.abs(pair - 4 / 3) / error
        verdicts = [[True] * int(d < 4) + [False] * int(d > 1.5) for d in distances]
        right += [ISOTROPIC[v, w] for v, w in itertools.product(*verdicts)]
    return one_of(
        *dict.fromkeys(right),
        advice="Compare the distance of each ratio from 4/3 with its standard error.",
    )


SPEED = Numbers("m/s", plausible=(-60, 60))
LOG_LOG = Figure("log", "log")
# A wrong rotation shows in task 1a, but a wrong cleaning may show only at high frequencies.
SPECTRUM_SLIPS = (*CONVENTIONS, *carrying(BADLY_ROTATED))

TASKS = (
    Task(
        "1a",
        5,
        (
            Report(
                "means",
                replace(SPEED, shape=(3,), layout="those along the instrument's three axes"),
                means,
                (CODES_KEPT, CENTIMETRES, ZERO_GAPS),
            ),
            Report(
                "mean_speed",
                SPEED,
                lambda work: near(mean_speeds(work), 0.01),
                (*carrying(ZERO_GAPS, BADLY_DESPIKED), CENTIMETRES),
            ),
            Report(
                "variances",
                Numbers("(m/s)²", (3,), "those of u, v and w", plausible=(0, 50)),
                variances,
                (*PREPARATION, STANDARD_DEVIATION, MEAN_KEPT, wrong_unit("(cm/s)²", "(m/s)²", 1e4)),
                weight=3,
            ),
        ),
    ),
    Task(
        "1b",
        4,
        (
            Report(
                "u_star",
                Numbers("m/s", plausible=(0, 5)),
                u_star,
                (SQUARE_ROOT, *carrying(ZERO_GAPS, BADLY_ROTATED), CENTIMETRES),
            ),
        ),
    ),
    Task(
        "1c",
        5,
        (
            Report("raw_spectra", LOG_LOG, raw_spectra, SPECTRUM_SLIPS),
            Report(
                "averaged_spectra",
                LOG_LOG,
                averaged_spectra,
                (*CONVENTIONS, *FROM_PREPARATION, AMPLITUDE_MEAN, LOG_MEAN),
            ),
        ),
    ),
    Task(
        "1d",
        6,
        (
            Report(
                "smoothed_spectra",
                LOG_LOG,
                smoothed_spectra,
                (LOG_MEAN, WRONG_BINS, *SPECTRUM_SLIPS, AMPLITUDE_MEAN),
                weight=3,
            ),
            Report(
                "band",
                Numbers("Hz", (2,), "the lower and the upper end", plausible=(0, 100)),
                band,
                weight=0.5,
            ),
            Report(
                "slopes",
                Numbers("", (3,), "those of u, v and w"),
                slopes,
                (SIGN, *FROM_PREPARATION),
                weight=0.5,
            ),
            Report(
                "ratios",
                Numbers("", (2,), "S_v/S_u and S_w/S_u", plausible=(0, 100)),
                ratios,
                (INVERTED, *FROM_PREPARATION),
                weight=1.5,
            ),
            Report("isotropic", Choice(tuple(ISOTROPIC.values())), isotropic, weight=0.5),
        ),
    ),
)
