"""The kernel that turns the moments of each class into the probabilities of the classes."""

import numpy as np

from gwcore.compilation import compiled_in_place
from gwcore.engine.cholesky import factorise, half_log_determinant

INGREDIENTS = ("means", "covariances", "priors")

# A covariance is singular when its smallest eigenvalue is at most this share of its largest.
_SINGULAR = 1e-10
# A scatter below this share of the moments that it came from is rounding error, as is a deviation this small.
_NULL = 1e-13
_BISECTIONS = 20


def class_probabilities(
    local: np.ndarray, tallies: np.ndarray, overall: np.ndarray, is_global: np.ndarray, quadratic: bool
) -> np.ndarray:
    """Places × bandwidths × classes; NaN where the pooled covariance is singular, or no class has weight.

    The moments are about the row to classify: `local` is classes × places × bandwidths × columns × columns, and
    `overall` has no axis of bandwidths. `tallies` holds Σw² and then the number of rows with weight, each as
    classes × places × bandwidths. `is_global` has a flag for each of the `INGREDIENTS`.
    """
    classes, places, bandwidths, width, _width = local.shape
    found = np.empty((places, bandwidths, classes))
    scratch = np.zeros((classes + 3, width - 1, width - 1)), np.zeros(width)
    _classify(local, tallies, overall, is_global, quadratic, *scratch, np.zeros(classes), found)
    return found


@compiled_in_place
def _regular(covariance: np.ndarray, factor: np.ndarray) -> bool:
    """If so, `factor` becomes its Cholesky factor. A matrix less t × I is definite if t is beyond its eigenvalues."""
    high = 0.0
    for a in range(len(covariance)):
        high += covariance[a, a]
    low = high / len(covariance)
    # The largest eigenvalue lies between these two, and seldom needs to be known any better.
    if not factorise(covariance, 1.0, _SINGULAR * high, factor):
        if not factorise(covariance, 1.0, _SINGULAR * low, factor):
            return False
        for _step in range(_BISECTIONS):
            middle = (low + high) / 2
            low, high = (low, middle) if factorise(covariance, -1.0, middle, factor) else (middle, high)
        if not factorise(covariance, 1.0, _SINGULAR * high, factor):
            return False
    return bool(factorise(covariance, 1.0, 0.0, factor))


@compiled_in_place
def _scatter(moments: np.ndarray, squares: float, scatter: np.ndarray) -> float:
    """Fills in the lower triangle, and returns the degrees of freedom."""
    total, before, after = moments[0, 0], 0.0, 0.0
    for a in range(len(scatter)):
        mean = moments[a + 1, 0] / total
        for b in range(a + 1):
            scatter[a, b] = moments[a + 1, b + 1] - mean * moments[b + 1, 0]
        before, after = before + moments[a + 1, a + 1], after + scatter[a, a]
    if not (squares > 0 and after > _NULL * (before + _NULL * total)):
        for a in range(len(scatter)):
            for b in range(a + 1):
                scatter[a, b] = 0.0
    return max(total - squares / total, 0.0) if squares > 0 else 0.0


@compiled_in_place
def _classify(
    local: np.ndarray,
    tallies: np.ndarray,
    overall: np.ndarray,
    is_global: np.ndarray,
    quadratic: bool,
    matrices: np.ndarray,
    vector: np.ndarray,
    freedoms: np.ndarray,
    found: np.ndarray,
) -> None:
    classes, size = len(local), matrices.shape[1]
    pooled, pooled_factor, own_factor = matrices[classes], matrices[classes + 1], matrices[classes + 2]
    for i in range(found.shape[0]):
        for step in range(found.shape[1]):
            scores, freedom = found[i, step], 0.0
            for g in range(classes):
                moments = overall[g, i] if is_global[1] else local[g, i, step]
                freedoms[g] = _scatter(moments, moments[0, 0] if is_global[1] else tallies[0, g, i, step], matrices[g])
                freedom += freedoms[g]
                for a in range(size):
                    for b in range(a + 1):
                        pooled[a, b] = matrices[g, a, b] + (pooled[a, b] if g else 0.0)
            usable, best = freedom > 0 and _regular(pooled, pooled_factor), -np.inf
            for g in range(classes):
                moments = overall[g, i] if is_global[0] else local[g, i, step]
                prior = overall[g, i, 0, 0] if is_global[2] else local[g, i, step, 0, 0]
                scores[g] = -np.inf
                if not (usable and prior > 0 and moments[0, 0] > 0):
                    continue
                rows = overall[g, i, 0, 0] if is_global[1] else tallies[1, g, i, step]
                own = quadratic and rows >= size + 2 and freedoms[g] > 0 and _regular(matrices[g], own_factor)
                # The factors are those of the scatters, which are the covariances times their degrees of freedom.
                factor, divisor = (own_factor, freedoms[g]) if own else (pooled_factor, freedom)
                length = 0.0
                for a in range(size):
                    entry = moments[a + 1, 0] / moments[0, 0]
                    for b in range(a):
                        entry -= factor[a, b] * vector[b]
                    vector[a] = entry * factor[a, a]
                    length += vector[a] * vector[a]
                scores[g] = np.log(prior) - divisor * length / 2
                if quadratic:
                    scores[g] += size * np.log(divisor) / 2 - half_log_determinant(factor)
                best = max(best, scores[g])
            total = 0.0
            for g in range(classes):
                scores[g] = np.exp(scores[g] - best)
                total += scores[g]
            for g in range(classes):
                scores[g] /= total
