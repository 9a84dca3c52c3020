import io
import json
import logging
import shutil
import sys
from xml.etree import ElementTree

import pandas as pd
import pytest
from conftest import TA01, TA21, command, ctrl_c_at

import ateam

QUICK = {"steps": 20, "seeds": 2, "deterministic": True}
FLAGS = ["--steps", 20, "--seeds", 2, "--deterministic"]
TEAM = {
    "problem": "jobshop",
    "memory": {"pool": {"holds": "complete", "capacity": 3}},
    "agent": {
        "start": {"kind": "random", "fills": "pool"},
        "tabu": {"kind": "tabu", "reads": "pool", "writes": "pool"},
    },
}


def test_a_study_has_the_commands_runs_and_prints_nothing(tmp_path, capfd):
    (tmp_path / "shops").mkdir()
    for path in (TA01, TA21):
        shutil.copy(path, "shops")
    (tmp_path / "shops/best.csv").write_text("instance,best\nta01,1231\nta21,1642\n")
    teams = ["jobshop-thesis", "jobshop"]
    command("study", "teams", *teams, "--on", "shops", *FLAGS, "--runs-csv", "r.csv")
    study = ateam.study("teams", teams, "shops", **QUICK, output="s.json", quiet=True)
    assert capfd.readouterr() == ("", "") and not study.interrupted

    runs, columns = study.runs(), ["instance", "variant", "seed", "objective", "gap"]
    assert runs[columns].equals(pd.read_csv("r.csv")[columns]) and len(runs) == 8
    means = runs.groupby(["instance", "variant"], sort=False)["objective"].mean()
    assert list(study.to_pandas()["mean"]) == list(means)
    gaps = runs.groupby("variant", sort=False)["gap"].mean()
    assert list(study.pooled()["gap"]) == pytest.approx(list(gaps))
    assert set(study.curves()["measure"]) == {"objective", "gap"}
    assert study.to_dict() == json.loads((tmp_path / "s.json").read_text())
    assert "Pooled over 2 instances" in str(study)
    assert "ta21" in "".join(ElementTree.fromstring(study._repr_svg_()).itertext())
    study.save("table.tex")
    assert "tabular" in (tmp_path / "table.tex").read_text()


def test_teams_keep_the_names_that_they_are_given():
    named = {"-1": TEAM, "NA": "jobshop", "007": ateam.read_team("jobshop")}
    table = ateam.study("teams", named, TA01, **QUICK).to_pandas()
    assert list(table["variant"]) == list(named)
    assert table["mean"][1] == table["mean"][2] != table["mean"][0]
    table = ateam.study("teams", [TEAM, "jobshop"], TA01, **QUICK).to_pandas()
    assert list(table["variant"]) == ["team 1", "jobshop"]


def test_settings_and_instances_are_pythons_values():
    route = [{"machine": "Saw", "duration": 2.5}]
    shop = {"problem": "jobshop", "jobs": [{"operations": route}] * 2}
    runs = ateam.study(
        "sweep",
        TEAM,
        (one for one in [shop, TA01]),
        param=["tabu.share", "tabu.paused"],
        values=[[1, 2.5], [True, False]],
        set={"pool.capacity": 2, "tabu.writes": ["pool"]},
        **QUICK,
    ).runs()
    small, large = (rows for _, rows in runs.groupby("instance", sort=False))
    assert set(small["objective"]) == {5} and set(large["value_1"]) == {1, 2.5}
    by_pause = large.groupby("value_2")["objective"].mean()
    assert by_pause[False] < by_pause[True]


def test_a_dicts_name_is_its_instances_if_a_file_can_have_it():
    def shop(time, name):
        route = [{"machine": "Saw", "duration": time}]
        return {"problem": "jobshop", "name": name, "jobs": [{"operations": route}]}

    shops = [shop(1, "v1.5"), shop(2, "v1.5"), shop(3, "a/b")]
    table = ateam.study("teams", [TEAM, "jobshop"], shops, **QUICK).to_pandas()
    means = dict(zip(table["instance"], table["mean"], strict=True))
    assert means == {"v1.5": 1, "v1.5-2": 2, "instance-3": 3}


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (("swep", TEAM, TA01), {}, "'sweep'"),
        (("synergy", TEAM, TA01), {"seds": 2}, "--seeds"),
        (("synergy", TEAM | {"stop": {"tim": 1}}, TA01), {}, "^team, `stop`: .*`time`"),
        (("teams", TEAM, TA01), {}, "give a list"),
        (("synergy", TEAM, pd.DataFrame()), {}, "instance 1 is a DataFrame"),
        (("synergy", TEAM, {"problem": "jobshop", "job": []}), {}, "^instance-1.json"),
    ],
)
def test_a_fault_is_an_input_error(arguments, options, message):
    with pytest.raises(ateam.InputError, match=message):
        ateam.study(*arguments, **options)


def test_a_fault_has_the_commands_message():
    with pytest.raises(ateam.InputError) as caught:
        ateam.study("synergy", "jobshop", TA01, only="tabo")
    said = command("study", "synergy", "jobshop", TA01, "--only", "tabo").stderr
    assert said == f"error: {caught.value}\n"


def test_ctrl_c_keeps_the_runs_that_are_done_and_a_journal_goes_on(caplog):
    options = {"time": 0.05, "parallel": 1, "journal": "runs.jsonl", "seeds": 15}
    with ctrl_c_at(" done: "):
        first = ateam.study("teams", [TEAM, "jobshop"], TA21, **options)
    done = first.runs()
    assert first.interrupted and 1 <= len(done) < 30
    assert f"interrupted after {len(done)} of 30 runs" in caplog.text
    whole = ateam.study("teams", [TEAM, "jobshop"], TA21, **options)
    assert not whole.interrupted and len(whole.runs()) == 30
    assert len(done.merge(whole.runs(), on=["variant", "seed", "seconds"])) == len(done)
    # The module has left Ctrl-C to Python.
    with ctrl_c_at("now"), pytest.raises(KeyboardInterrupt):
        logging.getLogger("ateam").warning("now")


def test_a_notebook_gets_one_line_of_progress_that_is_cleared(monkeypatch, caplog):
    monkeypatch.setitem(sys.modules, "ipykernel", object())
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    ateam.study("teams", [TEAM, TEAM], TA21, time=0.05, seeds=2, parallel=1)
    *_, last, blank, end = sys.stderr.getvalue().split("\r")
    assert last.startswith("4 of 4 done") and blank.isspace() and end == ""
    assert "4 runs, 1 at a time" in caplog.text and " done:" not in caplog.text
