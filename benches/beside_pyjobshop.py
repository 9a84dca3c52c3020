"""Runs ateam and PyJobShop one after the other on the same shops, and compares them.

    pip install pyjobshop
    python3 benches/beside_pyjobshop.py FOLDER [NAME ...] --seconds 10

FOLDER has the instances as NAME.json or NAME.fjs, and a best.csv with the columns
`instance` and `best`. Without names, it runs them all.

PyJobShop's time starts once its model is built. Its schedule goes through `ateam check`,
whose verdict is a column. Its model is a little looser than a shop: it has no
setup before a machine's first operation, and its setups may use closed time.
Of the rules of time, it has blocking and longest waits. PyJobShop has one weight
for a job's earliness and its tardiness, so it cannot state shops that have two.
"""

import argparse
import csv
import json
import math
import multiprocessing
import subprocess
import sys
import tempfile
from collections import defaultdict
from itertools import permutations
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from cpsat import ateam
from pyjobshop import Model, SolveStatus  # type: ignore[import-untyped]
from repeat.options import parser_for

Json = dict[str, Any]

# PyJobShop weighs the greatest tardiness by job, so it has no `max_tardiness` like ours.
WEIGHTS = {
    "makespan": "weight_makespan",
    "tardiness": "weight_total_tardiness",
    "late_jobs": "weight_tardy_jobs",
    "flow_time": "weight_total_flow_time",
    "setup_time": "weight_total_setup_time",
}
SECONDS_TO_BUILD = 120


class Outcome(NamedTuple):
    objective: float
    proven: bool
    verdict: str


def read_shop(path: Path) -> Json:
    """The JSON of a shop, also from the flexible job shop layout."""
    if path.suffix == ".json":
        return dict(json.loads(path.read_text()))
    header, *lines = [line.split() for line in path.read_text().strip().splitlines()]
    jobs = []
    for index, line in enumerate(lines):
        numbers = map(int, line)
        operations = [
            {
                "options": [
                    {"machine": next(numbers), "duration": next(numbers)}
                    for _ in range(next(numbers))
                ]
            }
            for _ in range(next(numbers))
        ]
        jobs.append({"name": index, "operations": operations})
    return {"machines": list(range(1, int(header[1]) + 1)), "jobs": jobs}


def entries(shop: Json, key: str) -> list[Json]:
    return [
        one if isinstance(one, dict) else {"name": one} for one in shop.get(key, [])
    ]


def build(shop: Json) -> tuple[Model, list[Json]]:
    """The model, and the row of a schedule that each of its modes stands for."""
    model = Model()
    machines, workers = (
        {
            one["name"]: (
                index,
                model.add_machine(list(map(tuple, one.get("closed", [])))),
            )
            for index, one in enumerate(entries(shop, key))
        }
        for key in ("machines", "workers")
    )
    rows: list[Json] = []
    tasks: dict[Any, list[Any]] = {}
    families: defaultdict[Any, dict[int, tuple[Any, Any]]] = defaultdict(dict)
    for index, job in enumerate(shop["jobs"]):
        added = model.add_job(
            job.get("weight", 1), job.get("release", 0), due_date=job.get("due")
        )
        own = tasks[job["name"]] = []
        for position, operation in enumerate(job["operations"]):
            window = ("earliest_start", "latest_start") if "start" in operation else ()
            task = model.add_task(
                added,
                allow_idle=operation.get("blocking", False),
                allow_breaks=operation.get("pausable", True) and has_closed_time(shop),
                **{key: operation["start"] for key in window},
            )
            own.append(task)
            family = operation.get("family", job.get("family", job["name"]))
            for option in operation.get("options", [operation]):
                row = {"job": index, "operation": position}
                row["machine"], machine = machines[option["machine"]]
                resources: list[Any] = [machine]
                if "worker" in option:
                    row["worker"], worker = workers[option["worker"]]
                    resources.append(worker)
                model.add_mode(task, resources, option["duration"])
                rows.append(row)
                families[option["machine"]][id(task)] = (task, family)
    link(model, shop, tasks)
    for one in entries(shop, "machines"):
        times = {(s.get("from"), s["to"]): s["time"] for s in one.get("setups", [])}
        pairs = permutations(families[one["name"]].values(), 2) if times else ()
        for (before, old), (after, new) in pairs:
            if time := times.get((old, new)):
                model.add_setup_time(machines[one["name"]][1], before, after, time)
    is_due = any("due" in job for job in shop["jobs"])
    factors = shop.get("objective", {"tardiness": 100 * is_due, "makespan": 1})
    model.set_objective(**{WEIGHTS[name]: factor for name, factor in factors.items()})
    return model, rows


def has_closed_time(shop: Json) -> bool:
    return any(
        "closed" in one for key in ("machines", "workers") for one in entries(shop, key)
    )


def link(model: Model, shop: Json, tasks: dict[Any, list[Any]]) -> None:
    """Adds the precedences within jobs and between them."""
    for job in shop["jobs"]:
        own = tasks[job["name"]]
        for position, operation in enumerate(job["operations"]):
            befores = operation.get("after", [position - 1] if position else [])
            for before in befores:
                model.add_end_before_start(
                    own[before], own[position], operation.get("lag", 0)
                )
                # A task that blocks lasts until the next one starts.
                blocks = job["operations"][before].get("blocking")
                if blocks or "max_lag" in operation:
                    wait = 0 if blocks else operation["max_lag"]
                    model.add_start_before_end(own[position], own[before], -wait)
            for other in [] if befores else job.get("after", []):
                for task in tasks[other]:
                    model.add_end_before_start(task, own[position])


def solve(
    path: Path, seconds: float, workers: int, seed: int
) -> tuple[float, bool, list[Json]]:
    """PyJobShop's objective, whether it is proven, and its schedule, if it has one."""
    model, rows = build(read_shop(path))
    result = model.solve(
        time_limit=seconds, display=False, num_workers=workers, random_seed=seed
    )
    tasks = result.best.tasks if math.isfinite(result.objective) else []
    schedule = [rows[t.mode] | {"start": t.start, "end": t.end - t.idle} for t in tasks]
    return result.objective, result.status == SolveStatus.OPTIMAL, schedule


def pyjobshop(args: argparse.Namespace, path: Path, workers: int) -> Outcome:
    """Runs it and checks its schedule. A model that takes too long is killed."""
    with multiprocessing.Pool(1) as pool:
        pending = pool.apply_async(solve, (path, args.seconds, workers, args.seed))
        try:
            objective, proven, schedule = pending.get(args.seconds + SECONDS_TO_BUILD)
        except multiprocessing.TimeoutError:
            return Outcome(math.inf, False, "no model in time")
        except MemoryError:
            return Outcome(math.inf, False, "out of memory")
    if not schedule:
        return Outcome(math.inf, False, "no schedule")
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump({"schedule": schedule}, file)
        file.flush()
        command = [args.ateam, "check", str(path), file.name]
        checked = subprocess.run(command, capture_output=True, text=True, check=False)
    if checked.returncode == 0:
        return Outcome(float(checked.stdout.split()[-1]), proven, "feasible")
    rule = checked.stderr.partition("infeasible: ")[2].partition(":")[0]
    return Outcome(objective, proven, f"{rule} broken")


def best_outcome(args: argparse.Namespace, path: Path) -> Outcome:
    """The best over the numbers of workers. A proof cannot be bettered."""
    outcomes = []
    for workers in args.workers:
        outcomes.append(pyjobshop(args, path, workers))
        if outcomes[-1].proven:
            return outcomes[-1]
    return min(outcomes)


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument(
        "--workers",
        type=int,
        nargs="+",
        default=[2, 8],
        help="the best of these counts",
    )
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()

    with (args.folder / "best.csv").open(newline="") as table:
        records = {row["instance"]: row["best"] for row in csv.DictReader(table)}
    paths = {path.stem: path for path in args.folder.iterdir()}
    names = args.names or list(records)
    if missing := [
        name for name in names if not records.get(name) or name not in paths
    ]:
        parser.error(f"there is no file or no best value for {', '.join(missing)}")

    out = csv.writer(sys.stdout, lineterminator="\n")
    out.writerow(
        [
            "instance",
            "best_known",
            "ateam",
            "pyjobshop",
            "its_schedule",
            "ateam_proves",
            "pyjobshop_proves",
        ]
    )
    gaps: list[list[float]] = []
    proofs: list[list[int]] = []
    for name in names:
        best = float(records[name])
        ours, is_optimal = ateam(args.ateam, paths[name], args.seconds, args.seed)
        theirs, proven, verdict = best_outcome(args, paths[name])
        proofs.append([int(is_optimal), int(proven)])
        out.writerow(
            [
                name,
                *(f"{value:.0f}" for value in (best, ours, theirs)),
                verdict,
                *proofs[-1],
            ]
        )
        sys.stdout.flush()
        if math.isfinite(theirs):
            gaps.append([100 * (value - best) / best for value in (ours, theirs)])
    means = [f"{fmean(column):.2f}" for column in zip(*gaps)]
    out.writerow([f"mean gap % on the {len(gaps)} that both solved", "", *means])
    out.writerow(["proven optimal", "", "", "", "", *map(sum, zip(*proofs))])


if __name__ == "__main__":
    try:
        main()
    except (OSError, KeyError, ValueError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error!r}")
