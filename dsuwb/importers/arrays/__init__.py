"""Named numeric arrays from the files of NumPy, MATLAB, Octave and JSON, which are not trusted.

Sizes are checked before anything is unpacked, and nothing is unpickled. Arrays within others are named
as in MATLAB: ``s.h`` in a struct, ``c{2}`` in a cell and ``s{2}.h`` in an array of structs.
"""

from .collector import ArrayFileError
from .files import ArrayFile, read_array_file, read_array_text

__all__ = ["ArrayFile", "ArrayFileError", "read_array_file", "read_array_text"]
