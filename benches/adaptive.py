"""Compares a crowd of all a problem's agents, with fixed and adaptive shares, with its tuned team.

    python3 benches/adaptive.py FOLDER ta12 ta22 --seconds 10 --seeds 3

FOLDER has the instances, and a best.csv with the columns `instance` and `best`.
In the crowd, each agent has its defaults and the first memories that fit, of which
one is complete and one partial. `random` fills the complete one.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from repeat.lab import Json, Lab, Run
from repeat.tables import above, mean, show, verdict


def crowd(lab: Lab, problem: str) -> Json:
    agents: Json = {"first": {"kind": "random", "fills": "complete"}}
    memories = {}
    for kind in json.loads(lab.ateam("agents", "--problem", problem, "--json")):
        edges = {key: kind[key][:1] for key in ["reads", "writes"]}
        agents[kind["kind"]] = {"kind": kind["kind"], **edges}
        for holds in edges["reads"] + edges["writes"]:
            memories[holds] = {"holds": holds}
    return {"problem": problem, "memory": memories, "agent": agents}


def busiest(results: list[Json]) -> str:
    """The three kinds of agent that had the most processor time."""
    seconds: Counter[str] = Counter()
    for result in results:
        for agent in result["agents"]:
            seconds[agent["kind"]] += agent["cpu_seconds"]
    total = sum(seconds.values())
    return ", ".join(
        f"{kind} {time / total:.0%}" for kind, time in seconds.most_common(3)
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="+")
    add = parser.add_argument
    add("--ateam", default="target/release/ateam", help="the binary")
    add("--seconds", type=float, default=10)
    add("--seeds", type=int, default=3)
    add("--fixed-seeds", type=int, default=1, help="for the crowd with fixed shares")
    add("--keep", type=Path, help="a folder of finished runs, which are not made again")
    args = parser.parse_args()

    with tempfile.TemporaryDirectory() as scratch:
        keep, cores = args.keep or Path(scratch), os.cpu_count() or 1
        keep.mkdir(parents=True, exist_ok=True)
        lab = Lab(args.ateam, args.folder, keep, threads=cores)
        known = {row["instance"]: row["best"] for row in lab.records(".")}
        paths = {path.stem: path for path in args.folder.iterdir()}
        if missing := [name for name in args.names if name not in known.keys() & paths]:
            parser.error(f"there is no file or no best value for {', '.join(missing)}")
        problem = json.loads(lab.ateam("inspect", paths[args.names[0]], "--json"))[
            "problem"
        ]
        forms = {
            "tuned": (lab.team(problem), args.seeds),
            "crowd, fixed": (crowd(lab, problem), min(args.fixed_seeds, args.seeds)),
            "crowd, adaptive": (
                {**crowd(lab, problem), "shares": "adaptive"},
                args.seeds,
            ),
        }
        # The forms take turns, so that a drift of the machine touches all alike.
        results: dict[str, list[Json]] = {form: [] for form in forms}
        for seed in lab.seeds(args.seeds):
            for name in args.names:
                for form, (team, seeds) in forms.items():
                    if seed <= seeds:
                        results[form].append(
                            lab.run(Run(team, paths[name], seed, args.seconds))
                        )

    gaps = {
        form: [above(run["objective"], float(known[run["instance"]])) for run in runs]
        for form, runs in results.items()
    }
    rows = []
    for form, own in gaps.items():
        differences = [a - b for a, b in zip(own, gaps["tuned"])]
        difference = "" if form == "tuned" else verdict(differences, 2, "runs")
        rows.append([form, len(own), mean(own, 2), difference, busiest(results[form])])
    head = ["team", "runs", "gap", "against the tuned team", "most time"]
    about = f"{', '.join(args.names)}; {args.seconds:g} s on {cores} threads."
    show(problem, about, head, rows)


if __name__ == "__main__":
    try:
        main()
    except subprocess.CalledProcessError as error:
        sys.exit(f"{error.stderr.strip()}\n  in: {' '.join(error.cmd)}")
    except (OSError, ValueError) as error:
        sys.exit(f"error: {error}")
