"""Text as people and spreadsheets save it: from bytes to lines, cells and numbers, whatever they mean."""

from .cells import cells_of, delimiter_of
from .encoding import TextError, decoded
from .numbers import Row, decimal_mark, looks_numeric, not_a_number, read_numbers, read_plain_lines

__all__ = [
    "Row",
    "TextError",
    "cells_of",
    "decimal_mark",
    "decoded",
    "delimiter_of",
    "looks_numeric",
    "not_a_number",
    "read_numbers",
    "read_plain_lines",
]
