"""A result with its pins, from which the page, the command line and Python all make their files."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...core.settings import SettingError, quoted
from ...planning.catalogue import Settings, catalogue, parsed
from ...planning.differences import differences
from ...planning.plan import Plan
from ...planning.reporting.report import Chart, Report
from ..files.documents import Document
from ..screen.lines import PIN_MARKS
from ..screen.scenes import Scene, scenes_of
from .caption import caption_of

_MAX_SETTINGS_IN_A_LABEL = 4


class PlanResult(NamedTuple):
    document: Document
    report: Report
    plan: Plan | None = None
    """None for a result that was loaded from a file."""


def _label(own: PlanResult, others: Sequence[PlanResult], otherwise: str) -> str:
    """The settings that tell ``own`` from the others. A loaded result may fall back on ``otherwise``."""
    if own.plan:
        return differences(own.plan, *(other.plan for other in others if other.plan))
    differing = [
        f"{name} = {value}"
        for name, value in own.document.settings.items()
        if any(value != other.document.settings.get(name) for other in others)
    ]
    return ", ".join(differing) if 0 < len(differing) <= _MAX_SETTINGS_IN_A_LABEL else otherwise


def hideable(scene: Scene) -> list[str]:
    """The names of the series and pins that can be hidden. A heat map has none, as it needs all its rows."""
    charts = () if scene.chart.heat else (scene.chart, *(pin.chart for pin in scene.pins))
    series = dict.fromkeys(curve.series for chart in charts for curve in chart.curves)
    return [*series, *(f"pin{pin.number + 1}" for pin in scene.pins)]


def _without(chart: Chart, series: Sequence[str]) -> Chart:
    return replace(chart, curves=[curve for curve in chart.curves if curve.series not in series])


@dataclass(frozen=True)
class Comparison:
    live: PlanResult
    pins: Sequence[PlanResult] = ()

    def document(self) -> Document:
        return replace(self.live.document, pins=[pin.document for pin in self.pins])

    def document_of(self, scene: Scene) -> Document:
        """The data of one figure."""

        def holding(result: PlanResult, *charts: Chart) -> Document:
            return replace(result.document, rows=Report(charts).rows(), arrays={})

        if scene.of_pin is not None:
            return holding(self.pins[scene.of_pin], scene.chart)
        pins = [
            holding(result, *(pin.chart for pin in scene.pins if pin.number == number))
            for number, result in enumerate(self.pins)
        ]
        return replace(holding(self.live, scene.chart), pins=pins)

    def scenes(self) -> list[Scene]:
        """A pin of the live settings themselves is not drawn."""
        labelled = [
            (number, label, pin.report)
            for number, pin in enumerate(self.pins[: len(PIN_MARKS)])
            if (label := _label(pin, [self.live], f"pin {number + 1}"))
        ]
        return scenes_of(self.live.report, labelled, _label(self.live, self.pins, ""))

    def scene(self, name: str | None = None, hide: Iterable[str] = ()) -> Scene:
        """The scene of this name, or else the first, without the series and pins in ``hide``."""
        scenes = {scene.chart.name: scene for scene in self.scenes()}
        scene = scenes.get(name or next(iter(scenes), ""))
        if scene is None:
            raise SettingError(f"This result's figures are {list(scenes)}; there is none for {quoted(name)}.")
        hidden = [hide] if isinstance(hide, str) else list(hide)
        if unknown := [name for name in hidden if name not in hideable(scene)]:
            known = ", ".join(hideable(scene)) or "nothing"
            raise SettingError(f"This chart can hide {known}, but not {quoted(unknown[0])}.")
        chart = _without(scene.chart, hidden)
        if hidden and not chart.curves:
            raise SettingError("Every curve of this chart is hidden.")
        shown = (pin for pin in scene.pins if f"pin{pin.number + 1}" not in hidden)
        return replace(
            scene, chart=chart, pins=[replace(pin, chart=_without(pin.chart, hidden)) for pin in shown]
        )

    def caption(self, scene: Scene) -> str:
        own = self.live if scene.of_pin is None else self.pins[scene.of_pin]
        return caption_of(scene, own.plan.settings if own.plan else _stored_settings(own.document))


def _stored_settings(document: Document) -> Settings | None:
    """A loaded result's settings, less any that this release does not know. None if none is left."""
    known = {name: value for name, value in document.settings.items() if name in catalogue()}
    if not known:
        return None
    settings = Settings(parsed(known))
    settings.used |= set(known)
    return settings
