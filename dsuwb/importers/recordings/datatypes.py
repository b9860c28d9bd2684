"""SigMF's types of sample, which also describe raw files."""

from dataclasses import dataclass
from pathlib import PurePath

import numpy as np

from ..questions import RecordingError
from .answers import RecordingAnswers
from .contents import Buffer, Contents, channel_index, real_channels

_NUMBERS = {"f32": "f4", "f64": "f8", "i32": "i4", "i16": "i2", "u32": "u4", "u16": "u2"}
_ORDERS = {"le": "<", "be": ">"}
_DTYPES = {
    f"{number}_{order}": mark + dtype for order, mark in _ORDERS.items() for number, dtype in _NUMBERS.items()
} | {"i8": "i1", "u8": "u1"}

USUAL_TYPES = {
    "cf32_le": "cf32: 32-bit floats (GNU Radio)",
    "ci16_le": "ci16: 16-bit integers",
    "ci8": "ci8: signed bytes (HackRF)",
    "cu8": "cu8: unsigned bytes (rtl_sdr)",
}
_ENDINGS = {"fc32": "cf32_le", "cfile": "cf32_le", "fc64": "cf64_le"} | {
    ending: name
    for name, endings in {"ci16_le": ("cs16", "sc16"), "ci8": ("cs8", "sc8")}.items()
    for ending in endings
}


@dataclass(frozen=True)
class Datatype:
    name: str
    number: np.dtype
    parts: int
    """Two for I and Q, and one for a real signal."""

    @property
    def size(self) -> int:
        """The bytes of one sample of one channel."""
        return self.parts * self.number.itemsize

    def numbers(self, content: Buffer, offset: int, count: int, channels: int = 1) -> np.ndarray:
        """``count`` samples from byte ``offset`` on, shape (count, channels, parts). I precedes Q."""
        numbers = np.frombuffer(content, self.number, count * channels * self.parts, offset)
        return numbers.reshape(count, channels, self.parts)


DATATYPES = {
    kind + name: Datatype(kind + name, np.dtype(dtype), parts)
    for kind, parts in (("c", 2), ("r", 1))
    for name, dtype in _DTYPES.items()
}


def type_named(short: str) -> str | None:
    """SigMF's name for a type as people and file names spell it. Raw files are little-endian."""
    names = (short.lower(), f"{short.lower()}_le", _ENDINGS.get(short.lower()))
    return next((name for name in names if name in DATATYPES), None)


def type_by_ending(file_name: str) -> str | None:
    return type_named(PurePath(file_name).suffix[1:])


def read_raw(content: Buffer, name: str, answers: RecordingAnswers) -> Contents:
    """Bare samples of the type with this name."""
    datatype = DATATYPES[name]
    count, left = divmod(len(content), datatype.size)
    channel_index(1, answers.channel)
    if not count:
        raise RecordingError(f"the file is shorter than one sample of {name}.")
    parts = datatype.numbers(content, 0, count)[:, 0].T
    piece, how = ((parts[0], parts[1]), "") if datatype.parts == 2 else real_channels([parts[0]], answers)
    return Contents(
        f"A raw file of {name}" + (", by the ending of its name" if answers.type == "auto" else "") + how,
        [piece],
        notes=[f"Its last sample is cut short, at {left} of {datatype.size} bytes."] if left else [],
    )
