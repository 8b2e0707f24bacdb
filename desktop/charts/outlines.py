"""Polygons as flat arrays of vertices, from which either painter makes its paths."""

import numpy as np
import shapely


def outlines(shapes: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """For each shape its vertices, and whether each vertex starts a ring. Holes wind against their shells."""
    parts, shape_of_part = shapely.get_parts(shapely.orient_polygons(shapes), return_index=True)
    rings, part_of_ring = shapely.get_rings(parts, return_index=True)
    vertices, ring_of_vertex = shapely.get_coordinates(rings, return_index=True)
    starts = np.diff(ring_of_vertex, prepend=-1) != 0
    cuts = np.searchsorted(shape_of_part[part_of_ring][ring_of_vertex], np.arange(1, len(shapes)))
    return list(zip(np.split(vertices, cuts), np.split(starts, cuts), strict=True))[: len(shapes)]
