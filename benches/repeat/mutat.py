"""Müller, Dias and Araújo: Mutat against the efficiency search, in quality and time."""

from statistics import fmean

from .lab import Json, Lab, Run, alone
from .tables import above, show, verdict

FAMILIES = ["tp1", "tp2", "tp3"]
KINDS = ["mutat", "efficiency-search"]
# By machines and jobs: the two algorithms on each family in turn. Table 2 is in per
# cent above the best known, and Table 3 in seconds on a 550 MHz processor.
TABLE_2 = {
    (2, 50): [0.127, 0.127, 0.121, 0.064, 0.072, 0.045],
    (2, 100): [0.127, 0.152, 0.038, 0.034, 0.036, 0.059],
    (2, 150): [0.056, 0.087, 0.016, 0.027, 0.022, 0.019],
    (2, 200): [0.03, 0.03, 0.014, 0.009, 0.009, 0.017],
    (3, 50): [0.829, 0.711, 0.148, 0.138, 0.077, 0.128],
    (3, 100): [0.205, 0.217, 0.076, 0.043, 0.09, 0.11],
    (3, 150): [0.103, 0.103, 0.058, 0.022, 0.09, 0.094],
    (3, 200): [0.124, 0.154, 0.016, 0.022, 0.034, 0.147],
    (5, 50): [1.116, 1.172, 0.248, 0.177, 0.308, 0.531],
    (5, 100): [0.386, 0.359, 0.009, 0.044, 0.641, 1.106],
    (5, 150): [0.152, 0.208, 0.037, 0.049, 0.357, 0.672],
    (5, 200): [0.1, 0.115, 0.0, 0.005, 0.465, 0.556],
    (10, 50): [3.01, 3.679, 0.725, 0.689, 0.772, 2.15],
    (10, 100): [0.383, 0.575, 0.0, 0.148, 0.869, 1.358],
    (10, 150): [0.0, 0.066, 0.025, 0.074, 1.34, 2.194],
    (10, 200): [0.0, 0.05, 0.0, 0.029, 0.163, 1.035],
    (25, 50): [2.073, 7.772, 3.663, 4.174, 0.657, 2.365],
    (25, 100): [0.0, 2.381, 0.564, 0.799, 0.987, 2.398],
    (25, 150): [0.0, 1.538, 0.155, 0.404, 0.0, 1.373],
    (25, 200): [0.0, 0.744, 0.07, 0.117, 0.0, 1.961],
    (50, 50): [2.198, 5.495, 0.0, 0.0, 0.0, 1.969],
    (50, 100): [5.357, 7.143, 1.298, 2.855, 0.0, 1.395],
    (50, 150): [2.308, 2.308, 0.871, 2.427, 0.0, 0.793],
    (50, 200): [0.0, 3.676, 0.278, 0.833, 0.0, 1.006],
}
TABLE_3 = {
    (2, 50): [0.007, 0.11, 0.008, 0.0, 0.008, 0.0],
    (2, 100): [0.013, 0.6, 0.017, 1.1, 0.047, 0.0],
    (2, 150): [0.027, 0.6, 0.043, 0.5, 0.061, 0.6],
    (2, 200): [0.077, 0.6, 0.064, 1.1, 0.084, 1.1],
    (3, 50): [0.016, 0.0, 0.017, 0.6, 0.026, 0.5],
    (3, 100): [0.073, 0.0, 0.089, 0.6, 0.104, 1.1],
    (3, 150): [0.115, 0.0, 0.121, 0.6, 0.283, 3.9],
    (3, 200): [0.21, 1.0, 0.274, 1.0, 0.414, 2.97],
    (5, 50): [0.022, 0.6, 0.025, 1.1, 0.047, 0.0],
    (5, 100): [0.066, 1.1, 0.106, 1.7, 0.261, 3.91],
    (5, 150): [0.169, 1.6, 0.251, 1.0, 0.682, 2.61],
    (5, 200): [0.343, 2.2, 0.392, 2.3, 1.223, 3.08],
    (10, 50): [0.048, 0.0, 0.046, 0.5, 0.142, 1.6],
    (10, 100): [0.13, 0.0, 0.218, 1.1, 0.678, 1.43],
    (10, 150): [0.385, 2.3, 0.38, 1.0, 2.23, 5.16],
    (10, 200): [0.519, 2.7, 0.665, 2.1, 4.301, 16.02],
    (25, 50): [0.108, 0.6, 0.178, 0.5, 0.469, 4.23],
    (25, 100): [0.333, 1.1, 0.448, 4.9, 1.826, 5.61],
    (25, 150): [0.97, 5.0, 0.695, 3.84, 4.398, 16.2],
    (25, 200): [1.477, 4.07, 1.268, 2.03, 9.386, 46.77],
    (50, 50): [0.333, 0.6, 0.88, 4.81, 0.914, 3.18],
    (50, 100): [0.546, 3.3, 1.483, 2.14, 3.371, 10.95],
    (50, 150): [0.605, 4.8, 2.087, 2.5, 9.157, 50.78],
    (50, 200): [2.139, 3.84, 2.568, 3.69, 18.289, 111.33],
}


def measure(result: Json) -> tuple[float, float]:
    """The mean makespan and milliseconds of one search, over the run's restarts."""
    agent = result["agents"][0]
    searches = max(agent["written"], 1)
    makespan = agent.get("mean_objective", result["objective"])
    return makespan, 1e3 * agent["cpu_seconds"] / searches


def tables(lab: Lab) -> None:
    strongest, cells = lab.team("unrelated"), {}
    for machines, jobs in TABLE_2:
        for family in FAMILIES:
            size = {"family": family, "jobs": jobs, "machines": machines}
            shops = [lab.generate("unrelated", **size, seed=s) for s in lab.seeds(10)]
            cell = (machines, jobs), family
            cells[*cell, "best"] = [Run(strongest, shop, seconds=0.1) for shop in shops]
            for kind in KINDS:
                team = alone("unrelated", kind)
                cells[*cell, kind] = [Run(team, shop, steps=60) for shop in shops]
    results = lab.run_all(cells)

    # For each size, the paper's six columns, each with a value for each instance.
    gaps: dict[tuple[int, int], list[list[float]]] = {size: [] for size in TABLE_2}
    times: dict[tuple[int, int], list[list[float]]] = {size: [] for size in TABLE_2}
    for key in TABLE_2:
        for family in FAMILIES:
            tries = zip(*(results[key, family, kind] for kind in ["best", *KINDS]))
            bests = [min(result["objective"] for result in one) for one in tries]
            for kind in KINDS:
                makespans, spent = zip(*map(measure, results[key, family, kind]))
                gaps[key].append(list(map(above, makespans, bests)))
                times[key].append(list(spent))

    head = ["m × n", *(f"{family} {kind}" for family in FAMILIES for kind in KINDS)]
    count = len(lab.seeds(10))
    about = f"The paper / here, over {count} generated instances of each size. "
    for title, unit, published, own in [
        ("Table 2", "Per cent above the best that any run found.", TABLE_2, gaps),
        ("Table 3", "The paper's seconds, and milliseconds here.", TABLE_3, times),
    ]:
        rows = [
            [
                f"{m} × {n}",
                *(f"{a:.3f} / {fmean(b):.3f}" for a, b in zip(row, own[m, n])),
            ]
            for (m, n), row in published.items()
        ]
        pooled = [[v for row in own.values() for v in row[i]] for i in range(6)]
        means = zip(map(fmean, zip(*published.values())), map(fmean, pooled))
        rows.append(["mean", *(f"{a:.3f} / {b:.3f}" for a, b in means)])
        rows.append(["mutat against the other"])
        for ours, other in zip(pooled[::2], pooled[1::2]):
            rows[-1] += [verdict([a - b for a, b in zip(ours, other)], 3, "shops"), ""]
        show(f"Mutat, {title}", about + unit, head, rows)
