"""How much a channel file may hold."""

from ..questions import ChannelFileError

MAX_FILE_BYTES = 10 * 2**20
MAX_UNPACKED_BYTES = 40_000_000
MAX_RESPONSES = 500
MAX_SAMPLES = MAX_FILE_BYTES // 2
"""Responses times the longest one's samples: as many as the densest text can hold."""
MAX_SWEEP_POINTS = 1_000_000
MAX_PATHS = 200_000


def check_responses(count: int) -> None:
    if count > MAX_RESPONSES:
        raise ChannelFileError(f"the file holds {count:,} responses; at most {MAX_RESPONSES} are taken.")


def check_size(count: int, most: int, things: str) -> None:
    if count > most:
        raise ChannelFileError(
            f"the responses come to {count:,} {things}; at most {most:,} are taken. Keep fewer."
        )
