"""The bar at the top of every page: the pages, grouped by what people come for."""

import dash_mantine_components as dmc
from dash import html

from ...output.files.links import HOME
from ..page import Page, load_pages
from .elements import attributes

GROUPS = {
    "Learn": {"introduction", "paper", "paper-talk", "lessons", "glossary"},
    "Compare": {"convergence", "snr", "users", "sir", "tracking"},
    "Look inside": {"rank", "estimation", "channel", "complexity", "inside"},
    "Your own": {"tune", "sweep", "recording", "talk"},
}
"""Pages stand in the order of their positions. The claims' page is reached from the paper's."""


def _link(page: Page) -> html.A:
    return html.A(
        [html.B(page.menu), html.Small(page.lead)],
        href="./" if page.name == HOME else page.name,
        **attributes(data_page=page.name),
    )


def _group(title: str, names: set[str]) -> html.Details:
    links = [_link(page) for page in load_pages().values() if page.name in names]
    return html.Details(
        [html.Summary([title, html.Span(className="here")]), html.Div(links)], className="menu"
    )


def top_bar() -> html.Header:
    skips = [
        html.A(f"Skip to the {place}", href=f"#{target}", className="skip button primary")
        for place, target in (("content", "main"), ("settings", "side"))
    ]
    brand = html.A([html.Img(src="assets/icon.svg", alt=""), "dsuwb"], href="./", className="brand")
    menu = html.Nav([_group(*group) for group in GROUPS.items()], **attributes(aria_label="Pages"))
    toggle = dmc.ColorSchemeToggle(
        id="scheme", lightIcon="☾", darkIcon="☀", color="gray", **attributes(aria_label="Light or dark")
    )
    return html.Header([*skips, brand, menu, toggle], className="top")
