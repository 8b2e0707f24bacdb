"""The largest and the smallest singular value of very many small designs, from their sums of products.

A search needs them for up to a million systems, where a LAPACK call for each would be most of its time. Each matrix
is made tridiagonal by Householder reflections, and Laguerre's iteration closes in on both ends of its spectrum from
outside, where it cannot miss (Wilkinson 1965). Systems lie side by side, so that each step is one vector operation.
"""

import numpy as np

from gwcore.compilation import compiled_in_place

_LANES = 32
_MOST_STEPS = 200
_SETTLED = 1e-15
_TINY = 1e-150


def extreme_singular_values(products: np.ndarray, terms: int) -> tuple[np.ndarray, np.ndarray]:
    """Of the first `terms` columns, each scaled to length 1. A smallest value below about 1e-8 is a rounding error."""
    systems = np.ascontiguousarray(products).reshape(-1, *products.shape[-2:])
    ends = np.empty((2, len(systems)))
    _find_ends(systems, np.zeros((terms, terms, _LANES)), np.zeros((2, terms, _LANES)), np.zeros((7, _LANES)), ends)
    largest, smallest = np.sqrt(np.maximum(ends, 0)).reshape(2, *products.shape[:-2])
    return largest, smallest


@compiled_in_place
def _find_ends(systems: np.ndarray, tile: np.ndarray, vectors: np.ndarray, work: np.ndarray, ends: np.ndarray) -> None:
    terms, scale = len(tile), vectors[0]
    for first in range(0, len(systems), _LANES):
        for lane in range(_LANES):
            system = systems[min(first + lane, len(systems) - 1)]
            for a in range(terms):
                scale[a, lane] = 1 / np.sqrt(system[a, a]) if system[a, a] > 0 else 0.0
                for b in range(a + 1):
                    tile[a, b, lane] = system[a, b] * scale[a, lane] * scale[b, lane]
        _tridiagonalise(tile, vectors, work)
        for end in range(2):
            # The eigenvalues are not negative, and add up to the number of terms at most.
            _close_in(tile, 0.0 if end else float(terms), 1.0 if end else -1.0, work)
            for lane in range(min(_LANES, len(systems) - first)):
                ends[end, first + lane] = work[0, lane]


@compiled_in_place
def _tridiagonalise(tile: np.ndarray, vectors: np.ndarray, work: np.ndarray) -> None:
    """On the lower triangles, from the last row up. The entries beside the diagonal are left as their squares."""
    normal, image, square, product = vectors[0], vectors[1], work[0], work[1]
    lanes = len(square)
    for k in range(len(tile) - 1, 0, -1):
        for lane in range(lanes):
            square[lane] = product[lane] = 0.0
        for a in range(k):
            for lane in range(lanes):
                normal[a, lane], image[a, lane] = tile[k, a, lane], 0.0
                square[lane] += tile[k, a, lane] ** 2
        for lane in range(lanes):
            length, last = np.sqrt(square[lane]), normal[k - 1, lane]
            tile[k, k - 1, lane], normal[k - 1, lane] = square[lane], last + np.copysign(length, last)
            square[lane] = 1 / (length * (length + abs(last))) if length > _TINY else 0.0
        for a in range(k):
            for b in range(k):
                entry = tile[max(a, b), min(a, b)]
                for lane in range(lanes):
                    image[a, lane] += entry[lane] * normal[b, lane] * square[lane]
            for lane in range(lanes):
                product[lane] += image[a, lane] * normal[a, lane] * square[lane] / 2
        for a in range(k):
            for lane in range(lanes):
                image[a, lane] -= product[lane] * normal[a, lane]
            for b in range(a + 1):
                for lane in range(lanes):
                    tile[a, b, lane] -= normal[a, lane] * image[b, lane] + image[a, lane] * normal[b, lane]


@compiled_in_place
def _close_in(tile: np.ndarray, start: float, direction: float, work: np.ndarray) -> None:
    """Move `work[0]` from `start` to the first eigenvalue in that `direction`.

    The pivots of the shifted matrix multiply to its determinant, so their logarithmic derivatives add up to Σ 1/d and
    Σ 1/d² over the distances d to the eigenvalues. A pivot that is not positive says that the end has been reached.
    """
    shift, inverse, slope, bend, first, second, least = work[0], work[1], work[2], work[3], work[4], work[5], work[6]
    terms, lanes = len(tile), len(shift)
    for lane in range(lanes):
        shift[lane] = start
    for _step in range(_MOST_STEPS):
        for lane in range(lanes):
            inverse[lane] = slope[lane] = bend[lane] = first[lane] = second[lane] = 0.0
            least[lane] = 1.0
        for k in range(terms):
            diagonal, beside = tile[k, k], tile[k, max(k - 1, 0)]
            for lane in range(lanes):
                carried = beside[lane] * inverse[lane]
                pivot = direction * (diagonal[lane] - shift[lane]) - carried
                least[lane], inverse[lane] = min(least[lane], pivot), 1 / max(pivot, _TINY)
                bend[lane] = carried * (bend[lane] + 2 * slope[lane] ** 2) * inverse[lane]
                slope[lane] = (1 + carried * slope[lane]) * inverse[lane]
                first[lane] += slope[lane]
                second[lane] += slope[lane] ** 2 + bend[lane]
        moving = False
        for lane in range(lanes):
            spread = np.sqrt(max((terms - 1) * (terms * second[lane] - first[lane] ** 2), 0.0))
            step = terms / (first[lane] + spread) if least[lane] > _TINY else 0.0
            step = step if step > _SETTLED * shift[lane] else 0.0
            shift[lane] += direction * step
            moving |= step > 0
        if not moving:
            return
