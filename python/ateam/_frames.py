"""pandas, which only the methods that give a data frame need."""

from types import ModuleType


def import_pandas(user: str) -> ModuleType:
    try:
        import pandas
    except ImportError as cause:
        raise ImportError(f"{user} needs pandas: pip install pandas") from cause
    module: ModuleType = pandas
    return module
