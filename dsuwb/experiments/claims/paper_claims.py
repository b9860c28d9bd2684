"""The claims of the paper's Sections V to VII, each with the paper's own metric and our rule for it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

from ...planning.catalogue import Settings
from ...planning.plan import Experiment
from ...simulation.analysis.crossing import Range
from ..complexity import COMPLEXITY
from ..convergence import CONVERGENCE
from ..error_rates import SIR, SNR, USERS
from ..estimation import ESTIMATION
from ..sweep import SWEEP
from . import comparisons
from .comparisons import Comparison, at_rank, fewer_operations, lead, lead_after, margin, tone_lead
from .evidence import settled


@dataclass(frozen=True, kw_only=True, eq=False)
class Claim:
    name: str
    title: str
    says: str
    measured: str
    unit: str = " dB"
    threshold: float = 0
    """The claim holds if the measured figure lies above it."""
    experiment: Experiment
    settings: Mapping[str, object] = field(default_factory=dict)
    """With these the experiment shows the runs that the claim is judged by."""
    compare: Callable[[Settings], Comparison | float]
    """A plain number is exact, and needs no runs."""

    @property
    def is_exact(self) -> bool:
        """Whether it follows from Table II's counts, and needs no runs."""
        return self.experiment is COMPLEXITY

    def verdict(self, figure: Range) -> str:
        """A tie, as between two receivers without errors, decides nothing."""
        if figure.low > self.threshold:
            return "holds"
        return "does not hold" if figure.high < self.threshold else "undecided"


_OTHERS = ("full_nsg", "full_rls", "mswf_nsg", "mswf_rls")
_ALL = {"receivers": ("rake", *_OTHERS, "jio_nsg", "jio_rls")}
# No point stops early, since a comparison needs the same runs on both sides.
_SNRS = {"points": (2, 4, 6, 8, 10, 13, 16, 20, 26), "tolerance": 0}
_USERS = {"points": (1, 3, 5, 7, 10, 13, 16, 20), "tolerance": 0}
_RANKS = {"receivers": "jio_rls", "sweep.x": "rank", "points": "3,5,8"}
_RANK_RATES = _RANKS | {"sweep.metric": "ber_predicted"}
_TONE = {
    "receivers": "full_rls,jio_rls,jio_rls_auto",
    "points": (comparisons.TONE_SIR_DB, comparisons.NO_TONE_SIR_DB),
    "both_channels": "yes",
    "tolerance": 0,
}
_TARGETS = {"cm2": (1e-3, "10⁻³"), "cm1": (1e-4, "10⁻⁴")}


def _against_mswf(channel: str) -> tuple[str, dict[str, object]]:
    target, spelt = _TARGETS[channel]
    settings = {"receivers": "mswf_rls,jio_rls", "channel": channel, "target_ber": target}
    return f"MSWF-RLS in {channel.upper()}, at a coded BER near {spelt}.", settings


def _snr_claim(channel: str, claimed: int) -> Claim:
    where, settings = _against_mswf(channel)
    return Claim(
        name=f"snr_{channel}",
        title=f"{claimed} dB saved in {channel.upper()}",
        says=f"JIO-RLS needs about {claimed} dB less than {where}",
        measured="SNR saved",
        threshold=claimed - 0.5,
        experiment=SNR,
        settings=settings | _SNRS,
        compare=partial(margin, swept="snr_db"),
    )


def _users_claim(channel: str, claimed: int) -> Claim:
    (where, settings), users = (
        _against_mswf(channel),
        f"{claimed} more users" if claimed > 1 else "1 more user",
    )
    return Claim(
        name=f"users_{channel}",
        title=f"{users} in {channel.upper()}",
        says=f"JIO-RLS carries over {users} than {where}",
        measured="Users gained",
        unit="",
        threshold=claimed,
        experiment=USERS,
        settings=settings | _USERS,
        compare=partial(margin, swept="users"),
    )


PAPER_CLAIMS = (
    Claim(
        name="fastest",
        title="JIO-RLS fastest",
        says="JIO-RLS converges fastest of all.",
        measured="Uncoded BER of the best other over its own, after 250 symbols",
        experiment=CONVERGENCE,
        settings=_ALL,
        compare=lambda settings: lead_after(settings, 250, "jio_rls", ("rake", *_OTHERS, "jio_nsg")),
    ),
    Claim(
        name="nsg_ahead",
        title="JIO-NSG ahead",
        says="JIO-NSG is ahead of both MSWF and both full-rank receivers.",
        measured="Uncoded BER of the best of them over its own, after 1500 symbols",
        experiment=CONVERGENCE,
        settings=_ALL,
        compare=lambda settings: lead_after(settings, 1500, "jio_nsg", _OTHERS),
    ),
    Claim(
        name="best_coded",
        title="JIO-RLS best with the code",
        says="With the channel code, JIO-RLS is still the best.",
        measured="SNR saved on the best other RLS receiver, at a coded BER of 10⁻³",
        experiment=SNR,
        settings={"receivers": "full_rls,mswf_rls,jio_rls"} | _SNRS,
        compare=partial(margin, swept="snr_db"),
    ),
    Claim(
        name="coding_helps",
        title="coding helps",
        says="The channel code lowers the error rate.",
        measured="JIO-RLS's uncoded over its coded BER at 10 dB",
        experiment=SNR,
        settings={"receivers": "jio_rls"} | _SNRS,
        compare=comparisons.coding_gain,
    ),
    _snr_claim("cm2", 2),
    _snr_claim("cm1", 1),
    _users_claim("cm2", 2),
    _users_claim("cm1", 1),
    Claim(
        name="rank_five",
        title="D = 5 best",
        says="D = 5 is best, by 1.5 dB over D = 3 and D = 8.",
        measured="JIO-RLS's final SINR at D = 5 over the better of the two",
        threshold=1,
        experiment=SWEEP,
        settings=_RANKS,
        compare=comparisons.best_rank,
    ),
    Claim(
        name="rank_three",
        title="D = 3 beats D = 8",
        says="D = 3 settles better than D = 8.",
        measured="JIO-RLS's settled uncoded BER at D = 8 over that at D = 3",
        experiment=SWEEP,
        settings=_RANK_RATES,
        compare=lambda settings: lead(at_rank(settings, 3), at_rank(settings, 8)),
    ),
    Claim(
        name="adaptation",
        title="rank adaptation ahead",
        says="Rank adaptation is ahead of the fixed ranks 3 and 8.",
        measured="Settled uncoded BER of the better of the two over its own",
        experiment=SWEEP,
        settings=_RANK_RATES | {"receivers": "jio_rls,jio_rls_auto"},
        compare=lambda settings: lead(
            settled(settings, "jio_rls_auto", "ber_predicted"), at_rank(settings, 3), at_rank(settings, 8)
        ),
    ),
    Claim(
        name="ry_is_free",
        title="R_y estimates as well",
        says="Estimating the channel from R_y in place of R costs nothing.",
        measured="Final signature error with R over that with R_y",
        threshold=-1,
        experiment=ESTIMATION,
        settings={"estimation.estimators": "conventional,ry", "points": "10", "estimation.powers": "3"},
        compare=lambda settings: lead(
            *(settled(settings, host, "signature_error") for host in ("jio_rls", "rake"))
        ),
    ),
    Claim(
        name="long_channels",
        title="long channels hurt",
        says="Blind estimation gets worse as the delay spread grows.",
        measured="Final channel MSE at 20 ns over that at 10 ns",
        experiment=ESTIMATION,
        settings={"estimation.estimators": "conventional", "points": "10,20", "estimation.powers": "3"},
        compare=lambda settings: lead(
            *(settled(settings, "rake", "channel_mse", {"delay_spread_ns": spread}) for spread in (10, 20))
        ),
    ),
    Claim(
        name="tone_ahead",
        title="ahead under a tone",
        says="Under a tone, JIO-RLS is ahead of full-rank RLS.",
        measured="Coded BER of full-rank RLS over its own, at SIR −20 dB",
        experiment=SIR,
        settings=_TONE,
        compare=partial(tone_lead, favourite="jio_rls", rival="full_rls"),
    ),
    Claim(
        name="tone_gain",
        title="a tone widens the lead",
        says="A tone increases JIO-RLS's gain over full-rank RLS.",
        measured="That lead at SIR −20 dB, less the lead at +60 dB",
        experiment=SIR,
        settings=_TONE,
        compare=comparisons.tone_gain,
    ),
    Claim(
        name="tone_adaptation",
        title="adaptation helps under a tone",
        says="Under a tone, rank adaptation improves on the fixed rank.",
        measured="Coded BER of the fixed rank over its own, at SIR −20 dB",
        experiment=SIR,
        settings=_TONE,
        compare=partial(tone_lead, favourite="jio_rls_auto", rival="jio_rls"),
    ),
    Claim(
        name="cheap_rls",
        title="JIO-RLS cheaper",
        says="JIO-RLS at D = 3 costs less than both MSWFs and full-rank RLS.",
        measured="Least ratio of their multiplications to its, 1 to 50 ns",
        unit="×",
        threshold=1,
        experiment=COMPLEXITY,
        settings={"jio_rls.rank": 3},
        compare=partial(fewer_operations, series="jio_rls", rivals=("mswf_nsg", "mswf_rls", "full_rls")),
    ),
    Claim(
        name="cheap_nsg",
        title="JIO-NSG cheaper",
        says="JIO-NSG costs less than full-rank NSG at long delay spreads.",
        measured="Least ratio, 10 to 50 ns",
        unit="×",
        threshold=1,
        experiment=COMPLEXITY,
        compare=partial(fewer_operations, series="jio_nsg", rivals=("full_nsg",), from_ns=10),
    ),
    Claim(
        name="cheap_leakage",
        title="JIO-NSG's estimator cheaper",
        says="JIO-NSG's estimator costs less than JIO-RLS's.",
        measured="Least ratio, 1 to 50 ns",
        unit="×",
        threshold=1,
        experiment=COMPLEXITY,
        settings={"complexity.parts": "estimators"},
        compare=partial(fewer_operations, series="leakage", rivals=("ry",)),
    ),
)
