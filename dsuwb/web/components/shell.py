"""The frame that every page shares. Its empty slots are filled by the live loop."""

import json
from dataclasses import asdict

import dash_mantine_components as dmc
from dash import html

from ...output.screen.theme import THEMES
from ...teaching.glossary import PAPER_ADDRESS, sections
from .channel_dialog import channel_dialog
from .elements import attributes, button, dialog
from .figure_dialog import figure_dialog
from .navigation import top_bar
from .notes import prose
from .recording_dialog import recording_dialog
from .share_dialog import share_dialog

_MANTINE_THEME = {
    "primaryColor": "blue",
    "primaryShade": {"light": 8, "dark": 5},
    "fontFamily": "var(--font)",
    "defaultRadius": "md",
}


def series_colours() -> str:
    """Style rules that give the figures' colours to the style sheets, as variables."""
    rules = ""
    for name, theme in THEMES.items():
        variables = "".join(f"--series-{series}:{colour};" for series, colour in theme.colours.items())
        rules += f':root[data-mantine-color-scheme="{name}"]{{{variables}}}'
    return rules


def index_page(prefix: str) -> str:
    """The HTML around the app."""
    return (
        '<!DOCTYPE html><html lang="en"><head>{%metas%}<title>{%title%}</title>'
        f'<base href="{prefix}"><link rel="icon" href="assets/icon.svg"><style>{series_colours()}</style>'
        "{%css%}</head><body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body></html>"
    )


def _about() -> html.Div:
    """The first page's line for newcomers."""
    what = prose("Blind receivers for ultra-wideband radio (DS-UWB), after", tag=html.Span)
    paper = html.A("Li and de Lamare, arXiv:1305.2974", href=PAPER_ADDRESS, target="_blank")
    onward = html.A("New here? Read the introduction\u00a0→", href="introduction", className="onward")
    return html.Div([what, " ", paper, ". ", onward], id="about")


def _glossary() -> html.Aside:
    """The tooltip that explains a term. It carries the whole glossary as data."""
    terms = [asdict(term) for own in sections().values() for term in own]
    tip = html.Div(id="tip", role="tooltip", hidden=True, **attributes(data_terms=json.dumps(terms)))
    return html.Aside(tip, **attributes(aria_label="Glossary"))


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
            button("Present", "present", "One large chart, for a projector"),
            button("Choose…", "choose-presented", "The chart and the controls", "while-presenting"),
            button("Add to talk", "add-to-talk", "This chart, with these settings, as a slide"),
            button("Full screen", "full-screen", kind="while-presenting"),
            button("Leave", "end-presenting", "Back to the whole page (Esc)", "while-presenting"),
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
        tabIndex=-1,
        **attributes(aria_label="Settings"),
    )
    slots = [
        html.Div(id=name) for name in ("notices", "finding", "remarks", "body", "player", "strip", "pins")
    ]
    results = html.Div([html.Div(id="cards"), html.Div(id="tables")], id="results")
    lead = html.Div([html.Div(id="heading"), _toolbar()], className="lead")
    main = html.Main([lead, _about(), *slots, results], id="main", tabIndex=-1)
    handle = button("Settings", "settings-sheet", kind="primary")
    slide = html.Section(id="slide", hidden=True, **attributes(aria_label="Slide"))
    frame = [
        top_bar(),
        # The results come first for the keyboard; the style sheet puts the settings at their left.
        html.Div([slide, main, side], className="frame"),
        handle,
        html.Div(id="refusal", role="alert"),
        html.Div(id="toast", role="status"),
        share_dialog(),
        figure_dialog(),
        channel_dialog(),
        recording_dialog(),
        dialog("present-dialog", "Choose the chart and its controls", [html.Div(id="present-choices")]),
        _glossary(),
    ]
    return dmc.MantineProvider(frame, theme=_MANTINE_THEME, defaultColorScheme="auto")
