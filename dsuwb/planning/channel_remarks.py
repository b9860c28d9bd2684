"""What a user should know about their measured channel."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from ..core.settings import Value
from ..importers.channels.description import understood
from ..importers.channels.settings import CHANNEL_FILE_SETTINGS
from ..importers.channels.store import chosen_channel
from ..importers.questions import ChannelFileError
from ..importers.uploads import is_upload
from ..link.pulse import chip_sampler, tap_count
from .plan import Plan
from .reporting.report import Remark

_WEAK_START = 0.05
"""Below this share, the paper's receivers lose about 5 dB or more at 500 symbols."""


def first_chip_shares(taps: np.ndarray, delay_spread_ns: float) -> np.ndarray:
    """For each response, the share of the first chip-rate sample in the energy that reaches the receiver.

    The estimators start from h = (1, 0, …, 0), so it is how much of the channel their start has found.
    ``taps`` has shape (responses, taps).
    """
    kept = taps[:, : tap_count(delay_spread_ns)]
    powers = np.abs(kept @ chip_sampler(kept.shape[1]).T) ** 2
    return powers[:, 0] / np.maximum(powers.sum(axis=1), np.finfo(float).tiny)


def _findings(values: tuple[tuple[str, Value], ...], delay_spread_ns: float) -> tuple[str, np.ndarray]:
    channel = chosen_channel(dict(values).__getitem__)
    return understood(channel), first_chip_shares(channel.responses.taps, delay_spread_ns)


# Every poll asks, and a class has more uploads than the importer keeps. An upload never changes.
_findings_of_upload = lru_cache(maxsize=256)(_findings)


def channel_remarks(plan: Plan) -> Iterator[Remark]:
    settings = plan.settings
    if not settings.affects("channel_file") or settings.peek("channel_file") is None:
        return
    values = tuple((setting.name, settings.peek(setting.name)) for setting in CHANNEL_FILE_SETTINGS)
    find = _findings_of_upload if is_upload(settings.peek("channel_file")) else _findings
    try:
        description, shares = find(values, settings.peek("delay_spread_ns"))
    except ChannelFileError as error:  # The file has gone since the plan was made.
        yield Remark(str(error), is_warning=True)
        return
    yield Remark(f"Your channel file. {description}")

    if not settings.affects("estimator.basis") or settings.peek("estimator.basis") != "taps":
        return
    weak = shares[shares < _WEAK_START]
    if 4 * len(weak) < len(shares):
        return
    typical = 100 * np.median(weak)
    share = f"{typical:.1f}%" if typical >= 0.05 else "under 0.1%"
    whose = "this response" if len(shares) == 1 else f"{len(weak)} of these {len(shares)} responses"
    stated = {"estimator.basis": "chips"} if "estimator.basis" in settings.overrides else {}
    yield Remark(
        f"Expect the paper's receivers to do badly here. Their channel estimator starts from the first tap "
        f"alone, and in {whose} the first chip holds {share} of the energy. In the printed tap basis it "
        "takes thousands of symbols to get from there to the channel. The tuned preset estimates in the "
        "chip basis, which gets there in hundreds.",
        is_warning=True,
        remedy={"preset": "tuned", **stated},
        remedy_label="Use the tuned preset",
    )
