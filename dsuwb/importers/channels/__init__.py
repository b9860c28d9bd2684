"""Users' own channels: from a file's bytes to responses on the tap grid.

``reading`` turns a file into named arrays, ``meaning`` decides what those are, and ``taps`` turns that into
taps. Where a file leaves something open, a step raises a question, which one of the user's answers settles.
"""

from .answers import ChannelAnswers
from .importer import ImportedChannel, import_channel
from .limits import MAX_FILE_BYTES

__all__ = ["MAX_FILE_BYTES", "ChannelAnswers", "ImportedChannel", "import_channel"]
