"""A trace beside the truth: the statistics that each filter faces, and the bit that each output is about."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..core.lazy import cached_property
from ..link.pulse import TAPS_PER_CHIP
from ..link.signal import user_bits
from ..receivers.trace import Trace
from .analysis import metrics
from .analysis.numbering import Numbering, numbering_of
from .trial import Trial

_SPARE_LAGS = 2
"""A receiver's numbering may be off by the G symbols that a window reaches, and by this many more."""


@dataclass(frozen=True)
class Scoring:
    """With ``sync=blind`` the receiver chooses its windows, and cannot know the sign or number the symbols.

    The bits are then decoded differentially, and each filter is judged with its better sign. The outputs are
    aligned with the truth once, where they first follow our bits, so a later slip spoils all after it.
    """

    trial: Trial
    trace: Trace
    checkpoints: np.ndarray
    """The filter after n symbols is judged on the window of symbol n, which it is about to receive."""

    @cached_property
    def _starts(self) -> np.ndarray | None:
        starts = self.trace.starts
        return None if starts is None else starts[np.minimum(self.checkpoints, len(starts) - 1)]

    @cached_property
    def _symbols_by_lag(self) -> np.ndarray:
        """Our symbol i + lag for i from −1 on, with a row for each lag from the lowest to the highest."""
        scenario = self.trial.scenario
        bits = user_bits(scenario, self.trial.number, scenario.desired, _SPARE_LAGS + 1)
        return sliding_window_view(bits[:-1], scenario.symbols + 1)

    @cached_property
    def numbering(self) -> Numbering:
        """Which of our symbols the outputs are about, and how often that changed."""
        if self.trace.starts is None:
            return Numbering(lag=0, slips=0)
        symbols = self._symbols_by_lag
        return numbering_of(self.soft, symbols[:, 1:] * symbols[:, :-1])

    @cached_property
    def _symbol_starts(self) -> np.ndarray | None:
        """Each filter's window, counted from the symbol on which it is judged."""
        chips = self.trial.scenario.spreading_gain
        return None if self._starts is None else self._starts - self.numbering.lag * chips

    @cached_property
    def _judged(self) -> tuple[metrics.FilterResponse, np.ndarray, np.ndarray]:
        run, filters, starts = self.trial.run, self.trace.filters, self._symbol_starts
        if run.timeline is None or (starts is None and not run.moves):
            statistics = run.statistics_at(self.checkpoints)
            return metrics.filter_response(filters, statistics), statistics.signature, statistics.sources
        offsets = np.zeros_like(self.checkpoints) if starts is None else starts - run.delay
        waiting, responses, signatures = np.where(metrics.have_diverged(filters)[:, None], 0, filters), [], []
        for part in run.timeline.in_parts(self.checkpoints + self.numbering.lag, offsets, filters.shape[1]):
            own, waiting = np.split(waiting, [len(part.signature)])
            responses.append(metrics.filter_response(own, part))
            signatures.append(part.signature.copy())
        return metrics.FilterResponse.joined(responses), np.concatenate(signatures), part.sources

    @property
    def _signed_response(self) -> metrics.FilterResponse:
        return self._judged[0]

    @property
    def signature(self) -> np.ndarray:
        """p in each filter's window, shape (checkpoints, M), or (M,) if it is always the same."""
        return self._judged[1]

    @property
    def sources(self) -> np.ndarray:
        """The user and symbol behind each of the response's leaks, shape (terms, 2)."""
        return self._judged[2]

    @property
    def response(self) -> metrics.FilterResponse:
        return self._signed_response.up_to_sign() if self.trial.scenario.blind else self._signed_response

    def predicted_ber(self) -> np.ndarray:
        wrong = self.response.error_probability()
        return metrics.differential_error_probability(wrong) if self.trial.scenario.blind else wrong

    def true_responses(self) -> np.ndarray:
        """Our channel as each filter's window sees it, shape (checkpoints, L); one row if it is still."""
        run = self.trial.run
        if self._symbol_starts is None:
            return run.response_at(self.checkpoints) if run.moves else run.response[None]
        responses = run.response_at(self.checkpoints + self.numbering.lag)
        taps = np.arange(responses.shape[1]) + TAPS_PER_CHIP * (self._symbol_starts - run.delay)[:, None]
        inside = taps.clip(0, responses.shape[1] - 1)
        return np.take_along_axis(responses, inside, axis=1) * (taps == inside)

    @cached_property
    def _output_checkpoints(self) -> np.ndarray:
        """For each output, the next checkpoint, or the one before if only that has the output's window."""
        symbols = np.arange(len(self.trace.outputs))
        after = np.searchsorted(self.checkpoints, symbols).clip(max=len(self.checkpoints) - 1)
        if self._starts is None:
            return after
        before, starts = (after - 1).clip(min=0), self.trace.starts
        return np.where((self._starts[after] != starts) & (self._starts[before] == starts), before, after)

    @property
    def _symbols_on_air(self) -> np.ndarray:
        """The symbol before the first output's, and then each output's own, shape (symbols + 1,)."""
        return self._symbols_by_lag[len(self._symbols_by_lag) // 2 + self.numbering.lag]

    def expected_signs(self) -> np.ndarray:
        """The sign that Re y should have, shape (symbols,)."""
        if not self.trial.scenario.blind:
            return self.trial.run.bits
        signs = np.broadcast_to(np.where(self._signed_response.gains.real < 0, -1, 1), self.checkpoints.shape)
        return self._symbols_on_air[1:] * signs[self._output_checkpoints]

    @cached_property
    def data(self) -> np.ndarray:
        """The bit that each output decides, as ±1, shape (symbols,)."""
        if not self.trial.scenario.blind:
            return self.trial.run.bits
        return self._symbols_on_air[1:] * self._symbols_on_air[:-1]

    @cached_property
    def soft(self) -> np.ndarray:
        """Soft decisions on ``data``."""
        soft = metrics.soft_decisions(self.trace.outputs)
        return metrics.differential(soft) if self.trial.scenario.blind else soft

    def errors(self) -> np.ndarray:
        errors = metrics.bit_errors(self.soft, self.data)
        if self.trial.scenario.blind:
            errors[0] = 0  # The first symbol is only the reference for the second.
        return errors
