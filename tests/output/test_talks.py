"""The talk's format, and that its text stays text."""

from html.parser import HTMLParser

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsuwb.core.settings import SettingError
from dsuwb.output.files.talks import page_of, read_talk
from tests.support import FIXTURES

STORED = (FIXTURES / "format1" / "talk.md").read_text(encoding="utf-8")


def said(talk):
    return [(slide.title, slide.view, slide.caption, slide.link) for slide in talk.slides]


def test_a_talk_of_format_1_opens_whole():
    talk = read_talk(STORED.encode())
    words, users, neighbour, run = talk.slides
    assert talk.preamble.startswith("Notes for myself")
    assert talk.notices == ["The text before the first # heading is kept, but is on no slide."]
    assert (words.title_html, words.link) == ("Größere <em>Räume</em>", "")
    assert 'href="https://example.org/source"' in words.caption_html
    assert [page_of(slide.link) for slide in talk.slides[1:]] == ["convergence", "introduction", "inside"]
    assert users.link.endswith("receivers=rake,full_rls&present=yes&chart=sinr&controls=users")
    assert "<strong>RAKE</strong>" in users.caption_html
    assert "<mi>K</mi>" in users.caption_html
    assert users.caption.endswith("# no slide\n```\n\n## No slide either")
    assert "example.org" not in users.caption_html
    assert neighbour.caption_html.strip() == "<p>See the figure first.</p>"
    assert (run.caption, run.view[:10]) == ("", "- [Inside]")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_it_reads_the_same_however_an_editor_saved_it(encoding, line_end):
    talk = read_talk(STORED.replace("\n", line_end).encode(encoding))
    assert said(talk) == said(read_talk(STORED.encode()))
    assert any("Windows-1252" in notice for notice in talk.notices) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("link", "page"),
    [
        ("http://localhost:8050/", "convergence"),
        ("https://any.example/under/a/prefix/?users=3", "convergence"),
        ("https://any.example/prefix?format=1", "convergence"),
        ("https://any.example/snr", "snr"),
        ("rank?runs=5", "rank"),
        ("http://localhost:8050/trackin?users=3", "trackin"),
        ("https://example.org/", ""),
        ("https://example.org/users?id=7", ""),
        ("https://example.org/?format=pdf", ""),
        ("javascript:alert(1)//snr", ""),
    ],
)
def test_a_link_to_the_dashboard_is_known_under_any_host(link, page):
    assert page_of(link) == page


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "no slide"),
        (b"#Title", "mind the space"),
        (b"PK\3\4\0\0", "not a text file"),
        (b"# A\n" * 61, "may have 60 slides"),
        (b"# A\n" + b"x" * 200_000, "200 kB"),
        (b"<!-- dsuwb talk, format 2 -->\n# A", "format"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_talk_is_refused_with_its_cause(content, cause):
    with pytest.raises(SettingError, match=cause):
        read_talk(content)


def test_what_a_slide_leaves_out_is_said():
    talk = read_talk(b"# A\n\n[one](snr) and [two](rank)\n\n![A cat](https://example.org/cat.png)")
    assert talk.slides[0].link == "snr"
    assert "A cat" in talk.slides[0].caption_html
    assert ["several links" in talk.notices[0], "picture" in talk.notices[1]] == [True, True]


def test_a_mistyped_heading_never_merges_two_slides_unsaid():
    talk = read_talk("# A\n\n#\N{NO-BREAK SPACE}B\n\n#C".encode())
    assert [slide.title for slide in talk.slides] == ["A", "B"]
    assert talk.notices[0].startswith("Slide 2 has a line that starts with #")


def test_another_sites_page_of_the_same_name_stays_a_link_in_a_sentence():
    talk = read_talk(b"# A\n\nSee [this](https://example.org/paper).\n\nhttps://example.org/snr")
    assert talk.slides[0].link == "https://example.org/snr"
    assert 'href="https://example.org/paper"' in talk.slides[0].caption_html
    assert "plain link" in talk.notices[0]


class Markup(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes = set(), []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes


PIECES = [
    *("<script>alert(1)</script>", "<img src=x onerror=alert(1)>", "</section>", "<!--", "&lt;b&gt;"),
    *(
        "[a](javascript:alert(1))",
        "<javascript:alert(1)>",
        "![a](x.png)",
        '[a](https://a.b "x\\" onclick=y")',
    ),
    *(r"$\text{<script>}$", r"$\href{javascript:a}{b}$", r"$\style{color:red}{b}$", r"$\def\a{\a}\a$"),
    *("$", "$$", "`", "```", "*", '"', "\n", "\n\n", " "),
]


@given(st.lists(st.sampled_from(PIECES), max_size=6).map("".join))
def test_no_text_becomes_script_or_fetches_anything(text):
    (slide,) = read_talk(f"# {text.replace(chr(10), ' ')}\n\n{text}".encode()).slides
    markup = Markup(slide.title_html + slide.caption_html)
    assert not markup.tags & {"script", "img", "section", "b", "style"}
    assert not [name for name, _ in markup.attributes if name.startswith("on") or name in ("src", "style")]
    assert all(value.startswith("https://") for name, value in markup.attributes if name == "href")
