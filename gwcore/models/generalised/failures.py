"""Why a local likelihood has no maximum, and which bandwidth would give it one."""

from dataclasses import replace

import numpy as np

from gwcore.engine.moments import origins_at
from gwcore.engine.space import Space
from gwcore.engine.weighting import Block, Weighting
from gwcore.models.generalised.model import Model
from gwcore.models.generalised.solver import EFFORT, maximise_block
from gwcore.models.linear import failures
from gwcore.models.linear.problem import Problem
from gwcore.models.sample import Located
from gwcore.translation import _


def describe_failures(
    problem: Problem, model: Model, where: Located, space: Space, weighting: Weighting, failed: np.ndarray
) -> tuple[str, float | None]:
    """Sentences that name the places, the cause and the remedy; and the bandwidth that they offer."""

    def failing(bandwidths: np.ndarray, places: np.ndarray) -> np.ndarray:
        problem.progress.stage(_("Looking for a bandwidth that works"), len(bandwidths) * len(places))
        wider = (replace(weighting, bandwidth=bandwidth) for bandwidth in bandwidths)
        return np.column_stack([fails(problem, model, space, each, places) for each in wider])

    working = failures.smallest_working(failing, space, weighting, failed)
    cause = find_causes(problem, model, space, weighting, failed)
    return failures.failure_text(where, weighting, failed, cause, working), working


def fails(problem: Problem, model: Model, space: Space, weighting: Weighting, places: np.ndarray) -> np.ndarray:
    def check(block: Block) -> np.ndarray:
        origins = origins_at(model.likelihood.columns, space.anchors[block.places])
        return np.isnan(maximise_block(model.likelihood, block, origins)[0].beta[:, 0, 0])

    return np.hstack(list(weighting.map(space, check, problem.progress, places, effort=EFFORT)))


def find_causes(problem: Problem, model: Model, space: Space, weighting: Weighting, failed: np.ndarray) -> str:
    """Why the fits at these places failed, as a clause."""
    design, progress, y = problem.design, problem.progress, model.y
    singular = failures.singular_fits(design, space, weighting, progress)(np.array([weighting.bandwidth]), failed)[:, 0]
    clauses = [failures.find_failures(design, space, weighting, failed[singular], progress)] if singular.any() else []

    def outcomes(block: Block) -> np.ndarray:
        weighted, some = block.weight > 0, y[block.index] > 0
        return np.logical_or.reduceat([weighted & some, weighted & ~some], block.start[:-1], axis=1)

    if not singular.all():
        progress.stage(_("Finding out why some fits fail"), int((~singular).sum()))
        has_some, has_none = np.hstack(list(weighting.map(space, outcomes, progress, failed[~singular])))
        all_ones = ~has_none & model.likelihood.binary
        for guilty, clause in (
            (~has_some, _("{response} is 0 for all the neighbours")),
            (all_ones, _("{response} is 1 for all the neighbours")),
            (
                has_some & ~all_ones,
                _("the predictors separate the neighbours whose {response} is 0 from the rest, or very nearly"),
            ),
        ):
            if guilty.any():
                clauses.append(clause.format(response=problem.sample.variables[-1].name))
    return _(", or ").join(filter(None, clauses))
