"""Kruskal's stress-1 and its minimisation from one start."""

import numpy as np
from scipy.optimize import isotonic_regression, minimize
from scipy.spatial.distance import pdist, squareform

from gwcore.progress import Progress

MOST_ITERATIONS = 1000
# Below this stress the order of the dissimilarities is met, and further steps would only distort the start.
PERFECT = 1e-5


class Ranking:
    """The order of the dissimilarities, which is all that non-metric scaling uses of them."""

    def __init__(self, dissimilarities: np.ndarray) -> None:
        self._order = np.argsort(dissimilarities, kind="stable")
        ascending = dissimilarities[self._order]
        # Values that differ only by floating-point rounding are ties.
        level = np.cumsum(np.diff(ascending, prepend=ascending[0]) > 1e-12 * ascending)
        self._tied = np.flatnonzero(np.bincount(level)[level] > 1)
        self._tied_level = level[self._tied]
        self.levels = int(level[-1]) + 1

    def disparities(self, distances: np.ndarray) -> np.ndarray:
        """Monotone regression by the primary approach to ties: equal dissimilarities may get unequal disparities."""
        order = self._order
        if self._tied.size:
            order = order.copy()
            tied = order[self._tied]
            order[self._tied] = tied[np.lexsort((distances[tied], self._tied_level))]
        fitted = np.empty_like(distances)
        fitted[order] = isotonic_regression(distances[order]).x
        return fitted

    def squared_stress(self, points: np.ndarray) -> tuple[float, np.ndarray]:
        """Σ(d − d̂)² ÷ Σd² and its gradient, in which the disparities, being optimal, count as constant."""
        distances = pdist(points)
        residuals = distances - self.disparities(distances)
        total = np.square(distances).sum()
        value = np.square(residuals).sum() / total
        pull = squareform(np.divide(residuals, distances, out=np.zeros_like(distances), where=distances > 0) - value)
        return float(value), 2 / total * (pull.sum(axis=1, keepdims=True) * points - pull @ points)


def descend(ranking: Ranking, start: np.ndarray, progress: Progress) -> tuple[np.ndarray, float, bool]:
    """The configuration of the nearest minimum, its stress, and whether the search converged."""

    def objective(flat: np.ndarray) -> tuple[float, np.ndarray]:
        progress.check()
        value, gradient = ranking.squared_stress(flat.reshape(start.shape))
        return value, gradient.ravel() * (value > PERFECT**2)

    found = minimize(
        objective,
        (start / np.linalg.norm(start)).ravel(),
        jac=True,
        method="L-BFGS-B",
        options={"maxiter": MOST_ITERATIONS, "ftol": 1e-11, "gtol": 1e-8},
    )
    return found.x.reshape(start.shape), float(np.sqrt(found.fun)), found.nit < MOST_ITERATIONS


def classical_scaling(matrix: np.ndarray, dimensions: int) -> np.ndarray:
    """Principal coordinates (Torgerson 1952)."""
    squares = (matrix / matrix.max()) ** 2
    inner = -0.5 * (squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean())
    values, vectors = np.linalg.eigh(inner)
    return vectors[:, ::-1][:, :dimensions] * np.sqrt(values[::-1][:dimensions].clip(min=0))
