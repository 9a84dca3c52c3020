"""A team in any of its forms: a path, a built-in name, TOML text or a dict."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Mapping
from typing import Any, TypeGuard

from . import _given, _native
from ._native import InputError

Team = str | os.PathLike[str] | Mapping[str, object]

_TOML = re.compile(r"\n|^\s*problem\s*=")


def read_team(team: Team) -> dict[str, Any]:
    """A team as a dict to change, such as `read_team("jobshop")["agent"]`.

    `team` is a built-in team's name, a team file's path or its text.
    """
    tables: dict[str, Any] = json.loads(native_team(team).json())
    return tables


def is_path(team: object) -> TypeGuard[str | bytes | os.PathLike[str]]:
    """Whether it names a file or a built-in team."""
    if isinstance(team, str):
        return not _TOML.search(team) or os.path.isfile(team)
    return isinstance(team, (bytes, os.PathLike))


def native_team(
    team: object, name: str = "team", *, renames: bool = False
) -> _native.Team:
    """Results and errors call it `name`. A path keeps its own, without `renames`."""
    if is_path(team):
        return _native.Team.of_path(os.fsdecode(team), name if renames else None)
    if isinstance(team, Mapping):
        tables = json.loads(_given.dumps(team, name, has_durations=True))
        return _native.Team.of_json(name, json.dumps(_as_toml(tables, name)))
    if isinstance(team, str):
        return _native.Team.of_text(name, team)
    raise InputError(
        f"{team!r:.60} is no team: give a built-in team's name, a team file's path "
        "or its text, or its tables as a dict"
    )


def _as_toml(value: object, place: str) -> object:
    """The value without the keys that are None, which asks for their default."""
    if isinstance(value, dict):
        given = ((key, one) for key, one in value.items() if one is not None)
        return {key: _as_toml(one, f"{place}[{key!r}]") for key, one in given}
    if isinstance(value, list):
        return [_as_toml(one, f"{place}[{index}]") for index, one in enumerate(value)]
    if value is None:
        raise InputError(f"{place}: a list cannot hold None: take it out")
    if isinstance(value, int) and abs(value) >= 2**63:
        raise InputError(f"{place}: {value} is too large")
    return value
