import json

import pytest
from conftest import ROOT, TA01, TA21, command, ctrl_c_at

import ateam

TEAM = """
problem = "jobshop"
memory.pool = { holds = "complete", capacity = 3 }
agent.random = { kind = "random", writes = "pool" }
agent.good = { kind = "dispatch", writes = "pool", paused = true }
"""
QUICK = {"steps": 12, "deterministic": True}


def test_a_tuning_is_the_commands_and_writes_no_file(tmp_path, capfd):
    tuned = ateam.tune(TEAM, [TA01, TA21], runs=60, **QUICK, quiet=True)
    assert capfd.readouterr() == ("", "") and not list(tmp_path.iterdir())
    (tmp_path / "team").write_text(TEAM)
    flags = ["--runs", 60, "--steps", 12, "--deterministic", "--json"]
    ran = command("tune", "team", TA01, TA21, *flags, "-o", "tuned.toml")
    assert json.loads(ran.stdout) | {"seconds": 0} == tuned.to_dict() | {"seconds": 0}
    assert (tmp_path / "tuned.toml").read_text() == tuned.team

    assert tuned.verdict == "better" and tuned.gain > tuned.gain_ci95 > 0
    assert ["good.paused", True, False] in tuned.changes().to_numpy().tolist()
    assert list(tuned.to_pandas()["gain"]) == pytest.approx([tuned.gain])
    assert "good.paused" in tuned._repr_html_() and not tuned.interrupted
    before, after = (ateam.solve(TA21, team, **QUICK) for team in (TEAM, tuned.team))
    assert after.objective < before.objective


def test_a_dict_is_tuned_in_the_keys_that_are_given():
    team = ateam.read_team(TEAM)
    param = {"good.paused": [True, False], "good.noise": "0.0..0.1"}
    listed = ateam.tune(team, TA01, param=param, list=True)
    assert "good.noise" in listed and "random.share" not in listed
    tuned = ateam.tune(team, TA01, param=param, runs=60, **QUICK)
    assert {"good.paused"} <= set(tuned.changes()["key"]) <= set(param)
    assert not ateam.read_team(tuned.team)["agent"]["good"]["paused"]


def test_a_fault_has_the_commands_message():
    with pytest.raises(ateam.InputError, match="--budget"):
        ateam.tune(TEAM, TA01)
    with pytest.raises(ateam.InputError) as caught:
        ateam.tune("jobshop", TA01, runs=60, param="tabo")
    flags = ["--runs", 60, "--param", "tabo", "-o", "t.toml"]
    assert command("tune", "jobshop", TA01, *flags).stderr == f"error: {caught.value}\n"


def test_ctrl_c_gives_the_team_so_far_and_the_same_call_goes_on(tmp_path, caplog):
    options = {"runs": 150, "time": 0.01, "parallel": 1, "output": "t.toml"}
    with ctrl_c_at("race 1,"):
        first = ateam.tune(TEAM, TA01, **options)
    assert first.interrupted and (tmp_path / "t.toml").read_text() == first.team
    assert first.gain is None and first.to_pandas().empty
    whole = ateam.tune(TEAM, TA01, **options)
    assert f"going on after the {first.to_dict()['runs']} runs" in caplog.text
    assert not whole.interrupted and whole.verdict == "better"


def test_the_researchers_example_runs(tmp_path):
    names = {}
    notebook = json.loads((ROOT / "python/examples/researcher.ipynb").read_text())
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert names["history"]["objective"].min() == names["result"].objective
    gaps = names["study"].pooled().set_index("variant")["gap"]
    assert gaps["16 processors"] < gaps["1 processor"]
    assert "16 processors" in names["study"]._repr_svg_()
    assert list(names["comparison"].pooled()["variant"]) == ["start", "tuned"]
    assert (tmp_path / "tuned.toml").read_text() == names["tuned"].team
