"""Tables as Markdown, for the terminal and the docs."""

from ...planning.catalogue import SHARED, catalogue
from ...planning.presets import PRESETS
from ...planning.reporting.report import Entry, Table

_SWEEP_AXES_TAKE = {"sweep.x": "a numeric setting's name", "sweep.y": "a numeric setting's name, or none"}
"""Stands in for the long list of their choices."""


def _text(cell: Entry | str) -> str:
    text = cell if isinstance(cell, str) else cell.text + (f" ({cell.detail})" if cell.detail else "")
    return text.replace("|", "\\|")


def markdown(table: Table) -> str:
    """Columns without a heading hold buttons, and are left out."""
    kept = [index for index, heading in enumerate(table.columns) if heading]
    lines = [table.columns, ["---"] * len(table.columns), *table.rows]
    return "".join("| " + " | ".join(_text(line[index]) for index in kept) + " |\n" for line in lines)


def settings_reference() -> Table:
    rows = []
    for name, setting in catalogue().items():
        default = (
            "each receiver's own" if name in SHARED else setting.text(setting.default).replace(",", ", ")
        )
        presets = (PRESETS[preset] for preset in ("best_reading", "tuned"))
        others = [setting.text(preset[name]) if name in preset else "" for preset in presets]
        takes = _SWEEP_AXES_TAKE.get(name) or setting.takes()
        rows.append([f"`{name}`", f"{setting.title}. {setting.help}", takes, default, *others])
    return Table(
        "settings", "Settings", ("Name", "Meaning", "Takes", "Default", "Best reading", "Tuned"), rows
    )
