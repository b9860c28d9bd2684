import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsuwb import SettingError
from dsuwb.core.settings import Number
from dsuwb.experiments import EXPERIMENTS
from dsuwb.planning.catalogue import Settings, catalogue, layered, parsed
from dsuwb.planning.presets import PRESETS
from tests.support.strategies import NAMES, TEXTS, overrides


@pytest.mark.parametrize(
    ("name", "raw", "expected"),
    [
        ("users", " 8 ", 8),
        ("users", "8.0", 8),
        ("snr_db", "−3.5", -3.5),
        ("sir_db", "None", None),
        ("channel", "CM1", "cm1"),
        ("receivers", "mmse, rake,rake", ("rake", "mmse")),
        ("points", "4,2,2", (2, 4)),
        ("both_channels", True, "yes"),
    ],
)
def test_values_as_people_type_them(name, raw, expected):
    assert parsed({name: raw}) == {name: expected}


@pytest.mark.parametrize(
    "raw", ["0", "65", "2.5", "nan", "inf", "", "seven", None, True, [1], math.nan, 10**400]
)
def test_a_bad_value_names_the_setting_and_its_range(raw):
    with pytest.raises(SettingError, match="users takes a whole number from 1 to 64"):
        parsed({"users": raw})


def test_an_unknown_name_gets_a_suggestion():
    with pytest.raises(SettingError, match=r"no setting 'snr'.*snr_db"):
        parsed({"snr": 3})


def test_every_default_preset_value_and_slider_stop_is_valid():
    for setting in catalogue().values():
        candidates = [
            *(setting.stops if isinstance(setting, Number) else ()),
            *filter(None, [setting.default]),
        ]
        assert [setting.parse(setting.text(value)) for value in candidates] == candidates
    assert parsed(PRESETS["tuned"]) == PRESETS["tuned"]


def test_a_receivers_own_name_beats_the_bare_one_unless_that_comes_later():
    together = Settings(parsed({"jio_rls.v": 0.7, "v": 1.3}))
    assert (together["jio_rls.v"], together["full_rls.v"]) == (0.7, 1.3)
    assert Settings(layered(together.overrides, {"v": 2.0}))["jio_rls.v"] == 2


def test_only_what_affects_a_result_is_in_use():
    used = EXPERIMENTS["snr"].plan({"receivers": ("jio_rls",), "signature": "known"}).settings.used
    assert {"jio_rls.rank", "users", "code"} <= used
    assert not {"snr_db", "mswf_rls.rank", "estimator.power", "draw"} & used


def test_the_stated_limits_can_be_planned_together():
    plan = EXPERIMENTS["convergence"].plan(
        parsed({"users": 32, "symbols": 20_000, "runs": 2000, "delay_spread_ns": 50})
    )
    assert plan.tasks[0].case.scenario.window == 165


@given(NAMES, TEXTS)
def test_any_text_is_parsed_or_refused_in_one_line(name, text):
    setting = catalogue()[name]
    try:
        value, message = setting.parse(text), ""
    except SettingError as error:
        value, message = None, str(error)
    if message:
        assert message.startswith(f"{name} takes ")
        assert len(message.splitlines()) == 1
    else:
        assert setting.parse(setting.text(value)) == value


@given(overrides(), st.sampled_from(sorted(EXPERIMENTS)))
def test_dropping_defaults_changes_no_value(chosen, experiment):
    full = EXPERIMENTS[experiment].settings(chosen)
    short = EXPERIMENTS[experiment].settings(full.non_default())
    assert all(
        short.peek(name) == full.peek(name)
        for name in catalogue()
        if "." in name or catalogue()[name].default
    )
