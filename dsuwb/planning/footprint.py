"""The memory that plans and jobs hold, by which their caches are bounded."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ..simulation.task import Task

_TASK_BYTES = 3000


class Footprint(NamedTuple):
    own: int
    channels: Mapping[int, int]
    """The bytes of each array of measured responses, by its identity: many may hold the same one."""

    @classmethod
    def of(cls, tasks: Sequence[Task]) -> "Footprint":
        measured = (task.case.scenario.measured for task in tasks)
        return cls(_TASK_BYTES * (len(tasks) + 1), {id(one.taps): one.taps.nbytes for one in measured if one})


def how_many_fit(footprints: Iterable[Footprint], limit_bytes: int) -> int:
    """Counted from the first, and each channel once."""
    count, total, channels = 0, 0, set()
    for footprint in footprints:
        total += footprint.own
        for identity, size in footprint.channels.items():
            total += size * (identity not in channels)
            channels.add(identity)
        if total > limit_bytes:
            break
        count += 1
    return count
