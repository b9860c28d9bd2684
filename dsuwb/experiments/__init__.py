"""The experiments: from settings to the cases to simulate, and from their tallies to a report."""

from ..core.settings import SettingError, quoted
from ..planning.plan import Experiment
from .channel import CHANNEL
from .claims import CLAIMS
from .complexity import COMPLEXITY
from .convergence import CONVERGENCE
from .error_rates import SIR, SNR, USERS
from .estimation import ESTIMATION
from .inside import INSIDE
from .paper import PAPER
from .rank import RANK
from .recording import RECORDING
from .sweep import SWEEP
from .tracking import TRACKING
from .tune import TUNE

EXPERIMENTS = {
    experiment.name: experiment
    for experiment in (
        CONVERGENCE,
        RANK,
        SNR,
        USERS,
        SIR,
        SWEEP,
        TUNE,
        ESTIMATION,
        TRACKING,
        COMPLEXITY,
        CHANNEL,
        INSIDE,
        PAPER,
        CLAIMS,
        RECORDING,
    )
}


def experiment_named(name: str) -> Experiment:
    if name not in EXPERIMENTS:
        raise SettingError(f"The experiment is one of {', '.join(EXPERIMENTS)}, not {quoted(name)}.")
    return EXPERIMENTS[name]
