"""NumPy and MATLAB files. Sizes are checked before anything is unpacked, and nothing is unpickled."""

import io
import math
import struct
import zlib
from collections.abc import Iterator

import numpy as np

from .columns import names_a_response, role_of
from .grid import ChannelFileError, Grid

MAX_UNPACKED_BYTES = 40_000_000
_MAX_NUMBERS = MAX_UNPACKED_BYTES // 16
_MAX_VARIABLES = 1000

_MAT_HEADER = 128
_MATRIX, _COMPRESSED = 14, 15
_NUMERIC_CLASSES = range(6, 16)
_NUMBER_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13}
_COMPLEX_FLAG = 0x800
_TOO_LARGE = "the file unpacks to far more than 10 MB. Keep fewer or shorter responses in it."


def _matrix(array: np.ndarray, what: str) -> np.ndarray:
    if array.size > _MAX_NUMBERS:
        raise ChannelFileError(_TOO_LARGE)
    array = np.atleast_1d(array.squeeze())
    if array.ndim > 2 or array.size == 0:
        raise ChannelFileError(
            f"{what} has shape {array.shape}; it must be a vector or a matrix of responses."
        )
    with np.errstate(all="ignore"):
        array = array.astype(complex if array.dtype.kind == "c" else float).reshape(len(array), -1)
    if not np.isfinite(array).all():
        raise ChannelFileError(
            f"{what} holds NaN or infinity, first in row {np.argwhere(~np.isfinite(array))[0][0] + 1}."
        )
    return array


def read_npy(content: bytes) -> Grid:
    stream, npy = io.BytesIO(content), np.lib.format
    try:
        read_header = (
            npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
        )
        shape, fortran_order, dtype = read_header(stream)
    except Exception:  # A damaged header fails in the tokenizer, the parser or the dtype's constructor.
        raise ChannelFileError("the header of this .npy file is damaged.") from None
    if dtype.kind not in "iufc":
        raise ChannelFileError(
            f"this .npy file holds {'pickled objects' if dtype.hasobject else dtype}, not plain numbers."
        )
    if min(shape, default=1) <= 0 or math.prod(shape) * dtype.itemsize > len(content) - stream.tell():
        raise ChannelFileError(f"this .npy file is empty, or shorter than its shape {shape} says.")
    array = np.frombuffer(content, dtype, math.prod(shape), stream.tell())
    return Grid(
        _matrix(array.reshape(shape, order="F" if fortran_order else "C"), "the array"),
        rows_are_samples=False,
    )


def _elements(data: bytes, order: str) -> Iterator[tuple[int, bytes]]:
    """The type and the content of each element of a MAT-file's stream."""
    at, count = 0, 0
    while at + 8 <= len(data):
        kind, size = struct.unpack_from(order + "II", data, at)
        if kind >> 16:  # Up to four bytes share the tag's own eight.
            kind, size, start, end = kind & 0xFFFF, kind >> 16, at + 4, at + 8
        else:
            start, end = at + 8, at + 8 + size + (0 if kind == _COMPRESSED else -size % 8)
        count += 1
        if start + size > min(end, len(data)) or count > _MAX_VARIABLES:
            raise ValueError("an element runs past its end")
        yield kind, data[start : start + size]
        at = end


def _numeric_variables(content: bytes, order: str) -> Iterator[bytes]:
    """Each numeric array, unpacked and checked. SciPy's compiled reader trusts the tags, and can crash."""
    room = MAX_UNPACKED_BYTES
    for kind, body in _elements(content[_MAT_HEADER:], order):
        if kind == _COMPRESSED:
            body = zlib.decompressobj().decompress(body, room + 1)
            room -= len(body)
            if room < 0:
                raise ChannelFileError(_TOO_LARGE)
            kind, body = next(_elements(body, order), (0, b""))
        if kind != _MATRIX or len(body) < 16:
            continue
        *tag, flags = struct.unpack_from(order + "III", body)
        if flags & 0xFF in _NUMERIC_CLASSES:
            kinds = [kind for kind, _ in _elements(body, order)]
            if (
                tag != [6, 8]
                or len(kinds) != 4 + bool(flags & _COMPLEX_FLAG)
                or not _NUMBER_TYPES.issuperset(kinds[3:])
            ):
                raise ValueError("an array has unknown parts")
            yield struct.pack(order + "II", _MATRIX, len(body)) + body


def _load_variables(content: bytes) -> dict[str, np.ndarray]:
    from scipy.io import loadmat  # Slow to import, and seldom needed.

    if content.startswith(b"MATLAB 7.3"):
        raise ChannelFileError("this is a version 7.3 .mat file. Save it with save(name, '-v7').")
    try:
        plain = b"".join(_numeric_variables(content, "<" if content[126:128] == b"IM" else ">"))
        loaded = loadmat(io.BytesIO(content[:_MAT_HEADER] + plain))
    except ChannelFileError:
        raise
    except Exception:  # SciPy and zlib raise half a dozen types for damage.
        raise ChannelFileError("this .mat file is damaged or cut short.") from None
    return {
        name: value for name, value in loaded.items() if isinstance(value, np.ndarray) and name[:2] != "__"
    }


def read_mat(content: bytes) -> Grid:
    variables = _load_variables(content)
    stated = next(
        (value for name, value in variables.items() if name.lower() == "spacing_ns" and value.size == 1), None
    )
    spacing_ns = None if stated is None else float(stated.real.item())
    arrays = {name: value for name, value in variables.items() if value.size > 1}
    if not arrays:
        raise ChannelFileError("this .mat file holds no numeric array outside a struct or a cell.")
    data = [name for name in arrays if role_of(name) == "other"]
    if len(data) > 1 and len(named := list(filter(names_a_response, data))) == 1:
        arrays = {name: value for name, value in arrays.items() if name in named or name not in data}
    elif len(data) > 1:
        raise ChannelFileError(
            f"this .mat file holds several arrays ({', '.join(data[:6])}). Name the response h."
        )
    matrices = {name: _matrix(value, f"the array {name}") for name, value in arrays.items()}
    if len(matrices) == 1:
        return Grid(matrices.popitem()[1], rows_are_samples=False, spacing_ns=spacing_ns)

    length = len(min(matrices.values(), key=np.size))
    columns, names = [], []
    for name, matrix in matrices.items():
        if length not in matrix.shape:
            raise ChannelFileError(f"the arrays {', '.join(list(matrices)[:6])} differ in length.")
        columns.append(matrix if len(matrix) == length else matrix.T)
        count = columns[-1].shape[1]
        names += (
            [name] if count == 1 else [f"{'h' if name in data else name} {index}" for index in range(count)]
        )
    return Grid(np.hstack(columns), tuple(names), spacing_ns=spacing_ns)
