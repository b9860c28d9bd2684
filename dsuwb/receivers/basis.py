"""The coordinates in which the kernels work."""

from dataclasses import dataclass

import numpy as np

from ..link.pulse import code_matrix


@dataclass(frozen=True)
class CodeBasis:
    """The singular basis of C = U diag(s) V^T.

    With windows turned by U^T, C is diagonal. A channel then has one *live* coordinate for each singular
    value, and one inert coordinate for all of the start vector that C cannot see. The receivers do not
    change under such a rotation, as long as their start vectors turn with it.
    """

    rotation: np.ndarray
    """U, real, shape (M, M). Its first ``live`` columns span the range of C."""
    gains: np.ndarray
    """Shape (live + 1,): the signature is gains * coordinates. The last gain is zero."""
    to_coordinates: np.ndarray
    """Shape (live + 1, L): the coordinates of a response."""
    start: np.ndarray
    """The coordinates of h = (1, 0, ..., 0). Its inner product with others gives their first tap."""
    of_taps: bool

    @property
    def live(self) -> int:
        return len(self.gains) - 1

    @property
    def first_signature(self) -> np.ndarray:
        """The signature of the start vector, which is the code itself, shape (M,)."""
        return self.rotation[:, : self.live] @ (self.gains * self.start)[:-1]

    def coordinates(self, response: np.ndarray) -> np.ndarray:
        """Those of the unit-norm response: h itself in the tap basis, C h in the chip basis."""
        coordinates = self.to_coordinates @ response
        return coordinates / np.linalg.norm(response if self.of_taps else coordinates)


def code_basis(code: np.ndarray, taps: int, kind: str) -> CodeBasis:
    """``kind`` is ``taps`` for the paper's estimate of h, ``chips`` for an orthonormal basis of C's range."""
    matrix = code_matrix(code, taps)
    powers, rotation = np.linalg.eigh(matrix @ matrix.T)
    powers, rotation = powers[::-1], np.ascontiguousarray(rotation[:, ::-1])
    live = int((powers > 1e-12 * powers[0]).sum())
    seen = rotation[:, :live].T @ matrix
    if kind == "chips":
        gains, unseen = np.ones(live), np.zeros(taps)
    else:
        gains = np.sqrt(powers[:live])
        seen /= gains[:, None]
        unseen = np.eye(1, taps)[0] - seen[:, 0] @ seen
        length = np.linalg.norm(unseen)
        unseen = unseen / length if length > 1e-7 else np.zeros(taps)
    to_coordinates = np.vstack([seen, unseen])
    start = to_coordinates[:, 0] / np.linalg.norm(to_coordinates[:, 0])
    return CodeBasis(rotation, np.append(gains, 0), to_coordinates, start, kind == "taps")
