"""Cavalcante (1995): the experiments that set the team's parameters."""

from statistics import fmean

from .lab import Json, Lab, Run, alone, objectives
from .tables import above, compare, mean, show

TOLERANCES = [0.1, 0.2, 0.5]
TABLE_4_1 = {
    "la02": [659.0, 669.3, 675.7],
    "la03": [609.7, 616.0, 618.7],
    "la04": [596.7, 599.3, 600.0],
}
# The best and the mean, by the greatest δ.
TABLE_4_2 = {0.1: (993, 1204), 0.25: (993, 1207), 0.5: (987, 1215), 1: (1003, 1256)}
# The best, the mean, and the mean gain of those that gained, after 0 to 3 cycles.
# With 5 and 10 cycles the thesis has the figures of 3.
TABLE_4_3 = {
    "la02": [
        (741, 832.1, 0),
        (720, 808.3, 4.62),
        (720, 806.3, 5.01),
        (720, 805.9, 5.08),
    ],
    "ft10": [
        (1092, 1251.9, 0),
        (1092, 1233.3, 2.34),
        (1081, 1228.2, 2.98),
        (1081, 1227.6, 3.05),
    ],
    "abz9": [
        (814, 908.2, 0),
        (814, 903.6, 1.10),
        (814, 902.7, 1.30),
        (814, 902.5, 1.34),
    ],
}
# The best makespan, by capacity. The middle one is the thesis's choice.
TABLE_4_4 = {
    "la02": {25: 677, 50: 655, 100: 658},
    "la08": {25: 863, 50: 863, 100: 863},
    "la15": {25: 1207, 50: 1207, 100: 1207},
    "la18": {30: 848, 60: 848, 100: 861},
    "la24": {30: 992, 60: 990, 100: 992},
    "abz7": {100: 729, 150: 718, 200: 718},
    "ta80": {100: 5416, 200: 5383, 500: 5443},
}
FIGURES = {
    "d1": "converges at once",
    "d2": "keeps bad solutions",
    "d3": "converges a little later",
    "d4": "keeps a band of 10%",
}

# The time of a run of the final team, and its runs on each instance.
SECONDS, SEEDS = 10, 3


def with_memory(lab: Lab, **settings: object) -> Json:
    """The final team, with other settings of its complete memory."""
    team = lab.team("jobshop-thesis")
    team["memory"]["complete"].update(settings)
    if "capacity" in settings:
        del team["memory"]["complete"]["larger"]
    return team


def runs(
    lab: Lab, team: Json, name: str, seconds: float = SECONDS, seeds: int = SEEDS
) -> list[Run]:
    shop = lab.instance("jobshop", name)
    return [Run(team, shop, seed, seconds) for seed in lab.seeds(seeds)]


def tolerance(lab: Lab) -> None:
    seconds, seeds = 2, 15
    cells = {}
    for value in TOLERANCES:
        team = with_memory(lab, policy={"kind": "d4", "tolerance": value})
        for name in TABLE_4_1:
            cells[name, value] = runs(lab, team, name, seconds, seeds)
    found = {key: objectives(cell) for key, cell in lab.run_all(cells).items()}
    rows = []
    for name, published in TABLE_4_1.items():
        for value, theirs in zip(TOLERANCES, published):
            own, first = found[name, value], found[name, TOLERANCES[0]]
            difference = "" if own is first else compare(own, first)
            rows.append([name, value, theirs, mean(own), difference])
    head = ["instance", "tolerance", "thesis", "here", "against 0.1"]
    about = f"Mean makespans; {lab.budget(seconds, seeds)}."
    show("Thesis, Table 4.1: the tolerance of d4", about, head, rows)


def delta(lab: Lab) -> None:
    rows = []
    for value, (best, average) in TABLE_4_2.items():
        team = alone("jobshop", "gt-hybrid", delta=value)
        result = lab.run(Run(team, lab.instance("jobshop", "ft10"), steps=10_000))
        own = f"{result['agents'][0]['mean_objective']:.0f}"
        rows.append([value, best, result["objective"], average, own])
    head = ["δ up to", "best: thesis", "here", "mean: thesis", "here"]
    about = "10,000 schedules for ft10. The thesis does not say how many it built."
    show("Thesis, Table 4.2: gt-hybrid's δ", about, head, rows)


def cycle_run(lab: Lab, name: str, count: int) -> Run:
    """The cycle draws from the same 100 schedules until it has met them all."""
    built = {"holds": "complete", "capacity": 100, "wait_until_full": True}
    cycle = {"kind": "optimization-cycle", "reads": "built", "writes": "refined"}
    team = {
        "problem": "jobshop",
        "memory": {"built": built, "refined": {"holds": "complete", "capacity": 100}},
        "agent": {
            "mtpr": {"kind": "mtpr", "fills": "built"},
            "cycle": {**cycle, "cycles": count},
        },
    }
    shop, options = lab.instance("jobshop", name), ("--trace-decisions",)
    return Run(team, shop, steps=4000, options=options, events=("accepted",))


def cycles(lab: Lab) -> None:
    counts = [1, 2, 3, 5, 10]
    cells = {
        (name, count): [cycle_run(lab, name, count)]
        for name in TABLE_4_3
        for count in counts
    }
    results, rows, means = lab.run_all(cells), [], []
    for name, published in TABLE_4_3.items():
        for count in [0, *counts]:
            result = results[name, max(count, 1)][0]
            events = [(line["memory"], line) for line in result["events"]]
            built = {e["solution"]: e["objective"] for m, e in events if m == "built"}
            after = {e["parents"][0]: e["objective"] for m, e in events if m != "built"}
            after = {**built, **after} if count else built
            gains = [-above(after[one], built[one]) for one in built]
            gain = fmean([gain for gain in gains if gain] or [0])
            agents = [a for a in result["agents"] if count or a["kind"] == "mtpr"]
            seconds = sum(100 * a["cpu_seconds"] / a["written"] for a in agents)
            best, average, their_gain = published[min(count, 3)]
            own = min(after.values()), f"{fmean(after.values()):.1f}", f"{gain:.2f}"
            pairs = [best, own[0], average, own[1], f"{their_gain:.2f}", own[2]]
            rows.append([name, count, *pairs, f"{1e3 * seconds:.1f}"])
        shop = lab.instance("jobshop", name)
        many = lab.run(Run(alone("jobshop", "mtpr"), shop, steps=10_000))
        means.append(f"{many['agents'][0]['mean_objective']:.0f} on {name}")
    head = ["instance", "cycles", "best: thesis", "here", "mean: thesis", "here"]
    head += ["gain %: thesis", "here", "ms here"]
    about = (
        "The same 100 schedules in each row. A gain is the mean of those that gained. "
        f"Over 10,000 schedules, mtpr's mean is {', '.join(means)}."
    )
    show("Thesis, Table 4.3: mtpr with optimization cycles", about, head, rows)


def capacity(lab: Lab) -> None:
    cells = {}
    for name, published in TABLE_4_4.items():
        for index, size in enumerate(published):
            # The final team has the middle capacity, so its runs serve here too.
            team = with_memory(lab) if index == 1 else with_memory(lab, capacity=size)
            cells[name, size] = runs(lab, team, name)
    found = {key: objectives(cell) for key, cell in lab.run_all(cells).items()}
    rows = []
    for name, published in TABLE_4_4.items():
        chosen = found[name, list(published)[1]]
        for size, theirs in published.items():
            own = found[name, size]
            difference = "" if own is chosen else compare(own, chosen)
            rows.append([name, size, theirs, min(own), mean(own), difference])
    head = ["instance", "capacity", "best: thesis", "here", "mean here"]
    about = f"Makespans; {lab.budget(SECONDS, SEEDS)}."
    title = "Thesis, Table 4.4: the memory's capacity"
    show(title, about, [*head, "against the middle one"], rows)


def policies(lab: Lab) -> None:
    seconds, shop = 2, lab.instance("jobshop", "la20")
    options, seeds = ("--snapshot-every", "5ms"), 15
    cells = {}
    for policy in FIGURES:
        team = with_memory(lab, policy=policy)
        cells[policy] = [
            Run(team, shop, seed, seconds, options=options, events=("memory",))
            for seed in lab.seeds(seeds)
        ]
    results, rows = lab.run_all(cells), []
    for policy, shape in FIGURES.items():
        courses = [result["events"] for result in results[policy] if result["events"]]
        band = [above(course[-1]["worst"], course[-1]["best"]) for course in courses]
        closed = [
            [line["t"] for line in course if above(line["worst"], line["best"]) < 1]
            for course in courses
        ]
        firsts = [times[0] for times in closed if times]
        when = f"{fmean(firsts):.2f} s, in {len(firsts)} runs" if firsts else "never"
        own, last = objectives(results[policy]), objectives(results["d4"])
        difference = "" if policy == "d4" else compare(own, last)
        rows.append([policy, shape, when, mean(band or [0]), mean(own), difference])
    head = ["policy", "thesis", "worst within 1% of best", "last band %", "makespan"]
    about = f"The complete memory on la20; {lab.budget(seconds, seeds)}."
    title = "Thesis, Figures 4.13 to 4.16: the policies"
    show(title, about, [*head, "against d4"], rows)
