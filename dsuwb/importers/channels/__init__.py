"""Users' own channels: from a file's bytes to responses on the tap grid.

``reading`` turns a file into named arrays, ``meaning`` decides what those are, and ``taps`` turns that into
taps. Where a file leaves something open, a step raises a question, which one of the user's answers settles.

The thresholds:

- A record is noise alone if it has 32 samples or more, of even power, and no peak that noise would not reach.
- A first path is clear of the noise at 4.5 times its median magnitude, or 7.3 times for real data. A lone
  peak 8 ns or more ahead of all other paths must be higher still: three times as high at 50 ns. In a sweep,
  the path is at the top of its pulse.
- The taps begin just under one sample spacing ahead of the first path, or 1.75 / bandwidth for a sweep. A
  windowed sinc makes them, so a response with less bandwidth than the link's 8 GHz keeps its own.
- A response looks reversed if its mean delay lies in the last 30% of its paths' span.
"""

from .answers import ChannelAnswers
from .importer import ImportedChannel, import_channel
from .limits import MAX_FILE_BYTES

__all__ = ["MAX_FILE_BYTES", "ChannelAnswers", "ImportedChannel", "import_channel"]
