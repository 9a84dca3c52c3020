"""Cavalcante (1995): the final team's results, its scale efficiency and its synergy."""

from collections.abc import Mapping
from statistics import fmean

from .lab import Json, Lab, Run, alone, objectives
from .tables import above, compare, mean, show, verdict
from .thesis_parts import SECONDS, SEEDS, runs

# The team's best and mean, the simple shifting bottleneck (for ta80, Taillard's
# search), and the optimum or the best value known in 1995.
Published = Mapping[str, tuple[int, float, int, int]]
TABLE_4_5: Published = {"abz7": (718, 719.3, 730, 665), "abz8": (734, 738, 774, 670)}
TABLE_4_6: Published = {"ta80": (5383, 5396.7, 5213, 5183)}
TABLE_4_7: Published = {
    "la01": (666, 666, 666, 666),
    "la02": (655, 659, 720, 655),
    "la03": (604, 609.7, 623, 597),
    "la04": (590, 596.7, 597, 590),
    "la05": (593, 593, 593, 593),
    "la06": (926, 926, 926, 926),
    "la07": (890, 890, 890, 890),
    "la08": (863, 863, 866, 863),
    "la09": (951, 951, 951, 951),
    "la10": (958, 958, 958, 958),
    "la11": (1222, 1222, 1222, 1222),
    "la12": (1039, 1039, 1039, 1039),
    "la13": (1150, 1150, 1150, 1150),
    "la14": (1292, 1292, 1292, 1292),
    "la15": (1207, 1207, 1207, 1207),
    "la16": (979, 979.3, 1021, 945),
    "la17": (792, 792.7, 796, 784),
    "la18": (848, 855, 891, 848),
    "la19": (866, 867.3, 875, 842),
    "la20": (907, 912.3, 924, 902),
    "la21": (1106, 1120.3, 1172, 1046),
    "la22": (967, 968.3, 1040, 927),
    "la23": (1032, 1034, 1061, 1032),
    "la24": (990, 993.7, 1000, 935),
    "la25": (1044, 1046, 1048, 977),
}
# The figures that name each step's agents are lost. The text gives their roles: a
# first cycle, three more deconstructors, a second constructor, and three more. It
# has no place for `si`, the eleventh agent of our team, which so comes with the last.
TABLE_4_9 = {
    "random": 1593.7,
    "ite, gt-active": 1480.0,
    "dte": 1476.3,
    "img": 1468.3,
    "smg": 1457.0,
    "gt-nondelay": 1264.7,
    "gt-hybrid": 1237.3,
    "perturb": 1206.0,
    "mtpr, si": 1193.0,
}
CONSTRUCTORS = ["gt-active", "mtpr", "perturb", "gt-nondelay", "gt-hybrid"]
TABLE_4_10 = {
    "la02": [699, 684, 682, 677, 677],
    "la03": [650, 636, 638, 619, 623],
    "la04": [611, 611, 611, 611, 611],
    "la08": [866, 863, 863, 863, 863],
    "la15": [1256, 1241, 1230, 1210, 1209],
    "la16": [1001, 993, 998, 990, 983],
    "la17": [830, 822, 796, 793, 792],
    "la18": [923, 861, 864, 863, 860],
    "la19": [925, 887, 874, 875, 875],
    "la20": [955, 941, 914, 938, 917],
    "la21": [1213, 1131, 1128, 1120, 1124],
    "la22": [1076, 1000, 1011, 967, 975],
    "la23": [1160, 1049, 1038, 1032, 1037],
    "la24": [1082, 1025, 1019, 1003, 993],
    "la25": [1090, 1078, 1104, 1052, 1048],
}


def final_team(lab: Lab, names: Mapping[str, object]) -> dict[str, list[float]]:
    team = lab.team("jobshop-thesis")
    results = lab.run_all({name: runs(lab, team, name) for name in names})
    return {name: objectives(cell) for name, cell in results.items()}


def shifting_bottleneck(lab: Lab, name: str) -> float:
    team, shop = alone("jobshop", "shifting-bottleneck"), lab.instance("jobshop", name)
    return float(lab.run(Run(team, shop, steps=1_000_000))["objective"])


def results(lab: Lab, title: str, published: Published, rival: str) -> None:
    found, rows, gaps = final_team(lab, published), [], []
    for name, (best, average, other, known) in published.items():
        own = found[name]
        values = [best, min(own), average, fmean(own), other]
        values.append(shifting_bottleneck(lab, name))
        rows.append([name, known, *(f"{round(value, 1):g}" for value in values)])
        gaps.append([above(value, known) for value in values])
    rows.append(["% above", "", *(f"{fmean(column):.2f}" for column in zip(*gaps))])
    head = ["instance", "known", "best: thesis", "here", "mean: thesis", "here"]
    about = f"Makespans; {lab.budget(SECONDS, SEEDS)}."
    show(title, about, [*head, f"{rival}: thesis", "shifting-bottleneck here"], rows)


def adams(lab: Lab) -> None:
    results(lab, "Thesis, Table 4.5: Adams's shops", TABLE_4_5, "shifting bottleneck")


def taillard(lab: Lab) -> None:
    results(lab, "Thesis, Table 4.6: Taillard's shop", TABLE_4_6, "Taillard")


def lawrence(lab: Lab) -> None:
    title = "Thesis, Table 4.7: Lawrence's shops"
    results(lab, title, TABLE_4_7, "shifting bottleneck")


def distances(lab: Lab) -> None:
    """The table has the shops that the shifting bottleneck did not solve."""
    every = {**TABLE_4_7, **TABLE_4_5}
    published = {name: row for name, row in every.items() if row[2] > row[3]}
    found, gaps = final_team(lab, published), {}
    for name, (best, _, other, known) in published.items():
        values = [best, min(found[name]), other, shifting_bottleneck(lab, name)]
        gaps[name] = [above(value, known) for value in values]
    difference = verdict([row[1] - row[3] for row in gaps.values()], 2, "shops")
    gaps["mean"] = [fmean(column) for column in zip(*gaps.values())]
    rows = [[name, *(f"{gap:.2f}" for gap in row)] for name, row in gaps.items()]
    head = ["instance", "team: thesis", "here", "shifting bottleneck: thesis", "here"]
    about = (
        f"The best run, in per cent above the value known in 1995; {lab.budget(SECONDS, SEEDS)}. "
        f"Here, the team against the shifting bottleneck: {difference}."
    )
    show("Thesis, Table 4.8: the team and the shifting bottleneck", about, head, rows)


def only(lab: Lab, names: list[str]) -> Json:
    team = lab.team("jobshop-thesis")
    return {**team, "agent": {name: team["agent"][name] for name in names}}


def scale(lab: Lab) -> None:
    names: list[str] = []
    cells, seeds = {}, 5
    for step in TABLE_4_9:
        names += step.split(", ")
        cells[step] = runs(lab, only(lab, names), "ft20", SECONDS, seeds)
    found = [objectives(cell) for cell in lab.run_all(cells).values()]
    rows = []
    for index, (step, theirs) in enumerate(TABLE_4_9.items()):
        difference = compare(found[index], found[index - 1]) if index else ""
        rows.append(
            [f"+ {step}" if index else step, theirs, mean(found[index]), difference]
        )
    head = ["agents", "thesis", "here", "against the row above"]
    about = (
        f"Mean makespans on ft20; {lab.budget(SECONDS, seeds)}. "
        "Our `random` stops at the 50 schedules that fill the memory, and the thesis "
        "does not say how many it drew. Its team of ten has no place for `si`."
    )
    show("Thesis, Table 4.9: scale efficiency", about, head, rows)


def synergy(lab: Lab) -> None:
    cells = {
        (name, kind): runs(lab, alone("jobshop", kind), name, SECONDS, 1)
        for name in TABLE_4_10
        for kind in CONSTRUCTORS
    }
    solo, team = lab.run_all(cells), final_team(lab, TABLE_4_10)
    rows, theirs, ours = [], [], []
    for name, published in TABLE_4_10.items():
        _, average, _, known = TABLE_4_7[name]
        own = [solo[name, kind][0]["objective"] for kind in CONSTRUCTORS]
        pairs = list(zip([*published, average], [*own, round(fmean(team[name]), 1)]))
        rows.append([name, *(f"{a:g} / {b:g}" for a, b in pairs)])
        theirs.append([above(pair[0], known) for pair in pairs])
        ours.append([above(pair[1], known) for pair in pairs])
    columns = zip(zip(*theirs), zip(*ours))
    rows.append(["% above", *(f"{fmean(a):.2f} / {fmean(b):.2f}" for a, b in columns)])
    against = [[row[-1] - row[index] for row in ours] for index in range(5)]
    rows.append(
        ["the team against it", *(verdict(one, 2, "shops") for one in against), ""]
    )
    about = (
        f"The thesis / here. A constructor alone has {lab.budget(SECONDS, 1)}. "
        f"The team has the mean of its runs ({lab.budget(SECONDS, SEEDS)}), "
        "where the thesis's table has their best."
    )
    show(
        "Thesis, Table 4.10: synergy", about, ["instance", *CONSTRUCTORS, "team"], rows
    )


def one_constructor(lab: Lab) -> None:
    team, seeds = only(lab, ["gt-hybrid", "si", "ite", "dte", "img", "smg"]), 10
    team["agent"]["start"] = {"kind": "gt-hybrid", "fills": "complete"}
    forms = {"alone": alone("jobshop", "gt-hybrid"), "team": team}
    cells = {
        key: runs(lab, form, "ft10", SECONDS, seeds) for key, form in forms.items()
    }
    solo, together = map(objectives, lab.run_all(cells).values())
    rows = [
        ["gt-hybrid alone", 972, mean(solo), ""],
        ["with the deconstructors", 969, mean(together), compare(together, solo)],
        ["their best run", 967, min(together), ""],
    ]
    about = f"Makespans on ft10; {lab.budget(SECONDS, seeds)}."
    head = ["form", "thesis", "here", "against it alone"]
    show("Thesis, Table 4.11: one constructor in a team", about, head, rows)
