"""Uploaded files, kept under the digest of their content, and the reading of ``channel_file``."""

import hashlib
import os
import re
import tempfile
from functools import lru_cache
from pathlib import Path

from ...folders import upload_folder
from ...settings import quoted
from .grid import ChannelFileError
from .importer import MAX_FILE_BYTES, ImportedChannel, import_channel, read_grid

_UPLOAD = re.compile(r"upload:([0-9a-f]{20})")
_MAX_STORE_BYTES = 2 * 2**30


def is_upload(name: str) -> bool:
    return _UPLOAD.fullmatch(name) is not None


def save_upload(content: bytes) -> str:
    """Keep a file that holds numbers, and return its ``channel_file`` value."""
    try:
        read_grid(content)
    except ChannelFileError as error:
        try:  # The answer to the question about its columns may yet make it readable.
            read_grid(content, "decimal_comma")
        except ChannelFileError:
            raise error from None
    folder, name = upload_folder(), hashlib.sha256(content).hexdigest()[:20]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if (
            not (folder / name).exists()
            and sum(path.stat().st_size for path in folder.iterdir()) > _MAX_STORE_BYTES
        ):
            raise ChannelFileError("the server holds 2 GB of uploads. Ask whoever runs it to remove some.")
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            Path(scratch, name).write_bytes(content)
            os.replace(Path(scratch, name), folder / name)
    except OSError as error:
        raise ChannelFileError(f"the server could not store the file: {error.strerror}.") from None
    return f"upload:{name}"


@lru_cache(maxsize=4)
def _imported(path: Path, stamp: tuple[int, int], columns: str, spacing_ns: float | None) -> ImportedChannel:
    with path.open("rb") as file:
        return import_channel(file.read(MAX_FILE_BYTES + 1), columns, spacing_ns)


def load_channel(name: str, columns: str, spacing_ns: float | None) -> ImportedChannel:
    upload = _UPLOAD.fullmatch(name)
    path = upload_folder() / upload[1] if upload else Path(os.path.expanduser(name))
    try:
        status = path.stat()
        return _imported(path.absolute(), (status.st_mtime_ns, status.st_size), columns, spacing_ns)
    except OSError as error:
        if upload:
            raise ChannelFileError(f"{name} is missing from this server. Upload the file again.") from None
        raise ChannelFileError(f"{quoted(name)} cannot be read: {error.strerror}.") from None
