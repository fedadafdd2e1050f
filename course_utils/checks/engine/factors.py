"""Write a factor between two results as a physicist would."""

import math
from fractions import Fraction

import numpy as np

_CONSTANTS = {"2π": 2 * np.pi, "π": np.pi, "g": 9.81, "ln 10": np.log(10)}
POWERS = [1, -1, 2, -2, 0.5, -0.5]


def raised(symbol: str, power: float) -> str:
    base = f"({symbol})" if symbol in ("2π", "ln 10") and power != 1 else symbol
    text = {1: base, 2: f"{base}²", 0.5: f"√{base}"}[abs(power)]
    return text if power > 0 else f"1/{text}"


def in_words(factor: float, rtol: float, simple: bool) -> str:
    """Write a factor with π, g and small fractions. Unless it must be `simple`, digits will do."""
    symbols = [("", 1.0), ("√2", 2**0.5)]
    symbols += [(raised(s, p), value**p) for p in POWERS for s, value in _CONSTANTS.items()]
    if factor < 0 and (size := in_words(-factor, rtol, simple)):
        return f"−{size}"
    for fraction in (Fraction(n) ** power for n in (1, -1, 2, 4, 3, 8, -2) for power in (1, -1)):
        for symbol, value in symbols:
            if math.isclose(factor, fraction * value, rel_tol=max(rtol, 1e-4)):
                return " × ".join(filter(None, [str(fraction) * (fraction != 1), symbol])) or "1"
    return "" if simple else f"{factor:.4g}"
