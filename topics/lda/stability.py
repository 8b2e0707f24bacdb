"""Whether topics come back from other random starts (Greene, O'Callaghan and Cunningham 2014)."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from scipy.optimize import linear_sum_assignment

from topics.lda.coherence import top_columns

_DEPTH = 20


def agreements(phis: Sequence[np.ndarray]) -> np.ndarray:
    """[run, other run, topic]: the similarity of that topic to its one-to-one match. NaN against the run itself."""
    rankings = [top_columns(phi, _DEPTH) for phi in phis]
    found = np.full((len(phis), len(phis), len(phis[0])), np.nan)
    for one, other in combinations(range(len(phis)), 2):
        similarity = average_jaccard(rankings[one], rankings[other])
        rows, columns = linear_sum_assignment(similarity, maximize=True)
        found[one, other, rows] = found[other, one, columns] = similarity[rows, columns]
    return found


def topic_agreements(phis: Sequence[np.ndarray], run: int) -> np.ndarray:
    """[other run, topic] for one run."""
    return np.delete(agreements(phis)[run], run, axis=0)


def average_jaccard(ones: np.ndarray, others: np.ndarray) -> np.ndarray:
    """For each pair of rankings, the Jaccard index of their first d terms, averaged over all depths d."""
    shared = np.zeros((len(ones), len(others)))
    total = np.zeros_like(shared)
    for rank in range(ones.shape[1]):
        shared += (ones[:, None, rank, None] == others[None, :, : rank + 1]).sum(axis=2)
        shared += (ones[:, None, :rank] == others[None, :, rank, None]).sum(axis=2)
        total += shared / (2 * (rank + 1) - shared)
    return total / ones.shape[1]
