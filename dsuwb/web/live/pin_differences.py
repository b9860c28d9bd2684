"""How each number in a table differs from the same number of each pin."""

import math
from collections.abc import Sequence

from ...output.screen.frame import Json
from ...output.screen.lines import PIN_MARKS
from ...planning.reporting.report import LOWEST_RATE, Entry, Report, Table, fixed, scientific

PIN_CAPTION = "After a pin's mark stands the change from that pin to now."

Pins = Sequence[tuple[int, str, Report]]
"""Each pin's number, label and report."""


def _factor(ratio: float) -> str:
    return f"{ratio:.1f}" if ratio < 10 else f"{ratio:.0f}" if ratio < 1000 else scientific(ratio)


def _change(now: Entry, pinned: Entry) -> str:
    """A difference for decibels and outage, and a ratio for error rates."""
    if now.text == pinned.text:
        return "same"
    if now.metric.endswith("_db") or now.metric == "outage":
        scale, unit = (100, " points") if now.metric == "outage" else (1, " dB")
        if math.isfinite(step := scale * (now.value - pinned.value)):
            return f"{'+' if step > 0 else '−'}{fixed(abs(step))}{unit}"
    elif min(now.value, pinned.value) >= LOWEST_RATE:
        ratio = now.value / pinned.value
        return f"× {_factor(ratio)}" if ratio > 1 else f"÷ {_factor(1 / ratio)}"
    return f"{'had' if pinned.text[0].isalpha() else 'was'} {pinned.text}"


def _entries(table: Table) -> dict[tuple[str, str], Entry]:
    """The table's numbers, by row name and column name. Rows that share a name are left out."""
    names = [_row_name(row) for row in table.rows]
    return {
        (name, column): cell
        for name, row in zip(names, table.rows, strict=True)
        for column, cell in zip(table.columns, row, strict=False)
        if isinstance(cell, Entry) and cell.metric and names.count(name) == 1
    }


def _row_name(row: Sequence[Entry | str]) -> str:
    return row[0] if isinstance(row[0], str) else f"{row[0].text} {row[0].detail}"


def differences_to_pins(table: Table, pins: Pins) -> dict[tuple[int, int], list[Json]]:
    """Each cell's differences to the pins, by the index of its row and column."""
    found: dict[tuple[int, int], list[Json]] = {}
    rows = [_row_name(row) for row in table.rows]
    for number, label, report in pins:
        theirs = next((_entries(other) for other in report.tables if other.name == table.name), {})
        for (row, column), now in _entries(table).items():
            if (pinned := theirs.get((row, column))) is None:
                continue
            is_better = (now.value > pinned.value) == now.metric.endswith("sinr_db")
            difference = {
                "text": f"{list(PIN_MARKS.values())[number]} {_change(now, pinned)}",
                "tone": "" if now.text == pinned.text else "good" if is_better else "bad",
                "title": f"{pinned.text} with {label}",
            }
            found.setdefault((rows.index(row), table.columns.index(column)), []).append(difference)
    return found
