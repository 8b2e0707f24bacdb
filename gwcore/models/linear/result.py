"""The result of a regression, and its account in words."""

import copy
import math
from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from gwcore.engine.search import Search, format_bandwidth
from gwcore.errors import Caution
from gwcore.results import Result
from gwcore.translation import N_, _

_COMPARED = {
    "rss": N_("Residual sum of squares"),
    "enp": N_("Effective parameters"),
    "sigma": N_("Residual standard error"),
    "r2": N_("R²"),
    "adj_r2": N_("Adjusted R²"),
    "aicc": N_("AICc"),
}
_COEFFICIENTS = {
    "estimate": N_("global"),
    "se": N_("error"),
    "p": N_("p"),
    "min": N_("local min"),
    "median": N_("median"),
    "max": N_("max"),
}


@dataclass(frozen=True, eq=False, repr=False)
class Regression(Result):
    """A fitted geographically weighted regression.

    `local` has a row for each row of the data, and `at` one for each of the other places. `coefficients` has a row
    for each term: the global `estimate`, `se`, `t` and `p`; the local `min`, `q1`, `median`, `q3` and `max`; and
    `share_significant`, of places beyond the critical t. `dropped` counts the rows that are not `used`. If `failed`
    local fits left their rows empty, `working_bandwidth` is the smallest that avoids it. `statistics` holds the
    figures of `scalars()`.
    """

    local: gpd.GeoDataFrame
    at: gpd.GeoDataFrame | None
    coefficients: pd.DataFrame
    statistics: dict[str, Any]
    search: Search | None
    response: str
    predictors: tuple[str, ...]
    terms: tuple[str, ...]
    kernel: str
    bandwidth: float
    fixed: bool
    unit: str
    metric: str
    minkowski: float | None
    rotate: float | None
    standardise: bool
    permutations: int
    seed: int
    used: np.ndarray
    failed: int
    working_bandwidth: float | None
    cautions: tuple[Caution, ...]

    @property
    def n(self) -> int:
        return int(self.used.sum())

    @property
    def dropped(self) -> int:
        return len(self.used) - self.n

    def scalars(self) -> dict[str, Any]:
        supported = self.search and self.search.supported
        return {
            "n": self.n,
            "dropped": self.dropped,
            "response": self.response,
            "predictors": list(self.predictors),
            "kernel": self.kernel,
            "bandwidth": self.bandwidth,
            "fixed": self.fixed,
            "unit": self.unit,
            "criterion": self.search and self.search.criterion,
            "supported_bandwidths": list(supported) if supported else None,
            "metric": self.metric,
            "minkowski": "inf" if self.minkowski == math.inf else self.minkowski,
            "rotate": self.rotate,
            "standardise": self.standardise,
            "permutations": self.permutations,
            "seed": self.seed,
            "failed": self.failed,
            "working_bandwidth": self.working_bandwidth,
            **copy.deepcopy(self.statistics),
        }

    def _describe(self) -> str:
        title = _("Geographically weighted regression of {response}, at {n:,} places")
        parts = [f"{title.format(response=self.response, n=self.n)}\n{self._window()}", self._fit(), self._terms()]
        return "\n\n".join(parts + self._tests())

    def _window(self) -> str:
        size = _("{bandwidth} {unit}") if self.fixed else _("{bandwidth} neighbours")
        size = size.format(bandwidth=format_bandwidth(self.bandwidth), unit=self.unit).strip()
        if self.search is None:
            return _("Kernel: {kernel}. Bandwidth: {size}.").format(kernel=self.kernel, size=size)
        fields = {"kernel": self.kernel, "size": size, "criterion": self.search.criterion.upper().replace("CC", "Cc")}
        if self.search.supported is None:
            return _("Kernel: {kernel}. Bandwidth: {size}, chosen by {criterion}.").format(**fields)
        low, high = map(format_bandwidth, self.search.supported)
        text = _("Kernel: {kernel}. Bandwidth: {size}, chosen by {criterion}; {low} to {high} fit about as well.")
        return text.format(low=low, high=high, **fields)

    def _fit(self) -> str:
        models = {_("local"): self.statistics, _("global"): self.statistics["global"] | {"enp": len(self.terms)}}
        table = {name: {_(label): model[key] for key, label in _COMPARED.items()} for name, model in models.items()}
        return pd.DataFrame(table).map(_rounded, digits=6).to_string()

    def _terms(self) -> str:
        table = self.coefficients[list(_COEFFICIENTS)].map(_rounded).rename_axis(None)
        table["p"] = self.coefficients["p"].map(_rounded_p)
        table.columns = [_(label) for label in _COEFFICIENTS.values()]
        critical = self.statistics["critical_t"]
        if math.isnan(critical):
            return table.to_string()
        table[_("significant")] = self.coefficients["share_significant"].map("{:.0%}".format)
        note = _("Significant: the share of places with |t| above {critical:.2f}, which allows for the many tests.")
        return f"{table.to_string()}\n{note.format(critical=critical)}"

    def _tests(self) -> list[str]:
        parts, varies = [], {}
        if tests := self.statistics.get("f_tests"):
            text = _("Is the local model better than the global one? p: F1 {f1}, F2 {f2}, F4 {f4}")
            parts.append(text.format(**{name: _rounded_p(tests[name]["p"]) for name in ("f1", "f2", "f4")}))
            varies["F3"] = {term: test["p"] for term, test in tests["f3"].items()}
        if self.permutations:
            varies[_("permutations")] = self.statistics["permutation_p"]
        if varies:
            table = pd.DataFrame(varies).map(_rounded_p).to_string()
            parts.append(_("Does the coefficient vary over space? p:") + "\n" + table)
        return parts


def coefficient_table(local: pd.DataFrame, terms: tuple[str, ...], statistics: dict[str, Any]) -> pd.DataFrame:
    ordinary, critical = statistics["global"], statistics["critical_t"]
    rows = []
    for term in terms:
        values, t = (local[f"{prefix}_{term}"].to_numpy() for prefix in ("coef", "t"))
        known = ~np.isnan(values)
        share = np.nan if math.isnan(critical) else (np.abs(t[known]) > critical).mean()
        quartiles = np.quantile(values[known], [0, 0.25, 0.5, 0.75, 1])
        rows.append([*(ordinary[key][term] for key in ("coef", "se", "t", "p")), *quartiles, share])
    columns = ["estimate", "se", "t", "p", "min", "q1", "median", "q3", "max", "share_significant"]
    return pd.DataFrame(rows, index=pd.Index(terms, name="term"), columns=columns)


def _rounded(value: float, digits: int = 4) -> str:
    if math.isnan(value):
        return "–"
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e12 else f"{value:.{digits}g}"


def _rounded_p(p: float) -> str:
    return "–" if math.isnan(p) else "<0.001" if p < 0.001 else f"{p:.3f}"
