"""What was found, each receiver's bits, and which of them are doubtful."""

import math

import numpy as np

from ...planning.reporting.curves import label_of
from ...planning.reporting.report import Entry, Table, fixed
from ...receivers.streams.doubts import REASONS, Doubt
from ...receivers.streams.waveform import FILTERS
from .findings import Findings

_BITS_SHOWN = 24
_ROWS_SHOWN = 12
"""Of the bursts and of the doubtful stretches. The result table holds them all."""
_UNTRUSTED = 0.05
"""A receiver that differs from the tracker's own decisions in this share of the symbols is named."""


def _counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}" if count == 1 else f"{count:,} {thing}{'es' if thing.endswith('ch') else 's'}"


def _left_out(count: int) -> str:
    return (
        f" The first {_ROWS_SHOWN} of {count:,} are shown; the result has all." if count > _ROWS_SHOWN else ""
    )


def _carrier(found: Findings, offset: float) -> Entry:
    if not found.sample_rate:
        return Entry(fixed(offset, 5))
    hertz = offset * found.sample_rate / found.samples_per_chip / found.chips
    return Entry(
        fixed(offset, 5), f"{fixed(hertz / 1e3, 2)} kHz" if abs(hertz) >= 1e3 else f"{fixed(hertz)} Hz"
    )


def _clock(ppm: float, deviation: float) -> Entry:
    """With its 95% interval, which for a short burst is wide."""
    decimals = 1 if deviation < 5 else 0
    return Entry(f"{fixed(ppm, decimals)} ± {fixed(max(2 * deviation, 0.1), decimals)}")


def _signal(found: Findings) -> Table:
    if not found.locked:
        return Table("signal", "Signal", ["Lock"], [[Entry("Did not lock", emphasis="bad")]], found.failure)
    cells = {
        "Lock": Entry("Locked", emphasis="good"),
        "First symbol at sample": Entry(
            fixed(found.start, 0), "cut by the start" if found.arrival < -0.5 else ""
        ),
        "Carrier offset, cycles a symbol": _carrier(found, found.number("carrier_offset")),
        "Clock error, ppm": _clock(found.number("clock_ppm"), found.number("clock_deviation_ppm")),
    }
    if found.samples_per_chip > 1:
        cells["Matched filter"] = Entry(FILTERS[found.filter])
    return Table("signal", "Signal", list(cells), [list(cells.values())])


def _bursts(found: Findings) -> Table:
    rows: list[list[Entry | str]] = [
        [
            f"{slot:,} to {slot + count - 1:,}",
            fixed(start, 0),
            _carrier(found, carrier),
            _clock(ppm, deviation),
        ]
        for slot, count, start, carrier, ppm, deviation in found.bursts[:_ROWS_SHOWN]
    ]
    columns = ("Symbols", "From sample", "Carrier offset, cycles a symbol", "Clock error, ppm")
    caption = "The symbols' sign may change from one burst to the next." + _left_out(len(found.bursts))
    return Table("bursts", "Bursts", columns, rows, caption)


def _error_cells(found: Findings, name: str) -> list[Entry | str]:
    if (errors := found.errors(name)) is None:
        return ["", ""]
    wrong, later = errors.wrong, errors.wrong[len(errors.wrong) // 2 :]
    return [
        Entry(f"{wrong.sum():,} of {len(wrong):,}", "with all signs reversed" if errors.is_inverted else ""),
        f"{later.sum():,} of {len(later):,}",
    ]


def _receiver_row(found: Findings, name: str) -> list[Entry | str]:
    if name not in found.working:
        return [label_of(name), Entry("Lost the signal", emphasis="bad"), *[""] * (4 if found.truth else 2)]
    sinr_db, bits, doubtful = found.number(f"{name}.sinr_db"), found.bits(name), found.doubtful_bits(name)
    decided = bits[bits != 0]
    return [
        label_of(name),
        Entry("Like noise", emphasis="bad") if math.isnan(sinr_db) else f"{fixed(sinr_db)} dB",
        *(_error_cells(found, name) if found.truth else ()),
        Entry(f"{len(decided):,}", f"{doubtful:,} doubtful", emphasis="bad")
        if doubtful
        else f"{len(decided):,}",
        "".join("+" if bit > 0 else "−" for bit in decided[:_BITS_SHOWN]),
    ]


def _remarks_on(found: Findings, name: str) -> str:
    label, remarks = label_of(name).text, ""
    if count := int(found.number(f"{name}.from_rake")):
        remarks += (
            f" For {_counted(count, 'symbol')} {label} did no better than a RAKE, whose bits are given."
        )
    if (share := found.number(f"{name}.unlike_search")) > _UNTRUSTED:
        remarks += f" Do not trust {label}: {share:.0%} of its symbols differ from the tracker's own."
    return remarks


def _receivers(found: Findings) -> Table:
    counted = ("Errors", "In the later half") if found.truth else ()
    caption = "The SINR is estimated from the later half of the outputs, without the bits. " + (
        "The bits are differentially decoded."
        if found.is_differential
        else "The bits are the symbols on the air. BPSK leaves their common sign open."
    )
    return Table(
        "bits",
        "Receivers",
        ("Receiver", "SINR", *counted, "Bits", "The first"),
        [_receiver_row(found, name) for name in found.receivers],
        caption + "".join(_remarks_on(found, name) for name in found.working),
    )


def _doubts(found: Findings) -> Table:
    """The receivers with the fewest doubtful bits come first, since theirs are the bits to use."""
    names: dict[Doubt, list[str]] = {}
    for name in sorted(found.working, key=found.doubtful_bits):
        for doubt in found.doubts(name):
            names.setdefault(doubt, []).append(label_of(name).text)
    rows = [
        [f"{first:,} to {stop - 1:,}", ", ".join(labels), REASONS[reason]]
        for (first, stop, reason), labels in list(names.items())[:_ROWS_SHOWN]
    ]
    return Table(
        "doubts", "Doubtful stretches", ("Doubtful symbols", "Of", "Why"), rows, _left_out(len(names)).strip()
    )


def tables_of(found: Findings) -> list[Table]:
    if not found.locked:
        return [_signal(found)]
    tables = [_signal(found), _receivers(found), _doubts(found)]
    return [table for table in tables if table.rows] + ([_bursts(found)] if len(found.bursts) > 1 else [])


def finding_of(found: Findings) -> str:
    """The outcome in a sentence, for the receiver that leaves the least doubt."""
    if not found.locked:
        return f"No lock, and so no bits. {found.failure}"
    if not found.working:
        return "The signal was found, but every receiver lost it."
    best = min(found.working, key=lambda name: (found.doubtful_bits(name), found.number(f"{name}.from_rake")))
    bits = _counted(int(np.count_nonzero(found.bits(best))), "bit")
    doubts = found.doubts(best)
    doubt = f"with {_counted(len(doubts), 'doubtful stretch')}" if doubts else "none of them in doubt"
    return f"{label_of(best).text} gives {bits} from {_counted(len(found.bursts), 'burst')}, {doubt}."
