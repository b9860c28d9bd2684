"""Telling a file's format from its content, never from its name."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from .collector import ArrayFileError, Collector
from .hdf5 import is_hdf5, read_hdf5
from .json_arrays import is_json, read_json
from .matlab import is_mat4, is_mat5, read_mat4, read_mat5
from .numpy_files import NPY_MARK, ZIP_MARK, read_npy, read_npz
from .octave import is_octave, read_octave

_Content = TypeVar("_Content", bytes, str)


@dataclass(frozen=True)
class ArrayFile:
    format: str
    """The format's name for a message, such as ".mat"."""
    arrays: dict[str, np.ndarray]
    """At least one, and none empty. They keep their stored type and shape, may hold NaN, and may be
    read-only. The array of an .npy file has the name ""."""


def _read(
    format: str, reader: Callable[[_Content, Collector], None], content: _Content, max_bytes: int
) -> ArrayFile:
    found = Collector(max_bytes)
    try:
        with np.errstate(all="ignore"):
            reader(content, found)
    except ArrayFileError:
        raise
    except Exception:  # Damage shows as any of a dozen types, from zlib, zipfile, struct and NumPy.
        raise ArrayFileError(f"this {format} file is damaged or cut short.") from None
    if not found.arrays:
        raise ArrayFileError(f"this {format} file holds no numbers.")
    return ArrayFile(format, found.arrays)


def read_array_file(content: bytes, max_bytes: int) -> ArrayFile | None:
    """An .npy, .npz, .mat or HDF5 file that unpacks to ``max_bytes`` at most. None for any other kind."""
    if content.startswith(NPY_MARK):
        return _read(".npy", read_npy, content, max_bytes)
    if content.startswith(ZIP_MARK):
        return _read(".npz", read_npz, content, max_bytes)
    if is_hdf5(content):
        format = "version 7.3 .mat" if content.startswith(b"MATLAB") else "HDF5"
        return _read(format, read_hdf5, content, max_bytes)
    if is_mat5(content):
        return _read(".mat", read_mat5, content, max_bytes)
    if is_mat4(content):
        return _read(".mat", read_mat4, content, max_bytes)
    return None


def read_array_text(text: str, max_bytes: int) -> ArrayFile | None:
    """JSON, or Octave's text format. None for any other text."""
    if is_json(text):
        return _read("JSON", read_json, text, max_bytes)
    if is_octave(text):
        return _read("Octave", read_octave, text, max_bytes)
    return None
