"""The environment variables that configure jobs and the server, checked like any setting."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path

import platformdirs

from .settings import Number, SettingError, quoted


def _whole(variable: str, default: int, low: int, high: int) -> int:
    setting = Number(name=variable, label="", help="", default=default, low=low, high=high, whole=True)
    return int(setting.parse(os.environ.get(variable) or default))


def _prefix() -> str:
    parts = [part for part in os.environ.get("DSUWB_URL_PREFIX", "").split("/") if part]
    if not all(re.fullmatch(r"\w[\w.~-]*", part, re.ASCII) for part in parts):
        raise SettingError(f"DSUWB_URL_PREFIX takes a path such as /dsuwb/, not {quoted('/'.join(parts))}.")
    return "/" + "".join(f"{part}/" for part in parts)


@dataclass(frozen=True)
class Environment:
    workers: int
    scheduler: str
    cache_bytes: int
    max_jobs: int
    max_job_minutes: int
    prefix: str
    """Starts and ends with a slash."""
    password: str = field(repr=False)

    @classmethod
    def read(cls) -> "Environment":
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        return cls(
            workers=_whole("DSUWB_WORKERS", min(cores, 8), 1, 256),
            scheduler=os.environ.get("DSUWB_SCHEDULER", ""),
            cache_bytes=_whole("DSUWB_CACHE_MB", 1000, 0, 10**7) * 10**6,
            max_jobs=_whole("DSUWB_MAX_JOBS", 500, 1, 10**4),
            max_job_minutes=_whole("DSUWB_MAX_JOB_MINUTES", 60, 10, 10**6),
            prefix=_prefix(),
            password=os.environ.get("DSUWB_PASSWORD", ""),
        )


def _folder(variable: str, default: Path) -> Path:
    return Path(os.environ.get(variable) or default)


def cache_folder() -> Path:
    return _folder("DSUWB_CACHE_DIR", platformdirs.user_cache_path("dsuwb"))


def kernel_folder() -> Path:
    """Apart from the results, so that a new result cache needs no new compilation."""
    return _folder("DSUWB_KERNEL_DIR", platformdirs.user_cache_path("dsuwb") / "kernels")


def upload_folder() -> Path:
    """Apart from the cache, which is disposable."""
    return _folder("DSUWB_UPLOAD_DIR", platformdirs.user_data_path("dsuwb") / "uploads")
