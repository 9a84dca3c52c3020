"""Tests simulated processors against real threads, and measures what they cost.

    python3 benches/simulation.py jobshop ta22.txt ta42.txt

Each run on two threads is followed by one on two simulated processors with its seed, and by a
deterministic one. The cost is that of 64 processors and a team with copies up to 200 agents.
Run it on an otherwise idle machine with at least two cores.
"""

import time
from math import ceil
from pathlib import Path

from repeat.lab import Json, Lab, Run, run_script
from repeat.options import folder_of_runs, parser_for
from repeat.tables import above, mean, show

PROCESSORS, AGENTS = 64, 200


def total(result: Json, key: str) -> float:
    return float(sum(agent[key] for agent in result["agents"]))


def moves(result: Json) -> float:
    """A team without a search makes whole schedules in place of moves."""
    return total(result, "iterations") or total(result, "written")


def truth(
    lab: Lab, team: Json, instance: Path, seconds: float, seeds: int
) -> list[str]:
    """Per cent above the real run: the simulated one's moves and objective, and the counted one's moves."""
    simulated = ("--processors", "2")
    forms = [(), simulated, (*simulated, "--deterministic")]
    more, worse, counted = [], [], []
    for seed in lab.seeds(seeds):
        real, measured, repeated = (
            lab.run(Run(team, instance, seed, seconds, options=form)) for form in forms
        )
        rate = moves(real) / real["seconds"]
        more.append(above(moves(measured) / measured["seconds"], rate))
        worse.append(above(measured["objective"], real["objective"]))
        counted.append(above(moves(repeated) / repeated["seconds"], rate))
    return [mean(more, 1, "+"), mean(worse, 2, "+"), mean(counted, 0, "+")]


def cost(lab: Lab, team: Json, instance: Path) -> list[str]:
    """The agents, and the per cent by which the whole command outlasts their processor time."""

    def run(copies: int, seconds: float) -> Json:
        agents = {
            name: {**one, "copies": copies} for name, one in team["agent"].items()
        }
        options = ("--processors", str(PROCESSORS))
        return lab.run(
            Run({**team, "agent": agents}, instance, 1, seconds, options=options)
        )

    joining = [one for one in run(1, 0.05)["agents"] if one["kind"] != "regroup"]
    started = time.perf_counter()
    result = run(ceil(AGENTS / len(joining)), 0.25)
    wall = time.perf_counter() - started
    return [
        str(len(result["agents"])),
        f"{above(wall, total(result, 'cpu_seconds')):.1f}",
    ]


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("team", help="a built-in team")
    parser.add_argument("instances", nargs="+", type=Path)
    parser.add_argument("--seconds", type=float, default=0.5)
    parser.add_argument("--seeds", type=int, default=20)
    args = parser.parse_args()
    with folder_of_runs(None) as keep:
        lab = Lab(args.ateam, Path(), keep, threads=2)
        team = lab.team(args.team)
        rows = [
            [
                path.stem,
                *truth(lab, team, path, args.seconds, args.seeds),
                *cost(lab, team, path),
            ]
            for path in args.instances
        ]
    head = ["instance", "moves", "objective", "counted moves", "agents", "cost"]
    show(args.team, f"In per cent; {lab.budget(args.seconds, args.seeds)}.", head, rows)


if __name__ == "__main__":
    run_script(main)
