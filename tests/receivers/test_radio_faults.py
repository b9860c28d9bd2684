"""The faults of real radios: right bits where a correlator gets them, and else a mark or a cause."""

from dataclasses import replace

import numpy as np
import pytest

from tests.support.radio import BARKER, maximal, on_air, ternary

CODE = maximal(5)
DELIMITER = [-1, 1, -1, -1, 1, 1, -1, -1]


def signs(count, seed=7):
    return np.random.default_rng(seed).choice([-1.0, 1.0], count)


def turned(cycles):
    return lambda samples, times: samples * np.exp(2j * np.pi * cycles(times))


def wandering(times):
    """By 15° a symbol."""
    return np.random.default_rng(3).normal(0, 15 / 360 * np.sqrt(times[1]), len(times)).cumsum()


def in_a_row(*packets):
    parts = [own.samples[: round(len(own.sent) * len(own.code) * own.per_chip)] for own in packets]
    return replace(
        packets[0], samples=np.concatenate(parts), sent=np.concatenate([own.sent for own in packets])
    )


def marks(found):
    """A differential bit is doubtful if either of its symbols is."""
    return {slot for first, stop, _ in found.doubts for slot in range(first, stop + 1)}


HARMLESS = {
    "a carrier near half the symbol rate": lambda: on_air(200, signs(63), carrier=-0.48),
    "a step of the carrier": lambda: on_air(300, CODE).changed(
        turned(lambda t: 0.12 * np.maximum(t - 150, 0))
    ),
    "a Doppler sweep": lambda: on_air(800, CODE).changed(turned(lambda t: 4e-4 * t**2)),
    "phase noise": lambda: on_air(300, CODE).changed(turned(wandering)),
    "a DC offset": lambda: on_air(200, signs(20)).changed(lambda samples, _: samples + 30j),
    "a header among the floats": lambda: on_air(200, CODE).changed(lambda x, t: np.where(t < 0.1, 1e30, x)),
    "a burst of 50 symbols": lambda: on_air(50, BARKER, 20 / 11, carrier=0.2, silence=70),
    "a code of 7 square chips": lambda: on_air(200, maximal(3), 4, pulse="flat"),
    "equal symbols with echoes": lambda: on_air(np.r_[np.ones(128), DELIMITER], BARKER, paths=(1, 0.6j, 0.3)),
    "alternating symbols": lambda: on_air(np.r_[np.tile([1, -1], 60), DELIMITER], signs(32)),
}


@pytest.mark.parametrize("kind", HARMLESS)
def test_every_bit_is_right_and_none_is_doubted(kind):
    air = HARMLESS[kind]().noisy(19)
    found = air.received()
    assert (found.locked, air.faults(found.bits).tolist(), found.doubts) == (True, [], ())


@pytest.mark.parametrize(
    ("degree", "per_chip", "symbols", "ppm"),
    [(5, 2.4, 400, -1000), (5, 1, 600, 300), (7, 2, 150, 980), (9, 2, 60, -900)],
)
def test_the_clock_is_followed_and_measured(degree, per_chip, symbols, ppm):
    air = on_air(symbols, maximal(degree), per_chip, ppm=ppm, pulse="root" if per_chip > 1 else "filtered")
    found = air.noisy(18).received()
    assert air.faults(found.bits).tolist() == []
    assert found.clock_ppm == pytest.approx(ppm, abs=10)
    assert found.sinr_db > 14.5


@pytest.mark.parametrize("receiver", ["rake", "jio_rls", "wl_dd"])
def test_a_strong_uwb_preamble_gives_its_delimiter(receiver):
    symbols, paths = np.r_[np.ones(128), DELIMITER], (1, 0.5j, 0, 0.3)
    air = on_air(symbols, ternary(7), 8, pulse="narrow", carrier=0.05, paths=paths).noisy(45)
    assert air.faults(air.received(receiver).bits).tolist() == []


def test_a_real_signal_is_taken_from_its_centre():
    air = on_air(100, BARKER, 20).noisy(20).changed(turned(lambda times: 30.1 * times))
    found = air.changed(lambda samples, _: samples.real).received(centre=30 / 220)
    assert (air.faults(found.bits).tolist(), found.carrier_offset) == ([], pytest.approx(0.1, abs=1e-3))


def test_packets_of_several_senders_are_listed():
    packets = [(200, 0.03, 40), (60, -0.2, 55), (100, 0.4, 30)]
    air = in_a_row(
        *(on_air(count, BARKER, carrier=own, silence=gap, seed=gap) for count, own, gap in packets)
    )
    found = air.noisy(20).received()
    assert found.bursts == (range(40, 240), range(335, 395), range(480, 580))
    assert (air.faults(found.bits).tolist(), found.doubts) == ([], ())


def test_a_weak_signal_has_fewer_errors_than_an_ideal_differential_correlator():
    air = on_air(3000, BARKER, ppm=50, carrier=0.02).noisy(5)
    found = air.received("rake")
    faults = air.faults(found.bits)
    assert 0 < len(faults) < 3000 * np.exp(-(10**0.5)) / 2
    assert set(faults) <= marks(found)


def _qpsk_from(slot):
    turns = np.random.default_rng(5).integers(4, size=400) / 4
    turns[slot] = 0.25
    return turned(lambda times: np.where(times >= slot + 0.41, turns[(times - 0.41).astype(int)], 0))


def _jammed(samples, times):
    return samples + np.where(times > 150, 100, 0) * signs(2 * len(times)).view(complex)


HARMFUL = {
    "lost samples": (lambda samples, _: np.delete(samples, range(9300, 9321)), "break", 6),
    "a deep fade": (lambda samples, times: samples * (np.abs(times - 170) > 20), "break", 46),
    "a jump of the phase": (turned(lambda times: 0.27 * (times > 150.41)), "carrier", 8),
    "a retuning by half a cycle": (turned(lambda times: 0.45 * np.maximum(times - 150, 0)), "break", 90),
    "a click": (lambda samples, times: samples + 200 * (times == 150), "weak carrier", 40),
    "a change to QPSK": (_qpsk_from(150), "modulation", 170),
    "a jammer": (_jammed, "drowned", 220),
}


@pytest.mark.parametrize("kind", HARMFUL)
def test_bits_that_a_fault_spoils_are_marked_and_few_others(kind):
    change, reasons, most_marked = HARMFUL[kind]
    air = on_air(300, CODE).changed(change).noisy(20)
    found = air.received()
    assert set(air.faults(found.bits)) <= marks(found)
    assert set(reasons.split()) & {doubt.reason for doubt in found.doubts}
    assert len(marks(found)) <= most_marked


FAILURES = {
    "absent or too weak": lambda air: air.changed(lambda samples, _: 0 * samples),
    "too few": lambda air: replace(air, samples=air.samples[:1200]),
    "not BPSK": lambda air: air.changed(_qpsk_from(0)),
    "Set the carrier range to 3": lambda air: air.changed(turned(lambda times: 2.7 * times)),
    "Set the centre to 0.3": lambda air: air.changed(turned(lambda times: 0.301 * 124 * times)),
    "reverse order": lambda air: replace(air, code=air.code[::-1]),
    "as if there were 4": lambda air: replace(air, per_chip=3.7),
    "this code does not explain them": lambda air: replace(air, code=signs(31)),
}


@pytest.mark.parametrize("cause", FAILURES)
def test_a_failure_names_its_cause(cause):
    found = FAILURES[cause](on_air(100, CODE, 4, silence=0)).noisy(25).received("rake")
    assert not found.locked
    assert cause in found.failure.replace("3.999", "4")
