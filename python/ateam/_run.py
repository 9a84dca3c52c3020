"""Starting a team, steering it, and waiting for it."""

from __future__ import annotations

import atexit
import contextlib
import json
import os
import tempfile
import threading
import time as clock
import weakref
from collections.abc import Callable, Iterator
from dataclasses import InitVar, dataclass
from datetime import timedelta
from typing import TYPE_CHECKING, Any

from . import _given, _history, _native
from ._log import WAIT_MILLISECONDS, log, pass_on_log
from ._native import InputError, RunError
from ._result import Result
from ._team import Team, native_team

if TYPE_CHECKING:
    import pandas
    from typing_extensions import Self

Duration = float | str | timedelta

_runs: weakref.WeakSet[Run] = weakref.WeakSet()


@dataclass
class Best:
    """A new best schedule of a run, as `on_best` is told of it."""

    seconds: float
    """When it was found, on the run's clock."""
    objective: float
    """Its objective, in the instance's unit."""
    lower_bound: float
    """The bound at that time."""
    agent: str
    """The agent that found it."""
    source: InitVar[Run]

    def __post_init__(self, source: Run) -> None:
        # It is no field, so that a list of these makes a data frame.
        self.run = source
        """The run, to steer or to stop."""

    def result(self) -> Result:
        """The run's result now: this schedule, or a better one that was found since."""
        return self.run.best()


def solve(
    instance: object = None,
    team: Team | None = None,
    *,
    time: Duration | None = None,
    seed: int | None = None,
    processors: int | None = None,
    on_best: Callable[[Best], object] | None = None,
    **options: object,
) -> Result:
    """Runs a team until it stops. Ctrl-C ends it, and gives the best so far.

    `instance` is a path, a dict in the JSON layout, a data frame, or a dict of frames
    by name. `team` is a team file's path, its text, its tables as a dict, or a built-in
    team's name, and by default the best one for the instance. `time` is in seconds, and
    by default ten. With `processors`, the team runs as if on that many. Any other option
    of `ateam run` is a keyword, such as `threads=1` or `objective={"tardiness": 1}`.

    `on_best` is called with each new best, in order and in this thread. Whatever it
    raises ends the run, and is raised here once the run's files are written.

    Raises `InputError` for bad input, and `RunError` if there is no schedule.
    """
    options = {"time": time, "seed": seed, "processors": processors, **options}
    with _start(team, instance, options, on_best, steered=False) as run:
        return run.wait()


def start(
    team: Team | None,
    instance: object = None,
    *,
    on_best: Callable[[Best], object] | None = None,
    **options: object,
) -> Run:
    """Starts a team, and returns at once. The arguments are those of `solve`.

    The run has no time limit unless it is given one. Use it in a `with` block, whose
    end stops it. `on_best` is called while you wait for the run or look at it.
    """
    return _start(team, instance, options, on_best, steered=True)


def _start(
    team: Team | None,
    instance: object,
    options: dict[str, object],
    on_best: Callable[[Best], object] | None,
    steered: bool,
) -> Run:
    if on_best is not None and not callable(on_best):
        raise InputError(f"on_best: {on_best!r:.60} is no function: give one of a Best")
    native = None if team is None else native_team(team)
    with _as_file(options.get("start_from")) as plan:
        flags = _given.flags({**options, "start_from": plan})
        ignored = [one.split("=", 1)[1] for one in flags if one.startswith("--ignore=")]
        given = _given.instance_arguments(instance, ignored)
        try:
            return Run(_native.Session(native, flags, steered, **given), on_best)
        finally:
            pass_on_log()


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


class Run:
    """A running team, as `start` gives it. A change that is refused alters nothing.

    Names and settings are those of `ateam ctl`. `None` returns a key to its default.
    """

    def __init__(
        self, session: _native.Session, on_best: Callable[[Best], object] | None = None
    ) -> None:
        self._session = session
        self._on_best = on_best
        # The rows of the history that `on_best` is done with.
        self._told = 0
        self._raised: BaseException | None = None
        # Held during a call, so that one which uses the run is not called within itself.
        self._telling = threading.Lock()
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

    def restore(self, *names: str) -> None:
        """Undoes a removal, with the settings and the connections that it took away."""
        self._change("restore", names, {})

    def pause(self, *names: str) -> None:
        """Gives agents no more turns. They keep their state."""
        self._change("pause", names, {})

    def resume(self, *names: str) -> None:
        """Undoes a pause."""
        self._change("resume", names, {})

    def _change(
        self, action: str, names: tuple[str, ...], settings: dict[str, object]
    ) -> None:
        pass_on_log()
        text = _given.dumps(settings, "the settings", has_durations=True)
        self._session.change(action, list(names), text)

    def status(self) -> dict[str, Any]:
        """The agents and the memories, as `ateam ctl status --json` prints them."""
        self._pass_on()
        status: dict[str, Any] = json.loads(self._session.status())
        return status

    def history(self) -> pandas.DataFrame:
        """A row for each new best and each new bound so far. It needs pandas."""
        self._pass_on()
        return _history.frame(self._session.history(0))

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
        self._pass_on()
        return Result(outcome)

    def wait(self) -> Result:
        """The result, when the run ends. Ctrl-C ends it, and gives the best so far."""
        try:
            outcome = self._outcome()
        except KeyboardInterrupt as interrupt:
            if interrupt is self._raised:
                raise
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
                if outcome := self._session.wait(WAIT_MILLISECONDS):
                    return outcome
            finally:
                self._pass_on()

    def _pass_on(self) -> None:
        """Gives the log its warnings, and `on_best` the bests that it has not had."""
        pass_on_log()
        if self._on_best is None or self._telling.locked():
            return
        with self._telling:
            for row in json.loads(self._session.history(self._told)):
                self._told += 1
                if row["event"] == "new_best" and self._on_best is not None:
                    facts = ("seconds", "objective", "lower_bound", "agent")
                    best = Best(**{key: row[key] for key in facts}, source=self)
                    try:
                        self._on_best(best)
                    except BaseException as error:
                        self._abandon(error)
                        raise

    def _abandon(self, error: BaseException) -> None:
        """Ends the run for what `on_best` has raised, and waits for its files."""
        self._raised = error
        self.__exit__(type(error))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind is not None:
            # It could only hide the exception that is on its way.
            self._on_best = None
        self._session.stop(kind is KeyboardInterrupt)
        try:
            self._outcome()
        except RunError as error:
            if error is self._raised:
                raise
            # `best` and `wait` raise it, for whoever wants the result.
            if kind is None:
                log.warning("%s", error)


@atexit.register
def _end_runs() -> None:
    """Their files are written and their programs ended before Python exits."""
    for run in list(_runs):
        run.__exit__(SystemExit)
