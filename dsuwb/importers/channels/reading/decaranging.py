"""Logs of Decawave's DecaRanging, in which "Accum Len N" heads N lines of real and imaginary parts."""

import re

import numpy as np

from ...arrays import ArrayFile
from ...questions import ChannelFileError
from ..limits import check_responses

_SPACING_NS = 1 / (2 * 0.4992)
"""The DW1000 samples at twice its chip rate of 499.2 MHz."""
_LONGEST_SAMPLE = 80
"""Characters. A longer line is a status line, and need not be searched."""
_HEADING = re.compile(r"Accum Len[ \t]{1,9}(\d{1,6})\b", re.IGNORECASE)
_SAMPLE = re.compile(r"\s*([+-]?\d{1,9})\s*[,;\s]\s?([+-]?\d{1,9})")


def read_decaranging(text: str) -> ArrayFile | None:
    _, *pieces = _HEADING.split(text)
    if not pieces:
        return None
    check_responses(len(pieces) // 2)
    arrays = {"spacing_ns": np.array(_SPACING_NS)}
    for number, (stated, rest) in enumerate(zip(pieces[::2], pieces[1::2], strict=True), 1):
        samples = []
        for line in filter(str.strip, rest.splitlines()[1:]):
            if not (sample := _SAMPLE.fullmatch(" ".join(line[:_LONGEST_SAMPLE].split()))):
                break
            samples.append(complex(int(sample[1]), int(sample[2])))
        if len(samples) != int(stated) or not samples:
            raise ChannelFileError(
                f"accumulator {number} of this DecaRanging log has {len(samples)} samples, not {stated}."
            )
        arrays[f"cir{{{number}}}"] = np.array(samples)
    return ArrayFile("DecaRanging", arrays)
