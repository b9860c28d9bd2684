"""The page's language: names as its controls spell them, and numbers as people type them."""

import re

from ..core.settings import Number, SettingError, quoted
from ..planning.catalogue import catalogue, owner_label

# What the user typed, and names that are suggested for a link, stay as they are.
_NAME_OR_VERBATIM = re.compile(
    r"""(?<!\w)'[^']*'|"[^"]*"|`[^`]*`|Did you mean .*?\?|[a-z]\w*(?:\.[a-z]\w*)?"""
)
_DECIMAL_COMMA = re.compile(r"[-+−]?\d*,\d+(?:[eE][-+]?\d+)?")
_COULD_BE_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2},\d{3}")


def control_name(name: str) -> str:
    """A setting's name as its control shows it, such as ``Signal to noise (SNR)``."""
    setting = catalogue()[name]
    return owner_label(name) + setting.label + (f" ({setting.symbol})" if setting.symbol else "")


def in_page_words(message: str) -> str:
    """The message with settings named as their controls are.

    A name that is also a plain word, such as ``users``, is replaced only where it opens the message.
    """

    def spelt(match: re.Match[str]) -> str:
        word = match[0]
        is_name = word in catalogue() and (match.start() == 0 or not word.isalpha())
        return control_name(word) if is_name else word

    return _NAME_OR_VERBATIM.sub(spelt, message)


def as_typed(name: str, text: object) -> object:
    """Read a decimal comma in a number box. Links and commands do not: there ``10,12`` is likelier a list."""
    if not (isinstance(catalogue().get(name), Number) and isinstance(text, str)):
        return text
    text = text.strip()
    if _COULD_BE_THOUSANDS.fullmatch(text):
        readings = f"{text.replace(',', '')} or {text.replace(',', '.')}"
        raise SettingError(f"{name} cannot tell what {quoted(text)} means. Type {readings}.", name)
    return text.replace(",", ".") if _DECIMAL_COMMA.fullmatch(text) else text
