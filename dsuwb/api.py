"""The functions behind the package's public names."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .experiments import experiment_named
from .experiments.axes import METRIC_AXES, Axis
from .experiments.catalogue import Settings, layered, parsed
from .experiments.plan import Plan, estimation_of, own_settings
from .experiments.report import Chart, Curve, Look, Report, Row
from .figures import figure_of
from .figures.theme import THEMES
from .formats.documents import Document, read_document, result_bytes, result_kind
from .formats.sources import stored_settings
from .jobs.setup import run_to_end
from .link.pulse import tap_count, window_length
from .link.signal import windows_of
from .receivers import REGISTRY, Receiver
from .receivers.basis import code_basis
from .receivers.observation import Observation
from .settings import SettingError, quoted

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


class Result:
    """What an experiment found. :func:`run` and :func:`load_result` make it."""

    def __init__(self, document: Document, report: Report) -> None:
        self._document, self._charts = document, {chart.name: chart for chart in report.charts}

    @property
    def experiment(self) -> str:
        return self._document.experiment

    @property
    def settings(self) -> dict[str, Any]:
        """Every setting that affected the result. Pass it to :func:`run` to get the same again."""
        stored = self._document.settings
        return {name: list(value) if isinstance(value, tuple) else value for name, value in stored.items()}

    @property
    def rows(self) -> list[Row]:
        """The result table. ``pandas.DataFrame(result.rows)`` takes it as it is."""
        return list(self._document.rows)

    @property
    def figure_names(self) -> list[str]:
        return list(self._charts)

    def figure(self, name: str | None = None) -> "Figure":
        """One of the page's figures; the first if no name is given."""
        from plotly.graph_objects import Figure

        chart = self._charts.get(name) if name else next(iter(self._charts.values()), None)
        if chart is None:
            raise ValueError(f"This result's figures are {self.figure_names}; there is none for {name!r}.")
        return Figure(figure_of(chart, THEMES["light"])).update_layout(
            title=chart.title, margin_t=48, height=520, template="none"
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .csv, .json or .mat file."""
        Path(path).write_bytes(result_bytes(self._document, result_kind(Path(path))))

    def __repr__(self) -> str:
        return f"<Result {self.experiment}: {len(self._document.rows)} rows, figures {self.figure_names}>"


def document_of(plan: Plan, report: Report) -> Document:
    return Document(plan.experiment.name, plan.settings.in_use(), report.rows(), report.arrays)


def run(
    experiment: str, settings: Mapping[str, object] | str | os.PathLike[str] | None = None, /, **more: object
) -> Result:
    """Run an experiment to its end, through the same jobs and cache as the dashboard.

    ``settings`` is a mapping, a settings file or a link, and keywords go on top of it.

    >>> result = run("complexity", {"jio_rls.rank": 3}, points=[10])
    >>> [row.value for row in result.rows if (row.series, row.metric) == ("jio_rls", "multiplications")]
    [11587]
    """
    chosen = experiment_named(experiment)
    base = (
        stored_settings(settings, experiment)
        if isinstance(settings, str | os.PathLike)
        else parsed(settings or {})
    )
    plan = chosen.plan(layered(base, parsed(more)))
    report = plan.report(run_to_end(plan).tallies)
    return Result(document_of(plan, report), report)


def load_result(path: str | os.PathLike[str]) -> Result:
    """Open an exported result without simulating. It has one plain figure for each metric."""
    document = read_document(Path(path))
    curves: dict[str, list[Curve]] = {}
    for (series, metric), rows in groupby(document.rows, key=lambda row: row[:2]):
        x, value, low, high, runs = np.array([row[2:] for row in rows]).T
        siblings = curves.setdefault(metric, [])
        siblings.append(
            Curve(series, metric, Look(series, len(siblings)), x, value, low, high, runs.astype(int))
        )
    charts = [
        Chart(metric, metric, Axis("x"), METRIC_AXES.get(metric, Axis(metric)), own)
        for metric, own in curves.items()
    ]
    return Result(document, Report(charts))


@dataclass(frozen=True)
class Reception:
    """What a receiver made of an array of samples."""

    outputs: np.ndarray
    """y for each symbol, taken before that symbol's update."""
    bits: np.ndarray
    """The sign of Re y, as +1 and -1; 0 where the filter has diverged."""
    filter: np.ndarray
    """The last w, shape (M,)."""


def _vector(values: ArrayLike, name: str) -> np.ndarray:
    try:
        vector = np.ascontiguousarray(values, complex)
    except (ValueError, TypeError):
        raise SettingError(f"{name} takes an array of numbers.") from None
    if vector.ndim != 1 or not np.isfinite(vector).all() or not vector.any():
        raise SettingError(f"{name} takes a one-dimensional array of finite numbers that are not all zero.")
    return vector


def receive(
    samples: ArrayLike,
    code: ArrayLike,
    receiver: str = "wl_dd",
    settings: Mapping[str, object] | None = None,
    *,
    phase_reference: ArrayLike | None = None,
) -> Reception:
    """Run a receiver on chip-rate samples that start with the first symbol's first path.

    ``code`` is the real spreading code at any scale. ``settings`` may hold ``delay_spread_ns``, which sets
    the window M, and the receiver's and the estimator's settings. The paper's receivers expect a symbol to
    have about unit energy. Blind estimates have no phase of their own: they are aligned with
    ``phase_reference``, any rough idea of the signature of up to M samples. By default that is the code,
    which says that the first path arrives with phase zero.
    """
    series = REGISTRY.get(receiver)
    if not isinstance(series, Receiver):
        names = ", ".join(name for name, series in REGISTRY.items() if isinstance(series, Receiver))
        raise SettingError(f"receiver takes one of {names}, not {quoted(receiver)}.")
    stream, chips, chosen = (
        _vector(samples, "samples"),
        _vector(code, "code"),
        Settings(parsed(settings or {})),
    )
    if chips.imag.any() or len(chips) < 2:
        raise SettingError("code takes two or more real chips.")
    if chosen["signature"] == "known":
        raise SettingError(
            "signature takes only blind here, since your samples come without a true one.", "signature"
        )
    taps = tap_count(chosen["delay_spread_ns"])
    window = window_length(len(chips), taps)
    reference = chips if phase_reference is None else _vector(phase_reference, "phase_reference")
    if len(stream) < window or len(reference) > window:
        raise SettingError(
            f"A window has M = {window} samples: samples needs that many, and phase_reference no more."
        )

    reference = np.pad(reference, (0, window - len(reference)))
    estimation = dict(estimation_of(chosen, series))
    basis = code_basis(chips.real / np.linalg.norm(chips), taps, str(estimation["estimator.basis"]))
    windows = windows_of(stream, len(chips), window)
    observation = Observation(
        windows=windows,
        basis=basis,
        checkpoints=np.array([len(windows)]),
        power=chosen["estimator.power"],
        phase_reference=basis.gains * (reference @ basis.rotation[:, : basis.live + 1]),
        sign_reference=reference,
    )
    trace = series.run(observation, own_settings(chosen, receiver, window))
    return Reception(trace.outputs, np.sign(np.nan_to_num(trace.outputs.real)).astype(int), trace.filters[-1])
