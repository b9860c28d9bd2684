"""The channel that ``channel_file`` names: a path, or an upload."""

import os
from collections.abc import Callable
from dataclasses import fields
from functools import lru_cache
from pathlib import Path
from typing import Any

from ...core.settings import quoted
from ..questions import ChannelFileError
from ..uploads import CHANNEL_UPLOADS, is_upload
from .answers import ChannelAnswers
from .importer import ImportedChannel, channel_of
from .limits import MAX_FILE_BYTES
from .reading import ParsedFile, read_contents


def save_upload(content: bytes) -> str:
    """Keep a file that holds numbers, and return its ``channel_file`` value."""
    try:
        read_contents(content)
    except ChannelFileError as error:
        try:  # The answer to the question about its columns may yet make it readable.
            read_contents(content, decimal_comma=True)
        except ChannelFileError:
            raise error from None
    return CHANNEL_UPLOADS.save(content)


@lru_cache(maxsize=2)
def _contents(path: Path, stamp: tuple[int, int], decimal_comma: bool) -> ParsedFile:
    """Kept, so that answering a question does not read the file again."""
    with path.open("rb") as file:
        return read_contents(file.read(MAX_FILE_BYTES + 1), decimal_comma)


@lru_cache(maxsize=4)
def _imported(path: Path, stamp: tuple[int, int], answers: ChannelAnswers) -> ImportedChannel:
    return channel_of(_contents(path, stamp, answers.columns == "decimal_comma"), answers)


def chosen_channel(setting: Callable[[str], Any]) -> ImportedChannel:
    """The channel that ``channel_file`` names. ``setting`` gives the value of a setting by its name."""
    name = setting("channel_file")
    answers = ChannelAnswers(
        **{field.name: setting(f"channel_file_{field.name}") for field in fields(ChannelAnswers)}
    )
    path = CHANNEL_UPLOADS.path(name) if is_upload(name) else Path(os.path.expanduser(name))
    try:
        status = path.stat()
        return _imported(path.absolute(), (status.st_mtime_ns, status.st_size), answers)
    except OSError as error:
        if is_upload(name):
            raise ChannelFileError(f"{name} is missing from this server. Upload the file again.") from None
        raise ChannelFileError(f"{quoted(name)} cannot be read: {error.strerror}.") from None
