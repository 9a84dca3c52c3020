"""The warnings of the compiled part, which go to the logger `ateam`."""

import logging

from . import _native

# Python handles Ctrl-C, and passes on the log, only between two waits.
WAIT_MILLISECONDS = 50

log = logging.getLogger("ateam")


def pass_on_log() -> None:
    for line in _native.take_log().splitlines():
        log.warning("%s", line.strip())
