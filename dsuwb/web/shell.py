"""The frame that every page shares. Its empty slots are filled by the live loop."""

import dash_mantine_components as dmc
from dash import html

from ..figures.theme import THEMES
from ..formats.links import HOME
from .channel_dialog import channel_dialog
from .elements import attributes
from .page import load_pages
from .share_dialog import share_dialog
from .widgets import button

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
            button("Stop", "stop"),
            button("More runs", "more", "Double the runs; those done are kept"),
            button("Pin", "pin", "Keep these curves to compare with"),
            button("Share", "share", "Link, settings, data and code", "primary"),
        ],
        id="toolbar",
    )


def shell() -> dmc.MantineProvider:
    side = html.Aside(
        [
            html.Div(id="controls"),
            html.Footer([button("Upload a channel…", "upload"), button("Reset all", "reset-all")]),
        ],
        id="side",
        **attributes(aria_label="Settings"),
    )
    slots = [
        html.Div(id=name)
        for name in ("lesson", "notices", "remarks", "body", "player", "strip", "pins", "cards", "tables")
    ]
    main = html.Main([html.Div([html.Div(id="heading"), _toolbar()], className="lead"), *slots])
    handle = button("Settings", "settings-sheet", kind="primary")
    frame = [
        _header(),
        html.Div([side, main], className="frame"),
        handle,
        html.Div(id="refusal", role="alert"),
        share_dialog(),
        channel_dialog(),
    ]
    return dmc.MantineProvider(frame, theme=_MANTINE_THEME, defaultColorScheme="auto")
