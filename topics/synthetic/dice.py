"""Random choices for the example."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

import numpy as np

from gwcore.randomness import generator

Item = TypeVar("Item")


class Dice:
    """Single draws from NumPy are slow, and an example takes tens of thousands, so they are drawn in batches."""

    def __init__(self, seed: int, stream: int) -> None:
        self.generator = generator(seed, stream)
        self._draws = self._batches()

    def _batches(self) -> Iterator[float]:
        while True:
            yield from self.generator.random(4096).tolist()

    def chance(self, probability: float) -> bool:
        return next(self._draws) < probability

    def between(self, least: int, most: int) -> int:
        return least + int(next(self._draws) * (most - least + 1))

    def pick(self, items: Sequence[Item], skew: float = 1.0) -> Item:
        """A `skew` above 1 favours the earlier items."""
        return items[int(next(self._draws) ** skew * len(items))]

    def shuffled(self, items: Sequence[Item]) -> list[Item]:
        return sorted(items, key=lambda _item: next(self._draws))

    def deal(self, weights: np.ndarray, count: int) -> list[int]:
        """`count` positions in random order, each within one of its expected number (systematic sampling).

        Independent draws would bury the planted trends and preferences of so small a corpus in noise.
        """
        points = (np.arange(count) + next(self._draws)) / count
        return self.shuffled(np.searchsorted(np.cumsum(weights)[:-1] / weights.sum(), points, "right").tolist())
