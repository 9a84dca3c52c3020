import json
import logging
import subprocess
import sys
import threading
import time

import pandas as pd
import pytest
from conftest import REPEATABLE, TA01, TA21, ctrl_c_at

import ateam


def traced(path, *kinds):
    events = map(json.loads, path.read_text().splitlines())
    return [event for event in events if event["event"] in kinds]


def test_a_slow_callback_gets_every_best_of_the_trace_in_this_thread(tmp_path):
    bests, threads = [], set()

    def slow(best):
        time.sleep(0.1 if len(bests) < 2 else 0)
        bests.append(best)
        threads.add(threading.current_thread())

    result = ateam.solve(TA21, steps=600, seed=1, threads=2, trace="t", on_best=slow)
    lines = traced(tmp_path / "t", "new_best")
    assert len(lines) > 2 and threads == {threading.current_thread()}
    assert [(one.seconds, one.objective, one.agent) for one in bests] == [
        (line["t"], line["objective"], line["agent"]) for line in lines
    ]
    assert bests[-1].result().schedule == result.schedule
    assert list(pd.DataFrame(bests)) == ["seconds", "objective", "lower_bound", "agent"]


def test_a_callback_reads_the_schedule_and_stops_the_run():
    seen = []

    def watch(best):
        so_far = best.result()
        assert max(row["end"] for row in so_far.schedule) <= best.objective
        seen.append(best.objective)
        best.run.stop()

    result = ateam.solve(TA21, time=100, on_best=watch)
    assert result.stop == "stopped"
    assert seen == sorted(set(seen), reverse=True) and seen[-1] == result.objective


@pytest.mark.parametrize(
    ("error", "stop"),
    [
        (ZeroDivisionError(), "stopped"),
        (ateam.RunError("mine"), "stopped"),
        (KeyboardInterrupt(), "interrupted"),
    ],
)
def test_what_a_callback_raises_ends_the_run_and_reaches_the_caller(
    error, stop, tmp_path
):
    calls = []

    def fail(best):
        calls.append(best)
        raise error

    with pytest.raises(type(error)) as caught:
        ateam.solve(TA21, time=100, output="r.json", on_best=fail)
    assert caught.value is error and len(calls) == 1
    saved = json.loads((tmp_path / "r.json").read_text())
    assert (saved["stop"], saved["objective"]) == (stop, calls[0].result().objective)

    with pytest.raises(type(error)), ateam.start(None, TA21, on_best=fail) as run:
        run.best()
    assert len(calls) == 2 and run.best().stop in (stop, "stopped")


def test_a_real_ctrl_c_in_a_callback_reaches_the_caller():
    with ctrl_c_at("Best("), pytest.raises(KeyboardInterrupt):
        ateam.solve(TA21, time=100, on_best=logging.getLogger("ateam").warning)


def test_simulated_processors_have_a_history_that_repeats():
    options = {"processors": 8, "time": 0.02, "deterministic": True, "seed": 1}
    first, second = (ateam.solve(TA21, **options) for _ in range(2))
    assert (first["threads"], first["simulated"]) == (8, True)
    assert first.history().equals(second.history()) and len(first.history()) > 1


def test_a_started_run_has_told_every_best_when_its_block_ends():
    told = []
    with ateam.start("jobshop", TA21, on_best=told.append) as run:
        early = run.best()
    history = run.history()
    bests = history[history["event"] == "new_best"]
    assert [best.objective for best in told] == list(bests["objective"])
    assert told[-1].objective == run.best().objective
    assert early.history()["seconds"].max() <= early.seconds


def test_a_callback_must_be_a_function():
    with pytest.raises(ateam.InputError, match="on_best: 3 is no function"):
        ateam.solve(TA01, on_best=3)


def test_the_history_has_the_traces_bests_and_bounds(tmp_path):
    result = ateam.solve(TA01, **REPEATABLE, trace="t")
    history, lines = result.history(), traced(tmp_path / "t", "new_best", "new_bound")
    assert history[["seconds", "event", "agent"]].to_numpy().tolist() == [
        [line["t"], line["event"], line["agent"]] for line in lines
    ]
    last = history.iloc[-1]
    assert last["objective"] == result.objective
    assert last["lower_bound"] == result.lower_bound


def test_the_history_is_in_the_instances_unit():
    rows = [{"Job": job, "Machine": "Saw", "Time": 1.25} for job in "AB"]
    told = []
    history = ateam.solve(rows, on_best=told.append).history()
    assert list(history) == ["seconds", "event", "agent", "objective", "lower_bound"]
    assert history["objective"].iloc[-1] == told[-1].objective == 2.5
    assert told[-1].lower_bound == 2.5


WITHOUT_PANDAS = """
import sys
sys.modules["pandas"] = None
import ateam
ateam.solve(sys.argv[1], steps=5, on_best=print).history()
"""


def test_only_the_frames_need_pandas():
    line = [sys.executable, "-c", WITHOUT_PANDAS, TA01]
    ran = subprocess.run(line, check=False, capture_output=True, text=True, timeout=60)
    assert ran.stdout.startswith("Best(seconds=")
    assert "ImportError: history needs pandas: pip install pandas" in ran.stderr
