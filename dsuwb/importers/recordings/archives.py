"""The files within a tar or zip archive. Nothing is ever written to disk."""

import gzip
import io
import lzma
import tarfile
import zipfile
from dataclasses import dataclass
from itertools import islice
from typing import Any

from ..questions import RecordingError
from .contents import Buffer
from .limits import MAX_ARCHIVE_ENTRIES, MAX_FILE_BYTES, megabytes

GZIP_MARK, XZ_MARK, ZIP_MARK = b"\x1f\x8b\x08", b"\xfd7zXZ\0", b"PK\3\4"
_XZ_MEMORY = 128 * 2**20


@dataclass(frozen=True)
class ByteRange:
    """A file, as a range of bytes within a larger one."""

    content: Buffer
    start: int
    size: int

    @classmethod
    def whole(cls, content: Buffer) -> "ByteRange":
        return cls(content, 0, len(content))

    def read(self, most: int) -> bytes:
        return self.content[self.start : self.start + min(self.size, most)]


def is_tar(content: Buffer) -> bool:
    return content[257:262] == b"ustar"


def _check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise RecordingError(f"the archive unpacks to more than {megabytes(MAX_FILE_BYTES)}.")


def _check_count(count: int) -> None:
    if count > MAX_ARCHIVE_ENTRIES:
        raise RecordingError(f"the archive holds more than {MAX_ARCHIVE_ENTRIES:,} files.")


def _unpacked(content: bytes) -> bytes:
    if content.startswith(GZIP_MARK):
        unpacked = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_FILE_BYTES + 1)
        _check_size(len(unpacked))
        return unpacked
    stream = lzma.LZMADecompressor(memlimit=_XZ_MEMORY)
    unpacked = stream.decompress(content, MAX_FILE_BYTES + 1)
    _check_size(len(unpacked))
    if not stream.eof:
        raise EOFError
    return unpacked


def _tar_members(content: Buffer) -> dict[str, ByteRange]:
    if not is_tar(content):
        raise RecordingError("this compressed file holds no SigMF archive. Unpack it first.")
    file: Any = io.BytesIO(content) if isinstance(content, bytes) else content
    with tarfile.open(fileobj=file, mode="r:") as archive:
        entries = list(islice(archive, MAX_ARCHIVE_ENTRIES + 1))
    _check_count(len(entries))
    plain = [entry for entry in entries if entry.isfile() and not entry.issparse()]
    if any(not 0 <= entry.size <= len(content) - entry.offset_data for entry in plain):
        raise EOFError
    return {entry.name: ByteRange(content, entry.offset_data, entry.size) for entry in plain}


def _zip_members(content: bytes) -> dict[str, ByteRange]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        entries = archive.infolist()
        if not any(entry.filename.endswith(".sigmf-meta") for entry in entries):
            return {}
        _check_count(len(entries))
        _check_size(sum(entry.file_size for entry in entries))
        # The other methods unpack a whole block at once, whatever size the archive states.
        if any(entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for entry in entries):
            raise RecordingError("this zip archive is packed by a rare method. Unpack it first.")
        return {
            entry.filename: ByteRange.whole(archive.open(entry).read(entry.file_size)) for entry in entries
        }


def members_of(content: Buffer) -> dict[str, ByteRange]:
    """By their paths. A zip archive without SigMF metadata is not unpacked, and has none."""
    try:
        if is_tar(content):
            return _tar_members(content)
        return _zip_members(content[:]) if content[:4] == ZIP_MARK else _tar_members(_unpacked(content[:]))
    except RecordingError:
        raise
    except Exception:  # Damage shows as any of a dozen types, from tarfile, zipfile, zlib and lzma.
        raise RecordingError("this archive is damaged or cut short.") from None
