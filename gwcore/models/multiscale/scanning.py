"""Regressions on one column, under hundreds of bandwidths, from one pass over each place's sorted neighbours.

They need Σ w z r and Σ w z². A compact kernel is a polynomial in the distance, so both follow from running sums.
An uncut kernel is a smooth function of log distance - log radius, so neighbours are shared out among nodes on that
scale, and the sums are interpolated to about six digits. These sums steer the search; no result is made of them.
"""

import math
from dataclasses import dataclass

import numpy as np

from gwcore.compilation import compiled, compiled_in_place
from gwcore.engine.kernels import Kernel, edge, raised
from gwcore.engine.neighbours import Neighbours
from gwcore.engine.space import Space
from gwcore.engine.weighting import Weighting, windows
from gwcore.progress import Progress
from gwcore.threads import in_parallel

_PAIR_BYTES = 12
_TASK_PAIRS = 1 << 19
_MOST_TASK_PLACES = 256
# A sum that is this small beside its terms is a rounding error; a leverage this near 1 leaves nothing to validate.
_CANCELLED = 1e-12
_INTERPOLATING = 1e-10
# The nodes' spacing in log distance; and, as shares of the largest distance, the least distance and radius they tell.
_SPACING = 0.05
_LEAST_DISTANCE = 1e-11
_LEAST_RADIUS = 1e-8


@dataclass(frozen=True, eq=False)
class Scan:
    """For each bandwidth: a column of `coefficients`, and sums that are NaN if a local fit fails."""

    coefficients: np.ndarray
    rss: np.ndarray
    trace: np.ndarray
    cv: np.ndarray


class Scanner:
    """Keeps the neighbours up to the `widest` bandwidth while they fit in `room` bytes, and finds the rest anew."""

    def __init__(self, space: Space, kernel: Kernel, fixed: bool, widest: float, room: float) -> None:
        self._space, self._kernel, self._fixed, self._widest = space, kernel, fixed, widest
        self._unit = 1 / space.diameter
        width = Weighting(kernel, widest, fixed).width(space)
        height = int(np.clip(_TASK_PAIRS / width, 8, _MOST_TASK_PLACES))
        self._tasks = [slice(first, first + height) for first in range(0, space.size, height)]
        self._most_kept = room / (_PAIR_BYTES * width * height)
        self._kept: dict[int, Neighbours] = {}

    def scan(self, column: np.ndarray, response: np.ndarray, bandwidths: np.ndarray, progress: Progress) -> Scan:
        """Regress the `response` on the `column`, with no intercept, under each of the ascending `bandwidths`."""
        products = np.column_stack([column * response, column**2])
        coefficients = np.empty((len(column), len(bandwidths)))
        summed = self._running_sums if self._kernel.compact else self._interpolated_sums

        def scan_task(task: int) -> np.ndarray:
            near, rows = self._neighbours(task, bandwidths[-1]), self._tasks[task]
            radii = np.empty((len(near.places), len(bandwidths)))
            _fill_radii(near.start, near.distance, bandwidths, self._fixed, self._space.size, radii)
            totals = np.zeros((3, len(bandwidths)))
            _add_fits(summed(near, radii, products), column[rows], response[rows], coefficients[rows], totals)
            return totals

        rss, trace, cv = np.sum(list(in_parallel(scan_task, range(len(self._tasks)), progress)), axis=0)
        return Scan(coefficients, rss, trace, cv)

    def _neighbours(self, task: int, needed: float) -> Neighbours:
        if task in self._kept:
            return self._kept[task]
        keep, places = task < self._most_kept, self._space.places[self._tasks[task]]
        widest = np.array([self._widest if keep else needed], float)
        parts = [part for part, _radii in windows(self._space, self._kernel, widest, self._fixed, places, ordered=True)]
        start = np.append(0, np.concatenate([np.diff(part.start) for part in parts]).cumsum())
        index, distance = np.hstack([part.index for part in parts]), np.hstack([part.distance for part in parts])
        found = Neighbours(places, start, index, distance)
        if keep:
            self._kept[task] = found
        return found

    def _running_sums(self, near: Neighbours, radii: np.ndarray, products: np.ndarray) -> np.ndarray:
        power, degree = self._kernel.power, self._kernel.degree
        assert degree is not None
        binomials = np.array([(-1.0) ** m * math.comb(degree, m) for m in range(4)])
        sums = np.empty((len(radii), 2, radii.shape[1]))
        pairs = near.places, near.start, near.index
        _run(*pairs, near.distance, radii, self._unit, power, degree, binomials, products, sums)
        return sums

    def _interpolated_sums(self, near: Neighbours, radii: np.ndarray, products: np.ndarray) -> np.ndarray:
        neighbours = _on_nodes(near.distance * self._unit, _LEAST_DISTANCE)
        reaches = _on_nodes(radii * self._unit, _LEAST_RADIUS)
        shares = np.zeros((len(radii), 2, int(neighbours.max()) + 3))
        _share_out(near.places, near.start, near.index, neighbours, products, shares)
        first = int(reaches.min()) - 1
        gaps = np.arange(shares.shape[2])[:, None] - np.arange(first, int(reaches.max()) + 3)
        # The cap keeps the weights clear of subnormal numbers, which are slow.
        exponents = np.exp(gaps * (_SPACING * self._kernel.power)) / self._kernel.power
        weights = np.where(exponents < 300, np.exp(-np.minimum(exponents, 300)), 0)
        weights[:4] = 1
        at_nodes = (shares.reshape(-1, len(weights)) @ weights).reshape(len(radii), 2, -1)
        sums = np.empty((len(radii), 2, radii.shape[1]))
        _interpolate(at_nodes, reaches - first, sums)
        return sums


def _on_nodes(distances: np.ndarray, least: float) -> np.ndarray:
    return np.log(np.maximum(distances, least) / _LEAST_DISTANCE) / _SPACING + 1.5


@compiled_in_place
def _fill_radii(
    start: np.ndarray, distance: np.ndarray, bandwidths: np.ndarray, fixed: bool, size: int, radii: np.ndarray
) -> None:
    for i in range(len(radii)):
        for b in range(len(bandwidths)):
            if fixed:
                radii[i, b] = bandwidths[b]
            elif bandwidths[b] <= size:
                radii[i, b] = distance[start[i] + int(bandwidths[b]) - 1]
            else:
                radii[i, b] = distance[start[i] + size - 1] * (bandwidths[b] / size)


@compiled_in_place(fastmath={"contract"})
def _run(
    places: np.ndarray,
    start: np.ndarray,
    index: np.ndarray,
    distance: np.ndarray,
    radii: np.ndarray,
    unit: float,
    power: int,
    degree: int,
    binomials: np.ndarray,
    products: np.ndarray,
    sums: np.ndarray,
) -> None:
    """The weighted sums of both `products` over all rows but the place's own."""
    c1, c2, c3 = binomials[1], binomials[2], binomials[3]
    for i in range(len(places)):
        a0 = a1 = a2 = a3 = b0 = b1 = b2 = b3 = 0.0
        j, stop, own = np.uint64(start[i]), np.uint64(start[i + 1]), places[i]
        for step in range(radii.shape[1]):
            radius = radii[i, step]
            last = edge(radius, degree)
            while j < stop and distance[j] <= last:
                row, t = index[j], raised(distance[j] * unit, power)
                j += np.uint64(1)
                if row != own:
                    a, b, square = products[row, 0], products[row, 1], t * t
                    a0, a1, a2, a3 = a0 + a, a1 + a * t, a2 + a * square, a3 + a * (square * t)
                    b0, b1, b2, b3 = b0 + b, b1 + b * t, b2 + b * square, b3 + b * (square * t)
            q = raised(1 / (radius * unit), power) if radius > 0 else 0.0
            upper = a0 + q * (c1 * a1 + q * (c2 * a2 + q * c3 * a3))
            lower = b0 + q * (c1 * b1 + q * (c2 * b2 + q * c3 * b3))
            real = lower > _CANCELLED * b0
            sums[i, 0, step], sums[i, 1, step] = upper if real else 0.0, lower if real else 0.0


@compiled(inline="always")
def _cubic(t: float) -> tuple[float, float, float, float]:
    """Lagrange's weights for the nodes -1, 0, 1 and 2."""
    inner, outer = t * (t - 1) * (1 / 6), (t + 1) * (t - 2) * 0.5
    return inner * (2 - t), outer * (t - 1), -outer * t, inner * (t + 1)


@compiled_in_place
def _share_out(
    places: np.ndarray,
    start: np.ndarray,
    index: np.ndarray,
    nodes: np.ndarray,
    products: np.ndarray,
    shares: np.ndarray,
) -> None:
    for i in range(len(places)):
        for j in range(np.uint64(start[i]), np.uint64(start[i + 1])):
            if index[j] != places[i]:
                node = int(nodes[j])
                weights = _cubic(nodes[j] - node)
                a, b = products[index[j], 0], products[index[j], 1]
                for offset in range(4):
                    cell = np.uint64(node - 1 + offset)
                    shares[i, 0, cell] += weights[offset] * a
                    shares[i, 1, cell] += weights[offset] * b


@compiled_in_place
def _interpolate(at_nodes: np.ndarray, nodes: np.ndarray, sums: np.ndarray) -> None:
    for i in range(len(nodes)):
        for step in range(nodes.shape[1]):
            node = int(nodes[i, step])
            weights = _cubic(nodes[i, step] - node)
            upper = lower = 0.0
            for offset in range(4):
                upper += weights[offset] * at_nodes[i, 0, node - 1 + offset]
                lower += weights[offset] * at_nodes[i, 1, node - 1 + offset]
            sums[i, 0, step], sums[i, 1, step] = upper if lower > 0 else 0.0, max(lower, 0.0)


@compiled_in_place
def _add_fits(
    sums: np.ndarray, column: np.ndarray, response: np.ndarray, coefficients: np.ndarray, totals: np.ndarray
) -> None:
    rss, trace, cv = totals[0], totals[1], totals[2]
    for i in range(len(column)):
        z, r, upper, lower, found = column[i], response[i], sums[i, 0], sums[i, 1], coefficients[i]
        for step in range(len(found)):
            whole = lower[step] + z * z
            inverse = 1 / whole if whole > 1e-24 else np.nan
            found[step] = (upper[step] + z * r) * inverse
            residual, free = r - z * found[step], lower[step] * inverse
            rss[step] += residual * residual
            trace[step] += z * z * inverse
            cv[step] += (residual / free) ** 2 if free > _INTERPOLATING else np.nan
