"""A generalised model: its checked response and exposure, its global fit, and its measures of fit."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from gwcore.engine.weighting import Block
from gwcore.errors import InputError
from gwcore.models.generalised.families import FAMILIES, Family, penalised
from gwcore.models.generalised.solver import Likelihood, maximise_block
from gwcore.models.linear.criteria import positive
from gwcore.models.linear.design import loadings_at_zero
from gwcore.models.linear.problem import Problem
from gwcore.translation import _

# Beyond this, the likelihood is a difference of numbers too large to leave any digits.
_LARGEST_COUNT = 1e12


@dataclass(frozen=True, eq=False)
class Model:
    """`likelihood` starts from the global fit, which has the linear predictor `linear`, the standard `errors`, and
    the dispersion `alpha` ± `se_alpha`."""

    name: str
    likelihood: Likelihood
    linear: np.ndarray
    errors: np.ndarray
    alpha: float
    se_alpha: float

    @property
    def family(self) -> Family:
        return FAMILIES[self.name]

    @property
    def y(self) -> np.ndarray:
        return self.likelihood.columns[:, -2]

    @property
    def offset(self) -> np.ndarray:
        return self.likelihood.columns[:, -1]

    @property
    def local_dispersion(self) -> bool:
        return bool(np.isnan(self.likelihood.alpha))

    def parameters(self, trace: Any) -> Any:
        return trace + (self.name == "negbin")

    def deviance_residuals(self, linear: np.ndarray, alpha: ArrayLike) -> np.ndarray:
        return np.sign(self.y - self.family.mean(linear)) * np.sqrt(self.family.deviance(self.y, linear, alpha))

    def measures(self, linear: np.ndarray, alpha: ArrayLike, trace: float) -> dict[str, float]:
        """Of a local or the global fit, with this linear predictor and this trace of its hat matrix."""
        family, y, n, k = self.family, self.y, len(self.y), self.parameters(trace)
        null = family.link(y.sum() / np.exp(self.offset).sum()) + self.offset
        log_likelihood, deviance = (
            family.log_likelihood(y, linear, alpha).sum(),
            family.deviance(y, linear, alpha).sum(),
        )
        null_deviance = family.deviance(y, null, alpha).sum() if np.isfinite(alpha).all() else np.nan
        explained = {"r2": 1 - deviance / positive(null_deviance)}
        figures = {"log_likelihood": log_likelihood, "deviance": deviance, "null_deviance": null_deviance}
        figures |= penalised(n, -2 * log_likelihood, k)
        if self.name == "negbin":
            # Cameron and Windmeijer (1996): unlike the deviance, this can be compared across dispersions.
            shortfall = 2 * (family.ceiling(y).sum() - log_likelihood)
            explained["r2_likelihood"] = 1 - shortfall / positive(family.deviance(y, null, 0).sum())
        else:
            figures |= {f"{name}_deviance": value for name, value in penalised(n, deviance, k).items()}
        for name, share in explained.items():
            figures |= {name: share, f"adj_{name}": 1 - (1 - share) * (n - 1) / positive(n - k)}
        return {"enp": float(k)} | {name: float(value) for name, value in figures.items()}

    def global_scalars(self, problem: Problem) -> dict[str, Any]:
        coefficients, named = self.likelihood.start, problem.design.named
        t = coefficients / self.errors
        scalars = {"coef": named(coefficients), "se": named(self.errors), "t": named(t), "p": named(normal_p(t))}
        dispersion = {"alpha": self.alpha, "se_alpha": self.se_alpha} if self.name == "negbin" else {}
        return scalars | self.measures(self.linear, self.alpha, len(coefficients)) | dispersion


def normal_p(t: np.ndarray) -> np.ndarray:
    return 2 * special.ndtr(-np.abs(t))


def dispersion_error(curvature: np.ndarray) -> np.ndarray:
    return 1 / np.sqrt(np.where(curvature < 0, -curvature, np.nan))


def build_model(problem: Problem, name: str, *, local_dispersion: bool) -> Model:
    """The problem's exposure, if it has one, is the one column that its sample carries."""
    design, family = problem.design, FAMILIES[name]
    n, p = len(design.columns), len(design.terms)
    _check_response(problem, name)
    exposure = _exposure(problem)
    columns = np.column_stack([design.columns, np.log(exposure)])
    start = np.eye(1, p)[0] * family.link(design.response.sum() / exposure.sum())
    likelihood = Likelihood(columns, name == "binomial", np.nan if name == "negbin" else 0.0, start)
    everything = Block(np.zeros(1, np.int64), np.array([0, n]), np.arange(n, dtype=np.uint32), np.ones(n))
    found = maximise_block(likelihood, everything, np.append(0, columns[:, 1:].mean(axis=0))[None])[0]
    if np.isnan(found.beta).any():
        raise _no_maximum(problem, name)
    origin, alpha = found.origins[0], found.alpha.item()
    loadings = loadings_at_zero(found.inverse[0], found.origins)[0]
    variances = loadings.diagonal().copy()
    variances[0] -= (loadings[0] * origin).sum()
    return Model(
        name,
        replace(likelihood, alpha=np.nan if local_dispersion else alpha, start=found.coefficients[0, 0]),
        np.einsum("ia,a->i", columns[:, :p] - origin, found.beta[0, 0]) + columns[:, -1],
        np.sqrt(variances),
        alpha,
        dispersion_error(found.curvature).item(),
    )


def _check_response(problem: Problem, name: str) -> None:
    y = problem.design.response
    if name == "binomial":
        wrong = (y != 0) & (y != 1)
        message = _(
            "A binomial response must be 0 or 1, but {name} has other values, such as {value:.10g} (rows {rows}). "
            "Recode it, or choose another family."
        )
    else:
        wrong = (y < 0) | (y != np.rint(y)) | (y > _LARGEST_COUNT)
        message = _(
            "Counts must be whole numbers from 0 to a million million, but {name} has other values, such as "
            "{value:.10g} (rows {rows}). For a rate, give the count as the response and the population as the exposure."
        )
    _refuse(problem, wrong, y, problem.sample.variables[-1].name, message)


def _exposure(problem: Problem) -> np.ndarray:
    for name, values in problem.sample.carried.items():
        message = _(
            "An exposure must be above 0, but {name} has other values, such as {value:.10g} (rows {rows}). "
            "Give the exposure itself and not its logarithm, and empty the cells of places with none."
        )
        if name == problem.sample.variables[-1].name:
            raise InputError(_("{name} cannot be both the response and its exposure.").format(name=name))
        _refuse(problem, values <= 0, values, name, message)
        return values
    return np.ones(problem.space.size)


def _refuse(problem: Problem, wrong: np.ndarray, values: np.ndarray, name: str, message: str) -> None:
    if len(places := np.flatnonzero(wrong)):
        first = places[problem.sample.rows[places].argmin()]
        raise InputError(message.format(name=name, value=values[first], rows=problem.sample.name_rows(places)))


def _no_maximum(problem: Problem, name: str) -> InputError:
    """Names a term that alone separates the rows, if there is one."""
    design, response = problem.design, problem.sample.variables[-1].name
    for term, column in zip(design.terms[1:], design.columns[:, 1:-1].T, strict=True):
        some, none = column[design.response > 0], column[design.response == 0]
        apart = len(none) and (none.max() <= some.min() or some.max() <= none.min())
        if apart and (name == "binomial" or not np.ptp(some)):
            message = _(
                "{term} separates the rows in which {response} is 0 from the others, so its coefficient would be "
                "infinite. Leave it out, or merge rare classes."
            )
            return InputError(message.format(term=term, response=response))
    message = _(
        "Even the global model has no finite estimates, because the predictors together separate the rows in which "
        "{response} is 0 from the others. Use fewer predictors, or merge rare classes."
    )
    return InputError(message.format(response=response))
