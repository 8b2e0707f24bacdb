"""Local Moran and Geary (Anselin 1995), with the conditional moments of Sokal, Oden and Thomson (1998), and Gi and
Gi* (Ord and Getis 1995)."""

import numpy as np
from scipy import sparse

from gwcore.areal.inference import deviate, normal_p
from gwcore.areal.weights.styles import link_weights, neighbour_counts
from gwcore.models.linear.inference import LEVEL, corrected_p

NOT_SIGNIFICANT = "ns"
CLUSTERS = ("HH", "LL", "HL", "LH", NOT_SIGNIFICANT)
HOT_SPOTS = ("hot 99%", "hot 95%", "hot 90%", NOT_SIGNIFICANT, "cold 90%", "cold 95%", "cold 99%")

_ROUNDING = 8 * np.finfo(float).eps


def local_statistics(x: np.ndarray, weights: sparse.csr_array, style: str) -> dict[str, np.ndarray]:
    """Numeric columns, which are NaN for islands but for the count of `neighbours`."""
    n, counts = len(x), neighbour_counts(weights)
    each, noise = link_weights(counts, style), _ROUNDING * np.abs(x).max()
    z = x - x.mean()
    z = _snapped(z - z.mean(), noise)
    m2, row_sums = (z**2).mean(), each * counts
    lag_z = _snapped(weights @ z, noise * row_sums)

    # Given its own value, a row's lag is a sum of draws without replacement from the other rows.
    others = (m2 - z**2 / (n - 1)) * n / (n - 1)
    rest = np.delete(x, outlier := np.abs(z).argmax())
    others[outlier] = (rest - rest[0]).var()
    lag_mean = -z * row_sums / (n - 1)
    lag_variance = others * each**2 * counts * (n - 1 - counts) / (n - 2)
    gi_z = deviate(lag_z - lag_mean, lag_variance)
    moran_z = np.where(z == 0, np.nan, np.sign(z) * gi_z)

    own = link_weights(counts + 1, style)
    links = weights.astype(bool)
    star_z = deviate(links @ z + z, m2 * (counts + 1) * (n - 1 - counts) / (n - 1))
    origins = np.repeat(np.arange(n), counts)
    lag = weights @ x
    columns = {
        "lag": lag,
        "moran": z * lag_z / m2,
        "moran_expected": z * lag_mean / m2,
        "moran_variance": (z / m2) ** 2 * lag_variance,
        "moran_z": moran_z,
        "moran_p": normal_p(moran_z),
        "moran_p_adjusted": _adjusted(normal_p(moran_z)),
        "geary": np.bincount(origins, weights.data * (z[origins] - z[weights.indices]) ** 2, n) / z.var(ddof=1),
        "gi": _share(lag, x.sum() - x),
        "gi_z": gi_z,
        "gi_p": normal_p(gi_z),
        "gi_star": _share(own * (links @ x + x), x.sum()),
        "gi_star_z": star_z,
        "gi_star_p": normal_p(star_z),
        "gi_star_p_adjusted": _adjusted(normal_p(np.where(counts > 0, star_z, np.nan))),
        "standardised": z / np.sqrt(m2),
        "standardised_lag": lag_z / np.sqrt(m2),
    }
    return {"neighbours": counts} | {name: np.where(counts > 0, column, np.nan) for name, column in columns.items()}


def local_classes(columns: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """`quadrant`, `lisa` and `hot_spot`, from the numeric columns. NaN where a row has no statistics."""
    quadrant = np.array(["LL", "LH", "HL", "HH"])[2 * (columns["standardised"] > 0) + (columns["standardised_lag"] > 0)]
    strength = (columns["gi_star_p_adjusted"][:, None] <= [0.1, 0.05, 0.01]).sum(axis=1)
    classes = {
        "quadrant": quadrant,
        "lisa": np.where(columns["moran_p_adjusted"] <= LEVEL, quadrant, NOT_SIGNIFICANT),
        "hot_spot": np.array(HOT_SPOTS)[3 + np.where(columns["gi_star_z"] > 0, -1, 1) * strength],
    }
    return {
        name: np.where(columns["neighbours"] > 0, labels.astype(object), np.nan) for name, labels in classes.items()
    }


def _snapped(values: np.ndarray, noise: np.ndarray | float) -> np.ndarray:
    """Lest rounding decide whether a value at the mean is high or low."""
    return np.where(np.abs(values) <= noise, 0.0, values)


def _share(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
    return part / np.where(whole == 0, np.nan, whole)


def _adjusted(p: np.ndarray) -> np.ndarray:
    adjusted = p.copy()
    if (known := ~np.isnan(p)).any():
        adjusted[known] = corrected_p(p[known], 1)["bh"]
    return adjusted
