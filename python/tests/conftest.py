import os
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


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ATEAM_RUNTIME_DIR", str(tmp_path / "runs"))
    # So that `python3` in a team file has the module.
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=":")
