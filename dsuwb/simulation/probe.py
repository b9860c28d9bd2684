"""What a simulation records of each run."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from .receiver_setup import ReceiverSetup
from .trial import Trial

Record = dict[str, np.ndarray | float]


@dataclass(frozen=True)
class Probe:
    cacheable: ClassVar[bool] = True

    def record(self, trial: Trial, setup: ReceiverSetup) -> Record:
        raise NotImplementedError
