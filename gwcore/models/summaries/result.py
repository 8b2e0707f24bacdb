"""The result of `gwcore.local_summary`."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from gwcore.models.windowed import WindowedResult
from gwcore.translation import _


@dataclass(frozen=True, eq=False, repr=False)
class LocalSummary(WindowedResult):
    """Geographically weighted summary statistics.

    `local` has a row for each row of the data, and `at` one for each of the other places: `mean_V`, `sd_V`, `var_V`,
    `skew_V`, `cv_V`; with `quantiles`, `median_V`, `iqr_V` and `qi_V`; then `cov_A__B`, `pearson_A__B` and
    `spearman_A__B`. With `permutations`, `local` also has a `p_S` for each such column S.

    `statistics` has a row for each S: its `kind`, its `variable` and any `other`; its `global` value; and the local
    `min`, `q1`, `median`, `q3` and `max`. `monte_carlo` has its `statistic`, `p` and `share_significant`.
    After a `search`, `bandwidths` has each variable's own optimum for the `mean` and the `median`, with their scores.
    """

    statistics: pd.DataFrame
    monte_carlo: pd.DataFrame | None
    bandwidths: pd.DataFrame | None
    cv: float
    variables: tuple[str, ...]
    quantiles: bool
    permutations: int
    seed: int

    def scalars(self) -> dict[str, Any]:
        tables = {"bandwidths": self.bandwidths, "monte_carlo": self.monte_carlo}
        return super().scalars() | {
            **{name: getattr(self, name) for name in ("cv", "quantiles", "permutations", "seed")},
            "variables": list(self.variables),
            "global": self.statistics["global"].to_dict(),
            **{name: table.to_dict("index") for name, table in tables.items() if table is not None},
        }

    def _describe(self) -> str:
        title = _("GW summary statistics at {n:,} places").format(n=self.n)
        table = self.statistics[["global", "min", "median", "max"]].rename_axis(None)
        table.columns = [_("global"), _("local min"), _("median"), _("max")]
        if self.monte_carlo is not None:
            table[_("p of variation")] = self.monte_carlo["p"]
        body = table.to_string(float_format="{:.4g}".format, na_rep="–")
        return f"{title}\n{self._window()}\n\n{body}"
