"""Running a command of many runs: its arguments, its progress and its Ctrl-C."""

from __future__ import annotations

import contextlib
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from . import _given, _native
from ._log import WAIT_MILLISECONDS, log
from ._native import InputError
from ._team import is_path, native_team
from ._values import is_frame, plain

Instance = str | os.PathLike[str] | Mapping[str, object]
Instances = Instance | Iterable[Instance]

_FILE_NAME = re.compile(r"\w[\w .+-]{0,59}")


@dataclass
class Ending:
    """What a command has made, and how it ended."""

    product: object
    error: Exception | None
    interrupted: bool


def team_argument(
    team: object, name: str, given: list[_native.Team], *, renames: bool = False
) -> str:
    """The word for a team on a command line. It may stand for one that joins `given`."""
    if is_path(team) and not renames:
        return os.fsdecode(team)
    given.append(native_team(team, name, renames=renames))
    return name


@contextlib.contextmanager
def instance_paths(instances: object) -> Iterator[list[str]]:
    """The instances as paths. A dict is a file for as long as the block lasts."""
    if instances is None:
        instances = []
    is_one = isinstance(instances, (str, bytes, Mapping)) or is_frame(instances)
    if is_one or not isinstance(instances, Iterable):
        instances = [instances]
    with tempfile.TemporaryDirectory(prefix="ateam-") as folder:
        paths = [_path(one, n, folder) for n, one in enumerate(instances, 1)]
        try:
            yield paths
        except InputError as error:
            error.args = (str(error).replace(folder + os.sep, ""),)
            for question in error.questions:
                question["origin"] = question["origin"].replace(folder + os.sep, "")
            raise


def _path(instance: object, number: int, folder: str) -> str:
    if isinstance(instance, (str, bytes, os.PathLike)):
        return os.fsdecode(instance)
    if not isinstance(instance, Mapping) or any(map(is_frame, instance.values())):
        raise InputError(
            f"instance {number} is a {type(instance).__name__}: give the path of a file "
            "or a folder, or a dict in the JSON layout, and save tables as a file first"
        )
    # A file gives its instance its name.
    name = instance.get("name")
    is_fit = isinstance(name, str) and _FILE_NAME.fullmatch(name)
    path = os.path.join(folder, f"{name if is_fit else f'instance-{number}'}.json")
    while os.path.exists(path):
        path = f"{path.removesuffix('.json')}-{number}.json"
    with open(path, "w", encoding="utf-8") as file:
        file.write(_given.dumps(instance, f"instance {number}"))
    return path


def flags(options: Mapping[str, object]) -> list[str]:
    """As for a run, but the items of a list or a dict may be a team's settings."""

    def setting(given: object) -> object:
        value = plain(given)
        if isinstance(value, list):
            return ",".join(_given.argument(setting(one)) for one in value)
        return str(value).lower() if isinstance(value, bool) else given

    words = []
    for name, given in options.items():
        try:
            value = plain(given)
            if isinstance(value, list):
                given = [setting(one) for one in value]
            elif isinstance(value, dict):
                given = {key: setting(one) for key, one in value.items()}
        except ValueError as cause:
            raise InputError(f"--{name.replace('_', '-')}: {cause}") from None
        words += _given.flags({name: given})
    return words


def run(line: list[str], teams: list[_native.Team]) -> Ending:
    """Waits for a command. Ctrl-C ends it with what is done."""
    status = _StatusLine()
    job = _native.Job(line, teams, status.is_shown)
    has_ended = interrupted = False
    try:
        while not has_ended:
            try:
                has_ended = job.wait(WAIT_MILLISECONDS)
                for warning in _native.take_log().splitlines():
                    status.show("")
                    log.warning("%s", warning.strip())
                status.show(job.status())
            except KeyboardInterrupt:
                if interrupted:
                    raise
                interrupted = True
                job.interrupt()
    finally:
        # A traceback may keep the job alive, and it must not go on then.
        job.interrupt()
        status.show("")
    return Ending(*job.take_ending(), interrupted)


class _StatusLine:
    """A line on standard error that is written over, in a terminal or a notebook."""

    def __init__(self) -> None:
        is_terminal = sys.stderr is not None and sys.stderr.isatty()
        self.is_shown = is_terminal or "ipykernel" in sys.modules
        self._width = shutil.get_terminal_size().columns - 1 if is_terminal else None
        self._line = ""

    def show(self, line: str) -> None:
        line = line[: self._width]
        if line != self._line:
            padded = line.ljust(len(self._line))
            print(f"\r{padded}", end="" if line else "\r", file=sys.stderr, flush=True)
            self._line = line
