"""The result of a run."""

from __future__ import annotations

import json
import os
from typing import TYPE_CHECKING, Any

from . import _history, _native
from ._frames import import_pandas

if TYPE_CHECKING:
    import pandas

_DATES = ("start_time", "end_time", "due_time")


class Result:
    """A checked schedule, in the instance's own names and unit.

    `result["late"]` gives any field of the result's JSON. In a notebook, a result
    draws its Gantt chart.
    """

    def __init__(self, outcome: _native.Outcome) -> None:
        self._outcome = outcome
        self._fields: dict[str, Any] = json.loads(outcome.json())
        fields = self._fields
        self.objective: float = fields["objective"]
        """The schedule's objective. It is an `int` unless it has decimals."""
        self.lower_bound: float = fields["lower_bound"]
        """No schedule is better than this."""
        self.optimal: bool = fields["optimal"]
        """Whether the bound equals the objective."""
        self.schedule: list[dict[str, Any]] = fields["schedule"]
        """A row for each operation."""
        self.agents: list[dict[str, Any]] = fields["agents"]
        """What each agent contributed."""
        self.notes: list[str] = fields.get("notes", [])
        """What was left out of the instance, or taken for granted."""
        self.stop: str = fields["stop"]
        """Why the run ended, such as `time`, `optimal` or `interrupted`."""
        self.seconds: float = fields["seconds"]
        """The length of the run."""
        self.seed: int = fields["seed"]
        """The run's seed."""

    def __getitem__(self, field: str) -> Any:
        return self._fields[field]

    def to_dict(self) -> dict[str, Any]:
        """The whole result, as `ateam solve --json` prints it."""
        fields: dict[str, Any] = json.loads(self._outcome.json())
        return fields

    def to_pandas(self) -> pandas.DataFrame:
        """The schedule as a data frame, with dates as dates. It needs pandas."""
        pandas = import_pandas("to_pandas")
        frame = pandas.DataFrame(self.schedule)
        for column in frame.columns.intersection(list(_DATES)):
            frame[column] = pandas.to_datetime(frame[column], format="ISO8601")
        return frame

    def history(self) -> pandas.DataFrame:
        """A row for each new best and each new bound of the run. It needs pandas."""
        return _history.frame(self._outcome.history())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a .json, .csv, .xlsx, .svg or .html file, as `--output` does."""
        self._outcome.save(os.fspath(path))

    def _repr_svg_(self) -> str:
        return self._outcome.svg()

    def __str__(self) -> str:
        return self._outcome.summary().rstrip()

    def __repr__(self) -> str:
        return (
            f"<Result of {self['instance']!r}: objective {self.objective}, "
            f"lower bound {self.lower_bound}, stop {self.stop!r}>"
        )

    def __reduce__(self) -> tuple[object, ...]:
        raise TypeError("a Result holds its instance: pickle its to_dict() instead")
