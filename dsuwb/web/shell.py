"""The frame that every page shares. Its empty slots are filled by the live loop."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from ..experiments.catalogue import catalogue
from ..figures.theme import THEMES
from ..formats.links import HOME
from ..settings import Choice
from .elements import attributes
from .page import load_pages
from .view import GRAPH_CONFIG

_MANTINE_THEME = {
    "primaryColor": "blue",
    "primaryShade": {"light": 8, "dark": 5},
    "fontFamily": "var(--font)",
    "defaultRadius": "md",
}


def index_page(prefix: str) -> str:
    """The series' colours reach the style sheet from the same table as the figures'."""
    rules = ""
    for name, theme in THEMES.items():
        variables = "".join(f"--series-{series}:{colour};" for series, colour in theme.colours.items())
        rules += f':root[data-mantine-color-scheme="{name}"]{{{variables}}}'
    return (
        '<!DOCTYPE html><html lang="en"><head>{%metas%}<title>{%title%}</title>'
        f'<base href="{prefix}"><link rel="icon" href="assets/icon.svg"><style>{rules}</style>'
        "{%css%}</head><body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body></html>"
    )


def _button(label: str, action: str, title: str | None = None, kind: str = "") -> html.Button:
    return html.Button(
        label, id=action, title=title, className=f"button {kind}".strip(), **attributes(data_action=action)
    )


def _header() -> html.Header:
    links = [
        html.A(page.menu, href="./" if page.name == HOME else page.name, **attributes(data_page=page.name))
        for page in load_pages().values()
    ]
    toggle = dmc.ColorSchemeToggle(
        id="scheme", lightIcon="☾", darkIcon="☀", color="gray", **attributes(aria_label="Light or dark")
    )
    brand = html.A([html.Img(src="assets/icon.svg", alt=""), "dsuwb"], href="./", className="brand")
    return html.Header([brand, html.Nav(links, **attributes(aria_label="Pages")), toggle], className="top")


def _toolbar() -> html.Div:
    bar = html.Div(
        html.Div(id="progress-fill"),
        id="progress-bar",
        role="progressbar",
        **attributes(aria_label="Runs done"),
    )
    return html.Div(
        [
            html.Div([html.Div(id="progress-text"), bar], id="progress"),
            _button("Stop", "stop"),
            _button("More runs", "more", "Double the runs; those done are kept"),
            _button("Pin", "pin", "Keep these curves to compare with"),
            _button("Share", "share", "Link, settings, data and code", "primary"),
        ],
        id="toolbar",
    )


def _dialog(name: str, title: str, content: list[Any]) -> html.Dialog:
    head = html.Header(
        [
            html.H2(title),
            html.Button("×", className="close", **attributes(data_action="close", aria_label="Close")),
        ]
    )
    return html.Dialog([head, *content], id=name, **attributes(aria_label=title))


def _share_dialog() -> html.Dialog:
    def copyable(title: str, name: str) -> html.Section:
        return html.Section(
            [
                html.Header(
                    [html.H3(title), html.Button("Copy", className="button", **attributes(data_copy=name))]
                ),
                html.Pre(id=name),
            ]
        )

    def saves(*kinds: tuple[str, str]) -> list[html.Button]:
        return [html.Button(label, className="button", **attributes(data_save=kind)) for kind, label in kinds]

    return _dialog(
        "share-dialog",
        "Share and reproduce",
        [
            copyable("Link", "share-link"),
            copyable("Command line", "share-command"),
            copyable("Python", "share-python"),
            html.Section(
                html.Header(
                    [
                        html.H3("Settings file"),
                        *saves(("settings", "Save")),
                        _button("Load…", "load-settings"),
                    ]
                )
            ),
            html.Section(
                html.Header(
                    [
                        html.H3("All the data"),
                        *saves(("csv", "CSV"), ("json", "JSON"), ("mat", "MATLAB")),
                    ]
                )
            ),
            html.P(id="share-message", className="question", role="alert"),
        ],
    )


def _channel_dialog() -> html.Dialog:
    columns = catalogue()["channel_file_columns"]
    assert isinstance(columns, Choice)
    options = [html.Option(label, value=name) for name, label in columns.labels().items()]
    formats = (
        "CSV, text, .npy or .mat, up to 10 MB. One response is our user's; from several, all users draw."
    )
    return _dialog(
        "channel-dialog",
        "Your own channel",
        [
            html.Div(
                [
                    _button("Choose a file…", "choose-channel"),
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
                    _button("Back to the model", "drop-channel"),
                    _button("Use this channel", "use-channel", kind="primary"),
                ]
            ),
        ],
    )


def shell() -> dmc.MantineProvider:
    side = html.Aside(
        [
            html.Div(id="controls"),
            html.Footer([_button("Upload a channel…", "upload"), _button("Reset all", "reset-all")]),
        ],
        id="side",
        **attributes(aria_label="Settings"),
    )
    slots = [
        html.Div(id=name)
        for name in ("lesson", "notices", "body", "player", "strip", "pins", "cards", "tables")
    ]
    main = html.Main([html.Div([html.Div(id="heading"), _toolbar()], className="lead"), *slots])
    handle = _button("Settings", "settings-sheet", kind="primary")
    frame = [
        _header(),
        html.Div([side, main], className="frame"),
        handle,
        html.Div(id="refusal", role="alert"),
        _share_dialog(),
        _channel_dialog(),
    ]
    return dmc.MantineProvider(frame, theme=_MANTINE_THEME, defaultColorScheme="auto")
