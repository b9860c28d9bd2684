"""Which addresses get the opening view, and what follows a viewer from page to page."""

import pytest

from dsuwb.experiments import EXPERIMENTS
from dsuwb.experiments.opening import STORED_OPENING, opening_settings, stored_opening
from dsuwb.output.files.display import Display
from dsuwb.output.files.sources import read_source
from dsuwb.output.screen.scenes import scenes_of
from dsuwb.output.screen.theme import THEMES
from dsuwb.web.live.displaying import displayed_figure
from dsuwb.web.live.state import State, pin_key
from dsuwb.web.page import load_pages

WITH_RECEIVERS = [name for name, page in load_pages().items() if "receivers" in page.strip]


def opened(page, query=""):
    state, notices = State(page, 60, {}).opened(query)
    assert notices == []
    return state


def through_the_menu(state, *pages):
    for page in pages:
        state = opened(page, opened(page, state.carried_query).query)
    return state


@pytest.mark.parametrize("page", WITH_RECEIVERS)
def test_a_page_opens_the_same_by_its_address_the_menu_and_a_reset(page):
    state = opened(page)
    settings = state.plan().settings
    assert settings.peek("preset") == "best_reading"
    assert {"jio_nsg", "jio_rls"} <= set(settings.peek("receivers"))
    assert len(settings.peek("receivers")) <= 6
    assert state.changed == []
    assert through_the_menu(opened("snr"), "glossary", "paper", page) == state
    assert opened(page, "users=3&preset=tuned").reset() == state


@pytest.mark.parametrize("query", ["users=7", "format=1&seed=1", "pin=users%3D3", "format=1&opening=yes"])
def test_a_link_with_settings_keeps_the_defaults_from_page_to_page(query):
    state = opened("convergence", query)
    for own in (state, through_the_menu(state, "snr")):
        assert own.plan().settings.peek("receivers") == EXPERIMENTS["snr"].settings({}).peek("receivers")
        assert own.plan().settings.peek("preset") == "paper"


def test_python_reads_a_link_as_the_page_does_but_a_bare_address_as_the_defaults():
    assert read_source("http://host/snr", "snr").settings == {}
    state = opened("snr", "opening=yes&users=3&hide=rake")
    for query in (state.query, "opening=yes&users=3"):
        plan = EXPERIMENTS["snr"].plan(read_source(f"http://host/snr?{query}", "snr").settings)
        assert plan.key == state.plan().key


def test_a_default_that_was_chosen_outlasts_other_pages():
    state = opened("snr").with_values({"preset": "paper", "runs": "200", "ber_view": "mean"})
    settings = through_the_menu(state, "glossary", "paper", "rank", "users").plan().settings
    assert [settings.peek(name) for name in ("preset", "runs")] == ["paper", 200]
    assert state.with_default("runs").overrides["runs"] == opening_settings("snr")["runs"]


def test_a_pin_of_one_opening_view_becomes_a_pin_of_the_next():
    state = through_the_menu(opened("convergence").pinned().with_values({"users": "3"}), "snr")
    assert state.pin_plan(state.pins[0]).key == opened("snr").plan().key


def test_only_the_first_pages_opening_view_is_stored():
    state = opened("convergence")
    assert stored_opening(state.plan())
    assert not stored_opening(state.with_values({"seed": "2"}).plan())
    assert not stored_opening(opened("tracking").plan())


def test_choices_of_view_come_back_from_the_link():
    state = opened("snr", "hide=rake, full_nsg,rake&band=mmse&open=stops&zoom=coded:1:2:-3:0")
    assert state.display == Display(("rake", "full_nsg"), ("mmse",), ("stops",), ("coded:1:2:-3:0",))
    assert opened("snr", state.query) == state
    assert through_the_menu(state, "users").display == Display(("rake", "full_nsg"), ("mmse",))
    assert state.with_values({"ber_view": "mean"}).display.zoom == ()
    assert "four limits, not 'coded:nan:1:2:3'" in State("snr", 60, {}).opened("zoom=coded:nan:1:2:3")[1][0]


def test_a_hidden_pin_stays_the_hidden_one_when_another_is_removed():
    state = opened("convergence", "pin=users%3D1&pin=users%3D2&pin=users%3D3&hide=pin1,pin3")
    assert state.unpinned(pin_key(state.pins[0])).display.hide == ("pin2",)


@pytest.mark.parametrize("hidden", [("full_nsg", "jio_nsg"), STORED_OPENING["receivers"]])
def test_hidden_curves_keep_their_names_and_no_longer_stretch_the_axis(hidden):
    def lowest(figure):
        return figure["layout"]["yaxis"].get("autorangeoptions", {}).get("clipmin")

    figures = {
        scene.chart.name: [
            displayed_figure(scene, THEMES["light"], Display(own), False) for own in ((), hidden)
        ]
        for scene in scenes_of(stored_opening(opened("convergence").plan()), [])
    }
    whole, cut = figures["sinr"]
    assert tuple(trace["meta"]["series"] for trace in cut["data"] if trace.get("visible")) == hidden
    assert lowest(cut) != lowest(whole)
    assert len(figures["runs"][1]["layout"]["yaxis"]["tickvals"]) == 6 - len(hidden)
