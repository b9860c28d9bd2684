"""NumPy's .npy and .npz files."""

import io
import math
import zipfile

import numpy as np

from .collector import ArrayFileError, Collector, member

NPY_MARK = b"\x93NUMPY"
ZIP_MARK = b"PK\3\4"


class _NotNumbersError(ArrayFileError):
    pass


def read_npy(content: bytes, found: Collector, name: str = "") -> None:
    """A record array gives an array for each numeric field."""
    stream, npy = io.BytesIO(content), np.lib.format
    try:
        read_header = (
            npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
        )
        shape, fortran_order, dtype = read_header(stream)
    except Exception:  # A damaged header fails in the tokenizer, the parser or the dtype's constructor.
        raise ArrayFileError("the header of this .npy file is damaged.") from None
    if dtype.hasobject or not (dtype.kind in "iufc" or dtype.names):
        what = "pickled objects" if dtype.hasobject else dtype
        raise _NotNumbersError(f"this .npy file holds {what}, not plain numbers.")
    if min(shape, default=0) < 0 or math.prod(shape) * dtype.itemsize > len(content) - stream.tell():
        raise ArrayFileError(f"this .npy file is shorter than its shape {shape} says.")
    array = np.frombuffer(content, dtype, math.prod(shape), stream.tell())
    array = array.reshape(shape, order="F" if fortran_order else "C")
    parts = {member(name, field): array[field] for field in dtype.names} if dtype.names else {name: array}
    for part_name, part in parts.items():
        if part.dtype.kind in "iufc":
            found.add(part_name, part)


def read_npz(content: bytes, found: Collector) -> None:
    """Members that hold text or objects are passed over, unless there is nothing else."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = [entry for entry in archive.infolist() if entry.filename.endswith(".npy")]
        if not members:
            raise ArrayFileError("this is an archive or a workbook. Save the data as CSV, .npy or .mat.")
        for entry in members:
            found.visit()
            found.reserve(entry.file_size)
            # The other methods unpack a whole block at once, whatever size the archive states.
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ArrayFileError("this archive is not packed as np.savez_compressed packs it.")
        passed_over = None
        for entry in members:
            with archive.open(entry) as file:
                try:
                    read_npy(file.read(entry.file_size), found, entry.filename.removesuffix(".npy"))
                except _NotNumbersError as error:
                    passed_over = error
    if passed_over and not found.arrays:
        raise passed_over
