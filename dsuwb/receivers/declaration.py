"""How a receiver or a bound is declared, and the settings that several receivers have."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..core.settings import Choice, Number, Setting, Values
from ..link.signal import Statistics
from .observation import Observation
from .trace import Trace

MAX_RANK = 64


@dataclass(frozen=True, kw_only=True)
class Series:
    """Something that draws a curve."""

    name: str
    label: str
    summary: str
    family: str
    """Gives the colour."""
    line_style: Literal["solid", "dotted", "dash_dot"] = "solid"
    """Solid for RLS and dotted for NSG."""
    settings: tuple[Setting, ...] = ()
    """Under their short names: ``rank``, not ``jio_rls.rank``."""
    from_paper: bool = True
    version: str = ""
    """Enters the cache key of a receiver whose code the simulation's fingerprint does not cover."""


@dataclass(frozen=True, kw_only=True)
class Receiver(Series):
    run: Callable[[Observation, Values], Trace]
    estimator: Literal["conventional", "leakage", "own"] | None
    """None where the paper's estimators and their settings play no part."""
    products: Callable[[Values], float]
    """The rough work of a symbol, in M x M matrix-vector products, from which jobs are sized."""
    trained: bool = False
    """Whether it is lent as many of the first symbols as its setting ``training`` says."""


@dataclass(frozen=True, kw_only=True)
class Bound(Series):
    solve: Callable[[Statistics], np.ndarray]
    alone: bool = False
    """Whether it has the link to itself, without other users or a tone."""


def rank(default: int, name: str = "rank", label: str = "Rank", symbol: str = "D") -> Number:
    return Number(
        name=name,
        label=label,
        symbol=symbol,
        help="Columns of the transformation T; at most M.",
        default=default,
        low=1,
        high=MAX_RANK,
        whole=True,
        span=(1, 16),
        proviso="at most the window M, which is 59 by default",
    )


def step_size(
    default: float,
    name: str = "step",
    label: str = "Step",
    symbol: str = "μ",
    help: str = "Of the full-rank, MSWF and NLMS filters.",
) -> Number:
    return Number(
        name=name,
        label=label,
        symbol=symbol,
        help=help,
        default=default,
        low=1e-5,
        high=2,
        scale="log",
        span=(1e-3, 1),
    )


def constraint(default: float) -> Number:
    return Number(
        name="v",
        label="Constraint",
        symbol="v",
        help="The gain held on the estimated signature.",
        default=default,
        low=0.05,
        high=5,
        span=(0.2, 2),
        step=0.05,
    )


def forgetting(
    default: float,
    name: str = "forgetting",
    label: str = "Forgetting",
    symbol: str = "α",
    help: str = "The memory is about 1 / (1 − α) symbols.",
) -> Number:
    return Number(
        name=name,
        label=label,
        symbol=symbol,
        help=help,
        default=default,
        low=0.9,
        high=1,
        scale="near_one",
        span=(0.95, 1),
    )


DELTA = Number(
    name="delta",
    label="Regularisation",
    symbol="δ",
    help="The covariance starts as δ I.",
    default=10.0,
    low=1e-3,
    high=1e4,
    scale="log",
    span=(0.1, 1000),
)

LEAKAGE_STEP = Number(
    name="leakage_step",
    label="Estimator step",
    symbol="μ_v",
    help="Of the leakage estimator, over the mean of ‖r‖². The paper gives no value.",
    default=0.3,
    low=0.01,
    high=2,
    scale="log",
    span=(0.05, 2),
)

TRAINING = Number(
    name="training",
    label="Training symbols",
    help="Known symbols at the start; then it trusts its decisions. A blind sync lends its own decisions.",
    default=200,
    low=1,
    high=50_000,
    whole=True,
    scale="log",
    span=(1, 2000),
)

START = Choice(
    name="start",
    label="Start filter",
    help="Where adaptation begins.",
    default="ones",
    options={"ones": "All ones, as printed", "signature": "The signature"},
)
