"""Tuning a team's settings."""

from __future__ import annotations

import html
import json
import os
from typing import TYPE_CHECKING, Any, Literal, overload

from . import _job, _native
from ._frames import import_pandas
from ._job import Instances
from ._native import RunError
from ._team import Team

if TYPE_CHECKING:
    import pandas


@overload
def tune(
    team: Team,
    instances: Instances | None = None,
    *,
    list: Literal[False] = False,
    **options: object,
) -> Tuned: ...
@overload
def tune(
    team: Team,
    instances: Instances | None = None,
    *,
    list: Literal[True],
    **options: object,
) -> str: ...
def tune(
    team: Team, instances: Instances | None = None, **options: object
) -> Tuned | str:
    """Runs `ateam tune`. Ctrl-C ends it, and gives the best team so far.

    `team` and `instances` are as for `study`. Give a `budget` in seconds, or a number of
    `runs`. Every option of the command is a keyword, such as `time=0.5` for each run,
    `param={"tabu.tenure": "2..20"}` or `journal="runs.jsonl"`. `quiet=True` shows no
    progress, and `list=True` only gives the text that shows what would be tuned.

    Raises `InputError` for bad input. If the `output` cannot be written at the end, the
    error's `tuned` has the result.
    """
    given: list[_native.Team] = []
    with _job.instance_paths(instances) as paths:
        subject = [_job.team_argument(team, "team", given), *paths]
        ending = _job.run(["tune", *_job.flags(options), "--", *subject], given)
        if isinstance(ending.product, str):
            return ending.product
        if not isinstance(ending.product, _native.Tuned):
            raise ending.error or RunError("the tuning gave no team")
        made = Tuned(ending.product)
        if ending.error is not None:
            ending.error.tuned = made  # type: ignore[attr-defined]
            raise ending.error
    return made


class Tuned:
    """The result of a tuning. It prints as the command's summary."""

    def __init__(self, native: _native.Tuned) -> None:
        self._native = native
        fields = self.to_dict()
        gain = fields["gain"] or {}
        self.team: str = native.team()
        """The tuned team, as the text of a team file."""
        self.verdict: str = fields["verdict"]
        """`better`, `uncertain`, `no_better`, `unbeaten` or `unvalidated`."""
        self.gain: float | None = gain.get("mean")
        """The per cent by which the winner lowered the objective in held-out runs."""
        self.gain_ci95: float | None = gain.get("ci95")
        """Half the width of the gain's 95% interval."""
        self.interrupted: bool = fields["interrupted"]
        """Whether Ctrl-C ended it."""

    def changes(self) -> pandas.DataFrame:
        """A row for each key that the tuned team has changed. It needs pandas."""
        return import_pandas("changes").DataFrame(
            self.to_dict()["changes"], columns=["key", "from", "to"], dtype=object
        )

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each instance on which the gain was measured. It needs pandas."""
        rows = [
            row | {"gain": row["gain"]["mean"], "gain_ci95": row["gain"]["ci95"]}
            for row in self.to_dict()["instances"]
        ]
        columns = ["instance", "pairs", "start", "winner", "gain", "gain_ci95"]
        return import_pandas("to_pandas").DataFrame(rows, columns=columns)

    def to_dict(self) -> dict[str, Any]:
        """The summary, as `ateam tune --json` prints it."""
        fields: dict[str, Any] = json.loads(self._native.json())
        return fields

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the team to a file, with relative paths that work from there."""
        self._native.save(os.fspath(path))

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"

    def __str__(self) -> str:
        return self._native.table().rstrip()

    def __repr__(self) -> str:
        return f"<Tuned: verdict {self.verdict!r}, gain {self.gain}>"

    def __reduce__(self) -> tuple[object, ...]:
        raise TypeError("a Tuned cannot be pickled: pickle its team and its to_dict()")
