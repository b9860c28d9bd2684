"""The predicted BER where its integral is tapered off: many terms, and next to no noise."""

import numpy as np
import pytest
from scipy import stats

from dsuwb.simulation.analysis.error_probability import error_probability


def predicted(gain, leaks, tone=0.0, noise=1e-9):
    return error_probability(*(np.array([part]) for part in (gain, leaks, tone, noise)))[0]


def convolved(gain, steps, unit, tone=0.0):
    """Without noise, for leaks that are whole ``steps`` of ``unit``: their sum's law, term by term."""
    law = np.ones(1)
    for step in steps:
        law = (np.pad(law, (0, step)) + np.pad(law, (step, 0))) / 2
    outputs = gain + unit * (2 * np.arange(len(law)) - sum(steps))
    return law @ (np.arccos(np.clip(outputs / tone, -1, 1)) / np.pi if tone else outputs < 0)


@pytest.mark.parametrize("terms", [40, 200, 1000])
@pytest.mark.parametrize("tone_share", [0, 0.5])
def test_many_terms_agree_with_their_convolved_law(terms, tone_share):
    steps = np.ceil(400 * np.random.default_rng(terms).random(terms) ** 6).astype(int)
    width = 1e-3 * np.linalg.norm(steps)
    for depth in (0.3, 1.5, {40: 2.4, 200: 4.5, 1000: 6}[terms]):
        gain, tone = depth * width, tone_share * width
        expected = convolved(gain, steps, 1e-3, tone)
        assert expected > 0
        assert predicted(gain, 1e-3 * steps, tone) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("gain", [1.0, 9.0, 8.0, 21.0, 41.0])
def test_equal_leaks_give_the_binomial_tail(gain):
    """The hardest case, as on one tap: the sum has few values, and at a gain of 8 the threshold is one."""
    leaks = np.append(np.ones(62), np.zeros(130))
    against = (62 + gain) / 2
    expected = stats.binom.sf(against, 62, 0.5) + stats.binom.pmf(against, 62, 0.5) / 2
    assert predicted(gain, leaks) == pytest.approx(expected, rel=0.01)
