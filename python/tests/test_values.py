"""Lengths of time, missing values and collections, in every place that takes them."""

import datetime
import decimal
import enum

import numpy as np
import pandas as pd
import pytest
from conftest import TA21

import ateam

MISSING = [
    None,
    float("nan"),
    np.float32("nan"),
    decimal.Decimal("NaN"),
    pd.NA,
    pd.NaT,
    np.datetime64("NaT", "s"),
    np.timedelta64("NaT", "s"),
    np.ma.masked,
]
EIGHT_HOURS = [
    datetime.timedelta(hours=8),
    pd.Timedelta(hours=8),
    np.timedelta64(8, "h"),
    np.timedelta64(8 * 3600 * 10**9, "ns"),
    np.array(np.timedelta64(480, "m")),
]


def row(job="A", machine="Saw", duration=1, **others):
    return {"Job": job, "Machine": machine, "Duration": duration, **others}


def shop(**operation):
    fields = {"machine": "Saw", "duration": 1} | operation
    return {"problem": "shop", "machines": ["Saw"], "jobs": [{"operations": [fields]}]}


def start_of_a_new_job(**options):
    old = ateam.solve([row()], steps=50).schedule
    rows = [row(), row("B", "Mill")]
    return ateam.solve(rows, steps=50, start_from=old, **options).schedule[1]["start"]


@pytest.mark.parametrize("length", EIGHT_HOURS)
def test_a_length_freezes_as_long_in_every_unit(length):
    for unit, start in [("s", 28_800), ("min", 480), ("h", 8)]:
        assert start_of_a_new_job(freeze_until=length, time_unit=unit) == start
    with pytest.raises(ateam.InputError, match="no unit.*--time-unit"):
        start_of_a_new_job(freeze_until=length)


@pytest.mark.parametrize("length", EIGHT_HOURS)
def test_a_length_is_never_taken_for_a_bare_number(length):
    for options in [{"target": length}, {"objective": {"makespan": length}}]:
        with pytest.raises(ateam.InputError, match="28800s"):
            ateam.solve(shop(), steps=1, **options)
    with pytest.raises(ateam.InputError, match=r"\[0\]\['duration'\]: .*no unit"):
        ateam.solve(shop(duration=length), steps=1)
    with ateam.start("jobshop-thesis", TA21) as run:
        with pytest.raises(ateam.InputError, match="`capacity` must be a whole number"):
            run.set("complete", capacity=length)
        with pytest.raises(ateam.InputError, match="`tenure` must be a whole number"):
            run.add("tabu", tenure=length)
        run.add("tabu", joins=length)
        assert 'joins = "28800s"' in run.team()


@pytest.mark.parametrize("unit", ["m8[ns]", "M8[ns]"])
def test_an_array_of_times_is_not_read_as_nanoseconds(unit):
    jobs = [{"duration": np.array([10**9, 2 * 10**9], dtype=unit)}]
    with pytest.raises(ateam.InputError, match="no unit"):
        ateam.solve({"problem": "unrelated", "jobs": jobs}, steps=1)


@pytest.mark.parametrize("length", [np.timedelta64(3, "ns"), np.timedelta64(1, "M")])
def test_a_length_without_a_sure_meaning_is_refused(length):
    with pytest.raises(ateam.InputError, match="line 2, `Duration`.*no usable length"):
        ateam.solve([row(duration=length)], steps=1)


@pytest.mark.parametrize("gap", MISSING)
def test_a_missing_value_is_never_a_name(gap):
    with pytest.raises(ateam.InputError, match="line 3, `Machine`.*missing value"):
        ateam.solve([row(), row("B", ["Saw", gap])], steps=1)
    for options in [{"ignore": [gap]}, {"columns": {"job": gap}}]:
        with pytest.raises(ateam.InputError, match="missing value"):
            ateam.solve([row()], steps=1, **options)
    with pytest.raises(ateam.InputError):
        ateam.solve(shop() | {"machines": ["Saw", gap]}, steps=1)
    if gap is not None:
        with pytest.raises(ateam.InputError, match="--trace: .*missing value"):
            ateam.solve([row()], steps=1, trace=gap)


@pytest.mark.parametrize(
    "machines", [[["Saw"]], ["Saw", ("Mill",)], np.array([["Saw"]]), {"Saw": 3}]
)
def test_a_nested_value_is_never_a_name(machines):
    with pytest.raises(ateam.InputError, match="line 2, `Machine`"):
        ateam.solve([row(machine=machines)], steps=1)


def test_an_ignored_column_may_hold_anything():
    result = ateam.solve([row(Tags=["a,b", None, ["c"]])], ignore="tags", steps=1)
    assert result.objective == 1


class Machine(str, enum.Enum):
    SAW = "Saw"


@pytest.mark.parametrize(
    ("alone", "listed"),
    [
        (1, [1.0]),
        (1, range(1, 2)),
        (1, np.array([1.0], dtype="float32")),
        ("Saw", pd.Series(["Saw"], dtype="string")),
        ("Saw", {"Saw": 3}.keys()),
        ("Saw", [Machine.SAW]),
        ("Saw", [b"Saw"]),
    ],
)
def test_a_machine_has_one_name_alone_and_in_a_list(alone, listed):
    assert ateam.solve([row("A", alone), row("B", listed)], steps=50).objective == 2


def test_lists_of_machines_and_of_lengths_stay_in_step():
    times = {"Saw": pd.Timedelta(hours=2), "Mill": np.timedelta64(3, "h")}
    rows = [row(machine=times.keys(), duration=times.values())]
    result = ateam.solve(rows, steps=50, time_unit="min")
    ends = [(one["machine_name"], one["end"]) for one in result.schedule]
    assert (ends, result["time_unit"]) == ([("Saw", 120), ("Mill", 300)], "min")


def test_a_list_is_never_taken_for_one_name():
    result = ateam.solve([row(machine=["Saw", "big"])], steps=50)
    assert result.schedule[0]["machine_name"] in ("Saw", "big")
    with pytest.raises(ateam.InputError, match="missing value"):
        ateam.solve([row(machine=["Saw", " "])], steps=1)


def test_options_take_numpys_and_pandas_types(tmp_path):
    result = ateam.solve(
        [row(Colour=3, Shape=4)],
        ignore=pd.Index(["Colour", "Shape"]),
        steps=np.float64(50),
        deterministic=np.True_,
        trace=np.False_,
        time_unit=np.str_("min"),
        plan_start=np.datetime64("2027-01-04T06:00", "ns"),
    )
    assert result["deterministic"] and result["plan_start"] == "2027-01-04T06:00"
    assert not list(tmp_path.iterdir())
