"""Oliveira and Pessoa: the genetic separation of cuts against the greedy one."""

from statistics import fmean

from .lab import Lab, Run
from .tables import show, verdict

SECONDS = 30
KINDS = ["genetic-separation", "greedy-separation"]


def count(lab: Lab) -> None:
    """On the instances of 40 jobs whose published relaxation is below the optimum."""
    records = [
        row
        for row in lab.records("tardiness")
        if row["instance"].startswith("wt40") and row["lp_bound"]
        if float(row["lp_bound"]) < float(row["best"])
    ][: lab.most]
    cells = {}
    for kind in KINDS:
        team = lab.team("tardiness-cuts")
        team["agent"]["genetic-separation"]["kind"] = kind
        cells[kind] = [
            Run(
                team,
                lab.instance("tardiness", row["instance"]),
                seconds=SECONDS,
                options=("--machines", row["machines"]),
            )
            for row in records
        ]
    results = lab.run_all(cells)

    def left(bound: float, row: dict[str, str]) -> float:
        """The per cent of the relaxation's gap that a bound leaves."""
        best = float(row["best"])
        return 100 * (best - bound) / (best - float(row["lp_bound"]))

    genetic, greedy = (
        [
            left(result["lower_bound"], row)
            for result, row in zip(results[kind], records)
        ]
        for kind in KINDS
    )
    differences = [a - b for a, b in zip(genetic, greedy)]
    cut_short = [sum(r["stop"] == "time" for r in results[kind]) for kind in KINDS]
    rows: list[list[object]] = [
        ["genetic leaves a smaller gap", 20, sum(d < 0 for d in differences)],
        ["the same gap", 14, sum(d == 0 for d in differences)],
        ["a larger gap", 5, sum(d > 0 for d in differences)],
        ["% of the gap closed: genetic", "", f"{100 - fmean(genetic):.0f}"],
        ["greedy", "", f"{100 - fmean(greedy):.0f}"],
        [
            "the gap left, genetic against greedy",
            "",
            verdict(differences, 1, "instances"),
        ],
        ["runs cut short: genetic, greedy", "", ", ".join(map(str, cut_short))],
    ]
    about = f"{len(records)} instances of 40 jobs; {lab.budget(SECONDS, 1)}."
    show("Cut separation, section 4", about, ["", "paper", "here"], rows)
