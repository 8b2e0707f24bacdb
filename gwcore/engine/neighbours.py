"""The neighbours of a block of places, as the engine passes them around."""

from dataclasses import dataclass

import numpy as np

# Distances this close, relatively, are tied. Without it, rounding would decide who is inside a window on a lattice,
# and differently in metres and in kilometres.
TIE = 1e-9

# A block is closed once it holds this many neighbours, so it never holds more than this plus one neighbourhood.
BLOCK_PAIRS = 1 << 16


@dataclass(frozen=True)
class Neighbours:
    """The neighbours of `places[i]` are the data rows `index[start[i]:start[i + 1]]`, each at its `distance`."""

    places: np.ndarray
    start: np.ndarray
    index: np.ndarray
    distance: np.ndarray

    def ranked(self, ranks: np.ndarray) -> np.ndarray:
        """For each place, its distances to the neighbours of these ranks, counted from 1."""
        return self.distance[self.start[:-1, None] + (ranks - 1)]

    def part(self, first: int, stop: int) -> "Neighbours":
        """The same for a run of the places."""
        start = self.start[first : stop + 1]
        pairs = slice(start[0], start[-1])
        return Neighbours(self.places[first:stop], start - start[0], self.index[pairs], self.distance[pairs])

    def only(self, kept: np.ndarray) -> "Neighbours":
        """The same places, with the pairs that are `kept`."""
        pairs = np.flatnonzero(kept)
        return Neighbours(self.places, np.searchsorted(pairs, self.start), self.index[pairs], self.distance[pairs])

    def without(self, rows: np.ndarray) -> "Neighbours":
        """The same places, each without its one of these data `rows`."""
        return self.only(self.index != np.repeat(rows, np.diff(self.start)))
