"""What the benchmarks share."""

import os
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch


@dataclass
class Options:
    small: bool = False
    release: Path | None = None


OPTIONS = Options()


def sized(full: int, small: int) -> int:
    return small if OPTIONS.small else full


class Figure(NamedTuple):
    measure: str
    result: str
    target: str
    met: bool


def seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def in_turns(*actions: Callable[[], object], rounds: int) -> list[list[float]]:
    """Each round's times. The actions take turns, so that a busy spell of the machine slows them alike."""
    return [[seconds(action) for action in actions] for _ in range(rounds)]


def side_by_side(*actions: Callable[[], object], rounds: int) -> list[float]:
    """Each action's median time."""
    return [statistics.median(own) for own in zip(*in_turns(*actions, rounds=rounds), strict=True)]


@contextmanager
def empty_cache(**variables: str) -> Iterator[None]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        chosen = {"DSUWB_CACHE_DIR": folder, "DSUWB_WORKERS": "2", "DSUWB_SCHEDULER": ""} | variables
        with patch.dict(os.environ, chosen):
            yield
