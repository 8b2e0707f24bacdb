"""Conditional permutation: each row keeps its value, and draws its neighbours' values from the other rows."""

import numpy as np
from scipy import sparse

from gwcore.areal.inference import SAME, counted_p
from gwcore.areal.weights.styles import neighbour_counts
from gwcore.compilation import compiled_in_place
from gwcore.progress import Progress
from gwcore.randomness import generator
from gwcore.threads import in_blocks
from gwcore.translation import _

_ROW_STREAM = 1
_DRAWS_A_BLOCK = 4_000_000


def conditional_p(
    values: np.ndarray, weights: sparse.csr_array, permutations: int, seed: int, progress: Progress
) -> dict[str, np.ndarray]:
    """Two-sided. Each row has a random stream of its own, so the errors of simulation are independent."""
    n, counts = len(values), neighbour_counts(weights)
    z = (values - values.mean()) / values.std()
    states = generator(seed, _ROW_STREAM).integers(2**64, size=n, dtype=np.uint64)
    start, index = weights.indptr.astype(np.int64), weights.indices.astype(np.int64)

    def block(rows: slice) -> np.ndarray:
        tails = np.zeros((rows.stop - rows.start, 4), np.int64)
        _count_tails(z, start, index, states, rows.start, permutations, np.zeros(n, np.uint32), tails)
        return tails

    progress.stage(_("Shuffling the neighbours of each place"), n)
    size = int(_DRAWS_A_BLOCK / (permutations * (counts.mean() + 1))) + 1
    tails = np.vstack(list(in_blocks(block, n, size, progress))).T
    p = np.where(counts > 0, counted_p(tails[::2], tails[1::2], permutations), np.nan)
    return {"moran_p_permutation": p[0], "geary_p_permutation": p[1]}


@compiled_in_place
def _count_tails(
    z: np.ndarray,
    start: np.ndarray,
    index: np.ndarray,
    states: np.ndarray,
    first: int,
    permutations: int,
    drawn_in: np.ndarray,
    tails: np.ndarray,
) -> None:
    """Draws at or above, and at or below, the neighbours' sum; then the same for their squared differences.

    A row's links weigh the same, so plain sums order the draws as the statistics do. The generator is SplitMix64
    (Steele, Lea and Flood 2014). `drawn_in` holds the last turn in which each row was drawn.
    """
    size, turn = np.uint64(len(z)), np.uint32(0)
    for row in range(first, first + len(tails)):
        own, state, count = z[row], states[row], start[row + 1] - start[row]
        lag = spread = 0.0
        for link in range(start[row], start[row + 1]):
            lag += z[index[link]]
            spread += (z[index[link]] - own) ** 2
        lag_slack, spread_slack = SAME * (count + abs(lag)), SAME * (count + spread)
        tail = tails[row - first]
        for _permutation in range(permutations):
            turn = np.uint32(turn + np.uint32(1))
            drawn_in[row] = turn
            total = squares = 0.0
            left = count
            while left:
                state += np.uint64(0x9E3779B97F4A7C15)
                bits = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
                bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
                other = ((bits >> np.uint64(26)) * size) >> np.uint64(38)
                if drawn_in[other] != turn:
                    drawn_in[other] = turn
                    total += z[other]
                    squares += (z[other] - own) ** 2
                    left -= 1
            tail[0] += total >= lag - lag_slack
            tail[1] += total <= lag + lag_slack
            tail[2] += squares >= spread - spread_slack
            tail[3] += squares <= spread + spread_slack
