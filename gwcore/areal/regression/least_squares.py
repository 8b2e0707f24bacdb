"""Least squares, and the tests of its residuals for spatial dependence."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from gwcore.areal.inference import chi_squared_test, deviate, normal_p


@dataclass(frozen=True, eq=False)
class LeastSquares:
    """`basis` is orthonormal, and spans the design."""

    basis: np.ndarray
    coefficients: np.ndarray
    covariance: np.ndarray
    residuals: np.ndarray
    rss: float

    def unexplained(self, values: np.ndarray) -> np.ndarray:
        return values - self.basis @ (self.basis.T @ values)


def least_squares(design: np.ndarray, response: np.ndarray) -> LeastSquares:
    basis, triangle = np.linalg.qr(design)
    root, projected = np.linalg.inv(triangle), basis.T @ response
    residuals = response - basis @ projected
    rss = float(residuals @ residuals)
    return LeastSquares(basis, root @ projected, rss / (len(design) - len(root)) * root @ root.T, residuals, rss)


def triangular(columns: np.ndarray) -> np.ndarray:
    """The R of QR: a few rows with the same inner products between columns."""
    return np.asarray(np.linalg.qr(columns, mode="r"))


def weight_trace(weights: sparse.csr_array) -> float:
    """tr(W′W + WW)."""
    return float((weights * (weights + weights.T)).sum())


def residual_moran(fit: LeastSquares, weights: sparse.csr_array, alternative: str) -> dict[str, float]:
    """Moran's I with the exact moments for regression residuals (Cliff and Ord 1981, section 8.3)."""
    n, terms = fit.basis.shape
    scale, freedom = n / weights.sum(), n - terms
    # With S = W + W′, tr(MWMW′) + tr(MWMW) is half of tr(MSMS), and tr(MW) half of tr(MS).
    spread = (weights + weights.T) @ fit.basis
    inner = fit.basis.T @ spread
    first = -np.trace(inner) / 2
    second = weight_trace(weights) - (spread**2).sum() + (inner**2).sum() / 2
    statistic = scale * fit.residuals @ (weights @ fit.residuals) / fit.rss
    expected = scale * first / freedom
    variance = scale**2 * (second + first**2) / (freedom * (freedom + 2)) - expected**2
    variance = variance if variance > 1e-13 / n else 0.0
    z = deviate(statistic - expected, variance)
    test = {"statistic": statistic, "expected": expected, "variance": variance, "z": z, "p": normal_p(z, alternative)}
    return {name: float(value) for name, value in test.items()}


def score_tests(fit: LeastSquares, response: np.ndarray, weights: sparse.csr_array) -> dict[str, dict[str, float]]:
    """The Lagrange multiplier tests of Anselin, Bera, Florax and Yoon (1996)."""
    e, s2, trace = fit.residuals, fit.rss / len(response), weight_trace(weights)
    lagged_fit = fit.unexplained(weights @ (response - e))
    error, gap = e @ (weights @ e) / s2, e @ lagged_fit / s2
    lag, excess = error + gap, lagged_fit @ lagged_fit / s2
    total = trace + excess
    # If the lag of the fitted values lies within the design, nothing tells a lag from an error.
    excess = excess if excess > 1e-12 * trace else np.nan
    return {
        "lm_error": chi_squared_test(error**2 / trace, 1),
        "lm_lag": chi_squared_test(lag**2 / total, 1),
        "robust_lm_error": chi_squared_test((error - lag * trace / total) ** 2 * total / (trace * excess), 1),
        "robust_lm_lag": chi_squared_test(gap**2 / excess, 1),
        "sarma": chi_squared_test(gap**2 / excess + error**2 / trace, 2),
    }
