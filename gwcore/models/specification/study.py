"""What selection and collinearity start from. Unlike a regression, both accept predictors that cannot be told apart."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from gwcore.data.dataset import Dataset, as_dataset
from gwcore.engine.kernels import Kernel
from gwcore.engine.search import Search, format_bandwidth
from gwcore.engine.space import Space
from gwcore.engine.weighting import Weighting
from gwcore.errors import Caution, InputError
from gwcore.models import settings
from gwcore.models.linear.criteria import CRITERIA
from gwcore.models.linear.design import Design, fit_global
from gwcore.models.linear.scoring import best_bandwidth
from gwcore.models.sample import Sample, prepare_sample
from gwcore.progress import Progress
from gwcore.results import Result
from gwcore.translation import _


@dataclass(frozen=True, eq=False, repr=False)
class Specification(Result):
    """The settings and rows of a study. `criterion` is that of the search, or None if the bandwidth was given."""

    local: gpd.GeoDataFrame
    response: str | None
    predictors: tuple[str, ...]
    kernel: str
    bandwidth: float
    fixed: bool
    criterion: str | None
    unit: str
    metric: str
    minkowski: float | None
    rotate: float | None
    standardise: bool
    used: np.ndarray
    cautions: tuple[Caution, ...]

    @property
    def n(self) -> int:
        return int(self.used.sum())

    @property
    def dropped(self) -> int:
        return len(self.used) - self.n

    def scalars(self) -> dict[str, Any]:
        names = ("n", "dropped", "response", "kernel", "bandwidth", "fixed", "criterion", "unit", "metric", "rotate")
        return {name: getattr(self, name) for name in names} | {
            "predictors": list(self.predictors),
            "minkowski": "inf" if self.minkowski == math.inf else self.minkowski,
            "standardise": self.standardise,
        }

    def _window(self) -> str:
        size = _("{bandwidth} {unit}") if self.fixed else _("{bandwidth} neighbours")
        size = size.format(bandwidth=format_bandwidth(self.bandwidth), unit=self.unit).strip()
        return _("Kernel: {kernel}. Bandwidth: {size}.").format(kernel=self.kernel, size=size)


@dataclass(frozen=True, eq=False)
class Study:
    """`given` is None if the bandwidth is to be searched. `fields` are the settings, for a `Specification`."""

    sample: Sample
    space: Space
    kernel: Kernel
    fixed: bool
    given: Weighting | None
    criterion: str
    bandwidth_range: Sequence[float] | None
    fields: dict[str, Any]
    cautions: tuple[Caution, ...]

    def search(self, design: Design, progress: Progress) -> Search:
        ordinary, limits = fit_global(design), self.bandwidth_range
        return best_bandwidth(design, ordinary, self.space, self.kernel, self.fixed, self.criterion, limits, progress)

    def weighting(self, bandwidth: float) -> Weighting:
        return Weighting(self.kernel, bandwidth, self.fixed)


def prepare_study(
    data: pd.DataFrame | Dataset,
    response: str | None,
    predictors: Sequence[str],
    *,
    coords: Sequence[str] | None,
    crs: str | int | None,
    kernel: str,
    bandwidth: float | str,
    fixed: bool,
    criterion: str | None,
    bandwidth_range: Sequence[float] | None,
    minkowski: float | None,
    rotate: float | None,
    distances: np.ndarray | None,
    standardise: bool,
    categorical: Sequence[str],
) -> Study:
    fixed, shape = bool(fixed), settings.kernel_named(kernel)
    given = settings.given_bandwidth(bandwidth, fixed)
    criterion = settings.one_of(
        criterion or "aicc", CRITERIA, _("The criterion must be one of {choices}, not {given}.")
    )
    if not len(predictors):
        raise InputError(_("Choose at least one predictor."))
    dataset = as_dataset(data, coords, crs)
    measures = [] if response is None else [response]
    sample = prepare_sample(dataset, predictors, measures, categorical=categorical, standardise=standardise)
    space = settings.build_space(sample, minkowski, rotate, distances)
    shown = data.cautions if isinstance(data, Dataset) else ()
    cautions = [*(caution for caution in dataset.cautions if caution not in shown), *sample.cautions]
    if given is None:
        # A faulty range is the caller's mistake, and must not pass for a model that cannot be fitted.
        settings.search_limits(bandwidth_range, space, fixed, 2)
    elif bandwidth_range is not None:
        cautions.append(Caution("range_ignored", _("The bandwidth range was ignored, because a bandwidth was given.")))
    if given is not None and not fixed and given > space.size:
        text = _(
            "The bandwidth of {bandwidth} neighbours exceeds the {rows} rows, so each window is stretched beyond the "
            "farthest place. If it is meant as a distance, choose a fixed bandwidth."
        )
        cautions.append(Caution("bandwidth_above_rows", text.format(bandwidth=given, rows=space.size)))
    names = [variable.name for variable in sample.variables]
    fields = {
        "response": names.pop() if measures else None,
        "predictors": tuple(names),
        "kernel": shape.name,
        "fixed": fixed,
        "criterion": criterion if given is None else None,
        "unit": dataset.places.unit if distances is None else "",
        "metric": settings.metric_name(dataset, minkowski, distances),
        "minkowski": None if minkowski is None else float(minkowski),
        "rotate": None if rotate is None else float(rotate),
        "standardise": bool(standardise),
        "used": sample.used,
    }
    weighting = None if given is None else Weighting(shape, given, fixed)
    return Study(sample, space, shape, fixed, weighting, criterion, bandwidth_range, fields, tuple(cautions))
