"""pandas, which only the methods that give a data frame need."""

from __future__ import annotations

import csv
import io
import re
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas

# Names stay text, even if they look like numbers.
_NAMES = ("instance", "variant", "against", "agents")

# The quote that keeps a spreadsheet from taking a text for a formula.
_GUARD = re.compile(r"^'(?=\s*'*[-=+@])")


def import_pandas(user: str) -> ModuleType:
    try:
        import pandas
    except ImportError as cause:
        raise ImportError(f"{user} needs pandas: pip install pandas") from cause
    module: ModuleType = pandas
    return module


def read_csv(text: str, user: str) -> pandas.DataFrame:
    """A study's CSV as a frame, without what only a file needs: guards and a version."""
    bare = io.StringIO()
    rows = csv.reader(io.StringIO(text))
    csv.writer(bare).writerows([_GUARD.sub("", cell) for cell in row] for row in rows)
    bare.seek(0)
    frame = import_pandas(user).read_csv(
        bare, dtype=dict.fromkeys(_NAMES, str), keep_default_na=False, na_values=[""]
    )
    return frame.drop(columns="format")
