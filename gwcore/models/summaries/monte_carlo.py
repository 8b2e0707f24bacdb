"""Whether a local statistic is unusual at each place, and whether it varies over the map more than chance allows."""

import numpy as np
import pandas as pd

from gwcore.engine.space import Space
from gwcore.engine.weighting import Block, Weighting
from gwcore.models.permutation import shuffled_variances
from gwcore.models.summaries.statistics import Measurer
from gwcore.progress import Progress

LEVEL = 0.05


def shuffle_test(
    measurer: Measurer,
    observed: pd.DataFrame,
    statistics: pd.DataFrame,
    xy: np.ndarray,
    space: Space,
    weighting: Weighting,
    shuffles: int,
    seed: int,
    progress: Progress,
) -> tuple[np.ndarray, pd.DataFrame]:
    """Two-sided p-values like `observed`, and for each statistic its `statistic`, `p` and `share_significant`.

    A shuffle that leaves a value undefined does not count for that value.
    """
    slack, middle = _rounding(observed, statistics), observed.mean().fillna(0).to_numpy()
    low, high = (observed - slack).to_numpy(), (observed + slack).to_numpy()
    above, below, defined = np.zeros((3, *observed.shape), np.int32)

    def tallied(block: Block, sources: np.ndarray) -> np.ndarray:
        # Blocks are runs of places, and no two threads have the same ones.
        simulated, places = measurer.measure(block, sources[:, 0]), slice(block.places[0], block.places[-1] + 1)
        above[places] += simulated >= low[places]
        below[places] += simulated <= high[places]
        defined[places] += ~np.isnan(simulated)
        return simulated - middle

    rows = np.arange(space.size, dtype=np.uint32)[:, None]
    variances = shuffled_variances(tallied, rows, xy, space, weighting, shuffles, seed, progress)
    local = np.where(observed.isna(), np.nan, np.minimum(2 * (1 + np.minimum(above, below)) / (1 + defined), 1))
    reached = np.sqrt(np.maximum(variances, 0)) >= (observed.std(ddof=0) - slack.median()).to_numpy()
    table = pd.DataFrame({"statistic": observed.std()})
    table["p"] = (1 + reached.sum(axis=0)) / (1 + np.isfinite(variances).sum(axis=0))
    table["share_significant"] = (local <= LEVEL).mean(axis=0)
    table.loc[table["statistic"].isna()] = np.nan
    return local, table


def _rounding(observed: pd.DataFrame, statistics: pd.DataFrame) -> pd.DataFrame:
    """How far rounding may part two equal values. Ties are common with whole numbers, and must count as ties."""
    scales = {}
    for name, kind, variable, other in statistics[["kind", "variable", "other"]].itertuples():
        if kind in ("mean", "median"):
            scales[name] = observed[f"sd_{variable}"]
        elif kind == "cov":
            scales[name] = observed[f"sd_{variable}"] * observed[f"sd_{other}"]
        else:
            scales[name] = observed[name].abs() + (kind in ("skew", "qi", "pearson", "spearman"))
    return 1e-11 * pd.DataFrame(scales) + 1e-14 * observed.abs()
