"""A talk: a Markdown file in which each # heading starts a slide, and a link to the dashboard is its view."""

import codecs
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import pairwise
from typing import Any
from urllib.parse import SplitResult, parse_qs, urlsplit

from markdown_it.token import Token

from ...core.settings import SettingError, quoted
from ...experiments import EXPERIMENTS
from ...planning.catalogue import catalogue
from . import FORMAT, check_format
from .captions import MARKDOWN, html_of
from .links import HOME

MAX_TALK_BYTES = 200_000
MAX_SLIDES = 60
FORMAT_LINE = f"<!-- dsuwb talk, format {FORMAT} -->"

_PAGES = (*EXPERIMENTS, "introduction")
_STATED_FORMAT = re.compile(r"<!--\s*dsuwb talk, format (\S+?)\s*-->")
_ADDRESS_ALONE = re.compile(r"^( {0,3})(https?://[^\s<>]+)[ \t]*$", re.MULTILINE)
_HARD_SPACE_IN_HEADING = re.compile("^(#+)\N{NO-BREAK SPACE}", re.MULTILINE)
"""Some keyboards type one if the key for # is still held."""
_HEADING_WITHOUT_SPACE = re.compile(r"^#[^#\s\d]", re.MULTILINE)
_BULLET = re.compile(r"^\s*(?:[-*+>]\s+)?")
_LINKS_OWN_NAMES = {"lesson", "present", "opening", "pin", "hide"}
_USUAL_PORT = ":8050"


@dataclass(frozen=True)
class Slide:
    """``title``, ``view`` and ``caption`` are Markdown, and together hold all that the file says."""

    title: str
    view: str
    """The line with the link, if the link has a line to itself. Otherwise the caption holds it."""
    caption: str
    link: str
    """The address of its view, or empty."""
    title_html: str
    caption_html: str


@dataclass(frozen=True)
class Talk:
    preamble: str
    """What stands before the first heading. It is kept, and never shown."""
    slides: Sequence[Slide]
    notices: Sequence[str]


def page_of(link: str) -> str:
    """The page that a link opens, under any host and prefix. Empty if it is no link to the dashboard.

    A misspelt page comes back as it was typed, so that the slide can say what is wrong.
    """
    try:
        parts = urlsplit(link)
    except ValueError:
        return ""
    name = parts.path.rstrip("/").rpartition("/")[2]
    if parts.scheme not in ("", "http", "https"):
        return ""
    if name in _PAGES:
        return name if not parts.query or _is_ours(parts) else ""
    if not _is_ours(parts):
        return ""
    if get_close_matches(name, _PAGES, cutoff=0.75):
        return name
    # The first page has no name, so whatever ends this path is a prefix.
    is_first_page = not name or parts.path.endswith("/") or "format" in parse_qs(parts.query)
    return HOME if is_first_page and name not in ("lessons", "glossary") else ""


def _is_ours(parts: SplitResult) -> bool:
    """Whether the address is relative, has the dashboard's port, or speaks the dashboard's language."""
    asked = parse_qs(parts.query, keep_blank_values=True)
    is_near = parts.netloc.endswith(_USUAL_PORT) or (not parts.netloc and bool(parts.path or parts.query))
    is_stored = "format" in asked and asked["format"][0].isdigit()
    return is_near or is_stored or any(name in catalogue() or name in _LINKS_OWN_NAMES for name in asked)


def _text_of(content: bytes, notices: list[str]) -> str:
    if len(content) > MAX_TALK_BYTES:
        raise SettingError(f"A talk may have {MAX_TALK_BYTES // 1000} kB of text. This file has more.")
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
        notices.append("The file is not UTF-8, and was read as Windows-1252. Check its accents and symbols.")
    if "\0" in text:
        raise SettingError("This is not a text file. A talk is Markdown, saved as UTF-8.")
    return _HARD_SPACE_IN_HEADING.sub(r"\1 ", text.replace("\r\n", "\n").replace("\r", "\n"))


def _parsed(text: str, references: dict[str, Any]) -> list[Token]:
    # An address on a line of its own is a link to its last character, whatever its host looks like.
    return MARKDOWN.parse(_ADDRESS_ALONE.sub(r"\1<\2>", text), references)


def _views_in(tokens: Sequence[Token]) -> Iterator[tuple[str, range]]:
    """Each link to the dashboard, with the lines of its paragraph."""
    for token in tokens:
        for child in token.children or ():
            if child.type == "link_open" and page_of(link := str(child.attrs["href"])):
                yield link, range(*token.map or (0,))


def _is_only(line: str, link: str, references: dict[str, Any]) -> bool:
    words = [child for token in _parsed(_BULLET.sub("", line), references) for child in token.children or ()]
    ends = [index for index, child in enumerate(words) if child.tag == "a"]
    return ends == [0, len(words) - 1] and words[0].attrs["href"] == link


def _slide(title: str, lines: list[str], references: dict[str, Any], remarks: list[str]) -> Slide:
    tokens = _parsed("\n".join(lines), references)
    views: list[tuple[str, int | None]] = []
    for link, paragraph in _views_in(tokens):
        alone = next((index for index in paragraph if _is_only(lines[index], link, references)), None)
        # Other sites have pages named "paper" too, and a sentence is where one would cite them.
        if alone is None and not _is_ours(urlsplit(link)):
            remarks.append(
                f"keeps {quoted(link)} as a plain link. On a line of its own it would be the view."
            )
        else:
            views.append((link, alone))
    (link, alone), *later = views or [("", None)]
    if any(other != link for other, _ in later):
        remarks.append("has several links to the dashboard. Only the first is its view.")
    if any(token.type == "inline" and _HEADING_WITHOUT_SPACE.search(token.content) for token in tokens):
        remarks.append("has a line that starts with # and no space. It needs one to start a slide.")
    if any(child.type == "image" for token in tokens for child in token.children or ()):
        remarks.append("has a picture. A talk shows only a picture's description.")
    view = "" if alone is None else lines.pop(alone).strip()
    caption = "\n".join(lines).strip("\n")
    title_html = html_of(MARKDOWN.parseInline(title, references))
    return Slide(title, view, caption, link, title_html, html_of(_parsed(caption, references), link))


def read_talk(content: bytes) -> Talk:
    notices: list[str] = []
    text, references = _text_of(content, notices), dict[str, Any]()
    lines, tokens = text.split("\n"), _parsed(text, references)
    headings = [
        (opening.map[0], inline.content)
        for opening, inline in pairwise(tokens)
        if opening.type == "heading_open" and opening.markup == "#" and not opening.level and opening.map
    ]
    if not headings:
        raise SettingError("This talk has no slide. A line such as “# My title” starts one: mind the space.")
    if len(headings) > MAX_SLIDES:
        raise SettingError(f"A talk may have {MAX_SLIDES} slides. This one has {len(headings)}.")
    preamble = "\n".join(lines[: headings[0][0]]).strip()
    stated = _STATED_FORMAT.search(preamble)
    check_format(stated[1] if stated else FORMAT, "The talk")
    if _STATED_FORMAT.sub("", preamble).strip():
        notices.append("The text before the first # heading is kept, but is on no slide.")
    slides = []
    for number, ((first, title), (end, _)) in enumerate(pairwise([*headings, (len(lines), "")]), 1):
        remarks: list[str] = []
        slides.append(_slide(title, lines[first + 1 : end], references, remarks))
        notices += [f"Slide {number} {remark}" for remark in remarks]
    return Talk(preamble if stated else f"{preamble}\n\n{FORMAT_LINE}".strip(), slides, notices)
