"""`gwcore.regression`: from a table and settings to a fitted model."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from gwcore.data.dataset import Dataset
from gwcore.models.linear.basic import fit_basic
from gwcore.models.linear.problem import pose
from gwcore.models.linear.result import Regression
from gwcore.progress import Progress
from gwcore.randomness import DEFAULT_SEED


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
    problem = pose(
        data,
        response,
        predictors,
        coords=coords,
        crs=crs,
        kernel=kernel,
        bandwidth=bandwidth,
        fixed=fixed,
        criterion=criterion,
        bandwidth_range=bandwidth_range,
        minkowski=minkowski,
        rotate=rotate,
        distances=distances,
        standardise=standardise,
        categorical=categorical,
        permutations=permutations,
        at=at,
        seed=seed,
        progress=progress,
    )
    return fit_basic(problem, f_tests=f_tests)
