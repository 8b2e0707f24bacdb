"""Measures of fit that follow from the residual sum of squares and the trace of the hat matrix."""

import numpy as np
from numpy.typing import ArrayLike

CRITERIA = ("aicc", "cv", "aic", "bic", "gcv")

# With a leverage this near 1 a fit passes through its own point, and would fail without it.
_INTERPOLATING = 1e-10


def information_criteria(n: int, rss: ArrayLike, trace: ArrayLike) -> dict[str, np.ndarray]:
    """As in Fotheringham, Brunsdon and Charlton (2002), counting σ as a parameter. NaN where undefined."""
    rss, trace = np.asarray(rss), np.asarray(trace)
    deviance = n * (np.log(2 * np.pi * rss / n) + 1)
    return {
        "log_likelihood": -deviance / 2,
        "aic": deviance + 2 * (trace + 1),
        "aicc": deviance + 2 * n * (trace + 1) / positive(n - trace - 2),
        "bic": deviance + (trace + 1) * np.log(n),
        "gcv": n * rss / positive(n - trace) ** 2,
    }


def left_over(leverage: np.ndarray) -> np.ndarray:
    """1 - leverage, by which a residual is divided to leave its own row out."""
    return positive(1 - leverage)


def positive(values: ArrayLike) -> np.ndarray:
    """For counts of parameters and shares of them: NaN in place of what is negative or only a rounding error."""
    return np.where(np.greater(values, _INTERPOLATING), values, np.nan)
