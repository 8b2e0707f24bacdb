"""Fits one of the models to a design, with its errors and tests."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from gwcore.areal.inference import chi_squared_test
from gwcore.areal.regression import information
from gwcore.areal.regression.determinant import LogDeterminant
from gwcore.areal.regression.impacts import lag_multipliers, unlagged_multipliers
from gwcore.areal.regression.least_squares import LeastSquares, residual_moran, score_tests, weight_trace
from gwcore.areal.regression.likelihood import Estimate, maximise, normal_log_likelihood
from gwcore.areal.regression.models import Model
from gwcore.errors import Caution
from gwcore.models.linear.design import Design
from gwcore.progress import Progress
from gwcore.translation import _

# Half the 95% point of χ² on two degrees of freedom: a peak within this of the highest is not ruled out.
_RIVAL_MARGIN = 3.0


@dataclass(frozen=True, eq=False)
class Fit:
    """`covariance` is of the coefficients and then the spatial parameters. `multipliers` give the impacts."""

    coefficients: np.ndarray
    covariance: np.ndarray
    residuals: np.ndarray
    multipliers: np.ndarray
    statistics: dict[str, Any]
    cautions: tuple[Caution, ...] = ()


def by_least_squares(design: Design, ordinary: LeastSquares, weights: sparse.csr_array, alternative: str) -> Fit:
    n, terms = ordinary.basis.shape
    r2 = 1 - ordinary.rss / design.total_squares
    statistics = {
        "log_likelihood": float(normal_log_likelihood(ordinary.rss, n)),
        "sigma2": ordinary.rss / (n - terms),
        "r2": r2,
        "adj_r2": 1 - (1 - r2) * (n - 1) / (n - terms),
        "moran": residual_moran(ordinary, weights, alternative),
        "tests": score_tests(ordinary, design.response, weights),
    }
    multipliers = unlagged_multipliers(weights)
    return Fit(ordinary.coefficients, ordinary.covariance, ordinary.residuals, multipliers, statistics)


def by_likelihood(
    design: Design, ordinary: LeastSquares, weights: sparse.csr_array, model: Model, progress: Progress
) -> Fit:
    n, terms = ordinary.basis.shape
    progress.stage(_("Finding the range of the spatial parameters"))
    determinant = LogDeterminant(weights, progress)
    progress.stage(_("Maximising the likelihood"))
    estimate = maximise(determinant, design.columns[:, :-1], design.response, lag=model.lag, error=model.error)
    spatial = np.array([estimate.rho] * model.lag + [estimate.lambda_] * model.error)
    factors = [determinant.factorise(value) for value in spatial]
    traces = information.traces(weights, factors, progress)
    lag_factor = factors[0] if model.lag else None
    covariance = information.covariance(weights, design.columns[:, :-1], estimate, traces, lag_factor)

    block = covariance[terms:, terms:]
    known = not np.isnan(block).any()
    gain = estimate.log_likelihood - normal_log_likelihood(ordinary.rss, n)
    tests = {
        "lr": chi_squared_test(max(2 * float(gain), 0), len(spatial)),
        "wald": chi_squared_test(spatial @ np.linalg.solve(block, spatial) if known else np.nan, len(spatial)),
    }
    if model.lag and not model.error:
        score = estimate.residuals @ (weights @ estimate.residuals) / estimate.sigma2
        variance = weight_trace(weights) - traces.with_weights[0] ** 2 * block[0, 0]
        tests["lm_residual"] = chi_squared_test(score**2 / variance if variance > 0 else np.nan, 1)
    statistics: dict[str, Any] = {"log_likelihood": estimate.log_likelihood, "sigma2": estimate.sigma2}
    for name, value, error in zip(model.parameters, spatial, np.sqrt(block.diagonal()), strict=True):
        statistics |= {name: float(value), f"{name}_se": float(error)}
    statistics |= {"bounds": list(determinant.bounds), "exact_traces": n <= information.EXACT_ROWS, "tests": tests}

    multipliers = unlagged_multipliers(weights)
    if model.lag:
        single = -determinant.derivative(estimate.rho)
        multipliers = lag_multipliers(weights, factors[0], estimate.rho, single, traces.plain[0, 0])
    cautions = _cautions(estimate, determinant.bounds, known)
    return Fit(estimate.coefficients, covariance, estimate.residuals, multipliers, statistics, cautions)


def _cautions(estimate: Estimate, bounds: tuple[float, float], known: bool) -> tuple[Caution, ...]:
    cautions = []
    if estimate.at_bound:
        text = _(
            "A spatial parameter lies at an end of its range, {low:.4g} to {high:.4g}, so the errors, tests and "
            "impacts cannot be trusted. Try other neighbours or a simpler model."
        )
        cautions.append(Caution("at_bound", text.format(low=bounds[0], high=bounds[1])))
    if not known:
        text = _("These data cannot tell the parameters apart, so there are no standard errors. Fit a simpler model.")
        cautions.append(Caution("not_identified", text))
    if estimate.rival and (gap := estimate.log_likelihood - estimate.rival[2]) < _RIVAL_MARGIN:
        text = _(
            "The likelihood has a second peak, at ρ = {rho:.3f} and λ = {lambda_:.3f}, that is lower by only "
            "{gap:.2f}. The data hardly choose between the two, which the standard errors do not show."
        )
        cautions.append(Caution("second_peak", text.format(rho=estimate.rival[0], lambda_=estimate.rival[1], gap=gap)))
    return tuple(cautions)
