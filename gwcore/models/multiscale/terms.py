"""What the user asked of each term: its bandwidth, or where to search for one, and its distances."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gwcore.data.wording import listed, matching
from gwcore.engine.space import Space
from gwcore.errors import InputError
from gwcore.models import settings
from gwcore.models.linear.design import INTERCEPT
from gwcore.models.linear.problem import Problem
from gwcore.translation import _

#: The bandwidth of a term whose coefficient is the same everywhere.
GLOBAL = math.inf

_FEWEST_NEIGHBOURS = 3


@dataclass(frozen=True, eq=False)
class Term:
    """`column` is 1 for the intercept, and else the predictor's z-scores. Equal `limits` leave nothing to search."""

    name: str
    column: np.ndarray
    limits: tuple[float, float]
    space: Space
    minkowski: float | None
    rotate: float | None

    @property
    def searched(self) -> bool:
        return self.limits[0] < self.limits[1]


def build_terms(problem: Problem, bandwidth: Any, minkowski: Any, rotate: Any) -> tuple[Term, ...]:
    """Terms with the same distances share one space, and so its sorted neighbours."""
    bandwidths = _for_each_term(bandwidth, "auto", problem, _("bandwidths"))
    powers = _for_each_term(minkowski, None, problem, _("Minkowski powers"))
    angles = _for_each_term(rotate, None, problem, _("rotations"))
    if problem.bandwidth_range is not None and not any(map(_is_automatic, bandwidths)):
        problem.caution("range_ignored", _("The bandwidth range was ignored, because no bandwidth is automatic."))
    spaces: dict[tuple[float | None, ...], Space] = {(None, None): problem.space}
    terms = []
    for k, name in enumerate(problem.design.terms):
        power, angle = (None if each is None else settings.as_number(each) for each in (powers[k], angles[k]))
        try:
            if (power, angle) not in spaces:
                if problem.metric == "matrix":
                    raise InputError(
                        _("A matrix of distances cannot be combined with a Minkowski power or a rotation.")
                    )
                spaces[power, angle] = settings.build_space(problem.sample, powers[k], angles[k], None)
            limits = _limits(bandwidths[k], spaces[power, angle], problem)
        except InputError as error:
            raise InputError(_("{term}: {fault}").format(term=name, fault=error)) from error
        values = problem.design.columns[:, k]
        column = (values - values.mean()) / values.std(ddof=1) if k else values.copy()
        terms.append(Term(name, column, limits, spaces[power, angle], power, angle))
    return tuple(terms)


def _for_each_term(given: Any, default: Any, problem: Problem, what: str) -> list[Any]:
    """From one value, one for each term or each predictor, or some by name. A predictor stands for all its classes."""
    terms = problem.design.terms
    owners = [INTERCEPT, *(each.name for each in problem.sample.variables[:-1] for _column in each.columns)]
    if isinstance(given, Mapping):
        return _by_name(given, default, problem, owners)
    if isinstance(given, str):
        given = given.split(",")
    values = list(given) if isinstance(given, Sequence) or np.ndim(given) else [given]
    if len(values) == 1:
        return values * len(terms)
    if len(values) == len(terms):
        return values
    predictors = list(dict.fromkeys(owners))
    if len(values) == len(predictors):
        return [values[predictors.index(owner)] for owner in owners]
    message = _("There are {count} {what}. Give one for all terms, or one for each of {terms}, in that order.")
    raise InputError(message.format(count=len(values), what=what, terms=listed(predictors, 12)))


def _by_name(given: Mapping[str, Any], default: Any, problem: Problem, owners: list[str]) -> list[Any]:
    terms, named = problem.design.terms, {}
    for name, value in given.items():
        if found := matching(name, list(dict.fromkeys([*terms, *owners]))):
            named[found[0]] = value
        elif matching(name, list(problem.sample.dataset.frame.columns)):
            text = _("A setting for {name} was ignored, because it is not a predictor.")
            problem.caution("setting_ignored", text.format(name=name))
        else:
            message = _("The model has no term called {name}. Its terms are {terms}.")
            raise InputError(message.format(name=name, terms=listed(terms, 12)))
    return [named.get(term, named.get(owner, default)) for term, owner in zip(terms, owners, strict=True)]


def _is_automatic(choice: Any) -> bool:
    return isinstance(choice, str) and choice.strip().lower() == "auto"


def _limits(choice: Any, space: Space, problem: Problem) -> tuple[float, float]:
    if _is_automatic(choice):
        return settings.search_limits(problem.bandwidth_range, space, problem.fixed, _FEWEST_NEIGHBOURS)
    if isinstance(choice, str) and ":" in choice:
        choice = choice.split(":")
    if np.ndim(choice):
        return settings.search_limits(choice, space, problem.fixed, _FEWEST_NEIGHBOURS)
    if choice == GLOBAL or str(choice).strip().lower() == "global":
        return GLOBAL, GLOBAL
    if math.isnan(settings.as_number(choice)):
        message = _("The bandwidth must be auto, global, a number, or a range such as 40:200, not {given}.")
        raise InputError(message.format(given=choice))
    bandwidth = settings.given_bandwidth(choice, problem.fixed)
    assert bandwidth is not None
    return bandwidth, bandwidth
