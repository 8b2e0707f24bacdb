"""The singular value decomposition behind every biplot, on plain arrays."""

from dataclasses import dataclass

import numpy as np

# The powers of the singular values that rows and columns carry in each kind of biplot.
KINDS = {"hj": (1, 1), "gh": (0, 1), "jk": (1, 0)}


@dataclass(frozen=True, eq=False)
class Markers:
    """The rows or the columns of a table, one line each, on every axis."""

    coordinates: np.ndarray
    quality: np.ndarray
    contribution: np.ndarray


@dataclass(frozen=True, eq=False)
class Decomposition:
    """X = U diag(singular_values) Vᵀ. Axes beyond the rank are exactly zero."""

    u: np.ndarray
    singular_values: np.ndarray
    v: np.ndarray

    @property
    def rank(self) -> int:
        return int(np.count_nonzero(self.singular_values))

    @property
    def eigenvalues(self) -> np.ndarray:
        return self.singular_values**2

    @property
    def inertia(self) -> np.ndarray:
        return self.eigenvalues / self.eigenvalues.sum()

    def markers(self, kind: str) -> tuple[Markers, Markers]:
        """Rows and columns. Quality and contribution come from the HJ coordinates, whatever the kind."""
        row_power, column_power = KINDS[kind]
        return self._markers(self.u, row_power), self._markers(self.v, column_power)

    def _markers(self, vectors: np.ndarray, power: int) -> Markers:
        squares = (vectors * self.singular_values) ** 2
        totals = squares.sum(axis=1, keepdims=True)
        # An element at the origin has no direction, so no axis represents it well or badly.
        has_direction = totals > totals.max() * 1e-26
        return Markers(
            coordinates=vectors * self.singular_values**power,
            quality=np.divide(squares, totals, out=np.full_like(squares, np.nan), where=has_direction),
            contribution=np.where(self.singular_values > 0, vectors**2, np.nan),
        )


def decompose(values: np.ndarray, rounding: float = 0.0) -> Decomposition:
    """Decompose a table that is already centred, scaled or weighted as wanted.

    Singular values up to `rounding`, the size of the error that those steps may have left, count as zero.
    """
    u, singular_values, vt = np.linalg.svd(values, full_matrices=False)
    real = singular_values > max(rounding, singular_values[0] * max(values.shape) * np.finfo(float).eps)
    signs = axis_signs(vt.T) * real
    return Decomposition(u * signs + 0.0, singular_values * real, vt.T * signs + 0.0)


def axis_signs(vectors: np.ndarray) -> np.ndarray:
    """The signs that make each column's largest entry positive. Of entries equal but for rounding, the first counts."""
    sizes = np.abs(vectors)
    leading = np.argmax(sizes >= sizes.max(axis=0) * (1 - 1e-9), axis=0)
    return np.where(vectors[leading, np.arange(vectors.shape[1])] < 0, -1.0, 1.0)
