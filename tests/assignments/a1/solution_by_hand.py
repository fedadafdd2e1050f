"""A1 with NumPy and loops, written from the student's sheet alone."""

import matplotlib.pyplot as plt
import numpy as np

from course_utils import records

S_LABEL = "S [m²/s]"


def spectrum(x, fs):
    n = len(x)
    S = 2 * np.abs(np.fft.fft(x - np.mean(x))) ** 2 / (n * fs)
    return np.arange(1, n // 2) * fs / n, S[1 : n // 2]


def mean_of_pieces(x, fs, pieces):
    n = len(x) // pieces
    spectra = [spectrum(x[i * n : (i + 1) * n], fs) for i in range(pieces)]
    return spectra[0][0], np.mean([S for _, S in spectra], axis=0)


def smooth(f, S, per_decade=10):
    fs, Ss = [], []
    low = f[0]
    while low <= f[-1]:
        high = low * 10 ** (1 / per_decade)
        inside = (f >= low) & (f < high)
        if inside.any():
            fs.append(f[inside].mean())
            Ss.append(S[inside].mean())
        low = high
    return np.array(fs), np.array(Ss)


def clean(x):
    """Put the mean in place of whatever is missing or far from it."""
    x = x.copy()
    for _ in range(3):
        x[np.abs(x - np.nanmean(x)) > 5 * np.nanstd(x)] = np.nan
    return records.fill_gaps(x, 20).values


def turbulence(mine):
    fs = mine.given["fs"]
    record = records.read_sonic(mine.files["sonic"], fs=fs)
    x, y, z = clean(record.u), clean(record.v), clean(record.w)
    mine.report("means", [x.mean(), y.mean(), z.mean()])
    yaw = np.arctan2(y.mean(), x.mean())
    u1, v = x * np.cos(yaw) + y * np.sin(yaw), -x * np.sin(yaw) + y * np.cos(yaw)
    pitch = np.arctan2(z.mean(), u1.mean())
    u, w = u1 * np.cos(pitch) + z * np.sin(pitch), -u1 * np.sin(pitch) + z * np.cos(pitch)
    mine.report("mean_speed", u.mean())
    mine.report("variances", (u.var(), v.var(), w.var()))
    u_star = (np.cov(u, w)[0, 1] ** 2 + np.cov(v, w)[0, 1] ** 2) ** 0.25
    mine.report("u_star", u_star)

    for name, pieces in ("raw_spectra", 1), ("averaged_spectra", 6):
        fig, ax = plt.subplots()
        for label, series in zip("uvw", (u, v, w), strict=True):
            ax.loglog(*mean_of_pieces(series, fs, pieces), label=label)
        ax.set(xlabel="f [Hz]", ylabel=S_LABEL)
        ax.legend()
        mine.report(name, fig)

    fig, ax = plt.subplots()
    slopes, in_band = [], []
    for series in u, v, w:
        f, S = smooth(*spectrum(series, fs))
        ax.loglog(f, S, "o-")
        band = (f > 0.3) & (f < 2)
        slopes.append(np.polyfit(np.log10(f[band]), np.log10(S[band]), 1)[0])
        in_band.append(S[band])
    ax.loglog([0.1, 5], [0.1 * 0.1 ** (-5 / 3), 0.1 * 5 ** (-5 / 3)], "k--")
    ax.set(xlabel="f [Hz]", ylabel=S_LABEL)
    mine.report("smoothed_spectra", fig)
    mine.report("band", [0.3, 2])
    mine.report("slopes", slopes)
    ratios = np.array(in_band[1:]) / in_band[0]
    mine.report("ratios", ratios.mean(axis=1))
    error = ratios.mean(axis=1) * np.sqrt(2 / ((2 - 0.3) * len(u) / fs))
    v_ok, w_ok = np.abs(ratios.mean(axis=1) - 4 / 3) < 2 * error
    mine.report(
        "isotropic",
        "both" if v_ok and w_ok else "v only" if v_ok else "w only" if w_ok else "neither",
    )
    return u.mean(), u_star


def years(mine):
    record = records.read_wind_record(mine.files["wind"])
    speed = record.speed[~np.isnan(record.speed)]
    mine.report("long_term_moments", [speed.mean(), speed.var()])
    f, S = spectrum(speed, 1 / record.dt)
    f_smooth, S_smooth = smooth(f, S)
    for name, x, y in ("long_term_raw", f, S), ("long_term_smoothed", f_smooth, S_smooth):
        fig, ax = plt.subplots()
        ax.semilogx(x, x * y)
        ax.axvline(1 / 86400, color="grey")
        ax.set(xlabel="frequency (Hz)", ylabel="f S(f) (m^2/s^2)")
        mine.report(name, fig)
    mine.report("highest_peak", 1 / f_smooth[np.argmax(f_smooth * S_smooth)] / 86400)
    days = 1 / f / 86400
    short, long = mine.given["periods"]
    mine.report("band_variance", S[(days >= short) & (days <= long)].sum() * f[0])


def memory(mine):
    cs, n, dt = mine.given["ar_c"], mine.given["ar_n"], mine.given["ar_dt"]
    rng = np.random.RandomState(42)
    starts = [1 / np.sqrt(1 - c**2) for c in cs]
    series = []
    for c, start in zip(cs, starts, strict=True):
        x = [start * rng.randn()]
        for _ in range(n - 1):
            x.append(c * x[-1] + rng.randn())
        series.append(np.array(x))
    mine.report("ar_start", starts)
    mine.report("ar_series", series)
    mine.report("ar_moments", [[x.mean() for x in series], [x.var() for x in series]])

    fig, ax = plt.subplots()
    lags = np.arange(60)
    for c, x in zip(cs, series, strict=True):
        ax.plot(lags * dt, [np.corrcoef(x[: n - k], x[k:])[0, 1] for k in lags], "o")
        ax.plot(lags * dt, c**lags, "k")
    ax.set(xlabel="tau [s]", ylabel="rho")
    mine.report("ar_autocorrelations", fig)

    fig, ax = plt.subplots()
    steepest = []
    for c, x in zip(cs, series, strict=True):
        ax.loglog(*smooth(*spectrum(x, 1 / dt)), "o")
        f = np.linspace(0.001, 0.5, 500) / dt
        exact = 2 * dt / (1 + c**2 - 2 * c * np.cos(2 * np.pi * f * dt))
        ax.loglog(f, exact, "k")
        steepest.append(np.min(np.diff(np.log(exact)) / np.diff(np.log(f))))
    ax.set(xlabel="f [Hz]", ylabel="S [1/Hz]")
    mine.report("ar_spectra", fig)
    mine.report("ar_exponent", -2)
    mine.report("ar_steepest", steepest)
    mine.report("integral_times", [-dt / np.log(c) for c in cs])


def synthesis(mine, U, u_star):
    z, duration, dt = mine.given["height"], mine.given["duration"], mine.given["dt"]

    def kaimal(f):
        return u_star**2 * 105 * z / U / (1 + 33 * f * z / U) ** (5 / 3)

    n = round(duration / dt)
    f = np.arange(1, n // 2 + 1) / duration
    phases = np.random.default_rng(1).uniform(0, 2 * np.pi, f.size)
    amplitudes = np.sqrt(2 * kaimal(f) / duration)
    u = U + np.fft.ifft(np.r_[0, amplitudes * np.exp(1j * phases)], n).real * n
    mine.report("wind_series", u)
    fig, ax = plt.subplots()
    ax.plot(np.arange(n) * dt, u)
    ax.axhline(U, color="k")
    ax.set(xlabel="t [s]", ylabel="u [m/s]")
    mine.report("wind_plot", fig)
    fig, ax = plt.subplots()
    ax.loglog(*mean_of_pieces(u, 1 / dt, 6))
    ax.loglog(f, kaimal(f))
    ax.set(xlabel="f [Hz]", ylabel=S_LABEL)
    mine.report("recovered_spectrum", fig)


def solve(mine):
    U, u_star = turbulence(mine)
    years(mine)
    memory(mine)
    synthesis(mine, U, u_star)
