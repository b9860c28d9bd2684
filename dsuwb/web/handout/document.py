"""The HTML of a published talk. It holds the dashboard's own scripts and style sheets, and Plotly."""

import base64
import json
import posixpath
import re
from collections.abc import Sequence
from functools import cache
from html import escape

from plotly.offline import get_plotlyjs

from ...core.version import __version__
from ...output.files.talks import Slide
from ..components.shell import series_colours
from ..page import site_folder
from .exhibits import packed

_ENTRY = "modules/handout/start.mjs"
_STYLE_SHEETS = ("base.css", "results.css", "article.css", "talk.css", "modules/handout/handout.css")
_IMPORT = re.compile(r'(?<=from ")\.[^"]+(?=";)')
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' data:; style-src 'unsafe-inline'; img-src data: blob:"
)


def _asset(name: str) -> str:
    return (site_folder() / "assets" / name).read_text(encoding="utf-8")


def _import_map() -> str:
    """Every module that the entry needs, as a data address. Those cannot import by a relative path."""
    addresses: dict[str, str] = {}
    waiting = [_ENTRY]
    while waiting:
        if (name := waiting.pop()) in addresses:
            continue
        source, folder = _asset(name), posixpath.dirname(name)
        for relative in set(_IMPORT.findall(source)):
            waiting.append(posixpath.normpath(f"{folder}/{relative}"))
            source = source.replace(f'from "{relative}"', f'from "{waiting[-1]}"')
        addresses[name] = (
            f"data:text/javascript;charset=utf-8;base64,{base64.b64encode(source.encode()).decode()}"
        )
    return json.dumps({"imports": addresses}, sort_keys=True)


@cache
def _plotly() -> str:
    """Packed, with its own licence notice in plain sight."""
    source = get_plotlyjs()
    notice = source[: source.index("*/")].strip("/*\n")
    return f'<!--\n{notice}\n-->\n<script type="text/plain" id="plotly">{packed(source.encode())}</script>'


def _section(slide: Slide, data: str) -> str:
    view = f'<script type="text/plain">{data}</script>' if data else ""
    return (
        f'<section><h1>{slide.title_html}</h1><div class="caption">{slide.caption_html}</div>{view}</section>'
    )


def handout_html(slides: Sequence[Slide], data: Sequence[str]) -> bytes:
    """``data`` holds each slide's packed view, which is empty for a slide of words alone."""
    title = re.sub("<[^>]*>", "", slides[0].title_html)
    styles = series_colours() + "".join(map(_asset, _STYLE_SHEETS))
    sections = "\n".join(_section(*pair) for pair in zip(slides, data, strict=True))
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="dsuwb {escape(__version__)}">
<title>{title}</title>
<link rel="icon" href="data:,">
<style>{styles}</style>
</head>
<body>
<main>
<div id="slide">
<noscript><p class="notice">The charts need JavaScript.</p></noscript>
{sections}
</div>
<div id="stage"></div>
</main>
{_plotly()}
<script type="importmap">{_import_map()}</script>
<script type="module">import "{_ENTRY}";</script>
</body>
</html>
""".encode(errors="replace")
