from collections.abc import Sequence
from typing import Any, final

__all__ = [
    "VERSION",
    "InputError",
    "Outcome",
    "RunError",
    "Session",
    "command",
    "take_log",
]

VERSION: str

class InputError(ValueError):
    questions: Sequence[dict[str, Any]]

class RunError(RuntimeError): ...

@final
class Outcome:
    def json(self) -> str: ...
    def summary(self) -> str: ...
    def svg(self) -> str: ...
    def save(self, path: str) -> None: ...

@final
class Session:
    def __new__(
        cls,
        team: str | None,
        options: list[str],
        steered: bool,
        *,
        path: str | None = None,
        json: str | None = None,
        frames: str | None = None,
    ) -> Session: ...
    def wait(self, milliseconds: int) -> Outcome | None: ...
    def best(self) -> Outcome | None: ...
    def stop(self, is_interrupt: bool) -> None: ...
    def status(self) -> str: ...
    def team(self) -> str: ...
    def change(self, action: str, names: list[str], settings: str) -> None: ...

def take_log() -> str: ...
def command(line: list[str]) -> int: ...
