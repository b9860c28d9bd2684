"""Users' own impulse responses: from a file's bytes to responses on the tap grid."""

from .grid import ChannelFileError
from .importer import MAX_FILE_BYTES, ImportedChannel, import_channel, read_grid

__all__ = ["MAX_FILE_BYTES", "ChannelFileError", "ImportedChannel", "import_channel", "read_grid"]
