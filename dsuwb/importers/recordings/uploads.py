"""Uploaded recordings, kept under the digest of their content. They arrive in parts of a few megabytes."""

import contextlib
import hashlib
import os
import time
from pathlib import Path

from ...core.environment import upload_folder
from .limits import MAX_FILE_BYTES, megabytes
from .questions import RecordingError

MAX_STORE_BYTES = 4 * 10**9
_UNFINISHED = "unfinished-"
_GIVEN_UP_SECONDS = 600


def _folder() -> Path:
    """Apart from the channels, which a few recordings would crowd out."""
    return upload_folder() / "recordings"


def upload_path(name: str) -> Path:
    return _folder() / name.removeprefix("upload:")


def _stored_bytes() -> int:
    """After removing the uploads that were given up."""
    total = 0
    for path in _folder().iterdir():
        with contextlib.suppress(FileNotFoundError):
            status = path.stat()
            if path.name.startswith(_UNFINISHED) and time.time() > status.st_mtime + _GIVEN_UP_SECONDS:
                path.unlink()
            else:
                total += status.st_size
    return total


def _save_part(path: Path, at: int, size: int, part: bytes) -> str | None:
    _folder().mkdir(parents=True, exist_ok=True)
    if _stored_bytes() + size - at > MAX_STORE_BYTES:
        raise RecordingError(
            f"the server holds {MAX_STORE_BYTES // 10**9} GB of recordings. "
            "Ask whoever runs it to remove some."
        )
    if at != (path.stat().st_size if path.exists() else 0) or at + len(part) > size or not part:
        raise RecordingError("a part of the upload was lost. Choose the file again.")
    with path.open("ab") as file:
        file.write(part)
    if at + len(part) < size:
        return None
    with path.open("rb") as whole:
        name = "upload:" + hashlib.file_digest(whole, "sha256").hexdigest()[:20]
    if upload_path(name).exists():
        path.unlink()
    else:
        os.replace(path, upload_path(name))
    return name


def save_part(token: int, at: int, size: int, part: bytes) -> str | None:
    """Add the bytes from ``at`` on of a file of ``size``. With the last part, return the file's name."""
    if size > MAX_FILE_BYTES:
        raise RecordingError(
            f"an upload may have {megabytes(MAX_FILE_BYTES)}. `dsuwb receive` reads parts of larger files."
        )
    if not size:
        raise RecordingError("the file is empty.")
    try:
        return _save_part(_folder() / f"{_UNFINISHED}{token:x}", at, size, part)
    except OSError as error:
        raise RecordingError(f"the server could not store the file: {error.strerror}.") from None
