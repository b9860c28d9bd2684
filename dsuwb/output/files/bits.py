"""A recording's bits as a table."""

from ...planning.reporting.report import Report


def bits_csv(report: Report) -> bytes | None:
    """A row for each symbol's slot and a column for each receiver; None if no receiver gave bits."""
    columns = {curve.series: curve.value.tolist() for curve in report.undrawn if curve.metric == "bit"}
    if not columns:
        return None
    row = ",".join(["%d"] * (1 + len(columns))) + "\n"
    rows = (row % (number, *bits) for number, bits in enumerate(zip(*columns.values(), strict=True)))
    return (",".join(["symbol", *columns]) + "\n" + "".join(rows)).encode()
