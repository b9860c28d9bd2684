"""The text that Octave's ``save`` writes: for each variable, lines of ``# key: value`` and its numbers."""

import math
import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from .collector import MAX_ENTRIES, Collector, item, member

_NAME = re.compile(r"^[#%] name: *(\S+)\s*?\n(?=[#%] type: )", re.MULTILINE)
_KEY = re.compile(r"^[#%] (\w+): *(.*)\n?", re.MULTILINE)
_COMMENT = re.compile(r"^[#%].*", re.MULTILINE)
_HEAD_LENGTH = 2000
"""Only Octave's line of comment precedes the first name, so a large file need not be searched."""
_PUNCTUATION = str.maketrans("(),", "   ")

Block = tuple[str, dict[str, str], str]
"""A variable's name, its keys, and the text of its numbers."""


def is_octave(text: str) -> bool:
    return _NAME.search(text, 0, _HEAD_LENGTH) is not None


def _blocks(text: str) -> Iterator[Block]:
    starts = list(islice(_NAME.finditer(text), MAX_ENTRIES + 1))
    for start, end in zip(starts, [*(start.start() for start in starts[1:]), len(text)], strict=True):
        block = text[start.end() : end]
        yield start[1], {key: value.strip() for key, value in _KEY.findall(block)}, _COMMENT.sub("", block)


def _read_block(block: Block, later: Iterator[Block], found: Collector, name: str, depth: int) -> None:
    """The members of a cell or a struct are the blocks that follow it."""
    _, keys, body = block
    kind, words = keys["type"], body.translate(_PUNCTUATION).replace("NA", "NaN").split()
    found.visit(depth)
    if not re.search("scalar|matrix|range|cell|struct", kind) or "diagonal" in kind or "permutation" in kind:
        return
    dimensions = int(keys.get("ndims", 0))
    shape = [int(size) for size in words[:dimensions] or (keys.get("rows", "1"), keys.get("columns", "1"))]
    if min(shape) < 0:
        raise ValueError("a negative size")
    if kind == "cell":
        for index in range(count := math.prod(shape)):
            _read_block(next(later), later, found, item(name, index, count), depth + 1)
        return
    if "struct" in kind:
        for _ in range(int(keys["length"])):
            field = next(later)
            _read_block(field, later, found, member(name, field[0]), depth + 1)
        return

    numbers = np.array(words[dimensions:], float)
    if "range" in kind:
        first, last, step = numbers[:3].tolist()
        count = max(0, math.floor((last - first) / step + 1e-9) + 1)
        found.reserve(8 * count)
        found.add(name, first + step * np.arange(count)[None])
    elif "sparse" in kind:
        entries = numbers.reshape(int(keys["nnz"]), 4 if "complex" in kind else 3)
        values = entries[:, 2] + 1j * entries[:, 3] if "complex" in kind else entries[:, 2]
        found.add_sparse(name, shape, entries[:, 0] - 1, entries[:, 1] - 1, values)
    else:
        values = numbers.view(complex) if "complex" in kind else numbers
        found.add(name, values.reshape(shape, order="F" if dimensions else "C"))


def read_octave(text: str, found: Collector) -> None:
    blocks = _blocks(text)
    for block in blocks:
        _read_block(block, blocks, found, block[0], 0)
