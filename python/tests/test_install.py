"""The three ways to install, each into a new environment outside the checkout."""

import os
import shutil
import subprocess
import sys

import pytest
from conftest import ROOT, TA21

pytestmark = pytest.mark.install

USE = """
import ateam
assert "site-packages" in ateam.__file__
assert ateam.solve("shop.txt", steps=20).lower_bound > 0
with ateam.start("jobshop-thesis", "shop.txt") as run:
    run.add("tabu", share=2)
    run.remove("si")
    names = [agent["name"] for agent in run.status()["agents"]]
    assert "tabu" in names and "si" not in names and len(run.best().schedule) == 400
"""


def run(*line):
    # An unoptimised build that shares the checkout's dependencies takes a minute.
    target = os.environ.get("CARGO_TARGET_DIR", str(ROOT / "target"))
    build = {"MATURIN_PEP517_ARGS": "--profile dev", "CARGO_TARGET_DIR": target}
    subprocess.run(line, check=True, env=os.environ | build)


def git_url(folder):
    """That of a repository with the checkout's files as they are, committed or not."""
    ignored = shutil.ignore_patterns("target", ".git", "__pycache__")
    shutil.copytree(ROOT, folder, symlinks=True, ignore=ignored)
    git = ["git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@invalid"]
    for words in ["init -q", "add -A", "commit -q --no-gpg-sign -m copy"]:
        run(*git, *words.split())
    return f"git+{folder.as_uri()}#subdirectory=python"


@pytest.mark.parametrize("way", ["*.whl", "*.tar.gz", "git"])
def test_an_installed_package_solves_a_file_and_steers_a_run(way, tmp_path):
    if way == "git":
        package = git_url(tmp_path / "clone")
    else:
        [package] = (ROOT / "target/dist").glob(way)
    run(sys.executable, "-m", "venv", "fresh")
    run("fresh/bin/pip", "install", "--quiet", "--no-cache-dir", package)
    shutil.copy(TA21, "shop.txt")
    run("fresh/bin/python", "-c", USE)
    run("fresh/bin/ateam", "solve", "shop.txt", "--steps", "20")
