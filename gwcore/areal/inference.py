"""P-values, and how they are written."""

import math

import numpy as np
from scipy import special

from gwcore.models import settings
from gwcore.translation import _

ALTERNATIVES = ("greater", "less", "two-sided")

# A simulated statistic this near the observed one, on a scale of 1, equals it but for rounding.
SAME = 1e-11


def checked(alternative: str, permutations: int, seed: int) -> tuple[str, int, int]:
    return (
        settings.one_of(alternative, ALTERNATIVES, _("The alternative must be one of {choices}, not {given}.")),
        settings.checked_permutations(permutations),
        settings.checked_seed(seed),
    )


def deviate(departure: np.ndarray | float, variance: np.ndarray | float) -> np.ndarray:
    """NaN where there is no variance."""
    return departure / np.sqrt(np.where(variance > 0, variance, np.nan))


def normal_p(z: np.ndarray | float, alternative: str = "two-sided") -> np.ndarray:
    return _sided(special.ndtr(-z), special.ndtr(z), alternative)


def counted_p(above: np.ndarray, below: np.ndarray, draws: int, alternative: str = "two-sided") -> np.ndarray:
    """From the numbers of draws at or above, and at or below, the observed statistic."""
    return _sided((1 + above) / (draws + 1), (1 + below) / (draws + 1), alternative)


def permutation_p(observed: float, simulated: np.ndarray, alternative: str) -> float:
    above, below = (simulated >= observed - SAME).sum(), (simulated <= observed + SAME).sum()
    return float(counted_p(above, below, len(simulated), alternative))


def chi_squared_test(statistic: float, freedom: int) -> dict[str, float]:
    return {"statistic": float(statistic), "df": freedom, "p": float(special.chdtrc(freedom, statistic))}


def written_p(p: float) -> str:
    return "p < 0.001" if p < 0.001 else _("no p-value") if math.isnan(p) else f"p = {p:.3f}"


def _sided(greater: np.ndarray, less: np.ndarray, alternative: str) -> np.ndarray:
    if alternative == "two-sided":
        return np.minimum(1, 2 * np.minimum(greater, less))
    return greater if alternative == "greater" else less
