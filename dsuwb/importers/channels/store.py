"""The channel that ``channel_file`` names: a path, or an upload."""

import os
import threading
from collections.abc import Callable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import numpy as np
from cachetools import LRUCache, cached

from ...core.settings import quoted
from ..questions import ChannelFileError
from ..uploads import CHANNEL_UPLOADS, is_upload
from .answers import ChannelAnswers
from .importer import ImportedChannel, channel_of
from .limits import MAX_FILE_BYTES
from .reading import ParsedFile, Table, read_contents

_CHANNELS_BYTES = 500_000_000
"""Room for a class of 30, even if each has 500 responses of full length, which take 16 MB."""
_CONTENTS_BYTES = 100_000_000
"""Room for a few of the largest files. A file's contents are needed only while its questions are answered."""
_OBJECT_BYTES = 1000
"""A generous allowance for the Python objects round each array or record."""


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


def _contents_bytes(contents: ParsedFile) -> int:
    if isinstance(contents, Table):
        arrays, names = [contents.values, *contents.labels.values()], contents.names or ()
    else:
        arrays, names = list(contents.arrays.values()), ()
    return sum(array.nbytes + _OBJECT_BYTES for array in arrays) + sum(map(len, names))


def _channel_bytes(channel: ImportedChannel) -> int:
    arrays = (channel.responses.taps, channel.records[0].magnitudes, channel.delays_ns)
    return sum(array.nbytes for array in arrays) + _OBJECT_BYTES * (len(arrays) + len(channel.records))


@cached(LRUCache(_CONTENTS_BYTES, _contents_bytes), lock=threading.Lock())
def _contents(path: Path, stamp: tuple[int, int], decimal_comma: bool) -> ParsedFile:
    """Kept, so that answering a question does not read the file again. ``stamp`` tells a changed file."""
    with path.open("rb") as file:
        return read_contents(file.read(MAX_FILE_BYTES + 1), decimal_comma)


@cached(LRUCache(_CHANNELS_BYTES, _channel_bytes), lock=threading.Lock())
def _imported(path: Path, stamp: tuple[int, int], answers: ChannelAnswers) -> ImportedChannel:
    """Of the file's own samples, only those of the first response are kept, which the preview draws."""
    channel = channel_of(_contents(path, stamp, answers.columns == "decimal_comma"), answers)
    first, *others = channel.records
    nothing = np.empty(0)
    return replace(
        channel,
        samples=replace(channel.samples, responses=nothing, delays_ns=[]),
        records=[first, *(replace(record, magnitudes=nothing) for record in others)],
    )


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
