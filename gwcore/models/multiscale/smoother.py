"""The smoother of one term, A[i, j] = w_ij z_j / Σ_l w_il z_l², as a product that BLAS can do.

Consecutive places share most of their neighbours, so a run of them is a dense tile over those neighbours. Well inside
a wide window the weights are smooth, and that part of a tile is the product of two thin matrices, to rounding.
"""

from dataclasses import dataclass

import numpy as np

from gwcore.engine.space import Space
from gwcore.engine.weighting import Weighting
from gwcore.models.multiscale.terms import GLOBAL
from gwcore.progress import Progress
from gwcore.threads import in_blocks, in_parallel

_WIDE = 512
_PROBES = 48
_MOST_RANK = 40
# As shares of a place's largest weight: what a thin product may miss, and what is left out altogether.
_THIN_ERROR = 1e-11
_NEGLIGIBLE = 1e-18
# The weighted mean of z² below which a window holds only rounding errors.
_EMPTY = 1e-24


@dataclass(frozen=True, eq=False)
class _Tile:
    """`dense` over the data rows `reached`, plus `left` times `right` over all rows."""

    reached: np.ndarray | slice
    dense: np.ndarray
    left: np.ndarray
    right: np.ndarray
    failed: np.ndarray

    @property
    def size(self) -> int:
        return self.dense.nbytes + self.right.nbytes

    def in_precision(self, dtype: np.dtype) -> "_Tile":
        if dtype == self.dense.dtype:
            return self
        # Subnormal numbers are slow.
        dense = np.where(np.abs(self.dense) > _NEGLIGIBLE, self.dense, 0).astype(dtype)
        return _Tile(self.reached, dense, self.left.astype(dtype), self.right.astype(dtype), self.failed)


class Smoother:
    """Keeps its tiles while they fit in `room` bytes, and builds the rest anew for each product.

    `failed` marks the places whose window holds nothing to estimate from. Their rows are 0.
    """

    def __init__(self, space: Space, weighting: Weighting, column: np.ndarray, room: float, progress: Progress) -> None:
        self._space, self._weighting, self._column, self._progress = space, weighting, column, progress
        self.places = len(space.anchors)
        self.failed = np.zeros(self.places, bool)
        self.size = 0
        self._tiles: list[_Tile | None] = []
        if weighting.bandwidth == GLOBAL:
            self._height = self.places
            factors = np.ones((self.places, 1)), column[None] / (column**2).sum()
            self._tiles.append(_Tile(slice(0), np.empty((self.places, 0)), *factors, self.failed))
            progress.advance(self.places)
            return
        self._height = 128 if weighting.width(space) > _WIDE else 64
        for number, tile in enumerate(in_blocks(self._tile, self.places, self._height, progress)):
            self.failed[self._rows(number)] = tile.failed
            fits = self.size + tile.size <= room
            self._tiles.append(tile if fits else None)
            self.size += tile.size * fits

    def apply(self, values: np.ndarray, out: np.ndarray) -> np.ndarray:
        """Smooth each column of `values` into `out`."""
        for number, kept in enumerate(self._tiles):
            self._progress.check()
            rows = self._rows(number)
            tile = (kept or self._tile(rows)).in_precision(values.dtype)
            reached = values[tile.reached] if isinstance(tile.reached, slice) else values.take(tile.reached, axis=0)
            np.matmul(tile.dense, reached, out=out[rows])
            if len(tile.right):
                out[rows] += tile.left @ (tile.right @ values)
        return out

    def convert(self, dtype: np.dtype) -> int:
        """Change the kept tiles' precision for good, one by one so that no copy is held. Returns the bytes saved."""
        for number, tile in enumerate(self._tiles):
            self._tiles[number] = tile and tile.in_precision(dtype)
        before, self.size = self.size, sum(tile.size for tile in self._tiles if tile)
        return before - self.size

    def keep_more(self, dtype: np.dtype, room: float) -> float:
        """Spend some more bytes on tiles that were not kept, and return those left over."""
        missing = [number for number, tile in enumerate(self._tiles) if tile is None and room > 0]
        built = in_parallel(lambda number: self._tile(self._rows(number)).in_precision(dtype), missing, self._progress)
        for number, tile in zip(missing, built, strict=True):
            if tile.size > room:
                return 0
            self._tiles[number], self.size, room = tile, self.size + tile.size, room - tile.size
        return room

    def _rows(self, number: int) -> slice:
        return slice(number * self._height, min((number + 1) * self._height, self.places))

    def _tile(self, rows: slice) -> _Tile:
        reached, weights = self._weights(rows)
        column = self._column[reached]
        totals = weights @ column**2
        failed = totals <= _EMPTY * weights.sum(axis=1)
        scales = np.where(failed, 0, 1 / np.where(failed, 1, totals))[:, None]
        left, right = np.empty((len(weights), 0)), np.empty((0, self._space.size))
        inside = weights.all(axis=0)
        if inside.sum() >= _WIDE and (thin := _thin_product(weights[:, inside])):
            left, right = thin[0] * scales, np.zeros((len(thin[1]), self._space.size))
            right[:, reached[inside]] = thin[1] * column[inside]
            reached, weights, column = reached[~inside], weights[:, ~inside], column[~inside]
        dense = np.ascontiguousarray(weights * scales * column)
        if len(reached) and reached[-1] - reached[0] == len(reached) - 1:
            return _Tile(slice(reached[0], reached[-1] + 1), dense, left, right, failed)
        return _Tile(reached, dense, left, right, failed)

    def _weights(self, rows: slice) -> tuple[np.ndarray, np.ndarray]:
        """The data rows that these places reach, and their weights, scaled so that each place's largest is 1."""
        blocks = list(self._weighting.blocks(self._space, np.arange(rows.start, rows.stop)))
        touched = np.zeros(self._space.size, bool)
        for block in blocks:
            touched[block.index] = True
        reached, position = np.flatnonzero(touched), np.cumsum(touched) - 1
        weights = np.zeros((rows.stop - rows.start, len(reached)))
        for block in blocks:
            weights[np.repeat(block.places - rows.start, np.diff(block.start)), position[block.index]] = block.weight
        weights /= weights.max(axis=1, keepdims=True, initial=1e-300)
        matters = weights.max(axis=0) > _NEGLIGIBLE
        return reached[matters], weights[:, matters]


def _thin_product(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
    """Two factors of low rank, if sums of groups of its columns span them all."""
    probes = np.add.reduceat(matrix, np.arange(_PROBES) * matrix.shape[1] // _PROBES, axis=1)
    vectors, values, _rows = np.linalg.svd(probes, full_matrices=False)
    left = vectors[:, values > 1e-14 * values[0]]
    if left.shape[1] > _MOST_RANK:
        return None
    right = left.T @ matrix
    return (left, right) if np.abs(left @ right - matrix).max() <= _THIN_ERROR else None
