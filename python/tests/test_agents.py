import json
import sys
import time

import pytest
from conftest import DOCS, TA01, TA21, command, credit

import ateam

EXAMPLES = DOCS / "python/examples"
LOCKSTEP = {"deterministic": True, "seed": 1, "allow_commands": True}


def write_team(folder, body):
    (folder / "mine.py").write_text(
        "import os, sys\nfrom ateam.agent import Refused, serve\n"
        f"def step(team):\n    {body}\nserve(step)\n"
    )
    (folder / "team.toml").write_text(
        "problem = 'jobshop'\nmemory.c.holds = 'complete'\n"
        "agent.random = { kind = 'random', fills = 'c' }\n"
        "[agent.mine]\nkind = 'external'\ncommand = ['python3', 'mine.py']\n"
        "params.word = 'hello'\nreads = 'c'\nwrites = 'c'\n"
    )


def test_a_program_needs_permission(tmp_path):
    write_team(tmp_path, "pass")
    with pytest.raises(ateam.InputError, match="allow-commands"):
        ateam.solve(TA01, team="team.toml")
    refusal = pytest.raises(ateam.InputError, match="allow-commands")
    with ateam.start("jobshop-thesis", TA21) as run, refusal:
        run.add("mine", kind="external", command=[sys.executable, "mine.py"])


def test_what_a_step_prints_goes_to_the_log(tmp_path, caplog):
    printing = "print(team.params['word']); os.write(1, b'from C\\n')"
    write_team(tmp_path, f"{printing}; team.submit(team.pick().schedule); sys.exit()")
    result = ateam.solve(TA01, team="team.toml", steps=1000, **LOCKSTEP)
    mine = credit(result.agents, "mine")
    assert (mine["written"], mine.get("failure")) == (1, None)
    assert "hello" in caplog.text and "from C" in caplog.text


def test_a_false_schedule_raises_in_the_step(tmp_path):
    write_team(tmp_path, "team.submit(team.pick().schedule[1:])")
    result = ateam.solve(TA01, team="team.toml", steps=1000, **LOCKSTEP)
    failure = credit(result.agents, "mine")["failure"]
    assert "Refused: missing: job 0 operation 0 is not scheduled" in failure


def test_a_program_joins_a_running_team_and_leaves_quietly(tmp_path, caplog):
    write_team(tmp_path, "team.submit(team.best().schedule)")
    with ateam.start("jobshop-thesis", TA21, allow_commands=True) as run:
        run.add("mine", kind="external", command=[sys.executable, "mine.py"])
        while (mine := credit(run.status()["agents"], "mine"))["written"] < 10:
            assert mine["state"] != "failed"
            time.sleep(0.01)
    assert credit(run.best().agents, "mine")["cpu_seconds"] > 0 and not caplog.text


def test_the_own_heuristic_is_studied():
    flags = ["--allow-commands", "--deterministic", "--steps", 300, "--seeds", 2]
    team = EXAMPLES / "own_heuristic.toml"
    study = json.loads(command("study", "synergy", team, TA01, *flags, "--json").stdout)
    rows = {row["variant"]: row for row in study["rows"]}
    assert "mine" in rows["whole team"]["agents"] and "flags" not in rows["whole team"]
    assert rows["without mine"]["comparison"]["pairs"] == 2


def test_the_own_policy_makes_all_the_room(tmp_path):
    flags = ["--allow-commands", "--deterministic", "--seed", 1, "--steps", 1500]
    tracing = ["--trace", tmp_path / "trace.jsonl", "--trace-decisions"]
    command("run", EXAMPLES / "own_policy.toml", TA01, *flags, *tracing)
    lines = map(json.loads, (tmp_path / "trace.jsonl").read_text().splitlines())
    destroyed = [line for line in lines if line["event"] == "destroyed"]
    assert len(destroyed) > 3 and {line["agent"] for line in destroyed} == {"mine"}


def test_a_listed_member_can_be_read(tmp_path):
    body = "best = team.memories()[0].members[0]; rows, objective = team.read(best)"
    check = "assert team.submit(rows).objective == objective == best.objective"
    write_team(tmp_path, f"{body}; {check}; assert not team.destroy(best); sys.exit()")
    result = ateam.solve(TA01, team="team.toml", steps=1000, **LOCKSTEP)
    mine = credit(result.agents, "mine")
    assert (mine["written"], mine.get("failure")) == (1, None)


def test_cpsat_improves_windows_and_never_worsens_one(caplog):
    team = EXAMPLES / "cpsat_windows.toml"
    result = ateam.solve(TA01, team=team, steps=30, **LOCKSTEP)
    assert credit(result.agents, "cpsat")["new_best"] > 0 and not caplog.text
    objectives = [link["objective"] for link in result["lineage"]]
    assert objectives == sorted(objectives, reverse=True)


def test_the_notebook_runs(tmp_path):
    names = {}
    for cell in json.loads((EXAMPLES / "planner.ipynb").read_text())["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    plan, next_plan = names["plan"].schedule, names["next_plan"].schedule
    assert all(row in next_plan for row in plan if row["start"] < 240)
    assert "SO-5" in names["next_plan"]._repr_svg_()
    assert (tmp_path / "plan.xlsx").exists()


def test_the_python_in_the_docs_runs(tmp_path):
    (tmp_path / "instances").symlink_to(DOCS / "instances")
    (tmp_path / "python").symlink_to(DOCS / "python")
    names = {}
    for page in ["docs/python.md", "python/README.md", "README.md"]:
        blocks = (DOCS / page).read_text().split("```python\n")[1:]
        for block in blocks:
            if "serve(" not in block:
                exec(block.split("```")[0], names)
    assert isinstance(names["result"], ateam.Result)
