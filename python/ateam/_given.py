"""Python's values as the command takes them: instances, tables and options."""

from __future__ import annotations

import datetime
import json
import math
import os
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

from ._native import InputError
from ._values import is_frame, plain, with_unit

# The first of the whole numbers that a cell cannot hold as one.
_TOO_LARGE = 2**63

_UNNAMED = re.compile(r"Unnamed: \d+")


def instance_arguments(instance: object, ignored: Collection[str]) -> dict[str, str]:
    """The keyword by which a session takes this instance.

    `ignored` names the columns and the tables that are left out.
    """
    if instance is None:
        return {}
    if isinstance(instance, (str, bytes, os.PathLike)):
        return {"path": os.fsdecode(instance)}
    if is_frame(instance):
        return _frames([("", instance)], ignored)
    if isinstance(instance, Mapping):
        if any(is_frame(value) for value in instance.values()):
            return _frames(instance.items(), ignored)
        return {"json": dumps(instance, "the instance")}
    if isinstance(instance, (list, tuple)) and instance:
        if all(isinstance(item, Mapping) for item in instance):
            # Several instances in the JSON layout, or the rows of a table.
            if "jobs" in instance[0]:
                return {"json": dumps(instance, "the instance")}
            return _frames([("", instance)], ignored)
        tables = ((f"Sheet{n}", table) for n, table in enumerate(instance, 1))
        return _frames(tables, ignored)
    raise InputError(
        f"{instance!r:.60} is no instance: give a path, a dict in the JSON layout, "
        "a data frame, or a dict of frames by name"
    )


def dumps(value: object, what: str, *, has_durations: bool = False) -> str:
    """JSON, also of NumPy's numbers and arrays. An error names the place of the fault.

    A timedelta is refused, unless the reader of the text knows durations.
    """

    def convert(other: object) -> object:
        simple = plain(other)
        if isinstance(simple, datetime.timedelta) and has_durations:
            return with_unit(simple)
        if isinstance(simple, (datetime.timedelta, datetime.date)):
            raise TypeError(
                f"{simple} has no place in the JSON layout, whose times have no unit: "
                "give a number in the unit of the others, or give tables"
            )
        # A gap in the data must not pass for a None, which asks for the default.
        if simple is None:
            raise TypeError(f"{other!r} is a missing value: fill it in, or remove it")
        if simple is other or isinstance(other, (set, frozenset)):
            raise TypeError(f"{other!r:.60} is no number, text, list or dict")
        return simple

    encode = json.JSONEncoder(default=convert, allow_nan=False).encode

    def faults(part: Any, place: str) -> Iterator[str]:
        try:
            encode(part)
        except (TypeError, ValueError) as cause:
            # A value that holds itself has no innermost fault.
            if isinstance(part, (dict, list, tuple)) and "Circular" not in str(cause):
                for key in part if isinstance(part, dict) else range(len(part)):
                    yield from faults(part[key], f"{place}[{key!r}]")
            yield f"{place}: {cause}"

    try:
        return encode(value)
    except (TypeError, ValueError) as cause:
        raise InputError(next(faults(value, what), f"{what}: {cause}")) from None


def _frames(
    tables: Iterable[tuple[object, Any]], ignored: Collection[str]
) -> dict[str, str]:
    left_out = {name.casefold() for names in ignored for name in names.split(",")}
    sheets = []
    for name, table in tables:
        origin = f"the tables, `{name}`" if name else "the tables"
        rows = list(map(list, _rows(table, origin)))
        for line, row in enumerate(rows, 1):
            for column, value in enumerate(row):
                try:
                    row[column] = _cell(value)
                except ValueError as cause:
                    heading = str(rows[0][column])
                    if left_out.isdisjoint([heading.casefold(), str(name).casefold()]):
                        place = f"{origin}, line {line}, `{heading}`"
                        raise InputError(f"{place}: {cause}") from None
                    row[column] = str(value)
        sheets.append([str(name), rows])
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


def _cell(given: object) -> object:
    """A cell as a session takes it. Raises ValueError if no cell can hold the value."""
    value = given.decode() if isinstance(given, bytes) else plain(given)
    if value is None or isinstance(value, (str, bool)):
        return value
    if isinstance(value, int):
        return value if abs(value) < _TOO_LARGE else str(value)
    if isinstance(value, float):
        return value if math.isfinite(value) else "inf"
    if isinstance(value, datetime.date):
        return {"date": value.isoformat()}
    if isinstance(value, datetime.time):
        return value.isoformat().removesuffix(":00") if not value.tzinfo else str(value)
    if isinstance(value, datetime.timedelta):
        if value and abs(value) < datetime.timedelta(milliseconds=1):
            raise ValueError(
                f"{value} is less than a millisecond: give to_timedelta its unit"
            )
        seconds = value.total_seconds()
        return {"seconds": seconds} if seconds >= 0 else f"{seconds} s"
    if isinstance(value, list):
        # A comma could also be a part of one name.
        return "; ".join(_listed(item, value) for item in value)
    if isinstance(value, dict) or is_frame(value):
        raise ValueError(f"a cell cannot hold `{value!r:.60}`: give each part a column")
    # Such as a UUID. Where a number or a date is needed, its text is refused.
    return str(value)


def _listed(given: object, whole: list[object]) -> str:
    """An item of a list in a cell, as text."""
    item = plain(given)
    # To skip a gap would shift a list of times against its list of machines.
    if item is None or (isinstance(item, str) and not item.strip()):
        raise ValueError(
            f"{whole!r:.60} has a missing value: fill it in, or take it out of the list"
        )
    if isinstance(item, (list, dict)):
        raise ValueError(f"{whole!r:.60} is nested: give a flat list")  # noqa: TRY004
    # As for a lone timedelta, the plan counts seconds only if some time needs them.
    minute = datetime.timedelta(minutes=1)
    if isinstance(item, datetime.timedelta) and not item % minute:
        return f"{item // minute} min"
    word = _word(item)
    if re.search("[,;]", word):
        raise ValueError(
            f"a name in {whole!r:.60} has a comma or a semicolon, which would split "
            "it: rename it, or drop the column"
        )
    return word


def plan_fields(plan: Any) -> Mapping[str, object] | None:
    """A plan as a result's JSON, if it is that, its rows, or their frame."""
    if isinstance(plan, Mapping):
        return plan
    if is_frame(plan):
        headings, *rows = map(list, _rows(plan, "start_from"))
        plan = [dict(zip(headings, row, strict=True)) for row in rows]
    if not isinstance(plan, list) or not all(isinstance(r, Mapping) for r in plan):
        return None

    def fields(row: Mapping[str, object], line: int) -> dict[str, object]:
        try:
            cells = {key: _cell(value) for key, value in row.items()}
        except ValueError as cause:
            raise InputError(f"start_from, line {line}: {cause}") from None
        return {
            key: cell.get("date", cell) if isinstance(cell, dict) else cell
            for key, cell in cells.items()
            if cell is not None
        }

    return {"schedule": [fields(row, line) for line, row in enumerate(plan, 2)]}


def flags(options: Mapping[str, object]) -> list[str]:
    """`plan_start=date` as `--plan-start=2027-01-07`. None and False are left out."""
    words = []
    for name, given in options.items():
        flag = "--" + name.replace("_", "-")
        try:
            value = plain(given)
            if value is True:
                words.append(flag)
            elif isinstance(value, dict):
                pairs = (map(argument, pair) for pair in value.items())
                words += [f"{flag}={key}={_heading(flag, one)}" for key, one in pairs]
            elif isinstance(value, list):
                words += [f"{flag}={_heading(flag, argument(one))}" for one in value]
            elif given is not None and value is not False:
                words.append(f"{flag}={argument(given)}")
        except ValueError as cause:
            raise InputError(f"{flag}: {cause}") from None
    return words


def _heading(flag: str, word: str) -> str:
    """A comma would end a heading, which is also known with a space in its place."""
    is_list = flag in ("--columns", "--ignore", "--keep")
    return word.replace(",", " ") if is_list else word


def argument(given: object) -> str:
    """One value as the command takes it. Raises ValueError for anything else."""
    value = plain(given)
    if value is None:
        raise ValueError(f"{given!r} is a missing value: fill it in, or leave it out")
    if isinstance(value, (list, dict)) or is_frame(value):
        raise ValueError(f"{given!r:.60} is not one value: give a flat list or dict")
    return _word(value)


def _word(value: object) -> str:
    if isinstance(value, datetime.timedelta):
        return with_unit(value)
    return value.isoformat() if isinstance(value, datetime.date) else str(value)
