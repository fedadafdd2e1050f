"""A1 as the lessons would do it, with one slip at a time, which is carried through the sheet."""

from functools import partial

import numpy as np
import pandas as pd
from assignments.fairness import Mistake
from matplotlib.figure import Figure
from scipy import ndimage, signal

from course_utils import spectral, wind

_READ = {}
_AXES = Figure().add_subplot()  # New axes take longer than the sums that are drawn in them.


class Student:
    """Each method is a part of the sheet. `slip` names what goes wrong."""

    def __init__(self, mine, slip):
        self.mine, self.given, self.report, self.slip = mine, mine.given, mine.report, slip

    def table(self, key):
        path = self.mine.files[key]
        if path.name not in _READ:
            if len(_READ) > 4:
                _READ.clear()
            separator = next(s for s in ",;\t" if s in path.read_text()[-30:])
            _READ[path.name] = pd.read_csv(path, sep=separator, comment="#")
        return _READ[path.name].iloc[:, 1:].to_numpy().T.copy()

    def figure(self, name, curves, xscale="log", yscale="log"):
        scales = ("linear", "linear") if self.slip == "linear axes" else (xscale, yscale)
        label = "" if self.slip == "no labels" else "a label"
        _AXES.set(xscale=scales[0], yscale=scales[1], xlabel=label, ylabel=label)
        _AXES.relim()
        lines = [line for x, y in curves for line in _AXES.plot(x, y)]
        self.report(name, _AXES)
        for line in lines:
            line.remove()

    def spectrum(self, x, fs, pieces=1):
        fs = 1 if self.slip == "fs = 1" else fs
        n = len(x) // pieces
        f = np.fft.rfftfreq(n, 1 / fs)[1:]
        S = 2 / n / fs * np.abs(np.fft.rfft(x[: n * pieces].reshape(pieces, n))[:, 1:]) ** 2
        S = np.sqrt(S).mean(axis=0) ** 2 if self.slip == "amplitudes" else S.mean(axis=0)
        if self.slip == "omega":
            return 2 * np.pi * f, S / (2 * np.pi)
        factors = {"half": 0.5, "double": 2, "2 pi": 0.5 / np.pi, "no fs": fs, "no N": n}
        factors |= {"no df": fs / n, "bare": n * fs / 2}
        return f, S * factors.get(self.slip, 1)

    def smooth(self, f, S):
        if self.slip == "linear bins":
            return [[part.mean() for part in np.array_split(x, 200)] for x in (f, S)]
        if self.slip == "log mean":
            f, logs = spectral.log_bin(f, np.log(S))
            return f, np.exp(logs)
        return spectral.log_bin(f, S)

    def statistics(self):
        xyz = self.table("sonic")
        if self.slip == "zeros":
            xyz[np.abs(xyz) > 900] = 0
        if self.slip != "codes":
            xyz = xyz[:, np.abs(xyz[0]) < 900]
        if self.slip == "running median":
            xyz = np.array([signal.medfilt(x, 5) for x in xyz])
        elif self.slip == "clipped":
            xyz = np.array([x.clip(x.mean() - 5 * x.std(), x.mean() + 5 * x.std()) for x in xyz])
        elif self.slip != "spikes":
            median = ndimage.median_filter(xyz, (1, 3))
            xyz = np.where(np.abs(xyz - median) > 5 * xyz.std(axis=1)[:, None], median, xyz)
        self.uvw = np.array(wind.rotate(*xyz))
        if self.slip == "no rotation":
            self.uvw = xyz
        if self.slip == "yaw only":
            self.uvw = np.array([*wind.rotate(*xyz[:2], 0 * xyz[2])[:2], xyz[2]])
        if self.slip in ("in place", "turned back"):
            self.uvw = self.rotated_wrongly(*xyz)
        self.U, self.u_star = self.uvw[0].mean(), wind.friction_velocity(*self.uvw)
        self.u_star **= 2 if self.slip == "square root" else 1
        self.u_star *= 1.21 if self.slip == "unknown" else 1
        variances = {"std": self.uvw.std(axis=1), "mean square": np.mean(self.uvw**2, axis=1)}
        unit = 100 if self.slip == "cm/s" else 1
        self.report("means", unit * xyz.mean(axis=1))
        self.report("mean_speed", unit * self.U)
        self.report("variances", unit**2 * variances.get(self.slip, self.uvw.var(axis=1)))
        self.report("u_star", unit * self.u_star)

    def rotated_wrongly(self, u, v, w):
        def turn(a, b):
            angle = np.arctan2(b.mean(), a.mean()) * (-1 if self.slip == "turned back" else 1)
            new = a * np.cos(angle) + b * np.sin(angle)
            return new, b * np.cos(angle) - (new if self.slip == "in place" else a) * np.sin(angle)

        u, v = turn(u, v)
        u, w = turn(u, w)
        return np.array([u, v, w])

    def spectra(self):
        raw = [self.spectrum(x, self.given["fs"]) for x in self.uvw]
        self.figure("raw_spectra", raw)
        self.figure("averaged_spectra", [self.spectrum(x, self.given["fs"], 6) for x in self.uvw])
        line = [0.1, 10], [1, 100 ** (-5 / 3)]
        self.figure("smoothed_spectra", [*(self.smooth(*one) for one in raw), line])
        f = spectral.frequencies(self.uvw.shape[1], 1 / self.given["fs"])
        band = (f > 0.3) & (f < 2)
        S = np.array([S[band] for _, S in raw])
        slopes, levels = np.polyfit(np.log(f[band]), np.log(S.T), 1)[0], S @ f[band] ** (5 / 3)
        ratios = levels[1:] / levels[0]
        self.report("band", [0.3, 2])
        self.report("slopes", -slopes if self.slip == "sign" else slopes)
        self.report("ratios", 1 / ratios if self.slip == "inverted" else ratios)

    def long_term(self):
        (speed,) = self.table("wind")
        speed = np.where(speed < 99, speed, 0) if "zeros" in str(self.slip) else speed
        speed = speed if self.slip == "99.99" else speed[speed < 99]
        self.report(
            "long_term_moments", [speed.mean(), speed.std() if self.slip == "std" else speed.var()]
        )
        step = 600 if self.slip == "600 s" else 3600
        f, S = self.spectrum(speed, 1 if self.slip == "hours" else 1 / step)
        height = S if self.slip == "no f" else f * S
        yscale = "log" if self.slip == "log area" else "linear"
        self.figure("long_term_raw", [(f, height)], yscale=yscale)
        self.figure("long_term_smoothed", [self.smooth(f, height)], yscale=yscale)
        days = 1 / spectral.frequencies(speed.size, step / 86400)
        centres, heights = spectral.log_bin(1 / days, height)
        self.report("highest_peak", 1 / centres[heights.argmax()])
        shortest, longest = self.given["periods"]
        self.report("band_variance", S[(days > shortest) & (days < longest)].sum() * f[0])

    def autoregressive(self):
        c, n = np.array(self.given["ar_c"]), self.given["ar_n"]
        dt = 1 if self.slip == "fs = 1" else self.given["ar_dt"]
        rng, start = np.random.default_rng(n), (1 - c**2) ** (-1 if self.slip == "start" else -0.5)
        start = np.ones(3) if self.slip == "unit start" else start
        kicks = rng.random((3, n)) if self.slip == "uniform" else rng.normal(size=(3, n))
        kicks *= np.sqrt(1 - c[:, None] ** 2) if self.slip == "unit variance" else 1
        kicks[:, 0] *= 0 if self.slip == "zero start" else start
        X = np.array([signal.lfilter([1], [1, -one], row) for one, row in zip(c, kicks)])
        self.report("ar_start", start)
        self.report("ar_series", X)
        self.report("ar_moments", [X.mean(1), X.std(1) if self.slip == "std" else X.var(1)])
        lags = np.arange(50)
        rhos = [*(spectral.autocorrelation(x, 49) for x in X), *(one**lags for one in c)]
        self.figure("ar_autocorrelations", [(dt * lags, rho) for rho in rhos], "linear", "linear")
        f = spectral.frequencies(1000, dt)
        exact = [(f, spectral.ar1_spectrum(f, one, dt)) for one in c]
        self.figure("ar_spectra", [*(self.smooth(*self.spectrum(x, 1 / dt)) for x in X), *exact])
        self.report("ar_exponent", 2 if self.slip == "sign" else -2)
        steps = {"log10": -1 / np.log10(c), "rectangles": 1 / (1 - c)}
        self.report("integral_times", dt * steps.get(self.slip, -1 / np.log(c)))

    def synthesis(self):
        dt, n = self.given["dt"], round(self.given["duration"] / self.given["dt"])
        f = spectral.frequencies(n, dt)
        S = wind.kaimal(f, self.given["height"], abs(self.U), self.u_star)
        S /= 2 if self.slip == "52.5" else 1
        c = spectral.random_coefficients(lambda _: S, n, dt, rng=n)
        c = c.real if self.slip == "real" else c
        c *= {"stray 2 pi": (2 * np.pi) ** -0.5, "ifft": 1 / n}.get(self.slip, 1)
        u = np.fft.irfft(c, n, norm="forward") + (0 if self.slip == "no mean" else abs(self.U))
        self.report("wind_series", u)
        self.figure("wind_plot", [(dt * np.arange(n), u)], "linear", "linear")
        self.figure("recovered_spectrum", [self.smooth(*self.spectrum(u, 1 / dt)), (f, S)])


PARTS = {
    "s": Student.statistics,
    "1": Student.spectra,
    "2": Student.long_term,
    "3": Student.autoregressive,
    "4": Student.synthesis,
}


def solve(mine, slip=None, parts="s1234"):
    student = Student(mine, slip)
    for part in parts:
        PARTS[part](student)


MISTAKES = [
    Mistake(name, report, partial(solve, slip=slip, parts=parts))
    for slip, parts, name, report in [
        ("codes", "s14", "missing-value code kept", "means"),
        ("spikes", "s14", "spikes not removed", "variances"),
        ("no rotation", "s14", "not rotated", "mean_speed"),
        ("yaw only", "s14", "not rotated", "variances"),
        ("in place", "s14", "rotated wrongly", None),
        ("turned back", "s14", "rotated wrongly", None),
        ("running median", "s14", "despiked wrongly", None),
        ("clipped", "s14", "despiked wrongly", None),
        ("zeros", "s124", "gaps filled with 0", None),
        ("cm/s", "s4", "wrong unit", "means"),
        ("std", "s23", "standard deviation for variance", "variances"),
        ("mean square", "s", "mean not removed", "variances"),
        ("square root", "s4", "square root for fourth root", "u_star"),
        ("half", "s1234", "two-sided spectrum", "raw_spectra"),
        ("double", "s1234", "spectrum doubled", "raw_spectra"),
        ("fs = 1", "s1234", "time step left out", "raw_spectra"),
        ("omega", "s1234", "ω for f", "raw_spectra"),
        ("2 pi", "s1234", "factor 2π", "raw_spectra"),
        ("no fs", "s1234", "not divided by fs", "raw_spectra"),
        ("no N", "s1234", "not divided by N", "raw_spectra"),
        ("no df", "s1234", "not divided by Δf", "raw_spectra"),
        ("bare", "s1234", "not scaled", "raw_spectra"),
        ("no labels", "s12", "axes not labelled", "raw_spectra"),
        ("linear axes", "s12", "wrong scales", "raw_spectra"),
        ("amplitudes", "s1", "amplitudes averaged", "averaged_spectra"),
        ("log mean", "s1234", "logarithms averaged", "smoothed_spectra"),
        ("linear bins", "s1234", "wrong bins", "smoothed_spectra"),
        ("sign", "s13", "wrong sign", "slopes"),
        ("inverted", "s1", "ratio upside down", "ratios"),
        ("99.99", "2", "99.99 kept as a speed", "long_term_moments"),
        ("hours", "2", "frequency not in Hz", "long_term_raw"),
        ("later zeros", "s12", "gaps filled with 0", None),
        ("600 s", "2", "wrong time step", "long_term_raw"),
        ("no f", "2", "S for f S", "long_term_raw"),
        ("log area", "2", "wrong scales", "long_term_raw"),
        ("start", "3", "variance for standard deviation", "ar_start"),
        ("unit start", "3", "start as small as a kick", "ar_start"),
        ("zero start", "3", "series starts at 0", "ar_series"),
        ("uniform", "3", "uniform kicks", "ar_series"),
        ("unit variance", "3", "kicks of the wrong size", "ar_series"),
        ("log10", "3", "log₁₀ for ln", "integral_times"),
        ("rectangles", "3", "lag 0 counted in full", "integral_times"),
        ("52.5", "s4", "half the variance", "wind_series"),
        ("stray 2 pi", "s4", "2π in the coefficients", "wind_series"),
        ("ifft", "s4", "coefficients scaled wrongly", "wind_series"),
        ("real", "s4", "real coefficients", "wind_series"),
        ("no mean", "s4", "mean wind left out", "wind_series"),
    ]
]
