"""Direct, indirect and total impacts (LeSage and Pace 2009), with errors by the delta method."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.linalg import SuperLU

from gwcore.areal.inference import deviate, normal_p

KINDS = ("direct", "indirect", "total")


def unlagged_multipliers(weights: sparse.csr_array) -> np.ndarray:
    """As `lag_multipliers`, for a model without ρ."""
    return np.array([[1, 0, 0, 0], [1, weights.sum() / weights.shape[0], 0, 0]])


def lag_multipliers(weights: sparse.csr_array, factor: SuperLU, rho: float, single: float, double: float) -> np.ndarray:
    """The mean diagonal entry, and then the mean row sum, of A⁻¹, of G = A⁻¹W, and of their derivatives by ρ.

    `single` is tr(G) and `double` is tr(GG). A⁻¹ = I + ρG, and the derivative of G is GG.
    """
    n = weights.shape[0]
    spread = factor.solve(weights.sum(axis=1))
    means = [(single / n, double / n), (spread.mean(), factor.solve(weights @ spread).mean())]
    return np.array([[1 + rho * g, g, g + rho * gg, gg] for g, gg in means])


def impact_table(
    variables: Sequence[str],
    terms: Sequence[str],
    estimates: np.ndarray,
    covariance: np.ndarray,
    multipliers: np.ndarray,
) -> pd.DataFrame:
    """The `estimates` begin with the constant and the `variables`. The `covariance` may have ρ after them."""
    size = len(terms)
    lagged = size > len(variables) + 1
    by_kind = np.array([multipliers[0], multipliers[1] - multipliers[0], multipliers[1]])
    rows = []
    for own in range(1, len(variables) + 1):
        positions = [own, size - len(variables) - 1 + own] if lagged else [own]
        values = estimates[positions]
        gradient = np.zeros((3, len(covariance)))
        gradient[:, positions] = by_kind[:, : len(values)]
        if len(covariance) > size:
            gradient[:, size] = by_kind[:, 2 : 2 + len(values)] @ values
        impacts = by_kind[:, : len(values)] @ values
        variances = np.einsum("ka,ab,kb->k", gradient, covariance, gradient)
        rows.append([*impacts, *np.sqrt(variances), *normal_p(deviate(impacts, variances))])
    columns = [kind + suffix for suffix in ("", "_se", "_p") for kind in KINDS]
    return pd.DataFrame(rows, index=pd.Index(variables, name="variable"), columns=columns, dtype=float)
