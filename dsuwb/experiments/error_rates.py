"""Uncoded, predicted and coded BER against the SNR, the users and the strength of a tone."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..analysis.crossing import Range, carried, needed
from ..analysis.tally import Tally
from ..configuration.catalogue import Settings
from ..planning.cases import settled_probe, swept, task_of
from ..planning.plan import Design, Experiment
from ..reporting.axes import BER_AXIS, Axis
from ..reporting.curves import label_of, over_points, qualified, style_of, with_metric
from ..reporting.report import Chart, Curve, Entry, Report, Table, fixed, scientific
from ..settings import SettingError
from ..simulation.task import Tallies, Task

_METRICS = ("ber_predicted", "ber", "ber_coded", "sinr_db", "diverged_runs")
_READ_OUT = {"ber_predicted": "predicted", "ber": "counted", "ber_coded": "coded"}


def stop_reason(task: Task, tally: Tally) -> str:
    if not task.is_done(tally):
        return "running"
    if tally.runs < len(task.runs):
        return "interval tight"
    return "run limit" if tally.mean("ber") > 0 else "run limit, no errors"


@dataclass(frozen=True)
class ErrorRateSweep:
    setting: str
    points: tuple[float, ...]
    axis_title: str
    read_out: str
    unit: str

    def crossing(self, curve: Curve, target: float) -> Range:
        assert curve.low is not None
        assert curve.high is not None
        find = carried if self.setting == "users" else needed
        return find(curve.x, curve.value, curve.low, curve.high, target)

    def _reading(self, curve: Curve | None, target: float) -> Entry:
        if curve is None:
            return Entry("")
        found = self.crossing(curve, target)
        if math.isfinite(found.value):
            limits = (
                f"{fixed(found.low)} to {fixed(found.high)}"
                if math.isfinite(found.high - found.low)
                else "interval leaves the sweep"
            )
            return Entry(f"{fixed(found.value)}{self.unit}", limits)
        if (curve.value_or_bound <= target).all():
            return Entry("at every point")
        easiest = curve.value[0 if self.setting == "users" else -1]
        if easiest == 0:
            return Entry("too few bits to tell")
        return Entry("not reached", f"lowest {scientific(curve.value[curve.value > 0].min())}")

    def design(self, settings: Settings) -> Design:
        points = settings["points"] or self.points
        target, tolerance = settings["target_ber"], settings["tolerance"]
        panels = {"": settings}
        if settings["both_channels"] == "yes":
            if settings["channel_file"] is not None:
                raise SettingError(
                    "both_channels takes no while channel_file replaces the models.", "both_channels"
                )
            panels = {model: settings.varied({"channel": model}) for model in ("cm1", "cm2")}
        names = (*settings["receivers"], "single_user")
        tasks = {
            (panel, name): [task_of(point, name, settled_probe(point), tolerance) for point in at_points]
            for panel, in_panel in panels.items()
            for at_points in [swept(in_panel, self.setting, points)]
            for name in names
        }

        def report(tallies: Tallies) -> Report:
            curves: dict[str, list[Curve]] = {panel: [] for panel in panels}
            readings, stops = [], []
            for (panel, name), own in tasks.items():
                series = qualified(name, channel=panel) if panel else name
                reasons = [stop_reason(task, tallies[task.key]) for task in own]
                found = {
                    metric: curve
                    for metric in _METRICS
                    for curve in over_points(points, own, tallies, metric, series, style_of(name), reasons)
                }
                if not found:
                    continue
                early = np.array([note == "interval tight" for note in found["ber"].notes], float)
                found["stopped_early"] = replace(
                    found["ber"], metric="stopped_early", value=early, low=None, high=None
                )
                found["ber"] = replace(found["ber"], mode="markers")
                found["ber_predicted"] = replace(found["ber_predicted"], mode="line")
                curves[panel] += found.values()
                label = label_of(name, panel.upper())
                readings.append([label, *(self._reading(found.get(metric), target) for metric in _READ_OUT)])
                stops.append(
                    [
                        label,
                        *(
                            _stop_entry(tallies[task.key], reason)
                            for task, reason in zip(own, reasons, strict=True)
                        ),
                    ]
                )
            return self._report(points, curves, readings, stops, target, tolerance)

        return Design([task for own in tasks.values() for task in own], report)

    def _report(
        self,
        points: tuple[float, ...],
        curves: dict[str, list[Curve]],
        readings: list,
        stops: list,
        target: float,
        tolerance: float,
    ) -> Report:
        axis = Axis(self.axis_title, ticks=points if len(points) <= 12 else ())
        charts = [
            Chart(
                f"{name}-{panel}".rstrip("-"),
                f"{title}, {panel.upper()}".rstrip(", "),
                axis,
                BER_AXIS,
                with_metric(own, *metrics),
                level=target,
            )
            for name, title, metrics in (
                ("uncoded", "Uncoded", ("ber_predicted", "ber")),
                ("coded", "With the rate-2/3 code", ("ber_coded",)),
            )
            for panel, own in curves.items()
        ]
        tables = (
            Table(
                "readout",
                f"{self.read_out} for a BER of {scientific(target)}",
                ("Receiver", "Uncoded, predicted", "Uncoded, counted", "Coded"),
                readings,
                "Interpolated between points on a log scale, with the 95% interval beside it.",
            ),
            Table(
                "stops",
                "Runs at each point, and why it stopped",
                ("Receiver", *(f"{point:g}{self.unit}".replace("-", "−") for point in points)),
                stops,
                f"Tight: all three BERs are known to ±{tolerance:.0%}. Limit: it used all the runs allowed. "
                "Clean: it used them all and saw no error.",
            ),
        )
        return Report(charts, tables, [curve for own in curves.values() for curve in own])


def _stop_entry(tally: Tally, reason: str) -> Entry:
    short = {
        "interval tight": "tight",
        "run limit": "limit",
        "run limit, no errors": "clean",
        "running": "…",
    }[reason]
    diverged = round(float(tally.mean("diverged")) * tally.runs) if tally.runs else 0
    return Entry(
        str(tally.runs),
        f"{short}, {diverged} diverged" if diverged else short,
        emphasis="bad" if diverged else "",
    )


SNR_SWEEP = ErrorRateSweep(
    "snr_db", tuple(range(2, 22, 2)), "SNR per channel symbol (dB)", "SNR needed", " dB"
)
USERS_SWEEP = ErrorRateSweep("users", (1, 3, 5, 7, 9, 11, 13, 16, 20), "Users K", "Users carried", "")
SIR_SWEEP = ErrorRateSweep("sir_db", tuple(range(-40, 5, 5)), "Signal to tone SIR (dB)", "SIR needed", " dB")

SNR = Experiment("snr", SNR_SWEEP.design)
USERS = Experiment("users", USERS_SWEEP.design, {"snr_db": 18.0})
SIR = Experiment(
    "sir",
    SIR_SWEEP.design,
    {
        "snr_db": 18.0,
        "users": 5,
        "receivers": ("full_rls", "mswf_rls", "jio_rls", "jio_rls_auto", "wl_dd", "mmse"),
    },
)
