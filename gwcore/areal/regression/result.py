"""The result of a spatial regression, and its account in words."""

import copy
from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import pandas as pd

from gwcore.areal.inference import written_p
from gwcore.areal.regression.impacts import KINDS
from gwcore.areal.regression.models import MODELS
from gwcore.areal.weights.result import SpatialWeights
from gwcore.errors import Caution
from gwcore.results import Result
from gwcore.translation import N_, _

SYMBOLS = {"rho": "ρ", "lambda": "λ"}
TESTS = {
    "lm_error": N_("Score test for spatial errors"),
    "lm_lag": N_("Score test for a spatial lag"),
    "robust_lm_error": N_("Robust test for spatial errors"),
    "robust_lm_lag": N_("Robust test for a spatial lag"),
    "sarma": N_("Score test for both (SARMA)"),
    "lr": N_("Likelihood ratio against least squares"),
    "wald": N_("Wald test of the spatial parameters"),
    "lm_residual": N_("Score test for remaining spatial errors"),
}


@dataclass(frozen=True, eq=False, repr=False)
class SpatialRegression(Result):
    """`local` has the `fitted` value and the `residual` of each row of the data.

    `coefficients` has the `estimate`, `se`, `statistic` and `p` of each term. `impacts` has the `direct`, `indirect`
    and `total` impact of each predictor with their `_se` and `_p`; it is None where coefficients say it all. After
    least squares, `advice` says which model the score tests point to, and `suggested` names it. `statistics` holds
    the figures of `scalars()`.
    """

    local: gpd.GeoDataFrame
    coefficients: pd.DataFrame
    impacts: pd.DataFrame | None
    statistics: dict[str, Any]
    suggested: str | None
    advice: str
    weights: SpatialWeights
    model: str
    response: str
    predictors: tuple[str, ...]
    alternative: str
    permutations: int
    seed: int
    cautions: tuple[Caution, ...]

    @property
    def n(self) -> int:
        return self.weights.n

    def scalars(self) -> dict[str, Any]:
        names = ("model", "response", "alternative", "permutations", "seed", "suggested")
        settings = {name: getattr(self, name) for name in names} | {"predictors": list(self.predictors)}
        return self.weights.scalars() | settings | copy.deepcopy(self.statistics)

    def _describe(self) -> str:
        figures, model = self.statistics, MODELS[self.model]
        title = _("{model}: regression of {response}").format(model=_(model.title), response=self.response)
        table = self.coefficients.map("{:.5g}".format)
        table["p"] = ["<0.001" if p < 0.001 else f"{p:.3f}" for p in self.coefficients["p"]]
        fit = [
            _("{symbol} = {value:.4f}, with a standard error of {error:.4f}").format(
                symbol=SYMBOLS[name], value=figures[name], error=figures[f"{name}_se"]
            )
            for name in model.parameters
        ]
        fit.append(_("Log-likelihood {log_likelihood:,.2f}; AIC {aic:,.2f}; BIC {bic:,.2f}").format(**figures))
        tests = [(_("Moran's I of the residuals"), figures["moran"])] if "moran" in figures else []
        tests += [(_(TESTS[name]), test) for name, test in figures["tests"].items()]
        fit += [f"{label}: {test['statistic']:.4g}, {written_p(test['p'])}" for label, test in tests]
        parts = [f"{title}\n{self.weights.sentence()}", table.rename_axis(None).to_string(), "\n".join(fit)]
        if self.impacts is not None and len(self.impacts):
            impacts = self.impacts[list(KINDS)].map("{:.5g}".format).rename_axis(None)
            parts.append(_("Impacts") + "\n" + impacts.to_string())
        return "\n\n".join(filter(None, [*parts, self.advice]))
