"""What the commands write to the terminal, and where else they may write."""

import errno
import math
import os
import sys
import time
from pathlib import Path

from ..api.progress import progress_in_words
from ..core.settings import SettingError, quoted
from ..jobs.job import Snapshot

_LOG_SECONDS = 5
_LINE_WIDTH = 79
"""A line is padded to this width, so that it covers a longer one before it."""


class ProgressLine:
    """Rewrites one line on a terminal; in a log it adds one every few seconds."""

    def __init__(self) -> None:
        self._written = -math.inf

    def __call__(self, snapshot: Snapshot, waiting_for: str, title: str = "") -> None:
        if snapshot.runs_wanted:
            self.write(title + progress_in_words(snapshot, waiting_for), snapshot.finished)

    def write(self, line: str, is_last: bool) -> None:
        on_terminal = sys.stderr.isatty()
        if not (on_terminal or is_last or time.monotonic() > self._written + _LOG_SECONDS):
            return
        if on_terminal:
            line = line.ljust(_LINE_WIDTH)
        print(line, end="\r" if on_terminal and not is_last else "\n", file=sys.stderr, flush=True)
        self._written = time.monotonic()


def check_writable(out: Path, option: str = "--out") -> None:
    """Before the work starts, so that none is wasted."""
    if out.is_dir() or not os.access(out if out.exists() else out.parent, os.W_OK):
        raise SettingError(f"{option} takes a file that can be written, unlike {quoted(out)}.")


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
