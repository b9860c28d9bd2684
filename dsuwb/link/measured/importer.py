"""From a file's samples to responses that start at their first path, on the tap grid."""

import math
from dataclasses import dataclass

import numpy as np

from ..channel import RESPONSE_TAPS, windowed_sinc
from ..pulse import TAP_NS
from ..scenario import MeasuredResponses
from .binary import read_mat, read_npy
from .columns import Samples, interpret
from .grid import ChannelFileError, Grid
from .text import read_text

MAX_FILE_BYTES = 10 * 2**20
MAX_RESPONSES = 500

_WEAKEST_FIRST_PATH = 0.1
# Noise passes these multiples of its median magnitude about once in a million samples.
_NOISE_MARGIN = {"complex": 4.5, "real": 7.3}
_SINC_REACH = 10


@dataclass(frozen=True)
class ImportedChannel:
    samples: Samples
    first_paths: np.ndarray
    """For each response, the sample at which it begins, counted from 0."""
    responses: MeasuredResponses
    """At most RESPONSE_TAPS long, each with unit energy."""


def first_path(response: np.ndarray) -> int:
    """The first sample that is clear of the noise and within 20 dB of the strongest."""
    magnitudes = np.abs(response)
    peak = int(magnitudes.argmax())
    # Either end may still hold paths, so the quieter one stands for the noise.
    noise = min(np.median(magnitudes[: max(peak, 1)]), np.median(magnitudes[-1 - len(magnitudes) // 10 :]))
    if len(magnitudes) < 32:
        noise = 0
    clear = min(_NOISE_MARGIN["complex" if response.imag.any() else "real"] * noise, magnitudes[peak] / 2)
    return int(np.argmax(magnitudes >= max(clear, _WEAKEST_FIRST_PATH * magnitudes[peak])))


def _resampled(responses: np.ndarray, starts: np.ndarray, spacing_ns: float) -> np.ndarray:
    """Band-limited to the narrower of the two grids, with tap 0 on each response's first path."""
    samples_a_tap, length = TAP_NS / spacing_ns, responses.shape[1]
    width = max(1, samples_a_tap)
    reach = math.ceil(_SINC_REACH * width)
    count = min(RESPONSE_TAPS, math.ceil((length - starts.min()) / samples_a_tap))
    places = np.arange(count)[:, None] * samples_a_tap
    near = np.floor(places).astype(int) + np.arange(-reach, reach + 1)
    weights = windowed_sinc((near - places) / width, _SINC_REACH)
    padded = np.pad(responses, ((0, 0), (1, 1)))
    return np.array(
        [
            (row.take(start + 1 + near, mode="clip") * weights).sum(axis=1)
            for row, start in zip(padded, starts, strict=True)
        ]
    )


def read_grid(content: bytes, columns: str = "auto") -> Grid:
    """The kind of file follows from its content, never from its name."""
    if len(content) > MAX_FILE_BYTES:
        raise ChannelFileError("the file is larger than 10 MB. Keep fewer or shorter responses in it.")
    if content.startswith(b"\x93NUMPY"):
        return read_npy(content)
    if content.startswith(b"MATLAB") and b"\0" in content[116:128]:
        return read_mat(content)
    if content.startswith((b"PK\3\4", b"\x1f\x8b", b"\xd0\xcf\x11\xe0")):
        raise ChannelFileError("this is an archive or a workbook. Save the responses as CSV, .npy or .mat.")
    return read_text(content, decimal_comma=columns == "decimal_comma")


def import_channel(content: bytes, columns: str = "auto", spacing_ns: float | None = None) -> ImportedChannel:
    with np.errstate(all="ignore"):  # Extreme values end in one of the checks below.
        samples = interpret(read_grid(content, columns), columns, spacing_ns)
        responses = samples.responses
        if len(responses) > MAX_RESPONSES:
            raise ChannelFileError(
                f"the file holds {len(responses)} responses; at most {MAX_RESPONSES} are taken."
            )
        peaks = np.abs(responses).max(axis=1, keepdims=True)
        starts = np.array([first_path(response) for response in responses])
        taps = _resampled(responses / peaks, starts, samples.spacing_ns)
        taps /= np.linalg.norm(taps, axis=1, keepdims=True)
    if len(unusable := np.flatnonzero(~np.isfinite(taps).all(axis=1))):
        raise ChannelFileError(f"response {unusable[0] + 1} is all zeros, or beyond the range of numbers.")
    return ImportedChannel(samples, starts, MeasuredResponses.of(taps))
