"""The options that the benchmark scripts share."""

import argparse
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


def parser_for(about: str, keeps_runs: bool = False) -> argparse.ArgumentParser:
    """A script's parser, with `--ateam` and perhaps `--keep`."""
    parser = argparse.ArgumentParser(
        description=about, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--ateam", default="target/release/ateam", help="the binary")
    if keeps_runs:
        kept = "a folder of finished runs, which are not made again"
        parser.add_argument("--keep", type=Path, help=kept)
    return parser


@contextmanager
def folder_of_runs(keep: Path | None) -> Iterator[Path]:
    """The folder that `--keep` names, or else a temporary one."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        yield folder
