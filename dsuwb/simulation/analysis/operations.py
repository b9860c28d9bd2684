"""The paper's Table II (Section VI-A): complex operations for each symbol, as printed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple


class Sizes(NamedTuple):
    """The paper's letters: window, taps, rank, JIO-NSG's iterations c_max, and the estimator's power."""

    M: int
    L: int
    D: int
    c: int
    m: int


@dataclass(frozen=True)
class Count:
    formula: str
    at: Callable[[Sizes], int]


@dataclass(frozen=True)
class Operations:
    additions: Count
    multiplications: Count


RECEIVER_OPERATIONS = {
    "full_nsg": Operations(
        Count("M^2+3M-1", lambda s: s.M**2 + 3 * s.M - 1),
        Count("2M^2+4M+5", lambda s: 2 * s.M**2 + 4 * s.M + 5),
    ),
    "full_rls": Operations(
        Count("5M^2+2M+1", lambda s: 5 * s.M**2 + 2 * s.M + 1),
        Count("5M^2+3M+1", lambda s: 5 * s.M**2 + 3 * s.M + 1),
    ),
    "mswf_nsg": Operations(
        Count("DM^2+(2D+2)M-2D^2-2", lambda s: s.D * s.M**2 + (2 * s.D + 2) * s.M - 2 * s.D**2 - 2),
        Count(
            "(D+1)M^2+(4D+2)M-2D^2+4D+5",
            lambda s: (s.D + 1) * s.M**2 + (4 * s.D + 2) * s.M - 2 * s.D**2 + 4 * s.D + 5,
        ),
    ),
    "mswf_rls": Operations(
        Count("DM^2+(2D+2)M+2D^2-D", lambda s: s.D * s.M**2 + (2 * s.D + 2) * s.M + 2 * s.D**2 - s.D),
        Count(
            "(D+1)M^2+(4D+2)M+2D^2+3D+1",
            lambda s: (s.D + 1) * s.M**2 + (4 * s.D + 2) * s.M + 2 * s.D**2 + 3 * s.D + 1,
        ),
    ),
    "jio_nsg": Operations(
        Count("c_max(6DM+3M+4D-2)", lambda s: s.c * (6 * s.D * s.M + 3 * s.M + 4 * s.D - 2)),
        Count("c_max(8DM+4M+7D+11)", lambda s: s.c * (8 * s.D * s.M + 4 * s.M + 7 * s.D + 11)),
    ),
    "jio_rls": Operations(
        Count("DM^2+3DM+4D^2-4D", lambda s: s.D * s.M**2 + 3 * s.D * s.M + 4 * s.D**2 - 4 * s.D),
        Count("DM^2+6DM+4D^2+15D+1", lambda s: s.D * s.M**2 + 6 * s.D * s.M + 4 * s.D**2 + 15 * s.D + 1),
    ),
}

ESTIMATOR_OPERATIONS = {
    "conventional": Operations(
        Count(
            "(m+1)M^2L-(m+1)ML+2M^2+L^2+L-1",
            lambda s: (s.m + 1) * s.M * s.L * (s.M - 1) + 2 * s.M**2 + s.L**2 + s.L - 1,
        ),
        Count(
            "(m+1)M^2L+3M^2+L^2+2M+1", lambda s: (s.m + 1) * s.M**2 * s.L + 3 * s.M**2 + s.L**2 + 2 * s.M + 1
        ),
    ),
    "leakage": Operations(
        Count("L^2M+3mML-(m-1)L-1", lambda s: s.L**2 * s.M + 3 * s.m * s.M * s.L - (s.m - 1) * s.L - 1),
        Count("L^2M+4mML+L^2", lambda s: s.L**2 * s.M + 4 * s.m * s.M * s.L + s.L**2),
    ),
    "ry": Operations(
        Count("(m+1)M^2L-(m+1)ML+L^2+L-1", lambda s: (s.m + 1) * s.M * s.L * (s.M - 1) + s.L**2 + s.L - 1),
        Count("(m+1)M^2L+L^2", lambda s: (s.m + 1) * s.M**2 * s.L + s.L**2),
    ),
}
