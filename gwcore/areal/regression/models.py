"""The seven models, and which of them the score tests point to."""

from dataclasses import dataclass

from gwcore.models.linear.inference import LEVEL
from gwcore.translation import N_, _


@dataclass(frozen=True)
class Model:
    """Whether a model has the neighbours' `predictors`, their response (`lag`, ρ) and their errors (`error`, λ)."""

    name: str
    title: str
    predictors: bool = False
    lag: bool = False
    error: bool = False

    @property
    def parameters(self) -> tuple[str, ...]:
        return ("rho",) * self.lag + ("lambda",) * self.error


MODELS = {
    "ols": Model(N_("OLS"), N_("Ordinary least squares")),
    "slx": Model(N_("SLX"), N_("Lagged predictors (SLX)"), predictors=True),
    "lag": Model(N_("Lag model"), N_("Spatial lag"), lag=True),
    "error": Model(N_("Error model"), N_("Spatial error"), error=True),
    "durbin": Model(N_("Durbin model"), N_("Spatial Durbin"), predictors=True, lag=True),
    "sac": Model(N_("SAC model"), N_("Lag and error (SAC)"), lag=True, error=True),
    "general": Model(N_("General model"), N_("General nesting"), predictors=True, lag=True, error=True),
}


def advise(model: str, tests: dict[str, dict[str, float]]) -> tuple[str | None, str]:
    """The model to fit next, if any, and why, by the rule of Anselin (2005, figure 23.24)."""
    lag, error, robust_lag, robust_error = (
        tests[name]["p"] <= LEVEL for name in ("lm_lag", "lm_error", "robust_lm_lag", "robust_lm_error")
    )
    if not (lag or error):
        return None, _("Neither score test finds spatial dependence at the 5% level, so this model can stand.")
    if lag != error:
        choice = "lag" if lag else "error"
        reason = _("Only the score test for a spatial lag is significant, which points to the model “{model}”.")
        if error:
            reason = _("Only the score test for spatial errors is significant, which points to the model “{model}”.")
    elif robust_lag != robust_error:
        choice = "lag" if robust_lag else "error"
        reason = _("Both score tests are significant, but only one robust test is. It points to the model “{model}”.")
    else:
        # The robust statistics differ by just as much as the plain ones, which exist even when they do not.
        choice = "lag" if tests["lm_lag"]["statistic"] > tests["lm_error"]["statistic"] * (1 + 1e-9) else "error"
        reason = _(
            "Both score tests are significant, and the robust tests cannot tell a lag from an error. "
            "The evidence leans to the model “{model}”."
        )
        if robust_lag:
            reason = _(
                "Both score tests are significant, and so are both robust tests. The stronger points to the model "
                "“{model}”; compare it with a model that has both a lag and an error."
            )
    if MODELS[model].predictors:
        # No model here has lagged predictors and errors alone; the general one contains it.
        choice = {"lag": "durbin", "error": "general"}[choice]
    return choice, reason.format(model=_(MODELS[choice].title))
