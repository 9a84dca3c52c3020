"""The `ateam` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command with this process's arguments, and gives its exit code."""
    # The command catches Ctrl-C itself, wherever it has a result to keep.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["ateam", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
