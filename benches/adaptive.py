"""Compares a crowd of all a problem's agents, with fixed and adaptive shares, with its tuned team.

    python3 benches/adaptive.py FOLDER ta12 ta22 --seconds 10 --seeds 3
    python3 benches/adaptive.py FOLDER ta12 --write-crowd crowd.toml

FOLDER has the instances, and a best.csv with the columns `instance` and `best`.
In the crowd, each agent has its defaults and the first memories that fit, of which
one is complete and one partial. `random` fills the complete one.
The joined team is the tuned one with every kind added that it lacks.
"""

import json
import os
from collections import Counter
from pathlib import Path

from repeat.lab import Json, Lab, Run, run_script, toml
from repeat.options import folder_of_runs, parser_for
from repeat.tables import above, mean, show, verdict

FILLER = "first"
# They tend memories, and make no solutions.
KEEPERS = {"destroyer", "migrator"}


def with_every_kind(lab: Lab, team: Json) -> Json:
    """The team, and an agent of each kind that it lacks, on the first memories that fit."""
    memories, agents = dict(team["memory"]), dict(team["agent"])
    present = {agent["kind"] for name, agent in agents.items() if name != FILLER}

    def memory_for(holds: str) -> str:
        fitting = [name for name, one in memories.items() if one["holds"] == holds]
        if not fitting:
            memories[holds] = {"holds": holds}
        return str(fitting[0]) if fitting else holds

    for kind in json.loads(lab.ateam("agents", "--problem", team["problem"], "--json")):
        if kind["kind"] not in present | KEEPERS:
            edges = {
                edge: list(map(memory_for, kind[edge][:1]))
                for edge in ["reads", "writes"]
            }
            agents[f"new-{kind['kind']}"] = {"kind": kind["kind"], **edges}
    return {**team, "memory": memories, "agent": agents}


def crowd(lab: Lab, problem: str) -> Json:
    filler = {FILLER: {"kind": "random", "fills": "complete"}}
    return with_every_kind(lab, {"problem": problem, "memory": {}, "agent": filler})


def team_file(team: Json) -> str:
    """A team of only memories and agents, with a table for each."""
    lines = [f"problem = {toml(team['problem'])}"]
    for section in ["memory", "agent"]:
        for name, table in team[section].items():
            lines += ["", f"[{section}.{name}]"]
            lines += [f"{key} = {toml(value)}" for key, value in table.items()]
    return "\n".join(lines) + "\n"


def favouring(team: Json, kind: str, threads: int) -> Json:
    """The crowd with nearly all its time, on every thread, given to one kind."""
    agents = {name: {**agent, "share": 0.001} for name, agent in team["agent"].items()}
    if f"new-{kind}" not in agents:
        raise ValueError(f"the crowd has no agent of the kind `{kind}`")
    agents[FILLER]["share"] = 1000
    agents[f"new-{kind}"].update(share=1000, copies=threads)
    return {**team, "agent": agents}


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
    parser = parser_for(__doc__, keeps_runs=True)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="+")
    add = parser.add_argument
    add("--seconds", type=float, default=10)
    add("--seeds", type=int, default=3)
    add("--fixed-seeds", type=int, default=1, help="for the fixed shares")
    add("--favour", metavar="KIND", help="also give this kind all the crowd's time")
    add("--write-crowd", type=Path, metavar="FILE", help="only write its team file")
    args = parser.parse_args()

    with folder_of_runs(args.keep) as keep:
        cores = os.cpu_count() or 1
        lab = Lab(args.ateam, args.folder, keep, threads=cores)
        known = {row["instance"]: row["best"] for row in lab.records(".")}
        paths = {path.stem: path for path in args.folder.iterdir()}
        if missing := [name for name in args.names if name not in known.keys() & paths]:
            parser.error(f"there is no file or no best value for {', '.join(missing)}")
        problem = json.loads(lab.ateam("inspect", paths[args.names[0]], "--json"))[
            "problem"
        ]
        tuned, everyone = lab.team(problem), crowd(lab, problem)
        if args.write_crowd:
            args.write_crowd.write_text(team_file(everyone))
            return
        forms = {"tuned": (tuned, args.seeds)}
        for form, team in [
            ("crowd", everyone),
            ("joined", with_every_kind(lab, tuned)),
        ]:
            forms[f"{form}, fixed"] = (team, args.fixed_seeds)
            forms[f"{form}, adaptive"] = ({**team, "shares": "adaptive"}, args.seeds)
        if args.favour:
            team = favouring(everyone, args.favour, cores)
            forms[f"crowd, all to {args.favour}"] = (team, args.seeds)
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
    run_script(main)
