"""The probes behind the Monte Carlo curves."""

import time
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ...link.coding import CODES
from ...link.scenario import Purpose, Scenario, coin_tosses
from ...receivers import REGISTRY, Receiver
from ...receivers.observe import observe
from ...receivers.trace import Trace
from ..analysis import metrics
from ..probe import Probe, Record, ScoringProbe
from ..receiver_setup import ReceiverSetup
from ..scoring import Scoring
from ..trial import Trial

_BER_BINS = 15
_SETTLED_SAMPLES = 24


@lru_cache(maxsize=64)
def checkpoints(symbols: int) -> np.ndarray:
    """At most about a hundred round symbol counts, denser at the start, where curves are steep."""
    spacing = next(step for step in (1, 2, 5, 10, 25, 50, 100, 250, 500) if symbols <= 100 * step)
    early = np.arange(1, 5) * spacing // 5
    return np.union1d(np.append(early[early > 0], symbols), np.arange(spacing, symbols, spacing))


@lru_cache(maxsize=64)
def bin_edges(symbols: int) -> np.ndarray:
    """The edges of the stretches over which errors are counted."""
    return np.arange(_BER_BINS + 1) * symbols // _BER_BINS


def _channel_mse(scoring: Scoring, setup: ReceiverSetup, estimates: np.ndarray) -> np.ndarray:
    trial = scoring.trial
    basis = trial.observation(setup, scoring.checkpoints).basis
    truth = basis.coordinates(scoring.true_responses())
    return metrics.channel_mse(estimates, truth, up_to_phase=trial.scenario.blind)


def filter_record(scoring: Scoring, setup: ReceiverSetup) -> Record:
    """All that follows from the filters and the estimates, at each checkpoint."""
    trace, response = scoring.trace, scoring.response
    record: Record = {
        "sinr": response.sinr(),
        "output_sinr": response.output_sinr(),
        "ber_predicted": scoring.predicted_ber(),
        "gain": response.gains.real,
    }
    if len(trace.filters) < len(scoring.checkpoints):
        record = {name: np.repeat(value, len(scoring.checkpoints)) for name, value in record.items()}
    if trace.signatures is not None:
        record["signature_error"] = metrics.signature_error(trace.signatures, scoring.signature)
    if trace.coordinates is not None and dict(setup.estimation)["signature"] == "blind":
        record["channel_mse"] = _channel_mse(scoring, setup, trace.coordinates)
    if trace.ranks is not None:
        record["rank"] = trace.ranks
    return record


def _diverged(trace: Trace) -> float:
    return float(metrics.have_diverged(trace.filters)[-1])


@dataclass(frozen=True)
class OverTime(ScoringProbe):
    """Every metric against the symbols received, and the run's BER over the symbols after ``settle``."""

    settle: int = 0

    def checkpoints(self, scenario: Scenario) -> np.ndarray:
        return checkpoints(scenario.symbols)

    def score(self, scoring: Scoring, setup: ReceiverSetup) -> Record:
        errors, edges = scoring.errors(), bin_edges(scoring.trial.scenario.symbols)
        counted = np.add.reduceat(errors, edges[:-1]) / (edges[1:] - edges[:-1])
        record = filter_record(scoring, setup) | {
            "ber": counted,
            "ber_settled": errors[self.settle :].mean(),
            "diverged": _diverged(scoring.trace),
        }
        if scoring.trial.scenario.blind:
            record["slips"] = scoring.numbering.slips
        return record


@lru_cache(maxsize=16)
def _coded_message(code: str, seed: int, run: int, symbols: int) -> tuple[np.ndarray, np.ndarray]:
    """The message and its codeword. Cached, since all receivers and points of a sweep are sent the same."""
    message = coin_tosses(seed, run, Purpose.MESSAGE, 0, CODES[code].message_length(symbols)).astype(int)
    return message, CODES[code].encode(message)


@lru_cache(maxsize=64)
def _settled_checkpoints(symbols: int, settle: int) -> np.ndarray:
    """The middles of equal stretches after ``settle``, and the end."""
    middles = settle + (2 * np.arange(_SETTLED_SAMPLES) + 1) * (symbols - settle) // (2 * _SETTLED_SAMPLES)
    return np.append(np.unique(middles), symbols)


@dataclass(frozen=True)
class Settled(ScoringProbe):
    """Error rates over the symbols after ``settle``, and all else for the last filter."""

    settle: int
    code: str

    def message_bits(self, symbols: int) -> int:
        return CODES[self.code].message_length(symbols - self.settle)

    def checkpoints(self, scenario: Scenario) -> np.ndarray:
        return _settled_checkpoints(scenario.symbols, self.settle)

    def score(self, scoring: Scoring, setup: ReceiverSetup) -> Record:
        over_time = {name: np.asarray(value) for name, value in filter_record(scoring, setup).items()}
        soft, bits = scoring.soft[self.settle :], scoring.data[self.settle :]
        record: Record = {name: value[-1] for name, value in over_time.items()}
        return record | {
            "ber_predicted": over_time["ber_predicted"][:-1].mean(),
            "ber": scoring.errors()[self.settle :].mean(),
            "ber_coded": self._coded_error_rate(scoring.trial, soft, bits),
            "ber_coded_predicted": self._predicted_coded_rates(scoring, over_time)[:-1].mean(),
            "diverged": _diverged(scoring.trace),
        }

    def _predicted_coded_rates(self, scoring: Scoring, over_time: dict[str, np.ndarray]) -> np.ndarray:
        """The coded BER at each checkpoint. For differential bits, the SINR follows from the uncoded BER."""
        from scipy.special import erfcinv

        is_differential = scoring.trial.scenario.blind
        sinr = erfcinv(2 * over_time["ber_predicted"]) ** 2 if is_differential else over_time["sinr"]
        return CODES[self.code].predicted_ber(sinr)

    def _coded_error_rate(self, trial: Trial, soft: np.ndarray, sent: np.ndarray) -> float:
        """The data bits are the codeword times a scrambler, which the decoder undoes.

        Drawing the bits and the message, and letting the scrambler follow, is the same experiment as
        drawing the scrambler; and so every code sees the very same runs.
        """
        message, codeword = _coded_message(self.code, trial.scenario.seed, trial.number, len(sent))
        scrambler = codeword * sent[: len(codeword)]
        decoded = CODES[self.code].decode(soft[: len(codeword)] * scrambler)
        return np.count_nonzero(decoded != message) / len(message)


@dataclass(frozen=True)
class LastSinr(ScoringProbe):
    """Of all that ``OverTime`` records, only the last SINR and whether the run has diverged by then."""

    def checkpoints(self, scenario: Scenario) -> np.ndarray:
        return checkpoints(scenario.symbols)

    def score(self, scoring: Scoring, setup: ReceiverSetup) -> Record:
        return {"sinr": scoring.response.sinr()[-1], "diverged": _diverged(scoring.trace)}


@dataclass(frozen=True)
class Timing(Probe):
    """Processor time for a symbol, of the receiver and of its estimator."""

    cacheable = False

    def record(self, trial: Trial, setup: ReceiverSetup) -> Record:
        receiver, symbols = REGISTRY[str(setup.series)], trial.scenario.symbols
        assert isinstance(receiver, Receiver)

        if trial.scenario.blind:  # The synchroniser is no part of what is compared with Table II.
            trial = Trial(replace(trial.scenario, sync="borrowed"), trial.number)

        def seconds(signature: str) -> float:
            estimation = dict(setup.estimation) | {"signature": signature}
            observation = observe(trial.scenario, trial.run, estimation, np.array([symbols]))
            _ = observation.rotated_windows
            start = time.perf_counter()
            receiver.run(observation, dict(setup.settings))
            return time.perf_counter() - start

        # The least of three leaves out compilation and the moments when another thread had the core.
        alone, summed = (
            min(seconds(signature) for _ in range(3)) * 1e6 / symbols for signature in ("known", "blind")
        )
        return {"receiver_us": alone, "summed_us": summed}


_AFTER_EVENT = (0, 1, 2, 5, 10, 15, 20, 30, 40, 50, 60, 80, 100, 125, 150, 175, 200, 225, 250)


def last_undisturbed(scenario: Scenario) -> int:
    """The last symbol whose window the event does not reach."""
    assert scenario.change is not None
    return max(0, scenario.change.at - scenario.neighbours - 1)


def steady_from(scenario: Scenario) -> int:
    """Where the last quarter of the time after the event begins, or of the run if it has none."""
    return scenario.symbols - (scenario.symbols - (scenario.change.at if scenario.change else 0)) // 4


@dataclass(frozen=True)
class ThroughEvent(OverTime):
    """``OverTime`` with more checkpoints after the event, the SINR just before it, and the steady SINR."""

    def checkpoints(self, scenario: Scenario) -> np.ndarray:
        points = checkpoints(scenario.symbols)
        if scenario.change is None:
            return points
        near = np.append(last_undisturbed(scenario), np.add(scenario.change.at, _AFTER_EVENT))
        return np.union1d(points, near[near < scenario.symbols])

    def score(self, scoring: Scoring, setup: ReceiverSetup) -> Record:
        record, scenario = super().score(scoring, setup), scoring.trial.scenario
        points, sinr = scoring.checkpoints, np.asarray(record["sinr"])
        if scenario.change is not None:
            record["sinr_before"] = sinr[points == last_undisturbed(scenario)][0]
        return record | {"sinr_steady": sinr[points >= steady_from(scenario)].mean()}
