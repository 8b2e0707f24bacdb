import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import gwcore
from gwcore import InputError
from tests.gwcore.engine import twins
from tests.gwcore.models.simulated import PLANE, surfaces


def places(frame):
    return frame[["east", "north"]].to_numpy()


@pytest.mark.parametrize(("power", "rotation"), [(2, 0), (1, 0.4), (0.5, 0), (3, -1), (np.inf, 0.7)])
def test_minkowski_distances_to_own_and_other_places(power, rotation):
    frame, other = surfaces(300), surfaces(7, seed=1)
    for to in (None, other):
        found = gwcore.distance_matrix(frame, to, minkowski=power, rotate=rotation, **PLANE)
        expected = twins.minkowski(places(frame), places(frame if to is None else to), power, rotation)
        assert_allclose(found.matrix, expected, rtol=1e-10)


def test_great_circles_reach_a_layer_in_another_system():
    here, there = np.random.default_rng(0).uniform([-170, -70], [170, 70], (2, 20, 2))
    layer = gpd.GeoDataFrame(geometry=gpd.points_from_xy(*there.T), crs=4326).to_crs(3857)
    found = gwcore.distance_matrix(pd.DataFrame(here, columns=["lon", "lat"]), layer, crs=4326)
    assert_allclose(found.matrix, twins.haversine(here, there), rtol=1e-9)
    assert (found.unit, found.metric) == ("km", "great_circle")


def test_the_summaries_count_each_pair_once():
    frame = surfaces(60)
    found, truth = gwcore.distance_matrix(frame, **PLANE), twins.minkowski(places(frame), places(frame))
    pairs = truth[np.triu_indices(60, 1)]
    assert found.statistics["distance_median"] == pytest.approx(np.median(pairs))
    for row in found.histogram.itertuples():
        assert row.pairs == ((pairs >= row.low) & (pairs < row.high)).sum()
    assert found.histogram["pairs"].sum() == len(pairs)
    for _, (neighbours, least, _median, most) in found.reach.iterrows():
        assert (truth <= most * (1 + 1e-12)).sum(axis=1).min() == neighbours
        assert (truth <= least * (1 + 1e-12)).sum(axis=1).max() == neighbours


def test_rows_keep_their_order_and_get_distinct_names():
    names = ["Ashby", "Brook", "Ashby", None, "Derry", "Elgin", "Frome"]
    frame = pd.DataFrame({"town": names, "east": [0, np.nan, 3, 6, 7, 8, 9], "north": [0, 0, 4, 8, 0, 0, 0]})
    table = gwcore.distance_matrix(frame.set_axis(range(7, 0, -1)), **PLANE).labelled()
    assert table.index[:4].tolist() == table.columns[:4].tolist() == ["Ashby (1)", "Brook", "Ashby (3)", "4"]
    assert_allclose(table.iloc[0], [0, np.nan, 5, 10, 7, 8, 9])


def test_too_large_a_matrix_is_refused():
    with pytest.raises(InputError, match=r"5,001 × 5,001 .* 25,000,000"):
        gwcore.distance_matrix(surfaces(5001), **PLANE)
    assert gwcore.distance_matrix(surfaces(5001), surfaces(1), **PLANE).matrix.shape == (5001, 1)
