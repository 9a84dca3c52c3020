import contextlib
import logging
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
# `.ci/promises` names the released docs here.
DOCS = Path(os.environ.get("ATEAM_DOCS", ROOT))
TA01 = ROOT / "instances/jobshop/ta01.txt"
# No prover settles it while a test runs.
TA21 = ROOT / "instances/jobshop/ta21.txt"
REPEATABLE = {"deterministic": True, "steps": 200, "seed": 1}


def command(*args):
    line = [sys.executable, "-m", "ateam", *map(str, args)]
    return subprocess.run(
        line, check=False, capture_output=True, text=True, timeout=120
    )


def credit(agents, name):
    return next(agent for agent in agents if agent["name"] == name)


@contextlib.contextmanager
def ctrl_c_at(words):
    """Sends this process one SIGINT, when the module first logs these words."""

    class Trigger(logging.Handler):
        def emit(self, record):
            if words in record.getMessage():
                log.removeHandler(self)
                signal.raise_signal(signal.SIGINT)

    log, trigger = logging.getLogger("ateam"), Trigger()
    # A shell starts its background jobs with Ctrl-C ignored.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    log.addHandler(trigger)
    try:
        yield
    finally:
        log.removeHandler(trigger)
        signal.signal(signal.SIGINT, previous)


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ATEAM_RUNTIME_DIR", str(tmp_path / "runs"))
    # So that `python3` in a team file has the module.
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=":")
