"""Settings from a file or a link."""

import os

from ..configuration.catalogue import Overrides, parsed
from ..settings import SettingError, Values
from . import check_format
from .documents import read_document
from .links import is_link, read_link


def carried(overrides: Values) -> Overrides:
    """What still holds in another experiment: ``points`` would be values of something else there."""
    return {name: value for name, value in overrides.items() if name != "points"}


def stored_settings(source: str | os.PathLike[str], experiment: str) -> Overrides:
    """For use in ``experiment``. A link's pins are left aside."""
    text = os.fspath(source)
    if is_link(text):
        try:
            origin, query = read_link(text)
        except ValueError as error:
            raise SettingError(f"The link cannot be read: {error}.") from None
        check_format(query.format, "The link")
        raw: Values = query.settings
    else:
        document = read_document(text)
        if text.lower().endswith(".csv"):
            raise SettingError(
                "A CSV export holds no settings. Use a settings file, or a JSON or .mat export."
            )
        origin, raw = document.experiment or experiment, document.settings
    return parsed(raw) if origin == experiment else carried(parsed(raw))
