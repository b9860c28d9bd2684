"""A widely linear, decision-directed blind receiver. It is not from the paper.

BPSK is real, so Re r and Im r are 2M real observations of real bits. At growing intervals the receiver
decides all the bits it has kept again, takes their share out of the windows, and whitens what is left.
"""

import math

import numpy as np

from ...core.abandonment import abandoned_flag
from ...core.settings import Choice, Number, Values
from ...link.signal import outputs_of
from .. import declaration
from ..observation import Observation
from ..synchroniser.lock import Locker
from ..synchroniser.tracker import FIRST_REFRESH, GROWTH, MEMORY, track
from ..trace import Trace
from .fit import fit_still_link

_WELL_TRAINED_WINDOWS = 6
"""With this many times M windows, three for each real weight, a new filter gains little on the last."""


def refresh_times(symbols: int, window: int, growth: float) -> list[int]:
    """The counts of symbols after which the filter is made anew. A well-trained one skips every other."""
    times = [FIRST_REFRESH]
    while times[-1] <= symbols:
        times.append(
            math.ceil(times[-1] * growth ** (1 if times[-1] < _WELL_TRAINED_WINDOWS * window else 2))
        )
    return times[:-1]


def _run_still(observation: Observation, settings: Values) -> Trace:
    windows, basis = observation.windows, observation.basis.rotation[:, : observation.basis.live]
    times = refresh_times(len(windows), observation.window, settings["growth"])
    code = observation.basis.first_signature
    fits = np.tile(np.array([code / (code @ code), code], complex), (len(times) + 1, 1, 1))
    # Always a copy: for a read-only view the kernel would be compiled afresh.
    seen = windows[: max(times, default=0)].copy().view(float)
    fit_still_link(
        seen,
        np.array(times, int),
        settings["memory"],
        basis.astype(complex),
        observation.basis.real_subspace,
        fits.view(float),
        abandoned_flag(),
    )
    if observation.borrowed.sign is not None:
        fits *= observation.borrowed.sign(fits[:, 1], np.array([0, *times]))[:, None, None]

    spans = zip([0, *times], [*times, len(windows)], fits[:, 0], strict=True)
    outputs = np.concatenate([outputs_of(windows[start:stop], weights) for start, stop, weights in spans])
    in_force = np.searchsorted(times, observation.checkpoints, side="right")
    return Trace(outputs, fits[in_force, 0], fits[in_force, 1])


def _run_tracking(observation: Observation, settings: Values) -> Trace:
    locker = Locker(observation.basis, searching=False)
    found = track(observation.windows, locker, settings["growth"], settings["memory"])
    symbols, points = np.arange(len(found.outputs) + 1), observation.checkpoints
    signatures, signs = found.signatures_at(symbols), np.ones(len(symbols))
    if observation.borrowed.sign is not None:
        signs = observation.borrowed.sign(signatures, symbols)
    return Trace(
        signs[:-1] * found.outputs,
        signs[points, None] * found.filters_at(points),
        signs[points, None] * signatures[points],
    )


def _run(observation: Observation, settings: Values) -> Trace:
    tracks = not observation.plain_link if settings["tracking"] == "auto" else settings["tracking"] == "yes"
    return (_run_tracking if tracks else _run_still)(observation, settings)


WL_DD = declaration.Receiver(
    name="wl_dd",
    label="WL-DD",
    summary="Widely linear and decision-directed; not from the paper.",
    family="wl",
    from_paper=False,
    settings=(
        Number(
            name="growth",
            label="Refresh growth",
            help="The filter is made anew when the run has grown by this factor.",
            default=GROWTH,
            low=1.05,
            high=4,
            span=(1.05, 2),
            step=0.05,
        ),
        Number(
            name="memory",
            label="Windows kept",
            help="It learns from this many of the latest symbols.",
            default=MEMORY,
            low=50,
            high=5000,
            whole=True,
            scale="log",
        ),
        Choice(
            name="tracking",
            label="Tracking",
            help="Check whose signal it follows, and notice changes. Always on with blind synchronisation.",
            default="auto",
            options={"auto": "Except on the paper's link", "yes": "On", "no": "Off"},
        ),
    ),
    run=_run,
    estimator=None,
    products=lambda settings: (25 if settings["tracking"] == "yes" else 7) / math.log(settings["growth"]),
)
