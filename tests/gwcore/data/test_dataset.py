import json
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest

import gwcore
from gwcore.data.dataset import NoPlaces, as_dataset

EXAMPLES = files("resources") / "examples"


def test_the_example_joins_to_its_counties():
    data = gwcore.load(EXAMPLES / "lung_cancer.csv", geometry=EXAMPLES / "atlantic_counties.gpkg", key="fips")
    assert (len(data.frame), data.places.crs, data.cautions, len(data.unmatched)) == (666, "EPSG:5070", (), 0)
    # The table's own coordinates are county centres from another source.
    assert np.median(np.hypot(*(data.places.xy - data.frame[["x", "y"]].to_numpy()).T)) < 2000
    assert json.loads(json.dumps(data.scalars()))["located"] == 666
    assert "666 rows" in data.summary()


def test_a_table_without_places_is_handed_back(tmp_path):
    (tmp_path / "a.csv").write_text("a,b\n1,2\n", encoding="utf-8")
    with pytest.raises(NoPlaces) as error:
        gwcore.load(tmp_path / "a.csv")
    assert error.value.frame.to_dict("list") == {"a": [1], "b": [2]}
    with pytest.raises(gwcore.InputError, match="Choose the layer"):
        gwcore.load(tmp_path / "a.csv", key="a")


def test_shapes_may_be_a_column_of_text(squares, tmp_path):
    squares.to_csv(tmp_path / "a.csv", index=False)
    data = gwcore.load(tmp_path / "a.csv", crs=32630)
    assert data.frame.geometry.geom_equals(squares.geometry).all()


def test_the_caller_s_frame_and_index_are_kept():
    frame = pd.DataFrame({"x": [1e3, np.nan, 3e3], "y": 5e3, "geometry": "flat"}, index=["b", "a", "a"])
    before = frame.copy()
    data = as_dataset(frame)
    data.frame.loc["b", "y"] = 0
    pd.testing.assert_frame_equal(frame, before)
    assert data.frame.index.equals(frame.index)
    assert data.frame.geometry.is_empty.tolist() == [False, True, False]
    assert as_dataset(data) is data


def test_a_layer_is_left_as_it_was(squares):
    layer = squares.set_crs(None, allow_override=True).rename_geometry("shape")
    data = as_dataset(layer, crs=5070)
    assert (layer.crs, layer.geometry.name, data.frame.crs.to_epsg()) == (None, "shape", 5070)


def test_new_coordinates_move_the_points_that_were_made_from_the_old():
    data = as_dataset(pd.DataFrame({"lon": [-84.5, np.nan], "lat": 33.5, "e": 5e5, "n": 4e6}))
    moved = as_dataset(data, ["e", "n"])
    assert (moved.frame.geometry.x.tolist(), moved.frame.crs) == ([5e5, 5e5], None)
    assert [caution.code for caution in moved.cautions] == ["coincident_places"]
    assert not as_dataset(data, crs="planar").places.geographic


def test_swapped_shapes_are_turned_with_their_places(squares):
    right = squares.set_crs(32616, allow_override=True).to_crs(4326)
    data = as_dataset(right.set_geometry(right.transform(lambda xy: xy[:, ::-1])).set_crs(None, allow_override=True))
    assert data.frame.geometry.geom_equals(right.geometry).all()


def test_no_reference_data_are_mistaken_for_degrees(shared):
    inputs = {(str(shared / "data/spatial/columbus.shp"), "X,Y")}
    for case in shared.glob("reference/*/case.json"):
        command = json.loads(case.read_text(encoding="utf-8"))["command"]
        if command[0] in ("gw", "areal") and "--crs" not in command and not command[2].endswith(".gpkg"):
            coords = command[command.index("--coords") + 1] if "--coords" in command else None
            inputs.add((command[2].format(data=shared / "data", case=case.parent), coords))
    assert [path for path, coords in inputs if gwcore.load(path, coords=coords).places.geographic] == []
