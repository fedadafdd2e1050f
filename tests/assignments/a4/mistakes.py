"""A4 with the course's own functions and one slip at a time, which is carried through the sheet."""

from functools import partial

import numpy as np
import pandas as pd
from assignments.fairness import Mistake
from matplotlib.figure import Figure
from scipy import optimize

from course_utils import fatigue, monopile, spectral, waves
from course_utils.assignments.sheets import find_sheet

F = np.arange(0.01, 1, 0.001)


def storm(mine, slip):
    table = pd.read_csv(mine.files["sea_states"], comment="#").iloc[:, 1:]
    if slip != "codes":
        table = table[table.iloc[:, 0] < 90]
    if slip not in ("codes", "spike"):
        table = table[table.iloc[:, 0].diff() < 3]
    hs, tp = table.iloc[table.iloc[:, 0].argmax()]
    return hs, table.iloc[:, 1].max() if slip == "longest period" else tp


def solve(mine, slip="", design=None):
    """Solve the sheet, by default for the pile that the site was drawn round."""
    given, report = mine.given, mine.report
    hs, tp = storm(mine, slip)
    report("storm", [hs, tp])
    slowest, fastest = given["rotor_speeds"][:: -1 if slip == "swapped" else 1]
    edges = np.array([fastest, 3 * slowest]) / 60
    window = edges * (1 if slip == "no clearance" else [1.1, 0.9])
    report("window", window * {"rpm": 60, "omega": 2 * np.pi}.get(slip, 1))
    if slip == "codes":  # Nobody carries on with waves of 99 m.
        return

    def build(D, wall):
        site = {name: given[name] for name in ("depth", "height", "top_mass", "damping")}
        return monopile.Monopile(D, wall=wall, **site)

    D, wall = design or find_sheet("A4").variant(mine.student, "", {}).data.feasible
    if slip in ("lightest", "no clearance"):
        target = window[0] * 1.01
        D = optimize.brentq(lambda D: build(D, D / 120).natural_frequencies(1)[0] - target, 3, 15)
        wall = D / 120
    pile = build(D, wall)
    report("design", [D, wall * (1000 if slip == "mm" else 1)])
    report("frequencies", pile.natural_frequencies(2) * (2 * np.pi if slip == "omega" else 1))
    if slip == "no clearance":  # The pile may well be overstressed, which is another mistake.
        return

    case = monopile.LoadCase(
        partial(waves.jonswap, hs=hs, tp=tp, gamma=given["gamma"]),
        cm={"Ca": 1, "unnamed": 2.6}.get(slip, 2),
    )
    unit = 1 if slip == "N m" else 1e6
    S = monopile.mudline_spectrum(pile, case, F) / unit**2
    report("sigma_spectral", spectral.moment(F, S) ** (1 if slip == "variance" else 0.5))
    ax = Figure().add_subplot(xlabel="f", ylabel="S")
    ax.plot(F, S)
    report("moment_spectrum", ax)

    series = spectral.synthesize(
        lambda f: np.interp(f, F, S), 7200, 0.5, amplitudes="fixed", rng=1
    ) / (np.sqrt(2) if slip == "amplitudes" else 1)
    report("moment_series", series)
    report("sigma_simulated", series.std())

    steady = given["thrust"] * (given["height"] + given["depth"] * (slip != "lever")) / unit
    duration = 600 if slip == "ten minutes" else 3600 * given["storm_hours"]
    largest = spectral.expected_maximum(F, S, duration)
    stress = (steady * (slip != "no thrust") + largest) * unit / 1e6 * D / 2 / pile.second_moment
    report("steady_moment", steady)
    report("largest_moment", largest)
    report("stress", stress * {"Pa": 1e6, "diameter": 2}.get(slip, 1))
    half = 0.5 if slip == "half ranges" else 1
    report("equivalent_range", half * fatigue.equivalent_range(series, 4, 3600))

    depth = 5000 if slip == "deep" else given["depth"]
    k = waves.wave_number([1 / tp, pile.natural_frequencies(1)[0]], depth)
    report("kc", np.pi * hs / np.tanh(k[0] * depth) / D * (2 if slip == "height" else 1))
    report("slenderness", ratios := D * k / (1 if slip == "k D" else 2 * np.pi))
    report("morison_holds", ["neither", "peak only", "both"][np.sum(ratios < 0.2)])


MISTAKES = [
    Mistake(name, report, partial(solve, slip=slip))
    for slip, name, report in [
        ("codes", "missing-value code kept", "storm"),
        ("spike", "spike kept", "storm"),
        ("longest period", "period of another hour", "storm"),
        ("no clearance", "no clearance", "window"),
        ("swapped", "rotor speeds swapped", "window"),
        ("rpm", "wrong unit", "window"),
        ("omega", "ω for f", "window"),
        ("mm", "wall in mm", "design"),
        ("N m", "wrong unit", "sigma_spectral"),
        ("Ca", "Ca for Cm", "sigma_spectral"),
        ("variance", "variance for σ", "sigma_spectral"),
        ("amplitudes", "amplitudes without the 2", "moment_series"),
        ("lever", "lever from still water", "steady_moment"),
        ("ten minutes", "ten minutes", "largest_moment"),
        ("lightest", "stress over the limit", "stress"),
        ("Pa", "wrong unit", "stress"),
        ("diameter", "diameter for radius", "stress"),
        ("no thrust", "thrust left out", "stress"),
        ("half ranges", "amplitude for range", "equivalent_range"),
        ("deep", "deep water assumed", "kc"),
        ("height", "height for amplitude", "kc"),
        ("k D", "k for 1/λ", "slenderness"),
    ]
]
