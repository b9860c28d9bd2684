"""The values that a search may give to one receiver's settings, taken from their declarations."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...core.settings import Choice, Number, Values
from ...planning.catalogue import Settings
from ...planning.options import is_searched
from ...planning.presets import PRESETS
from ...receivers import Receiver, Series

Candidate = tuple[tuple[str, Any], ...]
"""All of a receiver's own settings, by their short names and in their declared order."""

_RANKS = ("rank", "rank_min", "rank_max")
"""The settings that may not exceed the window M."""
_LEAST_FORGETTING = 1e-5
"""On the scale of 1 − α, this stands for α = 1. It is a memory longer than any run."""
_FEWEST_VALUES = 150
"""Rounding leaves at least this many values along a slider: finer ones only add digits to a result."""


def changed(candidate: Candidate, name: str, value: object) -> Candidate:
    return tuple((own, value if own == name else old) for own, old in candidate)


@dataclass(frozen=True)
class Scale:
    """A numeric setting as a position: 0 and 1 are its slider's ends, and its limits may lie beyond them."""

    setting: Number
    high: float
    """The highest value allowed on this link."""

    @property
    def _is_logarithmic(self) -> bool:
        """Ranks are, since the step from 1 to 2 changes more than that from 15 to 16."""
        return self.setting.scale == "log" or (self.setting.name in _RANKS and self.setting.low > 0)

    def _stretched(self, value: float) -> float:
        if self.setting.scale == "near_one":
            return -math.log(max(1 - value, _LEAST_FORGETTING))
        return math.log(value) if self._is_logarithmic else value

    @cached_property
    def _ends(self) -> tuple[float, float]:
        low, high = self.setting.span or (self.setting.low, self.setting.high)
        return self._stretched(low), self._stretched(high)

    def position(self, value: float) -> float:
        return (self._stretched(value) - self._ends[0]) / (self._ends[1] - self._ends[0])

    def value(self, position: float) -> float:
        """The allowed value nearest to a position, with no more digits than matter."""
        low, width = self.setting.low, self._ends[1] - self._ends[0]
        if position >= self.position(self.high):
            return int(self.high) if self.setting.whole else float(self.high)
        stretched = self._ends[0] + position * width
        if self.setting.scale == "near_one":
            forgotten = round(float(f"{math.exp(-stretched):.2g}"), 5)
            value = round(1 - forgotten, 5) if forgotten > _LEAST_FORGETTING else 1
        elif self._is_logarithmic:
            value = float(f"{math.exp(stretched):.{2 if width > 1 else 4}g}")
        else:
            value = round(stretched, math.ceil(math.log10(_FEWEST_VALUES / width)))
        value = min(max(value, low), self.high)
        return round(value) if self.setting.whole else value + 0.0

    def moved(self, value: float, distance: float) -> float:
        """The value at this distance. A whole number moves by at least one, unless it is at its limit."""
        moved = self.value(self.position(value) + distance)
        if self.setting.whole and moved == value:
            return int(min(max(value + math.copysign(1, distance), self.setting.low), self.high))
        return moved


def _scale(setting: Number, window: int) -> Scale:
    """A whole number stays on its slider, since a higher rank would make every run slow."""
    high = setting.span[1] if setting.whole and setting.span else setting.high
    return Scale(setting, min(high, window) if setting.name in _RANKS else high)


def is_allowed(candidate: Candidate) -> bool:
    own = dict(candidate)
    return bool(own.get("rank_min", -math.inf) <= own.get("rank_max", math.inf))


@dataclass(frozen=True)
class Space:
    series: Series
    present: Candidate
    scales: dict[str, Scale]
    options: dict[str, Sequence[str]]
    """The searched settings that are choices, each with its values."""

    @classmethod
    def of(cls, series: Series, present: Candidate, held: Iterable[str], window: int) -> "Space":
        """``held`` has the names, bare or full, of the settings that keep their present values."""
        free = [
            setting
            for setting in series.settings
            if is_searched(series, setting)
            and {setting.name, f"{series.name}.{setting.name}"}.isdisjoint(held)
        ]
        scales = {setting.name: _scale(setting, window) for setting in free if isinstance(setting, Number)}
        options = {setting.name: tuple(setting.labels()) for setting in free if isinstance(setting, Choice)}
        return cls(series, present, scales, dict(options))

    @property
    def names(self) -> list[str]:
        """The settings that are searched."""
        return [name for name, _ in self.present if name in self.scales or name in self.options]

    def work(self, candidate: Candidate) -> float:
        """The receiver's rough arithmetic for a symbol, in matrix-vector products."""
        return self.series.products(dict(candidate)) if isinstance(self.series, Receiver) else 1

    def _with(self, values: Values) -> Candidate:
        return tuple((name, values.get(name, value)) for name, value in self.present)

    def at(self, point: Iterable[float]) -> Candidate:
        """The candidate at a point of the unit cube, which has one axis for each of ``names``."""
        return self._with(
            {
                name: self.scales[name].value(position)
                if name in self.scales
                else self.options[name][int(position * len(self.options[name]))]
                for name, position in zip(self.names, point, strict=True)
            }
        )

    def presets(self) -> Iterator[Candidate]:
        """Each preset's values of the searched settings, within this link's limits."""
        for preset in PRESETS:
            defaults = Settings({"preset": preset})
            values = {name: defaults.default(f"{self.series.name}.{name}") for name in self.names}
            limited = {name: min(values[name], scale.value(math.inf)) for name, scale in self.scales.items()}
            yield self._with(values | limited)

    def at_lowest_rank(self, candidate: Candidate) -> Candidate:
        ranks = {name: scale.setting.low for name, scale in self.scales.items() if name in _RANKS}
        return self._with(dict(candidate) | ranks)

    def alternatives(self, candidate: Candidate, name: str, distances: Iterable[float]) -> list[Candidate]:
        """The candidates that differ in one setting: a number by these distances, or a choice in any way."""
        scale, value = self.scales.get(name), dict(candidate)[name]
        values = [scale.moved(value, distance) for distance in distances] if scale else self.options[name]
        others = (changed(candidate, name, other) for other in dict.fromkeys(values) if other != value)
        return list(filter(is_allowed, others))
