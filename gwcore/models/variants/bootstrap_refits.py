"""Basic regression of many responses on one design, sharing all the work that does not depend on the response."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from gwcore.engine.search import EXACT_ROWS
from gwcore.engine.weighting import Block, Weighting
from gwcore.models.linear import steps
from gwcore.models.linear.criteria import information_criteria, left_over
from gwcore.models.linear.design import fit_global, loadings_at_zero
from gwcore.models.linear.fitting import diagnose, fit_places, solve_block
from gwcore.models.linear.problem import Problem
from gwcore.models.settings import search_limits
from gwcore.threads import in_parallel

_STRIP = 128
_TIED = 1e-11


class Smoother:
    """The local systems under one bandwidth, factorised once."""

    def __init__(self, problem: Problem, bandwidth: float) -> None:
        design, space, progress = problem.design, problem.space, problem.progress.quiet()
        self._problem, self._weighting = problem, Weighting(problem.kernel, bandwidth, problem.fixed)
        fits = fit_places(design, space, self._weighting, progress)
        self._deviations, self._freedom = np.sqrt(fits.variances), diagnose(design, fits)["edf"]

        def loadings(block: Block) -> np.ndarray:
            swept, origins = solve_block(block, design.columns, space)
            return np.hstack([loadings_at_zero(swept[:, :-1, :-1], origins), swept[:, :1, :-1]])

        self._loadings = np.vstack(list(self._weighting.map(space, loadings, progress)))

    def refit(self, responses: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The local coefficients and their standard errors, each as places × terms × responses."""
        columns, space = self._problem.design.columns, self._problem.space
        responses, terms = np.ascontiguousarray(responses), columns.shape[1] - 1
        estimates = np.empty((space.size, terms + 1, responses.shape[1]))

        def estimate(block: Block) -> None:
            offsets = columns[block.index, :-1] - columns[block.places, :-1].repeat(np.diff(block.start), axis=0)
            offsets[:, 0] = 1
            sums = [_matrix(block, block.weight * offset, space.size) @ responses for offset in offsets.T]
            estimates[block.places] = self._loadings[block.places] @ np.stack(sums, axis=1)

        list(self._weighting.map(space, estimate, self._problem.progress.quiet(), effort=1 + responses.shape[1] / 8))
        sigma = np.sqrt(((responses - estimates[:, -1]) ** 2).sum(axis=0) / self._freedom)
        return estimates[:, :-1], self._deviations[:, :, None] * sigma


def best_bandwidths(problem: Problem, responses: np.ndarray) -> np.ndarray:
    """What the search would choose for each response. Advances the progress by one unit a response."""
    space, progress, count = problem.space, problem.progress, responses.shape[1]
    low, high = search_limits(problem.bandwidth_range, space, problem.fixed, len(problem.design.terms) + 2)

    def search(response: np.ndarray) -> float:
        design = replace(problem.design, columns=np.column_stack([problem.design.columns[:, :-1], response]))
        alone = replace(problem, design=design, ordinary=fit_global(design), progress=progress.quiet())
        bandwidth = steps.basic_search(alone).bandwidth
        progress.advance()
        return bandwidth

    if problem.fixed or space.size > EXACT_ROWS or high > space.size:
        return np.array(list(in_parallel(search, responses.T, progress)))
    # Here the search tries every whole number, so each bandwidth's hat matrix can serve all the responses.
    grid, scores = np.arange(low, high + 1), []
    shares = np.diff(np.arange(len(grid) + 1) * count // len(grid))
    for scored in in_parallel(lambda bandwidth: _scores(problem, bandwidth, responses), grid, progress):
        scores.append(np.where(np.isnan(scored), np.inf, scored))
        progress.advance(int(shares[len(scores) - 1]))
    least = np.min(scores, axis=0)
    return np.asarray(grid[::-1][(np.array(scores[::-1]) <= least + _TIED * np.abs(least)).argmax(axis=0)])


def _scores(problem: Problem, bandwidth: float, responses: np.ndarray) -> np.ndarray:
    columns, space, n = problem.design.columns, problem.space, problem.space.size
    centred, weighting = columns[:, 1:-1] - columns[:, 1:-1].mean(axis=0), Weighting(problem.kernel, bandwidth, False)
    squares, trace = np.zeros(responses.shape[1]), 0.0
    for first in range(0, n, _STRIP):
        for block in weighting.blocks(space, space.places[first : first + _STRIP]):
            inverse = solve_block(block, columns, space)[0][:, 0, :-1]
            leverage, slopes = inverse[:, :1], inverse[:, 1:]
            hat = slopes @ centred.T + leverage - (slopes * centred[block.places]).sum(axis=1, keepdims=True)
            residuals = responses[block.places] - (hat * _matrix(block, block.weight, n).toarray()) @ responses
            if problem.criterion == "cv":
                residuals /= left_over(leverage)
            squares += np.einsum("ir,ir->r", residuals, residuals)
            trace += leverage.sum()
    squares = np.maximum(squares, problem.design.least_rss)
    if problem.criterion == "cv":
        return squares
    return information_criteria(n, squares, trace if trace <= n / 2 else np.nan)[problem.criterion]


def _matrix(block: Block, values: np.ndarray, size: int) -> sparse.csr_array:
    return sparse.csr_array((values, block.index.astype(np.int64), block.start), (len(block.places), size))
