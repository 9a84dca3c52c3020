import datetime

import numpy as np
import pytest
from conftest import REPEATABLE, ROOT, TA01, TA21, credit

import ateam

TEXT = """
problem = "jobshop"
memory.pool = { holds = "complete", capacity = 4 }
agent.start = { kind = "random", fills = "pool" }
agent.search = { kind = "tabu", reads = "pool", writes = "pool", share = 2.5 }
"""


def team():
    return {
        "problem": "jobshop",
        "memory": {"pool": {"holds": "complete", "capacity": np.int64(4)}},
        "agent": {
            "start": {"kind": "random", "fills": "pool", "share": None},
            "search": {"kind": "tabu", "reads": "pool", "writes": "pool", "share": 2.5},
        },
    }


def test_a_team_runs_alike_as_a_file_as_text_and_as_a_dict(tmp_path):
    (tmp_path / "problem=1.toml").write_text(TEXT)
    forms = ["problem=1.toml", TEXT, team()]
    results = [ateam.solve(TA01, form, **REPEATABLE) for form in forms]
    assert results[0].schedule == results[1].schedule == results[2].schedule
    assert [result["team"] for result in results] == ["problem=1.toml", "team", "team"]


def test_every_built_in_team_comes_back_from_its_dict():
    for path in (ROOT / "configs").glob("*.toml"):
        tables = ateam.read_team(path.stem)
        assert tables["agent"] and tables == ateam.read_team(path)
        again = ateam.read_team(tables)
        assert again == tables and list(again["agent"]) == list(tables["agent"])
    for name in ["jobshop", "jobshop-thesis"]:
        by_name = ateam.solve(TA01, name, **REPEATABLE)
        by_dict = ateam.solve(TA01, ateam.read_team(name), **REPEATABLE)
        assert by_name.schedule == by_dict.schedule


def test_a_team_from_a_dict_is_steered_and_keeps_its_own_rules():
    with ateam.start(team(), TA21) as run:
        run.set("memory.pool", policy={"kind": "d4", "tolerance": 0.2})
        run.add("annealing", reads="pool", writes="pool")
        saved = ateam.read_team(run.team())
    assert saved["memory"]["pool"]["policy"]["tolerance"] == 0.2
    stop = {"steps": 7, "time": datetime.timedelta(minutes=1)}
    result = ateam.solve(team=saved | {"instance": TA01, "stop": stop})
    assert result.stop == "steps" and credit(result.agents, "annealing")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"shar": 1}, "^team, `agent.search`: .*`share`"),
        ({"reads": "pol"}, "^team, `agent.search`: .*`pool`"),
        ({"share": float("nan")}, r"team\['agent'\]\['search'\]\['share'\]"),
        ({"share": 2**70}, "too large"),
        ({"reads": ["pool", None]}, r"\['reads'\]\[1\]: a list cannot hold None"),
        ({"kind": print}, "no number, text, list or dict"),
    ],
)
def test_a_fault_in_a_dict_names_its_table(change, message):
    faulty = team()
    faulty["agent"]["search"] |= change
    with pytest.raises(ateam.InputError, match=message):
        ateam.solve(TA01, faulty)


def test_other_faults_of_a_team_are_input_errors():
    program = {"kind": "external", "command": ["true"], "writes": "pool"}
    for given, options, message in [
        (TEXT.replace("share", "shar"), {}, "^team, line 5: "),
        ({}, {}, "^team: .*problem"),
        (7, {}, "7 is no team"),
        (TEXT, {"watch": True}, "--watch needs a team file"),
        (team() | {"agent": {"mine": program}}, {}, "--allow-commands"),
    ]:
        with pytest.raises(ateam.InputError, match=message):
            ateam.solve(TA01, given, **options)
