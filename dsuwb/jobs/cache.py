"""The result cache. It is disposable: whatever goes wrong with it costs time and nothing else."""

import contextlib
import hashlib
import json
import logging
import math
import os
import re
import threading
import time
from collections.abc import Mapping
from itertools import accumulate
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..simulation.analysis.tally import Block, Layout, Tally

if TYPE_CHECKING:
    from .store import ByteStore

_log = logging.getLogger(__name__)

_CHECKSUM_BYTES = 32
_DISK_BLOCK = 4096
"""The unit in which most file systems give a file its room."""
_PRUNE_TO = 0.8
"""Pruning leaves this share of the limit, so that the next pruning is not due at once."""
_RETRY_SECONDS = 5
"""The pause before a folder that could not be written is tried again."""
_OUR_FILES = re.compile(r"[0-9a-f]{64}|tmp\w+\.__wz_cache")


def _checksum(key: str, body: bytes) -> bytes:
    return hashlib.sha256(key.encode() + body).digest()


class ResultCache:
    """Blocks of runs and finished tallies, as plain arrays under a checksum. One thread uses it."""

    def __init__(self, folder: Path, limit_bytes: int) -> None:
        self._folder, self._limit = folder / "results", limit_bytes
        self._store: ByteStore | None = None
        self._next_attempt = 0.0
        self._writable = True
        # Zero makes the first write start a pruning, which measures what earlier processes have left.
        self._free_bytes = 0
        self._pruner: threading.Thread | None = None

    def block(self, key: str) -> Block | None:
        found = self._get(key)
        return found and Block(found[0], found[1]["rows"])

    def put_block(self, key: str, block: Block) -> None:
        self._put(key, block.layout, {"rows": block.rows})

    def tally(self, key: str) -> Tally | None:
        if not (found := self._get(key)):
            return None
        layout, arrays = found
        return Tally(layout, int(arrays.pop("#runs")), arrays.pop("#means"), arrays.pop("#squares"), arrays)

    def put_tally(self, key: str, tally: Tally) -> None:
        moments = {"#runs": tally.runs, "#means": tally.means, "#squares": tally.squares}
        self._put(key, tally.layout, moments | {name: tally.per_run(name) for name in tally.kept})

    def _open(self) -> "ByteStore | None":
        """The store. After a failed write it is opened again, since that creates a deleted folder anew."""
        if (self._store is None or not self._writable) and time.monotonic() >= self._next_attempt:
            from .store import ByteStore  # Here, so that importing dsuwb imports no Flask.

            self._next_attempt = time.monotonic() + _RETRY_SECONDS
            try:
                self._store, self._writable = ByteStore(self._folder), True
            except OSError as error:
                _log.warning("Results are not being cached: %s", error)
        return self._store

    def _get(self, key: str) -> tuple[Layout, dict[str, np.ndarray]] | None:
        store = self._open()
        content = store.get(key) if store else None
        if not store or not content or content[:_CHECKSUM_BYTES] != _checksum(key, content[_CHECKSUM_BYTES:]):
            return None
        store.touch(key)
        header, numbers = content[_CHECKSUM_BYTES:].split(b"\n", 1)
        layout, shapes = json.loads(header)
        ends = list(accumulate(map(math.prod, shapes.values())))
        parts = np.split(np.frombuffer(numbers, "<f8"), ends[:-1])
        arrays = {
            name: part.reshape(shape) for (name, shape), part in zip(shapes.items(), parts, strict=True)
        }
        return tuple((name, tuple(shape)) for name, shape in layout), arrays

    def _put(self, key: str, layout: Layout, arrays: Mapping[str, ArrayLike]) -> None:
        store = self._open()
        if store is None or not self._writable or not self._limit:
            return
        header = json.dumps([layout, {name: np.shape(array) for name, array in arrays.items()}])
        body = b"".join(
            [header.encode(), b"\n", *(np.asarray(array, "<f8").tobytes() for array in arrays.values())]
        )
        content = _checksum(key, body) + body
        if not store.set(key, content):
            self._next_attempt = self._next_attempt if self._folder.exists() else 0
            self._writable = False
        self._free_bytes -= len(content) + _DISK_BLOCK
        if self._free_bytes < 0 and not (self._pruner and self._pruner.is_alive()):
            self._free_bytes = 0
            self._pruner = threading.Thread(target=self._prune, name="dsuwb-pruner", daemon=True)
            self._pruner.start()

    def _prune(self) -> None:
        """Remove the entries used longest ago. This scans every file, so it has a thread of its own."""
        entries = []
        with contextlib.suppress(OSError), os.scandir(self._folder) as listing:
            for entry in listing:
                if _OUR_FILES.fullmatch(entry.name):
                    with contextlib.suppress(OSError):
                        status = entry.stat()
                        entries.append(
                            (status.st_mtime_ns, -(-status.st_size // _DISK_BLOCK) * _DISK_BLOCK, entry.path)
                        )
        size = sum(size for _, size, _ in entries)
        for _, entry_size, path in sorted(entries):
            if size <= _PRUNE_TO * self._limit:
                break
            with contextlib.suppress(OSError):
                os.remove(path)
            size -= entry_size
        self._free_bytes += self._limit - size

    def close(self) -> None:
        if self._pruner:
            self._pruner.join()
        if self._free_bytes < 0:
            self._prune()
