"""Text in whatever encoding it was saved, with plain line ends, digits and signs."""

import codecs
import re
import unicodedata

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "\ufeff": "", "\u200b": "", "\x1a": ""})
_CONTROL_CHARACTER = re.compile("[\x01-\x08\x0e-\x19]")
_MOST_STRAY_NULS = 0.01
"""Loggers leave a NUL here and there. A file with a larger share of them is binary."""
_HEAD_BYTES = 400
"""Enough to tell UTF-16 without a mark, in which every other byte of a table is NUL."""
_LONGEST_REPLACEMENT = 4
"""Some ligatures stand for whole phrases, which would multiply a file's size."""


class TextError(ValueError):
    """The text cannot be read. The message says why, and starts in lower case."""


def decoded(content: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    head = content[:_HEAD_BYTES]
    if encoding == "utf-8" and head.count(0) > len(head) // 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        # Digits are the same in every code page, so a wrong one can spoil only a title.
        text = content.decode("cp1252", errors="replace")
    text = text.rstrip("\0").replace("\r\n", "\n").replace("\r", "\n")
    if nuls := text.count("\0"):
        if nuls > max(1, _MOST_STRAY_NULS * len(text)) or _CONTROL_CHARACTER.search(text):
            raise TextError("this is not a text, .npy or .mat file. Save it as CSV.")
        # A visible mark does no harm in a remark, and keeps a damaged number from passing for a sound one.
        text = text.replace("\0", "?")
    if text.isascii():
        return text.replace("\x1a", "")
    # One character at a time, since normalising a long run of accents takes quadratic time.
    plain = {
        ord(mark): unicodedata.normalize("NFKC", mark)[:_LONGEST_REPLACEMENT]
        for mark in set(text)
        if not mark.isascii()
    }
    return text.translate(plain).translate(_TYPOGRAPHY)
