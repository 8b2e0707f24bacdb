"""Fuzzy c-means (Bezdek 1981) with the neighbourhood effect of Mason and Jacobson (2007), from many starts at once."""

from dataclasses import dataclass

import numpy as np

from gwcore.models.clustering.interaction import Interaction
from gwcore.progress import Progress

TOLERANCE = 1e-9
MOST_ROUNDS = 5000
# One search advances the progress by this much.
PROGRESS_UNITS = 100


@dataclass(frozen=True, eq=False)
class Partition:
    """`memberships` and the squared `distances` from the `centres` are clusters × rows."""

    centres: np.ndarray
    memberships: np.ndarray
    distances: np.ndarray
    objective: float
    rounds: int
    converged: bool


@dataclass(frozen=True, eq=False)
class Clusterer:
    """`columns` are variables × rows. Without an `interaction`, this is plain fuzzy c-means."""

    columns: np.ndarray
    fuzziness: float
    own_weight: float
    interaction: Interaction | None

    def best_of(self, starts: np.ndarray, progress: Progress) -> Partition:
        """The partition with the least objective, given starts × clusters × variables.

        The starts advance together, so that one pass over the pairs of places serves them all.
        """
        centres, previous, done = starts, np.array(np.inf), 0
        ended: list[Partition] = []
        for rounds in range(1, MOST_ROUNDS + 1):
            memberships = self._memberships(centres)
            centres = self._centres(memberships, centres)
            moved = abs(memberships - previous).max(axis=(1, 2))
            going = (moved >= TOLERANCE) & (rounds < MOST_ROUNDS)
            for run in np.flatnonzero(~going):
                ended.append(self._partition(centres[run], memberships[run], rounds, moved[run] < TOLERANCE))
                ended = [min(ended, key=lambda partition: partition.objective)]
            if not going.any():
                break
            centres, previous = centres[going], memberships[going]
            # The changes shrink geometrically, so their logarithm tells how far the search has come.
            gained = max(int(PROGRESS_UNITS * np.log(min(moved.max(), 1)) / np.log(TOLERANCE)) - done, 0)
            progress.advance(gained)
            done += gained
        progress.advance(PROGRESS_UNITS - done)
        return ended[0]

    def _distances(self, centres: np.ndarray) -> np.ndarray:
        squares = np.zeros((*centres.shape[:-1], self.columns.shape[1]))
        for variable, column in enumerate(self.columns):
            squares += (column - centres[..., variable, None]) ** 2
        return squares

    def _memberships(self, centres: np.ndarray) -> np.ndarray:
        distances = self._distances(centres)
        # Relative to the nearest centre, no power overflows, and a row that sits on a centre belongs to it alone.
        nearest = distances.min(axis=1, keepdims=True)
        own = np.divide(nearest, distances, out=np.ones(distances.shape), where=distances > 0)
        own **= 1 / (self.fuzziness - 1)
        own /= own.sum(axis=1, keepdims=True)
        if self.interaction is None:
            return own
        around = self.interaction.average(own.reshape(-1, own.shape[2])).reshape(own.shape)
        return self.own_weight * own + (1 - self.own_weight) * around

    def _centres(self, memberships: np.ndarray, before: np.ndarray) -> np.ndarray:
        """A cluster with no members at all stays where it was."""
        weights = memberships**self.fuzziness
        totals = weights.sum(axis=2, keepdims=True)
        return np.divide(np.einsum("rki,vi->rkv", weights, self.columns), totals, out=before.copy(), where=totals > 0)

    def _partition(self, centres: np.ndarray, memberships: np.ndarray, rounds: int, converged: bool) -> Partition:
        order = np.lexsort(centres.T[::-1])
        centres, memberships = centres[order], memberships[order]
        distances = self._distances(centres)
        objective = float((memberships**self.fuzziness * distances).sum())
        return Partition(centres, memberships, distances, objective, rounds, bool(converged))
