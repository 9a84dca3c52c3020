"""Python's values as the command takes them: instances, tables and options."""

from __future__ import annotations

import datetime
import decimal
import json
import math
import numbers
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

from ._native import InputError

# The first of the whole numbers that a cell cannot hold as one.
_TOO_LARGE = 2**63

_UNNAMED = re.compile(r"Unnamed: \d+")


def instance_arguments(instance: object) -> dict[str, str]:
    """The keyword by which a session takes this instance."""
    if instance is None:
        return {}
    if isinstance(instance, (str, bytes, os.PathLike)):
        return {"path": os.fsdecode(instance)}
    if is_frame(instance):
        return _frames([("", instance)])
    if isinstance(instance, Mapping):
        if any(is_frame(value) for value in instance.values()):
            return _frames(instance.items())
        return {"json": dumps(instance, "the instance")}
    if isinstance(instance, (list, tuple)) and instance:
        if all(isinstance(item, Mapping) for item in instance):
            # Several instances in the JSON layout, or the rows of a table.
            if "jobs" in instance[0]:
                return {"json": dumps(instance, "the instance")}
            return _frames([("", instance)])
        return _frames((f"Sheet{n}", table) for n, table in enumerate(instance, 1))
    raise InputError(
        f"{instance!r:.60} is no instance: give a path, a dict in the JSON layout, "
        "a data frame, or a dict of frames by name"
    )


def is_frame(value: object) -> bool:
    """Whether it is a data frame of pandas or Polars, neither of which is imported."""
    if type(value).__name__ == "LazyFrame":
        raise InputError("a LazyFrame has no rows yet: give its collect()")
    has_rows = hasattr(value, "itertuples") or hasattr(value, "iter_rows")
    return has_rows and hasattr(value, "columns")


def dumps(value: object, what: str) -> str:
    """JSON, also of NumPy's numbers and arrays."""

    def plain(other: Any) -> object:
        if isinstance(other, numbers.Integral):
            return int(other)
        if isinstance(other, (decimal.Decimal, numbers.Real)):
            number = float(str(other) if hasattr(other, "dtype") else other)
            return int(number) if number.is_integer() else number
        if isinstance(other, Mapping):
            return dict(other)
        if isinstance(other, os.PathLike):
            return os.fspath(other)
        if hasattr(other, "tolist"):
            return other.tolist()
        raise TypeError(f"{other!r:.60} is no number, text, list or dict")

    try:
        return json.dumps(value, default=plain, allow_nan=False)
    except (TypeError, ValueError) as cause:
        raise InputError(f"{what}: {cause}") from None


def _frames(tables: Iterable[tuple[object, Any]]) -> dict[str, str]:
    sheets = []
    for name, table in tables:
        origin = f"the tables, `{name}`" if name else "the tables"
        rows = enumerate(_rows(table, origin), 1)
        cells = [[_cell(value, origin, line) for value in row] for line, row in rows]
        sheets.append([str(name), cells])
    return {"frames": json.dumps(sheets)}


def _rows(table: Any, origin: str) -> list[Iterable[object]]:
    """The headings, and then the rows."""
    if isinstance(table, list) and all(isinstance(row, Mapping) for row in table):
        keys = list(dict.fromkeys(key for row in table for key in row))
        return [keys, *([row.get(key) for key in keys] for row in table)]
    if not is_frame(table):
        raise InputError(f"{origin}: this is no data frame, and no list of dicts")
    if hasattr(table, "iter_rows"):
        return [table.columns, *table.iter_rows()]
    if table.columns.nlevels > 1:
        raise InputError(f"{origin}: its columns have several levels: flatten them")
    # pandas makes these up for a sheet's empty headings.
    headings = [None if _UNNAMED.fullmatch(str(one)) else one for one in table.columns]
    index, rows = table.index, list(table.itertuples(index=False, name=None))
    # An index holds data, unless it is only the rows' numbers.
    is_plain = index.names == [None] and (index.dtype.kind in "iu" or index.empty)
    is_copy = all(name is not None and name in headings for name in index.names)
    if not is_plain and not is_copy:
        labels = index if index.nlevels > 1 else zip(index)
        rows = [(*label, *row) for label, row in zip(labels, rows, strict=True)]
        headings = [*index.names, *headings]
    # So are the numbers of columns that were read without a header.
    return rows if headings == list(range(len(headings))) else [headings, *rows]


def _cell(value: Any, origin: str, line: int) -> object:
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(value, (str, bool)):
        return value
    if isinstance(value, datetime.date):
        return {"date": value.isoformat()}
    if isinstance(value, datetime.time):
        return value.isoformat().removesuffix(":00") if not value.tzinfo else str(value)
    if isinstance(value, datetime.timedelta):
        if value and abs(value) < datetime.timedelta(milliseconds=1):
            raise InputError(
                f"{origin}, line {line}: {value} is less than a millisecond: "
                "give to_timedelta its unit"
            )
        seconds = value.total_seconds()
        return {"seconds": seconds} if seconds >= 0 else f"{seconds} s"
    if isinstance(value, (list, tuple, set, frozenset)):
        words = list(map(str, value))
        if any(re.search("[,;]", word) for word in words):
            raise InputError(
                f"{origin}, line {line}: a name in {value!r:.60} has a comma or a "
                "semicolon, which would split it: rename it, or drop the column"
            )
        return ", ".join(words if isinstance(value, (list, tuple)) else sorted(words))
    if hasattr(value, "dtype"):
        if value.dtype.kind in "mM":
            value = value.astype(f"{value.dtype.kind}8[us]")
        elif value.dtype.kind == "f" and value.ndim == 0:
            # A float32 prints as what was typed, but does not convert to it.
            return _cell(float(str(value)), origin, line)
        return _cell(value.tolist(), origin, line)
    if isinstance(value, numbers.Integral):
        return int(value) if abs(int(value)) < _TOO_LARGE else str(value)
    if isinstance(value, (numbers.Real, decimal.Decimal)):
        number = float(value)
        return (
            None if math.isnan(number) else number if math.isfinite(number) else "inf"
        )
    # Such as a UUID. Where a number or a date is needed, its text is refused.
    return str(value)


def plan_fields(plan: Any) -> Mapping[str, object] | None:
    """A plan as a result's JSON, if it is that, its rows, or their frame."""
    if isinstance(plan, Mapping):
        return plan
    if is_frame(plan):
        headings, *rows = map(list, _rows(plan, "start_from"))
        plan = [dict(zip(headings, row, strict=True)) for row in rows]
    if not isinstance(plan, list) or not all(isinstance(r, Mapping) for r in plan):
        return None

    def plain(row: Mapping[str, object], line: int) -> dict[str, object]:
        cells = ((key, _cell(value, "start_from", line)) for key, value in row.items())
        # A frame has floats wherever a column has a gap.
        return {
            key: int(cell) if isinstance(cell, float) and cell.is_integer() else cell
            for key, cell in cells
            if cell is not None
        }

    return {"schedule": [plain(row, line) for line, row in enumerate(plan, 2)]}


def flags(options: Mapping[str, object]) -> list[str]:
    """`plan_start=date` as `--plan-start=2027-01-07`. None and False are left out."""
    words = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if value is True:
            words.append(flag)
        elif isinstance(value, Mapping):
            words += [f"{flag}={key}={_item(flag, one)}" for key, one in value.items()]
        elif isinstance(value, (list, tuple)):
            words += [f"{flag}={_item(flag, one)}" for one in value]
        elif value is not None and value is not False:
            words.append(f"{flag}={_word(value)}")
    return words


def _item(flag: str, value: object) -> str:
    """A comma would end a heading, which is also known with a space in its place."""
    word = _word(value)
    return word.replace(",", " ") if flag in ("--columns", "--ignore") else word


def _word(value: object) -> str:
    if isinstance(value, datetime.timedelta):
        return str(value.total_seconds())
    if isinstance(value, datetime.date):
        return value.isoformat()
    return os.fsdecode(value) if isinstance(value, os.PathLike) else str(value)
