"""What the captions of the shipped talk say, read off the slides' own settings."""

import pytest

import dsuwb
from dsuwb.output.files.talks import read_talk
from dsuwb.teaching import PAPER_TALK
from dsuwb.web.live.slides import view_of
from tests.support import values

TALK = read_talk(PAPER_TALK.read_bytes())
VIEWS = {slide.title: view_of(slide.link, 60) for slide in TALK.slides if slide.link}


def result(title, **settings):
    state = VIEWS[title].state
    return dsuwb.run(state.page, state.overrides, **settings)


def final(run, series, metric="sinr_db"):
    return list(values(run, series, metric).values())[-1]


def test_it_has_ten_slides_and_no_faults():
    assert (len(TALK.slides), TALK.notices) == (10, [])
    assert [fault for view in VIEWS.values() for fault in view.faults] == []


def test_full_rank_rls_learns_sooner_and_ends_near_the_bound():
    run = result("Is JIO-RLS the fastest?", receivers="full_rls,jio_rls,mmse")
    full, jio = values(run, "full_rls"), values(run, "jio_rls")
    assert all(full[symbols] > jio[symbols] for symbols in full if symbols >= 150)
    assert final(run, "mmse") - full[1500] == pytest.approx(1, abs=0.4)


def test_one_column_does_as_well_as_five():
    by_rank = values(result("Is five the best rank?", receivers="jio_rls", points="1,5"), "jio_rls")
    assert by_rank[1] >= by_rank[5]


def test_the_constraint_decides_the_ranking():
    low, high = (result("What can put JIO ahead", receivers="full_rls,jio_rls", v=v) for v in (0.5, 0.95))
    assert final(low, "jio_rls") > final(low, "full_rls")
    assert final(high, "jio_rls") < final(high, "full_rls")
