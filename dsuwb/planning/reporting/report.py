"""What an experiment has found, in a form that the page, the command line and Python all present."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from ...core.settings import Value
from .axes import Axis

Emphasis = Literal["", "good", "bad", "open"]
Link = tuple[str, Mapping[str, Value]]
"""An experiment, and the settings with which to open it."""

LOWEST_RATE = 1e-12
"""No lower rate is printed. Links are not specified beyond it, and no count could check a prediction."""

_FEW_RUNS = 10


class Row(NamedTuple):
    """One point of a result. ``low`` and ``high`` are its 95% limits, NaN where it has none."""

    series: str
    metric: str
    x: float
    value: float
    low: float
    high: float
    runs: int


@dataclass(frozen=True)
class CurveStyle:
    label: str
    colour: str | int
    """A receiver's family, or a place in the general palette."""
    line_style: str = "solid"


@dataclass(frozen=True)
class Curve:
    series: str
    metric: str
    style: CurveStyle
    x: np.ndarray
    value: np.ndarray
    low: np.ndarray | None = None
    high: np.ndarray | None = None
    runs: np.ndarray | int = 0
    mode: Literal["line", "dotted_line", "markers", "stems", "steps"] = "line"
    """``dotted_line`` is a line with a marker on each point."""
    notes: Sequence[str] = ()
    resolution: np.ndarray | float = 0
    """For a counted rate, that of half an error."""
    effective_runs: np.ndarray | float = math.nan
    """For a mean error rate, on how many runs it rests in effect."""
    opens: Link | None = None
    """For a curve of single runs, the page that shows one of them once ``draw`` is added."""

    @classmethod
    def point(cls, series: str, metric: str, x: float, figures: Iterable[Any], runs: int = 0) -> "Curve":
        """A single row of the result, from a value and perhaps its two limits. No chart draws it."""
        value, low, high, *_ = (np.array([figure]) for figure in (*figures, math.nan, math.nan))
        return cls(series, metric, CurveStyle(series, 0), np.array([x]), value, low, high, runs)

    @property
    def is_error_free(self) -> np.ndarray:
        return (self.value == 0) & (np.asarray(self.resolution) > 0)

    @property
    def value_or_resolution(self) -> np.ndarray:
        """For a log scale, which has no place for a count of zero."""
        return np.where(self.is_error_free, self.resolution, self.value)

    @property
    def rests_on_few_runs(self) -> np.ndarray:
        return np.full(self.x.shape, self.effective_runs < np.minimum(_FEW_RUNS, self.runs / 4))

    def rows(self) -> Iterator[Row]:
        limits = (math.nan if limit is None else limit for limit in (self.low, self.high))
        columns = (column.tolist() for column in np.broadcast_arrays(self.x, self.value, *limits, self.runs))
        return (Row(self.series, self.metric, *point) for point in zip(*columns, strict=True))


@dataclass(frozen=True)
class Heat:
    """A chart's curves as the rows of a heat map."""

    y: Sequence[float]
    scale: Axis
    low_is_good: bool


@dataclass(frozen=True)
class Verdict:
    """What a chart says about a claim."""

    claim: str
    text: str
    emphasis: Emphasis
    reason: str
    elsewhere: str
    """Where another reading or statistic gives another verdict."""
    opens: Link


@dataclass(frozen=True)
class Chart:
    name: str
    title: str
    x: Axis
    y: Axis
    curves: Sequence[Curve]
    heat: Heat | None = None
    best: Sequence[tuple[float, float]] = ()
    """Points to mark."""
    level: float | None = None
    """A guide at this value."""
    cut: tuple[float, str] | None = None
    """All beyond this x is shaded, and labelled."""
    ber_view: str = ""
    """For a chart of error rates that follows the switch, its position."""
    peers: Sequence[Curve] = ()
    """Curves of other charts, whose y range this one shares."""
    of_runs: bool = False
    """Whether each curve holds single runs by their number, to be drawn as a row of dots along x."""
    verdict: Verdict | None = None


@dataclass(frozen=True)
class Entry:
    """A cell of a table."""

    text: str
    detail: str = ""
    style: CurveStyle | None = None
    emphasis: Emphasis = ""
    formula: bool = False
    opens: Link | None = None
    adopts: Mapping[str, Value] | None = None
    """A button that sets these."""
    metric: str = ""
    value: float = math.nan
    """The number behind the text, for comparing."""


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Entry | str]]
    caption: str = ""
    is_folded: bool = False
    """Whether a page shows only its title until it is asked for."""


@dataclass(frozen=True)
class Report:
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()
    undrawn: Sequence[Curve] = ()
    """Part of the result, but of no chart."""
    arrays: Mapping[str, np.ndarray] = field(default_factory=dict)
    """What does not fit the result table: the frames of a single run."""
    finding: str = ""
    """What the result comes to, in one computed sentence."""

    def curves(self) -> dict[tuple[str, str], Curve]:
        """By series and metric."""
        drawn = [curve for chart in self.charts for curve in chart.curves]
        return {(curve.series, curve.metric): curve for curve in (*drawn, *self.undrawn)}

    def rows(self) -> list[Row]:
        return [row for curve in self.curves().values() for row in curve.rows()]


def scientific(value: float) -> str:
    """As 1.2 × 10⁻³."""
    if value < LOWEST_RATE:
        return "< 10⁻¹²"
    mantissa, exponent = f"{value:.1e}".split("e")
    return f"{mantissa} × 10" + str(int(exponent)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def percent(share: float) -> str:
    return f"{100 * share:.{2 if 0 < share < 0.001 else 1 if 0 < share < 0.1 else 0}f}%"


def fixed(value: float, decimals: int = 1) -> str:
    """With a true minus sign, and no minus before zero."""
    return f"{value:z.{decimals}f}".replace("-", "−").replace("inf", "∞")


@dataclass(frozen=True)
class Remark:
    text: str
    is_warning: bool = False
    remedy: Mapping[str, Value] = field(default_factory=dict)
    """Settings that mend it: a button on the page, and ``--set`` options on the command line."""
    remedy_label: str = ""
