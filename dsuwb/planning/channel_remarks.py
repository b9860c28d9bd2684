"""What a user should know about their measured channel."""

import sys
import threading
from collections.abc import Iterator

import numpy as np
from cachetools import LRUCache, cached

from ..importers.channels.description import doubts_about, understood
from ..importers.channels.store import chosen_channel
from ..importers.questions import ChannelFileError
from ..link.pulse import chip_sampler, tap_count
from ..link.scenario import MeasuredResponses
from .catalogue import Settings
from .plan import Plan
from .reporting.report import Remark

_WEAK_FIRST_CHIP = 0.05
"""Below this share of the energy, the paper's receivers lose about 5 dB or more at 500 symbols."""
_NOTABLE_SHARE_OF_RUNS = 0.25
"""A set of responses gets the warning if so large a share of them begins weakly."""
_SHARES_BYTES = 2_000_000
"""Room for the shares of some 500 files of 500 responses. Every poll asks for them."""
_FROM_THE_STRONGEST = {"estimator.start": "strongest_path", "estimator.phase": "strongest_chip"}


@cached(
    LRUCache(_SHARES_BYTES, sys.getsizeof),
    key=lambda responses, delay_spread_ns: (responses.digest, delay_spread_ns),
    lock=threading.Lock(),
)
def _first_chip_shares(responses: MeasuredResponses, delay_spread_ns: float) -> np.ndarray:
    """For each response, the share of the first chip-rate sample in the energy that reaches the receiver."""
    kept = responses.taps[:, : tap_count(delay_spread_ns)]
    powers = np.abs(kept @ chip_sampler(kept.shape[1]).T) ** 2
    return powers[:, 0] / np.maximum(powers.sum(axis=1), np.finfo(float).tiny)


def _relies_on_the_first_chip(settings: Settings) -> bool:
    """Whether an estimator is in use that fails where the first chip is nearly empty."""
    # The chip basis soon leaves a bad start behind.
    if not settings.affects("estimator.start") or settings.peek("estimator.basis") != "taps":
        return False
    return "first_tap" in (settings.peek("estimator.start"), settings.peek("estimator.phase"))


def _weak_start_remarks(settings: Settings, responses: MeasuredResponses) -> Iterator[Remark]:
    if not _relies_on_the_first_chip(settings):
        return
    shares = _first_chip_shares(responses, settings.peek("delay_spread_ns"))
    weak = shares[shares < _WEAK_FIRST_CHIP]
    if len(weak) < _NOTABLE_SHARE_OF_RUNS * len(shares):
        return
    typical = np.median(weak)
    share = f"{typical:.1%}" if typical >= 0.001 else "under 0.1%"
    whose = "this response" if len(shares) == 1 else f"{len(weak)} of these {len(shares)} responses"
    relies = "starts from" if settings.peek("estimator.start") == "first_tap" else "takes its phase from"
    text = (
        f"Expect the paper's receivers to do badly here. Their channel estimator {relies} the first tap, "
        f"and in {whose} the first chip holds {share} of the energy. Set estimator.start=strongest_path with "
        "estimator.phase=strongest_chip."
    )
    if responses.lead_taps and settings.peek("channel_file_extent") == "paths":
        text += (
            " For sampled taps, channel_file_extent=from_first_sample helps too: it cuts off the weak rise."
        )
    yield Remark(
        text, is_warning=True, remedy=_FROM_THE_STRONGEST, remedy_label="Start at the strongest path"
    )


def channel_remarks(plan: Plan) -> Iterator[Remark]:
    settings = plan.settings
    if not settings.affects("channel_file") or settings.peek("channel_file") is None:
        return
    try:
        channel = chosen_channel(settings.peek)
    except ChannelFileError as error:  # The file has gone since the plan was made.
        yield Remark(str(error), is_warning=True)
        return
    yield Remark(f"Your channel file. {understood(channel)}")
    for doubt in doubts_about(channel):
        remedy = {"channel_file_direction": "reversed"} if doubt.is_about_direction else {}
        yield Remark(doubt.text, is_warning=True, remedy=remedy, remedy_label="Reverse it" if remedy else "")
    yield from _weak_start_remarks(settings, channel.responses)
