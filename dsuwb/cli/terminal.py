"""What the commands write to the terminal."""

import errno
import math
import sys
import time

from ..api.progress import progress_in_words
from ..jobs.job import Snapshot

_LOG_SECONDS = 5
_LINE_WIDTH = 79
"""A line is padded to this width, so that it covers a longer one before it."""


class ProgressLine:
    """Rewrites one line on a terminal; in a log it adds one every few seconds."""

    def __init__(self) -> None:
        self._written = -math.inf

    def __call__(self, snapshot: Snapshot, waiting_for: str, title: str = "") -> None:
        on_terminal = sys.stderr.isatty()
        is_due = on_terminal or snapshot.finished or time.monotonic() > self._written + _LOG_SECONDS
        if not snapshot.runs_wanted or not is_due:
            return
        line = title + progress_in_words(snapshot, waiting_for)
        if on_terminal:
            line = line.ljust(_LINE_WIDTH)
        print(line, end="\r" if on_terminal and not snapshot.finished else "\n", file=sys.stderr, flush=True)
        self._written = time.monotonic()


def note(text: str) -> None:
    print(f"dsuwb: note: {text}", file=sys.stderr)


def write_out(content: bytes) -> None:
    try:
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
    except OSError as error:
        if sys.platform == "win32" and error.errno == errno.EINVAL:  # How Windows reports a closed pipe.
            raise BrokenPipeError from None
        raise
