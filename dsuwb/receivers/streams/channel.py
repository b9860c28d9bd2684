"""The paths behind decided symbols, and whether those symbols carry our code at all."""

import math
from dataclasses import dataclass

import numpy as np

from ..synchroniser.placement import delayed_codes

LONGEST_WHITENED_CODE = 256
"""Whitening a window costs M³, which beyond this many chips outweighs all the rest."""

_FEW_PATHS = 6
_EVIDENCE = 7.0
"""In nats: a random code fits this well about once in a thousand. A code of under 14 chips cannot give as
much, and is asked for half a nat a chip."""
_DENSE_MISFIT = 0.07
"""A row of paths leaves less than this of our own signal, and typically a third of another user's."""
_REPEATING = 0.7
"""Symbols whose neighbours correlate this well repeat, so that a path looks like one a symbol later."""
_LEAST_MISFIT = 1e-3
_NOISE_DOUBT = 0.3
"""The share of the noise in a mean that is left standing, since its own estimate scatters by about that."""
_ABOVE_NOISE = 20.0
"""A path counts if its power is this many times its estimate's variance, which noise does once in 10⁸."""
_WEAKEST_PATH = 1e-3
"""As a share of the strongest path's power. Weaker ones are mostly the tails of the pulse."""


@dataclass(frozen=True)
class Paths:
    delays: range
    """In chips from the time of a symbol."""
    gains: np.ndarray
    variances: np.ndarray

    @property
    def significant(self) -> np.ndarray:
        """The delays of the paths that stand out, ascending. The strongest always does."""
        powers = np.abs(self.gains) ** 2
        floor = np.maximum(_ABOVE_NOISE * self.variances, _WEAKEST_PATH * powers.max())
        return self.delays.start + np.flatnonzero((powers > floor) | (powers == powers.max()))

    def best_row(self, count: int) -> range:
        """The ``count`` neighbouring delays that hold the most power."""
        count = min(count, len(self.delays))
        first = int(np.convolve(np.abs(self.gains) ** 2, np.ones(count), "valid").argmax())
        return self.delays[first : first + count]

    def gains_at(self, delays: range) -> np.ndarray:
        places = np.array(delays) - self.delays.start
        return np.where((places >= 0) & (places < len(self.gains)), self.gains.take(places, mode="clip"), 0)


def repeats(bits: np.ndarray) -> bool:
    return bool(abs(bits[1:] @ bits[:-1]) > _REPEATING * (len(bits) - 1))


def window_span(delays: range, chips: int) -> range:
    """The chips that a symbol reaches over paths at these delays."""
    return range(delays.start, delays.stop + chips - 1)


class MeanSymbol:
    """g, the mean of b r over windows r that are free of the carrier, and the shapes that our code gives it.

    ``windows`` cover the :func:`window_span` of ``delays``. A path adds the delayed code to g, and also our
    neighbouring symbols as far as the bits are correlated. So the model holds for equal symbols too.
    """

    def __init__(self, windows: np.ndarray, bits: np.ndarray, code: np.ndarray, delays: range) -> None:
        self._bits, self._code, self._delays = bits, code, delays
        self._mean = bits @ windows / len(bits)
        self._rest = windows * bits[:, None] - self._mean
        self._noise = float(np.vdot(self._rest, self._rest).real) / len(bits) ** 2
        reach = math.ceil((len(delays) - 1) / len(code))
        correlations = np.correlate(np.pad(bits, reach), bits) / len(bits)
        shapes = delayed_codes(np.kron(correlations, code), len(delays))
        self._shapes = shapes[reach * len(code) :][: windows.shape[1]]

    def paths(self, whiten: bool = False) -> Paths:
        """By least squares, weighted against the interference if there are windows enough to know it."""
        (count, size), shapes = self._rest.shape, self._shapes
        level = self._noise * count / size + 1e-6 * np.mean(np.abs(self._mean) ** 2) + 1e-30
        weighted = shapes / level
        if whiten and count > 1.5 * size and len(self._code) <= LONGEST_WHITENED_CODE:
            powers, axes = np.linalg.eigh(self._rest.T @ self._rest.conj() / count)
            powers += np.median(powers) * size / count + 1e-6 * level
            weighted = axes @ (axes.conj().T @ shapes / powers[:, None])
        gram = weighted.conj().T @ shapes
        inverse = np.linalg.inv(gram + 1e-6 * np.diag(gram.diagonal()))
        gains = inverse @ (weighted.conj().T @ self._mean)
        return Paths(self._delays, gains, inverse.diagonal().real / count)

    def _misfit(self, left: np.ndarray, paths: int) -> float:
        """The share of the signal in g that is ``left`` unexplained, beyond what noise accounts for."""
        noise = self._noise * (1 - paths / len(left))
        unexplained = float(np.vdot(left, left).real)
        explained = float(np.vdot(self._mean, self._mean).real) - unexplained
        unexplained = max(unexplained - noise, _NOISE_DOUBT * noise)
        return max(unexplained / (explained + unexplained + 1e-30), _LEAST_MISFIT)

    def _sparse_misfits(self) -> list[float]:
        """With the one, two, … paths that explain the most, by orthogonal matching pursuit."""
        shapes, left, misfits = self._shapes, self._mean, []
        for count in range(1, min(_FEW_PATHS, len(self._code) // 2, len(self._delays)) + 1):
            norms = np.sqrt((shapes**2).sum(axis=0)) + 1e-6
            best = (np.abs(left @ shapes) / norms).argmax()
            axis = shapes[:, best] / norms[best]
            shapes, left = shapes - np.outer(axis, axis @ shapes), left - axis * (axis @ left)
            misfits.append(self._misfit(left, count))
        return misfits

    def code_fit(self, row: int) -> tuple[bool, float]:
        """Whether the signal carries our code, and the share of it that the code leaves unexplained.

        Enough paths turn any code into any other. So either a few must do, or at most ``row`` neighbouring
        ones must leave next to nothing. By chance, K paths leave the share u with a probability of about
        Nc C(delays, K − 1) u^((Nc − K) / 2).
        """
        chips, misfits = len(self._code), self._sparse_misfits()
        evidence = max(
            (count - chips) / 2 * math.log(misfit) - math.log(chips * math.comb(len(self._delays), count - 1))
            for count, misfit in enumerate(misfits, 1)
        )
        is_ours = evidence > min(_EVIDENCE, chips / 2) or misfits[0] < _DENSE_MISFIT
        if repeats(self._bits):
            return is_ours, misfits[-1]
        best = np.array(self.paths().best_row(row)) - self._delays.start
        axes = np.linalg.qr(self._shapes[:, best])[0]
        dense = self._misfit(self._mean - axes @ (self._mean @ axes), len(best))
        return is_ours or dense < _DENSE_MISFIT, min(dense, misfits[-1])
