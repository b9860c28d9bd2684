"""All that a receiver may borrow from the truth. Each part is absent unless a setting lends it.

Behind the blind synchroniser its estimates fill the same places, so receivers need not know the difference.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

SignOracle = Callable[[np.ndarray, np.ndarray], np.ndarray]
"""From estimates p̂, shape (n, M), and the symbols at which they hold, shape (n,), to n signs."""


@dataclass(frozen=True)
class SideInformation:
    """What a receiver is told besides its code and the samples."""

    phase: np.ndarray | None = None
    """Lent by ``sync=borrowed``: coordinates g, to which the paper's estimators turn ĥ so that gᴴĥ > 0.

    The shape is (live + 1,), or (symbols + 1, live + 1) where the channel moves.
    """
    sign: SignOracle | None = None
    """Lent by ``sync=borrowed``: the one bit that BPSK leaves open, the sign of Re p̂ᴴp."""
    signature: np.ndarray | None = None
    """Lent by ``signature=known``: p, shape (M,), or (symbols + 1, M) where the channel moves."""
    training: np.ndarray | None = None
    """Lent by a receiver's ``training``: our first symbols, as ±1, shape (training,)."""


def sign_oracle(signature: np.ndarray) -> SignOracle:
    """Answers with the sign of Re p̂ᴴp. ``signature`` is p, shape (M,) or (symbols + 1, M)."""

    def signs(estimates: np.ndarray, symbols: np.ndarray) -> np.ndarray:
        truth = signature if signature.ndim == 1 else signature[symbols]
        return np.where(np.vecdot(estimates, truth).real < 0, -1.0, 1.0)

    return signs
