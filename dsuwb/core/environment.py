"""The environment variables that configure jobs and the server, checked like any setting."""

import logging
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote

import platformdirs

from .settings import Number, SettingError, quoted

_PREFIX_PART = re.compile(r"(?!\.+$)([\w.~@+=,:-]|%[0-9A-Fa-f]{2})+")
"""What JupyterHub makes of a user's name, and nothing that has a meaning in HTML or in a header."""
_LOG_LEVELS = {
    "debug": logging.DEBUG,
    "info": logging.INFO,
    "warning": logging.WARNING,
    "error": logging.ERROR,
}
_YES_OR_NO = {"yes": 1, "no": 0, "1": 1, "0": 0}
_MOST_DEFAULT_WORKERS = 8
"""Threads share one interpreter between kernels, and a large machine is usually shared with others."""


def _whole(variable: str, default: int, low: int, high: int) -> int:
    setting = Number(name=variable, label="", help="", default=default, low=low, high=high, whole=True)
    return int(setting.parse(os.environ.get(variable) or default))


def _choice(variable: str, default: str, choices: dict[str, int]) -> int:
    given = os.environ.get(variable) or default
    if given.lower() not in choices:
        raise SettingError(f"{variable} takes one of {', '.join(choices)}, not {quoted(given)}.")
    return choices[given.lower()]


def _prefix() -> str:
    parts = [part for part in os.environ.get("DSUWB_URL_PREFIX", "").split("/") if part]
    if not all(map(_PREFIX_PART.fullmatch, parts)):
        raise SettingError(f"DSUWB_URL_PREFIX takes a path such as /dsuwb/, not {quoted('/'.join(parts))}.")
    return "/" + "".join(quote(part, safe="@+=,:%") + "/" for part in parts)


@dataclass(frozen=True)
class Environment:
    workers: int
    scheduler: str
    cache_bytes: int
    max_jobs: int
    max_job_minutes: int
    prefix: str
    """As it stands in an address, percent-encoded. It starts and ends with a slash."""
    log_level: int
    logs_access: bool
    password: str = field(repr=False)

    @classmethod
    def read(cls) -> "Environment":
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        return cls(
            workers=_whole("DSUWB_WORKERS", min(cores, _MOST_DEFAULT_WORKERS), 1, 256),
            scheduler=os.environ.get("DSUWB_SCHEDULER", ""),
            cache_bytes=_whole("DSUWB_CACHE_MB", 1000, 0, 10**7) * 10**6,
            max_jobs=_whole("DSUWB_MAX_JOBS", 500, 1, 10**4),
            max_job_minutes=_whole("DSUWB_MAX_JOB_MINUTES", 60, 10, 10**6),
            prefix=_prefix(),
            log_level=_choice("DSUWB_LOG_LEVEL", "warning", _LOG_LEVELS),
            logs_access=bool(_choice("DSUWB_ACCESS_LOG", "no", _YES_OR_NO)),
            password=os.environ.get("DSUWB_PASSWORD", ""),
        )


def _folder(variable: str, default: Path) -> Path:
    return Path(os.environ.get(variable) or default)


def cache_folder() -> Path:
    return _folder("DSUWB_CACHE_DIR", platformdirs.user_cache_path("dsuwb"))


def kernel_folder() -> Path:
    """Kernels are kept apart from the results, so that a new result cache needs no new compilation."""
    return _folder("DSUWB_KERNEL_DIR", platformdirs.user_cache_path("dsuwb") / "kernels")


def upload_folder() -> Path:
    """Uploads are kept apart from the cache, which is disposable."""
    return _folder("DSUWB_UPLOAD_DIR", platformdirs.user_data_path("dsuwb") / "uploads")
