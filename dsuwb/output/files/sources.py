"""Settings from a file or a link."""

import os
from collections.abc import Sequence
from dataclasses import dataclass

from ...core.settings import SettingError, Values
from ...experiments.opening import opening_settings
from ...planning.catalogue import Overrides, as_meant, parsed
from . import check_format
from .documents import read_document
from .links import is_link, read_link


def carried(overrides: Values) -> Overrides:
    """The overrides to take to another experiment: all but ``points``, which there means another setting."""
    return {name: value for name, value in overrides.items() if name != "points"}


@dataclass(frozen=True)
class Source:
    """What a file or a link holds for an experiment. The pins are parsed only if they are used."""

    settings: Overrides
    pins: Sequence[Values] = ()
    is_link: bool = False


def read_source(source: str | os.PathLike[str], experiment: str) -> Source:
    text = os.fspath(source)
    pins: Sequence[Values]
    if is_link(text):
        try:
            origin, query = read_link(text)
        except ValueError as error:
            raise SettingError(f"The link cannot be read: {error}.") from None
        check_format(query.format, "The link")
        opening = opening_settings(origin) if query.asks_for_opening_view else {}
        raw: Values = opening | query.settings
        pins = [opening | pin for pin in query.pins]
    else:
        document = read_document(text)
        if text.lower().endswith(".csv"):
            raise SettingError(
                "A CSV export holds no settings. Use a settings file, or a JSON or .mat export."
            )
        origin, raw = document.experiment or experiment, document.settings
        pins = [pin.settings for pin in document.pins]
    if origin == experiment:
        return Source(parsed(as_meant(raw)), pins, is_link(text))
    return Source(carried(parsed(as_meant(raw))), [carried(pin) for pin in pins], is_link(text))
