"""Argument checks whose messages name the argument and the cause."""

import math
import numbers
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Seed = int | np.random.SeedSequence | np.random.Generator | None

MOST_POINTS = 10**8


def positive(name: str, value: Any) -> float:
    """Return `value` as a float, if it is a finite number above zero."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be one real number, got {value!r}")
    if math.isnan(value):
        raise ValueError(f"{name} must be a number, got NaN")
    if not 0 < float(value) < math.inf:
        raise ValueError(f"{name} must be positive and finite, got {value}")
    return float(value)


def whole(name: str, value: Any, least: int = 1) -> int:
    """Return `value` as an int, if it is a whole number (1e6 counts) of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a whole number, got {value!r}")
    if not math.isfinite(value) or value != math.floor(value) or value < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, got {value}")
    return int(math.floor(value))


def points(name: str, values: ArrayLike, dtype: type = float) -> Array:
    """Return `values` as an array, refusing text, masks and sizes that would exhaust memory."""
    size = len(values) if isinstance(values, range) else np.size(values)
    if size > MOST_POINTS:
        raise ValueError(
            f"{name} holds {size:,} points, too many for memory: ask for at most "
            f"{MOST_POINTS:,} at a time, or for log-spaced points"
        )
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked values: pass {name}.compressed()")
    array = np.asarray(values)
    if array.dtype.kind == "O" and all(isinstance(v, numbers.Real) for v in array.flat):
        return array.astype(dtype)
    if array.dtype.kind not in ("biufc" if dtype is complex else "biuf"):
        kind = "numbers" if dtype is complex else "real numbers"
        raise TypeError(f"{name} must hold {kind}, got values of type {array.dtype}")
    return array.astype(dtype, copy=False)


def unwrap(values: Array) -> Any:
    """Return a Python scalar for a 0-d array, and any other array as it is."""
    return values.item() if values.ndim == 0 else values
