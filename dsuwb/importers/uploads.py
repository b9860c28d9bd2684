"""Uploaded files, each kept under the digest of its content. A large one arrives in several parts."""

import contextlib
import hashlib
import os
import re
import secrets
import time
from dataclasses import dataclass
from pathlib import Path

from ..core.environment import upload_folder
from .questions import ChannelFileError, FileError, RecordingError

_PREFIX = "upload:"
_DIGEST_LENGTH = 20
_UNFINISHED = "unfinished-"
_GIVEN_UP_SECONDS = 600
"""An unfinished upload that has had no part for this long is removed."""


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
        """Add the bytes from ``at`` on of a file of ``size``. With the last part, return the file's name."""
        if not size:
            raise self.error("the file is empty.")
        try:
            return self._append(self._folder / f"{_UNFINISHED}{token:x}", at, size, part)
        except OSError as error:
            raise self.error(f"the server could not store the file: {error.strerror}.") from None

    def _has(self, name: str) -> bool:
        """Whether it holds that file undamaged."""
        try:
            return _name_of(self.path(name)) == name
        except OSError:
            return False

    def _append(self, unfinished: Path, at: int, size: int, part: bytes) -> str | None:
        self._folder.mkdir(parents=True, exist_ok=True)
        if self._stored_bytes() + size - at > self.max_bytes:
            raise self.error(
                f"the server holds {self.max_bytes // 10**9} GB of {self.holds}. "
                "Ask whoever runs it to remove some."
            )
        received = unfinished.stat().st_size if unfinished.exists() else 0
        if at != received or at + len(part) > size or not part:
            raise self.error("a part of the upload was lost. Choose the file again.")
        with unfinished.open("ab") as file:
            file.write(part)
        if at + len(part) < size:
            return None
        name = _name_of(unfinished)
        if self._has(name):  # Windows cannot replace a file that is being read.
            unfinished.unlink()
        else:
            os.replace(unfinished, self.path(name))
        return name

    def _stored_bytes(self) -> int:
        """The size of its files, after removing the uploads that were given up."""
        total = 0
        for path in self._folder.iterdir():
            with contextlib.suppress(FileNotFoundError):  # Another upload has just ended.
                status = path.stat()
                if path.name.startswith(_UNFINISHED) and time.time() > status.st_mtime + _GIVEN_UP_SECONDS:
                    path.unlink()
                else:
                    total += status.st_size
        return total


def _name_of(path: Path) -> str:
    with path.open("rb") as file:
        return _PREFIX + hashlib.file_digest(file, "sha256").hexdigest()[:_DIGEST_LENGTH]


# Each kind has its own room, since a few recordings would crowd out all the channels.
CHANNEL_UPLOADS = UploadStore("", 2 * 2**30, "channel files", ChannelFileError)
RECORDING_UPLOADS = UploadStore("recordings", 4 * 10**9, "recordings", RecordingError)
