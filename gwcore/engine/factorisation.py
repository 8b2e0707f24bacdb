"""Solves many small least-squares systems at once, and decides which of them fail.

A fit fails when XᵀWX, scaled to a unit diagonal, has a zero on its diagonal or a reciprocal condition number (in the
1-norm, as LAPACK's) below 1e-12. That rule speaks of the columns as given, while the sums are taken about a local
origin, so the matrix and its inverse are moved back to the true zero before they are judged.
"""

import numpy as np

from gwcore.compilation import compiled_in_place

LARGEST_CONDITION = 1e12

# Systems are laid side by side, this many at a time, so that each step of the elimination is one vector operation.
_LANES = 64
# A column takes part in a dependency when its entry in the null vector is at least this share of the largest.
_INVOLVED = 0.01


def solve(moments: np.ndarray, origins: np.ndarray, terms: int) -> np.ndarray:
    """Sweep the first `terms` columns out of each matrix of moments (Goodnight 1979). Failed systems are all NaN.

    `moments` is places × columns × columns, or places × bandwidths × columns × columns. In the result,
    `[..., :terms, :terms]` is the inverse, `[..., terms:, :terms]` holds the coefficients of each later column, and
    `[..., terms:, terms:]` their residual products, all about the place's origin.
    """
    width = moments.shape[-1]
    systems = np.ascontiguousarray(moments).reshape(-1, width, width)
    swept = np.empty_like(systems)
    scratch = np.zeros((width, width, _LANES)), np.zeros((width, _LANES)), np.empty((2, terms))
    _sweep(systems, origins, len(systems) // len(origins), terms, scratch, swept)
    return swept.reshape(moments.shape)


def dependent_columns(moments: np.ndarray, origins: np.ndarray, terms: int) -> tuple[np.ndarray, np.ndarray]:
    """Why these systems failed: for each, which columns after the constant are constant too, or else collinear."""
    total = np.maximum(moments[:, :1, 0], np.finfo(float).tiny)
    means = moments[:, 0, 1:terms] / total
    covariance = moments[:, 1:terms, 1:terms] / total[:, None] - means[:, :, None] * means[:, None, :]
    variance = np.einsum("ikk->ik", covariance)
    # Beside the constant alone, a column's condition number is about 4 mean² / variance.
    constant = variance * LARGEST_CONDITION <= 4 * terms * (means + origins[:, 1:terms]) ** 2
    deviation = np.sqrt(np.where(constant, np.inf, variance))
    values, vectors = np.linalg.eigh(covariance / deviation[:, :, None] / deviation[:, None, :])
    null = values <= np.maximum(values[:, :1], 1 / LARGEST_CONDITION)
    involvement = np.sqrt((vectors**2 * null[:, None, :]).sum(axis=2))
    collinear = involvement >= _INVOLVED * involvement.max(axis=1, keepdims=True, initial=0)
    return constant, collinear & ~constant.any(axis=1, keepdims=True)


@compiled_in_place
def _sweep(
    systems: np.ndarray,
    origins: np.ndarray,
    per_origin: int,
    terms: int,
    scratch: tuple[np.ndarray, np.ndarray, np.ndarray],
    swept: np.ndarray,
) -> None:
    tile, pivots, vectors = scratch
    width = systems.shape[1]
    for first in range(0, len(systems), _LANES):
        lanes = min(_LANES, len(systems) - first)
        for lane in range(lanes):
            system = systems[first + lane]
            for a in range(width):
                for b in range(a + 1):
                    tile[a, b, lane] = system[a, b]
        for k in range(terms):
            _eliminate(tile, pivots, k)
        for lane in range(lanes):
            result = swept[first + lane]
            for a in range(width):
                sign = -1.0 if a < terms else 1.0
                for b in range(a + 1):
                    result[a, b] = result[b, a] = sign * tile[a, b, lane]
            if not _well_conditioned(systems[first + lane], result, origins[(first + lane) // per_origin], vectors):
                for a in range(width):
                    for b in range(width):
                        result[a, b] = np.nan


@compiled_in_place
def _eliminate(tile: np.ndarray, pivots: np.ndarray, k: int) -> None:
    """One symmetric sweep of the lower triangles. A pivot that is not positive spreads NaN through its lane."""
    width, lanes = pivots.shape
    inverse = tile[k, k]
    for lane in range(lanes):
        inverse[lane] = -1 / inverse[lane] if inverse[lane] > 0 else np.nan
    for a in range(width):
        if a != k:
            entry = tile[max(a, k), min(a, k)]
            for lane in range(lanes):
                pivots[a, lane] = entry[lane]
            for lane in range(lanes):
                entry[lane] *= -inverse[lane]
            for b in range(a + 1):
                if b != k:
                    for lane in range(lanes):
                        tile[a, b, lane] -= entry[lane] * pivots[b, lane]


@compiled_in_place
def _well_conditioned(moments: np.ndarray, inverse: np.ndarray, origin: np.ndarray, vectors: np.ndarray) -> bool:
    terms = vectors.shape[1]
    diagonal, leading = vectors[0], vectors[1]
    # Moving the origin changes only the first row and column of the inverse.
    corner = 0.0
    for a in range(terms):
        diagonal[a] = moments[a, a] + origin[a] * (2 * moments[a, 0] + origin[a] * moments[0, 0])
        entry = inverse[a, 0]
        for b in range(1, terms):
            entry -= inverse[a, b] * origin[b]
        leading[a] = entry
        corner += entry if a == 0 else -origin[a] * entry
    leading[0] = corner
    trace = abs(corner) * diagonal[0]
    for a in range(1, terms):
        trace += abs(inverse[a, a] * diagonal[a])
    # The trace of the scaled inverse bounds the condition number, and settles nearly every case.
    if not trace * terms * terms >= LARGEST_CONDITION:
        return trace > 0
    norm = inverse_norm = 0.0
    for a in range(terms):
        if not diagonal[a] > 0:
            return False
        row = inverse_row = 0.0
        for b in range(terms):
            scale = np.sqrt(abs(diagonal[a] * diagonal[b]))
            entry = moments[a, b] + origin[a] * moments[b, 0] + origin[b] * (moments[a, 0] + origin[a] * moments[0, 0])
            row += abs(entry) / scale
            inverse_row += abs(leading[a + b] if a == 0 or b == 0 else inverse[a, b]) * scale
        norm, inverse_norm = max(norm, row), max(inverse_norm, inverse_row)
    return norm * inverse_norm <= LARGEST_CONDITION
