"""From links to weights (Tiefelsdorf, Griffith and Boots 1999)."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

STYLES = ("W", "B", "C", "U", "S")


class Sums(NamedTuple):
    """The S0, S1 and S2 of Cliff and Ord (1981)."""

    s0: float
    s1: float
    s2: float


def neighbour_counts(matrix: sparse.csr_array) -> np.ndarray:
    return np.diff(matrix.indptr).astype(np.int64)


def link_weights(counts: np.ndarray, style: str) -> np.ndarray:
    """For each row, the weight of each of its links: no style tells one neighbour from another."""
    linked = np.count_nonzero(counts)
    weights = {
        "W": 1 / np.maximum(counts, 1),
        "B": 1.0,
        "C": linked / counts.sum(),
        "U": 1 / counts.sum(),
        "S": linked / np.sqrt(counts).sum() / np.sqrt(np.maximum(counts, 1)),
    }
    return np.where(counts > 0, weights[style], 0.0)


def styled(links: sparse.csr_array, style: str) -> sparse.csr_array:
    counts = neighbour_counts(links)
    return sparse.csr_array((np.repeat(link_weights(counts, style), counts), links.indices, links.indptr), links.shape)


def sums(weights: sparse.csr_array) -> Sums:
    both = weights + weights.T
    return Sums(float(weights.sum()), float((both.data**2).sum() / 2), float((both.sum(axis=1) ** 2).sum()))
