"""Following a signal from its seed to both its ends, in timing, carrier and channel."""

import copy
from dataclasses import dataclass

import numpy as np

from ..synchroniser.placement import delayed_codes
from .acquisition import Seed, Target
from .carrier import carrier_phases, decided, is_bpsk, running_mean
from .channel import window_span
from .clock import Clock
from .waveform import Waveform

_FIRST_STEP, _LONGEST_STEP, _STEP_GROWTH = 8, 64, 1.3
"""Symbols between two updates. The first steps are short, since the clock's rate is still unknown."""
_MEMORY = 512
"""Symbols over which the channel and the interference are averaged while they stand still."""
_RECENT = 128
"""Symbols from which the carrier of the latest step is taken."""
_LOADING = 4.0
"""White noise worth this many symbols a finger is added to the interference, so a young filter is a RAKE."""
_SLOPE = 0.7
"""The slope of a filtered pulse, a chip from its peak: 0.79 for a raised cosine and 0.5 for a triangle."""
GAIN_REACH = 8
"""Symbols on each side from which the amplitude is taken, lest a gain step be learnt as interference."""
_MOST_EVIDENCE = 5.0
"""No single symbol weighs more than this, in nats, for or against the signal being there."""
_GONE = 14.0
"""The signal has ended once the evidence has fallen by this many nats, which takes three symbols at least."""
_EDGE_DOUBT = 3.0
"""A signal is taken to reach the end of the searched time unless more evidence than this is against it."""
_HUMBLE = 0.7
"""Only this share of the measured strength is expected, since a seed is picked where noise has helped it."""
_FADED, _FAINT_SNR = 3.0, 6.0
"""So that a strong signal may fade, only a third of its strength is expected, or 8 dB if that is more."""
_ALIAS_GAIN = 1.1
"""Half a cycle a symbol away the true carrier gives 1.57 times the amplitude, and a false one 0.64 times."""


@dataclass(frozen=True)
class Track:
    """Consecutive symbols. The first and last lie just outside the signal, or the file's ends cut them."""

    times: np.ndarray
    carriers: np.ndarray
    outputs: np.ndarray
    """z of the tracker's own filter, with the carrier's phase still on it."""
    rake: np.ndarray
    """The same of a RAKE. The tracker's filter is one, unless the seed needs whitening."""
    strengths: np.ndarray
    """How far each symbol stands out from what else its window holds: 1 on average for noise."""
    clock_error: tuple[float, float]
    """By how much the chips come faster than stated, as a share, and that figure's standard error."""
    seed: Seed


class _Combiner:
    """w = K⁻¹ p over the fingers or the chips of a window, learnt from decided symbols, with wᴴp = 1."""

    def __init__(self, inputs: np.ndarray, symbols: np.ndarray, despreader: np.ndarray | None) -> None:
        self._is_despread, self._count = despreader is not None, len(inputs)
        self._white = np.eye(inputs.shape[1]) if despreader is None else despreader.T @ despreader
        """The covariance that white noise gives the inputs."""
        self.mean = symbols.conj() @ inputs / len(inputs)
        scale = np.linalg.norm(self.mean) + 1e-30
        rest = (inputs - np.outer(symbols, self.mean)) / scale
        self.mean = self.filter = self.mean / scale
        self._covariance = rest.T @ rest.conj() / len(rest)
        if not self._is_despread:  # A RAKE's output would show the loud users, and not the noise to load by.
            self._solve(0)
        self._solve(np.vdot(self.filter, self._covariance @ self.filter).real)

    def _solve(self, output_noise: float) -> None:
        size, powers = len(self.mean), np.abs(self.mean) ** 2
        level = (output_noise + 1e-4) / (np.vdot(self.filter, self.filter).real + 1e-30)
        self._inverse = np.linalg.inv(self._covariance + level * _LOADING * size / self._count * np.eye(size))
        self._signature = self.mean
        if self._is_despread:  # A finger that holds little more than its estimate's noise is left out.
            noise = np.minimum(2 * self._covariance.diagonal().real / self._count, powers.max() / 2)
            self._signature = self.mean * np.maximum(1 - noise / (powers + 1e-30), 0)
        whitened = self._inverse @ self._signature
        self._snr = np.vdot(self._signature, whitened).real + 1e-30
        self.filter = whitened / self._snr

    def strengths(self, inputs: np.ndarray) -> np.ndarray:
        """How much of each whitened input lies along p: exponential with mean 1 without us, at any gain."""
        energies = np.vecdot(inputs, inputs @ self._inverse.T).real + 1e-30
        outputs = inputs @ self.filter.conj()
        along = np.abs(outputs) ** 2 * self._snr
        beside = np.maximum(energies - along, 1e-3 * energies)
        # When the interference falls silent too, K⁻¹ crowds the noise into fewer directions, and p is one of
        # them. That is allowed for as far as whitening amplifies an input as it would white noise.
        size, whitened_noise = len(self.mean), np.vdot(self._white, self._inverse).real
        crowding = np.vdot(self.filter, self._white @ self.filter).real * self._snr * size / whitened_noise
        usual = np.vdot(self._covariance, self._inverse).real / (np.trace(self._covariance).real + 1e-30)
        rest = inputs - np.outer(outputs, self._signature)
        amplified = np.log(beside / (np.vecdot(rest, rest).real * usual + 1e-30))
        whiteness = amplified / max(np.log(whitened_noise / (np.trace(self._white) * usual + 1e-30)), 0.1)
        return (size - 1) * np.log1p(along / beside / max(crowding, 1) ** np.clip(2 * whiteness - 0.5, 0, 1))

    def _slope(self) -> np.ndarray:
        """How the inputs change as the signal comes a chip later, without the part that looks like a gain."""
        padded = np.pad(self._signature, 1)
        slope = _SLOPE * (padded[:-2] - padded[2:])
        return slope - self._signature * np.vdot(self.filter, slope)

    def lateness(self, inputs: np.ndarray, symbols: np.ndarray) -> tuple[float, float]:
        """By how many chips these symbols came late, and that figure's variance."""
        slope = self._slope()
        detector = self._inverse @ slope
        errors = (inputs * symbols.conj()[:, None] - self.mean) @ detector.conj()
        each = errors.real / (np.vdot(slope, detector).real + 1e-30)
        return float(np.clip(each.mean(), -0.5, 0.5)), float(each.var() / len(each))

    def learn(self, inputs: np.ndarray, symbols: np.ndarray, lateness: float) -> None:
        """The lateness is taken out first: the clock has to follow it, and not the channel."""
        count, error = len(inputs), np.mean(np.abs(inputs @ self.filter.conj() - symbols) ** 2)
        mean = symbols.conj() @ inputs / count
        rest, change = inputs - np.outer(symbols, mean), mean - lateness * self._slope() - self.mean
        share = count / (self._count + count)
        # A change of more than twice what noise would make is a moving channel, and is followed at once.
        surprise = np.vdot(change, self._inverse @ change).real * count * (1 - share) / len(mean)
        self.mean = self.mean + max(share, 1 - 2 / (surprise + 1e-30)) * change
        self._covariance = (1 - share) * self._covariance + share * rest.T @ rest.conj() / count
        self._count = min(self._count + count, _MEMORY)
        self._solve(float(error))


def _presence_evidence(strengths: np.ndarray, usual: float) -> np.ndarray:
    """The log-likelihood ratio of a Rice distribution against a Rayleigh one, for each symbol."""
    from scipy.special import i0e

    snr = max(min(_HUMBLE * (usual - 1), max(_FAINT_SNR, usual / _FADED)), 0.5)
    argument = 2 * np.sqrt(snr * strengths)
    return np.clip(np.log(i0e(argument)) + argument - snr, -_MOST_EVIDENCE, _MOST_EVIDENCE)


class _Tracker:
    """Symbols are counted from the middle of the seed."""

    def __init__(self, waveform: Waveform, target: Target, seed: Seed) -> None:
        self._waveform, self._chips, self._seed = waveform, target.chips, seed
        self._span = window_span(seed.fingers, target.chips)
        self._despreader = None if seed.needs_whitening else delayed_codes(target.code, len(seed.fingers))
        inputs = self._inputs(waveform.windows(seed.times, target.chips, self._span, seed.carrier))
        self._combiner = _Combiner(inputs, seed.symbols, self._despreader)
        self._strength = float(self._combiner.strengths(inputs).mean())
        self._seed_outputs, count = inputs @ self._combiner.filter.conj(), len(seed.times)
        period = (seed.times[-1] - seed.times[0]) / (count - 1)
        self.clock = Clock(
            seed.times[count // 2],
            period,
            target.chips,
            0.5 / count,
            waveform.is_chip_rate,
            seed.needs_whitening,
        )

    def _inputs(self, windows: np.ndarray) -> np.ndarray:
        return windows if self._despreader is None else windows @ self._despreader

    def _has_jumped(self, windows: np.ndarray, combiner: _Combiner, symbols: np.ndarray) -> np.ndarray:
        """Whether the carrier lies half a cycle a symbol from the one followed, which z² cannot show."""
        if self._despreader is None:
            return np.zeros(len(windows), bool)
        turns = np.exp(1j * np.pi * np.outer(self._span, [0, -1, 1]) / self._chips)
        outputs = windows @ (turns * (self._despreader @ combiner.filter)[:, None]).conj()
        own, *others = (running_mean(column * symbols.conj(), GAIN_REACH) for column in outputs.T)
        chance = 3 * np.std(outputs[:, 0] * symbols.conj()) / np.sqrt(4 * GAIN_REACH)
        return np.abs(others).max(axis=0) > _ALIAS_GAIN * np.abs(own) + chance

    def walk(self, direction: int, start: float, stop: float) -> np.ndarray:
        """Rows of carrier, output, RAKE output and strength, to one symbol past the signal's end."""
        combiner, carrier, strength = copy.copy(self._combiner), self._seed.carrier, self._strength
        middle, order = len(self._seed_outputs) // 2, slice(None, None, direction)
        recent = self._seed_outputs[:middle] if direction > 0 else self._seed_outputs[middle:][::-1]
        rows, done, length = [], 0, float(_LONGEST_STEP if self._seed.needs_whitening else _FIRST_STEP)
        end, lead = 0, 0.0  # The likeliest end so far, and the evidence since then.
        while True:
            walked = done + np.arange(int(length))
            numbers = walked if direction > 0 else -1 - walked
            times = self.clock.predicted(numbers)
            windows = self._waveform.windows(times[order], self._chips, self._span, carrier)[order]
            inputs = self._inputs(windows)
            outputs, strengths = inputs @ combiner.filter.conj(), combiner.strengths(inputs)
            rake = outputs if self._despreader is not None else inputs @ combiner.mean.conj()
            rows.append(np.column_stack([np.full(len(times), carrier), outputs, rake, strengths]))

            recent = np.append(recent, outputs)[-_RECENT:]
            phases = carrier_phases(recent, direction * carrier)[-len(times) :]
            symbols, is_binary = decided(outputs, phases), is_bpsk(recent)[-len(times) :].all()
            evidence = _presence_evidence(strengths, strength)
            evidence[self._has_jumped(windows, combiner, symbols) & is_binary] = -_MOST_EVIDENCE
            is_inside = ((times >= start) & (times <= stop)).tolist()
            for count, weight, inside in zip(walked.tolist(), evidence.tolist(), is_inside, strict=True):
                if not inside:
                    return np.vstack(rows)[: (count if lead > -_EDGE_DOUBT else end) + 1]
                if (lead := lead + weight) >= 0:
                    end, lead = count + 1, 0.0
                elif lead < -_GONE:
                    return np.vstack(rows)[: end + 1]

            if not is_binary:  # Another modulation still shows the timing.
                symbols = np.exp(1j * np.angle(outputs))
            gains = running_mean(np.abs((outputs * symbols.conj()).real), GAIN_REACH)
            inputs = inputs / np.maximum(gains, 0.1 * gains.max() + 1e-30)[:, None]
            lateness, variance = combiner.lateness(inputs, symbols)
            self.clock.measure(numbers.mean(), times.mean() + lateness, variance)
            combiner.learn(inputs, symbols, lateness)
            if is_binary:
                carrier = direction * (phases[-1] - phases[0]) / (2 * np.pi * (len(times) - 1))
            strength += (strengths.mean() - strength) * len(times) / min(done + 2 * len(times), _RECENT)
            done, length = done + len(times), min(length * _STEP_GROWTH, _LONGEST_STEP)


def follow(waveform: Waveform, target: Target, seed: Seed, start: float, stop: float) -> Track:
    """The seed's signal, as far as its symbols lie between two times."""
    tracker = _Tracker(waveform, target, seed)
    # A symbol that the bounds cut counts if about half of it is left, wherever its paths lie in the fingers.
    lead = target.echo_chips // 2 if seed.needs_whitening else 0
    bounds = start - target.chips / 2 - lead, stop - target.chips / 2
    later, earlier = tracker.walk(1, *bounds), tracker.walk(-1, *bounds)
    carriers, outputs, rake, strengths = np.vstack([earlier[::-1], later]).T
    times = tracker.clock.smoothed(np.arange(-len(earlier), len(later)))
    return Track(times, carriers.real, outputs, rake, strengths.real, tracker.clock.error, seed)
