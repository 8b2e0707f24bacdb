"""`gwcore.regression`: from a table and settings to a fitted model."""

from collections.abc import Sequence
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from gwcore.data.dataset import Dataset, as_dataset
from gwcore.engine.space import Space
from gwcore.engine.weighting import Block, Weighting
from gwcore.errors import Caution, InputError
from gwcore.models import settings
from gwcore.models.linear import f_tests as leung
from gwcore.models.linear.criteria import CRITERIA
from gwcore.models.linear.design import Design, GlobalFit, build_design, coefficients_at_zero, fit_global
from gwcore.models.linear.failures import describe_failures
from gwcore.models.linear.fitting import LocalFits, by_term, diagnose, fit_places, local_columns, solve_block
from gwcore.models.linear.result import Regression, coefficient_table
from gwcore.models.linear.scoring import best_bandwidth
from gwcore.models.permutation import shuffled_variances
from gwcore.models.sample import Sample, prepare_sample
from gwcore.models.targets import Targets, prepare_targets
from gwcore.progress import Progress
from gwcore.randomness import DEFAULT_SEED
from gwcore.translation import _

# Variances of coefficients that differ by less than this share of the global one's squared error are equal.
_SAME_VARIANCE = 1e-12


def regression(
    data: pd.DataFrame | Dataset,
    response: str,
    predictors: Sequence[str],
    *,
    coords: Sequence[str] | None = None,
    crs: str | int | None = None,
    kernel: str = "bisquare",
    bandwidth: float | str = "auto",
    fixed: bool = False,
    criterion: str | None = None,
    bandwidth_range: Sequence[float] | None = None,
    minkowski: float | None = None,
    rotate: float | None = None,
    distances: np.ndarray | None = None,
    standardise: bool = False,
    categorical: Sequence[str] = (),
    f_tests: bool = False,
    permutations: int = 0,
    at: pd.DataFrame | Dataset | None = None,
    seed: int = DEFAULT_SEED,
    progress: Progress | None = None,
) -> Regression:
    """Geographically weighted regression (Brunsdon, Fotheringham and Charlton 1996).

    Args:
        data: A table with coordinates, a GeoDataFrame, or a dataset from `gwcore.load`.
        response, predictors: Names of columns. Text predictors, and those in `categorical`, are dummy-coded.
        coords, crs: The two coordinate columns and their system. Degrees get great-circle distances in km.
        kernel: bisquare, gaussian, exponential, tricube or boxcar.
        bandwidth: A number of neighbours, counting the place itself, or a distance if `fixed`. "auto" minimises the
            `criterion` (aicc unless it is cv, aic, bic or gcv), within `bandwidth_range` if that is given.
        minkowski, rotate: The power of a Minkowski distance, and the rotation of its axes in radians.
        distances: Your own n × n distances. Row i is used for the fit at place i.
        standardise: Turn the response and the predictors into z-scores first.
        f_tests, permutations: Tests of whether the coefficients vary over space. `seed` fixes the shuffles.
        at: Other places at which to estimate, and to predict if the table holds the predictors.
    """
    progress = progress or Progress()
    progress.stage(_("Preparing the data"))
    fixed, shape = bool(fixed), settings.kernel_named(kernel)
    given = settings.given_bandwidth(bandwidth, fixed)
    criterion = settings.one_of(
        criterion or "aicc", CRITERIA, _("The criterion must be one of {choices}, not {given}.")
    )
    permutations = settings.whole_count(permutations, _("The permutations must be a count, 0 or more, not {given}."))
    seed = settings.whole_count(seed, _("The seed must be a whole number, 0 or more, not {given}."))

    dataset = as_dataset(data, coords, crs)
    sample = prepare_sample(dataset, predictors, [response], categorical=categorical, standardise=standardise)
    progress.check()
    design = build_design(sample)
    space = settings.build_space(sample, minkowski, rotate, distances)
    targets = None if at is None else prepare_targets(at, sample, space, len(sample.variables) - 1)
    ordinary = fit_global(design)
    shown = data.cautions if isinstance(data, Dataset) else ()
    cautions = [*(caution for caution in dataset.cautions if caution not in shown), *sample.cautions]

    search = None
    if given is None:
        search = best_bandwidth(design, ordinary, space, shape, fixed, criterion, bandwidth_range, progress)
        given = search.bandwidth
        cautions += search.cautions
    elif bandwidth_range is not None:
        cautions.append(Caution("range_ignored", _("The bandwidth range was ignored, because a bandwidth was given.")))
    weighting = Weighting(shape, given, fixed)

    progress.stage(_("Fitting the local regressions"), space.size)
    fits = fit_places(design, space, weighting, progress)
    statistics: dict[str, Any] = diagnose(design, fits) | {"global": ordinary.scalars}
    working = _report_failures(design, sample, fits, space, weighting, cautions, progress)
    cautions += _fit_cautions(design, statistics, weighting)
    local = sample.table(local_columns(design, fits, statistics, space, weighting, progress))
    progress.check()
    if f_tests:
        statistics["f_tests"] = leung.f_tests(design, ordinary, fits, statistics, space, weighting, progress)
    if permutations:
        p = _permutation_p(design, sample, ordinary, fits, space, weighting, permutations, seed, progress)
        statistics["permutation_p"] = design.named(p)
    elsewhere = targets and _estimate_at(targets, design, statistics["sigma"], weighting, cautions, progress)

    return Regression(
        local=local,
        at=elsewhere,
        coefficients=coefficient_table(local, design.terms, statistics),
        statistics=statistics,
        search=search,
        response=sample.variables[-1].name,
        predictors=tuple(variable.name for variable in sample.variables[:-1]),
        terms=design.terms,
        kernel=shape.name,
        bandwidth=given,
        fixed=fixed,
        unit=dataset.places.unit if distances is None else "",
        metric=_metric_name(dataset, minkowski, distances),
        minkowski=None if minkowski is None else float(minkowski),
        rotate=None if rotate is None else float(rotate),
        standardise=bool(standardise),
        permutations=permutations,
        seed=seed,
        used=sample.used,
        failed=len(fits.failed),
        working_bandwidth=working,
        cautions=tuple(cautions),
    )


def _metric_name(dataset: Dataset, minkowski: float | None, distances: np.ndarray | None) -> str:
    if distances is not None:
        return "matrix"
    if dataset.places.geographic:
        return "great_circle"
    return "euclidean" if minkowski is None or float(minkowski) == 2 else "minkowski"


def _report_failures(
    design: Design,
    sample: Sample,
    fits: LocalFits,
    space: Space,
    weighting: Weighting,
    cautions: list[Caution],
    progress: Progress,
) -> float | None:
    if not len(fits.failed):
        return None
    text, working = describe_failures(design, sample, space, weighting, fits.failed, progress)
    if len(fits.failed) == space.size:
        raise InputError(text)
    consequence = _("Those rows are empty, and so is all that depends on every place, such as errors and tests.")
    cautions.append(Caution("failed_fits", f"{text} {consequence}"))
    return working


def _fit_cautions(design: Design, statistics: dict[str, Any], weighting: Weighting) -> list[Caution]:
    n, cautions = len(design.columns), []
    if not weighting.fixed and weighting.bandwidth > n:
        text = _(
            "The bandwidth of {bandwidth} neighbours exceeds the {rows} rows, so each window is stretched beyond the "
            "farthest place. If it is meant as a distance, choose a fixed bandwidth."
        )
        cautions.append(Caution("bandwidth_above_rows", text.format(bandwidth=weighting.bandwidth, rows=n)))
    if statistics["trace_s"] > n / 2:
        text = _(
            "The model spends more than half of its {rows} rows on parameters, so it follows the noise and its R² "
            "flatters it. Use a wider bandwidth."
        )
        cautions.append(Caution("overfitted", text.format(rows=n)))
    if statistics["global"]["rss"] <= design.least_rss:
        text = _("The response follows exactly from the predictors, so errors, tests and criteria mean nothing.")
        cautions.append(Caution("exact_fit", text))
    return cautions


def _permutation_p(
    design: Design,
    sample: Sample,
    ordinary: GlobalFit,
    fits: LocalFits,
    space: Space,
    weighting: Weighting,
    shuffles: int,
    seed: int,
    progress: Progress,
) -> np.ndarray:
    if len(fits.failed):
        return np.full(len(design.terms), np.nan)

    def departures(block: Block, columns: np.ndarray) -> np.ndarray:
        return coefficients_at_zero(*solve_block(block, columns, space)) - ordinary.coefficients

    shuffled = shuffled_variances(departures, design.columns, sample.xy, space, weighting, shuffles, seed, progress)
    smaller = shuffled < fits.coefficients.var(axis=0) - _SAME_VARIANCE * ordinary.errors**2
    return (1 + shuffles - smaller.sum(axis=0)) / (1 + shuffles)


def _estimate_at(
    targets: Targets, design: Design, sigma: float, weighting: Weighting, cautions: list[Caution], progress: Progress
) -> gpd.GeoDataFrame:
    progress.stage(_("Estimating at the other places"), len(targets.rows))
    fits = fit_places(design, targets.space, weighting, progress, targets.values)
    cautions += targets.cautions
    if len(fits.failed):
        text = describe_failures(design, targets, targets.space, weighting, fits.failed, progress)[0]
        cautions.append(Caution("failed_targets", _("Some of the other places have no estimates.") + " " + text))
    columns = by_term(design, coef=fits.coefficients, se=sigma * np.sqrt(fits.variances))
    if targets.values is not None:
        columns |= {"prediction": fits.fitted, "prediction_var": sigma**2 * (1 + fits.borrowed)}
    return targets.table(columns)
