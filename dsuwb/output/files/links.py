"""A page and its settings as an address."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from urllib.parse import parse_qsl, urlencode, urlsplit

from ...core.settings import Values, quoted
from ...experiments import EXPERIMENTS
from ...planning.catalogue import as_text
from . import FORMAT
from .display import DISPLAY_KINDS, Display, zoom_limits
from .migrations import as_stored, for_storing

HOME = "convergence"
NO_CHOICES = Display()


@dataclass(frozen=True)
class Presenting:
    """What a projector shows. An empty ``chart``, or None for ``controls``, lets the page choose."""

    chart: str = ""
    controls: tuple[str, ...] | None = None
    at: str = ""
    """For a figure of the introduction, the value at which its slider starts."""


@dataclass(frozen=True)
class Query:
    """The parts of a query string, still as text."""

    settings: dict[str, str] = field(default_factory=dict)
    pins: list[dict[str, str]] = field(default_factory=list)
    lesson: str = ""
    format: str = str(FORMAT)
    is_stored: bool = False
    """Whether the query states a format, as those that dsuwb writes do and hand-typed ones do not."""
    present: str = "no"
    presenting: Presenting = Presenting()
    """Used only with ``present=yes``."""
    display: Display = NO_CHOICES
    opening: str = "no"
    """With "yes", the viewer began at the opening view, and other pages are to open on theirs."""

    @property
    def asks_for_opening_view(self) -> bool:
        """Whether the opening view fills in the settings left out. A stored link leaves out only defaults."""
        return self.opening == "yes" and not self.is_stored

    @property
    def faults_of_view(self) -> list[str]:
        """A message for each choice of view that cannot be read."""
        switches = {"present": self.present, "opening": self.opening}
        faults = [
            f"The link's {name} takes yes or no, not {quoted(text)}."
            for name, text in switches.items()
            if text not in ("yes", "no")
        ]
        if unread := [item for item in self.display.zoom if not zoom_limits(item)]:
            faults.append(f"The link's zoom takes a chart and four limits, not {quoted(unread[0])}.")
        return faults


def _pairs(text: str) -> list[tuple[str, str]]:
    return parse_qsl(text.removeprefix("?"), keep_blank_values=True)


def _encoded(pairs: Iterable[tuple[str, str]]) -> str:
    return urlencode(list(pairs), safe=",:")


def read_query(text: str) -> Query:
    pairs = _pairs(text)
    settings = {name: value for name, value in pairs if name != "pin"}
    lesson, stated = settings.pop("lesson", ""), settings.pop("format", str(FORMAT))
    present, chart = settings.pop("present", "no").lower(), settings.pop("chart", "")
    display = Display.read({kind: settings.pop(kind, "") for kind in DISPLAY_KINDS})
    opening = settings.pop("opening", "no").lower()
    listed = settings.pop("controls", None)
    controls = None if listed is None else tuple(name.strip() for name in listed.split(",") if name.strip())
    pins = [dict(_pairs(value)) for name, value in pairs if name == "pin"]
    presenting = Presenting(chart, controls, settings.pop("at", ""))
    if is_stored := "format" in dict(pairs):
        settings, pins = as_stored(settings), [as_stored(pin) for pin in pins]
    return Query(settings, pins, lesson, stated, is_stored, present, presenting, display, opening)


def write_query(
    overrides: Values,
    pins: Sequence[Values] = (),
    lesson: str = "",
    presenting: Presenting | None = None,
    display: Display = NO_CHOICES,
    from_opening: bool = False,
) -> str:
    """The seed is always spelt out, so that a reader of the link sees what fixes the numbers."""
    pairs = [("format", str(FORMAT)), *as_text({"seed": 1, **for_storing(overrides)}).items()]
    pairs += [("pin", _encoded(as_text(for_storing(pin)).items())) for pin in pins]
    pairs += [("lesson", lesson)] if lesson else []
    if presenting:
        pairs += [("present", "yes"), *([("chart", presenting.chart)] if presenting.chart else [])]
        pairs += [] if presenting.controls is None else [("controls", ",".join(presenting.controls))]
        pairs += [("at", presenting.at)] if presenting.at else []
    return _encoded([*pairs, *display.as_text().items(), *([("opening", "yes")] if from_opening else [])])


def write_opening_query(changes: Values, pins: Sequence[Values] = (), display: Display = NO_CHOICES) -> str:
    """A query for any page's opening view with these changes. The pins too are changes to that view."""
    pinned = [("pin", _encoded(as_text(pin).items())) for pin in pins]
    return _encoded([("opening", "yes"), *as_text(changes).items(), *pinned, *display.as_text().items()])


def page_link(page: str, query: str) -> str:
    return f"{'./' if page == HOME else page}?{query}"


def relative_link(page: str, overrides: Values, lesson: str = "", pins: Sequence[Values] = ()) -> str:
    return page_link(page, write_query(overrides, pins, lesson))


def is_link(text: str) -> bool:
    return text.startswith(("http://", "https://")) or "=" in text.partition("?")[2]


def read_link(link: str) -> tuple[str, Query]:
    """The experiment and the query of a whole address, under any path prefix."""
    parts = urlsplit(link)
    page = parts.path.rstrip("/").rpartition("/")[2]
    return page if page in EXPERIMENTS else HOME, read_query(parts.query)
