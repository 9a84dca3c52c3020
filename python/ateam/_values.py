"""The values of NumPy, pandas and Polars as Python's own. None of them is imported."""

from __future__ import annotations

import datetime
import decimal
import math
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any

from ._native import InputError

_MISSING = ("NoneType", "NAType", "NaTType", "MaskedConstant")


def is_frame(value: object) -> bool:
    """Whether it is a data frame of pandas or Polars."""
    if type(value).__name__ == "LazyFrame":
        raise InputError("a LazyFrame has no rows yet: give its collect()")
    has_rows = hasattr(value, "itertuples") or hasattr(value, "iter_rows")
    return has_rows and hasattr(value, "columns")


def plain(value: Any) -> object:
    """The value in one of Python's own types, or itself if none fits.

    Every kind of missing value becomes None, a whole number an int, and a collection a
    list or a dict, whose items are left as they are. Raises ValueError for a length of
    time that has no sure meaning.
    """
    if type(value).__name__ in _MISSING:
        return None
    if isinstance(value, str):
        # This gives an enum's value, where `str` would give its name.
        return str.__str__(value)
    if isinstance(value, bool) or is_frame(value):
        return value
    if isinstance(value, (bytes, os.PathLike)):
        return os.fsdecode(value)
    # This comes before the numbers, as NumPy counts a timedelta64 among the integers.
    if getattr(value, "ndim", None) == 0:
        return _numpy_scalar(value[()])
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, (numbers.Real, decimal.Decimal)):
        number = float(value)
        if math.isnan(number):
            return None
        return round(value) if number.is_integer() else number
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, (set, frozenset)):
        return sorted(value, key=str)
    return list(value) if isinstance(value, Iterable) else value


def _numpy_scalar(value: Any) -> object:
    kind = value.dtype.kind if hasattr(value, "dtype") else None
    if kind == "f":
        # A float32 prints as what was typed, but does not convert to it.
        return plain(float(str(value)))
    if kind not in ("m", "M"):
        return plain(value.item() if kind else value)
    if str(value) == "NaT":
        return None
    if kind == "M":
        is_day = value.dtype.name.endswith("[D]")
        return (value if is_day else value.astype("M8[us]")).item()
    length = value.astype("m8[us]").item()
    is_vague = value.dtype.name.endswith(("64", "[Y]", "[M]"))
    if is_vague or not isinstance(length, datetime.timedelta) or (value and not length):
        raise ValueError(f"{value!r} is no usable length: give it a unit such as 'h'")
    return length


def with_unit(length: datetime.timedelta) -> str:
    """A length as text. With its unit it cannot be taken for a time of the instance."""
    return f"{length.total_seconds():f}".rstrip("0").rstrip(".") + "s"
