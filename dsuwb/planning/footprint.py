"""The memory that plans and jobs hold, by which their caches are bounded."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ..simulation.task import Task

_TASK_BYTES = 3000
"""Roughly what the Python objects of one task take, before it has any results."""


class Footprint(NamedTuple):
    own: int
    """The bytes that are shared with no other plan or job."""
    channels: Mapping[int, int]
    """The bytes of each array of measured responses, by the array's id, since many may share one."""

    @classmethod
    def of(cls, tasks: Sequence[Task]) -> "Footprint":
        measured = (task.case.scenario.measured for task in tasks)
        return cls(_TASK_BYTES * (len(tasks) + 1), {id(one.taps): one.taps.nbytes for one in measured if one})


def how_many_fit(footprints: Iterable[Footprint], limit_bytes: int) -> int:
    """How many of the first footprints fit into the limit together. A shared channel counts once."""
    count, total, channels = 0, 0, set()
    for footprint in footprints:
        total += footprint.own
        for identity, size in footprint.channels.items():
            if identity not in channels:
                total += size
                channels.add(identity)
        if total > limit_bytes:
            break
        count += 1
    return count
