"""The kernels of the weighted minimum covariance determinant (Rousseeuw and Van Driessen 1999).

`rows` holds one variable on each line and `weights` sum to 1. The arrays of a window may be longer than its `count`.
"""

import numpy as np

from gwcore.compilation import compiled_in_place
from gwcore.engine.cholesky import factorise, half_log_determinant

COVERAGE = 0.75

# A smaller fall in the logarithm of the determinant is rounding error.
_LEAST_FALL = 1e-11
_MOST_STEPS = 500
_FAST = {"reassoc", "contract"}


@compiled_in_place(fastmath=_FAST)
def _estimate(rows: np.ndarray, count: int, kept: np.ndarray, work: np.ndarray, fit: np.ndarray) -> None:
    """`fit` becomes the lower triangle of the covariance, and then the mean. `work` becomes the centred rows."""
    size, total = len(rows), 0.0
    for j in range(count):
        total += kept[j]
    # About a row that is kept, a constant variable is exactly zero.
    anchor = 0
    while anchor < count - 1 and kept[anchor] == 0:
        anchor += 1
    for a in range(size):
        origin, offset = rows[a, anchor], 0.0
        for j in range(count):
            offset += kept[j] * (rows[a, j] - origin)
        mean = fit[size, a] = origin + offset / total
        for j in range(count):
            work[a, j] = rows[a, j] - mean
        for b in range(a + 1):
            product = 0.0
            for j in range(count):
                product += kept[j] * work[a, j] * work[b, j]
            fit[a, b] = product / total


@compiled_in_place(fastmath=_FAST)
def _mahalanobis(work: np.ndarray, count: int, factor: np.ndarray, squares: np.ndarray) -> None:
    """The squared distances of the centred rows, which are used up."""
    for j in range(count):
        squares[j] = 0.0
    for a in range(len(work)):
        line = work[a]
        for b in range(a):
            earlier, entry = work[b], factor[a, b]
            for j in range(count):
                line[j] -= entry * earlier[j]
        scale = factor[a, a]
        for j in range(count):
            line[j] *= scale
            squares[j] += line[j] * line[j]


@compiled_in_place(fastmath=_FAST)
def _trim(keys: np.ndarray, weights: np.ndarray, count: int, amount: float, work: np.ndarray, kept: np.ndarray) -> None:
    """Keep this `amount` of weight from the rows with the lowest keys, by quickselect. Ties share what is left."""
    left_keys, left_weights, left = work[0], work[1], np.int64(count)
    for j in range(count):
        left_keys[j], left_weights[j] = keys[j], weights[j]
    pivot, share = np.inf, 1.0
    while left:
        first, middle, last = left_keys[0], left_keys[left // 2], left_keys[left - 1]
        pivot = max(min(first, middle), min(max(first, middle), last))
        below = level = 0.0
        for j in range(left):
            below += left_weights[j] if left_keys[j] < pivot else 0.0
            level += left_weights[j] if left_keys[j] == pivot else 0.0
        if below < amount <= below + level:
            share = (amount - below) / level
            break
        side = 1.0 if below < amount else -1.0
        if below < amount:
            amount -= below + level
        remaining = np.uint64(0)
        for j in range(left):
            key = left_keys[j]
            left_keys[remaining], left_weights[remaining] = key, left_weights[j]
            remaining += np.uint64(side * (key - pivot) > 0)
        left = np.int64(remaining)
    for j in range(count):
        kept[j] = weights[j] if keys[j] < pivot else share * weights[j] if keys[j] == pivot else 0.0


@compiled_in_place
def concentrate(
    start: np.ndarray,
    index: np.ndarray,
    weight: np.ndarray,
    values: np.ndarray,
    lots: np.ndarray,
    cutoff: float,
    tables: np.ndarray,
    lines: np.ndarray,
    factor: np.ndarray,
    fits: np.ndarray,
    least: np.ndarray,
) -> None:
    """For each window, the mean and covariance of the rows within `cutoff` of its best concentration, into `fits`.

    `least` becomes half the logarithm of that one's determinant, or -inf where the fit is the plain one. Each line of
    `lots` is one start: dividing exponential lots by the weights draws the rows in proportion to those weights.
    """
    rows, work, size = tables[0], tables[1], values.shape[1]
    weights, kept, best, keys, ones = lines[0], lines[1], lines[2], lines[3], lines[4]
    members = lines[5]
    for i in range(len(least)):
        fit, count, total = fits[i], np.int64(0), 0.0
        for j in range(start[i], start[i + 1]):
            if weight[j] > 0:
                for a in range(size):
                    rows[a, count] = values[index[j], a]
                weights[count], members[count], ones[count] = weight[j], index[j], 1.0
                count, total = count + 1, total + weight[j]
        for j in range(count):
            weights[j] /= total
        lowest = np.inf
        _estimate(rows, count, weights, work, fit)
        if count <= size or not factorise(fit[:size], 1.0, 0.0, factor):
            lowest = -np.inf
        for attempt in range(-1, len(lots)):
            if lowest == -np.inf:
                break
            if attempt >= 0:
                for j in range(count):
                    keys[j] = lots[attempt, int(members[j])] / weights[j]
                # A singular start is enlarged until it is not.
                drawn, regular = size + 1, False
                while not regular and drawn < 2 * count:
                    _trim(keys, ones, count, float(min(drawn, count)), work, kept)
                    _estimate(rows, count, kept, work, fit)
                    drawn, regular = 2 * drawn, factorise(fit[:size], 1.0, 0.0, factor)
                if not regular:
                    continue
            current = np.inf
            for _step in range(_MOST_STEPS):
                _mahalanobis(work, count, factor, keys)
                _trim(keys, weights, count, COVERAGE, work, kept)
                _estimate(rows, count, kept, work, fit)
                previous = current
                current = half_log_determinant(factor) if factorise(fit[:size], 1.0, 0.0, factor) else -np.inf
                if not -np.inf < current < previous - _LEAST_FALL:
                    break
            if current < lowest:
                lowest = current
                _mahalanobis(work, count, factor, best)
        if lowest > -np.inf:
            for j in range(count):
                kept[j] = weights[j] if best[j] <= cutoff else 0.0
            _estimate(rows, count, kept, work, fit)
            if not factorise(fit[:size], 1.0, 0.0, factor):
                lowest = -np.inf
        if lowest == -np.inf:
            _estimate(rows, count, weights, work, fit)
        least[i] = lowest
