"""Makes a function an `external` agent of a team.

    from ateam.agent import Team, serve

    def step(team: Team) -> None:
        rows = team.pick().schedule
        team.send([row for row in rows if team.rng.random() < 0.9])

    serve(step)

This file needs only Python's own library.
"""

from __future__ import annotations

import json
import os
import random
import sys
import threading
from collections.abc import Callable, Iterable, Mapping
from typing import IO, Any, NamedTuple

__all__ = ["Member", "Memory", "Refused", "Row", "Solution", "Team", "Verdict", "serve"]

Row = dict[str, Any]
"""An operation's `job`, `operation`, `machine`, `start` and `end`, as in a result."""

_PROTOCOL = 1


class Solution(NamedTuple):
    """A complete solution of the team's."""

    schedule: list[Row]
    objective: float


class Verdict(NamedTuple):
    """Whether a memory took a schedule, and its objective without needless waits."""

    accepted: bool
    objective: float


class Member(NamedTuple):
    """A solution in a memory, with its number in the trace and the agent that made it."""

    memory: str
    solution: int
    objective: float
    agent: str


class Memory(NamedTuple):
    """A complete memory, with its best member first."""

    name: str
    capacity: int
    members: list[Member]


class Refused(ValueError):
    """A request breaks a rule, which the message names."""


class _Leave(BaseException):
    """The team has ended the input. No `except Exception` in a step catches it."""


class Team:
    """An agent's view of its team. What it writes is credited to what it last read."""

    def __init__(self, answers: IO[bytes], requests: IO[bytes]) -> None:
        self._answers, self._requests = answers, requests
        self._turn = threading.Lock()
        greeting = self._read()
        if greeting["protocol"] != _PROTOCOL:
            sys.exit(f"the team has protocol {greeting['protocol']}: upgrade ateam")
        self.instance: dict[str, Any] = greeting["instance"]
        """The instance, in the JSON layout."""
        self.params: dict[str, Any] = greeting["params"]
        """The agent's `params` in the team file."""
        self.seed: int = greeting["seed"]
        """It follows from the run's seed, and differs between copies."""
        self.rng = random.Random(self.seed)
        """A generator with that seed."""

    def pick(self) -> Solution:
        """A random member of the complete memories that the agent reads."""
        answer = self._ask({"ask": "pick"})
        return Solution(answer["schedule"], answer["objective"])

    def best(self) -> Solution:
        """The team's best schedule."""
        answer = self._ask({"ask": "best"})
        return Solution(answer["schedule"], answer["objective"])

    def take(self) -> list[Row]:
        """Removes a partial solution from its queue, and gives the rows it keeps."""
        rows: list[Row] = self._ask({"ask": "take"})["partial"]
        return rows

    def submit(self, rows: Iterable[Mapping[str, Any]]) -> Verdict:
        """Offers a whole schedule. Raises `Refused` if it breaks a rule."""
        answer = self._ask({"submit": list(rows)})
        return Verdict(answer["accepted"], answer["objective"])

    def send(self, rows: Iterable[Mapping[str, Any]]) -> None:
        """Makes a partial solution of these rows' machines and their order by start."""
        self._ask({"send": list(rows)})

    def memories(self, *, wait: bool = False) -> list[Memory]:
        """The complete memories that the agent reads.

        With `wait`, the answer waits until one has changed since the last call.
        """
        return [
            Memory(
                memory["name"],
                memory["capacity"],
                [
                    Member(memory["name"], it["solution"], it["objective"], it["agent"])
                    for it in memory["members"]
                ],
            )
            for memory in self._ask({"ask": "members", "wait": wait})["memories"]
        ]

    def read(self, member: Member) -> Solution:
        """The schedule of a member of the last `memories()`."""
        answer = self._ask({"ask": "schedule", **_naming(member)})
        return Solution(answer["schedule"], answer["objective"])

    def distances(self, member: Member) -> list[float]:
        """Its distance to each member of its memory, as `memories()` last gave them."""
        return list(self._ask({"ask": "distances", **_naming(member)})["distances"])

    def destroy(self, member: Member) -> bool:
        """Removes a member. False if it is gone already, or is its memory's best."""
        return bool(self._ask({"ask": "destroy", **_naming(member)})["destroyed"])

    def _ask(self, request: dict[str, object]) -> dict[str, Any]:
        line = _encode(request).encode() + b"\n"
        # Each of several threads must get its own answer.
        with self._turn:
            self._requests.write(line)
            self._requests.flush()
            answer = self._read()
        if "error" in answer:
            raise Refused(answer["error"])
        return answer

    def _read(self) -> dict[str, Any]:
        line = self._answers.readline()
        if not line.endswith(b"\n"):
            raise _Leave
        message: dict[str, Any] = json.loads(line)
        return message


def _naming(member: Member) -> dict[str, object]:
    return {"memory": member.memory, "solution": member.solution}


def _plain(value: Any) -> object:
    """NumPy's numbers, and mappings that are no dicts."""
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "item"):
        return value.item()
    raise TypeError(f"a row cannot hold {value!r:.60}")


_encode = json.JSONEncoder(
    separators=(",", ":"), check_circular=False, allow_nan=False, default=_plain
).encode


def serve(step: Callable[[Team], object]) -> None:
    """Calls `step` again and again, until the agent is told to leave.

    Whatever is printed from now on, also by a library in C, goes to the team's log.
    `sys.exit()` in a step leaves the team.
    """
    if sys.stdin.isatty():
        sys.exit("this is an agent: name it in a team file, with kind = 'external'")
    requests = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    # What was printed earlier, and is still in its buffer, goes to the log too.
    sys.stdout.flush()
    sys.stdout = sys.stderr
    try:
        team = Team(sys.stdin.buffer, requests)
        while True:
            step(team)
    except (_Leave, BrokenPipeError):
        pass
