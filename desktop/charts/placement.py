"""Puts labels beside their points so that none overlap. It works in the device's pixels, for any painter."""

from dataclasses import dataclass

import numpy as np

_DIAGONAL = 0.5**0.5
_DIRECTIONS = np.array(
    [(1, 0), (-1, 0), (0, 1), (0, -1), *((x * _DIAGONAL, y * _DIAGONAL) for y in (1, -1) for x in (1, -1))]
)
# How far from the point's edge to try, in heights of the label. Beyond the first a line leads back.
_RINGS = np.array([0.12, 0.9, 1.9, 3.0])
_MOST_LABELS = 250


@dataclass(frozen=True)
class Placed:
    index: int
    centre: np.ndarray
    #: The two ends of the line from the point, if the label had to move away.
    leader: np.ndarray | None


def place_labels(anchors: np.ndarray, radii: np.ndarray, sizes: np.ndarray, frame: np.ndarray) -> list[Placed]:
    """Greedily, in the order given. `sizes` are widths and heights; `frame` is the lowest and the highest corner."""
    visible = np.flatnonzero(((anchors >= frame[0]) & (anchors <= frame[1])).all(axis=1))[:_MOST_LABELS]
    taken = np.empty((0, 4))
    placed = []
    for index in visible:
        half = sizes[index] / 2
        gaps = radii[index] + _RINGS * sizes[index, 1]
        near_ends = (anchors[index] + gaps[:, None, None] * _DIRECTIONS).reshape(-1, 2)
        centres = near_ends + np.tile(np.sign(_DIRECTIONS) * half, (len(_RINGS), 1))
        free = ((centres - half >= frame[0]) & (centres + half <= frame[1])).all(axis=1)
        free &= ~(np.abs(centres[:, None] - taken[:, :2]) < half + taken[:, 2:]).all(axis=2).any(axis=1)
        if not free.any():
            continue
        beyond = np.maximum(np.abs(centres[:, None] - anchors[visible]) - half, 0)
        covered = (np.hypot(beyond[..., 0], beyond[..., 1]) < radii[visible]).sum(axis=1)
        best = int(np.argmin(np.where(free, covered, np.inf)))
        taken = np.vstack([taken, [*centres[best], *half]])
        ring, direction = divmod(best, len(_DIRECTIONS))
        leader = np.array([anchors[index] + radii[index] * _DIRECTIONS[direction], near_ends[best]]) if ring else None
        placed.append(Placed(int(index), centres[best], leader))
    return placed


def arrow_heads(ends: np.ndarray, length: float) -> np.ndarray:
    """The three corners of a head for each row of start and end, in pixels."""
    tips, along = ends[:, 2:], ends[:, 2:] - ends[:, :2]
    along = length * along / np.maximum(np.hypot(*along.T), 1e-9)[:, None]
    across = 0.36 * np.column_stack([-along[:, 1], along[:, 0]])
    return np.stack([tips, tips - along + across, tips - along - across], axis=1)
