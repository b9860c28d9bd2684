"""A recording's power spectrum."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

_LONGEST, _SHORTEST = 512, 4
_FEWEST_SEGMENTS = 16
_SEGMENTS_AT_ONCE = 512
_FLOOR = 1e-12


def spectrum_db(samples: np.ndarray) -> np.ndarray:
    """Welch's estimate, with Hann windows that overlap by half, in dB over its mean, shape (N,).

    Entry k is at k/N − 1/2 cycles a sample. Unlike SciPy's, it needs no copy of all the samples.
    """
    length = _LONGEST
    while length > max(len(samples) / _FEWEST_SEGMENTS, _SHORTEST):
        length //= 2
    segments, window = sliding_window_view(samples, length)[:: length // 2], np.hanning(length + 2)[1:-1]
    power = np.full(length, np.finfo(float).tiny)
    for first in range(0, len(segments), _SEGMENTS_AT_ONCE):
        power += (np.abs(np.fft.fft(segments[first : first + _SEGMENTS_AT_ONCE] * window)) ** 2).sum(axis=0)
    return 10 * np.log10(np.maximum(np.fft.fftshift(power / power.mean()), _FLOOR))
