"""Where dsuwb keeps things on disk."""

import os
from pathlib import Path

import platformdirs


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
