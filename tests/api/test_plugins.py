"""Plugins of any name live beside dsuwb's own settings, and a broken one harms only those who want it."""

import pytest

import dsuwb
from dsuwb.api import warming
from dsuwb.cli import main
from dsuwb.experiments import EXPERIMENTS
from dsuwb.planning.catalogue import SHARED, Settings, as_meant, catalogue, owner_label, parsed
from dsuwb.receivers import BUILT_IN, plugins
from tests.support import values

SMALL = {"runs": 1, "symbols": 40}
FIRST_RESERVED = {"estimator", "sweep", "appendix", "complexity", "inside", "estimation"}
OUR_DOTTED_NAMES = [
    name
    for name in catalogue()
    if "." in name and not owner_label(name) and name.partition(".")[0] not in FIRST_RESERVED
]

BROKEN = """import numpy as np
import dsuwb

@dsuwb.register_receiver("broken", parameters={"gain": dsuwb.Parameter(1, 1, 3)})
class Broken:
    def __init__(self, signature, gain):
        self.filter = signature

    def update(self, window, signature):
        np.linalg.inv(np.zeros((2, 2)))
"""


def register(name, parameter):
    """A receiver that notes the values which it is given."""
    given = []

    @dsuwb.register_receiver(name, parameters={parameter: dsuwb.Parameter(2, 1, 9)})
    class Mine:
        def __init__(self, signature, **parameters):
            self.filter = signature
            given.append(parameters)

        def update(self, window, signature):
            pass

    return given


@pytest.mark.parametrize("full_name", OUR_DOTTED_NAMES)
def test_a_plugin_may_have_the_name_of_any_setting_of_ours(full_name, registry):
    ours, (name, parameter) = catalogue()[full_name], full_name.split(".")
    before = dsuwb.run("convergence", SMALL, receivers="mmse")
    given = register(name, parameter)
    result = dsuwb.run("convergence", SMALL | {full_name: 3}, receivers=["mmse", name])
    assert given == [{parameter: 3}]
    assert values(result, "mmse") == values(before, "mmse")
    assert (catalogue()[full_name].label, owner_label(full_name)) == (ours.label, "")
    assert result.settings[full_name] == 3
    assert dsuwb.run("convergence", result.settings).settings == result.settings


def test_our_setting_can_still_be_set_stored_and_swept_beside_the_plugins(registry):
    given = register("change", "at")
    for chosen in (
        {"change.at": 7, "change._at": 3},
        {"change.at": 7, "change.users": 2},
        {"change.at": None},
    ):
        assert parsed(as_meant(chosen))["change.at"] == chosen["change.at"]
    for stored in (
        Settings({"change.at": 7}).non_default(),
        EXPERIMENTS["tracking"].plan({}).settings.in_use(),
    ):
        assert as_meant(stored) == stored
    dsuwb.run("sweep", SMALL | {"sweep.x": "change.at", "points": "4,5", "receivers": "change"})
    assert sorted(own["at"] for own in given) == [4, 5]


def test_bare_names_reach_a_plugin_only_if_they_always_did(registry):
    for name in SHARED:
        register("mine", name)
        is_reached = Settings({name: 5}).peek(f"mine.{name}") == 5
        assert is_reached == (name in ("rank", "step", "v", "forgetting", "delta", "start", "training")), name


def test_plugins_may_replace_all_later_receivers_and_keep_their_own_defaults(registry):
    later = [series for series in BUILT_IN if series.name.startswith(("moe", "trained", "decorr"))]
    given = {series.name: register(series.name, "forgetting") for series in later}
    assert Settings({}, {"moe_rls.forgetting": 0.99}).peek("moe_rls.forgetting") == 2
    dsuwb.run("convergence", SMALL, preset="tuned", receivers=list(given))
    assert list(given.values()) == [[{"forgetting": 2}]] * 4


@pytest.fixture
def broken(tmp_path, registry):
    """The comment makes each test's file a new plugin."""
    (path := tmp_path / "mine.py").write_text(f"{BROKEN}# {tmp_path.name}\n")
    return str(path)


def test_a_broken_plugin_fails_only_the_runs_that_name_it_and_gives_its_line(broken):
    healthy = dsuwb.run("convergence", SMALL)
    plugins.load_plugins([broken])
    with pytest.warns(UserWarning, match=r"plugin broken was left out.*Singular matrix \(mine.py, line 10\)"):
        result = dsuwb.run("convergence", SMALL)
    assert (repr(result.rows), result.settings) == (repr(healthy.rows), healthy.settings)
    for naming in ({"receivers": "rake,broken"}, {"broken.gain": 2}):
        with pytest.raises(dsuwb.SimulationError, match=r"\(mine.py, line 10\)"):
            dsuwb.run("convergence", SMALL | naming)


def test_the_commands_go_on_without_a_broken_plugin(broken, capsys, monkeypatch):
    assert main(["run", "convergence", "--plugin", broken, "--set", "runs=1", "--set", "symbols=40"]) == 0
    assert "note: The plugin broken was left out" in capsys.readouterr().err
    view = warming.View("Small", EXPERIMENTS["convergence"].plan(SMALL))
    monkeypatch.setattr(warming, "opening_views", lambda: [view])
    monkeypatch.setattr("os.nice", lambda _: 0, raising=False)
    assert main(["warm"]) == 0
    assert "note: The plugin broken was left out" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("import dsuwb\n\ndsuwb.register_receiver('rake')\n", "underscores. (faulty.py, line 3)"),
        ("import sys\nsys.exit(4)\n", "SystemExit: 4 (faulty.py, line 2)"),
        ("\nif\n", "(faulty.py, line 2)"),
    ],
)
def test_a_file_that_does_not_load_stops_only_a_command_that_names_it(
    source, message, tmp_path, monkeypatch, capsys, caplog
):
    (path := tmp_path / "faulty.py").write_text(source)
    for _ in range(2):
        assert main(["settings", "--plugin", str(path)]) == 2
        assert message in capsys.readouterr().err
    monkeypatch.setattr(plugins, "UNLOADED_PLUGINS", set())
    monkeypatch.setenv("DSUWB_PLUGINS", str(path))
    assert main(["run", "complexity"]) == 0
    assert message in caplog.text
    assert {str(path)} == plugins.UNLOADED_PLUGINS
