"""What a user must know before trusting a multiscale fit."""

from collections.abc import Sequence

import numpy as np

from gwcore.data.wording import listed
from gwcore.engine.weighting import Weighting
from gwcore.errors import InputError
from gwcore.models.linear import steps
from gwcore.models.linear.problem import Problem
from gwcore.models.multiscale.search import MOST_SWEEPS, Course
from gwcore.models.multiscale.terms import GLOBAL, Term
from gwcore.models.targets import Targets
from gwcore.translation import _


def of_search(problem: Problem, course: Course, *, stopped: bool) -> None:
    if course.settled:
        return
    text = _(
        "Unconverged: the bandwidths were still changing after {sweeps} sweeps. The coefficients are right for the "
        "last of them, but others may fit as well. Look at their course, and narrow the ranges of those that wander."
    )
    if stopped:
        text = _(
            "Unconverged: the search was stopped before the bandwidths had settled. The coefficients are right for "
            "these bandwidths, which may not be the best."
        )
    problem.caution("unconverged", text.format(sweeps=MOST_SWEEPS))


def of_solution(problem: Problem, *, solved: bool, errors: bool, wanted: bool) -> None:
    if not solved:
        text = _(
            "Unconverged: the coefficients or their errors did not settle, so do not rely on them. Some terms can "
            "hardly be told apart at these bandwidths. Widen them, or leave out one of the correlated predictors."
        )
        problem.caution("unsolved", text)
    if not errors:
        text = _("The standard errors were left out, and with them the tests, the leverage and the AICc.")
        if wanted:
            text = _("Unconverged: the fit was stopped before it had standard errors, tests, leverage or an AICc.")
        problem.caution("no_inference", text)


def of_bandwidths(problem: Problem, terms: Sequence[Term], course: Course) -> None:
    """A best bandwidth that spans the whole map is a finding, not a fault, unless the user's range cut it off."""
    narrowest, widest = [], []
    for term, bandwidth in zip(terms, course.bandwidths, strict=True):
        if term.searched and course.settled:
            whole = term.space.diameter if problem.fixed else term.space.size
            if bandwidth == term.limits[1] < whole:
                widest.append(term.name)
            elif bandwidth == course.scores[term.name].first_valid_index():
                narrowest.append(term.name)
    if narrowest:
        text = _(
            "The bandwidth of {terms} is the narrowest usable one that was tried. The limit chose it, not the data, "
            "so the local estimates may be unstable."
        )
        problem.caution("bandwidth_at_lower_end", text.format(terms=listed(narrowest)))
    if widest:
        text = _("The bandwidth of {terms} is the widest in its range, and a wider one may fit better.")
        problem.caution("bandwidth_at_upper_end", text.format(terms=listed(widest)))
    if all(caution.code != "bandwidth_above_rows" for caution in problem.cautions):
        largest = max((bandwidth for bandwidth in course.bandwidths if bandwidth != GLOBAL), default=0)
        steps.caution_size(problem, Weighting(problem.kernel, largest, problem.fixed), 0)


def of_open_coefficients(problem: Problem, unknown: np.ndarray) -> None:
    """`unknown` is terms × places."""
    if not len(places := np.flatnonzero(unknown.any(axis=0))):
        return
    text = _(
        "At {count} of {total} places (rows {rows}) the terms {terms} cannot be told apart, because their windows "
        "hold too few different rows. Widen their bandwidths, or raise the lower ends of their ranges."
    ).format(
        count=len(places),
        total=unknown.shape[1],
        rows=problem.sample.name_rows(places),
        terms=listed([problem.design.terms[k] for k in np.flatnonzero(unknown.any(axis=1))]),
    )
    if len(places) == unknown.shape[1]:
        raise InputError(text)
    problem.caution("not_identified", text + " " + _("Those coefficients are empty."))


def refuse_empty_windows(problem: Problem, term: Term, failed: np.ndarray) -> None:
    if failed.any():
        message = _(
            "The coefficient of {term} cannot be estimated at {count} places (rows {rows}), because all their "
            "neighbours have its mean value. Widen its bandwidth."
        )
        rows = problem.sample.name_rows(np.flatnonzero(failed))
        raise InputError(message.format(term=term.name, count=failed.sum(), rows=rows))


def of_targets(problem: Problem, targets: Targets, missing: np.ndarray) -> None:
    """`missing` is terms × places."""
    problem.cautions.extend(targets.cautions)
    if len(places := np.flatnonzero(missing.any(axis=0))):
        text = _(
            "Some of the other places ({count}) lack estimates, because the windows of {terms} hold no data to go by: "
            "rows {rows}."
        )
        terms = listed([problem.design.terms[k] for k in np.flatnonzero(missing.any(axis=1))])
        problem.caution("failed_targets", text.format(count=len(places), terms=terms, rows=targets.name_rows(places)))
