"""The probes that look closely at one run, or at the channel alone."""

from dataclasses import dataclass

import numpy as np

from ..analysis import metrics
from ..analysis.delays import delay_statistics
from ..link.channel import RESPONSE_TAPS, sample_rays
from ..link.pulse import TAP_NS
from ..link.scenario import Scenario, model_rays
from .bench import Bench
from .cell import Cell, Probe, Record

PROFILE_BIN_TAPS = 8
_COLUMNS_SHOWN = 8
_SINGLE_STEPS = 150
_LATER_FRAMES = 270


def frames(symbols: int) -> np.ndarray:
    """Every symbol at first, then evenly spaced ones."""
    first = min(symbols, _SINGLE_STEPS)
    return np.union1d(np.arange(first), np.linspace(first, symbols, _LATER_FRAMES + 1).round().astype(int))


def _parts(values: np.ndarray) -> np.ndarray:
    return np.stack([values.real, values.imag], axis=-1)


@dataclass(frozen=True)
class Film(Probe):
    """A run's state, frame by frame. Complex arrays end in an axis of real and imaginary part."""

    def record(self, bench: Bench, cell: Cell) -> Record:
        points, statistics = frames(bench.scenario.symbols), bench.run.statistics
        bench.observation(cell, points).record_columns = True
        trace = bench.trace(cell, points)
        passage = metrics.passage(trace.filters, statistics)
        record: Record = {
            "outputs": _parts(trace.outputs),
            "bits": bench.run.bits,
            "filters": _parts(trace.filters),
            "signature": _parts(statistics.signature),
            "sinr": passage.sinr(),
            "gains": _parts(passage.gains),
            "leaks": _parts(passage.leaks),
            "sources": statistics.sources,
            "tone_power": passage.tones**2,
            "noise_power": passage.noises,
        }
        if trace.signatures is not None:
            record["estimates"] = _parts(trace.signatures)
            record["signature_error"] = metrics.signature_error(trace.signatures, statistics.signature)
        if trace.columns is not None:
            record["columns"] = np.abs(trace.columns[:, :_COLUMNS_SHOWN])
        return record


@dataclass(frozen=True)
class FinalEstimate(Probe):
    """The signature that the receiver's estimator has reached at the end of the run."""

    def record(self, bench: Bench, cell: Cell) -> Record:
        estimates = bench.trace(cell, np.array([bench.scenario.symbols])).signatures
        assert estimates is not None
        return {
            "estimate": _parts(estimates[0]),
            "signature_error": metrics.signature_error(estimates, bench.run.statistics.signature)[0],
        }


def uncut_channel(scenario: Scenario, run: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The desired user's whole response with unit energy, and the delays and powers of its paths."""
    index = scenario.measured_index(run, scenario.desired)
    if index is None or scenario.measured is None:
        rays = model_rays(scenario.channel, scenario.seed, run, scenario.desired)
        return sample_rays(scenario.channel, rays), rays.delays_ns, np.abs(rays.gains) ** 2
    response = np.zeros(RESPONSE_TAPS, complex)
    response[: scenario.measured.taps.shape[1]] = scenario.measured.taps[index]
    return response, np.arange(RESPONSE_TAPS) * TAP_NS, np.abs(response) ** 2


@dataclass(frozen=True)
class DelayProfile(Probe):
    """The power in each nanosecond of the uncut channel, and its delay statistics."""

    def record(self, bench: Bench, cell: Cell) -> Record:
        response, delays, powers = uncut_channel(bench.scenario, bench.number)
        profile = (np.abs(response) ** 2).reshape(-1, PROFILE_BIN_TAPS).sum(axis=1)
        return {"profile": profile, **delay_statistics(delays, powers, bench.scenario.delay_spread_ns)}
