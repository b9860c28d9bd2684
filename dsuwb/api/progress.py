"""How far a run has come, for whoever is watching it in a notebook or a terminal."""

import sys
import warnings
from typing import Any

from ..jobs.job import Snapshot

_DELAY_SECONDS = 1.0
"""A run that ends sooner, as one from the cache does, shows no bar."""


def progress_in_words(snapshot: Snapshot, waiting_for: str) -> str:
    if waiting_for:
        return waiting_for
    words = f"{snapshot.runs_in_words} ({snapshot.fraction:.0%})"
    return (
        f"{words}, {snapshot.seconds_left:.0f} s left"
        if snapshot.seconds_left and not snapshot.finished
        else words
    )


def _is_watched() -> bool:
    """Whether this is a notebook or a terminal. A script's log gets no bar."""
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


def _new_bar() -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Without ipywidgets it warns, and then draws a bar of text.
        from tqdm.auto import tqdm

    return tqdm(total=1.0, bar_format="{bar}| {desc}", delay=_DELAY_SECONDS, miniters=0, leave=False)


class ProgressBar:
    """A tqdm bar for each job that it is told of. Close it, in case a job ends in an error."""

    def __init__(self, title: str) -> None:
        self._title = title
        self._bar: Any = None

    def __call__(self, snapshot: Snapshot, waiting_for: str) -> None:
        if snapshot.finished or not _is_watched():
            self.close()
            return
        if self._bar is None:
            self._bar = _new_bar()
        self._bar.set_description_str(
            f"{self._title}: {progress_in_words(snapshot, waiting_for)}", refresh=False
        )
        self._bar.update(snapshot.fraction - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
        self._bar = None
