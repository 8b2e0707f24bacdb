"""Finds neighbours from outlines or distances. A pair (i, j) says that j is a neighbour of i."""

from collections.abc import Iterable

import numpy as np
import shapely

from gwcore.engine.neighbours import TIE
from gwcore.engine.space import Space
from gwcore.errors import InputError
from gwcore.progress import Progress
from gwcore.threads import in_blocks
from gwcore.translation import _

MOST_LINKS = 10_000_000

_SHAPES_A_BLOCK = 128


def are_polygons(shapes: np.ndarray) -> bool:
    return bool(((shapely.get_dimensions(shapes) == 2) & ~shapely.is_empty(shapes)).any())


def touching(shapes: np.ndarray, progress: Progress, *, corners: bool) -> np.ndarray:
    """Shapes that overlap or share a line or, with `corners`, so much as a point."""
    tree = shapely.STRtree(shapes)

    def pairs(rows: slice) -> np.ndarray:
        found = tree.query(shapes[rows], predicate="intersects")
        found[0] += rows.start
        found = found[:, found[0] < found[1]]
        if not corners:
            # One character for each pairing of interior, boundary and exterior: the dimension of what they share.
            shared = shapely.relate(*shapes[found]).astype("U9").view("U1").reshape(-1, 9)[:, [0, 1, 3, 4]]
            found = found[:, np.isin(shared, ["1", "2"]).any(axis=1)]
        return np.hstack([found, found[::-1]])

    return _gathered(in_blocks(pairs, len(shapes), _SHAPES_A_BLOCK, progress))


def nearest(space: Space, places: np.ndarray, count: int, precedence: np.ndarray, progress: Progress) -> np.ndarray:
    """The `count` nearest others of each of the `places`. Ties go to the lower `precedence`."""
    _refuse_too_many(len(places) * count)
    found = []
    for block in space.nearest(places, count + 1):
        owner = np.repeat(np.arange(len(block.places)), np.diff(block.start))
        edge = block.ranked(np.array([count + 1]))[owner, 0]
        ring = np.select(
            [block.index == block.places[owner], block.distance < edge * (1 - TIE), block.distance <= edge * (1 + TIE)],
            [3, 0, 1],
            2,
        )
        order = np.lexsort([precedence[block.index], ring, owner])
        chosen = order[(block.start[:-1, None] + np.arange(count)).ravel()]
        found.append(np.stack([block.places[owner[chosen]], block.index[chosen]]))
        progress.advance(len(block.places))
    return _gathered(found)


def within(space: Space, distance: float, progress: Progress) -> np.ndarray:
    def pairs() -> Iterable[np.ndarray]:
        for block in space.within(space.places, np.full(space.size, distance)):
            found = np.stack([np.repeat(block.places, np.diff(block.start)), block.index])
            yield found[:, (found[0] != found[1]) & (block.distance <= distance * (1 + TIE))]
            progress.advance(len(block.places))

    return _gathered(pairs())


def _gathered(blocks: Iterable[np.ndarray]) -> np.ndarray:
    kept, count = [], 0
    for block in blocks:
        count += block.shape[1]
        _refuse_too_many(count)
        kept.append(block.astype(np.int32))
    return np.hstack(kept)


def _refuse_too_many(count: int) -> None:
    if count > MOST_LINKS:
        message = _("These neighbours make more than {limit:,} links. Use fewer neighbours or a shorter distance.")
        raise InputError(message.format(limit=MOST_LINKS))
