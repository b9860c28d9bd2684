"""How a page shows its results. These choices are in the address, and change no number."""

import math
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields, replace

_MAX_ITEMS = 60
"""In one list. More than any page has curves, yet the address stays short."""
_PIN = re.compile(r"pin([1-9])")


@dataclass(frozen=True)
class Display:
    """Each field is a comma list of the same name in the address."""

    hide: tuple[str, ...] = ()
    """Series, and pins as ``pin1`` and so on. ``rake`` also covers ``rake/channel=cm1``."""
    band: tuple[str, ...] = ()
    """The series whose bands stay on a chart of error rates."""
    open: tuple[str, ...] = ()
    """The folded tables and charts that are unfolded."""
    zoom: tuple[str, ...] = ()
    """Each is ``chart:left:right:bottom:top``, in decades along a log axis."""

    @classmethod
    def read(cls, texts: Mapping[str, str]) -> "Display":
        lists = {kind: (item.strip() for item in texts.get(kind, "").split(",")) for kind in DISPLAY_KINDS}
        return cls(
            **{kind: tuple(dict.fromkeys(filter(None, own)))[:_MAX_ITEMS] for kind, own in lists.items()}
        )

    def as_text(self) -> dict[str, str]:
        return {kind: ",".join(items) for kind, items in asdict(self).items() if items}

    def hides(self, series: str) -> bool:
        return series in self.hide or series.partition("/")[0] in self.hide

    def hides_pin(self, index: int) -> bool:
        return f"pin{index + 1}" in self.hide

    def zoom_of(self, chart: str) -> list[float] | None:
        """Left, right, bottom and top."""
        return next((zoom_limits(item) for item in self.zoom if item.partition(":")[0] == chart), None)

    def without(self, kind: str, item: str) -> "Display":
        """Also without what else covers the item: a series' receiver, or any zoom of the same chart."""
        gone = re.split("[:/]", item)[0]
        kept = (own for own in getattr(self, kind) if own != item and own.partition(":")[0] != gone)
        return replace(self, **{kind: tuple(kept)})

    def including(self, kind: str, item: str) -> "Display":
        texts = self.without(kind, item).as_text()
        return Display.read(texts | {kind: f"{texts.get(kind, '')},{item}"})

    def after_unpinning(self, number: int) -> "Display":
        """The later pins move up a place. ``number`` counts from 1."""

        def renumbered(item: str) -> str:
            pin = _PIN.fullmatch(item)
            return f"pin{int(pin[1]) - 1}" if pin and int(pin[1]) > number else item

        return replace(self, hide=tuple(renumbered(item) for item in self.hide if item != f"pin{number}"))


DISPLAY_KINDS = tuple(field.name for field in fields(Display))


def zoom_limits(item: str) -> list[float] | None:
    """The four limits of one zoom, or None if they cannot be read."""
    try:
        limits = [float(text) for text in item.split(":")[1:]]
    except ValueError:
        return None
    return limits if len(limits) == 4 and all(map(math.isfinite, limits)) else None
