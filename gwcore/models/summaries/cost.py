"""How long local summaries will take, so that quadratic work can be announced before it starts."""

from gwcore.data.dataset import Dataset
from gwcore.models.settings import given_bandwidth
from gwcore.models.windowed import Workload
from gwcore.threads import thread_count

# Seconds on one core, for each variable.
_PER_PAIR = 2e-8
_PER_VISIT = 3e-8


def summary_seconds(
    data: Dataset,
    variables: int,
    *,
    quantiles: bool = False,
    kernel: str = "bisquare",
    bandwidth: float | str = "auto",
    fixed: bool = False,
    permutations: int = 0,
) -> float:
    """A rough forecast on the threads in use."""
    work = Workload.of(data, kernel, bandwidth, fixed)
    per_place = work.width * _PER_PAIR * (2 + permutations)
    if given_bandwidth(bandwidth, fixed) is None:
        per_place += work.visits * _PER_VISIT * (1 + 2 * quantiles)
    return work.places * variables * per_place / thread_count()
