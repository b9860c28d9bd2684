"""Named sets of settings. The declared defaults are the paper's."""

from ..core.settings import Value

PRESETS: dict[str, dict[str, Value]] = {
    "paper": {},
    # Found by `python -m benchmarks.best_reading`. It changes nothing that the paper prints.
    "best_reading": {
        "estimator.phase": "strongest_chip",
        "estimator.start": "strongest_path",
        "full_nsg.v": 5.0,
        "full_rls.v": 0.85,
        "mswf_nsg.v": 5.0,
        "mswf_nsg.forgetting": 0.9998,
        "mswf_nsg.leakage_step": 1.0,
        "mswf_rls.v": 0.85,
        "mswf_rls.delta": 100.0,
        "jio_nsg.leakage_step": 1.4,
    },
    # Found by a random search, 60 trials of 30 runs for each receiver on seed 1000, scored by the mean SINR
    # after 250, 500 and 1500 symbols. Stored links rely on these numbers.
    "tuned": {
        "estimator.basis": "chips",
        "full_nsg.step": 0.3,
        "full_nsg.v": 0.95,
        "full_nsg.start": "signature",
        "full_rls.v": 1.0,
        "full_rls.forgetting": 0.99975,
        "full_rls.delta": 10.0,
        "full_rls.start": "signature",
        "mswf_nsg.rank": 8,
        "mswf_nsg.step": 0.15,
        "mswf_nsg.v": 1.05,
        "mswf_nsg.forgetting": 0.9975,
        "mswf_nsg.delta": 150.0,
        "mswf_nsg.start": "signature",
        "mswf_rls.rank": 8,
        "mswf_rls.v": 1.1,
        "mswf_rls.forgetting": 0.99998,
        "mswf_rls.delta": 10.0,
        "mswf_rls.start": "signature",
        "jio_nsg.rank": 1,
        "jio_nsg.step_t": 0.1,
        "jio_nsg.step_w": 0.15,
        "jio_nsg.v": 1.0,
        "jio_nsg.start": "signature",
        "jio_rls.rank": 1,
        "jio_rls.v": 0.95,
        "jio_rls.forgetting": 0.9997,
        "jio_rls.delta": 25.0,
        "jio_rls.start": "ones",
        "jio_rls_auto.v": 0.95,
        "jio_rls_auto.forgetting": 0.999975,
        "jio_rls_auto.delta": 25.0,
        "jio_rls_auto.start": "signature",
    },
}
