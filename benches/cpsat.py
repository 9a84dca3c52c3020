"""Runs ateam and CP-SAT one after the other on the same job shops, and compares them.

    pip install ortools
    python3 benches/cpsat.py FOLDER ta05 ta10 --ateam-seconds 0.5 --cpsat-seconds 50

FOLDER has the instances as NAME.txt in the standard layout, and a best.csv with
the columns `instance` and `best`.
"""

import csv
import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from statistics import fmean

from ortools.sat.python import cp_model
from repeat.options import parser_for

Route = list[tuple[int, int]]


def read_routes(path: Path) -> list[Route]:
    """Each job's (machine, time) pairs."""
    lines = [line.split("#")[0].split() for line in path.read_text().splitlines()]
    jobs = [[int(word) for word in line] for line in lines if line][1:]
    return [[op for op in zip(job[::2], job[1::2]) if op[0] >= 0] for job in jobs]


def cpsat(routes: list[Route], seconds: float, workers: int, seed: int) -> float:
    """The usual model: intervals, precedences, and no overlap on each machine."""
    model = cp_model.CpModel()
    horizon = sum(time for route in routes for _, time in route)
    makespan = model.new_int_var(0, horizon, "makespan")
    on_machine: defaultdict[int, list[cp_model.IntervalVar]] = defaultdict(list)
    for route in routes:
        ready: cp_model.LinearExprT = 0
        for machine, time in route:
            start = model.new_int_var(0, horizon, "")
            on_machine[machine].append(
                model.new_fixed_size_interval_var(start, time, "")
            )
            model.add(start >= ready)
            ready = start + time
        model.add(makespan >= ready)
    for intervals in on_machine.values():
        model.add_no_overlap(intervals)
    model.minimize(makespan)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = workers
    solver.parameters.random_seed = seed
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return solver.objective_value if found else float("inf")


def ateam(binary: str, path: Path, seconds: float, seed: int) -> tuple[float, bool]:
    """The objective of the default team on all cores, and whether it is proven."""
    command = [binary, "solve", str(path), "--json", "--quiet"]
    command += ["--time", f"{round(seconds * 1000)}ms", "--seed", str(seed)]
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
    result = json.loads(output)
    return float(result["objective"]), bool(result["optimal"])


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="+")
    parser.add_argument("--ateam-seconds", type=float, default=10)
    parser.add_argument("--cpsat-seconds", type=float, default=10)
    parser.add_argument("--workers", type=int, nargs="+", default=[2, 8])
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()

    with (args.folder / "best.csv").open(newline="") as table:
        records = {row["instance"]: row["best"] for row in csv.DictReader(table)}
    if missing := [name for name in args.names if not records.get(name)]:
        parser.error(f"best.csv has no value for {', '.join(missing)}")

    out = csv.writer(sys.stdout, lineterminator="\n")
    titles = [f"cpsat_{workers}_workers" for workers in args.workers]
    out.writerow(["instance", "best_known", "ateam", *titles, "cpsat_better"])
    gaps: list[list[float]] = []
    for name in args.names:
        path, best = args.folder / f"{name}.txt", float(records[name])
        ours, _ = ateam(args.ateam, path, args.ateam_seconds, args.seed)
        routes = read_routes(path)
        theirs = [cpsat(routes, args.cpsat_seconds, n, args.seed) for n in args.workers]
        values = [ours, *theirs, min(theirs)]
        out.writerow([name, *(f"{value:.0f}" for value in [best, *values])])
        sys.stdout.flush()
        gaps.append([100 * (value - best) / best for value in values])
    out.writerow(["mean gap %", "", *(f"{fmean(column):.2f}" for column in zip(*gaps))])


if __name__ == "__main__":
    try:
        main()
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")
