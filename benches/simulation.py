"""Tests simulated processors against real threads, and measures what they cost.

    python3 benches/simulation.py jobshop ta22.txt ta42.txt

Each run on two threads is followed by runs on two simulated processors with its seed: one alone,
one beside another as in a study, and a deterministic one. Cores that slow each other down, as
those of a virtual machine may, show as a difference between the first two. The cost is that of
64 processors and a team with copies up to 200 agents. It needs two idle cores.
"""

import time
from dataclasses import replace
from math import ceil
from pathlib import Path

from repeat.lab import Json, Lab, Run, run_script
from repeat.options import folder_of_runs, parser_for
from repeat.tables import above, mean, show

PROCESSORS, AGENTS = 64, 200


def total(result: Json, key: str) -> float:
    return float(sum(agent[key] for agent in result["agents"]))


def rate(result: Json) -> float:
    """Moves in a second. A team without a search makes whole schedules in their place."""
    moves = total(result, "iterations") or total(result, "written")
    return max(moves, 1) / float(result["seconds"])


def truth(
    lab: Lab, team: Json, instance: Path, seconds: float, seeds: int
) -> list[str]:
    """Per cent above the real run: the simulated runs' moves, and the objective of the second."""
    simulated = ("--processors", "2")
    rows = []
    for seed in lab.seeds(seeds):
        run = Run(team, instance, seed, seconds)
        real, alone = lab.run(run), lab.run(replace(run, options=simulated))
        # The lab would not repeat a run that it has made, so these differ in an idle option.
        pair = [
            replace(run, options=(*simulated, f"--stall={hours}h")) for hours in [1, 2]
        ]
        beside = lab.run_all({0: pair})[0][0]
        counted = lab.run(replace(run, options=(*simulated, "--deterministic")))
        more = [above(rate(one), rate(real)) for one in [alone, beside, counted]]
        rows.append([*more, above(beside["objective"], real["objective"])])
    return [
        mean(column, digits, "+") for column, digits in zip(zip(*rows), [1, 1, 0, 2])
    ]


def cost(lab: Lab, team: Json, instance: Path, length: float) -> list[str]:
    """The agents, and the per cent by which the whole command outlasts their processor time."""

    def run(copies: int, seconds: float) -> Json:
        agents = {
            name: {**one, "copies": copies} for name, one in team["agent"].items()
        }
        options = ("--processors", str(PROCESSORS))
        return lab.run(
            Run({**team, "agent": agents}, instance, 1, seconds, options=options)
        )

    joining = [one for one in run(1, length / 10)["agents"] if one["kind"] != "regroup"]
    started = time.perf_counter()
    result = run(ceil(AGENTS / len(joining)), length / 2)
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
        lab = Lab(args.ateam, Path(), keep, parallel=2, threads=2)
        team = lab.team(args.team)
        rows = [
            [
                path.stem,
                *truth(lab, team, path, args.seconds, args.seeds),
                *cost(lab, team, path, args.seconds),
            ]
            for path in args.instances
        ]
    head = [
        "instance",
        "moves alone",
        "beside another",
        "counted",
        "objective",
        "agents",
        "cost",
    ]
    show(args.team, f"In per cent; {lab.budget(args.seconds, args.seeds)}.", head, rows)


if __name__ == "__main__":
    run_script(main)
