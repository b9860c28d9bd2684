"""The kinds of comparison that the paper's claims make."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ...planning.catalogue import Settings
from ..complexity import COMPLEXITY
from .evidence import Evidence, Measurement, after, settled

TONE_SIR_DB, NO_TONE_SIR_DB = -20, 60


@dataclass(frozen=True)
class Comparison:
    measurements: Sequence[Measurement]
    figure: Callable[[Evidence], np.ndarray]


def _coded_rate(settings: Settings) -> str:
    return "ber_coded_predicted" if settings["claims.coded"] == "predicted" else "ber_coded"


def lead(favourite: Measurement, *rivals: Measurement) -> Comparison:
    return Comparison([favourite, *rivals], lambda evidence: evidence.lead(favourite, rivals))


def lead_after(settings: Settings, symbols: int, favourite: str, rivals: Iterable[str]) -> Comparison:
    return lead(*(after(settings, name, symbols) for name in (favourite, *rivals)))


def at_rank(settings: Settings, rank: int, quantity: str = "ber_predicted") -> Measurement:
    return settled(settings, "jio_rls", quantity, {"rank": rank})


def coding_gain(settings: Settings) -> Comparison:
    """Both rates belong to one receiver, so a failed run fails both. Without errors they tie."""
    coded_rate = _coded_rate(settings)
    rates = ("ber" if coded_rate == "ber_coded" else "ber_predicted", coded_rate)
    uncoded, coded = (settled(settings, "jio_rls", rate, {"snr_db": 10}) for rate in rates)
    return Comparison(
        [uncoded, coded],
        lambda evidence: (
            evidence.error_db(uncoded, "both") - evidence.error_db(coded, "both", zero_as=rates[0])
        ),
    )


def margin(settings: Settings, swept: str) -> Comparison:
    """JIO-RLS's advantage at the target over the best other receiver chosen: SNR saved, or users gained."""
    sign, target = -1 if swept == "users" else 1, settings["target_ber"]
    curves = {
        name: {
            sign * point: settled(settings, name, _coded_rate(settings), {swept: point})
            for point in settings["points"]
        }
        for name in settings["receivers"]
    }

    def figure(evidence: Evidence) -> np.ndarray:
        rivals = [
            evidence.needed(curve, target, "rival") for name, curve in curves.items() if name != "jio_rls"
        ]
        return np.min(rivals, axis=0) - evidence.needed(curves["jio_rls"], target, "favourite")

    return Comparison([measured for curve in curves.values() for measured in curve.values()], figure)


def best_rank(settings: Settings) -> Comparison:
    five, *others = (at_rank(settings, rank, "sinr") for rank in (5, 3, 8))
    return Comparison(
        [five, *others],
        lambda evidence: (
            evidence.sinr_db(five) - np.max([evidence.sinr_db(other) for other in others], axis=0)
        ),
    )


def _coded_lead(settings: Settings, sir_db: float, favourite: str, rival: str) -> Comparison:
    """In dB, averaged over the two channel models of the paper's figure."""
    leads = [
        lead(
            *(
                settled(settings, name, _coded_rate(settings), {"sir_db": sir_db, "channel": model})
                for name in (favourite, rival)
            )
        )
        for model in ("cm1", "cm2")
    ]
    return Comparison(
        [measured for each in leads for measured in each.measurements],
        lambda evidence: np.mean([each.figure(evidence) for each in leads], axis=0),
    )


def tone_lead(settings: Settings, favourite: str, rival: str) -> Comparison:
    return _coded_lead(settings, TONE_SIR_DB, favourite, rival)


def tone_gain(settings: Settings) -> Comparison:
    with_tone = tone_lead(settings, "jio_rls", "full_rls")
    deficit_without = _coded_lead(settings, NO_TONE_SIR_DB, "full_rls", "jio_rls")
    return Comparison(
        [*with_tone.measurements, *deficit_without.measurements],
        lambda evidence: with_tone.figure(evidence) + deficit_without.figure(evidence),
    )


def fewer_operations(settings: Settings, series: str, rivals: Iterable[str], from_ns: float = 0) -> float:
    """The least ratio of a rival's multiplications to ours, over the delay spreads from ``from_ns`` on."""
    curves = COMPLEXITY.plan(settings.overrides).report({}).curves()
    ours = curves[series, "multiplications"]
    return min(
        float((curves[rival, "multiplications"].value / ours.value)[ours.x >= from_ns].min())
        for rival in rivals
    )
