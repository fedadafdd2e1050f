"""Argument checks shared by the numerical packages. Each error names the argument and the cause."""

import ctypes
import os
import sys
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
Seed: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None
Spectrum: TypeAlias = Callable[[Array], ArrayLike]


def finite(name: str, values: ArrayLike) -> Array:
    """Return `values` as an array of floats, none of them NaN or infinite."""
    if np.iscomplexobj(values):
        raise ValueError(f"{name} is complex: pass real numbers.")
    try:
        if type(values) not in (float, int, np.float64, np.ndarray):  # These hide no mask.
            values = np.ma.filled(np.ma.asarray(values, dtype=float), np.nan)
        array: Array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must hold numbers, not {values!r:.60}.") from None
    if bad := np.count_nonzero(~np.isfinite(array)):
        if array.ndim == 0:
            raise ValueError(f"{name} must be a finite number, not {array}.")
        raise ValueError(f"{name} holds {bad} NaN or infinite value(s): fill or remove them first.")
    return array


def series(name: str, values: ArrayLike, shortest: int = 2) -> Array:
    """Return `values` as a finite one-dimensional array of at least `shortest` floats."""
    array = finite(name, values)
    if array.ndim != 1:
        cure = ' Pass one column, such as table["name"] or table[:, 0].' * (array.ndim == 2)
        raise ValueError(f"{name} must be one-dimensional, but its shape is {array.shape}.{cure}")
    if array.size < shortest:
        raise ValueError(f"{name} needs at least {shortest} value(s), but has {array.size}.")
    return array


def number(name: str, value: Any) -> float:
    """Return `value` as one finite float."""
    array = finite(name, value)
    if array.ndim:
        raise ValueError(f"{name} must be one number, not an array of shape {array.shape}.")
    return float(array)


def positive(name: str, value: Any) -> float:
    """Return `value` as one float above zero."""
    if (result := number(name, value)) <= 0:
        raise ValueError(f"{name} must be positive, not {value}.")
    return result


def non_negative(name: str, values: ArrayLike) -> Array:
    """Return `values` (one or many) as an array of floats, none below zero."""
    array = finite(name, values)
    if (array < 0).any():
        raise ValueError(f"{name} must not be negative, but holds {array.min():g}.")
    return array


def whole(name: str, value: Any, least: int = 1) -> int:
    """Return `value` as an integer of at least `least`. A float such as 600 / 0.1 will do."""
    exact = number(name, value)
    nearest = round(exact)
    if abs(exact - nearest) > 1e-12 * max(1, abs(nearest)) or nearest < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value}.")
    return nearest


def one_of(name: str, value: str, *choices: str) -> str:
    """Return `value` if it is among `choices`."""
    if value not in choices:
        raise ValueError(f"{name} must be {' or '.join(map(repr, choices))}, not {value!r}.")
    return value


def generator(rng: Seed) -> np.random.Generator:
    """Return the source of random numbers that `rng` stands for."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        cure = "a NumPy generator, a whole number from 0 up, or None"
        raise ValueError(f"rng must be {cure}, not {rng!r}.") from None


def spectrum_values(name: str, spectrum: Spectrum, f: Array) -> Array:
    """Return `spectrum(f)`: one finite, non-negative value for each frequency."""
    if not callable(spectrum):
        raise ValueError(f"{name} must be a function of f in Hz, such as lambda f: 1 / (1 + f**2).")
    values = non_negative(f"{name}(f)", spectrum(f))
    if values.shape not in (f.shape, ()):
        raise ValueError(f"{name}(f) has shape {values.shape}, but f has shape {f.shape}.")
    return np.broadcast_to(values, f.shape)


def require_memory(size: float, request: str, cure: str) -> None:
    """Refuse a request that needs `size` bytes if the computer has fewer."""
    if size > (installed := _installed_memory()):
        raise ValueError(
            f"{request} needs about {size / 1e9:,.1f} GB of memory, and this computer has "
            f"{installed / 1e9:.1f} GB: {cure}."
        )


def _installed_memory() -> int:
    if sys.platform == "win32":
        # MEMORYSTATUSEX is eight 64-bit words: its own length first, the physical memory second.
        status = (ctypes.c_ulonglong * 8)(64)
        ctypes.windll.kernel32.GlobalMemoryStatusEx(status)
        return status[1]
    return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
