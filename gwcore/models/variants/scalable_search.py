"""The search for the scale and the penalty, on moments that are summed once."""

import itertools
from collections.abc import Callable, Iterator

import numpy as np

from gwcore.engine.factorisation import solve
from gwcore.engine.moments import origins_at, stacked_moments
from gwcore.engine.weighting import in_tasks
from gwcore.errors import InputError
from gwcore.models.linear.criteria import information_criteria, left_over
from gwcore.models.linear.problem import Problem
from gwcore.models.variants.scalable_weights import Polynomial, Pooled
from gwcore.threads import in_parallel
from gwcore.translation import _

#: Of the scale, and of the penalty.
LIMITS = np.array([[0.01, 100], [1e-8, 100]])

_GRID = np.linspace(-1, 1, 7), np.linspace(-1, 1, 11)
_STARTS = 2
_FIRST_STEP = 0.15
_RESOLUTION = 5e-4


def best_parameters(
    problem: Problem, weighting: Polynomial, scale: float | None, penalty: float | None
) -> tuple[float, float]:
    """Those of the two that are not given: the best on a coarse grid, polished from its deepest dips."""
    from scipy.ndimage import minimum_filter
    from scipy.optimize import minimize

    score, progress = _scorer(problem, weighting), problem.progress
    given = np.array([scale, penalty], float)
    free = np.isnan(given)
    low, high = np.log(LIMITS[free]).T

    def parameters(angles: np.ndarray) -> tuple[float, float]:
        # Through a sine, the limits can be reached but not passed.
        both = given.copy()
        both[free] = np.exp(low + (high - low) * (1 + np.sin(angles)) / 2)
        return float(both[0]), float(both[1])

    def scored(angles: np.ndarray) -> float:
        progress.advance()
        return score(*parameters(angles))

    axes = [np.arcsin(axis) for axis in itertools.compress(_GRID, free)]
    grid = np.array(list(itertools.product(*axes)))
    progress.stage(_("Scanning the scale and the penalty"), len(grid))
    scores = np.array([scored(angles) for angles in grid])
    around = minimum_filter(scores.reshape([len(axis) for axis in axes]), 3, mode="nearest").ravel()
    dips = np.flatnonzero((scores <= around) & np.isfinite(scores))
    if not len(dips):
        raise InputError(
            _(
                "No scale and penalty give a usable fit at every place. "
                "Use more neighbours, choose another criterion, or merge rare classes."
            )
        )
    progress.stage(_("Refining the scale and the penalty"))
    simplex = _FIRST_STEP * np.eye(len(axes) + 1, len(axes), -1)
    options = {"xatol": _RESOLUTION, "fatol": np.inf}
    ends = [
        minimize(scored, start, method="Nelder-Mead", options=options | {"initial_simplex": start + simplex})
        for start in grid[dips[np.argsort(scores[dips], kind="stable")[:_STARTS]]]
    ]
    # A later start must be clearly better, so that rounding never chooses between two ways to one minimum.
    least = min(end.fun for end in ends)
    best = parameters(next(end.x for end in ends if end.fun <= least + 1e-9 * abs(least)))
    # The criterion cannot tell more digits apart, and these can be typed in to have the same fit again.
    rounded = np.where(free, [float(f"{each:.3g}") for each in best], given)
    return float(rounded[0]), float(rounded[1])


def _scorer(problem: Problem, weighting: Polynomial) -> Callable[[float, float], float]:
    design, space, progress = problem.design, problem.space, problem.progress
    n, p, pooled = space.size, len(design.terms), Pooled(design.columns)
    lower = np.tril_indices(p + 1)
    cells = np.zeros((p + 1, p + 1), np.intp)
    cells[lower] = cells.T[lower] = np.arange(len(lower[0]))

    def summed(places: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """The lower triangles of the moments under each power, and last under equal weights."""
        for near, powers in weighting.powers(space, places):
            origins = origins_at(design.columns, near.places)
            moments = stacked_moments(near.start, near.index, powers, design.columns, origins)
            stack = np.concatenate([moments.swapaxes(0, 1), pooled.about(origins)[None]])
            yield origins, np.ascontiguousarray(stack[:, :, lower[0], lower[1]])

    progress.stage(_("Summing over the neighbours"), n)
    parts = list(in_tasks(summed, space.places, weighting.bandwidth * weighting.degree, progress))

    def score(scale: float, penalty: float) -> float:
        shares = np.append(weighting.shares(scale), penalty)

        def sums(part: tuple[np.ndarray, np.ndarray]) -> tuple[float, float]:
            swept = solve(np.einsum("p,pic->ic", shares, part[1]).take(cells, axis=1), part[0], p)
            # About a place's own row, the intercept is minus the residual.
            residuals, leverage = swept[:, p, 0], (1 + penalty) * swept[:, 0, 0]
            return ((residuals / (left_over(leverage) if problem.criterion == "cv" else 1)) ** 2).sum(), leverage.sum()

        squares, trace = np.sum(list(in_parallel(sums, parts, progress)), axis=0)
        value = np.maximum(squares, design.least_rss)
        if problem.criterion != "cv":
            value = information_criteria(n, value, trace if trace <= n / 2 else np.nan)[problem.criterion]
        return np.inf if np.isnan(value) else float(value)

    return score
