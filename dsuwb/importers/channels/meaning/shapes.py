"""Cutting arrays of any shape into responses, with the help of their axis."""

import numpy as np

from ....core.settings import quoted
from ...questions import ChannelFileError
from ..answers import ChannelAnswers
from ..limits import MAX_SAMPLES, check_responses, check_size
from .quantities import Quantity, lies_in_rows


def as_numbers(array: np.ndarray, name: str) -> np.ndarray:
    """A vector or a matrix, in double precision."""
    check_size(array.size, MAX_SAMPLES, "samples")
    array = np.atleast_1d(array.squeeze())
    if array.ndim > 2:
        raise ChannelFileError(
            f"the array {quoted(name)} has shape {array.shape}; it must be a vector or a matrix of responses."
        )
    return array.astype(complex if array.dtype.kind == "c" else float)


def _has_sionna_shape(gains: np.ndarray, delays: np.ndarray) -> bool:
    """Gains are (…, rx, antennas, tx, antennas, paths, times), and delays may lack the antennas."""
    links = gains.shape[:-1]
    return gains.ndim >= 6 and delays.shape in (links, (*links[:-4], links[-3], links[-1]))


def _beside(values: Quantity, axis: Quantity) -> list[tuple[np.ndarray, np.ndarray]]:
    return list(zip(values.traces, axis.traces * (len(values.traces) // len(axis.traces)), strict=True))


def fits(values: Quantity, axis: Quantity) -> bool:
    return len(axis.traces) in (1, len(values.traces)) and all(
        _has_sionna_shape(piece, along)
        or along.squeeze().shape == piece.squeeze().shape
        or (along.squeeze().ndim == 1 and along.size in piece.shape)
        for piece, along in _beside(values, axis)
    )


def _rows(piece: np.ndarray, along: np.ndarray | None, name: str, answers: ChannelAnswers) -> np.ndarray:
    """The responses in an array, one in each row. ``along`` is the array of its axis."""
    if along is not None and _has_sionna_shape(piece, along):  # Only the first time step is used.
        return as_numbers(piece[..., 0].ravel(), name).reshape(-1, piece.shape[-2])
    matrix = as_numbers(piece, name)
    if matrix.ndim == 1:
        return matrix[None]
    if along is None:
        in_rows = lies_in_rows(matrix, answers, rows_are_likely=False)
    elif along.size < matrix.size and matrix.shape[0] != matrix.shape[1]:
        in_rows = len(matrix) != along.size
    elif along.size < matrix.size or answers.columns in ("rows", "responses"):
        in_rows = answers.columns == "rows"
    else:  # Each response has its own delays, which mostly rise.
        delays = along.real.reshape(matrix.shape).astype(float)
        across, down = (((np.diff(delays, axis=side) > 0).mean(), matrix.shape[side]) for side in (1, 0))
        in_rows = bool(across >= down)
    return matrix if in_rows else matrix.T


def value_traces(values: Quantity, axis: Quantity | None, answers: ChannelAnswers) -> list[np.ndarray]:
    traces: list[np.ndarray] = []
    for index, piece in enumerate(values.traces):
        rows = _rows(piece, axis.traces[index % len(axis.traces)] if axis else None, values.name, answers)
        check_responses(len(traces) + len(rows))
        traces.extend(rows)
    return traces


def axis_traces(values: Quantity, axis: Quantity, answers: ChannelAnswers) -> list[np.ndarray]:
    """The axis of each response in ``values``, or one axis that they share."""
    if len(axis.traces) == 1 and axis.traces[0].squeeze().ndim == 1:
        return [as_numbers(axis.traces[0], axis.name)]
    traces: list[np.ndarray] = []
    for piece, along in _beside(values, axis):
        if _has_sionna_shape(piece, along):
            delays = along if along.ndim == piece.ndim - 1 else along[..., None, :, None, :]
            traces.extend(
                np.broadcast_to(delays, piece.shape[:-1]).real.reshape(-1, along.shape[-1]).astype(float)
            )
        else:
            traces.extend(list(_rows(along, along, axis.name, answers)) * (piece.size // along.size))
    return traces
