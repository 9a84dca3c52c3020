"""Scheduling by an asynchronous team of heuristics.

    import ateam

    result = ateam.solve("ta01.txt", time=2, seed=1)
    print(result.objective, result.lower_bound)

`start` gives a run to steer, `study` compares forms of a team, `tune` improves its
settings, and `ateam.agent` makes a function a member of a team.
"""

from . import agent
from ._native import VERSION as __version__
from ._native import InputError, RunError
from ._result import Result
from ._run import Best, Run, solve, start
from ._study import Study, study
from ._team import read_team
from ._tune import Tuned, tune

# Only the faults that the reader finds have questions.
InputError.questions = ()

__all__ = [
    "Best",
    "InputError",
    "Result",
    "Run",
    "RunError",
    "Study",
    "Tuned",
    "__version__",
    "agent",
    "read_team",
    "solve",
    "start",
    "study",
    "tune",
]
