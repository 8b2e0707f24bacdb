"""From the terms to a `MultiscaleRegression`. The work is done on z-scores, and `_Units` undoes them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from gwcore.engine.kernels import KERNELS
from gwcore.engine.search import EXACT_ROWS
from gwcore.engine.space import PointSpace, Space
from gwcore.engine.weighting import Weighting
from gwcore.models.linear import steps
from gwcore.models.linear.criteria import positive
from gwcore.models.linear.fitting import LocalFits, by_term
from gwcore.models.linear.inference import critical_values
from gwcore.models.linear.problem import Problem
from gwcore.models.linear.residuals import residual_autocorrelation
from gwcore.models.multiscale import cautions
from gwcore.models.multiscale.backfitting import Solution, System
from gwcore.models.multiscale.inference import Elsewhere, Spread, spread_of
from gwcore.models.multiscale.result import Convergence, MultiscaleRegression
from gwcore.models.multiscale.search import Course, choose_bandwidths
from gwcore.models.multiscale.smoother import Smoother
from gwcore.models.multiscale.terms import GLOBAL, Term
from gwcore.translation import _

#: Bytes for the smoothers of all terms.
ROOM = 2e9

_TOLERANCE = 1e-12
# Two solutions whose standardised coefficients differ by more than this are not the same.
_DISTINCT = 1e-4


@dataclass(frozen=True)
class _Units:
    """The means and standard deviations of the predictors and, last, of the response."""

    means: np.ndarray
    deviations: np.ndarray

    @property
    def zero(self) -> np.ndarray:
        """The terms' columns where every predictor is 0."""
        return np.append(1, -self.means[:-1] / self.deviations[:-1])

    @property
    def divisors(self) -> np.ndarray:
        return np.append(1, self.deviations[:-1])

    def coefficients(self, standardised: np.ndarray) -> np.ndarray:
        """From terms × places to places × terms."""
        coefficients = standardised.T * self.deviations[-1] / self.divisors
        coefficients[:, 0] = self.response(self.zero @ standardised)
        return coefficients

    def variances(self, squares: np.ndarray, standardised: np.ndarray) -> np.ndarray:
        """Per unit of the error variance, where the coefficients are known."""
        return np.where(np.isnan(self.coefficients(standardised)), np.nan, squares[:-1].T / self.divisors**2)

    def response(self, standardised: np.ndarray) -> np.ndarray:
        return self.means[-1] + self.deviations[-1] * standardised


def fit_multiscale(problem: Problem, terms: Sequence[Term], *, inference: bool, moran: bool) -> MultiscaleRegression:
    design, progress, n = problem.design, problem.progress, problem.space.size
    units = _Units(design.columns[:, 1:].mean(axis=0), design.columns[:, 1:].std(axis=0, ddof=1))
    response = (design.response - units.means[-1]) / units.deviations[-1]

    def report(course: Course) -> None:
        unit = "" if problem.metric == "matrix" else problem.sample.dataset.places.unit
        name, scales = problem.sample.variables[-1].name, _scales(problem, terms, course)
        progress.offer(Convergence(name, problem.fixed, unit, scales, course.history()))

    course = choose_bandwidths(problem, terms, response, report)
    report(course)
    stopped = progress.finishing
    system, elsewhere = _smoothers(problem, terms, course.bandwidths, units)
    twice = np.column_stack([response, response])
    solution = _solve(problem, system, twice)
    found, there = _agreed(solution.coefficients, solution.converged), np.empty(0)
    cautions.of_open_coefficients(problem, np.isnan(found))
    if elsewhere:
        there = _agreed(elsewhere.coefficients(system, twice, solution.coefficients), solution.converged)
    # The errors need the same equations solved n times over, which is futile if they did not settle once.
    inference, spread = inference and solution.converged, None
    if inference:
        # For a small sample the errors take a moment, so even a stopped fit has them.
        spread = spread_of(system, elsewhere, units.zero, progress, interruptible=n > EXACT_ROWS)
    solved = solution.converged and (spread is None or spread.converged)
    cautions.of_search(problem, course, stopped=stopped)
    cautions.of_solution(problem, solved=solved, errors=spread is not None, wanted=inference)
    converged = course.settled and solved and (spread is not None or not inference)
    spread = spread or Spread.filled(np.nan, system, elsewhere)

    fitted, leverage = units.response(system.fitted(solution.coefficients)[:, 0]), spread.leverage.sum(axis=0)
    fits = LocalFits(
        units.coefficients(found), units.variances(spread.squares, found), fitted, leverage, spread.squares[-1]
    )
    rss = max(((design.response - fitted) ** 2).sum(), design.least_rss)
    sigma = float(np.sqrt(rss / positive(n - leverage.sum())))
    typical = _typical_weighting(problem, course.bandwidths)
    statistics, columns = steps.summarise(replace(problem, space=terms[0].space), fits, typical, sigma=sigma)
    del statistics["adjusted_level"], statistics["critical_t"]
    if moran:
        statistics["moran"] = residual_autocorrelation(problem, columns["residual"])
    cautions.of_bandwidths(problem, terms, course)
    columns |= _other_units(problem, found, units, converged)

    scales = _scales(problem, terms, course)
    tests = pd.DataFrame(
        [critical_values(1, enp, n - 1) for enp in positive(spread.leverage.sum(axis=1))], scales.index
    )
    scales = scales.assign(
        enp=spread.leverage.sum(axis=1), alpha=tests["adjusted_level"], critical_t=tests["critical_t"]
    )
    statistics["terms"] = {
        term.name: _term_scalars(term, bandwidth, scales.loc[term.name])
        for term, bandwidth in zip(terms, course.bandwidths, strict=True)
    }
    statistics |= {"sweeps": len(course.rows) // len(terms), "iterations": solution.sweeps}
    at = _table_elsewhere(problem, elsewhere, there, spread, units, sigma, converged) if elsewhere else None
    return steps.assemble(
        MultiscaleRegression,
        problem,
        statistics,
        columns,
        bandwidth=tuple(course.bandwidths),
        criterion=problem.criterion if course.rows else None,
        scales=scales,
        history=course.history(),
        curves=course.curves(),
        converged=converged,
        at=at,
        **_common_metric(problem, terms),
    )


def _smoothers(
    problem: Problem, terms: Sequence[Term], bandwidths: Sequence[float], units: _Units
) -> tuple[System, Elsewhere | None]:
    targets, room = problem.targets, ROOM

    def build(space: Space, k: int) -> Smoother:
        nonlocal room
        weighting = Weighting(problem.kernel, bandwidths[k], problem.fixed)
        smoother = Smoother(space, weighting, terms[k].column, room, problem.progress)
        room -= smoother.size
        return smoother

    def seen_from(space: Space, xy: np.ndarray) -> Space:
        assert isinstance(space, PointSpace)
        return space.seen_from(xy)

    places = problem.space.size + (len(targets.rows) if targets else 0)
    problem.progress.stage(_("Weighting the neighbours"), len(terms) * places)
    smoothers = [build(term.space, k) for k, term in enumerate(terms)]
    for term, smoother in zip(terms, smoothers, strict=True):
        cautions.refuse_empty_windows(problem, term, smoother.failed)
    system = System(np.array([term.column for term in terms]), smoothers)
    if targets is None:
        return system, None
    columns = np.full((len(terms), len(targets.rows)), np.nan)
    if targets.values is not None:
        columns[0], columns[1:] = 1, ((targets.values - units.means[:-1]) / units.deviations[:-1]).T
    return system, Elsewhere(columns, [build(seen_from(term.space, targets.xy), k) for k, term in enumerate(terms)])


def _solve(problem: Problem, system: System, responses: np.ndarray) -> Solution:
    """For the same response twice, from a start of zero and from a rough one."""
    problem.progress.stage(_("Solving for the coefficients"))
    start = np.zeros((len(system.columns) - 1, *responses.shape))
    start[:, :, 1] = np.cos(np.arange(start.size // 2) ** 1.5).reshape(start.shape[:2])
    return system.solve(responses, _TOLERANCE, start)


def _agreed(coefficients: np.ndarray, converged: bool) -> np.ndarray:
    """Equations that leave some coefficients open converge too, but to a point that depends on the start."""
    first, second = np.moveaxis(coefficients, 2, 0)
    return np.where(converged & (np.abs(first - second) > _DISTINCT), np.nan, first)


def _typical_weighting(problem: Problem, bandwidths: Sequence[float]) -> Weighting:
    """For the local R²: the median of the local terms' bandwidths, the wider of the two if their number is even."""
    if local := sorted(bandwidth for bandwidth in bandwidths if bandwidth != GLOBAL):
        return Weighting(problem.kernel, local[len(local) // 2], problem.fixed)
    return Weighting(KERNELS["boxcar"], problem.space.size, False)


def _other_units(problem: Problem, standardised: np.ndarray, units: _Units, converged: bool) -> dict[str, np.ndarray]:
    columns, sample = by_term(problem.design, std_coef=standardised.T), problem.sample
    if problem.standardise:
        original = _Units(sample.centres + sample.scales * units.means, sample.scales * units.deviations)
        columns |= by_term(problem.design, orig_coef=original.coefficients(standardised))
    # A table travels without its summary, so it carries the label itself.
    return columns if converged else columns | {"unconverged": np.ones(standardised.shape[1])}


def _scales(problem: Problem, terms: Sequence[Term], course: Course) -> pd.DataFrame:
    rows = []
    for term, bandwidth in zip(terms, course.bandwidths, strict=True):
        judged = term.searched and problem.criterion == "aicc"
        rows.append((bandwidth, term.searched, *(course.supported(term.name) if judged else (math.nan, math.nan))))
    columns = ["bandwidth", "searched", "supported_low", "supported_high"]
    return pd.DataFrame(rows, pd.Index(problem.design.terms, name="term"), columns)


def _term_scalars(term: Term, bandwidth: float, row: pd.Series) -> dict[str, Any]:
    supported = [float(row["supported_low"]), float(row["supported_high"])]
    return {
        "bandwidth": bandwidth,
        "searched": term.searched,
        "supported_bandwidths": None if math.isnan(supported[0]) else supported,
        "minkowski": term.minkowski,
        "rotate": term.rotate,
        **{name: float(row[name]) for name in ("enp", "alpha", "critical_t")},
    }


def _common_metric(problem: Problem, terms: Sequence[Term]) -> dict[str, Any]:
    """The result's own power and rotation are None unless all terms share them."""
    powers, angles = {term.minkowski for term in terms}, {term.rotate for term in terms}
    return {
        "metric": "minkowski" if powers - {None, 2} else problem.metric,
        "minkowski": terms[0].minkowski if len(powers) == 1 else None,
        "rotate": terms[0].rotate if len(angles) == 1 else None,
    }


def _table_elsewhere(
    problem: Problem,
    elsewhere: Elsewhere,
    standardised: np.ndarray,
    spread: Spread,
    units: _Units,
    sigma: float,
    converged: bool,
) -> gpd.GeoDataFrame:
    targets, squares = problem.targets, spread.squares_elsewhere
    assert targets is not None
    cautions.of_targets(problem, targets, np.isnan(standardised))
    errors = sigma * np.sqrt(units.variances(squares, standardised))
    columns = by_term(problem.design, coef=units.coefficients(standardised), se=errors)
    if targets.values is not None:
        columns["prediction"] = units.response((elsewhere.columns * standardised).sum(axis=0))
        columns["prediction_var"] = sigma**2 * (1 + squares[-1])
    return targets.table(columns | _other_units(problem, standardised, units, converged))
