import datetime
import json
import signal
import subprocess
import sys
import threading
from xml.etree import ElementTree

import pytest
from conftest import REPEATABLE, ROOT, TA01, TA21, command, credit

import ateam

TWO_JOBS = {
    "problem": "jobshop",
    "jobs": [
        {"name": name, "operations": [{"machine": m, "duration": d} for m, d in route]}
        for name, route in [
            ("Lid", [("Saw", 2.5), ("Drill", 1)]),
            ("<Box>", [("Saw", 1), ("Drill", 4)]),
        ]
    ],
}


def test_solve_gives_the_commands_result():
    flags = ["--deterministic", "--steps", 200, "--seed", 1, "--json"]
    printed = json.loads(command("solve", TA01, *flags).stdout)
    result = ateam.solve(TA01, **REPEATABLE)
    for field in ["objective", "lower_bound", "optimal", "schedule", "stop", "seed"]:
        assert getattr(result, field) == result[field] == printed[field]
    assert result.to_dict().keys() == printed.keys()
    assert str(result).startswith("makespan") and "ta01" in repr(result)


def test_a_dict_is_solved_in_its_own_names_and_unit():
    result = ateam.solve(TWO_JOBS, time=datetime.timedelta(minutes=1))
    assert (result.objective, result.lower_bound, result.optimal) == (6, 6, True)
    lid = result.schedule[0]
    assert (lid["job_name"], lid["start"], lid["end"]) == ("Lid", 1, 3.5)
    chart = ElementTree.fromstring(result._repr_svg_())
    assert "<Box>" in "".join(chart.itertext())


@pytest.mark.parametrize("extension", ["json", "csv", "xlsx"])
def test_a_saved_plan_passes_the_checker(extension):
    plant = ROOT / "instances/shop/pumps.json"
    result = ateam.solve(plant, **REPEATABLE, output=["a.html", "a.svg"])
    result.save(f"plan.{extension}")
    checked = command("check", plant, f"plan.{extension}")
    assert checked.stdout == f"feasible, objective {result.objective}\n"
    with pytest.raises(ateam.InputError, match="must end in"):
        result.save("plan.pdf")


def test_bad_input_raises_the_commands_message(tmp_path):
    (tmp_path / "bad.txt").write_text("2 2\n0 5 1 x\n1 2 0 6\n")
    for path in ["bad.txt", "missing.txt"]:
        with pytest.raises(ValueError) as caught:
            ateam.solve(path)
        assert type(caught.value) is ateam.InputError
        assert command("solve", path).stderr == f"error: {caught.value}\n"


@pytest.mark.parametrize(
    ("instance", "options", "message"),
    [
        (TA01, {"time": "soon"}, "not a duration"),
        (TA01, {"time": -1}, "not a duration"),
        (TA01, {"thread": 1}, "--threads"),
        (TA01, {"threads": 0}, "--threads"),
        (TA01, {"team": "jobshop-tesis"}, "did you mean `jobshop-thesis`"),
        (TA01, {"team": "setups"}, "setups"),
        (TA01, {"cluster_domain": "hub"}, "--cluster <"),
        (TA01, {"inbox_prefix": "a.>"}, "such as _INBOX_ann"),
        (None, {}, "give an instance"),
        (42, {}, "42 is no instance"),
        ({"problem": "jobshop", "jobs": [{"operatons": []}]}, {}, "`operations`"),
        ({"jobs": {1, 2}}, {}, "no number, text, list or dict"),
        ({"jobs": float("nan")}, {}, "the instance"),
    ],
)
def test_a_fault_is_an_input_error(instance, options, message):
    with pytest.raises(ateam.InputError, match=message):
        ateam.solve(instance, **options)


def test_a_run_is_steered():
    with ateam.start("jobshop-thesis", TA21) as run:
        run.add("tabu", share=2)
        run.remove("si", "img")
        run.restore("img")
        run.pause("ite", "dte")
        run.resume("dte")
        run.add("memory.elite", holds="complete", capacity=3)
        run.set("tabu", writes=["complete", "elite"])
        with pytest.raises(ateam.InputError, match="did you mean `tabu`"):
            run.remove("img", "tabo")
        agents = {agent["name"]: agent for agent in run.status()["agents"]}
        assert "si" not in agents and "img" in agents and agents["tabu"]["share"] == 2
        assert agents["ite"]["state"] == "paused" != agents["dte"]["state"]
        assert "[memory.elite]" in run.team()
        so_far = run.best()
        assert so_far.stop == "running"
    final = run.best()
    assert final.stop == "stopped" and final.objective <= so_far.objective
    assert credit(final.agents, "tabu")["kind"] == "tabu"
    with pytest.raises(ateam.InputError, match="the run has ended"):
        run.add("annealing")


def test_a_team_without_a_schedule_raises_a_run_error(tmp_path):
    team = "problem = 'jobshop'\nmemory.c.holds = 'complete'\n"
    agent = "agent.si = { kind = 'si', reads = 'c', writes = 'c' }"
    (tmp_path / "team.toml").write_text(team + agent)
    with pytest.raises(ateam.RunError, match="`si` waits for input"):
        ateam.solve(TA01, team="team.toml")
    with ateam.start("team.toml", TA01) as run, pytest.raises(ateam.RunError):
        run.best(timeout=0.01)


def test_python_goes_on_while_a_team_solves():
    # The run can end only if another thread gets the GIL to stop it.
    def stop():
        while command("ctl", "stop").returncode != 0:
            pass

    stopper = threading.Thread(target=stop, daemon=True)
    stopper.start()
    assert ateam.solve(TA21, time=100, listen=True).stop == "stopped"
    stopper.join()


# A shell starts its background jobs with Ctrl-C ignored.
INTERRUPTIBLE = """
import signal, sys, ateam
signal.signal(signal.SIGINT, signal.default_int_handler)
print(ateam.solve(sys.argv[1], trace="t", time=100))
"""


@pytest.mark.parametrize(
    "line",
    [
        ["-c", INTERRUPTIBLE],
        ["-m", "ateam", "solve", "--quiet", "--trace", "t", "--time", "100"],
    ],
)
def test_ctrl_c_gives_the_best_so_far(line, tmp_path):
    with subprocess.Popen(
        [sys.executable, *line, TA21],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as child:
        trace = tmp_path / "t"
        while not (trace.exists() and "diversity" in trace.read_text()):
            with pytest.raises(subprocess.TimeoutExpired):
                child.wait(0.01)
        child.send_signal(signal.SIGINT)
        said, errors = child.communicate(timeout=60)
    assert (child.returncode, errors) == (0, "")
    assert said.startswith("makespan") and "interrupted" in said


def test_a_run_that_is_left_behind_writes_its_result_at_exit(tmp_path):
    script = "import ateam, sys; run = ateam.start(None, sys.argv[1], output='r.json')"
    subprocess.run([sys.executable, "-c", script, TA21], check=True, timeout=60)
    assert json.loads((tmp_path / "r.json").read_text())["stop"] == "stopped"


def test_the_command_keeps_its_exit_codes():
    assert command("--version").stdout == f"ateam {ateam.__version__}\n"
    assert command("solve", "--no-such-flag").returncode == 2


def test_an_error_has_its_questions_as_data():
    rows = [{"Job": "A", "Machine": "Saw", "Time": 3, "Colour": "red", "Priority": 1}]
    with pytest.raises(ateam.InputError) as caught:
        ateam.solve(rows, steps=10)
    questions = caught.value.questions
    assert [(one["code"], one["about"]) for one in questions] == [
        ("unknown_column", "Colour"),
        ("missing_rule", "Priority"),
    ]
    ignore = [one["answers"][0]["value"] for one in questions]
    assert ateam.solve(rows, steps=10, ignore=ignore).objective == 3
