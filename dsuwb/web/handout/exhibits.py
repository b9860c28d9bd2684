"""What a published slide shows beside its words, as the data that assets/modules/handout draws."""

import base64
import gzip
import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from ...core.settings import SettingError, quoted
from ...jobs.job import Snapshot
from ...output.screen.frame import Json
from ...output.screen.lines import PIN_MARKS
from ...output.screen.scenes import Scene
from ...output.screen.theme import THEMES
from ...planning.plan import Plan
from ...planning.reporting.axes import Axis
from ...planning.reporting.report import Curve, Report
from ..encoding import encoded
from ..live.displaying import displayed_figure, shown_scenes
from ..live.frames import figure_json
from ..live.slides import SlideView
from ..live.view import history_json
from .stops import Slider, Stop, slider_of

_SLIDE_BYTES = 550_000
"""Beyond this a slider loses its outer stops. With the 2.2 MB of scripts, ten slides stay under 8 MB."""
_DIGITS = 5
_PLAYERS_ARRAYS = ("frames", "sinr", "gains")


def packed(content: bytes) -> str:
    return base64.b64encode(gzip.compress(content, mtime=0)).decode()


def _packed_json(data: Json) -> str:
    """Numbers are rounded to what a chart can show, which leaves a third of the size."""
    rounded = json.loads(encoded(data), parse_float=lambda text: float(f"{float(text):.{_DIGITS}g}"))
    return packed(encoded(rounded))


@dataclass(frozen=True)
class _Drawn:
    stop: Stop
    report: Report
    scene: Scene | None
    """None for a panel of the player."""

    @property
    def y_axis(self) -> Axis | None:
        return self.scene.chart.y if self.scene else None


def _curves_on_axis_of(start: _Drawn, drawn: list[_Drawn]) -> list[Curve]:
    """The stops share one y axis, so that the curves move and the scale does not."""
    scenes = [own.scene for own in drawn if own.scene and own.y_axis == start.y_axis]
    return [curve for scene in scenes for curve in scene.chart.curves]


@dataclass(frozen=True)
class Exhibit:
    view: SlideView

    @cached_property
    def _slider(self) -> Slider:
        return slider_of(self.view)

    @cached_property
    def _plans_by_stop(self) -> list[list[Plan]]:
        return [stop.state.plans() for stop in self._slider.stops]

    def plans(self) -> list[Plan]:
        """Each simulation once, and the slide's own first."""
        others = [] if self.view.page.exhibits else [plan for own in self._plans_by_stop for plan in own]
        return list({plan.key: plan for plan in [*self.view.plans(), *others]}.values())

    def check(self, own: Snapshot) -> None:
        """Refuse a chart or a position that the slide's own result does not have."""
        view = self.view
        if view.page.exhibits:
            self._frames(own)
            return
        charts = [chart.name for chart in view.state.plan().report(own.tallies).charts]
        charts += view.page.film_panels
        if not charts:
            raise SettingError(f"The page {view.page.name} has no chart with these settings.")
        if view.chart and view.chart not in charts:
            raise SettingError(f"Its charts are {', '.join(charts)}, and not {quoted(view.chart)}.")

    def data(self, snapshots: Mapping[str, Snapshot]) -> str:
        """From the finished jobs of ``plans``, by their keys."""
        if self.view.page.exhibits:
            return _packed_json({"figure": self._frames(*snapshots.values())})
        drawn = [
            self._drawn(*pair, snapshots)
            for pair in zip(self._slider.stops, self._plans_by_stop, strict=True)
        ]
        start = self._slider.start
        peers = _curves_on_axis_of(drawn[start], drawn)
        stops = [self._stop_json(own, peers if own.y_axis == drawn[start].y_axis else []) for own in drawn]
        while True:
            data = _packed_json(
                {"control": self._slider.label, "chart": self.view.chart, "start": start, "stops": stops}
            )
            if len(data) <= _SLIDE_BYTES or len(stops) == 1:
                return data
            stops, start = (stops[1:], start - 1) if 2 * start >= len(stops) else (stops[:-1], start)

    def _frames(self, snapshot: Snapshot) -> Json:
        figure = figure_json(self.view.chart, self.view.seed, snapshot)
        presenting = self.view.state.presenting
        if not presenting or not presenting.at:
            return figure
        positions = [f"{frame['value']:g}" for frame in figure["frames"]]
        if presenting.at not in positions:
            raise SettingError(
                f"Its slider stops at {', '.join(positions)}, and not {quoted(presenting.at)}."
            )
        return figure | {"start": positions.index(presenting.at)}

    def _drawn(self, stop: Stop, plans: list[Plan], snapshots: Mapping[str, Snapshot]) -> _Drawn:
        reports = [plan.report(snapshots[plan.key].tallies) for plan in plans]
        scenes, _ = shown_scenes(self.view.page, self.view.focus, stop.state.display, plans, reports)
        return _Drawn(stop, reports[0], scenes[0] if scenes else None)

    def _stop_json(self, drawn: _Drawn, peers: list[Curve]) -> Json:
        page, display, report = self.view.page, self.view.state.display, drawn.report
        stop = {"text": drawn.stop.text, "note": report.finding}
        if drawn.scene is None:
            read = (*_PLAYERS_ARRAYS, *page.film_panels.get(self.view.chart, ()))
            arrays = {name: array for name, array in report.arrays.items() if name in read}
            return stop | {"film": history_json(replace(report, arrays=arrays))} if arrays else stop
        chart = drawn.scene.chart
        shown = [curve for curve in peers if not display.hides(curve.series)]
        scene = replace(drawn.scene, chart=replace(chart, peers=[*chart.peers, *shown]))
        if chart.verdict:
            stop["note"] = f"{chart.verdict.text}. {chart.verdict.reason}"
        marks = list(PIN_MARKS.values())
        return stop | {
            "heading": chart.title,
            "pins": [
                f"{marks[pin.number]} {pin.label}" for pin in scene.pins if not display.hides_pin(pin.number)
            ],
            "figures": {
                name: displayed_figure(scene, own, display, page.has_legends) for name, own in THEMES.items()
            },
        }
