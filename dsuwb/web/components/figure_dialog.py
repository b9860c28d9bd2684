"""The dialog that previews a figure for print, and saves it."""

import json
from dataclasses import asdict

from dash import html

from ...output.print import FIGURE_TYPES
from ...output.print.options import WIDTHS
from .elements import attributes, copyable, dialog


def figure_dialog() -> html.Dialog:
    widths = json.dumps([{"name": name, **asdict(width)} for name, width in WIDTHS.items()])
    saves = [
        html.Button(f"Save {kind.upper()}", className="button primary", **attributes(data_save_figure=kind))
        for kind in FIGURE_TYPES
    ]
    choices = [
        html.Div(id="figure-fields", **attributes(data_widths=widths)),
        html.Div(saves, id="figure-saves"),
        html.P(id="figure-message", className="question", role="alert"),
    ]
    texts = [copyable("Caption", "figure-caption"), copyable("Command line", "figure-command")]
    parts = [html.Div(choices), html.Figure(id="figure-preview"), html.Div(texts)]
    return dialog("figure-dialog", "Save the figure", [html.Div(parts, id="figure-parts")])
