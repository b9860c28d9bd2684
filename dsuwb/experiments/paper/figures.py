"""The paper's Figs. 2 to 10: which of our charts stands for each, and which claims it is judged by."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ...core.settings import Values
from ...planning.catalogue import parsed
from ...planning.plan import Experiment
from ...planning.reporting.report import Link
from ..complexity import COMPLEXITY
from ..convergence import CONVERGENCE
from ..error_rates import SIR, SNR, USERS
from ..estimation import ESTIMATION
from ..rank import RANK


@dataclass(frozen=True, kw_only=True, eq=False)
class PaperFigure:
    number: int
    title: str
    says: str
    claims: tuple[str, ...]
    """By their names in PAPER_CLAIMS."""
    experiment: Experiment
    chart: str
    settings: Mapping[str, object] = field(default_factory=dict)
    """With these the experiment draws that chart."""
    omits: tuple[str, ...] = ()
    """Series that the experiment always runs, and that the figure can do without."""
    view: str = "90"
    """The statistic of its verdict. A few failed runs leave most mean error rates undecided."""

    def opens(self, more: Values) -> Link:
        """The live page of this chart, under the best reading."""
        chosen = {**parsed(self.settings), "preset": "best_reading", **more}
        view = {name: more[name] for name in more if name == "ber_view"}
        return self.experiment.name, self.experiment.settings(chosen).non_default() | view


# No point stops early, so that the charts show the very runs that the claims are judged by.
_CODED = {"receivers": "full_rls,mswf_rls,jio_nsg,jio_rls", "tolerance": 0}
_RANKS = {"receivers": "full_rls,mswf_rls,jio_nsg,jio_rls", "points": (1, 2, 3, 4, 5, 6, 8)}

PAPER_FIGURES = (
    PaperFigure(
        number=2,
        title="The receivers' cost",
        says="JIO-RLS needs fewer multiplications than the MSWFs and full-rank RLS, and on long channels "
        "JIO-NSG fewer than full-rank NSG.",
        claims=("cheap_rls", "cheap_nsg"),
        experiment=COMPLEXITY,
        chart="multiplications-spread",
    ),
    PaperFigure(
        number=3,
        title="The channel estimators' cost",
        says="JIO-NSG's channel estimator needs fewer multiplications than JIO-RLS's.",
        claims=("cheap_leakage",),
        experiment=COMPLEXITY,
        chart="multiplications-spread",
        settings={"complexity.parts": "estimators"},
    ),
    PaperFigure(
        number=4,
        title="Blind channel estimation",
        says="The blind estimate gets worse as the channel gets longer.",
        claims=("long_channels",),
        experiment=ESTIMATION,
        chart="signature_error-spread",
        settings={"estimation.estimators": "conventional", "estimation.powers": 3},
        view="mean",
    ),
    PaperFigure(
        number=5,
        title="Convergence",
        says="JIO-RLS converges fastest of all, and JIO-NSG beats the MSWF and full-rank receivers.",
        claims=("fastest", "nsg_ahead"),
        experiment=CONVERGENCE,
        chart="ber",
        settings={"receivers": "rake,full_nsg,full_rls,mswf_nsg,mswf_rls,jio_nsg,jio_rls"},
        omits=("mmse",),
    ),
    PaperFigure(
        number=6,
        title="Coded BER against SNR, in CM2",
        says="JIO-RLS needs about 2 dB less SNR than MSWF-RLS in CM2, and about 1 dB less in CM1.",
        claims=("snr_cm2", "snr_cm1"),
        experiment=SNR,
        chart="coded",
        settings=_CODED | {"points": (2, 4, 6, 8, 10, 13, 16, 20)},
        omits=("single_user",),
    ),
    PaperFigure(
        number=7,
        title="Coded BER against users, in CM2",
        says="JIO-RLS carries over 2 more users than MSWF-RLS in CM2, and over 1 more in CM1.",
        claims=("users_cm2", "users_cm1"),
        experiment=USERS,
        chart="coded",
        settings=_CODED | {"points": (3, 5, 7, 10, 13, 16, 20)},
        omits=("single_user",),
    ),
    PaperFigure(
        number=8,
        title="SINR against the rank",
        says="D = 5 is best, by 1.5 dB over D = 3 and D = 8.",
        claims=("rank_five",),
        experiment=RANK,
        chart="rank",
        view="mean",
        settings=_RANKS,
        omits=("batch_ccm",),
    ),
    PaperFigure(
        number=9,
        title="Rank adaptation",
        says="Adapting the rank beats the fixed ranks 3 and 8.",
        claims=("adaptation",),
        experiment=RANK,
        chart="adaptation",
        settings=_RANKS,
        omits=("batch_ccm",),
    ),
    PaperFigure(
        number=10,
        title="Coded BER under a tone, in CM2",
        says="Under a narrowband tone JIO-RLS beats full-rank RLS, and rank adaptation does better still.",
        claims=("tone_ahead", "tone_adaptation"),
        experiment=SIR,
        chart="coded",
        settings={
            "receivers": "full_rls,mswf_rls,jio_rls,jio_rls_auto",
            "points": (-30, -25, -20, -10, 0),
            "tolerance": 0,
        },
        omits=("single_user",),
    ),
)
