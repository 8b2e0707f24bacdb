import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from gwcore.engine.kernels import KERNELS
from gwcore.engine.neighbours import BLOCK_PAIRS
from gwcore.engine.space import MatrixSpace, PointSpace
from gwcore.engine.tree import curve_positions
from gwcore.engine.weighting import Weighting
from tests.gwcore.engine import twins

POINTS = np.random.default_rng(0).uniform(-80, 80, (300, 2))


def weights_of(space, kernel, bandwidth, fixed=False):
    return twins.dense(Weighting(KERNELS[kernel], bandwidth, fixed).blocks(space, space.places), space.size)


def spaces():
    for power, rotation in [(2, 0), (1, 0.4), (0.5, 1), (3.5, -2), (np.inf, 0.3)]:
        yield PointSpace(POINTS, power=power, rotation=rotation), twins.minkowski(POINTS, POINTS, power, rotation)
    globe = POINTS * [2.2, 1.1]
    yield PointSpace(globe, geographic=True), twins.haversine(globe, globe)
    others = POINTS[:40] * 3 + 1
    yield PointSpace(POINTS).seen_from(others), twins.minkowski(others, POINTS)
    minutes = np.random.default_rng(1).integers(1, 60, (300, 300)) * (1 - np.eye(300))
    rows = np.random.default_rng(2).permutation(300)[:280]
    yield MatrixSpace(minutes, rows), minutes[np.ix_(rows, rows)]


@pytest.mark.parametrize("kernel", twins.KERNEL_NAMES)
def test_weights_follow_their_definition_in_every_space(kernel):
    for space, distances in spaces():
        for bandwidth, fixed in [(2, False), (37, False), (space.size, False), (450, False), (distances.mean(), True)]:
            expected = twins.weights(distances, kernel, bandwidth, fixed)
            assert_allclose(weights_of(space, kernel, bandwidth, fixed), expected, atol=1e-10)


@given(
    cells=st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=2, max_size=120),
    count=st.integers(1, 130),
    kernel=st.sampled_from(twins.KERNEL_NAMES),
    spacing=st.sampled_from([1, 0.1, 30.48]),
)
def test_ties_and_coincident_points_on_a_lattice_do_not_depend_on_rounding(cells, count, kernel, spacing):
    cells = np.array(cells, float)
    expected = twins.weights(twins.minkowski(cells, cells), kernel, count)
    assert_allclose(weights_of(PointSpace(cells * spacing + 1000.3), kernel, count), expected, atol=1e-9)


def test_neighbours_come_in_order_from_tight_clusters_and_far_outliers():
    points = np.vstack([POINTS * 1e-6, POINTS + 1e4, [[1e9, 0]]])
    space = PointSpace(points)
    found = np.vstack([each.ranked(np.arange(1, 401)) for each in space.nearest(space.places, 400, ordered=True)])
    assert_allclose(found, np.sort(twins.minkowski(points, points), axis=1)[:, :400])


def test_blocks_stay_bounded_when_every_point_is_a_neighbour():
    space = PointSpace(np.random.default_rng(0).random((1500, 2)))
    sizes = [len(block.index) for block in Weighting(KERNELS["gaussian"], 1.0, True).blocks(space, space.places)]
    assert sum(sizes) == 1500**2
    assert max(sizes) <= BLOCK_PAIRS + 1500


def test_the_diameter_is_the_largest_distance():
    for space, distances in spaces():
        if len(space.anchors) == space.size:
            assert space.diameter == pytest.approx(distances.max())
    many = np.vstack([np.random.default_rng(0).random((3000, 2)), [[-1, -1], [2, 3]]])
    assert PointSpace(many).diameter == pytest.approx(5)


def test_the_curve_steps_from_each_cell_to_an_adjacent_one():
    cells = np.indices((16, 16)).reshape(2, -1).T.astype(float)
    path = cells[np.argsort(curve_positions(cells))]
    assert_array_equal(np.abs(np.diff(path, axis=0)).sum(axis=1), 1)
