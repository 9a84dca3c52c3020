"""Races forms of a team, and drops each once it is clearly behind the leader.

    python3 benches/race.py jobshop a.txt b.txt --form tabu.effort=1 --form tabu.tenure=6

The team as it is also runs. A form is a list of NAME.KEY=VALUE, with spaces between them.
A round runs every form that is left on one instance with one seed, and the instances take
turns. The race is that of Birattari and others (2002), with paired t-tests.
"""

import copy
import os
import tomllib
from itertools import cycle
from math import log
from pathlib import Path
from statistics import fmean

from repeat.lab import Json, Lab, Run, run_script
from repeat.options import folder_of_runs, parser_for
from repeat.tables import half_width, show, verdict

UNCHANGED = "as it is"

# Fewer rounds tell too little of the spread.
FIRST_TEST = 8


def changed(team: Json, form: str) -> Json:
    """NAME is an agent or a memory, KEY may have dots, and VALUE is TOML."""
    team = copy.deepcopy(team)
    members = {**team.get("memory", {}), **team.get("agent", {})}
    for change in form.split():
        path, _, value = change.partition("=")
        name, *keys = path.split(".")
        if name not in members or not keys or not value:
            raise ValueError(
                f"write `{change}` as NAME.KEY=VALUE, with one of {', '.join(members)}"
            )
        table = members[name]
        for key in keys[:-1]:
            # A policy's bare name stands for a table with only its `kind`.
            inner = table.get(key, {})
            table[key] = inner if isinstance(inner, dict) else {"kind": inner}
            table = table[key]
        table[keys[-1]] = tomllib.loads(f"value = {value}")["value"]
    return team


def differences(own: list[float], other: list[float]) -> list[float]:
    """Over the rounds that both ran."""
    return [a - b for a, b in zip(own, other)]


def is_behind(own: list[float], leader: list[float]) -> bool:
    lags = differences(own, leader)
    return len(lags) >= FIRST_TEST and fmean(lags) > half_width(lags)


def main() -> None:
    parser = parser_for(__doc__, keeps_runs=True)
    add = parser.add_argument
    add("team", help="a built-in team, or a file")
    add("instances", nargs="+", type=Path)
    add("--form", action="append", required=True, help="changes to the team")
    add("--rounds", type=int, default=40, help="the most")
    add("--seconds", type=float, default=10)
    args = parser.parse_args()
    if args.rounds < 1:
        parser.error("give at least one round")

    # A hundred times the logarithm, so that a difference is in per cent.
    scores: dict[str, list[float]] = {form: [] for form in [UNCHANGED, *args.form]}
    left = list(scores)
    with folder_of_runs(args.keep) as keep:
        cores = os.cpu_count() or 1
        lab, file = Lab(args.ateam, Path(), keep, threads=cores), Path(args.team)
        team = (
            tomllib.loads(file.read_text()) if file.is_file() else lab.team(args.team)
        )
        teams = {form: changed(team, form) for form in args.form} | {UNCHANGED: team}
        for seed, instance in zip(lab.seeds(args.rounds), cycle(args.instances)):
            for form in left:
                result = lab.run(Run(teams[form], instance, seed, args.seconds))
                scores[form].append(100 * log(max(result["objective"], 1)))
            leader = min(left, key=lambda form: fmean(scores[form]))
            left = [
                form for form in left if not is_behind(scores[form], scores[leader])
            ]
            if len(left) == 1:
                break

    rows = []
    for form, own in scores.items():
        lags = differences(own, scores[leader])
        lag = "leads" if form == leader else verdict(lags, 2, "rounds")
        rows.append([form, len(own), lag])
    about = f"{len(args.instances)} instances; {args.seconds:g} s on {cores} threads."
    show(args.team, about, ["form", "rounds", "per cent behind the leader"], rows)


if __name__ == "__main__":
    run_script(main)
