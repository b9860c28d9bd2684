"""What the pages need in order to explain themselves, short of a browser."""

import pytest

from dsuwb import SettingError
from dsuwb.output.files.links import Presenting
from dsuwb.output.files.sources import read_source
from dsuwb.planning.catalogue import catalogue
from dsuwb.planning.reporting.curves import entry_of
from dsuwb.planning.reporting.report import Report, Table
from dsuwb.teaching.glossary import sections
from dsuwb.teaching.lessons import LESSONS
from dsuwb.web.components.focus import focus_of
from dsuwb.web.components.lesson_card import has_moved, lesson_link
from dsuwb.web.components.navigation import GROUPS
from dsuwb.web.live.pin_differences import differences_to_pins
from dsuwb.web.live.state import State
from dsuwb.web.page import load_pages
from dsuwb.web.wording import as_typed, in_page_words


def opened(page, query):
    return State(page, 60, {}).opened(query)


def test_every_page_is_in_one_group_of_the_menu():
    listed = [name for group in GROUPS.values() for name in group]
    assert sorted([*listed, "claims"]) == sorted(load_pages())


def test_the_glossary_has_every_chip_and_names_only_real_controls():
    terms = [term for own in sections().values() for term in own]
    names = [term.name for term in terms]
    assert len(set(names)) == len(names)
    for chips in ("receivers", "estimation.estimators"):
        assert set(catalogue()[chips].labels().values()) <= set(names)
    assert {name for term in terms for name in term.settings} <= set(catalogue())


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_opens_whole_and_its_move_is_noticed(name):
    lesson = LESSONS[name]
    state, notices = opened(lesson.page, lesson_link(name).partition("?")[2])
    assert (notices, has_moved(state)) == ([], False)
    assert has_moved(state.with_values({lesson.control: lesson.target}))
    assert not has_moved(state.with_values({lesson.control: lesson.target}).with_default(lesson.control))
    assert lesson.target in map(
        catalogue()[lesson.control].text, getattr(catalogue()[lesson.control], "stops", [lesson.target])
    )


def test_a_lesson_link_of_the_first_release_opens_its_lesson():
    link = "format=1&seed=1&sir_db=none&signature=known&inside.receiver=full_rls&v=1.2&lesson=constraint"
    state, notices = opened("inside", link)
    assert (notices, state.query) == ([], link)
    assert focus_of(load_pages()["inside"], state).controls == ("v",)


def test_a_presentation_travels_in_the_link_and_is_no_setting():
    state, notices = opened("snr", "users=3&present=yes&chart=coded&controls=v,colour,v,users")
    assert state.presenting == Presenting("coded", ("v", "users"))
    assert notices == ["There is no control 'colour' to present."]
    assert opened("snr", state.query) == (state, [])
    assert read_source(f"http://host/snr?{state.query}", "snr").settings["users"] == 3
    assert "yes or no" in opened("snr", "present=maybe")[1][0]


def test_a_control_put_back_is_no_longer_a_choice_unless_it_differs_on_the_first_page():
    assert "users" not in opened("convergence", "users=8")[0].with_values({"users": "7"}).overrides
    assert opened("sir", "users=8")[0].with_values({"users": "5"}).overrides["users"] == 5
    assert opened("sir", "users=8")[0].with_values({"users": "7"}).overrides["users"] == 7


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("snr_db takes a number, not 'sir_db'.", "Signal to noise (SNR) takes a number, not 'sir_db'."),
        ("So jio_rls.rank is back.", "So JIO-RLS: Rank (D) is back."),
        ("Reduce runs or spreading_gain.", "Reduce runs or Spreading gain (N_c)."),
        (
            "There is no setting 'snr'. Did you mean snr_db?",
            "There is no setting 'snr'. Did you mean snr_db?",
        ),
    ],
)
def test_messages_name_controls_and_leave_quotations_alone(message, shown):
    assert in_page_words(message) == shown


def test_a_decimal_comma_is_read_only_where_it_is_beyond_doubt():
    assert [as_typed("snr_db", text) for text in ("12,5", "−0,125", "1,2,3")] == ["12.5", "−0.125", "1,2,3"]
    assert as_typed("points", "2,4") == "2,4"
    with pytest.raises(SettingError, match=r"Type 1000 or 1\.000"):
        as_typed("runs", "1,000")


@pytest.mark.parametrize(
    ("metric", "pinned", "now", "text", "tone"),
    [
        ("sinr_db", 10, 12.5, "◇ +2.5 dB", "good"),
        ("loss_db", 1, 3, "◇ +2.0 dB", "bad"),
        ("ber_predicted", 1e-3, 2e-5, "◇ ÷ 50", "good"),
        ("outage", 0.01, 0.03, "◇ +2.0 points", "bad"),
        ("ber", 0, 1e-3, "◇ had no errors", "bad"),
        ("ber", 0, 0, "◇ same", ""),
    ],
)
def test_a_figure_is_compared_with_the_same_row_of_a_pin(metric, pinned, now, text, tone):
    def table(*rows):
        cells = [[name, entry_of(metric, value, value, value)] for name, value in rows]
        return Table("scores", "", ("Receiver", "Figure"), cells)

    pin = Report(tables=[table(("other", 0.5), ("ours", pinned))])
    ((place, (difference,)),) = differences_to_pins(
        table(("ours", now), ("new", 0.5)), [(1, "", pin)]
    ).items()
    assert (place, difference["text"], difference["tone"]) == ((0, 1), text, tone)
