"""How much a recording may hold."""

MAX_FILE_BYTES = 100_000_000
"""Of an upload, of a file that is read whole, and of what a file unpacks to."""
MAX_METADATA_BYTES = 4_000_000
MAX_ARCHIVE_ENTRIES = 1000
MAX_CHANNELS = 64

MAX_SAMPLES = 8_000_000
"""This and the next two bound the part that is received at once."""
MAX_SYMBOLS = 60_000
MAX_WINDOW_SAMPLES = 3_600_000
"""Symbols times M: a little more than the largest simulated run has."""

MIN_CHIPS, MAX_CHIPS = 4, 1023
MAX_CODE_BYTES = 64_000
MAX_SAMPLES_PER_CHIP = 64
MAX_ECHO_CHIPS = 160
MAX_CARRIER_RANGE = 32
"""In cycles a symbol. The search's time grows in step with it."""


def megabytes(size: int) -> str:
    return f"{size / 1e6:,.0f} MB"
