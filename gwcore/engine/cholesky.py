"""Cholesky factors of small covariance matrices, for use inside other kernels."""

import numpy as np

from gwcore.compilation import compiled_in_place

# A pivot that keeps less of its diagonal entry than this is rounding error.
_LEAST_PIVOT = 1e-12


@compiled_in_place
def factorise(matrix: np.ndarray, sign: float, shift: float, factor: np.ndarray) -> bool:
    """Whether sign × (matrix - shift × I) is positive definite. Only lower triangles are read and written.

    The diagonal of `factor` holds reciprocals, so that solving with it needs no division.
    """
    for a in range(len(matrix)):
        for b in range(a):
            entry = sign * matrix[a, b]
            for k in range(b):
                entry -= factor[a, k] * factor[b, k]
            factor[a, b] = entry * factor[b, b]
        pivot = sign * (matrix[a, a] - shift)
        for k in range(a):
            pivot -= factor[a, k] * factor[a, k]
        if not pivot > _LEAST_PIVOT * abs(matrix[a, a]):
            return False
        factor[a, a] = 1 / np.sqrt(pivot)
    return True


@compiled_in_place
def half_log_determinant(factor: np.ndarray) -> float:
    total, product = 0.0, 1.0
    for a in range(len(factor)):
        product *= factor[a, a]
        if not 1e-100 < product < 1e100:
            total, product = total - np.log(product), 1.0
    return total - np.log(product)
