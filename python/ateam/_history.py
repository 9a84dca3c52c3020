"""The course of a run as a data frame."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING

from ._frames import import_pandas

if TYPE_CHECKING:
    import pandas

_COLUMNS = ["seconds", "event", "agent", "objective", "lower_bound"]


def frame(rows: str) -> pandas.DataFrame:
    """The frame of a session's JSON. It has its columns even without a row."""
    return import_pandas("history").DataFrame(json.loads(rows), columns=_COLUMNS)
