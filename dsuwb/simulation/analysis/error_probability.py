"""The exact error probability of a filter, over the interfering bits and the tone's phase.

With the desired bit at +1, Re y = g + sum of c_j b_j + A cos(theta) + Gaussian noise. Its moment generating
function is a product, and P(Re y < 0) is the integral of M(-z) / z up a vertical line in the complex plane.
Through the saddle point the integrand does not oscillate, so a few trapezoids give full relative accuracy
however small the probability is.

The less noise there is beside the interference, the further up the line the integrand reaches. Where that
would take too long, it is tapered off. This blurs the distribution of Re y by about a hundredth of its width
or less, which only shows if the threshold lies that close to one of a few likely values.
"""

import math

import numpy as np

from ...core.abandonment import abandoned_flag
from ...core.compiled import kernel, step

_MAX_PHASES = 125
"""The most phases of the tone to average over. It visits 250 by default, whose cosines come in pairs."""
_DIGITS = 9.0
"""Aliasing stays below exp(-_DIGITS) of the result."""
_NOISE_FLOOR = 2e-4
"""Noise is raised to this share of the interference."""
_MOST_FACTORS = 2**19
"""The most trapezoids times terms for one filter, which take a millisecond or two."""
_PHASES_PER_TERM = 8
"""This many of the tone's phases count as one term in that limit, since a tone needs the most trapezoids."""
_FEWEST_TRAPEZOIDS = 128
"""Trapezoids that are always allowed. A sum of thousands of terms is smooth, and needs no more."""
_NEGLIGIBLE = 1e-30
"""A product of factors that has fallen below this adds nothing to the integral, and is left unfinished."""


@step
def _saddle_point(gain: float, leaks: np.ndarray, tone: float, noise: float) -> float:
    """About where M(-z) / z is least on the real axis. The integral holds for any z, so roughly will do."""
    variance = noise + tone * tone / 2
    for leak in leaks:
        variance += leak * leak
    point = (gain + math.sqrt(gain * gain + 4 * variance)) / (2 * variance)
    for _ in range(50):  # The slope is concave, so Newton's steps climb to its root from below.
        root = math.sqrt(4 + (point * tone) ** 2)
        slope = noise * point - gain - 1 / point + point * tone * tone / root
        curvature = noise + 1 / (point * point) + 4 * tone * tone / (root * root * root)
        for leak in leaks:
            lean = 1 - 2 / (math.exp(min(2 * point * leak, 40.0)) + 1)
            slope += leak * lean
            curvature += leak * leak * (1 - lean * lean)
        if slope * slope < curvature:
            break
        point -= slope / curvature
    return point


@step
def _probability(gain: float, leaks: np.ndarray, tone: float, noise: float, workspace: np.ndarray) -> float:
    """P(Re y < 0) for a gain of zero or more. ``noise`` is a variance; leaks and the tone are amplitudes."""
    reach = tone * tone
    for leak in leaks:
        reach += leak * leak
    noise = max(noise, _NOISE_FLOOR**2 * reach)
    point = _saddle_point(gain, leaks, tone, noise)
    weights, leans, turns, phasors = workspace[0], workspace[1], workspace[2], workspace[3]
    count = len(leaks)
    phases = 0 if tone == 0 else int(min(_MAX_PHASES, 4 + tone * (point + 5 / math.sqrt(noise)) / 1.5))

    # cosh((a + jb) c) / cosh(a c) = cos(b c) + j tanh(a c) sin(b c): pull the cosh out as a logarithm.
    log_scale, cosh_product, tone_scale = point * (noise * point / 2 - gain + tone), 1.0, 0.0
    for index in range(count + phases):
        size = (
            leaks[index] if index < count else tone * math.cos(math.pi * (index - count + 0.5) / (2 * phases))
        )
        decay = math.exp(-2 * point * size)
        leans[index], turns[index] = (1 - decay) / (1 + decay), size
        if index < count:
            log_scale += point * size
            cosh_product *= (1 + decay) / 2
        else:
            weights[index] = math.exp(point * (size - tone)) * (1 + decay) / (2 * phases)
            tone_scale += weights[index].real
    log_scale += math.log(cosh_product)
    if log_scale < -700:
        return 0.0

    log_bound = min(0.0, log_scale + (math.log(tone_scale) if phases else 0.0))
    spacing = 2 * math.pi / max((_DIGITS + 5 - log_bound) / point, 6 * math.sqrt(noise + reach))
    for index in range(count + phases):
        angle = spacing * turns[index].real
        turns[index], phasors[index] = complex(math.cos(angle), math.sin(angle)), 1
    integral = (tone_scale if phases else 1.0) / (2 * point)
    needed = int(5 / (spacing * math.sqrt(noise))) + 1
    nodes = min(needed, max(_FEWEST_TRAPEZOIDS, _MOST_FACTORS // (count + phases // _PHASES_PER_TERM + 1)))
    for node in range(1, nodes + 1):
        height = node * spacing
        for index in range(count + phases):
            phasors[index] *= turns[index]
        term, tone_term = complex(point, -height), 0j if phases else 1 + 0j
        for index in range(count):
            term *= complex(phasors[index].real, leans[index].real * phasors[index].imag)
            if abs(term.real) + abs(term.imag) < _NEGLIGIBLE * point:  # No factor exceeds 1.
                break
        for index in range(count, count + phases):
            ratio = complex(phasors[index].real, leans[index].real * phasors[index].imag)
            tone_term += weights[index].real * ratio
        if nodes < needed:  # Flat at first, so that the blur adds no variance.
            term *= math.exp(-12 * (node / nodes) ** 8)
        angle = height * (noise * point - gain)
        term *= tone_term * complex(math.cos(angle), math.sin(angle))
        integral += term.real * math.exp(-noise * height * height / 2) / (point * point + height * height)
    return max(0.0, math.exp(log_scale) * integral * spacing / math.pi)


@kernel
def _probabilities(
    gains: np.ndarray,
    leaks: np.ndarray,
    tones: np.ndarray,
    noises: np.ndarray,
    workspace: np.ndarray,
    result: np.ndarray,
    abandoned: np.ndarray,
) -> None:
    for index in range(len(gains)):
        if noises[index] > 0 and not abandoned[0]:
            wrong = _probability(abs(gains[index]), leaks[index], tones[index], noises[index], workspace)
            result[index] = wrong if gains[index] >= 0 else 1 - wrong


def error_probability(
    gains: np.ndarray, leaks: np.ndarray, tones: np.ndarray, noises: np.ndarray
) -> np.ndarray:
    """P(Re y < 0) for each of n filters; one half for a filter of zeros.

    ``gains`` (n,) and ``leaks`` (n, terms) are the real amplitudes of the desired and the interfering bits,
    ``tones`` (n,) the tone's amplitude and ``noises`` (n,) the variance of the noise in Re y.
    """
    result = np.full(len(gains), 0.5)
    workspace = np.empty((4, leaks.shape[1] + _MAX_PHASES), complex)
    arrays = (np.ascontiguousarray(array, float) for array in (gains, np.abs(leaks), tones, noises))
    _probabilities(*arrays, workspace, result, abandoned_flag())  # type: ignore[call-arg]
    return result


def factors_needed(terms: int, interference: float, tone: float) -> float:
    """About how many products one filter's integral takes. Both powers are those in y, over the noise's."""
    phases = min(_MAX_PHASES, 4 + 5 * math.sqrt(tone)) if tone else 0
    needed = 7 * min(math.sqrt(4 + interference + 2 * tone), 1 / _NOISE_FLOOR)
    allowed = max(_FEWEST_TRAPEZOIDS, _MOST_FACTORS / (terms + phases / _PHASES_PER_TERM + 1))
    return (terms + phases) * min(needed, allowed)
