import datetime
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from conftest import REPEATABLE, ROOT, command

import ateam

WORKSHOP = ROOT / "instances/jobshop/workshop.csv"
START = datetime.datetime(2027, 1, 4, 6)


def operations(**columns):
    jobs = {"Job": ["A", "A", "B"], "Machine": ["Saw", "Mill", "Saw"]}
    return pd.DataFrame(jobs | columns)


def times(result):
    return [row["end"] - row["start"] for row in result.schedule]


def test_a_frame_is_read_as_its_file_is():
    frame, expected = pd.read_csv(WORKSHOP), ateam.solve(WORKSHOP, **REPEATABLE)
    first, second = frame.columns[:2]
    for table in [
        frame,
        frame.convert_dtypes(),
        frame.astype({first: "category"}),
        frame.set_index(first),
        frame.set_index([first, second]),
        frame.set_index(first, drop=False),
        frame.to_dict("records"),
        [frame],
        {"operations": frame},
    ]:
        assert ateam.solve(table, **REPEATABLE).schedule == expected.schedule


@pytest.mark.parametrize("header", [0, None])
def test_the_sheets_of_a_workbook_are_read_as_the_workbook_is(header):
    assert command("template", "plant.xlsx").returncode == 0
    sheets = pd.read_excel("plant.xlsx", sheet_name=None, header=header)
    # pandas gives a plain date the time 0:00, so the due dates can differ.
    options = REPEATABLE | {"ignore": "Due"}
    expected = ateam.solve("plant.xlsx", **options)
    assert ateam.solve(sheets, **options).schedule == expected.schedule


@pytest.mark.parametrize(
    "durations",
    [
        [0.1 + 0.2, 1.5, 90],
        np.array([0.3, 1.5, 90], dtype="float32"),
        pd.array([0.3, 1.5, 90], dtype="Float32"),
        ["0.3", "1.5", "90"],
        pd.to_timedelta([18, 90, 5400], unit="s"),
    ],
)
def test_numbers_and_durations_keep_their_value(durations):
    result = ateam.solve(operations(Duration=durations), time_unit="min", steps=50)
    minute = {"min": 1, "s": 60}[result["time_unit"]]
    assert times(result) == pytest.approx([0.3 * minute, 1.5 * minute, 90 * minute])


def test_dates_go_in_and_come_out_as_dates():
    due = pd.to_datetime(["2027-01-04 07:00", None, "2027-01-04 06:10"])
    frame = operations(Minutes=[30, 45, 20], Due=due)
    result = ateam.solve(frame, plan_start=START, objective={"tardiness": 1}, time=60)
    assert (result.objective, result.optimal) == (45, True)
    rows = result.to_pandas()
    assert rows["end_time"].max() == START + datetime.timedelta(minutes=95)
    assert list(rows["due_time"]) == [due[0], due[0], due[2]]


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (operations(Duration=[1, None, 3]), "`work`, line 3"),
        (operations(Duration=[1, 2, float("inf")]), "`work`, line 4"),
        (operations(Duration=[1, 2, {}]), "`work`, line 4.*`{}`"),
        (operations(Duration=pd.to_timedelta([1, 2, 3])), "less than a millisecond"),
        (operations(Duration=1, Machine=[["Saw, big", "Mill"]] * 3), "would split it"),
        (operations(Duration=pd.to_timedelta([1, -2, 3], unit="h")), "line 3"),
        (operations(Duration=1, Due=pd.Timestamp("2027-01-05", tz="UTC")), "zone"),
        (operations(Duration=1, Mystery=[4, 5, 6]), "Mystery"),
        (pd.concat({"a": operations(Duration=1)}, axis=1), "several levels"),
        (pd.DataFrame(), "the tables"),
    ],
)
def test_a_fault_in_a_frame_is_named(frame, message):
    with pytest.raises(ateam.InputError, match=message):
        ateam.solve({"work": frame}, plan_start=START, time_unit="min", steps=1)


def test_what_is_left_out_is_logged_and_noted(caplog):
    frame = operations(Duration=1, Mystery=[{"a": 4}, b"5", 6])
    result = ateam.solve(frame, ignore="Mystery", steps=1)
    assert "Mystery" in caplog.text and any("Mystery" in one for one in result.notes)


def test_only_to_pandas_needs_pandas():
    script = """
import sys
sys.modules["pandas"] = sys.modules["numpy"] = None
import ateam
result = ateam.solve([{"job": "A", "machine": "Saw", "duration": 2}])
print(result.objective)
result.to_pandas()
"""
    done = subprocess.run(
        [sys.executable, "-c", script], check=False, capture_output=True, text=True
    )
    assert done.stdout == "2\n" and "pip install pandas" in done.stderr


def test_a_run_starts_from_any_form_of_a_result():
    plant, dated = ROOT / "instances/shop/pumps.json", {"plan_start": START}
    first = ateam.solve(plant, **REPEATABLE, **dated)
    frame = first.to_pandas()
    for start in [
        first,
        first.to_dict(),
        first.schedule,
        frame,
        frame.to_dict("records"),
    ]:
        again = ateam.solve(plant, "shop-thesis", steps=1, start_from=start, **dated)
        assert again.objective <= first.objective
    with pytest.raises(
        ateam.InputError, match="^start_from: the schedule is infeasible"
    ):
        ateam.solve(plant, start_from=frame[1:], **dated)
