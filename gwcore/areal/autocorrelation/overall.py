"""Moran's I and Geary's c, with the moments of Cliff and Ord (1981). Islands count in n."""

import numpy as np
from scipy import sparse

from gwcore.areal.inference import deviate, normal_p
from gwcore.areal.weights.styles import sums
from gwcore.progress import Progress
from gwcore.randomness import generator
from gwcore.threads import in_blocks
from gwcore.translation import _

_SHUFFLE_STREAM = 0
_LINKS_A_BLOCK = 2_000_000
_MOST_SHUFFLES_A_BLOCK = 256


def moran(values: np.ndarray, weights: sparse.csr_array, alternative: str = "greater") -> dict[str, float]:
    n, z = len(values), values - values.mean()
    (s0, s1, s2), kurtosis, expected = sums(weights), _kurtosis(z), -1 / (n - 1)
    statistic = float(_statistics(z[:, None], weights)[0, 0])
    normal = (n**2 * s1 - n * s2 + 3 * s0**2) / (s0**2 * (n**2 - 1))
    randomised = (
        n * ((n**2 - 3 * n + 3) * s1 - n * s2 + 3 * s0**2) - kurtosis * ((n**2 - n) * s1 - 2 * n * s2 + 6 * s0**2)
    ) / ((n - 1) * (n - 2) * (n - 3) * s0**2)
    variances = randomised - expected**2, normal - expected**2
    return {"statistic": statistic, "expected": expected} | _tests(statistic - expected, variances, n, alternative)


def geary(values: np.ndarray, weights: sparse.csr_array, alternative: str = "greater") -> dict[str, float]:
    n, z = len(values), values - values.mean()
    (s0, s1, s2), kurtosis = sums(weights), _kurtosis(z)
    statistic = float(_statistics(z[:, None], weights)[0, 1])
    normal = ((2 * s1 + s2) * (n - 1) - 4 * s0**2) / (2 * (n + 1) * s0**2)
    randomised = (
        (n - 1) * s1 * (n**2 - 3 * n + 3 - (n - 1) * kurtosis)
        - (n - 1) * s2 * (n**2 + 3 * n - 6 - (n**2 - n + 2) * kurtosis) / 4
        + s0**2 * (n**2 - 3 - (n - 1) ** 2 * kurtosis)
    ) / (n * (n - 2) * (n - 3) * s0**2)
    return {"statistic": statistic, "expected": 1.0} | _tests(1 - statistic, (randomised, normal), n, alternative)


def shuffled(values: np.ndarray, weights: sparse.csr_array, count: int, seed: int, progress: Progress) -> np.ndarray:
    """Moran's I and Geary's c, as two columns, for `count` shuffles of the values over all rows."""
    z = values - values.mean()

    def block(shuffles: slice) -> np.ndarray:
        random = generator(seed, _SHUFFLE_STREAM, shuffles.start)
        columns = [random.permutation(z) for _each in range(shuffles.start, shuffles.stop)]
        return _statistics(np.column_stack(columns), weights)

    progress.stage(_("Shuffling the map"), count)
    size = min(_LINKS_A_BLOCK // (weights.nnz + len(z)) + 1, _MOST_SHUFFLES_A_BLOCK)
    return np.vstack([np.empty((0, 2)), *in_blocks(block, count, size, progress)])


def _statistics(z: np.ndarray, weights: sparse.csr_array) -> np.ndarray:
    n, scale = len(z), weights.data.sum() * (z[:, 0] ** 2).sum()
    products = np.einsum("ia,ia->a", z, weights @ z)
    squares = np.einsum("i,ia,ia->a", weights.sum(axis=0) + weights.sum(axis=1), z, z)
    return np.column_stack([n * products, (n - 1) * (squares / 2 - products)]) / scale


def _kurtosis(z: np.ndarray) -> float:
    return float(((z / z.std()) ** 4).mean())


def _tests(departure: float, variances: tuple[float, float], n: int, alternative: str) -> dict[str, float]:
    tests: dict[str, float] = {}
    for suffix, variance in zip(("", "_normal"), variances, strict=True):
        # When every place neighbours every other, the statistic is a constant and only rounding is left.
        variance = variance if variance > 1e-13 / n else 0.0
        z = deviate(departure, variance)
        tests |= {f"variance{suffix}": variance, f"z{suffix}": float(z), f"p{suffix}": float(normal_p(z, alternative))}
    return tests
