"""Uploaded files, kept under the digest of their content, and the reading of ``channel_file``."""

import contextlib
import hashlib
import os
import re
import tempfile
from collections.abc import Callable
from dataclasses import fields
from functools import lru_cache
from pathlib import Path
from typing import Any

from ...core.environment import upload_folder
from ...core.settings import quoted
from .importer import ImportedChannel, channel_of
from .limits import MAX_FILE_BYTES
from .questions import Answers, ChannelFileError
from .reading import Contents, read_contents

_UPLOAD = re.compile(r"upload:([0-9a-f]{20})")
_MAX_STORE_BYTES = 2 * 2**30


def is_upload(name: str) -> bool:
    return _UPLOAD.fullmatch(name) is not None


def _stored_bytes(folder: Path) -> int:
    total = 0
    for path in folder.iterdir():
        with contextlib.suppress(FileNotFoundError):  # Another upload's scratch folder.
            total += path.stat().st_size
    return total


def _store(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    if not path.exists() and _stored_bytes(path.parent) > _MAX_STORE_BYTES:
        raise ChannelFileError("the server holds 2 GB of uploads. Ask whoever runs it to remove some.")
    if path.exists() and path.read_bytes() == content:  # Windows cannot replace a file that is being read.
        return
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        Path(scratch, path.name).write_bytes(content)
        os.replace(Path(scratch, path.name), path)


def save_upload(content: bytes) -> str:
    """Keep a file that holds numbers, and return its ``channel_file`` value."""
    try:
        read_contents(content)
    except ChannelFileError as error:
        try:  # The answer to the question about its columns may yet make it readable.
            read_contents(content, decimal_comma=True)
        except ChannelFileError:
            raise error from None
    name = hashlib.sha256(content).hexdigest()[:20]
    try:
        _store(upload_folder() / name, content)
    except OSError as error:
        raise ChannelFileError(f"the server could not store the file: {error.strerror}.") from None
    return f"upload:{name}"


@lru_cache(maxsize=2)
def _contents(path: Path, stamp: tuple[int, int], decimal_comma: bool) -> Contents:
    """Kept, so that answering a question does not read the file again."""
    with path.open("rb") as file:
        return read_contents(file.read(MAX_FILE_BYTES + 1), decimal_comma)


@lru_cache(maxsize=4)
def _imported(path: Path, stamp: tuple[int, int], answers: Answers) -> ImportedChannel:
    return channel_of(_contents(path, stamp, answers.columns == "decimal_comma"), answers)


def chosen_channel(setting: Callable[[str], Any]) -> ImportedChannel:
    """The channel that ``channel_file`` names. ``setting`` gives the value of a setting by its name."""
    name = setting("channel_file")
    answers = Answers(**{field.name: setting(f"channel_file_{field.name}") for field in fields(Answers)})
    upload = _UPLOAD.fullmatch(name)
    path = upload_folder() / upload[1] if upload else Path(os.path.expanduser(name))
    try:
        status = path.stat()
        return _imported(path.absolute(), (status.st_mtime_ns, status.st_size), answers)
    except OSError as error:
        if upload:
            raise ChannelFileError(f"{name} is missing from this server. Upload the file again.") from None
        raise ChannelFileError(f"{quoted(name)} cannot be read: {error.strerror}.") from None
