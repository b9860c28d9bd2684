"""Flask-Caching's file store, holding plain bytes."""

import contextlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, BinaryIO

from flask_caching.backends import FileSystemCache


class _PlainBytes:
    """Stands in for pickle, which runs what it loads and lets many flipped bits pass."""

    def dump(self, value: bytes, file: BinaryIO) -> None:
        file.write(value)

    def load(self, file: BinaryIO) -> bytes:
        return file.read()


class ByteStore(FileSystemCache):
    serializer: Any = _PlainBytes()

    def __init__(self, folder: Path) -> None:
        # A threshold would scan every file on each write.
        super().__init__(str(folder), threshold=0, default_timeout=0)

    def _run_safely(self, fn: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
        """The library would retry for over ten seconds on each file that it may not open."""
        return fn(*arguments, **keywords)

    def touch(self, key: str) -> None:
        with contextlib.suppress(OSError):
            os.utime(self._get_filename(key))
