"""When each symbol of a burst arrives, from noisy measurements of the timing."""

import numpy as np

MAX_CLOCK_ERROR = 1e-3

_NEAREST = 10
"""Measurements that one straight line is laid through. More would be steadier, and slower after a jump."""
_LEAST_VARIANCE = 0.01**2
"""In chips². The detector's gain is known only roughly, so no measurement is better than this."""
_HARMLESS = 0.04
"""An error of this many chips, root mean square, costs under 0.1 dB. Within it, the simpler clock wins."""
_HARMLESS_AT_CHIP_RATE = 0.1
"""Larger, since samples a chip apart cannot be interpolated exactly."""
_FAR = 1e9
"""At a symbol this far away, the error of a line is that of its slope alone."""


class Clock:
    """Symbol i arrives at ``start`` + i ``period`` + a lag that is measured as the burst is followed.

    ``drift_error`` is how far ``period`` may be off, in chips. A clock that ``holds`` ignores the lag until
    it is beyond doubt: a filter that cancels far louder users needs a timing that stands quite still.
    """

    def __init__(
        self, start: float, period: float, chips: int, drift_error: float, is_chip_rate: bool, holds: bool
    ) -> None:
        self._start, self._period, self._chips, self._drift_error = start, period, chips, drift_error
        self._is_chip_rate, self._holds = is_chip_rate, holds
        self._harmless = _HARMLESS_AT_CHIP_RATE if is_chip_rate else _HARMLESS
        self._measured = np.array([[0, 0, 1 / _HARMLESS**2]])  # Rows of symbol, lag and weight.

    def _line(self, rows: np.ndarray, at: float) -> tuple[float, float, float]:
        """The lag at a symbol, its slope, and the lag's standard error, by weighted least squares."""
        symbols, lags, weights = rows.T
        middle, mean = weights @ symbols / weights.sum(), weights @ lags / weights.sum()
        spread = weights @ (symbols - middle) ** 2 + 1 / self._drift_error**2
        slope = weights @ ((symbols - middle) * lags) / spread
        return mean + slope * (at - middle), slope, np.sqrt(1 / weights.sum() + (at - middle) ** 2 / spread)

    def _line_near(self, at: float) -> tuple[float, float, float]:
        return self._line(self._measured[np.abs(self._measured[:, 0] - at).argsort()[:_NEAREST]], at)

    def predicted(self, symbols: np.ndarray) -> np.ndarray:
        lag, slope, error = self._line_near(middle := symbols.mean())
        self._holds &= abs(lag) < 2 * self._harmless + 3 * error
        lags = 0 if self._holds else lag + slope * (symbols - middle)
        return self._start + symbols * self._period + lags

    def measure(self, symbol: float, time: float, variance: float) -> None:
        row = [symbol, time - self._start - symbol * self._period, 1 / (variance + _LEAST_VARIANCE)]
        self._measured = np.vstack([self._measured, row])

    @property
    def error(self) -> tuple[float, float]:
        """By how much the chips come faster than stated, as a share, and that figure's standard error."""
        _, slope, error = self._line(self._measured, _FAR)
        return self._chips / (self._period + slope) - 1, error / _FAR / self._chips

    def smoothed(self, symbols: np.ndarray) -> np.ndarray:
        """From all measurements: at the stated rate if that will do, or a steady one, or on a curve."""
        if self._holds:
            return self._start + symbols * self._period
        knots = np.unique(np.append(self._measured[:, 0], symbols[[0, -1]]))
        curve = np.interp(symbols, knots, [self._line_near(knot)[0] for knot in knots])
        lag, slope, _ = self._line(self._measured, 0)
        lags = lag + slope * symbols if np.std(curve - slope * symbols) < self._harmless else curve
        times = self._start + symbols * self._period + lags
        starts = times - symbols * self._chips
        if np.std(starts) >= self._harmless:
            return times
        return (np.round(starts.mean()) if self._is_chip_rate else starts.mean()) + symbols * self._chips
