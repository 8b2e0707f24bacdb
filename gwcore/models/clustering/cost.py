"""How long a clustering will take. Every round visits every pair of places."""

from collections.abc import Collection

from gwcore.models.clustering.interaction import KEPT_PAIRS
from gwcore.threads import thread_count

# The number of rounds cannot be known beforehand. The other figures are seconds on one core.
_TYPICAL_ROUNDS = 200
_PER_MEMBERSHIP = 4e-8
_PER_PAIR_AND_CLUSTER = 1e-10
_PER_PAIR_NOT_KEPT = 8e-9


def clustering_seconds(rows: int, counts: Collection[int], starts: int, own_weight: float) -> float:
    """A rough forecast, on the threads in use, for these numbers of clusters."""
    pairs, clusters = rows**2 if own_weight < 1 else 0, sum(counts) * starts
    anew = max(pairs - KEPT_PAIRS, 0) * len(counts) * _PER_PAIR_NOT_KEPT
    shared = (anew + pairs * clusters * _PER_PAIR_AND_CLUSTER) / thread_count()
    return _TYPICAL_ROUNDS * (shared + rows * clusters * _PER_MEMBERSHIP)
