"""How strongly each place is drawn to every other, applied strip by strip in bounded memory."""

from functools import partial

import numpy as np

from gwcore.compilation import compiled_in_place
from gwcore.engine.space import Space
from gwcore.progress import Progress
from gwcore.threads import in_blocks, in_parallel
from gwcore.translation import _

# Strips are kept between rounds until they hold this many pairs, which is 256 MB. The rest are worked out anew.
KEPT_PAIRS = 1 << 25
_STRIP_PAIRS = 1 << 19


class Interaction:
    """g_ij ∝ mass_j / d_ij^power, with g_ii = 0 and each row summing to 1. A place's own mass cancels in its row.

    `plane` has the coordinates if distances are straight lines in them, which is far quicker than asking the `space`.
    """

    def __init__(
        self, space: Space, plane: np.ndarray | None, masses: np.ndarray, power: float, progress: Progress
    ) -> None:
        self._plane = None if plane is None else np.ascontiguousarray(plane.T)
        self._space, self._masses, self._power, self._progress = space, masses, power, progress
        n = space.size
        height = max(_STRIP_PAIRS // n // 4 * 4, 4)
        self._strips = [slice(top, min(top + height, n)) for top in range(0, n, height)]
        progress.stage(_("Measuring the distances"), n)
        self._closest = min(in_blocks(self._least_distance, n, height, progress))
        kept = [rows for rows in self._strips if rows.stop * n <= KEPT_PAIRS]
        self._kept = dict(zip((rows.start for rows in kept), in_parallel(self._weights, kept, progress), strict=True))

    def average(self, values: np.ndarray) -> np.ndarray:
        """Σ_j g_ij v_j at each place i, for each row v of `values`."""
        means = np.empty(values.shape)
        work = partial(self._average_strip, np.ascontiguousarray(values), means)
        # A pool of threads for each of hundreds of rounds would cost a small map more than it saves.
        list(in_parallel(work, self._strips, self._progress) if len(self._strips) > 1 else map(work, self._strips))
        return means

    def _average_strip(self, values: np.ndarray, means: np.ndarray, rows: slice) -> None:
        weights = self._kept[rows.start] if rows.start in self._kept else self._weights(rows)
        _weighted_sums(weights, values, means, rows.start)

    def _distances(self, rows: slice) -> np.ndarray:
        places, n = np.arange(rows.start, rows.stop), self._space.size
        distances = np.empty((len(places), n))
        if self._plane is not None:
            _straight_lines(self._plane[0], self._plane[1], rows.start, distances)
            return distances
        for block in self._space.within(places, np.full(len(places), np.inf)):
            offsets = n * (block.places - rows.start)
            distances.ravel()[block.index.reshape(-1, n) + offsets[:, None]] = block.distance.reshape(-1, n)
        return distances

    def _least_distance(self, rows: slice) -> float:
        distances = self._distances(rows)
        return float(distances.min(where=distances > 0, initial=np.inf))

    def _weights(self, rows: slice) -> np.ndarray:
        weights = self._distances(rows)
        # Places that coincide count as half the least distance apart. Relative to that, no power overflows.
        _invert(weights.ravel(), self._closest / 2)
        if self._power != 1:
            weights **= self._power
        _share_out(weights, rows.start, self._masses)
        return weights


@compiled_in_place
def _straight_lines(x: np.ndarray, y: np.ndarray, first: int, distances: np.ndarray) -> None:
    for i in range(len(distances)):
        row, here_x, here_y = distances[i], x[first + i], y[first + i]
        for j in range(len(row)):
            row[j] = np.sqrt((x[j] - here_x) ** 2 + (y[j] - here_y) ** 2)


@compiled_in_place
def _invert(distances: np.ndarray, least: float) -> None:
    for j in range(len(distances)):
        distances[j] = least / (distances[j] if distances[j] > least else least)


@compiled_in_place(fastmath={"reassoc", "contract"})
def _share_out(weights: np.ndarray, first: int, masses: np.ndarray) -> None:
    for i in range(len(weights)):
        row, total = weights[i], 0.0
        row[first + i] = 0.0
        for j in range(len(row)):
            row[j] *= masses[j]
            total += row[j]
        scale = 1 / total
        for j in range(len(row)):
            row[j] *= scale


@compiled_in_place(fastmath={"reassoc", "contract"})
def _weighted_sums(weights: np.ndarray, values: np.ndarray, sums: np.ndarray, first: int) -> None:
    """A product of matrices that, unlike NumPy's, starts no threads of its own. Four places share each load."""
    last = len(weights) - 1
    for i in range(0, len(weights), 4):
        rows = i, min(i + 1, last), min(i + 2, last), min(i + 3, last)
        w0, w1, w2, w3 = weights[rows[0]], weights[rows[1]], weights[rows[2]], weights[rows[3]]
        for k in range(len(values)):
            value, s0, s1, s2, s3 = values[k], 0.0, 0.0, 0.0, 0.0
            for j in range(len(value)):
                s0 += w0[j] * value[j]
                s1 += w1[j] * value[j]
                s2 += w2[j] * value[j]
                s3 += w3[j] * value[j]
            sums[k, first + rows[3]], sums[k, first + rows[2]] = s3, s2
            sums[k, first + rows[1]], sums[k, first + rows[0]] = s1, s0
