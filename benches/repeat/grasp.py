"""Kampke, Arroyo and Rocha: reactive GRASP against optima and against constructors."""

from pathlib import Path
from statistics import fmean

from .lab import Lab, Run, alone, objectives
from .tables import above, mean, show

# The levels of the setups and of the resources.
LEVELS = [("low", "low"), ("low", "high"), ("high", "low"), ("high", "high")]
CONSTRUCTORS = ["sptsa", "spstsa", "djasa"]
# By jobs and machines, at each of the levels: GRASP's mean objective, which the paper
# prints as a sum over ten instances, and its per cent below CPLEX or the constructors.
Published = dict[tuple[int, int], list[tuple[float, float]]]
TABLE_1: Published = {
    (6, 3): [(631.8, 0.0), (716.9, 0.0), (799.7, -0.14), (805.7, 0.0)],
    (6, 4): [(436.0, 0.0), (420.0, 0.0), (516.8, 0.0), (523.8, 0.0)],
    (6, 5): [(274.5, -0.26), (247.3, 0.0), (318.1, -1.05), (313.1, -0.1)],
    (8, 3): [(1102.9, 0.0), (1223.6, 0.0), (1481.1, 0.0), (1604.7, 0.0)],
    (8, 4): [(828.7, 0.0), (877.2, 0.0), (996.5, 0.0), (1070.9, 0.0)],
    (8, 5): [(574.8, 0.0), (645.9, 0.0), (719.3, 0.0), (791.6, 0.0)],
    (10, 3): [(1600.3, 1.83), (1830.1, 1.55), (2286.6, 2.45), (2587.0, 1.73)],
    (10, 4): [(1278.2, 1.62), (1328.0, 1.0), (1605.1, 2.5), (1695.0, 1.71)],
    (10, 5): [(914.7, 2.78), (992.5, 2.36), (1184.8, 3.78), (1214.4, 5.01)],
}
TABLE_2: Published = {
    (50, 10): [(8191.7, 11.55), (10157.6, 9.98), (13269.7, 7.37), (15266.8, 7.14)],
    (50, 15): [(5958.0, 12.36), (6858.6, 8.54), (9128.7, 6.6), (9982.9, 5.41)],
    (50, 20): [(4571.2, 8.44), (4853.4, 9.89), (6590.0, 5.86), (6950.0, 6.11)],
    (75, 10): [(14806.9, 11.02), (19832.7, 15.96), (27041.6, 5.67), (32274.1, 9.05)],
    (75, 15): [(11567.4, 11.26), (14497.5, 9.1), (19254.7, 6.26), (22461.8, 4.97)],
    (75, 20): [(9444.1, 12.4), (11138.9, 7.4), (14908.6, 6.86), (16571.9, 3.88)],
    (100, 10): [(22486.9, 8.8), (30943.1, 13.81), (45009.1, 4.22), (53407.4, 8.73)],
    (100, 15): [(17827.4, 8.95), (23726.5, 12.17), (32139.2, 4.62), (38338.4, 6.44)],
    (100, 20): [(15076.7, 10.06), (19097.7, 7.59), (25363.2, 5.29), (29610.7, 3.3)],
}


def shops(lab: Lab, size: tuple[int, int], level: int, count: int) -> list[Path]:
    (jobs, machines), (setups, resources) = size, LEVELS[level]
    recipe = {"jobs": jobs, "machines": machines, "setups": setups}
    return [
        lab.generate("resources", **recipe, resources=resources, seed=seed)
        for seed in lab.seeds(count)
    ]


def table(lab: Lab, title: str, about: str, published: Published, count: int) -> None:
    is_small, cells = published is TABLE_1, {}
    for size in published:
        seconds = size[0] * size[1] / 1000
        for level in range(len(LEVELS)):
            paths, team = (
                shops(lab, size, level, count),
                alone("resources", "reactive-grasp"),
            )
            cells[size, level, "grasp"] = [Run(team, p, seconds=seconds) for p in paths]
            for kind in [] if is_small else CONSTRUCTORS:
                team = alone("resources", kind)
                cells[size, level, kind] = [Run(team, p, steps=1000) for p in paths]
    results, rows, gains = lab.run_all(cells), [], []
    alike: list[float] = []
    for size, row in published.items():
        for level, (average, gain) in enumerate(row):
            found = results[size, level, "grasp"]
            if is_small:
                # With so few jobs, the first bound is the exact optimum.
                others = [result["lower_bound"] for result in found]
            else:
                built = (
                    objectives(results[size, level, kind]) for kind in CONSTRUCTORS
                )
                others = [min(one) for one in zip(*built)]
            own = [0 - above(a, b) for a, b in zip(objectives(found), others)]
            gains += own
            alike += own if size[0] <= 8 else []
            name = [f"{size[0]} × {size[1]}", *LEVELS[level]]
            means = [average, f"{fmean(objectives(found)):.1f}"]
            rows.append([*name, *means, f"{gain:.2f}", f"{fmean(own):.2f}"])
    theirs = fmean(gain for row in published.values() for _, gain in row)
    rows.append(["mean", "", "", "", "", f"{theirs:.2f}", mean(gains, 2)])
    about += (
        f" Each row has {len(lab.seeds(count))} generated instances, not the paper's, "
        f"and each run {lab.time_scale:g} ms for each job and machine. "
        f"GRASP is worse on {sum(gain < 0 for gain in gains)} of {len(gains)}."
    )
    if is_small:
        about += (
            " CPLEX proved the optimum only up to 8 jobs. There the paper's GRASP is "
            f"worse on at most 6 of 240, and ours on {sum(gain < 0 for gain in alike)} "
            f"of {len(alike)}."
        )
    head = ["n × m", "setups", "resources", "objective: paper", "here"]
    show(title, about, [*head, "gain %: paper", "here"], rows)


def tables(lab: Lab) -> None:
    about = "The paper's gain is over CPLEX, which was cut short with 10 jobs; ours is over the optimum."
    table(lab, "Reactive GRASP, Table 1", about, TABLE_1, 10)
    about = "The gain is over the best of the three constructors."
    table(lab, "Reactive GRASP, Table 2", about, TABLE_2, 3)
