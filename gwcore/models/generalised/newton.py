"""Newton's method for the coefficients of one local fit.

The neighbours lie side by side in `x`, with a row for each term, and in the rows of `work`. Both are padded to whole
vectors with neighbours that have no weight.
"""

import math

import numpy as np

from gwcore.compilation import compiled_in_place
from gwcore.models.generalised.elementary import exp, from_bits, to_bits

# The rows of `work`. INFORMATION and SCORE include the weight.
RESPONSE, OFFSET, WEIGHT, LINEAR, INFORMATION, SCORE, CHANGE, SCRATCH = range(8)
WORK_ROWS = 8

MOST_STEPS = 100
# In all three families |ℓ‴| ≤ |ℓ″|, so a step that moves no linear predictor by 1.79 must raise the likelihood.
_SAFE_MOVE = 1.75
# Steps this small that have ceased to shrink are rounding errors.
_STALLED = 1e-5
_LEAST_PIVOT = 1e-13
_MOST_HALVINGS = 1000


@compiled_in_place
def maximise(
    x: np.ndarray,
    work: np.ndarray,
    count: int,
    binary: bool,
    alpha: float,
    beta: np.ndarray,
    moments: np.ndarray,
    factor: np.ndarray,
    tolerance: float,
) -> bool:
    """Move `beta` to the maximum, if there is one. Counts have the dispersion `alpha`, which is 0 for Poisson.

    Leaves XᵀWAX in `moments` and its Cholesky factor in `factor`, whose one extra row is used for the steps.
    """
    terms = len(beta)
    step, linear, change = factor[terms], work[LINEAR], work[CHANGE]
    _combine(x, beta, work, count)
    for j in range(count):
        linear[j] = work[OFFSET, j] + change[j]
    previous = np.inf
    for _step in range(MOST_STEPS):
        _differentiate(work, count, binary, alpha)
        _accumulate(x, work, count, moments, step)
        if not _factorise(moments, factor):
            return False
        substitute(factor, step)
        move = _combine(x, step, work, count)
        if not move < np.inf:
            return False
        share = 1.0 if move <= _SAFE_MOVE else _safe_share(work, count, binary, alpha, move)
        for a in range(terms):
            beta[a] += share * step[a]
        for j in range(count):
            linear[j] += share * change[j]
        if move < tolerance or previous / 2 < move < _STALLED:
            return True
        previous = move
    return False


@compiled_in_place
def substitute(factor: np.ndarray, vector: np.ndarray) -> None:
    """Multiply the vector by the inverse of the factorised matrix. The factor's diagonal holds reciprocals."""
    terms = len(vector)
    for a in range(terms):
        total = vector[a]
        for b in range(a):
            total -= factor[a, b] * vector[b]
        vector[a] = total * factor[a, a]
    for a in range(terms - 1, -1, -1):
        total = vector[a]
        for b in range(a + 1, terms):
            total -= factor[b, a] * vector[b]
        vector[a] = total * factor[a, a]


@compiled_in_place
def _factorise(moments: np.ndarray, factor: np.ndarray) -> bool:
    for a in range(len(moments)):
        for b in range(a + 1):
            total = moments[a, b]
            for k in range(b):
                total -= factor[a, k] * factor[b, k]
            if b < a:
                factor[a, b] = total * factor[b, b]
            elif total > _LEAST_PIVOT * moments[a, a]:
                factor[a, a] = 1 / math.sqrt(total)
            else:
                return False
    return True


@compiled_in_place(fastmath={"contract"})
def _combine(x: np.ndarray, coefficients: np.ndarray, work: np.ndarray, count: int) -> float:
    """Put xᵀ`coefficients` in the row CHANGE, and return its largest size among the neighbours with weight."""
    change, weight, first = work[CHANGE], work[WEIGHT], coefficients[0]
    for j in range(count):
        change[j] = first
    for a in range(1, len(coefficients)):
        column, coefficient = x[a], coefficients[a]
        for j in range(count):
            change[j] += coefficient * column[j]
    # Sizes order as their bits do, and a maximum of integers vectorises.
    largest = np.int64(0)
    for j in range(count):
        largest = max(largest, to_bits(abs(change[j]) if weight[j] > 0 else 0.0))
    return from_bits(largest)


@compiled_in_place(fastmath={"contract"})
def _differentiate(work: np.ndarray, count: int, binary: bool, alpha: float) -> None:
    y, weight, linear, information, score = work[RESPONSE], work[WEIGHT], work[LINEAR], work[INFORMATION], work[SCORE]
    mean = work[SCRATCH]
    for j in range(count):
        mean[j] = exp(linear[j])
    if binary:
        for j in range(count):
            # Written so that a score near 0 keeps its digits. Otherwise a separated fit would seem to converge.
            against = 1 / (1 + mean[j])
            information[j] = weight[j] * (mean[j] * against) * against
            score[j] = weight[j] * (against if y[j] > 0 else -mean[j] * against)
    elif alpha > 0:
        for j in range(count):
            damping = 1 / (1 + alpha * mean[j])
            information[j] = weight[j] * (mean[j] * damping) * damping * (1 + alpha * y[j])
            score[j] = weight[j] * (y[j] - mean[j]) * damping
    else:
        for j in range(count):
            information[j] = weight[j] * mean[j]
            score[j] = weight[j] * (y[j] - mean[j])


@compiled_in_place(fastmath={"reassoc", "contract"})
def _accumulate(x: np.ndarray, work: np.ndarray, count: int, moments: np.ndarray, gradient: np.ndarray) -> None:
    """Four sums at a time, which share their loads."""
    information, score = work[INFORMATION], work[SCORE]
    for a in range(len(moments)):
        column = x[a]
        for b in range(0, a + 1, 3):
            c, d = min(b + 1, a), min(b + 2, a)
            first, second, third = x[b], x[c], x[d]
            with_first = with_second = with_third = slope = 0.0
            for j in range(count):
                weighted = information[j] * column[j]
                with_first += weighted * first[j]
                with_second += weighted * second[j]
                with_third += weighted * third[j]
                slope += score[j] * column[j]
            moments[a, b] = moments[b, a] = with_first
            moments[a, c] = moments[c, a] = with_second
            moments[a, d] = moments[d, a] = with_third
            gradient[a] = slope


@compiled_in_place
def _safe_share(work: np.ndarray, count: int, binary: bool, alpha: float, move: float) -> float:
    """Halve a long step until it no longer lowers the likelihood."""
    share, before = 1.0, _likelihood(work, count, binary, alpha, 0.0)
    for _halving in range(_MOST_HALVINGS):
        if share * move <= _SAFE_MOVE or _likelihood(work, count, binary, alpha, share) >= before:
            break
        share /= 2
    return share


@compiled_in_place
def _likelihood(work: np.ndarray, count: int, binary: bool, alpha: float, share: float) -> float:
    """After this share of the step, and without the terms that the coefficients do not affect."""
    total = 0.0
    for j in range(count):
        y, linear = work[RESPONSE, j], work[LINEAR, j] + share * work[CHANGE, j]
        if binary:
            cost = _softplus(-linear if y > 0 else linear)
        elif alpha > 0:
            cost = (y + 1 / alpha) * _softplus(linear + math.log(alpha)) - y * linear
        else:
            cost = math.exp(linear) - y * linear
        if work[WEIGHT, j] > 0:
            total -= work[WEIGHT, j] * cost
    return total


@compiled_in_place
def _softplus(value: float) -> float:
    return max(value, 0.0) + math.log1p(math.exp(-abs(value)))
