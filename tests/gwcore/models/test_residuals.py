"""Moran's I of the residuals, and models on a table that has distances but no coordinates."""

import geopandas as gpd
import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose

import gwcore
from tests.gwcore.engine import twins
from tests.gwcore.models.simulated import PLANE, outcomes, surfaces


def morans_i(values, neighbours):
    z, weights = values - values.mean(), neighbours / neighbours.sum(axis=1, keepdims=True)
    return z @ weights @ z / (z @ z)


def distances(frame):
    return twins.minkowski(*[frame[["east", "north"]].to_numpy()] * 2)


def nearest_four(frame):
    ranks = distances(frame).argsort(axis=1).argsort(axis=1)
    return (ranks > 0) & (ranks <= 4)


def test_a_local_model_absorbs_the_pattern_that_the_global_one_leaves():
    frame = surfaces().eval("y = y + north / 500")
    fit = gwcore.regression(frame, "y", ["a", "b"], **PLANE, moran=True)
    tests = fit.statistics["moran"]
    assert tests["neighbours"] == "knn:4"
    assert tests["local"]["statistic"] == pytest.approx(morans_i(fit.local["residual"].to_numpy(), nearest_four(frame)))
    design = np.column_stack([np.ones(len(frame)), frame[["a", "b"]]])
    residuals = frame["y"].to_numpy() - design @ np.linalg.lstsq(design, frame["y"])[0]
    assert tests["global"]["statistic"] == pytest.approx(morans_i(residuals, nearest_four(frame)))
    assert tests["global"]["p"] < 0.05 < tests["local"]["p"]
    assert "The global model leaves a spatial pattern" in fit.summary()


@pytest.mark.parametrize(("side", "rule"), [(1, "queen"), (0.5, "knn:4")])
def test_counts_on_polygons_use_deviance_residuals_among_those_that_touch(side, rule):
    frame = outcomes(100)
    frame["east"], frame["north"] = east, north = np.divmod(np.arange(100), 10)
    layer = gpd.GeoDataFrame(frame[["poisson", "a"]], geometry=shapely.box(east, north, east + side, north + side))
    fit = gwcore.regression(layer, "poisson", ["a"], crs="planar", family="poisson", bandwidth=50, moran=True)
    assert fit.statistics["moran"]["neighbours"] == rule
    if rule == "queen":
        residuals = (fit.local["std_residual"] * np.sqrt(1 - fit.local["leverage"])).to_numpy()
        touching = (distances(frame) > 0) & (distances(frame) < 1.5)
        assert fit.statistics["moran"]["local"]["statistic"] == pytest.approx(morans_i(residuals, touching))


def test_own_distances_need_no_coordinates():
    frame = surfaces(80)
    frame.loc[5, "a"] = np.nan
    placed = gwcore.regression(frame, "y", ["a", "b"], **PLANE, moran=True)
    bare = gwcore.regression(frame[["y", "a", "b"]], "y", ["a", "b"], distances=distances(frame), moran=True)
    assert bare.local.geometry.is_empty.all()
    assert_allclose(bare.local["t_a"], placed.local["t_a"], rtol=1e-9)
    assert bare.statistics["moran"]["local"] == pytest.approx(placed.statistics["moran"]["local"])
