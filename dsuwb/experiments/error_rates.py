"""Uncoded, predicted and coded BER against the SNR, the users and the strength of a tone."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ..core.settings import SettingError
from ..planning.cases import settled_probe, swept, task_of
from ..planning.catalogue import Settings
from ..planning.plan import Design, Experiment
from ..planning.reporting.axes import Axis
from ..planning.reporting.curves import BER_METRICS, ber_chart, label_of, over_points, qualified, style_of
from ..planning.reporting.estimates import half_a_run, in_view
from ..planning.reporting.findings import Measure
from ..planning.reporting.report import Curve, Entry, Report, Table, fixed, scientific
from ..planning.reporting.target_findings import Swept, leader_at_target, target_finding
from ..receivers import REGISTRY, Bound
from ..simulation.analysis.crossing import Range, carried, needed
from ..simulation.analysis.error_rates import SHARE_OF_RUNS, share_above
from ..simulation.analysis.tally import Tally
from ..simulation.task import CODED_RATES, ERROR_RATES, Tallies, Task

_METRICS = (*BER_METRICS, *CODED_RATES, *(f"{rate}_90" for rate in CODED_RATES), "sinr_db", "diverged_runs")
_COUNTED_BESIDE = {"ber_predicted": "ber", "ber_coded_predicted": "ber_coded"}
"""Each predicted rate is drawn as a line, with its count as dots."""
_READ_OUT = ("ber_predicted", "ber", "ber_coded_predicted", "ber_coded")


def stop_reason(task: Task, tally: Tally) -> str:
    if not task.is_done(tally):
        return "running"
    if tally.runs < len(task.runs):
        return "runs agree"
    return "run limit" if tally.mean("ber") > 0 else "run limit, no errors"


@dataclass(frozen=True)
class ErrorRateSweep:
    setting: str
    points: tuple[float, ...]
    axis_title: str
    read_out: str
    unit: str
    phrase: str
    """A reading in a sentence, with a place for its number."""

    def _finding(self, panels: dict[str, list[Swept]], target: float, view: str) -> str:
        """By the predicted uncoded BER, the read-out's first column. A second channel gets a clause."""
        (panel, curves), *others = panels.items()
        is_rising = self.setting == "users"
        measure = Measure(self.phrase, self.unit, is_rising, verb="carries" if is_rising else "needs")
        rate = scientific(target).removeprefix("1.0 × ")
        goal = f"an uncoded BER of {rate} in 90% of runs" if view == "90" else f"a mean uncoded BER of {rate}"
        finding = target_finding(f"For {goal},", curves, target, measure)
        if not (finding and others):
            return finding
        ((second, theirs),) = others
        finding = f"In {panel.upper()}, {finding[0].lower()}{finding[1:]}"
        if sum(not isinstance(REGISTRY[own.name], Bound) for own in theirs) < 2:
            return finding
        leader = leader_at_target(theirs, target, measure)
        return f"{finding} In {second.upper()}, {f'{leader} leads' if leader else 'no lead is settled'}."

    def _reading(self, curve: Curve, target: float, describe: Callable[[float], str]) -> Entry:
        assert curve.low is not None
        assert curve.high is not None
        rates, is_rising = curve.value_or_resolution, self.setting == "users"
        found = (carried if is_rising else needed)(curve.x, rates, curve.low, curve.high, target)
        if math.isfinite(found.value):
            return Entry(f"{fixed(found.value)}{self.unit}", _limits(found))
        if (rates <= target).all():
            return Entry("at every point")
        easiest = 0 if is_rising else -1
        if curve.value[easiest] == 0:
            return Entry("too few bits to tell")
        edge = f"{'under' if is_rising else 'over'} {fixed(curve.x[easiest], 0)}{self.unit}"
        return Entry(edge, describe(curve.value[easiest]))

    def _readings(
        self, found: dict[str, Curve], tasks: list[Task], tallies: Tallies, target: float, view: str
    ) -> Iterator[Entry]:
        for metric in _READ_OUT:
            curve = found[in_view(metric, view)]
            if view == "mean" or metric in _COUNTED_BESIDE:
                yield self._reading(curve, target, lambda rate: f"{scientific(rate)} there")
                continue
            # A run's count drops to zero in one step, while the share of runs that miss falls smoothly.
            done = [tally for task in tasks if (tally := tallies[task.key]).runs]
            value, low, high = np.array([share_above(tally.per_run(metric), target) for tally in done]).T
            least = half_a_run(np.asarray(curve.runs))
            misses = replace(curve, value=value, low=low, high=high, resolution=least)
            yield self._reading(
                misses, round(1 - SHARE_OF_RUNS, 9), lambda share: f"{share:.0%} miss it there"
            )

    def design(self, settings: Settings) -> Design:
        points = settings["points"] or self.points
        target, tolerance = settings["target_ber"], settings["tolerance"]
        view, outage_ber = settings["ber_view"], settings["outage_ber"]
        panels = {"": settings}
        if settings["both_channels"] == "yes":
            if settings["channel_file"] is not None:
                raise SettingError(
                    "both_channels takes no while channel_file replaces the models.", "both_channels"
                )
            panels = {model: settings.varied({"channel": model}) for model in ("cm1", "cm2")}
        names = (*settings["receivers"], "single_user")
        tasks = {
            (panel, name): [
                task_of(point, name, settled_probe(point), tolerance).keeping(*ERROR_RATES)
                for point in at_points
            ]
            for panel, in_panel in panels.items()
            for at_points in [swept(in_panel, self.setting, points)]
            for name in names
        }

        def report(tallies: Tallies) -> Report:
            curves: dict[str, list[Curve]] = {panel: [] for panel in panels}
            readings, stops = [], []
            predictions: dict[str, list[Swept]] = {panel: [] for panel in panels}
            for (panel, name), own in tasks.items():
                series = qualified(name, channel=panel) if panel else name
                reasons = [stop_reason(task, tallies[task.key]) for task in own]
                found = {
                    metric: curve
                    for metric in _METRICS
                    for curve in over_points(
                        points, own, tallies, metric, series, style_of(name), reasons, outage_ber
                    )
                }
                if not found:
                    continue
                early = np.array([note == "runs agree" for note in found["ber"].notes], float)
                found["stopped_early"] = replace(
                    found["ber"], metric="stopped_early", value=early, low=None, high=None
                )
                for (predicted, counted), form in product(_COUNTED_BESIDE.items(), ("", "_90")):
                    found[counted + form] = replace(found[counted + form], mode="markers")
                    found[predicted + form] = replace(found[predicted + form], mode="line")
                curves[panel] += found.values()
                with_runs = [tally for task in own if (tally := tallies[task.key]).runs]
                predictions[panel].append(Swept(name, found[in_view("ber_predicted", view)], with_runs))
                label = label_of(name, panel.upper())
                readings.append([label, *self._readings(found, own, tallies, target, view)])
                stops.append(
                    [
                        label,
                        *(
                            _stop_entry(tallies[task.key], reason)
                            for task, reason in zip(own, reasons, strict=True)
                        ),
                    ]
                )
            drawn = self._report(points, curves, readings, stops, target, tolerance, view)
            return replace(drawn, finding=self._finding(predictions, target, view))

        return Design([task for own in tasks.values() for task in own], report)

    def _report(
        self,
        points: tuple[float, ...],
        curves: dict[str, list[Curve]],
        readings: list,
        stops: list,
        target: float,
        tolerance: float,
        view: str,
    ) -> Report:
        axis = Axis(self.axis_title, ticks=points if len(points) <= 12 else ())
        charts = [
            ber_chart(
                f"{name}-{panel}".rstrip("-"),
                f"{title}, {panel.upper()}".rstrip(", "),
                axis,
                own,
                view,
                *metrics,
            )
            for name, title, metrics in (
                ("uncoded", "Uncoded", ("ber_predicted", "ber")),
                ("coded", "With the rate-2/3 code", ("ber_coded_predicted", "ber_coded")),
            )
            for panel, own in curves.items()
        ]
        drawn = [curve for chart in charts for curve in chart.curves]
        charts = [replace(chart, level=target, peers=drawn) for chart in charts]
        goal = (
            f"a BER of {scientific(target)} in 90% of runs"
            if view == "90"
            else f"a mean BER of {scientific(target)}"
        )
        tables = (
            Table(
                "readout",
                f"{self.read_out} for {goal}",
                ("Receiver", "Uncoded, predicted", "Uncoded, counted", "Coded, predicted", "Coded, counted"),
                readings,
                "Interpolated between points on a log scale, with the 95% interval beside it.",
            ),
            Table(
                "stops",
                "Runs at each point, and why it stopped",
                ("Receiver", *(f"{point:g}{self.unit}".replace("-", "−") for point in points)),
                stops,
                f"Agree: its runs put all three mean BERs within ±{tolerance:.0%}, "
                "a failed run not yet seen aside. "
                "Limit: it used all the runs allowed. "
                "Clean: it used them all and saw no error.",
                is_folded=True,
            ),
        )
        return Report(charts, tables, [curve for own in curves.values() for curve in own])


def _limits(found: Range) -> str:
    if math.isfinite(found.high - found.low):
        return f"{fixed(found.low)} to {fixed(found.high)}"
    if math.isfinite(found.low):
        return f"at least {fixed(found.low)}"
    return f"at most {fixed(found.high)}" if math.isfinite(found.high) else ""


def _stop_entry(tally: Tally, reason: str) -> Entry:
    short = {
        "runs agree": "agree",
        "run limit": "limit",
        "run limit, no errors": "clean",
        "running": "…",
    }[reason]
    diverged = tally.count("diverged")
    return Entry(
        str(tally.runs),
        f"{short}, {diverged} diverged" if diverged else short,
        emphasis="bad" if diverged else "",
    )


SNR_SWEEP = ErrorRateSweep(
    "snr_db", tuple(range(2, 22, 2)), "SNR per channel symbol (dB)", "SNR needed", " dB", "an SNR of {}"
)
USERS_SWEEP = ErrorRateSweep(
    "users", (1, 3, 5, 7, 9, 11, 13, 16, 20), "Users K", "Users carried", "", "{} users"
)
SIR_SWEEP = ErrorRateSweep(
    "sir_db", tuple(range(-40, 5, 5)), "Signal to tone SIR (dB)", "SIR needed", " dB", "an SIR of {}"
)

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
