"""Makes runs of ateam, several at a time, and keeps their results."""

import csv
import hashlib
import json
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

Json = dict[str, Any]
Key = TypeVar("Key")


@dataclass(frozen=True)
class Run:
    """With `steps` it repeats exactly. The result keeps the trace's `events`."""

    team: Json
    instance: Path
    seed: int = 1
    seconds: float | None = None
    steps: int | None = None
    options: tuple[str, ...] = ()
    events: tuple[str, ...] = ()


def toml(value: object) -> str:
    """A value in TOML, on one line."""
    if isinstance(value, dict):
        pairs = (f"{json.dumps(key)} = {toml(item)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml, value)) + "]"
    return json.dumps(value)


def alone(problem: str, kind: str, **params: float) -> Json:
    """A team of one agent that reads nothing."""
    memory = {"holds": "complete", "capacity": 1, "policy": "d1"}
    agent = {"kind": kind, "writes": "complete", **params}
    return {"problem": problem, "memory": {"complete": memory}, "agent": {kind: agent}}


def run_script(main: Callable[[], None]) -> None:
    """Ends with a message, and no traceback, if a run or a file is at fault."""
    try:
        main()
    except subprocess.CalledProcessError as error:
        sys.exit(f"{error.stderr.strip()}\n  in: {' '.join(error.cmd)}")
    except (OSError, ValueError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit("interrupted; with --keep, the same command goes on from here")


def objectives(results: Sequence[Json]) -> list[float]:
    return [result["objective"] for result in results]


@dataclass
class Lab:
    binary: str
    folder: Path
    keep: Path
    time_scale: float = 1
    most: int | None = None
    parallel: int = 1
    threads: int = 1

    def ateam(self, *args: object) -> str:
        command = [self.binary, *map(str, args)]
        done = subprocess.run(command, check=True, capture_output=True, text=True)
        return done.stdout

    def team(self, name: str) -> Json:
        """A built-in team, to change."""
        return tomllib.loads(self.ateam("teams", name))

    def seeds(self, count: int) -> range:
        return range(1, min(count, self.most or count) + 1)

    def budget(self, seconds: float, seeds: int) -> str:
        count = len(self.seeds(seeds))
        return f"{seconds * self.time_scale:g} s, {count} seed{'s' * (count > 1)}"

    def instance(self, problem: str, name: str) -> Path:
        return self.folder / problem / f"{name}.txt"

    def records(self, problem: str) -> list[dict[str, str]]:
        with (self.folder / problem / "best.csv").open(newline="") as table:
            return list(csv.DictReader(table))

    def generate(self, recipe: str, **options: object) -> Path:
        path = self.keep / ("-".join([recipe, *map(str, options.values())]) + ".txt")
        if not path.exists():
            flags = (f"--{name}={value}" for name, value in options.items())
            self.ateam("generate", recipe, *flags, "--output", path)
        return path

    def run_all(self, cells: Mapping[Key, Sequence[Run]]) -> dict[Key, list[Json]]:
        """The results of each cell's runs."""
        pool = ThreadPoolExecutor(self.parallel)
        try:
            started = {key: pool.map(self.run, runs) for key, runs in cells.items()}
            return {key: list(results) for key, results in started.items()}
        finally:
            pool.shutdown(cancel_futures=True)

    def run(self, run: Run) -> Json:
        team = "".join(f"{key} = {toml(value)}\n" for key, value in run.team.items())
        args = ["--seed", str(run.seed), "--threads", str(self.threads), *run.options]
        if run.seconds is not None:
            args += [
                "--time",
                f"{max(round(run.seconds * self.time_scale * 1e3), 1)}ms",
            ]
        if run.steps is not None:
            args += ["--steps", str(run.steps), "--deterministic"]
        identity = json.dumps([team, run.instance.name, args, run.events])
        kept = self.keep / f"{hashlib.sha256(identity.encode()).hexdigest()[:24]}.json"
        if not kept.exists():
            result = self.make(run, team, args)
            if result["stop"] == "interrupted":
                raise KeyboardInterrupt
            with tempfile.NamedTemporaryFile("w", dir=self.keep, delete=False) as draft:
                json.dump(result, draft)
            Path(draft.name).replace(kept)
        return dict(json.loads(kept.read_text()))

    def make(self, run: Run, team: str, args: list[str]) -> Json:
        with tempfile.TemporaryDirectory() as scratch:
            file, trace = Path(scratch, "team.toml"), Path(scratch, "trace.jsonl")
            file.write_text(team)
            tracing = ["--trace", str(trace)] if run.events else []
            text = self.ateam(
                "run", file, run.instance, "-q", "--json", *args, *tracing
            )
            lines = trace.read_text().splitlines() if run.events else []
        events = [
            line for line in map(json.loads, lines) if line["event"] in run.events
        ]
        return {**json.loads(text), "schedule": [], "events": events}
