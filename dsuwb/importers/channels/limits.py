"""How much a channel file may hold."""

from ..questions import ChannelFileError

# These keep the reading of any file to some seconds and some hundred MB, on a server that others share.
MAX_FILE_BYTES = 10 * 2**20
MAX_UNPACKED_BYTES = 40_000_000
MAX_RESPONSES, MAX_RESPONSES_IN_FILE = 500, 20_000
"""Those that are used, and those from which the user may pick them."""
MAX_SAMPLES = MAX_FILE_BYTES // 2
"""Responses times the longest one's samples: as many as the densest text can hold."""
MAX_SWEEP_POINTS = 1_000_000
MAX_PATHS = 200_000
FEWEST_SAMPLES = 9
"""A shorter side of a matrix counts responses or their parts: an axis and a few pairs fit in 8."""
MIN_SPACING_NS, MAX_SPACING_NS = 0.001, 20
"""Samples at over 1 THz or under 50 MHz are not of a UWB channel: their unit is wrong."""


def check_responses(count: int) -> None:
    if count > MAX_RESPONSES_IN_FILE:
        raise ChannelFileError(
            f"the file holds {count:,} responses; at most {MAX_RESPONSES_IN_FILE:,} are read. Keep fewer."
        )


def check_size(count: int, most: int, things: str) -> None:
    if count > most:
        raise ChannelFileError(
            f"the responses come to {count:,} {things}; at most {most:,} are taken. Keep fewer."
        )
