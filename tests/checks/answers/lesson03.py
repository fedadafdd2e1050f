import numpy as np
import pandas as pd
from scipy import integrate, signal

from course_utils import spectral


def grid_with(valid=lambda s: s < 99, empty=np.nan, nearest=round, origin=lambda t: t[0], extra=1):
    def answer(t, speed, dt):
        table = {nearest((time - origin(t)) / dt): s for time, s in zip(t, speed)}
        values = [table.get(slot, empty) for slot in range(max(table) + extra)]
        return [value if valid(value) else empty for value in values]

    return answer


def grid_by_pandas(t, speed, dt):
    rows = pd.Series(speed, index=t).replace([99.99, 999], np.nan)
    return rows.reindex(np.arange(t[0], t[-1] + dt / 2, dt), method="nearest", tolerance=dt / 2)


def grid_of_truncated_length(t, speed, dt):
    return grid_with()(t, speed, dt)[: int((t[-1] - t[0]) / dt) + 1]


def premultiplied_at(rate):
    def answer(speed, minutes):
        f, S = spectral.periodogram(speed, rate(minutes))
        return f, S * f

    return answer


def premultiplied_by_scipy(speed, minutes):
    f, S = signal.periodogram(speed, fs=1 / 60 / minutes)
    return f, f * S


def premultiplied_per_day_then_converted(speed, minutes):
    f, fS = premultiplied_at(lambda minutes: 24 * 60 / minutes)(speed, minutes)
    return list(f / 86400), list(fS)


def share_by_loop(f, S, shortest, longest, day=24 * 3600):
    inside = [s for frequency, s in zip(f, S) if shortest < 1 / frequency / day < longest]
    return sum(inside) / sum(S)


def share_by_running_sum(f, S, shortest, longest):
    below = np.r_[0, np.cumsum(S * (f[1] - f[0]))]
    low, high = np.searchsorted(f * 86400, [1 / longest, 1 / shortest])
    return (below[high] - below[low]) / below[-1]


def share_by_trapezoids(f, S, shortest, longest):
    band = (f > 1 / (longest * 86400)) & (f < 1 / (shortest * 86400))
    return np.trapezoid(S[band], f[band]) / np.trapezoid(S, f)


RIGHT = {
    "time_grid": [grid_with(), grid_by_pandas],
    "premultiplied_spectrum": [premultiplied_by_scipy, premultiplied_per_day_then_converted],
    "log_axis_area": [
        lambda f, fS: integrate.simpson(fS / f, x=f),
        lambda f, fS: sum(fS[i] * np.log(f[i + 1] / f[i]) for i in range(len(f) - 1)),
        lambda f, fS: np.sum(fS[:-1] / f[:-1] * np.diff(f)),
        lambda f, fS: 2.3 * np.trapezoid(fS, np.log10(f)),
    ],
    "variance_share": [share_by_loop, share_by_running_sum],
}

WRONG = [
    ("time_grid", "99.99 kept as a wind speed", grid_with(valid=lambda s: True)),
    ("time_grid", "99.99 kept as a wind speed", grid_with(valid=lambda s: s < 100)),
    ("time_grid", "999 kept as a wind speed", grid_with(valid=lambda s: s != 99.99)),
    ("time_grid", "gaps closed up", lambda t, speed, dt: speed[speed < 99]),
    ("time_grid", "gaps closed up", lambda t, speed, dt: np.where(speed < 99, speed, np.nan)),
    ("time_grid", "gaps filled", grid_with(empty=0)),
    ("time_grid", "calm taken as missing", grid_with(valid=lambda s: 0 < s < 99)),
    ("time_grid", "last slot missing", grid_with(extra=0)),
    ("time_grid", "first time taken as zero", grid_with(origin=lambda t: 0)),
    ("time_grid", "times not rounded", grid_with(nearest=int)),
    ("time_grid", "times not rounded", grid_of_truncated_length),
    ("time_grid", "ten minutes assumed", lambda t, speed, dt: grid_with()(t, speed, 600)),
    ("time_grid", "missing ends cut off", lambda t, s, dt: grid_with()(t[s < 99], s[s < 99], dt)),
    ("time_grid", None, grid_with(valid=lambda s: s < 40)),
    ("premultiplied_spectrum", "fs in the wrong unit", premultiplied_at(lambda m: 1 / m)),
    ("premultiplied_spectrum", "fs in the wrong unit", premultiplied_at(lambda m: 1 / m * 60)),
    ("premultiplied_spectrum", "time step for fs", premultiplied_at(lambda m: m * 60)),
    (
        "premultiplied_spectrum",
        "not multiplied by f",
        lambda speed, minutes: signal.periodogram(speed, 1 / (60 * minutes)),
    ),
    (
        "log_axis_area",
        "fS on log–log axes read as area",
        lambda f, fS: np.sum(np.log10(fS[1:]) * np.diff(np.log10(f))),
    ),
    ("log_axis_area", "log₁₀ for ln", lambda f, fS: integrate.simpson(fS, x=np.log10(f))),
    ("log_axis_area", "one f too many", lambda f, fS: np.sum(fS[1:] * np.diff(f))),
    ("log_axis_area", "widths left out", lambda f, fS: np.trapezoid(fS)),
    ("variance_share", "empty band", lambda *args: share_by_loop(*args, day=1)),
    ("variance_share", "empty band", lambda f, S, a, b: share_by_loop(f, S, b, a)),
    ("variance_share", "fS summed", lambda f, S, a, b: share_by_loop(f, f * S, a, b)),
    ("variance_share", "trapezoid rule on a raw spectrum", share_by_trapezoids),
]
