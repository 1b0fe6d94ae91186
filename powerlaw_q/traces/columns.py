"""Turn a column of numbers, datetimes or timedeltas into an array, or name its bad row."""

import datetime as dt
import decimal
import numbers
from typing import Any

import numpy as np

from powerlaw_q.checks import Array

_NUMBERS = (numbers.Real, decimal.Decimal, np.bool_)


def column(name: str, values: Any) -> Array:
    """Return `values` as a flat array of real numbers, datetime64 or timedelta64, none missing."""
    if np.ma.is_masked(values):
        refuse_rows(name, np.ma.getmaskarray(values).ravel(), "masked")
    dtype: Any = getattr(values, "dtype", None)
    # A pandas column with a time zone gives UTC when asked, and otherwise an object for each row.
    wanted = f"datetime64[{dtype.unit}]" if getattr(dtype, "tz", None) else None
    try:
        array = np.asarray(values, dtype=wanted)
    except ValueError:
        array = np.asarray(values, dtype=object)
    if array.ndim != 1:
        got = f"shape {array.shape}" if array.ndim else f"one {type(values).__name__}"
        raise ValueError(f"{name} must be one-dimensional, with one value a job, got {got}")
    if array.size and array.dtype.kind not in "biufmM":
        array = _from_objects(name, np.asarray(values, dtype=object))
    refuse_rows(name, ~np.isfinite(array), "missing or infinite", array)
    return array


def refuse_rows(name: str, wrong: Array, fault: str, values: Array | None = None) -> None:
    """Raise an error that names the first row where `wrong` holds, if there is one."""
    if wrong.any():
        row, others = int(wrong.argmax()), np.count_nonzero(wrong) - 1
        raise ValueError(
            f"{name} is {fault} in row {row}, counting from 0"
            + ("" if values is None else f" (got {values[row]})")
            + (f", and in {others:,} more" if others else "")
        )


def seconds(name: str, durations: Array) -> Array:
    """Return a new array of floats. Plain numbers keep their values."""
    if durations.dtype.kind != "m":
        return durations.astype(float)
    if np.datetime_data(durations.dtype)[0] in ("Y", "M", "generic"):
        raise ValueError(f"{name} has type {durations.dtype}, which is no fixed number of seconds")
    return durations / np.timedelta64(1, "s")


def _from_objects(name: str, objects: Array) -> Array:
    first = _kind(objects[0])
    for row, value in enumerate(objects):
        kind = _kind(value)
        if kind == first and kind not in (None, "missing"):
            continue
        where = f"row {row}, counting from 0"
        if kind == "missing":
            raise ValueError(f"{name} is missing in {where} (got {value})")
        if kind is None:
            advice = ". To read text, use read_trace" if isinstance(value, str | bytes) else ""
            raise TypeError(
                f"{name} must hold numbers, datetimes or timedeltas, but {where}, is "
                f"{value!r}{advice}"
            )
        raise TypeError(f"{name} starts with {first}, but {where}, is {kind}: {value!r}")
    if first == "a number":
        exact = all(isinstance(v, numbers.Integral) and abs(int(v)) < 2**63 for v in objects)
        return objects.astype(np.int64 if exact else float)
    return np.array([_to_numpy(value) for value in objects])


def _kind(value: Any) -> str | None:
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return "missing"
    if isinstance(value, dt.timedelta | np.timedelta64):
        return "a timedelta"
    if isinstance(value, dt.date | np.datetime64):
        zoned = isinstance(value, dt.datetime) and value.utcoffset() is not None
        return f"a datetime {'with' if zoned else 'without'} a time zone"
    if isinstance(value, _NUMBERS):
        return "missing" if value != value else "a number"
    return None


def _to_numpy(value: Any) -> Any:
    if hasattr(value, "to_numpy"):  # pandas' scalars, which hold nanoseconds
        return value.to_numpy()
    if isinstance(value, dt.timedelta | np.timedelta64):
        return np.timedelta64(value)
    if isinstance(value, dt.datetime) and value.utcoffset() is not None:
        value = value.astimezone(dt.UTC).replace(tzinfo=None)
    return np.datetime64(value)
