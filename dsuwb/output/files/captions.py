"""A user's Markdown as HTML that is safe to show: no raw HTML, no script, and nothing fetched."""

import re
from collections.abc import Sequence
from html import escape, unescape
from typing import Any
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin

_FOLLOWED = ("http://", "https://", "mailto:")
_MATH_ATTRIBUTES = {"accent", "display", "displaystyle", "fence", "form", "linethickness", "mathvariant"}
_MATH_ATTRIBUTES |= {"maxsize", "minsize", "movablelimits", "stretchy", "width", "columnalign"}
_MACRO = re.compile(r"\\(?:def|(?:re)?new[a-z]+|DeclareMath)")
"""A macro can expand without end."""
_LONGEST_FORMULA = 1000


def _mathml(element: Element) -> str:
    """The converter's own output would pass on the HTML in a \\text, and the address in a \\href."""
    kept = "".join(f' {name}="{escape(own)}"' for name, own in element.items() if name in _MATH_ATTRIBUTES)
    inside = escape(unescape(element.text or "")) + "".join(map(_mathml, element))
    return f"<{element.tag}{kept}>{inside}</{element.tag}>"


def _formula(latex: str, options: dict[str, Any]) -> str:
    """A formula that cannot be typeset is shown as it was typed."""
    as_typed = f"<code>{escape(latex)}</code>"
    if len(latex) > _LONGEST_FORMULA or _MACRO.search(latex):
        return as_typed
    try:
        return _mathml(convert_to_element(latex, display="block" if options["display_mode"] else "inline"))
    except Exception:  # The converter has a dozen exceptions of its own, with no common base.
        return as_typed


def _parser() -> MarkdownIt:
    parser = MarkdownIt("js-default", {"linkify": True})  # This preset escapes raw HTML.
    assert parser.linkify
    parser.linkify.set({"fuzzy_link": False, "fuzzy_email": False})  # Or "talk.md" would be a link.
    return parser.use(
        dollarmath_plugin, allow_labels=False, allow_space=False, allow_digits=False, renderer=_formula
    )


MARKDOWN = _parser()


def _for_a_slide(tokens: Sequence[Token], view: str) -> list[Token]:
    """Pictures become their descriptions. The view's link, and any that leads nowhere, become plain words."""
    kept, is_unlinked, is_dropped = [], False, False
    for token in tokens:
        if token.type == "link_open":
            address = str(token.attrs["href"])
            is_unlinked = address == view or not address.lower().startswith(_FOLLOWED)
            is_dropped = address == view and token.info == "auto"
            token.attrs |= {"target": "_blank", "rel": "noopener noreferrer"}
        if token.type == "image":
            token = Token("text", "", 0, content=token.content)
        if not is_dropped and not (is_unlinked and token.tag == "a"):
            kept.append(token)
        if token.type == "link_close":
            is_unlinked = is_dropped = False
    return kept


def html_of(tokens: Sequence[Token], view: str = "") -> str:
    for token in tokens:
        token.children = token.children and _for_a_slide(token.children, view)
    return str(MARKDOWN.renderer.render(tokens, MARKDOWN.options, {}))
