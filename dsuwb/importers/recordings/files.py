"""Finding a recording's files, and telling their format."""

import contextlib
import mmap
import os
import re
import stat
from pathlib import Path

from ...core.settings import quoted
from ..arrays import ArrayFileError, read_array_file
from ..questions import RecordingError
from ..uploads import RECORDING_UPLOADS, is_upload
from .answers import RecordingAnswers
from .archives import GZIP_MARK, XZ_MARK, ZIP_MARK, ByteRange, is_tar, members_of
from .contents import Buffer, Contents
from .datatypes import USUAL_TYPES, read_raw, type_by_ending
from .limits import MAX_FILE_BYTES, MAX_METADATA_BYTES, megabytes
from .sigmf_metadata import is_metadata, read_metadata
from .sigmf_reader import DATA, META, data_name, read_archive, read_pair
from .variables import read_variables
from .wav import is_wav, read_wav

_HEAD = 65_536
"""The first bytes of a file, by which its format is told."""
_GNU_RADIO_MARK, _GNU_RADIO_HEADER_BYTES = b"\x09\x07\x02\x00", 149
"""A serialised dictionary's first entry, and the size of the fixed header that holds the key ``strt``."""
_ARRAY_MARKS = (b"\x93NUMPY", b"MATLAB", b"\x89HDF\r\n")
_TEXT = re.compile(rb"(?=.*\d)(?=.*[\n,])(?:\xef\xbb\xbf)?[\t\r\n -~]{64,}", re.DOTALL)


def _path(name: str) -> Path:
    return RECORDING_UPLOADS.path(name) if is_upload(name) else Path(os.path.expanduser(name)).absolute()


def _mapped(name: str) -> Buffer:
    """The file, mapped into memory, so that only the parts that are looked at are read."""
    try:
        status = _path(name).stat()
        if not stat.S_ISREG(status.st_mode) or not status.st_size:
            raise RecordingError(f"{quoted(_path(name).name)} is empty, or no ordinary file.")
        with _path(name).open("rb") as file:
            return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    except OSError as error:
        if is_upload(name):
            raise RecordingError(f"{name} is missing from this server. Upload the file again.") from None
        raise RecordingError(f"{quoted(_path(name).name)} cannot be read: {error.strerror}.") from None


def _main_file(name: str) -> str:
    """A SigMF pair goes by the name of either file, or by the name that they share."""
    if is_upload(name) or (os.path.exists(_path(name)) and not name.endswith(DATA)):
        return name
    meta = name.removesuffix(DATA) + META
    return meta if os.path.exists(_path(meta)) else name


def _data_file(answers: RecordingAnswers, meta: str, content: Buffer) -> str:
    wanted = data_name(read_metadata(content[: MAX_METADATA_BYTES + 1]), Path(meta).name)
    if answers.data is None and is_upload(meta):  # An upload has no neighbours.
        raise RecordingError(f"this is SigMF's metadata alone. Its samples are in the {DATA} file.", "data")
    return answers.data or str(_path(meta).with_name(wanted))


def stamp_of(answers: RecordingAnswers) -> tuple[object, ...]:
    """A value that changes whenever one of the recording's files does."""
    if is_upload(answers.file):  # Uploads never change, but may be removed.
        return tuple(_path(name).exists() for name in (answers.file, answers.data) if name)
    names = [_main_file(answers.file)]
    if is_metadata((content := _mapped(names[0]))[:_HEAD]):
        names.append(_data_file(answers, names[0], content))
    with contextlib.suppress(OSError):
        found = [_path(name).stat() for name in names]
        return tuple((own.st_ino, own.st_size, own.st_mtime_ns, own.st_ctime_ns) for own in found)
    return ()


def _read_whole(content: Buffer, answers: RecordingAnswers) -> Contents | None:
    """Read a compressed archive or a file of arrays; None if it is neither."""
    if len(content) > MAX_FILE_BYTES:
        raise RecordingError(
            f"a file of this kind may have {megabytes(MAX_FILE_BYTES)}, and this one has "
            f"{megabytes(len(content))}. Save a part, or save it as raw samples or plain SigMF."
        )
    if content[:6].startswith((GZIP_MARK, XZ_MARK, ZIP_MARK)) and (members := members_of(content)):
        return read_archive(members, answers)
    try:
        file = read_array_file(content[:], MAX_FILE_BYTES)
    except ArrayFileError as error:
        raise RecordingError(str(error).replace("CSV, .npy", "SigMF, .npy")) from None
    return read_variables(file, answers) if file else None


def read_contents(answers: RecordingAnswers) -> Contents:
    name = _main_file(answers.file)
    content = _mapped(name)
    head = content[:_HEAD]
    if is_metadata(head) or name.endswith(META):
        data = _mapped(_data_file(answers, name, content))
        return read_pair(read_metadata(content[:]), ByteRange.whole(data), answers)
    if is_tar(content):
        return read_archive(members_of(content), answers)
    if is_wav(head):
        return read_wav(content, answers)
    if head.startswith(_GNU_RADIO_MARK) and b"strt" in head[:_GNU_RADIO_HEADER_BYTES]:
        raise RecordingError(
            "this is from GNU Radio's File Meta Sink, with headers among the samples. Record with a detached "
            "header or a plain File Sink, or copy the samples to one through a File Meta Source."
        )
    raw_type = type_by_ending(name) if answers.type == "auto" else answers.type
    is_marked = head.startswith((*_ARRAY_MARKS, XZ_MARK, ZIP_MARK))
    # Raw samples may by chance begin like gzip, or like a .mat file of version 4, which has no mark.
    may_be_marked = raw_type is None and (head.startswith(GZIP_MARK) or len(content) <= MAX_FILE_BYTES)
    if (is_marked or may_be_marked) and (contents := _read_whole(content, answers)) is not None:
        return contents
    if _TEXT.fullmatch(head[:4096]):
        raise RecordingError("this is text. Save the samples as SigMF, WAV, raw I and Q, .npy or .mat.")
    if raw_type is None:
        raise RecordingError(
            f"this is not SigMF, WAV, .npy or .mat, so it may be raw samples, or a {DATA} file without its "
            f"{META}. Of which type are the samples?",
            "type",
            USUAL_TYPES,
        )
    return read_raw(content, raw_type, answers)
