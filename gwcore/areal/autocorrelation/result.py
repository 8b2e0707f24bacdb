"""The result of a test of autocorrelation, and its account in words."""

import copy
from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import pandas as pd

from gwcore.areal.inference import written_p
from gwcore.areal.weights.result import SpatialWeights
from gwcore.errors import Caution
from gwcore.results import Result
from gwcore.translation import _


@dataclass(frozen=True, eq=False, repr=False)
class Autocorrelation(Result):
    """`local` has a row for each row of the data, and `simulated` the `moran` and `geary` of each permutation.

    `statistics` holds the global tests under `moran` and `geary`, and counts the `clusters` and `hot_spots`.
    """

    local: gpd.GeoDataFrame
    simulated: pd.DataFrame
    statistics: dict[str, Any]
    weights: SpatialWeights
    variable: str
    alternative: str
    permutations: int
    seed: int
    cautions: tuple[Caution, ...]

    @property
    def n(self) -> int:
        return self.weights.n

    def scalars(self) -> dict[str, Any]:
        settings = {name: getattr(self, name) for name in ("variable", "alternative", "permutations", "seed")}
        return self.weights.scalars() | settings | copy.deepcopy(self.statistics)

    def _describe(self) -> str:
        lines = [_("Spatial autocorrelation of {variable}").format(variable=self.variable), self.weights.sentence(), ""]
        for name, label in (("moran", _("Moran's I")), ("geary", _("Geary's c"))):
            test = self.statistics[name]
            text = _("{name} = {statistic:.4f}, against {expected:.4f} by chance: z = {z:.2f}, {written}")
            line = text.format(name=label, written=written_p(test["p"]), **test)
            if self.permutations:
                line = _("{test}; by permutation, {p}").format(test=line, p=written_p(test["p_permutation"]))
            lines.append(line)
        text = _(
            "At a false discovery rate of 5%: {HH:,} high places among high, {LL:,} low among low, "
            "{HL:,} high among low and {LH:,} low among high."
        )
        return "\n".join([*lines, text.format(**self.statistics["clusters"])])
