"""Indices of how crisp, compact and well separated a fuzzy partition is."""

import numpy as np

from gwcore.models.clustering.fitting import Partition

#: Whether a higher value of each index is the better one.
HIGHER_IS_BETTER = {
    "partition_coefficient": True,
    "classification_entropy": False,
    "partition_index": False,
    "separation_index": False,
    "xie_beni": False,
    "kwon": False,
    "ifv": True,
}
# Two centres have merged when their squared distance is below this share of the mean one from rows to centres.
_MERGED = 0.1


def validity(partition: Partition, columns: np.ndarray, fuzziness: float) -> dict[str, float]:
    """Bezdek (1981), Bensaid et al. (1996), Xie and Beni (1991), and Kwon (1998); the IFV index as in naspaclust."""
    u, e, centres = partition.memberships, partition.distances, partition.centres
    (count, n), gaps = u.shape, _gaps(centres)
    least, squared = gaps[np.triu_indices(count, 1)].min(), (u**2 * e).sum()
    with np.errstate(divide="ignore", invalid="ignore"):
        crispness = (u**2).mean(axis=1) * (np.log2(count) - np.log2(u).mean(axis=1)) ** 2
        indices = {
            "partition_coefficient": (u**2).sum() / n,
            "classification_entropy": -(u * np.log(np.where(u > 0, u, 1))).sum() / n,
            "partition_index": ((u**fuzziness * e).sum(axis=1) / u.sum(axis=1) / gaps.sum(axis=1)).sum(),
            "separation_index": squared / (n * least),
            "xie_beni": partition.objective / (n * least),
            "kwon": (squared + ((centres - columns.mean(axis=1)) ** 2).sum() / count) / least,
            "ifv": crispness.sum() * gaps.max() / e.mean(),
        }
    return {name: float(value) if np.isfinite(value) else np.nan for name, value in indices.items()}


def merged_pair(partition: Partition) -> tuple[int, int] | None:
    """The numbers of the two closest clusters, if they can hardly be told apart."""
    first, second = np.triu_indices(len(partition.centres), 1)
    gaps = _gaps(partition.centres)[first, second]
    closest = gaps.argmin()
    merged = gaps[closest] < _MERGED * partition.distances.mean()
    return (int(first[closest]) + 1, int(second[closest]) + 1) if merged else None


def _gaps(centres: np.ndarray) -> np.ndarray:
    return ((centres[:, None] - centres) ** 2).sum(axis=2)
