"""Spread signals with the faults of real radios, made without any of our own signal code."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.signal import max_len_seq

from dsuwb.planning.cases import estimation_of, own_settings
from dsuwb.planning.catalogue import Settings
from dsuwb.receivers import REGISTRY
from dsuwb.receivers.streams.reception import reception_of
from dsuwb.receivers.streams.samples import read_stream
from dsuwb.receivers.streams.stream import Tuning

BARKER = np.array([1, 1, 1, -1, -1, -1, 1, -1, -1, 1, -1.0])
_FINE = 16
"""Steps a chip of the waveform from which the samples are read."""


def maximal(degree):
    return 2.0 * max_len_seq(degree)[0] - 1


def ternary(degree):
    """Half of its chips are empty, as in a UWB preamble."""
    return maximal(degree) * (np.roll(maximal(degree)[::-1], 3) > 0)


def _shaped(chips, pulse):
    impulses = np.kron(chips, np.eye(_FINE)[0])
    cycles = np.fft.fftfreq(len(impulses), 1 / _FINE)
    spectrum = {
        "root": np.cos(np.pi / 2 * np.clip((np.abs(cycles) - 0.3) / 0.4, 0, 1)),
        "flat": np.sinc(cycles),
        "narrow": np.exp(-((cycles / 2) ** 2)),
        "filtered": np.cos(np.pi * np.clip(np.abs(cycles) - 0.25, 0, 0.5)) ** 2,
    }[pulse]
    return np.fft.ifft(np.fft.fft(impulses) * spectrum)


@dataclass(frozen=True)
class Air:
    samples: np.ndarray
    code: np.ndarray
    per_chip: float
    sent: np.ndarray
    """A symbol for each slot, and 0 in silence."""

    def changed(self, change):
        """``change`` takes the samples, and each one's time in symbols."""
        times = np.arange(len(self.samples)) / self.per_chip / len(self.code)
        return replace(self, samples=change(self.samples, times))

    def noisy(self, snr_db, seed=0):
        noise = np.random.default_rng(seed).standard_normal(2 * len(self.samples)).view(complex)
        level = np.sqrt(len(self.code) * self.per_chip / 2) * 10 ** (-snr_db / 20)
        return replace(self, samples=self.samples + level * noise)

    def stream(self, echo_chips=None, **tuning):
        echo = min(len(self.code), 32) * 27 // 32 if echo_chips is None else echo_chips
        usual = {"samples_per_chip": self.per_chip, "filter": "rrc" if self.per_chip > 1 else "none"}
        return read_stream(self.samples + 0j, self.code, max(3 * echo - 1, 1), None, Tuning(**usual | tuning))

    def received(self, receiver="wl_dd", **options):
        stream, settings, chosen = self.stream(**options), Settings({}), REGISTRY[receiver]
        own = own_settings(settings, receiver, stream.window)
        return reception_of(stream, chosen, own, dict(estimation_of(settings, chosen)))

    def faults(self, bits):
        """The slots whose differential bit is wrong, missing or invented."""
        size = max(len(bits), len(self.sent))
        got, sent = (np.pad(own, (1, size - len(own))) for own in (bits, self.sent))
        return np.flatnonzero(got[1:] * got[:-1] != sent[1:] * sent[:-1])


def on_air(symbols, code, per_chip=2.0, *, ppm=0, carrier=0.0, pulse="root", paths=(1,), silence=10, seed=0):
    """A burst of unit power without noise. It starts 40% into the slot after the first ``silence``."""
    random = np.random.default_rng(seed)
    sent = np.pad(random.choice([-1, 1], symbols) if np.isscalar(symbols) else symbols, silence)
    fine = _shaped(np.convolve(np.pad(np.kron(sent, code), len(code)), paths), pulse)
    fine *= np.sqrt(np.count_nonzero(sent) * len(code) * _FINE) / np.linalg.norm(fine)
    rate = (1 + 1e-6 * ppm) / per_chip
    chips = np.arange(0, (len(sent) + 0.5) * len(code), rate)
    late = 0.4 * len(code) + random.random() + 1e-6 * ppm * silence * len(code)
    samples = np.interp((chips + len(code) - late) * _FINE, np.arange(len(fine)), fine)
    samples *= np.exp(2j * np.pi * (carrier * chips / len(code) + random.random()))
    return Air(samples, code, per_chip, np.real(sent) * (np.cumsum(np.abs(np.imag(sent)) > 0.5) == 0))
