"""The dialog for a measured channel."""

from dash import dcc, html

from ...core.settings import Choice
from ...importers.channels.template import TEMPLATE
from ...planning.catalogue import catalogue
from ..live.view import GRAPH_CONFIG
from .elements import button, dialog

_FORMATS = (
    "Impulse responses, frequency sweeps, power delay profiles or lists of paths, up to 10 MB: "
    "CSV, text, Touchstone, .mat, .npy, .npz, JSON or a DecaRanging log."
)
_FOLDED = ("unit", "scale", "phase", "wraps", "direction", "extent", "doubts")
_TYPED = {
    "variable": "Variable or column",
    "delays": "Delays are in",
    "group": "Group rows by",
    "responses": "Responses to use",
}


def _choice(name: str) -> html.Label:
    setting = catalogue()[f"channel_file_{name}"]
    assert isinstance(setting, Choice)
    # The script takes the first option for the default.
    options = [html.Option(label, value=value) for value, label in setting.labels().items()]
    return html.Label([setting.label, html.Select(options, id=setting.name)], title=setting.help)


def _graph(name: str) -> dcc.Graph:
    return dcc.Graph(id=name, config=GRAPH_CONFIG, responsive=True, className="graph")


def channel_dialog() -> html.Dialog:
    typed = [html.Label([label, html.Span(id=f"channel-{name}-slot")]) for name, label in _TYPED.items()]
    template = html.A("Download the template", href=TEMPLATE, download="channel-template.csv")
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
            html.P(_FORMATS, id="channel-formats", className="help"),
            html.Div(
                [
                    html.Label(["Sample spacing (ns)", html.Span(id="channel-spacing-slot")]),
                    _choice("columns"),
                ],
                className="fields",
            ),
            html.P(id="channel-message", role="status"),
            html.Div(id="channel-warnings", role="status"),
            html.Div(id="channel-choices"),
            html.P([template, ", a plain table that always works."], id="channel-template", className="help"),
            html.Details(
                [
                    html.Summary(["More about the file", html.Span(id="channel-answered")]),
                    html.Div([*typed, *map(_choice, _FOLDED)], className="fields"),
                ],
                id="channel-more",
            ),
            html.Div([_graph("channel-record"), _graph("channel-preview")], id="channel-figure", hidden=True),
            html.Footer(
                [
                    button("Back to the model", "drop-channel"),
                    button("Use this channel", "use-channel", kind="primary"),
                ]
            ),
        ],
    )
