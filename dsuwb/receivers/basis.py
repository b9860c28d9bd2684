"""The coordinates in which the kernels work."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from ..link.pulse import TAPS_PER_CHIP, chip_sampler, code_matrix
from .algebra.layout import packed, tiled
from .algebra.matrix import packed_products, unpacked_products


@dataclass(frozen=True)
class CodeBasis:
    """The singular basis of C = P_r S_e = U diag(s) Vᵀ, the matrix of the paper's (26).

    With windows rotated by Uᵀ, C is diagonal. A channel then has one *live* coordinate for each singular
    value, and one inert coordinate for all of the start vector that C cannot see. The receivers do not
    change under such a rotation, as long as their start vectors rotate too.
    """

    rotation: np.ndarray
    """U, real, shape (M, M). Its first ``live`` columns span the range of C."""
    gains: np.ndarray
    """Shape (live + 1,): the signature is gains * coordinates. The last gain is zero."""
    to_coordinates: np.ndarray
    """Shape (live + 1, L): the coordinates of a response."""
    start: np.ndarray
    """The coordinates of the single tap at which the estimators start: the first, unless it is moved."""
    of_taps: bool

    @property
    def live(self) -> int:
        return len(self.gains) - 1

    @property
    def first_signature(self) -> np.ndarray:
        """The signature of the start vector: the code, delayed to that tap. Shape (M,)."""
        return self.rotation[:, : self.live] @ (self.gains * self.start)[:-1]

    @cached_property
    def to_chips(self) -> np.ndarray:
        """Shape (chips, live + 1): from coordinates to the channel as the chip-rate samples see it."""
        seen = self.to_coordinates[:-1]
        live = chip_sampler(seen.shape[1]) @ seen.T / np.vecdot(seen, seen)
        return np.pad(live, ((0, 0), (0, 1)))

    def starting_at(self, chip: int) -> "CodeBasis":
        """The same basis, for estimators that start at the first tap of this chip of the window."""
        seen = self.to_coordinates[:-1]
        tap = min(TAPS_PER_CHIP * chip, seen.shape[1] - 1)
        to_coordinates, start = _with_start(seen, tap, self.of_taps)
        return replace(self, to_coordinates=to_coordinates, start=start)

    @cached_property
    def real_subspace(self) -> np.ndarray:
        """Rows that span the range of C, for interleaved real and imaginary parts, shape (2 live, 2M)."""
        rows = np.zeros((2 * self.live, 2 * len(self.rotation)))
        rows[::2, ::2] = rows[1::2, 1::2] = self.rotation[:, : self.live].T
        return rows

    @cached_property
    def packed_gains(self) -> np.ndarray:
        return packed(self.gains)

    @cached_property
    def _complex_coordinates(self) -> np.ndarray:
        return self.to_coordinates.T.astype(complex)

    @cached_property
    def _tiles(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Uᵀ, U and U diag(s)."""
        code = self.rotation[:, : self.live] * self.gains[:-1]
        return tiled(self.rotation.T), tiled(self.rotation), tiled(code)

    def rotated(self, windows: np.ndarray) -> np.ndarray:
        """Uᵀ r, packed, for windows of shape (symbols, M)."""
        return packed_products(self._tiles[0], windows)

    def unrotated(self, rotated: np.ndarray) -> np.ndarray:
        """U x for packed vectors x, shape (..., M)."""
        return unpacked_products(self._tiles[1], rotated, len(self.rotation))

    def signatures(self, coordinates: np.ndarray) -> np.ndarray:
        """p̂ = C ĥ over the window's samples, for packed coordinates of ĥ, shape (..., M)."""
        return unpacked_products(self._tiles[2], coordinates, len(self.rotation))

    def coordinates(self, response: np.ndarray) -> np.ndarray:
        """The coordinates of responses h, shape (..., L), scaled to ‖h‖ = 1, or to ‖C h‖ = 1 for chips."""
        coordinates = response @ self._complex_coordinates
        whole = response if self.of_taps else coordinates
        return coordinates / np.sqrt(np.vecdot(whole, whole).real)[..., None]


def code_basis(code: np.ndarray, taps: int, kind: str) -> CodeBasis:
    """``kind`` is ``taps`` for the paper's estimate of h, ``chips`` for an orthonormal basis of C's range."""
    return _code_basis(tuple(code.tolist()), taps, kind)


@lru_cache(maxsize=16)
def _code_basis(code: tuple[float, ...], taps: int, kind: str) -> CodeBasis:
    """Cached, since the points of a sweep share their runs' codes. Nobody may write to its arrays."""
    matrix = code_matrix(np.array(code), taps)
    powers, rotation = np.linalg.eigh(matrix @ matrix.T)
    powers, rotation = powers[::-1], np.ascontiguousarray(rotation[:, ::-1])
    live = int((powers > 1e-12 * powers[0]).sum())
    seen = rotation[:, :live].T @ matrix
    gains = np.sqrt(powers[:live]) if kind == "taps" else np.ones(live)
    to_coordinates, start = _with_start(seen / gains[:, None], 0, kind == "taps")
    return CodeBasis(rotation, np.append(gains, 0), to_coordinates, start, kind == "taps")


def _with_start(seen: np.ndarray, tap: int, of_taps: bool) -> tuple[np.ndarray, np.ndarray]:
    """``to_coordinates`` and ``start``, from the live rows. The inert row is what C cannot see of the tap."""
    unseen = np.eye(1, seen.shape[1], tap)[0] - seen[:, tap] @ seen
    length = np.linalg.norm(unseen)
    unseen = unseen / length if of_taps and length > 1e-7 else np.zeros_like(unseen)
    to_coordinates = np.vstack([seen, unseen])
    return to_coordinates, to_coordinates[:, tap] / np.linalg.norm(to_coordinates[:, tap])
