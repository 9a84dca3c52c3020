"""Repeats the tables of the five source papers, and prints ours beside theirs.

    cargo build --release
    python3 benches/papers.py FOLDER > papers.md

FOLDER has the folders `jobshop`, `setups` and `tardiness`, each with its
instances and a best.csv. The other papers' instances are generated. The output
is Markdown. On two cores it takes about 40 minutes.
"""

import os
import sys
from collections.abc import Callable
from pathlib import Path

from repeat import aia, cuts, grasp, mutat, thesis_parts, thesis_team
from repeat.lab import Lab, run_script
from repeat.options import folder_of_runs, parser_for

PARTS: dict[str, Callable[[Lab], None]] = {
    "4.1": thesis_parts.tolerance,
    "4.2": thesis_parts.delta,
    "4.3": thesis_parts.cycles,
    "4.4": thesis_parts.capacity,
    "policies": thesis_parts.policies,
    "4.5": thesis_team.adams,
    "4.6": thesis_team.taillard,
    "4.7": thesis_team.lawrence,
    "4.8": thesis_team.distances,
    "4.9": thesis_team.scale,
    "4.10": thesis_team.synergy,
    "4.11": thesis_team.one_constructor,
    "mutat": mutat.tables,
    "aia": aia.table,
    "grasp": grasp.tables,
    "cuts": cuts.count,
}


def main() -> None:
    parser = parser_for(__doc__, keeps_runs=True)
    parser.add_argument("folder", type=Path)
    add = parser.add_argument
    add("--only", nargs="+", choices=list(PARTS), help="the thesis's tables, or papers")
    add("--time-scale", type=float, default=1, help="multiplies every time limit")
    add("--most", type=int, help="the most seeds, or generated instances, in a cell")
    add("--parallel", type=int, default=os.cpu_count(), help="runs at once")
    args = parser.parse_args()
    if args.time_scale <= 0 or args.parallel < 1 or (args.most or 0) < 0:
        parser.error("--time-scale, --most and --parallel must be above 0")
    if not args.folder.is_dir():
        parser.error(f"{args.folder} is not a folder")
    if not Path(args.ateam).is_file():
        parser.error(f"there is no {args.ateam}: build it, or give --ateam")

    with folder_of_runs(args.keep) as keep:
        lab = Lab(
            args.ateam, args.folder, keep, args.time_scale, args.most, args.parallel
        )
        for name in args.only or PARTS:
            print(f"repeating {name}", file=sys.stderr)
            PARTS[name](lab)


if __name__ == "__main__":
    run_script(main)
