"""Noticing that the link has changed, by cumulative sums."""

import numpy as np

from ...core.compiled import kernel

_ERROR_RISE = 1.4
"""Errors count towards an alarm above this multiple of the usual, which allows for that being estimated."""
_ERROR_LIMIT = 30.0
"""The summed excess that raises the alarm. A squared error varies widely, so chance alone reaches far."""
_POWER_FALL = 0.8
"""Powers count towards an alarm below this share of the usual: more than one of seven equal users leaving."""
_POWER_LIMIT = 4.0
"""The summed shortfall that raises the alarm. It can be low, as a power is a mean over a symbol's chips."""


@kernel
def _alarm(excess: np.ndarray, limit: float) -> tuple[int, int]:
    """Where S(i) = max(0, S(i − 1) + excess(i)) first passes the limit, or 0, and where that climb began."""
    total, began = 0.0, 0
    for index in range(len(excess)):
        total += excess[index]
        if total < 0:
            total, began = 0.0, index + 1
        elif total > limit:
            return index + 1, began
    return 0, began


def find_change(errors: np.ndarray, powers: np.ndarray) -> tuple[int, int] | None:
    """After how many symbols a change is noticed, and at which it probably happened.

    ``errors`` are (|Re y| − 1)², and rise when users join or our channel changes. ``powers`` are those
    received, and fall when users leave. Both have shape (n,), and are divided by their usual values.
    """
    alarms = _alarm(errors - _ERROR_RISE, _ERROR_LIMIT), _alarm(_POWER_FALL - powers, _POWER_LIMIT)
    return min((alarm for alarm in alarms if alarm[0]), default=None)
