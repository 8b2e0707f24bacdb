import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist

import gwcore
from gwcore.areal.weights import links
from tests.gwcore.areal.twins import PLANE, codes, dense, scattered, squares


def listing(weights):
    return [np.flatnonzero(row).tolist() for row in weights.matrix.toarray()]


def line(*east, **columns):
    return pd.DataFrame({"east": east, "north": 0.0, **columns})


def test_queen_and_rook_on_a_lattice():
    assert listing(gwcore.neighbours(squares(3, 3)))[4] == [0, 1, 2, 3, 5, 6, 7, 8]
    assert listing(gwcore.neighbours(squares(3, 3), "Rook"))[4] == [1, 3, 5, 7]


@pytest.mark.parametrize(
    ("other", "queen", "rook"),
    [
        (shapely.box(4, 1, 5, 2), True, True),
        (shapely.box(3.999, 1, 5, 2), True, True),
        (shapely.box(1, 1, 2, 2), True, True),
        (shapely.Polygon([(4, 2), (5, 1), (5, 3)]), True, False),
        (shapely.Polygon([(4, 1), (6, 2), (4, 3), (5, 2)]), True, False),
        (shapely.box(4.001, 1, 5, 2), False, False),
    ],
    ids=["no shared vertex", "sliver", "inside", "tip", "two tips", "gap"],
)
def test_contiguity_needs_no_shared_vertex(other, queen, rook):
    frame = gpd.GeoDataFrame(geometry=[other, shapely.box(0, 0, 4, 4), shapely.box(-1, 0, 0, 4)], crs=5070)
    assert [bool(listing(gwcore.neighbours(frame, rule))[0]) for rule in ("queen", "rook")] == [queen, rook]


@settings(max_examples=20)
@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), min_size=5, max_size=40), st.integers(1, 5))
def test_distances_on_a_lattice_tie_to_the_earlier_row_in_any_unit(points, count):
    xy = np.array([*points, (9, 9), (9, 8)], float)
    distances = cdist(xy, xy) + np.diag(np.full(len(xy), np.inf))
    frame = pd.DataFrame(xy * 0.3048 + 1000.1, columns=["east", "north"])
    nearest = np.sort(np.argsort(distances, kind="stable")[:, :count]).tolist()
    assert listing(gwcore.neighbours(frame, f"knn:{count}", **PLANE)) == nearest
    assert_array_equal(dense(frame, f"band:{count * 0.3048}", "B"), distances <= count)


def test_degrees_are_measured_in_km_across_the_date_line():
    frame = pd.DataFrame({"lon": [179.5, -179.5, 177.0], "lat": 0.0})
    assert listing(gwcore.neighbours(frame, "band:112", coords=("lon", "lat"), crs=4326)) == [[1], [0], []]


def test_styles():
    frame = line(0, 1, 2, 9)
    binary, root = np.array([[0, 1, 0, 0], [1, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 0]]), np.sqrt([[1], [2], [1], [1]])
    stable = binary / root * 3 / (2 + np.sqrt(2))
    for style, expected in {
        "B": binary,
        "w": binary / root**2,
        "C": binary * 3 / 4,
        "U": binary / 4,
        "S": stable,
    }.items():
        assert_allclose(dense(frame, "band:1", style), expected)


def test_islands_are_named_and_kept_excluded_or_linked():
    frame = line(0, 1, 2, 9, name=["Ash", "Birch", "Cedar", "Dune"])
    keep, exclude, link = (
        gwcore.neighbours(frame, "band:1", islands=how, **PLANE) for how in ("keep", "exclude", "link")
    )
    assert [(each.n, each.scalars()["weights"]["islands"]) for each in (keep, exclude, link)] == [
        (4, 1),
        (3, 0),
        (4, 0),
    ]
    assert listing(link) == [[1], [0, 2], [1, 3], [2]]
    for weights, code in ((keep, "islands"), (exclude, "islands_excluded"), (link, "islands_linked")):
        assert codes(weights) == {code}
        assert "Dune (row 4)" in weights.summary()


def test_excluding_islands_is_fitting_without_them():
    frame = scattered(60).assign(kind=["old", "new"] * 30)
    frame.loc[7, ["east", "kind"]] = 9000, "apart"
    keywords = {"model": "durbin", "neighbours": "band:350", **PLANE}
    fit = gwcore.spatial_regression(frame, "y", ["a", "kind"], islands="exclude", **keywords)
    without = gwcore.spatial_regression(frame.drop(index=7), "y", ["a", "kind"], **keywords)
    pd.testing.assert_frame_equal(fit.coefficients, without.coefficients)
    assert codes(fit) == {"dummy_coded", "islands_excluded"}
    assert np.isnan(fit.local.loc[7, "residual"])


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **keywords):
        (tmp_path / "links.gal").write_bytes(text.encode(encoding))
        frame = line(0, 1, 2, 3, code=["07", "05", "09", "11"], twice=[1, 1, 2, 3])
        return gwcore.neighbours(frame, tmp_path / "links.gal", **PLANE, **keywords)

    return read


@pytest.mark.parametrize(
    ("text", "cautions"),
    [
        ("4\n1 1\n2\n2 2\n1 3\n3 1\n2\n4 0\n\n", set()),
        ("4\r\n3 0\r\n2 1\r\n1\r\n1 2\r\n2\t0 \r\n0 1\r\n1", set()),
        ("0 4 my layer CODE\n11 0\n\n7 1\n5.0\n5 2\n7 9\n9 1\n05\n", set()),
        ("0 4 layer code\n7 5 1\n5 7 1\n5 9 1\n5 9 1\n9 5 1.0\n", set()),
        ("0 4 layer code\n7 5 1\n5 7 1\n5 9 2\n9 5 2\n9 9 0\n", {"own_neighbours", "link_values_ignored"}),
        ("0 5 layer code\n7 5 1\n5 7 1\n5 9 1\n9 5 1\n9 12 1\n", {"unknown_ids"}),
        ("0 4 layer POLY_ID\n1 2 1\n2 1 1\n2 3 1\n3 2 1\n", {"ids_as_rows"}),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files(read, text, cautions, encoding):
    weights = read(text, encoding, style="B")
    assert listing(weights) == [[1], [0, 2], [1], []]
    assert weights.matrix.sum() == 4
    assert codes(weights) == {"islands", *cautions}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "not a GAL or GWT"),
        ("from,to\n1,2\n", "not a GAL or GWT"),
        ("4\n1 2\n2\n", "Line 2 .* announces 2"),
        ("4\n1 1\n2\n2 1\n1\n", "should list 4 areas"),
        ("4\n1 2 1\n2 1\n", "Line 3"),
        ("4\n1 2 1\n2 8 1\n", "not row numbers"),
        ("3\n1 2 1\n2 1 1\n", "is for 3 areas"),
        ("0 4 layer FIPS\n1001 1003 1\n", "FIPS, which is not in the data"),
        ("0 4 layer code\n1 2 1\n", "None of the ids"),
        ("0 4 layer twice\n1 2 1\n", "more than one row"),
        ("4\n1 0\n2 0\n3 0\n4 0\n", "No place has a neighbour"),
    ],
)
def test_faulty_files(read, text, message):
    with pytest.raises(gwcore.InputError, match=message):
        read(text)


def test_excluding_an_island_may_strand_another_place(read):
    assert read("4\n1 2 1\n2 1 1\n3 4 1\n", islands="exclude").islands["row"].tolist() == [3, 4]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"neighbours": "queen"}, "need outlines"),
        ({"neighbours": "bishop"}, "must be queen, rook"),
        ({"neighbours": "knn:2.5"}, "must be whole"),
        ({"neighbours": "knn:5"}, "at most 4"),
        ({"neighbours": "band:-1"}, "above 0"),
        ({"neighbours": "band:0.5"}, "No place has a neighbour"),
        ({"neighbours": "band:9"}, "more than 19 links"),
        ({"neighbours": "absent.gal"}, "no file"),
        ({"style": "R"}, "style"),
        ({"islands": "sink"}, "islands"),
    ],
)
def test_faulty_settings(keywords, message, monkeypatch):
    monkeypatch.setattr(links, "MOST_LINKS", 19)
    with pytest.raises(gwcore.InputError, match=message):
        gwcore.neighbours(line(0, 1, 2, 3, 4), **keywords, **PLANE)
