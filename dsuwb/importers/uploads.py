"""Uploaded files, each kept under the digest of its content. A large one arrives in several parts."""

import contextlib
import errno
import hashlib
import os
import re
import secrets
import shutil
import threading
import time
from dataclasses import dataclass
from pathlib import Path

from cachetools import LRUCache

from ..core.environment import upload_folder
from .questions import ChannelFileError, FileError, RecordingError

_PREFIX = "upload:"
_DIGEST_LENGTH = 20
_UNFINISHED = "unfinished-"
_GIVEN_UP_SECONDS = 600
"""An unfinished upload that has had no part for this long is removed."""
RESERVED_DISK_BYTES = 50 * 10**6
"""An upload must leave this much of the disk free, for the cache, the logs and temporary files."""
_LOST = "a part of the upload was lost. Choose the file again."

_LOCKS = [threading.Lock() for _ in range(64)]
"""An upload's parts take turns under one of these, since a part that is sent again may overtake itself."""
_finished: LRUCache[Path, str] = LRUCache(1000)
"""The names of the latest uploads, for a sender who missed the answer to the last part."""
_FINISHED_LOCK = threading.Lock()


def is_upload(name: str) -> bool:
    """Whether a setting's value names an upload, and not a path."""
    return re.fullmatch(f"{_PREFIX}[0-9a-f]{{{_DIGEST_LENGTH}}}", name) is not None


@dataclass(frozen=True)
class UploadStore:
    subfolder: str
    max_bytes: int
    holds: str
    """What its files are called in a message."""
    error: type[FileError]

    @property
    def _folder(self) -> Path:
        return upload_folder() / self.subfolder

    def path(self, name: str) -> Path:
        return self._folder / name.removeprefix(_PREFIX)

    def save(self, content: bytes) -> str:
        """Keep a whole file, and return its name. A full store still takes a file that it has."""
        name = _PREFIX + hashlib.sha256(content).hexdigest()[:_DIGEST_LENGTH]
        if not self._has(name):
            self.save_part(secrets.randbits(128), 0, len(content), content)
        return name

    def save_part(self, token: int, at: int, size: int, part: bytes) -> str | None:
        """Add the bytes from ``at`` on of a file of ``size``. With the last part, return the file's name.

        A part that is sent again gets the same answer again.
        """
        if not size:
            raise self.error("the file is empty.")
        if at + len(part) > size or not part:
            raise self.error(_LOST)
        unfinished = self._folder / f"{_UNFINISHED}{token:x}"
        with _LOCKS[token % len(_LOCKS)]:
            try:
                with _FINISHED_LOCK:
                    name = _finished.get(unfinished)
                if name and _holds(self.path(name), at, part) and self.path(name).stat().st_size == size:
                    return name if at + len(part) == size else None
                if not _holds(unfinished, at, part):
                    self._append(unfinished, at, size, part)
                return self._finish(unfinished) if at + len(part) == size else None
            except OSError as error:
                with contextlib.suppress(OSError):  # It may be what has filled the disk.
                    unfinished.unlink()
                raise self.error(f"the server could not store the file: {error.strerror}.") from None

    def room(self) -> int:
        """How many more bytes the store may hold."""
        try:
            return self.max_bytes - self._stored_bytes()
        except OSError:  # It has no folder yet.
            return self.max_bytes

    def _has(self, name: str) -> bool:
        """Whether the store holds that file undamaged."""
        try:
            return _name_of(self.path(name)) == name
        except OSError:
            return False

    def _append(self, unfinished: Path, at: int, size: int, part: bytes) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)
        if size - at > self.room():
            unfinished.unlink(missing_ok=True)
            raise self.error(
                f"the server holds {self.max_bytes // 10**9} GB of {self.holds}. "
                "Ask whoever runs it to remove some."
            )
        if size - at > shutil.disk_usage(self._folder).free - RESERVED_DISK_BYTES:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        if at != (unfinished.stat().st_size if unfinished.exists() else 0):
            raise self.error(_LOST)
        with unfinished.open("ab") as file:
            file.write(part)

    def _finish(self, unfinished: Path) -> str:
        name = _name_of(unfinished)
        if self._has(name):  # Windows cannot replace a file that is being read.
            unfinished.unlink()
        else:
            os.replace(unfinished, self.path(name))
        with _FINISHED_LOCK:
            _finished[unfinished] = name
        return name

    def _stored_bytes(self) -> int:
        """The size of the store's files, after removing the uploads that were given up."""
        total = 0
        for path in self._folder.iterdir():
            with contextlib.suppress(FileNotFoundError):  # Another upload has just ended.
                status = path.stat()
                if path.name.startswith(_UNFINISHED) and time.time() > status.st_mtime + _GIVEN_UP_SECONDS:
                    path.unlink()
                else:
                    total += status.st_size
        return total


def _holds(path: Path, at: int, part: bytes) -> bool:
    """Whether the file has these bytes at that place."""
    try:
        with path.open("rb") as file:
            file.seek(at)
            return file.read(len(part)) == part
    except FileNotFoundError:
        return False


def _name_of(path: Path) -> str:
    with path.open("rb") as file:
        return _PREFIX + hashlib.file_digest(file, "sha256").hexdigest()[:_DIGEST_LENGTH]


# Each kind has its own room, since a few recordings would crowd out all the channels.
CHANNEL_UPLOADS = UploadStore("", 2 * 2**30, "channel files", ChannelFileError)
RECORDING_UPLOADS = UploadStore("recordings", 4 * 10**9, "recordings", RecordingError)
