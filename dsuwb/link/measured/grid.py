"""The numbers in a file, before anything is known about what they mean."""

from dataclasses import dataclass

import numpy as np

from ...settings import SettingError


class ChannelFileError(SettingError):
    """``setting`` names the one whose value would settle the matter, or else ``channel_file``."""

    def __init__(self, problem: str, setting: str = "channel_file") -> None:
        super().__init__(f"channel_file: {problem}", setting)
        self.problem = problem


@dataclass(frozen=True)
class Grid:
    values: np.ndarray
    """Finite numbers, shape (rows, columns), real or complex."""
    names: tuple[str, ...] | None = None
    """One for each column, if the file gives them."""
    rows_are_samples: bool = True
    """False for a bare matrix, which may lie either way."""
    spacing_ns: float | None = None
