"""Maximum likelihood for y = ρWy + Zδ + u, u = λWu + e, on plain arrays (Ord 1975; Anselin 1988)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gwcore.areal.regression.determinant import REACH, LogDeterminant
from gwcore.areal.regression.least_squares import triangular

# The log-likelihood at some positions of the free parameters, and its gradient.
Surface = Callable[[np.ndarray], tuple[float, np.ndarray]]

_GRID = np.concatenate([np.arange(-REACH, -3, 0.25), np.linspace(-3, 3, 97), np.arange(3.25, REACH + 0.1, 0.25)])
# The rough log-determinant errs by far less than this for each row, so a peak lower by more cannot be the highest.
_ROUGHNESS = 0.005
_LONGEST_STEP = 0.5
_MOST_STEPS = 200


@dataclass(frozen=True, eq=False)
class Estimate:
    """A parameter that the model lacks is 0. `residuals` are e, and `sigma2` is their mean square.

    `rival` holds ρ, λ and the log-likelihood of the second-highest peak, if it comes near the highest.
    """

    rho: float
    lambda_: float
    coefficients: np.ndarray
    residuals: np.ndarray
    sigma2: float
    log_likelihood: float
    at_bound: bool
    rival: tuple[float, float, float] | None


def maximise(
    determinant: LogDeterminant, design: np.ndarray, response: np.ndarray, *, lag: bool = False, error: bool = False
) -> Estimate:
    """Fit ρ if `lag` and λ if `error`. The `design` holds the constant too."""
    profile = _Profile(determinant, design, response, np.array([lag, error]))
    rough, precise = profile.surface(determinant.rough), profile.surface(determinant.precise)
    starts = profile.scan()
    # Two peaks tend to have ρ and λ exchanged, and may be too close for the grid to part them.
    starts += [start[::-1] for start in starts if len(start) == 2]
    peaks = _peaks(rough, starts)
    lowest = peaks[0][0] - _ROUGHNESS * len(response) - 3
    peaks = _peaks(precise, [position for height, position in peaks if height >= lowest])

    height, position = peaks[0]
    rho, lambda_ = profile.parameters(position)
    coefficients = profile.regress(rho, lambda_)[0]
    weights = determinant.weights
    disturbances = response - rho * (weights @ response) - design @ coefficients
    residuals = disturbances - lambda_ * (weights @ disturbances)
    rival = (*profile.parameters(peaks[1][1]), peaks[1][0]) if len(peaks) > 1 else None
    at_bound = bool(np.abs(position).max() > REACH - 1)
    return Estimate(rho, lambda_, coefficients, residuals, float((residuals**2).mean()), height, at_bound, rival)


def normal_log_likelihood(rss: np.ndarray | float, n: int) -> np.ndarray:
    return -n / 2 * (np.log(2 * np.pi * rss / n) + 1)


class _Profile:
    """The likelihood with δ and σ² at their best. One QR factorisation shrinks the n rows to a handful."""

    def __init__(self, determinant: LogDeterminant, design: np.ndarray, response: np.ndarray, free: np.ndarray) -> None:
        weights, (self._n, terms) = determinant.weights, design.shape
        columns = np.column_stack([design, response, weights @ response])
        shrunk = triangular(np.hstack([columns, weights @ columns]))
        self._plain, self._lagged = shrunk[:, : terms + 2], shrunk[:, terms + 2 :]
        self._determinant, self._free = determinant, free

    def parameters(self, position: np.ndarray) -> tuple[float, float]:
        both = np.zeros(2)
        both[self._free] = self._determinant.parameter(position)
        return float(both[0]), float(both[1])

    def regress(self, rho: float, lambda_: float) -> tuple[np.ndarray, float, np.ndarray]:
        """δ, the residual sum of squares, and its derivatives by ρ and λ."""
        filtered = self._plain - lambda_ * self._lagged
        triangle = triangular(filtered)
        coefficients = np.linalg.solve(triangle[:-2, :-2], triangle[:-2, -2] - rho * triangle[:-2, -1])
        combination = np.append(-coefficients, [1, -rho])
        left = triangle[-2:, -2] - rho * triangle[-2:, -1]
        slopes = [left @ triangle[-2:, -1], (filtered @ combination) @ (self._lagged @ combination)]
        return coefficients, float(left @ left), -2 * np.array(slopes)

    def surface(self, log_determinant: Callable[[float], tuple]) -> Surface:
        def height(position: np.ndarray) -> tuple[float, np.ndarray]:
            rss, slopes = self.regress(*self.parameters(position))[1:]
            values, gradient = np.array([log_determinant(each) for each in position]).T
            gradient -= self._n / (2 * rss) * slopes[self._free] * self._determinant.stretch(position)
            return float(normal_log_likelihood(rss, self._n) + values.sum()), gradient

        return height

    def scan(self) -> list[np.ndarray]:
        """The positions on a grid that are at least as high as all around them."""
        grid, values = self._determinant.parameter(_GRID), self._determinant.rough(_GRID)[0]
        (rhos, by_rho), (lambdas, by_lambda) = ((grid, values) if free else np.zeros((2, 1)) for free in self._free)
        corners = np.array([triangular(self._plain - each * self._lagged)[-2:, -2:] for each in lambdas])
        rss = ((corners[..., 0] - rhos[:, None, None] * corners[..., 1]) ** 2).sum(axis=2)
        heights = normal_log_likelihood(rss, self._n) + by_rho[:, None] + by_lambda
        around = sliding_window_view(np.pad(heights, 1, constant_values=-np.inf), (3, 3)).max(axis=(2, 3))
        return list(_GRID[np.argwhere(heights >= around)[:, self._free]])


def _peaks(surface: Surface, starts: list[np.ndarray]) -> list[tuple[float, np.ndarray]]:
    """The distinct peaks above the `starts`, the highest first."""
    distinct: list[tuple[float, np.ndarray]] = []
    for height, position in sorted((_climb(surface, start) for start in starts), key=lambda peak: -peak[0]):
        if all(np.abs(position - other).max() > 1e-3 for _height, other in distinct):
            distinct.append((height, position))
    return distinct


def _climb(surface: Surface, position: np.ndarray) -> tuple[float, np.ndarray]:
    """Newton's method. It ends on the gradient, since heights alone fix a peak to only half their digits."""
    height, gradient = surface(position)
    for _step in range(_MOST_STEPS):
        moving = (np.abs(position) < REACH) | (gradient * position < 0)
        if not moving.any():
            break
        nudges = 1e-5 * np.eye(len(position))[moving]
        hessian = np.array([surface(position + nudge)[1] - gradient for nudge in nudges])[:, moving] / 1e-5
        curvatures, axes = np.linalg.eigh((hessian + hessian.T) / 2)
        step = np.zeros(len(position))
        step[moving] = axes @ (axes.T @ gradient[moving] / np.maximum(np.abs(curvatures), 1e-12))
        step /= max(1, np.abs(step).max() / _LONGEST_STEP)
        while True:
            reached = np.clip(position + step, -REACH, REACH)
            new_height, new_gradient = surface(reached)
            if new_height >= height or np.abs(step).max() < 1e-5:
                break
            step /= 2
        position, height, gradient = reached, new_height, new_gradient
        if np.abs(step).max() < 1e-9:
            break
    return height, position
