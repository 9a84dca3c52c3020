"""Starting a team, steering it, and waiting for it."""

from __future__ import annotations

import atexit
import contextlib
import json
import logging
import os
import tempfile
import time as clock
import weakref
from collections.abc import Iterator
from datetime import timedelta
from typing import TYPE_CHECKING, Any

from . import _given, _native
from ._native import InputError, RunError
from ._result import Result

if TYPE_CHECKING:
    from typing_extensions import Self

Path = str | os.PathLike[str]
Duration = float | str | timedelta

# Python handles Ctrl-C only between two waits.
_WAIT_MILLISECONDS = 50

_log = logging.getLogger("ateam")
_runs: weakref.WeakSet[Run] = weakref.WeakSet()


def solve(
    instance: object = None,
    team: Path | None = None,
    *,
    time: Duration | None = None,
    seed: int | None = None,
    **options: object,
) -> Result:
    """Runs a team until it stops. Ctrl-C ends it, and gives the best so far.

    `instance` is a path, a dict in the JSON layout, a data frame, or a dict of frames
    by name. `team` is a team file or a built-in team's name, and by default the best
    one for the instance. `time` is in seconds, and by default ten. Any other option of
    `ateam run` is a keyword, such as `threads=1` or `objective={"tardiness": 1}`.

    Raises `InputError` for bad input, and `RunError` if there is no schedule.
    """
    options = {"time": time, "seed": seed, **options}
    with Run(_session(team, instance, options, steered=False)) as run:
        return run.wait()


def start(team: Path | None, instance: object = None, **options: object) -> Run:
    """Starts a team, and returns at once. The arguments are those of `solve`.

    The run has no time limit unless it is given one. Use it in a `with` block, whose
    end stops it.
    """
    return Run(_session(team, instance, options, steered=True))


def _session(
    team: Path | None, instance: object, options: dict[str, object], steered: bool
) -> _native.Session:
    name = None if team is None else os.fspath(team)
    with _as_file(options.get("start_from")) as plan:
        flags = _given.flags({**options, "start_from": plan})
        ignored = [one.split("=", 1)[1] for one in flags if one.startswith("--ignore=")]
        given = _given.instance_arguments(instance, ignored)
        try:
            return _native.Session(name, flags, steered, **given)
        finally:
            _pass_on_log()


@contextlib.contextmanager
def _as_file(plan: object) -> Iterator[object]:
    """The path of a plan, which may also be a result in any of its forms."""
    fields = plan.to_dict() if isinstance(plan, Result) else _given.plan_fields(plan)
    if fields is None:
        yield plan
        return
    with tempfile.TemporaryDirectory(prefix="ateam-") as folder:
        path = os.path.join(folder, "start_from.json")
        with open(path, "w", encoding="utf-8") as file:
            file.write(_given.dumps(fields, "start_from"))
        try:
            yield path
        except InputError as error:
            error.args = (str(error).replace(path, "start_from"),)
            for question in error.questions:
                question["origin"] = question["origin"].replace(path, "start_from")
            raise


def _pass_on_log() -> None:
    for line in _native.take_log().splitlines():
        _log.warning("%s", line.strip())


class Run:
    """A running team, as `start` gives it. A change that is refused alters nothing.

    Names and settings are those of `ateam ctl`. `None` returns a key to its default.
    """

    def __init__(self, session: _native.Session) -> None:
        self._session = session
        _runs.add(self)

    def add(self, name: str, /, **settings: object) -> None:
        """Adds an agent, whose `kind` defaults to its name, or `memory.NAME`."""
        self._change("add", (name,), settings)

    def set(self, name: str, /, **settings: object) -> None:
        """Changes keys of an agent or a memory."""
        self._change("set", (name,), settings)

    def remove(self, *names: str) -> None:
        """Removes agents, or memories that no agent uses."""
        self._change("remove", names, {})

    def pause(self, *names: str) -> None:
        """Gives agents no more turns. They keep their state."""
        self._change("pause", names, {})

    def resume(self, *names: str) -> None:
        """Undoes a pause."""
        self._change("resume", names, {})

    def _change(
        self, action: str, names: tuple[str, ...], settings: dict[str, object]
    ) -> None:
        _pass_on_log()
        text = _given.dumps(settings, "the settings", has_durations=True)
        self._session.change(action, list(names), text)

    def status(self) -> dict[str, Any]:
        """The agents and the memories, as `ateam ctl status --json` prints them."""
        _pass_on_log()
        status: dict[str, Any] = json.loads(self._session.status())
        return status

    def team(self) -> str:
        """The team as it is now, as the text of a team file."""
        return self._session.team()

    def best(self, timeout: float | timedelta = 10) -> Result:
        """The result so far. It waits up to `timeout` seconds for a first schedule."""
        seconds = timeout.total_seconds() if isinstance(timeout, timedelta) else timeout
        deadline = clock.monotonic() + seconds
        while (outcome := self._session.best()) is None:
            if clock.monotonic() >= deadline:
                raise RunError("there is no schedule: no agent has finished one yet")
            self._session.wait(2)
        _pass_on_log()
        return Result(outcome)

    def wait(self) -> Result:
        """The result, when the run ends. Ctrl-C ends it, and gives the best so far."""
        try:
            outcome = self._outcome()
        except KeyboardInterrupt:
            self._session.stop(True)
            outcome = self._outcome()
        return Result(outcome)

    def stop(self) -> Result:
        """Ends the run, and gives its result."""
        self._session.stop(False)
        return self.wait()

    def _outcome(self) -> _native.Outcome:
        while True:
            try:
                if outcome := self._session.wait(_WAIT_MILLISECONDS):
                    return outcome
            finally:
                _pass_on_log()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self._session.stop(kind is KeyboardInterrupt)
        try:
            self._outcome()
        except RunError as error:
            # `best` and `wait` raise it, for whoever wants the result.
            if kind is None:
                _log.warning("%s", error)


@atexit.register
def _end_runs() -> None:
    """Their files are written and their programs ended before Python exits."""
    for run in list(_runs):
        run.__exit__(SystemExit)
