"""HDF5 files, which MAT-files of version 7.3 are.

A damaged one can crash the HDF5 library or keep it busy for ever, so a process of its own does the reading.
"""

import io
import os
import subprocess
import sys
from pathlib import Path

import numpy as np

from .collector import ArrayFileError, Collector

HDF5_MARK = b"\x89HDF\r\n\x1a\n"
REFUSED = 3
"""The exit status with which the reading process says that its output is a message."""
_TIMEOUT_SECONDS = 30
"""Three times the process's own limit of processor time, to allow for a busy server."""

# Imports this package alone, under its short name: all of dsuwb would take a second longer.
_PACKAGE = Path(__file__).parent
_START = (
    f"import sys, numpy; sys.path.insert(0, sys.argv[1]); from {_PACKAGE.name}.hdf5_process import main; "
    "del sys.path[0]; main(int(sys.argv[2]))"
)


def is_hdf5(content: bytes) -> bool:
    """The mark may follow a block of the user's own, of 512 bytes or a larger power of two."""
    places = (0, *(2**power for power in range(9, len(content).bit_length())))
    return content.startswith(b"MATLAB 7.3") or any(content.startswith(HDF5_MARK, at) for at in places)


def read_hdf5(content: bytes, found: Collector) -> None:
    command = [sys.executable, "-P", "-c", _START, str(_PACKAGE.parent), str(found.room)]
    # "::" keeps HDF5 from loading a filter that the file names.
    environment = os.environ | {"HDF5_PLUGIN_PRELOAD": "::", "OPENBLAS_NUM_THREADS": "1"}
    try:
        done = subprocess.run(
            command, input=content, capture_output=True, timeout=_TIMEOUT_SECONDS, env=environment
        )
    except subprocess.TimeoutExpired:
        raise ArrayFileError(f"this HDF5 file was not read in {_TIMEOUT_SECONDS} s. Is it damaged?") from None
    except OSError as error:
        raise ArrayFileError(f"the reader for HDF5 could not start: {error.strerror}.") from None
    if done.returncode == REFUSED:
        raise ArrayFileError(done.stdout.decode(errors="replace"))
    if done.returncode:
        raise ValueError("the reader failed")
    stream = io.BytesIO(done.stdout)
    for name in np.load(stream, allow_pickle=False).tolist():
        found.add(name, np.load(stream, allow_pickle=False))
