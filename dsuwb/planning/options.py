"""The settings that belong to experiments, not to the link or to a receiver."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from ..core.settings import Choice, NameList, Number, NumberList, Setting, Value, switch
from ..receivers import REGISTRY, Receiver, Series, selectable
from .reporting.axes import METRIC_AXES

ESTIMATOR_LABELS = {"conventional": "Conventional", "leakage": "Leakage", "ry": "R_y (JIO-RLS)"}
ESTIMATOR_HOSTS = {"conventional": "rake", "leakage": "full_nsg", "ry": "jio_rls"}
"""The cheapest receiver that runs each estimator."""

READING_LABELS = {
    "best_reading": "Best reading",
    "one_v": "One v for all",
    "default": "First reading",
    "ideal_phase": "Ideal phase",
    "transmit_power": "Transmit power",
    "tuned": "Tuned",
}

_SWEEP_METRICS = (
    "sinr_db",
    "output_sinr_db",
    "ber",
    "ber_predicted",
    "ber_coded",
    "ber_coded_predicted",
    "ber_90",
    "ber_predicted_90",
    "ber_coded_90",
    "ber_coded_predicted_90",
    "outage",
    "signature_error",
    "channel_mse",
)

QUICK_SYMBOLS = 250
"""``tune.goal=quick`` is the mean SINR over this many of the first symbols."""
_ONLY_MORE_WORK = ("jio_nsg.iterations", "wl_dd.growth")
"""These set how often a receiver repeats its work, so a search would only buy SINR with arithmetic."""


def is_searched(series: Series, setting: Setting) -> bool:
    """Whether ``tune`` may change a receiver's setting. More training always helps, so it stays as set."""
    is_training = isinstance(series, Receiver) and series.trained and setting.name == "training"
    return not is_training and f"{series.name}.{setting.name}" not in _ONLY_MORE_WORK


def _receivers_settings() -> Iterator[tuple[Series, Setting]]:
    return ((REGISTRY[name], setting) for name in selectable() for setting in REGISTRY[name].settings)


def _searched_labels() -> dict[str, str]:
    labels: dict[str, str] = {}
    for series, setting in _receivers_settings():
        if is_searched(series, setting):
            labels.setdefault(setting.name, setting.label)
    return labels


class _HeldNames(NameList):
    """Receivers' settings by bare or full names, or none. A page offers the bare names."""

    def takes(self) -> str:
        return "a comma list of receivers' settings, bare as in rank or full as in jio_rls.rank, or none"

    def _convert(self, raw: Any) -> Value:
        items = [] if raw is None else raw.split(",") if isinstance(raw, str) else raw
        chosen = {str(item).strip().lower() for item in items} - {"", "none"}
        known = dict.fromkeys(
            name for series, own in _receivers_settings() for name in (own.name, f"{series.name}.{own.name}")
        )
        if not chosen <= known.keys():
            raise ValueError
        return tuple(name for name in known if name in chosen)

    def text(self, value: Value) -> str:
        return super().text(value or None)


def experiment_settings(sweepable: Callable[[], Mapping[str, str]]) -> tuple[Setting, ...]:
    adaptive = {name: label for name, label in selectable().items() if isinstance(REGISTRY[name], Receiver)}
    return (
        Choice(
            name="preset",
            label="Preset",
            help="Printed values, with what they leave open set plainly or at its best; or all tuned.",
            default="paper",
            options={"paper": "Paper", "best_reading": "Best reading", "tuned": "Tuned"},
        ),
        NameList(
            name="receivers",
            label="Receivers",
            help="The receivers and bounds to run.",
            default=(
                "rake",
                "full_nsg",
                "full_rls",
                "mswf_nsg",
                "mswf_rls",
                "jio_nsg",
                "jio_rls",
                "wl_dd",
                "mmse",
            ),
            options=selectable(),
        ),
        NumberList(
            name="points",
            label="Points",
            help="The swept values, as a comma list, or auto.",
            default=(),
            most=40,
        ),
        Number(
            name="settle_symbols",
            label="Settling time",
            help="Errors count after this many symbols.",
            default=500,
            low=0,
            high=49_990,
            whole=True,
            span=(0, 1400),
            step=50,
        ),
        Choice(
            name="ber_view",
            label="Error rates of",
            help="Charts and read-outs show the mean, as the paper does, or the rate that 90% of runs beat.",
            default="mean",
            options={"mean": "Mean", "90": "90% of runs"},
        ),
        Number(
            name="outage_ber",
            label="Outage BER",
            help="A run above this, after the settling time, counts as an outage.",
            default=0.01,
            low=1e-6,
            high=0.5,
            scale="log",
            span=(1e-3, 0.25),
        ),
        Choice(
            name="code",
            label="Channel code",
            help="Two readings of the paper's rate-2/3 code.",
            default="23_35",
            options={"23_35": "(23, 35), constraint length 5", "7_5": "(7, 5), constraint length 3"},
        ),
        switch("both_channels", "CM1 and CM2 side by side", "Run both channel models."),
        Number(
            name="target_ber",
            label="Target BER",
            help="Where the read-out is taken.",
            default=1e-3,
            low=1e-12,
            high=0.4,
            scale="log",
            span=(1e-6, 0.1),
        ),
        Number(
            name="tolerance",
            label="Tolerance",
            help="A point stops once its runs agree on the mean BERs to this share; 0 never stops.",
            default=0.2,
            low=0,
            high=1,
            span=(0, 0.5),
            step=0.05,
        ),
        Choice(name="sweep.x", label="Sweep", help="The setting along x.", default="v", options=sweepable),
        Choice(
            name="sweep.y",
            label="Against",
            help="A second setting makes a heat map.",
            default="none",
            options=lambda: {"none": "Nothing: draw curves", **sweepable()},
        ),
        NumberList(
            name="sweep.y_points", label="Points along y", help="A comma list, or auto.", default=(), most=40
        ),
        Choice(
            name="sweep.metric",
            label="Metric",
            help="BERs count after settling; the rest is at the run's end.",
            default="sinr_db",
            options={name: METRIC_AXES[name].title for name in _SWEEP_METRICS},
        ),
        Choice(
            name="sweep.settling",
            label="Settling along the sweep",
            help="Where symbols is swept: the default settling time of the shortest run, or each run's own.",
            default="shared",
            options={"shared": "The same at all points", "per_point": "Each point's own"},
        ),
        Choice(
            name="tune.goal",
            label="Goal",
            help=f"The SINR at the run's end, or its mean over the first {QUICK_SYMBOLS} symbols.",
            default="settled",
            options={"settled": "Best in the end", "quick": "Quickest to learn"},
        ),
        _HeldNames(
            name="tune.hold",
            label="Hold fixed",
            help="The search leaves these settings as they are set.",
            default=(),
            options=_searched_labels,
        ),
        Choice(
            name="tracking.x",
            label="Trade off",
            help="The setting against which recovery and loss are drawn.",
            default="forgetting",
            options={"forgetting": "Forgetting factor", "step": "Step size"},
        ),
        NameList(
            name="estimation.estimators",
            label="Estimators",
            help="The blind channel estimators to compare.",
            default=tuple(ESTIMATOR_LABELS),
            options=ESTIMATOR_LABELS,
        ),
        NumberList(
            name="estimation.powers",
            label="Powers to compare",
            symbol="m",
            help="A comma list, or auto.",
            default=(),
            most=6,
        ),
        NameList(
            name="claims.readings",
            label="Readings",
            help="The readings of the paper under which to judge it.",
            default=("default", "ideal_phase", "transmit_power", "tuned"),
            options=READING_LABELS,
        ),
        Choice(
            name="claims.coded",
            label="Coded BER",
            help="One counted error in a run is a rate of 1.5 × 10⁻³, so only the prediction goes lower.",
            default="counted",
            options={"counted": "Counted", "predicted": "Predicted"},
        ),
        Choice(
            name="paper.source",
            label="Figures from",
            help="A stored run opens at once. A live one takes minutes, with the runs and the seed chosen.",
            default="stored",
            options={"stored": "The stored run", "live": "A live run"},
        ),
        Choice(
            name="complexity.parts",
            label="Count",
            help="Which part of the work the charts show.",
            default="receivers",
            options={
                "receivers": "Receivers alone",
                "estimators": "Estimators alone",
                "summed": "Both, summed",
            },
        ),
        switch("complexity.measure", "Time this machine", "Also measure the kernels' time for a symbol."),
        Number(
            name="draw",
            label="Draw",
            help="Which of the runs to look at.",
            default=1,
            low=1,
            high=10_000,
            whole=True,
            span=(1, 50),
        ),
        Number(
            name="user",
            label="User",
            help="Whose channel to look at; at most K.",
            default=1,
            low=1,
            high=64,
            whole=True,
            span=(1, 16),
        ),
        Choice(
            name="channel_estimator",
            label="Blind estimator",
            help="The one drawn over the true signature.",
            default="conventional",
            options=ESTIMATOR_LABELS,
        ),
        Choice(
            name="inside.receiver",
            label="Receiver",
            help="The one to look inside.",
            default="jio_rls",
            options=adaptive,
        ),
        Number(
            name="appendix.v",
            label="Gain on our signal",
            symbol="g",
            help="For the cost surface alone. Take it below 1.",
            default=1.2,
            low=0,
            high=2,
            span=(0.2, 1.6),
            step=0.05,
        ),
    )
