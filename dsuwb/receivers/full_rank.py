"""The RAKE, and the full-rank CCM receivers: the paper's updates of w_bar with T = I."""

import numpy as np

from ..compiled import kernel
from ..settings import Values
from . import ccm, family
from .algebra.layout import diagonal_matrix, vectors
from .algebra.matrix import product, update_inverse
from .algebra.vector import inner, squared
from .ccm import Feed, constrain, follow_solution, load_signature, nsg_step, record
from .observation import Observation
from .trace import Trace


@kernel
def _rake(feed: Feed) -> None:
    for symbol in range(len(feed.windows) + 1):
        load_signature(feed, symbol)
        record(feed, symbol, feed.signature)
        if symbol < len(feed.windows):
            feed.outputs[symbol] = inner(feed.signature, feed.windows[symbol])


@kernel
def _full_nsg(feed: Feed, weights: np.ndarray, size: float, v: float) -> None:
    record(feed, 0, weights)
    for symbol in range(len(feed.windows)):
        window = feed.windows[symbol]
        feed.outputs[symbol] = inner(weights, window)
        load_signature(feed, symbol + 1)
        nsg_step(weights, window, feed.signature, size, v)
        record(feed, symbol + 1, weights)


@kernel
def _full_rls(
    feed: Feed, weights: np.ndarray, inverse: np.ndarray, workspace: np.ndarray, forgetting: float, v: float
) -> None:
    kappa, free, whitened = workspace[0], workspace[1], workspace[2]
    record(feed, 0, weights)
    for symbol in range(len(feed.windows)):
        load_signature(feed, symbol + 1)
        window, signature = feed.windows[symbol], feed.signature
        output = feed.outputs[symbol] = inner(weights, window)
        phi = update_inverse(inverse, kappa, window, squared(output), forgetting, symbol)
        follow_solution(free, kappa, phi, window, squared(output), output.conjugate())
        product(whitened, inverse, signature)
        constrain(weights, free, whitened, signature, complex(v))
        record(feed, symbol + 1, weights)


def _run_rake(observation: Observation, _: Values) -> Trace:
    feed = ccm.feed_for(observation, "conventional")
    _rake(feed)
    return ccm.trace_of(observation, feed)


def _run_nsg(observation: Observation, settings: Values) -> Trace:
    feed = ccm.feed_for(observation, "leakage")
    _full_nsg(feed, ccm.start_filter(observation, settings), settings["step"], settings["v"])
    return ccm.trace_of(observation, feed)


def _run_rls(observation: Observation, settings: Values) -> Trace:
    feed = ccm.feed_for(observation, "conventional")
    inverse = diagonal_matrix(np.full(observation.window, 1 / settings["delta"]))
    weights, workspace = ccm.start_filter(observation, settings), vectors(3, observation.window)
    _full_rls(feed, weights, inverse, workspace, settings["forgetting"], settings["v"])
    return ccm.trace_of(observation, feed)


RAKE = family.Receiver(
    name="rake",
    label="RAKE",
    summary="The estimated signature as a matched filter; it suppresses nothing.",
    family="rake",
    run=_run_rake,
    estimator="conventional",
    products=lambda _: 0.2,
)

FULL_NSG = family.Receiver(
    name="full_nsg",
    label="Full-rank NSG",
    summary="Normalised stochastic gradient on all M taps.",
    family="full",
    line_style="dotted",
    settings=(family.step_size(0.025), family.constraint(1.0), family.START),
    run=_run_nsg,
    estimator="leakage",
    products=lambda _: 0.3,
)

FULL_RLS = family.Receiver(
    name="full_rls",
    label="Full-rank RLS",
    summary="Recursive least squares on all M taps.",
    family="full",
    settings=(family.constraint(1.0), family.forgetting(0.9998), family.DELTA, family.START),
    run=_run_rls,
    estimator="conventional",
    products=lambda _: 3,
)
