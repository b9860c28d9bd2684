import json
import math
import re
import sys

import numpy as np
import pytest
from numba.core.registry import CPUDispatcher
from scipy.stats import norm

import dsuwb
from dsuwb.experiments import EXPERIMENTS
from dsuwb.experiments.inside.cost import constant_modulus_cost
from dsuwb.jobs.warm_up import warm_up
from dsuwb.simulation.analysis.operations import ESTIMATOR_OPERATIONS, RECEIVER_OPERATIONS, Sizes
from tests.support import points, values

# SINR in dB after 250, 500 and 1500 symbols, from an independent NumPy implementation over 100 runs.
EXPECTED = {
    "rake": ((6.8, 7.2, 7.5), (7.4, 7.6, 7.8), (7.8, 7.8, 7.8)),
    "full_nsg": ((-0.6, 2.6, 8.5), (-5.9, -4.0, 0.5), (-5.6, -3.8, 0.7)),
    "full_rls": ((13.4, 15.0, 16.9), (15.4, 16.8, 18.0), (15.9, 16.9, 17.8)),
    "mswf_nsg": ((7.4, 12.5, 13.5), (3.0, 11.0, 15.9), (3.6, 11.1, 16.0)),
    "mswf_rls": ((11.6, 13.7, 15.5), (13.3, 15.1, 16.4), (13.8, 15.3, 16.3)),
    "jio_nsg": ((6.8, 8.1, 8.5), (8.5, 11.2, 13.6), (10.5, 12.6, 14.5)),
    "jio_rls": ((12.4, 13.0, 13.9), (14.7, 16.4, 17.8), (13.8, 15.6, 17.4)),
    "mmse": ((18.6,) * 3,) * 3,
}
COLUMNS = (
    {},
    {"estimator.basis": "chips", "estimator.phase": "ideal", "v": 1.2},
    {"signature": "known", "v": 1.2},
)


@pytest.mark.parametrize("column", range(3))
def test_sinr_is_within_a_decibel_of_an_independent_implementation(column):
    result = dsuwb.run("convergence", COLUMNS[column], receivers=list(EXPECTED), runs=100)
    for name, expected in EXPECTED.items():
        assert [values(result, name)[x] for x in (250, 500, 1500)] == pytest.approx(
            expected[column], abs=1
        ), name


def test_a_lone_user_in_awgn_meets_the_q_function():
    result = dsuwb.run(
        "snr",
        channel="awgn",
        users=1,
        signature="known",
        receivers="rake",
        points=[0, 3, 6],
        runs=100,
        tolerance=0,
    )
    for snr_db in (0, 3, 6):
        theory = norm.sf(math.sqrt(2 * 10 ** (snr_db / 10)))
        assert values(result, "rake")[snr_db] == pytest.approx(snr_db, abs=1e-9)
        assert values(result, "rake", "ber_predicted")[snr_db] == pytest.approx(theory, rel=1e-3)
        assert values(result, "rake", "ber")[snr_db] == pytest.approx(theory, abs=3 * math.sqrt(theory / 1e5))


def test_predicted_ber_lies_in_the_interval_of_the_counted_one():
    result = dsuwb.run("snr", points=[2, 6], sir_db=-6, runs=20)
    counted = [row for row in result.rows if row.metric == "ber" and row.value * 20_000 > 100]
    assert len(counted) > 15
    for row in counted:
        assert row.low < values(result, row.series, "ber_predicted")[row.x] < row.high, row


def test_a_point_stops_once_its_runs_agree_and_a_clean_one_gets_a_mark():
    result = dsuwb.run("snr", points=[-6, 30], receivers="mmse", runs=60, symbols=600, settle_symbols=100)
    counted = points(result, "mmse", "ber")
    assert counted[-6].runs == 30
    # The failed run not yet seen is one event of a Poisson count, whose upper limit at zero is 3.69.
    assert counted[30][3:] == pytest.approx((0, 0, 3.689 * 0.25 / 60, 60), rel=1e-3)
    assert values(result, "mmse", "stopped_early") == {-6: 1, 30: 0}
    counted_coded = {"series": "mmse", "metric": "ber_coded"}
    traces = result.figure("coded").data
    dots, mark = (trace for trace in traces if trace.meta and counted_coded.items() <= trace.meta.items())
    assert dots.y[1] is None
    assert (mark.x, mark.marker.symbol) == ((30,), "triangle-down-open")


def test_both_channels_equal_each_alone():
    small = {"points": "2,4", "receivers": "full_rls", "runs": 3, "symbols": 100}
    both = dsuwb.run("users", small, both_channels=True)
    for model in ("cm1", "cm2"):
        assert values(both, f"full_rls/channel={model}") == values(
            dsuwb.run("users", small, channel=model), "full_rls"
        )
    assert len(set(values(both, "single_user/channel=cm1").values())) == 1


def test_long_runs_with_a_short_memory_stay_finite_or_say_so():
    names = ["full_rls", "mswf_nsg", "mswf_rls", "jio_rls", "jio_rls_auto"]
    result = dsuwb.run("convergence", symbols=20_000, forgetting=0.99, runs=2, receivers=names)
    assert not any(math.isnan(row.value) for row in result.rows)
    for name in names:
        assert (
            math.isfinite(values(result, name)[20_000]) or values(result, name, "diverged_runs")[20_000] > 0
        )
    assert values(result, "full_rls")[20_000] > 8


def test_a_sweep_gives_the_convergence_pages_numbers():
    small = {"receivers": "jio_rls", "runs": 3, "symbols": 100}
    swept = dsuwb.run(
        "sweep",
        small | {"sweep.x": "rank", "points": "2,4", "sweep.y": "forgetting", "sweep.y_points": "0.99,1"},
    )
    direct = dsuwb.run("convergence", small, rank=4, forgetting=0.99)
    assert values(swept, "jio_rls/forgetting=0.99")[4] == pytest.approx(
        values(direct, "jio_rls")[100], rel=1e-12
    )
    heat, star = swept.figure().data
    assert np.array(heat.z)[star.y[0], star.x[0]] == np.max(heat.z)


def test_a_sweep_of_the_rank_takes_the_small_ranks_and_keeps_the_even_steps():
    small = {"receivers": "mswf_rls", "runs": 1, "symbols": 20, "sweep.x": "rank"}
    line = dsuwb.run("sweep", small)
    heat = dsuwb.run("sweep", small | {"sweep.y": "v", "sweep.y_points": 1})
    assert list(values(line, "mswf_rls")) == [1, 2, 3, 4, 5, 6, 8, 9, 11, 13, 14, 16]
    assert list(values(heat, "mswf_rls/v=1")) == [1, 2, 3, 4, 5, 6, 9, 11, 13, 16]


@pytest.mark.parametrize("metric", ["ber_coded_predicted", "ber_coded_predicted_90"])
def test_a_stored_sweep_of_the_predicted_coded_ber_gives_the_snr_pages_numbers(metric, tmp_path):
    small = {"receivers": "full_rls", "runs": 3, "code": "7_5"}
    swept = dsuwb.run(
        "sweep", small | {"snr_db": 6, "sweep.x": "symbols", "points": "100,200", "sweep.metric": metric}
    )
    direct = dsuwb.run("snr", small, points=[6], symbols=200, settle_symbols=50)
    assert values(swept, "full_rls", metric)[200] == values(direct, "full_rls", metric)[6]
    swept.save(tmp_path / "sweep.json")
    assert (
        dsuwb.run("sweep", json.loads((tmp_path / "sweep.json").read_text())["settings"]).rows == swept.rows
    )


def test_rank_reads_the_convergence_curve_at_the_chosen_count():
    result = dsuwb.run("rank", points="2,5", symbols=250, runs=3, receivers="jio_rls,full_rls")
    assert values(result, "jio_rls")[5] == pytest.approx(
        values(dsuwb.run("convergence", rank=5, runs=3, receivers="jio_rls"), "jio_rls")[250]
    )
    assert len(set(values(result, "batch_ccm").values())) == 1
    assert all(3 <= rank <= 8 for rank in values(result, "jio_rls_auto", "rank").values())
    assert set(values(result, "jio_rls/rank=8", "rank").values()) == {8}


def test_estimators_converge_and_channel_mse_has_its_floor():
    settings = {"points": 10, "estimation.powers": 3, "runs": 10}
    taps, chips = (
        dsuwb.run("estimation", settings | {"estimator.basis": basis}) for basis in ("taps", "chips")
    )
    for estimator in ("conventional", "leakage", "ry"):
        series = f"{estimator}/delay_spread_ns=10"
        assert values(taps, series, "signature_error")[1500] < 0.02
        assert values(taps, series, "channel_mse")[1500] > 0.3 > values(chips, series, "channel_mse")[1500]


def test_table_two_at_the_papers_sizes():
    result = dsuwb.run("complexity")
    found = [values(result, name, "multiplications")[10] for name in RECEIVER_OPERATIONS]
    assert found == [7203, 17583, 25858, 33488, 6489, 11587]
    assert values(result, "leakage", "multiplications")[10] == 80**2 * 59 + 12 * 59 * 80 + 80**2
    summed = dsuwb.run("complexity", {"complexity.parts": "summed"})
    assert values(summed, "jio_rls+ry", "additions")[10] == sum(
        values(result, name, "additions")[10] for name in ("jio_rls", "ry")
    )


def test_each_printed_formula_is_the_one_computed():
    sizes = Sizes(M=61, L=83, D=7, c=5, m=2)
    for row in (*RECEIVER_OPERATIONS.values(), *ESTIMATOR_OPERATIONS.values()):
        for count in (row.additions, row.multiplications):
            python = re.sub(r"(?<=[\w)])(?=[A-Za-z(])", "*", count.formula.replace("c_max", "c")).replace(
                "^", "**"
            )
            assert eval(python, sizes._asdict()) == count.at(sizes), count.formula


def test_the_channel_page_follows_the_chosen_user():
    first, third = (dsuwb.run("channel", user=user, runs=2) for user in (1, 3))
    assert values(first, "code", "amplitude") != values(third, "code", "amplitude")
    truth, estimate = (
        sum(
            turn * np.array(list(values(third, series, part).values()))
            for part, turn in (("real", 1), ("imaginary", 1j))
        )
        for series in ("signature", "estimate")
    )
    assert abs(np.vdot(truth, estimate)) > 0.98


@pytest.mark.parametrize("gain", [0.6, 1.2])
def test_the_cost_surface_is_the_mean_over_the_bits(gain):
    leaks = np.add.outer(np.linspace(-1, 1, 41), 1j * np.linspace(-1, 1, 41))
    direct = np.mean([(np.abs(gain + bit * leaks) ** 2 - 1) ** 2 / 2 for bit in (1, -1)], axis=0)
    np.testing.assert_allclose(constant_modulus_cost(gain, leaks), direct, atol=1e-12)
    stars = dsuwb.run("inside", {"appendix.v": gain, "symbols": 20}).figure("cost").data[-1]
    assert stars.y == pytest.approx(sorted(leaks[direct < direct.min() + 1e-12].imag))


@pytest.mark.parametrize("name", sorted(set(EXPERIMENTS) - {"claims", "paper"}))
def test_the_smallest_link_runs_in_every_experiment(name):
    smallest = {
        "users": 1,
        "symbols": 20,
        "runs": 1,
        "delay_spread_ns": 0.125,
        "spreading_gain": 8,
        "snr_db": 60,
    }
    result = dsuwb.run(name, smallest)
    assert not any(math.isnan(row.value) for row in result.rows)
    assert all(result.figure(figure).data for figure in result.figure_names)
    assert not re.search(r"\b(nan|inf)\b", result._live.report.finding)


def test_the_rank_page_ends_where_the_convergence_page_does():
    small = {"runs": 3, "symbols": 120, "receivers": "jio_nsg,mswf_rls"}
    by_rank, over_time = dsuwb.run("rank", small, points="2,5"), dsuwb.run("convergence", small, rank=5)
    for name in ("jio_nsg", "mswf_rls"):
        assert values(by_rank, name, "sinr_db")[5] == pytest.approx(values(over_time, name, "sinr_db")[120])


def test_the_warm_up_compiles_every_kernel_for_the_only_types_that_it_meets():
    warm_up()
    modules = [module for name, module in sys.modules.items() if name.startswith("dsuwb.")]
    kernels = [item for module in modules for item in vars(module).values() if type(item) is CPUDispatcher]
    ours = {kernel.__name__: len(kernel.signatures) for kernel in kernels}
    assert "fit_filter" in ours
    assert {name: count for name, count in ours.items() if count != 1} == {}
