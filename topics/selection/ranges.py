"""Which numbers of topics to try."""

import math
from collections.abc import Sequence

from topics.lda.settings import most_topics

# Up to this many documents, fits are quick enough to try every k.
_SMALL_CORPUS = 1000
_MOST_IN_SMALL = 20
_LADDER = (4, 6, 8, 10, 12, 16, 20, 24, 28, 32)
_FURTHER = 5


def default_range(shape: tuple[int, int]) -> list[int]:
    """For a matrix of this many documents and terms: up to about ⅔ √documents topics."""
    documents = shape[0]
    most = min(max(round(2 / 3 * math.sqrt(documents)), 5), most_topics(shape))
    if documents <= _SMALL_CORPUS:
        return list(range(2, min(most, _MOST_IN_SMALL) + 1))
    return [k for k in _LADDER if k <= most] if most >= _LADDER[2] else list(range(2, most + 1))


def range_beyond(ks: Sequence[int], best: int, most: int) -> tuple[int, ...]:
    """The range to try next when `best` is at an end of the sorted `ks`. It is empty if nothing lies beyond."""
    if len(ks) > 1 and best == ks[-1] < most:
        step = min(max(ks[-1] - ks[-2], math.ceil(best / 8)), most - best)
        return tuple(range(best, min(best + _FURTHER * step, most) + 1, step))
    if len(ks) > 1 and best == ks[0] > 2:
        step = math.ceil((best - 2) / _FURTHER)
        return tuple(range(best, 1, -step))[::-1]
    return ()
