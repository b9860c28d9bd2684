"""``dsuwb warm``."""

import os
import sys
import tempfile
from contextlib import closing

from ..core.environment import Environment, cache_folder
from ..core.settings import SettingError
from ..jobs.setup import SimulationError, start_scheduler
from ..receivers.plugins import is_plugin
from .terminal import ProgressLine, note


def check_cache(environment: Environment) -> None:
    """Refuse to warm a cache that keeps nothing, since all the work would be wasted."""
    if not environment.cache_bytes:
        raise SettingError("There is no cache to warm: DSUWB_CACHE_MB is 0.")
    try:
        cache_folder().mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=cache_folder()).close()
    except OSError as error:
        raise SettingError(
            f"The cache in {cache_folder()} cannot be written: {error.strerror}. Set DSUWB_CACHE_DIR."
        ) from None


def warm_cache() -> None:
    from ..api.warming import warming  # The other commands need no lessons.

    environment = Environment.read()
    check_cache(environment)
    if hasattr(os, "nice"):  # So that the viewers of a server on this machine go first.
        os.nice(10)
    with closing(start_scheduler(environment)) as scheduler:
        show, broken = ProgressLine(), set()
        for view, job in warming(scheduler):
            if job.error and not is_plugin(job.failed_series):
                raise SimulationError(f"{view.title}: {job.error}")
            if job.error and job.failed_series not in broken:
                broken.add(job.failed_series)
                note(f"The plugin {job.failed_series} was left out. {job.error}")
            show(job.snapshot(), scheduler.executor.waiting_for, f"{view.title}: ")
    print(f"dsuwb: every opening view is in {cache_folder()}.", file=sys.stderr)
