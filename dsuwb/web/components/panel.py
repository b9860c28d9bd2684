"""Where each control of a page stands: in plain view, above the charts, or in a fold."""

from functools import lru_cache
from typing import Any

from dash import html

from ...planning.catalogue import Settings, catalogue, covered_by, owner_label, registry_state
from ..encoding import kept
from ..page import Page
from .controls import Control, has_control
from .elements import attributes
from .groups import FIRST_GROUPS, group_of


def folds(page: Page) -> dict[str, list[str]]:
    """The settings that the page does not place itself, by the title of their fold."""
    placed = (*page.strip, *(name for names in page.panel.values() for name in names))
    return _folds_without(placed, registry_state()) if page.has_folds else {}


@lru_cache(maxsize=64)
def _folds_without(placed: tuple[str, ...], _registry: object) -> dict[str, list[str]]:
    grouped: dict[str, list[str]] = {title: [] for title in FIRST_GROUPS}
    for name in catalogue():
        if name not in placed and has_control(name):
            grouped.setdefault(group_of(name), []).append(name)
    return grouped


def _group_class(names: list[str] | tuple[str, ...], settings: Settings) -> str:
    used = [full for name in names for full in covered_by(name) if full in settings.used]
    if not used:
        return "group idle"
    changed = any(settings.peek(name) != settings.default(name) for name in used)
    return "group changed" if changed else "group"


def _group(title: str, names: list[str] | tuple[str, ...], settings: Settings) -> dict[str, Any]:
    return {"id": {"role": "group", "name": title}, "className": _group_class(names, settings)}


def controls_of(names: list[str] | tuple[str, ...], settings: Settings) -> list[html.Div]:
    return [Control(name, settings).component() for name in names]


def _label_alone(page: Page, name: str) -> str:
    """On a page without folds, a receiver's own control is labelled with that receiver's name."""
    return "" if page.has_folds else owner_label(name) + catalogue()[name].label


def _fold(title: str, names: list[str], settings: Settings) -> Any:
    group = _group(title, names, settings)

    def build() -> html.Details:
        content = html.Div(id={"role": "fold", "name": title})
        return html.Details([html.Summary(title), content], **group, **attributes(data_fold=title))

    return kept(("fold", title, group["className"]), build)


def side_panel(page: Page, settings: Settings) -> list[Any]:
    """Folds start empty and are filled when first opened, which keeps a page quick to appear."""
    groups: list[Any] = [
        html.Section(
            [
                html.H2(title),
                *(
                    Control(name, settings).component(page.labels.get(name) or _label_alone(page, name))
                    for name in names
                ),
            ],
            **_group(f"panel {title}", names, settings),
        )
        for title, names in page.panel.items()
    ]
    return groups + [_fold(title, names, settings) for title, names in folds(page).items()]


def all_props(page: Page, settings: Settings, opened: list[str]) -> dict[str, dict[str, Any]]:
    """What each mounted component should show, under the key ``role:name``."""
    folded = folds(page)
    groups = {f"panel {title}": list(names) for title, names in page.panel.items()} | folded
    names = [
        *page.strip,
        *(name for title, own in groups.items() if title in opened or title not in folded for name in own),
    ]
    props = {f"{role}:{name}": own for name in names for role, own in Control(name, settings).props().items()}
    return props | {
        f"group:{title}": {"className": _group_class(own, settings)} for title, own in groups.items()
    }
