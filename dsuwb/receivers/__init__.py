"""The receivers and bounds. A new receiver is one module and one line here.

These forms make the kernels fast, and change only the rounding:

- They work in the singular basis of the code's matrix C. There C is diagonal, and a channel of 80 taps has 28
  live coordinates.
- The estimators with an inverse follow their matrix V through each rank-one update, and form it afresh before
  rounding can build up.
- The full-rank and JIO least-squares solutions follow each update in O(M).
- A Hermitian matrix H is kept as the real matrix Re H + Im H, which halves its size.
- Receivers share a run's conventional and leakage estimates. The points of a sweep share its noise and its
  code's basis, and those of an SNR sweep its noiseless signal too.
- ``algebra`` packs real and imaginary parts apart, for vector instructions. It holds the loops over M, so
  that the paper's kernels read like its Table I and allocate nothing for a symbol.
"""

from .declaration import Bound, Receiver, Series
from .paper.batch_ccm import BATCH_CCM
from .paper.full_rank import FULL_NSG, FULL_RLS, RAKE
from .paper.jio_nsg import JIO_NSG
from .paper.jio_rls import JIO_RLS, JIO_RLS_AUTO
from .paper.mswf import MSWF_NSG, MSWF_RLS
from .textbook.adaptive import MOE_RLS, TRAINED_NLMS, TRAINED_RLS
from .textbook.bounds import DECORRELATOR, MMSE, SINGLE_USER, WL_MMSE
from .widely_linear.receiver import WL_DD

__all__ = ["BUILT_IN", "REGISTRY", "Bound", "Receiver", "Series", "selectable"]

REGISTRY: dict[str, Series] = {
    series.name: series
    for series in (
        RAKE,
        FULL_NSG,
        FULL_RLS,
        MSWF_NSG,
        MSWF_RLS,
        JIO_NSG,
        JIO_RLS,
        JIO_RLS_AUTO,
        WL_DD,
        MOE_RLS,
        TRAINED_NLMS,
        TRAINED_RLS,
        BATCH_CCM,
        MMSE,
        WL_MMSE,
        DECORRELATOR,
        SINGLE_USER,
    )
}
BUILT_IN = tuple(REGISTRY.values())
"""The registry without plugins, which may take the place of some of these."""


def selectable() -> dict[str, str]:
    """The names that users choose from, with their labels. The others belong to one experiment each."""
    return {name: series.label for name, series in REGISTRY.items() if series not in (BATCH_CCM, SINGLE_USER)}
