import math

import numpy as np
import pytest

import dsuwb
from dsuwb.simulation import scoring
from dsuwb.simulation.analysis.numbering import numbering_of
from dsuwb.simulation.analysis.recovery import loss_db, symbols_until
from tests.support import values

SHORT = {"symbols": 800, "change.at": 400, "runs": 4}


def test_a_time_is_interpolated_between_checkpoints():
    elapsed, losses = np.array([0, 10, 30, 70]), np.array([np.inf, 9.0, 5.0, 1.0])
    found = [symbols_until(elapsed, losses, level) for level in (20, 8, 2, 0.5)]
    assert found == [10, 15, 60, None]
    assert symbols_until(elapsed[1:], losses[1:], 9) == 0


def test_the_interval_of_a_loss_covers_the_truth_and_gains_from_pairing():
    random = np.random.default_rng(0)
    bounds = random.lognormal(0, 0.5, (1000, 40))
    found = np.array([loss_db(bound, bound * random.uniform(0.3, 0.7, 40)) for bound in bounds])
    truth = 10 * math.log10(2)
    assert np.mean((found[:, 1] < truth) & (truth < found[:, 2])) == pytest.approx(0.95, abs=0.025)
    assert np.mean(found[:, 2] - found[:, 0]) < 0.45  # Unpaired, it would be over 1 dB.


def test_the_table_says_what_the_curves_show():
    result = dsuwb.run("tracking", SHORT, receivers="full_rls,mmse", preset="tuned", points=[0.98, 0.99975])
    own, bound = values(result, "full_rls"), values(result, "mmse")
    assert bound[100] == pytest.approx(bound[398])
    assert bound[398] - 0.5 > bound[401] == pytest.approx(bound[800])
    loss = {x: bound[x] - own[x] for x in own}
    assert loss[401] > 10
    assert values(result, "full_rls", "loss_before_db")[400] == pytest.approx(loss[398])
    steady = values(result, "full_rls", "steady_loss_db")[800]
    assert steady == pytest.approx(np.mean([loss[x] for x in loss if x >= 700]), abs=0.02)
    symbols = values(result, "full_rls", "recovery_symbols")[400]
    assert np.interp(400 + symbols, list(loss), list(loss.values())) == pytest.approx(steady + 1, abs=0.05)

    trade_off = values(result, "full_rls/forgetting", "steady_loss_db")
    assert trade_off[0.99975] == steady
    assert trade_off[0.98] > steady + 1


def test_a_receiver_that_stays_down_has_not_recovered():
    result = dsuwb.run("tracking", SHORT, receivers="rake", signature="known")
    assert values(result, "rake", "steady_loss_db")[800] > values(result, "rake", "loss_before_db")[400] + 6
    assert math.isinf(values(result, "rake", "recovery_symbols")[400])


def test_slips_are_counted_under_a_blind_sync_and_shown_if_there_are_any(monkeypatch, empty_cache):
    settings = {"symbols": 200, "change.at": 100, "change.users": 0, "runs": 3, "receivers": "wl_dd"}
    assert not values(dsuwb.run("tracking", settings), "wl_dd", "slips")
    steady = dsuwb.run("tracking", settings, sync="blind")
    assert values(steady, "wl_dd", "slips") == {200: 0}
    assert "Slips" not in steady._live.report.tables[0].columns

    def slipping(soft, bits_by_lag):
        return numbering_of(np.append(soft[:100], np.roll(soft, 1)[100:]), bits_by_lag)

    monkeypatch.setattr(scoring, "numbering_of", slipping)
    slipped = dsuwb.run("tracking", settings, sync="blind", seed=2)
    assert values(slipped, "wl_dd", "slips") == {200: 3}
    table = slipped._live.report.tables[0]
    assert (table.columns[-1], table.rows[0][-1].text) == ("Slips", "3")


def test_without_an_event_the_step_is_traded_against_the_steady_loss_alone():
    settings = {"change.at": "none", "tracking.x": "step", "points": [0.01, 0.2], "symbols": 200, "runs": 2}
    result = dsuwb.run("tracking", settings, receivers="jio_nsg,full_rls")
    assert len(set(values(result, "jio_nsg/step", "steady_loss_db").values())) == 2
    assert not [
        row for row in result.rows if row.metric == "recovery_symbols" or row.series == "full_rls/step"
    ]
