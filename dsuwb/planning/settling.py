"""The settling time of pages that show whole runs."""

from ..configuration.catalogue import MIN_COUNTED_SYMBOLS, Settings
from ..simulation.probes import OverTime
from ..simulation.task import Task
from .cases import task_of


def settling_time(settings: Settings) -> int:
    """One that leaves nothing to count gives way to half the run: links carry it here from other pages."""
    settle, symbols = settings["settle_symbols"], settings["symbols"]
    return settle if settle <= symbols - MIN_COUNTED_SYMBOLS else symbols // 2


def over_time_task(settings: Settings, name: str) -> Task:
    """Every metric against the symbols received, with each run's error rates kept."""
    task = task_of(settings, name, OverTime(settling_time(settings)))
    return task.keeping("ber", "ber_predicted", "ber_settled")
