"""Measures clusters on this machine, through a nats-server of its own on loopback.

    python3 benches/cluster.py pair FOLDER ta21 ta22
    python3 benches/cluster.py traffic instances/jobshop/ta21.txt
    python3 benches/cluster.py storage big.txt

`pair` runs two one-thread nodes, then one two-thread process, on each FOLDER/NAME.txt;
FOLDER/best.csv has the best-known values. `traffic` runs growing clusters of nodes
that always have something to send. It needs Linux. `storage` runs four nodes, and
gives the most that the server was seen to charge for in each fifth of their time.
"""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any

from repeat.options import parser_for

# Nearly every schedule enters this memory, so a node sends at its full rate.
TALKATIVE_TEAM = """
problem = "jobshop"
[memory.complete]
holds = "complete"
capacity = 20
policy = { kind = "d4", tolerance = 1 }
[agent.gt-active]
kind = "gt-active"
writes = "complete"
"""


@dataclass
class Server:
    pid: int
    url: str
    monitor: str
    folder: Path

    def page(self, name: str) -> Any:
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(f"{self.monitor}/{name}") as answer:
            return json.load(answer)

    def counters(self) -> list[float]:
        """Messages and kB, in and out together, and per cent of a core times seconds."""
        seen = self.page("varz")
        stat = Path(f"/proc/{self.pid}/stat").read_text().split()
        return [
            seen["in_msgs"] + seen["out_msgs"],
            (seen["in_bytes"] + seen["out_bytes"]) / 1000,
            100 * (int(stat[13]) + int(stat[14])) / os.sysconf("SC_CLK_TCK"),
        ]


@contextmanager
def nats_server() -> Iterator[Server]:
    with tempfile.TemporaryDirectory() as folder:
        command = ["nats-server", "-js", "-a", "127.0.0.1", "-p", "-1", "-m", "-1"]
        command += ["-sd", folder, "--ports_file_dir", folder]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
            try:
                time.sleep(1)
                file = Path(folder, f"nats-server_{process.pid}.ports")
                ports = json.loads(file.read_text())
                url, monitor = ports["nats"][0], ports["monitoring"][0]
                yield Server(process.pid, url, monitor, Path(folder))
            finally:
                process.terminate()


def start(command: list[str], seed: int, threads: int) -> subprocess.Popen[bytes]:
    options = ["--json", "--quiet", "--seed", str(seed), "--threads", str(threads)]
    return subprocess.Popen(command + options, stdout=subprocess.PIPE)


def finish(run: subprocess.Popen[bytes]) -> Any:
    output = run.communicate()[0]
    if run.returncode:
        raise subprocess.CalledProcessError(run.returncode, run.args)
    return json.loads(output)


def pair(args: argparse.Namespace, server: Server) -> None:
    with (args.folder / "best.csv").open(newline="") as table:
        records = {row["instance"]: row["best"] for row in csv.DictReader(table)}
    if missing := [name for name in args.names if not records.get(name)]:
        raise ValueError(f"best.csv has no value for {', '.join(missing)}")

    print("instance,seed,two_nodes_gap,one_process_gap,exchange_cpu_percent")
    rows: list[list[float]] = []
    for seed in range(1, args.seeds + 1):
        for name in args.names:
            path, best = args.folder / f"{name}.txt", float(records[name])
            solve = [args.ateam, "solve", str(path), "--time", f"{args.seconds}s"]
            join = [*solve, "--cluster", f"{server.url}/pair{len(rows)}"]
            runs = [start(join, 2 * seed + node, 1) for node in range(2)]
            nodes = [finish(run) for run in runs]
            alone = finish(start(solve, seed, 2))["objective"]
            together = min(node["objective"] for node in nodes)
            busy = [node["cluster"]["cpu_seconds"] / node["seconds"] for node in nodes]
            row = [100 * x for x in (together / best - 1, alone / best - 1, max(busy))]
            print(name, seed, *(f"{x:.2f}" for x in row), sep=",", flush=True)
            rows.append(row)
    print("mean", "", *(f"{fmean(column):.2f}" for column in zip(*rows)), sep=",")


def traffic(args: argparse.Namespace, server: Server) -> None:
    team = server.folder / "talkative.toml"
    team.write_text(TALKATIVE_TEAM)
    # The nodes search without a pause, and must not starve the server.
    run = ["nice", args.ateam, "run", str(team), str(args.instance), "--time", "1h"]
    print("nodes,messages_per_s,kB_per_s,server_cpu_percent,kB_per_s_per_node")
    for count in args.nodes:
        join = [*run, "--cluster", f"{server.url}/traffic{count}"]
        nodes = [start(join, seed, 1) for seed in range(count)]
        try:
            time.sleep(5)
            before = server.counters()
            time.sleep(args.seconds)
            rates = [(b - a) / args.seconds for a, b in zip(before, server.counters())]
        finally:
            for node in nodes:
                node.terminate()
        for node in nodes:
            finish(node)
        print(count, *(f"{x:.1f}" for x in [*rates, rates[1] / count]), sep=",")


def storage(args: argparse.Namespace, server: Server) -> None:
    solve = [args.ateam, "solve", str(args.instance), "--time", f"{args.seconds}s"]
    join = [*solve, "--cluster", f"{server.url}/storage"]
    nodes = [start(join, seed, 1) for seed in range(4)]
    started = time.monotonic()
    print("seconds,most_kB_charged")
    try:
        for fifth in range(1, 6):
            until, most = args.seconds * fifth / 5, 0
            while time.monotonic() - started < until:
                most = max(most, server.page("jsz")["storage"])
                time.sleep(0.05)
            print(f"{until:g},{most / 1000:.0f}", flush=True)
    finally:
        for node in nodes:
            finish(node)
    print(f"ended,{server.page('jsz')['storage'] / 1000:.0f}")


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--seconds", type=int, default=10)
    commands = parser.add_subparsers(required=True)
    of_pair = commands.add_parser("pair")
    of_pair.add_argument("folder", type=Path)
    of_pair.add_argument("names", nargs="+")
    of_pair.add_argument("--seeds", type=int, default=1)
    of_pair.set_defaults(measure=pair)
    of_traffic = commands.add_parser("traffic")
    of_traffic.add_argument("instance", type=Path)
    of_traffic.add_argument("--nodes", type=int, nargs="+", default=[4, 8, 16, 32])
    of_traffic.set_defaults(measure=traffic)
    of_storage = commands.add_parser("storage")
    of_storage.add_argument("instance", type=Path)
    of_storage.set_defaults(measure=storage)
    args = parser.parse_args()
    with nats_server() as server:
        args.measure(args, server)


if __name__ == "__main__":
    try:
        main()
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")
