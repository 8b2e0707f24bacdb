"""The weights of scalable regression: a polynomial in one base kernel over the nearest few, and a floor under all."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from gwcore.engine.neighbours import TIE, Neighbours
from gwcore.engine.space import Space
from gwcore.engine.weighting import Block, Weighting


@dataclass(frozen=True, kw_only=True)
class Polynomial(Weighting):
    """Its blocks hold the weights of the `bandwidth` nearest rows, without the `penalty` that every row adds.

    `rows` are the data rows' positions in the caller's table, which settle ties.
    """

    base: float
    degree: int
    rows: np.ndarray = field(compare=False)
    scale: float = 1.0
    penalty: float = 0.0

    def width(self, space: Space) -> float:
        return self.bandwidth

    def blocks(self, space: Space, places: np.ndarray) -> Iterator[Block]:
        shares = self.shares(self.scale)
        for near, powers in self.powers(space, places):
            yield Block(near.places, near.start, near.index, np.einsum("p,pj->j", shares, powers))

    def shares(self, scale: float) -> np.ndarray:
        logarithms = np.arange(self.degree + 1) * np.log(scale)
        shares = np.exp(logarithms - logarithms.max())
        return np.asarray(shares / shares.sum())

    def powers(self, space: Space, places: np.ndarray) -> Iterator[tuple[Neighbours, np.ndarray]]:
        """The neighbours, with a row of weights for each term of the polynomial."""
        exponents = np.append(0, 2 ** (self.degree / 2 - np.arange(1, self.degree + 1)))
        for found in space.nearest(places, int(self.bandwidth)):
            near = self._without_ties(found, space)
            yield near, np.exp(-exponents[:, None] * (near.distance / self.base) ** self.kernel.power)

    def _without_ties(self, found: Neighbours, space: Space) -> Neighbours:
        count, sizes = int(self.bandwidth), np.diff(found.start)
        if (sizes == count).all():
            return found
        place = np.repeat(np.arange(len(sizes)), sizes)
        radius = found.ranked(np.array([count]))[place, 0]
        sure = (found.distance < radius * (1 - TIE)) | (found.index == space.own[found.places][place])
        order = np.lexsort([np.where(sure, -1, self.rows[found.index]), place])
        kept = order[(found.start[:-1, None] + np.arange(count)).ravel()]
        return Neighbours(found.places, np.arange(len(sizes) + 1) * count, found.index[kept], found.distance[kept])


class Pooled:
    """The moments of all rows with equal weight, about any origin."""

    def __init__(self, columns: np.ndarray) -> None:
        self._size, self._means = len(columns), columns.mean(axis=0)
        self._central = np.einsum("ia,ib->ab", columns - self._means, columns - self._means)

    def about(self, origins: np.ndarray) -> np.ndarray:
        offsets = self._means - origins
        return np.asarray(self._central + self._size * offsets[:, :, None] * offsets[:, None, :])

    def squares(self, origins: np.ndarray, loadings: np.ndarray) -> np.ndarray:
        """Σ (l·(z - origin))² over all rows z, for each place and each of its `loadings` l."""
        terms = loadings.shape[2]
        at_mean = np.einsum("ira,ia->ir", loadings, (self._means - origins)[:, :terms])
        around = np.einsum("ira,ira->ir", loadings @ self._central[:terms, :terms], loadings)
        return np.asarray(around + self._size * at_mean**2)
