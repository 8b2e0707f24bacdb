"""The distributions of the response. Poisson is the negative binomial with a dispersion α of 0."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from gwcore.models.linear.criteria import positive

CRITERIA = ("aicc", "cv", "aic", "bic", "deviance")

# Keeps a mean finite and above 0, however wild a prediction is.
_WIDEST_LINEAR = 300.0


class Family(ABC):
    """Every method works row by row. `linear` is the linear predictor, with the logarithm of the exposure in it."""

    @abstractmethod
    def mean(self, linear: np.ndarray) -> np.ndarray: ...

    @abstractmethod
    def link(self, mean: ArrayLike) -> np.ndarray: ...

    @abstractmethod
    def variance(self, linear: np.ndarray, alpha: ArrayLike) -> np.ndarray: ...

    @abstractmethod
    def information(self, y: np.ndarray, linear: np.ndarray, alpha: ArrayLike) -> np.ndarray:
        """Minus the second derivative of the log-likelihood in the linear predictor."""

    @abstractmethod
    def varying(self, y: np.ndarray, linear: np.ndarray, alpha: ArrayLike) -> np.ndarray:
        """The part of the log-likelihood that depends on the mean."""

    @abstractmethod
    def saturated(self, y: np.ndarray, alpha: ArrayLike) -> np.ndarray:
        """The same part, where the mean is the response itself."""

    @abstractmethod
    def constant(self, y: np.ndarray, alpha: ArrayLike) -> np.ndarray:
        """The rest of the log-likelihood."""

    def log_likelihood(self, y: np.ndarray, linear: np.ndarray, alpha: ArrayLike) -> np.ndarray:
        return self.varying(y, linear, alpha) + self.constant(y, alpha)

    def deviance(self, y: np.ndarray, linear: np.ndarray, alpha: ArrayLike) -> np.ndarray:
        return np.maximum(2 * (self.saturated(y, alpha) - self.varying(y, linear, alpha)), 0)

    def ceiling(self, y: np.ndarray) -> np.ndarray:
        """The log-likelihood that no mean and no dispersion can exceed."""
        return self.saturated(y, 0) + self.constant(y, 0)


class Counts(Family):
    def mean(self, linear: np.ndarray) -> np.ndarray:
        return np.exp(np.clip(linear, -_WIDEST_LINEAR, _WIDEST_LINEAR))

    def link(self, mean: ArrayLike) -> np.ndarray:
        return np.log(mean)

    def variance(self, linear: np.ndarray, alpha: ArrayLike) -> np.ndarray:
        mean = self.mean(linear)
        return mean * (1 + np.multiply(alpha, mean))

    def information(self, y: np.ndarray, linear: np.ndarray, alpha: ArrayLike) -> np.ndarray:
        mean = self.mean(linear)
        return mean * (1 + np.multiply(alpha, y)) / (1 + np.multiply(alpha, mean)) ** 2

    def varying(self, y: np.ndarray, linear: np.ndarray, alpha: ArrayLike) -> np.ndarray:
        return y * linear - self._cost(y, self.mean(linear), np.asarray(alpha))

    def saturated(self, y: np.ndarray, alpha: ArrayLike) -> np.ndarray:
        return special.xlogy(y, y) - self._cost(y, y, np.asarray(alpha))

    def constant(self, y: np.ndarray, alpha: ArrayLike) -> np.ndarray:
        poisson, alpha = -special.gammaln(y + 1), np.asarray(alpha)
        if not (alpha > 0).any():
            return poisson
        # The beta function keeps the digits that a difference of two ln Γ would lose when α is small.
        some, above = np.maximum(y, 1), np.where(alpha > 0, alpha, 1)
        dispersed = some * np.log(above) - special.betaln(some, 1 / above) - np.log(some)
        return np.where((alpha > 0) & (y > 0), dispersed, poisson)

    def _cost(self, y: np.ndarray, mean: np.ndarray, alpha: np.ndarray) -> np.ndarray:
        if not (alpha > 0).any():
            return mean
        return np.where(alpha > 0, (y + 1 / np.where(alpha > 0, alpha, 1)) * np.log1p(alpha * mean), mean)


class Binary(Family):
    def mean(self, linear: np.ndarray) -> np.ndarray:
        return special.expit(linear)

    def link(self, mean: ArrayLike) -> np.ndarray:
        return special.logit(mean)

    def variance(self, linear: np.ndarray, alpha: ArrayLike) -> np.ndarray:
        return special.expit(-np.minimum(np.abs(linear), _WIDEST_LINEAR)) * special.expit(np.abs(linear))

    def information(self, y: np.ndarray, linear: np.ndarray, alpha: ArrayLike) -> np.ndarray:
        return self.variance(linear, alpha)

    def varying(self, y: np.ndarray, linear: np.ndarray, alpha: ArrayLike) -> np.ndarray:
        return special.log_expit((2 * y - 1) * linear)

    def saturated(self, y: np.ndarray, alpha: ArrayLike) -> np.ndarray:
        return np.zeros_like(y)

    def constant(self, y: np.ndarray, alpha: ArrayLike) -> np.ndarray:
        return np.zeros_like(y)


FAMILIES: dict[str, Family] = {"poisson": Counts(), "binomial": Binary(), "negbin": Counts()}


def penalised(n: int, misfit: Any, parameters: Any) -> dict[str, Any]:
    """The information criteria, from -2 log-likelihood or from the deviance. NaN where undefined."""
    aic = misfit + 2 * parameters
    return {
        "aic": aic,
        "aicc": aic + 2 * parameters * (parameters + 1) / positive(n - parameters - 1),
        "bic": misfit + parameters * np.log(n),
    }
