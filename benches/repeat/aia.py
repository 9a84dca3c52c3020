"""The AIA paper (SBMAC, 2015): its Table 1, on Vallada and Ruiz's instances."""

from statistics import fmean

from .lab import Json, Lab, Run
from .tables import above, mean, show

# A run has jobs × machines / 2 × t milliseconds.
TIMES = [10, 30, 50]
# By jobs and machines, in per cent above the best values of Vallada and Ruiz (2011).
TABLE_1 = {
    (50, 10): [1.37, -0.45, -0.56],
    (50, 15): [-2.05, -3.45, -3.99],
    (50, 20): [-3.3, -4.6, -5.09],
    (100, 10): [1.96, 0.21, -0.41],
    (100, 15): [-1.31, -3.06, -3.74],
    (100, 20): [-3.67, -5.44, -6.03],
    (150, 10): [1.59, -0.21, -0.9],
    (150, 15): [-0.74, -2.76, -3.49],
    (150, 20): [-4.03, -5.95, -6.59],
}


def best_at(result: Json, seconds: float) -> float:
    """AIA does not know its budget, so one run gives the result of every shorter one."""
    first, *later = result["events"]
    in_time = [line["objective"] for line in later if line["t"] <= seconds]
    return float(min([first["objective"], *in_time]))


def table(lab: Lab) -> None:
    team, records, cells = lab.team("setups-aia"), lab.records("setups"), {}
    known = {row["instance"]: row["vallada_ruiz_2011"] for row in records}
    for n, m in TABLE_1:
        names = [name for name in known if name.startswith(f"I_{n}_{m}_")][: lab.most]
        if not names:
            raise ValueError(f"setups/best.csv has no instance named I_{n}_{m}_…")
        paths = [lab.instance("setups", name) for name in names]
        seconds = n * m / 2 * TIMES[-1] / 1e3
        cells[n, m] = [Run(team, p, 1, seconds, events=("new_best",)) for p in paths]
    rows = []
    pooled: list[list[float]] = [[] for _ in TIMES]
    for (n, m), results in lab.run_all(cells).items():
        rows.append([f"{n} × {m}"])
        for t, theirs, column in zip(TIMES, TABLE_1[n, m], pooled):
            seconds = n * m / 2 * t / 1e3 * lab.time_scale
            own = [
                above(best_at(r, seconds), float(known[r["instance"]])) for r in results
            ]
            column += own
            rows[-1].append(f"{theirs:.2f} / {fmean(own):.2f}")
    means = zip(map(fmean, zip(*TABLE_1.values())), pooled)
    rows.append(["mean", *(f"{theirs:.2f} / {mean(own, 2)}" for theirs, own in means)])
    about = (
        "The paper / here, in per cent above Vallada and Ruiz's values, "
        f"with one run on each of {len(pooled[0])} instances."
    )
    show("AIA, Table 1", about, ["n × m", *(f"t = {t}" for t in TIMES)], rows)
