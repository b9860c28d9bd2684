"""The types of the files that we serve."""

import mimetypes

_TYPES = {".mjs": "text/javascript", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


def set_media_types() -> None:
    """Python takes them from the system, and Windows may call a script plain text, which is not run."""
    for suffix, media_type in _TYPES.items():
        mimetypes.add_type(media_type, suffix)
