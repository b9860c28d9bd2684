"""The process that reads an HDF5 file from its input, and writes the names and then each array as .npy."""

import contextlib
import io
import sys
from typing import Any

import numpy as np

from .collector import ArrayFileError, Collector, item, member
from .hdf5 import REFUSED

# Far more than a sound file needs, so that only a damaged one meets these limits.
_SPARE_MEMORY = 2**30
_CPU_SECONDS = 10
_COPIES = 4
"""An array is held as read, as complex numbers, and twice on its way out."""
_COMPLEX_PARTS = (("real", "imag"), ("re", "im"), ("r", "i"))
_NO_NUMBERS = (b"char", b"function_handle")


def _limit_resources(max_bytes: int) -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # Not every system has these limits.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_CPU, (_CPU_SECONDS, _CPU_SECONDS))
        resource.setrlimit(resource.RLIMIT_DATA, (_SPARE_MEMORY + _COPIES * max_bytes,) * 2)


def _child(group: Any, name: str) -> Any:
    """A group's member, or None for a link, which may lead to another file."""
    import h5py

    return group[name] if isinstance(group.get(name, getlink=True), h5py.HardLink) else None


def _values(dataset: Any, found: Collector) -> np.ndarray:
    if dataset.external or dataset.is_virtual:
        raise ArrayFileError("this HDF5 file keeps its data in other files, which are not read.")
    found.reserve((dataset.size or 0) * dataset.dtype.itemsize)
    values = np.asarray(dataset[()])
    for real, imaginary in _COMPLEX_PARTS:
        if values.dtype.names == (real, imaginary):
            return values[real] + 1j * values[imaginary]
    return values


def _read_sparse(group: Any, found: Collector, name: str) -> None:
    if "data" in group:
        values, rows, starts = (_values(_child(group, part), found) for part in ("data", "ir", "jc"))
        columns = np.searchsorted(starts, np.arange(len(rows)), side="right") - 1
        found.add_sparse(name, (int(group.attrs["MATLAB_sparse"]), len(starts) - 1), rows, columns, values)


def _read(node: Any, found: Collector, name: str, depth: int) -> None:
    import h5py

    found.visit(depth)
    if node is None or isinstance(node, h5py.Datatype):
        return
    matlab_class = node.attrs.get("MATLAB_class")
    if matlab_class in _NO_NUMBERS or "MATLAB_empty" in node.attrs or "MATLAB_object_decode" in node.attrs:
        return
    if "MATLAB_sparse" in node.attrs:
        _read_sparse(node, found, name)
    elif isinstance(node, h5py.Group):
        for field in node:
            if not field.startswith("#"):  # MATLAB's store for what cells and objects refer to.
                _read(_child(node, field), found, member(name, field), depth + 1)
    elif h5py.check_ref_dtype(node.dtype) is h5py.Reference:
        references = _values(node, found).ravel()
        # Without a class it is a field of an array of structs, and the index belongs to the struct.
        parent, _, field = name.rpartition(".") if matlab_class is None else (name, "", "")
        for index, reference in enumerate(references):
            indexed = item(parent, index, len(references))
            _read(node.file[reference], found, member(indexed, field) if field else indexed, depth + 1)
    elif node.dtype.kind in "iufc" or (node.dtype.names and not node.dtype.hasobject):
        values = _values(node, found)
        values = values if matlab_class is None else values.T  # MATLAB stores the axes in reverse.
        parts = {member(name, field): values[field] for field in values.dtype.names or ()} or {name: values}
        for part_name, part in parts.items():
            if part.dtype.kind in "iufc":
                found.add(part_name, part)


def main(max_bytes: int) -> None:
    found, output = Collector(max_bytes), io.BytesIO()
    try:
        import h5py

        _limit_resources(max_bytes)
        with h5py.File(io.BytesIO(sys.stdin.buffer.read()), "r") as file:
            _read(file, found, "", 0)
    except (ArrayFileError, ImportError) as error:
        missing = "HDF5 files and version 7.3 .mat files need the package h5py. Or use save(name, '-v7')."
        sys.stdout.buffer.write((missing if isinstance(error, ImportError) else str(error)).encode())
        sys.exit(REFUSED)
    for array in (np.array(list(found.arrays), str), *found.arrays.values()):
        np.save(output, array, allow_pickle=False)
    sys.stdout.buffer.write(output.getbuffer())
