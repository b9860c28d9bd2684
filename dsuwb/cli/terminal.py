"""What the commands write to the terminal."""

import errno
import math
import sys
import time

from ..jobs.job import Snapshot


class ProgressLine:
    """Rewrites one line on a terminal; in a log it adds one every few seconds."""

    def __init__(self) -> None:
        self._written = -math.inf

    def __call__(self, snapshot: Snapshot, waiting_for: str, title: str = "") -> None:
        on_terminal = sys.stderr.isatty()
        if not snapshot.runs_wanted or not (
            on_terminal or snapshot.finished or time.monotonic() > self._written + 5
        ):
            return
        left = (
            f", {snapshot.seconds_left:.0f} s left" if snapshot.seconds_left and not snapshot.finished else ""
        )
        line = waiting_for or f"{snapshot.runs_in_words} ({snapshot.fraction:.0%}){left}"
        rewrite = on_terminal and not snapshot.finished
        print(
            (title + line).ljust(79 * on_terminal), end="\r" if rewrite else "\n", file=sys.stderr, flush=True
        )
        self._written = time.monotonic()


def write_out(content: bytes) -> None:
    try:
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
    except OSError as error:
        if sys.platform == "win32" and error.errno == errno.EINVAL:  # Its word for a closed pipe.
            raise BrokenPipeError from None
        raise
