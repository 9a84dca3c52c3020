"""Measures Python as a member of a team, and as its caller.

    pip install ./python ortools
    python3 benches/own_heuristics.py FOLDER ta12 ta22 --seconds 10 --seeds 4

FOLDER has job shops as NAME.txt, and a best.csv with the columns `instance` and `best`.
`rounds` counts a Python agent's picks and submits on ta01. `speed` compares
`ateam.solve` with the command on ta21. `cpsat` adds CP-SAT to two teams on the NAMEs.
"""

import argparse
import json
import os
import sys
from pathlib import Path
from statistics import fmean

import ateam
from repeat.lab import Json, Lab, Run, run_script
from repeat.options import folder_of_runs, parser_for
from repeat.tables import above, mean, show, verdict

ROOT = Path(__file__).resolve().parents[1]
ALLOW = ("--allow-commands",)
ECHO = "from ateam.agent import serve; serve(lambda t: t.submit(t.pick().schedule))"


def program(memory: str, *arguments: str) -> Json:
    command = [sys.executable, *arguments]
    return {"kind": "external", "command": command, "reads": memory, "writes": memory}


def credit(result: Json, name: str) -> Json:
    agent: Json = next(one for one in result["agents"] if one["name"] == name)
    if "failure" in agent:
        print(f"{result['instance']}: {agent['failure']}", file=sys.stderr)
    return agent


def rounds(lab: Lab, args: argparse.Namespace) -> None:
    """The interpreter's start counts against the rate."""
    agents = {
        "random": {"kind": "random", "fills": "c"},
        "echo": program("c", "-c", ECHO),
    }
    team = {
        "problem": "jobshop",
        "memory": {"c": {"holds": "complete"}},
        "agent": agents,
    }
    shop, rates = ROOT / "instances/jobshop/ta01.txt", []
    for seed in lab.seeds(args.seeds):
        result = lab.run(Run(team, shop, seed, args.seconds, options=ALLOW))
        rates.append(credit(result, "echo")["written"] / result["seconds"])
    about = f"Pick and submit on 15 x 15, for {args.seconds:g} s."
    show("rounds", about, ["runs", "rounds a second"], [[len(rates), mean(rates, 0)]])


def speed(lab: Lab, args: argparse.Namespace) -> None:
    """In many short pairs, as the machine's own speed drifts by more than 3%."""
    shop, seconds, rows = ROOT / "instances/jobshop/ta21.txt", args.seconds / 10, []
    for team in ["jobshop", "jobshop-thesis"]:
        ratios = []
        for seed in lab.seeds(10 * args.seeds):
            flags = [f"--time={seconds}", f"--seed={seed}", "--json", "--quiet"]
            command = json.loads(lab.ateam("run", team, shop, *flags))
            module = ateam.solve(shop, team=team, time=seconds, seed=seed)
            rates = [max(one["steps"], 1) / one["seconds"] for one in (module, command)]
            ratios.append(100 * rates[0] / rates[1])
        rows.append([team, len(ratios), mean(ratios)])
    about = f"Steps a second of `ateam.solve`, in pairs of {seconds:g} s."
    show("speed", about, ["team", "pairs", "per cent of the command's"], rows)


def cpsat(lab: Lab, args: argparse.Namespace) -> None:
    known = {row["instance"]: float(row["best"]) for row in lab.records(".")}
    script, rows = str(ROOT / "python/examples/cpsat_windows.py"), []
    for name, memory in [("jobshop-thesis", "complete"), ("jobshop", "elite")]:
        team = lab.team(name)
        forms = {"no CP-SAT": team}
        for form, share in [("share 1", 1), ("a whole thread", 1000)]:
            teammate = {**program(memory, script), "share": share}
            forms[form] = {**team, "agent": {**team["agent"], "cpsat": teammate}}
        # The forms take turns, so that a drift of the machine touches all alike.
        results: dict[str, list[Json]] = {form: [] for form in forms}
        for seed in lab.seeds(args.seeds):
            for shop in (args.folder / f"{one}.txt" for one in args.names):
                for form, one in forms.items():
                    run = Run(one, shop, seed, args.seconds, options=ALLOW)
                    results[form].append(lab.run(run))
        gaps = {
            form: [above(run["objective"], known[run["instance"]]) for run in runs]
            for form, runs in results.items()
        }
        for form, own in gaps.items():
            row = [name, form, len(own), mean(own, 2)]
            if form != "no CP-SAT":
                credits = [credit(run, "cpsat") for run in results[form]]
                changes = [a - b for a, b in zip(own, gaps["no CP-SAT"], strict=True)]
                row.append(verdict(changes, 2, "runs"))
                for key in ["cpu_seconds", "new_best"]:
                    row.append(f"{fmean(one[key] for one in credits):.1f}")
            rows.append(row + [""] * (7 - len(row)))
    head = ["team", "CP-SAT", "runs", "gap", "change", "its seconds", "its new bests"]
    about = f"{', '.join(args.names)}; {args.seconds:g} s on {lab.threads} threads."
    show("cpsat", about, head, rows)


def main() -> None:
    parts = {"rounds": rounds, "speed": speed, "cpsat": cpsat}
    parser = parser_for(__doc__, keeps_runs=True)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="+")
    add = parser.add_argument
    add("--seconds", type=float, default=10)
    add("--seeds", type=int, default=4)
    add("--only", nargs="+", choices=parts)
    args = parser.parse_args()

    with folder_of_runs(args.keep) as keep:
        lab = Lab(args.ateam, args.folder, keep, threads=os.cpu_count() or 1)
        for name in args.only or parts:
            parts[name](lab, args)


if __name__ == "__main__":
    run_script(main)
