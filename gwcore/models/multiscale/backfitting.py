"""Solves b_k = A_k (y - Σ_{l≠k} z_l b_l) for all terms k, and for several responses y at once.

A back-fitting sweep is an affine map, and the solution is its fixed point. GMRES (Saad and Schultz 1986) finds the same
point by combining a few sweeps, where plain repetition takes hundreds if the predictors are correlated.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gwcore.compilation import compiled_in_place
from gwcore.models.multiscale.smoother import Smoother

#: How many sweeps are combined before starting afresh. Each keeps a copy of the coefficients.
DEPTH = 24
MOST_SWEEPS = 1000


@dataclass(frozen=True, eq=False)
class Solution:
    """`coefficients` is terms × places × responses."""

    coefficients: np.ndarray
    sweeps: int
    converged: bool


@dataclass(frozen=True, eq=False)
class System:
    """`columns` has a row for each term, the intercept first."""

    columns: np.ndarray
    smoothers: Sequence[Smoother]

    def solve(self, responses: np.ndarray, tolerance: float, start: np.ndarray | None = None) -> Solution:
        """Until a sweep moves the coefficients by no more than `tolerance` of their root sum of squares."""
        # A sweep begins by replacing the intercept, so only the slopes are unknowns.
        swept = np.empty((len(self.columns), *responses.shape), responses.dtype)
        slopes = np.zeros_like(swept[1:]) if start is None else start.copy()
        basis = np.empty((DEPTH + 1, slopes.size), responses.dtype)
        sweeps = 0
        while True:
            self._sweep(slopes, responses.copy(), swept)
            sweeps += 1
            np.subtract(swept[1:].ravel(), slopes.ravel(), out=basis[0])
            goal = tolerance * float(np.linalg.norm(swept))
            converged = bool(np.linalg.norm(basis[0]) <= goal)
            if converged or sweeps >= MOST_SWEEPS:
                return Solution(swept, sweeps, converged)
            steps = self._combine_sweeps(basis, swept, 0.9 * goal)
            slopes += (steps.astype(basis.dtype) @ basis[: len(steps)]).reshape(slopes.shape)
            sweeps += len(steps)

    def fitted(self, coefficients: np.ndarray) -> np.ndarray:
        return np.einsum("ki,kic->ic", self.columns, coefficients)

    def _combine_sweeps(self, basis: np.ndarray, swept: np.ndarray, goal: float) -> np.ndarray:
        """Grow a `basis` from the last sweep's move, in its first row, and return the best step along each row."""
        target, system = np.zeros(DEPTH + 1), np.eye(DEPTH + 1, DEPTH)
        target[0] = np.linalg.norm(basis[0])
        basis[0] /= float(target[0])
        for size in range(1, DEPTH + 1):
            self._sweep(basis[size - 1].reshape(swept[1:].shape), np.zeros_like(swept[0]), swept)
            image, newest = swept[1:].ravel(), basis[size]
            overlaps = basis[:size] @ image
            np.subtract(image, np.matmul(overlaps, basis[:size], out=newest), out=newest)
            length = np.linalg.norm(newest)
            system[: size + 1, size - 1] -= np.append(overlaps, length)
            steps = np.linalg.lstsq(system[: size + 1, :size], target[: size + 1], rcond=1e-13)[0]
            if np.linalg.norm(system[:, :size] @ steps - target) <= goal or length < 1e-14:
                break
            newest *= 1 / length
        return steps

    def _sweep(self, slopes: np.ndarray, partial: np.ndarray, swept: np.ndarray) -> None:
        """`partial` comes as the responses, and becomes each term's partial residuals in turn."""
        _subtract_terms(partial, self.columns[1:], slopes)
        for k, smoother in enumerate(self.smoothers):
            if k:
                _exchange(partial, self.columns[k], slopes[k - 1], self.columns[k - 1], swept[k - 1])
            smoother.apply(partial, swept[k])


@compiled_in_place
def _subtract_terms(partial: np.ndarray, columns: np.ndarray, coefficients: np.ndarray) -> None:
    for i in range(len(partial)):
        for k in range(len(columns)):
            z = columns[k, i]
            for c in range(partial.shape[1]):
                partial[i, c] -= z * coefficients[k, i, c]


@compiled_in_place
def _exchange(
    partial: np.ndarray, freed_column: np.ndarray, freed: np.ndarray, taken_column: np.ndarray, taken: np.ndarray
) -> None:
    for i in range(len(partial)):
        add, remove = freed_column[i], taken_column[i]
        for c in range(partial.shape[1]):
            partial[i, c] += add * freed[i, c] - remove * taken[i, c]
