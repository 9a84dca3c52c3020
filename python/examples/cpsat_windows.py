"""CP-SAT as a teammate for job shops: it re-solves a window of a schedule at a time.

It needs `pip install ortools`, and whole times. Its `params` are `operations`, the
first size of a window, and `effort`, CP-SAT's deterministic time for one. A program is
held between its turns, so a limit on the wall clock would not measure its work.
"""

from collections import defaultdict
from collections.abc import Iterable

from ortools.sat.python import cp_model

from ateam.agent import Row, Team, serve

Resource = tuple[str, int]


def resources(row: Row) -> tuple[Resource, Resource]:
    return ("job", row["job"]), ("machine", row["machine"])


def advance(rows: Iterable[Row], free: defaultdict[Resource, int]) -> list[Row]:
    """Times the rows in their order, from when each job and machine is `free`."""
    timed = []
    for row in rows:
        job, machine = resources(row)
        start = max(free[job], free[machine])
        free[job] = free[machine] = end = start + row["end"] - row["start"]
        timed.append({**row, "start": start, "end": end})
    return timed


def solve_window(
    before: list[Row], window: list[Row], after: list[Row], effort: float, seed: int
) -> tuple[list[Row], bool]:
    """The window's rows in their best order, and whether that is proven.

    The rest of the schedule keeps its order, and so is only a head and a tail.
    """
    heads: defaultdict[Resource, int] = defaultdict(int)
    tails: defaultdict[Resource, int] = defaultdict(int)
    advance(before, heads)
    advance(reversed(after), tails)

    horizon = max(row["end"] for row in before + window + after)
    model = cp_model.CpModel()
    makespan = model.new_int_var(0, horizon, "makespan")
    starts, intervals = [], defaultdict(list)
    job_ends: dict[Resource, cp_model.LinearExprT] = {}
    for row in window:
        (job, machine), time = resources(row), row["end"] - row["start"]
        start = model.new_int_var(max(heads[job], heads[machine]), horizon, "")
        model.add(start >= job_ends.get(job, 0))
        model.add(makespan >= start + time + max(tails[job], tails[machine]))
        model.add_hint(start, row["start"])
        intervals[machine].append(model.new_fixed_size_interval_var(start, time, ""))
        job_ends[job] = start + time
        starts.append(start)
    for on_machine in intervals.values():
        model.add_no_overlap(on_machine)
    model.minimize(makespan)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.random_seed = seed
    solver.parameters.max_deterministic_time = effort
    solver.parameters.linearization_level = 0
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return window, False
    keys = [
        (solver.value(start), row["end"] - row["start"], index)
        for index, (start, row) in enumerate(zip(starts, window, strict=True))
    ]
    return [window[key[-1]] for key in sorted(keys)], status == cp_model.OPTIMAL


def step(team: Team) -> None:
    schedule = (team.best() if team.rng.random() < 0.5 else team.pick()).schedule
    schedule.sort(key=lambda row: (row["start"], row["end"], row["operation"]))
    size = min(int(team.params.get("operations", 60)), len(schedule))
    first = team.rng.randint(0, len(schedule) - size)
    before, after = schedule[:first], schedule[first + size :]
    effort, seed = team.params.get("effort", 0.02), team.rng.getrandbits(31)
    window, is_proven = solve_window(
        before, schedule[first : first + size], after, effort, seed
    )
    team.submit(advance(before + window + after, defaultdict(int)))
    # The window settles at the size that CP-SAT can just finish.
    team.params["operations"] = max(10, size * (1.1 if is_proven else 0.9))


serve(step)
