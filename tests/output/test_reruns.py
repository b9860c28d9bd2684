"""Every export reruns to itself, and so do those that earlier versions wrote."""

import json
import random

import pytest

import dsuwb
from dsuwb.core.settings import Choice, NameList, Number, SettingError
from dsuwb.experiments import EXPERIMENTS
from dsuwb.output.files.documents import Document, settings_json
from dsuwb.output.files.links import relative_link
from dsuwb.output.files.sources import read_source
from dsuwb.planning.catalogue import catalogue, parsed
from tests.support import FIXTURES, values

OVER_SYMBOLS = {"sweep.x": "symbols", "points": "100,500,510", "sweep.metric": "ber"}
# Settings whose defaults depend on one another, which is where an export can go wrong.
ENTANGLED = (
    "symbols",
    "settle_symbols",
    "sir_db",
    "near_far_db",
    "change.at",
    "change.users",
    "change.sir_db",
)


def any_value(setting, draws):
    if isinstance(setting, Number):
        nones = [None] * 4 if setting.optional else []
        return draws.choice([*setting.stops, setting.default or setting.low, *nones])
    names = list(setting.labels())
    return draws.sample(names, 2) if isinstance(setting, NameList) else draws.choice(names)


def any_settings(experiment, draws):
    free = [name for name, setting in catalogue().items() if isinstance(setting, Number | Choice)]
    names = draws.sample(free, 4) + draws.sample(ENTANGLED, draws.randint(0, 5))
    chosen = {name: any_value(catalogue()[name], draws) for name in names}
    if experiment == "sweep":
        swept = draws.choice(["symbols", "symbols", "sir_db", "near_far_db", "settle_symbols", "v"])
        axis, listed = draws.choice([("sweep.x", "points"), ("sweep.y", "sweep.y_points")])
        chosen |= {"points": "0.5,1", axis: swept, listed: draws.sample(catalogue()[swept].stops, 2)}
        chosen |= {name: any_value(catalogue()[name], draws) for name in ("sweep.metric", "sweep.settling")}
    return parsed(chosen)


def plans(experiment, count):
    draws = random.Random(experiment)
    while count:
        try:
            yield EXPERIMENTS[experiment].plan(any_settings(experiment, draws))
            count -= 1
        except SettingError:
            pass


@pytest.mark.parametrize("experiment", EXPERIMENTS)
def test_exported_settings_and_links_ask_for_the_same_runs(experiment, tmp_path):
    path = tmp_path / "export.json"
    for plan in plans(experiment, {"sweep": 150, "claims": 2}.get(experiment, 15)):
        path.write_bytes(settings_json(Document(experiment, plan.settings.in_use())))
        for source in (path, relative_link(experiment, plan.settings.non_default())):
            again = plan.experiment.plan(read_source(source, experiment).settings)
            assert again.key == plan.key, (source, plan.settings.overrides)
            assert again.settings.in_use() == plan.settings.in_use()


@pytest.mark.parametrize(
    ("experiment", "settings"),
    [("sweep", OVER_SYMBOLS), ("sir", {"points": "-20,0", "symbols": 100, "change.at": 30})],
)
def test_an_export_reruns_to_the_same_bytes(experiment, settings, tmp_path):
    first, second = tmp_path / "first.json", tmp_path / "second.json"
    dsuwb.run(experiment, settings, runs=2, receivers="rake").save(first)
    dsuwb.run(experiment, first).save(second)
    assert first.read_bytes() == second.read_bytes()


def settling_times(overrides):
    plan = EXPERIMENTS["sweep"].plan(overrides | {"receivers": ("rake",)})
    return [task.case.probe.settle for task in plan.tasks], plan.settings.in_use().get("settle_symbols")


def test_a_sweep_over_symbols_has_one_settling_time_and_states_it():
    assert settling_times(parsed(OVER_SYMBOLS)) == ([50, 50, 50], 50)
    assert settling_times(parsed(OVER_SYMBOLS | {"settle_symbols": 80})) == ([80, 80, 80], 80)
    assert settling_times(parsed(OVER_SYMBOLS | {"points": "600,900", "symbols": 100})) == ([500, 500], 500)
    with pytest.raises(SettingError, match="from 0 to 90 with 100 symbols"):
        settling_times(parsed(OVER_SYMBOLS | {"settle_symbols": 500}))


def test_a_stored_link_keeps_the_settling_time_of_each_point():
    link = "sweep?format=1&seed=1&points=100,500,510&sweep.x=symbols&sweep.metric=ber"
    assert settling_times(read_source(link, "sweep").settings) == ([50, 250, 500], None)


def test_a_stored_export_of_a_sweep_over_symbols_reruns_to_its_numbers():
    path = FIXTURES / "format1" / "sweep_over_symbols.json"
    stored = json.loads(path.read_text())
    expected = {x: value for series, metric, x, value, *_ in stored["rows"] if metric == "ber"}
    assert stored["settings"]["settle_symbols"] == 500
    assert expected[100] > expected[500] > 0
    assert values(dsuwb.run("sweep", path), "rake", "ber") == pytest.approx(expected)
