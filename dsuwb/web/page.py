"""How a page is declared, and where the pages and assets are found."""

import runpy
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from ..experiments import EXPERIMENTS
from ..planning.plan import Experiment

LINK_SLIDERS = ("users", "snr_db", "sir_db")
RECEIVER_SLIDERS = ("rank", "jio_nsg.step_t", "jio_nsg.step_w", "step", "v", "forgetting")
USUAL_STRIP = ("receivers", "preset", "channel")


@dataclass(frozen=True, kw_only=True)
class Page:
    name: str
    """The page's path. If an experiment has this name, the page shows it."""
    position: int
    menu: str
    title: str
    lead: str
    panel: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The controls in plain view, under their headings. All others that matter fold away."""
    strip: tuple[str, ...] = ()
    """The controls above the charts."""
    labels: Mapping[str, str] = field(default_factory=dict)
    """Labels for those controls in the panel whose usual label says too little on this page."""
    notes: Mapping[str, str] = field(default_factory=dict)
    """How to read each chart, by the chart's name or its kind. LaTeX goes between $ signs."""
    after_tables: tuple[str, ...] = ()
    """The kinds of chart that stand below the tables. A chart's kind is its name up to a hyphen."""
    folded_charts: Mapping[str, str] = field(default_factory=dict)
    """The kinds of chart that are drawn only on request, each with the title of its fold."""
    body: Callable[[], Any] | None = None
    """Fixed content, above any charts."""
    presents: str = ""
    """The chart that a projector shows at first, if not the page's first."""
    matters: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The controls to present with a chart or a kind of chart, where those are not the panel's first."""
    film_panels: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The charts that the browser draws itself, each with the arrays that it reads from a run's frames."""
    exhibits: Mapping[str, Callable[[], Any]] = field(default_factory=dict)
    """On a page of text, the figures that can be presented alone."""
    has_folds: bool = True
    has_legends: bool = False
    """Whether the curves are signals, whose ends say nothing, and so are named in a legend instead."""

    @property
    def experiment(self) -> Experiment | None:
        return EXPERIMENTS.get(self.name)

    def note(self, chart: str) -> str:
        return self.notes.get(chart) or self.notes.get(kind_of(chart), "")


def kind_of(chart: str) -> str:
    return chart.partition("-")[0]


def site_folder() -> Path:
    """A wheel carries pages and assets inside the package; a checkout has them beside it."""
    package = Path(__file__).parents[1]
    return package / "_site" if (package / "_site").is_dir() else package.parent


@cache
def load_pages() -> dict[str, Page]:
    """The pages by name. Their files are run by path, so that no top-level ``pages`` module is imported."""
    found = [
        value
        for path in (site_folder() / "pages").glob("*.py")
        for value in runpy.run_path(str(path)).values()
        if isinstance(value, Page)
    ]
    return {page.name: page for page in sorted(found, key=lambda page: page.position)}
