"""Runs the default team on generated job shops of many shapes.

    python3 benches/large.py planted --seconds 30 --seeds 3

`planted` has shops of 10,000 to 100,000 operations with long and with short jobs, and
`between` has the same with jobs of middle length. `sizes` has both kinds and random
shops on each side of the team's size gates, and up to a million operations.
Each seed gives another instance. The gap is to the lower bound, which for a planted shop
is the optimum, and for a random one may lie far below it.
"""

import os
from pathlib import Path
from statistics import fmean

from repeat.lab import Json, Lab, Run, run_script
from repeat.options import folder_of_runs, parser_for
from repeat.tables import above, show

# Seeds that no tuning used.
FIRST_SEED = 1000

SHAPES = [(100, 10_000), (100, 100_000), (300, 30_000), (1000, 10_000), (1000, 100_000)]

Recipe = tuple[str, dict[str, float]]


def planted(machines: int, operations: int, wait: float) -> Recipe:
    return "planted", {"machines": machines, "operations": operations, "wait": wait}


def random(jobs: int, machines: int) -> Recipe:
    return "taillard", {"jobs": jobs, "machines": machines}


def at_gates() -> list[Recipe]:
    """The team changes at 3,000 operations, and `beam` leaves at 3,000 jobs."""
    return [
        *(planted(100, size, wait) for wait in [0, 0.02, 1] for size in [2999, 3000]),
        *(planted(machines, 100_000, 0) for machines in [2900, 3100]),
        *(random(jobs, 50) for jobs in [59, 60]),
    ]


BEDS = {
    "planted": [planted(*shape, wait) for wait in [0, 1] for shape in SHAPES],
    "between": [
        planted(machines, operations, times * machines / operations)
        for times in [0.25, 4]
        for machines, operations in SHAPES
    ],
    "sizes": [
        *at_gates(),
        *(planted(10, 10_000, wait) for wait in [0, 1]),
        *(planted(1000, 1_000_000, wait) for wait in [0, 1]),
        *(
            random(*shape)
            for shape in [(30, 300), (300, 100), (1000, 10), (1000, 1000)]
        ),
    ],
}


def finder(result: Json) -> str:
    return str(result["lineage"][-1]["agent"]).split("#")[0]


def main() -> None:
    parser = parser_for(__doc__, keeps_runs=True)
    add = parser.add_argument
    add("bed", choices=BEDS)
    add("--seconds", type=float, default=30)
    add("--seeds", type=int, default=3)
    add("--most", type=int, help="only this many of the shapes")
    args = parser.parse_args()

    rows, all_gaps = [], []
    with folder_of_runs(args.keep) as keep:
        cores = os.cpu_count() or 1
        lab = Lab(args.ateam, Path(), keep, threads=cores)
        team = lab.team("jobshop")
        for recipe, options in BEDS[args.bed][: args.most]:
            results = []
            for seed in lab.seeds(args.seeds):
                instance = lab.generate(recipe, **options, seed=FIRST_SEED + seed)
                results.append(lab.run(Run(team, instance, seed, args.seconds)))
            gaps = [above(run["objective"], run["lower_bound"]) for run in results]
            all_gaps += gaps
            rows.append(
                [
                    " ".join(
                        [
                            recipe,
                            *(f"--{key} {value:.7g}" for key, value in options.items()),
                        ]
                    ),
                    instance.read_text().split(maxsplit=1)[0],
                    f"{fmean(gaps):.2f}",
                    f"{max(gaps):.2f}",
                    f"{fmean(run['seconds'] for run in results):.1f}",
                    ", ".join(sorted(set(map(finder, results)))),
                ]
            )
    about = f"{lab.budget(args.seconds, args.seeds)}, on {cores} threads; the mean gap is {fmean(all_gaps):.2f}."
    show(
        args.bed,
        about,
        ["shop", "jobs", "gap", "worst", "seconds", "best found by"],
        rows,
    )


if __name__ == "__main__":
    run_script(main)
