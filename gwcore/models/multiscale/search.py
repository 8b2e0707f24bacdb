"""Chooses the bandwidths by back-fitting (Fotheringham, Yang and Kang 2017), each at its criterion's global minimum."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from gwcore.engine.search import EXACT_ROWS, SUPPORT, format_bandwidth, geometric
from gwcore.engine.weighting import Weighting
from gwcore.errors import InputError
from gwcore.models.linear.criteria import information_criteria
from gwcore.models.linear.fitting import fit_places
from gwcore.models.linear.problem import Problem
from gwcore.models.linear.steps import basic_search
from gwcore.models.multiscale.scanning import Scan, Scanner
from gwcore.models.multiscale.terms import GLOBAL, Term
from gwcore.translation import _

MOST_SWEEPS = 200
STEADY_SWEEPS = 5
#: Bytes for sorted neighbours: enough for all pairs of 10,000 places.
ROOM = 1.25e9

_TIED = 1e-11
# Between its scans of the whole range, a large search looks only within this factor of a term's bandwidth.
_NEARBY = 1.5


@dataclass(eq=False)
class Course:
    """A search so far. `scores` holds each searched term's latest whole curve, NaN where it is inadmissible."""

    bandwidths: list[float]
    scores: dict[str, pd.Series] = field(default_factory=dict)
    rows: list[tuple[int, str, float, float]] = field(default_factory=list)
    settled: bool = True

    def history(self) -> pd.DataFrame:
        return pd.DataFrame(self.rows, columns=["sweep", "term", "bandwidth", "change"])

    def curves(self) -> pd.DataFrame:
        rows = [(name, *point) for name, scores in self.scores.items() for point in scores.items()]
        return pd.DataFrame(rows, columns=["term", "bandwidth", "score"])

    def supported(self, name: str) -> tuple[float, float]:
        scores = self.scores[name]
        close = scores.index[scores <= scores.min() + SUPPORT]
        return close[0].item(), close[-1].item()


def choose_bandwidths(
    problem: Problem, terms: Sequence[Term], response: np.ndarray, report: Callable[[Course], None]
) -> Course:
    """`response` is in z-scores. The `report` follows each sweep."""
    course, progress = Course([term.limits[1] for term in terms]), problem.progress
    if not any(term.searched for term in terms):
        return course
    parts = _starting_parts(problem, terms)
    residuals = response - parts.sum(axis=0)
    scanners, grids = _scanners(problem, terms), [_candidates(term, problem.fixed) for term in terms]
    steady = 0
    for sweep in itertools.count(1):
        progress.stage(_("Searching for the bandwidths, sweep {sweep}").format(sweep=sweep), len(terms))
        before = list(course.bandwidths)
        thorough = len(response) <= EXACT_ROWS or sweep % 5 == 1 or steady == STEADY_SWEEPS - 1
        for k, (term, grid) in enumerate(zip(terms, grids, strict=True)):
            partial = residuals + parts[k]
            if term.limits[0] == GLOBAL:
                part = term.column * (term.column @ partial) / (term.column @ term.column)
            else:
                tried = grid if thorough else grid[(grid >= before[k] / _NEARBY) & (grid <= before[k] * _NEARBY)]
                scan = scanners[id(term.space)].scan(term.column, partial, tried.astype(float), progress)
                best = 0
                if term.searched:
                    scores = _scores(problem, term, tried, scan)
                    least = np.nanmin(scores)
                    best = int(np.flatnonzero(scores <= least + _TIED * abs(least))[-1])
                    if thorough:
                        course.scores[term.name] = pd.Series(scores, index=grid)
                # A given bandwidth that fails somewhere is reported when its smoother is built.
                course.bandwidths[k], part = tried[best].item(), term.column * np.nan_to_num(scan.coefficients[:, best])
            course.rows.append(
                (sweep, term.name, course.bandwidths[k], float(np.sqrt(np.mean((part - parts[k]) ** 2))))
            )
            parts[k], residuals = part, partial - part
            progress.advance()
        steady = steady + 1 if sweep > 1 and course.bandwidths == before else 0
        course.settled = steady == STEADY_SWEEPS
        report(course)
        if course.settled or sweep == MOST_SWEEPS or progress.finishing:
            break
    return course


def _starting_parts(problem: Problem, terms: Sequence[Term]) -> np.ndarray:
    """Each term's part of the fitted z-scores, under basic GWR or, if that has no usable bandwidth, least squares."""
    design, space = problem.design, terms[0].space
    try:
        found = basic_search(replace(problem, space=space, bandwidth_range=None))
    except InputError:
        slopes, fitted = problem.ordinary.coefficients[1:], design.response - problem.ordinary.residuals
    else:
        problem.progress.stage(_("Fitting the local regressions"), space.size)
        fits = fit_places(design, space, Weighting(problem.kernel, found.bandwidth, problem.fixed), problem.progress)
        slopes, fitted = fits.coefficients[:, 1:], fits.fitted
    predictors = design.columns[:, 1:-1]
    parts = ((predictors - predictors.mean(axis=0)) * slopes).T
    return np.vstack([fitted - design.response.mean() - parts.sum(axis=0), parts]) / design.response.std(ddof=1)


def _scanners(problem: Problem, terms: Sequence[Term]) -> dict[int, Scanner]:
    local = sorted((term for term in terms if term.limits[0] != GLOBAL), key=lambda term: term.limits[1])
    widest = {id(term.space): term for term in local}
    return {
        key: Scanner(term.space, problem.kernel, problem.fixed, term.limits[1], ROOM / len(widest))
        for key, term in widest.items()
    }


def _candidates(term: Term, fixed: bool) -> np.ndarray:
    """Every whole number of neighbours in a small sample; otherwise steps of 1 %, or of ½ % for its distances."""
    (low, high), rows = term.limits, term.space.size
    if not term.searched:
        return np.array([low])
    ratio = 1.005 if fixed and rows <= EXACT_ROWS else 1.01
    grid = geometric(low, high, int(np.ceil(np.log(high / low) / np.log(ratio))), fixed)
    if fixed:
        return grid
    return np.union1d(grid, np.arange(low, min(high, rows) + 1) if rows <= EXACT_ROWS else []).astype(np.int64)


def _scores(problem: Problem, term: Term, grid: np.ndarray, scan: Scan) -> np.ndarray:
    design, n = problem.design, term.space.size
    squares = scan.cv if problem.criterion == "cv" else scan.rss
    scores = np.maximum(squares * design.response.var(ddof=1), design.least_rss)
    if problem.criterion != "cv":
        scores = information_criteria(n, scores, np.where(scan.trace <= n / 2, scan.trace, np.nan))[problem.criterion]
    if np.isnan(scores).all():
        message = _("No bandwidth from {low} to {high} gives a usable fit of {term} at every place. Widen its range.")
        raise InputError(message.format(low=format_bandwidth(grid[0]), high=format_bandwidth(grid[-1]), term=term.name))
    return scores
