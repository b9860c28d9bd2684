"""The kinds of setting. Sliders, links, ``--set``, validation and the reference all come from these."""

import math
import numbers
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import Field, TypeAdapter

Value = int | float | str | tuple[float, ...] | tuple[str, ...] | None
Values = Mapping[str, Any]

# Stops within a decade that read well and include the paper's step sizes.
_LOG_STOPS = (1, 1.5, 2, 2.5, 3, 5, 7.5)


class SettingError(ValueError):
    """A setting was refused. The message names it and says what it takes.

    ``setting`` is its name, or None where no single setting is at fault.
    """

    def __init__(self, message: str, setting: str | None = None) -> None:
        super().__init__(message)
        self.setting = setting


def quoted(raw: object) -> str:
    """A user's value as one short, printable line for a message."""
    text = str(raw)
    return repr(text if len(text) <= 40 else text[:40] + "…")


@dataclass(frozen=True, kw_only=True)
class Setting:
    name: str
    label: str
    help: str
    default: Value
    symbol: str = ""
    unit: str = ""
    fold: str = ""
    """The heading under which a page folds it away, if not its usual one."""

    def takes(self) -> str:
        """The accepted values, in words."""
        raise NotImplementedError

    def _convert(self, raw: Any) -> Value:
        raise NotImplementedError

    def parse(self, raw: object) -> Any:
        """The value that ``raw``, text or a Python value, stands for."""
        try:
            return self._convert(raw.strip() if isinstance(raw, str) else raw)
        except (ValueError, TypeError, ArithmeticError):
            got = "an empty value" if str(raw).strip() == "" else quoted(raw)
            raise SettingError(f"{self.name} takes {self.takes()}, not {got}.", self.name) from None

    def text(self, value: Value) -> str:
        """The shortest text that parses back to exactly ``value``."""
        if value is None:
            return "none"
        if isinstance(value, tuple):
            return ",".join(self.text(item) for item in value)
        if isinstance(value, float):
            return repr(value + 0.0).removesuffix(".0")
        return str(value)

    @property
    def title(self) -> str:
        """Label, symbol and unit, as an axis carries them."""
        return f"{self.label} {self.symbol}".strip() + (f" ({self.unit})" if self.unit else "")


def _is_none(raw: object) -> bool:
    return raw is None or (isinstance(raw, str) and raw.lower() == "none")


def _spelt(text: str) -> str | float:
    """A number's text with a plain minus sign, or the value of a fraction such as 20/11."""
    above, slash, below = text.replace("−", "-").partition("/")
    if slash and not math.isfinite(float(below)):
        raise ValueError
    return float(above) / float(below) if slash else above


@dataclass(frozen=True, kw_only=True)
class Number(Setting):
    low: float
    high: float
    whole: bool = False
    optional: bool = False
    """Whether ``none`` is a value."""
    scale: Literal["linear", "log", "near_one"] = "linear"
    """``near_one`` moves one minus the value on a log scale, as suits a forgetting factor."""
    span: tuple[float, float] | None = None
    """The part of the range that the slider covers; typed values may go beyond it."""
    step: float = 1
    proviso: str = ""
    """A further limit that depends on other settings, and is checked with them."""

    def takes(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        limits = f"from {self.text(self.low)} to {self.text(self.high)} {self.unit}".rstrip()
        return (
            f"{kind} {limits}"
            + (", or none" if self.optional else "")
            + (f" ({self.proviso})" if self.proviso else "")
        )

    @cached_property
    def _validator(self) -> TypeAdapter[float]:
        return TypeAdapter(Annotated[float, Field(ge=self.low, le=self.high, allow_inf_nan=False)])

    def _convert(self, raw: Any) -> Value:
        if self.optional and _is_none(raw):
            return None
        if isinstance(raw, bool) or not isinstance(raw, str | numbers.Real):
            raise TypeError
        value = self._validator.validate_python(_spelt(raw) if isinstance(raw, str) else float(raw))
        if self.whole and not value.is_integer():
            raise ValueError
        return int(value) if self.whole else value + 0.0

    @cached_property
    def stops(self) -> tuple[float, ...]:
        """The values that the slider visits, ascending."""
        low, high = self.span or (self.low, self.high)
        if self.scale == "linear":
            count = math.floor((high - low) / self.step + 1e-9)
            values = [low + index * self.step for index in range(count + 1)]
        else:
            values = [stop * 10.0**decade for decade in range(-12, 12) for stop in _LOG_STOPS]
            if self.scale == "near_one":
                values = [1 - value for value in values if value >= 1e-5]
        inside = {value for value in (float(f"{value:.10g}") for value in values) if low <= value <= high}
        inside |= {low, high}
        return tuple(sorted({round(value) for value in inside} if self.whole else map(float, inside)))


@dataclass(frozen=True, kw_only=True)
class Choice(Setting):
    options: Mapping[str, str] | Callable[[], Mapping[str, str]]
    """Each value with its label; a function where added receivers can extend them."""

    def labels(self) -> Mapping[str, str]:
        return self.options() if callable(self.options) else self.options

    def takes(self) -> str:
        return "one of " + ", ".join(self.labels())

    def _convert(self, raw: Any) -> Value:
        name = ("yes" if raw else "no") if isinstance(raw, bool) else str(raw).lower()
        if name not in self.labels():
            raise ValueError
        return name


def switch(name: str, label: str, help: str, default: str = "no") -> Choice:
    return Choice(name=name, label=label, help=help, default=default, options={"no": "No", "yes": "Yes"})


def _items(raw: Any) -> list[Any]:
    if isinstance(raw, str):
        return [item.strip() for item in raw.split(",")]
    return list(raw) if isinstance(raw, Iterable) else [raw]


@dataclass(frozen=True, kw_only=True)
class NameList(Choice):
    def takes(self) -> str:
        return "a comma list of one or more of " + ", ".join(self.labels())

    def _convert(self, raw: Any) -> Value:
        chosen = {Choice._convert(self, item) for item in _items(raw)}
        if not chosen:
            raise ValueError
        return tuple(name for name in self.labels() if name in chosen)


@dataclass(frozen=True, kw_only=True)
class NumberList(Setting):
    """Distinct numbers, ascending. The empty list, spelt ``auto``, leaves the choice to the experiment."""

    most: int

    def takes(self) -> str:
        return f"a comma list of up to {self.most} numbers, or auto"

    def _convert(self, raw: Any) -> Value:
        if isinstance(raw, str) and raw.lower() == "auto":
            return ()
        items = _items(raw)
        values = {float(item.replace("−", "-") if isinstance(item, str) else item) + 0.0 for item in items}
        if len(values) > self.most or not all(map(math.isfinite, values)):
            raise ValueError
        return tuple(sorted(values))

    def text(self, value: Value) -> str:
        return "auto" if value == () else super().text(value)


@dataclass(frozen=True, kw_only=True)
class Text(Setting):
    meaning: str
    longest: int = 1000
    """In characters."""

    def takes(self) -> str:
        return f"{self.meaning}, or none"

    def _convert(self, raw: Any) -> Value:
        if _is_none(raw):
            return None
        text = str(raw)
        if not text or len(text) > self.longest or not text.isprintable():
            raise ValueError
        return text
