"""JIO-NSG (Section IV): T and w_bar take normalised gradient steps in turn."""

import numpy as np

from ..compiled import kernel
from ..settings import Number, Values
from . import ccm, family
from .algebra.layout import vectors
from .algebra.vector import add, assign, combine, element, energy, inner, project
from .ccm import Feed, load_signature, nsg_direction, nsg_step, record, record_columns
from .observation import Observation
from .trace import Trace


@kernel
def _jio_nsg(
    feed: Feed,
    columns: np.ndarray,
    workspace: np.ndarray,
    small: np.ndarray,
    step_t: float,
    step_w: float,
    iterations: int,
    v: float,
) -> None:
    weights, direction = workspace[0], workspace[1]
    reduced, reduced_window, reduced_signature = small[0], small[1], small[2]
    combine(weights, columns, reduced)
    record(feed, 0, weights)
    record_columns(feed, 0, columns)
    for symbol in range(len(feed.windows)):
        load_signature(feed, symbol + 1)
        window, signature = feed.windows[symbol], feed.signature
        feed.outputs[symbol] = inner(weights, window)
        project(reduced_window, columns, window)
        project(reduced_signature, columns, signature)
        for _ in range(iterations):
            # T gains direction w_bar^H, which moves T w_bar by a full-rank NSG step.
            on_window, on_signature = nsg_direction(weights, window, signature, step_t, v)
            share = 1 / energy(reduced)
            assign(direction, share * on_window, window)
            add(direction, share * on_signature, signature)
            for index in range(len(columns)):
                add(columns[index], element(reduced, index).conjugate(), direction)
            add(reduced_window, inner(direction, window), reduced)
            add(reduced_signature, inner(direction, signature), reduced)

            nsg_step(reduced, reduced_window, reduced_signature, step_w, v)
            combine(weights, columns, reduced)
        record(feed, symbol + 1, weights)
        record_columns(feed, symbol + 1, columns)


def _run(observation: Observation, settings: Values) -> Trace:
    feed = ccm.feed_for(observation, "leakage", settings["rank"])
    small = vectors(3, settings["rank"])
    columns, small[0] = ccm.start_pair(observation, settings)
    workspace = vectors(2, observation.window)
    _jio_nsg(
        feed,
        columns,
        workspace,
        small,
        settings["step_t"],
        settings["step_w"],
        settings["iterations"],
        settings["v"],
    )
    return ccm.trace_of(observation, feed)


JIO_NSG = family.Receiver(
    name="jio_nsg",
    label="JIO-NSG",
    summary="The transformation and the reduced filter take gradient steps in turn.",
    family="jio",
    line_style="dotted",
    settings=(
        family.rank(4),
        family.step_size(0.075, "step_t", "Step of T", "μ_T", "JIO-NSG's step of the transformation."),
        family.step_size(0.005, "step_w", "Step of w̄", "μ_w", "JIO-NSG's step of the reduced filter."),
        Number(
            name="iterations",
            label="Iterations",
            symbol="c_max",
            help="Joint updates of T and w̄ in each symbol.",
            default=3,
            low=1,
            high=10,
            whole=True,
        ),
        family.constraint(1.0),
        family.START,
    ),
    run=_run,
    estimator="leakage",
    products=lambda settings: settings["iterations"] * (0.4 + 0.06 * settings["rank"]),
)
