"""The numbers and lists of numbers in a JSON document, or in JSON Lines."""

import json
import re

import numpy as np

from .collector import ArrayFileError, Collector, item, member

_START = re.compile(r'\s*(?:\{\s*"|\[\s*[\[{]|\[\s*-?[\d.eE+-]+\s*,)')
_REMARK = re.compile(r"^(?:```|//|#).*", re.MULTILINE)
"""A line of comment, or a fence from Markdown, as JSON has when it is pasted from a page."""
_START_AFTER_REMARKS = re.compile(r'(?:(?:```|//|#).*\n){1,50}\s*(?:\[\s*)?\{\s*"')
_NOT_BLANK = re.compile(r"\S")


def is_json(text: str) -> bool:
    return bool(_START.match(text) or _START_AFTER_REMARKS.match(text))


def _is_number(value: object) -> bool:
    return type(value) in (int, float)


def _read(value: object, found: Collector, name: str, depth: int) -> None:
    found.visit(depth)
    if _is_number(value):
        found.add(name, np.array(value, float))
    elif isinstance(value, dict):
        for key, inner in value.items():
            _read(inner, found, member(name, key), depth + 1)
    elif isinstance(value, list) and value:
        if all(map(_is_number, value)):
            found.add(name, np.array(value, float))
        elif any(map(_is_number, value)):
            raise ArrayFileError(f"the list {name[:40]!r} mixes numbers with other things.")
        elif all(isinstance(row, list) and len(row) == len(value[0]) and _all_numbers(row) for row in value):
            found.add(name, np.array(value, float))
        elif all(isinstance(row, dict) and row.keys() == value[0].keys() and _is_flat(row) for row in value):
            for key in value[0]:  # Records of one kind are the rows of a table.
                _read([row[key] for row in value], found, member(name, key), depth + 1)
        elif not all(isinstance(inner, str) for inner in value):
            for index, inner in enumerate(value):
                _read(inner, found, item(name, index, len(value)), depth + 1)


def _all_numbers(row: list[object]) -> bool:
    return all(map(_is_number, row))


def _is_flat(record: dict[str, object]) -> bool:
    return not any(isinstance(value, list) for value in record.values())


def read_json(text: str, found: Collector) -> None:
    """Documents that follow each other, as in JSON Lines, are read as one list."""
    text = _REMARK.sub("", text)
    decoder, documents, at = json.JSONDecoder(), [], 0
    while start := _NOT_BLANK.search(text, at):
        try:
            document, at = decoder.raw_decode(text, start.start())
        except json.JSONDecodeError as error:
            raise ArrayFileError(f"this JSON file is damaged in line {error.lineno}: {error.msg}.") from None
        documents.append(document)
    _read(documents[0] if len(documents) == 1 else documents, found, "", 0)
