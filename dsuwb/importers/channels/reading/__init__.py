"""From a file's bytes to named arrays. The format follows from the content, never from the file's name."""

from ...arrays import ArrayFile, ArrayFileError, read_array_file, read_array_text
from ...questions import ChannelFileError
from ...text import TextError, decoded
from ..limits import MAX_FILE_BYTES, MAX_UNPACKED_BYTES
from ..template import pointing_to_the_template
from .decaranging import read_decaranging
from .table import Table
from .text_tables import read_table
from .touchstone import read_touchstone

ParsedFile = ArrayFile | Table


@pointing_to_the_template()
def read_contents(content: bytes, decimal_comma: bool = False) -> ParsedFile:
    """``decimal_comma`` says that a table is one column, whose commas separate nothing."""
    if len(content) > MAX_FILE_BYTES:
        raise ChannelFileError("the file is larger than 10 MB. Keep fewer or shorter responses in it.")
    if content.startswith((b"\x1f\x8b", b"\xd0\xcf\x11\xe0", b"7z\xbc\xaf", b"\xfd7zXZ", b"Rar!\x1a")):
        raise ChannelFileError("this is an archive or a workbook. Save the responses as CSV, .npy or .mat.")
    try:
        if binary := read_array_file(content, MAX_UNPACKED_BYTES):
            return binary
        text = decoded(content)
        return (
            read_array_text(text, MAX_UNPACKED_BYTES)
            or read_touchstone(text)
            or read_decaranging(text)
            or read_table(text, decimal_comma)
        )
    except (ArrayFileError, TextError) as error:
        raise ChannelFileError(str(error)) from None
