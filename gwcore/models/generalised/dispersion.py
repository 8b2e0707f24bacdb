"""The dispersion α of one negative binomial fit, by Newton's method on its profile likelihood.

The derivatives are taken in α and not in 1/α, from ℓ = Σₖ ln(1 + αk) - (y + 1/α) ln(1 + αμ) + … with k from 0 to
y - 1. In that form nothing cancels as α goes to 0.
"""

import math

import numpy as np

from gwcore.compilation import compiled_in_place
from gwcore.models.generalised.elementary import exp, log_tail
from gwcore.models.generalised.newton import (
    CHANGE,
    LINEAR,
    MOST_STEPS,
    RESPONSE,
    SCRATCH,
    WEIGHT,
    maximise,
    substitute,
)

# The sums over k are taken term by term this far, and then by the Euler–Maclaurin formula.
SUMMED = 32

# Newton's method squares its error, so after a step this small the coefficients are good enough for a step in α.
_INNER_TOLERANCE = 1e-5
_LEAST_CHANGE = 1e-14
_LARGEST_RATIO = 8.0
_LARGEST_SHIFT = 0.5


@compiled_in_place
def moment_estimate(work: np.ndarray, count: int) -> float:
    """From a Poisson fit. Its sign is that of the likelihood's slope at α = 0."""
    excess = squares = 0.0
    y, weight, mean = work[RESPONSE], work[WEIGHT], work[SCRATCH]
    for j in range(count):
        mean[j] = exp(work[LINEAR, j])
    for j in range(count):
        excess += weight[j] * (y[j] - mean[j]) * (y[j] - mean[j]) - weight[j] * y[j]
        squares += weight[j] * mean[j] * mean[j]
    return excess / squares


@compiled_in_place
def maximise_profile(
    x: np.ndarray,
    work: np.ndarray,
    count: int,
    alpha: float,
    beta: np.ndarray,
    moments: np.ndarray,
    factor: np.ndarray,
    room: tuple[np.ndarray, np.ndarray],
    tolerance: float,
) -> tuple[float, float]:
    """From a start above 0, the best α and the second derivative there, or NaN. Moves `beta` along."""
    sums, vectors = room
    cross, shift = vectors[0], vectors[1]
    low, high, settled, curvature = 0.0, np.inf, False, np.nan
    for _step in range(MOST_STEPS):
        enough = tolerance if settled else _INNER_TOLERANCE
        if not maximise(x, work, count, np.bool_(False), alpha, beta, moments, factor, enough):
            break
        if settled:
            return alpha, curvature
        slope, curvature = _derivatives(x, work, count, alpha, sums, cross)
        for a in range(len(beta)):
            shift[a] = cross[a]
        substitute(factor, shift)
        profile = curvature
        for a in range(len(beta)):
            profile += cross[a] * shift[a]
        low, high = (alpha, high) if slope > 0 else (low, alpha)
        better = alpha - slope / profile
        least, most = max(low, alpha / _LARGEST_RATIO), min(high, alpha * _LARGEST_RATIO)
        if not (profile < 0 and least <= better <= most):
            better = math.sqrt(least * most)
        change = better - alpha
        settled = abs(change) <= 100 * tolerance * alpha + _LEAST_CHANGE
        if abs(change) < _LARGEST_SHIFT * alpha:
            for a in range(len(beta)):
                beta[a] += change * shift[a]
        alpha = better
    return np.nan, np.nan


@compiled_in_place(fastmath={"reassoc", "contract"})
def _derivatives(
    x: np.ndarray, work: np.ndarray, count: int, alpha: float, sums: np.ndarray, cross: np.ndarray
) -> tuple[float, float]:
    """The first two derivatives in α. `cross` receives the mixed ones, in α and each coefficient."""
    y, weight, linear, mixed = work[RESPONSE], work[WEIGHT], work[LINEAR], work[CHANGE]
    slope = curvature = 0.0
    for j in range(count):
        mean = exp(linear[j])
        damping = 1 / (1 + alpha * mean)
        damped = mean * damping
        tail = log_tail(alpha * mean, alpha * damped)
        slope += weight[j] * damped * (damped * (0.5 + alpha * damped * tail) - y[j])
        curvature += weight[j] * damped * damped * (y[j] - 2 * damped * tail)
        mixed[j] = weight[j] * damped * (damped - y[j] * damping)
    for a in range(len(cross)):
        total, column = 0.0, x[a]
        for j in range(count):
            total += mixed[j] * column[j]
        cross[a] = total
    for k in range(SUMMED):
        term = k / (1 + alpha * k)
        sums[0, k + 1], sums[1, k + 1] = sums[0, k] + term, sums[1, k] + term * term
    large = 0
    for j in range(count):
        summed = np.uint32(y[j] if y[j] < SUMMED else SUMMED)
        slope += weight[j] * sums[0, summed]
        curvature -= weight[j] * sums[1, summed]
        large += y[j] > SUMMED
    if large:
        first_before, second_before = _antidifferences(float(SUMMED), alpha)
        for j in range(count):
            first, second = _antidifferences(y[j], alpha)
            beyond = weight[j] if y[j] > SUMMED else 0.0
            slope += beyond * (first - first_before)
            curvature -= beyond * (second - second_before)
    return slope, curvature


@compiled_in_place(fastmath={"contract"}, forceinline=True)
def _antidifferences(y: float, alpha: float) -> tuple[float, float]:
    """Σ f and Σ f² over k below y, for f = k / (1 + αk), each up to a constant."""
    damping = 1 / (1 + alpha * y)
    f, small = y * damping, alpha * damping
    tail = log_tail(alpha * y, alpha * f)
    square = damping * damping
    first = f * (y - 0.5 - f * (0.5 + alpha * f * tail))
    first += square * (1 / 12 - small * small * (1 / 120 - small * small * (1 / 252)))
    second = f * f * (y - 0.5 - 2 * f * tail)
    second += square * (f * (1 / 6) + small * (damping - 2 * small * f) * (1 / 60))
    return first, second
