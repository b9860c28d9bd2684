"""The dialog for a measured channel."""

from dash import dcc, html

from ..configuration.catalogue import catalogue
from ..settings import Choice
from .view import GRAPH_CONFIG
from .widgets import button, dialog


def channel_dialog() -> html.Dialog:
    columns = catalogue()["channel_file_columns"]
    assert isinstance(columns, Choice)
    options = [html.Option(label, value=name) for name, label in columns.labels().items()]
    formats = (
        "CSV, text, .npy or .mat, up to 10 MB. One response is our user's; from several, all users draw."
    )
    return dialog(
        "channel-dialog",
        "Your own channel",
        [
            html.Div(
                [
                    button("Choose a file…", "choose-channel"),
                    html.Span("or drop it here", id="channel-name"),
                ],
                id="channel-drop",
            ),
            html.P(formats, className="help"),
            html.Div(
                [
                    html.Label(["Sample spacing (ns)", html.Span(id="channel-spacing-slot")]),
                    html.Label(["Columns", html.Select(options, id="channel_file_columns")]),
                ],
                className="fields",
            ),
            html.P(id="channel-message", role="status"),
            html.Div(
                dcc.Graph(id="channel-preview", config=GRAPH_CONFIG, responsive=True, className="graph"),
                id="channel-figure",
                hidden=True,
            ),
            html.Footer(
                [
                    button("Back to the model", "drop-channel"),
                    button("Use this channel", "use-channel", kind="primary"),
                ]
            ),
        ],
    )
