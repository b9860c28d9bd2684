"""What was found, and each receiver's bits."""

import math

from ...planning.reporting.curves import label_of
from ...planning.reporting.report import Entry, Table, fixed
from ...receivers.streams.chip_rate import FILTERS
from .findings import Findings

NO_LOCK = (
    "No signal with this code was found, so there are no bits. It may be too weak, shorter than a hundred "
    "symbols, or over a few hundredths of a cycle a symbol off the carrier. For a file, check the code, the "
    "samples per chip and the sample type."
)
_BITS_SHOWN = 24
_DOUBTFUL = 0.05
"""A receiver that differs from the search's own decisions in this share of the symbols is named."""


def _signal(found: Findings) -> Table:
    if not found.locked:
        return Table("signal", "Signal", ["Lock"], [[Entry("Did not lock", emphasis="bad")]], NO_LOCK)
    offset, hertz = found.number("carrier_offset"), ""
    if found.sample_rate:
        hertz = f"{fixed(offset * found.sample_rate / found.samples_per_chip / found.chips / 1e3, 2)} kHz"
    cells = {
        "Lock": Entry("Locked", emphasis="good"),
        "First symbol at sample": Entry(
            fixed(found.start, 0), "cut by the start" * (found.number("start") < 0)
        ),
        "Carrier offset, cycles a symbol": Entry(fixed(offset, 5), hertz),
    }
    if found.samples_per_chip > 1:
        cells["Sampling phase, chips"] = Entry(f"{found.number('sampling_phase'):g}")
        cells["Matched filter"] = Entry(FILTERS[found.filter])
    bursts = int(found.number("bursts"))
    anew = f"The signal was found anew {bursts - 1:,} times, and the symbols' sign may change at each."
    return Table("signal", "Signal", list(cells), [list(cells.values())], anew * (bursts > 1))


def _error_cells(found: Findings, name: str) -> list[Entry | str]:
    if (errors := found.errors(name)) is None:
        return ["", ""]
    wrong, later = errors.wrong, errors.wrong[len(errors.wrong) // 2 :]
    return [
        Entry(f"{wrong.sum():,} of {len(wrong):,}", "with all signs reversed" * errors.is_inverted),
        f"{later.sum():,} of {len(later):,}",
    ]


def _receiver_row(found: Findings, name: str) -> list[Entry | str]:
    if name not in found.working:
        return [label_of(name), Entry("Lost the signal", emphasis="bad"), *[""] * (4 if found.truth else 2)]
    sinr_db, bits = found.number(f"{name}.sinr_db"), found.bits(name)
    decided, is_doubtful = bits[bits != 0], found.number(f"{name}.unlike_search") > _DOUBTFUL
    return [
        label_of(name),
        Entry("Like noise", emphasis="bad") if math.isnan(sinr_db) else f"{fixed(sinr_db)} dB",
        *(_error_cells(found, name) if found.truth else ()),
        Entry(f"{len(decided):,}", "doubtful" * is_doubtful, emphasis="bad" if is_doubtful else ""),
        "".join("+" if bit > 0 else "−" for bit in decided[:_BITS_SHOWN]),
    ]


def _doubts(found: Findings) -> str:
    shares = {name: found.number(f"{name}.unlike_search") for name in found.working}
    return "".join(
        f" Do not trust {label_of(name).text}: {share:.0%} of its symbols differ from the search's own."
        for name, share in shares.items()
        if share > _DOUBTFUL
    )


def _receivers(found: Findings) -> Table:
    counted = ("Errors", "In the later half") if found.truth else ()
    caption = "The SINR is estimated from the later half of the outputs, without the bits. " + (
        "The bits are differentially decoded."
        if found.is_differential
        else "The bits are the symbols on the air. BPSK leaves their common sign open."
    )
    rows = [_receiver_row(found, name) for name in found.receivers]
    return Table(
        "bits",
        "Receivers",
        ("Receiver", "SINR", *counted, "Bits", "The first"),
        rows,
        caption + _doubts(found),
    )


def tables_of(found: Findings) -> list[Table]:
    return [_signal(found), _receivers(found)] if found.locked else [_signal(found)]
