"""Eigenvalues and eigenvectors of many covariance matrices, and what follows from them."""

from dataclasses import dataclass

import numpy as np

# An eigenvalue below this share of the moments that it came from is rounding error.
_NULL = 1e-14
# Loadings this close are tied, and the first variable wins.
_TIED = 1e-9


@dataclass(frozen=True, eq=False)
class Scatter:
    """Covariance matrices, NaN where there is no weight, and for each the size of its rounding error.

    `plain` marks robust estimates that had to fall back on the plain ones.
    """

    covariance: np.ndarray
    noise: np.ndarray
    plain: np.ndarray

    @classmethod
    def of_moments(cls, moments: np.ndarray) -> "Scatter":
        with np.errstate(invalid="ignore"):
            scaled = moments[..., 1:, :] / moments[..., :1, :1]
        means, covariance = scaled[..., 0], scaled[..., 1:]
        noise = _NULL * np.einsum("...kk->...", covariance)
        return cls(covariance - means[..., :, None] * means[..., None, :], noise, np.zeros(noise.shape, bool))

    @classmethod
    def of_covariances(cls, covariance: np.ndarray, plain: np.ndarray) -> "Scatter":
        return cls(covariance, _NULL * np.einsum("...kk->...", covariance), plain)

    def largest_variance(self) -> np.ndarray:
        return np.asarray(np.linalg.eigvalsh(self.covariance)[..., -1])

    def spectra(self) -> "Spectra":
        empty = np.isnan(self.noise)
        self.covariance[empty] = 0
        values, vectors = np.linalg.eigh(self.covariance)
        values = np.where(values > self.noise[..., None], values, 0)
        values[empty] = np.nan
        return Spectra(values[..., ::-1], vectors.swapaxes(-1, -2)[..., ::-1, :])


@dataclass(frozen=True, eq=False)
class Spectra:
    """Descending `variances`, and in `loadings[..., k, :]` the eigenvector of each."""

    variances: np.ndarray
    loadings: np.ndarray

    @property
    def shares(self) -> np.ndarray:
        with np.errstate(invalid="ignore"):
            return np.asarray(100 * self.variances / self.variances.sum(axis=-1, keepdims=True))

    def discrepancy(self, rows: np.ndarray, components: int) -> np.ndarray:
        """The squared distance of each row from the space of the first components; NaN if that has no variance."""
        scores = np.einsum("...kv,...v->...k", self.loadings[..., components:, :], rows)
        return np.where(self.variances[..., components - 1] > 0, np.einsum("...k,...k->...", scores, scores), np.nan)

    def oriented(self, like: np.ndarray | None = None) -> "Spectra":
        """Signs as `like` these loadings as can be, or else with each largest entry positive.

        Where several components have no variance their directions are arbitrary, and become NaN.
        """
        if like is None:
            leaning = np.take_along_axis(self.loadings, _largest(self.loadings)[..., None], axis=-1)
        else:
            leaning = (self.loadings * like).sum(axis=-1, keepdims=True)
        null = ~(self.variances > 0)
        arbitrary = null & (null.sum(axis=-1, keepdims=True) > 1)
        return Spectra(self.variances, self.loadings * np.where(arbitrary[..., None], np.nan, 1 - 2 * (leaning < 0)))

    @property
    def winners(self) -> np.ndarray:
        """For each component, the position of the variable with the largest absolute loading."""
        return np.where(np.isnan(self.loadings[..., 0]), np.nan, _largest(self.loadings))


def _largest(loadings: np.ndarray) -> np.ndarray:
    sizes = np.abs(loadings)
    return np.asarray((sizes >= sizes.max(axis=-1, keepdims=True) - _TIED).argmax(axis=-1))
