"""What is wrong with a server that still answers. Anyone may ask, so the words name no path or address."""

import shutil
import tempfile
import threading
from pathlib import Path

from cachetools import TTLCache, cached

from ..core.environment import Environment, cache_folder, upload_folder
from ..importers.channels import MAX_FILE_BYTES
from ..importers.uploads import CHANNEL_UPLOADS, RECORDING_UPLOADS, RESERVED_DISK_BYTES
from ..jobs.scheduler import Scheduler
from ..receivers.plugins import UNLOADED_PLUGINS

_RECHECK_SECONDS = 5
"""The disks are looked at no more often, however often somebody asks."""


def _folder_problem(folder: Path, title: str) -> str:
    try:
        # A folder is made at its first use, so the nearest one that exists stands in for it.
        nearest = next(path for path in (folder.absolute(), *folder.absolute().parents) if path.exists())
        if (free := shutil.disk_usage(nearest).free) < RESERVED_DISK_BYTES + MAX_FILE_BYTES:
            return f"The disk of {title} is full: {free // 10**6} MB are free."
        with tempfile.TemporaryFile(dir=nearest, buffering=0) as probe:
            probe.write(b"0")
    except OSError as error:
        return f"Nothing can be written to {title}: {error.strerror}."
    return ""


class Health:
    def __init__(self, scheduler: Scheduler, environment: Environment) -> None:
        self._scheduler, self._keeps_results = scheduler, environment.cache_bytes > 0
        self._temporary_folder = Path(tempfile.gettempdir())
        self._recent_disk_problems = cached(TTLCache(1, _RECHECK_SECONDS), lock=threading.Lock())(
            self._disk_problems
        )

    def problems(self) -> dict[str, str]:
        """A sentence for each part of the server, which is empty if that part is well."""
        unloaded = len(UNLOADED_PLUGINS)
        return {
            "jobs": "" if self._scheduler.is_alive else "No job can start. Restart the server.",
            "cluster": self._scheduler.executor.problem,
            "plugins": f"{unloaded} of the plugins did not load. The log says why." if unloaded else "",
            **self._recent_disk_problems(),
        }

    def _disk_problems(self) -> dict[str, str]:
        full = [
            store.holds for store in (CHANNEL_UPLOADS, RECORDING_UPLOADS) if store.room() < MAX_FILE_BYTES
        ]
        return {
            "cache": _folder_problem(cache_folder(), "the cache") if self._keeps_results else "",
            "uploads": _folder_problem(upload_folder(), "the upload folder")
            or (f"There is no room for more {' or '.join(full)}. Delete old ones." if full else ""),
            "temporary_files": _folder_problem(self._temporary_folder, "the folder for temporary files"),
        }
