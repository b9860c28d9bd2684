"""What users store: links, settings files, talks and exported results.

Whatever a released version has written must open in every later one. A change to a format, to a setting's
name or to a default or preset needs a migration, and a new FORMAT too if nothing else marks the older files.
"""

from ...core.settings import SettingError, quoted

FORMAT = 1


def check_format(stated: object, what: str) -> None:
    """Refuse a format that this release cannot read. ``what`` opens the message, as in "The link"."""
    if str(stated).removesuffix(".0") != str(FORMAT):
        raise SettingError(
            f"{what} has format {quoted(stated)}, but this dsuwb reads format {FORMAT}. A newer release may."
        )
