"""The search for the bandwidth of a generalised model."""

from collections.abc import Iterator

import numpy as np

from gwcore.engine.screening import MOST_PAIRS, SummedCriterion
from gwcore.engine.search import EXACT_ROWS, Criterion, NoAdmissibleBandwidth, Pace, Search, search_bandwidth
from gwcore.engine.weighting import Weighting
from gwcore.models.generalised.failures import fails, find_causes
from gwcore.models.generalised.families import penalised
from gwcore.models.generalised.model import Model
from gwcore.models.generalised.solver import EFFORT, Maxima, scan_maxima
from gwcore.models.linear.problem import Problem
from gwcore.models.linear.scoring import nothing_admissible
from gwcore.models.settings import search_limits
from gwcore.translation import _

# Every bandwidth costs a fit of its own, so a large sample is scanned more coarsely than for least squares.
_LARGE_PACE = Pace(1.25, 1.06, 1.005, 4)


def best_bandwidth(problem: Problem, model: Model) -> Search:
    space, kernel, fixed, criterion = problem.space, problem.kernel, problem.fixed, problem.criterion
    family, n, progress = model.family, space.size, problem.progress
    limits = search_limits(problem.bandwidth_range, space, fixed, len(problem.design.terms) + 2)
    ceiling = family.ceiling(model.y)

    def misfit(places: np.ndarray, linear: np.ndarray, alpha: np.ndarray) -> np.ndarray:
        """Each place's share of the criterion, which is never negative."""
        y = model.y[places, None]
        if criterion == "cv":
            return (y - family.mean(linear)) ** 2
        if criterion == "deviance" or not model.local_dispersion:
            return family.deviance(y, linear, alpha)
        return np.maximum(2 * (ceiling[places, None] - family.log_likelihood(y, linear, alpha)), 0)

    def terms_of_sums(places: np.ndarray, found: Maxima) -> tuple[np.ndarray, np.ndarray]:
        # About a place's own row, the intercept is its xᵀβ.
        linear = found.beta[:, :, 0] + model.offset[places, None]
        terms = [misfit(places, linear, found.alpha)]
        if criterion != "cv":
            terms.append(family.information(model.y[places, None], linear, found.alpha) * found.inverse[:, :, 0, 0])
        return places, np.stack(terms, axis=2)

    def parts(bandwidths: np.ndarray, places: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        leave_out = criterion == "cv"
        return scan_maxima(
            model.likelihood, space, kernel, bandwidths, fixed, terms_of_sums, progress, places, leave_out=leave_out
        )

    everywhere = misfit(space.places, model.linear[:, None], np.array(model.alpha))[:, 0]
    # What the misfits lack of -2 log-likelihood is the same for every fit.
    lacking = -2 * family.log_likelihood(model.y, model.linear, model.alpha).sum() - everywhere.sum()

    def combine(sums: np.ndarray) -> np.ndarray:
        if criterion == "cv":
            return np.maximum(sums[..., 0], problem.design.least_rss)
        total = np.where(sums[..., 1] <= n / 2, sums[..., 0], np.nan)
        return (
            total
            if criterion == "deviance"
            else penalised(n, total + lacking, model.parameters(sums[..., 1]))[criterion]
        )

    rule = Criterion(criterion, lambda score: n * np.log(score)) if criterion == "cv" else Criterion(criterion)
    importance = everywhere + max(everywhere.mean(), problem.design.least_rss)
    most_pairs = MOST_PAIRS / EFFORT**2 if problem.bandwidth_range is None else np.inf
    summed = SummedCriterion(space, kernel, fixed, rule, parts, combine, importance, progress, most_pairs)
    pace = _LARGE_PACE if n > EXACT_ROWS else Pace.of(kernel, n)
    try:
        return search_bandwidth(summed.score, rule, limits, fixed=fixed, rows=n, pace=pace, screen=summed.screen)
    except NoAdmissibleBandwidth as error:
        widest = Weighting(kernel, limits[1], fixed)
        progress.stage(_("Finding out why some fits fail"), n)
        failed = np.flatnonzero(fails(problem, model, space, widest, space.places))
        cause = find_causes(problem, model, space, widest, failed) if len(failed) else ""
        raise nothing_admissible(error, cause, criterion, n) from error
