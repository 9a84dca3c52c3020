"""Studies: forms of a team, run over the same seeds and compared."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal

from . import _job, _native
from ._frames import read_csv
from ._job import Instances
from ._native import InputError, RunError
from ._team import Team

if TYPE_CHECKING:
    import pandas

Design = Literal["processors", "scale", "synergy", "policies", "sweep", "teams"]


def study(
    design: Design,
    team: Team | Iterable[Team] | Mapping[str, Team],
    instances: Instances | None = None,
    **options: object,
) -> Study:
    """Runs `ateam study DESIGN`. Ctrl-C ends it, and gives the runs that are done.

    `team` is as for `solve`. The design `teams` takes a list of teams, or a dict of them
    by name. `instances` is a file, a folder, a dict in the JSON layout, or a list of
    those. Every option of the command is a keyword, such as `values=[1, 4, 16]`,
    `seeds=10` or `journal="runs.jsonl"`. `quiet=True` shows no progress.

    Raises `InputError` for bad input, and `RunError` if no run is complete. If it fails
    after some runs, the error's `study` has those.
    """
    given: list[_native.Team] = []
    with _job.instance_paths(instances) as paths:
        line = ["study", str(design), *_job.flags(options)]
        if design == "teams":
            line += [*(f"--on={path}" for path in paths), "--", *_teams(team, given)]
        else:
            line += ["--", _job.team_argument(team, "team", given), *paths]
        ending = _job.run(line, given)
        made = None
        if isinstance(ending.product, _native.Study):
            made = Study(ending.product, ending.interrupted)
        if ending.error is not None and made is not None:
            ending.error.study = made  # type: ignore[attr-defined]
        if ending.error is not None or made is None:
            raise ending.error or RunError("no run was complete")
    return made


def _teams(teams: object, given: list[_native.Team]) -> list[str]:
    if isinstance(teams, Mapping) and "problem" not in teams:
        return [
            _job.team_argument(team, str(name), given, renames=True)
            for name, team in teams.items()
        ]
    if isinstance(teams, (str, bytes, Mapping)) or not isinstance(teams, Iterable):
        raise InputError("`teams` compares several: give a list, or a dict by name")
    numbered = enumerate(teams, 1)
    return [_job.team_argument(team, f"team {n}", given) for n, team in numbered]


class Study:
    """The result of a study. It prints as its table, and in a notebook it draws its plots.

    The frames have the columns of the command's CSV files, and need pandas.
    """

    def __init__(self, native: _native.Study, interrupted: bool) -> None:
        self._native = native
        self.interrupted: bool = interrupted
        """Whether Ctrl-C ended it, so that runs may be missing."""

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each form on each instance, or for `policies` the memory's curves."""
        return read_csv(self._native.content("csv"), "to_pandas")

    def runs(self) -> pandas.DataFrame:
        """A row for each run."""
        return read_csv(self._native.runs_csv(), "runs")

    def pooled(self) -> pandas.DataFrame:
        """A row for each form over all instances. With one instance, it is empty."""
        return read_csv(self._native.pooled_csv(), "pooled")

    def curves(self) -> pandas.DataFrame:
        """A row for each point of the curves of quality over time."""
        return read_csv(self._native.curves_csv(), "curves")

    def to_dict(self) -> dict[str, Any]:
        """The whole study, as `ateam study --json` prints it."""
        fields: dict[str, Any] = json.loads(self._native.content("json"))
        return fields

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a .csv, .json, .tex, .svg or .html file, as `--output` does."""
        self._native.save(os.fspath(path))

    def _repr_svg_(self) -> str:
        return self._native.content("svg")

    def __str__(self) -> str:
        return self._native.table().rstrip()

    def __repr__(self) -> str:
        return f"<Study {str(self).splitlines()[0]}>"

    def __reduce__(self) -> tuple[object, ...]:
        raise TypeError("a Study cannot be pickled: pickle its to_dict() instead")
