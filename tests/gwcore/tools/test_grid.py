import geopandas as gpd
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely

import gwcore
from gwcore import InputError


def table(xy, names=("x", "y")):
    random = np.random.default_rng(1)
    frame = pd.DataFrame(xy, columns=list(names))
    return frame.assign(a=random.normal(size=len(xy)), b=random.normal(size=len(xy)))


def scattered(low, high, count=80):
    return np.random.default_rng(0).uniform(low, high, (count, 2))


def squares(crs="EPSG:5070"):
    x, y = np.mgrid[0:6000:1000, 0:5000:1000].reshape(2, -1)
    frame = table(np.column_stack([x, y]) + 500.0)
    return gpd.GeoDataFrame(frame, geometry=shapely.box(x, y, x + 1000, y + 1000), crs=crs)


def test_cells_cover_the_polygons_and_nothing_else():
    layer = squares().drop(index=12)
    cells = gwcore.grid(layer, 500)
    assert len(cells) == 4 * len(layer)
    assert cells.union_all().equals(layer.union_all())
    assert cells.crs == layer.crs


def test_the_gap_between_two_clusters_of_points_stays_empty():
    xy = np.vstack([scattered(0, 1000), scattered(9000, 10000)])
    cells = gwcore.grid(table(xy), crs="planar")
    assert 2500 <= len(cells) < 6000
    np.testing.assert_allclose(cells.area, cells.attrs["cell"] ** 2)
    assert shapely.intersects_xy(cells.union_all(), *xy.T).all()
    assert not shapely.intersects_xy(cells.union_all(), 5000, 5000)


def test_cells_in_degrees_are_square_in_km_at_every_latitude():
    west, south, east, north = gwcore.grid(table(scattered([5, 40], [25, 70]), ("lon", "lat")), 50).bounds.to_numpy().T
    sphere, middle = pyproj.Geod(a=6371008.8, f=0), (south + north) / 2
    np.testing.assert_allclose(sphere.inv(west, middle, east, middle)[2], 50_000, rtol=1e-4)
    np.testing.assert_allclose(sphere.inv(west, south, west, north)[2], 50_000)


@pytest.mark.parametrize(
    ("data", "places", "cell"),
    [
        (squares(), {}, 700),
        (squares(None), {}, 700),
        (squares(), {"coords": ["x", "y"]}, 700),
        (squares().to_crs(4326), {"coords": ["x", "y"], "crs": 5070}, 700),
        (squares().to_crs(4326), {"coords": ["x", "y"]}, 700),
        (squares().to_crs(4326), {}, 0.7),
        (table(scattered(0, 50)), {"coords": ["x", "y"], "crs": "planar"}, 5),
        (table(scattered([45, 5], [50, 12]), ("lat", "lon")), {"coords": ["lat", "lon"]}, 60),
        (table(scattered([-180, -90], [180, 90]), ("lon", "lat")), {"crs": 4326}, 2000),
        (table(scattered([170, -45], [190, -35]), ("lon", "lat")), {"crs": 4326}, 200),
    ],
)
def test_a_model_is_estimated_at_the_centres_of_the_cells(data, places, cell):
    cells = gwcore.grid(data, cell, **places)
    fit = gwcore.regression(data, "b", ["a"], bandwidth=20, at=cells, **places)
    assert not {"distant_targets", "incomplete_targets"} & {caution.code for caution in fit.cautions}
    assert fit.at.geometry.geom_equals(cells.geometry).all()
    centres = gpd.GeoDataFrame(geometry=shapely.centroid(cells.geometry.to_numpy()), crs=cells.crs)
    expected = gwcore.regression(data, "b", ["a"], bandwidth=20, at=centres, **places).at
    assert fit.at["coef_a"].notna().all()
    np.testing.assert_allclose(fit.at["coef_a"], expected["coef_a"])


@pytest.mark.parametrize("cell", [0, -1, np.nan, np.inf, "wide"])
def test_a_cell_needs_a_size(cell):
    with pytest.raises(InputError, match="above 0"):
        gwcore.grid(squares(), cell)


@pytest.mark.parametrize("cell", [1, 1e-300])
def test_too_many_cells_are_refused_with_a_size_that_works(cell):
    with pytest.raises(InputError, match=r"1,000,000 .* 7\.5 or more"):
        gwcore.grid(squares(), cell)
