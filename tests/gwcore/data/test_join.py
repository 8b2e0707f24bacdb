import numpy as np
import pandas as pd
import pytest

from gwcore import InputError
from gwcore.data.join import join, suggest_key


def positions(joined):
    """Which square each row got, or None."""
    return [None if shape.is_empty else int(shape.centroid.x - 500_000) // 1000 for shape in joined.frame.geometry]


@pytest.mark.parametrize(
    "keys",
    [["13001", "01001", "01003"], [13001, 1001, 1003], [13001.0, 1001.0, 1003.0], ["13001.0", " 1001", "001003"]],
)
def test_keys_match_however_they_are_stored(squares, keys):
    joined = join(pd.DataFrame({"Code": keys}), squares, "code")
    assert (positions(joined), joined.cautions, len(joined.unmatched)) == ([2, 0, 1], (), 0)
    assert joined.frame["región"].tolist() == ["Cádiz", "Ávila", "León"]


def test_names_match_without_case_and_accents(squares):
    assert positions(join(pd.DataFrame({"name": ["LEON", "avila"]}), squares, "name=región")) == [1, 0]


def test_keys_that_the_layer_tells_apart_are_not_confused(squares):
    squares["code"] = ["1", "01", "10"]
    assert positions(join(pd.DataFrame({"code": ["01", "1", "001", "10.0"]}), squares, "code")) == [1, 0, None, 2]


def test_every_row_stays_and_every_problem_is_listed(squares):
    table = pd.DataFrame({"code": [1003, 99, 1003, np.nan, 1001], "región": list("abcde")}, index=[5, 5, 3, 2, 1])
    joined = join(table, squares, "code")
    assert positions(joined) == [1, None, 1, None, 0]
    assert list(joined.frame.columns) == ["code", "región", "región_layer", "geometry"]
    assert joined.frame.index.equals(table.index)
    assert joined.unmatched.to_numpy().tolist() == [
        ["row 4", "table", "missing"],
        ["99", "table", "unmatched"],
        ["01003", "table", "repeated"],
        ["13001", "layer", "unmatched"],
    ]
    assert len(joined.cautions) == 4


def test_the_pieces_of_one_area_are_merged(squares):
    squares["code"] = ["a", None, "a"]
    joined = join(pd.DataFrame({"code": ["a"]}), squares, "code")
    assert joined.frame.area.tolist() == [2e6]
    assert [caution.code for caution in joined.cautions] == ["merged_shapes"]


@pytest.mark.parametrize(
    ("key", "cause"), [("id=code", r"\(7\) matches .*01001"), ("id", "id=NAME"), (None, "Name the")]
)
def test_a_wrong_key_is_explained(squares, key, cause):
    with pytest.raises(InputError, match=cause):
        join(pd.DataFrame({"id": [7]}), squares, key)


def test_the_suggested_key_is_no_accident(squares):
    squares["OBJECTID"] = [1, 2, 3]
    table = pd.DataFrame({"rank": [3, 2, 1], "FIPS": [1001, 1003, 13001]})
    assert suggest_key(table, squares) == "FIPS=code"
    assert suggest_key(table[["rank"]], squares) is None
    assert join(table, squares).cautions[0].code == "guessed_key"
