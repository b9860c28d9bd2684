"""MAT-files of versions 4 to 7. SciPy's compiled reader trusts the tags, and crashes on damaged ones."""

import math
import struct
import zlib
from collections.abc import Container, Iterator
from itertools import islice

import numpy as np

from .collector import Collector, item, member

_HEADER = 128
_MATRIX, _COMPRESSED, _UTF8 = 14, 15, 16
_NUMBER_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_CELL, _STRUCT, _SPARSE = 1, 2, 5
_NUMERIC_CLASSES = range(6, 16)
_COMPLEX_FLAG = 0x800
_LONGEST_NAME = 64
"""MATLAB's 63 characters and a NUL."""
_MOST_DIMENSIONS = 33
"""More than any sound file has. A damaged one may state millions."""

_V4_HEADER = 20
_V4_NUMBER_TYPES = ("f8", "f4", "i4", "i2", "u2", "u1")
_V4_FULL, _V4_SPARSE = 0, 2

Element = tuple[int, memoryview]
"""The code of a data element's type, and its bytes."""


def _elements(data: memoryview, order: str) -> Iterator[Element]:
    at = 0
    while at + 8 <= len(data):
        kind, size = struct.unpack_from(order + "II", data, at)
        if kind >> 16:  # Up to four bytes share the tag's own eight.
            kind, size, start, end = kind & 0xFFFF, kind >> 16, at + 4, at + 8
        else:
            start, end = at + 8, at + 8 + size + (0 if kind == _COMPRESSED else -size % 8)
        if start + size > min(end, len(data)):
            raise ValueError("an element runs past its end")
        yield kind, data[start : start + size]
        at = end


def _numbers(element: Element, order: str) -> np.ndarray:
    return np.frombuffer(element[1], order + _NUMBER_TYPES[element[0]])


def _text(raw: memoryview) -> str:
    return bytes(raw[:_LONGEST_NAME]).partition(b"\0")[0].decode("latin-1")


def _read_matrix(body: memoryview, order: str, found: Collector, name: str | None, depth: int) -> None:
    """Text and objects are passed over. ``name`` is None for a variable, which holds its own."""
    found.visit(depth)
    if not body:
        return
    parts = _elements(body, order)
    flags = int(_numbers(next(parts), order)[0])
    matrix_class = flags & 0xFF
    if matrix_class not in (_CELL, _STRUCT, _SPARSE, *_NUMERIC_CLASSES):
        return
    shape = [int(size) for size in _numbers(next(parts), order)[:_MOST_DIMENSIONS]]
    own_name = _text(next(parts)[1])
    name, count = own_name if name is None else name, math.prod(shape)
    if min(shape) < 0:
        raise ValueError("a negative size")
    if not name:  # MATLAB keeps the insides of its objects in a variable without a name.
        return

    def values() -> np.ndarray:
        real = _numbers(next(parts), order)
        return real + 1j * _numbers(next(parts), order).reshape(real.shape) if flags & _COMPLEX_FLAG else real

    if matrix_class == _CELL:
        for index in range(count):
            _read_matrix(next(parts)[1], order, found, item(name, index, count), depth + 1)
    elif matrix_class == _STRUCT:
        width, names = int(_numbers(next(parts), order)[0]), next(parts)[1]
        for place in range(count * (len(names) // width)):
            index, field = divmod(place, len(names) // width)
            field_name = member(item(name, index, count), _text(names[field * width : (field + 1) * width]))
            _read_matrix(next(parts)[1], order, found, field_name, depth + 1)
    elif matrix_class == _SPARSE:
        rows, starts = (_numbers(part, order) for part in islice(parts, 2))
        columns = np.searchsorted(starts, np.arange(len(rows := rows[: starts[-1]])), side="right") - 1
        found.add_sparse(name, shape, rows, columns, values()[: len(rows)])
    else:
        found.add(name, values().reshape(shape, order="F"))


def is_mat5(content: bytes) -> bool:
    """The header's text is free, and ends in the version and a mark of the byte order."""
    is_marked = content[_HEADER - 4 : _HEADER] in (b"\0\1IM", b"\1\0MI")
    return is_marked or (content.startswith(b"MATLAB") and b"\0" in content[116:_HEADER])


def _variables(content: bytes, found: Collector) -> Iterator[tuple[memoryview, str]]:
    """The unpacked bytes of each variable, with the file's byte order."""
    order = {b"IM": "<", b"MI": ">"}[content[_HEADER - 2 : _HEADER]]
    for kind, body in _elements(memoryview(content)[_HEADER:], order):
        if kind == _COMPRESSED:
            stream = zlib.decompressobj()
            unpacked = stream.decompress(body, found.room + 1)
            found.reserve(len(unpacked))
            if not stream.eof:
                raise ValueError("the checksum was not reached")
            kind, body = next(_elements(memoryview(unpacked), order))
        if kind != _MATRIX:
            raise ValueError("no variable")
        yield body, order


def read_mat5(content: bytes, found: Collector) -> None:
    for body, order in _variables(content, found):
        _read_matrix(body, order, found, None, 0)


def read_mat5_plain(content: bytes, names: Container[str], found: Collector) -> dict[str, str | float]:
    """Those of the named variables that hold one text or one number. It stops at the first other name."""
    plain: dict[str, str | float] = {}
    for body, order in _variables(content, found):
        _, _, (_, name), *values = islice(_elements(body, order), 4)
        if _text(name) not in names:
            break
        kind, raw = values[0]
        plain[_text(name)] = (
            bytes(raw).decode() if kind == _UTF8 else float(_numbers(values[0], order).item())
        )
    return plain


def _v4_order(content: bytes, at: int) -> str | None:
    """The byte order in which the bytes at ``at`` make a variable's header, if there is one."""
    for machine, order in enumerate("<>" if len(content) >= at + _V4_HEADER else ""):
        code, rows, columns, is_complex, name_length = struct.unpack_from(order + "5i", content, at)
        number_type, layout = divmod(code - 1000 * machine, 10)
        known = number_type in range(len(_V4_NUMBER_TYPES)) and layout <= _V4_SPARSE
        if known and min(rows, columns) >= 0 and is_complex in (0, 1) and 1 < name_length <= _LONGEST_NAME:
            return order
    return None


def is_mat4(content: bytes) -> bool:
    """Version 4 has no signature, so it is known by a valid header and a name."""
    return _v4_order(content, 0) is not None and content[_V4_HEADER : _V4_HEADER + 1].isalpha()


def read_mat4(content: bytes, found: Collector) -> None:
    at = 0
    while at < len(content):
        found.visit()
        if (order := _v4_order(content, at)) is None:
            raise ValueError("no variable")
        code, rows, columns, is_complex, name_length = struct.unpack_from(order + "5i", content, at)
        name, at = _text(memoryview(content)[at + _V4_HEADER :]), at + _V4_HEADER + name_length
        number_type = order + _V4_NUMBER_TYPES[code % 100 // 10]
        numbers = np.frombuffer(content, number_type, rows * columns * (1 + is_complex), at)
        at += numbers.nbytes
        values = numbers[: rows * columns] + 1j * numbers[rows * columns :] if is_complex else numbers
        matrix = values.reshape(columns, rows).T
        if code % 10 == _V4_FULL:
            found.add(name, matrix)
        elif code % 10 == _V4_SPARSE:  # Rows of place and value, and a last one with the shape.
            entries, shape = matrix[:-1], [int(size) for size in matrix[-1, :2]]
            values = entries[:, 2] + 1j * entries[:, 3] if columns == 4 else entries[:, 2]
            found.add_sparse(name, shape, entries[:, 0] - 1, entries[:, 1] - 1, values)
