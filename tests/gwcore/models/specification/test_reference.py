"""GWmodel's results on the lung cancer data."""

import json
from functools import reduce
from pathlib import Path

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import gwcore
import resources

PREDICTORS = ["POV", "SMOK", "PM25", "NO2", "SO2"]


@pytest.fixture(scope="module")
def lung():
    return gwcore.load(resources.LUNG_TABLE, coords=["x", "y"])


def check(name, result):
    folder = Path(__file__).with_name("reference") / name
    case = json.loads((folder / "case.json").read_text(encoding="utf-8"))
    for key, expected in case["summary"].items():
        found = reduce(dict.get, key.split("."), result.scalars())
        assert found == (expected if isinstance(expected, list) else pytest.approx(expected, rel=1e-8)), key
    (table,) = case["tables"]
    expected, found = pd.read_csv(folder / table), getattr(result, Path(table).stem)
    found = found.iloc[expected.pop("_row")].reset_index() if "_row" in expected else found
    assert_frame_equal(found[expected.columns], expected, check_dtype=False, check_exact=False, rtol=1e-8, atol=1e-12)


def test_selection(lung):
    check("lung-select", gwcore.select(lung, "Rate", PREDICTORS, kernel="gaussian", fixed=True, bandwidth=90000))


def test_collinearity(lung):
    check("lung-collinearity", gwcore.collinearity(lung, PREDICTORS, bandwidth=106))
